#!/usr/bin/env python3
"""Runs the files of `--format gap-test` in real GAP. They pass as written, and fail once a value is changed."""

import json
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import FUNCTIONS, confirm_in_gap, expect, gap_test, nsurvey, run_gap_test
from compare_expressions import condition, number
from compare_list_expressions import Maker, spelt

EXTRAS: str = "omega,linf,gluing,classic,presentation"
WITHOUT_DEFINITION: list[str] = """omega_z_chi_terms omega_z_dissonance linf_harmonic linf_dissonance linf_terms
    max_len_harmonic_gluing min_len_harmonic_gluing betti_numbers tangent_betti_numbers""".split()
NAMED: list[str] = """gaps small_elements apery_set kunz_coordinates pseudo_frobenius width elasticity weight
    ordinarization_number reduced_type buchweitz arf saturated free telescopic cyclotomic residue nearly_gorenstein
    hilbert_function betti_degrees tame_degree betti_numbers tangent_betti_numbers""".split()
NUMERATORS: list[str] = ["hilbert", *(f"{f}_{kind}" for f in [*FUNCTIONS, "omega"] for kind in ("chi", "chihat"))]
OF_AN_ELEMENT: list[str] = [*FUNCTIONS, "omega", "num_factorizations", "lengths", "apery", "in_semigroup"]
DEFINITIONS: list[str] = [
    "--define=twice(x) := 2 * x",
    '--define="odd one" := [x % 2 = 1 AND i > 1 FOR x, i IN generators]',
    "--define=weight := twice(generators[3]) + twice(genus)",
]
OWN: list[str] = [
    'weight, "odd one", list_sum("odd one"), list_max("odd one"), exists(p IN "odd one", p), list_sort("odd one")',
    "[x * y FOR x IN generators IF x > 3 FOR y IN CASE WHEN x % 2 = 0 THEN range(x) END IF y > 2] AS pairs",
    "forall(x IN gaps, y IN generators, x + y <> generators[3]), symmetric IFF arf, arf IMPLIES generators[4] > 9",
    "chi(lambda n: max_len(n) - min_len(n), 200), chihat(lambda n: (n > 7)::INT / 2, 99)",
    "chi(lambda n: 1 // (n - 7 > 0)::INT, 99)",
]
DERIVED: list[str] = [
    "special_gaps, parent, children, blowup, arf_closure, oversemigroups, [quotient(d) FOR d IN 0..4] AS quotients",
    "[[adjoin(x), remove(x)] FOR x IN -1..9] AS neighbours, [intersection(T, blowup) FOR T IN children] AS common",
    "maximal_ideal, canonical_ideal, ideals, canonical_ideal + (self - canonical_ideal) AS trace",
    "[[I - maximal_ideal, 2 * I - 3, 0 * I, self, intersection(I + 1, self)] FOR I IN ideals] AS operations",
    "[semigroup(I) FOR I IN ideals] AS closed, [difference(I, canonical_ideal) FOR I IN ideals] AS outside",
    "[[is_subset(I, canonical_ideal), I = self, frobenius IN I] FOR I IN ideals] AS truths, difference(blowup, self)",
    "[duplication(I, b) FOR I IN [canonical_ideal, maximal_ideal - 1] FOR b IN -3..13] AS duplications",
    "[[catenary(x), linf(x), omega_z(x), max_weight(x, [g % 3 - 1 FOR g IN generators])] FOR x IN -9..30] AS at",
    "[[factorizations(x), faces(x)] FOR x IN -1..20] AS lists, minimal_presentation, [graded_betti(i) FOR i IN 0..3]",
    "subsets(generators), binomial(genus - 3, 2), fibonacci(genus - 4), list_reduce(gaps, lambda a, x, i: a * i + x)",
    "[[T.cm_type, T.weight, T.residue, T.tame_degree, T.omega(7), T.reduced_type] FOR T IN oversemigroups] AS others",
    "[[T.arf, T.nearly_gorenstein, T.max_len_harmonic, T.buchweitz] FOR T IN oversemigroups] AS classes",
    "[[T.special_gaps, T.canonical_ideal.generators, T.blowup.gaps, T.graded_betti(1)] FOR T IN [quotient(3)]] AS one",
]


