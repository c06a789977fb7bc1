//! `granule check`.

use granule_format::figure;
use granule_run::{JointOverview, Overview, SimdLevel, Simulation};

use crate::arguments::SceneArguments;
use crate::{Status, messages, work};

const NAME_WIDTH: usize = 11;

pub fn check(arguments: &SceneArguments) -> anyhow::Result<Status> {
    // The threads start first, as they do in a run, so that the memory which they reserve is counted.
    let build = || anyhow::Ok(Simulation::new(arguments.load()?, SimdLevel::best())?);
    let simulation = work::pool(0)?.install(build)?;
    let overview = simulation.overview();
    let diameters = overview.diameters.map(|(least, greatest)| {
        let mut ends = vec![figure(least), figure(greatest)];
        ends.dedup();
        format!("{} m", ends.join(" to "))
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
    let count = |count: usize| Some(count.to_string());
    let if_any = |number: usize| count(number).filter(|_| number > 0);
    let (mass, duration) = (figure(overview.mass), figure(overview.duration));
    let particles = format!("{} at the start, {mass} kg", overview.particles);
    let discs = (overview.disc_thickness).map(|thick| format!("discs {} m thick", figure(thick)));
    let steps = format!("{}, to {duration} s", steps(overview));
    let two_figures = format!("{:.1e}", overview.frame_bytes as f64).parse();
    let size = estimate(overview, two_figures.unwrap_or(0.0));
    let frames = (overview.frames > 0).then(|| format!("{}, {size} on disk", overview.frames));
    let lines = [
        ("particles", Some(particles)),
        ("clumps", if_any(overview.clumps)),
        ("diameters", diameters),
        ("extent", extent),
        ("periodic", column(spans)),
        ("planar", discs),
        ("materials", count(overview.materials)),
        ("bodies", count(overview.bodies)),
        ("triangles", if_any(overview.triangles)),
        ("free", column(masses)),
        ("joints", column(overview.joints.iter().map(joint))),
        ("emitters", count(overview.emitters)),
        ("sinks", count(overview.sinks)),
        ("time step", Some(time_step(overview))),
        ("steps", Some(steps)),
        ("memory", Some(memory(overview))),
        ("frames", frames),
    ];
    let line =
        |(name, value): (_, Option<String>)| Some(format!("{name:<NAME_WIDTH$}{}\n", value?));
    messages::output(&String::from_iter(lines.into_iter().filter_map(line)))?;
    messages::warnings(&overview.warnings);
    Ok(Status::Done)
}

/// The values on one line each, aligned under the first, or `None` if there are none.
fn column(values: impl Iterator<Item = String>) -> Option<String> {
    values.reduce(|above, value| format!("{above}\n{:NAME_WIDTH$}{value}", ""))
}

fn memory(overview: &Overview) -> String {
    // It is rounded up, to whole megabytes and three figures, so that it can be given as a job's limit.
    let unit = 10_u64.pow(overview.memory.max(1).ilog10().max(8) - 2);
    let size = estimate(overview, overview.memory.next_multiple_of(unit) as f64);
    let most = overview.most_particles;
    match (overview.emitters, overview.sinks) {
        (0, _) => size,
        (_, 0) => format!("{size}, for {most} particles at the end"),
        _ => format!("{size}, for {most} particles if the sinks removed none"),
    }
}

/// A size in bytes. With sinks it is an upper bound, since only the run shows what they remove.
fn estimate(overview: &Overview, rounded: f64) -> String {
    let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")];
    let fitting = units.into_iter().find(|&(unit, _)| rounded >= unit);
    let (unit, name) = fitting.unwrap_or((1e3, "kB"));
    let bound = if overview.sinks > 0 { "up to" } else { "about" };
    format!("{bound} {} {name}", figure(rounded / unit))
}

fn joint(joint: &JointOverview) -> String {
    let base = joint.base.as_deref().unwrap_or("the ground");
    let motor = if joint.has_motor {
        ", with a motor"
    } else {
        ""
    };
    let (name, kind, body) = (&joint.name, &joint.kind, &joint.body);
    format!("{name}: {kind} of {body} on {base}{motor}")
}

pub fn steps(overview: &Overview) -> String {
    match overview.time_step_adapts {
        true => format!("at least {}", overview.steps),
        false => overview.steps.to_string(),
    }
}

pub fn time_step(overview: &Overview) -> String {
    let step = figure(overview.time_step);
    match (overview.time_step_adapts, overview.time_step_given) {
        (true, _) => format!("adaptive, at most {step} s"),
        (false, true) => format!("{step} s, as given"),
        (false, false) => format!("{step} s, chosen from the scene"),
    }
}
