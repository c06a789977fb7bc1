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
        ("(0, 0, 1)", "Up(0, 0, 1)"),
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
fn a_later_version() {
    let messages = edited(&[("duration", "version: 2, fluids: [], duration")]);
    insta::assert_snapshot!(messages);
}

/// The messages for the ball's scene with each line added at its top.
fn with_lines(lines: &[&str]) -> String {
    let lines = Vec::from_iter(lines.iter().map(|line| format!("Scene(\n    {line},")));
    edited(&Vec::from_iter(
        lines.iter().map(|line| ("Scene(", line.as_str())),
    ))
}

#[test]
fn bodies() {
    let cube = "Box(min: (0, 0, 0), max: (1, 1, 1))";
    let sheet = "Triangles(points: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], faces: [(0, 1, 2)])";
    let cases = [
        (PLANE, "ore", "motion: Free()"),
        (cube, "steel", "motion: Free()"),
        (sheet, "ore", "motion: Free()"),
        (
            "Box(min: (0, 0, 0), max: (1, 1, 0))",
            "ore",
            "motion: Free()",
        ),
        (cube, "ore", "motion: Free(mass: 0)"),
        (cube, "ore", "motion: Free(inertia: (1, 0, 1))"),
        (
            cube,
            "ore",
            "motion: Free(inertia: ((2, 1, 0), (0, 2, 0), (0, 0, 2)))",
        ),
        (cube, "ore", "motion: Free(), passes: [\"flor\"]"),
        (&sheet.replace("1, 2)", "1, 3)"), "ore", ""),
        (
            PLANE,
            "ore",
            "motion: Press(direction: (0, 0, 0), force: 1)",
        ),
        (
            PLANE,
            "ore",
            "motion: Path(turn: Table([(0, (0, 0, 0)), (1, (0, 1, 0))]))",
        ),
        (
            PLANE,
            "ore",
            "motion: Path(shift: Table([(1, (0, 0, 0)), (1, (0, 1, 0))]))",
        ),
    ];
    let old = format!("{PLANE}, material: \"steel\"");
    let bodies = cases.map(|(shape, material, rest)| {
        format!("{shape}, material: {material:?},\n            {rest}")
    });
    let messages = edited(&bodies.each_ref().map(|new| (old.as_str(), new.as_str())));
    insta::assert_snapshot!(messages);
}

#[test]
fn joints() {
    let joints = [
        r#"Lock(body: "amr")"#,
        r#"Lock(body: "arm", base: "ground")"#,
        r#"Lock(body: "arm", base: "arm")"#,
        r#"Lock(body: "floor")"#,
        r#"Lock(body: "floor", base: "arm")"#,
        r#"Lock(body: "arm", motor: Speed(speed: 1))"#,
        r#"Lock(body: "arm", limits: (0, 1))"#,
        r#"Hinge(body: "arm", point: (0, 0, 1), axis: (0, 0, 0))"#,
        r#"Slider(body: "arm", axis: (0, 0, 1), limits: (1, 2))"#,
        r#"Slider(body: "arm", axis: (0, 0, 1), motor: Speed(speed: 1, force_limit: -1))"#,
        r#"Slider(body: "arm", axis: (0, 0, 1), motor: Position(position: Table([(1, 0), (1, 2)])))"#,
    ];
    let arm = r#""arm": (shape: Sphere(centre: (0, 0, 1), radius: 0.1), material: "ore", motion: Free()),"#;
    let texts = joints.map(|joint| format!("joints: {{\"pin\": {joint}}},\n    bodies: {{{arm}"));
    let messages = edited(&texts.each_ref().map(|text| ("bodies: {", text.as_str())));
    insta::assert_snapshot!(messages);
}

#[test]
fn tables() {
    let speeds = [
        "Table([(0, 0), (2, 1), (1, 0)])",
        "Table([])",
        "Tabel([(0, 1)])",
        "[(0, 0), (1, 1)]",
        "Table([(0, (1, 0, 0))])",
    ];
    let texts = speeds.map(|speed| format!("\"steel\",\n            motion: Spin(centre: (0, 0, 0), axis: (0, 0, 1), speed: {speed}))"));
    let messages = edited(&texts.each_ref().map(|text| ("\"steel\")", text.as_str())));
    insta::assert_snapshot!(messages);
}

#[test]
fn space_and_schemes() {
    let messages = with_lines(&[
        "periodic: (x: (0, 1), y: (0, 0.012))",
        "periodic: (x: (1, 0))",
        "planar: (thickness: 0)",
        "planar: (thickness: 0.01), periodic: (y: (0, 1))",
        "planar: (thickness: 0.01), gravity: (0, -9.81, 0)",
        "solver: (anticipate: false)",
        "solver: (scheme: Moreau)",
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn clumps_and_discs() {
    let rod = r#"clumps={"rod": [(position: (0, 0, 0), diameter: 1), (position: (1, 0, 0), diameter: 1)]}"#;
    let (planar, file) = (
        "planar.thickness=0.01",
        "particles.0=File(path: \"bed.csv\", material: ore)",
    );
    let cases: [(_, &[&str]); 6] = [
        ("collapse", &["particles.0.clump=rood"]),
        ("collapse", &[rod, "particles.0.clump=rods"]),
        ("collapse", &["clumps.rod=[]"]),
        ("collapse", &[rod, "particles.0.clump=rod", planar]),
        (
            "ball.ron",
            &[planar, "particles.0.items.0.position=(0, 1, 0)"],
        ),
        ("ball.ron", &[planar, file]),
    ];
    let desk = Desk::new();
    desk.write("bed.csv", "x,y,z,diameter\n0,0,1,0.01\n0,1,0,0.01\n");
    let messages = cases
        .map(|(scene, flags)| refusal(&desk, &format!("check {scene}"), flags))
        .concat();
    insta::assert_snapshot!(messages);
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
