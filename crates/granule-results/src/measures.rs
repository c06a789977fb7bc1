//! The files that some measures have of their own: maps of surfaces, and tables of sizes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::RunError;

/// The folder of the maps, and the titles of a map's table. Each table has a mesh beside it.
pub const SURFACES: &str = "surfaces";
/// See [`SURFACES`].
pub const SURFACE_COLUMNS: [&str; 9] = [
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

/// The folder of the tables of sizes, and the titles that each begins with.
pub const SIZES: &str = "sizes";
/// See [`SIZES`].
pub const SIZE_COLUMNS: [&str; 3] = ["diameter", "mass", "share_passing"];

/// The path of a measure's table in one of those folders of a `run`. The folder is made if there is none.
pub fn table_path(run: &Path, folder: &str, measure: &str) -> Result<PathBuf, RunError> {
    let folder = run.join(folder);
    fs::create_dir_all(&folder).map_err(RunError::folder(&folder))?;
    Ok(folder.join(format!("{measure}.csv")))
}

/// These files in the folder of a `run`, in the order in which they are removed. A table is known by its titles, since the
/// folders may hold a user's files too.
pub(crate) fn files_in(run: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for (folder, titles) in [
        (SURFACES, SURFACE_COLUMNS.join(",")),
        (SIZES, SIZE_COLUMNS.join(",")),
    ] {
        let is_ours = |path: &PathBuf| {
            let mut start = vec![0; titles.len()];
            path.extension().is_some_and(|ending| ending == "csv")
                && path.is_file()
                && File::open(path)
                    .and_then(|mut file| file.read_exact(&mut start))
                    .is_ok()
                && start == titles.as_bytes()
        };
        let entries = run.join(folder).read_dir().into_iter().flatten().flatten();
        for table in entries.map(|entry| entry.path()).filter(is_ours) {
            files.extend(
                Some(table.with_extension("vtp"))
                    .filter(|mesh| folder == SURFACES && mesh.exists()),
            );
            files.push(table);
        }
    }
    files
}
