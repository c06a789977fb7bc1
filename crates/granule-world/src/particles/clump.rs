//! Clumps: rigid grains made of spheres that may overlap.

use std::f64::consts::PI;

use glam::{DMat3, DQuat, DVec3};
use granule_geom::MassProperties;
use granule_machine::Wrench;
use granule_mcp::Twist;

use super::Particles;
use crate::clock::Clock;
use crate::error::{require, require_positive};
use crate::physics::{Physics, Step};
use crate::{Particle, RigidState, SetupError, stored};

/// The most spheres in a clump. A finer shape is better given as a free body with a mesh.
const MOST_SPHERES: usize = 1000;

/// The shape of a grain. Its size is the diameter of a sphere of equal volume.
#[derive(Clone, Debug, PartialEq)]
pub struct Clump {
    /// The spheres of a clump of size 1, placed about its centre of mass.
    spheres: Vec<Member>,
    /// The inertia tensor of a clump of size 1 and mass 1.
    inertia: DMat3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Member {
    offset: DVec3,
    diameter: f64,
    /// The sphere's share of the clump's mass.
    share: f64,
}

/// One clump in the world.
#[derive(Clone, Debug)]
pub(crate) struct ClumpState {
    pub state: RigidState,
    /// Each sphere's element, and its offset from the centre of mass before the clump's rotation.
    pub members: Vec<(u32, DVec3)>,
    /// Whether it has had the half step that a midpoint scheme starts with. It then stays on the midpoints.
    pub is_at_midpoint: bool,
}

stored!(ClumpState { "rigid" => state, "members" => members, "is_started" => is_at_midpoint });

impl Clump {
    /// A shape from the centres and diameters of its spheres, in any unit. Where they overlap, mass counts once.
    pub fn new(spheres: &[(DVec3, f64)]) -> Result<Self, SetupError> {
        Ok(Self::measured(spheres)?.0)
    }

    /// The shape, with the centre of mass and the size that the spheres have as given.
    fn measured(spheres: &[(DVec3, f64)]) -> Result<(Self, DVec3, f64), SetupError> {
        let is_few = (1..=MOST_SPHERES).contains(&spheres.len());
        require(is_few, "a clump", "made of 1 to 1,000 spheres")?;
        for &(centre, diameter) in spheres {
            require(centre.is_finite(), "a sphere's position", "finite")?;
            require_positive(diameter, "a sphere's diameter")?;
        }
        let ball = |&(centre, diameter): &(DVec3, f64)| (centre, 0.5 * diameter);
        let balls = Vec::from_iter(spheres.iter().map(ball));
        let (whole, shares) = MassProperties::of_spheres(&balls);
        let size = libm::cbrt(6.0 / PI * whole.mass);
        let member = |(&(centre, diameter), share): (&(DVec3, f64), f64)| Member {
            offset: (centre - whole.centre) / size,
            diameter: diameter / size,
            share,
        };
        let inertia = whole.inertia * (whole.mass * size * size).recip();
        let is_in_range = inertia.is_finite() && inertia.determinant() > 0.0;
        require(is_in_range, "a clump's size", "within the range of numbers")?;
        let spheres = spheres.iter().zip(shares).map(member).collect();
        Ok((Self { spheres, inertia }, whole.centre, size))
    }

    /// The number of its spheres.
    #[expect(clippy::len_without_is_empty, reason = "a clump is never empty")]
    pub fn len(&self) -> usize {
        self.spheres.len()
    }

    /// The diameter of its smallest sphere, divided by the clump's size.
    pub fn smallest_share(&self) -> f64 {
        (self.spheres.iter()).fold(f64::INFINITY, |least, sphere| least.min(sphere.diameter))
    }

    /// The diameter of the ball about its centre of mass that holds it, divided by the clump's size.
    pub(crate) fn widest_share(&self) -> f64 {
        let width = |sphere: &Member| 2.0 * sphere.offset.length() + sphere.diameter;
        self.spheres.iter().map(width).fold(0.0, f64::max)
    }

    /// The offset and the radius of each sphere, divided by the clump's size.
    pub(crate) fn balls(&self) -> Vec<(DVec3, f64)> {
        Vec::from_iter(
            self.spheres
                .iter()
                .map(|sphere| (sphere.offset, 0.5 * sphere.diameter)),
        )
    }

    /// Refuses a clump of this size if a world cannot hold it.
    pub(crate) fn check(&self, size: f64, physics: &Physics) -> Result<(), SetupError> {
        let is_spatial = physics.settings.disc_thickness.is_none();
        require(
            is_spatial,
            "the grains of a planar world",
            "discs, and not clumps",
        )?;
        physics.check_cell(size * self.widest_share())
    }
}

impl ClumpState {
    /// The position and velocity of a sphere that is at `place` before the rotation.
    pub fn sphere(&self, place: DVec3) -> (DVec3, Twist) {
        let offset = self.state.rotation * place;
        (self.state.centre + offset, self.state.twist.at(offset))
    }
}

impl Particles {
    pub fn add_clump(
        &mut self,
        spheres: &[Particle],
        physics: &Physics,
        clock: Clock,
    ) -> Result<(), SetupError> {
        let near_first = |sphere: &Particle| {
            let offset = sphere.position - spheres[0].position;
            (physics.settings.cell.shortest(offset), sphere.diameter)
        };
        let (clump, offset, size) =
            Clump::measured(&Vec::from_iter(spheres.iter().map(near_first)))?;
        let first = spheres[0];
        let is_alike = |sphere: &Particle| sphere.material == first.material;
        require(spheres.iter().all(is_alike), "a clump", "of one material")?;
        require(
            first.twist().is_finite(),
            "a clump's velocity and spin",
            "finite",
        )?;
        clump.check(size, physics)?;
        let mut grain = Particle::new(first.position + offset, size, first.material);
        grain.set_twist(first.twist().at(offset));
        let mass = physics.mass_of(size, first.material)?;
        self.insert_clump(&clump, grain, mass, DQuat::IDENTITY, &physics.during(clock));
        Ok(())
    }

    /// Adds a clump in the place of a sphere of equal volume.
    pub fn insert_clump(
        &mut self,
        clump: &Clump,
        sphere: Particle,
        mass: f64,
        rotation: DQuat,
        step: &Step,
    ) {
        let (size, twist) = (sphere.diameter, sphere.twist());
        let inertia = clump.inertia * (mass * size * size);
        let centre = step.settings.cell.wrap(sphere.position);
        let mut added = ClumpState {
            state: RigidState::new(mass, inertia, centre, rotation, twist),
            members: Vec::new(),
            is_at_midpoint: step.clock.is_at_midpoint,
        };
        let id = Some(self.store.next_id());
        for member in &clump.spheres {
            let (position, twist) = added.sphere(member.offset * size);
            let mut particle = Particle::new(position, member.diameter * size, sphere.material);
            particle.set_twist(twist);
            let element = self.insert(particle, mass * member.share, id, step.settings);
            added.members.push((element, member.offset * size));
        }
        self.clumps.push(added);
    }

    /// The air's force on a clump and the outside forces on its spheres, about its centre of mass, if there are any.
    pub fn load_on(&self, clump: &ClumpState) -> Option<Wrench> {
        let load = |&(element, place): &(u32, DVec3)| {
            Some(Wrench::at(
                self.force_on(element)?,
                clump.state.rotation * place,
            ))
        };
        let drag = (self.drags.get(clump.members[0].0 as usize))
            .map(|drag| Wrench::new(drag * clump.state.mass, DVec3::ZERO));
        (clump.members.iter().filter_map(load).chain(drag)).reduce(|sum, load| sum + load)
    }
}
