//! A model's file.

use std::fs;
use std::sync::LazyLock;

use granule_klt::{Body, Cluster, ClusterForce, Dynamics, ModeCount, Model, Settings};
use proptest::prelude::*;

use crate::{PAPER, config, gripped, strip, sway, trained};

fn body() -> Body {
    gripped(strip(3, 8, PAPER), 3, sway(0.2, 9.0))
}

fn model(force: ClusterForce) -> Model {
    let cluster = Cluster::Particles((3..14).collect());
    trained(&body(), 0.2, None, |training| {
        (training.cluster, training.modes, training.force) = (cluster, ModeCount::Count(3), force)
    })
    .0
}

static SAVED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let file = tempfile::NamedTempFile::new().unwrap();
    model(ClusterForce::Sample).save(file.path()).unwrap();
    fs::read(file.path()).unwrap()
});

#[test]
fn each_kind_reads_back_exactly() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for force in [
        ClusterForce::Sample,
        ClusterForce::Linear,
        ClusterForce::Polynomial,
        ClusterForce::EveryPair,
    ] {
        let model = model(force);
        model.save(file.path()).unwrap();
        assert_eq!(Model::load(file.path()).unwrap(), model);
    }
    assert!(SAVED.starts_with(b"granule karhunen-loeve-model 1\n"));
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn a_changed_file_is_refused_and_even_with_a_new_checksum_causes_no_panic(place: prop::sample::Index, change in 1..=255_u8) {
        let (file, mut bytes) = (tempfile::NamedTempFile::new().unwrap(), SAVED.clone());
        let end = bytes.len() - 4;
        bytes[place.index(end)] ^= change;
        fs::write(file.path(), &bytes).unwrap();
        prop_assert!(Model::load(file.path()).is_err());

        let checksum = crc32fast::hash(&bytes[..end]);
        bytes[end..].copy_from_slice(&checksum.to_le_bytes());
        fs::write(file.path(), &bytes).unwrap();
        if let Ok(mut dynamics) = Model::load(file.path()).and_then(|model| Dynamics::hybrid(body(), &model, &Settings::default())) {
            let _ = dynamics.advance(3);
            prop_assert_eq!(dynamics.survey().forces.len(), 24);
        }
    }
}
