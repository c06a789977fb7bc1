//! Feeding each outlet with the mass that it took in training.
//!
//! An outlet takes whatever reaches it, and it is only a few voxels wide, so the field alone would feed it too much or too
//! little. Each outlet therefore has an account of the mass that it is owed, and the flow near it quickens or slows until
//! that is settled.

use glam::DVec3;
use granule_geom::Region;
use granule_world::{Seam, stored};

use crate::VelocityField;

/// The flow near an outlet doubles when the outlet is owed what it takes in a stroke of one voxel, and stops when it has
/// taken as much too much. That stroke is at least this many predictions long, or the correction would overshoot.
const LEAST_CREDIT: f64 = 3.0;

/// An outlet draws a warning if its intake is off by this share.
const NOTABLE: f64 = 0.05;

/// The masses of one outlet, in kg.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Account {
    /// The mass by which its intake lags behind that of training. It is limited, so that an outlet which has run empty
    /// makes up for nothing later.
    owed: f64,
    /// All that it should have taken.
    expected: f64,
    /// What it took too much or too little beyond that limit, although material lay at it.
    missed: f64,
}

stored!(Account { "owed" => owed, "expected" => expected, "missed" => missed });

impl VelocityField {
    /// For each of the world's outlets, the factor on the flow near it. Also books what each is to take in the coming
    /// `seconds`.
    pub(crate) fn settle_outlets(&mut self, seconds: f64) -> Vec<f32> {
        let (model, outlets) = (self.flow.model(), &self.flow.outlets);
        let mut factors = vec![1.0; outlets.len()];
        let accounts = self.coupling.outlets.iter().zip(&mut self.accounts);
        for ((&outlet, account), discharge) in accounts.zip(&model.header.discharges) {
            let (region, speed) = (&outlets[outlet].0, outlets[outlet].1.length());
            let (loading, stroke) = (discharge.loading(speed), speed * seconds);
            let credit = loading
                * model
                    .grid
                    .spacing()
                    .min_element()
                    .max(LEAST_CREDIT * stroke);
            let owed = account.owed.min(credit).max(-credit);
            // What pours into a shut outlet until it is full is no discharge.
            if owed != account.owed && stroke > 0.0 && (owed < 0.0 || self.flow.is_supplied(region))
            {
                account.missed += (account.owed - owed).abs();
            }
            if credit > 0.0 {
                factors[outlet] = (1.0 + owed / credit) as f32;
            }
            account.owed = owed + loading * stroke;
            account.expected += loading * stroke;
        }
        factors
    }

    /// Books the carried particles that entered an outlet in their latest move, which took `seconds`.
    pub(crate) fn book_carried(&mut self, seconds: f64) {
        for (&outlet, account) in self.coupling.outlets.iter().zip(&mut self.accounts) {
            let bounds = self.flow.outlets[outlet].0.bounds();
            let near =
                (self.flow.grains.iter()).filter(|grain| grain.may_have_met(bounds, seconds));
            let moves = near.map(|grain| {
                (
                    grain.position,
                    grain.velocity.as_dvec3() * seconds,
                    grain.mass.into(),
                )
            });
            account.owed -= entered(&self.flow.outlets[outlet].0, moves);
        }
    }

    /// Books the resolved particles that entered an outlet in the world's last step.
    pub(crate) fn book_resolved(&mut self, world: &Seam) {
        let seconds = world.time_step();
        for (&outlet, account) in self.coupling.outlets.iter().zip(&mut self.accounts) {
            let moves = (world.free_particles()).map(|particle| {
                (
                    particle.position,
                    particle.velocity * seconds,
                    particle.mass(),
                )
            });
            let open = world
                .outlets(seconds)
                .nth(outlet)
                .filter(|found| found.1 != DVec3::ZERO);
            account.owed -= open.map_or(0.0, |(region, _)| entered(&region, moves));
        }
    }

    /// A warning for each outlet that the field has failed to feed as in training.
    pub(crate) fn outlet_warnings(&self) -> impl Iterator<Item = String> {
        let accounts = self
            .accounts
            .iter()
            .zip(&self.flow.model().header.discharges);
        let amiss = accounts.filter(|(account, _)| account.missed > NOTABLE * account.expected);
        amiss.map(|(_, discharge)| {
            format!(
                "the velocity field could not feed the outlet `{}` as it was fed in training, so its discharge is wrong; \
                 tie its velocity to the controls as in training, and train on runs that draw on it",
                discharge.name
            )
        })
    }
}

/// The mass that entered a region, from each particle's position, the displacement that brought it there, and its mass.
fn entered(region: &Region, moves: impl Iterator<Item = (DVec3, DVec3, f64)>) -> f64 {
    let bounds = region.bounds();
    let enters = |&(end, travel, _): &(DVec3, DVec3, f64)| {
        let start = end - travel;
        let is_near =
            start.max(end).cmpge(bounds.min).all() && start.min(end).cmple(bounds.max).all();
        is_near && !region.contains(start) && region.meets(start, end)
    };
    moves.filter(enters).map(|(.., mass)| mass).sum()
}
