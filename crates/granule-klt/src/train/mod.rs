//! From runs of the full model to a hybrid (Glösmann, section 4).

mod cholesky;
mod cluster;
mod dense;
mod history;
mod modes;
mod nonnegative;
mod probes;
mod recording;
mod replay;
mod sample;
mod settings;
mod stiffness;
mod taylor;

use std::borrow::Cow;

use crate::coupled::RESOLUTION;
use crate::error::{KltError, require};
use crate::model::{Learned, Signature};
use crate::monitor::Estimator;
use crate::piece::Force;
use crate::series::Series;
use crate::{Dynamics, Model, Piece, Settings};
use history::{History, Part};
use modes::Spectrum;
pub use recording::Recording;
use sample::{CLOSE, LOOSE};
pub use settings::{Cluster, ClusterForce, ModeCount, Training};

/// The numbers of modes that are tried in turn. The eigenvalues cannot tell how many are enough: a body locks without
/// some stiff motions that are far too small to show in them.
const TRIED: [usize; 8] = [8, 12, 17, 24, 34, 48, 68, 96];

/// From this many modes on, a try is costly. Each must then bring the error down to `REQUIRED_GAIN` of the last for
/// another to follow.
const COSTLY: usize = 48;
const REQUIRED_GAIN: f64 = 0.85;

/// If the error is still above this when the tries become costly, the basis limits it, and a loose sample is enough.
const ROUGH: f64 = 0.03;

/// One pair of the full model costs a step at least as much as one sampled pair does with this many modes.
const MODES_PER_PAIR: usize = 16;

/// The modes of a body in a world are judged at steps this many times shorter than a run's, so that the error is theirs.
const REFINEMENT: f64 = 4.0;

/// The error that a run's longer steps may add to that.
const STEP_ERROR: f64 = 0.005;

impl Model {
    /// Learns from runs of one body, which may differ in their drives, gravity, damping and first velocities. Each run
    /// counts equally, whatever its amplitude. `full` is the body's full model, for its state of rest.
    pub fn train(
        full: &Dynamics,
        recordings: &[Recording],
        training: &Training,
    ) -> Result<Self, KltError> {
        match training.modes {
            ModeCount::Count(count) => require(count > 0, "a piece needs at least one mode"),
            ModeCount::Share(share) | ModeCount::Error(share) => require(
                share > 0.0 && share <= 1.0,
                "the share or error that sets the modes must be above 0 and at most 1",
            ),
        }?;
        let body = Signature::of(full.body());
        for recording in recordings {
            body.check(&recording.body)?;
        }
        let history = History::new(&full.equations.unknowns, recordings)?;
        let mut pieces = Vec::new();
        for particles in cluster::pieces(&history, &training.cluster)? {
            let part = history.part(particles);
            pieces.extend(Spectrum::new(&part)?.map(|spectrum| (part, spectrum)));
        }
        if pieces.is_empty() {
            return Err(KltError::NothingToReduce(
                "no connected group of the chosen particles moves in these runs",
            ));
        }
        let blank = Learned {
            body,
            rest: full.rest().to_vec(),
            pieces: Vec::new(),
            keeps_every_pair: training.force == ClusterForce::EveryPair,
            typical_frequency: history.frequencies().fold(0.0, f64::max),
            highest_frequency: full.highest_frequency,
            training_errors: Vec::new(),
            gauge: Estimator::new(probes::responses(&history, full.equations.level)),
        };
        let references = recordings.iter().map(Recording::reference);
        let references: Vec<_> = references.collect::<Result<_, _>>()?;
        let with = |count: &dyn Fn(&Spectrum) -> usize, tolerance: f64| {
            let pieces = (pieces.iter()).map(|(part, spectrum)| {
                piece(part, spectrum, count(spectrum), training.force, tolerance)
            });
            let mut model = Self(Learned {
                pieces: pieces.collect::<Result<_, _>>()?,
                ..blank.clone()
            });
            model.test_on(&references)?;
            Ok(model)
        };
        let mut model = match training.modes {
            ModeCount::Count(count) => with(&|_| count, CLOSE),
            ModeCount::Share(share) => with(&|spectrum| spectrum.holding(share), CLOSE),
            ModeCount::Error(error) => {
                let found = (pieces.iter().map(|piece| piece.1.shares.len())).fold(0, usize::max);
                let most = match training.force {
                    ClusterForce::Polynomial => found.min(taylor::MOST_MODES),
                    _ => found,
                };
                // Among grains a hybrid gains by its longer steps, and the work of its sample hardly counts.
                let pairs = match recordings.iter().any(Recording::is_coupled) {
                    true => usize::MAX / MODES_PER_PAIR,
                    false => history.pairs.len(),
                };
                fewest_modes(error, most, pairs, |count, tolerance| {
                    with(&|spectrum| count.min(spectrum.shares.len()), tolerance)
                })
            }
        }?;
        model.shorten_steps(&references)?;
        Ok(model)
    }

