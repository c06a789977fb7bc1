"""What the commands do, as functions. All but `run` start the command itself, so they give the same files."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _arguments, _scene_text
from ._arguments import PathLike
from ._child import command
from ._run import Run
from ._simulation import Scene, Simulation


@dataclass(frozen=True)
class Model:
    """A trained model.

    Attributes:
        path: The model's file.
        scene: The file of the first run's scene with this model as its reduction.
        summary: The content of `model.json`, with the scores.
    """

    path: Path
    scene: Path
    summary: dict[str, Any]


def run(
    scene: Scene,
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    threads: int | None = None,
    *,
    force: bool = False,
    resume: bool = False,
    progress: bool | None = None,
) -> Run:
    """Runs a scene to its end as `granule run` does, and opens the results. Ctrl-C leaves a folder to `resume`.

    `out` is by default `runs/` and the scene's name. With `force`, its results are replaced. The other arguments are
    those of `Simulation`.
    """
    if out is None:
        is_named = isinstance(scene, os.PathLike) or (isinstance(scene, str) and not _scene_text.is_text(scene))
        out = Path("runs", Path(str(scene)).stem if is_named else "scene")
    if resume:
        simulation = Simulation.resume(scene, out, set, threads, progress=progress)
    else:
        simulation = Simulation(scene, set, threads, progress=progress, replay=False).record(out, force)
    with simulation:
        simulation.run()
    return Run(out)


def pack(out: PathLike = "runs/pack", *, progress: bool | None = None, **options: Any) -> Run:
    """Makes or relaxes a jammed packing as `granule pack` does, and opens the results.

    Each option of the command is a keyword, with `_` for `-` and `from_` for `--from`:
    `pack("discs", dim=2, count=1000, fraction=0.86, moduli=True)`.
    """
    command("pack", [], {"out": out, **options}, progress)
    return Run(out)


def shear(out: PathLike = "runs/shear", *, progress: bool | None = None, **options: Any) -> Run:
    """Deforms a packing as `granule shear` does, and opens the results.

    The options are given as for `pack`: `shear("sheared", from_=packing, strain=0.04, points=100)`.
    """
    command("shear", [], {"out": out, **options}, progress)
    return Run(out)


def sweep(
    campaign: PathLike,
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Runs a campaign's file, or the built-in one of that name, as `granule sweep` does, and opens the results.

    The options are `threads`, `force` and `shard`. If a run fails, `RunError` is raised once the others have ended.
    """
    out = Path("runs", Path(campaign).stem) if out is None else out
    command("sweep", [campaign], {"out": out, "set": _scene_text.overrides(set), **options}, progress)
    return Run(out)


def verify(
    scene: PathLike,
    out: PathLike | None = None,
    set: Mapping[str, Any] | None = None,
    *,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Gives the results of a scene's file or an example with their errors, as `granule verify` does.

    They are in the `summary["quantities"]` of what it returns. The options are `seeds`, `threads` and `force`.
    """
    out = Path("runs", f"{Path(scene).stem}-verified") if out is None else out
    command("verify", [scene], {"out": out, "set": _scene_text.overrides(set), **options}, progress)
    return Run(out)


def train(runs: PathLike | Iterable[PathLike], out: PathLike | None = None, **options: Any) -> Model:
    """Fits a velocity field or a Karhunen-Loève model to runs or campaigns, as `granule train` does.

    `out` is the model's file, by default in the first folder. The options are given as for `pack`, such as `modes=19`.
    """
    folders = _folders(runs)
    command("train", folders, {"out": out, **options})
    folder = folders[0] if out is None else _arguments.full_path(out).parent
    summary = json.loads((folder / "model.json").read_text(encoding="utf-8"))
    default_name = "model.gvf" if summary["kind"] == "VelocityField" else "model.gkl"
    return Model(folder / (default_name if out is None else Path(out).name), folder / "reduced.ron", summary)


def assess(model: Model | PathLike, runs: PathLike | Iterable[PathLike], threads: int | None = None) -> dict[str, Any]:
    """Measures a velocity field against runs, and returns what `granule train --test` prints."""
    path = model.path if isinstance(model, Model) else model
    errors: dict[str, Any] = json.loads(command("train", _folders(runs), {"test": path, "threads": threads}))
    return errors


def compare(reference: PathLike, other: PathLike, from_: float = 0.0, out: PathLike | None = None) -> dict[str, Any]:
    """Measures one run against another from the time `from_` on, and returns what `granule compare --json` prints.

    The report of both is written to `out`, which is by default `runs/OTHER-vs-REFERENCE`.
    """
    options = {"json": True, "from": _arguments.number("from_", from_), "out": out}
    figures: dict[str, Any] = json.loads(command("compare", [reference, other], options))
    return figures


def example(name: str | None = None) -> str:
    """The text of a built-in scene or campaign, or without a name the list of them."""
    return command("example", [] if name is None else [name], {})


def _folders(runs: PathLike | Iterable[PathLike]) -> list[Path]:
    return [_arguments.full_path(run) for run in ([runs] if isinstance(runs, (str, os.PathLike)) else runs)]
