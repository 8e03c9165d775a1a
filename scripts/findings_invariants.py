"""The part of make_reports.py that sets harmonicity against other invariants, and χ̂ against χ for other functions."""

import json
from typing import Any

from common import FUNCTIONS, confirm_in_gap, expect, gap_test, nsurvey
from findings_files import write_table

ALL: str = "--max-frobenius 32"
FEW: str = "--max-embedding-dim 5 --max-frobenius 70"
# Each property, with the families on which it is tested. The time for Betti numbers doubles with each generator.
PROPERTIES: dict[str, list[str]] = {
    **{
        name: [ALL, FEW]
        for name in ["arf", "free", "telescopic", "nearly_gorenstein", "len(delta_set) = 1", "betti_elements = 1"]
    },
    "betti_numbers = tangent_betti_numbers": [FEW],
    "len(betti_numbers) = len(tangent_betti_numbers)": [FEW],
}
OTHER_FUNCTIONS: list[str] = ["spread", "greedy"]
DEFINITIONS: str = "--defs=reports/functions.defs"


def cells(keys: list[str], *flags: str) -> list[dict[str, Any]]:
    table: list[dict[str, Any]] = json.loads(
        nsurvey("count", *flags, f"--by={', '.join(keys)}", "--least", "--stat=min(frobenius) AS F", "--format=json")
    )
    return sorted(table, key=lambda cell: (cell["F"], len(cell["least"]), cell["least"]))


def write_implications() -> None:
    """Each implication between a property and a harmonicity. GAP confirms each least counterexample, if it can."""
    harmonicities = [f"{f}_harmonic" for f in FUNCTIONS]
    rows: list[tuple[Any, ...]] = []
    for name, families in PROPERTIES.items():
        for family in families:
            table = cells([f'{name} AS "{name}"', *harmonicities], *family.split())
            for hypothesis, conclusion in (pair for it in harmonicities for pair in [(name, it), (it, name)]):
                met = [cell for cell in table if cell[hypothesis]]
                failing = [cell for cell in met if not cell[conclusion]]
                statement, least = f"{hypothesis} IMPLIES {conclusion}", failing[0]["least"] if failing else None
                counts = [sum(cell["count"] for cell in some) for some in (table, met, failing)]
                rows.append((statement, family, *counts, least))
                if least:
                    lacking = confirm_in_gap(gap_test("check", statement, "--input=-", text=str(least)))
                    expect(bool(lacking), "betti_numbers" in name, f"what GAP lacks for {statement}")
    write_table("implications", ["statement", "family", "semigroups", "hypothesis_holds", "fails", "least"], rows)


def write_functions() -> None:
    """How often χ̂ has fewer terms than χ, as many and more. GAP confirms the counts of each least case."""
    rows: list[tuple[Any, ...]] = []
    for f in OTHER_FUNCTIONS:
        chihat, chi = f"{f}_chihat_terms", f"{f}_chi_terms"
        for family in ["--max-frobenius 28", "--embedding-dim 3 --max-frobenius 200"]:
            table = cells([f"{chihat} < {chi} AS fewer", f"{chihat} > {chi} AS more"], DEFINITIONS, *family.split())
            for cell in table:
                outcome = "fewer" if cell["fewer"] else "more" if cell["more"] else "as many"
                rows.append((f, family, outcome, cell["count"], cell["least"]))
            least = "\n".join(str(cell["least"]) for cell in table)
            # GAP needs a degree. It would be an error if that cut off a term.
            columns = f"--columns=terms(chihat({f}, 2000)), terms(chi({f}, 2000))"
            test = gap_test("list", "--input=-", DEFINITIONS, columns, text=least)
            expect(confirm_in_gap(test), [], f"what GAP lacks for {f}")
    write_table("functions", ["function", "family", "terms_of_chihat", "semigroups", "least"], rows)
