"""Scenes from files, text and Python data, and their errors and warnings."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import BED, ROOT, command, state

import granule_dem as granule
from granule_dem._scene_text import NAMED


def test_a_dict_its_json_its_text_and_its_file_are_one_scene():
    sim = granule.Simulation(BED)
    Path("bed.ron").write_text(sim.scene)
    for same in (json.loads(json.dumps(BED)), sim.scene, "bed.ron", Path("bed.ron")):
        assert granule.Simulation(same).scene == sim.scene


def test_values_may_be_arrays_or_written_as_in_a_file(scene):
    scene["gravity"] = np.array([0, 0, -9.81])
    scene["materials"]["ore"] |= {"stiffness": "Linear(5000)", "density": np.float32(2000)}
    scene["bodies"]["floor"]["motion"] = "Fixed"
    scene["particles"][0]["Fill"]["count"] = np.int16(80)
    scene["reduction"] = "None"
    assert granule.Simulation(scene).scene == granule.Simulation(BED).scene


@pytest.mark.parametrize("name", ["Steel", "Box", "bodies", 'a "b" \\n #"#', "Erz ä", "no.5", "-4 mm, wet"])
def test_any_name_stays_a_name(scene, name):
    scene["materials"] = {name: scene["materials"]["ore"]}
    scene["bodies"] = {name: scene["bodies"]["floor"] | {"material": name}}
    scene["particles"][0]["Fill"]["material"] = name
    sim = granule.Simulation(scene)
    assert sim.materials == list(sim.copy().bodies) == [name]
    assert set(sim.record("bed").close().particles.material) == {name}


def test_every_key_that_lists_names_is_known():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "crates/granule-format/src/description").glob("*.rs"))
    assert set(re.findall(r"pub (\w+): BTreeMap<", sources)) == NAMED


def test_overrides_are_data_or_the_commands_text():
    as_data = {
        "gravity": (0, 0, -1.6),
        "reduction": {"Aggregates": {}},
        "output.frames": False,
        "controls": {"outflow": 1},
    }
    as_text = {
        "gravity": "(0, 0, -1.6)",
        "reduction": "Aggregates()",
        "output.frames": "false",
        "controls.outflow": "1",
    }
    scenes = [granule.Simulation(BED, set=changes).scene for changes in (as_data, as_text, {})]
    assert scenes[0] == scenes[1] != scenes[2]
    assert state(granule.Simulation(BED, {"seed": 3})) != state(granule.Simulation(BED))


def test_an_error_has_the_commands_words_and_the_line():
    Path("bad.ron").write_text(granule.Simulation(BED).scene.replace("friction: 0.5", "fiction: 0.5"))
    with pytest.raises(granule.InputError) as caught:
        granule.Simulation("bad.ron")
    error, refusal = pickle.loads(pickle.dumps(caught.value)), command("check", "bad.ron", check=False)
    assert refusal.returncode == 2
    assert all(part in refusal.stderr for part in (error.cause, error.fix, f"{error.file}:{error.line}:"))
    assert "fiction: 0.5" in str(error)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("duration", float("nan"), "finite number"),
        ("duration", "1", "needs a number"),
        ("gravity", (0, 0), "needs 3 values"),
        ("gravity", {0, 1}, "cannot hold a set"),
        ("materails", {}, "did you mean `materials`"),
        ("a), b: (", 1, "not the name of a field"),
        ("controls", {1: 0}, "not text"),
        ("reduction", {"Agregates": {}}, "did you mean `Aggregates`"),
    ],
)
def test_bad_data_is_refused(scene, key, value, words):
    with pytest.raises(granule.InputError, match=words):
        granule.Simulation(scene | {key: value})


def test_bad_arguments_are_refused(scene):
    scene["solver"] = scene
    for arguments in [
        (scene,),
        ("colapse",),
        (3,),
        (BED, ["seed=3"]),
        (BED, {"sead": 3}),
        (BED, None, 0),
        (BED, None, 1.5),
    ]:
        with pytest.raises(granule.InputError):
            granule.Simulation(*arguments)


def test_warnings_come_once_and_name_the_callers_line(scene):
    del scene["bodies"]
    with pytest.warns(granule.GranuleWarning, match="fall out of the scene"):
        sim = granule.Simulation(scene)
    with pytest.warns(granule.GranuleWarning, match="have left the scene") as caught:
        for _ in range(30):
            sim.advance(0.05)
    assert [warning.filename for warning in caught] == [__file__]
    assert len(sim.warnings) == 2
