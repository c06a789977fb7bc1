//! What each scheme costs, and how far it lets discs penetrate: Figures 2 and 3.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::STEP;
use super::method::{METHODS, Method};
use crate::granule::Job;
use crate::paper::{Finding, Lab, Outcome, Published};
use crate::results::Results;
use crate::statistics::{greatest, least, mean};

/// The time steps, in s. A quick run leaves out the last.
const STEPS: [f64; 6] = [1e-3, 5e-4, 2e-4, STEP, 5e-5, 2e-5];

const GAIN: Published = Published::bare(1000.0).if_lower(
    "Not known for certain. The paper credits a preconditioning and a friction law that it does not define, so `Staggered` \
     has only the order of its two solves. Its gain also rests on Moreau-Jean's stalling at the cap and sinking in, \
     which the rows of sweeps and penetration test here.",
);
const STAGGERED_SWEEPS: Published = Published::under(100.0).if_higher(
    "Likely the preconditioning that the paper credits and does not define, which `Staggered` lacks. The count also \
     depends on the tolerance, which the paper does not give.",
);
const UNDER_THE_CAP: &str = "Likely the tolerance, the friction or the funnel's shape, none of which the paper gives. \
    Its solves run into their cap of 3,000.";

/// The measurements of one run.
struct Sample {
    /// The time step, in s.
    step: f64,
    /// The stepping time, in ms.
    time: f64,
    /// The summed depth of all contacts, as a mean over the steps, in nm.
    penetration: f64,
    /// `[time, sweeps]` for each step.
    sweeps: Vec<[f64; 2]>,
}

impl Sample {
    fn counts(&self) -> impl Iterator<Item = f64> {
        self.sweeps.iter().map(|row| row[1])
    }
}

