//! The names of the files in which a run saves its maps of surfaces.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The folder of these files, inside the run's folder.
pub const FOLDER: &str = "surfaces";
/// The titles of a map's table.
pub const COLUMNS: [&str; 9] = [
    "x",
    "y",
    "z",
    "area",
    "pressure",
    "shear",
    "impact_energy",
    "sliding_work",
    "depth",
];

/// The table and the mesh of the measure with this name, in the order in which they are written.
pub fn files_of(run: &Path, measure: &str) -> [PathBuf; 2] {
    ["csv", "vtp"].map(|ending| run.join(FOLDER).join(format!("{measure}.{ending}")))
}

/// The names of the measures whose maps are in the folder of a `run`, in order. A table is known by its titles, since the
/// folder may hold a user's files too.
pub fn names_in(run: &Path) -> Vec<String> {
    let titles = COLUMNS.join(",") + "\n";
    let is_ours = |path: &Path| {
        let mut start = vec![0; titles.len()];
        path.is_file()
            && File::open(path)
                .and_then(|mut file| file.read_exact(&mut start))
                .is_ok()
            && start == titles.as_bytes()
    };
    let entries = run.join(FOLDER).read_dir().into_iter().flatten().flatten();
    let mut names = Vec::from_iter(entries.filter_map(|entry| {
        let name = entry.file_name().to_str()?.strip_suffix(".csv")?.to_owned();
        is_ours(&entry.path()).then_some(name)
    }));
    names.sort();
    names
}

/// The files of those maps, in the order in which they are removed.
pub(crate) fn files_in(run: &Path) -> impl Iterator<Item = PathBuf> {
    let files = names_in(run)
        .into_iter()
        .flat_map(|name| files_of(run, &name).into_iter().rev());
    files.filter(|path| path.exists())
}
