//! How much memory this process may use.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

/// The least of the bounds on this process's memory: what is installed, its cgroups' limits, `ulimit -v` and
/// `ulimit -d`.
///
/// It is shared between Granule's crates, and no part of the promised API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Memory {
    /// The bound.
    pub bytes: f64,
    /// What sets it, with a verb, such as "this machine has".
    pub holder: &'static str,
}

impl Memory {
    /// As it was when first asked for. It is known only on Linux.
    pub fn here() -> Option<Self> {
        static MEMORY: OnceLock<Option<Memory>> = OnceLock::new();
        *MEMORY.get_or_init(|| memory_in(|path| fs::read_to_string(path).ok()))
    }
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
