//! Bodies that repeat with a periodic cell, and the seams between bodies.

use crate::{Desk, assert_close, number};

const CELL: &str = "periodic=(x: (0, 0.05), y: (0, 0.04))";

#[test]
fn a_ball_rolls_over_the_seams_of_a_repeating_floor_as_over_a_plane() {
    let tile = "Triangles(points: [(0, 0, 0), (0.05, 0, 0), (0.05, 0.04, 0), (0, 0.04, 0)], faces: [(0, 1, 2), (0, 2, 3)])";
    for shape in [tile, "Box(min: (0.02, 0.01, -0.01), max: (0.07, 0.05, 0))"] {
        let ends = [
            &[][..],
            &[
                &format!("bodies.floor.shape={shape}"),
                "bodies.floor.repeats=true",
            ],
        ]
        .map(|floor| {
            let desk = Desk::new();
            desk.run(&[&[CELL, "particles.0.items.0.velocity=(0.7, 0.3, 0)"], floor].concat());
            ["x", "y", "z", "vx"].map(|title| desk.column::<f64>("out/final.csv", title)[0])
        });
        for (tiled, plain) in ends[1].into_iter().zip(ends[0]) {
            assert_close(tiled, plain, 1e-3);
        }
    }
}

#[test]
fn a_ball_rolls_over_the_seams_between_bodies_without_a_bump() {
    let slab = |number: u32| {
        let [from, to] = [number, number + 1].map(|end| 0.05 * f64::from(end) - 0.02);
        format!(
            "\"slab {number}\": (shape: Box(min: ({from}, -1, -0.01), max: ({to}, 1, 0)), material: steel)"
        )
    };
    let (desk, slabs) = (Desk::new(), Vec::from_iter((0..8).map(slab)).join(", "));
    desk.run(&[
        &format!("bodies={{{slabs}}}"),
        "particles.0.items.0.velocity=(0.7, 0, 0)",
    ]);
    assert_close(
        desk.column::<f64>("out/final.csv", "vx")[0],
        0.7 * 5.0 / 7.0,
        1e-3,
    );
}

#[test]
fn a_blade_that_has_left_the_cell_keeps_its_load_and_torque_and_wear() {
    let desk = Desk::new();
    let summary = desk.run(&[
        CELL,
        "duration=2",
        "materials.ore.rolling=1",
        "materials.steel.rolling=1",
        "materials.ice=(stiffness: Linear(3000), restitution: 0, friction: 0)",
        "bodies.blade=(shape: Box(min: (0, 0.01, 0), max: (0.005, 0.03, 0.02)), material: ice, repeats: true, motion: Slide(velocity: (0.1, 0, 0)))",
        "particles.0.items=[(position: (0.01, 0.025, 0.005), diameter: 0.01)]",
        "measures={\"push\": Load(body: blade), \"face\": Wear(body: blade, from: 1)}",
        "output.steady_from=1",
    ]);
    let (push, drag) = (
        &summary["measures"]["push"],
        0.3 * 3700.0 * std::f64::consts::PI / 6.0 * 1e-6 * 9.81,
    );
    assert_close(number(&push["mean_force_x"]), -drag, 0.01);
    assert_close(number(&push["mean_torque_z"]), 0.005 * drag, 0.01);
    let [places, pressures] =
        ["x", "pressure"].map(|title| desk.column::<f64>("out/surfaces/face.csv", title));
    let pressed = Vec::from_iter(places.into_iter().zip(pressures).filter(|row| row.1 > 0.0));
    assert!(!pressed.is_empty() && pressed.iter().all(|row| (row.0 - 0.005).abs() < 1e-6));
}

#[test]
fn a_body_that_cannot_repeat_is_refused() {
    let (desk, repeats) = (Desk::new(), "bodies.floor.repeats=true");
    let slab = "bodies.floor.shape=Box(min: (-1, -1, -1), max: (1, 1, 0))";
    desk.refuse("check ball.ron", &[repeats], "the scene has none");
    desk.refuse("check ball.ron", &[repeats, CELL], "a plane has no end");
    desk.refuse(
        "check ball.ron",
        &[repeats, CELL, slab],
        "as long as the periodic cell",
    );
    desk.refuse(
        "check ball.ron",
        &[repeats, CELL, slab, "reduction=Aggregates()"],
        "does not see the images",
    );
}
