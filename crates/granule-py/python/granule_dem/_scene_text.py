"""Writing Python data as the text of a scene, so that one reader checks every scene and words every error."""

import numbers
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import InputError

#: The keys under which a scene lists things by names of the user's choice. All other keys are fixed.
NAMED = frozenset(
    ["bodies", "clump_meshes", "clumps", "controls", "joints", "materials", "measures", "outlets", "sinks", "supports"]
)

#: A kind with its values, written as in a scene's file, such as `Linear(3000)`.
_WRITTEN_KIND = re.compile(r"[A-Z][A-Za-z]*\(.*\)|None", re.DOTALL)
_KIND = re.compile(r"[A-Z][A-Za-z]*")
_KEY = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_DEEPEST = 32


def is_text(scene: str) -> bool:
    """Whether this is a scene's text, and not a path or an example's name."""
    return "\n" in scene or scene.lstrip().startswith("Scene(")


def scene(data: Mapping[str, Any]) -> str:
    """The text of a whole scene."""
    return "Scene" + _keyed(data, False, 0)


def part(data: str | Mapping[str, Any]) -> str:
    """The text of a body, a motion or a grid, which may be that text already."""
    return data if isinstance(data, str) else _value(data, False, 0)


def overrides(changes: Mapping[str, Any] | None) -> list[str]:
    """Each change as `KEY=VALUE`. Text is passed on as the command would get it."""
    if changes is None:
        return []
    if not isinstance(changes, Mapping):
        raise InputError(f"`set` is a {type(changes).__name__}", 'give a dict, such as `{"seed": 3}`')
    return [
        f"{key}={value if isinstance(value, str) else _value(value, _lists_names(str(key).split('.')), 0)}"
        for key, value in changes.items()
    ]


def _lists_names(path: Sequence[str]) -> bool:
    return path[-1] in NAMED and (len(path) == 1 or path[-2] not in NAMED)


def _value(data: object, lists_names: bool, depth: int) -> str:
    if depth > _DEEPEST:
        raise InputError("this data is nested more deeply than any scene", "check that it does not contain itself")
    if isinstance(data, (np.ndarray, np.generic)):
        data = data.tolist()
    if data is None:
        return "None"
    if isinstance(data, bool):
        return str(data).lower()
    if isinstance(data, numbers.Integral):
        return str(int(data))
    if isinstance(data, numbers.Real):
        return repr(float(data)).replace("nan", "NaN")
    if isinstance(data, os.PathLike):
        return _quoted(os.fsdecode(data))
    if isinstance(data, str):
        return data if _WRITTEN_KIND.fullmatch(data) else _quoted(data)
    if isinstance(data, Mapping):
        return _kind(data, depth) if _is_kind(data) and not lists_names else _keyed(data, lists_names, depth)
    if isinstance(data, Sequence) and not isinstance(data, bytes):
        items = [_value(item, False, depth + 1) for item in data]
        is_flat = not any(item.endswith(("]", ")")) for item in items)
        return f"[{', '.join(items)}]" if is_flat else _lines("[]", items, depth)
    fix = "use dicts, lists, tuples, arrays, numbers, text, paths and None"
    raise InputError(f"a scene cannot hold a {type(data).__name__}", fix)


def _is_kind(data: object) -> bool:
    """Whether this is a kind with its values, such as `{"Box": {...}}`. No fixed key begins with a capital."""
    return isinstance(data, Mapping) and len(data) == 1 and bool(_KIND.fullmatch(str(next(iter(data)))))


def _kind(data: Mapping[Any, Any], depth: int) -> str:
    ((name, values),) = data.items()
    if values is None:
        return f"{name}()"
    if isinstance(values, Mapping) and not _is_kind(values):
        return f"{name}{_keyed(values, False, depth)}"
    return f"{name}({_value(values, False, depth + 1)})"


def _keyed(data: Mapping[Any, Any], lists_names: bool, depth: int) -> str:
    entries = []
    for key, value in data.items():
        if not isinstance(key, str):
            raise InputError(f"the key {key!r} is not text", "give every key and name as a str")
        written = key if _KEY.fullmatch(key) and not lists_names else _quoted(key)
        entries.append(f"{written}: {_value(value, key in NAMED and not lists_names, depth + 1)}")
    return _lines("{}" if lists_names else "()", entries, depth)


def _lines(brackets: str, entries: list[str], depth: int) -> str:
    """Entries on lines of their own, so that the line that an error shows is the entry at fault."""
    indent = "\n" + "  " * depth
    return brackets[0] + "".join(f"{indent}  {entry}," for entry in entries) + indent * bool(entries) + brackets[1]


def _quoted(text: str) -> str:
    if not re.search(r'["\\]', text):
        return f'"{text}"'
    # A raw string keeps the backslashes of a Windows path. It ends at a quote with as many hashes as it began with.
    hashes = "#" * (1 + text.count("#"))
    return f'r{hashes}"{text}"{hashes}'
