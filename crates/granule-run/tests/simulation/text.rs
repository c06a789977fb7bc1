//! Scenes as people write them, and as they never should.

use granule_format::Example;
use granule_run::{Scene, SimdLevel, Simulation};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SCENE: &str = r#"Scene(
    duration: 0.1, // seconds
    materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)},
    bodies: {"drum": (
        shape: Cylinder(from: (0, 0, 0), to: (0, 1, 0), radius: 2, hollow: true),
        material: "ore",
        motion: Spin(centre: (0, 0, 0), axis: (0, 1, 0), speed: 0.1),
    )},
    particles: [
        List(material: "ore", items: [(position: (0, 0, 1), diameter: 0.02)]),
        Fill(region: Box(min: (0, 0, 0), max: (0.1, 0.1, 0.1)), count: 10, sizes: Uniform(min: 0.01, max: 0.02), material: "ore"),
        Emit(region: Sphere(centre: (0, 0.5, 0), radius: 0.1), rate: PerSecond(50), sizes: ByMass([(0.01, 1)]), material: "ore"),
    ],
)"#;

fn build(text: &str, overrides: &[&str]) -> Result<Simulation, granule_run::SceneError> {
    Simulation::new(
        Scene::parse("test", text, "", overrides)?,
        SimdLevel::Portable,
    )
}

#[test]
fn other_spellings_mean_the_same() {
    let plain = build(SCENE, &[]).unwrap();
    let spellings = [
        format!("\u{feff}{SCENE}"),
        SCENE.replace('\n', "\r\n"),
        SCENE.replace('\n', "\r"),
        SCENE.replace("count: 10", "count: 1e1"),
        SCENE.replace("3700", "Some(3_700.)"),
        SCENE.replace("\"ore\"", "r#\"o\"re\"#"),
        SCENE.replace(
            "Scene(",
            "#![enable(implicit_some)]\n/* a /* nested */ note */ (",
        ),
        SCENE.replace(
            "duration:",
            "version: 1, reduction: None, periodic: (), duration\u{a0}:",
        ),
    ];
    for text in spellings {
        assert_eq!(
            build(&text, &[]).unwrap().overview(),
            plain.overview(),
            "{text}"
        );
    }
}

#[test]
fn the_step_follows_the_least_diameter_and_the_fastest_speed() {
    let steps = |overrides: &[&str]| build(SCENE, overrides).unwrap().overview().steps;
    // 0.15 √(0.01 / 9.81) = 4.79 ms.
    assert_eq!(steps(&[]), 21);
    assert_eq!(steps(&["output.every=0.0007"]), 21);
    // 0.4 × 0.01 / 4.1 = 0.976 ms, and eleven steps make 10 ms.
    assert_eq!(steps(&["particles.2.velocity=(0, 4.1, 0)"]), 110);
    assert_eq!(steps(&["particles[0].items[0].velocity=(4.1, 0, 0)"]), 110);
    assert_eq!(steps(&["bodies.drum.motion.speed=-2.05"]), 110);
    assert_eq!(
        steps(&["gravity=(0, 0, 0)", "bodies.drum.motion=Fixed"]),
        1000
    );
    assert_eq!(steps(&["time_step=0.003"]), 34);
    // 0.07 / 0.01 is a little over 7 in floating point.
    assert_eq!(steps(&["time_step=0.01", "duration=0.07"]), 7);
    assert_eq!(steps(&["duration=0"]), 0);
}

/// A machine with every kind of motion and joint, in which nothing is fast enough to shorten the step.
const MACHINE: &str = r#"Scene(
    duration: 0.1,
    periodic: (y: (-1, 1)),
    materials: {"ore": (density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9, cohesion: 0.01)},
    bodies: {
        "arm": (shape: Box(min: (0, 0, 0), max: (1, 0.1, 0)), material: "ore", motion: Free(mass: 2, inertia: (1, 2, 2))),
        "hand": (shape: Triangles(points: [(1, 0, 0), (2, 0, 0), (1, 0.1, 0)], faces: [(0, 1, 2)]), material: "ore", motion: Free(mass: 1)),
        "gate": (shape: Box(min: (3, 0, 0), max: (4, 0.1, 0)), material: "ore", motion: Path(centre: (3, 0, 0), shift: Table([(0, (0, 0, 0)), (1, (0.1, 0, 0))]))),
        "lid": (shape: Plane(point: (0, 0, 3), normal: (0, 0, -1)), material: "ore", motion: Press(direction: (0, 0, -1), force: 5)),
    },
    joints: {
        "elbow": Hinge(body: "arm", point: (0, 0, 0), axis: (0, 1, 0), limits: (-1, 1), motor: Speed(speed: 0.1, force_limit: 9)),
        "wrist": Slider(body: "hand", base: "arm", axis: (1, 0, 0), compliance: 1e-9, motor: Position(position: 0)),
    },
    clumps: {"pair": [(position: (0, 0, 0), diameter: 1), (position: (1, 0, 0), diameter: 1)]},
    particles: [Fill(region: Box(min: (0, 0, 1), max: (0.1, 0.1, 1.1)), count: 3, sizes: Single(0.0126), material: "ore", clump: "pair")],
)"#;

