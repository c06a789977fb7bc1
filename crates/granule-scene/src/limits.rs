//! Bounds that turn a slip of the pen into an error, in place of a run that never ends.
//!
//! `docs/checking.md` lists them. The grid has its own on voxels, and the readers theirs on the files that a scene names.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

use crate::wording::figure;

/// The bytes of a scene or campaign. A `List` of half a million particles fits.
pub(crate) const MOST_TEXT: u64 = 64_000_000;

/// Scenes nest eight deep. The limit keeps recursion far from the end of the stack.
pub(crate) const DEEPEST: usize = 32;

/// Particles at one time.
const MOST_PARTICLES: u64 = 100_000_000;

/// Triangles in all of a scene's meshes.
pub(crate) const MOST_TRIANGLES: usize = 50_000_000;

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

/// The memory for a particle in a dense bed with its contacts, a triangle while its search tree is built, a voxel
/// with its output, a byte of text that is all small numbers, and the program itself.
pub(crate) const BYTES_A_PARTICLE: f64 = 1500.0;
pub(crate) const BYTES_A_TRIANGLE: f64 = 650.0;
pub(crate) const BYTES_A_VOXEL: f64 = 300.0;
pub(crate) const BYTES_A_LETTER: f64 = 85.0;
pub(crate) const BYTES_AT_LEAST: f64 = 1e7;

/// The most particles at one time, which is fewer than the stated limit where the memory is known not to hold them.
pub(crate) fn most_particles() -> u64 {
    let held = memory().map(|memory| (memory.bytes / BYTES_A_PARTICLE) as u64);
    held.unwrap_or(u64::MAX).min(MOST_PARTICLES)
}

/// Why there cannot be so many particles, if there cannot.
pub(crate) fn too_many_particles(count: u64) -> Option<String> {
    if count > MOST_PARTICLES {
        return Some(format!(
            "this makes {count} particles, and the limit is {MOST_PARTICLES}"
        ));
    }
    let need = beyond_memory(count as f64 * BYTES_A_PARTICLE)?;
    Some(format!("this makes {count} particles, which {need}"))
}

/// The end of a sentence about what would take so many bytes, if they are more than the memory holds.
pub(crate) fn beyond_memory(bytes: f64) -> Option<String> {
    let memory = memory().filter(|memory| bytes > memory.bytes)?;
    let [need, have] = [bytes, memory.bytes].map(|bytes| figure((bytes / 1e7).round() / 100.0));
    Some(format!(
        "would need about {need} GB of memory, and {} {have} GB",
        memory.holder
    ))
}

/// The least of the bounds on this process's memory.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Memory {
    bytes: f64,
    /// What sets it, with a verb.
    holder: &'static str,
}

/// Known only on Linux.
fn memory() -> Option<Memory> {
    static MEMORY: OnceLock<Option<Memory>> = OnceLock::new();
    *MEMORY.get_or_init(|| memory_in(|path| fs::read_to_string(path).ok()))
}

fn memory_in(read: impl Fn(&Path) -> Option<String>) -> Option<Memory> {
    // Where there is no bound, the word is `max` or `unlimited`.
    let number = |path: &Path, title: &str| -> Option<f64> {
        let text = read(path)?;
        let rest = text.lines().find_map(|line| line.strip_prefix(title))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    let process = |file: &str, title: &str| number(&Path::new("/proc").join(file), title);
    // The program and its threads' stacks and heaps take address space that holds no data.
    let mapped = process("self/status", "VmSize:").unwrap_or(0.0) * 1024.0;
    let mut bounds = vec![
        (
            process("meminfo", "MemTotal:").map(|size| size * 1024.0),
            "this machine has",
        ),
        (
            process("self/limits", "Max address space").map(|size| (size - mapped).max(0.0)),
            "`ulimit -v` leaves",
        ),
        (
            process("self/limits", "Max data size"),
            "`ulimit -d` allows",
        ),
    ];
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    for line in groups.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        // A job's bound is often on a group above its own.
        bounds.extend(
            Path::new(group.trim_start_matches('/'))
                .ancestors()
                .map(|group| {
                    let bytes = number(&Path::new(root).join(group).join(file), "");
                    (bytes, "this container or job may use")
                }),
        );
    }
    (bounds.into_iter())
        .filter_map(|(bytes, holder)| {
            Some(Memory {
                bytes: bytes?,
                holder,
            })
        })
        .min_by(|one, other| one.bytes.total_cmp(&other.bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(files: &[(&str, &str)]) -> Option<f64> {
        let read = |path: &Path| {
            let file = files.iter().find(|file| Path::new(file.0) == path)?;
            Some(file.1.to_owned())
        };
        memory_in(read).map(|memory| memory.bytes)
    }

    #[test]
    fn the_least_bound_on_memory_counts() {
        let machine = ("/proc/meminfo", "MemTotal:  8000 kB\nMemFree: 1 kB\n");
        assert_eq!(bytes(&[]), None);
        assert_eq!(bytes(&[machine]), Some(8_192_000.0));
        let job = [
            machine,
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "5000\n"),
        ];
        assert_eq!(bytes(&job), Some(5000.0));
        let container = [
            machine,
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/unseen\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(bytes(&container), Some(7000.0));
        let shell = [
            machine,
            (
                "/proc/self/limits",
                "Max data size  unlimited  unlimited\nMax address space  3024  unlimited\n",
            ),
            ("/proc/self/status", "VmSize:  1 kB\n"),
        ];
        assert_eq!(bytes(&shell), Some(2000.0));
    }
}
