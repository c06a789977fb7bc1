//! Nothing is dropped in silence.

use crate::Desk;

/// Asserts that a run warns so, on standard error even when quiet, and in its summary.
#[track_caller]
fn assert_warns(scene: &str, overrides: &[&str], words: &str) {
    let desk = Desk::new();
    desk.write(
        "bed.csv",
        "x,y,z,diameter,density,materail\n0,0,0.005,0.01,2500,ore\n",
    );
    let stderr = desk
        .succeed(&format!("run {scene} --out out --quiet"), overrides)
        .stderr;
    assert!(
        stderr.starts_with("warning: ") && stderr.contains(words),
        "{stderr}"
    );
    assert!(desk.summary("out")["warnings"].to_string().contains(words));
}

#[test]
fn an_emitter_without_room() {
    assert_warns(
        "conveyor",
        &["duration=0.02", "particles.0.rate=PerSecond(1e6)"],
        "of its 20000 particles",
    );
}

#[test]
fn a_particle_that_falls_for_ever() {
    assert_warns("ball.ron", &["bodies.floor.until=0.1"], "left the scene");
}

#[test]
fn a_particle_that_slides_far_along_a_floor_has_not_left() {
    let overrides = ["particles.0.items.0.velocity=(1, 0, 0)"];
    assert_eq!(
        Desk::new()
            .succeed("run ball.ron --quiet", &overrides)
            .stderr,
        ""
    );
}

#[test]
fn a_particle_that_outgrows_its_numbers() {
    let overrides = [
        "bodies.floor.motion=Slide(velocity: (0, 0, 1e20))",
        "time_step=0.01",
    ];
    assert_warns("ball.ron", &overrides, "non-finite: 1");
}

#[test]
fn a_solver_that_is_stopped_early() {
    let overrides = [
        "duration=0.1",
        "solver=(max_iterations: 2, tolerance: 1e-7)",
    ];
    assert_warns("collapse", &overrides, "raise `solver.max_iterations`");
}

#[test]
fn a_material_that_is_too_soft() {
    assert_warns(
        "ball.ron",
        &["materials.ore.stiffness=Linear(5)"],
        "overlaps were large",
    );
}

#[test]
fn a_particle_that_starts_in_a_wall() {
    assert_warns(
        "ball.ron",
        &["particles.0.items.0.position.2=0.001"],
        "by up to 0.004 m",
    );
}

#[test]
fn an_overlap_at_the_start_is_told_once_whoever_finds_it() {
    for (height, words) in [(0.001, "inside `floor`"), (0.004, "each other or a body")] {
        let start = format!("particles.0.items.0.position.2={height}");
        let said = Desk::new()
            .succeed("run ball.ron --quiet", &[&start])
            .stderr;
        assert!(
            said.matches("warning: ").count() == 1 && said.contains(words),
            "{said}"
        );
    }
}

#[test]
fn a_step_that_is_far_too_long() {
    assert_warns("ball.ron", &["time_step=0.05"], "10.44 times");
}

#[test]
fn a_file_that_disagrees_with_the_scene() {
    let file =
        ["particles.0=File(path: \"bed.csv\", material: ore, assign: [(Diameter(0.005), ore)])"];
    assert_warns(
        "ball.ron",
        &file,
        "`Diameter(0.005)` in `assign` matches no row",
    );
    assert_warns("ball.ron", &file, "a density of 2500");
    assert_warns(
        "ball.ron",
        &file,
        "`materail` is not known, and is ignored; rename it `material`",
    );
}

#[test]
fn a_scene_with_no_particles() {
    assert_warns("ball.ron", &["particles=[]"], "no particles");
}

#[test]
fn a_body_that_starts_inside_another() {
    let sunk = "bodies.boulder=(shape: Sphere(centre: (1, 0, 0.05), radius: 0.1), material: ore, motion: Free())";
    assert_warns("ball.ron", &[sunk, "duration=0"], "add `passes: [");
}
