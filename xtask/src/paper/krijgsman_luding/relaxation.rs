//! Random discs relax: Figure 2.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::{JAMMING, MANY_DISCS, NEAR_JAMMING, iterations};
use crate::paper::{Experiment, Finding, Lab, Outcome, Published, Seeds};
use crate::quasistatic::{FRACTION, Grains, METHODS, TRUST_REGION};
use crate::results::Results;

pub const EXPERIMENT: Experiment = Experiment::parallel(NAME, reproduce);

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
    /// The energy after each iteration, as `[iteration, energy]`.
    descent: Vec<[f64; 2]>,
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let count = lab.size([300, COUNT, COUNT]);
    let mut energy = Plot::new("Potential energy", "iteration", "energy");
    let title = "Reduction in potential energy";
    let mut reduction = Plot::new(title, "iteration", "energy per iteration");
    for method in METHODS {
        let job = |seed| {
            let job = Grains::Discs.pack(lab.binary(), count, FRACTION, seed);
            let name = format!("{NAME}/{method}-seed-{seed}");
            (name, job.option("--method", method))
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
    Ok(())
}

fn measure(run: Results) -> Result<Sample> {
    Ok(Sample {
        iterations: iterations(&run)?,
        evaluations: run.summary("/evaluations")?,
        energy: run.summary("/energy")?,
        coordination: run.summary("/coordination")?,
        rattlers: run.summary("/rattlers")?,
        descent: run.series(["iteration", "energy"])?,
    })
}

fn findings(method: &'static str, samples: &[Sample]) -> Vec<Finding> {
    let seeds = Seeds::new(method, samples);
    let steps = |quantity| seeds.finding(quantity, "", |it| it.iterations);
    let paper = |value: f64| Published::bare(value.round()).either_way(REASON);
    let mut findings = match method {
        TRUST_REGION => vec![
            steps("iterations, against Eq. 11").against(paper(NEAR_JAMMING.at(FRACTION - JAMMING))),
            steps("iterations, against Eq. 12").against(paper(MANY_DISCS.at(COUNT as f64))),
        ],
        _ => vec![steps("iterations")],
    };
    let evaluations = "evaluations of the forces and products with the Hessian";
    findings.extend([
        seeds.finding(evaluations, "", |it| it.evaluations),
        seeds.finding("final energy", "1e-5", |it| 1e5 * it.energy),
        seeds.finding("coordination", "", |it| it.coordination),
        seeds.percent("rattlers", |it| it.rattlers),
    ]);
    findings
}
