"""The `nsurvey` command."""

import importlib.util
import os
import signal
import sys

from . import _frames, _native
from ._solver import installed_z3


def main() -> int:
    """Runs the command in the arguments of this process, and returns its exit status."""
    # The command deals with Ctrl-C as the binary does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = [sys.executable, "-m", "nsurvey"] if __name__ == "__main__" else [os.path.abspath(sys.argv[0])]
    engine = _frames.query if importlib.util.find_spec("polars") else None
    solver = installed_z3() if "prove" in sys.argv else None
    return _native.main(["nsurvey", *sys.argv[1:]], program, engine, solver)


if __name__ == "__main__":
    sys.exit(main())
