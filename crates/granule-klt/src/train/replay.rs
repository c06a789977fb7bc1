//! Repeating a recorded run with a hybrid, or in full.
//!
//! A body that touched grains and walls is repeated without them, under the forces that they put on it.

use glam::DVec3;

use super::Recording;
use crate::coupled::Leapfrog;
use crate::unknowns::{add, scale};
use crate::{Dynamics, KltError};

/// A step may be longer than the longest by this share, which is well within the margin of stability.
const SLACK: f64 = 0.1;

pub(super) enum Replay {
    Alone(Box<Dynamics>),
    Loaded {
        leapfrog: Box<Leapfrog>,
        /// The impulses of the last snapshot, in N s, and the length of the last step, in s.
        impulses: Vec<DVec3>,
        last_step: f64,
    },
}

/// The longest step at which a body can repeat a run in a world, in s. No step spans a snapshot.
pub(super) fn longest_step(dynamics: &Dynamics, recording: &Recording) -> f64 {
    let duration = recording.snapshots.last().map_or(0.0, |last| last.time);
    let interval = (duration / recording.snapshots.len() as f64).max(f64::MIN_POSITIVE);
    dynamics
        .coupled_step_with(recording.own_damping, 0.0)
        .min(interval)
}

impl Replay {
    /// Under added inertia, the steps are `refinement` times shorter than those of a run.
    pub fn new(
        dynamics: Dynamics,
        recording: &Recording,
        refinement: f64,
    ) -> Result<Self, KltError> {
        if !recording.is_coupled() {
            return Ok(Self::Alone(Box::new(dynamics)));
        }
        let refinement = if dynamics.is_wholly_modal() {
            refinement
        } else {
            1.0
        };
        let longest = longest_step(&dynamics, recording) / refinement;
        Ok(Self::Loaded {
            impulses: vec![DVec3::ZERO; dynamics.rest().len()],
            leapfrog: Box::new(Leapfrog::new(dynamics, longest)?),
            last_step: 0.0,
        })
    }

    pub fn dynamics(&self) -> &Dynamics {
        match self {
            Self::Alone(dynamics) => dynamics,
            Self::Loaded { leapfrog, .. } => &leapfrog.dynamics,
        }
    }

    /// Steps to the time `end`, by which the contacts had given the `recorded` impulses. If `is_checked`, the monitor then
    /// checks the hybrid.
    pub fn advance(
        &mut self,
        end: f64,
        recorded: Option<&[DVec3]>,
        is_checked: bool,
    ) -> Result<(), KltError> {
        let interval = end - self.dynamics().time();
        match self {
            Self::Alone(dynamics) => {
                if interval > 0.0 {
                    let steps = (interval / dynamics.suggested_step(0.0)).ceil();
                    dynamics.set_time_step(interval / steps, 0.0)?;
                    dynamics.advance(steps as u64)?;
                }
                if is_checked {
                    dynamics.monitor();
                }
            }
            Self::Loaded {
                leapfrog,
                impulses,
                last_step,
            } if interval > 0.0 => {
                let gained = (impulses.iter_mut().zip(recorded.unwrap_or_default()))
                    .map(|(sum, &now)| now - std::mem::replace(sum, now));
                let loads = Vec::from_iter(gained.map(|impulse| impulse / interval));
                let accelerations = leapfrog.dynamics.unknowns().restrict(&loads);
                // Intervals vary a little, which must not halve the step that is being tried.
                let steps = (interval / leapfrog.longest - SLACK).ceil().max(1.0);
                let step = interval / steps;
                for left in (0..steps as u64).rev() {
                    let force_time = std::mem::replace(last_step, step).midpoint(step);
                    leapfrog.follow_stiffness();
                    leapfrog.predict(step, force_time);
                    let mut impulse = accelerations.clone();
                    scale(&mut impulse, force_time);
                    let correction =
                        leapfrog.drag_correction(leapfrog.pushed(impulse.clone()), force_time);
                    add(&mut impulse, 1.0, &correction);
                    let rates = leapfrog.pushed(impulse);
                    leapfrog.advance([&rates; 2], end - left as f64 * step)?;
                }
                if is_checked {
                    // The contacts' damping is already part of the body's.
                    leapfrog.dynamics.monitor_under(&loads, &[]);
                }
            }
            Self::Loaded { .. } => {}
        }
        Ok(())
    }
}
