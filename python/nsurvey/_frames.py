"""All that uses polars. It is imported late, so that the command starts at once."""

from __future__ import annotations

import contextlib
import json
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    import polars as pl

# How many entries of a Series become Python's objects at a time.
SLICE: int = 8192
# The most generators that a semigroup can have.
LONGEST_SHOWN: int = 512


def _show_whole_lists() -> None:
    """polars shows three items of a list, which hides the semigroup. A setting of the user's own stays."""
    import polars as pl

    if "POLARS_FMT_TABLE_CELL_LIST_LEN" not in pl.Config.state(if_set=True):
        pl.Config.set_fmt_table_cell_list_len(LONGEST_SHOWN)


def frame(table: _native.Table) -> pl.DataFrame:
    import polars as pl

    _show_whole_lists()
    return pl.DataFrame(table)


def estimate(text: str) -> pl.DataFrame:
    """The size of a family, from the JSON that `count` prints for a sample."""
    import polars as pl

    sample = json.loads(text)
    return pl.DataFrame([{"draws": sample["draws"], **sample["size"]}])


def scan(files: Sequence[Path]) -> pl.LazyFrame:
    import polars as pl

    _show_whole_lists()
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


def _is_frame(value: object) -> bool:
    """Whether it has named columns, as the frames of polars, pandas, pyarrow and DuckDB do."""
    return any(hasattr(type(value), mark) for mark in ("columns", "column_names", "__dataframe__"))


@contextlib.contextmanager
def as_file(table: Any) -> Iterator[Any]:
    """A temporary Parquet file in place of a frame. Anything else stays."""
    if not _is_frame(table):
        yield table
        return
    import polars as pl

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        (table.collect() if isinstance(table, pl.LazyFrame) else pl.DataFrame(table)).write_parquet(path)
        yield path


def entries(lists: Any) -> Iterable[Any]:
    """The semigroups in `lists`. A frame iterates over its columns or their names, so it is read by `generators`."""
    if _is_frame(lists):
        return _of_series(_generators_of(lists))

    polars = sys.modules.get("polars")
    if polars and isinstance(lists, polars.Series):
        # Its own iterator would make a Series of each list, which is slow.
        return _of_series(lists)
    # The items of a pyarrow array are no Python lists.
    plain: Iterable[Any] = lists.to_pylist() if hasattr(lists, "to_pylist") else lists
    return plain


def with_own_columns(lists: Any) -> pl.DataFrame | None:
    """The generators of a frame beside its columns of numbers or truths, if it has any."""
    if not _is_frame(lists):
        return None
    import polars as pl

    try:
        table = lists if isinstance(lists, pl.LazyFrame) else pl.DataFrame(lists).lazy()
    except Exception:
        # Only its generators may be of a kind that polars takes.
        return None
    schema = table.collect_schema()
    own = [name for name, kind in schema.items() if kind.is_integer() or kind.is_float() or kind == pl.Boolean]
    generators = schema.get("generators")
    if not own or not isinstance(generators, pl.List | pl.Array) or not generators.inner.is_integer():
        return None
    return table.select("generators", *own).collect()


def _generators_of(table: Any) -> pl.Series:
    import polars as pl

    if isinstance(table, pl.LazyFrame):
        names = table.collect_schema().names()
    else:
        names = table.column_names if hasattr(table, "column_names") else table.columns
    if "generators" not in list(names):
        raise TypeError(
            "this frame has no column `generators`; pass the column that holds the lists, or a list for each row, "
            "as in frame.select('n1', 'n2', 'n3').rows()"
        )
    if isinstance(table, pl.DataFrame | pl.LazyFrame):
        return table.lazy().select("generators").collect().to_series()
    if hasattr(table, "iloc"):
        return pl.Series(list(table["generators"]), dtype=pl.Object)
    return pl.DataFrame(table)["generators"]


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


def query(tables: Sequence[tuple[str, Sequence[Path], str]], stored: str, sql: str) -> Iterator[Sequence[object]]:
    """The names of the columns, and then each row. A table is a name, files, and a view that calls those `stored`."""
    import polars as pl

    for warning in filter(None, (overflow(files) for _, files, _ in tables)):
        print(f"warning: {warning}", file=sys.stderr)
    try:
        views = {name: pl.SQLContext({stored: scan(files)}).execute(view, eager=False) for name, files, view in tables}
        result = pl.SQLContext(views).execute(sql, eager=False)
        yield result.collect_schema().names()
        for batch in result.collect_batches(engine="streaming"):
            yield from batch.iter_rows()
    except pl.exceptions.PolarsError as error:
        raise ValueError(f"polars: {error}") from error