    /// Limits the hybrid's step in a world to one that was tried on every run, and that added little to its error. The
    /// frequency of the trained motion alone allows too long a step for a body that rings far faster than it mostly moves.
    fn shorten_steps(&mut self, recordings: &[Cow<Recording>]) -> Result<(), KltError> {
        let (mut longest, errors) = (f64::INFINITY, &self.0.training_errors);
        for (run, error) in recordings
            .iter()
            .zip(errors)
            .filter(|(run, _)| run.is_coupled())
        {
            let hybrid = Dynamics::hybrid(run.body.clone(), self, &Settings::default())?;
            if !hybrid.is_wholly_modal() {
                break;
            }
            let mut refinement = 1.0;
            while refinement < REFINEMENT && run.errors_of(self, refinement)?.0 > error + STEP_ERROR
            {
                refinement *= 2.0;
            }
            longest = longest.min(replay::longest_step(&hybrid, run) / refinement);
        }
        self.0.typical_frequency = self.0.typical_frequency.max(RESOLUTION / longest);
        Ok(())
    }

    /// Measures the model's error on each run, and calibrates the monitor by those errors.
    fn test_on(&mut self, recordings: &[Cow<Recording>]) -> Result<(), KltError> {
        let errors = recordings.iter().map(|run| run.errors_of(self, REFINEMENT));
        let errors: Vec<_> = errors.collect::<Result<_, _>>()?;
        self.0.gauge.calibrate(&errors);
        self.0.training_errors = errors.iter().map(|errors| errors.0).collect();
        Ok(())
    }

    fn worst_error(&self) -> f64 {
        self.0.training_errors.iter().copied().fold(0.0, f64::max)
    }
}

/// Tries more and more modes, up to `most`, and returns the first model that is within `error`, or else the best.
/// `with` trains a model from a number of modes and a sample's tolerance. The body has `pairs` in all.
fn fewest_modes(
    error: f64,
    most: usize,
    pairs: usize,
    with: impl Fn(usize, f64) -> Result<Model, KltError>,
) -> Result<Model, KltError> {
    let mut best = with(TRIED[0].min(most), CLOSE)?;
    for counts in TRIED.windows(2) {
        // From one try to the next, the modes times the pairs that they need grow by a factor of a little over 2.
        let costs = (best.pieces().iter()).map(|piece| piece.modes * piece.pairs.len());
        let cost: usize = costs.sum();
        if best.worst_error() <= error || counts[0] >= most || 2 * cost > MODES_PER_PAIR * pairs {
            break;
        }
        let is_rough = counts[1] >= COSTLY && best.worst_error() > ROUGH;
        let tolerance = if is_rough { LOOSE } else { CLOSE };
        let next = with(counts[1].min(most), tolerance)?;
        let has_stalled =
            counts[1] >= COSTLY && next.worst_error() > REQUIRED_GAIN * best.worst_error();
        if next.worst_error() <= best.worst_error() {
            best = next;
        }
        if has_stalled {
            break;
        }
    }
    Ok(best)
}

fn piece(
    part: &Part,
    spectrum: &Spectrum,
    count: usize,
    force: ClusterForce,
    tolerance: f64,
) -> Result<Piece, KltError> {
    let basis = spectrum.basis(part, count)?;
    let (pairs, series): Force = match force {
        ClusterForce::Sample => sample::fit(part, &basis, tolerance)?,
        ClusterForce::Linear => taylor::expand(part, &basis, false)?,
        ClusterForce::Polynomial => taylor::expand(part, &basis, true)?,
        ClusterForce::EveryPair => (Vec::new(), Series::constant(vec![0.0; basis.columns()])),
    };
    Ok(Piece {
        particles: part.particles.clone(),
        modes: basis.columns(),
        shapes: dense::by_particle(&basis),
        spectrum: spectrum.shares.clone(),
        interface: part.interface.clone(),
        pairs,
        series,
    })
}
