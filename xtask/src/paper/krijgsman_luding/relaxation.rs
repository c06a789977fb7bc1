//! Random discs relax: Figure 2.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::iterations;
use super::power_law::{JAMMING, MANY_DISCS, NEAR_JAMMING};
use crate::paper::finding::{Finding, Published};
use crate::paper::{Experiment, Lab, Outcome};
use crate::quasistatic::{FRACTION, Grains, METHODS, PackingJob, TRUST_REGION};
use crate::results::Results;
use crate::series;

pub const EXPERIMENT: Experiment = Experiment {
    name: NAME,
    is_serial: false,
    reproduce,
};

const NAME: &str = "relaxation";
const COUNT: usize = 10_000;

const NOTE: &str = "`relaxation` has 10,000 discs at 0.86. The paper's two fits disagree there, so both are given. Figure 2 \
    shows the first seed, and leaves out iterations that do not lower the energy. `lbfgs` knows its energy to about six \
    digits until it is near the end.";

const REASON: &str = "Likely the minimiser's settings, which the paper does not give: the accuracy of its inner solves, \
    its first radius of trust and its test of convergence. Its own two fits are over 40% apart here.";

struct Sample {
    iterations: f64,
    evaluations: f64,
    energy: f64,
    coordination: f64,
    rattlers: f64,
    /// `[iteration, energy]`.
    descent: Vec<[f64; 2]>,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) {
    let count = lab.size([300, COUNT, COUNT]);
    let mut energy = Plot::new("Potential energy", "iteration", "energy");
    let mut reduction = Plot::new(
        "Reduction in potential energy",
        "iteration",
        "energy per iteration",
    );
    for method in METHODS {
        let job = |seed| {
            let job = PackingJob::random(lab.binary(), Grains::DISCS, count, FRACTION, seed);
            (format!("{NAME}/{method}-seed-{seed}"), job.method(method))
        };
        let jobs: Vec<_> = (0..lab.seeds()).map(job).collect();
        let samples: Vec<_> = lab.run_all(&jobs, measure).into_iter().flatten().collect();
        outcome.findings.extend(findings(method, &samples));
        let descent = samples.first().map_or(&[][..], |sample| &sample.descent);
        let drops = (descent.array_windows())
            .map(|&[[from, before], [to, after]]| [to, (before - after) / (to - from)]);
        energy = energy.series(Mark::Line, method, descent.iter().copied());
        reduction = reduction.series(Mark::Line, method, drops.filter(|drop| drop[1] > 0.0));
    }
    outcome.notes.push(NOTE.into());
    let plots = [energy, reduction].map(|plot| plot.logarithmic_x().logarithmic_y());
    outcome.draw("2", "The energy as random discs relax.", plots);
}

fn measure(run: Results) -> Result<Sample> {
    Ok(Sample {
        iterations: iterations(&run)?,
        evaluations: run.summary("/evaluations")?,
        energy: run.summary("/energy")?,
        coordination: run.summary("/coordination")?,
        rattlers: run.summary("/rattlers")?,
        descent: series::read(&run.file("series.csv"), ["iteration", "energy"])?,
    })
}

fn findings(method: &'static str, samples: &[Sample]) -> Vec<Finding> {
    let finding = |quantity, unit, value: fn(&Sample) -> f64| {
        Finding::new(quantity, unit, method, samples.iter().map(value))
    };
    let steps = |quantity, paper: Option<f64>| {
        let paper = paper.map(|value| Published::bare(value.round()).either_way(REASON));
        finding(quantity, "", |sample| sample.iterations).against(paper)
    };
    let mut findings = if method == TRUST_REGION {
        vec![
            steps(
                "iterations, against Eq. 11",
                Some(NEAR_JAMMING.at(FRACTION - JAMMING)),
            ),
            steps(
                "iterations, against Eq. 12",
                Some(MANY_DISCS.at(COUNT as f64)),
            ),
        ]
    } else {
        vec![steps("iterations", None)]
    };
    findings.extend([
        finding(
            "evaluations of the forces and products with the Hessian",
            "",
            |sample| sample.evaluations,
        ),
        finding("final energy", "1e-5", |sample| 1e5 * sample.energy),
        finding("coordination", "", |sample| sample.coordination),
        finding("rattlers", "%", |sample| 100.0 * sample.rattlers),
    ]);
    findings
}
