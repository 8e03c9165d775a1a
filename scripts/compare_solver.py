#!/usr/bin/env python3
"""Holds `prove` for a multiplicity against `list` and `check`, with the real z3, and has cvc5 confirm some problems."""

import json
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import expect, nsurvey
from findings_theorems import NAMES, NOT_HARMONIC

COLUMNS: list[str] = """generators frobenius genus embedding_dim cm_type depth wilf_number eliahou_number symmetric
    pseudo_symmetric almost_symmetric max_len_harmonic nearly_gorenstein arf apery_set kunz_coordinates pseudo_frobenius
    max_generator left_generators reduced_type in_semigroup(genus) in_semigroup(frobenius-7)""".split()
LISTS: list[str] = ["generators", "apery_set", "kunz_coordinates", "pseudo_frobenius"]
BOUNDED: list[str] = ["embedding_dim", "cm_type", "multiplicity", "(cm_type - 2)", "(genus % 3)", "2", "-3"]
UNBOUNDED: list[str] = ["frobenius", "genus", "depth", "wilf_number", "max_generator", "(9 - genus)", "11"]
CLASSES: list[str] = ["symmetric", "almost_symmetric", "max_len_harmonic", "arf", "nearly_gorenstein"]

# Each has its largest multiplicity, and those at which it is false.
THEOREMS: dict[str, tuple[int, list[int]]] = {
    "wilf_number >= 0": (7, []),
    "embedding_dim = 3 IMPLIES cm_type <= 2": (9, []),
    "almost_symmetric AND embedding_dim = 4 IMPLIES cm_type <= 3": (8, []),
    "almost_symmetric IFF 2 * genus = frobenius + cm_type": (7, []),
    "symmetric IFF cm_type = 1": (6, []),
    "embedding_dim <= 4 IMPLIES cm_type <= 3": (8, [7, 8]),
    "symmetric IMPLIES max_len_harmonic": (6, [6]),
    "multiplicity <= 3 IMPLIES max_len_harmonic": (3, []),
    **{f"multiplicity = {m} IMPLIES (NOT max_len_harmonic IFF {it})": (m, []) for m, it in NOT_HARMONIC.items()},
}


def prove(statement: str, *flags: object) -> list[dict[str, Any]]:
    printed = nsurvey("prove", *flags, "--format=json", "--threads=1", "--", statement, statuses=(0, 1, 4))
    objects: list[dict[str, Any]] = json.loads(printed)
    return objects


def check_theorem(statement: str) -> None:
    last, false = THEOREMS[statement]
    with tempfile.TemporaryDirectory() as folder:
        for it in prove(statement, *NAMES, "--max-multiplicity", last, "--smt", folder):
            m = it["multiplicity"]
            expect(it["status"], "false" if m in false else "proved", f"{statement} for multiplicity {m}")
            expect(it.get("sometimes_null", False), False, f"{statement} is defined for multiplicity {m}")
            file = Path(folder, f"multiplicity-{m}.smt2")
            answer = subprocess.run(
                ["cvc5", "--strict-parsing", file], capture_output=True, text=True, check=True
            ).stdout
            expect(answer.strip(), "sat" if m in false else "unsat", f"cvc5 on {statement} for multiplicity {m}")


def check_row(row: dict[str, Any]) -> None:
    """The point of this semigroup must be allowed, and must force each value."""
    equations = " AND ".join(
        f"({name}) = {json.dumps(value)}" for name, value in zip(COLUMNS, row.values(), strict=True)
    )
    point = " AND ".join(f"kunz_coordinates[{r}] = {x}" for r, x in enumerate(row["kunz_coordinates"], 1))
    (it,) = prove(equations, "--multiplicity", row["generators"][0], "--only", point)
    expect((it["status"], it.get("vacuous"), it.get("sometimes_null")), ("proved", False, False), f"{row}: {it}")


def a_list(draw: random.Random, depth: int) -> str:
    if depth == 0:
        return draw.choice(LISTS)
    one, x = a_list(draw, 0), a_number(draw, depth - 1)
    return draw.choice(
        [
            one,
            f"[x - {x} FOR x IN {one} IF x % 2 = {draw.randrange(2)}]",
            f"list_sort([x % 4 FOR x IN {one}])",
            f"list_distinct([x // 5 FOR x IN {one}])",
            f"list_intersect({one}, {a_list(draw, 0)})",
            f"{one}[{draw.choice(BOUNDED)}:{draw.choice(BOUNDED)}]",
            f"range({draw.choice(BOUNDED)}, {draw.choice(BOUNDED)}, {draw.choice([1, 2, -1])})",
            f"list_concat({one}, [{x}, generators[4]])",
        ]
    )


