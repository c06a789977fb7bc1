//! How much memory this process may use.

use std::fs;
use std::path::Path;
use std::sync::OnceLock;

/// The tightest limit on this process's memory: the installed memory, a cgroup's limit, `ulimit -v` or `ulimit -d`. The
/// readers of this crate refuse files that would exceed it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemoryLimit {
    /// The limit, in bytes.
    pub bytes: f64,
    /// Words that name the limit's source and can precede its size in a message, such as "this machine has".
    pub lead_in: &'static str,
}

impl MemoryLimit {
    /// This process's limit, as it was at the first call. It is `None` on systems other than Linux.
    pub fn of_process() -> Option<Self> {
        static MEMORY: OnceLock<Option<MemoryLimit>> = OnceLock::new();
        *MEMORY.get_or_init(|| memory_in(|path| fs::read_to_string(path).ok()))
    }
}

fn memory_in(read: impl Fn(&Path) -> Option<String>) -> Option<MemoryLimit> {
    // An absent limit is spelled `max` or `unlimited`, which does not parse and so gives `None`.
    let number = |path: &Path, title: &str| -> Option<f64> {
        let text = read(path)?;
        let rest = text.lines().find_map(|line| line.strip_prefix(title))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    let process = |file: &str, title: &str| number(&Path::new("/proc").join(file), title);
    // The program and its threads' stacks and heaps take address space that holds no data.
    let mapped = process("self/status", "VmSize:").unwrap_or(0.0) * 1024.0;
    let installed = process("meminfo", "MemTotal:").map(|size| size * 1024.0);
    let unmapped = process("self/limits", "Max address space").map(|size| (size - mapped).max(0.0));
    let data = process("self/limits", "Max data size");
    let mut bounds = vec![
        (installed, "this machine has"),
        (unmapped, "`ulimit -v` leaves"),
        (data, "`ulimit -d` allows"),
    ];
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    for line in groups.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        // A batch job's limit is often set on an ancestor of its own cgroup.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let bytes = number(&Path::new(root).join(group).join(file), "");
            bounds.push((bytes, "this container or job may use"));
        }
    }
    (bounds.into_iter())
        .filter_map(|(bytes, lead_in)| bytes.map(|bytes| MemoryLimit { bytes, lead_in }))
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
