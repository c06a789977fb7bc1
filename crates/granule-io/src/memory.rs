//! How much memory this process may use.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{OnceLock, PoisonError, RwLock};

/// The bytes of a thread's stack, and of the heap that the C library reserves for each thread that allocates.
const STACK: f64 = (2 << 20) as f64;
const HEAP: f64 = (64 << 20) as f64;

/// `ulimit` counts memory that is reserved and never used, such as the room in which lists may grow. This is the
/// reserved memory over the used.
const RESERVED: f64 = 1.25;

/// The number of runs that share the memory.
static RUNS: AtomicUsize = AtomicUsize::new(1);

/// The limit, once it has been worked out.
static LATEST: RwLock<Option<Option<MemoryLimit>>> = RwLock::new(None);

/// The tightest limit on this process's memory: the installed memory, a cgroup's limit, `ulimit -v` or `ulimit -d`. The
/// readers of this crate refuse files that would exceed it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemoryLimit {
    /// The bytes that one run can fill.
    pub bytes: f64,
    /// Words that name the limit's source and can precede its size in a message, such as "this machine has".
    pub lead_in: &'static str,
    /// The number of runs that share the memory, and have `bytes` each.
    pub runs: usize,
    /// The bytes of the limit that this process's threads reserve for their stacks and heaps.
    pub reserved_by_threads: f64,
}

impl MemoryLimit {
    /// This process's limit as it was last [renewed](Self::renewed), which is quick enough to ask for every row of a
    /// file. It is `None` on systems other than Linux.
    pub fn of_process() -> Option<Self> {
        let latest = *LATEST.read().unwrap_or_else(PoisonError::into_inner);
        latest.unwrap_or_else(Self::renewed)
    }

    /// This process's limit as it was at the first call, less what its present threads reserve.
    pub fn renewed() -> Option<Self> {
        static CAPS: OnceLock<Vec<Cap>> = OnceLock::new();
        let read = |path: &Path| fs::read_to_string(path).ok();
        let limit = tightest(
            CAPS.get_or_init(|| caps(read)),
            RUNS.load(Ordering::Relaxed),
            read,
        );
        *LATEST.write().unwrap_or_else(PoisonError::into_inner) = Some(limit);
        limit
    }

    /// The bytes of the program's own code and of its libraries, most of which a run loads. It is `None` on systems other
    /// than Linux.
    pub fn program_bytes() -> Option<f64> {
        static CODE: OnceLock<Option<f64>> = OnceLock::new();
        *CODE.get_or_init(|| code_bytes(fs::read_to_string("/proc/self/status").ok().as_deref()))
    }

    /// Divides the limit equally among so many runs, which this process does at the same time.
    pub fn share_among(runs: usize) {
        RUNS.store(runs.max(1), Ordering::Relaxed);
        Self::renewed();
    }
}

/// One limit, in bytes.
struct Cap {
    bytes: f64,
    lead_in: &'static str,
    /// If the limit counts reserved memory: what the process held when the limit was read, and what a thread takes.
    reserved: Option<[f64; 2]>,
}

/// The number that follows `title` in a text. An absent limit is spelled `max` or `unlimited`, and so gives `None`.
fn number(text: Option<&str>, title: &str) -> Option<f64> {
    let rest = text?.lines().find_map(|line| line.strip_prefix(title))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn code_bytes(status: Option<&str>) -> Option<f64> {
    Some((number(status, "VmExe:")? + number(status, "VmLib:")?) * 1024.0)
}

fn tightest(
    caps: &[Cap],
    runs: usize,
    read: impl Fn(&Path) -> Option<String>,
) -> Option<MemoryLimit> {
    let limits = caps.iter().map(|cap| {
        let (mut bytes, mut reserved_by_threads) = (cap.bytes, 0.0);
        if let Some([held, thread]) = cap.reserved {
            let threads = number(read(Path::new("/proc/self/status")).as_deref(), "Threads:");
            reserved_by_threads = thread * (threads.unwrap_or(1.0) - 1.0);
            bytes = (bytes - held - reserved_by_threads).max(0.0) / RESERVED;
        }
        MemoryLimit {
            bytes: bytes / runs as f64,
            lead_in: cap.lead_in,
            runs,
            reserved_by_threads,
        }
    });
    limits.min_by(|one, other| one.bytes.total_cmp(&other.bytes))
}

fn caps(read: impl Fn(&Path) -> Option<String>) -> Vec<Cap> {
    let [status, limits, machine] =
        ["self/status", "self/limits", "meminfo"].map(|file| read(&Path::new("/proc").join(file)));
    let data = number(status.as_deref(), "VmData:").unwrap_or(0.0) * 1024.0;
    let mut caps = Vec::new();
    let mut add = |bytes: Option<f64>, lead_in, reserved| {
        caps.extend(bytes.map(|bytes| Cap {
            bytes,
            lead_in,
            reserved,
        }));
    };
    let installed = number(machine.as_deref(), "MemTotal:").map(|size| size * 1024.0);
    add(installed, "this machine has", None);
    let program = code_bytes(status.as_deref()).unwrap_or(0.0);
    let reserved = [program + data, STACK + HEAP];
    add(
        number(limits.as_deref(), "Max address space"),
        "`ulimit -v` leaves",
        Some(reserved),
    );
    let reserved = [data, STACK];
    add(
        number(limits.as_deref(), "Max data size"),
        "`ulimit -d` leaves",
        Some(reserved),
    );
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    for line in groups.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        // A batch job's limit is often set on an ancestor of its own cgroup.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = read(&Path::new(root).join(group).join(file));
            add(
                number(limit.as_deref(), ""),
                "this container or job may use",
                None,
            );
        }
    }
    caps
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(files: &[(&str, &str)]) -> Option<f64> {
        let read = |path: &Path| {
            let file = files.iter().find(|file| Path::new(file.0) == path)?;
            Some(file.1.to_owned())
        };
        tightest(&caps(read), 1, read).map(|memory| memory.bytes)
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
            ("/proc/self/status", "VmData:  1 kB\n"),
        ];
        assert_eq!(bytes(&shell), Some(2000.0 / RESERVED));
    }

    #[test]
    fn threads_that_start_later_take_address_space_and_runs_share_the_rest() {
        let process = |threads: usize| {
            move |path: &Path| match path.to_str()? {
                "/proc/self/limits" => Some("Max address space 1000000000".to_owned()),
                "/proc/self/status" => Some(format!("Threads: {threads}")),
                _ => None,
            }
        };
        let limit = tightest(&caps(process(1)), 2, process(5)).unwrap();
        assert_eq!(limit.bytes, (1e9 - 4.0 * 69_206_016.0) / RESERVED / 2.0);
    }
}
