//! From runs of the full model to a hybrid (Glösmann, section 4).

mod cholesky;
mod cluster;
mod dense;
mod history;
mod modes;
mod nonnegative;
mod probes;
mod recording;
mod sample;
mod settings;
mod stiffness;
mod taylor;

use crate::error::{KltError, require};
use crate::model::{Force, Identity, Learned};
use crate::monitor::Gauge;
use crate::series::Series;
use crate::{Dynamics, Model, Piece};
use history::{History, Part};
use modes::Spectrum;
pub use recording::Recording;
pub use settings::{Cluster, ClusterForce, ModeCount, Training};

/// The numbers of modes that are tried in turn. The eigenvalues cannot tell how many are enough: a body locks without
/// some stiff motions that are far too small to show in them.
const TRIED: [usize; 8] = [8, 12, 17, 24, 34, 48, 68, 96];

/// From this many modes on, where tries grow dear, each must bring the error down to this share for another to follow.
const DEAR: usize = 48;
const GAIN: f64 = 0.85;

/// If the error is still above this by then, the basis sets it, and a loose sample will do.
const ROUGH: f64 = 0.03;

/// A pair of the full model costs a step at least as much as a sampled pair does with this many modes.
const MODES_A_PAIR: usize = 16;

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
        let body = Identity::of(full.body());
        for recording in recordings {
            recording.body.validate()?;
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
            gauge: Gauge::new(probes::responses(&history, full.equations.level)),
        };
        let with = |count: &dyn Fn(&Spectrum) -> usize, closeness: f64| {
            let pieces = (pieces.iter()).map(|(part, spectrum)| {
                piece(part, spectrum, count(spectrum), training.force, closeness)
            });
            let mut model = Self(Learned {
                pieces: pieces.collect::<Result<_, _>>()?,
                ..blank.clone()
            });
            model.test_on(recordings)?;
            Ok(model)
        };
        match training.modes {
            ModeCount::Count(count) => with(&|_| count, sample::CLOSE),
            ModeCount::Share(share) => with(&|spectrum| spectrum.holding(share), sample::CLOSE),
            ModeCount::Error(tolerance) => {
                let found = pieces
                    .iter()
                    .map(|piece| piece.1.shares.len())
                    .fold(0, usize::max);
                let most = if training.force == ClusterForce::Polynomial {
                    found.min(taylor::MOST_MODES)
                } else {
                    found
                };
                fewest(tolerance, most, history.pairs.len(), |count, closeness| {
                    with(&|spectrum| count.min(spectrum.shares.len()), closeness)
                })
            }
        }
    }

    /// Measures its errors, and sets the monitor's factors by them.
    fn test_on(&mut self, recordings: &[Recording]) -> Result<(), KltError> {
        let errors: Vec<_> = recordings
            .iter()
            .map(|run| run.errors_of(self))
            .collect::<Result<_, _>>()?;
        self.0.gauge.calibrate(&errors);
        self.0.training_errors = errors.iter().map(|errors| errors.0).collect();
        Ok(())
    }

    fn worst_error(&self) -> f64 {
        self.0.training_errors.iter().copied().fold(0.0, f64::max)
    }
}

/// The first model that meets the tolerance, or the best. The body has `pairs` in all.
fn fewest(
    tolerance: f64,
    most: usize,
    pairs: usize,
    with: impl Fn(usize, f64) -> Result<Model, KltError>,
) -> Result<Model, KltError> {
    let mut best = with(TRIED[0].min(most), sample::CLOSE)?;
    for counts in TRIED.windows(2) {
        // Both the modes and the pairs that they need grow from one try to the next, by a little over 2 together.
        let cost: usize = best
            .pieces()
            .iter()
            .map(|piece| piece.modes * piece.pairs.len())
            .sum();
        if best.worst_error() <= tolerance || counts[0] >= most || 2 * cost > MODES_A_PAIR * pairs {
            break;
        }
        let is_rough = counts[1] >= DEAR && best.worst_error() > ROUGH;
        let next = with(
            counts[1].min(most),
            if is_rough {
                sample::LOOSE
            } else {
                sample::CLOSE
            },
        )?;
        let has_stalled = counts[1] >= DEAR && next.worst_error() > GAIN * best.worst_error();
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
    closeness: f64,
) -> Result<Piece, KltError> {
    let basis = spectrum.basis(part, count)?;
    let (pairs, series): Force = match force {
        ClusterForce::Sample => sample::fit(part, &basis, closeness)?,
        ClusterForce::Linear => taylor::expand(part, &basis, false)?,
        ClusterForce::Polynomial => taylor::expand(part, &basis, true)?,
        ClusterForce::EveryPair => (
            Vec::new(),
            Series {
                constant: vec![0.0; basis.columns()],
                ..Series::default()
            },
        ),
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
