#!/usr/bin/env python3
"""Runs or resumes the surveys behind reports/, verifies them, and writes every file there but the page of findings.

Needs a release build, DuckDB for Python, GAP (see get-gap.sh), and about an hour and a quarter of two cores.
"""

import os
import sys

from common import ROOT, nsurvey

CONFIGS: list[str] = [
    *("census-55", "intersections", "extras", "dimension-4", "dimension-5"),
    *("symmetric", "pseudo-symmetric", "dimension-3-far", "frobenius-56"),
]
# The number of draws at each Frobenius number, at each genus, and under each bound on the largest generator.
BY_FROBENIUS: dict[int, int] = {
    **dict.fromkeys([60, 61, 80, 81, 100, 101, 140, 141, 200, 201], 100_000),
    **dict.fromkeys([300, 301], 20_000),
    **dict.fromkeys([500, 501], 10_000),
    **dict.fromkeys([999, 1000], 3_000),
}
BY_GENUS: dict[int, int] = {**dict.fromkeys([40, 60, 80], 100_000), **dict.fromkeys([100, 125, 150], 10_000)}
BY_GENERATOR: dict[int, int] = {300: 500_000, 3000: 30_000}

SAMPLES: dict[str, str] = {
    **{f"at-frobenius-{f}": f"--frobenius {f} --sample {draws}" for f, draws in BY_FROBENIUS.items()},
    **{f"at-genus-{genus}": f"--genus {genus} --sample {draws}" for genus, draws in BY_GENUS.items()},
    **{
        f"few-{k}-up-to-{bound}": f"--embedding-dim {k} --max-generator {bound} --sample {draws}"
        for k in (4, 5, 6)
        for bound, draws in BY_GENERATOR.items()
    },
}


def survey_all() -> None:
    plans = {name: f"--config configs/statements.toml {flags} --seed 1" for name, flags in SAMPLES.items()}
    plans |= {name: f"--config configs/{name}.toml" for name in CONFIGS}
    for name, flags in plans.items():
        print(name, file=sys.stderr)
        nsurvey("run", *flags.split(), "--out", f"data/{name}")
        nsurvey("verify", f"data/{name}")


def main() -> None:
    os.chdir(ROOT)
    survey_all()


if __name__ == "__main__":
    main()
