"""Opens a silo's gate once the grain has settled, and shuts it with a slide once a third has run out."""

import sys

import numpy as np

import granule_dem as granule


def has_settled(sim: granule.Simulation) -> bool:
    """Whether the grain's rms speed is below 2 mm/s."""
    return bool(np.sqrt(np.mean(sim.particles.velocity**2) * 3) < 0.002)


def main(out: str = "runs/gate", count: int = 3000) -> float:
    """Records the batch in a folder, and returns the share of the grain that it let out."""
    sim = granule.Simulation("silo", set={"particles.0.count": count, "bodies.plug.until": None, "duration": 10})
    mass = sim.particles.mass.sum()

    def drained(sim: granule.Simulation) -> float:
        return float(sim.summary["sinks"]["outlet"]["mass"] / mass)

    with sim.record(out, force=True):
        sim.run_until(has_settled, every=0.02)
        contacts = sim.contacts
        on_plug = contacts.body == list(sim.bodies).index("plug")
        print(f"settled at {sim.time:.2f} s: {on_plug.sum()} grains put {-sim.bodies['plug'].force[2]:.2f} N on the plug")

        sim.bodies["plug"].remove()
        opened = sim.time
        sim.run_until(lambda sim: drained(sim) > 1 / 3, every=0.01)
        print(f"a third ran out in {sim.time - opened:.2f} s")

        # The slide starts beside the stream, just under the floor, and crosses the slot in a tenth of a second.
        plate = {"Box": {"min": (-0.09, -0.09, -0.008), "max": (-0.03, 0.09, -0.005)}}
        stroke = {"Table": [(sim.time, (0, 0, 0)), (sim.time + 0.1, (0.06, 0, 0))]}
        sim.add_body("slide", {"shape": plate, "material": "steel", "motion": {"Path": {"shift": stroke}}})
        sim.advance(0.5)
    print(f"{drained(sim):.1%} of the grain was let out; the replay is {granule.Run(out).report}")
    return drained(sim)


if __name__ == "__main__":
    main(*sys.argv[1:2])
