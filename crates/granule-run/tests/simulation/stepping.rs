//! Stepping by hand, and reading between the steps.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use granule_aggregate::Aggregates;
use granule_run::Run;
use granule_run::granule_world::{Motion, Resolved};

use super::*;

#[test]
fn the_released_types_keep_their_auto_traits() {
    fn shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn sent<T: Send + Unpin>() {}
    shared::<Simulation>();
    sent::<Run>();
}

#[test]
fn stepping_and_reading_by_hand_give_the_bytes_of_a_run() {
    for (text, overrides) in [(BED, &[][..]), (BED, &[AGGREGATES]), (BEAM, &[])] {
        let mut simulation = build(text, overrides);
        while !simulation.is_finished() {
            simulation.step().unwrap();
            assert_eq!(
                simulation.particles().len(),
                simulation.progress().particles
            );
            simulation.warnings();
        }
        assert_eq!(simulation.time(), simulation.overview().duration);
        assert_eq!(
            final_csv(&run(simulation)),
            final_csv(&run(build(text, overrides)))
        );
    }
}

#[test]
fn advancing_stops_at_the_first_step_at_or_after_the_time() {
    let mut simulation = build(WORKS, &["time_step=0.01"]);
    for (seconds, steps) in [
        (0.0, 0),
        (1e-9, 1),
        (0.07, 8),
        (0.021, 11),
        (0.3, 41),
        (0.3, 71),
    ] {
        simulation.advance(seconds).unwrap();
        assert_eq!(simulation.progress().steps, steps);
    }
    assert!(simulation.is_finished());
    assert_near(simulation.time(), 0.71, 1e-12);
}

#[test]
fn merged_particles_and_their_frozen_contacts_are_read_as_they_are_now() {
    let mut simulation = build(BED, &[AGGREGATES]);
    let velocity = (DVec3::Z * 0.01).into();
    simulation
        .set_motion("gate", Motion::Slide { velocity })
        .unwrap();
    simulation.advance(1.0).unwrap();
    let (before, start) = (simulation.particles(), simulation.time());
    assert!(before.iter().all(|particle| particle.group.is_some()));
    simulation.advance(0.2).unwrap();
    let rise = 0.01 * (simulation.time() - start);
    for (now, before) in simulation.world().particles().zip(&before) {
        assert_near(now.position.z - before.position.z, rise, 1e-9);
    }

    let gate = simulation.body_names().position(|name| name == "gate");
    let contacts = simulation.contacts();
    let on_gate = contacts.iter().filter(|contact| contact.body == gate);
    let weight: f64 = before.iter().map(|particle| 9.81 * particle.mass).sum();
    assert_near(
        on_gate.map(|contact| contact.force.z).sum(),
        weight,
        0.05 * weight,
    );
    assert_near(
        simulation.body("gate").unwrap().force.z,
        -weight,
        1e-3 * weight,
    );
}

#[test]
fn an_added_reduction_gives_the_bytes_of_the_same_one_in_the_scene() {
    let mut simulation = build(BED, &[]);
    assert!(simulation.reduction::<Aggregates>().is_none());
    simulation
        .add_reduction(Aggregates::new(Default::default()).unwrap())
        .unwrap();
    assert!(simulation.reduction_mut::<Aggregates>().is_some());
    assert!(simulation.reduction::<Resolved>().is_none());
    let mut given = build(BED, &["reduction=Aggregates()"]);
    for simulation in [&mut simulation, &mut given] {
        simulation.advance(1.0).unwrap();
    }
    assert!(given.progress().reduction_level > Some(0.5));
    assert_eq!(state(&mut simulation), state(&mut given));
}
