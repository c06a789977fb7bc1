//! Checks of a scene's values that need no files. Each error shows the line of the value at fault.

mod air;
mod bodies;
mod elastic;
mod fields;
mod joints;
mod materials;
mod measures;
mod parts;
mod reduction;
mod reduction_list;
mod sources;
mod space;
mod table_file;
mod timed;
mod values;

use crate::description::{Description, Scheme, Solver, VERSION};
use crate::error::SceneError;
use crate::text::Place;
pub use materials::{material_table, particle_material};
pub use parts::Part;
pub(crate) use reduction_list::decode_with_reductions;
pub(crate) use timed::resolve as resolve_timed_values;
use values::{count, label, not_negative, optional, positive, region, share, timed};

type Checked = Result<(), SceneError>;

/// Refuses an unknown version or an impossible feature. It runs before decoding, whose errors would mislead.
pub(crate) fn features(scene: Place<'_>) -> Checked {
    let version = scene.key("version");
    let given = version.word().and_then(|word| word.parse::<u32>().ok());
    if let Some(number) = given.filter(|&number| number != VERSION) {
        let fix =
            format!("this Granule reads version {VERSION}; a later scene needs a later Granule");
        return Err(version.error(format!("the scene is of version {number}"), fix));
    }
    joints::locks(scene.key("joints"))
}

pub(crate) fn values(scene: &Description, at: Place<'_>) -> Checked {
    not_negative(scene.duration, at.key("duration"))?;
    optional(scene.time_step, at.key("time_step"), positive)?;
    space::check(scene, at)?;
    elastic::check(scene, at)?;
    materials::materials(scene, at.key("materials"))?;
    materials::pairs(scene, at.key("pairs"))?;
    let (at_body, at_joint) = (at.key("bodies").keys(), at.key("joints").keys());
    for (name, each) in &scene.bodies {
        bodies::check(scene, name, each, at_body(name))?;
    }
    for (name, each) in &scene.joints {
        joints::check(scene, name, each, at_joint(name))?;
    }
    for (name, members) in &scene.clumps {
        sources::clump(name, members, at.key("clumps").key(name))?;
    }
    for (name, mesh) in &scene.clump_meshes {
        sources::clump_mesh(scene, name, mesh, at.key("clump_meshes").key(name))?;
    }
    if let Some(given) = &scene.air {
        air::check(scene, given, at.key("air"))?;
    }
    for (index, each) in scene.particles.iter().enumerate() {
        sources::source(scene, each, at.key("particles").item(index))?;
    }
    for (name, sink) in &scene.sinks {
        label(name, at.key("sinks").key(name))?;
        region(sink, at.key("sinks").key(name))?;
    }
    for (name, outlet) in &scene.outlets {
        let at = at.key("outlets").key(name);
        label(name, at)?;
        region(&outlet.region, at.key("region"))?;
        timed(&outlet.velocity, at.key("velocity"), |velocity, at| {
            space::in_plane(scene, velocity, at)
        })?;
    }
    if let Some(given) = &scene.fields {
        fields::check(scene, given, at.key("fields"))?;
    }
    for (name, each) in &scene.measures {
        measures::check(scene, name, each, at.key("measures").key(name))?;
    }
    let reduction = scene.reduction.as_ref();
    optional(reduction, reduction_list::first_place(at), reduction::check)?;
    solver(&scene.solver, at.key("solver"))?;
    let output = at.key("output");
    optional(scene.output.every, output.key("every"), positive)?;
    let checkpoints = output.key("checkpoint_every");
    optional(scene.output.checkpoint_every, checkpoints, not_negative)?;
    optional(
        scene.output.steady_from,
        output.key("steady_from"),
        not_negative,
    )?;
    output.key("contacts").require(
        scene.output.frames || !scene.output.contacts,
        "contact forces are part of the frames, which are turned off",
        "set `frames: true` or `contacts: false`",
    )
}

fn solver(solver: &Solver, at: Place<'_>) -> Checked {
    at.key("accuracy").require(
        (0.1..=1000.0).contains(&solver.accuracy),
        "`accuracy` must be from 0.1 to 1000",
        "use 1 for the default, or 2 to halve every error that is tolerated",
    )?;
    share(solver.tolerance, at.key("tolerance"))?;
    count(solver.max_iterations, at.key("max_iterations"))?;
    optional(solver.impact_speed, at.key("impact_speed"), not_negative)?;
    at.key("anticipate").require(
        solver.anticipate || solver.scheme != Scheme::Spook,
        "the `Spook` scheme always makes contacts before they touch",
        "set `scheme: MoreauJean` or `scheme: Staggered`, or remove `anticipate`",
    )
}
