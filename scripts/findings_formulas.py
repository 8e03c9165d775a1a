"""The part of make_reports.py that fits formulas along families."""

from pathlib import Path

from common import FUNCTIONS, TERMS, nsurvey
from findings_hunts import search_for_a_family

COLUMNS: list[str] = [
    "frobenius",
    *(f"{f}_dissonance - frobenius" for f in FUNCTIONS),
    *TERMS,
]
# Each heading has its template, its range and what is fitted.
FITS: dict[str, tuple[str, str, list[str]]] = {
    "A shifted family": ("n, n+1, n+3", "n=4..1000", COLUMNS),
    "An arithmetic sequence": ("n, n+1, n+2, n+3", "n=4..1000", COLUMNS),
    "Three consecutive squares": ("n^2, (n+1)^2, (n+2)^2", "n=4..1000", COLUMNS),
    "The family in which χ̂ is longer for `min_len`": (
        "9, 30, 33, 100 + 33*n, 137 + 66*n",
        "n=0..400",
        ["min_len_chihat_terms - min_len_chi_terms"],
    ),
}


def write_formulas() -> None:
    sections = [
        "# Formulas along families\n\nThis is what `nsurvey fit` prints. [The findings](README.md) sum it up.\n"
    ]
    for heading, (template, values, columns) in FITS.items():
        printed = nsurvey("fit", ", ".join(columns), f"--generators={template}", f"--for={values}")
        sections.append(f"## {heading}\n\n```text\n{printed}```\n")
    sections.append(f"## The search for a family of counterexamples for `num_len`\n\n{search_for_a_family()}")
    Path("reports/formulas.md").write_text("\n".join(sections))
