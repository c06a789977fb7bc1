"""The folder that a simulation is recorded in: the caller's, or a temporary one for the replay in a notebook."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path

from . import _native
from ._errors import RunError, warn
from ._guard import Guard


class Recording:
    """Ends a recording when it is closed, forgotten, or left open at exit, so that no result is lost.

    Attributes:
        folder: Where the simulation is recorded.
        is_temporary: Whether the folder serves only a replay, and goes with this object.
    """

    def __init__(self, guard: Guard, folder: Path, is_temporary: bool = False) -> None:
        self.folder, self.is_temporary = folder, is_temporary
        self._guard, self._process = guard, os.getpid()
        self._ending = weakref.finalize(self, _end, guard, folder, is_temporary, self._process)

    @classmethod
    def temporary(cls, guard: Guard) -> "Recording":
        """Begins to record a simulation for its replay."""
        recording = cls(guard, Path(tempfile.mkdtemp(prefix="granule-"), "simulation"), is_temporary=True)
        with guard as native:
            native.record(recording.folder, False, False)
        return recording

    @property
    def is_open(self) -> bool:
        """Whether steps are still written to the folder. A forked process leaves it to the parent."""
        return self._ending.alive and self._process == os.getpid()

    def close(self, has_failed: bool) -> None:
        """Writes the last results. If the simulation `has_failed`, the caller has been told why already."""
        try:
            failure = _close(self._guard)
        finally:
            self._ending.detach()
        if failure and not has_failed:
            raise RunError(failure)

    def report(self) -> Path:
        """The folder's report, which is brought up to date if the recording is open."""
        if self.is_open:
            with self._guard:
                _native.write_report(self.folder)
        return self.folder / "report.html"


def _close(guard: Guard) -> str | None:
    with guard as native:
        failure, warnings = native.close()
    warn(warnings)
    return failure


def _end(guard: Guard, folder: Path, is_temporary: bool, process: int) -> None:
    if process != os.getpid():
        return
    if is_temporary:
        shutil.rmtree(folder.parent, ignore_errors=True)
    else:
        _close(guard)
