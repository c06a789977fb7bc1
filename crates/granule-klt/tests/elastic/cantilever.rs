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
    let rod = |amplitude, frequency| {
        gripped(
            bar(4, 30, PAPER),
            16,
            Drive::Sine {
                amplitude,
                frequency,
            },
        )
    };
    let runs = [rod(DVec3::X * 0.1, 0.5), rod(DVec3::Y * 0.1, 1.0)];
    let recordings = runs
        .each_ref()
        .map(|body| Track::new(&mut full(body), 1.0, None).recording);
    let mut training = Training::default();
    training.modes = ModeCount::Count(20);
    let [one, both] = [1, 2].map(|count| {
        let model = Model::train(&full(&runs[0]), &recordings[..count], &training).unwrap();
        trial(&rod(DVec3::new(0.05, 0.05, 0.0), 0.8), &model, 1.0).0
    });
    assert!(both < 0.05 && one > 0.2, "{one} {both}");
}

#[test]
fn the_monitor_notices_that_a_model_of_small_motions_locks_in_large_ones() {
    let model = trained(&cantilever(sway(0.05, 0.3)), 5.0, None, |training| {
        training.modes = ModeCount::Count(17)
    })
    .0;
    assert!(!trial(&cantilever(sway(0.05, 0.3)), &model, 5.0).1);
    let (error, has_warned) = trial(&cantilever(sway(3.0 * NEUTRAL, 0.2)), &model, 5.0);
    assert!(error > 0.1 && has_warned, "{error}");
}

#[test]
fn the_monitor_is_quiet_where_a_free_end_only_rings() {
    let rod = |amplitude, frequency| {
        let mut body = gripped(bar(4, 30, PAPER), 16, sway(amplitude, frequency));
        body.supports.remove(0);
        body
    };
    let model = trained(&rod(0.3, 0.5), 2.0, None, |training| {
        training.modes = ModeCount::Count(30)
    })
    .0;
    for body in [rod(0.3, 0.5), rod(0.2, 0.6)] {
        let (error, has_warned) = trial(&body, &model, 2.0);
        assert!(error < 0.02 && !has_warned, "{error}");
    }
}

#[test]
fn the_monitor_notices_a_drive_a_load_and_a_velocity_in_a_direction_that_was_never_trained() {
    let swayed = gripped(bar(4, 30, PAPER), 16, sway(0.1, 0.5));
    let model = trained(&swayed, 1.0, None, |training| {
        training.modes = ModeCount::Count(17)
    })
    .0;
    assert!(!trial(&swayed, &model, 1.0).1);
    let changes: [fn(&mut Body); 3] = [
        |body| {
            body.supports[1].drive = Drive::Sine {
                amplitude: DVec3::Y * 0.1,
                frequency: 0.5,
            }
        },
        |body| body.gravity = DVec3::Y * 200.0,
        |body| body.velocities.fill(DVec3::Y * 8.0),
    ];
    for change in changes {
        let mut body = swayed.clone();
        change(&mut body);
        let (error, has_warned) = trial(&body, &model, 1.0);
        assert!(error > 0.1 && has_warned, "{error}");
    }
}
