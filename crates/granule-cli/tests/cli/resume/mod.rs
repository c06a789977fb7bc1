//! Checkpoints and `--resume`.

mod kills;
mod lengthening;
mod refusals;

use std::collections::BTreeMap;
use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use granule_io::Archive;
use serde_json::Value;

use crate::Desk;

/// A feed on a belt that ends in a sink, and a bed on a tray that a motor lifts.
const WORKS: &str = r#"Scene(
    duration: 2,
    time_step: 0.004,
    materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9, rolling: 0.3)},
    bodies: {
        "belt": (shape: Box(min: (0, -0.1, -0.02), max: (0.2, 0.2, 0)), material: "ore", motion: Belt(velocity: (0.1, 0, 0))),
        "tray": (shape: Box(min: (0.38, -0.1, -0.02), max: (0.52, 0.2, 0)), material: "ore", motion: Free()),
    },
    joints: {"lift": Slider(body: "tray", axis: (0, 0, 1), motor: Speed(speed: 0.02))},
    periodic: (y: (0, 0.06)),
    particles: [
        Fill(region: Box(min: (0.41, 0, 0), max: (0.49, 0.06, 0.04)), count: 120, sizes: Single(0.01), material: "ore"),
        Emit(region: Box(min: (0.03, 0, 0.02), max: (0.06, 0.06, 0.05)), rate: PerSecond(100), sizes: Uniform(min: 0.008, max: 0.012), material: "ore"),
    ],
    sinks: {"bin": Box(min: (0.1, -1, -1), max: (0.3, 1, -0.03))},
    reduction: Aggregates(),
    output: (every: 0.05, contacts: true),
    fields: (min: (0, 0, 0), max: (0.6, 0.06, 0.1), voxels: (6, 1, 2), every: 0.11, loads: ["tray"], stress: true),
    measures: {
        "bed": Repose(region: Box(min: (0.38, -1, -1), max: (0.45, 1, 1)), along: (1, 0, 0)),
        "blend": Mixing(by: Side(point: (0.45, 0, 0), normal: (1, 0, 0))),
        "end": Flow(point: (0.07, 0, 0), normal: (1, 0, 0)),
        "feed": Mass(region: Box(min: (0, -1, 0), max: (0.07, 1, 0.04))),
        "stay": Residence(region: Box(min: (0, -1, 0), max: (0.07, 1, 0.04))),
        "tray": Load(body: "tray", about: (0, 0, 0)),
        "trip": Residence(sink: "bin"),
    },
)"#;

const RESUME: &str = "run works.ron --out out --resume --threads 1";
const RESUME_BALL: &str = "run ball.ron --out out --resume";

const CHECKPOINT: Archive = Archive {
    kind: "checkpoint",
    version: 1,
};

impl Desk {
    pub(crate) fn with_works() -> Self {
        let desk = Self::new();
        desk.write("works.ron", WORKS);
        desk
    }

    /// Every file of a run but its checkpoints and its report, without the times on the clock.
    fn results(&self, run: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for inner in ["", "frames/", "fields/"] {
            for entry in self
                .path(&format!("{run}/{inner}"))
                .read_dir()
                .into_iter()
                .flatten()
            {
                let entry = entry.unwrap();
                let name = format!("{inner}{}", entry.file_name().display());
                if entry.path().is_file() && !name.contains("checkpoint") && name != "report.html" {
                    files.insert(name, fs::read(entry.path()).unwrap());
                }
            }
        }
        let series = self.read(&format!("{run}/series.csv"));
        let clock = series
            .split(',')
            .position(|title| title.starts_with("wall_seconds"))
            .unwrap();
        let rows = series.lines().map(|line| {
            let mut cells = Vec::from_iter(line.split(','));
            cells.remove(clock);
            cells.join(",") + "\n"
        });
        files.insert("series.csv".into(), rows.collect::<String>().into());
        let mut summary = self.summary(run);
        for key in ["wall_seconds", "phase_seconds", "threads", "simd"] {
            summary[key].take();
        }
        summary["solver"]["sweep_seconds"].take();
        files.insert("summary.json".into(), summary.to_string().into());
        files.remove("scene.ron");
        files
    }

