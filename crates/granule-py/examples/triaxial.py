"""A drained triaxial test: servos hold the stress on four walls while the top one compresses the sample."""

import numpy as np
from numpy.typing import NDArray

import granule_dem as granule

SIDE = 0.1  # of the loose sample, in m
STIFFNESS = 2e5  # of a contact, in N/m
CONFINING = 1e5  # in Pa
FASTEST = 0.1  # the speed of a wall, in m/s
AXIAL_SPEED = 0.01  # in m/s


def sample(count: int) -> granule.Simulation:
    """A loose cloud in a box of smooth walls. Those at the far end of each axis follow the controls x, y and z."""
    bodies = {}
    for name, axis in zip("xyz", np.eye(3), strict=True):
        slide = {"Slide": {"velocity": {"Control": {"name": name, "times": -axis}}}}
        bodies[f"fixed {name}"] = {"shape": {"Plane": {"point": (0, 0, 0), "normal": axis}}, "material": "wall"}
        bodies[name] = {
            "shape": {"Plane": {"point": SIDE * axis, "normal": -axis}},
            "material": "wall",
            "motion": slide,
        }
    diameter = SIDE * (0.4 * 6 / np.pi / count) ** (1 / 3)
    cloud = {
        "region": {"Box": {"min": (0, 0, 0), "max": (SIDE, SIDE, SIDE)}},
        "count": count,
        "sizes": {"Uniform": {"min": 0.7 * diameter, "max": 1.3 * diameter}},
        "material": "sand",
    }
    contact = {"stiffness": {"Linear": STIFFNESS}, "restitution": 0}
    return granule.Simulation(
        {
            "duration": 2,
            "gravity": (0, 0, 0),
            "controls": {"x": 0, "y": 0, "z": 0},
            "materials": {"sand": {"density": 2650, "friction": 0.5, **contact}, "wall": {"friction": 0, **contact}},
            "pairs": [{"between": ("sand", "wall"), "friction": 0}],
            "bodies": bodies,
            "particles": [{"Fill": cloud}],
        }
    )


def lengths(sim: granule.Simulation) -> NDArray[np.float64]:
    """The sample's three lengths, in m."""
    return np.array([sim.bodies[name].position[axis] for axis, name in enumerate("xyz")])


def stresses(sim: granule.Simulation) -> NDArray[np.float64]:
    """The stress on each moving wall, in Pa."""
    forces, size = np.array([sim.bodies[name].force[axis] for axis, name in enumerate("xyz")]), lengths(sim)
    return np.asarray(forces * size / size.prod())


def corrections(sim: granule.Simulation) -> NDArray[np.float64]:
    """The speeds that would remove half of each wall's error in one step, if the grains behind it stood still."""
    size, touched, names = lengths(sim), sim.contacts.body, list(sim.bodies)
    stiffness = STIFFNESS * np.maximum(1, [np.sum(touched == names.index(name)) for name in "xyz"])
    return np.asarray(0.5 * (CONFINING - stresses(sim)) * size.prod() / size / (stiffness * sim.time_step))


def drive(sim: granule.Simulation, speeds: NDArray[np.float64]) -> None:
    """Sets the speeds at which the three walls advance."""
    for name, speed in zip("xyz", np.clip(speeds, -FASTEST, FASTEST), strict=True):
        sim.controls[name] = speed


def is_consolidated(sim: granule.Simulation) -> bool:
    """Serves all three walls, until each is within 0.2% of the confining stress."""
    drive(sim, corrections(sim))
    return bool(np.abs(stresses(sim) / CONFINING - 1).max() < 0.002)


def main(count: int = 1000, strain: float = 0.15) -> NDArray[np.float64]:
    """Prints the test's curve, and returns its rows: the axial strain, and the three stresses over the confining one."""
    sim = sample(count)
    sim.run_until(is_consolidated)
    start, drift, rows = lengths(sim), np.zeros(3), []
    while (reached := 1 - lengths(sim)[2] / start[2]) < strain:
        # The sample keeps bulging, so the servo learns that steady speed and corrects only what is left.
        correction = corrections(sim)
        drift += 0.1 * correction
        drive(sim, np.append((drift + correction)[:2], AXIAL_SPEED))
        sim.step()
        rows.append([reached, *stresses(sim) / CONFINING])
    curve = np.array(rows)
    print("strain  lateral/confining  friction angle")
    for part in np.array_split(curve, 10):
        reached, x, y, z = part.mean(axis=0)
        lateral = (x + y) / 2
        print(f"{reached:6.3f}  {lateral:17.3f}  {np.degrees(np.arcsin((z - lateral) / (z + lateral))):13.1f}°")
    return curve


if __name__ == "__main__":
    main()
