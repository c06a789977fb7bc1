//! Particle, mesh, NumPy and ParaView file formats.
//!
//! Readers tell the format from a file's content, never from its name, and return SI units. What
//! they cannot read with certainty they refuse, with the file, the line, the cause and the fix.
//!
//! ```
//! use granule_io::{FinalRow, read_particles, write_final};
//!
//! let folder = tempfile::tempdir()?;
//! let bed = folder.path().join("bed.txt");
//! std::fs::write(&bed, "Radius[mm];X[mm];Y[mm];Z[mm]\n2,5;0;0;10\n")?;
//!
//! let rows = read_particles(&bed)?.rows;
//! assert_eq!(rows[0].diameter, 0.005);
//!
//! let state = rows.iter().zip(0..).map(|(row, id)| FinalRow::new(id, row.position, row.diameter, "ore"));
//! let saved = folder.path().join("final.csv");
//! write_final(&saved, state)?;
//! assert!(std::fs::read_to_string(saved)?.ends_with("0,0,0,0.01,0.005,0,0,0,0,0,0,ore\n"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod columns;
mod cut;
mod decimal;
mod error;
mod escape;
mod foreign;
mod gzip;
mod limits;
mod memory;
mod mesh;
mod npy;
mod number;
mod output;
mod particles;
mod record;
mod stream;
mod table;
mod text;
mod vtk;

pub use archive::{Archive, ArchiveError};
pub use columns::{Columns, RowReader, read_all_columns, read_columns};
pub use error::{ReadError, ReadWarning, WriteError};
pub use escape::escape_cell;
pub use memory::MemoryLimit;
pub use mesh::{read_mesh, read_mesh_with_warning};
pub use npy::{NpyReader, NpyWriter, Precision};
pub use output::{replace_file, sync_folder};
pub use particles::{
    ParticleFile, ParticleFormat, ParticleRow, read_particles, read_particles_or_discs,
};
pub use stream::read_line;
pub use table::{FinalRow, TableWriter, write_final, write_table};
pub use text::read_text;
pub use vtk::{Array, Collection, write_image, write_points, write_segments, write_triangles};
pub use vtk::{CollectionEntry, PolyData, read_collection, read_polydata};

// The crates whose types appear in this one's signatures.
pub use glam;
