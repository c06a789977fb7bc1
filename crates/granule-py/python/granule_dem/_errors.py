"""The exceptions and the warning. The compiled code makes them by the names of their classes."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class GranuleError(Exception):
    """The base of Granule's exceptions. Its text gives the place, the cause and a fix.

    Attributes:
        cause: What is wrong.
        fix: What is likely to mend it, unless `cause` says so already.
        file: The file that is at fault, if one is.
        line: The number of the line in it, counted from 1.
    """

    cause: str
    fix: str | None
    file: str | None
    line: int | None

    def __init__(self, cause: str, fix: str | None = None, excerpt: tuple[str, int, str] | None = None) -> None:
        super().__init__(cause, fix, excerpt)
        self.cause, self.fix = cause, fix
        self.file, self.line, self._text = excerpt or (None, None, "")

    def __str__(self) -> str:
        message = f"{self.cause}; {self.fix}" if self.fix else self.cause
        if self.file is None:
            return message
        shown = "".join(letter if letter.isprintable() else " " for letter in self._text.strip()[:200])
        return f"{self.file}:{self.line}: {message}\n    {shown}"


class InputError(GranuleError, ValueError):
    """A scene, a file, a folder or an argument was refused. Nothing was changed."""


class NotFoundError(InputError, KeyError):
    """Nothing has this name or id. Nothing was changed."""


class RunError(GranuleError, RuntimeError):
    """A step could not be taken, or a result could not be written. The simulation can still be read."""


class BusyError(GranuleError, RuntimeError):
    """Another thread is using the simulation. Nothing was changed."""


class GranuleWarning(UserWarning):
    """The input is probably not as intended, or a result is in doubt. Its text says what to change."""


def warn(texts: Iterable[str]) -> None:
    """Issues a warning for each text, at the line that called into the package."""
    for text in texts:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(text, GranuleWarning, stacklevel=level)
