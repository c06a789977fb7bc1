//! The memory of a scene of loose grains.
//!
//! Sizes are in bytes. Where a structure is private to its crate, the comment names it.

use std::collections::BTreeMap;

use granule_format::{self as format, Description, Joint, Measure, Reduction, Scene, Scheme};
use granule_mcp::{Image, Impulse, Pair, Sphere, Twist};
use granule_world::{ContactForce, Motion, Particle, World};

use super::{Amounts, REPORTED_PARTICLE, model_bytes, replay_bytes, text_bytes};
use crate::bodies::{drawn_triangles, triangle_count};
use crate::timing::Timing;

const fn bytes<T>() -> f64 {
    size_of::<T>() as f64
}

/// The same size for a contact of either kind.
const fn each_contact(bytes: f64) -> Amounts {
    Amounts::new(0.0, bytes, bytes)
}

const fn each_particle(bytes: f64) -> Amounts {
    Amounts::new(bytes, 0.0, 0.0)
}

/// What the world keeps from step to step: each particle with its place in the spatial order and its keys in the
/// `History`, and there each contact's impulse, with a normal if it is at a body.
pub(super) const WORLD: Amounts = Amounts::new(
    bytes::<Particle>() + 4.0 + 24.0,
    4.0 + bytes::<Impulse>(),
    16.0 + bytes::<Impulse>(),
);

/// The vectorised solver: four `Slot`s for a particle; a lane of a `Batch`, the second stage's targets and the indices
/// for a contact; and a lane of a `Surface` at a body.
const SOLVER: Amounts = Amounts::new(4.0 * 32.0, 56.0 + 8.0 + 16.0, 56.0 + 8.0 + 16.0 + 24.0);
/// A lane of `Rolling`, and its arm.
const ROLLING: Amounts = each_contact(40.0);

/// What a step fills afresh. For a particle: its `SortedParticle` and `Sphere`, small columns beside them, its share of
/// the search tree and its cover in the neighbour list, and its solved velocity and travel. For a contact: its `Pair`,
/// its impulse and its entry among the loaded ones. A pair was first a candidate, with its `Passings` and its place in
/// the neighbour list, and a contact at a body is a `WallContact`.
const STEP: Amounts = Amounts::new(
    64.0 + bytes::<Sphere>() + 24.0 + (88.0 + 32.0) + (bytes::<Twist>() + 24.0),
    bytes::<Pair>() + bytes::<Impulse>() + 13.0 + 32.0,
    bytes::<Pair>() + bytes::<Impulse>() + 13.0 + 160.0,
);

/// What a step holds only for a while: the neighbour list's own tree, and the threads' lists of contacts at bodies.
/// The `Move`s come later, and take less.
const PASSING: Amounts = Amounts::new(88.0, 0.0, 160.0);

/// A lane of `Levers`, which a contact of a clump has, and its entry in the list of such contacts.
const LEVERS: Amounts = each_contact(96.0 + 12.0);

/// A contact that is solved in double precision, as those of light free bodies and large aggregates are: a `Row`, and a
/// `Body` for a side that is prescribed or is a single sphere.
const ROW: f64 = 320.0;
const ROW_BODY: f64 = 176.0;

/// A sphere of a clump has a place in it. Its clump has a `ClumpState`, a `RigidState`, a `RigidBody`,
/// a `SmallBody` in the solver and a velocity in the solution.
const CLUMP_SPHERE: f64 = 32.0;
const CLUMP: f64 = 240.0 + 208.0 + 144.0 + ROW_BODY + 128.0;
/// A checkpoint copies the `ClumpState`, with a pointer for each number of its inertia.
const SAVED_CLUMP: f64 = 228.0 + 72.0;

/// A frame's arrays: the particles' columns, and each contact as a `ContactForce` and again as columns.
const FRAME: Amounts = each_particle(3.0 * 24.0 + 5.0 * 8.0);
const FRAME_CONTACTS: Amounts = each_contact(bytes::<ContactForce>() + 96.0);

/// A measure of the bed's shape or mixing holds each particle as a ball, with its place in a search and its neighbours.
const SHAPE_MEASURE: Amounts = each_particle(40.0 + 88.0 + 96.0);

/// A checkpoint is a copy of [`WORLD`] by columns. The history's links are listed first, and the column that is being
/// copied takes a pointer for each of its numbers.
const CHECKPOINT: Amounts =
    Amounts::new(bytes::<Particle>() + 8.0 + 64.0, 32.0 + 32.0 + 72.0, 160.0);

