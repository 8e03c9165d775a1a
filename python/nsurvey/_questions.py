"""Questions about a family that store nothing: `rows`, `count`, `fit`, `check`, `hunt` and `prove`."""

from __future__ import annotations

import json
import math
import numbers
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._functions import values_of
from ._keywords import (
    CheckKeywords,
    CountKeywords,
    FitKeywords,
    HuntKeywords,
    ProveKeywords,
    RowsKeywords,
    documented,
    prepared,
)
from ._results import Check, Fit, Hunt, Proof, Proofs
from ._semigroups import names_of_extras
from ._solver import installed_z3

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import Unpack


@documented("list", RowsKeywords)
def rows(**flags: Unpack[RowsKeywords]) -> pl.DataFrame:
    """A row for each semigroup of a family, with any `columns`, in any order."""
    with prepared(flags) as (keywords, listener):
        return _frames.frame(_native.rows([], keywords, listener))


@documented("count", CountKeywords)
def count(**flags: Unpack[CountKeywords]) -> int | pl.DataFrame:
    """Counts a family.

    With `by`, `stat` or `least` the result is a table, and otherwise an int. A sample has no exact size, so it gives a
    table of one row instead, with the estimate and its 95% interval.
    """
    with prepared(flags) as (keywords, listener):
        return as_count(_native.count([], keywords, listener))


def as_count(counted: int | _native.Table | str) -> int | pl.DataFrame:
    if isinstance(counted, int):
        return counted
    return _frames.estimate(counted) if isinstance(counted, str) else _frames.frame(counted)


def joined(expr: str | Iterable[str]) -> str:
    """Each expression ends its line, and so any comment in it."""
    return expr if isinstance(expr, str) else "\n, ".join(expr)


@documented("fit", FitKeywords)
def fit(expr: str | Iterable[str], **flags: Unpack[FitKeywords]) -> list[Fit]:
    """The formula that each expression follows along a template, along the key of a count, or in a `table`."""
    with prepared(flags) as (keywords, listener), _frames.as_file(keywords.get("table")) as table:
        keywords["table"] = table
        return [Fit(*formats) for formats in _native.fit([joined(expr)], keywords, listener)]


@documented("check", CheckKeywords)
def check(expr: str, **flags: Unpack[CheckKeywords]) -> Check:
    """Tests a statement on every semigroup of a family.

    The result's `holds` is true if some semigroup was tested and none is a counterexample. With `strict=True` the
    statement must also be defined for each. As a dict it has the counts "holds", "fails" and "undefined", and the
    least "counterexamples".
    """
    with prepared(flags) as (keywords, listener):
        return Check.of(*_native.check([expr], keywords, listener))


def _as_double(score: Any) -> float:
    if score is None:
        return math.nan
    if isinstance(score, str | bytes):
        raise TypeError("a score must be a number, not text")
    if isinstance(score, numbers.Integral) and abs(int(score)) > 2**53:
        raise ValueError(f"the score {score} is past 2⁵³, so it could not be compared exactly")
    return float(score)


class _Scorer:
    """Calls the user's function for a hunt, and keeps what it raises."""

    def __init__(self, function: Callable[[pl.DataFrame], Any]) -> None:
        self._function: Callable[[pl.DataFrame], Any] = function
        self.raised: BaseException | None = None

    def __call__(self, table: _native.Table) -> list[float] | None:
        try:
            return list(map(_as_double, values_of(self._function, _frames.frame(table), "score")))
        except BaseException as error:
            self.raised = error
            return None


@documented("hunt", HuntKeywords)
def hunt(statement: str | None = None, *, extras: str | Iterable[str] = (), **flags: Unpack[HuntKeywords]) -> Hunt:
    """Searches for a counterexample to `statement`, or for an extreme. It gives the dict that the command's JSON does.

    `maximize` or `minimize` may be a function of your own. It gets a DataFrame of up to 512 rows, with the columns of
    a survey and of `extras`, and gives a number or None for each. What it raises ends the hunt, and is raised here.
    """
    with prepared(flags, "start") as (keywords, listener):
        scorer = None
        for aim in ("maximize", "minimize"):
            if callable(function := keywords.get(aim)):
                scorer, keywords[aim] = _Scorer(function), "value"
        try:
            found, text = _native.hunt(statement, keywords, scorer, names_of_extras(extras), listener)
        except KeyboardInterrupt:
            if scorer is None or scorer.raised is None:
                raise
    if scorer is not None and scorer.raised is not None:
        raise scorer.raised
    result = Hunt(json.loads(found))
    result.text = text.rstrip()
    return result


@documented("prove", ProveKeywords)
def prove(expr: str | Iterable[str] | None = None, **flags: Unpack[ProveKeywords]) -> Proofs:
    """Settles expressions for every n along a template, or a statement for every semigroup of a multiplicity.

    The result is a list with an object for each expression, or for each multiplicity. An object is true only if it is
    proved, and so is the list only if all of them are.
    """
    with prepared(flags) as (keywords, listener):
        outcomes = _native.prove(None if expr is None else joined(expr), keywords, installed_z3(), listener)
    return Proofs(Proof.of(*formats) for formats in outcomes)
