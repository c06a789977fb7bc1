"""Opening a saved folder of results."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, overload

import numpy as np

from . import _arguments, _display, _native
from ._arguments import PathLike, Reals
from ._errors import InputError, warn
from ._table import Table, read_csv

#: The version of the folder's JSON files that this release reads.
_VERSION = 1

#: A folder of results has at least one of these.
_MARKS = (
    "summary.json",
    "series.csv",
    "final.csv",
    "scene.ron",
    "results.csv",
    "comparison.json",
    "verify.json",
    "checkpoint.gcp",
)

_FINAL_TYPES = {"id": int, "clump": int, "material": str}
_VECTORS = {"position": ("x", "y", "z"), "velocity": ("vx", "vy", "vz"), "spin": ("wx", "wy", "wz")}


class Run:
    """A saved folder: a run, a packing, a campaign or a comparison, whether it has ended or not.

    Each file is read when it is first asked for. Asking for one that the folder lacks raises `InputError`.

    Attributes:
        folder: The folder's absolute path.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = _arguments.full_path(folder)
        if not any((self.folder / name).is_file() for name in _MARKS):
            cause = "holds no results" if self.folder.is_dir() else "is not a folder"
            raise InputError(f"{self.folder} {cause}", "name a folder that Granule wrote")
        if (self.folder / "summary.json").is_file() and self.summary.get("status") == "failed":
            warn([f"the run in {self.folder} failed, so its results end early: {self.summary.get('error')}"])

    def _file(self, name: str, fix: str) -> Path:
        if not (path := self.folder / name).is_file():
            raise InputError(f"{self.folder} has no {name}", fix)
        return path

    def _vouched(self, key: str) -> Any:
        """What the summary says that the tables hold, if the work has ended in good order."""
        has_ended = (self.folder / "summary.json").is_file() and self.summary.get("status") != "failed"
        return self.summary.get(key) if has_ended else None

    def _require_whole(self, name: str, is_whole: object) -> None:
        if not is_whole:
            cause = f"{self.folder / name} does not have the rows that summary.json vouches for"
            raise InputError(cause, "restore the file, or open the folder again if it has been run anew")

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`, or else of `comparison.json` or `verify.json`."""
        for name in ("comparison.json", "verify.json"):
            if (path := self.folder / name).is_file() and not (self.folder / "summary.json").is_file():
                return _read_json(path)
        return _read_json(self._file("summary.json", "a run writes it when it ends, and a campaign has `results`"))

    @property
    def measures(self) -> dict[str, dict[str, float]]:
        """The quantities of each measure. One that has no value is NaN."""
        return measures_in(self.summary)

    @property
    def warnings(self) -> list[str]:
        """The warnings that the run gave."""
        return list(self.summary.get("warnings", []))

    @cached_property
    def series(self) -> Table:
        """The columns of `series.csv`, such as `time` and `kinetic_energy`."""
        columns = read_csv(self._file("series.csv", "a run writes it from its first step on"), may_grow=True)
        if "time" in columns and (end := self._vouched("simulated_seconds")) is not None:
            self._require_whole("series.csv", np.isclose(columns["time"][-1:], end, rtol=1e-6, atol=0).any())
        return Table(columns)

    @cached_property
    def particles(self) -> Table:
        """The columns of `final.csv`, with `position`, `velocity` and `spin` gathered. `material` holds names."""
        columns = read_csv(self._file("final.csv", "a run writes it when it ends"), _FINAL_TYPES)
        if (count := self._vouched("particles")) is not None:
            self._require_whole("final.csv", all(len(column) == count for column in columns.values()))
        for name, titles in _VECTORS.items():
            if parts := [columns[title] for title in titles if title in columns]:
                columns[name] = np.column_stack(parts)
        return Table(columns)

    @cached_property
    def frames(self) -> Frames:
        """The particles in each frame."""
        return Frames(_native.list_frames(self._file("frames.pvd", "set `output.frames` in the scene")))

    @cached_property
    def fields(self) -> Table:
        """The arrays in `fields/`, such as `times` and `density`, with a row for each sample."""
        _read_json(self._file("fields/fields.json", "add `fields` to the scene"))
        paths = sorted((self.folder / "fields").glob("*.npy"))
        # A run that is still going, or was killed, may have written a last sample to only some of the arrays.
        samples = len(_read_npy(self._file("fields/times.npy", "restore it, or run the scene again")))
        return Table({path.stem: _read_npy(path)[:samples] for path in paths})

    @cached_property
    def maps(self) -> dict[str, Table]:
        """The table in `surfaces/` of each `Wear` measure."""
        return {path.stem: Table(read_csv(path)) for path in sorted((self.folder / "surfaces").glob("*.csv"))}

    @cached_property
    def sizes(self) -> dict[str, Table]:
        """The table in `sizes/` of each `Sizes` measure."""
        paths = sorted((self.folder / "sizes").glob("*.csv"))
        return {path.stem: Table(read_csv(path)) for path in paths}

    @cached_property
    def results(self) -> Table:
        """The columns of a campaign's `results.csv`, with a row for each run. An empty cell is NaN."""
        return Table(read_csv(self._file("results.csv", "only a campaign has one"), has_text=True))

    @property
    def runs(self) -> list[Run]:
        """The runs of a campaign that have begun, in order."""
        folders = sorted((self.folder / "runs").glob("*/scene.ron"), key=lambda path: (len(str(path)), path))
        return [Run(scene.parent) for scene in folders]

    @property
    def scene(self) -> Path:
        """The file of the scene as it was run, for `Simulation`."""
        return self._file("scene.ron", "only the run of a scene has one")

    @property
    def checkpoint(self) -> Path:
        """The file of the last checkpoint, for `Simulation.load`."""
        return self._file("checkpoint.gcp", "the runs of a campaign have none")

    @property
    def report(self) -> Path:
        """The file `report.html`, which is written first if the folder has none or the work has not ended."""
        ended = ("summary.json", "comparison.json")
        if not (self.folder / "report.html").is_file() or not any((self.folder / name).is_file() for name in ended):
            warn(f"the report is incomplete: {cause}" for cause in _native.write_report(self.folder))
        return self.folder / "report.html"

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"Run({str(self.folder)!r})"

    def _repr_html_(self) -> str | None:
        if (page := self.folder / "verify.html").is_file():
            return _display.embed(page)
        return None if (self.folder / "results.csv").is_file() else _display.embed(self.report)


class Frames(Sequence[Table]):
    """The frames of a run. Each is read when it is asked for, as a table with `position`, `id`, `velocity` and more.

    Attributes:
        times: The time of each frame, in s.
    """

    def __init__(self, entries: list[tuple[float, Path]]) -> None:
        self._entries = entries
        self.times: Reals = np.array([time for time, _ in entries])

    @overload
    def __getitem__(self, index: int) -> Table: ...
    @overload
    def __getitem__(self, index: slice) -> Frames: ...
    def __getitem__(self, index: int | slice) -> Table | Frames:
        if isinstance(index, slice):
            return Frames(self._entries[index])
        return Table(_native.read_frame(self._entries[index][1]))

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return f"<{len(self)} frames>"


def measures_in(summary: dict[str, Any]) -> dict[str, dict[str, float]]:
    """A summary's measures, with NaN for the null that JSON has in its place."""
    return {
        name: {key: np.nan if value is None else value for key, value in quantities.items()}
        for name, quantities in summary.get("measures", {}).items()
    }


def _read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: cannot read it: {error}", "restore the file, or run the scene again") from error
    if not isinstance(content, dict):
        raise InputError(f"{path} is not a file that Granule wrote", "restore the file, or run the scene again")
    if content.get("version", _VERSION) != _VERSION:
        raise InputError(f"{path} is of version {content['version']}", "install a later Granule")
    return content


def _read_npy(path: Path) -> Reals:
    try:
        array: Reals = np.load(path)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{path}: cannot read it: {error}", "restore the file, or run the scene again") from error
    return array
