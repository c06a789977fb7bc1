//! Free bodies, joints, motors and presses, against closed forms.

use std::f64::consts::{PI, TAU};

use crate::{Desk, assert_close, number};

/// A cube of side 0.1 m and 3.7 kg, with its centre 1 m up.
const CUBE: &str = "bodies.cube=(shape: Box(min: (-0.05, -0.05, 0.95), max: (0.05, 0.05, 1.05)), material: ore, motion: Free())";
const WEIGHT: f64 = 3.7 * 9.81;

#[test]
fn check_lists_masses_joints_and_the_cell() {
    let overrides = [
        CUBE,
        "bodies.tip=(shape: Sphere(centre: (0, 0, 1.1), radius: 0.06), material: steel, motion: Free(mass: 2))",
        "joints.pin=Hinge(body: cube, point: (0, 0, 1), axis: (0, 1, 0), motor: Speed(speed: 1))",
        "joints.weld=Lock(body: tip, base: cube)",
        "periodic=(x: (-1, 1), y: (-0.5, 0.5))",
    ];
    let reply = Desk::new().succeed("check ball.ron", &overrides);
    assert_eq!(reply.stderr, "");
    insta::assert_snapshot!(crate::without_memory(&reply.stdout));
}

#[test]
fn a_thrown_body_follows_a_parabola_and_is_drawn_where_it_is() {
    let desk = Desk::new();
    let thrown =
        "bodies.cube.motion=Free(velocity: (1, 0, 0), spin: (0, 0, 2), inertia: (1, 2, 2.5))";
    let summary = desk.run(&[
        CUBE,
        thrown,
        "particles=[]",
        "duration=0.3",
        "time_step=0.001",
    ]);
    let pose = &summary["body_poses"]["cube"];
    assert_close(number(&pose["position"][0]), 0.3, 1e-5);
    assert_close(1.0 - desk.last("position_cube_z"), 0.5 * 9.81 * 0.09, 5e-3);
    assert_close(number(&pose["turn"][2]), 0.6, 1e-4);
    assert_close(number(&pose["velocity"][2]), -9.81 * 0.3, 1e-4);
    assert!(desk.read("out/frames.pvd").contains("body0_00050.vtp"));
    desk.assert_repeats();
}

#[test]
fn a_closed_mesh_has_the_mass_of_its_volume() {
    let wedge = "bodies.cube.shape=Triangles(points: [(0, 0, 1), (0.3, 0, 1), (0, 0.2, 1), (0, 0, 1.1)], \
                 faces: [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])";
    let listed = Desk::new().succeed("check ball.ron", &[CUBE, wedge]).stdout;
    assert!(listed.contains("cube: 3.7 kg"), "{listed}");
}

#[test]
fn a_body_rests_on_the_floor_unless_it_passes_it() {
    let desk = Desk::new();
    let low = [CUBE, "particles=[]", "bodies.floor.shape.point.2=0.94"];
    desk.run(&low);
    assert_close(desk.last("position_cube_z"), 0.99, 2e-2);
    desk.run(&[&low[..], &["bodies.cube.passes=[floor]"]].concat());
    assert!(desk.last("position_cube_z") < 0.0);
}

#[test]
fn a_pendulum_has_its_period() {
    let desk = Desk::new();
    desk.run(&[
        CUBE,
        "bodies.cube.motion=Free(velocity: (0.01, 0, 0), spin: (0, -0.05, 0))",
        "joints.pin=Hinge(body: cube, point: (0, 0, 1.2), axis: (0, -1, 0))",
        "output=(every: 0.001, frames: false)",
        "time_step=0.001",
    ]);
    let period = TAU * ((0.04 + 0.01 / 6.0) / (9.81 * 0.2_f64)).sqrt();
    let back = desk
        .series("joint_pin_position")
        .iter()
        .position(|&angle| angle < -1e-9);
    assert_close(desk.series("time")[back.unwrap()], 0.5 * period, 5e-3);
    assert_close(desk.last("joint_pin_force_z"), WEIGHT, 1e-3);
}

#[test]
fn a_motor_lifts_its_load_and_stalls_at_its_limit() {
    let desk = Desk::new();
    let lift = "joints.ram=Slider(body: cube, axis: (0, 0, 1), motor: Position(position: Table([(0, 0), (0.3, 0.015)])))";
    let joint = &desk.run(&[CUBE, lift])["joints"]["ram"];
    assert_close(number(&joint["position"]), 0.015, 1e-3);
    assert_close(number(&joint["motor_force"]), WEIGHT, 1e-3);
    assert_close(desk.last("joint_ram_motor_work"), WEIGHT * 0.015, 3e-2);
    assert_close(desk.series("joint_ram_speed")[20], 0.05, 1e-2);
    desk.assert_repeats();

    desk.run(&[
        CUBE,
        lift,
        "joints.ram.motor=Speed(speed: 0.2, force_limit: 50)",
        "joints.ram.limits=(-1, 0.03)",
    ]);
    assert_close(desk.last("joint_ram_position"), 0.03, 1e-3);

    desk.run(&[CUBE, lift, "joints.ram.motor.force_limit=35"]);
    assert_close(desk.last("joint_ram_motor_force"), 35.0, 1e-3);
    // A joint's speed is its mean over the last step.
    let sinking = (0.5 - 0.5 * desk.last("time_step")) * (35.0 - WEIGHT) / 3.7;
    assert_close(desk.last("joint_ram_speed"), sinking, 1e-3);
}

#[test]
fn a_compliant_lock_sags_by_its_load() {
    let desk = Desk::new();
    desk.run(&[CUBE, "joints.mount=Lock(body: cube, compliance: 1e-6)"]);
    assert_close(1.0 - desk.last("position_cube_z"), WEIGHT * 1e-6, 1e-2);
}

#[test]
fn a_press_comes_down_and_holds_its_force() {
    let desk = Desk::new();
    let lid = "bodies.lid=(shape: Plane(point: (0, 0, 0.03), normal: (0, 0, -1)), material: steel, \
               motion: Press(direction: (0, 0, -1), force: Table([(0.2, 0.1), (0.3, 0.3)])))";
    desk.run(&[lid]);
    assert_close(desk.last("force_lid_z"), 0.3, 1e-2);
    let weight = 9.81 * 3700.0 * PI / 6.0 * 1e-6;
    assert_close(
        0.01 - desk.last("position_lid_z"),
        (0.6 + weight) / 3000.0,
        2e-2,
    );
    desk.assert_repeats();
}
