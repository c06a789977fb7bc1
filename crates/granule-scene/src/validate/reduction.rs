//! Checks of the `reduction` key.

use super::Checked;
use super::values::{count, not_negative, optional, region};
use crate::format::{Bounds, Contacts, Reduction};
use crate::text::Place;

pub(super) fn check(reduction: &Reduction, at: Place<'_>) -> Checked {
    let Reduction::Aggregates {
        merge,
        contacts,
        trial,
        sensors,
        ..
    } = reduction;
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

fn bounds(bounds: Option<Bounds>, at: Place<'_>) -> Checked {
    let Some(bounds) = bounds else { return Ok(()) };
    optional(bounds.incident, at.key("incident"), not_negative)?;
    optional(bounds.separating, at.key("separating"), not_negative)?;
    optional(bounds.tangential, at.key("tangential"), not_negative)?;
    optional(bounds.rolling, at.key("rolling"), not_negative)
}
