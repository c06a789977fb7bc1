"""Named arrays, and reading them from the CSV files that Granule writes."""

import csv
import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, NotFoundError

#: Rows are converted this many at a time, since text takes many times the memory of numbers.
_ROWS_AT_ONCE = 20_000


class Table(Mapping[str, NDArray[Any]]):
    """Arrays by name: `table["time"]`, or `table.time`. `pandas.DataFrame(dict(table))` takes a table of columns."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self._arrays = dict(arrays)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise NotFoundError(f"there is no array `{name}`", f"choose one of: {', '.join(self._arrays)}")
        return self._arrays[name]

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_") or name not in self._arrays:
            raise AttributeError(f"this table has no array `{name}`")
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._arrays]

    def __repr__(self) -> str:
        return f"<table: {', '.join(self._arrays)}>"


def read_csv(path: Path, types: Mapping[str, type] | None = None, has_text: bool = False) -> dict[str, NDArray[Any]]:
    """The columns of a file, which are real numbers unless `types` says otherwise.

    If the file `has_text`, a column that holds anything else is kept as text, and an empty cell is NaN.
    """
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            # A last line without its end is still being written, or was cut short by a kill.
            rows = csv.reader((line for line in file if line.endswith("\n")), strict=True)
            titles = next(rows, [])
            if not titles or len(set(titles)) < len(titles):
                raise _damaged(path, 1, "the titles are missing or repeated")
            kinds = [(types or {}).get(title, str if has_text else float) for title in titles]
            parts: list[list[NDArray[Any]]] = [[np.empty(0, kind)] for kind in kinds]
            line = 2
            while some := list(itertools.islice(rows, _ROWS_AT_ONCE)):
                for part, column in zip(parts, _columns(some, kinds, path, line), strict=True):
                    part.append(column)
                line += len(some)
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot read it: {error}", "check the file, or run the scene again") from error
    columns = {title: np.concatenate(part) for title, part in zip(titles, parts, strict=True)}
    return {title: _numbers_if_all(cells) if has_text else cells for title, cells in columns.items()}


def _columns(rows: list[list[str]], kinds: list[type], path: Path, first_line: int) -> list[NDArray[Any]]:
    try:
        columns = zip(kinds, zip(*rows, strict=True), strict=True)
        return [np.array([kind(cell) for cell in cells], kind) for kind, cells in columns]
    except (ValueError, OverflowError):
        if len(rows) == 1:
            raise _damaged(path, first_line, f"this row is not {len(kinds)} values of the right kinds") from None
        for line, row in enumerate(rows, first_line):
            _columns([row], kinds, path, line)
        raise


def _numbers_if_all(cells: NDArray[Any]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return cells


def _damaged(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}:{line}: {cause}", "restore the file, or run the scene again")
