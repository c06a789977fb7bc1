//! Learning how much each outlet takes, and finding the samples in which one was blocked.
//!
//! An outlet draws its particles at a given speed, so what it takes is a mass for each metre of its stroke. That mass
//! depends on how loosely the material enters, which voxels are too coarse to tell.

use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::selection::ReadRun;
use crate::{Intake, RomError, Setup};

/// An outlet is starved while it takes less than this share of its usual mass for a metre of stroke.
const STARVED: f64 = 0.5;

/// A starved outlet is blocked, and has not run empty, if this share of the material that used to feed it is still there.
const STILL_THERE: f64 = 0.5;

/// What an outlet took in training.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Discharge {
    pub name: String,
    /// The outlet's least and greatest speed while it was fed, in m/s.
    pub speeds: [f64; 2],
    /// The mass that it takes for a metre of stroke at those two speeds, in kg/m. Both are zero if it was never fed.
    pub loadings: [f64; 2],
    /// The rms share by which the mass that a run discharged departs from these loadings.
    pub scatter: f64,
    /// The number of runs in which it stopped taking material that was still there.
    pub blocked_runs: usize,
}

impl Discharge {
    /// The mass that the outlet takes for a metre of stroke at a speed, in kg/m.
    pub fn loading(&self, speed: f64) -> f64 {
        let ([slow, fast], [first, last]) = (self.speeds, self.loadings);
        let share = (speed - slow) / (fast - slow).max(f64::MIN_POSITIVE);
        first + (last - first) * share.clamp(0.0, 1.0)
    }
}

/// How an outlet fared during one sample.
#[derive(Clone, Copy, PartialEq)]
enum Supply {
    Fed,
    Starved,
    /// The outlet is about to starve, or has just recovered.
    Changing,
    Shut,
}

/// Checks every sample, and learns each outlet's discharge. Also returns, for each sample of each run, whether an outlet
/// was blocked in it. No control explains such a sample, so it would only teach the field to be too slow.
pub(crate) fn learn(
    setup: &Setup,
    runs: usize,
    read: ReadRun,
) -> Result<(Vec<Discharge>, Vec<Vec<bool>>), RomError> {
    let (mut intakes, mut checked) = (vec![Vec::new(); runs], Ok(()));
    for (run, intakes) in intakes.iter_mut().enumerate() {
        read(run, &mut |sample| {
            if checked.is_ok() {
                checked = sample.validate(setup);
            }
            intakes.push(sample.intakes.clone());
        })?;
    }
    checked?;
    require(
        setup.outlets.is_empty() || setup.sample_seconds > 0.0,
        "the samples have no duration",
    )?;
    let mut left_out = Vec::from_iter(intakes.iter().map(|run| vec![false; run.len()]));
    let mut discharges = Vec::new();
    for (outlet, name) in setup.outlets.iter().enumerate() {
        let own = |run: &Vec<Vec<Intake>>| Vec::from_iter(run.iter().map(|all| all[outlet]));
        let intakes = Vec::from_iter(intakes.iter().map(own));
        let supplies = supplies(setup, &intakes);
        let mut discharge = fit(name, &intakes, &supplies);
        for run in blocked_runs(setup, read, &supplies)? {
            discharge.blocked_runs += 1;
            for (is_left_out, supply) in left_out[run].iter_mut().zip(&supplies[run]) {
                *is_left_out |= matches!(supply, Supply::Starved | Supply::Changing);
            }
        }
        discharges.push(discharge);
    }
    Ok((discharges, left_out))
}

/// The sum of some samples' rates, and that of their speeds.
fn total<'a>(intakes: impl IntoIterator<Item = &'a Intake>) -> Intake {
    (intakes.into_iter()).fold(Intake::new(0.0, 0.0), |sum, intake| {
        Intake::new(sum.rate + intake.rate, sum.speed + intake.speed)
    })
}

/// Judges one outlet's supply in each sample of each run. A short sample may hold no particle by chance, so samples are
/// judged in stretches whose stroke is at least a voxel long.
fn supplies(setup: &Setup, intakes: &[Vec<Intake>]) -> Vec<Vec<Supply>> {
    let spacing = setup.grid.spacing().min_element();
    let stretches = |run: &Vec<Intake>| {
        let (mut stretches, mut start, mut stroke) = (Vec::new(), 0, 0.0);
        for (sample, intake) in run.iter().enumerate() {
            stroke += intake.speed * setup.sample_seconds;
            if stroke >= spacing {
                stretches.push(start..sample + 1);
                (start, stroke) = (sample + 1, 0.0);
            }
        }
        let first = stretches.pop().map_or(0, |last| last.start);
        stretches.push(first..run.len());
        Vec::from_iter((stretches.into_iter()).map(|range| (total(&run[range.clone()]), range)))
    };
    let stretches = Vec::from_iter(intakes.iter().map(stretches));
    let least = STARVED * usual_loading(stretches.iter().flatten().map(|stretch| stretch.0));

    let mut supplies = Vec::new();
    for (run, stretches) in intakes.iter().zip(&stretches) {
        let is_starved = |index: usize| {
            (stretches.get(index)).is_some_and(|(sum, _)| sum.rate < least * sum.speed)
        };
        let mut own = vec![Supply::Shut; run.len()];
        for (index, (_, range)) in stretches.iter().enumerate() {
            let supply = if is_starved(index) {
                Supply::Starved
            } else if is_starved(index + 1) || (index > 0 && is_starved(index - 1)) {
                Supply::Changing
            } else {
                Supply::Fed
            };
            for sample in range.clone().filter(|&sample| run[sample].speed > 0.0) {
                own[sample] = supply;
            }
        }
        supplies.push(own);
    }
    supplies
}

