#!/usr/bin/env python3
"""Times nsurvey beside the peers in scripts/peers, checks that all agree, and prints the table in docs/performance.md.

Needs a release build, gcc, GAP (see get-gap.sh), DuckDB for Python, and an idle machine for about ten minutes.
The argument is the number of rounds, 3 by default. Each figure is the best of its rounds; the peers run once.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time

import duckdb
from common import BINARY, ROOT, expect, gap

FUNCTIONS: list[str] = ["max_len", "min_len", "num_len"]
SURVEYS: dict[str, str] = {
    "rows": "--max-frobenius 40 --threads 1",
    "bare": "--max-frobenius 40 --threads 1 --no-rows",
    "avx2": "--max-frobenius 40 --threads 1 --no-rows",
    "f44 one": "--max-frobenius 44 --threads 1",
    "f44 two": "--max-frobenius 44 --threads 2",
    "k3 one": "--max-embedding-dim 3 --max-frobenius 1000 --threads 1",
    "k3 two": "--max-embedding-dim 3 --max-frobenius 1000 --threads 2",
    "f299": "--embedding-dim 3 --frobenius 299 --threads 1",
    "f2999": "--embedding-dim 3 --frobenius 2999 --threads 1",
}


def timed(command: list[object], level: str = "") -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), env={**os.environ, "NSURVEY_SIMD": level}, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, done.stdout


def check_totals(rows: str, printed: str) -> None:
    """Every total that baseline.c prints."""
    for name, value in (line.split() for line in printed.splitlines()):
        f, sign = name[:7], {"fewer": "<", "more": ">"}.get(name[8:])
        term = "1" if name == "rows" else f"{f}_chihat_terms {sign} {f}_chi_terms" if sign else name
        expect(duckdb.execute(f"SELECT sum(({term})::BIGINT) FROM {rows}").fetchall()[0], (int(value),), name)


def time_gap(rows: str) -> float:
    """Seconds a row at F <= 24."""
    printed = gap("BOUND := 24;;\n" + (ROOT / "scripts/peers/peer.g").read_text())
    count, milliseconds, *terms = map(int, re.findall(r"\d+", printed))
    sums = ", ".join(f"sum({f}_{kind}_terms)" for f in FUNCTIONS for kind in ("chi", "chihat"))
    expect(
        duckdb.execute(f"SELECT count(*), {sums} FROM {rows} WHERE frobenius <= 24").fetchall()[0],
        (count, *terms),
        "GAP",
    )
    return milliseconds / 1e3 / count


def sparse_cost(folder: str) -> tuple[float, float]:
    """Seconds a row for the survey's semigroups as a list, which leaves the walk out, and their mean b."""
    listed = timed([BINARY, "export", folder, "--columns", "generators"])[1].splitlines()[1:]
    with open(f"{folder}.txt", "w") as file:
        file.write("\n".join(listed * (1 + 20_000 // len(listed))))
    timed([BINARY, "run", "--input", f"{folder}.txt", "--threads", 1, "--no-rows", "--out", f"{folder}-list"])
    rate = json.loads(timed([BINARY, "status", f"{folder}-list", "--format", "json"])[1])["rows_per_second"]
    return 1 / rate, sum(int(line.split()[-1]) for line in listed) / len(listed)


def main() -> None:
    best: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as work:
        timed(["gcc", "-O3", "-march=native", "-o", f"{work}/baseline", ROOT / "scripts/peers/baseline.c"])
        baseline, totals = timed([f"{work}/baseline", 40])
        for attempt in range(int(sys.argv[1]) if len(sys.argv) > 1 else 3):
            for name, flags in SURVEYS.items():
                seconds, _ = timed(
                    [BINARY, "run", *flags.split(), "--out", f"{work}/{name} {attempt}"], "avx2" * (name == "avx2")
                )
                best[name] = min(seconds, best.get(name, seconds))
            seconds, count = timed([BINARY, "count", "--genus", 40, "--threads", 1])
            best["genus"] = min(seconds, best.get("genus", seconds))
            expect(f"genus = n,40,{count.strip()}," in (ROOT / "data/counts.csv").read_text(), True, "genus 40")
        rows = f"'{work}/rows 0/rows/*.parquet'"
        check_totals(rows, totals)
        by_gap, n = time_gap(rows), int(totals.split()[1])
        size = sum(entry.stat().st_size for entry in os.scandir(f"{work}/rows 0/rows")) / n
        (small, small_b), (large, large_b) = sparse_cost(f"{work}/f299 0"), sparse_cost(f"{work}/f2999 0")

    def each(seconds: float) -> str:
        return f"{seconds / n * 1e6:.2f} µs a row"

    table = [
        ("GAP, `peer.g`, F ≤ 24, term counts only", f"{by_gap * 1e6:,.0f} µs a row", ""),
        ("C, `baseline.c`, F ≤ 40, nothing written", f"{each(baseline)}, {baseline:.0f} s", ""),
        (
            f"F ≤ 40, rows written ({size:.1f} bytes each)",
            each(best["rows"]),
            f"{baseline / best['rows']:.1f}× C, {by_gap * n / best['rows']:,.0f}× GAP",
        ),
        ("F ≤ 40, `--no-rows`", each(best["bare"]), f"{baseline / best['bare']:.1f}× C"),
        ("the same on AVX2", each(best["avx2"]), f"{best['bare'] / best['avx2']:.0%} of the best level"),
        ("F ≤ 44, two threads", f"{best['f44 two']:.1f} s", f"{best['f44 one'] / best['f44 two']:.2f}× one thread"),
        (
            "k ≤ 3, F ≤ 1000, two threads",
            f"{best['k3 two']:.1f} s",
            f"{best['k3 one'] / best['k3 two']:.2f}× one thread",
        ),
        (f"k = 3, F = 299 (mean largest generator {small_b:.0f})", f"{small * 1e6:.0f} µs a row", ""),
        (
            f"k = 3, F = 2999 (mean largest generator {large_b:.0f})",
            f"{large * 1e6:.0f} µs a row",
            f"{large / small:.1f}× the time for {large_b / small_b:.1f}× the generator",
        ),
        ("`count --genus 40`", f"{best['genus']:.1f} s", f"1/{baseline / best['genus']:.0f} of C's time above"),
    ]
    print("| one thread unless said | time | ratio |\n|---|--:|---|")
    print("\n".join(f"| {' | '.join(row)} |" for row in table))


if __name__ == "__main__":
    main()
