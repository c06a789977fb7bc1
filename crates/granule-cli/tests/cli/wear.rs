//! Maps of loads and wear on surfaces.

use std::f64::consts::PI;

use granule_io::read_polydata;

use crate::{Desk, assert_close, number};

const G: f64 = 9.81;
const MASS: f64 = 2500.0 * PI / 6.0 * 1e-6;
const FRICTION: f64 = 0.3;
const RESTITUTION: f64 = 0.5;

const LINER: &str = r#"Scene(
    duration: 0.2,
    materials: {"rock": (density: 2500, stiffness: Hertz(young: 5e10, poisson: 0.3), restitution: 0.5, friction: 0.3)},
    bodies: {"liner": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "rock")},
    particles: [List(material: "rock", items: [(position: (0, 0, 0.005), diameter: 0.01)])],
    measures: {
        "load": Load(body: "liner"),
        "rub": Wear(body: "liner", law: Archard(coefficient: 1e-9)),
    },
    output: (frames: false),
)"#;

/// A bed that settles in a slice of a bin.
const BED: [&str; 4] = [
    "particles=[Fill(region: Box(min: (0, 0, 0), max: (0.1, 0.06, 0.2)), count: 700, sizes: Uniform(min: 0.009, max: 0.011), material: rock)]",
    "periodic=(x: (0, 0.1), y: (0, 0.06))",
    "materials.rock.rolling=0.2",
    "duration=1.5",
];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("ball.ron", LINER);
    desk
}

/// The sum of a column of the map `rub` over its area.
fn integral(desk: &Desk, title: &str) -> f64 {
    let [areas, values]: [Vec<f64>; 2] =
        ["area", title].map(|title| desk.column("out/surfaces/rub.csv", title));
    areas
        .iter()
        .zip(values)
        .map(|(area, value)| area * value)
        .sum()
}

/// The summary's measures after the ball has struck at a speed, and at an angle to the surface in degrees.
fn strike(desk: &Desk, speed: f64, degrees: f64, more: &[&str]) -> serde_json::Value {
    let (into, along) = degrees.to_radians().sin_cos();
    let (height, [into, along]) = (
        0.005 + 0.0437 * speed * into,
        [into, along].map(|share| share * speed),
    );
    let ball = format!(
        "particles[0].items[0]=(position: ({}, 0, {height}), diameter: 0.01, velocity: ({along}, 0, -{into}))",
        0.21 - 0.0437 * along
    );
    let overrides = [
        &[
            &ball,
            "gravity=(0, 0, 0)",
            "duration=0.08",
            "measures.cut=Wear(body: liner, law: Finnie(coefficient: 1e-9))",
        ],
        more,
    ]
    .concat();
    desk.succeed("run ball.ron --out out --force", &overrides);
    desk.summary("out")["measures"].clone()
}

#[test]
fn a_sliding_block_wears_archards_volume_on_any_shape_and_the_map_sums_to_its_load() {
    let desk = desk();
    desk.write(
        "plate.obj",
        "v -1 -1 0\nv 2 -1 0\nv 2 1 0\nv -1 1 0\nf 1 2 3 4\n",
    );
    for shape in [
        "Plane(point: (0, 0, 0), normal: (0, 0, 1))",
        "Box(min: (-1, -0.3, -0.004), max: (1, 0.3, 0))",
        "Mesh(path: \"plate.obj\")",
    ] {
        let summary = desk.run(&[
            &format!("bodies.liner.shape={shape}"),
            "materials.rock.rolling=2",
            "particles[0].items[0].velocity=(1, 0, 0)",
            "measures.rub.from=0.05",
        ]);
        let place = |time: f64| time - 0.5 * FRICTION * G * time * time;
        let rubbing = MASS * G * (place(0.2) - place(0.05));
        assert_close(
            number(&summary["measures"]["rub"]["volume"]),
            1e-9 * rubbing,
            0.03,
        );
        assert_close(integral(&desk, "depth"), 1e-9 * rubbing, 0.03);
        assert_close(integral(&desk, "sliding_work"), FRICTION * rubbing, 0.03);
        assert_close(integral(&desk, "pressure"), MASS * G, 0.01);
        assert_close(integral(&desk, "shear"), FRICTION * MASS * G, 0.01);
        let [xs, zs, depths]: [Vec<f64>; 3] =
            ["x", "z", "depth"].map(|title| desk.column("out/surfaces/rub.csv", title));
        for ((x, z), _) in xs.iter().zip(zs).zip(depths).filter(|row| row.1 > 0.0) {
            assert!(
                (place(0.05) - 0.04..place(0.2) + 0.04).contains(x) && z.abs() < 1e-9,
                "{shape}: {x} {z}"
            );
        }
    }
}