/// The median mass for a metre of stroke. It is weighted by mass, so that time spent starved does not lower it.
fn usual_loading(stretches: impl Iterator<Item = Intake>) -> f64 {
    let mut fed = Vec::from_iter(stretches.filter(|sum| sum.rate > 0.0 && sum.speed > 0.0));
    fed.sort_by(|a, b| (a.rate / a.speed).total_cmp(&(b.rate / b.speed)));
    let mut left = 0.5 * total(&fed).rate;
    let median = fed.iter().find(|sum| {
        left -= sum.rate;
        left <= 0.0
    });
    median.map_or(0.0, |sum| sum.rate / sum.speed)
}

/// Fits a loading that is linear in the speed to the samples in which the outlet was fed, each weighted by its stroke.
fn fit(name: &str, intakes: &[Vec<Intake>], supplies: &[Vec<Supply>]) -> Discharge {
    let fed = |(run, supplies): (&Vec<Intake>, &Vec<Supply>)| {
        let fed = (run.iter().zip(supplies)).filter(|sample| *sample.1 == Supply::Fed);
        Vec::from_iter(fed.map(|sample| *sample.0))
    };
    let mut runs = Vec::from_iter(intakes.iter().zip(supplies).map(fed));
    runs.retain(|run| !run.is_empty());
    let all = || runs.iter().flatten();
    let sum = |term: &dyn Fn(&Intake) -> f64| all().map(term).sum::<f64>();
    let mut discharge = Discharge {
        name: name.to_owned(),
        speeds: [0.0; 2],
        loadings: [0.0; 2],
        scatter: 0.0,
        blocked_runs: 0,
    };
    let Intake { rate, speed } = total(all());
    if rate == 0.0 {
        return discharge;
    }
    let (loading, middle) = (rate / speed, sum(&|it| it.speed * it.speed) / speed);
    // The slope is damped where the speeds lie within a tenth of each other, as it would then be mostly noise.
    let spread = sum(&|it| it.speed * ((it.speed - middle).powi(2) + (0.1 * middle).powi(2)));
    let slope = sum(&|it| (it.speed - middle) * (it.rate - loading * it.speed)) / spread;
    let speeds = || all().map(|intake| intake.speed);
    discharge.speeds = [
        speeds().fold(middle, f64::min),
        speeds().fold(middle, f64::max),
    ];
    discharge.loadings =
        (discharge.speeds).map(|speed| (loading + slope * (speed - middle)).max(0.0));
    let weighted_square = |run: &Vec<Intake>| {
        let expected: f64 = (run.iter())
            .map(|it| it.speed * discharge.loading(it.speed))
            .sum();
        (total(run).rate - expected).powi(2) / expected.max(f64::MIN_POSITIVE)
    };
    discharge.scatter = (runs.iter().map(weighted_square).sum::<f64>() / rate).sqrt();
    discharge
}

/// The runs in which an outlet was blocked. What feeds an outlet is the material whose flow stops when it starves.
fn blocked_runs(
    setup: &Setup,
    read: ReadRun,
    supplies: &[Vec<Supply>],
) -> Result<Vec<usize>, RomError> {
    /// Each voxel's density and mass flux, summed over some samples.
    #[derive(Clone)]
    struct Sums {
        samples: f64,
        density: Vec<f64>,
        flux: Vec<f64>,
    }
    let starving = (0..supplies.len()).filter(|&run| supplies[run].contains(&Supply::Starved));
    let starving = Vec::from_iter(starving);
    if starving.is_empty() {
        return Ok(Vec::new());
    }
    let sums = |runs: &[usize], wanted: Supply| {
        let mut sums = Sums {
            samples: 0.0,
            density: vec![0.0; setup.grid.voxels()],
            flux: vec![0.0; setup.grid.voxels()],
        };
        for &run in runs {
            let mut supplies = supplies[run].iter();
            read(run, &mut |sample| {
                if supplies.next() != Some(&wanted) {
                    return;
                }
                sums.samples += 1.0;
                for (voxel, &density) in sample.density.iter().enumerate() {
                    sums.density[voxel] += f64::from(density);
                    sums.flux[voxel] += f64::from(density * sample.velocity[voxel].length());
                }
            })?;
        }
        sums.samples = sums.samples.max(1.0);
        Ok::<_, RomError>(sums)
    };
    let fed = sums(&Vec::from_iter(0..supplies.len()), Supply::Fed)?;
    let mut blocked = Vec::new();
    for run in starving {
        let starved = sums(&[run], Supply::Starved)?;
        let (mut stopped, mut remaining) = (0.0, 0.0);
        for voxel in (0..fed.flux.len()).filter(|&voxel| fed.density[voxel] > 0.0) {
            let mean =
                |sums: &Sums| [sums.flux[voxel], sums.density[voxel]].map(|sum| sum / sums.samples);
            let ([usual_flux, usual_density], [flux, density]) = (mean(&fed), mean(&starved));
            let lost = (usual_flux - flux).max(0.0);
            stopped += lost;
            remaining += lost * (density / usual_density).min(1.0);
        }
        if remaining > STILL_THERE * stopped {
            blocked.push(run);
        }
    }
    Ok(blocked)
}
