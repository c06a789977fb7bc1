"""A simulation's bodies, joints and controls, by name. Each of these reads the simulation as it is at the time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _scene_text
from ._arguments import Reals
from ._errors import InputError

if TYPE_CHECKING:
    from ._guard import Guard

T = TypeVar("T")


class Parts(Mapping[str, T]):
    """The things of one kind in a simulation, by name. An unknown name raises `NotFoundError`, a `KeyError`."""

    __slots__ = ("_get", "_names")

    def __init__(self, names: Callable[[], list[str]], get: Callable[[str], T]) -> None:
        self._names, self._get = names, get

    def __getitem__(self, name: str) -> T:
        return self._get(_arguments.text("name", name))

    def __contains__(self, name: object) -> bool:
        return name in self._names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._names())

    def __len__(self) -> int:
        return len(self._names())

    def __repr__(self) -> str:
        return repr(dict(self))


class Controls(Parts[float]):
    """The scene's controls. Setting one holds it at that value, in place of the rest of its table."""

    __slots__ = ("_guard",)

    def __init__(self, guard: Guard) -> None:
        super().__init__(lambda: guard.names("controls"), self._value)
        self._guard = guard

    def _value(self, name: str) -> float:
        with self._guard as native:
            return native.control(name)

    def __setitem__(self, name: str, value: float) -> None:
        with self._guard as native:
            native.set_control(_arguments.text("name", name), _arguments.number(name, value))


class Body:
    """A wall, a part of a machine or a free rigid body. Vectors have the shape (3,).

    Attributes:
        name: Its name in the simulation.
    """

    __slots__ = ("_guard", "name")

    def __init__(self, guard: Guard, name: str) -> None:
        self._guard, self.name = guard, name
        self._read()

    def _read(self) -> dict[str, Reals]:
        with self._guard as native:
            return native.body(self.name)

    def _known(self, key: str, fix: str) -> Reals:
        vector = self._read().get(key)
        if vector is None:
            raise InputError(f"the {key} of the body `{self.name}` is not known", fix)
        return vector

    @property
    def exists(self) -> bool:
        """Whether it has appeared and has not been removed."""
        return "turn" in self._read()

    @property
    def force(self) -> Reals:
        """The mean force that the particles put on it in the last step, in N."""
        return self._read()["force"]

    @property
    def torque(self) -> Reals:
        """Their torque about `position`, in N m. With rigid aggregates it needs a `Load` measure in the scene."""
        return self._known("torque", "add a `Load` measure to the scene, which makes rigid aggregates find torques")

    @property
    def position(self) -> Reals:
        """Where a free body's centre of mass, a plane's `point` or else the middle of the shape is now, in m."""
        return self._read()["position"]

    @property
    def turn(self) -> Reals:
        """How it has turned from the way it was given, as a rotation vector, in rad."""
        return self._known("turn", "check that it `exists`")

    @property
    def velocity(self) -> Reals:
        """The velocity of `position`, in m/s, of a free body or a press."""
        return self._known("velocity", "only a free body or a press has one of its own")

    @property
    def spin(self) -> Reals:
        """The angular velocity, in rad/s, of a free body or a press."""
        return self._known("spin", "only a free body or a press has one of its own")

    def set_motion(self, motion: str | Mapping[str, Any]) -> None:
        """Gives it another motion, such as `{"Slide": {"velocity": (0, 0, -0.1)}}`, or that as a scene's text.

        It goes on from where it is, and `"Fixed"` stops it there. Tables run on the simulation's clock. A body that has
        left its place can keep its kind of motion and its axis, stop, vibrate, or follow a `Path`.
        """
        with self._guard as native:
            native.set_motion(self.name, _scene_text.part(motion))

    def set_force(self, force: ArrayLike = (0, 0, 0), torque: ArrayLike = (0, 0, 0)) -> None:
        """Holds an outside force, in N, on a free body's centre of mass, and a torque, in N m, until set again."""
        with self._guard as native:
            native.set_body_force(self.name, _arguments.vector("force", force), _arguments.vector("torque", torque))

    def remove(self) -> None:
        """Makes it vanish before the next step. It keeps its name and its place among the bodies."""
        with self._guard as native:
            native.remove_body(self.name)

    def __repr__(self) -> str:
        return f"<body {self.name!r}>"


class Joint:
    """A hinge, a slider or a lock. Along its axis, a hinge has rad and N m where a slider has m and N.

    Attributes:
        name: Its name in the scene.
    """

    __slots__ = ("_guard", "name")

    def __init__(self, guard: Guard, name: str) -> None:
        self._guard, self.name = guard, name
        self._read()

    def _read(self) -> tuple[list[float], list[float], list[float]]:
        with self._guard as native:
            return native.joint(self.name)

    @property
    def position(self) -> float:
        """How far it has moved from where the scene put its body."""
        return self._read()[0][0]

    @property
    def speed(self) -> float:
        """The mean speed of the last step."""
        return self._read()[0][1]

    @property
    def motor_force(self) -> float:
        """The motor's force or torque in the last step."""
        return self._read()[0][2]

    @property
    def motor_work(self) -> float:
        """The motor's work so far, in J. Braking counts against it."""
        return self._read()[0][3]

    @property
    def force(self) -> Reals:
        """The whole force that it put on its body in the last step, in N."""
        return np.array(self._read()[1])

    @property
    def torque(self) -> Reals:
        """The whole torque, about a hinge's point or else the body's centre of mass, in N m."""
        return np.array(self._read()[2])

    def set_motor(self, *, speed: ArrayLike | None = None, position: ArrayLike | None = None) -> None:
        """Has its motor hold a `speed` or follow a `position`, within the `force_limit` that the scene gave it.

        Each is a number, or rows of (time, value) on the simulation's clock.
        """
        if speed is not None and position is None:
            rows = _arguments.table("speed", speed)
        elif position is not None and speed is None:
            rows = _arguments.table("position", position)
        else:
            raise InputError("a motor has one goal", "give either `speed` or `position`")
        with self._guard as native:
            native.set_motor(self.name, speed is None, rows)

    def __repr__(self) -> str:
        return f"<joint {self.name!r}>"
