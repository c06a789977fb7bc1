//! The names of the files in a folder of results, and of the columns that are named after parts of the scene.

use granule_format::AXES;

/// The particles at the end.
pub const FINAL: &str = "final.csv";
/// The name that an earlier `final.csv` is given when new work in the same folder starts from it.
pub const PREVIOUS_FINAL: &str = "previous-final.csv";
/// The rigid aggregate of each particle at the end of a reduced run.
pub const AGGREGATES: &str = "aggregates.csv";
/// How the work ended, and its totals.
pub const SUMMARY: &str = "summary.json";
/// The time series, with a row for each output.
pub const SERIES: &str = "series.csv";
/// The ParaView collection that lists the frames.
pub const COLLECTION: &str = "frames.pvd";
/// The scene as it was run, with every default filled in.
pub const SCENE: &str = "scene.ron";
/// A new run's scene, while the folder is being cleared for it. Results that lie beside it may be discarded.
pub const NEXT_SCENE: &str = "scene.ron.next";
/// The latest checkpoint.
pub const CHECKPOINT: &str = "checkpoint.gcp";
/// The checkpoint before the latest.
pub const PREVIOUS_CHECKPOINT: &str = "previous-checkpoint.gcp";
/// A checkpoint while it is being written.
pub const NEXT_CHECKPOINT: &str = "next-checkpoint.gcp";
/// An elastic body's motion. The array's axes are the snapshot, displacement or velocity, the particle, and x, y or z.
pub const SNAPSHOTS: &str = "snapshots.npy";
/// The time of each snapshot, in s.
pub const SNAPSHOT_TIMES: &str = "snapshot-times.npy";
/// A new packing's first checkpoint, while the folder is being cleared for it. Results that lie beside it may be discarded.
pub const NEXT_PACKING: &str = "next-packing.gcp";
/// The record by which a campaign knows one of its simulations.
pub const SWEEP_RECORD: &str = "sweep.json";
/// The empty file that the collection lists for an absent body.
pub(crate) const ABSENT_PART: &str = "frames-absent.vtp";
pub(crate) const FRAMES: &str = "frames";
/// The page that shows the results.
pub const REPORT: &str = "report.html";

/// The file for one part of a frame, relative to the folder. The parts are `particles`, `contacts`, `bodyN` and `surfaceN`.
pub fn frame_file(part: &str, frame: usize) -> String {
    format!("{FRAMES}/{part}_{frame:05}.vtp")
}

/// The number of the frame, if a run could have written a file of this name.
pub(crate) fn frame_number(name: &str) -> Option<usize> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (part, frame) = name.strip_suffix(".vtp")?.split_once('_')?;
    let is_part = matches!(part, "particles" | "contacts")
        || ["body", "surface"]
            .iter()
            .any(|kind| part.strip_prefix(kind).is_some_and(is_number));
    (is_part && frame.len() == 5 && is_number(frame)).then(|| frame.parse().ok())?
}

/// The three columns of the force on a body or a support.
pub fn force_columns(body: &str) -> [String; 3] {
    AXES.map(|axis| format!("force_{body}_{axis}"))
}

/// The column of the mass flow into a sink.
pub fn flow_column(sink: &str) -> String {
    format!("flow_{sink}")
}

/// The column of one quantity of a measure.
pub fn measure_column(measure: &str, quantity: &str) -> String {
    format!("measure_{measure}_{quantity}")
}