def a_number(draw: random.Random, depth: int) -> str:
    if depth == 0:
        return draw.choice(BOUNDED + UNBOUNDED)
    x, y, small = a_number(draw, depth - 1), a_number(draw, depth - 1), draw.choice(BOUNDED)
    items, condition = a_list(draw, depth - 1), a_condition(draw, depth - 1)
    return draw.choice(
        [
            f"({x} {draw.choice('+-')} {y})",
            f"({x} {draw.choice(['*', '//', '%'])} {small})",
            f"({items})[{small}]",
            f"{draw.choice(['len', 'list_sum', 'list_min', 'list_max', 'terms'])}({items})",
            f"{draw.choice(['least', 'greatest'])}({x}, {y})",
            f"{draw.choice(['gcd', 'lcm'])}({x}, {small})",
            f"abs({x} - {y})",
            f"list_position({items}, {x})",
            f"(CASE WHEN {condition} THEN {x} {draw.choice(['', f'ELSE {y}'])} END)",
        ]
    )


def a_condition(draw: random.Random, depth: int) -> str:
    x, y, sign = a_number(draw, depth), a_number(draw, 0), draw.choice(["<", "<=", "=", "<>", ">=", ">"])
    if depth == 0:
        return draw.choice([f"{x} {sign} {y}", draw.choice(CLASSES)])
    one, other, items = a_condition(draw, depth - 1), a_condition(draw, depth - 1), a_list(draw, depth)
    return draw.choice(
        [
            f"{x} {sign} {y}",
            f"{x} / embedding_dim {sign} {y} / 2",
            f"1 - {x} / (embedding_dim - 3) {sign} 0.1 * {y}",
            f"{draw.choice(['floor', 'ceil'])}({x} / 3) {sign} {y} * embedding_dim ^ -1",
            f"(({one}) {draw.choice(['AND', 'OR', 'IMPLIES', 'IFF'])} ({other}))",
            f"({x} IS NULL) = ({one})",
            f"in_semigroup({x})",
            f"list_contains({items}, {x})",
            f"{items} {sign} {a_list(draw, 0)}",
            f"{draw.choice(['forall', 'exists'])}(z IN {items}, z {sign} {y} OR in_semigroup(z + {draw.randrange(4)}))",
        ]
    )


def check_statement(seed: int) -> str:
    """Under a bound on the genus, `check` finds the same verdict and the same least Frobenius number."""
    draw = random.Random(seed)
    statement = a_condition(draw, draw.choice([1, 1, 2]))
    family = ["--multiplicity", draw.randint(3, 6), "--min-genus", draw.choice([1, 7, 9]), "--max-genus", 11]
    (it,) = prove(statement, *family)
    checked = json.loads(nsurvey("check", *family, "--format=json", "--", statement, statuses=(0, 1, 4)))
    least = [example["frobenius"] for example in checked["counterexamples"][:1]]
    found = [it["counterexample"]["frobenius"]] if it["status"] == "false" else []
    what = f"{statement} on {family}: {it}"
    expect((it["status"], found), ("false" if least else "undecided" if it["vacuous"] else "proved", least), what)
    if it["status"] == "proved":
        expect(it["sometimes_null"], checked["undefined"] > 0, what)
    return str(it["status"])


def main() -> None:
    columns = ["--columns", ", ".join(COLUMNS), "--format=json"]
    rows = json.loads(nsurvey("list", *columns, "--max-multiplicity=6", "--max-genus=9"))
    draw = random.Random(0)
    lists = [[m, *(draw.randrange(m + 1, 20 * m) for _ in range(draw.randint(2, 4)))] for m in [7, 8, 9] * 8]
    lines = "".join(f"{[*it, 21 * it[0] + 1]}\n" for it in lists)
    rows += json.loads(nsurvey("list", *columns, "--input=-", "--input-as=generators", text=lines))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(check_theorem, THEOREMS))
        list(pool.map(check_row, rows))
        statuses = list(pool.map(check_statement, range(200)))
    print(f"z3 and cvc5 agree on {len(THEOREMS)} statements, and the encoding on {len(rows)} semigroups")
    print(f"{len(statuses)} random statements agree with check, and {statuses.count('proved')} of them are proved")


if __name__ == "__main__":
    main()
