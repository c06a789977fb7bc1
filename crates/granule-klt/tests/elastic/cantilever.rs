//! Glösmann's beam, and the monitor.

use glam::DVec3;
use granule_klt::{Body, Cluster, ClusterForce, Drive, ModeCount, Model, Training};

use crate::{NEUTRAL, PAPER, Track, bar, full, gripped, hybrid, strip, sway, trained};

fn cantilever(drive: Drive) -> Body {
    gripped(strip(6, 117, PAPER), 18, drive)
}

/// A hybrid's error, and whether its monitor warns.
fn trial(body: &Body, model: &Model, duration: f64) -> (f64, bool) {
    let mut dynamics = hybrid(body, model);
    let error = Track::new(&mut dynamics, duration, None).error(&Track::new(
        &mut full(body),
        duration,
        None,
    ));
    (error, dynamics.trust().lost_at.is_some())
}

#[test]
fn the_papers_cluster_leaves_487_degrees_of_freedom_and_a_linear_force_is_found_out() {
    let body = cantilever(sway(3.0 * NEUTRAL, 0.2));
    let (model, _) = trained(&body, 5.0, None, |training| {
        training.cluster = Cluster::Particles((18..486).collect());
        (training.modes, training.force) = (ModeCount::Count(19), ClusterForce::Linear);
    });
    assert_eq!(model.degrees_of_freedom(), [1404, 487]);
    let (error, has_warned) = trial(
        &cantilever(sway(3.0_f64.sqrt() * NEUTRAL, 0.4)),
        &model,
        5.0,
    );
    assert!(error > 0.1 && has_warned, "{error}");
}

#[test]
fn the_default_repeats_its_run_stays_bounded_on_the_others_and_knows_when_it_is_wrong() {
    let amplitude = DVec3::X * 3.0_f64.cbrt() * NEUTRAL;
    let drives = [
        sway(3.0 * NEUTRAL, 0.2),
        sway(3.0_f64.sqrt() * NEUTRAL, 0.4),
        sway(amplitude.x, 0.8),
        Drive::Step {
            amplitude,
            rise: 0.1,
        },
        Drive::Triangle {
            amplitude,
            frequency: 0.65,
        },
    ];
    let model = trained(&cantilever(drives[0].clone()), 5.0, None, |_| {}).0;
    let trials = drives.map(|drive| trial(&cantilever(drive), &model, 5.0));
    assert!(
        trials[0].0 < 0.02 && (trials[0].0 / model.training_errors()[0] - 1.0).abs() < 0.05,
        "{trials:?}"
    );
    assert!(trials.iter().any(|trial| trial.0 > 0.1));
    for (error, has_warned) in trials {
        assert!(
            error < 0.5 && (error < 0.1 || has_warned) && (error > 0.02 || !has_warned),
            "{trials:?}"
        );
    }
}

#[test]
fn several_runs_teach_what_one_does_not() {
    let beam = |amplitude, frequency| gripped(strip(4, 40, PAPER), 8, sway(amplitude, frequency));
    let recordings = [beam(0.3, 0.5), beam(0.3, 8.0), beam(1.0, 3.0)]
        .map(|body| Track::new(&mut full(&body), 1.0, None).recording);
    let mut training = Training::default();
    training.modes = ModeCount::Count(24);
    let [one, several] = [1, 3].map(|runs| {
        trial(
            &beam(0.5, 5.0),
            &Model::train(&full(&beam(0.0, 1.0)), &recordings[..runs], &training).unwrap(),
            1.0,
        )
        .0
    });
    assert!(several < 0.05 && several < 0.7 * one, "{one} {several}");
}

#[test]
fn the_monitor_notices_a_drive_a_load_and_a_velocity_in_a_direction_that_was_never_trained() {
    let swayed = gripped(bar(4, 40, PAPER), 16, sway(0.3, 2.0));
    let model = trained(&swayed, 1.0, None, |_| {}).0;
    assert!(!trial(&swayed, &model, 1.0).1);
    let changes: [fn(&mut Body); 3] = [
        |body| {
            body.supports[1].drive = Drive::Sine {
                amplitude: DVec3::Y * 0.1,
                frequency: 2.0,
            }
        },
        |body| body.gravity = DVec3::Y * 100.0,
        |body| body.velocities.fill(DVec3::Y * 5.0),
    ];
    for change in changes {
        let mut body = swayed.clone();
        change(&mut body);
        let (error, has_warned) = trial(&body, &model, 1.0);
        assert!(error > 0.1 && has_warned, "{error}");
    }
}
