//! Limits that turn a mistyped number into an error, in place of a run that never ends or exhausts the memory.
//!
//! `docs/checking.md` lists these, and the limits that are defined where they alone are used.

use granule_io::MemoryLimit;

use crate::wording::figure;

/// The most bytes in a scene or campaign. A `List` of half a million particles fits.
pub(crate) const MOST_TEXT: u64 = 64_000_000;

/// The deepest nesting of brackets. Scenes need eight levels, and the limit keeps the parser from overflowing its
/// stack.
pub(crate) const MOST_NESTING: usize = 32;

/// The most particles that may exist at one time.
const MOST_PARTICLES: u64 = 100_000_000;

/// The most frames in a run. Each is several files in one folder, and every checkpoint lists them all.
pub const MOST_FRAMES: f64 = 10_000.0;

/// The most materials in a scene. A contact law is stored for every pair of them.
pub(crate) const MOST_MATERIALS: usize = 256;

/// The most spheres in one clump. The time to find its mass grows with the square of their number.
pub const MOST_MEMBERS: usize = 1000;

/// The memory for a particle in a dense bed, with its contacts, in bytes.
pub const BYTES_PER_PARTICLE: f64 = 1500.0;
/// The memory for each byte of a text that is all small numbers, once it is parsed into a tree.
pub(crate) const BYTES_PER_TEXT_BYTE: f64 = 85.0;

/// The most particles that may exist at one time: the fixed limit, or fewer if the memory cannot hold that many.
pub fn most_particles() -> u64 {
    let held = MemoryLimit::of_process().map(|memory| (memory.bytes / BYTES_PER_PARTICLE) as u64);
    held.unwrap_or(u64::MAX).min(MOST_PARTICLES)
}

/// The cause for an error, if `count` particles are over the limit or do not fit in the memory.
pub fn too_many_particles(count: u64) -> Option<String> {
    if count > MOST_PARTICLES {
        return Some(format!(
            "this makes {count} particles, and the limit is {MOST_PARTICLES}"
        ));
    }
    let need = beyond_memory(count as f64 * BYTES_PER_PARTICLE)?;
    Some(format!("this makes {count} particles, which {need}"))
}

/// If `bytes` do not fit in the memory, the end of a sentence that says so: "would need about 3 GB of memory, ...".
pub fn beyond_memory(bytes: f64) -> Option<String> {
    let memory = MemoryLimit::of_process().filter(|memory| bytes > memory.bytes)?;
    let [need, have] = [bytes, memory.bytes].map(|bytes| figure((bytes / 1e7).round() / 100.0));
    Some(format!(
        "would need about {need} GB of memory, and {} {have} GB",
        memory.lead_in
    ))
}
