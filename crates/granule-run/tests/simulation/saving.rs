//! Saving and loading.

use granule_aggregate::Aggregates;
use granule_run::SimulationError;
use granule_run::granule_world::{Goal, Motion};

use super::*;

/// Saves and loads, and checks that both simulations then go the same way.
#[track_caller]
pub fn assert_goes_on(simulation: &mut Simulation, seconds: f64) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("state.gcp");
    simulation.save(&path).unwrap();
    let mut twin = Simulation::load(&path, SimdLevel::Portable).unwrap();
    assert_eq!(state(&mut twin), state(simulation));
    for simulation in [&mut twin, simulation] {
        simulation.advance(seconds).unwrap();
        if simulation.control("drive").is_ok() {
            simulation.set_control("drive", 0.25).unwrap();
        }
        simulation.advance(seconds).unwrap();
    }
    assert_eq!(state(&mut twin), state(simulation));
    assert_eq!(twin.warnings(), simulation.warnings());
}

#[test]
fn every_kind_of_steering_survives() {
    type Steering = fn(&mut Simulation) -> Result<(), SimulationError>;
    let steerings: [Steering; 9] = [
        |simulation| simulation.set_control("drive", 0.7),
        |simulation| simulation.set_control("place", 0.001),
        |simulation| simulation.set_control("place", 0.003),
        |simulation| {
            simulation.set_motion(
                "post",
                Motion::Slide {
                    velocity: DVec3::Z.into(),
                },
            )
        },
        |simulation| simulation.set_motion("rotor", Motion::Fixed),
        |simulation| simulation.set_motor("rail", Goal::Position(0.05.into())),
        |simulation| simulation.set_forces(&[1], &[DVec3::X * 1e-3]),
        |simulation| simulation.set_body_force("buoy", DVec3::X, DVec3::Z * 1e-3),
        |simulation| simulation.remove_body("ram"),
    ];
    for overrides in [&[][..], &[FIXED_STEP], &[r#"solver.scheme=MoreauJean"#]] {
        let mut simulation = build(WORKS, overrides);
        for steer in steerings {
            steer(&mut simulation).unwrap();
            assert_goes_on(&mut simulation, 0.02);
        }
    }
}

#[test]
fn a_merged_bed_and_an_elastic_body_go_on() {
    let mut bed = build(BED, &[AGGREGATES]);
    bed.advance(1.0).unwrap();
    bed.set_forces(&[3, 70], &[DVec3::Z * 0.02; 2]).unwrap();
    assert_goes_on(&mut bed, 0.1);
    bed.remove_body("gate").unwrap();
    assert_goes_on(&mut bed, 0.1);

    let mut beam = build(BEAM, &[]);
    beam.advance(0.005).unwrap();
    assert_goes_on(&mut beam, 0.01);
}

#[test]
fn the_checkpoint_of_a_run_is_loaded_at_its_end() {
    let folder = run(build(BED, &[AGGREGATES]));
    let loaded = Simulation::load(folder.path().join("checkpoint.gcp"), SimdLevel::best());
    assert_eq!(final_csv(&run(loaded.unwrap())), final_csv(&folder));

    // These read a mesh, a particle file or a model, whose paths only the run's scene.ron has.
    for name in ["grains", "carried", "hybrid"] {
        let path = released_run(name).join("checkpoint.gcp");
        let mut simulation = Simulation::load(path, SimdLevel::best()).unwrap();
        assert!(simulation.is_finished());
        simulation.step().unwrap();
    }
}

#[test]
fn an_input_file_is_found_beside_the_state_and_must_not_have_changed() {
    let [first, second] = [(); 2].map(|()| TempDir::new().unwrap());
    let [input, moved] = [&first, &second].map(|folder| folder.path().join("balls.csv"));
    fs::write(&input, "x,y,z,diameter\n0.01,0.01,0.02,0.01\n").unwrap();
    let source = r#"particles=[File(path: "balls.csv", material: "ore")]"#;
    let scene = Scene::parse("test", BED, first.path(), &[source]).unwrap();
    let path = second.path().join("state.gcp");
    Simulation::new(scene, SimdLevel::best())
        .unwrap()
        .save(&path)
        .unwrap();
    let load = || Simulation::load(&path, SimdLevel::best()).map_err(|error| error.to_string());
    assert!(load().is_ok());

    let original = fs::read(&input).unwrap();
    fs::write(&input, "x,y,z,diameter\n0.01,0.01,0.03,0.01\n").unwrap();
    assert!(
        load()
            .unwrap_err()
            .contains("balls.csv`, which has changed")
    );
    fs::remove_file(&input).unwrap();
    assert!(load().unwrap_err().contains("balls.csv`, which is missing"));
    fs::write(moved, original).unwrap();
    assert!(load().is_ok());
}

pub fn add_aggregates(simulation: &mut Simulation) -> Result<(), SimulationError> {
    simulation.add_reduction(Aggregates::new(Default::default()).unwrap())
}

#[test]
fn an_added_reduction_must_be_added_again() {
    let (mut simulation, folder) = (build(BED, &[]), TempDir::new().unwrap());
    add_aggregates(&mut simulation).unwrap();
    simulation.advance(1.0).unwrap();
    let path = folder.path().join("state.gcp");
    simulation.save(&path).unwrap();

    let error = Simulation::load(&path, SimdLevel::best())
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("Aggregates") && error.contains("load_with"),
        "{error}"
    );
    let mut twin = Simulation::load_with(&path, SimdLevel::best(), add_aggregates).unwrap();
    for simulation in [&mut simulation, &mut twin] {
        simulation.remove_body("gate").unwrap();
        simulation.advance(0.2).unwrap();
    }
    assert_eq!(state(&mut twin), state(&mut simulation));
}
