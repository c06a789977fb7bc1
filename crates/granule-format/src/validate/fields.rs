//! Checks of the `fields` key.

use super::Checked;
use super::bodies::known_body;
use super::values::{count, not_negative, optional, positive, region};
use crate::description::{Description, Fields, Kernel, Region};
use crate::text::Place;

pub(super) fn check(scene: &Description, fields: &Fields, at: Place<'_>) -> Checked {
    let (min, max) = (fields.min, fields.max);
    region(&Region::Box { min, max }, at)?;
    for axis in 0..3 {
        let length = max[axis] - min[axis];
        positive(length, at.key("max").item(axis).called("max - min"))?;
        count(fields.voxels[axis], at.key("voxels").item(axis))?;
    }
    if let Kernel::Gaussian { width } = fields.kernel {
        positive(width, at.key("kernel").key("width"))?;
    }
    optional(fields.every, at.key("every"), positive)?;
    not_negative(fields.from, at.key("from"))?;
    if let Some(body) = &fields.follows {
        known_body(scene, body, at.key("follows"))?;
    }
    for (index, body) in fields.loads.iter().enumerate() {
        let at = at.key("loads").item(index);
        known_body(scene, body, at)?;
        let is_new = !fields.loads[..index].contains(body);
        at.require(is_new, "this body is listed twice", "remove one of the two")?;
    }
    Ok(())
}
