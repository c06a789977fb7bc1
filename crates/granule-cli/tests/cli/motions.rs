//! Vibrating pans, conveyors, compound motions, units, tables in files, and walls that let some grains through.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::{Desk, PLATE, assert_close, number};

const G: f64 = 9.81;

/// The ball cannot roll, so it slides as a block does.
const BLOCK: [&str; 3] = [
    "materials.ore=(density: 3700, stiffness: Linear(1e6), restitution: 0, friction: 0.4, rolling: 2)",
    "materials.steel=(stiffness: Linear(1e6), restitution: 0, friction: 0.4, rolling: 2)",
    "particles=[List(material: ore, items: [(position: (0, 0, 0.005), diameter: 0.01)])]",
];

fn run_block(desk: &Desk, overrides: &[&str]) {
    desk.run(&[&BLOCK[..], overrides].concat());
}

/// The distance that a block travels in the second of two seconds on a pan, by very many explicit steps.
fn conveyed([along, up]: [f64; 2], frequency: f64, phase: f64) -> f64 {
    let (step, rate, friction) = (1e-6, TAU * frequency, 0.4);
    let pan = |time: f64| {
        [
            along * (rate * time).sin(),
            up * (rate * time + phase).sin(),
        ]
    };
    let ([mut x, mut z], [mut vx, mut vz], mut start) = ([0.0, pan(0.0)[1]], [0.0; 2], 0.0);
    for count in 0..2_000_000 {
        let [now, next] = [count, count + 1].map(|count| pan(f64::from(count) * step));
        let pushed = ((next[1] - z) / step - (vz - G * step)).max(0.0);
        vz += pushed - G * step;
        vx += ((next[0] - now[0]) / step - vx).clamp(-friction * pushed, friction * pushed);
        (x, z) = (x + vx * step, z + vz * step);
        start = if count == 1_000_000 { x } else { start };
    }
    x - start
}

#[test]
fn a_vibrating_pan_conveys_a_block_as_a_fine_integration_does() {
    let desk = Desk::new();
    // A stroke that only slides the block, one that throws it, and a circular throw.
    for (amplitude, frequency, phase) in [
        ([0.002, 0.0007], 16.0, 0.0),
        ([0.002, 0.002], 16.0, 0.0),
        ([0.003, 0.003], 12.0, FRAC_PI_2),
    ] {
        let ([along, up], height) = (amplitude, 0.005 + amplitude[1] * phase.sin());
        let motion = format!(
            "bodies.floor.motion=Vibrate(amplitude: ({along}, 0, {up}), frequency: {frequency}, phase: (0, 0, {phase}))"
        );
        let start = format!("particles[0].items[0].position=(0, 0, {height})");
        run_block(&desk, &[&motion, &start, "duration=2", "output.every=1"]);
        let (times, places) = (desk.series("time"), desk.series("com_x"));
        let speed = (places[2] - places[1]) / (times[2] - times[1]);
        assert_close(speed, conveyed(amplitude, frequency, phase), 0.03);
    }
    desk.assert_repeats();
}

#[test]
fn a_conveyor_carries_at_full_speed_up_a_slope_and_merges_its_load() {
    let (desk, slope) = (Desk::new(), 0.3_f64);
    desk.write("plate.stl", PLATE);
    let belt = format!(
        "bodies.floor=(shape: Mesh(path: plate.stl, scale: 0.02, turn: (0, {}, 0), shift: (0, 0, -0.002)), material: ore, \
         motion: Conveyor(speed: 0.5, axis: (0, 2, 0)))",
        -slope
    );
    let fill = "particles=[Fill(region: Box(min: (-0.1, -0.04, 0), max: (0, 0.04, 0.04)), count: 60, sizes: Single(0.01), material: ore)]";
    for reduction in ["reduction=None", "reduction=Aggregates()"] {
        let summary = desk.run(&[
            &belt,
            fill,
            reduction,
            "materials.ore.rolling=0.8",
            "duration=2",
        ]);
        for (column, expected) in [("vx", slope.cos()), ("vz", slope.sin())] {
            let speeds: Vec<f64> = desk.column("out/final.csv", column);
            speeds
                .iter()
                .for_each(|&speed| assert_close(speed, 0.5 * expected, 1e-3));
        }
        assert_eq!(
            number(&summary["mean_reduction_level"]) > 0.5,
            reduction.contains("Agg")
        );
    }
}

