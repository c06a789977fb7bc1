//! Controls, motions, motors, removals and outside forces that are set between steps.

use granule_run::granule_geom::Schedule;
use granule_run::granule_world::{Goal, Motion};

use super::*;

const BELT: &str = r#"bodies.gate.motion=Belt(velocity: Control(name: "drive", times: (1, 0, 0)))"#;

/// Values between 0 and 1 that turn back at most steps.
fn noise(step: u32) -> f64 {
    (f64::from(step) * 0.618_033_988_749_895).fract()
}

fn rotor_angle(simulation: &Simulation) -> f64 {
    let pose = simulation.body("rotor").unwrap().pose.unwrap();
    pose.rotation.to_scaled_axis().z
}

#[test]
fn a_control_that_is_set_gives_the_bytes_of_the_same_table_in_the_scene() {
    let table = "controls.drive=Table([(0, 0), (0.25, 0), (0.25, 0.5)])";
    for (text, overrides) in [(WORKS, &[FIXED_STEP][..]), (BED, &[FIXED_STEP, BELT])] {
        let mut steered = build(text, overrides);
        steered.advance(0.25).unwrap();
        steered.set_control("drive", 0.5).unwrap();
        steered.advance(0.25).unwrap();
        let mut given = build(text, &[overrides, &[table]].concat());
        given.advance(0.5).unwrap();
        assert_eq!(state(&mut steered), state(&mut given));
        assert_eq!(steered.control("drive").unwrap(), 0.5);
        assert!(steered.particles()[0].velocity.length() > 0.1);
    }
}

#[test]
fn a_control_that_is_set_at_every_step_is_integrated_by_all_that_follow_it() {
    let mut simulation = build(
        WORKS,
        &[FIXED_STEP, "particles.1.from=0.25", "bodies.ram.from=0.5"],
    );
    let values = Vec::from_iter((0..256).map(noise));
    for &value in &values {
        simulation.set_control("drive", 7.0).unwrap();
        simulation.set_control("drive", value).unwrap();
        simulation.step().unwrap();
    }
    let since = |step: usize| STEP * values[step..].iter().sum::<f64>();
    assert_near(shift(&simulation, "ram").x, since(128), 1e-12);
    assert_near(rotor_angle(&simulation), 2.0 * since(0), 1e-12);
    assert_near(simulation.joint("rail").unwrap().position, since(0), 1e-4);
    assert_near(simulation.particles()[0].position.z, -since(0), 1e-6);
    let emitted = simulation.world().emitted(0).count;
    assert_eq!(emitted, (128.0 * since(64)) as u64);
}

#[test]
fn steering_at_every_step_neither_shortens_the_step_nor_grows_the_state() {
    let small = [
        "particles.1.until=0.01",
        "gravity=(0, 0, 0)",
        "duration=1000",
    ];
    let mut simulation = build(WORKS, &small);
    let (longest, folder) = (simulation.overview().time_step, TempDir::new().unwrap());
    let mut sizes = Vec::new();
    for steps in [0..100, 100..3000] {
        for step in steps {
            simulation.set_control("drive", 1e-4 * noise(step)).unwrap();
            simulation.set_control("place", 1e-6 * noise(step)).unwrap();
            simulation.step().unwrap();
        }
        let path = folder.path().join("state.gcp");
        simulation.save(&path).unwrap();
        sizes.push(fs::metadata(path).unwrap().len());
    }
    assert!(simulation.overview().time_step_adapts);
    assert_near(simulation.time(), 3000.0 * longest, 10.0 * longest);
    // Keeping every row would add over a megabyte.
    assert!(sizes[1] < sizes[0] + 10_000, "{sizes:?}");
}

#[test]
fn a_position_is_reached_evenly_over_one_longest_step() {
    let mut simulation = build(WORKS, &[FIXED_STEP]);
    simulation.advance(0.125).unwrap();
    simulation.set_control("place", 0.002).unwrap();
    simulation
        .set_motor("rail", Goal::Position(0.003.into()))
        .unwrap();
    assert_eq!(shift(&simulation, "lift").z, 0.0);
    for _ in 0..3 {
        simulation.step().unwrap();
        assert_near(shift(&simulation, "lift").z, 0.002, 1e-15);
        assert_near(simulation.joint("rail").unwrap().position, 0.003, 1e-5);
    }
}

