"""What a semigroup and an ideal share. Each operation is one expression of the language."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _native
from ._listener import Listener

if TYPE_CHECKING:
    from ._semigroups import Semigroup


class Set:
    """A semigroup or an ideal. A semigroup is an ideal of itself."""

    __slots__ = ()
    # Its elements never end, so `list(s)` must not look like a way to get any.
    __iter__: Any = None

    def _owner(self) -> Semigroup:
        """The semigroup that it is an ideal of."""
        raise NotImplementedError

    def _spelt(self, values: list[object]) -> str:
        """Its expression. That names some new `values`."""
        raise NotImplementedError

    def _ask(self, form: str, *others: object, define: Iterable[str] = ()) -> Any:
        """The value of the expression `form`, with itself and the `others` in the places of its braces."""
        values: list[object] = []
        text = form.format(*(spelt(it, values) for it in (self, *others)))
        return converted(*_native.evaluate(text, values, list(define), Listener()), self._owner())

    def __add__(self, other: Set | SupportsIndex) -> Ideal:
        return self._ideal("{} + {}", other)

    __radd__ = __add__

    def __sub__(self, other: Set | SupportsIndex) -> Ideal:
        return self._ideal("{} - {}", other)

    def __mul__(self, copies: SupportsIndex) -> Ideal:
        return self._ideal("{} * {}", copies)

    __rmul__ = __mul__

    def _ideal(self, form: str, other: object) -> Ideal:
        ideal = self._ask(form, other if isinstance(other, Set) else operator.index(other))  # type: ignore[arg-type]
        if not isinstance(ideal, Ideal):
            raise ValueError("there is no sum of a negative number of copies")
        return ideal

    def is_subset(self, other: Set) -> bool:
        """Whether the `other` holds each of its elements."""
        return bool(self._ask("is_subset({}, {})", other))

    def intersection(self, other: Set) -> Any:
        """The semigroup, or else the ideal, of the elements of both."""
        return self._ask("intersection({}, {})", other)

    def difference(self, other: Set) -> list[int]:
        """Its elements that the `other` lacks, ascending."""
        return list(self._ask("difference({}, {})", other))


class Ideal(Set):
    """The ideal L + S that some integers L generate, as `s.ideal(L)` gives it.

    `I + J` is the sum, `I - J` is {x : x + J ⊆ I}, `I + x` is a shift, and `n * I` is the sum of n copies. `x in I` and
    `I == J` work too. Mixing ideals of two semigroups raises ValueError.
    """

    __slots__ = ("_generators", "_of")
    __module__ = "nsurvey"

    def __init__(self, semigroup: Semigroup, generators: Iterable[SupportsIndex]) -> None:
        minimal = semigroup._ask("{}.ideal({}).generators", list(generators))
        if minimal is None:
            raise ValueError("an ideal needs at least one generator")
        self._of: Semigroup = semigroup
        self._generators: list[int] = minimal

    @property
    def generators(self) -> list[int]:
        """The minimal generators, ascending."""
        return list(self._generators)

    @property
    def ambient(self) -> Semigroup:
        """The semigroup that it is an ideal of."""
        return self._of

    def semigroup(self) -> Semigroup | None:
        """The same set as a semigroup, if it is one."""
        found: Semigroup | None = self._ask("semigroup({})")
        return found

    def _owner(self) -> Semigroup:
        return self._of

    def _spelt(self, values: list[object]) -> str:
        return f"{self._of._spelt(values)}.ideal({spelt(self._generators, values)})"

    def __contains__(self, n: SupportsIndex) -> bool:
        return any(operator.index(n) - generator in self._of for generator in self._generators)

    def __eq__(self, other: object) -> bool:
        return bool(self._ask("{} = {}", other)) if isinstance(other, Set) else NotImplemented

    def __hash__(self) -> int:
        # The ideal that 0 generates equals its semigroup.
        return hash(self._of) if self._generators == [0] else hash((self._of, *self._generators))

    def __reduce__(self) -> tuple[type[Ideal], tuple[Semigroup, list[int]]]:
        return type(self), (self._of, self.generators)

    def __repr__(self) -> str:
        return f"Ideal({self._of!r}, {self._generators})"


def spelt(value: object, values: list[object]) -> str:
    """An argument as a part of an expression, which names some new `values`."""
    if isinstance(value, Set):
        return value._spelt(values)
    values.append(list(value) if isinstance(value, Iterable) and not isinstance(value, str) else value)
    return f"x{len(values) - 1}"


def converted(value: Any, depth: int, kind: str, owner: Semigroup) -> Any:
    """What lies `depth` lists deep in `value` is of this `kind`. Any ideal is one of the `owner`."""
    if value is None or kind == "number":
        return value
    if depth > 0:
        return [converted(item, depth - 1, kind, owner) for item in value]
    if kind == "semigroup":
        return owner._of_generators(value)
    ideal = Ideal.__new__(Ideal)
    ideal._of, ideal._generators = owner, value
    return ideal
