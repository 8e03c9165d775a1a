"""The caller's own functions of a DataFrame of rows, which `define` gives names to."""

from __future__ import annotations

import contextlib
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._listener import Listener

if TYPE_CHECKING:
    import polars as pl

# How many semigroups a function is tried on, to learn what it gives.
TRIED: int = 64
# The keywords that say which semigroups those are, with a bound's `min_` or `max_` taken off.
OF_A_FAMILY: frozenset[str] = frozenset(
    {"frobenius", "genus", "embedding_dim", "multiplicity", "generator", "largest_generator", "class_"}
    | {"sample", "generators", "for_", "input", "input_as", "input_column", "input_thousands"}
    | {"input_sheet", "input_hidden"}
)


def values_of(function: Callable[[pl.DataFrame], Any], frame: pl.DataFrame, noun: str) -> list[Any]:
    """What `function` gives for each row, be it as a polars expression, a column or any iterable."""
    import polars as pl

    values = function(frame)
    if isinstance(values, pl.Expr):
        values = frame.select(values)
    if isinstance(values, pl.DataFrame) and values.width == 1:
        values = values.to_series()
    if not isinstance(values, Iterable) or isinstance(values, pl.DataFrame):
        raise TypeError(f"the function must give a {noun} for each row, not {type(values).__name__}")
    listed = values.to_list() if isinstance(values, pl.Series) else list(values)
    if len(listed) != frame.height:
        raise ValueError(f"the function gave {len(listed)} {noun}s for {frame.height} rows")
    return listed


def _plain(value: Any) -> Any:
    """As None, a bool, an int, a Fraction or a list. NaN is how numpy and pandas spell None."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, float | Decimal):
        return Fraction(value) if math.isfinite(value) else None
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return [_plain(item) for item in value]
    raise TypeError(f"a value must be a number, a truth, None or a list, not {type(value).__name__}")


def _kinds(values: list[Any], depth: int = 0) -> set[tuple[int, type]]:
    """How deep in lists each value lies, with its type. A list counts as one of those too."""
    kinds = {(depth, type(value)) for value in values if value is not None}
    inner = [item for value in values if isinstance(value, list) for item in value]
    return kinds | _kinds(inner, depth + 1) if inner else kinds


class OwnFunction:
    """Calls the user's function, and keeps what it raises. `depth` and `item` say what it gives."""

    def __init__(self, name: str, function: Callable[[pl.DataFrame], Any]) -> None:
        self._name: str = name
        self._function: Callable[[pl.DataFrame], Any] = function
        self._seen: set[tuple[int, type]] | None = set()
        self.depth: int = 0
        self.item: str = "int"
        self.raised: BaseException | None = None

    def learn_type(self, keywords: Mapping[str, object]) -> None:
        """Tries it on the first semigroups of the family, or on small ones if that cannot be listed."""
        bare = {key: key.removeprefix("min_").removeprefix("max_") for key in keywords}
        for family in ({key: keywords[key] for key in keywords if bare[key] in OF_A_FAMILY}, {"max_genus": 7}):
            trial = {**family, "define": {"tried_": self}, "columns": "tried_", "limit": TRIED, "quiet": True}
            with contextlib.suppress(ValueError):
                _native.rows([], trial, _Deaf())
                break
        seen, self._seen = self._seen or set(), None
        self.depth = max((depth + (kind is list) for depth, kind in seen), default=0)
        items = {kind for _, kind in seen} - {list}
        self.item = "bool" if items == {bool} else "float" if Fraction in items else "int"

    def _values(self, frame: pl.DataFrame) -> list[Any]:
        values = [_plain(value) for value in values_of(self._function, frame, "value")]
        if self._seen is not None:
            self._seen |= _kinds(values)
            return [None] * len(values)
        allowed: dict[str, list[type]] = {"bool": [bool], "int": [int, bool], "float": [Fraction, int]}
        for depth, kind in _kinds(values):
            if kind not in (allowed[self.item] if depth == self.depth else [list]):
                wanted = "list of " * self.depth + self.item
                given = "float" if kind is Fraction else kind.__name__
                raise TypeError(f"`{self._name}` gave a {given}, and its first values were each a {wanted}")
        return values

    def __call__(self, table: _native.Table) -> list[Any] | None:
        try:
            return self._values(_frames.frame(table))
        except BaseException as error:
            self.raised = error
            return None


class _Deaf(Listener):
    """The call itself says what there is to say about the family."""

    def __call__(self, kind: str, text: str, fraction: float) -> None:
        pass


def own_functions(keywords: dict[str, object]) -> list[OwnFunction]:
    """Wraps each function under the keyword `define`, and returns them."""
    define = keywords.get("define")
    if not isinstance(define, Mapping):
        return []
    wrapped = {name: OwnFunction(name, it) if callable(it) else it for name, it in define.items()}
    keywords["define"] = wrapped
    return [it for it in wrapped.values() if isinstance(it, OwnFunction)]
