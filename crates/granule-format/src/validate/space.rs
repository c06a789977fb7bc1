//! Checks of the `periodic` and `planar` keys, and of what they ask of others.

use granule_geom::Cell;

use super::Checked;
use super::values::{physical_size, positive};
use crate::description::{AXES, Description, Vector};
use crate::text::Place;

pub(super) fn check(scene: &Description, at: Place<'_>) -> Checked {
    for (span, axis) in scene.spans().into_iter().zip(AXES) {
        let Some((min, max)) = span else { continue };
        let at = at.key("periodic").key(axis);
        at.require(
            Cell::new([span, None, None]).is_ok(),
            &format!("the cell has no length in {axis}: it runs from {min} to {max}"),
            "write `(min, max)`, with `max` above `min`",
        )?;
        physical_size(max - min, at.called("max - min"))?;
    }
    let Some(planar) = scene.planar else {
        return Ok(());
    };
    positive(planar.thickness, at.key("planar").key("thickness"))?;
    at.key("periodic").key("y").require(
        scene.spans()[1].is_none(),
        "a planar scene lies in the plane y = 0, so it cannot repeat along y",
        "remove `y`; `x` and `z` can repeat",
    )?;
    in_plane(scene, scene.gravity, at.key("gravity"))
}

pub(super) fn in_plane(scene: &Description, vector: Vector, at: Place<'_>) -> Checked {
    if scene.planar.is_none() || vector[1] == 0.0 {
        return Ok(());
    }
    let key = at.name();
    let cause = format!("a planar scene lies in the plane y = 0, but `{key}` has a y part");
    let fix = "set it to 0; the plane's axes are x and z";
    Err(at.item(1).error(cause, fix))
}

pub(super) fn turns_in_plane(scene: &Description, spin: Vector, at: Place<'_>) -> Checked {
    at.require(
        scene.planar.is_none() || [spin[0], spin[2]] == [0.0; 2],
        "a disc of a planar scene can spin only about y",
        "set the x and z parts to 0",
    )
}
