//! An elastic body as its scene gives it: particles, potential and supports.

use glam::DVec3;
use granule_contact::{Material, MaterialTable, Stiffness};
use granule_format::{self as format, Description, Place, Scene, SceneError, unknown_variant};
use granule_geom::{Aabb, Schedule};
use granule_klt::{Body, Drive, Integrator, Relax, Support};
use granule_mcp::SimdLevel;
use granule_world::{Particle, World};

use crate::settings::{refusal, settings};
use crate::sources::{self, Prepared, extent};

/// An elastic body as its scene gives it, before it is relaxed to its state of rest.
#[derive(Debug)]
pub struct ElasticBody {
    /// The particles, the potential and the supports.
    pub body: Body,
    /// Each particle's diameter, in m.
    pub diameters: Vec<f64>,
    /// The particles as the sources give them.
    pub(crate) particles: Vec<Particle>,
    pub(crate) integrator: Integrator,
    /// The least and greatest diameter of any source, in m.
    pub(crate) diameter_range: Option<(f64, f64)>,
    /// The box around all sources.
    pub(crate) extent: Aabb,
}

impl ElasticBody {
    /// Places the body's particles, and adds to `warnings`. Returns `None` if the scene is not of an elastic body, and
    /// an error if a file cannot be used or a support holds no particle.
    pub fn new(scene: &Scene, warnings: &mut Vec<String>) -> Result<Option<Self>, SceneError> {
        let (description, at) = (&scene.description, scene.document.root());
        let Some(given) = &description.elastic else {
            return Ok(None);
        };
        let sources = sources::prepare(scene, warnings)?;
        if let Some(material) = description.elastic_material() {
            return Self::of_material(scene, given, material, &sources).map(Some);
        }
        at.key("particles").require(
            sources.iter().any(|source| source.initial_count(None) > 0)
                && !sources.iter().any(Prepared::has_clumps),
            "an elastic body needs particles, and they cannot be in clumps",
            "give it a `File`, `Lattice`, `Fill` or `List` of single particles",
        )?;
        let extent = extent(description, &sources, &[]);
        let diameter_range = sources::diameters(&sources);
        let particles = match Option::<Vec<_>>::from_iter(sources.iter().map(Prepared::listed)) {
            Some(lists) => lists.concat(),
            None => filled(description, sources, at)?,
        };
        Self::of_particles(scene, given, &particles, diameter_range, extent).map(Some)
    }

    /// The body that the particles of one material make, among those whose positions the `sources` give.
    pub(crate) fn of_material(
        scene: &Scene,
        given: &format::Elastic,
        material: usize,
        sources: &[Prepared],
    ) -> Result<Self, SceneError> {
        let listed = sources.iter().filter_map(Prepared::listed).flatten();
        let particles = Vec::from_iter(
            listed
                .filter(|particle| particle.material == material)
                .copied(),
        );
        scene.document.root().key("elastic").key("of").require(
            !particles.is_empty(),
            "no particle is of this material",
            "name the material of a `Lattice`, `File` or `List`",
        )?;
        let extent = extent(&scene.description, sources, &[]);
        Self::of_particles(
            scene,
            given,
            &particles,
            sources::diameters(sources),
            extent,
        )
    }

    fn of_particles(
        scene: &Scene,
        given: &format::Elastic,
        particles: &[Particle],
        diameter_range: Option<(f64, f64)>,
        extent: Aabb,
    ) -> Result<Self, SceneError> {
        Ok(Self {
            body: body(&scene.description, given, particles, scene.document.root())?,
            integrator: match given.integrator {
                format::Integrator::Verlet => Integrator::Verlet,
                format::Integrator::Gear => Integrator::Gear,
                _ => unknown_variant(),
            },
            diameters: particles.iter().map(|particle| particle.diameter).collect(),
            particles: particles.to_vec(),
            diameter_range,
            extent,
        })
    }
}

