//! Runs `bins.ron` into a folder, or goes on from the checkpoint there.

pub mod sleep;

use std::error::Error;
use std::ops::ControlFlow;

use granule_run::glam::dvec3;
use granule_run::{Run, Scene, SimdLevel, Simulation};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let (folder, overrides) = arguments
        .split_first()
        .ok_or("give a folder for the results")?;
    let scene = Scene::load(
        "bins.ron",
        &Vec::from_iter(overrides.iter().map(String::as_str)),
    )?;
    let corners = [dvec3(0.23, -0.07, -0.03), dvec3(0.37, 0.07, 0.15)];
    let sleep = sleep::Sleep {
        corners,
        ..Default::default()
    };
    let add = |simulation: &mut Simulation| simulation.add_reduction(sleep);
    let run = Run::resume_with(scene, SimdLevel::best(), folder, add)?;
    println!("{:#?}", run.finish(|_| ControlFlow::Continue(()))?);
    Ok(())
}
