"""Winnows grains with a jet of air whose velocity is a NumPy array, as a flow solver would give it."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator

import granule_dem as granule

AIR_DENSITY, VISCOSITY = 1.2, 1.8e-5  # in kg/m³ and Pa s

# A level jet at z = 0.3 m, which spreads and slows along x. The array's axes are x, z, and the velocity's components.
X, Z = np.linspace(-0.1, 1.0, 56), np.linspace(-0.1, 0.7, 81)
WIDTH = 0.06 + 0.1 * (X[:, None] + 0.1)
FLOW = np.zeros((len(X), len(Z), 3))
FLOW[..., 0] = 8 * np.sqrt(0.06 / WIDTH) * np.exp(-(((Z - 0.3) / WIDTH) ** 2))

SCENE = """Scene(
    duration: 1,
    materials: {"seed": (density: 1200, stiffness: Linear(2000), restitution: 0.3, friction: 0.4)},
    particles: [Emit(
        region: Box(min: (-0.01, -0.1, 0.5), max: (0.01, 0.1, 0.55)), until: 0.3,
        rate: PerSecond(1000), sizes: Uniform(min: 0.001, max: 0.004), material: "seed",
    )],
    sinks: {"ground": Box(min: (-1, -1, -0.2), max: (2, 1, -0.1))},
)"""


def drag(particles: granule.Particles, air: NDArray[np.float64]) -> NDArray[np.float64]:
    """Schiller and Naumann's drag on each sphere, in N."""
    slip = air - particles.velocity
    reynolds = AIR_DENSITY * np.linalg.norm(slip, axis=1) * particles.diameter / VISCOSITY
    factor = np.maximum(1 + 0.15 * reynolds**0.687, 0.44 * reynolds / 24)
    return np.asarray((3 * np.pi * VISCOSITY * particles.diameter * factor)[:, None] * slip)


def main() -> NDArray[np.float64]:
    """Returns a row for each grain: its diameter, and the x at which it passed z = 0, both in m."""
    air_at = RegularGridInterpolator((X, Z), FLOW, bounds_error=False, fill_value=0)
    sim, landings = granule.Simulation(SCENE), []
    while not sim.finished:
        # A force is held through a step, so steps must be far shorter than the time in which drag stops a grain.
        particles = sim.particles
        sim.set_forces(particles.id, drag(particles, air_at(particles.position[:, [0, 2]])))
        has_landed = particles.position[:, 2] < 0
        landings.append(np.column_stack([particles.diameter, particles.position[:, 0]])[has_landed])
        sim.remove_particles(particles.id[has_landed])
        sim.step()
    landed = np.concatenate(landings)
    for part in np.array_split(landed[np.argsort(landed[:, 0])], 4):
        print(f"grains of {1e3 * part[:, 0].mean():.1f} mm land {100 * part[:, 1].mean():.1f} cm downwind")
    return landed


if __name__ == "__main__":
    main()
