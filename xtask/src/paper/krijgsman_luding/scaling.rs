//! Iterations against the packing fraction and the number of particles: Figure 3, and the same in three dimensions.

use anyhow::Result;
use granule_report::{Mark, Plot};

use super::{CROSSOVER, FEW_DISCS, JAMMING, MANY_DISCS, NEAR_JAMMING, iterations};
use crate::granule::Job;
use crate::paper::{Experiment, Finding, Lab, Outcome, Published};
use crate::quasistatic::{FRACTION, Grains, METHODS, TRUST_REGION};
use crate::statistics::PowerLaw;

pub const EXPERIMENT: Experiment = Experiment::parallel(NAME, reproduce);

const NAME: &str = "jamming-scaling";
/// The packing fraction of the spheres. It is about as far above their jamming point as the paper's discs are above
/// theirs.
const SPHERE_FRACTION: f64 = 0.675;

const BY_FRACTION: &str = "Likely the range of the fit. The paper does not give its fractions, and it fits one law to both \
    sides of jamming, which are also fitted apart here. Each start also has a jamming point of its own.";
const BY_DISCS: &str = "Likely the range of the fit, or the minimiser's settings. The paper gives neither, and the \
    iterations of single starts scatter widely, which it averages out over 50 seeds.";
const BY_SPHERES: &str = "The cube root is a guess for large systems, which the paper did not test. Its own exponent in \
    two dimensions nears the square root only above 7,000 discs, so these packings are likely too small to settle it.";

const NOTE: &str = "Each exponent of `jamming-scaling` is a least-squares fit to the logarithms of one seed's runs. The \
    paper has 50 seeds, and its text gives neither the fractions nor the numbers of discs.";

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let mut plots = Vec::from(by_fraction(lab, outcome));
    plots.extend([by_discs(lab, outcome), by_spheres(lab, outcome)]);
    let caption =
        "Iterations against the packing fraction and the number of particles, for every seed.";
    outcome.draw("3", caption, plots);
    outcome.notes.push(NOTE.into());
    Ok(())
}

fn by_fraction(lab: &Lab, outcome: &mut Outcome) -> [Plot; 2] {
    let count = lab.size([200, 3000, 10_000]);
    let fractions: &[f64] = lab.size([
        &[0.78, 0.81, 0.87, 0.9],
        &[0.81, 0.825, 0.835, 0.85, 0.86, 0.875, 0.9],
        &[
            0.8, 0.81, 0.82, 0.83, 0.835, 0.85, 0.855, 0.86, 0.87, 0.88, 0.89, 0.9,
        ],
    ]);
    let scan = Scan::run(lab, "fraction", fractions, |fraction, seed| {
        Grains::Discs.pack(lab.binary(), count, fraction, seed)
    });
    let distance = |fraction: f64| (fraction - JAMMING).abs();
    // Eq. 11 divides by the power, so its exponent is that of the reciprocal.
    let nearness = |fraction: f64| distance(fraction).recip();
    let paper = Some(Published::bare(-NEAR_JAMMING.exponent).either_way(BY_FRACTION));
    let both = scan.select(|fraction| Some(nearness(fraction)));
    let above = scan.select(|fraction| (fraction > JAMMING).then(|| nearness(fraction)));
    let below = scan.select(|fraction| (fraction < JAMMING).then(|| nearness(fraction)));
    let quantity = "exponent of Eq. 11, on both sides of jamming";
    both.report(quantity, paper, outcome);
    above.report("exponent of Eq. 11, above jamming", None, outcome);
    below.report("exponent of Eq. 11, below jamming", None, outcome);
    (outcome.notes).push(format!(
        "Eq. 11 is fitted to {count} discs at {fractions:?}, with the paper's jamming point of {JAMMING}. \
         The paper has 10,000 discs."
    ));

    // The curve stops where the runs do, short of its pole.
    let nearest = (fractions.iter().copied().map(distance)).fold(f64::INFINITY, f64::min);
    let [first, last] = [fractions[0], fractions[fractions.len() - 1]];
    let curve = (0..=200).map(|step| {
        let fraction = first + (last - first) * f64::from(step) / 200.0;
        let gap = Some(distance(fraction)).filter(|&gap| gap >= 0.99 * nearest);
        [fraction, gap.map_or(f64::NAN, |gap| NEAR_JAMMING.at(gap))]
    });
    let title = format!("{count} discs");
    let folded = scan.select(|fraction| Some(distance(fraction)));
    let line = NEAR_JAMMING.across(&folded.points(0));
    let label = "Eq. 11, for 10,000 discs";
    let linear = scan.plot(&title, "packing fraction");
    let folded = folded.plot(&title, "distance from the jamming point");
    [
        linear.series(Mark::Dashes, label, curve),
        folded.logarithmic_x().series(Mark::Dashes, label, line),
    ]
}

