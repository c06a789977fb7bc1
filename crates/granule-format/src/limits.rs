//! Limits that turn a mistyped number into an error, in place of a run that never ends or exhausts the memory.
//!
//! `docs/checking.md` lists these, and the limits that are defined where they alone are used.

use granule_io::MemoryLimit;

use crate::wording::figure;

/// The largest number in a scene. No SI quantity comes near it, and products of several such numbers stay finite.
pub const LARGEST_NUMBER: f64 = 1e30;

/// The most bytes in a scene or campaign. A `List` of half a million particles fits.
pub(crate) const MOST_TEXT: u64 = 64_000_000;

/// The deepest nesting of brackets. Scenes need eight levels, and the limit keeps the parser from overflowing its
/// stack.
pub(crate) const MOST_NESTING: usize = 32;

/// The most particles that may exist at one time.
pub const MOST_PARTICLES: u64 = 100_000_000;

/// The most frames in a run. Each is several files in one folder, and every checkpoint lists them all.
pub const MOST_FRAMES: f64 = 10_000.0;

/// The most materials in a scene. A contact law is stored for every pair of them.
pub(crate) const MOST_MATERIALS: usize = 256;

/// The most spheres in one clump. The time to find its mass grows with the square of their number.
pub const MOST_MEMBERS: usize = 1000;

/// The least memory that a run takes for a particle, in bytes. Placing one takes no more, unless in a dense fill.
const LEAST_BYTES_PER_PARTICLE: f64 = 600.0;
/// The memory for each byte of a text that is all small numbers, once it is parsed into a tree.
pub(crate) const BYTES_PER_TEXT_BYTE: f64 = 85.0;

/// The bytes of the program's code where the system does not tell, and of its stacks and buffers.
const USUAL_CODE: f64 = 12e6;
const BUFFERS: f64 = 1e6;

/// The memory that is taken over that in use. The allocator keeps much of what is freed, each thread's apart.
const SLACK: f64 = 1.25;

/// The memory that the program takes when its structures hold so many bytes.
pub fn peak_memory(bytes: f64) -> f64 {
    MemoryLimit::program_bytes().unwrap_or(USUAL_CODE) + BUFFERS + SLACK * bytes
}

/// The bytes that one run may fill. They are infinite if the system does not tell.
pub fn memory_limit() -> f64 {
    MemoryLimit::renewed().map_or(f64::INFINITY, |memory| memory.bytes)
}

/// Divides the memory equally among so many runs, which this process does at the same time.
pub fn share_memory(runs: usize) {
    MemoryLimit::share_among(runs);
}

/// The cause for an error, if `count` particles are over the limit or do not fit in the memory.
pub fn too_many_particles(count: u64) -> Option<String> {
    if count > MOST_PARTICLES {
        return Some(format!(
            "this makes {count} particles, and the limit is {MOST_PARTICLES}"
        ));
    }
    let need = shortage("at least", count as f64 * LEAST_BYTES_PER_PARTICLE)?;
    Some(format!("this makes {count} particles, which {need}"))
}

/// If `bytes` do not fit in the memory, the end of a sentence that says so: "would need about 3 GB of memory, ...".
pub fn beyond_memory(bytes: f64) -> Option<String> {
    shortage("about", bytes)
}

fn shortage(how_near: &str, bytes: f64) -> Option<String> {
    let memory = MemoryLimit::renewed().filter(|memory| bytes > memory.bytes)?;
    // The two are rounded apart, so that they never read the same.
    let hundredths = [(bytes / 1e7).ceil(), (memory.bytes / 1e7).floor()];
    let [need, have] = hundredths.map(|hundredths| figure(hundredths / 100.0));
    let sharing = match memory.runs {
        1 => String::new(),
        runs => format!(" for each of the {runs} runs that `--threads` starts at once"),
    };
    // Threads are named only where doing without some of them could be enough.
    let threads = match memory.reserved_by_threads > bytes - memory.bytes {
        true => format!(
            ", as the threads reserve {} GB (`--threads` or RAYON_NUM_THREADS starts fewer)",
            figure((memory.reserved_by_threads / 1e7).ceil() / 100.0)
        ),
        false => String::new(),
    };
    Some(format!(
        "would need {how_near} {need} GB of memory, and {} {have} GB{sharing}{threads}",
        memory.lead_in
    ))
}
