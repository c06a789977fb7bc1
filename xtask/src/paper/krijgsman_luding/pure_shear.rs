//! Pure shear by minimisation and with soft particles: the runs, and the claims of section 3.2.

use anyhow::{Result, ensure};

use super::shear_figures;
use crate::granule::Job;
use crate::paper::{Experiment, Finding, Lab, Outcome, Published};
use crate::quasistatic::{self, FRACTION, Grains, METHODS, TRUST_REGION};
use crate::results::Results;
use crate::shear::{AMPLITUDE, QUANTITIES};
use crate::statistics::{PowerLaw, greatest};

pub const EXPERIMENT: Experiment = Experiment::parallel(NAME, reproduce);

const NAME: &str = "pure-shear";
/// The exponent of the total iterations against the number of sampling points, in the paper's Figure 8.
pub const EXPONENT: f64 = 0.31;
/// The number of sampling points that the paper finds to be enough.
const ENOUGH: usize = 100;
/// The most points that a curve is drawn with.
const DRAWN: usize = 2000;

const RANGE: &str = "Likely the range of the fit, or the minimiser's settings. The paper fits up to a million points on \
    10,000 discs, and gives neither the accuracy of its inner solves nor its test of convergence.";
const SCATTER: &str = "The paper prints no number, and says only that the means agree. Each run takes its own path \
    through the rearrangements, so this is likely scatter, or the coarser or faster run is not yet quasi-static.";

const NOTES: [&str; 2] = [
    "Each run goes to 0.08 in one stroke. Figures 5 to 9 are of its first half, and the means of its second. The soft \
     particles' walls therefore reach the paper's greatest speed at 0.04, where the paper's come to rest.",
    "The paper says that the methods give the same means, and that 100 points are a good compromise. It prints no \
     numbers for either, so each stands here as a ratio of 1.",
];

/// The measurements of one run. The curves are of `[strain, value]`. They and the iterations cover the first
/// [`AMPLITUDE`] of strain.
pub struct Sample {
    pub curves: Vec<Vec<[f64; 2]>>,
    pub kinetic_energy: Vec<[f64; 2]>,
    pub iterations: f64,
    /// The mean of each of [`QUANTITIES`] over the second amplitude of strain.
    pub means: Vec<f64>,
    /// The time spent on minimising or stepping, without the sampling, in s.
    pub seconds: f64,
}

/// The runs of one method, from coarse to fine resolution in strain.
pub struct Convergence {
    pub method: &'static str,
    /// The sampling points or time steps for each amplitude of strain.
    pub levels: &'static [usize],
    /// For each seed, a run for each level. A seed with a failed run has none.
    pub seeds: Vec<Vec<Sample>>,
}

impl Convergence {
    fn run(
        lab: &Lab,
        method: &'static str,
        levels: &'static [usize],
        starts: &[Option<Results>],
        job: impl Fn(&Results, usize) -> Job,
    ) -> Self {
        // The most expensive runs start first, so that both cores stay busy to the end.
        let mut jobs = Vec::new();
        for &level in levels.iter().rev() {
            for (seed, start) in starts.iter().enumerate() {
                let name = format!("{NAME}/{method}-{level}-seed-{seed}");
                jobs.extend(start.as_ref().map(|start| (name, job(start, level))));
            }
        }
        let count = starts.iter().flatten().count();
        let mut seeds: Vec<_> = (0..count).map(|_| Vec::new()).collect();
        for (index, sample) in lab.run_all(&jobs, measure).into_iter().enumerate().rev() {
            seeds[index % count].push(sample);
        }
        let whole = |runs| Option::from_iter(runs).unwrap_or_default();
        Self {
            method,
            levels,
            seeds: seeds.into_iter().map(whole).collect(),
        }
    }

    /// `[level, iterations]` for each seed.
    pub fn costs(&self) -> Vec<Vec<[f64; 2]>> {
        let point = |(&level, run): (&usize, &Sample)| [level as f64, run.iterations];
        (self.seeds.iter().filter(|runs| !runs.is_empty()))
            .map(|runs| self.levels.iter().zip(runs).map(point).collect())
            .collect()
    }
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let count = lab.size([100, 1000, 10_000]);
    let points: &[usize] = lab.size([
        &[10, 30, ENOUGH],
        &[10, 30, ENOUGH, 300],
        &[10, 30, ENOUGH, 1000, 10_000, 100_000, 1_000_000],
    ]);
    let steps: &[usize] = lab.size([
        &[1000, 10_000],
        &[1000, 10_000, 100_000, 300_000],
        &[1000, 10_000, 100_000, 1_000_000, 10_000_000, 31_622_777],
    ]);
    let start = |seed| {
        let job = Grains::Discs.pack(lab.binary(), count, FRACTION, seed);
        let job = job.option("--method", TRUST_REGION);
        (format!("{NAME}/start-seed-{seed}"), job)
    };
    let jobs: Vec<_> = (0..lab.seeds_or(lab.size([1, 5, 1]))).map(start).collect();
    let starts = lab.run_all(&jobs, |run| {
        ensure!(run.summary::<bool>("/jammed")?, "the start is not jammed");
        Ok(run)
    });

