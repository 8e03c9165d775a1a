"""Making and opening surveys."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from . import _frames, _native
from ._keywords import (
    RunKeywords,
    SurveyCheckKeywords,
    SurveyCountKeywords,
    SurveyFitKeywords,
    SurveyListKeywords,
    documented,
    prepared,
)
from ._listener import Listener, warn
from ._questions import as_count, joined
from ._results import Check, Fit, as_html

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

    @contextlib.contextmanager
    def _asked(self, flags: Mapping[str, object]) -> Iterator[tuple[str, dict[str, object], Listener]]:
        """Its folder, and the keywords and the listener of a question about its stored rows."""
        with prepared({**flags, "input": self._native.folder}) as (keywords, listener):
            # Only a function of the caller's is tried on the survey as a list.
            yield os.fspath(self._native.folder), {**keywords, "input": flags.get("input")}, listener

    @documented("check", SurveyCheckKeywords)
    def check(self, expr: str, **flags: Unpack[SurveyCheckKeywords]) -> Check:
        """Tests a statement on the stored rows. The result is as that of `nsurvey.check`."""
        with self._asked(flags) as (folder, keywords, listener):
            return Check.of(*_native.check([folder, expr], keywords, listener))

    @documented("count", SurveyCountKeywords)
    def count(self, **flags: Unpack[SurveyCountKeywords]) -> int | pl.DataFrame:
        """Counts the stored rows, as `nsurvey.count` does a family."""
        with self._asked(flags) as (folder, keywords, listener):
            return as_count(_native.count([folder], keywords, listener))

    @documented("list", SurveyListKeywords)
    def list(self, **flags: Unpack[SurveyListKeywords]) -> pl.DataFrame:
        """Any `columns` of the stored rows, as `nsurvey.rows` gives those of a family."""
        with self._asked(flags) as (folder, keywords, listener):
            return _frames.frame(_native.rows([folder], keywords, listener))

    @documented("fit", SurveyFitKeywords)
    def fit(self, expr: str | Iterable[str], **flags: Unpack[SurveyFitKeywords]) -> Sequence[Fit]:
        """The formula that each expression follows in the stored rows, as `nsurvey.fit` gives it."""
        with self._asked(flags) as (folder, keywords, listener):
            return [Fit(*formats) for formats in _native.fit([folder, joined(expr)], keywords, listener)]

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
