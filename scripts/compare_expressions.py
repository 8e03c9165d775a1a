#!/usr/bin/env python3
"""Checks that expressions mean what they do in real DuckDB (pip install duckdb)."""

import itertools
import json
import random
import re
import subprocess
import tempfile

import duckdb
from common import BINARY, expect, nsurvey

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


def integer(r: random.Random, depth: int) -> str:
    if depth == 0:
        return r.choice([*NUMBERS, "0", "2", "(-3)", "(genus - 9)", "generators[2]", "generators[4]", "generators[-2]"])
    x, y = integer(r, depth - 1), integer(r, r.randrange(depth))
    forms = [f"({x} // {y})", f"({x} * {y})", f"gcd({x}, {y})", f"lcm({x}, {y})", f"generators[{x} % 6]"]
    casts = [f"({number(r, depth - 1)})::INT", f"CAST({r.choice(BOOLEANS)} AS BIGINT)"]
    return r.choice([*forms, *casts, f"CASE {x} WHEN 2 THEN {y} WHEN {y} THEN 1 END"])


def number(r: random.Random, depth: int) -> str:
    if r.random() < 0.15:
        return integer(r, depth)
    if depth == 0:
        return r.choice([*NUMBERS, *NUMBERS, "0", "1", "2", "(-3)", "7", "0.1", "2.5", "(-0.75)", "1e1", "(genus - 9)"])
    x, y = number(r, depth - 1), number(r, r.randrange(depth))
    forms = [f"({x} {op} {y})" for op in "+-*/%/%"]
    forms += [f"{name}({x})" for name in ["sqrt", "ln", "floor", "ceil"]]
    forms += [f"(({x}) ^ ({y}))", f"CASE WHEN {r.choice(BOOLEANS)} THEN {x} WHEN {x} > 3 THEN 0.5 ELSE {y} END"]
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
            f"list_contains(generators, {integer(r, r.randrange(2))})",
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
        done = subprocess.run([BINARY, "export", folder, "--where", text, "--format", "gap"], capture_output=True)
        if done.returncode == 2 and b"overflow" in done.stderr:
            refused += 1  # DuckDB may skip a side of AND or OR.
            continue
        expect(done.returncode, 0, f"{text}: {done.stderr!r}")
        selected = json.loads(done.stdout)
        expect(selected, [generators for generators, truth in rows if truth], text)
        only = nsurvey("count", "--max-frobenius", 15, "--only", text)
        expect(int(only), len(selected), f"--only {text}")
        undefined = json.loads(nsurvey("check", folder, text, "--format", "json", statuses=(0, 1)))["undefined"]
        expect(undefined, sum(truth is None for _, truth in rows), f"NULLs of {text}")
    expect(refused < count / 8, True, f"DuckDB overflowed on {refused}")
    print(f"{count + len(fixed) - refused} expressions select the same rows as in DuckDB {duckdb.__version__}")


OPERATORS: list[str] = [
    *(f"{{}} {sign} {{}}" for sign in ["+", "-", "*", "/", "//", "%", "^", "=", "<>", "<", ">=", "AND", "OR"]),
    *["NOT {}", "- {}", "{}::INT", "{} IS NULL", "{} IS NOT NULL", "{} IN ({})", "{} NOT IN ({})"],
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
                texts.add(text if re.search("[=<>]|AND|OR|NOT|IS|IN ", text) else f"{text} > 2")
    accepted = 0
    for text in sorted(texts):
        printed = nsurvey("export", folder, "--where", text, "--format", "gap", statuses=(0, 2))
        if not printed:
            continue
        try:
            rows = duckdb.execute(f"SELECT generators, ({text}) FROM t").fetchall()
        except duckdb.ParserException:
            continue  # Such as `x IS NULL BETWEEN …`, which only one grouping can fit.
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


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        nsurvey("run", "--max-frobenius", 15, "--out", work)
        check_expressions(work, 1500)
        check_precedence(work)


if __name__ == "__main__":
    main()