    /// Asserts that resuming the ball's run in `out` is refused, and changes no file there.
    #[track_caller]
    fn assert_kept(&self, overrides: &[&str], cause: &str) {
        let files = || -> BTreeMap<_, _> {
            let folders =
                ["out", "out/frames", "out/fields"].map(|name| self.path(name).read_dir());
            let paths = folders
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.unwrap().path());
            paths
                .map(|path| (path.clone(), fs::read(path).ok()))
                .collect()
        };
        let before = files();
        self.assert_says(RESUME_BALL, overrides, 2, cause);
        assert!(files() == before, "the folder has changed");
    }

    fn remove(&self, names: &[&str]) {
        for name in names {
            fs::remove_file(self.path("out").join(name)).unwrap();
        }
    }

    #[track_caller]
    fn assert_same_results(&self, first: &str, second: &str) {
        let [first, second] = [first, second].map(|run| self.results(run));
        assert_eq!(Vec::from_iter(first.keys()), Vec::from_iter(second.keys()));
        for (name, bytes) in first {
            assert!(bytes == second[&name], "{name} differs");
        }
    }

    /// Runs a scene in one go into `whole`, and into `out` by way of shorter durations, with other threads and
    /// instructions in between.
    #[track_caller]
    pub fn assert_resumes(&self, scene: &str, overrides: &[&str], stops: &[f64]) {
        for run in ["whole", "out"] {
            let _ = fs::remove_dir_all(self.path(run));
        }
        self.succeed(&format!("run {scene} --out whole --threads 1"), overrides);
        for stop in stops {
            let duration = format!("duration={stop}");
            let words = format!("run {scene} --out out --resume --threads 2");
            let mut command = self.command(&words, &[overrides, &[&duration]].concat());
            let reply = crate::reply(command.env("GRANULE_SIMD", "portable"));
            assert_eq!(reply.status, 0, "{}", reply.stderr);
        }
        let said = self
            .succeed(
                &format!("run {scene} --out out --resume --threads 1"),
                overrides,
            )
            .stderr;
        assert!(said.contains("going on from the checkpoint"), "{said}");
        self.assert_same_results("whole", "out");
    }

    #[track_caller]
    pub(crate) fn assert_says(&self, words: &str, overrides: &[&str], status: i32, part: &str) {
        let reply = self.attempt(words, overrides);
        assert!(
            reply.status == status && reply.stderr.contains(part),
            "{}: {}",
            reply.status,
            reply.stderr
        );
    }

    /// Starts a run, and waits until its series has so many lines.
    fn under_way(&self, words: &str, overrides: &[&str], lines: usize) -> Child {
        let mut child = self
            .command(words, overrides)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let written = || {
            fs::read_to_string(self.path("out/series.csv")).map_or(0, |text| text.lines().count())
        };
        while written() < lines && child.try_wait().unwrap().is_none() {
            sleep(Duration::from_micros(200));
        }
        child
    }
}

/// The names come from those of fields in the code. If this fails, a checkpoint that an earlier release wrote can no
/// longer be read: keep the old name, or give checkpoints a new version and go on reading the old one.
#[test]
fn the_names_in_a_checkpoint_stay_as_they_are() {
    let desk = Desk::with_works();
    desk.succeed(RESUME, &["duration=0"]);
    let (header, _): (Value, _) = CHECKPOINT.read(&desk.path("out/checkpoint.gcp")).unwrap();
    let names = header["arrays"]
        .as_array()
        .unwrap()
        .iter()
        .map(|array| array[0].as_str().unwrap());
    insta::assert_snapshot!(Vec::from_iter(names).join("\n"));
}
