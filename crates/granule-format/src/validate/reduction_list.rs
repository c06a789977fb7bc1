//! The key `reduction` as a list, which holds at most one reduction of the loose grains and one of the elastic body.

use crate::description::{Description, KARHUNEN_LOEVE, Reduction};
use crate::error::SceneError;
use crate::text::Place;

/// Decodes a scene, whose `reduction` may be a single one or a list in any order.
pub(crate) fn decode_with_reductions(root: Place<'_>) -> Result<Description, SceneError> {
    let at = root.key("reduction");
    if !at.is_list() {
        return root.decode();
    }
    let mut scene: Description = root.decode_without("reduction")?;
    let (mut of_grains, mut of_body) = (None, None);
    for (index, reduction) in at.decode::<Vec<Reduction>>()?.into_iter().enumerate() {
        let (slot, subject) = match reduction.kind() {
            KARHUNEN_LOEVE => (&mut of_body, "the elastic body"),
            _ => (&mut of_grains, "the loose grains"),
        };
        at.item(index).require(
            slot.replace(reduction).is_none(),
            &format!("this is a second reduction of {subject}"),
            "keep one of the two; a list pairs `Aggregates()` with `KarhunenLoeve(model: ...)`",
        )?;
    }
    let mut both = of_grains.into_iter().chain(of_body);
    (scene.reduction, scene.second_reduction) = (both.next(), both.next());
    Ok(scene)
}

/// The place of the value that [`Description::reduction`] holds.
pub(super) fn first_place(root: Place<'_>) -> Place<'_> {
    let at = root.key("reduction");
    let mut items = (0..at.count()).map(|index| at.item(index));
    let of_grains = items.find(|item| at.is_list() && item.kind() != Some(KARHUNEN_LOEVE));
    of_grains.unwrap_or(at)
}
