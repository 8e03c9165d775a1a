"""What the Python scripts share: the binary, the names of columns, and GAP."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
BINARY: Path = Path(os.environ.get("NSURVEY", ROOT / "target/release/nsurvey")).resolve()
FUNCTIONS: list[str] = ["max_len", "min_len", "num_len"]
TERMS: list[str] = [f"{f}_{kind}_terms" for f in FUNCTIONS for kind in ("chi", "chihat")]


def nsurvey(*arguments: object, statuses: tuple[int, ...] = (0,), text: str | None = None) -> str:
    """The output of a command that must exit with one of `statuses`."""
    done = subprocess.run([BINARY, *map(str, arguments)], input=text, capture_output=True, text=True)
    if done.returncode not in statuses:
        raise SystemExit(f"nsurvey {arguments} exited with {done.returncode}: {done.stderr}")
    return done.stdout


def expect(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        raise SystemExit(f"{what}:\n  found  {str(found)[:2000]}\n  wanted {str(wanted)[:2000]}")


def gap_root() -> Path:
    """The folder that holds pkg/numericalsgps, which scripts/get-gap.sh fetches if need be."""
    done = subprocess.run([ROOT / "scripts/get-gap.sh"], stdout=subprocess.PIPE, text=True, check=True)
    return Path(done.stdout.strip())


def gap(program: str, wraps: bool = False) -> str:
    """Runs GAP with numericalsgps. Lines are broken if it `wraps`."""
    command = ["gap", "-q", "-b", "--quitonbreak", "-o", "8g", "-l", f"{gap_root()};"]
    preamble = 'LoadPackage("numericalsgps");;\n'
    preamble += "" if wraps else 'SetPrintFormattingStatus("*stdout*", false);;\n'
    return subprocess.run(command, input=preamble + program, stdout=subprocess.PIPE, text=True, check=True).stdout


def run_gap_test(test: str) -> tuple[int, str]:
    """The exit status and the output of a file of `--format gap-test`, run as its first lines say."""
    with tempfile.NamedTemporaryFile("w", suffix=".g") as file:
        file.write(test)
        file.flush()
        command = ["gap", "-q", "--quitonbreak", "-l", f"{gap_root()};", file.name]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def gap_test(*arguments: object, text: str | None = None) -> str:
    """What a command prints with `--format gap-test`."""
    return nsurvey(*arguments, "--format=gap-test", statuses=(0, 1), text=text)


def confirm_in_gap(test: str) -> list[str]:
    """The `test` must pass. Returns the names of what is not recomputed."""
    status, printed = run_gap_test(test)
    expect((status, "GAP confirms every value" in printed), (0, True), printed)
    expect(re.search(r"(?m)^  \[.*, [,\]]", test), None, "a value is left out")
    return re.findall(r"(?m)^NOT RECOMPUTED: (.*), which needs", printed)
