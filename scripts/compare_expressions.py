#!/usr/bin/env python3
"""Checks that seeded random expressions have the values that Python's fractions give them."""

import json
import math
import operator
import random
import tempfile
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from common import expect, nsurvey

Row = dict[str, Any]
NUMBERS: list[str] = ["frobenius", "genus", "multiplicity", "embedding_dim", "cm_type", "max_len_chi_terms"]
BOOLEANS: list[str] = ["symmetric", "almost_symmetric", "max_len_harmonic"]
LITERALS: list[str] = ["0", "1", "2", "7", "0.1", "2.5", "0.75", "1e1", "1e-20", "9223372036854775807", "4294967296"]
FAMILY: list[str] = ["--max-frobenius=11"]

# How tightly each kind of expression holds together.
OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, WHOLE = range(9)


class Made(NamedTuple):
    """An expression, with no more brackets than it needs. Its value is None for NULL."""

    text: str
    binding: int
    value: Callable[[Row], Any]

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def made(text: str, binding: int, function: Callable[..., Any], *operands: Made) -> Made:
    return Made(text, binding, lambda row: function(*(operand.value(row) for operand in operands)))


def strict(function: Callable[..., Any]) -> Callable[..., Any]:
    """It has no value where an operand has none, or where it divides by 0."""

    def apply(*values: Any) -> Any:
        try:
            return None if None in values else function(*values)
        except ZeroDivisionError:
            return None

    return apply


def quotient(x: Fraction, y: Fraction) -> Fraction:
    return Fraction(math.trunc(x / y))


def both(p: bool | None, q: bool | None) -> bool | None:
    return False if False in (p, q) else p and q


def either(p: bool | None, q: bool | None) -> bool | None:
    return True if p or q else None if None in (p, q) else False


def extreme(choose: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: choose((value for value in values if value is not None), default=None)


ARITHMETIC: list[tuple[str, int, Callable[..., Any]]] = [
    ("+", SUM, operator.add),
    ("-", SUM, operator.sub),
    ("*", PRODUCT, operator.mul),
    ("/", PRODUCT, operator.truediv),
    ("/", PRODUCT, operator.truediv),
    ("//", PRODUCT, quotient),
    ("%", PRODUCT, lambda x, y: x - y * quotient(x, y)),
]
COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {"floor": math.floor, "ceil": math.ceil, "abs": abs}


def number(r: random.Random, depth: int) -> Made:
    if depth == 0:
        name = r.choice(NUMBERS * 2 + LITERALS)
        return Made(name, WHOLE, lambda row: Fraction(row.get(name, name)))
    x, y, p = number(r, depth - 1), number(r, r.randrange(depth)), condition(r, 0, 0)
    (sign, binding, apply), name, exponent = r.choice(ARITHMETIC), r.choice(list(FUNCTIONS)), r.randint(-3, 5)
    forms = [made(f"{x.within(binding)} {sign} {y.within(binding + 1)}", binding, strict(apply), x, y)] * 9
    forms += [made(f"{y.within(binding)} {sign} {x.within(binding + 1)}", binding, strict(apply), y, x)] * 4
    forms += [made(f"{name}({x.text})", WHOLE, strict(lambda it: Fraction(FUNCTIONS[name](it))), x)] * 2
    forms += [
        made(f"-{x.within(POWER)}", SIGN, strict(operator.neg), x),
        made(f"{x.within(WHOLE)} ^ {exponent}", POWER, strict(lambda it: it**exponent), x),
        made(f"sqrt({x.within(WHOLE)} ^ 2)", WHOLE, strict(abs), x),
        made(f"least({x.text}, {y.text})", WHOLE, extreme(min), x, y),
        made(f"greatest({x.text}, {y.text})", WHOLE, extreme(max), x, y),
        made(f"CASE WHEN {p.text} THEN {x.text} ELSE {y.text} END", WHOLE, lambda p, x, y: x if p else y, p, x, y),
    ]
    return r.choice(forms)


def condition(r: random.Random, depth: int, depth_of_numbers: int = 3) -> Made:
    if depth > 0:
        p, q = condition(r, depth - 1), condition(r, r.randrange(depth))
        return r.choice(
            [
                made(f"{p.within(AND)} AND {q.within(AND)}", AND, both, p, q),
                made(f"{p.text} OR {q.text}", OR, either, p, q),
                made(f"NOT {p.within(NOT)}", NOT, strict(operator.not_), p),
                made(f"{p.within(SUM)} = {q.within(SUM)}", COMPARISON, strict(operator.eq), p, q),
            ]
        )
    x, y, z = (number(r, r.randint(0, depth_of_numbers)) for _ in range(3))
    name, at_most, equal = r.choice(BOOLEANS), strict(operator.le), strict(operator.eq)
    forms = [made(f"{x.text} {sign} {y.text}", COMPARISON, strict(it), x, y) for sign, it in COMPARISONS.items()]
    between, among = f"{x.text} BETWEEN {y.text} AND {z.text}", f"{x.text} IN ({y.text}, {z.text})"
    forms += [
        made(between, COMPARISON, lambda x, y, z: both(at_most(y, x), at_most(x, z)), x, y, z),
        made(among, COMPARISON, lambda x, y, z: either(equal(x, y), equal(x, z)), x, y, z),
        made(f"{x.text} IS NULL", COMPARISON, lambda it: it is None, x),
        Made(name, WHOLE, lambda row: row[name]),
    ]
    return r.choice(forms)


def listed(*columns: str) -> list[Row]:
    rows: list[Row] = json.loads(nsurvey("list", *FAMILY, *(f"--columns={it}" for it in columns), "--format=json"))
    return rows


def check_numbers(seeded: random.Random, rows: list[Row], count: int) -> None:
    """A number is written out as an integer with all its digits, or as the nearest double."""
    for _ in range(count):
        it = number(seeded, seeded.randint(1, 3))
        values = [it.value(row) for row in rows]
        if any(value and not 1e-300 < abs(value) < 1e300 for value in values):
            continue
        for printed, value in zip(listed(f"{it.text} AS x"), values, strict=True):
            is_rounded = isinstance(printed["x"], float)
            expect(printed["x"], float(value) if is_rounded else value, it.text)


def check_conditions(seeded: random.Random, rows: list[Row], folder: str, count: int) -> None:
    """On stored rows, in `--only`, which may reorder it, and in `check`."""
    for _ in range(count):
        it = condition(seeded, seeded.randrange(3))
        truths = [it.value(row) for row in rows]
        holding = [row["generators"] for row, truth in zip(rows, truths, strict=True) if truth]
        expect(json.loads(nsurvey("export", folder, f"--where={it.text}", "--format=gap")), holding, it.text)
        expect(int(nsurvey("count", *FAMILY, f"--only={it.text}")), len(holding), f"--only {it.text}")
        checked = json.loads(nsurvey("check", *FAMILY, "--format=json", "--", it.text, statuses=(0, 1, 4)))
        expect(checked["undefined"], truths.count(None), f"NULLs of {it.text}")


def main() -> None:
    seeded, rows, count = random.Random(2018), listed("generators", *NUMBERS, *BOOLEANS), 1200
    with tempfile.TemporaryDirectory() as work:
        nsurvey("run", *FAMILY, "--out", work)
        check_numbers(seeded, rows, count)
        check_conditions(seeded, rows, work, count)
    print(f"{count} numbers and {count} conditions have the values that Python's fractions give")


if __name__ == "__main__":
    main()
