"""Stepping, reading and steering, against the command and against closed forms."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from conftest import BED, ORE, assert_same_future, command, level, state, weight

import granule_dem as granule

MACHINE = {
    "duration": 1,
    "gravity": (0, 0, 0),
    "materials": {"ore": ORE},
    "bodies": {
        "cart": {
            "shape": {"Box": {"min": (0, 0, 0), "max": (0.1, 0.1, 0.1)}},
            "material": "ore",
            "motion": "Free(mass: 1)",
        },
        "buoy": {
            "shape": {"Sphere": {"centre": (0, 1, 0), "radius": 0.05}},
            "material": "ore",
            "motion": "Free(mass: 2)",
        },
        "post": {"shape": {"Sphere": {"centre": (0, 2, 0), "radius": 0.05}}, "material": "ore"},
    },
    "particles": [],
    "joints": {"rail": {"Slider": {"body": "cart", "axis": (1, 0, 0), "motor": {"Speed": {"speed": 0}}}}},
}


@pytest.mark.parametrize("reduction", [None, "Aggregates(economise: false)"])
def test_steps_from_python_give_the_commands_bytes(reduction):
    Path("bed.ron").write_text(granule.Simulation(BED, {"reduction": reduction}).scene)
    command("run", "bed.ron", "--out", "given", "--threads", 1)
    sim = granule.Simulation("bed.ron", threads=2)
    while sim.time < 0.3:
        sim.step()
        assert len(sim.particles) == 80 and len(sim.contacts) < 400 and sim.energy.kinetic >= 0
    sim = pickle.loads(pickle.dumps(sim))
    with sim.record("scripted"):
        sim.run()
    assert Path("scripted/final.csv").read_bytes() == Path("given/final.csv").read_bytes()
    assert np.array_equal(granule.Run("given").particles.position, sim.particles.position)


def test_steering_gives_the_bytes_of_the_same_scene_across_a_save():
    step = 1 / 256
    changes = {"controls.outflow": {"Table": [(64 * step, 0), (64 * step, 0.25)]}, "bodies.gate.until": 128 * step}
    given = granule.run(BED, "given", {"time_step": step, **changes})
    sim = granule.Simulation(BED, {"time_step": step})
    sim.step(64)
    sim.controls["outflow"] = 0.25
    sim.step(32)
    sim.save("state.gcp")
    sim = granule.Simulation.load("state.gcp")
    sim.step(32)
    sim.bodies["gate"].remove()
    sim.run()
    for name in ("position", "velocity", "spin"):
        assert getattr(sim.particles, name).tobytes() == given.particles[name].tobytes()


def test_every_kind_of_copy_keeps_every_kind_of_steering(bed):
    bed.controls["outflow"] = 0.1
    bed.set_forces([5, 2], [(0, 0, 0.02), (0.01, 0, 0)])
    bed.remove_particles([7, 9])
    bed.add_particles((0.02, 0.02, 0.1), 0.008, "ore", velocity=(0, 0, -1))
    bed.add_body("lid", level(0.2) | {"shape": "Plane(point: (0, 0, 0.2), normal: (0, 0, -1))"})
    bed.bodies["lid"].set_motion({"Slide": {"velocity": (0, 0, -0.1)}})
    twins = [bed.copy(), copy.copy(bed), copy.deepcopy(bed), pickle.loads(pickle.dumps(bed))]
    before = state(bed)
    twins[0].copy().step()
    assert state(bed) == before
    assert_same_future(bed, *twins)
    assert len({twin.bodies["lid"].position[2] for twin in [bed, *twins]}) == 1


def test_contacts_hold_each_particle_up_and_add_up_to_the_gates_load(bed):
    bed.advance(0.5)
    particles, contacts = bed.particles, bed.contacts
    net, between = np.zeros((80, 3)), contacts.second >= 0
    np.add.at(net, contacts.first, contacts.force)
    np.add.at(net, contacts.second[between], -contacts.force[between])
    assert np.median(np.abs(net[:, 2] / particles.mass - 9.81)) < 0.1
    on_gate = contacts.body == list(bed.bodies).index("gate")
    assert np.array_equal(on_gate, ~between)
    assert bed.bodies["gate"].force == pytest.approx(-contacts.force[on_gate].sum(axis=0), abs=1e-5)
    assert bed.bodies["gate"].force == pytest.approx(weight(bed), abs=0.02)
    assert contacts.point + 0.005 * contacts.normal == pytest.approx(particles.position[contacts.first], abs=1e-4)


def test_arrays_are_copies(bed):
    particles, before = bed.particles, state(bed)
    particles.position[:] = 0
    assert state(bed) == before
    bed.advance(0.1)
    assert not particles.position.any()


def test_a_force_is_held_until_it_is_set_again(bed):
    bed.bodies["gate"].remove()
    bed.bodies["floor"].remove()
    particles, start = bed.particles, bed.time
    bed.set_forces(particles.id, np.outer(particles.mass, (1, 0, 9.81)))
    bed.advance(0.2)
    assert bed.particles.velocity.mean(axis=0)[0] == pytest.approx(bed.time - start, rel=0.02)
    assert not bed.bodies["gate"].exists


def test_bodies_and_motors_move_as_they_are_told():
    sim = granule.Simulation(MACHINE)
    sim.joints["rail"].set_motor(speed=0.5)
    sim.bodies["buoy"].set_force((0, 0, 4))
    sim.bodies["post"].set_motion("Spin(centre: (0, 2, 0), axis: (0, 0, 1), speed: Rpm(30))")
    sim.advance(0.5)
    assert sim.joints["rail"].position == pytest.approx(0.25, abs=1e-3)
    assert sim.bodies["cart"].velocity == pytest.approx([0.5, 0, 0], abs=1e-6)
    assert sim.bodies["buoy"].position == pytest.approx([0, 1, 0.25], abs=1e-3)
    assert sim.bodies["post"].turn == pytest.approx([0, 0, np.pi / 2])
    sim.joints["rail"].set_motor(position=[(0.5, 0.25), (0.9, -0.1)])
    sim.run()
    assert sim.joints["rail"].position == pytest.approx(-0.1, abs=1e-3)


def test_a_condition_ends_the_steps_or_draws_a_warning():
    sim = granule.Simulation(BED)
    assert sim.run_until(lambda sim: sim.steps == 7) and sim.steps == 7
    assert sim.run_until(lambda sim: sim.time > 0.2, every=0.1) and sim.time < 0.32
    assert not sim.run_until(lambda _: False, within=0.05)
    with pytest.warns(granule.GranuleWarning, match="not met"):
        assert not sim.run_until(lambda _: False, every=5)
    assert sim.finished and sim.time == pytest.approx(0.6)


def test_measures_maps_and_fields_are_those_of_the_folder(scene):
    scene["bodies"]["gate"]["shape"] = {"Box": {"min": (-0.02, -0.02, -0.01), "max": (0.07, 0.06, 0)}}
    scene["measures"] = {
        "wear": {"Wear": {"body": "gate"}},
        "held": "Mass(region: Box(min: (0, 0, 0), max: (1, 1, 1)))",
    }
    scene["fields"] = {"min": (0, 0, -0.01), "max": (0.05, 0.04, 0.09), "voxels": (1, 1, 5), "stress": True}
    sim = granule.Simulation(scene).record("bed")
    sim.run()
    measures, pressure, fields, run = sim.measures, sim.maps["wear"].pressure, sim.fields(), sim.close()
    assert measures == run.measures and measures["held"]["mass"] == pytest.approx(sim.particles.mass.sum())
    assert pressure == pytest.approx(run.maps["wear"]["pressure"]) and pressure.max() > 100
    assert fields.density == pytest.approx(run.fields.density[-1], rel=0.01, abs=5)
    assert fields.stress[..., 2, 2] == pytest.approx(run.fields.stress[-1, ..., 2, 2], abs=10)
    whole = sim.fields(min=(0, 0, -0.1), max=(0.05, 0.04, 0.1), voxels=(1, 1, 1))
    assert whole.density.item() * 0.05 * 0.04 * 0.2 == pytest.approx(sim.particles.mass.sum())
    assert whole.position.ravel() == pytest.approx([0.025, 0.02, 0])


def test_a_bed_is_moved_into_an_empty_scene(scene):
    scene["materials"]["slag"] = ORE | {"density": 3000}
    scene["particles"].append(
        {"List": {"material": "slag", "items": [{"position": (0.02, 0.02, 0.1), "diameter": 0.01}]}}
    )
    full = granule.Simulation(scene)
    full.run()
    with pytest.warns(granule.GranuleWarning, match="no particles"):
        empty = granule.Simulation(scene | {"particles": []})
    bed = full.particles
    assert list(empty.add_particles(bed.position, bed.diameter, bed.material)) == list(range(81))
    empty.run()
    assert empty.bodies["gate"].force == pytest.approx(weight(full), abs=0.01) and empty.copy().warnings == []
