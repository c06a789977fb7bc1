//! Drums that turn near their critical speed, at which the shell's centripetal acceleration equals gravity.
//!
//! There a small change in the bed's grip decides whether it clings to the shell or falls across the drum. Granule's bed
//! is then livelier than one with tangential springs, and a shorter step removes only about half of the difference.

use std::ops::Range;

use granule_world::Motion;

use crate::model::View;

/// The Froude numbers ω²R/g that are near the critical speed. Below them the bed cascades or cataracts, and above them it centrifuges.
const NEAR_CRITICAL: Range<f64> = 0.8..2.0;

/// A wall is a drum's shell where the cosine between its normal and the way to the axis is greater than this.
const FACING_THE_AXIS: f64 = 0.9;

/// A shell with fewer contacts than this carries single grains, and not a bed.
const BED: usize = 10;

/// A warning for each drum that carries a bed near its critical speed as the run ends.
pub(super) fn near_critical_speed(view: View) -> impl Iterator<Item = String> {
    let names = view.setup.body_names().enumerate();
    names.filter_map(move |(body, name)| {
        let froude = froude_number(view, body)?;
        NEAR_CRITICAL.contains(&froude).then(|| {
            format!(
                "the drum `{name}` turns at {:.0}% of its critical speed, where its bed is about to centrifuge, \
                 and the bed's kinetic energy may be up to a quarter too high; \
                 `solver.accuracy: 10` halves that error, and several seeds show the scatter",
                100.0 * froude.sqrt()
            )
        })
    })
}

/// The Froude number of a body that spins with a bed on its inside, for the part of gravity that lies across its axis.
fn froude_number(view: View, body: usize) -> Option<f64> {
    let world = view.world;
    let Motion::Spin {
        centre,
        axis,
        speed,
    } = &world.bodies()[body].motion
    else {
        return None;
    };
    let contacts = view.contacts();
    let radii = Vec::from_iter(contacts.filter_map(|contact| {
        let inward = (*centre - contact.to).reject_from(*axis);
        let normal = (contact.from - contact.to).normalize_or_zero();
        let is_on_shell =
            contact.body == Some(body) && normal.dot(inward) > FACING_THE_AXIS * inward.length();
        is_on_shell.then(|| inward.length())
    }));
    (radii.len() >= BED).then(|| {
        let radius = radii.iter().sum::<f64>() / radii.len() as f64;
        let gravity = world.settings().gravity.reject_from(*axis).length();
        speed.at(world.time()).powi(2) * radius / gravity
    })
}
