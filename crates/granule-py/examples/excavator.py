"""An excavator as a Gymnasium environment, in which the reward is the gravel that the bucket lifts."""

import warnings
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

import granule_dem as granule

Array = NDArray[np.float32]

JOINTS = ("shoulder", "elbow", "wrist")
TOP_SPEEDS = np.array([0.3, 0.5, 1.5])  # in rad/s
MOTOR_LIMITS = np.array([20000, 10000, 5000])  # the scene's, in N m
PERIOD = 0.1  # between two actions, in s
ACTIONS = 50  # in an episode
LIFTED = 0.6  # the height of the pit's rim, in m


class Excavator(gymnasium.Env[Array, Array]):
    """Actions are the joints' speeds as shares of their top speeds.

    An observation has the joints' angles in rad, their speeds in rad/s, and their motors' torques as shares of their limits.
    The rewards of an episode add up to the mass above the pit's rim at its end, in kg.
    """

    def __init__(self, stones: int = 7500) -> None:
        self.action_space = gymnasium.spaces.Box(-1, 1, shape=(3,))
        self.observation_space = gymnasium.spaces.Box(-10, 10, shape=(9,))
        scale = (60000 / stones) ** (1 / 3)
        sizes = {"Uniform": {"min": 0.025 * scale, "max": 0.035 * scale}}
        # The bed settles only once. Each episode starts from a copy of it.
        self.settled = granule.Simulation("excavator", {"particles.0.count": stones, "particles.0.sizes": sizes})
        self.settled.advance(0.9)
        self.sim, self.actions, self.lifted = self.settled, 0, 0.0

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Array, dict[str, Any]]:
        """Puts the machine and the bed back."""
        super().reset(seed=seed)
        self.sim, self.actions, self.lifted = self.settled.copy(), 0, 0.0
        return self._observation(), {}

    def step(self, action: Array) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        """Holds the joints' speeds for one period."""
        for name, speed in zip(JOINTS, np.clip(action, -1, 1) * TOP_SPEEDS, strict=True):
            self.sim.joints[name].set_motor(speed=speed)
        self.actions += 1
        # Each call ends a little after the time that it was asked for, so the goal is counted from the episode's start.
        self.sim.advance(self.settled.time + self.actions * PERIOD - self.sim.time)
        stones, before = self.sim.particles, self.lifted
        self.lifted = float(stones.mass[stones.position[:, 2] > LIFTED].sum())
        return self._observation(), self.lifted - before, False, self.actions >= ACTIONS, {}

    def _observation(self) -> Array:
        joints = [self.sim.joints[name] for name in JOINTS]
        angles, speeds, torques = np.transpose([(joint.position, joint.speed, joint.motor_force) for joint in joints])
        return np.concatenate([angles, speeds, torques / MOTOR_LIMITS]).astype(np.float32)


def main(stones: int = 7500) -> float:
    """Plays one episode by a fixed plan, in place of a learned policy, and returns the mass that it lifted, in kg."""
    # Rigid aggregates leave the loads on the pit's walls in doubt, and nothing here uses those.
    warnings.filterwarnings("ignore", "the loads on `far`", granule.GranuleWarning)
    plan = [(9, (0.09, 0.15, 0.1)), (13, (0, 0.25, 0.14)), (7, (-0.03, -0.11, 1.14)), (7, (0.02, -0.14, 1.26))]
    plan += [(14, (-0.2, 0.05, 0.15))]
    environment, lifted = Excavator(stones), 0.0
    environment.reset()
    for periods, speeds in plan:
        for _ in range(periods):
            lifted += environment.step((speeds / TOP_SPEEDS).astype(np.float32))[1]
    print(f"the bucket lifted {lifted:.1f} kg")
    return lifted


if __name__ == "__main__":
    main()
