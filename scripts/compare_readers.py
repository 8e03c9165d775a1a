#!/usr/bin/env python3
"""Checks surveys, expressions and reports against real DuckDB and polars (pip install duckdb polars)."""

import contextlib
import itertools
import json
import random
import re
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

import duckdb
import polars as pl
from common import BINARY, expect, nsurvey

FUNCTIONS: list[str] = ["max_len", "min_len", "num_len"]
NUMBERS: list[str] = [
    "frobenius",
    "genus",
    "multiplicity",
    "embedding_dim",
    "cm_type",
    "max_len_chi_terms",
    "MIN_LEN_dissonance",
]
BOOLEANS: list[str] = ["symmetric_", "almost_symmetric", "max_len_harmonic", "num_len_harmonic", "true", "FALSE"]


def check_counts(folder: str) -> None:
    expected = (270037, 257203, 4039, 8795)
    signs = ", ".join(f"count_if(max_len_chihat_terms {sign} max_len_chi_terms)" for sign in "<=>")
    expect(duckdb.execute(f"SELECT count(*), {signs} FROM '{folder}/rows/*.parquet'").fetchall()[0], expected, "DuckDB")
    rows = pl.scan_parquet(f"{folder}/rows")
    saving = pl.col("max_len_chi_terms") - pl.col("max_len_chihat_terms")
    counts = rows.select(pl.len(), a=(saving > 0).sum(), b=(saving == 0).sum(), c=(saving < 0).sum())
    expect(counts.collect().row(0), expected, "polars")
    expect(set(rows.collect_schema().dtypes()), {pl.List(pl.Int32), pl.Int64(), pl.Boolean()}, "column types")
    expect(pl.scan_parquet(f"{folder}/summary").select(pl.sum("semigroups")).collect().item(), expected[0], "summary")


def check_unusual_folders(work: str) -> None:
    """Surveys that keep no row, and one that is read while it runs and after it is killed."""
    for name, flags in [("none", ["--where", "genus < 0"]), ("bare", ["--no-rows"])]:
        nsurvey("run", "--max-frobenius", 12, *flags, "--out", f"{work}/{name}")
        expect(pl.scan_parquet(f"{work}/{name}/rows").collect().shape, (0, 30), name)
        expect(duckdb.execute(f"SELECT count(genus) FROM '{work}/{name}/rows/*.parquet'").fetchall()[0], (0,), name)
    live = f"{work}/live"
    with subprocess.Popen([BINARY, "run", "--max-frobenius", "42", "--quiet", "--out", live]) as run:
        seen = 0
        while seen < 500_000 and run.poll() is None:
            if Path(f"{live}/summary/part-000000.parquet").exists():
                seen = pl.scan_parquet(f"{live}/rows").select(pl.col("genus").count()).collect().item()
                duckdb.execute(f"SELECT sum(semigroups) FROM '{live}/summary/*.parquet'").fetchall()
        run.kill()
    after = pl.scan_parquet(f"{live}/rows").select(pl.len()).collect().item()
    expect(
        (after >= seen > 0, after),
        (True, *duckdb.execute(f"SELECT count(*) FROM '{live}/rows/*.parquet'").fetchall()[0]),
        "killed",
    )


def number(r: random.Random, depth: int) -> str:
    if depth == 0:
        return r.choice([*NUMBERS, *NUMBERS, "0", "1", "2", "(-3)", "7", "0.1", "2.5", "(-0.75)", "1e1", "(genus - 9)"])
    x, y = number(r, depth - 1), number(r, r.randrange(depth))
    forms = [f"({x} {op} {y})" for op in "+-*/%/%"]
    return r.choice([*forms, f"{x} - {y} * 2", f"(-({x}))", f"abs({x})", f"least({x}, {y})", f"greatest({x}, {y}, 3)"])


def condition(r: random.Random, depth: int) -> str:
    x, y, z = (number(r, r.randrange(3)) for _ in range(3))
    if depth == 0:
        comparisons = [f"{x} {op} {y}" for op in ["<", "<=", "=", "<>", ">", ">="]]
        others = [
            f"{x} BETWEEN {y} AND {z}",
            f"{x} NOT BETWEEN {y} AND {z}",
            f"{x} IN ({y}, {z}, 2)",
            f"{x} NOT IN ({y}, 1)",
        ]
        return r.choice([*comparisons, *others, f"({x}) IS NULL", r.choice(BOOLEANS)])
    p, q = condition(r, depth - 1), condition(r, r.randrange(depth))
    return r.choice(
        [f"{p} AND {q}", f"{p} OR {q}", f"NOT {p}", f"NOT ({p}) AND ({q})", f"({p}) = ({q})", f"({p}) <= ({q})"]
    )


