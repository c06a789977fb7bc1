"""Turning what has gone wrong in the steps into Python's warnings, as it happens."""

import re
import time

from . import _native
from ._errors import warn

#: A look is taken once this many times its own cost has passed on the clock, which keeps a loop of single steps fast.
_RARITY = 200

#: It is also taken after any one call that lasted this many times its cost.
_LONG_CALL = 10

#: Before this many steps, a share of the steps that went badly says nothing about the run.
_FIRST_STEPS = 20

_FIGURE = re.compile(r"`[^`]*`|(-?\d[\d.]*(?:e-?\d+)?)")


class Doubts:
    """Issues each warning about a simulation's steps once, though its figures change from step to step."""

    def __init__(self) -> None:
        self._issued: set[str] = set()
        self._last_look = self._cost = 0.0
        self._has_seen_the_end = False

    def look(self, native: _native.Simulation, since: float, is_due: bool = False) -> None:
        """Issues the new warnings, if the look `is_due`, the duration has just been reached, or it costs little.

        `since` is the `time.perf_counter` at which the present call began.
        """
        _, steps, _, _, is_finished = native.progress()
        start = time.perf_counter()
        is_cheap = start - self._last_look >= _RARITY * self._cost or start - since >= _LONG_CALL * self._cost
        if not (is_due or (is_cheap and steps >= _FIRST_STEPS) or is_finished > self._has_seen_the_end):
            return
        self._has_seen_the_end = is_finished
        texts = native.warnings()
        self._last_look, self._cost = start, time.perf_counter() - start
        for text in texts:
            # Figures are dropped, but not those in the name of a body or an emitter.
            kind = _FIGURE.sub(lambda found: "" if found[1] else found[0], text)
            if kind not in self._issued:
                self._issued.add(kind)
                warn([text])
