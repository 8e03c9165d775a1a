"""Counting families, and making and opening surveys."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._listener import Listener, warn

if TYPE_CHECKING:
    import polars as pl


class Check(dict[str, Any]):
    """The object that `nsurvey check --format json` prints. It is true where that command exits with 0."""

    text: str = ""
    passes: bool = False

    def __bool__(self) -> bool:
        return self.passes

    def __repr__(self) -> str:
        return self.text

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.text)


class Survey:
    """The folder of a survey, as `run` and `open` give it. Each use reads it afresh."""

    __module__ = "nsurvey"

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._native: _native.Survey = _native.Survey(folder)

    def _scan(self, table: str) -> pl.LazyFrame:
        files = self._native.files(table, Listener())
        if warning := _frames.overflow(files):
            warn(warning)
        return _frames.scan(files)

    @property
    def rows(self) -> pl.LazyFrame:
        """The stored rows of the finished parts. It warns if the survey is unfinished, filtered or a sample."""
        return self._scan("rows")

    @property
    def summary(self) -> pl.LazyFrame:
        """Exact aggregates by part, Frobenius number and embedding dimension, whatever rows are stored."""
        return self._scan("summary")

    @property
    def complete(self) -> bool:
        """Whether every part is done."""
        return self._native.status(Listener())[0]

    def tally(self, name: str) -> pl.DataFrame:
        """The tally of this name, with its parts added up: the keys, `semigroups` and `least`."""
        return _frames.frame(self._native.tally(name, Listener()))

    def check(self, expr: str, **flags: object) -> Check:
        """Tests a condition on the stored rows. The keywords are the flags of `nsurvey check`, such as `where`.

        The result is true if there is no counterexample. With `strict=True` it is also false if the condition is
        undefined for a row, or if no row was tested. As a dict it has the counts "holds", "fails" and "undefined",
        and the least "counterexamples".
        """
        found, text, passes = self._native.check(expr, flags, Listener())
        check = Check(json.loads(found))
        check.text, check.passes = text.rstrip(), passes
        return check

    def report(self, path: str | os.PathLike[str] | None = None) -> Path:
        """Writes a report to a .html or .md file, by default report.html in the survey, and returns its path."""
        return self._native.report(path, Listener())

    def __reduce__(self) -> tuple[type[Survey], tuple[Path]]:
        return type(self), (self._native.folder,)

    def __repr__(self) -> str:
        return f"nsurvey.open({str(self._native.folder)!r})"

    def __str__(self) -> str:
        return self._native.status(Listener())[1].rstrip()


def open(folder: str | os.PathLike[str]) -> Survey:
    """The survey in `folder`, finished or not."""
    return Survey(folder)


def run(**flags: object) -> Survey:
    """Surveys a family into the folder `out`, or resumes that.

    The keywords are the flags of `nsurvey run`, with `extras`, `for_` and `class_` where Python reserves the word.
    A flag that repeats takes a list, and `conjecture` and `tally` also take a dict of names. After KeyboardInterrupt,
    the same call goes on.
    """
    with Listener() as listener:
        return Survey(_native.run(flags, listener))


def count(**flags: object) -> int | pl.DataFrame:
    """Counts a family. The keywords are the flags of `nsurvey count`.

    With `by` or `least` the result is a table, and otherwise an int. A sample has no exact size, so it gives a table
    of one row instead, with the estimate and its 95% interval.
    """
    with Listener() as listener:
        counted = _native.count(flags, listener)
    if isinstance(counted, int):
        return counted
    return _frames.estimate(counted) if isinstance(counted, str) else _frames.frame(counted)