def check_expressions(folder: str, count: int) -> None:
    duckdb.execute(f"CREATE TABLE t AS SELECT *, \"symmetric\" AS symmetric_ FROM '{folder}/rows/*.parquet'")
    if int(duckdb.__version__.split(".")[0]) >= 2:
        duckdb.execute("SET error_on_division_by_zero = false")  # Then x % 0 is NULL, as it is in DuckDB 1.
    seeded, refused = random.Random(2018), 0
    fixed = [
        "genus / 0 > 1",
        "0 / (genus - genus) = 0 / 0",
        "genus % 0 = 0",
        "-genus % 3 = -1",
        "genus / 2 = 4.5",
        "0.1 + 0.2 = 0.3",
    ]
    for text in fixed + [condition(seeded, seeded.randrange(3)) for _ in range(count)]:
        try:
            rows = duckdb.execute(f"SELECT generators, ({text}) FROM t").fetchall()
        except (duckdb.OutOfRangeException, duckdb.ConversionException):
            refused += 1  # DuckDB's decimals can be narrower than ours.
            continue
        text = text.replace("symmetric_", "symmetric")
        selected = json.loads(nsurvey("export", folder, "--where", text, "--format", "gap"))
        expect(selected, [generators for generators, truth in rows if truth], text)
        undefined = json.loads(nsurvey("check", folder, text, "--format", "json", statuses=(0, 1)))["undefined"]
        expect(undefined, sum(truth is None for _, truth in rows), f"NULLs of {text}")
    expect(refused < count / 20, True, f"DuckDB overflowed on {refused}")
    print(f"{count + len(fixed) - refused} expressions select the same rows as in DuckDB {duckdb.__version__}")


OPERATORS: list[str] = [
    *(f"{{}} {sign} {{}}" for sign in ["+", "-", "*", "/", "%", "=", "<>", "<", ">=", "AND", "OR"]),
    *["NOT {}", "- {}", "{} IS NULL", "{} IS NOT NULL", "{} IN ({})", "{} NOT IN ({})"],
    *["{} BETWEEN {} AND {}", "{} NOT BETWEEN {} AND {}"],
]


def check_precedence(folder: str) -> None:
    """Each operator inside each place of each other, with no parentheses, on numbers and on Booleans."""
    numbers = ["cm_type", "embedding_dim", "multiplicity", "genus", "frobenius"]
    booleans = ['"symmetric"', "max_len_harmonic", "almost_symmetric", "min_len_harmonic", "pseudo_symmetric"]
    texts = set()
    for outer, inner in itertools.product(OPERATORS, repeat=2):
        for place in range(outer.count("{}")):
            shape = outer.format(*(inner if index == place else "{}" for index in range(3)))
            for kinds in itertools.product([numbers, booleans], repeat=shape.count("{}")):
                text = shape.format(*(kind[index] for index, kind in enumerate(kinds)))
                texts.add(text if re.search("[A-Z=<>]", text) else f"{text} > 2")
    accepted = 0
    for text in sorted(texts):
        printed = nsurvey("export", folder, "--where", text, "--format", "gap", statuses=(0, 2))
        if not printed:
            continue
        try:
            rows = duckdb.execute(f"SELECT generators, ({text}) FROM t").fetchall()
        except duckdb.BinderException as error:
            # Only nsurvey compares a Boolean with a double.
            expect("BOOLEAN" in str(error) and "DOUBLE" in str(error), True, f"{text}: {error}")
            continue
        expect(json.loads(printed), [generators for generators, truth in rows if truth], text)
        accepted += 1
    expect(accepted > 1000, True, f"only {accepted} expressions without parentheses were accepted")
    print(
        f"Of {len(texts)} expressions without parentheses, the {accepted} that are accepted mean what they do in DuckDB"
    )


def check_printed_queries(work: str) -> None:
    """The closing lines of a run read its rows, whatever the folder is called and whatever macOS left in it."""
    for name in ["genus=10", "a[1]*?", 'it\'s "so"', "~", "s3:x", ".hidden/{x,y} é%20"]:
        with contextlib.chdir(work):
            *_, sql, python = nsurvey("run", "--max-frobenius", 3, "--out", name).splitlines()
            for stray in [".DS_Store", "._part-000001.parquet", ".nfs0001"]:
                Path(name, "rows", stray).write_text("not Parquet")
            found = duckdb.execute(sql.removeprefix("DuckDB:")).fetchall()
            expect(sorted(row[2] for row in found), [1, 2, 2, 3], sql)
            frames: list[pl.DataFrame] = []
            exec(python.removeprefix("polars:").strip(), {"print": frames.append})
            expect(sorted(frames[0]["genus"]), [1, 2, 2, 3], python)


