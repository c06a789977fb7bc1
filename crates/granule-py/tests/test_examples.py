"""The examples and the manual's scripts run, and their answers are right."""

import doctest
import re
import runpy

import numpy as np
import pytest
from conftest import ROOT

import granule_dem as granule


def example(name):
    return runpy.run_path(str(ROOT / "crates/granule-py/examples" / f"{name}.py"))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/granule-py/README.md"])
def test_the_manuals_scripts_run(page):
    blocks, names = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL), {}
    assert blocks
    for block in blocks:
        exec(block, names)


def test_the_packages_docstring_is_right():
    assert doctest.testmod(granule) == (0, 4)


def test_the_gate_opens_on_a_bed_at_rest_and_a_third_runs_out():
    flow = example("gate")["main"]()
    run = granule.Run("runs/gate")
    series, opened = run.series, np.flatnonzero(run.series["force_plug_z"])[-1]
    assert series.kinetic_energy[opened - 1] < 1e-3 * series.kinetic_energy.max()
    assert len(run.particles.id) == pytest.approx(2000, rel=0.03)
    assert flow == pytest.approx(series.flow_outlet[-3:].mean(), rel=0.05)


def test_the_servo_holds_the_confining_stress_while_the_sample_bears_more():
    _, x, y, z = example("triaxial")["main"](count=400, strain=0.08)[200:].mean(axis=0)
    assert [x, y] == pytest.approx([1, 1], rel=0.02) and 1.4 < z < 3


def test_the_fit_finds_the_values_of_the_closed_form():
    assert example("fit")["main"]() == pytest.approx([0.6, 0.15], rel=0.01)


def test_drag_from_an_array_carries_grains_as_far_as_the_scenes_own_air():
    drag = example("drag")
    landed = drag["main"]()
    x, z = np.meshgrid(drag["X"], drag["Z"], indexing="ij")
    rows = np.column_stack([x.ravel(), 0 * x.ravel(), z.ravel(), drag["FLOW"].reshape(-1, 3)])
    np.savetxt("jet.csv", rows, delimiter=",", header="x,y,z,vx,vy,vz", comments="")
    sim, places = granule.Simulation(drag["SCENE"], {"air.grid": "jet.csv"}), {}
    while not sim.finished:
        particles = sim.particles
        has_landed = particles.position[:, 2] < 0
        places = dict(zip(particles.id[has_landed], particles.position[has_landed, 0], strict=True)) | places
        sim.step()
    assert len(landed) == len(places) == 300
    assert landed[:, 1].mean() == pytest.approx(np.mean(list(places.values())), rel=0.02)


@pytest.mark.filterwarnings("ignore::granule_dem.GranuleWarning")
def test_the_excavator_is_an_environment_and_lifts_about_a_bucketful():
    from gymnasium.utils.env_checker import check_env

    excavator = example("excavator")
    check_env(excavator["Excavator"](2000), skip_render_check=True)
    # The bucket holds 31 litres, which is 47 kg of loose gravel.
    assert 20 < excavator["main"]() < 55
