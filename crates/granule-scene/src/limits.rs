//! Bounds that turn a slip of the pen into an error, in place of a run that never ends.

/// At a microsecond each, which only an empty scene reaches, these take a quarter of an hour.
pub(crate) const MOST_STEPS: f64 = 1e9;

/// The index of frames is written anew for each one, so their cost grows with the square of their number.
pub(crate) const MOST_FRAMES: f64 = 10_000.0;

/// Every pair of materials has a law of its own.
pub(crate) const MOST_MATERIALS: usize = 256;

/// Spheres in one clump. Finding its mass takes time with the square of their number.
pub(crate) const MOST_MEMBERS: usize = 1000;

/// Particles that one emitter may be asked for over a run.
pub(crate) const MOST_EMITTED: f64 = 1e10;

/// What a particle in a dense bed needs, its contacts included.
const BYTES_A_PARTICLE: u64 = 1500;

/// The most particles at one time: a hundred million, or fewer where the machine's memory is known not to hold them.
pub(crate) fn most_particles() -> u64 {
    memory()
        .map_or(u64::MAX, |bytes| bytes / BYTES_A_PARTICLE)
        .min(100_000_000)
}

/// The installed memory in bytes, on Linux.
fn memory() -> Option<u64> {
    let table = std::fs::read_to_string("/proc/meminfo").ok()?;
    let total = table
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    total
        .split_whitespace()
        .next()?
        .parse::<u64>()
        .ok()?
        .checked_mul(1024)
}
