//! What a model says of itself, and of a run that leaves its training.

use granule_geom::Region;
use granule_rom::{Adaptive, Coupling, VelocityField};

use super::carrying::{carried_bed, run};
use super::*;

/// The cube with an outlet under it, and runs in which its content sinks at the outlet's speed.
pub(crate) fn draining() -> (Setup, Vec<Vec<Sample>>) {
    let (mut setup, mut runs) = (setup(), runs(|_, _| DVec3::NEG_Z));
    (setup.outlets, setup.sample_seconds) = (vec!["feeder".into()], 0.2);
    for sample in runs.iter_mut().flatten() {
        let speed = sample.controls[0];
        sample.intakes = vec![Intake::new(BULK * speed, speed)];
    }
    (setup, runs)
}

/// Whether there is one warning, and it has these words.
fn says(warnings: Vec<String>, words: &str) -> bool {
    println!("{warnings:?}");
    warnings.len() == 1 && warnings[0].contains(words)
}

#[test]
fn the_baseline_errs_by_what_the_fill_level_decides() {
    let model = model(|_, layers| DVec3::X * layers as f64);
    let accuracy = model.scores().accuracy.clone().unwrap();
    // The best fixed speed of a layer is the mean over the levels that fill it.
    let at_level = |level: usize| {
        let misfit = |layer: usize| level as f64 - (layer + 5) as f64 / 2.0;
        ((1..=level).map(|layer| misfit(layer).powi(2)).sum::<f64>() / level as f64).sqrt()
    };
    let expected = (1..=5).map(at_level).sum::<f64>() / 5.0;
    assert!(
        (accuracy.baseline_error / expected - 1.0).abs() < 0.03,
        "{accuracy:?}"
    );
    assert!(
        accuracy.error < 0.01 && (accuracy.speed - 3.0).abs() < 1e-3,
        "{accuracy:?}"
    );
    assert_eq!(model.warnings(), [""; 0]);
}

#[test]
fn a_poor_model_says_what_to_add() {
    let warnings = |change: fn(usize, usize, &mut Sample)| {
        let mut runs = runs(|_, _| DVec3::X);
        for (run, samples) in runs.iter_mut().enumerate() {
            (samples.iter_mut().enumerate()).for_each(|(index, sample)| change(run, index, sample));
        }
        train(&setup(), &runs[..]).unwrap().warnings()
    };
    fn scale(sample: &mut Sample, factor: f32) {
        sample
            .velocity
            .iter_mut()
            .for_each(|velocity| *velocity *= factor);
    }
    // Run 2 is the one that is held out.
    let unlike = warnings(|run, _, sample| scale(sample, if run == 2 { 0.3 } else { 1.0 }));
    assert!(says(unlike, "add runs that start from other states"));
    let unexplained =
        warnings(|_, index, sample| scale(sample, if index < 50 { -1.0 } else { 2.0 }));
    assert!(says(unexplained, "make a control of whatever else"));
    let noisy =
        warnings(|_, index, sample| scale(sample, if index % 2 == 0 { -9.0 } else { 11.0 }));
    assert!(says(noisy, "lengthen `fields.every`"));
    let heavier = warnings(|run, _, sample| sample.loads[0][0] *= if run == 2 { 1.5 } else { 1.0 });
    assert!(says(heavier, "on `lid` is off by 33%"));
}

#[test]
fn an_outlet_that_blocks_is_told_from_one_that_runs_empty() {
    for is_blocked in [true, false] {
        let (setup, mut runs) = draining();
        for sample in &mut runs[3][40..] {
            sample.velocity.fill(Vec3::ZERO);
            sample.intakes[0].rate = 0.0;
            if !is_blocked {
                sample.density.fill(0.0);
            }
        }
        let model = train(&setup, &runs[..]).unwrap();
        match is_blocked {
            true => assert!(says(
                model.warnings(),
                "in 1 of the 5 training runs the outlet `feeder` stopped"
            )),
            false => assert_eq!(model.warnings(), [""; 0]),
        }
        let velocities = granule_rom::Flow::new(model).predict_for(&[BULK as f32; 20], &[1.0]);
        assert!((velocities.unwrap()[0].z + 1.0).abs() < 1e-3);
    }
}

