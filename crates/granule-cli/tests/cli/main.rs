//! The `granule` command, used as a person would.

mod compare;
mod docs;
mod errors;
mod folder;
mod outputs;
mod reduction;
mod repeatable;
mod warnings;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// One ball that drops on a floor and comes to rest.
const BALL: &str = r#"Scene(
    duration: 0.5,
    materials: {
        "ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9),
        "steel": (stiffness: Linear(3000), restitution: 0.2, friction: 0.3),
    },
    bodies: {
        "floor": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "steel"),
    },
    particles: [
        List(material: "ore", items: [(position: (0, 0, 0.02), diameter: 0.01)]),
    ],
)
"#;

/// A square of side 200 in the plane z = 0.
const PLATE: &str = "solid plate
facet normal 0 0 1\nouter loop\nvertex -100 -100 0\nvertex 100 -100 0\nvertex 100 100 0\nendloop\nendfacet
facet normal 0 0 1\nouter loop\nvertex -100 -100 0\nvertex 100 100 0\nvertex -100 100 0\nendloop\nendfacet
endsolid plate\n";

/// A working folder that holds `ball.ron`.
struct Desk(TempDir);

struct Reply {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("ball.ron", BALL);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `words` is split at spaces, and each override is passed whole.
    fn command(&self, words: &str, overrides: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_granule"));
        command
            .current_dir(self.0.path())
            .env_remove("GRANULE_SIMD")
            .args(words.split_whitespace());
        command.args(overrides.iter().flat_map(|flag| ["--set", flag]));
        command
    }

    fn attempt(&self, words: &str, overrides: &[&str]) -> Reply {
        reply(&mut self.command(words, overrides))
    }

    #[track_caller]
    fn succeed(&self, words: &str, overrides: &[&str]) -> Reply {
        let reply = self.attempt(words, overrides);
        assert_eq!(reply.status, 0, "{}", reply.stderr);
        reply
    }

    fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    #[track_caller]
    fn column<T: std::str::FromStr<Err: std::fmt::Debug>>(
        &self,
        file: &str,
        title: &str,
    ) -> Vec<T> {
        let text = self.read(file);
        let mut rows = text.lines().map(|line| line.split(','));
        let index = rows
            .next()
            .unwrap()
            .position(|cell| cell == title)
            .expect(title);
        rows.map(|mut cells| cells.nth(index).unwrap().parse().unwrap())
            .collect()
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}

fn reply(command: &mut Command) -> Reply {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Reply {
        status: output.status.code().unwrap(),
        stdout,
        stderr,
    }
}
