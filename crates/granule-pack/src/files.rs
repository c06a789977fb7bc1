//! The tables and frames of a packing.

use std::array::from_fn;
use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::AXES;
use granule_io::{
    Array, Collection, TableWriter, WriteError, write_points, write_segments, write_table,
};
use granule_quasistatic::{Packing, State};
use granule_results::RunError;
use granule_results::names::{COLLECTION, FINAL, SERIES, frame_file};

/// The row and column of each stress component, in the order of the table's columns. Discs have the first three.
const ENTRIES: [(usize, usize); 6] = [(0, 0), (1, 1), (0, 1), (2, 2), (0, 2), (1, 2)];

fn centres<const D: usize>(packing: &Packing<D>) -> Vec<DVec3> {
    let widened = |point: &[f64; D]| {
        DVec3::from_array(from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)))
    };
    packing.positions.iter().map(widened).collect()
}

pub(crate) fn write_final<const D: usize>(
    folder: &Path,
    packing: &Packing<D>,
) -> Result<(), WriteError> {
    let rows = (centres(packing).into_iter().zip(&packing.radii).enumerate())
        .map(|(id, (centre, radius))| [id as f64, centre.x, centre.y, centre.z, 2.0 * radius]);
    if D == 2 {
        let rows = rows.map(|[id, x, y, _, diameter]| [id, x, y, diameter]);
        write_table(folder.join(FINAL), ["id", "x", "y", "diameter"], rows)
    } else {
        write_table(folder.join(FINAL), ["id", "x", "y", "z", "diameter"], rows)
    }
}

/// The columns of `series.csv` that follow the components of the stress.
const LAST_COLUMNS: [&str; 8] = [
    "fabric_isotropic",
    "fabric_deviatoric",
    "coordination",
    "rattlers",
    "fraction",
    "iterations",
    "kinetic_energy",
    "wall_seconds",
];

/// The values in a row of `series.csv` that do not follow from the packing's state.
pub(crate) struct Sample {
    pub strain: f64,
    pub fraction: f64,
    /// The iterations and time steps since the row before.
    pub iterations: u64,
    pub kinetic_energy: f64,
    pub seconds: f64,
}

/// The `series.csv` of a deformation.
pub(crate) struct StrainSeries<const D: usize>(TableWriter);

impl<const D: usize> StrainSeries<D> {
    fn entries() -> impl Iterator<Item = (usize, usize)> {
        ENTRIES.into_iter().filter(|entry| entry.1 < D)
    }

    fn columns() -> Vec<String> {
        let mut columns =
            Vec::from(["strain", "energy", "pressure", "stress_deviatoric"].map(String::from));
        let name = |(row, column): (usize, usize)| format!("stress_{}{}", AXES[row], AXES[column]);
        columns.extend(Self::entries().map(name));
        columns.extend(LAST_COLUMNS.map(String::from));
        columns
    }

    /// Refuses a file that no longer holds its first `rows` rows.
    pub fn require_rows(folder: &Path, rows: usize) -> Result<(), RunError> {
        let path = folder.join(SERIES);
        match rows == 0 || TableWriter::can_resume(&path, Self::columns().len(), rows)? {
            true => Ok(()),
            false => Err(RunError::cut_short(&path)),
        }
    }

    /// Creates the file, or cuts it back to its first `rows` rows.
    pub fn open(folder: &Path, rows: usize) -> Result<Self, RunError> {
        let (path, columns) = (folder.join(SERIES), Self::columns());
        Ok(Self(match rows {
            0 => TableWriter::create(&path, &columns)?,
            _ => TableWriter::resume(&path, columns.len(), rows)?
                .ok_or_else(|| RunError::cut_short(&path))?,
        }))
    }

    /// Waits until all rows are on the disk.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.0.sync()
    }

    pub fn write(&mut self, sample: &Sample, state: &State<D>) -> Result<(), WriteError> {
        let mut values = vec![sample.strain, state.energy];
        values.extend([state.stress.isotropic(), state.stress.deviatoric()]);
        values.extend(Self::entries().map(|(row, column)| state.stress.0[row][column]));
        values.extend([
            state.fabric.isotropic(),
            state.fabric.deviatoric(),
            state.coordination,
            state.rattlers,
            sample.fraction,
            sample.iterations as f64,
            sample.kinetic_energy,
            sample.seconds,
        ]);
        self.0.write_row(&values)
    }
}

/// Writes frames of the particles and their force chains for ParaView.
pub(crate) struct Frames {
    folder: PathBuf,
    collection: Collection,
    count: usize,
}

impl Frames {
    /// Lists the frames that have been written, which are those of these `points` on the path.
    pub fn open(folder: &Path, points: &[usize]) -> Result<Self, WriteError> {
        let files = Vec::from_iter((0..points.len()).map(frame_files));
        let frames = (points.iter().zip(&files))
            .map(|(&point, files)| (point as f64, parts(files).to_vec()));
        Ok(Self {
            folder: folder.to_owned(),
            collection: Collection::with_frames(folder.join(COLLECTION), frames)?,
            count: points.len(),
        })
    }

    /// Waits until the list of the frames is on the disk.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.collection.sync()
    }

    /// Writes a frame. The number of the `point` on the path serves as its time, since a strain may be visited twice.
    pub fn write<const D: usize>(
        &mut self,
        point: usize,
        packing: &Packing<D>,
        state: &State<D>,
    ) -> Result<(), WriteError> {
        let files = frame_files(self.count);
        let [particles, contacts] = &files;
        let centres = centres(packing);
        let diameters = Vec::from_iter(packing.radii.iter().map(|radius| 2.0 * radius));
        let counts = Vec::from_iter(state.contact_counts.iter().map(|&count| i64::from(count)));
        let rattlers = Vec::from_iter(counts.iter().map(|&count| i64::from(count == 0)));
        let arrays = [
            Array::Integers("id", &Vec::from_iter(0..centres.len() as i64)),
            Array::Scalars("diameter", &diameters),
            Array::Integers("contacts", &counts),
            Array::Integers("rattler", &rattlers),
        ];
        write_points(self.folder.join(particles), &centres, &arrays)?;
        let bonds = || state.bonds.iter();
        let segments = bonds().map(|bond| [centres[bond.first], centres[bond.first] - bond.branch]);
        let forces = Vec::from_iter(bonds().map(|bond| bond.force));
        let (segments, arrays) = (Vec::from_iter(segments), [Array::Scalars("force", &forces)]);
        write_segments(self.folder.join(contacts), &segments, &arrays)?;
        self.count += 1;
        self.collection.add_frame(point as f64, &parts(&files))
    }
}

const PARTS: [&str; 2] = ["particles", "contacts"];

fn frame_files(frame: usize) -> [String; 2] {
    PARTS.map(|part| frame_file(part, frame))
}

fn parts(files: &[String; 2]) -> [(&str, &str); 2] {
    from_fn(|part| (PARTS[part], files[part].as_str()))
}