#[test]
fn a_sticky_lump_rides_a_conveyor_round_its_pulley_and_back_underneath() {
    let (desk, radius) = (Desk::new(), 0.2);
    let arc = (0..=24)
        .map(|side| (PI * f64::from(side) / 24.0).sin_cos())
        .map(|(x, z)| (radius * x, radius * z));
    let outline = Vec::from_iter(
        [(-1.0, radius)]
            .into_iter()
            .chain(arc)
            .chain([(-1.0, -radius)]),
    );
    let points = String::from_iter(
        outline
            .iter()
            .map(|(x, z)| format!("({x}, -1, {z}), ({x}, 1, {z}), ")),
    );
    let corners = (0..outline.len() - 1).map(|side| [0, 1, 2, 3].map(|corner| 2 * side + corner));
    let faces = String::from_iter(
        corners.map(|[a, b, c, d]| format!("({a}, {b}, {c}), ({b}, {c}, {d}), ")),
    );
    let mesh = format!("Triangles(points: [{points}], faces: [{faces}])");
    let drum = format!("Cylinder(from: (0, -1, 0), to: (0, 1, 0), radius: {radius})");
    let lump = "particles=[List(material: ore, items: [(position: (0, 0, 0.225), diameter: 0.05, velocity: (1, 0, 0))])]";
    let sticky = "materials.ore=(density: 3200, stiffness: Hertz(young: 3e10, poisson: 0.25), restitution: 0, friction: 0.6, rolling: 0.3, cohesion: 30)";
    // The lump keeps its place on the belt, so after half a turn and a further 0.3 m it is on the return strand.
    let half_turn = PI * radius;
    for (shape, seconds, x) in [(drum, half_turn, 0.0), (mesh, half_turn + 0.3, -0.3)] {
        let belt = format!(
            "bodies.floor=(shape: {shape}, material: ore, motion: Conveyor(speed: 1, axis: (0, 1, 0)))"
        );
        desk.run(&[
            &belt,
            lump,
            sticky,
            "materials.steel.stiffness=Hertz(young: 2e11, poisson: 0.3)",
            &format!("duration={seconds}"),
        ]);
        assert!(
            (desk.last("com_x") - x).abs() < 0.02 * half_turn,
            "{}",
            desk.last("com_x")
        );
        assert_close(desk.last("com_z"), -0.225, 0.01);
    }
}

#[test]
fn each_motion_of_both_is_carried_by_those_after_it() {
    let desk = Desk::new();
    let planetary = "bodies.floor.motion=Both([Spin(centre: (0.05, 0, 0), axis: (0, 0, 1), speed: Rpm(Table([(0, 0), (1, 30)]))), \
                     Spin(centre: (-0.1, 0, 0), axis: (0, 0, 1), speed: Table([(0, 0), (1, -1)]))])";
    run_block(&desk, &[planetary, "duration=2"]);
    let ((inner_sine, inner_cosine), (outer_sine, outer_cosine)) =
        ((1.5 * PI).sin_cos(), (-1.5_f64).sin_cos());
    let [x, y] = [0.15 - 0.05 * inner_cosine, -0.05 * inner_sine];
    let expected = [
        -0.1 + x * outer_cosine - y * outer_sine,
        x * outer_sine + y * outer_cosine,
    ];
    let error = (desk.last("com_x") - expected[0]).hypot(desk.last("com_y") - expected[1]);
    assert!(error < 5e-4, "{error}");
    desk.assert_repeats();

    // A stacker's belt slews with its boom.
    let stacker = "bodies.floor.motion=Both([Conveyor(speed: Table([(0, 0), (0.2, 0.1)]), axis: (0, 1, 0)), \
                   Spin(centre: (0, 0, 0), axis: (0, 0, 1), speed: 0.5)])";
    run_block(&desk, &[stacker, "duration=2"]);
    assert_close(desk.last("com_x").hypot(desk.last("com_y")), 0.19, 0.01);
    assert_close(desk.last("com_y").atan2(desk.last("com_x")), 1.0, 0.01);
}

