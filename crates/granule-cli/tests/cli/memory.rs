//! Under a limit on memory, a command is refused at once, finishes, or stops in good order.

use std::process::Command;

use crate::{Desk, Reply, reply};

const BED: &str = r#"particles.0=Lattice(origin: (0.005, 0.005, 0.005), cell: (0.01, 0.01, 0.01),
    repeats: (80, 80, 4), diameter: 0.01, material: "ore")"#;

const BONDS: [&str; 3] = [
    r#"materials={"ore": (density: 1200)}"#,
    "bodies={}",
    "elastic=(potential: Bonds(stiffness: 2e4, reach: 0.04), relax: Off)",
];

impl Desk {
    /// Runs a command under `ulimit`, whose `kind` is `-v` or `-d`.
    fn capped(&self, kind: &str, megabytes: u64, words: &str, overrides: &[&str]) -> Reply {
        let granule = self.command(words, overrides);
        let script = format!("ulimit {kind} {} && exec \"$@\"", 1000 * megabytes);
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, "sh"]).arg(granule.get_program());
        shell.args(granule.get_args()).env("RAYON_NUM_THREADS", "1");
        reply(shell.current_dir(self.path("")))
    }

    /// Raises a limit until the command is no longer refused for lack of memory, and asserts that it then ends with
    /// this status.
    #[track_caller]
    fn under_least_cap(&self, kind: &str, words: &str, overrides: &[&str], status: i32) -> u64 {
        let first = if kind == "-v" { 200 } else { 20 };
        let mut megabytes = first;
        loop {
            let reply = self.capped(kind, megabytes, words, overrides);
            if reply.status != 2 {
                assert!(
                    reply.status == status && megabytes > first,
                    "{megabytes}: {}",
                    reply.stderr
                );
                return megabytes;
            }
            assert!(reply.stderr.contains("memory"), "{}", reply.stderr);
            megabytes += 10;
        }
    }
}

const RUN: &str = "run ball.ron --out out --force --threads 1";

#[test]
fn long_bonds_are_refused_before_they_are_listed() {
    let more = [
        "particles.0.repeats=(60, 60, 60)",
        "elastic.potential.reach=0.07",
    ];
    let reply = Desk::new().capped(
        "-v",
        4000,
        "check ball.ron",
        &[&[BED][..], &BONDS, &more].concat(),
    );
    assert_eq!(reply.status, 2, "{}", reply.stderr);
    assert!(reply.stderr.contains("GB of memory") && reply.stderr.contains("shorten its range"));
}

#[test]
fn aggregates_finish_under_the_least_limit_that_admits_them() {
    let merged = [
        BED,
        "reduction=Aggregates()",
        "time_step=0.004",
        "duration=0.12",
        "output.frames=false",
    ];
    let desk = Desk::new();
    desk.under_least_cap("-d", RUN, &merged, 0);
    assert!(desk.last("reduction_level") > 0.9);
}

#[test]
fn a_crowded_lattice_finishes_under_the_least_limit_that_admits_it() {
    let crowded = [
        BED,
        "particles.0.diameter=0.018",
        "particles.0.repeats=(25, 25, 25)",
        "duration=0.002",
    ];
    for kind in ["-d", "-v"] {
        Desk::new().under_least_cap(kind, RUN, &crowded, 0);
    }
}

#[test]
fn an_elastic_body_finishes_under_the_least_limit_that_admits_it() {
    let more = ["particles.0.repeats=(20, 20, 20)", "duration=1e-5"];
    Desk::new().under_least_cap("-d", RUN, &[&[BED][..], &BONDS, &more].concat(), 0);
}

#[test]
fn a_crowded_packing_is_relaxed_under_the_least_limit_that_admits_it() {
    let desk = Desk::new();
    desk.succeed(
        "pack --dim 3 --count 60000 --fraction 0.9 --max-iterations 0 --out start",
        &[],
    );
    let words = "pack --from start --method trust-region --max-iterations 1 --threads 1 --out out";
    desk.under_least_cap("-d", words, &[], 1);
    assert_eq!(desk.column::<f64>("out/final.csv", "x").len(), 60_000);
}

#[test]
fn a_run_that_outgrows_the_memory_stops_and_resumes_to_the_same_bytes() {
    let feed = [
        r#"particles.0=Emit(region: Box(min: (0, 0, 0), max: (1, 1, 0.02)), rate: PerSecond(200000),
            sizes: Single(0.01), material: "ore")"#,
        "duration=0.08",
        "output.frames=false",
    ];
    let desk = Desk::new();
    let stopped = desk.capped("-d", 50, RUN, &feed);
    assert_eq!(stopped.status, 1, "{}", stopped.stderr);
    assert!(
        stopped.stderr.contains("resume with more memory"),
        "{}",
        stopped.stderr
    );
    let said = desk
        .succeed("run ball.ron --out out --resume", &feed)
        .stderr;
    assert!(said.contains("going on from the checkpoint"), "{said}");
    desk.succeed("run ball.ron --out whole", &feed);
    assert!(desk.read("out/final.csv") == desk.read("whole/final.csv"));
}

#[test]
fn the_runs_of_a_sweep_share_the_memory() {
    let (desk, short) = (Desk::new(), [BED, "duration=0.004", "output.frames=false"]);
    let megabytes = desk.under_least_cap("-d", RUN, &short, 0) + 20;
    desk.write(
        "pair.ron",
        r#"Campaign(scene: "ball.ron", runs: (vary: [List({"seed": [1, 2]})]))"#,
    );
    let together = desk.capped(
        "-d",
        megabytes,
        "sweep pair.ron --out two --threads 2",
        &short,
    );
    assert_eq!(together.status, 1, "{}", together.stderr);
    assert!(
        together.stderr.contains("each of the 2 runs"),
        "{}",
        together.stderr
    );
    let in_turn = desk.capped(
        "-d",
        megabytes,
        "sweep pair.ron --out two --threads 1",
        &short,
    );
    assert_eq!(in_turn.status, 0, "{}", in_turn.stderr);
}

#[test]
fn many_round_bodies_finish_under_the_least_limit_that_admits_them() {
    let peg = |index: i32| {
        format!(
            r#""peg{index}": (shape: Sphere(centre: ({index}, 0, -1), radius: 0.1), material: "ore")"#
        )
    };
    let pegs = format!("bodies={{{}}}", Vec::from_iter((0..600).map(peg)).join(","));
    let desk = Desk::new();
    desk.under_least_cap("-d", RUN, &[&pegs, "duration=0"], 0);
    assert!(desk.path("out/report.html").exists());
}

#[test]
fn a_long_strain_path_is_refused_under_a_limit() {
    for path in ["--points 1000000 --cycles 4", "--points 10000000"] {
        let words = format!("shear --dim 2 --count 200 --fraction 0.87 {path}");
        let reply = Desk::new().capped("-d", 60, &words, &[]);
        assert!(
            reply.status == 2 && reply.stderr.contains("lower `--points`"),
            "{}",
            reply.stderr
        );
    }
}
