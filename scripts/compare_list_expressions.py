#!/usr/bin/env python3
"""Checks that seeded random expressions on lists have the values that real DuckDB gives them."""

import json
import random
import tempfile
from collections.abc import Callable

import duckdb
from common import expect, nsurvey

STORED: str = "gaps, pseudo_frobenius, apery_set, delta_set"


class Maker:
    """Each expression is written once, with «ours¦DuckDB's» where the two spell it differently."""

    def __init__(self, seed: int) -> None:
        self.random: random.Random = random.Random(seed)
        self.variables: list[str] = []

    def _one_of(self, *forms: Callable[[], str]) -> str:
        return self.random.choice(forms)()

    def _bound(self, form: str, depth: int, *bodies: Callable[[int], str]) -> str:
        """In `form`, {0} is a new variable, {1} its list, and the rest are `bodies`, which may use it."""
        items, variable = self.list(depth), f"x{len(self.variables)}"
        self.variables.append(variable)
        made = [body(depth) for body in bodies]
        return form.format(self.variables.pop(), items, *made)

    def integer(self, depth: int) -> str:
        if depth <= 0:
            plain = ["genus", "multiplicity", "0", "1", "2", "5", "(-1)", "(-3)", "(genus - 6)", "generators[3]"]
            return f"({self.random.choice(plain + self.variables * 4)})::BIGINT"
        d, pick = depth - 1, self.random.choice
        return self._one_of(
            lambda: f"({self.integer(d)} {pick('+-%')} {self.integer(d)})",
            lambda: f"{pick(['len', 'list_sum', 'list_min', 'list_max'])}({self.list(d)})::BIGINT",
            lambda: f"({self.list(d)})[{self.integer(d)}]",
            lambda: f"list_position({self.list(d)}, {self.integer(d)})",
            lambda: f"list_position({self.lists(d)}, {self.list(d)})",
            lambda: f"list_product(({self.list(d)})[1:3])::BIGINT",
        )

    def list(self, depth: int) -> str:
        if depth <= 0:
            return self.random.choice([*STORED.split(", "), "generators", "[3, generators[3], 3, -1]", "range(0)"])
        d, pick = depth - 1, self.random.choice
        return self._one_of(
            lambda: f"[{self.integer(d)}, {self.integer(d)}]",
            lambda: f"({self.list(d)})[{pick(['', self.integer(d)])}:{pick(['', self.integer(d)])}]",
            lambda: (
                f"{pick(['range', 'generate_series'])}({', '.join(self.integer(0) for _ in range(pick([1, 2, 3])))})"
            ),
            lambda: f"list_sort({self.list(d)})",
            lambda: f"list_sort({self.list(d)}, 'DESC')",
            lambda: f"list_concat({self.list(d)}, {self.list(d)})",
            lambda: f"«(¦list_sort(»list_distinct({self.list(d)}))",
            lambda: f"«(¦list_sort(»list_intersect({self.list(d)}, {self.list(d)}))",
            lambda: f"flatten({self.lists(d)})",
            lambda: f"({self.lists(d)})[{self.integer(d)}]",
            lambda: f"{pick(['list_min', 'list_max'])}({self.lists(d)})",
            lambda: f"CASE WHEN {self.condition(d)} THEN {self.list(d)} END",
            lambda: self._bound("list_transform({1}, lambda {0}: {2})", d, self.integer),
            lambda: self._bound("list_filter({1}, lambda {0}: {2})", d, self.condition),
            lambda: self._bound("[{2} FOR {0} IN {1} IF {3}]", d, self.integer, self.condition),
        )

    def lists(self, depth: int) -> str:
        return self._one_of(
            lambda: f"[{self.list(depth)}, {self.list(depth)}]",
            lambda: f"list_sort([{self.list(depth)}, {self.list(depth)}, {self.list(0)}])",
            lambda: self._bound("[{2} FOR {0} IN {1}]", depth - 1, self.list),
        )

    def _quantified(self, depth: int) -> str:
        name, decisive = self.random.choice([("forall", "false"), ("exists", "true")])
        theirs = (
            "list_transform([[{2} FOR {0} IN {1}]], lambda truths: CASE WHEN truths IS NULL THEN NULL "
            f"WHEN list_contains(truths, {decisive}) THEN {decisive} "
            f"WHEN list_count(truths) = len(truths) OR len(truths) = 0 THEN NOT {decisive} END)[1]"
        )
        return self._bound(f"«{name}({{0}} IN {{1}}, {{2}})¦{theirs}»", depth, self.condition)

    def condition(self, depth: int) -> str:
        d, pick = depth - 1, self.random.choice
        if depth <= 0:
            return f"{self.integer(0)} {pick(['<', '=', '>='])} {self.integer(0)}"
        return self._one_of(
            lambda: f"({self.integer(d)} {pick(['IN', 'NOT IN'])} list_sort({self.list(d)}))",
            lambda: f"({self.list(d)} {pick(['=', '<>', '<', '>='])} {self.list(d)})",
            lambda: f"{pick(['list_has_all', 'list_has_any'])}({self.list(d)}, {self.list(d)})",
            lambda: f"list_contains({self.list(d)}, {self.integer(d)})",
            lambda: f"(({self.list(d)}) IS NULL OR {self.condition(d)})",
            lambda: self._quantified(d),
        )


def spelt(text: str, side: int) -> str:
    while (start := text.rfind("«")) >= 0:
        end = text.index("»", start)
        text = text[:start] + text[start + 1 : end].split("¦")[side] + text[end + 1 :]
    return text


def main() -> None:
    maker, count = Maker(2018), 2000
    with tempfile.TemporaryDirectory() as work:
        nsurvey("run", "--max-frobenius", 9, "--store", STORED, "--out", work)
        duckdb.execute(f"CREATE TABLE t AS SELECT * FROM '{work}/rows/*.parquet'")
        if int(duckdb.__version__.split(".")[0]) >= 2:
            duckdb.execute("SET error_on_division_by_zero = false")
        for _ in range(count):
            text = maker.random.choice([maker.integer, maker.list, maker.lists, maker.condition])(
                maker.random.randint(1, 3)
            )
            theirs = duckdb.execute(f"SELECT {spelt(text, 1)} FROM t ORDER BY generators").fetchall()
            flags = ["--columns", f"{spelt(text, 0)} AS it", "--order-by", "generators", "--format", "json"]
            ours = json.loads(nsurvey("list", "--max-frobenius", 9, *flags))
            expect([row["it"] for row in ours], [row[0] for row in theirs], spelt(text, 0))
    print(f"{count} expressions on lists have the values that they have in DuckDB {duckdb.__version__}")


if __name__ == "__main__":
    main()
