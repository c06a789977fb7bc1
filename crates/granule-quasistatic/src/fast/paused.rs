//! What a descent carries from one iteration to the next, besides its history, and how that is saved in a pause.

use granule_state::{State, StateError, stored};

use super::kernel::Sums;
use super::real::Real;
use crate::convergence::Balance;

/// Where a descent stands after an iteration.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// The number of iterations before the neighbour list was made.
    pub listed_at: u64,
    /// The sums at the last point that was accepted.
    pub here: Sums,
    pub balance: Balance,
    /// The share of the planned step to try next, and the number of steps in a row that have failed.
    pub share: f64,
    pub failures: u32,
}

stored!(Standing {
    "listed_at" => listed_at,
    "here" => here,
    "balance" => balance,
    "share" => share,
    "failures" => failures,
});

/// A descent that was stopped between two iterations. Its neighbour list is made again from the packing.
pub(super) struct PausedDescent<const D: usize> {
    /// Whether the search had gone over to double precision.
    pub is_double: bool,
    /// The skin that the list was asked for, in mean diameters.
    pub skin: f64,
    shifts: Vec<[f64; D]>,
    standing: Standing,
}

impl<const D: usize> PausedDescent<D> {
    pub fn new<T: Real>(shifts: &[[T; D]], skin: f64, standing: Standing) -> Self {
        Self {
            is_double: T::EPSILON == f64::EPSILON,
            skin,
            shifts: shifts.iter().map(|shift| shift.map(T::double)).collect(),
            standing,
        }
    }

    /// Writes the particles' shifts into `shifts`, and gives the rest.
    pub fn restore<T: Real>(&self, shifts: &mut [[T; D]]) -> Standing {
        for (shift, saved) in shifts.iter_mut().zip(&self.shifts) {
            *shift = saved.map(T::of);
        }
        self.standing
    }

    pub fn save(&self, state: &mut State) {
        state.put("is_double", &self.is_double);
        state.put("skin", &self.skin);
        state.put("shifts", &self.shifts);
        state.put("standing", &self.standing);
    }

    pub fn load(state: &State, particles: usize) -> Result<Self, StateError> {
        let skin = state.get("skin")?;
        StateError::unless(skin > 0.0 && skin < 1.0, "skin")?;
        Ok(Self {
            is_double: state.get("is_double")?,
            skin,
            shifts: state.get_list("shifts", particles)?,
            standing: state.get("standing")?,
        })
    }
}
