//! Ways in which finished work could be lost or mixed up: rival commands, launchers, signals, edits and power cuts.

mod inputs;
mod launchers;
mod pairs;
mod power;
mod rivals;
mod signals;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::Desk;

/// A process that is killed if the test ends before it does.
struct Background(Child);

impl Background {
    fn start(mut command: Command) -> Self {
        Self(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    /// Sends the signals with these names, each right after the one before.
    fn signal(&self, names: &[&str]) {
        let kills = Vec::from_iter(
            names
                .iter()
                .map(|name| format!("kill -{name} {}", self.0.id())),
        );
        assert!(
            Command::new("sh")
                .args(["-c", &kills.join("; ")])
                .status()
                .unwrap()
                .success()
        );
    }

    /// Stops the process, and waits until all its threads stand still.
    fn suspend(&self) {
        self.signal(&["STOP"]);
        let threads = || {
            fs::read_dir(format!("/proc/{}/task", self.0.id()))
                .unwrap()
                .flatten()
        };
        let state = |thread: fs::DirEntry| fs::read_to_string(thread.path().join("stat"));
        wait_until(|| {
            threads()
                .flat_map(state)
                .all(|state| state.contains(") T "))
        });
    }

    /// The exit status, or `None` if a signal killed the process.
    fn wait(&mut self) -> Option<i32> {
        self.0.wait().unwrap().code()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Desk {
    /// Starts a command, and returns once it has written `file`.
    fn start_until(&self, command: Command, file: &str) -> Background {
        let child = Background::start(command);
        wait_until(|| self.path(file).exists());
        child
    }

    /// Saves a campaign of the ball's scene under this name.
    fn write_campaign(&self, name: &str, keys: &str) {
        self.write(name, format!("Campaign(scene: \"ball.ron\", {keys})"));
    }
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed().as_secs() < 120, "it never happened");
        sleep(Duration::from_millis(2));
    }
}

/// Every file under a folder, by its path within it.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in folder.read_dir().into_iter().flatten().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        match fs::read(entry.path()) {
            Ok(bytes) => drop(files.insert(name, bytes)),
            Err(_) => files.extend(
                tree(&entry.path())
                    .into_iter()
                    .map(|(path, bytes)| (name.join(path), bytes)),
            ),
        }
    }
    files
}
