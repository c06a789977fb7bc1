//! Training and the model's file.

use granule_rom::{Flow, RomError, Score};

use super::*;

proptest! {
    #![proptest_config(config())]

    /// Levels and controls change in any order, as the prediction is updated and never formed anew.
    #[test]
    fn a_field_that_the_ansatz_can_hold_is_learned(steps in prop::collection::vec((1..=5usize, -1.0..1.5f64), 1..8)) {
        let mut flow = Flow::new(model(|place, layers| dvec3(place.x, 0.0, -0.1 * layers as f64)));
        for (layers, speed) in steps {
            flow.observe_heights(|_, _| 0.2 * layers as f64);
            prop_assert_eq!(flow.step(&[speed], 0.01).unwrap(), (0.2..=1.0).contains(&speed));
            let expected = dvec3(0.3, 0.0, -0.1 * layers as f64) * speed;
            prop_assert!(flow.velocity_at(dvec3(0.3, 0.5, 0.1)).unwrap().distance(expected) < 1e-3);
            prop_assert!((flow.loads()[0][0].z + 100.0 * layers as f64).abs() < 1.0);
        }
    }

    #[test]
    fn a_damaged_file_is_refused(place: prop::sample::Index, bit in 0..8u8, is_cut: bool) {
        let folder = tempfile::tempdir().unwrap();
        let (path, model) = (folder.path().join("model"), model(|_, _| DVec3::X));
        model.save(&path).unwrap();
        prop_assert_eq!(Model::load(&path).unwrap(), model);
        let mut bytes = std::fs::read(&path).unwrap();
        let place = place.index(bytes.len());
        bytes[place] ^= 1u8 << bit;
        std::fs::write(&path, if is_cut { &bytes[..place] } else { &bytes }).unwrap();
        prop_assert!(matches!(Model::load(&path), Err(RomError::File(_))));
    }
}

#[test]
fn a_held_out_run_that_disagrees_asks_for_a_greater_penalty() {
    let mut runs = runs(|_, layers| DVec3::X * layers as f64);
    let best =
        |runs: &[Vec<Sample>]| Score::best(&train(&setup(), runs).unwrap().scores().field).unwrap();
    assert!(best(&runs).held_out > 0.999 && best(&runs).penalty < 0.1);
    runs[2]
        .iter_mut()
        .flat_map(|sample| &mut sample.velocity)
        .for_each(|velocity| *velocity *= 0.5);
    assert!(best(&runs).penalty > 10.0);
}

#[test]
fn samples_that_teach_nothing_are_refused() {
    let (mut wrong, mut not_finite) = (runs(|_, _| DVec3::X), runs(|_, _| DVec3::X));
    wrong[1][3].density.pop();
    not_finite[4][0].velocity[0] = Vec3::NAN;
    for runs in [
        wrong,
        not_finite,
        runs(|_, _| DVec3::ZERO),
        runs(|_, _| DVec3::X).split_off(4),
        vec![Vec::new(); 3],
    ] {
        assert!(matches!(
            train(&setup(), &runs[..]),
            Err(RomError::Invalid(_))
        ));
    }
}

#[test]
fn a_nearly_empty_voxel_counts_for_little() {
    // In every other sample the top voxel is at a third of the bulk density, and has twice the speed.
    let mut runs = runs(|_, _| DVec3::X);
    for run in &mut runs {
        run.retain(|sample| sample.density[4] > 0.0);
        for sample in run.iter_mut().step_by(2) {
            (sample.density[4], sample.velocity[4]) = (BULK as f32 / 3.0, 2.0 * sample.velocity[4]);
        }
    }
    let mut flow = Flow::new(train(&setup(), &runs[..]).unwrap());
    let speed = flow.predict_for(&[BULK as f32; 20], &[1.0]).unwrap()[4].x;
    assert!((speed - 1.25).abs() < 0.01, "{speed}");
}

#[test]
fn only_a_flow_that_is_its_own_mirror_image_is_mirrored() {
    let mirrors =
        |motion: fn(DVec3) -> DVec3| model(|place, _| motion(place)).scores().mirrors.clone();
    assert_eq!(mirrors(|place| dvec3(0.5 - place.x, 0.0, -1.0)), [0, 1]);
    assert_eq!(mirrors(|place| dvec3(0.4 - place.x, 0.0, -1.0)), [1]);
    assert_eq!(mirrors(|_| dvec3(0.0, 0.1, -1.0)), [0]);
}

#[test]
fn a_control_that_runs_backwards_need_not_undo_the_flow() {
    // The material follows the control forwards, and stands still when it is reversed.
    let mut runs = runs(|_, _| DVec3::X);
    for sample in runs.iter_mut().flat_map(|run| &mut run[50..]) {
        sample.controls[0] *= -1.0;
        sample.velocity.fill(Vec3::ZERO);
    }
    let mut flow = Flow::new(train(&setup(), &runs[..]).unwrap());
    for (control, expected) in [(0.7, 0.7), (-0.7, 0.0)] {
        let speed = flow.predict_for(&[BULK as f32; 20], &[control]).unwrap()[0].x;
        assert!((speed - expected).abs() < 1e-3, "{speed} at {control}");
    }
}
