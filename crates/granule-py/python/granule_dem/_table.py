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


def read_csv(
    path: Path, types: Mapping[str, type] | None = None, has_text: bool = False, may_grow: bool = False
) -> dict[str, NDArray[Any]]:
    """The columns of a file, which are real numbers unless `types` says otherwise.

    If the file `has_text`, a column that holds anything else is kept as text, and an empty cell is NaN. If it `may_grow`, a
    last line without its end is left out, since it is still being written or was cut short by a kill.
    """
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader((line for line in file if not may_grow or line.endswith(("\n", "\r"))), strict=True)
            titles = next(reader, [])
            if not titles or len(set(titles)) < len(titles):
                raise _damaged(path, 1, "the titles are missing or repeated")
            kinds = [(types or {}).get(title, str if has_text else float) for title in titles]
            parts: list[list[NDArray[Any]]] = [[np.empty(0, kind)] for kind in kinds]
            rows = ((reader.line_num, row) for row in reader if any(map(str.strip, row)))
            while some := dict(itertools.islice(rows, _ROWS_AT_ONCE)):
                for part, column in zip(parts, _columns(some, kinds, path), strict=True):
                    part.append(column)
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot read it: {error}", "check the file, or run the scene again") from error
    columns = {title: np.concatenate(part) for title, part in zip(titles, parts, strict=True)}
    return {title: _numbers_if_all(cells) if has_text else cells for title, cells in columns.items()}


def _columns(rows: dict[int, list[str]], kinds: list[type], path: Path) -> list[NDArray[Any]]:
    """The columns of some rows, which are given by their lines' numbers."""
    try:
        columns = zip(kinds, zip(*rows.values(), strict=True), strict=True)
        return [np.array(list(map(_unguarded if kind is str else kind, cells)), kind) for kind, cells in columns]
    except (ValueError, OverflowError):
        if len(rows) == 1:
            raise _damaged(path, min(rows), f"this row is not {len(kinds)} values of the right kinds") from None
        for line, row in rows.items():
            _columns({line: row}, kinds, path)
        raise


def _unguarded(cell: str) -> str:
    """Text without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(tuple("=+-@\t\r")) else cell


def _numbers_if_all(cells: NDArray[Any]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return cells


def _damaged(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}:{line}: {cause}", "restore the file, or run the scene again")
