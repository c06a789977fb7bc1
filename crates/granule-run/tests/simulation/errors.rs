//! Requests that are refused, and that must then change nothing.

use granule_run::granule_geom::Schedule;
use granule_run::granule_world::{Goal, Motion};

use super::*;

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    let [mut simulation, mut twin] = [(); 2].map(|()| build(WORKS, &["controls.drive=0.5"]));
    simulation.advance(0.1).unwrap();
    let spin = |speed: f64| Motion::Spin {
        centre: DVec3::ZERO,
        axis: DVec3::X,
        speed: speed.into(),
    };
    let press = Motion::Press {
        direction: DVec3::X,
        force: 1.0.into(),
        speed: 1.0,
    };
    let jump = Schedule::table(vec![(0.3, 0.0), (0.3, 1.0)]).unwrap();
    let (unit, nan) = (DVec3::X, DVec3::NAN);
    let refusals = [
        (simulation.advance(-1.0), "cannot advance by -1 s"),
        (simulation.advance(f64::NAN), "cannot advance by NaN s"),
        (simulation.advance(f64::INFINITY), "cannot advance by inf s"),
        (
            simulation.set_control("driv", 1.0),
            "there is no control `driv`; did you mean `drive`?",
        ),
        (
            simulation.set_control("drive", f64::NAN),
            "`drive` cannot be NaN",
        ),
        // The bodies and the motor take this value before the emitter refuses it.
        (
            simulation.set_control("drive", -1.0),
            "the emitter `particles.1`",
        ),
        (
            simulation.set_motion("rotr", Motion::Fixed),
            "did you mean `rotor`?",
        ),
        (simulation.set_motion("post", spin(f64::NAN)), "finite"),
        (simulation.set_motion("rotor", spin(1.0)), "follow a `Path`"),
        (simulation.set_motion("ram", spin(1.0)), "the body `ram`"),
        (
            simulation.set_motion("post", press),
            "a `Press` stays a `Press`",
        ),
        (
            simulation.set_motion("buoy", Motion::Fixed),
            "`set_body_force`",
        ),
        (
            simulation.set_motor("hinge", Goal::Speed(1.0.into())),
            "there is no joint `hinge`; use `rail`",
        ),
        (
            simulation.set_motor("rail", Goal::Speed(f64::NAN.into())),
            "the joint `rail`",
        ),
        (
            simulation.set_motor("rail", Goal::Position(jump)),
            "two values at one time",
        ),
        (simulation.remove_body("gate"), "there is no body `gate`"),
        (
            simulation.set_forces(&[0, 1], &[unit]),
            "2 ids and 1 forces",
        ),
        (
            simulation.set_forces(&[1, 999], &[unit; 2]),
            "no particle with the id 999",
        ),
        (simulation.set_forces(&[1, 1], &[unit; 2]), "listed twice"),
        (
            simulation.set_forces(&[1, 0], &[unit, nan]),
            "the force on the particle 0",
        ),
        (
            simulation.set_body_force("post", unit, unit),
            "`motion: Free()`",
        ),
        (simulation.set_body_force("buoy", unit, nan), "finite"),
        (
            simulation.save("no/such/folder/state.gcp"),
            "cannot write it",
        ),
        (
            Simulation::load("Cargo.toml", SimdLevel::best()).map(drop),
            "it is not a checkpoint",
        ),
    ];
    for (outcome, words) in refusals {
        let message = outcome.expect_err(words).to_string();
        assert!(message.contains(words), "{message}");
    }
    twin.advance(0.1).unwrap();
    simulation.advance(0.1).unwrap();
    twin.advance(0.1).unwrap();
    assert_eq!(state(&mut simulation), state(&mut twin));
}
