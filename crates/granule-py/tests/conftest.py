import copy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import granule_dem as granule

ROOT = Path(__file__).parents[3]
RELEASED = ROOT / "fixtures" / "compat" / "0.1.0"

ORE = {"density": 2000, "stiffness": {"Linear": 5000}, "restitution": 0.1, "friction": 0.5, "rolling": 0.2}


def level(height):
    return {"shape": {"Plane": {"point": (0, 0, height), "normal": (0, 0, 1)}}, "material": "ore"}


#: A bed in a periodic cell, on a gate above a floor. The gate is a belt that follows the control.
BED = {
    "duration": 0.6,
    "controls": {"outflow": 0},
    "periodic": {"x": (0, 0.05), "y": (0, 0.04)},
    "materials": {"ore": ORE},
    "bodies": {
        "gate": level(0) | {"motion": {"Belt": {"velocity": {"Control": {"name": "outflow", "times": (1, 0, 0)}}}}},
        "floor": level(-0.03),
    },
    "particles": [
        {
            "Fill": {
                "region": {"Box": {"min": (0, 0, 0), "max": (0.05, 0.04, 0.09)}},
                "count": 80,
                "sizes": {"Single": 0.01},
                "material": "ore",
            }
        }
    ],
    "output": {"every": 0.1},
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scene():
    return copy.deepcopy(BED)


@pytest.fixture
def bed():
    sim = granule.Simulation(BED, threads=2)
    sim.advance(0.5)
    return sim


def command(*arguments, check=True):
    words = [sys.executable, "-m", "granule_dem", *map(str, arguments)]
    return subprocess.run(words, check=check, capture_output=True, encoding="utf-8")


def state(sim):
    """The time, and every bit of every particle."""
    return sim.time, [array.tobytes() for array in vars(sim.particles).values()]


def assert_same_future(*sims):
    for sim in sims:
        sim.step(20)
    assert all(state(sim) == state(sims[0]) for sim in sims[1:])


def weight(sim):
    return np.array([0, 0, -9.81 * sim.particles.mass.sum()])
