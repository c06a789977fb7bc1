//! Checkpoints and `--resume`.

use std::collections::BTreeMap;
use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use granule_io::Archive;
use serde_json::Value;

use crate::{Desk, PLATE, number};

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
    fn assert_resumes(&self, scene: &str, overrides: &[&str], stops: &[f64]) {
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

#[test]
fn a_run_that_is_killed_twenty_times_ends_as_if_it_never_was() {
    let desk = Desk::with_works();
    let long = ["duration=4", "output.checkpoint_every=0.002"];
    desk.succeed("run works.ron --out whole --threads 1", &long[..1]);
    let summary = desk.summary("whole");
    assert!(
        number(&summary["mean_reduction_level"]) > 0.3
            && number(&summary["sinks"]["bin"]["particles"]) > 50.0
    );
    let mut random = 8_u64;
    for kill in 0..20 {
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let mut child = desk.under_way(RESUME, &long, 2 * kill + (random >> 63) as usize);
        sleep(Duration::from_micros((random >> 32) % 4000));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success() && !desk.path("out/summary.json").exists());
    }
    desk.assert_says(RESUME, &long[..1], 0, "going on from the checkpoint");
    desk.assert_same_results("whole", "out");
}

#[test]
fn every_kind_of_scene_goes_on_to_a_longer_duration() {
    let desk = Desk::with_works();
    let (short, stops) = ("duration=0.6", [0.0, 0.1, 0.228, 0.332, 0.499]);
    desk.assert_resumes("works.ron", &[short], &stops);
    let clumps = [
        r#"clumps={"pair": [(position: (0, 0, 0), diameter: 1), (position: (0.6, 0, 0), diameter: 0.8)]}"#,
        "particles.1.clump=pair",
        "bodies.lid=(shape: Box(min: (0.4, -1, 0.041), max: (0.5, 1, 0.05)), material: ore, motion: Press(direction: (0, 0, -1), force: 2))",
        "solver.scheme=MoreauJean",
        "reduction=None",
        short,
    ];
    desk.assert_resumes("works.ron", &clumps, &stops);
}

#[test]
fn a_velocity_field_goes_on_to_a_longer_duration() {
    let desk = Desk::trained();
    for resolved in ["reduction.resolved=Adaptive()", "reduction.resolved=None"] {
        let scene = [
            resolved,
            "time_step=0.004",
            "duration=0.6",
            "output.every=0.05",
        ];
        desk.assert_resumes("study/reduced.ron", &scene, &[0.1, 0.332, 0.424]);
        assert!(number(&desk.summary("out")["reduction_level"]) > 0.3);
    }
    let words = "run study/reduced.ron --out chosen --resume";
    for duration in ["duration=0.33", "duration=0.71"] {
        desk.succeed(words, &["reduction.resolved=None", duration]);
    }
    desk.succeed("run chosen/scene.ron --out again", &[]);
    desk.assert_same_results("chosen", "again");
}

#[test]
fn a_longer_run_keeps_the_step_and_the_interval_that_were_chosen() {
    let desk = Desk::new();
    let words = "run ball.ron --out out --resume";
    desk.assert_says(words, &["duration=0.03"], 0, "starts from the beginning");
    let step = desk.summary("out")["time_step"].clone();
    desk.assert_says(
        "run out/scene.ron --out out --resume",
        &["duration=0.05"],
        0,
        "going on",
    );
    desk.assert_says(words, &[], 0, "keeps the step");
    assert_eq!(desk.summary("out")["time_step"], step);
    desk.succeed("run out/scene.ron --out again", &[]);
    desk.assert_same_results("out", "again");

    let summary = desk.read("out/summary.json");
    desk.assert_says(words, &[], 0, "has finished already");
    desk.assert_says(words, &["duration=0.1"], 2, "past this `duration`");
    assert_eq!(desk.read("out/summary.json"), summary);
}