#[test]
fn tonnes_an_hour_and_a_table_in_a_file_give_what_si_values_do() {
    let desk = Desk::new();
    desk.write(
        "feed.csv",
        "Zeit [s];Note;Rate (t/h)\r\n0;a;0\r\n0,5;b;3,6\r\n",
    );
    desk.write("bare.csv", "0,0\n0.5,0.1\n");
    desk.write("path.csv", "t,x,y,z\n0,0,0,0\n0.5,0.1,0,0\n");
    let feed = |rate: &str| {
        format!(
            "particles=[Emit(region: Box(min: (0, 0, 0.01), max: (0.2, 0.2, 0.05)), rate: {rate}, sizes: Single(0.01), material: ore)]"
        )
    };
    let belt = |velocity: &str| format!("bodies.floor.motion=Belt(velocity: {velocity})");
    desk.run(&[
        &feed("KilogramsPerSecond(Table([(0, 0), (0.5, 1)]))"),
        &belt("Table([(0, (0, 0, 0)), (0.5, (0.1, 0, 0))])"),
    ]);
    let expected = desk.read("out/final.csv");
    let rate =
        feed(r#"TonnesPerHour(TableFile(path: "feed.csv", columns: ["Zeit [s]", "Rate (t/h)"]))"#);
    for velocity in [
        r#"TableFile(path: "path.csv")"#,
        r#"TableFile(path: "bare.csv", times: (1, 0, 0))"#,
    ] {
        desk.run(&[&rate, &belt(velocity)]);
        assert!(desk.read("out/final.csv") == expected);
    }
    // The saved scene holds the rows themselves.
    std::fs::remove_file(desk.path("feed.csv")).unwrap();
    desk.assert_repeats();
}

#[test]
fn a_wall_lets_one_material_through_and_holds_another() {
    let desk = Desk::new();
    let overrides = [
        "materials.fines=(density: 3700, stiffness: Linear(3000), restitution: 0.2, friction: 0.9)",
        "bodies.deck=(shape: Box(min: (-1, -1, 0.05), max: (1, 1, 0.06)), material: steel, lets_through: [fines])",
        "particles=[List(material: ore, items: [(position: (0, 0, 0.1), diameter: 0.01)]), \
         List(material: fines, items: [(position: (0.1, 0, 0.1), diameter: 0.01, velocity: (0, 0, -5)), (position: (0.2, 0, 0.055), diameter: 0.01)])]",
        "duration=1.5",
    ];
    desk.run(&overrides);
    let heights: Vec<f64> = desk.column("out/final.csv", "z");
    for (height, expected) in heights.into_iter().zip([0.065, 0.005, 0.005]) {
        assert_close(height, expected, 0.01);
    }
}

#[test]
fn bad_motions_units_and_table_files_are_refused_with_their_cause() {
    let desk = Desk::new();
    for (name, text) in [
        ("back.csv", "time,speed\n0,1\n2,1\n1,1\n"),
        ("torn.csv", "time,speed\n0,1\n1,fast\n"),
        ("gap.csv", "time,speed\n0,1\n1,\n2,1\n"),
        ("wide.csv", "time,speed,torque\n0,1,2\n"),
        ("rpm.csv", "time,speed [rpm]\n0,60\n"),
        ("ms.csv", "time (ms),speed\n0,60\n"),
        ("swapped.csv", "speed,time\n1,0\n2,1\n"),
        ("empty.csv", "time,speed\n"),
    ] {
        desk.write(name, text);
    }
    let spin = |speed: &str| format!("Spin(centre: (0, 0, 0), axis: (0, 0, 1), speed: {speed})");
    let file = |name: &str| spin(&format!("TableFile(path: \"{name}.csv\")"));
    for (motion, cause) in [
        (file("back"), "back.csv:4: the table goes back in time"),
        (file("torn"), "torn.csv:3"),
        (file("gap"), "gap.csv:3"),
        (file("wide"), "has 3 columns"),
        (file("rpm"), "not in the unit"),
        (file("ms"), "in seconds"),
        (file("empty"), "has no rows"),
        (file("absent"), "absent.csv"),
        (spin("Rpm(Rpm(1))"), "cannot be in `Rpm`"),
        (
            "Conveyor(speed: Rpm(60), axis: (0, 1, 0))".into(),
            "no speed of rotation",
        ),
        (
            "Conveyor(speed: 1, axis: (0, 0, 0))".into(),
            "has no direction",
        ),
        (
            "Vibrate(amplitude: (0, 0, 0.001), frequency: 0)".into(),
            "`frequency` cannot be 0",
        ),
        (file("swapped"), "`time` is not the first"),
        (
            "Conveyor(speed: 1, axis: (0, 0, 2))".into(),
            "would stand still",
        ),
        (
            "Vibrate(amplitude: (0, 0, 0.001), frequency: 9, phase: (0, 0, 90))".into(),
            "in radians",
        ),
        (
            "Conveyor(speed: Control(name: drive), axis: (0, 1, 0))".into(),
            "already in rad/s",
        ),
        (spin("Rpm(Control(name: drive))"), "already in rad/s"),
        ("Both([])".into(), "has no motions"),
        ("Both([Fixed, Free()])".into(), "only prescribed motions"),
        (
            "Both([Fixed, Belt(velocity: (1, 0, 0))])".into(),
            "put it first",
        ),
    ] {
        let reply = desk.attempt(
            "check ball.ron",
            &[
                &format!("bodies.floor.motion={motion}"),
                "controls={\"drive\": Rpm(60)}",
            ],
        );
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{motion}: {}",
            reply.stderr
        );
    }
    let in_rpm = format!(
        "bodies.floor.motion={}",
        spin("Rpm(TableFile(path: \"rpm.csv\"))")
    );
    desk.succeed("check ball.ron", &[&in_rpm]);
}