#[test]
fn an_outlet_whose_runs_disagree_is_called_erratic() {
    let (setup, mut runs) = draining();
    (runs[3].iter_mut()).for_each(|sample| sample.intakes[0].rate *= 0.7);
    assert!(says(
        train(&setup, &runs[..]).unwrap().warnings(),
        "scatters by"
    ));
}

#[test]
fn errors_are_not_relative_to_a_control_near_zero() {
    let model = model(|_, _| DVec3::X);
    let speeds = [0.0, 1e-17, 1e-3, -0.6].map(|control| model.reference_speed(&[control]));
    assert_eq!(speeds, [None, None, Some(0.25), Some(0.6)]);
}

#[test]
fn a_run_says_when_its_bed_is_unlike_those_of_training() {
    // The bed fills two layers of the cube.
    let warnings = |setup: Setup, levels: std::ops::RangeInclusive<usize>, speed: f64| {
        let mut runs = runs(|_, _| DVec3::Y);
        for run in &mut runs {
            run.retain(|sample| {
                levels.contains(&sample.density[..5].partition_point(|&it| it > 0.0))
            });
        }
        let (mut world, _) = carried_bed(speed.into(), None);
        let mut coupling = Coupling::default();
        (coupling.controls, coupling.bodies) = (vec![speed.into()], vec![1]);
        let model = train(&setup, &runs[..]).unwrap();
        let mut field = VelocityField::new(model, coupling, &world).unwrap();
        run(&mut world, &mut field, 20);
        field.warnings()
    };
    assert_eq!(warnings(setup(), 1..=3, 0.5), [""; 0]);
    assert!(says(
        warnings(setup(), 1..=1, 0.5),
        "lay where training never had so much"
    ));
    assert!(says(
        warnings(setup(), 4..=5, 0.5),
        "was missing from where"
    ));
    assert_eq!(warnings(setup(), 4..=5, 0.0), [""; 0]);
    let mut low = setup();
    low.grid = Grid::new(DVec3::ZERO, dvec3(1.0, 1.0, 0.25), [4, 1, 5]).unwrap();
    assert!(says(
        warnings(low, 1..=5, 0.5),
        "stood still outside the model's grid"
    ));
}

#[test]
fn an_adaptive_run_resolves_what_lies_above_its_training_or_above_its_grid() {
    // The bed is 0.4 m deep. Its top 0.1 m are resolved in any case, unless they lie outside the grid.
    let highest_carried = |top: f64, most_layers: usize| {
        let (mut setup, mut runs) = (setup(), runs(|_, _| DVec3::Y));
        setup.grid = Grid::new(DVec3::ZERO, dvec3(1.0, 1.0, top), [4, 1, 5]).unwrap();
        for run in &mut runs {
            run.retain(|sample| sample.density[..5].partition_point(|&it| it > 0.0) <= most_layers);
        }
        let (mut world, _) = carried_bed(0.2.into(), None);
        let mut coupling = Coupling::default();
        (coupling.controls, coupling.bodies) = (vec![0.2.into()], vec![1]);
        coupling.adaptive = Some(Adaptive::default());
        let model = train(&setup, &runs[..]).unwrap();
        let mut field = VelocityField::new(model, coupling, &world).unwrap();
        run(&mut world, &mut field, 12);
        let carried = world
            .particles()
            .filter(|particle| field.carries(particle.element()));
        carried
            .map(|particle| particle.position.z)
            .fold(0.0, f64::max)
    };
    assert!(highest_carried(1.0, 5) > 0.25);
    assert!(highest_carried(1.0, 1) < 0.2);
    assert!(highest_carried(0.25, 5) < 0.2);
}

#[test]
fn a_run_says_when_an_outlet_is_not_fed() {
    // The field stands still, as its control is off, while the outlet draws.
    let (setup, runs) = draining();
    let (mut world, _) = carried_bed(0.0.into(), None);
    let region = Region::Box {
        min: DVec3::NEG_ONE,
        max: dvec3(2.0, 2.0, 0.0),
    };
    let mut coupling = Coupling::default();
    (coupling.controls, coupling.bodies) = (vec![0.0.into()], vec![1]);
    world
        .add_outlet(region, (DVec3::NEG_Z * 0.5).into())
        .unwrap();
    coupling.outlets = vec![0];
    let model = train(&setup, &runs[..]).unwrap();
    let mut field = VelocityField::new(model, coupling, &world).unwrap();
    run(&mut world, &mut field, 100);
    assert!(says(field.warnings(), "could not feed the outlet `feeder`"));
}