#[test]
fn another_scene_or_file_is_refused_by_its_key() {
    let desk = Desk::new();
    desk.write("floor.stl", PLATE);
    let scene = [
        "bodies.floor.shape=Mesh(path: \"floor.stl\")",
        "time_step=0.004",
    ];
    desk.succeed("run ball.ron --out out", &scene);
    let (words, before) = ("run ball.ron --out out --resume", desk.results("out"));
    let longer = |change| [&scene[..], &["duration=1", change]].concat();
    for (change, cause) in [
        (
            "materials.ore.friction=0.4",
            "`materials.ore.friction` is 0.4, and the run in out had 0.9",
        ),
        (
            "particles.0.items.0.diameter=0.02",
            "`particles.0.items.0.diameter` is 0.02",
        ),
        ("time_step=None", "`time_step`"),
        ("reduction=Aggregates()", "`reduction` is not"),
        (
            "sinks.Bin=Sphere(centre: (1, 1, 1), radius: 1)",
            "`sinks.Bin` is not",
        ),
    ] {
        desk.assert_says(words, &longer(change), 2, cause);
    }
    desk.write("floor.stl", PLATE.replace("100", "200"));
    desk.assert_says(
        words,
        &longer("seed=0"),
        2,
        "the file at `bodies.floor.shape.path`",
    );
    assert!(desk.results("out") == before);

    desk.write("moved.stl", PLATE);
    let harmless = [
        "bodies.floor.shape.path=moved.stl",
        "output=(every: 0.25, frames: false)",
    ];
    desk.succeed(words, &[&longer("seed=0")[..], &harmless].concat());
    assert_eq!(desk.series("time").len(), 50 + 3);
}

#[test]
fn a_run_that_started_from_its_own_folder_goes_on() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out out", &["duration=0.02"]);
    let own = "particles.0=File(path: \"out/final.csv\")";
    desk.succeed("run ball.ron --out out --force", &[own, "duration=0.02"]);
    for duration in ["duration=0.04", "duration=0.06"] {
        desk.assert_says(
            "run ball.ron --out out --resume",
            &[own, duration],
            0,
            "going on",
        );
    }
    desk.assert_repeats();
}

#[test]
fn results_without_a_checkpoint_are_kept_unless_they_are_unfinished() {
    let (desk, words) = (Desk::new(), "run ball.ron --out out --resume");
    desk.succeed("run ball.ron --out whole", &[]);
    desk.succeed(words, &[]);
    fs::remove_file(desk.path("out/checkpoint.gcp")).unwrap();
    desk.assert_says(words, &[], 2, "no checkpoint to go on from");
    fs::remove_file(desk.path("out/summary.json")).unwrap();
    desk.assert_says(words, &[], 0, "starts from the beginning");
    desk.assert_same_results("whole", "out");
}

