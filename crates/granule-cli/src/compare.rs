//! `granule compare`.

use std::path::{Path, PathBuf};

use clap::Args;
use granule_format::figure;
use granule_study::{Comparison, Difference, Pair};

use crate::comparison_folder::{self, Row, Section};
use crate::{Status, messages, report};

#[derive(Args)]
pub struct CompareArguments {
    /// The folder of the run that is taken as right
    reference: PathBuf,
    /// The folder of the run to measure against it
    other: PathBuf,
    /// Take time averages and the speed-up from this simulated time on
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    #[arg(allow_negative_numbers = true)]
    from: f64,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
    /// The folder for the report, by default `runs/OTHER-vs-REFERENCE`
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn compare(arguments: &CompareArguments) -> anyhow::Result<Status> {
    let runs = [arguments.reference.as_path(), &arguments.other];
    let comparison = granule_study::compare(runs[0], runs[1], arguments.from)?;
    let sections = sections(&comparison);
    let verdict = verdict(runs, &comparison);
    let chosen = (arguments.out.as_deref().map(comparison_folder::claim)).transpose()?;
    let text = if arguments.json {
        serde_json::to_string_pretty(&comparison)? + "\n"
    } else {
        table(runs, &sections, verdict.as_deref(), &comparison.notes)
    };
    messages::output(&text)?;
    let claim = chosen.map_or_else(|| comparison_folder::claim_default(runs), Ok);
    let reported = claim.and_then(|claim| {
        comparison_folder::save(runs, &claim, &comparison, &sections, verdict)?;
        report::report(claim.path())
    });
    match reported {
        // The figures have been printed, so a default folder that cannot be written is only a warning.
        Err(error) if arguments.out.is_none() => {
            report::warn(&error);
            Ok(Status::Done)
        }
        result => result,
    }
}

fn sections(comparison: &Comparison) -> Vec<Section> {
    let (from, until) = (figure(comparison.from), figure(comparison.until));
    let centre = comparison.greatest_centre_of_mass_error;
    let greatest = Vec::from_iter(centre.map(|error| error_only("centre of mass, m", error, None)));
    let mut sections = vec![
        ("At the end".to_owned(), final_state(comparison)),
        (format!("Greatest from 0 to {until} s"), greatest),
        (format!("Mean from {from} to {until} s"), means(comparison)),
        (format!("Cost from {from} to {until} s"), cost(comparison)),
    ];
    for (name, figures) in &comparison.measures {
        let rows = figures.iter().map(|(key, &values)| measured(key, values));
        sections.push((format!("Measure {name}"), rows.collect()));
    }
    sections.retain(|(_, rows)| !rows.is_empty());
    sections
}

/// Says which run was faster, by how much, and over what simulated time.
fn verdict(runs: [&Path; 2], comparison: &Comparison) -> Option<String> {
    let seconds = comparison.wall_seconds?;
    let mut timed = [
        (runs[1].display(), seconds.other),
        (runs[0].display(), seconds.reference),
    ];
    timed.sort_by(|first, second| first.1.total_cmp(&second.1));
    let [(faster, least), (slower, most)] = timed;
    let claim = match format!(
        "{:.2}",
        Some(most / least).filter(|ratio| ratio.is_finite())?
    ) {
        ratio if ratio == "1.00" => format!("{faster} and {slower} were equally fast"),
        ratio => format!("{faster} was faster than {slower}, by a factor of {ratio}"),
    };
    let [from, until, least, most] = [comparison.from, comparison.until, least, most].map(figure);
    Some(format!(
        "{claim}: simulating from {from} to {until} s took {least} s against {most} s on the clock."
    ))
}

fn table(
    runs: [&Path; 2],
    sections: &[Section],
    verdict: Option<&str>,
    notes: &[String],
) -> String {
    let [reference, other] = runs.map(|folder| folder.display().to_string());
    let mut rows = vec![["", &reference, &other, "error", "relative"].map(String::from)];
    for (title, section) in sections {
        rows.push(row(title, []));
        rows.extend(section.iter().cloned().map(|mut row| {
            row[0].insert_str(0, "  ");
            row
        }));
    }

    let notes = notes.iter().map(|note| format!("note: {note}"));
    let endings = verdict.map(String::from).into_iter().chain(notes);
    messages::table(&rows) + &String::from_iter(endings.map(|text| messages::line(&text)))
}

fn final_state(comparison: &Comparison) -> Vec<Row> {
    let (surface, positions) = (comparison.surface_height, comparison.positions);
    let rows = [
        surface.map(|rms| error_only("surface height (rms), m", rms.error, rms.relative)),
        (comparison.pile_height).map(|height| numbers("pile height, m", height)),
        (comparison.slope_degrees).map(|slope| numbers("slope, degrees", slope)),
        (comparison.centre_of_mass).map(|centre| vectors("centre of mass, m", centre)),
        positions.map(|rms| error_only("positions (rms), m", rms.total, None)),
        positions.map(|rms| error_only("  orthogonal part, m", rms.orthogonal, None)),
        positions.map(|rms| error_only("  parallel part, m", rms.parallel, None)),
    ];
    rows.into_iter().flatten().collect()
}

fn means(comparison: &Comparison) -> Vec<Row> {
    let mut rows = Vec::new();
    if let Some(motion) = comparison.motion {
        let (error, functional) = (motion.error, motion.functional);
        rows.push(error_only("displacements (rms), m", error, motion.relative));
        rows.push(error_only("Glösmann's functional, m s", functional, None));
    }
    for (sink, &flow) in &comparison.flows {
        rows.push(numbers(&format!("flow into {sink}, kg/s"), flow));
    }
    for (body, &force) in &comparison.forces {
        rows.push(vectors(&format!("force on {body}, N"), force));
    }
    rows.extend((comparison.total_force).map(|force| vectors("total force, N", force)));
    rows.extend((comparison.reduction_level).map(|level| pair("reduction level h", level)));
    rows
}

fn cost(comparison: &Comparison) -> Vec<Row> {
    let seconds = (comparison.wall_seconds).map(|seconds| pair("time in steps, s", seconds));
    let speed_up = (comparison.speed_up).map(|times| row("speed-up", [1.0, times].map(figure)));
    seconds.into_iter().chain(speed_up).collect()
}

/// A row with a quantity's `name` and its first `cells`. The remaining cells are empty.
fn row<const N: usize>(name: &str, cells: [String; N]) -> Row {
    let mut cells = [name.to_owned()].into_iter().chain(cells);
    std::array::from_fn(|_| cells.next().unwrap_or_default())
}

fn with_error(name: &str, values: [String; 2], error: f64, relative: Option<f64>) -> Row {
    let [reference, other] = values;
    let percent = relative.map_or(String::new(), |share| format!("{:.2}%", 100.0 * share));
    [name.to_owned(), reference, other, figure(error), percent]
}

fn pair(name: &str, values: Pair) -> Row {
    row(name, [values.reference, values.other].map(figure))
}

fn error_only(name: &str, error: f64, relative: Option<f64>) -> Row {
    with_error(name, Default::default(), error, relative)
}

fn numbers(name: &str, values: Difference<f64>) -> Row {
    let cells = [values.reference, values.other].map(figure);
    with_error(name, cells, values.error, values.relative)
}

/// The row of a measure's figure, which either run may lack.
fn measured(name: &str, values: Difference<f64>) -> Row {
    let cell = |value: f64| {
        if value.is_nan() {
            "none".to_owned()
        } else {
            figure(value)
        }
    };
    match values.error.is_nan() {
        true => row(name, [values.reference, values.other].map(cell)),
        false => numbers(name, values),
    }
}

fn vectors(name: &str, values: Difference<[f64; 3]>) -> Row {
    // Each component is rounded like the largest, so that noise in the others shows as zero.
    let show = |vector: [f64; 3]| {
        let largest = vector.map(f64::abs).into_iter().fold(1e-300, f64::max);
        let unit = 10_f64.powf(largest.log10().floor() - 3.0);
        let parts = vector.map(|part| figure((part / unit).round() * unit + 0.0));
        format!("({})", parts.join(", "))
    };
    let cells = [values.reference, values.other].map(show);
    with_error(name, cells, values.error, values.relative)
}
