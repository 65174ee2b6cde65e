"""What gff tells its user: errors, warnings, notes and progress."""

import re
import sys
import time
import warnings
from collections.abc import Callable
from types import FrameType


class Error(Exception):
    """gff has refused a request, or could not carry it out."""


class GffWarning(UserWarning):
    """The result may not be what you meant."""


class Note(UserWarning):
    """gff has made a choice that you should know of."""


def warn(text: str, category: type[Warning]) -> None:
    """Warns at the line that called gff."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def pass_on(messages: str) -> None:
    """Warns of each message in a text of gff_last_messages."""
    parts = re.split(r"^(warning|note): ", messages, flags=re.MULTILINE)
    for kind, text in zip(parts[1::2], parts[2::2]):
        warn(text.rstrip("\n"), Note if kind == "note" else GffWarning)


def in_notebook() -> bool:
    """Whether a Jupyter kernel runs this code."""
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


class Progress:
    """A line on standard error, in a terminal or notebook, once a call has gone on for a while."""

    PATIENCE = 1.0  # seconds; by taste

    def __init__(self) -> None:
        self.setting: bool | Callable[[str, float | None], object] = True
        self._since: float | None = None
        self._line = ""

    def report(self, stage: str, fraction: float) -> None:
        if callable(self.setting):
            self.setting(stage, fraction if fraction >= 0 else None)
        elif self.setting and (in_notebook() or sys.stderr and sys.stderr.isatty()):
            self._since = self._since or time.monotonic()
            if time.monotonic() - self._since >= self.PATIENCE:
                self._show(f"gff: {stage}" + (f" {fraction:.0%}" if fraction >= 0 else ""))

    def finish(self) -> None:
        self._since = None
        self._show("")

    def _show(self, line: str) -> None:
        if line != self._line:
            print("\r" + line.ljust(len(self._line)), end="\r", file=sys.stderr, flush=True)
            self._line = line


progress = Progress()
