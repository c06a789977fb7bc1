//! One scene is run at several frictions: a ball slides down a slope of 30°, or rolls if it has grip enough.

use std::error::Error;
use std::ops::ControlFlow;

use granule_io::read_particles;
use granule_run::{Existing, Scene, SimdLevel, Simulation};

/// The floor is level, and gravity leans.
const SCENE: &str = r#"Scene(
    duration: 1,
    time_step: 0.001,
    gravity: (4.905, 0, -8.496),
    materials: {"steel": (density: 7850, stiffness: Linear(1e6), restitution: 0, friction: 0)},
    bodies: {"slope": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "steel")},
    particles: [List(material: "steel", items: [(position: (0, 0, 0.01), diameter: 0.02)])],
    output: (frames: false),
)"#;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for friction in [0.0_f64, 0.1, 0.2, 0.5] {
        let change = format!("materials.steel.friction={friction}");
        let simulation = Simulation::new(
            Scene::parse("incline", SCENE, ".", &[&change])?,
            SimdLevel::best(),
        )?;
        simulation.run(folder.path(), Existing::Replace, |_| {
            ControlFlow::Continue(())
        })?;
        let distance = read_particles(folder.path().join("final.csv"))?.rows[0]
            .position
            .x;

        let (sliding, rolling) = (4.905 - friction * 8.496, 4.905 * 5.0 / 7.0);
        let exact = sliding.max(rolling) / 2.0;
        println!("friction {friction:.1}: {distance:.3} m in a second, and exactly {exact:.3} m");
        assert!((distance / exact - 1.0).abs() < 0.005);
    }
    Ok(())
}
