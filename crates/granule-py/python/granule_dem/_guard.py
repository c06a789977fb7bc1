"""Letting one thread at a time use a compiled simulation."""

import threading
from typing import Literal

from . import _native
from ._errors import BusyError

#: A thread waits this many seconds for another's call to end. Waiting without end could hang a condition or a fork.
_PATIENCE = 1.0


class Guard:
    """Gives the compiled simulation to a `with` block. The same thread may enter again, as a condition does."""

    __slots__ = ("_lock", "_native")

    def __init__(self, native: _native.Simulation) -> None:
        self._native, self._lock = native, threading.RLock()

    def __enter__(self) -> _native.Simulation:
        if not self._lock.acquire(timeout=_PATIENCE):
            raise BusyError("another thread is using this simulation", "wait for it, or give each thread a `copy()`")
        return self._native

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def names(self, kind: Literal["materials", "bodies", "joints", "controls"]) -> list[str]:
        """The names of the things of one kind, in the order of their numbers."""
        with self as native:
            return native.names()[("materials", "bodies", "joints", "controls").index(kind)]