#[test]
fn a_body_goes_on_from_where_it_is() {
    let mut simulation = build(WORKS, &[FIXED_STEP, "controls.drive=1"]);
    simulation.advance(0.25).unwrap();
    // Only the part of a table from now on counts.
    let ramp = Schedule::table(vec![(0.0, DVec3::ZERO), (1.0, DVec3::Z * 8.0)]).unwrap();
    simulation
        .set_motion("post", Motion::Slide { velocity: ramp })
        .unwrap();
    simulation.set_motion("rotor", Motion::Fixed).unwrap();
    simulation
        .set_motor("rail", Goal::Speed((-2.0).into()))
        .unwrap();
    // The rotor and the motor no longer follow the control, but the ram does.
    simulation.set_control("drive", 3.0).unwrap();
    simulation.advance(0.25).unwrap();
    assert_near(shift(&simulation, "post").z, 4.0 * (0.25 - 0.0625), 1e-12);
    assert_near(rotor_angle(&simulation), 0.5, 1e-12);
    assert_near(shift(&simulation, "ram").x, 1.0, 1e-12);
    assert_near(simulation.joint("rail").unwrap().position, -0.25, 1e-4);

    // A path takes over from any pose, even about another centre.
    let before = simulation.body("rotor").unwrap().centre;
    let path = Motion::Path {
        centre: DVec3::ZERO,
        shift: DVec3::Z.into(),
        turn: DVec3::ZERO.into(),
    };
    simulation.set_motion("rotor", path).unwrap();
    assert_near(
        simulation.body("rotor").unwrap().centre.distance(before),
        0.0,
        1e-12,
    );
    simulation.step().unwrap();
    assert_near(
        shift(&simulation, "rotor").distance(DVec3::Z) + rotor_angle(&simulation).abs(),
        0.0,
        1e-12,
    );
}

#[test]
fn a_gate_that_is_removed_gives_the_bytes_of_its_until() {
    for reduction in ["reduction=None", AGGREGATES] {
        let mut steered = build(BED, &[FIXED_STEP, reduction]);
        steered.advance(0.75).unwrap();
        steered.remove_body("gate").unwrap();
        steered.advance(0.5).unwrap();
        let mut given = build(BED, &[FIXED_STEP, reduction, "bodies.gate.until=0.75"]);
        given.advance(1.25).unwrap();
        assert_eq!(state(&mut steered), state(&mut given));
        assert!(
            steered
                .particles()
                .iter()
                .any(|particle| particle.position.z < -0.02)
        );
    }
}

#[test]
fn drag_gives_the_terminal_velocity() {
    let mut simulation = build(WORKS, &[FIXED_STEP, "gravity=(0, 0, -9.81)"]);
    let response_time = 0.05;
    while simulation.time() < 1.0 {
        let particle = simulation.particles()[1];
        let drag = -particle.mass * particle.velocity / response_time;
        simulation.set_forces(&[particle.id], &[drag]).unwrap();
        simulation.step().unwrap();
    }
    assert_near(
        simulation.particles()[1].velocity.z,
        -9.81 * response_time,
        1e-5,
    );
}

#[test]
fn a_load_on_a_free_body_is_held_until_it_is_set_again() {
    let mut simulation = build(WORKS, &[FIXED_STEP]);
    simulation
        .set_body_force("buoy", DVec3::X * 4.0, DVec3::Z * 0.002)
        .unwrap();
    simulation.advance(0.5).unwrap();
    simulation
        .set_body_force("buoy", DVec3::ZERO, DVec3::ZERO)
        .unwrap();
    simulation.advance(0.5).unwrap();
    let twist = simulation.body("buoy").unwrap().twist.unwrap();
    // The mass is 2 kg, and the moment of inertia 0.002 kg m². The load acts for 0.5 s, to within a step.
    assert_near(twist.linear.x, 1.0, 2.0 * STEP);
    assert_near(twist.angular.z, 0.5, STEP);
}