/// Rigid aggregates keep for a particle a `Member`, its entry in a grid, its record of calm, its next
/// check and the change of its load. Each side of a frozen contact has a `Link`, in a list with room to grow.
const AGGREGATES: Amounts = Amounts::new(112.0 + 80.0 + 64.0 + 24.0, 2.0 * 80.0, 80.0);
/// Merging lists each contact as a `Link` and as two edges of a graph, and its nodes in sets.
const MERGING: Amounts = Amounts::new(80.0, 68.0 + 32.0, 68.0 + 128.0);
/// Their checkpoint copies each `Member` and `Link`, with the pointers for one column.
const AGGREGATES_CHECKPOINT: Amounts = Amounts::new(124.0, 2.0 * (60.0 + 56.0), 60.0 + 56.0);

/// A velocity field keeps a `Grain` and an entry in a grid for each particle.
const VELOCITY_FIELD: Amounts = each_particle(56.0 + 48.0);

/// A triangle's `Facet` and its share of the mesh's tree. While the tree is built there are also the file's bytes and
/// triangles, their boxes and the builder's nodes. A frame copies the corners.
const TRIANGLE: f64 = 168.0 + 128.0;
pub(crate) const BYTES_PER_TRIANGLE: f64 = TRIANGLE + 50.0 + 72.0 + 48.0 + 128.0;
const DRAWN_TRIANGLE: f64 = 72.0;

/// A voxel's sums. A checkpoint that falls within a sample copies them twice, with a pointer for each number. A frame
/// has five numbers for a voxel, and nine more for its stress.
const VOXEL: f64 = 176.0;
const SAVED_VOXEL: f64 = 3.0 * VOXEL;
const DRAWN_VOXEL: [f64; 2] = [40.0, 112.0];

/// A body's state, paths, loads and columns, and the points of a free body's `Outline` with its contacts.
const BODY: f64 = 3e3;
const FREE_BODY: f64 = 4e3;

/// The rows of a joint, and the bytes of one as a `JointRow` and in the solver.
const JOINT_ROWS: f64 = 6.0;
const JOINT_ROW: f64 = 160.0 + 280.0;

/// A stretch of a run: the bytes that do not depend on the particles, and those that do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Phase {
    pub fixed: f64,
    pub each: Amounts,
}

impl Phase {
    pub fn bytes(&self, counts: Amounts) -> f64 {
        self.fixed + self.each.dot(counts)
    }
}

/// The memory that a scene of loose grains takes with any numbers of particles and contacts.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    /// A step, a frame, building the largest mesh, a checkpoint and the report.
    pub(super) phases: [Phase; 5],
    /// The bytes for meshes, for bodies with their joints and for fields, by which an error chooses its advice.
    pub(super) meshes: f64,
    pub(super) machines: f64,
    pub(super) fields: f64,
}

impl Demand {
    /// The demand of a scene whose `world` has its bodies. `clumps` are the numbers of spheres in clumps and of clumps,
    /// over that of all spheres. The run writes so many `frames`, of at most so many `particles`.
    pub fn new(
        scene: &Scene,
        world: &World,
        clumps: [f64; 2],
        frames: f64,
        timing: Timing,
        particles: f64,
    ) -> Self {
        let description = &scene.description;
        let [kept, step, saved] = sizes(description, world, clumps, timing);
        let frame = (FRAME + FRAME_CONTACTS * f64::from(description.output.contacts))
            * f64::from(description.output.frames);
        let is_of_shape =
            |measure: &Measure| matches!(measure, Measure::Repose { .. } | Measure::Mixing { .. });
        let frame =
            frame + SHAPE_MEASURE * f64::from(description.measures.values().any(is_of_shape));

        let triangles = || world.bodies().iter().map(triangle_count);
        let meshes = triangles().sum::<usize>() as f64 * TRIANGLE;
        let [sums, drawn_fields, saved_fields] = field_bytes(description, timing);
        let largest = triangles().max().unwrap_or(0) as f64;
        let building = largest * (BYTES_PER_TRIANGLE - TRIANGLE);
        let drawing = f64::from(description.output.frames) * largest * DRAWN_TRIANGLE;
        // The report keeps each body's corners, and has spheres and cylinders as triangles too.
        let shapes = world
            .bodies()
            .iter()
            .filter(|body| triangle_count(body) == 0);
        let replayed = shapes.map(drawn_triangles).sum::<usize>() as f64
            * DRAWN_TRIANGLE
            * f64::from(description.output.frames);
        let is_free = |motion: &Motion| matches!(motion, Motion::Free(_));
        let free_meshes = world.bodies().iter().filter(|body| is_free(&body.motion));
        let outlines = free_meshes.map(triangle_count).sum::<usize>() as f64 * TRIANGLE;
        let machines = world.bodies().len() as f64 * BODY
            + movable(world) * FREE_BODY
            + joint_bytes(description);
        // A model is read whole, and then as numbers.
        let fixed = text_bytes(scene) + meshes + outlines + machines + 2.0 * model_bytes(scene);
        let phase = |own: f64, each: Amounts| Phase {
            fixed: fixed + own,
            each,
        };
        Self {
            phases: [
                phase(sums, kept + step + PASSING),
                phase(sums + drawn_fields.max(drawing), kept + step + frame),
                phase(building, Amounts::default()),
                phase(sums + saved_fields, kept + saved),
                phase(
                    replayed + replay_bytes(frames, particles),
                    each_particle(REPORTED_PARTICLE),
                ),
            ],
            meshes: meshes + building,
            machines: machines + replayed,
            fields: sums + saved_fields,
        }
    }
}

