//! The `granule` command, used as a person would.

mod adhesion;
mod air;
mod blockages;
mod checks;
mod compare;
mod comparisons;
mod compat;
mod dense;
mod docs;
mod elastic;
mod errors;
mod folder;
mod grains;
#[cfg(target_os = "linux")]
mod losses;
mod machines;
mod many_bodies;
mod measures;
#[cfg(target_os = "linux")]
mod memory;
mod motions;
mod outputs;
mod packings;
mod particle_files;
mod reduction;
mod repeatable;
mod repeating;
mod reports;
mod resume;
mod saved_files;
mod sources;
mod space;
mod stepping;
mod sweep;
mod tables;
mod trade;
mod velocity_field;
mod verify;
mod warnings;
mod wear;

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

    /// Runs the ball's scene into `out`, where nothing should go amiss, and gives its summary.
    #[track_caller]
    fn run(&self, overrides: &[&str]) -> Value {
        let reply = self.succeed("run ball.ron --out out --force --quiet", overrides);
        assert_eq!(reply.stderr, "");
        self.summary("out")
    }

    /// Asserts that the scene which the run in `out` saved gives the same results.
    #[track_caller]
    fn assert_repeats(&self) {
        self.succeed("run out/scene.ron --out again --force", &[]);
        assert!(self.read("out/final.csv") == self.read("again/final.csv"));
        for key in ["joints", "body_poses", "body_forces"] {
            assert_eq!(self.summary("out")[key], self.summary("again")[key]);
        }
    }

    #[track_caller]
    fn refuse(&self, words: &str, overrides: &[&str], cause: &str) {
        let reply = self.attempt(words, overrides);
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{}",
            reply.stderr
        );
    }

    #[track_caller]
    fn series(&self, title: &str) -> Vec<f64> {
        self.column("out/series.csv", title)
    }

    #[track_caller]
    fn last(&self, title: &str) -> f64 {
        *self.series(title).last().unwrap()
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

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// What `granule check` printed, less the estimate of memory, which includes the size of this build's code.
fn without_memory(printed: &str) -> String {
    let lines = printed.split_inclusive('\n');
    lines.filter(|line| !line.starts_with("memory")).collect()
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
