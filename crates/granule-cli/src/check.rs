//! `granule check`.

use granule_format::figure;
use granule_run::{JointOverview, Overview, SimdLevel, Simulation};

use crate::arguments::SceneArguments;
use crate::{Status, messages};

const NAME_WIDTH: usize = 11;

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
    let spans = (overview.periodic.iter().zip(["x", "y", "z"])).filter_map(|(span, axis)| {
        let (min, max) = (*span)?;
        Some(format!("{axis} from {} to {} m", figure(min), figure(max)))
    });
    let masses =
        (overview.free_bodies.iter()).map(|(name, mass)| format!("{name}: {} kg", figure(*mass)));
    let lines = [
        (
            "particles",
            Some(format!(
                "{} at the start, {} kg",
                overview.particles,
                figure(overview.mass)
            )),
        ),
        (
            "clumps",
            (overview.clumps > 0).then(|| overview.clumps.to_string()),
        ),
        ("diameters", diameters),
        ("extent", extent),
        ("periodic", column(spans)),
        (
            "planar",
            (overview.disc_thickness)
                .map(|thickness| format!("discs {} m thick", figure(thickness))),
        ),
        ("materials", Some(overview.materials.to_string())),
        ("bodies", Some(overview.bodies.to_string())),
        (
            "triangles",
            (overview.triangles > 0).then(|| overview.triangles.to_string()),
        ),
        ("free", column(masses)),
        ("joints", column(overview.joints.iter().map(joint))),
        ("emitters", Some(overview.emitters.to_string())),
        ("sinks", Some(overview.sinks.to_string())),
        ("time step", Some(time_step(overview))),
        (
            "steps",
            Some(format!(
                "{}, to {} s",
                steps(overview),
                figure(overview.duration)
            )),
        ),
        ("memory", Some(memory(overview))),
        (
            "frames",
            (overview.frames > 0).then(|| {
                let size = estimate(overview, overview.frame_bytes);
                format!("{}, {size} on disk", overview.frames)
            }),
        ),
    ];
    let lines = lines
        .into_iter()
        .filter_map(|(name, value)| Some(format!("{name:<NAME_WIDTH$}{}\n", value?)));
    messages::output(&lines.collect::<String>())?;
    messages::warnings(&overview.warnings);
    Ok(Status::Done)
}

/// The values on one line each, aligned under the first, or `None` if there are none.
fn column(values: impl Iterator<Item = String>) -> Option<String> {
    values.reduce(|above, value| format!("{above}\n{:NAME_WIDTH$}{value}", ""))
}

fn memory(overview: &Overview) -> String {
    let size = estimate(overview, overview.memory);
    match (overview.emitters, overview.sinks) {
        (0, _) => size,
        (_, 0) => format!(
            "{size}, for {} particles at the end",
            overview.most_particles
        ),
        _ => format!(
            "{size}, for {} particles if the sinks removed none",
            overview.most_particles
        ),
    }
}

/// A size in bytes, to two significant figures. With sinks it is an upper bound, since only the run shows what they
/// remove.
fn estimate(overview: &Overview, bytes: u64) -> String {
    let rounded: f64 = format!("{:.1e}", bytes as f64).parse().unwrap_or(0.0);
    let (unit, name) = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")]
        .into_iter()
        .find(|&(unit, _)| rounded >= unit)
        .unwrap_or((1e3, "kB"));
    let bound = if overview.sinks > 0 { "up to" } else { "about" };
    format!("{bound} {} {name}", figure(rounded / unit))
}

fn joint(joint: &JointOverview) -> String {
    let JointOverview {
        name, kind, body, ..
    } = joint;
    let base = joint.base.as_deref().unwrap_or("the ground");
    let motor = if joint.has_motor {
        ", with a motor"
    } else {
        ""
    };
    format!("{name}: {kind} of {body} on {base}{motor}")
}

pub fn steps(overview: &Overview) -> String {
    match overview.time_step_adapts {
        true => format!("at least {}", overview.steps),
        false => overview.steps.to_string(),
    }
}

pub fn time_step(overview: &Overview) -> String {
    if overview.time_step_adapts {
        return format!("adaptive, at most {} s", figure(overview.time_step));
    }
    let origin = if overview.time_step_given {
        "as given"
    } else {
        "chosen from the scene"
    };
    format!("{} s, {origin}", figure(overview.time_step))
}
