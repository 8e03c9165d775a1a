"""Making and opening surveys."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from . import _frames, _native
from ._keywords import RunKeywords, SurveyCheckKeywords, documented, prepared
from ._listener import Listener, warn
from ._results import Check, as_html

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import Unpack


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
        """The tally of this name, with its parts added up: the keys, `semigroups`, any statistics, and `least`."""
        return _frames.frame(self._native.tally(name, Listener()))

    @documented("check", SurveyCheckKeywords)
    def check(self, expr: str, **flags: Unpack[SurveyCheckKeywords]) -> Check:
        """Tests a statement on the stored rows. The result is as that of `nsurvey.check`."""
        with prepared({**flags, "input": self._native.folder}) as (keywords, listener):
            # Only a function of the caller's is tried on the survey as a list.
            keywords = {**keywords, "input": dict(flags).get("input")}
            return Check.of(*_native.check([os.fspath(self._native.folder), expr], keywords, listener))

    def report(self, path: str | os.PathLike[str] | None = None) -> Path:
        """Writes a report to a .html or .md file, by default report.html in the survey, and returns its path."""
        return self._native.report(path, Listener())

    def __reduce__(self) -> tuple[type[Survey], tuple[Path]]:
        return type(self), (self._native.folder,)

    def __repr__(self) -> str:
        return f"nsurvey.open({str(self._native.folder)!r})"

    def __str__(self) -> str:
        return self._native.status(Listener())[1].rstrip()

    def _repr_html_(self) -> str:
        sentence, *facts = str(self).splitlines()
        return as_html([sentence], [[part.strip() for part in fact.split("  ", 1)] for fact in facts], has_header=False)


def open(folder: str | os.PathLike[str]) -> Survey:
    """The survey in `folder`, finished or not."""
    return Survey(folder)


@documented("run", RunKeywords)
def run(**flags: Unpack[RunKeywords]) -> Survey:
    """Surveys a family into the folder `out`, or resumes that. After KeyboardInterrupt, the same call goes on.

    `conjecture` and `tally` take a text, a list of texts, or a dict from names to texts.
    """
    with prepared(flags) as (keywords, listener):
        return Survey(_native.run(keywords, listener))
