//! Rates, speeds and paths that change with time.

use crate::{Desk, assert_close};

/// Where the ball ends, having started on the floor.
fn height(desk: &Desk, motion: &str) -> f64 {
    desk.run(&["particles.0.items.0.position.2=0.005", motion]);
    desk.assert_repeats();
    desk.last("com_z") - 0.005
}

#[test]
fn a_floor_rises_by_the_integral_of_its_velocity() {
    let slide = "bodies.floor.motion=Slide(velocity: Table([(0, (0, 0, 0)), (0.2, (0, 0, 0.1)), (0.4, (0, 0, 0))]))";
    assert_close(height(&Desk::new(), slide), 0.02, 1e-3);
}

#[test]
fn a_floor_follows_its_path() {
    let path = "bodies.floor.motion=Path(shift: Table([(0.1, (0, 0, 0)), (0.3, (0, 0, 0.02))]))";
    assert_close(height(&Desk::new(), path), 0.02, 1e-3);
}

#[test]
fn an_emitter_delivers_the_integral_of_its_rate() {
    let desk = Desk::new();
    let emitter = "particles.0=Emit(region: Sphere(centre: (0, 0, 0.3), radius: 0.05), sizes: Single(0.01), \
                   rate: PerSecond(Table([(0, 0), (0.2, 100), (0.2, 0)])), material: ore, \
                   velocity: Table([(0, (0, 0, 0)), (0.2, (0, 0, -1))]))";
    let summary = desk.run(&[emitter, "particles.0.rate.0.0.1.1=405"]);
    assert!((40..=41).contains(&summary["particles"].as_u64().unwrap()));
    desk.assert_repeats();
}
