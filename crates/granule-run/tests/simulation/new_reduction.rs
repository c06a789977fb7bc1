//! The manual's example of a reduction from outside, on its scene file and beside rigid aggregates.

// Its `main` is included only so that it is compiled and linted.
#[expect(dead_code)]
#[path = "../../../../docs/new-reduction/src/main.rs"]
mod program;

use granule_run::glam::dvec3;
use granule_run::{Run, SimulationError, Start};

use super::*;
use program::sleep;

fn bins(overrides: &[&str]) -> Scene {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    Scene::load(root.join("docs/new-reduction/bins.ron"), overrides).unwrap()
}

fn add_sleep(simulation: &mut Simulation) -> Result<(), SimulationError> {
    let corners = [dvec3(0.23, -0.07, -0.03), dvec3(0.37, 0.07, 0.15)];
    simulation.add_reduction(sleep::Sleep {
        corners,
        ..Default::default()
    })
}

fn reduced() -> Simulation {
    let mut simulation = Simulation::new(bins(&[]), SimdLevel::best()).unwrap();
    add_sleep(&mut simulation).unwrap();
    simulation
}

fn level_at(simulation: &mut Simulation, time: f64) -> f64 {
    simulation.advance(time - simulation.time()).unwrap();
    simulation.progress().reduction_level.unwrap_or_default()
}

/// The mean height of the second bin's load, in m.
fn height(simulation: &mut Simulation) -> f64 {
    let mut load = simulation.particles();
    load.retain(|particle| particle.position.x > 0.15);
    load.iter().map(|particle| particle.position.z).sum::<f64>() / load.len() as f64
}

#[test]
fn it_parks_and_wakes_beside_rigid_aggregates_and_keeps_the_answer() {
    let mut resolved = Simulation::new(bins(&["reduction=None"]), SimdLevel::best()).unwrap();
    let mut simulation = reduced();
    assert_near(level_at(&mut simulation, 1.45), 1.0, 0.01);
    assert_near(level_at(&mut simulation, 1.8), 250.0 / 550.0, 0.01);
    assert_near(level_at(&mut simulation, 3.0), 1.0, 0.01);
    level_at(&mut resolved, 3.0);
    assert_near(height(&mut simulation) / height(&mut resolved), 1.0, 0.03);

    let weight = 9.81 * 550.0 * simulation.particles()[0].mass;
    let loads = ["floor", "first", "second"].map(|name| simulation.body(name).unwrap().force.z);
    assert_near(-loads.iter().sum::<f64>(), weight, 0.01 * weight);
}

#[test]
fn it_wakes_when_a_wall_goes_or_a_particle_is_pulled() {
    let changes: [fn(&mut Simulation); 2] = [
        |simulation| simulation.remove_body("second").unwrap(),
        |simulation| simulation.set_forces(&[499], &[DVec3::Z * 1e-3]).unwrap(),
    ];
    for change in changes {
        let mut simulation = reduced();
        assert_near(level_at(&mut simulation, 1.3), 1.0, 0.01);
        change(&mut simulation);
        assert_near(level_at(&mut simulation, 1.35), 0.5, 0.01);
    }
}

#[test]
fn it_resumes_to_the_same_bytes_asleep_or_awake() {
    let (whole, folder) = (run(reduced()), TempDir::new().unwrap());
    for (leg, stop) in [1.4, 1.8, f64::INFINITY].into_iter().enumerate() {
        let run = Run::resume_with(bins(&[]), SimdLevel::best(), &folder, add_sleep).unwrap();
        assert_eq!(matches!(run.start(), Start::Checkpoint(_)), leg > 0);
        run.finish(|reached| match reached.time < stop {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        })
        .unwrap();
    }
    assert_eq!(final_csv(&folder), final_csv(&whole));
    let forgotten = Run::resume(bins(&["duration=4"]), SimdLevel::best(), &folder);
    assert!(forgotten.unwrap_err().to_string().contains("Sleep"));
}