#[test]
fn the_step_follows_clumps_tables_and_motors() {
    let steps = |overrides: &[&str]| build(MACHINE, overrides).unwrap().overview().steps;
    // Each sphere of the clump has a diameter of 0.0126 / ∛2 = 0.01, and each case below makes 4.1 m/s.
    assert_eq!(steps(&[]), 21);
    let elbow = "joints.elbow.motor.speed=Table([(0, 0), (1, -2.05), (1, 0)])";
    let wrist = |from: u32| {
        format!(
            "joints.wrist.motor.position=Table([({from}, 0), ({}, 4.1)])",
            from + 1
        )
    };
    for flag in [
        elbow,
        "bodies.gate.motion.shift=Table([(5, (0, 0, 0)), (7, (0, 8.2, 0))])",
        "bodies.gate.motion=Path(centre: (3, 0, 0), turn: Table([(0, (0, 0, 0)), (1, (0, 4.1, 0))]))",
        "bodies.gate.motion=Belt(velocity: Table([(0, (0, 0, 0)), (1, (4.1, 0, 0))]))",
        "bodies.gate.motion=Free(mass: 1, spin: (0, 8.2, 0))",
        "bodies.lid.motion.speed=4.1",
    ] {
        assert_eq!(steps(&[flag]), 110, "{flag}");
    }
    // Motors add up only while they run together.
    assert_eq!(steps(&[elbow, &wrist(2)]), 110);
    assert_eq!(steps(&[elbow, &wrist(0)]), 210);
}

#[test]
fn deep_nesting_is_refused_before_the_stack_runs_out() {
    for opening in ["(", "[", "Some(", "{\"a\":"] {
        assert!(
            build(&opening.repeat(100_000), &[])
                .unwrap_err()
                .cause
                .contains("nest")
        );
    }
    let key = "a.".repeat(100_000) + "b=1";
    assert!(
        build(SCENE, &[&key])
            .unwrap_err()
            .cause
            .contains("not a key")
    );
}

const PIECES: &[&str] = &[
    "", "(", ")", "[", "]", "{", "}", ",", ":", "\"", "\\", "r#\"", "/*", "//", "\n", "\r", "é",
    "“", "-", ".", "=", "#![", "None", "Some(", "NaN", "1e999", "\0",
];
const NUMBERS: &[&str] = &[
    "0",
    "-0",
    "-1",
    "1e-320",
    "1e-30",
    "1e-9",
    "0.5",
    "3",
    "1e12",
    "1e30",
    "-1e30",
    "18446744073709551615",
];
const KEYS: &[&str] = &[
    "materials",
    "ore",
    "particles",
    "0",
    "1",
    "3",
    "sizes",
    "output",
    "every",
    "gravity",
    "sinks",
    "\"",
    "[",
    "é",
];

/// Whatever the input, there is a simulation or an error that can be shown.
fn survives(text: &str, overrides: &[&str]) {
    if let Err(error) = build(text, overrides) {
        let excerpt = error
            .excerpt
            .expect("every error in a scene's text has a line");
        assert!(excerpt.text.get(excerpt.mark).is_some() && !error.fix.is_empty());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mangled_text_never_panics(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, prop::sample::select(PIECES)), 1..4),
    ) {
        let mut letters: Vec<char> = SCENE.chars().collect();
        for (place, removed, piece) in edits {
            let start = place.index(letters.len());
            letters.splice(start..(start + removed).min(letters.len()), piece.chars());
        }
        survives(&letters.into_iter().collect::<String>(), &[]);
    }

    #[test]
    fn absurd_numbers_never_panic(
        scene in prop::sample::select(&[SCENE, MACHINE][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(NUMBERS)), 1..4),
    ) {
        let mut words: Vec<_> = scene.split_inclusive([' ', '(', ')', ',']).map(String::from).collect();
        let numbers: Vec<_> = (0..words.len()).filter(|&at| words[at].starts_with(|first: char| first.is_ascii_digit())).collect();
        for (place, number) in edits {
            let word = &mut words[*place.get(&numbers)];
            word.replace_range(..word.len() - 1, number);
        }
        survives(&words.concat(), &[]);
    }

    #[test]
    fn mangled_overrides_never_panic(
        keys in prop::collection::vec(prop::sample::select(KEYS), 0..5),
        value in prop::collection::vec(prop::sample::select([PIECES, NUMBERS].concat()), 0..4),
    ) {
        survives(SCENE, &[&format!("{}={}", keys.join("."), value.concat())]);
    }
}

#[test]
fn every_example_says_what_it_shows_and_builds_without_warnings() {
    for example in Example::ALL {
        assert!(example.summary().ends_with('.'), "{}", example.name);
        assert_eq!(
            build(example.text, &[]).unwrap().overview().warnings,
            [""; 0]
        );
    }
}

#[test]
fn a_network_path_keeps_its_two_separators() {
    for (written, meant) in [
        (r"\\.\new.stl", "`//./new.stl`"),
        (r"\\m\\new.stl", "`/m/new.stl`"),
    ] {
        let mesh = format!("bodies.drum.shape=Mesh(path: \"{written}\")");
        let cause = build(SCENE, &[&mesh]).unwrap_err().cause;
        assert!(cause.contains(meant), "{cause}");
    }
}
