//! The warning that the grains would disturb real air, which Granule's air does not let them do.

use granule_world::World;

/// The air is looked at once in so many steps.
const STEPS: u64 = 16;

/// Drag matters if it is over this share of the weight of the grains that feel it.
const NOTABLE_DRAG: f64 = 0.05;

/// Beyond this [disturbance](granule_world::AirLoad::disturbance), the grains would change the air's slip by over a tenth.
const NOTABLE_DISTURBANCE: f64 = 0.3;

/// Counts a look at which drag matters, and one at which the air would also be disturbed.
pub(super) fn look(world: &World, [mattered, disturbed]: &mut [u64; 2]) {
    let load = world
        .steps()
        .is_multiple_of(STEPS)
        .then(|| world.air_load());
    if let Some(load) = load
        .flatten()
        .filter(|load| load.drag > NOTABLE_DRAG * load.weight)
    {
        *mattered += 1;
        *disturbed += u64::from(load.disturbance > NOTABLE_DISTURBANCE);
    }
}

pub(super) fn warning([mattered, disturbed]: [u64; 2]) -> Option<String> {
    (4 * disturbed > mattered).then(|| {
        "the grains are so many that they would slow the wind or drag the air along, and shelter each other; \
         `air` does none of that, so their drag is too high. Use it for thin streams and loose grains, \
         or give it a `grid` that was found with the stream present"
            .to_owned()
    })
}
