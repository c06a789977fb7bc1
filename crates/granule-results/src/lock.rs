//! The lock by which a process owns a folder, alone or as one of a team.
//!
//! An owner locks a hidden file in the folder. A lock on the folder itself would leave no trace, but NFS does not pass
//! such a lock on to other machines. The system frees the lock when the process ends, so a file that a killed process
//! left behind does not count.
//!
//! Each member of a team locks a file of its own. Every newcomer first locks its file and then looks for the locked
//! files of others, so of two rivals at least one sees the other and gives way.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

/// The name of a sole owner's file, with which those of a team's members begin.
const LOCK: &str = ".granule-lock";

/// A file system that keeps no file's identity would make every attempt seem to have come too late.
const MOST_ATTEMPTS: u32 = 100;

/// Another process, or another part of this one, owns the folder.
pub(crate) struct Taken;

/// A locked file, which is removed when this is dropped.
#[derive(Debug)]
pub(crate) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// Locks a folder for one owner. It gives `None` in a folder that can only be read. On a file system without locks it
    /// always succeeds, since that is no reason not to run.
    pub fn sole(folder: &Path) -> Result<Option<Self>, Taken> {
        Self::enter(folder, LOCK, |name| name == LOCK)
    }

    /// Locks a folder for one `member` of a `team`. Both become parts of a file's name.
    pub fn shared(folder: &Path, team: &str, member: &str) -> Result<Option<Self>, Taken> {
        let of_team = format!("{LOCK}.{team}.");
        let is_teammate = |name: &str| name.starts_with(&of_team);
        Self::enter(folder, &format!("{of_team}{member}"), is_teammate)
    }

    fn enter(
        folder: &Path,
        own_name: &str,
        is_friend: impl Fn(&str) -> bool,
    ) -> Result<Option<Self>, Taken> {
        let own = Self::take(&folder.join(own_name))?;
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        for name in entries.flat_map(|entry| entry.file_name().into_string()) {
            if name.starts_with(LOCK) && !is_friend(&name) {
                require_free(&folder.join(name))?;
            }
        }
        Ok(own)
    }

    fn take(path: &Path) -> Result<Option<Self>, Taken> {
        for attempt in 1.. {
            let created = (File::options().write(true).create(true).truncate(false)).open(path);
            // A file that cannot be written may be another user's, in a folder that several share.
            let Ok(file) = created.or_else(|_| File::open(path)) else {
                break;
            };
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Err(Taken),
                // The last owner removed the file between its opening and its locking here.
                Ok(()) if attempt < MOST_ATTEMPTS && !is_still_at(&file, path) => {}
                Ok(()) | Err(TryLockError::Error(_)) => {
                    let path = path.to_owned();
                    return Ok(Some(Self { path, file }));
                }
            }
        }
        Ok(None)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // The file goes while it is still locked. Only Unix can tell the next owner that it has gone.
        if cfg!(unix) && is_still_at(&self.file, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Refuses a rival's file that is locked, and removes one that a killed process left behind.
fn require_free(path: &Path) -> Result<(), Taken> {
    // Teammates that start together all look at the same file. With a shared lock they do not take each other for its owner.
    let Ok(file) = File::open(path) else {
        return Ok(());
    };
    if let Err(TryLockError::WouldBlock) = file.try_lock_shared() {
        return Err(Taken);
    }
    if cfg!(unix) && is_still_at(&file, path) {
        let _ = fs::remove_file(path);
    }
    Ok(())
}

#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    match (file.metadata(), fs::metadata(path)) {
        (Ok(open), Ok(named)) => open.ino() == named.ino(),
        _ => false,
    }
}

#[cfg(not(unix))]
fn is_still_at(_: &File, _: &Path) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::thread;

    use super::*;

    #[test]
    fn rivals_that_race_for_a_folder_never_have_it_together() {
        let (folder, inside) = (tempfile::tempdir().unwrap(), [0; 3].map(AtomicUsize::new));
        let race = |rival: usize, member: &str| {
            let mut wins = 0;
            while wins < 100 {
                let lock = match rival {
                    0 => Lock::sole(folder.path()),
                    _ => Lock::shared(folder.path(), &rival.to_string(), member),
                };
                if let Ok(Some(_lock)) = lock {
                    let friends = inside[rival].fetch_add(1, Ordering::SeqCst);
                    thread::yield_now();
                    let is_out = |other: usize| inside[other].load(Ordering::SeqCst) == 0;
                    assert!(
                        is_out((rival + 1) % 3)
                            && is_out((rival + 2) % 3)
                            && (rival > 0 || friends == 0)
                    );
                    inside[rival].fetch_sub(1, Ordering::SeqCst);
                    wins += 1;
                }
                thread::sleep(std::time::Duration::from_micros(50));
            }
        };
        thread::scope(|scope| {
            for (rival, member) in [(0, ""), (0, ""), (1, "a"), (1, "b"), (2, "a")] {
                scope.spawn(move || race(rival, member));
            }
        });
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