/// For each seed of one method, the runs that finished, from the longest step down.
type Seeds = Vec<Vec<Sample>>;
type Value = fn(&Sample) -> f64;
/// The label of a plot's axis, and the value along it.
type Axis = (&'static str, Value);

/// Runs every method at every time step. `seeds` has the job of each seed.
pub fn reproduce(lab: &Lab, seeds: &[Job], outcome: &mut Outcome) {
    let runs = METHODS.map(|method| -> Seeds {
        let run = |(seed, job)| run_steps(lab, method, seed, job);
        seeds.iter().enumerate().map(run).collect()
    });
    outcome.findings.extend(findings(&runs));
    let caption = "Cost and penetration against the step, as means over the seeds.";
    outcome.draw("2", caption, against_step(&runs));
    let caption = "The sweeps of each step, for the first seed.";
    outcome.draw("3", caption, against_time(&runs));
}

fn run_steps(lab: &Lab, method: Method, seed: usize, job: &Job) -> Vec<Sample> {
    let job = (method.apply(job.clone())).duration(lab.size([0.03, 0.1, 0.1]));
    let run = |step: f64| {
        let job = (job.clone().time_step(step)).set(&format!("output.every={step}"));
        let name = format!("funnel/{}-step-{step:e}-seed-{seed}", method.label);
        lab.run_one(&name, &job, |run| measure(&run, step))
    };
    let count = STEPS.len() - usize::from(lab.quick);
    STEPS.into_iter().take(count).filter_map(run).collect()
}

fn measure(run: &Results, step: f64) -> Result<Sample> {
    Ok(Sample {
        step,
        time: 1e3 * run.stepping_seconds()?,
        penetration: 1e9 * run.summary::<f64>("/solver/mean_summed_overlap")?,
        sweeps: run.column("iterations")?.into_iter().skip(1).collect(),
    })
}

fn at(samples: &[Sample], step: f64) -> Option<&Sample> {
    samples.iter().find(|sample| sample.step == step)
}

fn findings(runs: &[Seeds; 4]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut add = |quantity, unit, paper: [Option<Published>; 4], value: Value| {
        for ((method, seeds), paper) in METHODS.into_iter().zip(runs).zip(paper) {
            let samples = seeds.iter().filter_map(|samples| at(samples, STEP));
            let finding = Finding::new(quantity, unit, method.label, samples.map(value));
            findings.push(finding.against(paper).quoted());
        }
    };
    let (none, claimed) = ([None; 4], METHODS.map(claimed_sweeps));
    add("CPU time", "ms", none, |run| run.time);
    add("summed penetration", "nm", none, |run| run.penetration);
    add("mean of a step", "sweeps", none, |run| mean(run.counts()));
    let most: Value = |run| greatest(run.counts());
    add("most in a step", "sweeps", claimed, most);

    for (methods, seeds) in METHODS.chunks(2).zip(runs.chunks(2)) {
        let gains = (seeds[0].iter().zip(&seeds[1])).filter_map(|(coupled, staggered)| {
            let penetration = at(coupled, STEP)?.penetration;
            Some(time_for(coupled, penetration) / time_for(staggered, penetration))
        });
        let quantity = "gain at equal penetration";
        let finding = Finding::new(quantity, "times", methods[1].label, gains);
        findings.push(finding.against(methods[1].cap.map(|_| GAIN)).quoted());
    }
    findings
}

/// The paper's claim about the most sweeps in a step: Moreau-Jean reaches its cap, and the staggered scheme stays far
/// below its own.
fn claimed_sweeps(method: Method) -> Option<Published> {
    method.cap.map(|cap| match method.is_staggered {
        true => STAGGERED_SWEEPS,
        false => Published::bare(cap.into()).if_lower(UNDER_THE_CAP),
    })
}

/// The least CPU time at which the penetration is at most `penetration`, interpolated by a power law between
/// neighbouring time steps. It is NaN if no step is short enough.
fn time_for(samples: &[Sample], penetration: f64) -> f64 {
    let measured = (samples.iter())
        .filter(|sample| sample.penetration <= penetration)
        .map(|sample| sample.time);
    let between = samples.array_windows().filter_map(|[long, short]| {
        let share =
            (penetration / long.penetration).ln() / (short.penetration / long.penetration).ln();
        (0.0 < share && share < 1.0).then(|| long.time * (short.time / long.time).powf(share))
    });
    least(measured.chain(between))
}

fn against_step(runs: &[Seeds; 4]) -> [Plot; 4] {
    let plot = |title, (x_label, x): Axis, (y_label, y): Axis| {
        let plot = Plot::new(&format!("Funnel: {title}"), x_label, y_label);
        let mut plot = plot.logarithmic_x().logarithmic_y();
        for (method, seeds) in METHODS.iter().zip(runs) {
            let point = |step| {
                let samples = || seeds.iter().filter_map(|samples| at(samples, step));
                [x, y].map(|value| mean(samples().map(value)))
            };
            let mark = match method.is_staggered {
                true => Mark::Dashes,
                false => Mark::Line,
            };
            plot = plot.series(mark, method.label, STEPS.map(point));
        }
        plot
    };
    let step: Axis = ("step (s)", |run| run.step);
    let time: Axis = ("time (s)", |run| 1e-3 * run.time);
    let penetration: Axis = ("penetration (nm)", |run| run.penetration);
    let sweeps: Axis = ("sweeps", |run| mean(run.counts()));
    [
        plot("CPU time", step, time),
        plot("summed penetration", step, penetration),
        plot("mean sweeps of a step", step, sweeps),
        plot("CPU time against penetration", penetration, time),
    ]
}

fn against_time(runs: &[Seeds; 4]) -> Vec<Plot> {
    let plot = |(way, (methods, runs)): (&str, (&[Method], &[Seeds]))| {
        let title = format!("Funnel: sweeps, {way}");
        let mut plot = Plot::new(&title, "time (s)", "sweeps in a step of 0.1 ms").logarithmic_y();
        for (method, seeds) in methods.iter().zip(runs) {
            let first = seeds.iter().find_map(|samples| at(samples, STEP));
            let sweeps = first.map(|run| run.sweeps.clone()).unwrap_or_default();
            plot = plot.series(Mark::Dots, method.label, sweeps);
        }
        let bound = [0.0, 0.1].map(|time| [time, STAGGERED_SWEEPS.value]);
        plot.series(Mark::Dashes, "the paper's bound", bound)
    };
    let ways = ["the paper's way", "with the defaults"].into_iter();
    let pairs = METHODS.chunks(2).zip(runs.chunks(2));
    ways.zip(pairs).map(plot).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_follows_a_power_law_between_steps_and_no_further() {
        let samples = [[1.0, 100.0], [10_000.0, 1.0]].map(|[time, penetration]| Sample {
            step: STEP,
            time,
            penetration,
            sweeps: Vec::new(),
        });
        assert!((time_for(&samples, 10.0) - 100.0).abs() < 1e-9);
        assert_eq!(time_for(&samples, 1.0), 10_000.0);
        assert_eq!(time_for(&samples, 500.0), 1.0);
        assert!(time_for(&samples, 0.5).is_nan());
    }
}
