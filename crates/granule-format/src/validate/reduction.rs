//! Checks of the `reduction` key.

use super::Checked;
use super::values::{count, not_negative, optional, positive, region};
use crate::description::{Bounds, Contacts, Reduction, Resolved};
use crate::text::Place;

pub(super) fn check(reduction: &Reduction, at: Place<'_>) -> Checked {
    let (merge, contacts, trial, sensors) = match reduction {
        Reduction::Aggregates {
            merge,
            contacts,
            trial,
            sensors,
            ..
        } => (merge, contacts, trial, sensors),
        Reduction::VelocityField {
            interval, resolved, ..
        } => return velocity_field(*interval, *resolved, at),
        Reduction::KarhunenLoeve { .. } => return Ok(()),
    };
    bounds(merge.velocity, at.key("merge").key("velocity"))?;
    bounds(merge.acceleration, at.key("merge").key("acceleration"))?;
    count(merge.steps, at.key("merge").key("steps"))?;
    if let Contacts::Split { velocity, depth } = *contacts {
        bounds(velocity, at.key("contacts").key("velocity"))?;
        count(depth, at.key("contacts").key("depth"))?;
    }
    if let Some(solve) = trial.solve() {
        let at = at.key("trial");
        count(solve.iterations, at.key("iterations"))?;
        bounds(Some(solve.velocity), at.key("velocity"))?;
        optional(solve.force, at.key("force"), not_negative)?;
        optional(solve.torque, at.key("torque"), not_negative)?;
    }
    (sensors.iter().enumerate())
        .try_for_each(|(index, sensor)| region(sensor, at.key("sensors").item(index)))
}

fn velocity_field(interval: Option<f64>, resolved: Option<Resolved>, at: Place<'_>) -> Checked {
    optional(interval, at.key("interval"), positive)?;
    let Some(Resolved::Adaptive {
        depth,
        agitation,
        tolerance,
    }) = resolved
    else {
        return Ok(());
    };
    let at = at.key("resolved");
    optional(depth, at.key("depth"), not_negative)?;
    optional(agitation, at.key("agitation"), not_negative)?;
    optional(tolerance, at.key("tolerance"), not_negative)
}

fn bounds(bounds: Option<Bounds>, at: Place<'_>) -> Checked {
    let Some(bounds) = bounds else { return Ok(()) };
    optional(bounds.incident, at.key("incident"), not_negative)?;
    optional(bounds.separating, at.key("separating"), not_negative)?;
    optional(bounds.tangential, at.key("tangential"), not_negative)?;
    optional(bounds.rolling, at.key("rolling"), not_negative)
}
