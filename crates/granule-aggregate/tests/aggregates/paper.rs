//! Each of the paper's ways to split, alone, with its Table 2.

use granule_aggregate::{ContactSplit, Trial};

use crate::*;

fn table_two() -> Settings {
    let mut settings = merge_everything();
    settings.merge.velocity = Some(Bounds::new(0.0025, 0.0025, 0.0025, 0.5));
    settings.merge.acceleration = Some(Bounds::new(5.0, 5.0, 5.0, f64::INFINITY));
    settings
}

fn merged_bed(settings: Settings) -> Run {
    let gate = |number, body: &mut Body| body.until = if number == 1 { 1.5 } else { body.until };
    let mut run = Run::new(bin(dvec3(0.1, 0.08, 0.2), 600, gate), settings);
    run.until(1.0);
    run
}

#[test]
fn a_contact_event_splits_to_the_given_depth() {
    let freed = [1, 2, 3].map(|depth| {
        let (mut settings, mut split) = (table_two(), ContactSplit::default());
        (split.depth, split.velocity) = (
            depth,
            Some(Bounds::new(0.15, f64::INFINITY, 0.15, f64::INFINITY)),
        );
        (settings.contacts, settings.merge.steps) = (Some(split), 20);
        let mut run = merged_bed(settings);
        assert_eq!(run.level(), 1.0);
        run.world
            .add_particle(Particle::new(dvec3(0.05, 0.04, 0.2), 0.01, ORE))
            .unwrap();
        (0..40)
            .map(|_| {
                (
                    run.step(),
                    ((1.0 - run.level()) * 601.0).round() as usize - 1,
                )
                    .1
            })
            .find(|&freed| freed > 0)
            .unwrap()
    });
    assert!(
        freed[0] <= 3 && freed[0] < freed[1] && freed[1] < freed[2],
        "{freed:?}"
    );
}

#[test]
fn nothing_stays_merged_in_a_sensor() {
    let (mut settings, sensor) = (
        table_two(),
        Region::Sphere {
            centre: dvec3(0.05, 0.04, 0.04),
            radius: 0.025,
        },
    );
    settings.sensors.push(sensor);
    let run = merged_bed(settings);
    let aggregates = run.aggregates.as_ref().unwrap();
    assert!(run.world.particles().all(|particle| {
        aggregates.aggregate_of(particle.element()).is_none() || !sensor.contains(particle.position)
    }));
    assert!((0.8..0.96).contains(&run.level()), "{}", run.level());
}

#[test]
fn a_full_trial_lets_a_column_fall_that_would_otherwise_stand() {
    let spread = |change: Option<fn(&mut Trial)>| {
        let mut settings = table_two();
        settings.trial = change.map(|change| {
            let mut trial = Trial::default();
            (trial.full, trial.sweeps, trial.force) = (true, 50, f64::INFINITY);
            change(&mut trial);
            trial
        });
        let mut run = merged_bed(settings);
        assert!(run.until(1.5).level() > 0.99);
        run.centre().z - run.until(2.3).centre().z
    };
    let standing = spread(None);
    let conditions: [fn(&mut Trial); 3] = [
        |trial| trial.force = 0.15,
        |trial| trial.torque = 0.02,
        |trial| trial.velocity.tangential = 0.005,
    ];
    for fallen in conditions.map(|condition| spread(Some(condition))) {
        assert!(
            fallen > 0.015 && fallen > 2.0 * standing,
            "{fallen} against {standing}"
        );
    }
}

#[test]
fn meaningless_settings_are_refused() {
    let (mut negative, mut instant) = (table_two(), table_two());
    negative.merge.velocity = Some(Bounds::new(
        f64::INFINITY,
        f64::INFINITY,
        f64::INFINITY,
        -1.0,
    ));
    instant.merge.steps = 0;
    assert!(Aggregates::new(negative).is_err() && Aggregates::new(instant).is_err());
}
