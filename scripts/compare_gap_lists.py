#!/usr/bin/env python3
"""Reads lists as real GAP writes them: by Print, PrintTo and String, from each constructor, and its data files."""

import json
import re
import tempfile
from pathlib import Path

from common import ROOT, expect, gap, gap_root, nsurvey

CONSTRUCTORS: list[str] = [
    "ModularNumericalSemigroup(5, 23)",
    "ModularNumericalSemigroup(17, 400)",
    "ProportionallyModularNumericalSemigroup(11, 100, 3)",
    'NumericalSemigroup("propmodular", 13, 77, 2)',
    "NumericalSemigroupByInterval(7/5, 5/3)",
    "NumericalSemigroupByInterval([31/4, 25/3])",
    "NumericalSemigroupByOpenInterval(7/5, 5/3)",
    "NumericalSemigroupByOpenInterval(4, 6)",
    "NumericalSemigroupByGaps([1, 2, 4, 5, 7, 10])",
    "NumericalSemigroupByFundamentalGaps([6, 8, 9])",
    "NumericalSemigroupBySmallElements([0, 5, 7, 10])",
    'NumericalSemigroup("elements", [0, 4, 6, 8])',
    "NumericalSemigroupByAperyList([0, 11, 22, 8, 19])",
    "NumericalSemigroupBySubAdditiveFunction([5, 4, 2, 0])",
    "NumericalSemigroupByAffineMap(3, 1, 7)",
    "NumericalSemigroupByAffineMap(1, 3, 5)",
]
PROGRAM: str = """
all := Concatenation(NumericalSemigroupsWithGenus(9), List([20..60], n -> NumericalSemigroup([n..2 * n - 1])),
  List([3..40], n -> NumericalSemigroup(n, 7 * n + 1)), List([5..40], n -> NumericalSemigroup([n..n + 3])), [{made}]);;
Save := function(name, value) PrintTo(Concatenation("{work}/", name), value); end;;
Save("objects", all); Save("lists", List(all, MinimalGenerators)); Save("string", String(List(all, MinimalGenerators)));
Save("pairs", String(List(all, s -> [MinimalGenerators(s), SmallElements(s)])));
Save("records", List(all, s -> rec(pf := PseudoFrobenius(s), gens := MinimalGenerators(s), F := FrobeniusNumber(s))));
Save("gaps", List(all, Gaps)); Save("apery", List(all, AperyList)); Save("small-elements", List(all, SmallElements));
Save("kunz", List(all, KunzCoordinates));
for s in all do Print(s); od;
stream := OutputTextFile("{work}/wanted", false);; SetPrintFormattingStatus(stream, false);
for s in all do AppendTo(stream, JoinStringsWithSeparator(MinimalGenerators(s), ","), "\\n"); od; CloseStream(stream);
"""


def read(path: Path, *flags: str) -> list[list[int]]:
    with tempfile.TemporaryDirectory() as out:
        nsurvey("run", "--input", path, *flags, "--where", "genus < 0", "--out", out)
        return [list(map(int, line.split())) for line in Path(out, "input.txt").read_text().splitlines()]


def check_printed(work: Path) -> int:
    (work / "print").write_text(gap(PROGRAM.format(work=work, made=", ".join(CONSTRUCTORS)), wraps=True))
    wanted = [json.loads(f"[{line}]") for line in (work / "wanted").read_text().splitlines()]
    expect("\\\n" in (work / "string").read_text(), True, "GAP breaks lines")
    expect("ModularNumericalSemigroup" in (work / "print").read_text(), True, "GAP prints constructors")
    for name in ["print", "objects", "lists", "string", "pairs", "records"]:
        expect(read(work / name), wanted, name)
    for kind in ["gaps", "apery", "small-elements", "kunz"]:
        nsurvey("count", "--input", work / kind, statuses=(2,))
        expect(read(work / kind, "--input-as", kind), wanted, kind)
    (work / "typed").write_text(";\n".join(CONSTRUCTORS))
    expect(read(work / "typed"), wanted[-len(CONSTRUCTORS) :], "constructors")
    return len(wanted)


def check_data_files() -> int:
    """Each file of numericalsgps' database holds as many semigroups as the OEIS says, all of the right size."""
    counts = (ROOT / "data/counts.csv").read_text()
    paths = sorted((gap_root() / "pkg/numericalsgps/data").glob("*/*"))
    files = {path: found for path in paths if (found := re.fullmatch(r"(genus|frobenius)(\d+)\.gl(\.gz)?", path.name))}
    expect(len(files) > 0, True, "data files")
    for path, found in files.items():
        quantity, n = found[1], found[2]
        _, row = nsurvey("count", "--input", path, "--by", quantity, "--format", "csv").splitlines()
        expect(row.startswith(f"{n},") and f"\n{quantity} = n,{row}," in counts, True, f"{path.name}: {row}")
    return len(files)


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        print(f"{check_printed(Path(work))} semigroups are read as GAP prints them")
    print(f"{check_data_files()} data files of numericalsgps hold the published numbers of semigroups")


if __name__ == "__main__":
    main()