#[test]
fn only_the_same_scene_begins_again_and_only_if_little_is_lost() {
    let desk = Desk::new();
    desk.write("floor.stl", PLATE);
    let floor = "bodies.floor.shape=Mesh(path: \"floor.stl\")";
    desk.succeed(RESUME_BALL, &[floor]);
    desk.remove(&["checkpoint.gcp", "summary.json"]);
    desk.assert_kept(&[floor, "seed=7"], "`seed` is 7");
    desk.assert_kept(&[], "`bodies.floor.shape` is not");

    let series = desk.read("out/series.csv");
    let header = series.lines().next().unwrap();
    let row = |seconds| vec![seconds; header.split(',').count()].join(",");
    desk.write("out/series.csv", format!("{series}{}\n0.7,1", row("2.1")));
    desk.assert_kept(&[floor], "no checkpoint to go on from");
    desk.write("out/summary.json", r#"{"status": "failed"}"#);
    desk.assert_kept(
        &[floor, "output.checkpoint_every=600"],
        "no checkpoint to go on from",
    );
    desk.remove(&["series.csv"]);
    desk.assert_kept(&[floor], "no checkpoint to go on from");

    desk.write("out/series.csv", format!("{series}{}\n0.7,1", row("1.9")));
    let other = [floor, "duration=0.033", "output.frames=false"];
    desk.assert_says(RESUME_BALL, &other, 0, "starts from the beginning");
    // As a kill before the first row leaves it.
    desk.remove(&["checkpoint.gcp", "summary.json", "final.csv", "series.csv"]);
    desk.assert_says(RESUME_BALL, &other, 0, "starts from the beginning");
}

#[test]
fn a_run_that_stopped_while_it_cleared_its_folder_begins_again() {
    let desk = Desk::new();
    desk.succeed(RESUME_BALL, &["duration=0.02"]);
    let first = desk.read("out/final.csv");
    let own = ["particles.0=File(path: \"out/final.csv\")", "duration=0.02"];
    // It cannot be removed, so the clearing stops half way.
    let obstacle = desk.path("out/aggregates.csv");
    fs::create_dir(&obstacle).unwrap();
    desk.assert_says("run ball.ron --out out --force", &own, 2, "aggregates.csv");
    fs::remove_dir(obstacle).unwrap();
    desk.assert_kept(&[own[0], "seed=7"], "`seed` is 7");
    desk.assert_says(RESUME_BALL, &own, 0, "starts from the beginning");
    assert_eq!(desk.read("out/previous-final.csv"), first);
    desk.assert_repeats();
}

#[test]
fn a_resume_that_is_refused_changes_nothing() {
    let desk = Desk::new();
    let fields = "fields=(min: (-1, -1, 0), max: (1, 1, 1), voxels: (1, 1, 1), every: 0.1)";
    desk.succeed(RESUME_BALL, &[fields]);
    for (name, cause) in [
        ("series.csv", "series.csv no longer holds"),
        ("fields/density.npy", "density.npy no longer holds"),
        ("scene.ron", "scene.ron"),
    ] {
        let name = format!("out/{name}");
        let good = fs::read(desk.path(&name)).unwrap();
        desk.write(&name, "time\n");
        desk.assert_kept(&[fields, "duration=1"], cause);
        desk.write(&name, good);
    }
    desk.succeed(RESUME_BALL, &[fields, "duration=1"]);
    desk.write("out/checkpoint.gcp", "damaged");
    desk.write("out/series.csv", "time\n");
    desk.assert_kept(&[fields, "duration=2"], "series.csv no longer holds");
}

#[test]
fn a_run_whose_series_is_cut_no_longer_counts_as_finished() {
    let desk = Desk::new();
    let short = ["time_step=0.004", "output.every=0.1", "duration=0.14"];
    desk.succeed(RESUME_BALL, &short);
    let (times, scene) = (desk.series("time"), desk.read("out/scene.ron"));
    // The collection cannot be written, so the run stops just after the cut.
    let obstacle = desk.path("out/frames.pvd.partial");
    fs::create_dir(&obstacle).unwrap();
    assert_ne!(desk.attempt(RESUME_BALL, &short[..2]).status, 0);
    assert!(desk.series("time").len() < times.len() && !desk.path("out/summary.json").exists());
    assert_eq!(desk.read("out/scene.ron"), scene);
    fs::remove_dir(obstacle).unwrap();
    desk.succeed(RESUME_BALL, &short);
    assert_eq!(desk.series("time"), times);
}

#[test]
fn a_run_that_goes_on_drops_its_old_end_and_keeps_its_input() {
    let own = "particles.0=File(path: \"out/final.csv\")";
    // The second has the same bytes as the folder's final.csv, so it may give way to that on resuming.
    for input in [own, "particles.0=File(path: \"copy.csv\")"] {
        let desk = Desk::new();
        desk.succeed(RESUME_BALL, &["duration=0"]);
        let start = desk.read("out/final.csv");
        desk.write("copy.csv", &start);
        let scene = |source, duration| {
            [
                source,
                duration,
                "reduction=Aggregates()",
                "output.every=10",
            ]
        };
        desk.succeed(
            "run ball.ron --out out --force",
            &scene(input, "duration=0"),
        );
        let ends = || ["out/final.csv", "out/aggregates.csv"].map(|name| desk.path(name).exists());
        assert_eq!(ends(), [true; 2]);
        let endless = [
            &scene(own, "duration=1e5")[..],
            &["output.checkpoint_every=600"],
        ]
        .concat();
        let mut child = desk.under_way(RESUME_BALL, &endless, 3);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(ends(), [false; 2]);
        assert_eq!(desk.read("out/previous-final.csv"), start);
        desk.assert_says(RESUME_BALL, &scene(own, "duration=0.1"), 0, "going on");
        desk.assert_repeats();
    }
}

#[test]
fn a_run_that_is_lengthened_between_round_durations_equals_a_new_one() {
    let desk = Desk::new();
    desk.write("works.ron", WORKS.replace("time_step: 0.004,", ""));
    desk.succeed(RESUME, &["duration=0.2"]);
    let said = desk.succeed(RESUME, &["duration=0.5"]).stderr;
    assert!(
        said.contains("going on") && !said.contains("warning"),
        "{said}"
    );
    desk.succeed("run works.ron --out whole --threads 1", &["duration=0.5"]);
    desk.assert_same_results("whole", "out");
}

#[test]
fn a_damaged_checkpoint_gives_way_to_the_one_before() {
    let desk = Desk::with_works();
    desk.succeed("run works.ron --out whole --threads 1", &["duration=0.4"]);
    desk.succeed(RESUME, &["duration=0.13"]);
    let (latest, previous) = (
        desk.path("out/checkpoint.gcp"),
        desk.path("out/previous-checkpoint.gcp"),
    );
    let archive = Archive {
        kind: "checkpoint",
        version: 1,
    };
    let cut_short = || fs::write(&latest, &fs::read(&latest).unwrap()[..5000]).unwrap();
    let at_odds = || {
        let (header, payload): (Value, _) = archive.read(&latest).unwrap();
        archive
            .write(&latest, &header, &vec![255; payload.len()])
            .unwrap();
    };
    let missing = || fs::remove_file(&latest).unwrap();
    desk.succeed(RESUME, &["duration=0.4"]);
    for (damage, cause) in [
        (&cut_short as &dyn Fn(), "damaged"),
        (&at_odds, "at odds"),
        (&missing, "is missing"),
    ] {
        damage();
        let said = desk.succeed(RESUME, &["duration=0.4"]).stderr;
        assert!(
            said.contains(cause) && said.contains("the checkpoint before it, at 0.132 s"),
            "{said}"
        );
        desk.assert_same_results("whole", "out");
    }
    cut_short();
    fs::write(previous, "").unwrap();
    desk.assert_says(RESUME, &[], 2, "no checkpoint can be used");
    desk.assert_same_results("whole", "out");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported_and_leaves_the_last_checkpoint() {
    let desk = Desk::with_works();
    desk.succeed("run works.ron --out whole --threads 1", &["duration=0.4"]);
    desk.succeed(RESUME, &["duration=0.13"]);
    let good = fs::read(desk.path("out/checkpoint.gcp")).unwrap();
    std::os::unix::fs::symlink("/dev/full", desk.path("out/next-checkpoint.gcp.partial")).unwrap();
    desk.assert_says(
        RESUME,
        &["output.checkpoint_every=0"],
        1,
        "checkpoint.gcp: cannot write it: No space left",
    );
    assert_eq!(desk.summary("out")["status"], "failed");
    assert!(fs::read(desk.path("out/checkpoint.gcp")).unwrap() == good);
    desk.succeed(RESUME, &["duration=0.4"]);
    desk.assert_same_results("whole", "out");
}

#[cfg(unix)]
#[test]
fn a_run_has_its_folder_to_itself_and_goes_on_after_a_signal() {
    let desk = Desk::with_works();
    let mut child = desk.under_way(RESUME, &["duration=400"], 4);
    let signal = |name: &str| {
        let script = format!("kill -{name} {}", child.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    };
    signal("STOP");
    let others = [RESUME, "run ball.ron --out out --force"].map(|words| desk.attempt(words, &[]));
    ["TERM", "CONT"].into_iter().for_each(signal);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    for other in others {
        assert!(
            other.status == 2 && other.stderr.contains("another run is writing it"),
            "{}",
            other.stderr
        );
    }
    let duration = format!(
        "duration={}",
        number(&desk.summary("out")["simulated_seconds"]) + 0.2
    );
    desk.assert_says(RESUME, &[&duration], 0, "going on");
    desk.succeed("run works.ron --out whole --threads 1", &[&duration]);
    desk.assert_same_results("whole", "out");
}

/// The names come from those of fields in the code. If this fails, a checkpoint that an earlier release wrote can no
/// longer be read: keep the old name, or give checkpoints a new version and go on reading the old one.
#[test]
fn the_names_in_a_checkpoint_stay_as_they_are() {
    let desk = Desk::with_works();
    desk.succeed(RESUME, &["duration=0"]);
    let archive = Archive {
        kind: "checkpoint",
        version: 1,
    };
    let (header, _): (Value, _) = archive.read(&desk.path("out/checkpoint.gcp")).unwrap();
    let names = header["arrays"]
        .as_array()
        .unwrap()
        .iter()
        .map(|array| array[0].as_str().unwrap());
    insta::assert_snapshot!(Vec::from_iter(names).join("\n"));
}

#[test]
fn a_kept_step_that_only_looks_round_is_warned_of() {
    // The longest step is 0.029 s, so half a second takes steps of 1/36 s, and a whole one of 1/35 s.
    let (desk, ball) = (
        Desk::new(),
        "particles.0.items=[(position: (0, 0, 0.19), diameter: 0.3667)]",
    );
    desk.succeed("run ball.ron --out out", &[ball, "duration=0.5"]);
    let reply = desk.succeed("run ball.ron --out out --resume", &[ball, "duration=1"]);
    assert!(reply.stderr.contains("keeps the step"), "{}", reply.stderr);
}