#[test]
fn an_oblique_strike_wears_as_archard_and_finnie_say_at_any_angle_and_step() {
    let desk = desk();
    for degrees in [5.0, 12.0, 18.0, 30.0, 50.0, 75.0] {
        for step in ["solver.accuracy=1", "time_step=0.01"] {
            let found = strike(&desk, 4.0, degrees, &[step]);
            let (sine, cosine) = f64::to_radians(degrees).sin_cos();
            let (into, along) = (4.0 * sine, 4.0 * cosine);
            // The ball's surface loses 3.5 times the speed that its centre does, until it rolls.
            let slip_lost = along.min(3.5 * FRICTION * (1.0 + RESTITUTION) * into);
            let rubbing = MASS * slip_lost / (3.5 * FRICTION) * (along - 0.5 * slip_lost);
            assert_close(number(&found["rub"]["volume"]), 1e-9 * rubbing, 0.03);
            assert_close(
                number(&found["rub"]["impact_energy"]),
                0.5 * MASS * into * into,
                0.03,
            );
            let curve = match sine / cosine <= 1.0 / 3.0 {
                true => 2.0 * sine * cosine - 3.0 * sine * sine,
                false => cosine * cosine / 3.0,
            };
            assert_close(
                number(&found["cut"]["volume"]),
                1e-9 * MASS * 16.0 * curve,
                0.03,
            );
            let places: Vec<f64> = desk.column("out/surfaces/cut.csv", "x");
            assert!(places.iter().all(|x| (x - 0.21).abs() < 0.02), "{places:?}");
        }
    }
}

#[test]
fn a_strike_that_the_step_resolves_wears_as_much_as_a_hard_one() {
    let desk = desk();
    let soft = ["materials.rock.stiffness=Linear(1e6)", "time_step=2e-6"];
    let [hard, soft] = [&[], &soft[..]].map(|more| strike(&desk, 1.0, 15.0, more));
    for (name, key) in [
        ("rub", "volume"),
        ("rub", "impact_energy"),
        ("cut", "volume"),
    ] {
        assert_close(number(&soft[name][key]), number(&hard[name][key]), 0.05);
    }
}

#[test]
fn a_block_that_slides_round_a_tube_presses_on_it_and_does_not_strike_it() {
    let desk = desk();
    let summary = desk.run(&[
        "bodies.liner.shape=Cylinder(from: (0, -0.1, 0.5), to: (0, 0.1, 0.5), radius: 0.5, hollow: true)",
        "gravity=(0, 0, 0)",
        "materials.rock.rolling=2",
        "particles[0].items[0].velocity=(5, 0, 0)",
    ]);
    let (found, left) = (&summary["measures"]["rub"], desk.last("kinetic_energy"));
    assert_close(number(&found["sliding_work"]), 12.5 * MASS - left, 0.03);
    assert!(number(&found["impact_energy"]) < 0.01 * number(&found["sliding_work"]));
}

#[test]
fn the_map_of_a_turning_body_turns_with_it() {
    let desk = desk();
    desk.run(&[
        "bodies.liner.shape=Cylinder(from: (0, 0, -0.01), to: (0, 0, 0), radius: 0.3)",
        "bodies.liner.motion=Spin(centre: (0, 0, 0), axis: (0, 0, 1), speed: Table([(0, 0), (1, 2)]))",
        "materials.rock.rolling=2",
        "particles[0].items[0].position=(0.2, 0, 0.005)",
        "duration=2",
        "output=(every: 1)",
    ]);
    let [xs, pressures]: [Vec<f64>; 2] =
        ["x", "pressure"].map(|title| desk.column("out/surfaces/rub.csv", title));
    assert!(
        xs.iter()
            .zip(pressures)
            .all(|(x, pressure)| pressure == 0.0 || (x - 0.2).abs() < 0.04)
    );
    let drawn = read_polydata(desk.path("out/frames/surface1_00002.vtp")).unwrap();
    let rider = granule_io::glam::DVec3::new(3f64.cos(), 3f64.sin(), 0.0) * 0.2;
    assert!(
        !drawn.points().is_empty()
            && drawn
                .points()
                .iter()
                .all(|point| point.distance(rider) < 0.05)
    );
}

#[test]
fn merged_material_is_on_the_map_and_a_resumed_run_gives_the_same_one() {
    let desk = desk();
    let overrides = [
        &BED[..],
        &[
            "reduction=Aggregates()",
            "bodies.liner.motion=Belt(velocity: (0.2, 0, 0))",
        ],
    ]
    .concat();
    let summary = desk.run(&overrides);
    assert!(number(&summary["mean_reduction_level"]) > 0.4);
    assert_close(
        integral(&desk, "pressure"),
        -number(&summary["measures"]["load"]["mean_force_z"]),
        1e-6,
    );
    let first = [&overrides[..], &["duration=1.1"]].concat();
    desk.succeed("run ball.ron --out broken", &first);
    desk.succeed("run ball.ron --out broken --resume", &overrides);
    assert!(desk.read("out/surfaces/rub.csv") == desk.read("broken/surfaces/rub.csv"));

    let merged: Vec<f64> = desk.column("out/surfaces/rub.csv", "pressure");
    let volume = number(&summary["measures"]["rub"]["volume"]);
    let resolved = desk.run(&[&overrides[..], &["reduction=None"]].concat());
    assert_close(volume, number(&resolved["measures"]["rub"]["volume"]), 0.05);
    assert_eq!(
        merged.len(),
        desk.column::<f64>("out/surfaces/rub.csv", "pressure").len()
    );
}

