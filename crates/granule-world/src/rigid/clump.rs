//! Clumps: rigid grains made of spheres that may overlap.

use std::f64::consts::PI;

use glam::{DMat3, DQuat, DVec3};
use granule_geom::MassProperties;
use granule_mcp::Twist;

use super::Rigid;
use crate::error::{require, require_positive};
use crate::{Particle, SetupError, World};

/// More spheres than this belong in a mesh.
const MOST_SPHERES: usize = 1000;

/// The shape of a grain. Its size is the diameter of a sphere of equal volume.
#[derive(Clone, Debug, PartialEq)]
pub struct Clump {
    /// At size 1, about the centre of mass.
    spheres: Vec<Member>,
    /// At size 1 and mass 1.
    inertia: DMat3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Member {
    offset: DVec3,
    diameter: f64,
    /// Of the grain's mass.
    share: f64,
}

/// One grain in the world.
#[derive(Debug)]
pub(crate) struct Cluster {
    pub rigid: Rigid,
    /// Each sphere's element, and its place before the rotation.
    pub members: Vec<(u32, DVec3)>,
    /// Whether it has had the half step that a midpoint scheme starts with.
    pub is_started: bool,
}

impl Clump {
    /// A shape from the centres and diameters of its spheres, in any unit. Where they overlap, mass counts once.
    pub fn new(spheres: &[(DVec3, f64)]) -> Result<Self, SetupError> {
        Ok(Self::measured(spheres)?.0)
    }

    /// Also gives the centre of mass and the size of the spheres as they are.
    fn measured(spheres: &[(DVec3, f64)]) -> Result<(Self, DVec3, f64), SetupError> {
        require(
            (1..=MOST_SPHERES).contains(&spheres.len()),
            "a clump",
            "made of 1 to 1,000 spheres",
        )?;
        for &(centre, diameter) in spheres {
            require(centre.is_finite(), "a sphere's position", "finite")?;
            require_positive(diameter, "a sphere's diameter")?;
        }
        let balls: Vec<_> = spheres
            .iter()
            .map(|&(centre, diameter)| (centre, 0.5 * diameter))
            .collect();
        let (whole, shares) = MassProperties::of_spheres(&balls);
        let size = libm::cbrt(6.0 / PI * whole.mass);
        let member = |(&(centre, diameter), share): (&(DVec3, f64), f64)| Member {
            offset: (centre - whole.centre) / size,
            diameter: diameter / size,
            share,
        };
        let inertia = whole.inertia * (whole.mass * size * size).recip();
        require(
            inertia.is_finite() && inertia.determinant() > 0.0,
            "a clump's size",
            "within the range of numbers",
        )?;
        Ok((
            Self {
                spheres: spheres.iter().zip(shares).map(member).collect(),
                inertia,
            },
            whole.centre,
            size,
        ))
    }

    /// The number of its spheres.
    #[expect(clippy::len_without_is_empty, reason = "a clump is never empty")]
    pub fn len(&self) -> usize {
        self.spheres.len()
    }

    /// The diameter of its smallest sphere, over its size.
    #[doc(hidden)]
    pub fn smallest_share(&self) -> f64 {
        self.spheres
            .iter()
            .map(|sphere| sphere.diameter)
            .fold(f64::INFINITY, f64::min)
    }

    /// The diameter of the ball about its centre of mass that holds it, over its size.
    pub(crate) fn widest_share(&self) -> f64 {
        self.spheres
            .iter()
            .map(|sphere| 2.0 * sphere.offset.length() + sphere.diameter)
            .fold(0.0, f64::max)
    }
}

impl Cluster {
    /// The position and velocity of a sphere that is at `place` before the rotation.
    pub fn state(&self, place: DVec3) -> (DVec3, Twist) {
        let offset = self.rigid.rotation * place;
        (self.rigid.centre + offset, self.rigid.twist.at(offset))
    }
}

impl World {
    /// Adds spheres of one material as a single grain, wherever they are. It moves as the first of them does.
    pub fn add_clump(&mut self, spheres: &[Particle]) -> Result<(), SetupError> {
        let cell = self.settings.cell;
        let near_first = |sphere: &Particle| {
            (
                cell.shortest(sphere.position - spheres[0].position),
                sphere.diameter,
            )
        };
        let (clump, offset, size) =
            Clump::measured(&spheres.iter().map(near_first).collect::<Vec<_>>())?;
        let first = spheres[0];
        require(
            spheres
                .iter()
                .all(|sphere| sphere.material == first.material),
            "a clump",
            "of one material",
        )?;
        require(
            first.twist().is_finite(),
            "a clump's velocity and spin",
            "finite",
        )?;
        self.check_clump(&clump, size)?;
        let mut grain = Particle::new(first.position + offset, size, first.material);
        Twist {
            linear: grain.velocity,
            angular: grain.spin,
        } = first.twist().at(offset);
        self.insert_clump(
            &clump,
            grain,
            self.mass_of(size, first.material)?,
            DQuat::IDENTITY,
        );
        Ok(())
    }

    pub(crate) fn check_clump(&self, clump: &Clump, size: f64) -> Result<(), SetupError> {
        require(
            self.settings.disc_thickness.is_none(),
            "the grains of a planar world",
            "discs, and not clumps",
        )?;
        self.check_cell(size * clump.widest_share())
    }

    /// Adds a clump in the place of a sphere of equal volume.
    pub(crate) fn insert_clump(
        &mut self,
        clump: &Clump,
        sphere: Particle,
        mass: f64,
        rotation: DQuat,
    ) {
        let size = sphere.diameter;
        let inertia = clump.inertia * (mass * size * size);
        let rigid = Rigid {
            mass,
            inertia,
            centre: self.settings.cell.wrap(sphere.position),
            rotation,
            twist: sphere.twist(),
        };
        let mut cluster = Cluster {
            rigid,
            members: Vec::new(),
            is_started: self.midpoints.is_there,
        };
        let id = self.particles.next_id();
        for member in &clump.spheres {
            let (position, twist) = cluster.state(member.offset * size);
            let mut particle = Particle::new(position, member.diameter * size, sphere.material);
            (particle.velocity, particle.spin, particle.clump) = (twist.linear, twist.angular, id);
            cluster.members.push((
                self.insert(particle, mass * member.share),
                member.offset * size,
            ));
        }
        self.clusters.push(cluster);
    }
}
