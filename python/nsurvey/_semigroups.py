"""One semigroup, and the rows of many."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _frames, _native
from ._listener import Listener
from ._numerator import Numerator

if TYPE_CHECKING:
    import polars as pl


def _names(extras: str | Iterable[str]) -> list[str]:
    return extras.split(",") if isinstance(extras, str) else list(extras)


@functools.total_ordering
class Semigroup:
    """The numerical semigroup that some integers generate. They may be unsorted or redundant.

    Semigroups are ordered as a survey's least examples are: by Frobenius number, then embedding dimension, then
    generators. That is not inclusion.

    Raises ValueError if the gcd is not 1, if the semigroup is ℕ, or if it is past a limit.
    """

    __slots__ = ("_native",)
    __module__ = "nsurvey"
    # Its elements never end, so `list(s)` must not look like a way to get any.
    __iter__ = None

    def __init__(self, generators: Iterable[SupportsIndex] | Semigroup) -> None:
        self._native: _native.Semigroup = _native.Semigroup(_generators(generators))

    @property
    def generators(self) -> list[int]:
        """The minimal generators, ascending."""
        return self._native.generators

    @property
    def frobenius(self) -> int:
        """The largest gap."""
        return self._native.frobenius

    @property
    def genus(self) -> int:
        """The number of gaps."""
        return self._native.genus

    @property
    def gaps(self) -> list[int]:
        """The positive integers outside the semigroup, ascending."""
        return self._native.gaps()

    def __contains__(self, n: SupportsIndex) -> bool:
        return self._native.contains(n)

    def lengths(self, n: SupportsIndex) -> list[int]:
        """The lengths of the factorizations of `n`, ascending. A gap has none."""
        return self._native.lengths(n, Listener())

    def hilbert_numerator(self) -> Numerator:
        """The numerator K of the Hilbert series, over the product of 1 − tⁿ for each generator n."""
        return Numerator(self._native.hilbert(Listener()))

    def chi(self, f: str) -> Numerator:
        """The χ numerator of "max_len", "min_len" or "num_len", from exponent to coefficient."""
        return Numerator(self._native.chi(f, Listener()))

    def chihat(self, f: str) -> Numerator:
        """The χ̂ numerator of "max_len", "min_len" or "num_len", from exponent to coefficient."""
        return Numerator(self._native.chihat(f, Listener()))

    def row(self, extras: str | Iterable[str] = ()) -> dict[str, Any]:
        """The columns that a survey stores. `extras` are the names that `--with` takes."""
        return self._native.row(_names(extras), Listener())

    def _key(self) -> tuple[int, int, list[int]]:
        return self.frobenius, len(self.generators), self.generators

    def __eq__(self, other: object) -> bool:
        return self.generators == other.generators if isinstance(other, Semigroup) else NotImplemented

    def __lt__(self, other: Semigroup) -> bool:
        return self._key() < other._key() if isinstance(other, Semigroup) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.generators))

    def __reduce__(self) -> tuple[type[Semigroup], tuple[list[int]]]:
        return type(self), (self.generators,)

    def __repr__(self) -> str:
        return f"Semigroup({self.generators})"

    def _latex_(self) -> str:
        """What Sage's `latex` gives."""
        return rf"\langle {', '.join(map(str, self.generators))} \rangle"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


def _generators(entry: Iterable[SupportsIndex] | Semigroup) -> Iterable[SupportsIndex]:
    return entry.generators if isinstance(entry, Semigroup) else entry


def measure(
    lists: Iterable[Iterable[SupportsIndex] | Semigroup] | pl.Series, extras: str | Iterable[str] = ()
) -> pl.DataFrame:
    """A row for each list of generators, in order, with the columns of a survey. It uses every core.

    `extras` are the names that `--with` takes. A bad entry raises ValueError or TypeError with its index.
    """
    with Listener() as listener:
        return _frames.frame(_native.measure(map(_generators, _frames.entries(lists)), _names(extras), listener))
