"""Checks of the numbers and arrays that callers pass. Each gives what the compiled code takes, or an `InputError`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, Final, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]
PathLike = str | os.PathLike[str]

_MOST_THREADS = 1024

#: The compiled code takes aligned arrays in C order.
_LAYOUT: Final = ("C", "A")


def number(name: str, value: object) -> float:
    """A real number. Whether it may be infinite is left to the simulation."""
    array = _numeric(name, value, "fiu", "a number")
    if array.ndim:
        raise InputError(f"`{name}` has the shape {array.shape}", "give a single number")
    return float(array)


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """A whole number in a range."""
    if isinstance(value, bool) or not isinstance(value, (int, np.integer)) or not least <= int(value) <= most:
        raise InputError(f"`{name}` cannot be {value!r}", f"give a whole number from {least} to {most}")
    return int(value)


def thread_count(threads: int | None) -> int:
    """The number of threads, where 0 stands for one on each processor."""
    return 0 if threads is None else whole_number("threads", threads, 1, _MOST_THREADS)


def text(name: str, value: object) -> str:
    """A name."""
    if not isinstance(value, str):
        raise InputError(f"`{name}` cannot be {value!r}", "give a name as text")
    return value


def full_path(path: PathLike) -> Path:
    """A path that stays right if the working folder changes."""
    return Path(path).absolute()


def ids(value: ArrayLike) -> Integers:
    """One or more ids of particles."""
    if _is_ready(value, np.int64) and value.ndim == 1:
        return value
    array = np.atleast_1d(_numeric("ids", value, "iu", "whole numbers, such as `particles.id[mask]`"))
    if array.ndim != 1:
        raise InputError(f"`ids` has the shape {array.shape}", "give a list of ids, of shape (n,)")
    return np.require(array, np.int64, _LAYOUT)


def reals(name: str, value: ArrayLike, shape: tuple[int, ...]) -> Reals:
    """An array of a shape. With more than one row, it may also be given as the one row that they all have."""
    if _is_ready(value, np.float64) and value.shape == shape:
        return value
    array = _numeric(name, value, "fiu", "real numbers")
    if array.shape == shape[1:] or array.size == 0 == shape[0]:
        array = np.broadcast_to(array, shape) if array.size else array.reshape(shape)
    if array.shape != shape:
        raise InputError(f"`{name}` has the shape {array.shape}", f"give an array of shape {shape}")
    return np.require(array, np.float64, _LAYOUT)


def numbered(name: str, value: ArrayLike, count: int, number_of: Callable[[str], int]) -> list[int]:
    """So many numbers of things that are given by their names or numbers, or by one for all."""
    array = _numeric(name, value, "Uiu", "names, or whole numbers")
    if array.shape not in ((), (count,)):
        raise InputError(f"`{name}` has the shape {array.shape}", f"give one, or an array of shape ({count},)")
    given = {each: number_of(each) if isinstance(each, str) else each for each in np.unique(array).tolist()}
    if given and min(given.values()) < 0:
        raise InputError(f"`{name}` cannot be {min(given.values())}", "count from 0")
    return [given[each] for each in np.broadcast_to(array, (count,)).tolist()]


def vectors(name: str, value: ArrayLike) -> Reals:
    """Any number of vectors, or a single one."""
    array = _numeric(name, value, "fiu", "real numbers")
    if array.size and (array.ndim > 2 or array.shape[-1:] != (3,)):
        raise InputError(f"`{name}` has the shape {array.shape}", "give an array of shape (n, 3)")
    return np.require(array.reshape(-1, 3), np.float64, _LAYOUT)


def vector(name: str, value: ArrayLike) -> tuple[float, float, float]:
    """A single vector."""
    array = _numeric(name, value, "fiu", "real numbers")
    if array.shape != (3,):
        raise InputError(f"`{name}` has the shape {array.shape}", "give its x, y and z")
    return float(array[0]), float(array[1]), float(array[2])


def table(name: str, value: ArrayLike) -> list[tuple[float, float]]:
    """Rows of a time and a value. A single number is a table of one row."""
    array = _numeric(name, value, "fiu", "a number, or rows of (time, value)")
    if array.ndim == 0:
        return [(0.0, float(array))]
    if array.shape[1:] != (2,):
        raise InputError(f"`{name}` has the shape {array.shape}", "give a number, or rows of (time, value)")
    return [(float(time), float(each)) for time, each in array]


def _is_ready(value: object, kind: type) -> TypeGuard[NDArray[Any]]:
    """Whether this is an array as the compiled code takes it. The full checks would add 2% to a step of a large bed."""
    return type(value) is np.ndarray and value.dtype == kind and value.flags.carray


def _numeric(name: str, value: object, kinds: str, wanted: str) -> NDArray[Any]:
    """An array whose type is of one of NumPy's `kinds`. Nothing is rounded, parsed or unmasked to get there."""
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise InputError(f"`{name}` has masked values", "fill them in, or leave those rows out")
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` is not an array of numbers", f"give {wanted}") from error
    if array.size and array.dtype.kind not in kinds:
        found = type(value).__name__ if array.dtype.kind == "O" and not array.ndim else array.dtype.name
        raise InputError(f"`{name}` is of the type {found}", f"give {wanted}")
    return array
