//! Bounds that turn a slip of the pen into an error, in place of a run that never ends.
//!
//! `docs/checking.md` lists them. The grid has its own on voxels, and the readers theirs on the files that a scene names.

use granule_io::MemoryLimit;

use crate::wording::figure;

/// The bytes of a scene or campaign. A `List` of half a million particles fits.
pub(crate) const MOST_TEXT: u64 = 64_000_000;

/// Scenes nest eight deep. The limit keeps recursion far from the end of the stack.
pub(crate) const DEEPEST: usize = 32;

/// Particles at one time.
const MOST_PARTICLES: u64 = 100_000_000;

/// The index of frames is written anew for each one, so their cost grows with the square of their number.
pub const MOST_FRAMES: f64 = 10_000.0;

/// Every pair of materials has a law of its own.
pub(crate) const MOST_MATERIALS: usize = 256;

/// Spheres in one clump. Finding its mass takes time with the square of their number.
pub const MOST_MEMBERS: usize = 1000;

/// The memory for a particle in a dense bed, with its contacts, in bytes.
pub const BYTES_A_PARTICLE: f64 = 1500.0;
/// The memory for each byte of a text that is all small numbers, once it is parsed into a tree.
pub(crate) const BYTES_A_LETTER: f64 = 85.0;

/// The most particles at one time, which is fewer than the stated limit where the memory is known not to hold them.
pub fn most_particles() -> u64 {
    let held = MemoryLimit::of_process().map(|memory| (memory.bytes / BYTES_A_PARTICLE) as u64);
    held.unwrap_or(u64::MAX).min(MOST_PARTICLES)
}

/// Why there cannot be so many particles, if there cannot.
pub fn too_many_particles(count: u64) -> Option<String> {
    if count > MOST_PARTICLES {
        return Some(format!(
            "this makes {count} particles, and the limit is {MOST_PARTICLES}"
        ));
    }
    let need = beyond_memory(count as f64 * BYTES_A_PARTICLE)?;
    Some(format!("this makes {count} particles, which {need}"))
}

/// The end of a sentence about what would take so many bytes, if they are more than the memory holds.
pub fn beyond_memory(bytes: f64) -> Option<String> {
    let memory = MemoryLimit::of_process().filter(|memory| bytes > memory.bytes)?;
    let [need, have] = [bytes, memory.bytes].map(|bytes| figure((bytes / 1e7).round() / 100.0));
    Some(format!(
        "would need about {need} GB of memory, and {} {have} GB",
        memory.lead_in
    ))
}
