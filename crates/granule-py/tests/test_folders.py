"""Recording, opening saved folders, and the other commands."""

import json
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from conftest import BED, RELEASED, state

import granule_dem as granule


def test_a_recording_is_an_ordinary_folder_and_the_simulation_outlives_it(bed):
    with bed.record("bed"):
        bed.controls["outflow"] = 0.1
        bed.run()
        with pytest.raises(granule.InputError, match="being recorded"):
            bed.record("other")
    run = granule.Run("bed")
    assert run.summary["steered"] and run.report.stat().st_size > 10_000
    assert run.series["time"] == pytest.approx([0.5, 0.6], abs=0.005) == run.frames.times
    assert run.frames[-1].position == pytest.approx(bed.particles.position, abs=1e-7)
    assert set(run.particles.material) == {"ore"} and run.particles.id.dtype == np.int64
    assert state(granule.Simulation.load(run.checkpoint)) == state(bed)
    with pytest.raises(granule.InputError, match="before its first step"):
        granule.compare(run, run)
    with pytest.raises(granule.InputError, match="force=True"):
        bed.record("bed")
    with bed.record("bed", force=True):
        bed.advance(0.1)
    assert granule.Run("bed").frames.times[0] == pytest.approx(0.6) and bed.close() is None


def test_a_recording_that_cannot_be_written_fails_and_the_simulation_goes_on_without_it():
    sim = granule.Simulation(BED)
    with pytest.warns(granule.GranuleWarning), pytest.raises(granule.RunError, match="frames"), sim.record("bed"):
        sim.step()
        shutil.rmtree("bed/frames")
        Path("bed/frames").touch()
        sim.run()
    assert json.loads(Path("bed/summary.json").read_text())["status"] == "failed"
    sim.run()
    assert sim.finished


def test_a_run_is_resumed_to_a_longer_duration():
    granule.run(BED, "parts", {"duration": 0.3})
    resumed, whole = granule.run(BED, "parts", resume=True), granule.run(BED)
    assert whole.folder == Path("runs/scene").absolute()
    assert (resumed.folder / "final.csv").read_bytes() == (whole.folder / "final.csv").read_bytes()


@pytest.mark.parametrize("folder", sorted(RELEASED.glob("**/summary.json")), ids=lambda path: path.parent.name)
def test_every_folder_of_the_first_release_opens(folder):
    run = granule.Run(folder.parent)
    assert len(run.particles.position) == run.summary["particles"]
    assert len({len(column) for column in run.series.values()}) == 1
    if (run.folder / "frames.pvd").exists():
        assert len(run.frames[-1].diameter) == run.summary["particles"]


def test_a_damaged_folder_is_refused_and_an_unfinished_one_is_read():
    series = granule.run(BED, "bed").folder / "series.csv"
    text = series.read_text()
    series.write_text(text[:-20])
    Path("bed/final.csv").write_text(Path("bed/final.csv").read_text().partition("\n40,")[0])
    for table in ("series", "particles"):
        with pytest.raises(granule.InputError, match="vouches for"):
            getattr(granule.Run("bed"), table)
    Path("bed/summary.json").unlink()
    assert len(granule.Run("bed").series.time) == text.count("\n") - 2
    series.write_text(text.replace("\n0.2,", "\nx,"))
    with pytest.raises(granule.InputError, match=r"series\.csv:4"):
        _ = granule.Run("bed").series
    with pytest.raises(granule.InputError, match="add `fields`"):
        _ = granule.Run("bed").fields
    Path("bed/summary.json").write_text(json.dumps({"version": 2}))
    for folder, words in [("bed", "later Granule"), (".", "holds no results"), ("nowhere", "not a folder")]:
        with pytest.raises(granule.InputError, match=words):
            granule.Run(folder)


def test_a_packing_is_made_and_sheared():
    packing = granule.pack("discs", dim=2, count=100, fraction=0.88, moduli=True, walls=None)
    assert packing.particles.position.shape == (100, 2)
    assert np.pi / 4 * np.sum(packing.particles.diameter**2) == pytest.approx(0.88)
    sheared = granule.shear(from_=packing, at=np.array([-0.001, 0.002]))
    assert sheared.series["strain"][-2:] == pytest.approx([-0.001, 0.002])
    for options, words in [({"dims": 2}, "--dims"), ({"dim": 2, "count": 100, "fraction": 0.88}, "holds results")]:
        with pytest.raises(granule.InputError, match=words):
            granule.pack("discs", **options)


def test_a_campaign_trains_a_model_that_is_run_and_compared():
    for name in ("study.ron", "bin.ron"):
        shutil.copy(RELEASED / name, name)
    campaign = granule.sweep("study.ron", set={"materials.grain.friction": 0.3}, threads=2)
    assert list(campaign.results["controls.draw"]) == [0.03, 0.06] and set(campaign.results.status) == {"finished"}
    assert "friction: 0.3" in campaign.runs[1].scene.read_text()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", granule.GranuleWarning)
        model = granule.train(campaign, "models/bin.gvf")
        reduced = granule.run(model.scene, "reduced")
    assert model.path.is_file() and model.summary["kind"] == "VelocityField"
    assert len(granule.assess(model, campaign.runs)["runs"]) == 2
    assert reduced.summary["mean_reduction_level"] > 0
    figures = granule.compare(campaign.runs[0], reduced, from_=0.1, out="both")
    assert figures["from"] == granule.Run("both").summary["from"] == 0.1


def test_a_scene_is_verified():
    Path("bed.ron").write_text(granule.Simulation(BED).scene)
    verified = granule.verify("bed.ron", set={"output.steady_from": 0.5}, seeds=3)
    assert verified.summary["quantities"]["force_gate_z"]["value"] == pytest.approx(-0.8218, rel=0.01)
    assert len(verified.runs) == 6 and "force_gate_z" in verified._repr_html_()


def test_released_findings_open():
    estimate = granule.Run(RELEASED.parent / "verification-1").summary["quantities"]["com_z"]
    assert estimate["interval"][0] < estimate["converged"] < estimate["interval"][1]


def test_a_commands_error_has_its_line():
    Path("bad.ron").write_text(granule.example("calibration").replace("runs:", "rums:"))
    with pytest.raises(granule.InputError, match="did you mean `runs`") as caught:
        granule.sweep("bad.ron")
    assert caught.value.file == "bad.ron" and caught.value.line > 1


def test_a_released_pickle_goes_on_with_its_additions():
    sim = pickle.loads((RELEASED.parent / "python-1" / "edited.pickle").read_bytes())
    assert list(sim.bodies) == ["floor", "shelf", "block"] and list(sim.particles.id) == [1, 2]
    sim.advance(0.5)
    assert sim.particles.position[:, 2] == pytest.approx([0.005, 0.102], abs=1e-4)
    assert sim.bodies["block"].position[2] == pytest.approx(0.01, abs=1e-4)
    assert sim.particles.velocity[:, 0] == pytest.approx([0, 0.05], abs=1e-3)