/// The bytes for a particle and for each kind of contact: those that are kept between steps, and those that a step and a
/// checkpoint add.
fn sizes(
    scene: &Description,
    world: &World,
    [clumped, clumps]: [f64; 2],
    timing: Timing,
) -> [Amounts; 3] {
    let (mut kept, mut step, mut saved) = (WORLD, STEP, CHECKPOINT);
    let rolls = (world.materials().laws().iter()).any(|law| law.rolling > 0.0);
    let with_levers = 1.0 - (1.0 - clumped).powi(2);
    let solver = SOLVER + ROLLING * f64::from(rolls) + LEVERS * with_levers;
    // The share of each kind of contact that is solved in double precision.
    let exact = f64::from(scene.solver.reference);
    let exact_at_walls = exact.max(movable(world) / world.bodies().len().max(1) as f64);
    kept = kept
        + Amounts::new(
            solver.particles + clumped * CLUMP_SPHERE + clumps * CLUMP,
            solver.pairs + exact * (ROW - solver.pairs),
            solver.wall_contacts + exact_at_walls * (ROW + ROW_BODY - solver.wall_contacts),
        );
    saved = saved + each_particle(clumped * CLUMP_SPHERE + clumps * SAVED_CLUMP);
    if scene.solver.reference {
        step = step + each_particle(ROW_BODY + 2.0 * bytes::<Twist>());
    }
    if scene.solver.scheme != Scheme::Spook {
        // Each particle has a midpoint.
        kept = kept + each_particle(32.0);
    }
    // Clumps and outlets give each particle an `Image` in the world, and they and reductions one in the solver.
    let is_bound = clumped > 0.0 || !scene.outlets.is_empty();
    let images = f64::from(is_bound) + f64::from(is_bound || scene.reduction.is_some());
    step = step + each_particle(images * bytes::<Image>());
    match &scene.reduction {
        Some(Reduction::Aggregates { merge, .. })
            if timing.is_adaptive || timing.steps >= merge.steps.into() =>
        {
            kept = kept + AGGREGATES;
            step = step + MERGING;
            saved = saved + AGGREGATES_CHECKPOINT;
        }
        Some(Reduction::VelocityField { .. }) => kept = kept + VELOCITY_FIELD,
        _ => {}
    }
    [kept, step, saved]
}

/// The number of bodies that contacts can move.
fn movable(world: &World) -> f64 {
    let motions = world.bodies().iter().map(|body| &body.motion);
    motions.filter(|motion| !motion.is_prescribed()).count() as f64
}

/// The bytes of the scene's fields: their sums, and what a frame and a checkpoint add. A grid with too many voxels counts
/// as none, since it is refused later with a clearer message.
fn field_bytes(scene: &Description, timing: Timing) -> [f64; 3] {
    let Some(fields) = &scene.fields else {
        return [0.0; 3];
    };
    let voxels = crate::field_grid(fields).map_or(0.0, |grid| grid.voxels() as f64);
    let drawn = DRAWN_VOXEL[usize::from(fields.stress)] * f64::from(scene.output.frames);
    let spans_steps = fields.every.unwrap_or(timing.every) > timing.step;
    [VOXEL, drawn, SAVED_VOXEL * f64::from(spans_steps)].map(|each| voxels * each)
}

/// The bytes for the scene's joints. All rows on one free body are coupled, in a symmetric matrix and in two factors.
fn joint_bytes(scene: &Description) -> f64 {
    let is_free = |body: &str| matches!(scene.bodies[body].motion, format::Motion::Free { .. });
    let mut rows = BTreeMap::<&str, f64>::new();
    for joint in scene.joints.values().map(Joint::parts) {
        let sides = [Some(joint.body), joint.base].into_iter().flatten();
        for body in sides.filter(|&body| is_free(body)) {
            *rows.entry(body).or_default() += JOINT_ROWS;
        }
    }
    let entries: f64 = rows.values().map(|rows| 0.5 * rows * rows).sum();
    scene.joints.len() as f64 * JOINT_ROWS * JOINT_ROW + 3.0 * entries * bytes::<f64>()
}
