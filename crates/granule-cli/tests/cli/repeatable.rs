//! What does and does not change the bytes of `final.csv`.

use granule_run::SimdLevel;

use crate::{Desk, reply};

/// A bed dense enough to have thousands of contacts within a few steps, and a feed above it.
const BUSY: [&str; 3] = [
    "duration=0.1",
    "gravity=(0, 0, -30)",
    "particles.1=Emit(region: Sphere(centre: (0.1, 0.1, 0.5), radius: 0.04), rate: PerSecond(300), \
     sizes: Uniform(min: 0.01, max: 0.012), material: ore)",
];

#[test]
fn threads_simd_and_output_do_not_change_the_result() {
    let desk = Desk::new();
    desk.succeed("run collapse --out first --threads 1", &BUSY);
    assert!(
        desk.summary("first")["solver"]["mean_contacts"]
            .as_f64()
            .unwrap()
            > 3000.0
    );
    let first = desk.read("first/final.csv");
    let same = |what: &str| assert!(desk.read("out/final.csv") == first, "{what}");

    for (threads, output) in [
        (2, "output.frames=false"),
        (5, "output=(every: 0.007, contacts: true)"),
    ] {
        desk.succeed(
            &format!("run collapse --out out --force --threads {threads}"),
            &[&BUSY[..], &[output]].concat(),
        );
        same(output);
    }
    for level in SimdLevel::available() {
        let mut command = desk.command("run first/scene.ron --out out --force --threads 1", &[]);
        assert_eq!(reply(command.env("GRANULE_SIMD", level.name())).status, 0);
        assert_eq!(desk.summary("out")["simd"], level.name());
        same(level.name());
    }
}

#[test]
fn every_setting_reaches_the_engine() {
    let desk = Desk::new();
    let state = |flag| {
        let small = [
            "duration=0.15",
            "particles.0.count=60",
            "particles.0.region.max=(0.05, 0.05, 0.06)",
            "output.frames=false",
        ];
        desk.succeed(
            "run collapse --out out --force --threads 1",
            &[&small[..], &[flag]].concat(),
        );
        desk.read("out/final.csv")
    };
    let plain = state("solver.scheme=Spook");
    for flag in [
        "seed=1",
        "solver.accuracy=2",
        "solver.tolerance=0.1",
        "solver.max_iterations=2",
        "solver.warm_start=false",
        "solver.accelerate=false",
        "solver.reference=true",
        "solver.impact_speed=100",
        "materials.ore.twisting=false",
        "materials.ore.rolling=0",
        "pairs.0=(between: (glass, ore), friction: 0.5)",
        "pairs.0=(between: (ore, ore), restitution: 0.9)",
        "pairs.0=(between: (ore, ore), rolling: 0)",
        "pairs.0=(between: (ore, ore), twisting: false)",
        "pairs.0=(between: (ore, ore), stiffness: Hertz(young: 1e9, poisson: 0.3))",
        "bodies.floor.from=0.05",
        "bodies.floor.motion=Belt(velocity: (0.1, 0, 0))",
        "bodies.floor.motion=Slide(velocity: (0, 0, 0.1))",
    ] {
        assert!(state(flag) != plain, "{flag}");
    }
}

#[test]
fn a_final_state_reads_back_to_the_same_bytes() {
    let desk = Desk::new();
    desk.succeed("run drum --out first", &["duration=0.05"]);
    desk.succeed(
        "run drum --out out",
        &["duration=0", "particles=[File(path: \"first/final.csv\")]"],
    );
    assert!(desk.read("out/final.csv") == desk.read("first/final.csv"));
}