def refute(test: str, old: str, new: str) -> None:
    """The first `old` among the rows becomes `new`."""
    opening, rows = test.split("\nrows := [\n")
    expect(old in rows, True, f"{old} in {rows}")
    status, printed = run_gap_test(f"{opening}\nrows := [\n{rows.replace(old, new, 1)}")
    expect((status != 0, "DIFFERENT" in printed, "GAP confirms" in printed), (True, True, False), printed)


def check_columns(work: str) -> None:
    larger = "\n".join(["9 10 23", "6 9 20", "7 8 9 19", "3 40 44", "10 14 15 21", "13 14 17 29 32 33 35 36 37 38"])
    small = "\n".join(map(str, json.loads(nsurvey("list", "--max-genus=6", "--format=gap"))))
    names = [*NAMED, *(f"{name}_{part}" for name in NUMERATORS for part in ("exponents", "coefficients"))]
    names += [f"[{name}(x) FOR x IN range(-1, 25)] AS {name}_at" for name in OF_AN_ELEMENT]
    flags = [f"--with={EXTRAS}", f"--store={', '.join(names)}"]
    for name, listed in [("small", small), ("larger", larger)]:
        nsurvey("run", "--input=-", *flags, f"--out={work}/{name}", text=listed)
        expect(confirm_in_gap(gap_test("export", f"{work}/{name}")), WITHOUT_DEFINITION, "what is not recomputed")
    expect(confirm_in_gap(gap_test("list", "--generators=26..51", "--columns=gluing")), [], "many generators")
    expect(confirm_in_gap(gap_test("list", "--max-genus=9", "--columns=gluing")), [], "gluings")
    expect(confirm_in_gap(gap_test("list", "--max-genus=4", "--columns=delta_set")), [], "the delta set")
    expect(
        confirm_in_gap(gap_test("list", "--max-genus=5", *DEFINITIONS, f"--columns={', '.join(OWN)}")),
        [],
        "definitions",
    )


def check_derived() -> None:
    test = gap_test("list", "--max-genus=6", *(f"--columns={columns}" for columns in DERIVED))
    expect(confirm_in_gap(test), [], "derived values")
    # These have gaps past one word, and so take the other methods.
    columns = "--columns=quotient(3), arf_closure, blowup, self - canonical_ideal, intersection(self, quotient(2))"
    larger = gap_test("list", "--generators=n, n+7, 3*n+1, 5*n+2", "--for=n=30..50", columns, "--columns=catenary(600)")
    expect(confirm_in_gap(larger), [], "larger derived values")
    refute(gap_test("list", "--generators=3,4,5", "--columns=canonical_ideal"), "[0, 1]", "[0, 2]")


def check_random_expressions() -> None:
    seeded, maker = random.Random(2018), Maker(2018)
    kinds = [maker.integer, maker.list, maker.lists, maker.condition]
    texts = [seeded.choice([number, condition])(seeded, seeded.randrange(3)).text for _ in range(600)]
    texts += [spelt(seeded.choice(kinds)(seeded.randint(1, 3)), 0) for _ in range(600)]
    # GAP is slow at the delta set.
    texts = [text.replace("delta_set", "kunz_coordinates") for text in texts]
    texts = [text for text in texts if nsurvey("count", "--max-genus=5", f"--by=({text}) IS NULL", statuses=(0, 2))]
    columns = [f"--columns={text} AS c{place}" for place, text in enumerate(texts)]
    tests = [gap_test("list", "--max-genus=5", *columns[start : start + 20]) for start in range(0, len(texts), 20)]
    left_out = confirm_in_gap("".join(tests))
    expect(len(texts) - len(left_out) > 1000, True, f"{len(left_out)} of {len(texts)} are not recomputed")
    print(f"GAP recomputes {len(texts) - len(left_out)} random expressions")


