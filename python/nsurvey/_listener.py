"""What long work has to say, as warnings and on standard error."""

import inspect
import shutil
import sys
import time
import warnings

BAR: int = 16


def warn(message: str) -> None:
    """Warns at the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _write(text: str) -> None:
    if sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)


class Listener:
    """Hears the events of one call. Progress is a bar in a terminal or a notebook, and elsewhere ever rarer lines."""

    def __init__(self) -> None:
        self.quiet: bool = False
        self._start: float = time.monotonic()
        # The seconds at which the next line is due, and the length of the bar that is showing.
        self._due: float = 2.0
        self._shown: int = 0
        # A temporary file that stands for lists of the caller's own.
        self.stand_in: str | None = None

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def __call__(self, kind: str, text: str, fraction: float) -> None:
        if kind == "progress":
            return None if self.quiet else self._progress(text, fraction)
        self._clear()
        text = self.reworded(text)
        if kind == "warning":
            warn(text)
        elif kind == "notice" or (kind == "remark" and not self.quiet):
            _write(f"{text}\n")

    def reworded(self, text: str) -> str:
        return text.replace(self.stand_in, "the given lists") if self.stand_in else text

    def _clear(self) -> None:
        if self._shown:
            _write(f"\r{' ' * self._shown}\r")
        self._shown = 0

    def _progress(self, text: str, fraction: float) -> None:
        elapsed = time.monotonic() - self._start
        if "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()):
            if elapsed > 0.5:
                # A line that wraps could not be drawn over.
                line = f"{'█' * round(BAR * fraction):░<{BAR}} {text}"[: shutil.get_terminal_size((100, 0)).columns - 1]
                _write(f"\r{line:<{self._shown}}")
                self._shown = max(self._shown, len(line))
        elif elapsed >= self._due:
            _write(f"{text}\n")
            self._due = elapsed + min(elapsed, 60)