    let shear = |start: &Results, points: usize| {
        quasistatic::shear(lab.binary(), start, 2.0 * AMPLITUDE, 2 * points)
    };
    let minimised = METHODS.map(|method| {
        let job = |start: &Results, points| shear(start, points).option("--method", method);
        Convergence::run(lab, method, points, &starts, job)
    });
    // Each sampling point falls on a whole step, so the walls' speed is uneven if there are few steps between points.
    let job = |start: &Results, steps: usize| {
        shear(start, (steps / 50).min(500)).option("--soft", 2 * steps)
    };
    let soft = Convergence::run(lab, "soft", steps, &starts, job);

    for study in &minimised {
        outcome.findings.extend(findings(study, &soft));
    }
    shear_figures::draw(&minimised, &soft, outcome);
    outcome.notes.push(format!(
        "`pure-shear` has {count} discs, with {points:?} sampling points or {steps:?} time steps for each {AMPLITUDE} \
         of strain. The paper has 10,000 discs, up to 1e6 points and up to 3e7 steps. Figures 5 to 7 and 9 show the \
         first seed, and Figure 10 the means over seeds."
    ));
    outcome.notes.extend(NOTES.map(String::from));
    Ok(())
}

fn measure(run: Results) -> Result<Sample> {
    let early = |mut curve: Vec<[f64; 2]>| {
        curve.retain(|&[strain, _]| strain <= AMPLITUDE * (1.0 + 1e-9));
        curve
    };
    let drawn = |curve| {
        let curve = early(curve);
        let stride = curve.len().div_ceil(DRAWN).max(1);
        curve.into_iter().step_by(stride).collect()
    };
    let curve = |column| run.series(["strain", column]);
    let iterations = early(curve("iterations")?);
    let clock = curve("wall_seconds")?;
    let curves = (QUANTITIES.iter()).map(|quantity| quantity.curve(&run).map(drawn));
    let means = QUANTITIES.iter().map(|quantity| quantity.late_mean(&run));
    Ok(Sample {
        curves: curves.collect::<Result<_>>()?,
        kinetic_energy: drawn(curve("kinetic_energy")?),
        iterations: iterations.iter().map(|row| row[1]).sum(),
        means: means.collect::<Result<_>>()?,
        seconds: greatest(clock.iter().map(|row| row[1])),
    })
}

fn findings(study: &Convergence, soft: &Convergence) -> Vec<Finding> {
    let finding = |quantity: &str, paper: Published, values: Vec<f64>| {
        let paper = (study.method == TRUST_REGION).then_some(paper);
        Finding::new(quantity, "", study.method, values).against(paper)
    };
    let costs = study.costs();
    let exponents = costs.iter().map(|points| PowerLaw::fit(points).exponent);
    let quantity = "exponent of iterations against sampling points";
    let paper = Published::bare(EXPONENT).either_way(RANGE);
    let mut findings = vec![finding(quantity, paper, exponents.collect())];

    let against_soft: Vec<_> = (study.seeds.iter().zip(&soft.seeds))
        .filter_map(|(ours, theirs)| ours.last().zip(theirs.last()))
        .collect();
    let enough = study.levels.partition_point(|&level| level < ENOUGH);
    let against_finest: Vec<_> = (study.seeds.iter())
        .filter_map(|runs| runs.get(enough).zip(runs.last()))
        .collect();
    for (ratio, pairs) in [
        ("most points over slowest soft particles", against_soft),
        ("100 points over most points", against_finest),
    ] {
        for (index, quantity) in QUANTITIES.iter().enumerate() {
            let ratios =
                (pairs.iter()).map(|(run, reference)| run.means[index] / reference.means[index]);
            let name = format!("mean {}, {ratio}", quantity.name);
            let paper = Published::bare(1.0).either_way(SCATTER);
            findings.push(finding(&name, paper, ratios.collect()));
        }
    }
    findings
}
