"""All that uses polars. It is imported late, so that the command starts at once."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import polars as pl

# How many entries of a Series become Python's objects at a time.
SLICE: int = 8192


def frame(table: _native.Table) -> pl.DataFrame:
    import polars as pl

    return pl.DataFrame(table)


def estimate(text: str) -> pl.DataFrame:
    """The size of a family, from the JSON that `count` prints for a sample."""
    import polars as pl

    sample = json.loads(text)
    return pl.DataFrame([{"draws": sample["draws"], **sample["size"]}])


def scan(files: Sequence[Path]) -> pl.LazyFrame:
    import polars as pl

    return pl.scan_parquet(list(files), glob=False, hive_partitioning=False)


def overflow(files: Sequence[Path]) -> str | None:
    """A warning, if there may be more rows in `files` than this polars can count."""
    import polars as pl

    # No row takes less than a byte.
    if pl.get_index_type() != pl.UInt32 or sum(file.stat().st_size for file in files) < 2**32:
        return None
    if sum(scan([file]).select(pl.len()).collect().item() for file in files) < 2**32:
        return None
    return "this polars counts rows in 32 bits, and the survey has more; run: pip install 'polars[rt64]'"


def entries(lists: Iterable[Any]) -> Iterable[Any]:
    """The items of `lists`. A Series would make a Series of each, which is slow."""
    polars = sys.modules.get("polars")
    if polars and isinstance(lists, polars.DataFrame | polars.LazyFrame):
        raise TypeError("expected lists of generators, not a frame; pass its column, as in frame['generators']")
    return _of_series(lists) if polars and isinstance(lists, polars.Series) else lists


def _of_series(series: pl.Series) -> Iterator[Any]:
    import polars as pl

    for start in range(0, len(series), SLICE):
        some = series.slice(start, SLICE)
        lengths = some.list.len().to_list() if isinstance(some.dtype, pl.List) else [0]
        # What becomes of an empty or a null list in `explode` depends on the version of polars.
        if not all(lengths):
            yield from some.to_list()
            continue
        numbers, end = some.explode().to_list(), 0
        for length in lengths:
            yield numbers[end : (end := end + length)]


def query(tables: Sequence[tuple[str, Sequence[Path]]], sql: str) -> Iterator[Sequence[object]]:
    """The names of the columns, and then each row."""
    import polars as pl

    for warning in filter(None, (overflow(files) for _, files in tables)):
        print(f"warning: {warning}", file=sys.stderr)
    try:
        result = pl.SQLContext({name: scan(files) for name, files in tables}).execute(sql, eager=False)
        yield result.collect_schema().names()
        for batch in result.collect_batches(engine="streaming"):
            yield from batch.iter_rows()
    except pl.exceptions.PolarsError as error:
        raise ValueError(f"polars: {error}") from error
