//! Reading back the collections and PolyData that this crate writes. It is not a general VTK reader.

mod entries;
mod piece;
mod tag;
#[cfg(test)]
mod tests;

pub use entries::{CollectionEntry, read_collection};
pub use piece::{PolyData, read_polydata};

/// The fix for any error in these files, since nobody writes them by hand.
const RESTORE: &str = "restore the file as Granule wrote it, or repeat the run";
