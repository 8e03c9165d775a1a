#!/usr/bin/env python3
"""Checks a certificate of `nsurvey prove`, and prints what it proves:  python3 check_certificate.py FILE

It needs only the standard library. The manual has the argument in docs/methods.md, under the same
headings. The exit status is 0 if the certificate is accepted, and 1 if it is refused.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import json
import math
import operator
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any


class Refused(Exception):
    pass


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Refused(otherwise)


# 1. Arithmetic for many values at once


class Cut(Exception):
    """The answer depends on x. The arguments are the parts to try instead, each as (first x, step, count)."""


class Poly:
    """A polynomial in x with integer coefficients. `<` and `//` speak of every x in the piece, or else raise Cut."""

    # The piece in hand is 0 ≤ x < count, and has no end if that is None. With one x, every polynomial is constant.
    count: int | None = None

    def __init__(self, *coefficients: int) -> None:
        while coefficients and coefficients[-1] == 0:
            coefficients = coefficients[:-1]
        self.c: tuple[int, ...] = coefficients

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.c == other.c

    def __hash__(self) -> int:
        return hash(self.c)

    def __add__(self, other: Poly) -> Poly:
        return Poly(*(p + q for p, q in itertools.zip_longest(self.c, other.c, fillvalue=0)))

    def __sub__(self, other: Poly) -> Poly:
        return Poly(*(p - q for p, q in itertools.zip_longest(self.c, other.c, fillvalue=0)))

    def __mul__(self, other: Poly) -> Poly:
        product = [0] * (len(self.c) + len(other.c))
        for (i, p), (j, q) in itertools.product(enumerate(self.c), enumerate(other.c)):
            product[i + j] += p * q
        return Poly(*product)

    def at(self, inner: Poly) -> Poly:
        return functools.reduce(lambda value, c: value * inner + Poly(c), reversed(self.c), ZERO)

    def sign(self) -> int:
        first = self.c[0] if self.c else 0
        opposed = [(power, abs(c)) for power, c in enumerate(self.c) if c * first < 0]
        bounded = Poly.count is not None and sum(c * (Poly.count - 1) ** power for power, c in opposed) < abs(first)
        if len(self.c) <= 1 or (first and not opposed) or bounded:
            return (first > 0) - (first < 0)
        x = 1
        while Poly.count is None and min(c * self.c[-1] for c in self.at(Poly(x, 1)).c) <= 0:
            x *= 2
        raise halves() if Poly.count else Cut((0, 1, x), (x, 1, None))

    def __lt__(self, other: Poly) -> bool:
        return (self - other).sign() < 0

    def __floordiv__(self, divisor: Poly) -> Poly:
        """The divisor is positive. Long division suggests the quotient, and the last comparison proves it."""
        quotient, rest, count = ZERO, self, Poly.count
        for shift in reversed(range(len(self.c) - len(divisor.c) + 1)):
            digit, left = divmod(sum(rest.c[shift + len(divisor.c) - 1 :]), divisor.c[-1])
            if shift and left:
                denominator = abs(divisor.c[-1]) // math.gcd(left, divisor.c[-1])
                p = next((p for p in range(2, min(count or 5040, 5040) + 1) if denominator % p == 0), 0)
                raise Cut(*((x, p, count and -((x - count) // p)) for x in range(p))) if p else halves()
            term = Poly(*[0] * shift, digit)
            quotient, rest = quotient + term, rest - term * divisor
        if rest.c and rest.c[-1] < 0:
            quotient, rest = quotient - ONE, rest + divisor
        if rest < ZERO or not rest < divisor:
            raise halves()
        return quotient

    def __mod__(self, divisor: Poly) -> Poly:
        return self - self // divisor * divisor

    def fixed(self) -> int:
        if len(self.c) > 1:
            raise halves()
        return sum(self.c)


ZERO, ONE, MINUS = Poly(), Poly(1), Poly(-1)
Vector = tuple[Poly, ...]
# A polynomial in t, by the exponent and the coefficient of each term.
Series = dict[Poly, Poly]


def halves() -> Cut:
    count = Poly.count or 0
    require(count > 1, "something is not a polynomial in n")
    return Cut((0, 1, count // 2), (count // 2, 1, count - count // 2))


def total(polynomials: Iterable[Poly]) -> Poly:
    return sum(polynomials, ZERO)


def dot(one: Iterable[Poly], other: Iterable[Poly]) -> Poly:
    return total(p * q for p, q in zip(one, other, strict=True))


def moved(vector: Vector, times: Poly, step: Vector) -> Vector:
    return tuple(p + times * q for p, q in zip(vector, step, strict=True))


def euclid(p: Poly, q: Poly) -> tuple[Poly, Poly]:
    """The gcd d of two values that are not negative, and some u with u·p ≡ d modulo q."""
    u, v = ONE, ZERO
    while q.sign():
        p, q, u, v = q, p % q, v, u - p // q * v
    return p, u


def summed(terms: Iterable[tuple[Poly, Poly]]) -> Series:
    sums: Series = {}
    for exponent, coefficient in terms:
        sums[exponent] = sums.get(exponent, ZERO) + coefficient
    return {exponent: coefficient for exponent, coefficient in sums.items() if coefficient.c}


def ordered(series: Series) -> Series:
    """Sorting shows that no two exponents meet at any x."""
    return {exponent: series[exponent] for exponent in sorted(series) if series[exponent].sign()}


def product(one: Series, *terms: tuple[Poly, Poly]) -> Series:
    return summed((e + f, c * d) for e, c in one.items() for f, d in terms)


def binomial(series: Series, exponent: Poly) -> Series:
    return product(series, (ZERO, ONE), (exponent, MINUS))


# 2. Standard monomials


def ranked(monomials: Sequence[Vector]) -> tuple[list[list[Poly]], list[tuple[int, ...]]]:
    """The exponents of each variable, ascending from 0, and each monomial by the places of its own among them."""
    exponents = [sorted({ZERO, *column}) for column in zip(*monomials, strict=True)]
    places = [{exponent: place for place, exponent in enumerate(column)} for column in exponents]
    return exponents, [tuple(map(operator.getitem, places, monomial)) for monomial in monomials]


def multiples(new: Iterable[tuple[int, ...]], old: list[tuple[int, ...]]) -> Counter[tuple[int, ...]]:
    """The numerator of the series of the multiples of the `new` monomials that are no multiples of the `old`."""
    terms: Counter[tuple[int, ...]] = Counter()
    for monomial in sorted(new):
        if not any(all(map(operator.le, other, monomial)) for other in old):
            terms[monomial] += 1
            terms.subtract(multiples({tuple(map(max, monomial, other)) for other in old}, []))
            old.append(monomial)
    return terms


def change(old: Sequence[Vector], new: Sequence[Vector]) -> dict[Vector, int]:
    """What the `new` worse sides add to the numerator of the series of the standard monomials."""
    exponents, ranks = ranked([*old, *new])
    terms = multiples(ranks[len(old) :], ranks[: len(old)])
    return {tuple(map(operator.getitem, exponents, term)): -c for term, c in terms.items() if c}


def is_standard(monomial: Vector, sides: Iterable[Vector]) -> bool:
    return not any(p < ZERO for p in monomial) and all(any(map(operator.lt, monomial, side)) for side in sides)


def positive_part(vector: Vector) -> Vector:
    return tuple(p if p.sign() > 0 else ZERO for p in vector)


class Basis:
    """Some relations in one order. `hilbert` is K(1, t), and χ̂ is `chihat` plus each quotient by 1 − t^d."""

    def __init__(self, order: str, given: dict[str, Any], generators: Vector, x: Poly) -> None:
        self.order, self.generators = order, generators
        self.hilbert: Series = {ZERO: ONE}
        self.chihat: Series = {}
        self.quotients: list[tuple[Series, Poly]] = []
        self.relations = [read(relation, x) for relation in given["relations"]]
        self.sides: list[Vector] = []
        waiting, runs = list(map(self.worse_side, self.relations)), [self.run(it, x) for it in given.get("runs", [])]
        for place, (first, step, count) in enumerate(runs):
            last = [moved(side, count, step) for side in first]
            later = [moved(side, j, w) for sides, w, end in runs[place + 1 :] for side in sides for j in (ZERO, end)]
            require(all(is_past(side, last, step) for side in later), "two runs overlap")
            self.add(first + [side for side in waiting if not is_past(side, last, step)])
            self.add_run(first, step, count)
            self.sides += last
            waiting = [side for side in waiting if is_past(side, last, step)]
        self.add(waiting)
        if order in ("most_least", "most_largest"):
            require(not runs, "the relations of an Apéry set have a run")
            for relation, worse in zip(self.relations, self.sides, strict=True):
                better = moved(worse, MINUS, relation)
                require(is_standard(better, self.sides), "a better side is not standard")
                require(ONE < total(worse) and ONE < total(better), "a generator is not minimal")

    def worse_side(self, relation: Vector) -> Vector:
        length, fewer = total(relation), [MINUS * p for p in relation]
        costs = {
            "most_least": [fewer[0], MINUS * length, *fewer],
            "most_largest": [fewer[-1], length, *reversed(fewer)],
            "longest": [MINUS * length, *fewer],
            "shortest": [length, *reversed(fewer)],
        }[self.order]
        require(dot(relation, self.generators) == ZERO, "a relation is no identity")
        require(next(cost for cost in costs if cost.c).sign() > 0, "a relation is the wrong way round")
        return positive_part(relation)

    def at_one(self, terms: dict[Vector, int]) -> tuple[Series, Series]:
        """The value at u = 1, and the derivative there."""
        plain = [(dot(monomial, self.generators), Poly(c)) for monomial, c in terms.items()]
        return summed(plain), summed((e, c * total(monomial)) for (e, c), monomial in zip(plain, terms, strict=True))

    def include(self, plain: Series, derivative: Series) -> None:
        self.hilbert = summed([*self.hilbert.items(), *plain.items()])
        self.chihat = summed([*self.chihat.items(), *derivative.items()])

    def add(self, new: list[Vector]) -> None:
        self.include(*self.at_one(change(self.sides, new)))
        self.sides += new

    # 3. Runs of relations

    def run(self, given: dict[str, Any], x: Poly) -> tuple[list[Vector], Vector, Poly]:
        """The first worse sides, the step by which all of them move, and how often."""
        relations, step, [count] = (
            [read(it, x) for it in given["first"]],
            read(given["step"], x),
            read([given["count"]], x),
        )
        first = list(map(self.worse_side, relations))
        [own_step] = {tuple(q if p.c else ZERO for p, q in zip(side, step, strict=True)) for side in first}
        last = [self.worse_side(moved(relation, count, step)) for relation in relations]
        require(ONE < count and last == [moved(side, count, own_step) for side in first], "a run changes its sides")
        return first, own_step, count

    def add_run(self, first: list[Vector], step: Vector, count: Poly) -> None:
        def after(steps: Poly) -> list[Vector]:
            return [moved(side, steps, step) for side in first]

        def is_shadowed(side: Vector) -> bool:
            return any(all(w.sign() > 0 or not p < q for p, q, w in zip(side, own, step, strict=True)) for own in first)

        fixed, steps = [side for side in self.sides if not is_shadowed(side)], count - ONE
        require(all(is_past(side, first, step) for side in after(ONE)), "two steps of a run overlap")
        ends = [(fixed + after(j), after(j + ONE)) for j in (ZERO, steps)]
        require(ranked(sum(ends[0], []))[1] == ranked(sum(ends[1], []))[1], "a run passes another relation")
        one_step = change(*ends[0])
        require(
            {moved(m, steps, step): c for m, c in one_step.items()} == change(*ends[1]), "the steps of a run differ"
        )
        (plain, derivative), length, d = self.at_one(one_step), total(step), dot(step, self.generators)
        # Dividing by 1 − t^d is multiplying by `turn` and dividing by 1 − t^|d|.
        size, turn = (d, (ZERO, ONE)) if ZERO < d else (MINUS * d, (MINUS * d, MINUS))
        rest, e = product(plain, turn), dict[Poly, Poly]()
        while rest:
            require(len(e) < 10_000 and size.sign(), "a run does not cancel at u = 1")
            lowest = min(rest)
            e[lowest] = rest.pop(lowest)
            rest = summed([*rest.items(), (lowest + size, e[lowest])])
        self.include(binomial(e, d * count), product(e, (d * count, MINUS * length * count)))
        repeated = summed([*derivative.items(), *product(e, (d, length)).items()])
        self.quotients.append((product(binomial(repeated, d * count), turn), size))


def is_past(side: Vector, others: list[Vector], step: Vector) -> bool:
    """Whether it has at least as much as each of the others in every variable that rises with the step."""
    return not any(w.sign() > 0 and p < q for other in others for p, q, w in zip(side, other, step, strict=True))


def read(polynomials: Iterable[Iterable[int]], x: Poly) -> Vector:
    return tuple(Poly(*map(operator.index, coefficients)).at(x) for coefficients in polynomials)


# 4. The invariants


class Semigroup:
    def __init__(self, given: dict[str, Any], entries: list[Poly], x: Poly) -> None:
        self.generators = g = read(given["generators"], x)
        require(len(g) > 1 and all(map(operator.lt, (ONE, *g), g)), "the generators do not ascend")
        require(set(g) <= set(entries), "a generator is not in the template")
        require(dot(read(given["bezout"], x), g) == ONE, "the gcd is not shown to be 1")
        for entry, counts in zip(entries, given["factorizations"], strict=True):
            require(dot(read(counts, x), g) == entry and is_standard(read(counts, x), []), "a factorization is wrong")
        self.bases = {order: Basis(order, basis, g, x) for order, basis in given["bases"].items()}
        sides, self.hilbert = self.bases["most_least"].sides, ordered(self.bases["most_least"].hilbert)
        has_powers = all(any(side[i] == total(side) for side in sides) for i in range(1, len(g)))
        require(has_powers and not any(side[0].c for side in sides), "the staircase is not finite")
        k, unit = len(g), math.prod(g, start=Poly(math.factorial(len(g) - 1)))
        moments = [total(math.prod([e] * j, start=c) for e, c in self.hilbert.items()) for j in (k - 1, k)]
        require(Poly((-1) ** (k - 1)) * moments[0] == unit, "the staircase is larger than the Apéry set")
        require(all(it.hilbert == self.hilbert for it in self.bases.values()), "some relations are no Gröbner basis")
        self.twice_genus = Poly(2 * (-1) ** (k - 1)) * moments[1] // (Poly(k) * unit) - total(g) + ONE
        if "normal_forms" in given:
            forms = {dot(read(form, x), g): read(form, x) for form in given["normal_forms"]}
            require(all(is_standard(form, sides) for form in forms.values()), "a normal form is not standard")
            leaves = {w: [ZERO < forms[w + n][0] for n in g[1:]] for w in (dot(c, g) for c in corners(sides))}
            self.pseudo_frobenius = sorted(w - g[0] for w in leaves if all(leaves[w]))


def corners(sides: list[Vector]) -> list[Vector]:
    """The largest monomials of a finite staircase. It is the union of the boxes strictly below the `bounds`."""
    exponents, ranks = ranked(sides)
    bounds = {tuple(map(len, exponents))}
    for side in ranks:
        for bound in [bound for bound in bounds if all(map(operator.lt, side, bound))]:
            bounds.remove(bound)
            bounds |= {(*bound[:i], rank, *bound[i + 1 :]) for i, rank in enumerate(side) if rank}
        bounds = {b for b in bounds if not any(b != other and all(map(operator.le, b, other)) for other in bounds)}
    return [(ZERO, *(exponents[i][rank] - ONE for i, rank in enumerate(bound) if i)) for bound in bounds]


# 5. Counting terms

# Its first and its last member, and its step. The last need only be a bound.
Progression = tuple[Poly, Poly, Poly]


def progressions(numerator: Series, step: Poly) -> Iterator[tuple[Progression, Poly]]:
    """Those of the polynomial numerator/(1 − t^step), each with its coefficient."""
    classes: dict[Poly, list[tuple[Poly, Poly]]] = {}
    for exponent, coefficient in ordered(numerator).items():
        classes.setdefault(exponent % step, []).append((exponent, coefficient))
    for terms in map(classes.__getitem__, sorted(classes)):
        for place in range(1, len(terms)):
            if (coefficient := total(c for _, c in terms[:place])).c:
                yield (terms[place - 1][0], terms[place][0] - step, step), coefficient


def meet(one: Progression, other: Progression) -> Progression | None:
    (first, last, step), (start, end, stride) = one, other
    if end < first or last < start:
        return None
    if first == last:
        return None if ((first - start) % stride).sign() else one
    gcd, inverse = euclid(step, stride)
    if ((start - first) % gcd).sign():
        return None
    first, step = first + step * ((start - first) // gcd * inverse % (stride // gcd)), step * (stride // gcd)
    first, last = start + (first - start) % step if first < start else first, min(last, end)
    return None if last < first else (first, first, ONE) if last < first + step else (first, last, step)


def count_terms(terms: Series, quotients: list[tuple[Series, Poly]]) -> Poly:
    single, long = list(terms.items()), []
    for (first, last, step), c in itertools.chain(*itertools.starmap(progressions, quotients)):
        steps = (last - first) // step
        if len(steps.c) <= 1 and steps.fixed() < 200:
            single += [(first + Poly(j) * step, c) for j in range(steps.fixed() + 1)]
        else:
            long.append(((first, last, step), c))
    # Each entry says that a total is counted so many times on every member of a progression.
    counted = [((e, e, ONE), [(c, 1), (ZERO, -1)]) for e, c in ordered(summed(single)).items()]
    for progression, c in long:
        for earlier, totals in list(counted):
            if both := meet(earlier, progression):
                counted.append((both, [(t + c, times) for t, times in totals] + [(t, -times) for t, times in totals]))
        counted.append((progression, [(c, 1), (ZERO, -1)]))
    sizes = [(last - first) // step + ONE for (first, last, step), _ in counted]
    return dot(sizes, (Poly(sum(times for t, times in totals if t.sign())) for _, totals in counted))


def shows_more_terms(terms: Series, quotients: list[tuple[Series, Poly]], least: Poly, count: int) -> bool:
    """Whether the exponents below some small multiple of the least generator already show more than so many terms."""
    for end in (Poly(2**j) * least for j in range(1, (4 * count + 4).bit_length())):
        low = []
        for numerator, step in [(terms, end), *quotients]:
            for exponent, coefficient in numerator.items():
                while exponent < end:
                    low.append((exponent, coefficient))
                    exponent += step
        if len(ordered(summed(low))) > count:
            return True
    return False


def degree(terms: Series, quotients: list[tuple[Series, Poly]]) -> Poly:
    for place, (numerator, step) in enumerate(quotients):
        cleared = functools.reduce(binomial, [d for _, d in quotients[:place]], numerator)
        terms = summed([*binomial(terms, step).items(), *cleared.items()])
    require(terms[max(terms)].sign(), "the highest term vanishes")
    return max(terms) - total(step for _, step in quotients)


# 6. Expressions. A value is None, a list, or a fraction: a pair of polynomials, of which the second is positive.


def as_list(value: Any) -> list[Any]:
    require(isinstance(value, list), "a number stands where a list must")
    return list(value)


def number(value: Poly | int) -> tuple[Poly, Poly]:
    return (value if isinstance(value, Poly) else Poly(int(value))), ONE


def truth(value: Any) -> bool | None:
    return None if value is None else value[0].sign() != 0


def integer(x: Any) -> Poly:
    require(not (x[0] % x[1]).sign(), "a quotient is no integer")
    quotient: Poly = x[0] // x[1]
    return quotient


def add(x: Any, y: Any, sign: Poly = ONE) -> tuple[Poly, Poly]:
    return (x[0] + sign * y[0], x[1]) if x[1] == y[1] else (x[0] * y[1] + sign * y[0] * x[1], x[1] * y[1])


def times(x: Any, y: Any) -> tuple[Poly, Poly]:
    return x[0] * y[0], x[1] * y[1]


def over(x: Any, y: Any) -> tuple[Poly, Poly]:
    sign = y[0].sign()
    return times(x, (Poly(sign) * y[1], Poly(sign) * y[0]))


def truncated(x: Any) -> tuple[Poly, Poly]:
    return number(Poly(x[0].sign()) * (Poly(x[0].sign()) * x[0] // x[1]))


def order(x: Any, y: Any) -> int:
    if x is None or y is None:
        return (x is None) - (y is None)
    if isinstance(x, list) and isinstance(y, list):
        return next(filter(None, map(order, x, y)), (len(x) > len(y)) - (len(x) < len(y)))
    return add(x, y, MINUS)[0].sign()


def connected(decisive: bool, values: Iterable[Any]) -> Any:
    result: Any = number(not decisive)
    for value in map(truth, values):
        if value is decisive:
            return number(decisive)
        result = None if value is None else result
    return result


def fold(combine: Any) -> Any:
    def folded(items: Any) -> Any:
        known = [it for it in as_list(items) if it is not None]
        require(not any(isinstance(it, list) for it in known), "a list stands where a number must")
        return functools.reduce(combine, known) if known else None

    return folded


def steps(first: Any, end: Any, step: Any) -> list[Any]:
    top, bottom = over(add(first, end, MINUS), step) if step[0].sign() else number(0)
    return [add(first, step, Poly(j)) for j in range(-(top // bottom).fixed() if top < ZERO else 0)]


def item(items: list[Any], index: Any) -> Any:
    return next((items[i] for i in range(-len(items), len(items)) if not order(index, number(i + (i >= 0)))), None)


def power(x: Any, exponent: Any) -> Any:
    require(not exponent[0] < ZERO, "an exponent is negative")
    return functools.reduce(times, [x] * integer(exponent).fixed(), number(1))


COMPARISONS: dict[str, Any] = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
# Each gives None if an operand is None.
OPERATORS: dict[str, Any] = {
    **{name: lambda x, y, holds=holds: number(holds(order(x, y), 0)) for name, holds in COMPARISONS.items()},
    "+": add,
    "-": lambda x, y: add(x, y, MINUS),
    "*": times,
    "/": lambda x, y: over(x, y) if y[0].sign() else None,
    "//": lambda x, y: truncated(over(x, y)) if y[0].sign() else None,
    "%": lambda x, y: add(x, times(y, truncated(over(x, y))), MINUS) if y[0].sign() else None,
    "^": power,
    "gcd": lambda x, y: number(euclid(*(Poly(it[0].sign()) * integer(it) for it in (x, y)))[0]),
    "not": lambda x: number(not truth(x)),
    "floor": lambda x: number(x[0] // x[1]),
    "integer": lambda x: number(integer(x)),
    "order": lambda x, y: number(order(x, y)),
    "range": steps,
    "item": lambda items, index: item(as_list(items), index),
    "len": lambda items: number(len(as_list(items))),
    "sort": lambda items: sorted(as_list(items), key=functools.cmp_to_key(order)),
    "sum": fold(add),
    "product": fold(times),
    "min": fold(lambda x, y: y if order(y, x) < 0 else x),
    "max": fold(lambda x, y: y if order(y, x) > 0 else x),
    "all": lambda items: connected(False, as_list(items)),
    "any": lambda items: connected(True, as_list(items)),
}


class Evaluator:
    """On one piece. `x` is the variable of the case, in that of the piece."""

    def __init__(self, definitions: dict[str, Any], n: Poly, semigroup: Semigroup | None, x: Poly) -> None:
        self.definitions, self.semigroup, self.x = definitions, semigroup, x
        self.known: dict[str, Any] = {"null": None, "n": number(n.at(x))}

    def value(self, term: Any, bound: dict[str, Any]) -> Any:
        if isinstance(term, int):
            return number(term)
        if isinstance(term, str):
            if term not in bound and term not in self.known:
                defined = term in self.definitions
                self.known[term] = self.value(self.definitions[term]["body"], {}) if defined else self.column(term)
            return bound[term] if term in bound else self.known[term]
        name, *operands = term
        if name in ("and", "or"):
            return connected(name == "or", (self.value(operand, bound) for operand in operands))
        if name == "if":
            arms = zip(operands[:-1:2], operands[1::2], strict=True)
            return self.value(next((then for when, then in arms if truth(self.value(when, bound))), term[-1]), bound)
        if name == "for":
            (own, place, _, body), items = operands, self.value(operands[2], bound)
            if items is None:
                return None
            lists = (self.value(body, {**bound, own: it, place: number(i)}) for i, it in enumerate(as_list(items), 1))
            return [it for part in lists if part is not None for it in as_list(part)]
        if name in COMPARISONS:
            for sign, (terms, other) in ((1, operands), (-1, operands[::-1])):
                if self.has_more_terms(terms, other, bound):
                    return number(COMPARISONS[name](sign, 0))
        values = [self.value(operand, bound) for operand in operands]
        if name in self.definitions:
            definition = self.definitions[name]
            return self.value(definition["body"], dict(zip(definition["parameters"], values, strict=True)))
        if name in ("list", "is_null"):
            return values if name == "list" else number(values == [None])
        return None if None in values else OPERATORS[name](*values)

    def has_more_terms(self, terms: Any, other: Any, bound: dict[str, Any]) -> bool:
        """Whether `terms` counts those of χ, and a lower bound shows that it is above the `other`."""
        if terms not in ("max_len_chi_terms", "min_len_chi_terms"):
            return False
        count, (chihat, own, of_generators) = self.value(other, bound), self.numerators(terms)
        is_small = count and count[1] == ONE and len(count[0].c) <= 1 and 0 <= count[0].fixed() <= 1000
        return is_small and not own and shows_more_terms(chihat, of_generators, of_generators[0][1], count[0].fixed())

    def here(self, series: Series) -> Series:
        return summed((e.at(self.x), c.at(self.x)) for e, c in series.items())

    def numerators(self, column: str) -> tuple[Series, list[tuple[Series, Poly]], list[tuple[Series, Poly]]]:
        """The terms of χ̂, its quotients, and the further quotients of χ."""
        if not (s := self.semigroup):
            raise Refused("a case lacks its semigroup")
        basis = s.bases[{"max_len": "longest", "min_len": "shortest"}[column[:7]]]
        further = [(product(s.hilbert, (g, ONE)), g) for g in s.generators]
        own, further = ([(self.here(top), d.at(self.x)) for top, d in it] for it in (basis.quotients, further))
        return self.here(basis.chihat), own, further

    def column(self, name: str) -> Any:
        def listed(polynomials: Iterable[Poly]) -> list[Any]:
            return [number(p.at(self.x)) for p in polynomials]

        if not (s := self.semigroup):
            raise Refused("a case lacks its semigroup")
        if name in ("max_len_harmonic", "min_len_harmonic"):
            basis, sign = (s.bases["most_least"], 1) if name == "max_len_harmonic" else (s.bases["most_largest"], -1)
            return number(all(total(relation).at(self.x).sign() != sign for relation in basis.relations))
        if name.startswith(("max_len_", "min_len_")):
            (terms, own, further), name = self.numerators(name), name[8:]
            require(not own or name.endswith(("terms", "degree")), "the terms of χ̂ are no list of a fixed length")
        columns: dict[str, Any] = {
            "generators": lambda: listed(s.generators),
            "frobenius": lambda: number(max(self.here(s.hilbert)) - total(s.generators).at(self.x)),
            "genus": lambda: (s.twice_genus.at(self.x), Poly(2)),
            "pseudo_frobenius": lambda: listed(s.pseudo_frobenius),
            "hilbert_exponents": lambda: listed(s.hilbert),
            "hilbert_coefficients": lambda: listed(s.hilbert.values()),
            "chihat_exponents": lambda: list(map(number, ordered(terms))),
            "chihat_coefficients": lambda: list(map(number, ordered(terms).values())),
            "chihat_degree": lambda: number(degree(terms, own)),
            "chihat_terms": lambda: number(count_terms(terms, own)),
            "chi_terms": lambda: number(count_terms(terms, own + further)),
        }
        return columns[name]()


# 7. From cases to every n


def check_piece(claim: dict[str, Any], only: Any, evaluator: Evaluator, has_no_member: bool) -> None:
    n = evaluator.known["n"][0]
    is_member = not has_no_member and truth(evaluator.value(only, {}))
    require(evaluator.semigroup or not is_member, "a case lacks its semigroup")
    value = evaluator.value(claim["expression"], {}) if is_member else None
    if claim["first_failure"] is not None and (side := (n - Poly(claim["first_failure"])).sign()) <= 0:
        require((truth(value) is False) == (side == 0), "the first failure is another")
    is_early = n < Poly(claim["from"])
    if not is_early or claim["exceptions"] is not None:
        formula = claim["formulas"][(n % Poly(len(claim["formulas"]))).fixed()]
        if is_early and (ahead := [at for at in claim["exceptions"] if at >= sum(n.c[:1])]):
            formula = formula if n < Poly(min(ahead)) else claim["exceptions"][min(ahead)]
        expected = None if formula is None else Evaluator(evaluator.definitions, n, None, Poly(0, 1)).value(formula, {})
        require(bool(is_member) == (formula is not None) and not order(value, expected), "a formula is wrong")


def check_case(case: dict[str, Any], family: dict[str, Any], claims: list[dict[str, Any]]) -> None:
    definitions = family["definitions"]
    count = Poly.count = None if case["step"] else 1
    x, semigroup = Poly(case["threshold"], count is None), None
    n = Poly(case["start"], case["step"]).at(x)
    if "common_factor" in case or "semigroup" in case:
        entries = list(map(integer, as_list(Evaluator(definitions, n, None, Poly(0, 1)).value(family["template"], {}))))
        require(not any(entry < ZERO for entry in entries), "a generator is negative")
    if "common_factor" in case:
        [d] = read([case["common_factor"]], x)
        is_common = ONE in entries if d == ONE else ONE < d and all(entry % d == ZERO for entry in entries)
        require(is_common, "a factor is not common")
    elif "semigroup" in case:
        semigroup = Semigroup(case["semigroup"], entries, x)
    for claim in claims:
        pieces = [(Poly(0, 1), count)]
        while pieces:
            x, Poly.count = pieces.pop()
            try:
                check_piece(claim, family["only"], Evaluator(definitions, n, semigroup, x), "common_factor" in case)
            except Cut as cut:
                pieces += [(x.at(Poly(first, 0 if size == 1 else step)), size) for first, step, size in cut.args]


def check(certificate: dict[str, Any]) -> None:
    family, cases, first = certificate["family"], certificate["cases"], certificate["family"]["first"]
    require(certificate["format"] == 1 and certificate["claims"], "the format is another, or nothing is claimed")
    starts = [(case["start"] + case["step"] * case["threshold"], case["step"]) for case in cases]
    require(all(start >= first and step >= 0 for start, step in starts), "a case starts before the family")
    # Past the last start, what is covered repeats with the lcm of the steps.
    end = max(starts)[0] + 1 + math.lcm(*(step or 1 for _, step in starts))
    require(end - first < 10**7, "a case is past the limits")
    covered = {n for start, step in starts for n in (range(start, end, step) if step else [start])}
    require(len(covered) == end - first, "some n is in no case")
    claims = []
    for claim in certificate["claims"]:
        listed, failure = claim["exceptions"], claim["first_failure"]
        exceptions = None if listed is None else dict(listed)
        require(len(exceptions or {}) == len(listed or []), "an exception repeats")
        require(all(first <= n < claim["from"] for n in exceptions or {}), "an exception is out of its range")
        require(first <= claim["from"] and (failure is None or first <= failure), "a claim starts before the family")
        require(claim["formulas"], "a claim has no formula")
        claims.append({**claim, "exceptions": exceptions})
    for case in cases:
        check_case(case, family, claims)


# 8. Reading the file. Nothing is printed but what was read here, and then checked.


def parse(text: Any) -> Any:
    """A term is an integer, a name, or a list of an operator and its operands."""
    require(isinstance(text, str), "a term is not in quotes")
    stack: list[list[Any]] = [[]]
    for token in text.replace("(", " ( ").replace(")", " ) ").split():
        if token == "(":
            stack.append([])
        else:
            term = stack.pop() if token == ")" else int(token) if re.fullmatch("-?[0-9]+", token) else token
            stack[-1].append(term)
    [[term]] = stack
    return term


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key repeats")
    return dict(pairs)


def or_null(shape: Any) -> Any:
    return lambda part: None if part is None else read_part(part, shape)


def read_part(part: Any, shape: Any) -> Any:
    """A shape is a type, a function that reads, [that of each item], (that of each place) or {that of each key}.

    A key that ends in `?` may be left out, and `*` stands for every key.
    """
    if isinstance(shape, dict):
        require(type(part) is dict, "a part is no object")
        shapes = dict.fromkeys(part, shape["*"]) if "*" in shape else {key.rstrip("?"): it for key, it in shape.items()}
        needed = {key for key in shape if key[-1] not in "?*"}
        require(needed <= set(part) <= set(shapes), "a key is missing or unknown")
        return {key: read_part(value, shapes[key]) for key, value in part.items()}
    if isinstance(shape, list | tuple):
        require(type(part) is list, "a part is no list")
        places = shape * len(part) if isinstance(shape, list) else shape
        return [read_part(item, own) for item, own in zip(part, places, strict=True)]
    require(not isinstance(shape, type) or type(part) is shape, "a part has the wrong type")
    return shape(part)


VECTOR: Any = [[int]]
BASIS: Any = {"relations": [VECTOR], "runs?": [{"first": [VECTOR], "step": VECTOR, "count": [int]}]}
SEMIGROUP: Any = {
    "generators": VECTOR,
    "factorizations": [VECTOR],
    "bezout": VECTOR,
    "bases": {"most_least": BASIS, "most_largest?": BASIS, "longest?": BASIS, "shortest?": BASIS},
    "normal_forms?": [VECTOR],
}
CLAIM: Any = {
    "expression": parse,
    "from": int,
    "formulas": [or_null(parse)],
    "exceptions": or_null([(int, or_null(parse))]),
    "first_failure": or_null(int),
}
DEFINITION: Any = {"parameters": [str], "body": parse}
CERTIFICATE: Any = {
    "format": int,
    "family": {"template": parse, "first": int, "only": parse, "definitions": {"*": DEFINITION}},
    "claims": [CLAIM],
    "cases": [{"start": int, "step": int, "threshold": int, "common_factor?": [int], "semigroup?": SEMIGROUP}],
}

OF_A_LENGTH: str = "harmonic chi_terms chihat_terms chihat_degree chihat_exponents chihat_coefficients"
VALUES: set[str] = {
    *"n null generators frobenius genus pseudo_frobenius hilbert_exponents hilbert_coefficients".split(),
    *(f"{f}_{it}" for f in ("max_len", "min_len") for it in OF_A_LENGTH.split()),
}
# The number of operands. Those of `list`, and the odd number of `if`, are open.
ARITY: dict[str, int] = {
    **{name: function.__code__.co_argcount - len(function.__defaults__ or ()) for name, function in OPERATORS.items()},
    **{"and": 2, "or": 2, "is_null": 1, "for": 4, "list": -1, "if": -1},
}
# A constant has a name that starts with @, unless it is one of these columns.
DERIVED_COLUMNS: dict[str, str] = {
    "multiplicity": "(item generators 1)",
    "max_generator": "(max generators)",
    "embedding_dim": "(len generators)",
    "generator_sum": "(sum generators)",
    "cm_type": "(len pseudo_frobenius)",
    "symmetric": "(= (* 2 genus) (+ frobenius 1))",
    "pseudo_symmetric": "(= (* 2 genus) (+ frobenius 2))",
    "almost_symmetric": "(= (* 2 genus) (+ frobenius cm_type))",
    "depth": "(+ (// frobenius multiplicity) 1)",
    "left_elements": "(- (+ frobenius 1) genus)",
    "left_generators": "(sum (for g i generators (list (<= g frobenius))))",
    "wilf_number": "(- (* embedding_dim left_elements) (+ frobenius 1))",
    "eliahou_number": "(- (+ (* left_generators left_elements) (* depth (- embedding_dim left_generators)))"
    " (+ frobenius 1))",
    "hilbert_terms": "(len hilbert_exponents)",
    "max_len_dissonance": "(max (list frobenius (- max_len_chihat_degree generator_sum)))",
    "min_len_dissonance": "(max (list frobenius (- min_len_chihat_degree generator_sum)))",
}


def check_names(certificate: dict[str, Any]) -> None:
    """Every name has one meaning, and none can pass for n, for an operator or for a column."""
    family, definitions = certificate["family"], certificate["family"]["definitions"]
    constants = VALUES | {name for name, it in definitions.items() if not it["parameters"]}
    arity = ARITY | {name: len(it["parameters"]) for name, it in definitions.items() if it["parameters"]}

    def is_free(name: str) -> bool:
        return bool(re.fullmatch("[@a-z][A-Za-z0-9_]*", name)) and name not in VALUES and name not in ARITY

    def check_term(term: Any, bound: list[str]) -> None:
        require(all(is_free(name) and name not in constants for name in bound), "a variable hides a name")
        if not isinstance(term, list):
            return require(isinstance(term, int) or term in constants or term in bound, "a name is unknown")
        name, *operands = term
        is_complete = arity.get(name) in (-1, len(operands)) and (name != "if" or len(operands) % 2)
        require(is_complete, "an operator is unknown, or has the wrong operands")
        if name == "for":
            require(operands[0] != operands[1], "a variable hides a name")
            check_term(operands[3], bound + operands[:2])
        for operand in operands[2:3] if name == "for" else operands:
            check_term(operand, bound)

    for name, it in definitions.items():
        is_derived = name in DERIVED_COLUMNS and it["body"] == parse(DERIVED_COLUMNS[name])
        is_own = name.startswith("@") or it["parameters"]
        require(is_free(name) and (is_own or is_derived), "a definition takes a name that is not its own")
        require(len(set(it["parameters"])) == len(it["parameters"]), "a parameter repeats")
        check_term(it["body"], it["parameters"])
    terms = [family["template"], family["only"]]
    for claim in certificate["claims"]:
        terms += [claim["expression"], *claim["formulas"], *(value for _, value in claim["exceptions"] or [])]
    for term in terms:
        check_term(0 if term is None else term, [])


# 9. Printing

# The sign of an operator, how tightly it holds, and how tightly its left and its right side must.
INFIX: dict[str, tuple[str, int, int, int]] = {
    "or": (" or ", 1, 1, 2),
    "and": (" and ", 2, 2, 3),
    "<": (" < ", 4, 5, 5),
    "<=": (" ≤ ", 4, 5, 5),
    "=": (" = ", 4, 5, 5),
    "+": (" + ", 5, 5, 6),
    "-": (" − ", 5, 5, 6),
    "*": ("·", 6, 7, 7),
    "/": ("/", 6, 7, 7),
    "^": ("^", 7, 8, 8),
}
# Each of these is printed as a function, as its sign has other meanings too.
FUNCTIONS: dict[str, str] = {"//": "quotient_towards_0", "%": "remainder_towards_0"}


def negated(term: Any) -> Any:
    """Its negative, if it starts with a negative number."""
    if isinstance(term, list) and term[0] in ("*", "/") and (first := negated(term[1])):
        return term[2] if term[0] == "*" and first == 1 else [term[0], first, term[2]]
    return -term if isinstance(term, int) and term < 0 else None


def written(term: Any, least: int = 0) -> str:
    """In brackets, unless it holds together at `least` so tightly."""
    name, *operands = term if isinstance(term, list) else [None]
    if size := negated(term):
        text, binding = f"−{written(size, 6)}", 5
    elif name == "+" and (size := negated(operands[1])):
        return written(["-", operands[0], size], least)
    elif name in INFIX:
        sign, binding, left, right = INFIX[name]
        text = written(operands[0], left) + sign + written(operands[1], right)
    elif name == "not":
        text, binding = f"not {written(operands[0], 8)}", 3
    elif name == "if":
        arms = zip(operands[:-1:2], operands[1::2], strict=True)
        text = "".join(f"{written(then, 1)} if {written(when, 1)}, else " for when, then in arms)
        text, binding = f"({text}{written(operands[-1], 1)})", 8
    elif name == "for":
        own, place, items, body = map(written, operands)
        text, binding = f"join({body} for {own} at the place {place} of {items})", 8
    else:
        inside = ", ".join(map(written, operands))
        text = (
            str(term) if name is None else f"[{inside}]" if name == "list" else f"{FUNCTIONS.get(name, name)}({inside})"
        )
        binding = 8
    return text if binding >= least else f"({text})"


def described(certificate: dict[str, Any]) -> Iterator[str]:
    def value(formula: Any) -> str:
        return "S is no member" if formula is None else f"it is {written(formula)}"

    family = certificate["family"]
    only = "" if family["only"] == 1 else f", and this holds: {written(family['only'])}"
    yield f"Accepted. For n ≥ {family['first']}, let S be generated by {written(family['template'])}."
    yield f"It is a member if it is a numerical semigroup other than ℕ{only}."
    yield "A truth is 1 or 0, and null is no value." + (" Define" if family["definitions"] else "")
    for name, it in family["definitions"].items():
        yield f"  {written([name, *it['parameters']] if it['parameters'] else name)} := {written(it['body'])}"
    for claim in certificate["claims"]:
        yield f"\nFrom n = {claim['from']} on, for {written(claim['expression'])}:"
        period = len(claim["formulas"])
        for residue, formula in enumerate(claim["formulas"]):
            yield f"  {value(formula)}" + (f"  if n ≡ {residue} (mod {period})" if period > 1 else "")
        if claim["exceptions"] is not None and claim["from"] > family["first"]:
            differing = "; ".join(f"{value(formula)} at n = {n}" for n, formula in claim["exceptions"])
            yield "The same holds for every smaller n" + (f", except that {differing}." if differing else ".")
        if claim["first_failure"] is not None:
            yield f"The least n at which it is 0, which means false, is {claim['first_failure']}."


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        with open(arguments[0], encoding="utf-8-sig") as file:
            certificate = read_part(json.load(file, object_pairs_hook=without_repeats), CERTIFICATE)
        check_names(certificate)
        check(certificate)
        lines = list(described(certificate))
    except Cut:
        print("Refused: a comparison is not the same from the threshold of its case on.")
        return 1
    except Exception as error:
        print(
            f"Refused: {error}."
            if isinstance(error, Refused)
            else f"Refused: a part is missing or malformed: {error!r}."
        )
        return 1
    with contextlib.suppress(BrokenPipeError):
        print(*lines, sep="\n", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
