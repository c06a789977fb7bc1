//! The names of the files in which a run saves its coarse-grained fields.

use std::path::{Path, PathBuf};

/// The folder of these files, inside the run's folder.
pub const FOLDER: &str = "fields";
/// The description of the grid and of the scene that the fields come from.
pub const MANIFEST: &str = "fields.json";
/// The ParaView collection that lists the images.
pub const COLLECTION: &str = "fields.pvd";
/// The NumPy arrays, each with a row for every sample.
pub const ARRAYS: &[&str] = &[
    "density.npy",
    "velocity.npy",
    "temperature.npy",
    "stress.npy",
    "shifts.npy",
    "controls.npy",
    "loads.npy",
    "times.npy",
    "intake.npy",
];

/// The name of a sample's VTK image.
pub fn image_file(sample: usize) -> String {
    format!("fields_{sample:05}.vti")
}

/// The number of the sample whose image has this name, if it is the name of one.
pub fn image_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("fields_")?.strip_suffix(".vti")?;
    (digits.parse().ok()).filter(|&sample| image_file(sample) == name)
}

/// The files of fields that exist in the folder of a `run`.
pub fn files_in(run: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_ours = |name: &str| {
        [MANIFEST, COLLECTION].contains(&name)
            || ARRAYS.contains(&name)
            || image_number(name).is_some()
    };
    (run.join(FOLDER).read_dir().into_iter().flatten().flatten())
        .filter(move |entry| entry.file_name().to_str().is_some_and(is_ours))
        .map(|entry| entry.path())
}
