//! Repeating a recorded run with a hybrid, or in full.
//!
//! A body that touched grains and walls is repeated without them, under the forces that they put on it.

use glam::DVec3;

use super::Recording;
use crate::coupled::Leapfrog;
use crate::unknowns::scale;
use crate::{Dynamics, KltError};

/// Under added inertia, the steps are this many times shorter than those of a run, so that the error is that of the modes.
const REFINEMENT: f64 = 4.0;

pub(super) enum Replay {
    Alone(Box<Dynamics>),
    Loaded {
        leapfrog: Box<Leapfrog>,
        /// The impulses of the last snapshot, in N s, and the length of the last step, in s.
        impulses: Vec<DVec3>,
        last_step: f64,
    },
}

impl Replay {
    pub fn new(dynamics: Dynamics, recording: &Recording) -> Result<Self, KltError> {
        if !recording.is_coupled() {
            return Ok(Self::Alone(Box::new(dynamics)));
        }
        let duration = recording.snapshots.last().map_or(0.0, |last| last.time);
        let interval = (duration / recording.snapshots.len() as f64).max(f64::MIN_POSITIVE);
        let refinement = if dynamics.is_wholly_modal() {
            REFINEMENT
        } else {
            1.0
        };
        let longest = dynamics.suggested_coupled_step(0.0).min(interval) / refinement;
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
                let steps = (interval / leapfrog.longest).ceil();
                let step = interval / steps;
                for left in (0..steps as u64).rev() {
                    let force_time = std::mem::replace(last_step, step).midpoint(step);
                    leapfrog.follow_stiffness();
                    leapfrog.predict(step, force_time);
                    let mut impulse = accelerations.clone();
                    scale(&mut impulse, force_time);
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
