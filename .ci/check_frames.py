"""Load every frame of a run in VTK's own reader, and hold it to the run's tables.

Usage: check_frames.py RUN_FOLDER
"""

import csv
import math
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

# The particles' arrays, and the columns of final.csv that hold the same values.
ARRAYS = {
    "id": ["id"],
    "diameter": ["diameter"],
    "velocity": ["vx", "vy", "vz"],
    "spin": ["wx", "wy", "wz"],
}


def require(condition: bool, failure: str) -> None:
    if not condition:
        sys.exit(f"check_frames: {failure}")


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_frames(run: Path) -> dict[float, dict[str, Path]]:
    """The files of each time, by part. Only ParaView has a reader for this index."""
    frames: dict[float, dict[str, Path]] = {}
    for entry in ElementTree.parse(run / "frames.pvd").iter("DataSet"):
        parts = frames.setdefault(float(entry.attrib["timestep"]), {})
        parts[entry.attrib["name"]] = run / entry.attrib["file"]
    return frames


def load(path: Path) -> vtkPolyData:
    # VTK raises nothing: it prints its complaints and returns what it has.
    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    require(not complaints.GetOutput(), f"{path}: {complaints.GetOutput()}")
    data: vtkPolyData = reader.GetOutput()
    return data


def check_counts(path: Path, count: int) -> None:
    data = load(path)
    found = (data.GetNumberOfPoints(), data.GetNumberOfVerts())
    require(found == (count, count), f"{path}: {found} points and cells, not {count}")
    for name, columns in ARRAYS.items():
        array = data.GetPointData().GetArray(name)
        require(array is not None, f"{path}: no array {name}")
        shape = (array.GetNumberOfTuples(), array.GetNumberOfComponents())
        require(shape == (count, len(columns)), f"{path}: {name} has shape {shape}")


def check_values(path: Path, final: list[dict[str, str]]) -> None:
    data = load(path)
    arrays = data.GetPointData()
    rows = {int(row["id"]): row for row in final}
    sources = [(arrays.GetArray(name), columns) for name, columns in ARRAYS.items()]
    sources.append((data.GetPoints().GetData(), ["x", "y", "z"]))
    for point in range(data.GetNumberOfPoints()):
        row = rows.pop(int(arrays.GetArray("id").GetTuple1(point)))
        for array, columns in sources:
            same = array.GetTuple(point) == tuple(float(row[name]) for name in columns)
            require(same, f"{path}: {columns} of {row['id']} differ from final.csv")
    require(not rows, f"{path}: {len(rows)} particles of final.csv are missing")


def main(run: Path) -> None:
    frames = read_frames(run)
    series = read_table(run / "series.csv")
    final = read_table(run / "final.csv")
    require(len(frames) >= 2 and len(final) > 0, "the run is empty")
    require(len(frames) == len(series), "series.csv has not one row for each frame")
    for (time, parts), row in zip(frames.items(), series, strict=True):
        require(math.isclose(time, float(row["time"])), f"no row for time {time}")
        check_counts(parts["particles"], int(row["particles"]))
        bodies = [path for name, path in parts.items() if name.startswith("body ")]
        require(len(bodies) > 0, f"no bodies at time {time}")
        for body in bodies:
            require(load(body).GetNumberOfPolys() > 0, f"{body}: no triangles")
    check_values(frames[max(frames)]["particles"], final)
    print(f"{len(frames)} frames of {len(final)} particles load in VTK.")


if __name__ == "__main__":
    require(len(sys.argv) == 2, "give the folder of a run")
    main(Path(sys.argv[1]))
