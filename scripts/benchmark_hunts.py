"""The part of benchmark.py that times `hunt` on seeds 1 to 10, one thread each, beside scripts/peers/hunt.rs."""

import json
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from common import ROOT, nsurvey

Result = TypeVar("Result")
Hunt = dict[str, Any]

LONGER: str = "num_len_chihat_terms > num_len_chi_terms"
SHORTER: str = "min_len_chihat_terms <= min_len_chi_terms"
MAXIMIZED: list[str] = [
    "max_len_dissonance",
    "num_len_dissonance",
    "min_len_chihat_terms",
    "hilbert_terms",
    "delta_max",
]
# False statements, each with a family, the tries allowed and a known counterexample.
# The moves were chosen with the first six in view, and the other six only test them.
KNOWN_FALSE: list[tuple[str, str, int, str]] = [
    ("residue <= 2 * genus - frobenius - 1", "--max-frobenius=200", 50_000, "13..18, 21, 23"),
    ("NOT buchweitz", "--max-frobenius=100", 20_000, "13..18, 20, 22, 23"),
    ("almost_symmetric IMPLIES cm_type <= 4", "--embedding-dim=5 --max-frobenius=500", 20_000, "14, 15, 17, 19, 20"),
    ("cm_type <= 16", "--embedding-dim=4 --max-frobenius=20000", 30_000, "292, 295, 308, 309"),
    ("eliahou_number >= -1", "--max-frobenius=200", 600_000, "30, 44, 48, 49, 118..147"),
    (
        "almost_symmetric IMPLIES cm_type <= 7",
        "--embedding-dim=6 --max-frobenius=8000",
        100_000,
        "455, 497, 574, 589, 631, 708",
    ),
    ("eliahou_number >= -2", "--max-frobenius=200", 600_000, "23, 39, 40, 138..160"),
    ("presentation_size <= 19", "--embedding-dim=4 --max-frobenius=5000", 20_000, "90, 99, 110, 119"),
    (
        "max_len_harmonic IMPLIES tangent_betti_numbers[2] <= 13",
        "--embedding-dim=4 --max-frobenius=1000",
        10_000,
        "42, 43, 49, 50",
    ),
    ("tangent_betti_numbers[2] <= 9", "--embedding-dim=3 --max-frobenius=1000", 10_000, "24, 25, 47"),
    ("cyclotomic IMPLIES free", "--max-frobenius=200", 50_000, "10, 14, 15, 21"),
    ("list_max(delta_set) <= len(delta_set) + 3", "--embedding-dim=3 --max-frobenius=300", 5_000, "9, 10, 71"),
]


def on_each_seed(work: Callable[[int], Result]) -> list[Result]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, range(1, 11)))


def hunts(*arguments: str) -> list[Hunt]:
    def hunt(seed: int) -> Hunt:
        start = time.perf_counter()
        printed = nsurvey("hunt", *arguments, f"--seed={seed}", "--threads=1", "--format=json", statuses=(0, 1))
        return {**json.loads(printed), "seconds": time.perf_counter() - start}

    return on_each_seed(hunt)


def baseline_seconds(work: Path) -> list[float]:
    """Its time to the first counterexample on each seed, or infinity."""
    manifest = work / "Cargo.toml"
    manifest.write_text(
        f'[package]\nname = "baseline"\nedition = "2024"\n[[bin]]\nname = "baseline"\n'
        f'path = "{ROOT}/scripts/peers/hunt.rs"\n[dependencies]\n'
        f'nsurvey = {{ path = "{ROOT}", default-features = false }}\n'
    )
    subprocess.run(["cargo", "build", "-q", "--release", "--manifest-path", manifest, "--target-dir", work], check=True)

    def seconds(seed: int) -> float:
        words = f"num_len_chi_terms-num_len_chihat_terms 0 2 512 200 - - 1000000 {seed}".split()
        command = [str(work / "release/baseline"), *words]
        printed = subprocess.run(command, env={"RAYON_NUM_THREADS": "1"}, capture_output=True, text=True).stdout
        return float(re.findall(r"([\d.]+) s;", printed)[0]) or float("inf")

    return on_each_seed(seconds)


def found(all_hunts: list[Hunt]) -> str:
    firsts = [hunt["first_at"] for hunt in all_hunts if hunt["found"]]
    return f"found on {len(firsts)} seeds" + (
        f", after a median of {statistics.median(firsts):,.0f} tries" if firsts else ""
    )


def least(all_hunts: list[Hunt]) -> str:
    return "it ends at F = " + ", ".join(
        map(str, sorted(hunt["found"][0]["frobenius"] for hunt in all_hunts if hunt["found"]))
    )


def line(what: str, tries: int, result: str) -> None:
    print(f"| {what} | {tries:,} | {result} |", flush=True)


def measure_known_false() -> None:
    print("\n| statement | where | tries allowed | on seeds 1 to 10 |\n|---|---|--:|---|")
    for statement, family, tries, known in KNOWN_FALSE:
        nsurvey("check", statement, f"--generators=n, {known}", "--for=n=0..0", *family.split(), statuses=(1,))
        all_hunts = hunts(statement, *family.split(), f"--tries={tries}")
        ends = f"; {least(all_hunts)}" if any(it["found"] for it in all_hunts) else ""
        line(f"`{statement}` | `{family}`", tries, found(all_hunts) + ends)


def measure_hunts(work: Path) -> None:
    print("\n| hunt | tries allowed | on seeds 1 to 10 |\n|---|--:|---|")
    first = hunts(LONGER, "--max-frobenius=200", "--tries=3000000", "--first")
    ours, theirs = statistics.median(hunt["seconds"] for hunt in first), statistics.median(baseline_seconds(work))
    line(
        f"`{LONGER}`, F ≤ 200, `--first`",
        3 * 10**6,
        f"{found(first)} and {ours:.1f} s; the baseline takes {theirs:.1f} s",
    )
    for what, tries, arguments in [
        ("the same, without `--first`", 10**6, [LONGER, "--max-frobenius=200"]),
        ("the same, symmetric, F ≤ 130", 300_000, [LONGER, "--class=symmetric", "--max-frobenius=130"]),
        (f"`{SHORTER}`, k = 5, F ≤ 300", 10**6, [SHORTER, "--embedding-dim=5", "--max-frobenius=300"]),
        ("`NOT hilbert_function_decreases`, F ≤ 60", 10**5, ["NOT hilbert_function_decreases", "--max-frobenius=60"]),
        ("`eliahou_number >= 0`, F ≤ 120", 10**6, ["eliahou_number >= 0", "--max-frobenius=120"]),
    ]:
        all_hunts = hunts(*arguments, f"--tries={tries}")
        line(what, tries, found(all_hunts) + (f"; {least(all_hunts)}" if any(it["found"] for it in all_hunts) else ""))
    for column in MAXIMIZED:
        [truth] = json.loads(nsurvey("count", "--max-frobenius=32", f"--stat=max({column}) AS top", "--format=json"))
        tries = truth["count"] // 10
        all_hunts = hunts(f"--maximize={column}", "--max-frobenius=32", f"--tries={tries}")
        reached = sum(hunt["found"][0]["value"] == truth["top"] for hunt in all_hunts)
        line(f"`--maximize {column}`, F ≤ 32", tries, f"the true maximum on {reached} seeds")
