//! A run of the full model, and a hybrid's error on it.

use std::borrow::Cow;

use glam::{DVec2, DVec3};

use super::replay::Replay;
use crate::monitor::{Indicators, contact_damping};
use crate::support_shares::{SupportShares, on_supports};
use crate::{Body, Dynamics, KltError, Model, Settings};

/// The number of times that a repeated run is monitored, which is about as often as a user's run is.
const CHECKS: usize = 25;

/// Snapshots of one run of the full model.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(super) body: Body,
    pub(super) snapshots: Vec<Snapshot>,
    /// The damping that the run had, in 1/s. The body of a [reference](Self::reference) may have more.
    pub(super) own_damping: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Snapshot {
    pub time: f64,
    pub displacements: Vec<DVec3>,
    pub velocities: Vec<DVec3>,
    /// The sum of the contacts' impulses on each particle so far, if the body was in a world.
    impulses: Option<Vec<DVec3>>,
}

impl Snapshot {
    /// The displacements and the velocities by which errors are judged. Those of a body in a world leave out what only
    /// [carries](Body::carried) it along.
    pub fn own_motion<'a>(&'a self, body: &Body) -> [impl Iterator<Item = DVec3> + use<'a>; 2] {
        [&self.displacements, &self.velocities].map(|vectors| {
            let carried = (self.impulses.as_ref()).map_or(DVec3::ZERO, |_| body.carried(vectors));
            vectors.iter().map(move |vector| vector - carried)
        })
    }

    /// The sum of the squared forces on the supports in a lone `hybrid` at this snapshot's time, and in the snapshot.
    fn squared_support_forces(&self, hybrid: &Dynamics, shares: &SupportShares) -> DVec2 {
        let unknowns = hybrid.unknowns();
        let moved = unknowns.rest.iter().zip(&self.displacements);
        let positions = Vec::from_iter(moved.map(|(rest, shift)| rest + shift));
        let pairs = unknowns.pairs.at(&positions, 0.0);
        let recorded = on_supports(&unknowns.body, &unknowns.pairs.forces(&pairs, &positions));
        let found = shares.support_forces(unknowns, &hybrid.untouched_moment());
        let squares = |forces: Vec<DVec3>| forces.into_iter().map(DVec3::length_squared).sum();
        DVec2::new(squares(found), squares(recorded))
    }
}

impl Recording {
    /// A recording with no snapshots yet. Training wants a few hundred, spread over the run.
    pub fn new(body: Body) -> Self {
        Self {
            own_damping: body.damping,
            body,
            snapshots: Vec::new(),
        }
    }

    /// Adds each particle's displacement from rest, in m, and its velocity, in m/s, at a time after the last.
    pub fn add(&mut self, time: f64, displacements: Vec<DVec3>, velocities: Vec<DVec3>) {
        self.snapshots.push(Snapshot {
            time,
            displacements,
            velocities,
            impulses: None,
        });
    }

    /// [Adds](Self::add) a snapshot of a [`CoupledBody`](crate::CoupledBody), with its
    /// [`contact_impulses`](crate::CoupledBody::contact_impulses). Either all of a run's snapshots have them, or none.
    pub fn add_coupled(
        &mut self,
        time: f64,
        displacements: Vec<DVec3>,
        velocities: Vec<DVec3>,
        impulses: Vec<DVec3>,
    ) {
        self.snapshots.push(Snapshot {
            time,
            displacements,
            velocities,
            impulses: Some(impulses),
        });
    }

    pub(super) fn is_coupled(&self) -> bool {
        (self.snapshots.iter()).any(|snapshot| snapshot.impulses.is_some())
    }

    pub(super) fn is_valid(&self) -> bool {
        let fits = |vectors: &[DVec3]| {
            vectors.len() == self.body.positions.len()
                && (vectors.iter()).all(|vector| vector.length_squared().is_finite())
        };
        let is_coupled = self.is_coupled();
        !self.snapshots.is_empty()
            && (self.snapshots).is_sorted_by(|earlier, later| earlier.time < later.time)
            && (self.snapshots.iter()).all(|snapshot| {
                (0.0..f64::INFINITY).contains(&snapshot.time)
                    && fits(&snapshot.displacements)
                    && fits(&snapshot.velocities)
                    && snapshot.impulses.as_deref().map_or(!is_coupled, fits)
            })
    }

