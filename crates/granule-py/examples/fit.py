"""Fits restitution and friction with SciPy, to where a thrown ball is seen after it has bounced."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import granule_dem as granule

#: Rows of a time in s, and the x and z of the centre in m. They follow from the closed form for a ball that skids through
#: its bounce, with a restitution of 0.6 and a friction of 0.15. Put a camera's track in their place.
TRACK = np.array([(0.25, 0.9771, 0.0558), (0.30, 1.1534, 0.0794), (0.35, 1.3296, 0.0784), (0.40, 1.5058, 0.0530)])


def misses(parameters: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far the simulated ball is from each sighting, in m."""
    restitution, friction = parameters
    glass = {"density": 2500, "stiffness": {"Linear": 1e8}, "restitution": restitution, "friction": friction}
    ball = {"position": (0, 0, 0.21), "diameter": 0.02, "velocity": (4, 0, 0)}
    scene = {
        "duration": TRACK[-1, 0],
        "materials": {"glass": glass},
        "bodies": {"floor": {"shape": {"Plane": {"point": (0, 0, 0), "normal": (0, 0, 1)}}, "material": "glass"}},
        "particles": [{"List": {"material": "glass", "items": [ball]}}],
    }
    sim, path = granule.Simulation(scene, threads=1), []
    while not sim.finished:
        sim.step()
        path.append((sim.time, *sim.particles.position[0, [0, 2]]))
    times, x, z = np.transpose(path)
    return np.concatenate(
        [np.interp(TRACK[:, 0], times, x) - TRACK[:, 1], np.interp(TRACK[:, 0], times, z) - TRACK[:, 2]]
    )


def main() -> NDArray[np.float64]:
    """Returns the fitted restitution and friction."""
    # The step adapts, so the result is not smooth in the last digits, and SciPy's default differences are far too small.
    fit = least_squares(misses, x0=(0.5, 0.1), bounds=((0.05, 0.01), (0.95, 1)), diff_step=(0.02, 0.02), xtol=1e-3)
    print(
        f"restitution {fit.x[0]:.3f} and friction {fit.x[1]:.3f} miss by at most {1e3 * np.abs(fit.fun).max():.1f} mm"
    )
    return np.asarray(fit.x)


if __name__ == "__main__":
    main()
