"""Opens a silo's gate once the grain has settled, and measures the flow until a third has run out."""

import numpy as np

import granule_dem as granule


def has_settled(sim: granule.Simulation) -> bool:
    """Whether the grain's rms speed is below 2 mm/s."""
    return bool(np.sqrt(np.mean(sim.particles.velocity**2) * 3) < 0.002)


def main(out: str = "runs/gate", count: int = 3000) -> float:
    """Records the run in a folder, and returns the mean flow, in kg/s."""
    sim = granule.Simulation("silo", set={"particles.0.count": count, "bodies.plug.until": None, "duration": 10})
    mass = sim.particles.mass.sum()

    def drained(sim: granule.Simulation) -> float:
        return float(sim.summary["sinks"]["outlet"]["mass"] / mass)

    with sim.record(out, force=True):
        sim.run_until(has_settled, every=0.02)
        contacts = sim.contacts
        on_plug = contacts.body == list(sim.bodies).index("plug")
        print(
            f"settled at {sim.time:.2f} s: {on_plug.sum()} grains put {-sim.bodies['plug'].force[2]:.2f} N on the plug"
        )

        sim.bodies["plug"].remove()
        # The first grains take a while to fall to the sink, so the flow is timed from a tenth on.
        sim.run_until(lambda sim: drained(sim) > 0.1, every=0.01)
        start, before = sim.time, drained(sim)
        sim.run_until(lambda sim: drained(sim) > 1 / 3, every=0.01)
    flow = (drained(sim) - before) * mass / (sim.time - start)
    print(f"a third ran out at {flow:.2f} kg/s; the replay is {granule.Run(out).report}")
    return float(flow)


if __name__ == "__main__":
    main()