/// A world for a scene whose materials need no contact law. Its own materials are stand-ins, with this `density`.
pub(super) fn contactless_world(
    scene: &Description,
    density: Option<f64>,
    time_step: f64,
    simd: SimdLevel,
    at: Place<'_>,
) -> Result<World, SceneError> {
    let mut material = Material::new(Stiffness::Linear(1.0));
    material.density = density;
    let table = MaterialTable::new(vec![material; scene.materials.len()], &[]).map_err(|_| {
        at.key("particles").error(
            "these diameters have no volume that can be worked with",
            "give them in metres",
        )
    })?;
    settings(scene, time_step, simd)
        .and_then(|settings| World::new(settings, table))
        .map_err(|error| refusal(error, at))
}

/// Places `sources` that include a `Fill`, which needs a world to find room. That world never steps, and its density
/// keeps the masses within the range that it accepts.
fn filled(
    scene: &Description,
    sources: Vec<Prepared>,
    at: Place<'_>,
) -> Result<Vec<Particle>, SceneError> {
    let density = sources::diameters(&sources).map(|range| scene.volume(range.1).recip());
    let mut world = contactless_world(scene, density, 1.0, SimdLevel::Portable, at)?;
    sources::add(sources, &mut world, scene, at.key("particles"))?;
    Ok(world.particles().copied().collect())
}

fn body(
    scene: &Description,
    given: &format::Elastic,
    particles: &[Particle],
    at: Place<'_>,
) -> Result<Body, SceneError> {
    let densities = Vec::from_iter(scene.materials.values().map(|material| material.density));
    let mass = |particle: &Particle| {
        densities[particle.material].unwrap_or(0.0) * scene.volume(particle.diameter)
    };
    let positions = Vec::from_iter(particles.iter().map(|particle| particle.position));
    let masses = particles.iter().map(mass).collect();
    let mut body = Body::new(positions, masses, given.potential.law());
    body.velocities = particles.iter().map(|particle| particle.velocity).collect();
    (body.planar, body.gravity, body.damping) =
        (scene.planar.is_some(), scene.gravity.into(), given.damping);
    body.relax = match given.relax {
        format::Relax::Off => Relax::Off,
        format::Relax::Free => Relax::Free,
        format::Relax::Loaded => Relax::Loaded,
        _ => unknown_variant(),
    };
    let mut holders = vec![None; particles.len()];
    for (name, support) in &given.supports {
        let at = at.key("elastic").key("supports").key(name);
        let space = support.region.geometry();
        let is_inside = |&particle: &u32| space.contains(body.positions[particle as usize]);
        let held = Vec::from_iter((0..particles.len() as u32).filter(is_inside));
        let (region, at_drive) = (at.key("region"), at.key("drive"));
        region.require(
            !held.is_empty(),
            "this region holds no particle's centre",
            "move it or enlarge it; `granule check` prints the extent of the particles",
        )?;
        if let Some(other) = (held.iter()).find_map(|&index| holders[index as usize].replace(name))
        {
            let cause = format!("this region shares particles with that of `{other}`");
            return Err(region.error(cause, "a particle can follow only one support"));
        }
        let drive = drive(&support.drive, body.planar)
            .map_err(|cause| at_drive.error(cause, "begin it with the row `(0, (0, 0, 0))`"))?;
        body.supports.push(Support::new(held, drive));
    }
    Ok(body)
}

fn drive(given: &format::Drive, planar: bool) -> Result<Drive, String> {
    let drive = match *given {
        format::Drive::Clamped => Drive::Clamped,
        format::Drive::Sine {
            amplitude,
            frequency,
        } => Drive::Sine {
            amplitude: amplitude.into(),
            frequency,
        },
        format::Drive::Step { amplitude, rise } => Drive::Step {
            amplitude: amplitude.into(),
            rise,
        },
        format::Drive::Triangle {
            amplitude,
            frequency,
        } => Drive::Triangle {
            amplitude: amplitude.into(),
            frequency,
        },
        format::Drive::Table(ref rows) => {
            let rows = rows.iter().map(|&(time, shift)| (time, DVec3::from(shift)));
            Drive::Table(Schedule::table(rows.collect()).map_err(|error| error.to_string())?)
        }
        _ => unknown_variant(),
    };
    drive.validate(planar).map_err(|error| error.to_string())?;
    Ok(drive)
}
