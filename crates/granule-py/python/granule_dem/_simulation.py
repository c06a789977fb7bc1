"""A simulation that a script steps, reads and steers."""

from __future__ import annotations

import contextlib
import json
import math
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _display, _native, _scene_text
from ._arguments import Integers, PathLike
from ._display import ProgressBar
from ._doubts import Doubts
from ._errors import InputError, RunError, warn
from ._guard import Guard
from ._parts import Body, Controls, Joint, Parts
from ._readings import Contacts, Energy, Fields, Particles
from ._recording import Recording
from ._run import Run, measures_in
from ._table import Table

if TYPE_CHECKING:
    from typing_extensions import Self

Scene = PathLike | Mapping[str, Any]

#: Steps are taken for this many seconds on the clock at a time. Signals and the progress bar are served in between.
_SLICE = 0.1


class Simulation:
    """A scene with its particles placed, at time zero.

    A call that is refused changes nothing. Ctrl-C ends any call, and the simulation can go on afterwards. Other threads
    run while it steps. It can be copied and pickled, and works in a forked process.

    Args:
        scene: A scene's file, an example's name, a scene's text, or a dict with the scene's keys. Paths in the last two
            are relative to the working folder.
        set: Overrides, as for `--set`, such as `{"seed": 3, "materials.ore.friction": 0.4}`.
        threads: The number of threads, which does not change the result. By default there is one for each processor.
        progress: Whether long calls show a bar. By default they do on a terminal and in a notebook.
        replay: Whether frames are kept in a temporary folder, for a notebook to show. By default they are in a notebook.

    Raises:
        InputError: If the scene or one of its files cannot be used.
    """

    __slots__ = ("__weakref__", "_doubts", "_guard", "_has_failed", "_progress", "_recording", "_threads")

    def __init__(
        self,
        scene: Scene,
        set: Mapping[str, Any] | None = None,
        threads: int | None = None,
        *,
        progress: bool | None = None,
        replay: bool | None = None,
    ) -> None:
        native = _build(scene, set, threads, None)
        self._adopt(native, threads, progress, replay)
        warn(native.first_warnings())

    def _adopt(
        self, native: _native.Simulation, threads: int | None, progress: bool | None, replay: bool | None
    ) -> None:
        self._guard, self._doubts = Guard(native), Doubts()
        self._threads, self._progress, self._has_failed = threads, progress, False
        self._recording: Recording | None = None
        if _display.is_notebook() if replay is None else replay:
            # A loaded simulation that is past the start of its `fields` cannot be recorded, and does without a replay.
            with contextlib.suppress(InputError):
                self._recording = Recording.temporary(self._guard)

    @classmethod
    def load(
        cls, path: PathLike, threads: int | None = None, *, progress: bool | None = None, replay: bool | None = None
    ) -> Self:
        """Reads a file that `save` wrote, or a run's `checkpoint.gcp`. It goes on with the same bytes as the original.

        The scene's meshes and other files must be unchanged, where they were or beside this file.
        """
        native = _native.Simulation.load(_arguments.full_path(path), _arguments.thread_count(threads))
        loaded = cls.__new__(cls)
        loaded._adopt(native, threads, progress, replay)
        return loaded

    @classmethod
    def resume(
        cls,
        scene: Scene,
        folder: PathLike,
        set: Mapping[str, Any] | None = None,
        threads: int | None = None,
        *,
        progress: bool | None = None,
    ) -> Self:
        """Takes up the run in a folder from its checkpoint, with its steering, and goes on recording there.

        The scene may differ from the run's in its `duration` and `output`, as for `--resume`.
        """
        folder = _arguments.full_path(folder)
        native, resumed = _build(scene, set, threads, folder), cls.__new__(cls)
        resumed._adopt(native, threads, progress, False)
        resumed._recording = Recording(resumed._guard, folder)
        warn(native.first_warnings())
        return resumed

    # Stepping

    def step(self, count: int = 1) -> None:
        """Takes one time step, or `count` of them.

        Raises:
            RunError: If a step fails. The simulation can then only be read.
        """
        count = _arguments.whole_number("count", count, 0, 10**15)
        with self._guard as native:
            first, since = native.progress()[1], perf_counter()
            self._go_to(native, None, first + count, lambda: (self.steps - first) / count)
            self._doubts.look(native, since)

    def advance(self, seconds: float) -> None:
        """Steps to the first step that ends at or after that much more time, even past the scene's `duration`.

        No step is shortened for it, so the result does not depend on how the time is divided among calls.
        """
        with self._guard as native:
            start, since = native.progress()[0], perf_counter()
            end = native.time_after(_arguments.number("seconds", seconds))
            self._go_to(native, end, None, lambda: (self.time - start) / (end - start))
            self._doubts.look(native, since)

    def run(self) -> None:
        """Steps to the scene's `duration`, which gives the same bytes as `granule run`."""
        with self._guard as native:
            self._go_to(native, None, None, lambda: self.time / self.duration)
            self._doubts.look(native, perf_counter(), is_due=True)

    def run_until(
        self, condition: Callable[[Simulation], object], within: float | None = None, every: float | None = None
    ) -> bool:
        """Steps until `condition(simulation)` is true, and returns whether it became so. It may also steer.

        Args:
            condition: It is asked after each step, and not before the first.
            within: The most simulated time to take, in s. By default it gives up at the scene's `duration`, with a warning.
            every: If given, the condition is asked only after each `advance` by this time, in s.
        """
        if not callable(condition):
            raise InputError("`condition` is not a function", "give one such as `lambda sim: sim.time > 1`")
        if every is not None and not 0 < _arguments.number("every", every) < math.inf:
            raise InputError(f"`every` cannot be {every}", "give a finite time above zero")
        with self._guard as native, ProgressBar(self._progress) as bar:
            start, since, is_met = self.time, perf_counter(), False
            end = self.duration if within is None else native.time_after(_arguments.number("within", within))
            while not (is_met or (self.finished if within is None else self.time >= end)):
                goal = (None, self.steps + 1) if every is None else (min(native.time_after(every), end), None)
                while True:
                    has_arrived = self._take_slice(native, *goal)
                    self._show(bar, (self.time - start) / (end - start))
                    if has_arrived:
                        break
                is_met = bool(condition(self))
            self._doubts.look(native, since, is_due=not is_met)
        if within is None and not is_met:
            cause = f"the condition was not met by the scene's `duration` of {end:g} s"
            warn([f"{cause}; lengthen that, or give `within`"])
        return is_met

    def _go_to(
        self, native: _native.Simulation, time: float | None, steps: int | None, share: Callable[[], float]
    ) -> None:
        """Steps to a time, to a number of steps, or with neither to the duration. `share` tells the bar how far it is."""
        if self._take_slice(native, time, steps):
            return
        with ProgressBar(self._progress) as bar:
            while not self._take_slice(native, time, steps):
                self._show(bar, share())

    def _take_slice(self, native: _native.Simulation, time: float | None, steps: int | None) -> bool:
        try:
            return native.advance(time, steps, _SLICE)
        except RunError:
            self._has_failed = True
            raise

    def _show(self, bar: ProgressBar, share: float) -> None:
        time, _, particles, _, _ = self._now()
        bar.show(share, f"{time:.4g} s, {particles} particles")

    # Reading

    def _now(self) -> tuple[float, int, int, float | None, bool]:
        with self._guard as native:
            return native.progress()

    @property
    def time(self) -> float:
        """The simulated time, in s."""
        return self._now()[0]

    @property
    def steps(self) -> int:
        """The number of steps taken."""
        return self._now()[1]

    @property
    def reduction_level(self) -> float:
        """The share of the degrees of freedom that reductions have removed, from 0 to 1."""
        return self._now()[3] or 0.0

    @property
    def finished(self) -> bool:
        """Whether the time has reached the scene's `duration`. The simulation can still be stepped further."""
        return self._now()[4]

    @property
    def duration(self) -> float:
        """The scene's duration, in s."""
        with self._guard as native:
            return native.duration()

    @property
    def time_step(self) -> float:
        """The length of the last step, in s. Before the first, it is the longest that a step can be."""
        with self._guard as native:
            return native.time_step()

    @property
    def scene(self) -> str:
        """The scene as the text of a file, with overrides applied and defaults filled in, but without steering."""
        with self._guard as native:
            return native.scene_text()

    @property
    def materials(self) -> list[str]:
        """The names of the materials, in the order of `Particles.material`."""
        return self._guard.names("materials")

    @property
    def particles(self) -> Particles:
        """A new copy of every particle's state, in order of id."""
        with self._guard as native:
            return Particles(**native.particles())

    @property
    def contacts(self) -> Contacts:
        """A new copy of the contacts that carried a load in the last step."""
        with self._guard as native:
            return Contacts(**native.contacts())

    @property
    def bodies(self) -> Parts[Body]:
        """The bodies by name: the scene's in alphabetical order, and then those that were added."""
        return Parts(lambda: self._guard.names("bodies"), lambda name: Body(self._guard, name))

    @property
    def joints(self) -> Parts[Joint]:
        """The joints by name."""
        return Parts(lambda: self._guard.names("joints"), lambda name: Joint(self._guard, name))

    @property
    def controls(self) -> Controls:
        """The controls by name, which can be set: `sim.controls["outflow"] = 0.3`."""
        return Controls(self._guard)

    @property
    def summary(self) -> dict[str, Any]:
        """The totals so far, under the keys of `summary.json`, such as `sinks`, `emitters` and `solver`."""
        with self._guard as native:
            totals: dict[str, Any] = json.loads(native.totals())
            return totals

    @property
    def measures(self) -> dict[str, dict[str, float]]:
        """The quantities of each of the scene's measures so far. One that has no value yet is NaN."""
        return measures_in(self.summary)

    @property
    def maps(self) -> dict[str, Table]:
        """For each `Wear` measure, the columns of its `surfaces/NAME.csv` so far, and the corners as `triangles`."""
        with self._guard as native:
            return {name: Table(arrays) for name, arrays in native.maps().items()}

    @property
    def energy(self) -> Energy:
        """The energy ledger."""
        with self._guard as native:
            return Energy(*native.energy())

    @property
    def warnings(self) -> list[str]:
        """All that is doubtful about the scene and the steps so far, with the present figures."""
        with self._guard as native:
            return native.first_warnings() + native.warnings()

    def fields(self, **grid: Any) -> Fields:
        """Density, velocity, granular temperature and stress at this moment, on the grid of the scene's `fields`.

        Another grid is given by the keys of `fields`: `sim.fields(min=(0, 0, 0), max=(1, 1, 1), voxels=(10, 1, 10))`.
        """
        with self._guard as native:
            return Fields(**native.fields(_scene_text.part(grid) if grid else None))

    # Steering

    def set_forces(self, ids: ArrayLike, forces: ArrayLike) -> None:
        """Holds an outside force on each of these particles until it is set again. Others keep the force that they have.

        Args:
            ids: The particles' ids, in any order, each once.
            forces: In N, of shape (n, 3), or of shape (3,) for the same force on each.
        """
        listed = _arguments.ids(ids)
        with self._guard as native:
            native.set_forces(listed, _arguments.reals("forces", forces, (len(listed), 3)))

    def add_particles(
        self,
        position: ArrayLike,
        diameter: ArrayLike,
        material: ArrayLike,
        velocity: ArrayLike = (0, 0, 0),
        spin: ArrayLike = (0, 0, 0),
    ) -> Integers:
        """Adds spheres, and returns their ids.

        `position` has the shape (n, 3). Each of the others has a row for each sphere, or is one for all. A material is a
        name, or an index in `materials`. None is added if any would overlap a body or a particle by over a tenth of its diameter.
        """
        centres = _arguments.vectors("position", position)
        diameters = _arguments.reals("diameter", diameter, (len(centres),))
        motions = [_arguments.reals(*each, centres.shape) for each in (("velocity", velocity), ("spin", spin))]
        with self._guard as native:
            materials = _arguments.numbered("material", material, len(centres), native.material_number)
            ids = native.add_particles(materials, diameters, [centres, *motions])
        return np.array(ids, np.int64)

    def remove_particles(self, ids: ArrayLike) -> None:
        """Removes the particles with these ids, each with the rest of its clump. They count for no sink."""
        with self._guard as native:
            native.remove_particles(_arguments.ids(ids))

    def add_body(self, name: str, body: str | Mapping[str, Any]) -> Body:
        """Adds a body under a new name. It is given as in a scene, as a dict or as text, and appears at once.

        Its `from`, `until` and tables run on the simulation's clock. It cannot follow a control.
        """
        with self._guard as native:
            warn(native.add_body(_arguments.text("name", name), _scene_text.part(body)))
        return self.bodies[name]

    # Saving and recording

    def save(self, path: PathLike) -> None:
        """Writes the scene and the whole state, steering included, to one file. The scene's own files are not copied."""
        with self._guard as native:
            native.save(_arguments.full_path(path))

    def copy(self) -> Self:
        """An independent simulation that goes on with the same bytes. It is not recorded."""
        twin = type(self).__new__(type(self))
        twin.__setstate__(self.__getstate__())
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(file := Path(folder, "state.gcp"))
            state = {"checkpoint": file.read_bytes(), "threads": self._threads, "progress": self._progress}
        # A subclass has attributes of its own.
        return state | {"attributes": getattr(self, "__dict__", {})}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "state.gcp")).write_bytes(state["checkpoint"])
            native = _native.Simulation.load(file, _arguments.thread_count(state["threads"]))
        self._adopt(native, state["threads"], state["progress"], False)
        getattr(self, "__dict__", {}).update(state["attributes"])

    def record(self, folder: PathLike, force: bool = False) -> Self:
        """Records the steps from now on in an ordinary run's folder, until `close`. Returns the simulation.

        `with sim.record("runs/silo"):` closes however the block ends. With `force`, earlier results are replaced.
        """
        folder = _arguments.full_path(folder)
        with self._guard as native:
            if earlier := self._open_recording():
                raise InputError(f"the simulation is being recorded in {earlier.folder}", "`close` that first")
            native.record(folder, bool(force), True)
            self._recording = Recording(self._guard, folder)
        return self

    def close(self) -> Run | None:
        """Ends the recording with its last checkpoint, `final.csv`, summary and report, and opens that folder.

        It returns `None` if nothing is being recorded. The simulation can go on in either case.
        """
        with self._guard as native:
            if recording := self._open_recording():
                recording.close(self._has_failed)
            self._doubts.look(native, perf_counter(), is_due=True)
        return Run(recording.folder) if recording else None

    def _open_recording(self) -> Recording | None:
        recording = self._recording
        return recording if recording and recording.is_open and not recording.is_temporary else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        time, steps, particles, _, _ = self._now()
        return f"<simulation of {particles} particles at {time:g} s, after {steps} steps>"

    def _repr_html_(self) -> str:
        if self._recording and (self._recording.folder / "series.csv").exists():
            return _display.embed(self._recording.report())
        # With no frames so far, a copy shows the present state.
        with tempfile.TemporaryDirectory() as folder:
            twin = self.copy()
            with twin._guard as native:
                native.record(Path(folder, "simulation"), False, False)
                native.close()
            return _display.embed(Path(folder, "simulation", "report.html"))


def _build(
    scene: Scene, changes: Mapping[str, Any] | None, threads: int | None, resume: Path | None
) -> _native.Simulation:
    origin, text = Path("<scene>"), None
    if isinstance(scene, Mapping):
        text = _scene_text.scene(scene)
    elif isinstance(scene, str) and _scene_text.is_text(scene):
        text = scene
    elif isinstance(scene, (str, os.PathLike)):
        origin = Path(scene)
    else:
        raise InputError(f"a {type(scene).__name__} is no scene", "give a path, an example's name, text or a dict")
    return _native.Simulation(origin, text, _scene_text.overrides(changes), _arguments.thread_count(threads), resume)
