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
