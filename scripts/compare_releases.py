#!/usr/bin/env python3
"""Checks that every list which an earlier release reads rightly is still read.

Usage: compare_releases.py OLD_BINARY…
"""

import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from common import BINARY

Lists = list[list[int]]


def spelt(numbers: list[int], separator: str = ", ") -> str:
    return separator.join(map(str, numbers))


def lines(line: Callable[[int, list[int]], str], top: str = "") -> Callable[[Lists], str]:
    return lambda lists: top + "".join(f"{line(number, entry)}\n" for number, entry in enumerate(lists, 1))


def columns(lists: Lists, separator: str, header: bool) -> str:
    width = max(map(len, lists))
    rows = [[f"n{i + 1}" for i in range(width)]] * header + [[*map(str, row), *[""] * width][:width] for row in lists]
    return "".join(f"{separator.join(row)}\n" for row in rows)


FORMS: dict[str, Callable[[Lists], str]] = {
    "blanks": lines(lambda _, entry: spelt(entry, " ")),
    "commas": lines(lambda _, entry: spelt(entry)),
    "last comma": lines(lambda _, entry: spelt(entry) + ","),
    "semicolons": lines(lambda _, entry: spelt(entry, ";")),
    "title": lines(lambda _, entry: spelt(entry), "My semigroups\n# of last week\n"),
    "angles": lines(lambda _, entry: f"<{spelt(entry)}>"),
    "names": lines(lambda i, entry: f"S{i} = ⟨{spelt(entry)}⟩"),
    "numbers": lines(lambda i, entry: f"{i}: {spelt(entry)}"),
    "tight numbers": lines(lambda i, entry: f"{i}:{spelt(entry)}"),
    "calls as names": lines(lambda i, entry: f"S({i}) = [{spelt(entry)}]"),
    "tuples": lines(lambda _, entry: f"({spelt(entry)})"),
    "LaTeX": lines(lambda _, entry: rf"$\langle {spelt(entry)} \rangle$"),
    "constructors": lines(lambda _, entry: f"NumericalSemigroup({spelt(entry)});"),
    "GAP": lambda lists: "[ " + ",\n  ".join(f"[ {spelt(entry)} ]" for entry in lists) + " ]\n",
    "GAP session": lambda lists: f"gap> L := {lists};;\n",
    "GAP answer": lambda lists: f"gap> List(mine, MinimalGenerators);\n{lists}\n",
    "Macaulay2": lambda lists: str(lists).replace("[", "{").replace("]", "}"),
    "numpy": lambda lists: "[" + "\n ".join(f"[{spelt(entry, '  ')}]" for entry in lists) + "]\n",
    "JSON": json.dumps,
    "JSON object": lambda lists: json.dumps({"semigroups": lists}),
    "JSON names": lambda lists: json.dumps({f"S{i}": entry for i, entry in enumerate(lists)}),
    "JSON Lines": lines(lambda i, entry: json.dumps({"id": i, "generators": entry})),
    "list column": lines(lambda i, entry: f'S{i},"{entry}"', "name,generators\n"),
    "Markdown": lines(lambda i, entry: f"| {i} | {spelt(entry)} |", "| id | generators |\n|---|---|\n"),
    "columns": lambda lists: columns(lists, ",", header=True),
    "tabs": lambda lists: columns(lists, "\t", header=True),
    "no header": lambda lists: columns(lists, ",", header=False),
}


def families() -> Iterator[Lists]:
    """Lists that mathematicians keep, among them those that look like something else, and then random ones."""
    yield [[1], [2, 3]]
    yield [[1], [2, 3], [3, 4, 5], [2, 5], [4, 5, 6, 7]]
    yield [[2, 3], [3, 4, 5], [3, 5, 7]]
    yield [[3, 5], [4, 7], [7, 12]]
    for first in [1, 2, 4, 97]:
        yield [[n, n + 1] for n in range(first, first + 5)]
        yield [list(range(n, 2 * n)) for n in range(first, first + 3)]
        yield [[n, n + 3, n + 10] for n in range(first + 1, first + 6)]
    draw = random.Random(1)
    for size, top in itertools.product([1, 2, 6], [15, 60, 400]):
        entries = (draw.sample(range(2, top), draw.randint(2, 5)) for _ in itertools.count())
        lists = list(itertools.islice((entry for entry in entries if math.gcd(*entry) == 1), size))
        yield lists
        yield sorted(map(sorted, lists))


def read(binary: str | Path, text: str) -> str | None:
    """The semigroups that `binary` reads, or None if it refuses."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(binary), "run", "--input", "-", "--no-rows", "--threads", "1", "--out", out]
        done = subprocess.run(command, input=text, capture_output=True, text=True)
        return Path(out, "input.txt").read_text() if done.returncode == 0 else None


def main() -> None:
    kept, broken = 0, []
    for lists in families():
        wanted = read(BINARY, FORMS["constructors"](lists))
        for name, form in FORMS.items():
            text = form(lists)
            if read(BINARY, text) == wanted:
                kept += 1
            else:
                broken += [f"{old} reads {name}: {text!r}" for old in sys.argv[1:] if read(old, text) == wanted]
    print(f"{kept} lists are read rightly, and {len(broken)} no longer", *broken, sep="\n")
    sys.exit(bool(broken))


if __name__ == "__main__":
    main()
