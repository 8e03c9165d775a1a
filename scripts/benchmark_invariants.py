#!/usr/bin/env python3
"""Times the named invariants beside GAP and Singular, as whole commands on one thread. It prints a Markdown table."""

import tempfile
import time
from collections.abc import Callable
from functools import partial

from common import gap, nsurvey
from compare_invariants import minimal, seeded_semigroups, singular

PAIRED: str = "paired := forall(x IN pseudo_frobenius, x = frobenius OR frobenius - x IN pseudo_frobenius)"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def ours(*arguments: object, text: str | None = None) -> float:
    return seconds(partial(nsurvey, *arguments, "--threads", 1, "--quiet", text=text), repeats=5)


def line(job: str, own: float, peer: str, theirs: float) -> None:
    print(f"| {job} | {own:.3f} s | {peer} | {theirs:.2f} s | {theirs / own:,.1f} |", flush=True)


def survey_without_rows() -> None:
    with tempfile.TemporaryDirectory() as work:
        nsurvey("run", "--max-frobenius", 36, "--no-rows", "--threads", 1, "--quiet", "--out", work)


def main() -> None:
    print("| job | nsurvey | peer | its time | ratio |\n|---|--:|---|--:|--:|")
    paired = ours("count", "--max-frobenius", 36, "--by", "almost_symmetric, paired", "--define", PAIRED)
    line("a count by a `forall` over F ≤ 36", paired, "`run --no-rows`", seconds(survey_without_rows, repeats=5))

    # GAP's start is left out of its time.
    start = seconds(partial(gap, ""), repeats=2)
    for name, function, genus in [
        ("nearly_gorenstein", "IsNearlyGorenstein", 20),
        ("delta_set", "DeltaSet", 7),
        ("tame_degree", "TameDegree", 11),
    ]:
        program = f"for s in NumericalSemigroupsWithGenus({genus}) do {function}(s); od;"
        own = ours("list", "--genus", genus, "--columns", name, "--format", "csv")
        line(f"`{name}` for genus {genus}", own, "GAP", seconds(partial(gap, program)) - start)

    for job, cases in [
        ("genus 14", minimal("--genus", 14, "--max-embedding-dim", 6)),
        ("generators below 400", seeded_semigroups(300, 400, 6)),
    ]:
        own = ours("list", "--input", "-", "--columns", "betti_numbers", text="\n".join(map(str, cases)))
        theirs = seconds(partial(singular, cases, with_cone=False))
        line(f"`betti_numbers` of {len(cases)} with k ≤ 6 and {job}", own, "Singular", theirs)


if __name__ == "__main__":
    main()
