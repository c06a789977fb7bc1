//! A folder of Granule's results: the names of its files, claiming and clearing it, and the errors of doing so.
//!
//! Runs, packings and campaigns all write such folders. Clearing one removes only the files that they write.
//! `docs/commands.md` describes the files.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! for name in [granule_results::names::FINAL, "notes.txt"] {
//!     std::fs::write(folder.path().join(name), "")?;
//! }
//! granule_results::remove_results(folder.path())?;
//! assert!(!granule_results::has_results(folder.path()) && folder.path().join("notes.txt").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claim;
mod damage;
mod error;
pub mod fields;
mod files;
mod fingerprint;
mod folder;
mod lock;
pub mod measures;
pub mod names;
mod outcome;
mod schedule;
mod state_file;
mod version;

pub use claim::Claim;
pub use damage::{has_content, has_rows, has_whole_final, is_blank, saved_summary};
pub use error::{RunError, damaged};
pub use files::{remove, save, save_json};
pub use fingerprint::{FileWatch, Fingerprint};
pub use folder::{Existing, has_results, move_results, remove_results, saved_scene};
pub use outcome::{FAILED, FINISHED, Outcome};
pub use schedule::CheckpointSchedule;
pub use state_file::{read_state, write_state};
pub use version::{SUMMARY_VERSION, require_known_version};