    /// The run that a hybrid is judged against.
    ///
    /// The loads of contacts are known only as means between snapshots, which shifts each blow in time, and a recorded
    /// load does not answer the body's motion as grains do. So a body that had contacts is run again in full, under
    /// those means and with the damping that the contacts gave it. The hybrid then gets the same.
    pub(super) fn reference(&self) -> Result<Cow<'_, Self>, KltError> {
        let Some(Snapshot {
            time,
            impulses: Some(impulses),
            ..
        }) = self.snapshots.last()
        else {
            return Ok(Cow::Borrowed(self));
        };
        let (mut sums, count) = ([0.0; 2], self.snapshots.len() as f64);
        for snapshot in &self.snapshots {
            for (sum, vectors) in sums.iter_mut().zip(snapshot.own_motion(&self.body)) {
                *sum += (vectors.zip(&self.body.masses))
                    .map(|(vector, mass)| mass * vector.length_squared() / count)
                    .sum::<f64>();
            }
        }
        let [moves, speeds] = sums;
        let frequency = (speeds / moves.max(f64::MIN_POSITIVE)).sqrt();
        let mut repeated = self.clone();
        let calming = contact_damping(&self.body, impulses, *time, speeds, frequency);
        repeated.body.damping += calming;
        let full = Dynamics::full(repeated.body.clone(), &Settings::default())?;
        let mut replay = Replay::new(full, self, 1.0)?;
        for snapshot in &mut repeated.snapshots {
            // The added drag must not hold back the body as a whole, so that part of it is given back.
            let carried = calming * self.body.carried(&snapshot.displacements);
            (snapshot
                .impulses
                .iter_mut()
                .flatten()
                .zip(&self.body.masses))
            .for_each(|(impulse, mass)| *impulse += carried * mass);
            replay.advance(snapshot.time, snapshot.impulses.as_deref(), false)?;
            snapshot.displacements = replay.dynamics().displacements();
        }
        Ok(Cow::Owned(repeated))
    }

    /// Repeats the run with a model. Returns the rms error over the rms displacement, which is infinite if the hybrid
    /// diverges, and the monitor's indicators. See [`Replay::new`] for the `refinement`.
    pub(super) fn errors_of(
        &self,
        model: &Model,
        refinement: f64,
    ) -> Result<(f64, Indicators), KltError> {
        let hybrid = Dynamics::hybrid(self.body.clone(), model, &Settings::default())?;
        let shares = (!self.is_coupled()).then(|| SupportShares::new(hybrid.unknowns()));
        let mut replay = Replay::new(hybrid, self, refinement)?;
        let (mut error, mut size, mut squares) = (0.0, 0.0f64, DVec2::ZERO);
        for (index, snapshot) in self.snapshots.iter().enumerate() {
            let is_checked = (index + 1) % self.snapshots.len().div_ceil(CHECKS) == 0;
            match replay.advance(snapshot.time, snapshot.impulses.as_deref(), is_checked) {
                Err(KltError::Diverged) => {
                    return Ok((f64::INFINITY, replay.dynamics().monitor.indicators()));
                }
                outcome => outcome?,
            }
            for (found, wanted) in replay
                .dynamics()
                .displacements()
                .iter()
                .zip(&snapshot.displacements)
            {
                error += found.distance_squared(*wanted);
            }
            if let Some(shares) = shares.as_ref().filter(|_| is_checked) {
                squares += snapshot.squared_support_forces(replay.dynamics(), shares);
            }
            let [displacements, _] = snapshot.own_motion(&self.body);
            size = displacements.fold(size, |sum, shift| sum + shift.length_squared());
        }
        let relative: f64 = error / size.max(f64::MIN_POSITIVE);
        let mut indicators = replay.dynamics().monitor.indicators();
        if squares.y > 0.0 {
            indicators.support_ratio = (squares.x / squares.y).sqrt().min(f64::MAX);
        }
        Ok((relative.sqrt(), indicators))
    }
}