#[test]
fn a_new_run_removes_old_maps_and_spares_the_users_files() {
    let desk = desk();
    desk.run(&[]);
    desk.write("out/surfaces/mine.csv", "x,y\n1,2\n");
    desk.run(&["measures={}"]);
    let left = std::fs::read_dir(desk.path("out/surfaces")).unwrap();
    assert!(
        left.map(|entry| entry.unwrap().file_name())
            .eq(["mine.csv"])
    );
}

#[test]
fn mistakes_are_named() {
    let desk = desk();
    for (setting, cause) in [
        ("measures.rub.body=lner", "liner"),
        ("measures.rub.law=Archard(coefficient: -1)", "coefficient"),
        ("measures.rub.law=Oka(coefficient: 1)", "Finnie"),
        ("measures.rub.size=0", "size"),
        ("measures.rub.from=-1", "from"),
        (
            "measures={\"../up\": Wear(body: liner)}",
            "name becomes that of a file",
        ),
        ("measures.Rub=Wear(body: liner)", "only in capitals"),
        (
            "reduction=VelocityField(model: \"absent.gvf\")",
            "a map needs contacts",
        ),
    ] {
        let reply = desk.attempt("run ball.ron --out out", &[setting]);
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{setting}: {}",
            reply.stderr
        );
    }
}

#[test]
fn a_plug_wears_the_wall_by_the_work_of_its_friction() {
    let desk = desk();
    let summary = desk.run(&[
        "materials.rock=(density: 2500, stiffness: Hertz(young: 1e8, poisson: 0.3), restitution: 0.5, friction: 0.3, rolling: 0.2)",
        "bodies.liner.shape=Cylinder(from: (0, 0, -0.3), to: (0, 0, 0.8), radius: 0.04, hollow: true)",
        "bodies.piston=(shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: rock, motion: Slide(velocity: Table([(1, (0, 0, 0)), (1.2, (0, 0, -0.05))])))",
        "particles=[Fill(region: Cylinder(from: (0, 0, 0), to: (0, 0, 0.4), radius: 0.04), count: 1500, sizes: Uniform(min: 0.008, max: 0.012), material: rock)]",
        "measures={\"rub\": Wear(body: liner, law: Archard(coefficient: 1), from: 1.5), \"load\": Load(body: liner)}",
        "reduction=Aggregates()",
        "output.steady_from=1.5",
        "duration=3",
    ]);
    let levels = desk.series("reduction_level");
    assert!(levels[25..].iter().sum::<f64>() > 0.4 * 25.0, "{levels:?}");
    let work = -number(&summary["measures"]["load"]["mean_force_z"]) * 0.05 * 1.5;
    assert_close(
        number(&summary["measures"]["rub"]["sliding_work"]),
        work,
        0.05,
    );
    assert_close(
        number(&summary["measures"]["rub"]["volume"]),
        work / FRICTION,
        0.1,
    );
}

#[test]
fn finnies_law_warns_of_grazing_strikes() {
    let desk = desk();
    for (degrees, warns) in [(2.0, true), (10.0, false)] {
        strike(&desk, 4.0, degrees, &[]);
        assert_eq!(
            desk.summary("out")["warnings"]
                .to_string()
                .contains("strikes under 4 degrees"),
            warns
        );
    }
}

#[test]
fn a_rate_of_wear_leaves_out_the_time_before_the_first_touch_and_names_its_place() {
    let sliding = "particles=[List(material: rock, items: [(position: (0, 0, 0.005), diameter: 0.01, velocity: (1, 0, 0))])]";
    let early = [sliding, "materials.rock.rolling=1", "duration=0.3"];
    let desk = desk();
    let wear = desk.run(&early)["measures"]["rub"].take();
    assert_close(
        number(&wear["volume_rate"]),
        number(&wear["volume"]) / 0.3,
        0.02,
    );
    assert!(
        (0.0..0.17).contains(&number(&wear["deepest_x"]))
            && number(&wear["deepest_y"]).abs() < 0.01
    );
    let wear = desk.run(&[
        "particles.0.items.0.position=(0, 0, 0.2)",
        "particles.0.items.0.velocity=(1, 0, 0)",
        "duration=0.3",
    ])["measures"]["rub"]
        .take();
    assert_close(
        number(&wear["volume_rate"]),
        number(&wear["volume"]) / 0.1,
        0.05,
    );
}
