"""Measures what stepping from Python costs over `granule run`, and whether memory grows with the number of calls.

Each scene has 10,000 particles. The script reads them and sets a force on each before every step. The forces are zero,
so that it takes the same steps as the command, which the positions at the end confirm.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import granule_dem as granule

NO_OUTPUT = {"output.frames": "false", "output.every": "100"}
SCENES = {
    "collapse": {"particles.0.count": "10000", "particles.0.sizes": "Uniform(min: 0.007, max: 0.009)", "duration": "1"},
    "silo": {
        "particles.0.count": "10000",
        "particles.0.sizes": "Uniform(min: 0.007, max: 0.009)",
        "duration": "1",
        "reduction": "None",
    },
}


def steer(sim: granule.Simulation) -> None:
    """Reads the particles, sets their forces and takes a step."""
    particles = sim.particles
    sim.set_forces(particles.id, 0.0 * particles.position)
    sim.step()


def time_both(name: str, threads: int, command: list[str]) -> tuple[float, float, int]:
    """The seconds that the command's steps take, those of the script's loop, and the number of steps."""
    changes = SCENES[name] | NO_OUTPUT
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--set={key}={value}" for key, value in changes.items()]
        subprocess.run(
            [*command, "run", name, "--quiet", f"--threads={threads}", f"--out={folder}", *options], check=True
        )
        run = granule.Run(folder)
        stepping, positions = float(run.series["wall_seconds"][-1]), run.particles.position
    sim = granule.Simulation(name, set=changes, threads=threads)
    start = time.perf_counter()
    while not sim.finished:
        steer(sim)
    scripted = time.perf_counter() - start
    assert np.array_equal(sim.particles.position, positions)
    return stepping, scripted, sim.steps


def resident_megabytes() -> float:
    """The memory that this process holds now, on Linux."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def follow_memory(steps: int) -> None:
    """Prints the memory after each fifth of many steered steps of a small bed."""
    sim = granule.Simulation("shear-cell", set={"particles.0.count": 300}, threads=2)
    for step in range(1, steps + 1):
        sim.bodies["floor"].set_motion({"Belt": {"velocity": (0.1 + 0.01 * (step % 7), 0, 0)}})
        _ = sim.contacts, sim.bodies["lid"].force
        steer(sim)
        if step % (steps // 5) == 0:
            print(f"after {step} steps of six calls each: {resident_megabytes():.1f} MB")


def main() -> None:
    """Prints the ratios, and then the memory."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--granule", help="the command to compare with, by default the package's own")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--steps", type=int, default=100_000, help="for the memory; 0 leaves it out")
    given = parser.parse_args()
    command = [given.granule] if given.granule else [sys.executable, "-m", "granule_dem"]
    for name in SCENES:
        for threads in (1, 2):
            rounds = [time_both(name, threads, command) for _ in range(given.repeats)]
            stepping, scripted, steps = (statistics.median(column) for column in zip(*rounds, strict=True))
            each = f"{1e3 * stepping / steps:.2f} ms a step in the command and {1e3 * scripted / steps:.2f} from Python"
            print(f"{name}, {threads} threads: {each}, {100 * (scripted / stepping - 1):+.1f}%", flush=True)
    if given.steps:
        follow_memory(given.steps)


if __name__ == "__main__":
    main()
