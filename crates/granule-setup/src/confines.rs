//! The closed meshes that a fill or an emitter keeps inside or outside of.
//!
//! A closed mesh may be a shaft as well as a drum. Unless its body says which, it is solid for a source that is mostly outside it.

use glam::DVec3;
use granule_format::{self as format, Description, Place, Scene, SceneError};
use granule_geom::{Aabb, Cell, Mesh, Region, Shape};
use granule_world::World;

use crate::wall::Wall;
use crate::{bodies, sample};

/// The layer in which a face's grains appear is this many times as thick as the widest of them.
const FACE_DEPTH: f64 = 2.5;

/// A face counts as flat if none of it is further from its plane than this share of its length.
const FLAT: f64 = 1e-3;

/// The number of points by which a mesh is judged.
const POINTS: usize = 512;

/// Taking a mesh as solid draws a warning if that shuts out more than this share of a source's region.
const DOUBTFUL: f64 = 0.25;

/// Where a source may put the centres of its grains.
#[derive(Clone, Copy)]
pub(crate) struct Confines<'a> {
    pub region: Region,
    pub inside: Option<&'a Mesh>,
    pub solids: &'a [usize],
}

impl Confines<'_> {
    /// Whether a point of the region is inside the source's own mesh, and outside these walls where they are solid meshes.
    pub fn admits(&self, point: DVec3, walls: &[Wall], cell: &Cell) -> bool {
        let mut solids = walls
            .iter()
            .filter(|wall| self.solids.contains(&wall.index));
        self.inside.is_none_or(|mesh| {
            cell.images_of(mesh.bounds())
                .any(|shift| mesh.encloses(point - shift))
        }) && !solids.any(|wall| wall.encloses(point))
    }

    /// At most `count` points that are spread evenly over what it admits.
    pub fn points(&self, world: &World, walls: &[Wall], count: usize) -> Vec<DVec3> {
        let points = sample::points(self.region, world, 1000 * count);
        points
            .filter(|&point| self.admits(point, walls, &world.settings().cell))
            .take(count)
            .collect()
    }
}

fn mesh(
    scene: &Scene,
    given: &format::Shape,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Mesh, SceneError> {
    match bodies::shape(&scene.folder, given, 0, at, warnings)? {
        Shape::Mesh(mesh) => Ok(mesh),
        _ => format::unknown_variant(),
    }
}

/// The mesh of a source's `inside`, which is at `at`.
pub(crate) fn holder(
    scene: &Scene,
    given: &format::Shape,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Mesh, SceneError> {
    let mesh = mesh(scene, given, at, warnings)?;
    at.require(
        Shape::Mesh(mesh.clone()).solid().is_ok(),
        "this mesh is open, so it has no inside",
        "export the space that is to be filled as a closed surface",
    )?;
    Ok(mesh)
}

/// The layer in front of a face in which its grains appear, given the way that they go and the width of the widest, in m.
pub(crate) fn layer(
    scene: &Scene,
    given: &format::Shape,
    (heading, width): (DVec3, f64),
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Mesh, SceneError> {
    let face = mesh(scene, given, at, warnings)?;
    let areas = face.plain_triangles().map(|[a, b, c]| (b - a).cross(c - a));
    let largest = areas.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let normal = largest.unwrap_or_default().normalize();
    let heights = Aabb::around(
        face.plain_triangles()
            .flatten()
            .map(|corner| DVec3::X * normal.dot(corner)),
    );
    at.require(
        heights.size().x <= FLAT * face.bounds().size().length(),
        "this face is not flat",
        "export only the inlet's own face, with no thickness; give a closed mesh as `inside`",
    )?;
    let ahead = normal.dot(heading.normalize_or_zero());
    at.require(
        ahead.abs() > 0.05,
        "neither `velocity` nor gravity leads away from this face",
        "give the emitter a `velocity` that crosses it",
    )?;
    let layer = face.extruded(normal * (ahead.signum() * FACE_DEPTH * width));
    layer.map_err(|error| {
        at.error(
            error.to_string(),
            "export the face again, and check `scale`",
        )
    })
}

/// A source's region, cut down to the box around its mesh if it is a box.
pub(crate) fn region(
    given: format::Region,
    inside: Option<&Mesh>,
    at: Place<'_>,
) -> Result<Region, SceneError> {
    let (Some(mesh), Region::Box { min, max }) = (inside, given.geometry()) else {
        return Ok(given.geometry());
    };
    let (min, max) = (min.max(mesh.bounds().min), max.min(mesh.bounds().max));
    at.key("region").require(
        min.cmplt(max).all(),
        "this region does not reach the mesh of `inside`",
        "check the mesh's `scale`, or leave `region` out to use the whole mesh",
    )?;
    Ok(Region::Box { min, max })
}

/// The numbers of the bodies whose meshes the source at `at` must keep out of. `starts` is when it begins, in s, if it is an
/// emitter, into whose region a body may move later.
pub(crate) fn solids(
    (scene, world): (&Description, &World),
    confines: Confines,
    starts: Option<f64>,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, SceneError> {
    let walls = Vec::from_iter(
        Wall::all_at(world, starts.unwrap_or(0.0))
            .filter(|wall| matches!(wall.body.shape, Shape::Mesh(_))),
    );
    let (points, mut solids) = (confines.points(world, &[], POINTS), Vec::new());
    let at_mesh = at.key(if at.key("face").is_given() {
        "face"
    } else {
        "inside"
    });
    at_mesh.require(
        4 * points.len() > POINTS,
        "this mesh holds next to nothing of the region or the box around it",
        "check its `scale`, and that any `region` reaches into it; give parts that lie far apart a source each",
    )?;
    let given = Vec::from_iter(&scene.bodies);
    for images in walls.chunk_by(|one, next| one.index == next.index) {
        let (body, (name, given)) = (images[0].body, given[images[0].index]);
        let is_shut_in = |point: &&DVec3| images.iter().any(|image| image.encloses(**point));
        let share = points.iter().filter(is_shut_in).count() as f64 / points.len() as f64;
        let may_meet = share > 0.0 || (starts.is_some() && body.motion.moves_shape());
        let has_volume = images[0].has_volume();
        let is_stated = given.solid.is_some() || has_volume;
        // Testing that a mesh is closed is costly, so it comes last.
        if !given
            .solid
            .unwrap_or(may_meet && (has_volume || share < 0.5))
        {
            continue;
        } else if body.shape.solid().is_err() {
            let at = at.scene().key("bodies").key(name).key("solid");
            at.require(
                given.solid.is_none(),
                "this mesh is open, so it cannot be solid",
                "close the mesh, or remove `solid`",
            )?;
            continue;
        }
        solids.push(images[0].index);
        if share > DOUBTFUL
            && !is_stated
            && (starts.is_some() || world.body_pose(images[0].index).is_some())
        {
            let cause = format!(
                "{:.0}% of this region is in the closed mesh `{name}`, which is taken to be solid",
                100.0 * share
            );
            let fix = "to fill that mesh, give it here as `inside`; if it is solid, give its body `solid: true`";
            warnings.push(at.key("region").warning(cause, fix));
        }
    }
    Ok(solids)
}