#[test]
fn a_merged_bed_answers_to_steering() {
    let merged = || {
        let mut simulation = build(BED, &[BELT, AGGREGATES]);
        simulation.advance(1.0).unwrap();
        assert_eq!(simulation.progress().reduction_level, Some(1.0));
        simulation
    };
    let mut simulation = merged();
    simulation.set_control("drive", 0.1).unwrap();
    simulation.advance(1.0).unwrap();
    (simulation.particles().iter())
        .for_each(|particle| assert_near(particle.velocity.x, 0.1, 0.005));

    // Twice its weight lifts the top particle with the acceleration of gravity.
    let mut simulation = merged();
    let particles = simulation.particles().into_iter();
    let top = particles
        .max_by(|a, b| a.position.z.total_cmp(&b.position.z))
        .unwrap();
    simulation
        .set_forces(&[top.id], &[DVec3::Z * 2.0 * 9.81 * top.mass])
        .unwrap();
    simulation.advance(0.2).unwrap();
    assert_near(
        simulation.particles()[top.id as usize].velocity.z,
        9.81 * 0.2,
        0.1,
    );
}

#[test]
fn a_velocity_field_follows_its_control_and_warns_outside_its_training() {
    let build = |control: &str| {
        let scene = Scene::load(released_run("carried").join("scene.ron"), &[control]);
        Simulation::new(scene.unwrap(), SimdLevel::best()).unwrap()
    };
    let (mut steered, mut given) = (build("controls.draw=0.03"), build("controls.draw=0.05"));
    steered.set_control("draw", 0.05).unwrap();
    steered.advance(0.3).unwrap();
    given.advance(0.3).unwrap();
    assert_eq!(state(&mut steered), state(&mut given));
    assert_eq!(steered.warnings(), given.warnings());

    steered.set_control("draw", 0.5).unwrap();
    assert!(
        steered
            .warnings()
            .concat()
            .contains("`draw` reaches 0.5, and the model was trained from")
    );
}

const SCHEMES: [&str; 3] = [
    "solver.scheme=Spook",
    "solver.scheme=MoreauJean",
    "solver.scheme=Staggered",
];

#[test]
fn a_path_that_is_steered_at_every_step_carries_its_load_at_its_own_speed() {
    let path = r#"bodies.gate.motion=Path(shift: Control(name: "drive", times: (1, 0, 0)))"#;
    for scheme in SCHEMES {
        let mut simulation = build(BED, &[FIXED_STEP, path, scheme]);
        while simulation.time() < 1.0 {
            simulation
                .set_control("drive", 0.2 * (simulation.time() + STEP))
                .unwrap();
            simulation.step().unwrap();
        }
        assert_near(simulation.particles()[0].velocity.x, 0.2, 1e-3);
        assert_near(shift(&simulation, "gate").x, 0.2, 0.2 * STEP);
    }
}

#[test]
fn a_body_that_outruns_a_midpoint_scheme_draws_a_warning() {
    for (diameters, warns) in [(0.3, false), (3.0, true)] {
        let mut simulation = build(WORKS, &[FIXED_STEP, SCHEMES[1]]);
        let velocity = (DVec3::X * diameters * 0.01 / STEP).into();
        simulation
            .set_motion("post", Motion::Slide { velocity })
            .unwrap();
        simulation.advance(0.05).unwrap();
        assert_eq!(
            simulation
                .warnings()
                .concat()
                .contains("a steered body moved 3.0"),
            warns
        );
    }
}

#[test]
fn a_hinge_refuses_to_snap_through_a_large_angle_unless_its_motor_is_limited() {
    let hinged = |limit: &str| {
        let motor = format!("motor: Position(position: 0, force_limit: {limit})");
        let hinge = format!(
            r#"joints.rail=Hinge(body: "cart", point: (0.05, 5.05, 0), axis: (0, 0, 1), {motor})"#
        );
        build(WORKS, &[FIXED_STEP, &hinge])
    };
    let refusal = hinged("None").set_motor("rail", Goal::Position(4.0.into()));
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("4 rad in one step")
    );
    for (mut simulation, angle) in [(hinged("None"), 1.5), (hinged("0.1"), 4.0)] {
        simulation
            .set_motor("rail", Goal::Position(angle.into()))
            .unwrap();
        simulation.advance(5.0).unwrap();
        assert_near(simulation.joint("rail").unwrap().position, angle, 1e-3);
    }
}

