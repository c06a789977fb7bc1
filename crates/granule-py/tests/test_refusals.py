"""Whatever is passed in gets the right result, or a clear exception that changes nothing."""

import numpy as np
import pytest
from conftest import assert_same_future, level

import granule_dem as granule

IDS = np.arange(80)
FORCES = np.random.default_rng(1).normal(0, 0.01, (80, 3)).astype(np.float32).astype(float)


def with_last(array, value):
    return np.concatenate([array[:-1], [value]])


REFUSALS = [
    ("shape", lambda sim: sim.set_forces(IDS, FORCES.T)),
    ("shape", lambda sim: sim.set_forces(IDS, FORCES.ravel())),
    ("shape", lambda sim: sim.set_forces(IDS, FORCES[:, 2])),
    ("shape", lambda sim: sim.set_forces(IDS, FORCES[:, :1])),
    ("shape", lambda sim: sim.set_forces(IDS[1:], FORCES)),
    ("shape", lambda sim: sim.set_forces(IDS, 1.0)),
    ("shape", lambda sim: sim.set_forces(IDS[:, None], FORCES)),
    ("type complex", lambda sim: sim.set_forces(IDS, FORCES + 1j)),
    ("type str", lambda sim: sim.set_forces(IDS, FORCES.astype(str))),
    ("type float", lambda sim: sim.set_forces(IDS + 0.5, FORCES)),
    ("type bool", lambda sim: sim.set_forces(IDS < 2, FORCES)),
    ("type NoneType", lambda sim: sim.set_forces(None, FORCES)),
    ("not an array", lambda sim: sim.set_forces([0, 1], [(1, 2, 3), (1, 2)])),
    ("masked", lambda sim: sim.set_forces(IDS, np.ma.masked_less(FORCES, 0))),
    ("particle 79 is .*NaN", lambda sim: sim.set_forces(IDS, with_last(FORCES, (0, np.nan, 0)))),
    ("particle 79 is .*inf", lambda sim: sim.set_forces(IDS, with_last(FORCES, (0, np.inf, 0)))),
    ("id 80", lambda sim: sim.set_forces(with_last(IDS, 80), FORCES)),
    ("id -1", lambda sim: sim.set_forces(with_last(IDS, -1), FORCES)),
    ("listed twice", lambda sim: sim.set_forces(with_last(IDS, 3), FORCES)),
    ("id 99", lambda sim: sim.remove_particles([3, 99])),
    ("type bool", lambda sim: sim.remove_particles(IDS < 2)),
    ("shape", lambda sim: sim.add_particles([(0, 1), (0, 2), (0, 3)], 0.01, "ore")),
    ("shape", lambda sim: sim.add_particles([(0, 0, 1), (0, 0, 2)], [0.01] * 3, "ore")),
    (
        "index 1 has the velocity",
        lambda sim: sim.add_particles([(0, 0, 1), (0, 0, 2)], 0.01, "ore", [(0, 0, 0), (np.nan,) * 3]),
    ),
    ("index 1 .*diameter", lambda sim: sim.add_particles([(0, 0, 1), (0, 0, 2)], [0.01, np.nan], "ore")),
    ("inside", lambda sim: sim.add_particles(np.ones((50_000, 3)), 0.01, "ore")),
    ("did you mean `ore`", lambda sim: sim.add_particles((0, 0, 1), 0.01, "or")),
    ("material", lambda sim: sim.add_particles([(0, 0, 1), (0, 0, 2)], 0.01, [0, 1])),
    ("count from 0", lambda sim: sim.add_particles((0, 0, 1), 0.01, -1)),
    ("no material", lambda sim: sim.add_body("new", level(-1) | {"material": "steel"})),
    ("already", lambda sim: sim.add_body("gate", level(-1))),
    ("cannot be NaN", lambda sim: sim.controls.__setitem__("outflow", np.nan)),
    ("type str", lambda sim: sim.controls.__setitem__("outflow", "0.3")),
    ("did you mean `outflow`", lambda sim: sim.controls.__setitem__("outflo", 1)),
    ("did you mean `gate`", lambda sim: sim.bodies["gat"]),
    ("no joint", lambda sim: sim.joints["rail"]),
    ("finite number", lambda sim: sim.bodies["gate"].set_motion({"Slide": {"velocity": (0, np.nan, 0)}})),
    ("Free", lambda sim: sim.bodies["gate"].set_force((0, 0, 1))),
    ("cannot advance", lambda sim: sim.advance(-1)),
    ("cannot advance", lambda sim: sim.advance(np.inf)),
    ("whole number", lambda sim: sim.step(0.5)),
    ("not a function", lambda sim: sim.run_until(0.5)),
    ("no `fields`", lambda sim: sim.fields()),
    ("voxels", lambda sim: sim.fields(min=(0, 0, 0), max=(1, 1, 1), voxels=(10**6,) * 3)),
    ("cannot write", lambda sim: sim.save("no/such/folder.gcp")),
]


@pytest.mark.parametrize(("words", "call"), REFUSALS)
def test_a_refusal_says_why_and_changes_nothing(bed, words, call):
    twin = bed.copy()
    with pytest.raises(granule.InputError, match=words):
        call(bed)
    assert_same_future(bed, twin)
    assert "steered" not in bed.summary


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    ("ids", "forces"),
    [
        (IDS.astype(np.uint8), np.asfortranarray(FORCES)),
        (IDS.astype(">i4"), FORCES.astype(">f8")),
        (IDS[::-1], FORCES[::-1]),
        (range(80), FORCES.astype(np.float32)),
        (IDS.tolist(), FORCES.tolist()),
        (np.repeat(IDS, 2)[::2], np.repeat(FORCES, 2, axis=1)[:, ::2]),
        (unaligned(IDS.astype(np.uint64)), unaligned(FORCES)),
    ],
)
def test_any_layout_of_the_same_numbers_gives_the_same_result(bed, ids, forces):
    twin = bed.copy()
    bed.set_forces(ids, forces)
    twin.set_forces(IDS, FORCES)
    assert_same_future(bed, twin)


def test_empty_lists_do_nothing(bed):
    twin = bed.copy()
    bed.set_forces([], [])
    bed.remove_particles([])
    assert bed.add_particles([], 0.01, "ore").shape == (0,)
    assert_same_future(bed, twin)


def test_names_behave_as_a_dicts_keys_and_no_attribute_is_set_in_vain(bed):
    assert "gate" in bed.bodies and "door" not in bed.bodies and bed.controls.get("feed") is None
    assert dict(bed.controls) == {"outflow": 0}
    for owner, name in [(bed, "gravity"), (bed, "time"), (bed.bodies["gate"], "motion"), (bed.particles, "position")]:
        with pytest.raises(AttributeError):
            setattr(owner, name, 0)
