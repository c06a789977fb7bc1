//! Bad input gets exit status 2 and a message that helps.

use crate::{BALL, Desk, reply};

#[track_caller]
fn refusal(desk: &Desk, words: &str, overrides: &[&str]) -> String {
    let reply = desk.attempt(words, overrides);
    assert_eq!(
        (reply.status, reply.stdout.as_str()),
        (2, ""),
        "{words} {overrides:?}: {}",
        reply.stderr
    );
    assert!(!desk.path("runs").exists());
    reply.stderr + "\n"
}

/// The messages for the ball's scene with each piece of text replaced by another.
fn edited(edits: &[(&str, &str)]) -> String {
    let desk = Desk::new();
    desk.write(
        "bed.csv",
        "x,y,z,diameter,material\n0,0,1,0.01,ore\n0,0,2,0.01,oer\n",
    );
    desk.write("torn.csv", "x,y,z,diameter\n0,0,1,0.01\n0,0,two,0.01\n");
    desk.write("bare.csv", "x,y,z,diameter\n0,0,1,0.01\n");
    let messages = edits.iter().map(|(old, new)| {
        desk.write("bad.ron", BALL.replacen(old, new, 1));
        refusal(&desk, "run bad.ron", &[])
    });
    messages.collect()
}

const LIST: &str = r#"List(material: "ore", items: [(position: (0, 0, 0.02), diameter: 0.01)])"#;
const PLANE: &str = "Plane(point: (0, 0, 0), normal: (0, 0, 1))";

#[test]
fn syntax() {
    let messages = edited(&[
        (BALL, ""),
        ("Scene", "\u{1b}[32mScene"),
        ("0.5,", "0.5"),
        ("0.5", "0,5"),
        ("0.5", "0.5 s"),
        ("0.5", "NaN"),
        ("duration:", "duration ="),
        ("duration", "durration"),
        ("duration: 0.5,", ""),
        ("\"steel\":", "\"ore\":"),
        ("\"steel\":", "steel:"),
        ("\"steel\")", "steel)"),
        ("\"steel\")", "“steel”)"),
        ("\"steel\")", "\"steel)"),
        ("0.3),", "0.3,"),
        ("Linear(3000)", "3000"),
        ("Linear(3000)", "Linear(k: 3000)"),
        ("Linear(3000)", "Hertz(7e10, 0.3)"),
        ("Plane", "plane"),
        ("(0, 0, 1)", "(0, 1)"),
        ("(0, 0, 1)", "[0, 0, 1]"),
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn meaning() {
    let fill = |count, size| {
        format!(
            "Fill(region: Sphere(centre: (0, 0, 1), radius: 0.1), count: {count}, sizes: {size}, material: \"ore\")"
        )
    };
    let messages = edited(&[
        ("3700", "-3700"),
        ("restitution: 0.2", "restitution: 20"),
        ("material: \"steel\"", "material: \"stel\""),
        ("material: \"ore\"", "material: \"steel\""),
        (
            "(stiffness: Linear(3000)",
            "(stiffness: Hertz(young: 2e11, poisson: 0.3)",
        ),
        ("(0, 0, 1)", "(0, 0, 0)"),
        (PLANE, "Box(min: (0, 0, 0), max: (1, 1, -1))"),
        (LIST, &fill("20000", "Single(0.01)")),
        (LIST, &fill("2.5", "Single(0.01)")),
        (LIST, &fill("2", "Single(13)")),
        (
            LIST,
            &fill("2", "Sieve(passing: [(0.01, 0.2), (0.02, 0.9)])"),
        ),
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn files() {
    let messages = edited(&[
        (PLANE, "Mesh(path: \"floor.stl\")"),
        (LIST, "File(path: \"beds.csv\")"),
        (LIST, "File(path: \"bed.csv\")"),
        (LIST, "File(path: \"bare.csv\")"),
        (LIST, "File(path: \"torn.csv\", material: \"ore\")"),
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn missing_features() {
    let messages = edited(&[
        ("duration", "version: 2, joints: [], duration"),
        ("duration", "periodic: (x: (0, 1)), duration"),
        ("friction: 0.9", "friction: 0.9, cohesion: 0.1"),
    ]);
    insta::assert_snapshot!(messages);
    Desk::new().succeed("run ball.ron", &["materials.ore.cohesion=0"]);
}

#[test]
fn reduction() {
    let values = [
        "Aggregate()",
        "Aggregates",
        "Aggregates(economize: false)",
        "Aggregates(merge: (steps: 0))",
        "Aggregates(merge: (acceleration: (rolling: -1)))",
        "Aggregates(merge: (velocity: 0.1))",
        "Aggregates(contacts: None)",
        "Aggregates(contacts: Split(depth: 0))",
        "Aggregates(trial: (force: 0.2))",
        "Aggregates(trial: Full(iterations: 0))",
        "Aggregates(trial: Local(force: -0.1))",
        "Aggregates(trial: Local(torque: inf))",
        "Aggregates(sensors: [Sphere(centre: (0, 0, 0), radius: 0)])",
    ];
    let lines = values.map(|value| format!("reduction: {value}, duration"));
    insta::assert_snapshot!(edited(
        &lines.each_ref().map(|line| ("duration", line.as_str()))
    ));
}

#[test]
fn overrides() {
    let flags = [
        "duration",
        "duration=soon",
        "duration=1e20",
        "duration.x=1",
        "time_step=1e-15",
        "output.frame=false",
        "materials.oer.friction=0.4",
        "materials.ore.friction=-1",
        "materials.ore.stiffness=Hertz(young: 7e10",
        "particles.1.material=ore",
        "gravity.2=-1.6",
    ];
    let desk = Desk::new();
    insta::assert_snapshot!(
        flags
            .map(|flag| refusal(&desk, "check ball.ron", &[flag]))
            .concat()
    );
}

#[test]
fn arguments() {
    let lines = [
        "run colapse",
        "run ball",
        "run nowhere/scene.ron",
        "check .",
        "example drums",
        "run ball.ron --resume",
    ];
    let desk = Desk::new();
    insta::assert_snapshot!(lines.map(|words| refusal(&desk, words, &[])).concat());
    for words in [
        "",
        "pack",
        "run",
        "run ball.ron --threads 0",
        "run ball.ron --threads 99999",
        "run ball.ron --out ball.ron",
    ] {
        refusal(&desk, words, &[]);
    }
    let unknown = reply(desk.command("run ball.ron", &[]).env("GRANULE_SIMD", "mmx"));
    assert!(
        unknown.status == 2
            && unknown.stderr.contains("`mmx`")
            && unknown.stderr.contains("portable")
    );
}

#[test]
fn runs_that_could_never_end_are_refused() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 3] = [
        (
            "collapse",
            &["particles.0.count=1e15", "particles.0.sizes=Single(1e-7)"],
        ),
        ("conveyor", &["particles.0.rate=PerSecond(1e20)"]),
        ("ball.ron", &["duration=1000", "output.every=1e-12"]),
    ];
    for (scene, overrides) in cases {
        assert!(refusal(&desk, &format!("run {scene}"), overrides).contains("the limit"));
    }
}