def check_commands(work: str) -> None:
    """Each command, and a value of each kind that is changed."""
    listed = gap_test("list", "--generators=n, n+3, n+10", "--for=n=4..8", "--columns=frobenius - n, gaps, genus / n")
    expect(confirm_in_gap(listed), [], "a template")
    for old, new in [
        ("[4, 7], 13", "[4, 7], 14"),
        ("13, 17]", "13, 18]"),
        ("9/4", "9000000000000000001/4000000000000000000"),
    ]:
        refute(listed, old, new)
    refute(listed, "[4, 7]", "[4, 7, 8]")
    expect(confirm_in_gap(gap_test("list", "--max-genus=5", "--columns=elasticity = 5/3")), [], "a fraction")
    status, printed = run_gap_test(listed[: listed.index("  [[7, ")])
    expect(status != 0, True, f"a file that is cut short: {printed}")

    checked = gap_test("check", "max_len_chihat_terms <= max_len_chi_terms", "--max-frobenius=14", "--limit=3")
    confirm_in_gap(checked)
    refute(checked, "false", "true")
    hunted = gap_test("hunt", "cm_type <= 4", "--embedding-dim=4", "--only=genus % 2 = 0", "--tries=3000")
    confirm_in_gap(hunted)
    refute(hunted, "false", "true")
    confirm_in_gap(gap_test("hunt", "wilf_number >= 0", "--max-frobenius=30", "--tries=500"))
    confirm_in_gap(gap_test("hunt", "--maximize=max_len_dissonance / frobenius", "--max-frobenius=30", "--tries=500"))
    # The semigroup has the same values, but is outside the family.
    refute(gap_test("list", "--frobenius=7", "--class=symmetric", "--columns=frobenius"), "[3, 5]", "[4, 5, 11]")

    table = "generators,claimed\n6 9 20,43\n5 7 9,11\n3 4,\n"
    wrong = "--define=error := claimed - frobenius"
    expect(confirm_in_gap(gap_test("check", "error = 0", wrong, "--input=-", text=table)), [], "an input table")
    nsurvey("run", "--input=-", wrong, "--store=error", f"--out={work}/own", text=table)
    expect(
        confirm_in_gap(gap_test("export", f"{work}/own", "--columns=error", "--where=genus > 1")), [], "a stored column"
    )
    expect(
        confirm_in_gap(gap_test("check", f"{work}/own", "error = 0 OR claimed < 0")), [], "a check of a stored column"
    )
    expect(
        confirm_in_gap(gap_test("check", f"{work}/own", "error = 0")),
        ["error = 0", "error"],
        "a value that is not shown",
    )


def check_text(work: str) -> None:
    """A name, a comment or a command that looks like GAP stays text."""
    marker = Path(work, "marker")
    attack = f'x")];; PrintTo("{marker}", 1);; #\\'
    name = attack.replace('"', '""')
    definition = f'--define="{name}" := genus -- \\\n + 1'
    test = gap_test("check", f'"{name}" > 3 -- "\n AND true', definition, "--max-genus=3")
    confirm_in_gap(test)
    expect(attack in run_gap_test(test.replace(", 2],", ", 7],"))[1], True, "the name is printed as it is")
    expect(marker.exists(), False, "the text has run")


def main() -> None:
    with tempfile.TemporaryDirectory() as work, ThreadPoolExecutor(2) as pool:
        jobs = [pool.submit(check, work) for check in (check_columns, check_commands, check_text)]
        for job in [*jobs, pool.submit(check_random_expressions), pool.submit(check_derived)]:
            job.result()
    print("GAP confirms the tests of list, export, check and hunt, and refutes them once a value is changed")


if __name__ == "__main__":
    main()
