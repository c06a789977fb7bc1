//! Where the work on a packing stands: all that a checkpoint holds, and all that is needed to go on with the same bits.

use granule_quasistatic::{Outcome, Packing, SoftParticles};
use granule_state::{State, StateError, stored};

use crate::request::Settings;

/// How far the work on a packing has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PackingProgress {
    /// The iterations and time steps so far.
    pub iterations: u64,
    /// The rms net force over the mean contact force, at the minimiser's last iteration.
    pub residual: f64,
    /// The strain, once the first relaxation is over.
    pub strain: Option<f64>,
    /// The share of the work that is done, from 0 to 1. During the first relaxation it is ln(residual)/ln(tolerance),
    /// and afterwards the share of the strain path.
    pub share: f64,
}

#[derive(Debug)]
pub(crate) struct Standing<const D: usize> {
    pub packing: Packing<D>,
    /// How the last minimisation ended.
    pub outcome: Outcome,
    pub counts: Counts,
    /// The minimiser's own state, while a minimisation is paused.
    pub paused: Option<State>,
    /// The particles in motion, once the first relaxation is over, if they are soft.
    pub soft: Option<SoftParticles<D>>,
}

#[derive(Debug, Default)]
pub(crate) struct Counts {
    pub progress: PackingProgress,
    pub evaluations: u64,
    /// The wall-clock time spent in minimisations and time steps, in s.
    pub seconds: f64,
    /// The points of the strain path that have their row, which is also the number of the point under way.
    pub points: usize,
    /// The points that have a frame.
    pub framed: Vec<usize>,
    /// The iterations when the last row was written, and when the present minimisation began.
    pub at_last_row: u64,
    pub at_minimisation: u64,
    /// The minimiser's own count of iterations when it last reported.
    pub reported: u64,
    /// The time steps that soft particles have taken toward the point under way.
    pub soft_steps: u64,
    /// The number, energy and residual of each iteration, if the packing is not deformed.
    pub iteration_rows: Vec<[f64; 3]>,
}

stored!(PackingProgress {
    "iterations" => iterations,
    "residual" => residual,
    "strain" => strain,
    "share" => share,
});
stored!(Counts {
    "progress" => progress,
    "evaluations" => evaluations,
    "seconds" => seconds,
    "points" => points,
    "framed" => framed,
    "at_last_row" => at_last_row,
    "at_minimisation" => at_minimisation,
    "reported" => reported,
    "soft_steps" => soft_steps,
    "iteration_rows" => iteration_rows,
});

/// A checkpoint holds an outcome as its place in this list.
const OUTCOMES: [Outcome; 3] = [Outcome::Unfinished, Outcome::Jammed, Outcome::NotJammed];

impl<const D: usize> Standing<D> {
    pub fn new(packing: Packing<D>) -> Self {
        Self {
            packing,
            outcome: Outcome::Unfinished,
            counts: Counts::default(),
            paused: None,
            soft: None,
        }
    }

    pub fn save(&self) -> State {
        let mut state = State::default();
        state.put("radii", &self.packing.radii);
        self.packing.save(&mut state, "packing");
        let outcome = OUTCOMES.iter().position(|&it| it == self.outcome);
        state.put("outcome", &outcome.unwrap_or(0));
        state.put("counts", &self.counts);
        state.put("is_paused", &self.paused.is_some());
        state.put_section("minimiser", self.paused.clone().unwrap_or_default());
        let mut motion = State::default();
        self.soft.iter().for_each(|soft| soft.save(&mut motion));
        state.put_section("soft", motion);
        state
    }

    pub fn load(state: &State, settings: &Settings) -> Result<Self, StateError> {
        let mut packing = Packing::new(Vec::new(), state.get("radii")?, [1.0; D]);
        StateError::unless(settings.apply(&mut packing).is_ok(), "settings")?;
        packing.restore(state, "packing")?;
        let outcome = OUTCOMES.get(state.get::<usize>("outcome")?);
        StateError::unless(outcome.is_some(), "outcome")?;
        let mut soft = None;
        if state.has("soft") {
            soft = SoftParticles::new(packing.clone()).ok();
            StateError::unless(soft.is_some(), "soft")?;
        }
        (soft.iter_mut()).try_for_each(|soft| soft.restore(&state.section("soft")))?;
        Ok(Self {
            packing,
            outcome: outcome.copied().unwrap_or(Outcome::Unfinished),
            counts: state.get("counts")?,
            paused: (state.get::<bool>("is_paused")?).then(|| state.section("minimiser")),
            soft,
        })
    }
}
