//! Janssen's law: a bed of weight W in a tube of diameter D loads its base with S (1 - exp(-W/S)).
//! The saturation load S is the weight of a depth D / (4 μ K), where μ is the wall's friction and K
//! the ratio of horizontal to vertical stress.

use anyhow::Result;

use super::{BEAD, Bed};
use crate::bench::{Bench, Row};
use crate::granule::Job;
use crate::results::Window;
use crate::statistics::{greatest, mean};

/// The tube's diameter, as in `janssen.ron`, in m.
const WIDTH: f64 = 0.1;
/// The friction between the beads and the tube in `janssen.ron`.
const WALL_FRICTION: f64 = 0.25;
/// The numbers of beads, for beds from half a tube's diameter deep to about eight.
const COUNTS: [u32; 7] = [425, 850, 1700, 2550, 3400, 5100, 6800];
/// The time in which the wall's friction is fully mobilised: by its start the wall has moved two bead diameters.
const MOBILISED: Window = 2.0..=3.0;
/// The bounds on K: Rankine's active and passive states, for an angle of friction of atan 0.5.
const STRESS_RATIO: [f64; 2] = [0.38, 2.62];

/// A bed, and the part of its weight that the floor carries.
struct Weighing {
    bed: Bed,
    /// The vertical load on the floor, in N.
    load: f64,
}

impl Weighing {
    fn of(job: &Job, count: u32) -> Result<Self> {
        // The beads take up 45% of the region, less what its ends keep clear.
        let height = BEAD * (1.0 + f64::from(count) / 68.0);
        let run = (job.clone().set(&format!("particles.0.count={count}")))
            .set(&format!("particles.0.region.to=(0, 0, {height})"))
            .run()?;
        Ok(Self {
            bed: Bed::of(&run)?,
            load: -run.mean("force_floor_z", &MOBILISED)?,
        })
    }
}

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let job = bench.own_job("janssen.ron");
    let weigh = |count| Weighing::of(&job, count);
    let weighings = Result::<Vec<_>>::from_iter(COUNTS.into_iter().map(weigh))?;
    let loads = Vec::from_iter(weighings.iter().map(|it| [it.bed.weight(), it.load]));
    let saturation = fit(&loads);
    let row = |Weighing { bed, load }: &Weighing| {
        let (depth, weight) = (bed.depth / WIDTH, bed.weight());
        let measure = format!("base load under {weight:.1} N, {depth:.2} D deep, against the fit");
        Row::pair(measure, [*load, curve(weight, saturation)], "N")
    };
    let mut rows: Vec<_> = weighings.iter().map(row).collect();

    let last = COUNTS.len() - 1;
    let (before, deepest) = (&weighings[last - 1], &weighings[last]);
    let weight = deepest.bed.weight();
    let scatter = 100.0 * residual(&loads, saturation) / saturation;
    let gain = 100.0 * (deepest.load - before.load) / (weight - before.bed.weight());
    let saturation_depth = deepest.bed.depth * saturation / weight;
    let ratio = WIDTH / (4.0 * WALL_FRICTION * saturation_depth);
    let slick = job.set("pairs=[(between: (\"glass\", \"steel\"), friction: 0, rolling: 0)]");
    let control = Weighing::of(&slick, COUNTS[last])?;
    let saturated = "saturation load, against the deepest bed's weight";
    let saturated = Row::pair(saturated, [saturation, weight], "N");
    let frictionless = "base load of the deepest bed without wall friction, against its weight";
    rows.extend([
        Row::new("rms residual of the fit").at_most(scatter, "% of the saturation load", 5.0),
        // Even in the active state, the law gives 33% for this row and 7% for the next.
        saturated.at_most(100.0 * saturation / weight, "%", 50.0),
        Row::new("share of the last added weight that reaches the base").within(gain, "%", 10.0),
        Row::new("K, between Rankine's limits").between(ratio, "", STRESS_RATIO),
        Row::relative(frictionless, [control.load, control.bed.weight()], "N", 1.0),
    ]);
    Ok(rows)
}

fn curve(weight: f64, saturation: f64) -> f64 {
    -saturation * (-weight / saturation).exp_m1()
}

/// The rms distance of `[weight, load]` points from the curve.
fn residual(loads: &[[f64; 2]], saturation: f64) -> f64 {
    let square = |&[weight, load]: &[f64; 2]| (load - curve(weight, saturation)).powi(2);
    mean(loads.iter().map(square)).sqrt()
}

/// The saturation load with the least residual, to 0.01%, within a factor of e⁵ of the greatest weight.
fn fit(loads: &[[f64; 2]]) -> f64 {
    let weight = greatest(loads.iter().map(|point| point[0]));
    (-50_000..=50_000)
        .map(|step| weight * (1e-4 * f64::from(step)).exp())
        .min_by(|a, b| residual(loads, *a).total_cmp(&residual(loads, *b)))
        .unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;

    const WEIGHTS: [f64; 5] = [5.0, 10.0, 20.0, 40.0, 80.0];

    #[test]
    fn the_fit_recovers_the_saturation_load() {
        let loads = WEIGHTS.map(|weight| [weight, 13.0 * (1.0 - (-weight / 13.0).exp())]);
        assert!((fit(&loads) - 13.0).abs() < 2e-3);
        assert!(residual(&loads, 13.0) < 1e-12);
    }

    #[test]
    fn a_liquid_does_not_saturate() {
        assert!(fit(&WEIGHTS.map(|weight| [weight, weight])) > 100.0 * 80.0);
    }
}
