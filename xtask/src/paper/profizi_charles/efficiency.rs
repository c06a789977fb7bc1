//! What each scheme costs, and how far it lets discs penetrate: Figures 2 and 3.

use anyhow::{Context, Result};
use granule_report::{Mark, Plot};

use super::STEP;
use super::method::{METHODS, Method};
use crate::granule::Job;
use crate::paper::finding::{Finding, Published};
use crate::paper::{Lab, Outcome};
use crate::results::Results;
use crate::statistics::{greatest, least, mean};

/// s. A quick run leaves out the last.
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

/// One run.
struct Sample {
    /// s.
    step: f64,
    /// CPU time, ms.
    time: f64,
    /// nm.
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

/// `seeds` has the scene of each seed.
pub fn reproduce(lab: &Lab, seeds: &[Job], outcome: &mut Outcome) {
    let runs = METHODS.map(|method| -> Seeds {
        let run = |(seed, job)| run_steps(lab, method, seed, job);
        seeds.iter().enumerate().map(run).collect()
    });
    outcome.findings.extend(findings(&runs));
    let caption = "Cost and penetration against the step, as means over the seeds.";
    outcome.draw("2", caption, against_step(&runs));
    outcome.draw(
        "3",
        "The sweeps of each step, for the first seed.",
        against_time(&runs),
    );
}

fn run_steps(lab: &Lab, method: Method, seed: usize, job: &Job) -> Vec<Sample> {
    let job = method
        .apply(job.clone())
        .duration(if lab.quick { 0.03 } else { 0.1 });
    let run = |step: f64| {
        let job =
            (job.clone().set(&format!("time_step={step}"))).set(&format!("output.every={step}"));
        let name = format!("funnel/{}-step-{step:e}-seed-{seed}", method.label);
        lab.run_one(&name, &job, |run| measure(&run, step))
    };
    (STEPS.into_iter())
        .take(STEPS.len() - usize::from(lab.quick))
        .filter_map(run)
        .collect()
}

fn measure(run: &Results, step: f64) -> Result<Sample> {
    let clock = run.column("wall_seconds")?;
    Ok(Sample {
        step,
        time: 1e3 * clock.last().context("the series is empty")?[1],
        penetration: 1e9 * run.summary::<f64>("/solver/mean_summed_overlap")?,
        sweeps: run.column("iterations")?.into_iter().skip(1).collect(),
    })
}

fn at(samples: &[Sample], step: f64) -> Option<&Sample> {
    samples.iter().find(|sample| sample.step == step)
}

fn findings(runs: &[Seeds; 4]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut add = |[quantity, unit]: [&'static str; 2],
                   paper: fn(Method) -> Option<Published>,
                   value: Value| {
        for (method, seeds) in METHODS.into_iter().zip(runs) {
            let samples = seeds.iter().filter_map(|samples| at(samples, STEP));
            let finding = Finding::new(quantity, unit, method.label, samples.map(value));
            findings.push(finding.against(paper(method)).quoted());
        }
    };
    add(["CPU time", "ms"], |_| None, |run| run.time);
    add(
        ["summed penetration", "nm"],
        |_| None,
        |run| run.penetration,
    );
    add(
        ["mean of a step", "sweeps"],
        |_| None,
        |run| mean(run.counts()),
    );
    add(["most in a step", "sweeps"], claimed_sweeps, |run| {
        greatest(run.counts())
    });

    for (methods, seeds) in METHODS.chunks(2).zip(runs.chunks(2)) {
        let gains = (seeds[0].iter().zip(&seeds[1])).filter_map(|(coupled, staggered)| {
            let penetration = at(coupled, STEP)?.penetration;
            Some(time_for(coupled, penetration) / time_for(staggered, penetration))
        });
        let finding = Finding::new(
            "gain at equal penetration",
            "times",
            methods[1].label,
            gains,
        );
        findings.push(finding.against(methods[1].cap.map(|_| GAIN)).quoted());
    }
    findings
}

/// The paper has Moreau-Jean reach its cap, and the staggered scheme stay far below its own.
fn claimed_sweeps(method: Method) -> Option<Published> {
    method.cap.map(|cap| match method.is_staggered {
        true => STAGGERED_SWEEPS,
        false => Published::bare(cap.into()).if_lower(UNDER_THE_CAP),
    })
}

/// The least CPU time that keeps to `penetration`, with a power law between neighbouring steps. It
/// is not a number if no step is short enough.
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
    let plot = |title, [x_label, y_label]: [&str; 2], values: [Value; 2]| {
        let mut plot = Plot::new(title, x_label, y_label)
            .logarithmic_x()
            .logarithmic_y();
        for (method, seeds) in METHODS.iter().zip(runs) {
            let point = |step| {
                let samples = || seeds.iter().filter_map(|samples| at(samples, step));
                values.map(|value| mean(samples().map(value)))
            };
            let mark = if method.is_staggered {
                Mark::Dashes
            } else {
                Mark::Line
            };
            plot = plot.series(mark, method.label, STEPS.map(point));
        }
        plot
    };
    let [step, time, penetration, sweeps]: [Value; 4] = [
        |run| run.step,
        |run| 1e-3 * run.time,
        |run| run.penetration,
        |run| mean(run.counts()),
    ];
    let [by_step, seconds] = ["step (s)", "time (s)"];
    [
        plot("Funnel: CPU time", [by_step, seconds], [step, time]),
        plot(
            "Funnel: summed penetration",
            [by_step, "penetration (nm)"],
            [step, penetration],
        ),
        plot(
            "Funnel: mean sweeps of a step",
            [by_step, "sweeps"],
            [step, sweeps],
        ),
        plot(
            "Funnel: CPU time against penetration",
            ["penetration (nm)", seconds],
            [penetration, time],
        ),
    ]
}

fn against_time(runs: &[Seeds; 4]) -> Vec<Plot> {
    let titles = [
        "Funnel: sweeps, the paper's way",
        "Funnel: sweeps, with the defaults",
    ];
    let plot = |(title, (methods, runs)): (&str, (&[Method], &[Seeds]))| {
        let mut plot = Plot::new(title, "time (s)", "sweeps in a step of 0.1 ms").logarithmic_y();
        for (method, seeds) in methods.iter().zip(runs) {
            let first = seeds.iter().find_map(|samples| at(samples, STEP));
            let sweeps = first.map(|run| run.sweeps.clone()).unwrap_or_default();
            plot = plot.series(Mark::Dots, method.label, sweeps);
        }
        let bound = [0.0, 0.1].map(|time| [time, STAGGERED_SWEEPS.value]);
        plot.series(Mark::Dashes, "the paper's bound", bound)
    };
    let ways = METHODS.chunks(2).zip(runs.chunks(2));
    titles.into_iter().zip(ways).map(plot).collect()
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
