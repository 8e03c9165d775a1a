#!/usr/bin/env python3
"""Proves formulas along seeded random templates, and holds them against computed rows and the second checker.

scripts/compare_proofs.py [TEMPLATES [SEED]]
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any

from common import ROOT, expect, nsurvey

CHECKER: Path = ROOT / "python/nsurvey/check_certificate.py"
OF_THE_SET: list[str] = ["frobenius", "genus", "pseudo_frobenius", "hilbert_exponents", "hilbert_coefficients"]
OF_A_FUNCTION: list[str] = ["harmonic", "dissonance", "chihat_terms", "chihat_degree", "chi_terms"]
# A larger certificate takes the second checker many seconds.
MOST_BYTES: int = 60_000


def template(draw: random.Random) -> str:
    """Shifted generators, any linear ones, some constant ones, or three quadratic ones."""
    shape, count = draw.randrange(4), draw.choice([2, 3, 3, 3, 4, 4, 5])
    if shape == 0:
        return ", ".join(f"n + {shift}" for shift in draw.sample(range(9), count))
    if shape == 1:
        return ", ".join(f"{draw.randint(1, 3)}*n + {draw.randint(-1, 4)}" for _ in range(min(count, 4)))
    if shape == 2:
        least = draw.randint(3, 7)
        others = (f"{least * draw.randint(0, 2)}*n + {draw.randint(2, 20)}" for _ in range(min(count, 4) - 1))
        return ", ".join([str(least), *others])
    return ", ".join(f"n^2 + {draw.randint(0, 2)}*n + {draw.randint(0, 2)}" for _ in range(3))


def formula_at(formula: list[Any] | None, n: int) -> object:
    if formula and isinstance(formula[0], str):
        return sum(Fraction(text) * n**power for power, text in enumerate(formula))
    return None if formula is None else [formula_at(item, n) for item in formula]


def compare(seed: str) -> Counter[str]:
    draw = random.Random(seed)
    generators, function = template(draw), draw.choice(["max_len", "min_len"])
    columns = ", ".join([*OF_THE_SET, *(f"{function}_{name}" for name in OF_A_FUNCTION)])
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "certificate.json")
        flags = ["--generators", generators, "--format=json", "--threads=1"]
        printed = nsurvey(
            "prove", columns, *flags, "--for=n=1..", "--time=1s", "--certificate", file, statuses=(0, 1, 4)
        )
        objects = json.loads(printed)
        expect("checker refused" in printed, False, f"{generators}: {printed}")
        last_start = 1
        if file.exists():
            cases = json.loads(file.read_text())["cases"]
            last_start = max(case["start"] + case["step"] * case["threshold"] for case in cases)
            if file.stat().st_size <= MOST_BYTES:
                checked = subprocess.run([sys.executable, "-I", CHECKER, file], capture_output=True, text=True)
                expect(checked.returncode, 0, f"{generators}: {checked.stdout}")
                tally["certificates checked again"] += 1
    settled = [it for it in objects if it["status"] != "undecided"]
    tally.update({"formulas": len(settled), "undecided": len(objects) - len(settled)})
    late = max([last_start, *(it["from"] for it in settled)])
    for values in (range(1, 60), range(late, late + 60)) if settled else ():
        names = ", ".join(["n", *(it["expr"] for it in settled)])
        listed = nsurvey("list", "--columns", names, *flags, f"--for=n={values[0]}..{values[-1]}", statuses=(0, 2))
        rows = {row["n"]: row for row in json.loads(listed or "[]")}
        for it in settled if listed else ():
            exceptions = dict(it["exceptions"])
            for n in values:
                value = exceptions[n] if n in exceptions else formula_at(it["coefficients"][n % it["period"]], n)
                expect(value, rows[n][it["expr"]] if n in rows else None, f"{it['expr']} of {generators} at n = {n}")
                tally["values compared"] += n in rows
    return tally


def main() -> None:
    count, seed = [*map(int, sys.argv[1:]), 300, 0][0], [*sys.argv[2:], "0"][0]
    with ThreadPoolExecutor(2) as pool:
        total = sum(pool.map(compare, (f"{seed} {place}" for place in range(count))), Counter[str]())
    expect(total["formulas"] > 4 * total["undecided"], True, f"most are settled: {total}")
    print(f"{count} templates agree with computed rows:", ", ".join(f"{n:,} {what}" for what, n in total.items()))


if __name__ == "__main__":
    main()