fn by_discs(lab: &Lab, outcome: &mut Outcome) -> Plot {
    let counts: &[f64] = lab.size([
        &[50.0, 100.0, 200.0, 400.0],
        &[250.0, 500.0, 1e3, 2e3, 4e3, 8e3, 2e4],
        &[100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5],
    ]);
    let crossover = lab.size([150.0, CROSSOVER, CROSSOVER]);
    let scan = Scan::run(lab, "discs", counts, |count, seed| {
        Grains::Discs.pack(lab.binary(), count as usize, FRACTION, seed)
    });
    let few = scan.select(|count| (count < crossover).then_some(count));
    let many = scan.select(|count| (count > crossover).then_some(count));
    for (runs, side, law) in [(&few, "under", FEW_DISCS), (&many, "over", MANY_DISCS)] {
        let quantity = format!("exponent of Eq. 12, {side} 7,000 discs");
        let paper = Published::bare(law.exponent).either_way(BY_DISCS);
        runs.report(&quantity, Some(paper), outcome);
    }
    let [below, above] = [
        FEW_DISCS.across(&few.points(0)),
        MANY_DISCS.across(&many.points(0)),
    ];
    let lines = [below, [[f64::NAN; 2]; 2], above].concat();
    let plot = scan.plot(&format!("Discs at {FRACTION}"), "discs");
    (plot.logarithmic_x()).series(Mark::Dashes, "the paper's Eq. 12", lines)
}

fn by_spheres(lab: &Lab, outcome: &mut Outcome) -> Plot {
    let counts: &[f64] = lab.size([
        &[100.0, 200.0, 300.0, 400.0],
        &[250.0, 500.0, 1e3, 2e3, 4e3, 8e3],
        &[500.0, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5],
    ]);
    let scan = Scan::run(lab, "spheres", counts, |count, seed| {
        Grains::Spheres.pack(lab.binary(), count as usize, SPHERE_FRACTION, seed)
    });
    let threshold = counts[counts.len() / 2];
    let many = scan.select(|count| (count >= threshold).then_some(count));
    scan.report("exponent of Eq. 12 in 3D, all sizes", None, outcome);
    let paper = Some(Published::bare(0.33).either_way(BY_SPHERES));
    many.report("exponent of Eq. 12 in 3D, the larger sizes", paper, outcome);
    outcome.notes.push(format!(
        "The cube root in 3D is the paper's guess for large systems, which it did not test. The spheres have the discs' \
         spread of radii, at a fraction of {SPHERE_FRACTION}. The larger sizes are those from {threshold} up."
    ));
    let points = many.points(0);
    let guess = PowerLaw::through(&points, 1.0 / 3.0).across(&points);
    let plot = scan.plot(&format!("Spheres at {SPHERE_FRACTION}"), "spheres");
    (plot.logarithmic_x()).series(Mark::Dashes, "cube root", guess)
}

/// A study of one parameter. For each method and seed, it holds `[parameter, iterations]` of the runs that finished.
struct Scan([Vec<Vec<[f64; 2]>>; 2]);

impl Scan {
    fn run(lab: &Lab, name: &str, values: &[f64], job: impl Fn(f64, usize) -> Job) -> Self {
        let seeds = lab.seeds_or(lab.size([1, 5, 50]));
        Self(METHODS.map(|method| {
            let named = |value, seed| {
                let name = format!("{NAME}/{method}-{name}-{value}-seed-{seed}");
                (name, job(value, seed).option("--method", method))
            };
            let jobs: Vec<_> = (0..seeds)
                .flat_map(|seed| values.iter().map(move |&value| named(value, seed)))
                .collect();
            let points = |runs: &[Option<f64>]| {
                (values.iter().zip(runs))
                    .filter_map(|(&value, &iterations)| Some([value, iterations?]))
                    .collect()
            };
            let runs = lab.run_all(&jobs, |run| iterations(&run));
            runs.chunks(values.len()).map(points).collect()
        }))
    }

    /// Replaces each run's parameter by `place` of it, and drops the runs for which that is `None`.
    fn select(&self, place: impl Fn(f64) -> Option<f64>) -> Self {
        let keep = |points: &Vec<[f64; 2]>| {
            (points.iter())
                .filter_map(|&[value, iterations]| Some([place(value)?, iterations]))
                .collect()
        };
        Self((self.0.each_ref()).map(|seeds| seeds.iter().map(keep).collect()))
    }

    /// Every seed's points, for the method at this index.
    fn points(&self, method: usize) -> Vec<[f64; 2]> {
        self.0[method].concat()
    }

    /// Adds each method's exponent. The paper's value is for its own method only.
    fn report(&self, quantity: &str, paper: Option<Published>, outcome: &mut Outcome) {
        for (method, seeds) in METHODS.into_iter().zip(&self.0) {
            let exponents = seeds.iter().map(|points| PowerLaw::fit(points).exponent);
            let finding = Finding::new(quantity, "", method, exponents);
            outcome.findings.push(match method {
                TRUST_REGION => finding.against(paper).quoted(),
                _ => finding,
            });
        }
    }

    fn plot(&self, title: &str, label: &str) -> Plot {
        Plot::new(title, label, "iterations")
            .logarithmic_y()
            .series(Mark::Dots, METHODS[0], self.points(0))
            .series(Mark::Crosses, METHODS[1], self.points(1))
    }
}
