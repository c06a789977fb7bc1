//! Preparing the particles and bodies that are added to a world after its scene was set up.

use std::path::Path;

use granule_format::{self as format, Description, Place, SceneError, figure};
use granule_geom::{Aabb, Mesh, MovingSphere, Shape, close_pairs, sort_spatially};
use granule_world::{Particle, World, suggested_time_step};

use crate::wall::{Wall, Walls};
use crate::{bodies, speeds};

/// An addition may overlap a particle by this share of the smaller diameter, as the particles of a soft bed do.
const ALLOWED_OVERLAP: f64 = 0.1;

/// Adds a body, and returns its warnings. `mesh` stands in for the file that its shape names, which is otherwise read
/// relative to the working folder.
///
/// # Errors
///
/// If the file cannot be read, or the world cannot have the body. The world is then as it was.
pub fn add_body(
    world: &mut World,
    scene: &Description,
    given: &format::Body,
    mesh: Option<Mesh>,
    at: Place<'_>,
) -> Result<Vec<String>, SceneError> {
    at.key("motion").require(
        !matches!(given.motion, format::Motion::Press { speed: None, .. }),
        "a press that is added to a running simulation has no default speed",
        "add `speed: ...` in m/s",
    )?;
    let mut warnings = Vec::new();
    let shape = match mesh {
        Some(mesh) => Shape::Mesh(mesh),
        None => bodies::shape(
            Path::new(""),
            &given.shape,
            0,
            at.key("shape"),
            &mut warnings,
        )?,
    };
    let names = Vec::from_iter(scene.bodies.keys());
    bodies::add_one(bodies::with_shape(given, shape, scene, &names), world, at)?;
    Ok(warnings)
}

/// The number of particles that lie deep in a body as it is now.
pub fn particles_in_body(world: &World, body: usize) -> usize {
    let walls = Walls::new(Wall::all_now(world).filter(|wall| wall.index == body));
    (world
        .particles()
        .filter(|particle| wall_in_the_way(&walls, particle).is_some()))
    .count()
}

fn wall_in_the_way<'a>(walls: &'a Walls<'a>, particle: &Particle) -> Option<&'a Wall<'a>> {
    let core = particle.radius() - ALLOWED_OVERLAP * particle.diameter;
    walls.near(particle.position, core).find(|wall| {
        wall.body.stops(particle.material) && wall.overlap(particle.position, core).is_some()
    })
}

/// Refuses particles that would start deep inside a body, a particle of the world or each other, and be thrown out.
/// `body_name` gives a body's name from its number. The particles must be finite, and the world's up to date.
pub fn require_clear<'a>(
    world: &World,
    added: &[Particle],
    body_name: impl Fn(usize) -> &'a str,
) -> Result<(), SceneError> {
    let (cell, walls) = (world.settings().cell, Walls::new(Wall::all_now(world)));
    let wrapped = |mut particle: Particle| {
        particle.position = cell.wrap(particle.position);
        particle
    };
    let mut all = Vec::from_iter(added.iter().copied().map(wrapped));
    for (index, particle) in all.iter().enumerate() {
        if let Some(wall) = wall_in_the_way(&walls, particle) {
            let name = body_name(wall.index);
            let cause = format!("the new particle at index {index} is inside the body `{name}`");
            return Err(SceneError::new(cause, wall.advice("move it")));
        }
    }
    let largest = added.iter().map(Particle::radius).fold(0.0, f64::max);
    let bounds = Aabb::around(all.iter().map(|particle| particle.position));
    let reach = 0.5 * bounds.size() + largest;
    let is_near = |other: &&Particle| {
        (cell.shortest(other.position - bounds.centre()).abs())
            .cmple(reach + other.radius())
            .all()
    };
    all.extend(world.particles().filter(is_near));

    let overlap = |pair: [u32; 2]| {
        let [first, second] =
            [pair[0].min(pair[1]), pair[0].max(pair[1])].map(|index| index as usize);
        let (own, other) = (&all[first], &all[second]);
        let depth =
            own.radius() + other.radius() - cell.shortest(own.position - other.position).length();
        let is_deep = depth > ALLOWED_OVERLAP * own.diameter.min(other.diameter);
        (is_deep && first < added.len()).then_some((first, second, depth))
    };
    // Neighbours in spatial order are tried first, since particles that are all in one place have too many pairs to list.
    let mut order = Vec::from_iter(0..added.len() as u32);
    sort_spatially(&mut order, |index| all[index as usize].position);
    let found = order
        .windows(2)
        .find_map(|pair| overlap([pair[0], pair[1]]))
        .or_else(|| {
            let sphere =
                |particle: &Particle| MovingSphere::at_rest(particle.position, particle.radius());
            let spheres = Vec::from_iter(all.iter().map(sphere));
            let across = cell.pairs_across(spheres.len(), |index| spheres[index]);
            close_pairs(&spheres)
                .into_iter()
                .chain(across)
                .find_map(overlap)
        });
    found.map_or(Ok(()), |(first, second, depth)| {
        let other = match second < added.len() {
            true => format!("the one at index {second}"),
            false => format!("the particle with the id {}", all[second].id()),
        };
        Err(SceneError::new(
            format!(
                "the new particle at index {first} is {} m inside {other}",
                figure(depth)
            ),
            "move it, and check that diameters and radii are not mixed up",
        ))
    })
}

/// The longest step, in s, that a scene would get for particles of this diameter and speed among the world's bodies. The
/// box `extent` holds all that matters of those bodies.
pub fn longest_step(world: &World, diameter: f64, speed: f64, extent: Aabb) -> Option<f64> {
    let (settings, fastest) = (
        world.settings(),
        speeds::fastest(world.bodies(), &[], extent),
    );
    let step = suggested_time_step(diameter, settings.gravity, fastest.max(speed))?;
    Some(step / settings.accuracy)
}