#[test]
fn a_tray_that_drops_from_under_a_merged_load_does_not_pull_it_down() {
    let tray = r#"bodies={"tray": (shape: Box(min: (-1, -1, -0.05), max: (1, 1, 0)), material: "ore", motion: Free(mass: 0.3))}"#;
    let lift = r#"joints={"lift": Slider(body: "tray", axis: (0, 0, 1), motor: Speed(speed: Control(name: "drive")))}"#;
    let mut simulation = build(BED, &[FIXED_STEP, AGGREGATES, tray, lift]);
    simulation.advance(1.0).unwrap();
    assert!(simulation.progress().reduction_level > Some(0.5));
    assert_eq!(simulation.body("tray").unwrap().torque, None);
    simulation.set_control("drive", -1.0).unwrap();
    for _ in 0..5 {
        simulation.step().unwrap();
        let force = simulation.body("tray").unwrap().force;
        assert!(force.z <= 0.0, "{force}");
    }
    assert_eq!(simulation.progress().reduction_level, Some(0.0));
}

#[test]
fn an_outside_force_on_an_elastic_body_is_refused_and_the_run_goes_on() {
    let scene = granule_run::Scene::load("mat", &["particles.2.count=5"]).unwrap();
    let mut simulation =
        granule_run::Simulation::new(scene, granule_run::SimdLevel::best()).unwrap();
    let error = simulation.set_forces(&[100], &[DVec3::Z]).unwrap_err();
    assert!(
        error.to_string().contains("part of the elastic body"),
        "{error}"
    );
    let grain = simulation.progress().particles as u64 - 1;
    simulation
        .set_forces(&[100, grain], &[DVec3::ZERO, DVec3::Z])
        .unwrap();
    simulation.step().unwrap();
}

#[test]
fn a_hinge_that_is_steered_far_faster_than_the_scene_is_followed() {
    let bar = r#"bodies={"bar": (shape: Box(min: (0, -0.01, -0.01), max: (0.2, 0.01, 0.01)), material: "ore", motion: Free(mass: 1))}"#;
    let inertia = 0.2 * 0.2 / 3.0 + 0.02 * 0.02 / 12.0;
    for (limit, expected) in [("10", 10.0 / inertia * 0.5), ("None", 1000.0)] {
        let hinge = format!(
            r#"joints={{"pin": Hinge(body: "bar", point: (0, 0, 0), axis: (0, 0, 1), motor: Speed(speed: 0, force_limit: {limit}))}}"#
        );
        let mut simulation = build(BED, &[bar, &hinge, "particles=[]", "periodic=None"]);
        simulation
            .set_motor("pin", Goal::Speed(1000.0.into()))
            .unwrap();
        simulation.advance(0.5).unwrap();
        let spin = simulation.body("bar").unwrap().twist.unwrap().angular.z;
        assert_near(spin, expected, 0.02 * expected);
        assert_near(
            simulation.joint("pin").unwrap().speed,
            expected,
            0.02 * expected,
        );
    }
}

#[test]
fn a_torque_spins_a_free_body_up_without_lag() {
    let mut simulation = build(WORKS, &[]);
    simulation.advance(0.1).unwrap();
    let start = simulation.time();
    simulation
        .set_body_force("buoy", DVec3::ZERO, DVec3::Z * 1e-3)
        .unwrap();
    simulation.advance(0.1).unwrap();
    let spin = simulation.body("buoy").unwrap().twist.unwrap().angular.z;
    assert_near(
        spin,
        1e-3 / (0.4 * 2.0 * 0.05 * 0.05) * (simulation.time() - start),
        1e-6,
    );
}

#[test]
fn a_body_begins_to_vibrate_at_any_time_from_where_it_is() {
    let mut simulation = build(WORKS, &["controls.drive=1"]);
    for (body, wait) in [("post", 0.113), ("rotor", 0.05), ("rotor", 0.021)] {
        simulation.advance(wait).unwrap();
        let (start, before) = (simulation.time(), simulation.body(body).unwrap().centre);
        simulation
            .set_written_motion(body, "Vibrate(amplitude: (0.002, 0, 0), frequency: 7)")
            .unwrap();
        super::saving::assert_goes_on(&mut simulation, 0.01);
        let stroke = 0.002 * (std::f64::consts::TAU * 7.0 * (simulation.time() - start)).sin();
        assert_near(
            simulation
                .body(body)
                .unwrap()
                .centre
                .distance(before + DVec3::X * stroke),
            0.0,
            1e-9,
        );
    }
    simulation.set_motion("rotor", Motion::Fixed).unwrap();
}
