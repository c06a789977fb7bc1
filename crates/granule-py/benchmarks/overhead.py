"""Measures what stepping from Python costs over `granule run`, and whether memory grows with the number of calls.

Each scene has 10,000 particles. The script reads them and sets a force on each before every step. The forces are zero,
so that it takes the same steps as the command, which the positions at the end confirm.
"""

import argparse
import itertools
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import granule_dem as granule

TEN_THOUSAND = {"particles.0.count": "10000", "particles.0.sizes": "Uniform(min: 0.007, max: 0.009)"}
BRIEF = {"duration": "1", "reduction": "None", "output.frames": "false"}
SCENES = ("collapse", "silo")


def steer(sim: granule.Simulation) -> None:
    """Reads the particles, sets their forces and takes a step."""
    particles = sim.particles
    sim.set_forces(particles.id, 0.0 * particles.position)
    sim.step()


def time_both(name: str, threads: int) -> tuple[float, float, float]:
    """The seconds of the whole command and of its steps alone, and those of the script, for each step."""
    changes = TEN_THOUSAND | BRIEF
    with tempfile.TemporaryDirectory() as folder:
        options = [
            f"--threads={threads}",
            f"--out={folder}",
            *(f"--set={key}={value}" for key, value in changes.items()),
        ]
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "granule_dem", "run", name, "--quiet", *options], check=True)
        whole, run = time.perf_counter() - start, granule.Run(folder)
        stepping, positions = float(run.series["wall_seconds"][-1]), run.particles.position
    start = time.perf_counter()
    sim = granule.Simulation(name, set=changes, threads=threads)
    while not sim.finished:
        steer(sim)
    scripted = time.perf_counter() - start
    assert np.array_equal(sim.particles.position, positions)
    return whole / sim.steps, stepping / sim.steps, scripted / sim.steps


def time_in_turns(name: str, threads: int) -> float:
    """The script's time over that of the bare steps. They take short turns, so that a busy machine slows both alike."""
    bare, steered = (granule.Simulation(name, set=TEN_THOUSAND | BRIEF, threads=threads) for _ in range(2))
    seconds = np.zeros(2)
    while not bare.finished:
        start = time.perf_counter()
        bare.step(10)
        middle = time.perf_counter()
        for _ in range(10):
            steer(steered)
        seconds += middle - start, time.perf_counter() - middle
    return float(seconds[1] / seconds[0])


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
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--steps", type=int, default=100_000, help="for the memory; 0 leaves it out")
    given = parser.parse_args()
    for name, threads in itertools.product(SCENES, (1, 2)):
        whole, stepping, scripted = 1e3 * np.median([time_both(name, threads) for _ in range(given.repeats)], axis=0)
        print(
            f"{name}, {threads} threads, ms a step: command {whole:.2f}, its steps {stepping:.2f}, script {scripted:.2f}"
        )
        print(
            f"    {scripted / whole - 1:+.1%} over the command, {time_in_turns(name, threads) - 1:+.1%} over bare steps"
        )
    if given.steps:
        follow_memory(given.steps)


if __name__ == "__main__":
    main()