def check_parquet_lists(work: str) -> None:
    """Lists that DuckDB and polars wrote, in each type and compression."""
    path, wanted = f"{work}/list.parquet", [[5, 8, 11], [7, 9]]

    def read(*flags: str) -> None:
        with tempfile.TemporaryDirectory() as out:
            nsurvey("run", "--input", path, *flags, "--out", out)
            expect(json.loads(nsurvey("export", out, "--format", "gap")), wanted, str(pl.read_parquet(path)))

    for codec in ["snappy", "gzip", "zstd", "lz4_raw", "uncompressed"]:
        duckdb.execute(
            f"COPY (FROM (VALUES ([14, 17], [5, 8, 11]), ([47], [7, 9])) t(pf, gens)) TO '{path}' (CODEC {codec})"
        )
        read()
    for frame in [
        pl.DataFrame({"generators": wanted}, schema={"generators": pl.List(pl.UInt8)}),
        pl.DataFrame({"mine": [[5, 8, 11], [7, 9, 14]]}, schema={"mine": pl.Array(pl.Int16, 3)}),
        pl.DataFrame({"F": [17, 47], "generators": ["<5,8,11>", "7 9"]}).cast({"generators": pl.Categorical}),
        pl.DataFrame({"n3": [11.0, None], "genus": [10, 24], "n1": [5, 7], "n2": [8, 9]}),
    ]:
        frame.write_parquet(path)
        read()
    pl.DataFrame({"x": [[14, 17], [47]], "y": wanted}).write_parquet(path)
    nsurvey("count", "--input", path, statuses=(2,))
    read("--input-column", "y")


def rounded(value: Fraction) -> str:
    return f"{int(value * 100 + Fraction(1, 2)) / 100:,.2f}"


def ratio(percent: int) -> str:
    """As a report spells it: to 0.01, and to two digits from 2 on."""
    if percent < 200:
        return f"{percent / 100:.2f}"
    cut = int(str(percent)[:2].ljust(len(str(percent)), "0"))
    return f"{cut / 100:.1f}" if cut < 1000 else f"{cut // 100:,}"


def check_report(folder: str, bare: str) -> None:
    pages = []
    for survey in (folder, bare):
        nsurvey("report", survey, "--out", f"{survey}-report/r.md")
        pages.append(Path(f"{survey}-report/r.md").read_text().split("## Method")[0])
    expect(pages[1], pages[0], "the report with --no-rows")
    lines, rows = set(pages[0].splitlines()), f"'{folder}/rows/*.parquet'"
    for f in FUNCTIONS:
        chi, hat, past = f"{f}_chi_terms", f"{f}_chihat_terms", f"({f}_dissonance - frobenius)"
        for by in ("frobenius", "embedding_dim"):
            query = f"""SELECT {by}, count(*), count_if({hat} < {chi}), count_if({hat} = {chi}),
                count_if({hat} > {chi}), quantile_disc((200 * {hat} + {chi}) // (2 * {chi}), 0.5), sum({chi}),
                sum({hat}), count_if({f}_harmonic), sum({past}), max({past}) FROM {rows} GROUP BY 1"""
            for key, n, fewer, same, more, median, chis, hats, harmonic, total, most in duckdb.execute(
                query
            ).fetchall():
                means = [rounded(Fraction(x, n)) for x in (chis, hats, total)]
                cells = [
                    key,
                    f"{n:,}",
                    f"{fewer:,}",
                    f"{same:,}",
                    f"{more:,}",
                    ratio(median),
                    *means[:2],
                    f"{harmonic:,}",
                    means[2],
                    f"{most:,}",
                ]
                expect("| " + " | ".join(map(str, cells)) + " |" in lines, True, f"{f} by {by}: {cells}")
        for what, score in [
            ("most terms saved by χ̂", f"{chi} - {hat}"),
            ("most terms added by χ̂", f"{hat} - {chi}"),
            ("dissonance point furthest past F", past),
        ]:
            query = f"""SELECT {score}, frobenius, generators FROM {rows} WHERE {score} > 0
                ORDER BY 1 DESC, 2, embedding_dim, 3 LIMIT 1"""
            for value, frobenius, generators in duckdb.execute(query).fetchall():
                expect(
                    f"| {what} | {value:,} | {frobenius} | ⟨{str(generators)[1:-1]}⟩ |" in lines, True, f"{f}: {what}"
                )
    for *flags, n in duckdb.execute(
        f"SELECT {', '.join(f + '_harmonic' for f in FUNCTIONS)}, count(*) FROM {rows} GROUP BY ALL"
    ).fetchall():
        start = "| " + " | ".join("yes" if flag else "no" for flag in flags) + f" | {n:,} ("
        expect(any(line.startswith(start) for line in lines), True, start)


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        nsurvey("run", "--max-frobenius", 32, "--out", f"{work}/f32")
        nsurvey("run", "--max-frobenius", 32, "--no-rows", "--out", f"{work}/f32-bare")
        nsurvey("run", "--max-frobenius", 15, "--out", f"{work}/f15")
        check_counts(f"{work}/f32")
        check_unusual_folders(work)
        check_report(f"{work}/f32", f"{work}/f32-bare")
        check_expressions(f"{work}/f15", 1000)
        check_precedence(f"{work}/f15")
        check_printed_queries(work)
        check_parquet_lists(work)
    print(f"DuckDB and polars {pl.__version__} read the surveys, and the report's figures are DuckDB's")


if __name__ == "__main__":
    main()
