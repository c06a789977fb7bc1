//! `Fill(dense: true)`.

use crate::{Desk, PLATE};

const CUBE: &str = "Box(min: (1, 1, 1), max: (1.1, 1.1, 1.1))";

fn fill(region: &str, count: usize) -> String {
    format!(
        r#"Fill(region: {region}, count: {count}, sizes: Single(0.01), material: "ore", dense: true)"#
    )
}

/// Places a scene's particles, and gives their centres and radii once it is sure that no two touch.
#[track_caller]
fn place(desk: &Desk, sources: &str, period: [f64; 3], overrides: &[&str]) -> Vec<([f64; 3], f64)> {
    let particles = format!("particles=[{sources}]");
    let overrides = [&["duration=0", &particles], overrides].concat();
    desk.succeed("run ball.ron --out out --force --threads 1", &overrides);
    desk.succeed("run out/scene.ron --out again --force --threads 3", &[]);
    assert!(desk.read("out/final.csv") == desk.read("again/final.csv"));
    let [x, y, z, diameter] =
        ["x", "y", "z", "diameter"].map(|title| desk.column::<f64>("out/final.csv", title));
    let balls =
        Vec::from_iter((0..x.len()).map(|row| ([x[row], y[row], z[row]], 0.5 * diameter[row])));
    for (index, (centre, radius)) in balls.iter().enumerate() {
        for (other, other_radius) in &balls[..index] {
            let offsets = (0..3).map(|axis| {
                let offset = (centre[axis] - other[axis]).abs();
                offset.min((period[axis] - offset).abs())
            });
            assert!(offsets.fold(0.0, f64::hypot) > radius + other_radius);
        }
    }
    balls
}

#[test]
fn a_periodic_cell_is_filled_to_62_percent_around_an_earlier_particle() {
    let earlier = r#"List(material: "ore", items: [(position: (1, 1.05, 1.099), diameter: 0.03)])"#;
    let cell = "periodic=(x: (1, 1.1), y: (1, 1.1), z: (1, 1.1))";
    let sources = format!("{earlier}, {}", fill(CUBE, 1160));
    let balls = place(&Desk::new(), &sources, [0.1; 3], &[cell, "bodies={}"]);
    assert!(balls.len() == 1161 && balls[1..].iter().all(|ball| ball.1 == 0.005));
}

#[test]
fn particles_keep_inside_a_cylinder_and_off_a_mesh() {
    let desk = Desk::new();
    desk.write("plate.stl", PLATE);
    let source = fill(
        "Cylinder(from: (1, 2, -0.1), to: (1, 2, 0.1), radius: 0.05)",
        1580,
    );
    for ([x, y, z], radius) in place(
        &desk,
        &source,
        [0.0; 3],
        &[r#"bodies.floor.shape=Mesh(path: "plate.stl")"#],
    ) {
        assert!(
            (x - 1.0).hypot(y - 2.0) < 0.05 - radius && (radius..0.1 - radius).contains(&z.abs())
        );
    }
}

#[test]
fn discs_of_listed_sizes_fill_a_periodic_strip_above_a_floor() {
    let source = fill("Box(min: (0, -1, -0.05), max: (0.2, 1, 0.2))", 330).replace(
        "Single(0.01)",
        "ByNumber([(0.009, 1), (0.011, 1), (0.013, 1)])",
    );
    let overrides = ["planar=(thickness: 0.001)", "periodic=(x: (0, 0.2))"];
    for ([_, y, z], radius) in place(&Desk::new(), &source, [0.2, 0.0, 0.0], &overrides) {
        assert!(y == 0.0 && (radius..0.2 - radius).contains(&z));
        assert!([0.009, 0.011, 0.013].contains(&(2.0 * radius)));
    }
}

#[test]
fn a_count_that_jams_is_answered_with_one_that_fits() {
    let desk = Desk::new();
    let reply = desk.attempt(
        "check ball.ron",
        &[&format!("particles=[{}]", fill(CUBE, 5000))],
    );
    assert_eq!(reply.status, 2);
    let offer = reply
        .stderr
        .split("about ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next();
    let count = offer.unwrap().parse().unwrap();
    assert!((1060..1200).contains(&count), "{count}");
    place(&desk, &fill(CUBE, count), [0.0; 3], &[]);
}

#[test]
fn what_cannot_be_done_is_refused() {
    let desk = Desk::new();
    let clumps = r#"clumps={"one": [(position: (0, 0, 0), diameter: 1)]}"#;
    for (sources, other, said) in [
        (
            fill(CUBE, 9).replace("dense", r#"clump: "one", dense"#),
            clumps,
            "cannot place clumps",
        ),
        (
            format!("{0}, {0}", fill(CUBE, 300)),
            "seed=1",
            "300 earlier particles",
        ),
        (
            fill(CUBE, 9),
            "periodic=(x: (0, 1.05))",
            "crosses a periodic face",
        ),
    ] {
        let reply = desk.attempt(
            "check ball.ron",
            &[&format!("particles=[{sources}]"), other],
        );
        assert!(
            reply.status == 2 && reply.stderr.contains(said),
            "{}",
            reply.stderr
        );
    }
}
