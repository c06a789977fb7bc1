//! `granule check`.

use granule_scene::{Overview, SimdLevel, Simulation, figure};

use crate::arguments::SceneArguments;
use crate::{Status, messages};

pub fn check(arguments: &SceneArguments) -> anyhow::Result<Status> {
    let simulation = Simulation::new(arguments.load()?, SimdLevel::best())?;
    let overview = simulation.overview();
    let diameters =
        overview
            .diameters
            .map(|(least, greatest)| match [least, greatest].map(figure) {
                [least, greatest] if least == greatest => format!("{least} m"),
                [least, greatest] => format!("{least} to {greatest} m"),
            });
    let extent = overview.extent.map(|corners| {
        let [min, max] = corners.map(|corner| corner.map(figure).join(", "));
        format!("({min}) to ({max}) m")
    });
    let lines = [
        (
            "particles",
            Some(format!(
                "{} at the start, {} kg",
                overview.particles,
                figure(overview.mass)
            )),
        ),
        ("diameters", diameters),
        ("extent", extent),
        ("materials", Some(overview.materials.to_string())),
        ("bodies", Some(overview.bodies.to_string())),
        (
            "triangles",
            (overview.triangles > 0).then(|| overview.triangles.to_string()),
        ),
        ("emitters", Some(overview.emitters.to_string())),
        ("sinks", Some(overview.sinks.to_string())),
        ("time step", Some(time_step(overview))),
        (
            "steps",
            Some(format!(
                "{}, to {} s",
                overview.steps,
                figure(overview.duration)
            )),
        ),
    ];
    let lines = lines
        .into_iter()
        .filter_map(|(name, value)| Some(format!("{name:<11}{}\n", value?)));
    messages::output(&lines.collect::<String>())?;
    messages::warnings(&overview.warnings);
    Ok(Status::Done)
}

pub fn time_step(overview: &Overview) -> String {
    let origin = if overview.time_step_given {
        "as given"
    } else {
        "chosen from the scene"
    };
    format!("{} s, {origin}", figure(overview.time_step))
}
