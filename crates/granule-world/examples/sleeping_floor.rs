//! A new reduction, written outside the engine: particles that have lain still under a given height become part of
//! the floor. It uses nothing but the public [`Subspace`] and [`Reduction`] traits.
//!
//!     cargo run --release -p granule-world --example sleeping_floor

use std::error::Error;

use granule_world::glam::{DVec3, dvec3};
use granule_world::granule_contact::{Material, MaterialTable, Stiffness};
use granule_world::granule_geom::{Region, Shape};
use granule_world::granule_mcp::{Image, Subspace, Twist};
use granule_world::{Body, Fill, Reduction, Resolved, Seam, Settings, Sizes, World};

const HEIGHT: f64 = 0.06;
const STILL_SPEED: f64 = 0.002;
const STILL_STEPS: u32 = 10;

#[derive(Default)]
struct SleepingFloor {
    /// By element: the steps for which it has been still.
    still: Vec<u32>,
}

/// `P` drops the sleepers, whose `u` is zero. `Q` then drops the contacts among them, as nothing can react there.
impl Subspace for SleepingFloor {
    fn image(&self, element: u32) -> Image {
        match self.still.get(element as usize) {
            Some(&steps) if steps >= STILL_STEPS => Image::Prescribed(Twist::ZERO),
            _ => Image::Own,
        }
    }
}

impl Reduction for SleepingFloor {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn coarsen(&mut self, world: &mut Seam) {
        for particle in world.free_particles() {
            let element = particle.element() as usize;
            self.still.resize(self.still.len().max(element + 1), 0);
            let is_still = particle.position.z < HEIGHT && particle.velocity.length() < STILL_SPEED;
            self.still[element] = if is_still { self.still[element] + 1 } else { 0 };
        }
    }
}

/// Pours a bed into a tube, and returns its mean height and the contacts solved in the last step.
fn pour(reduction: &mut (impl Reduction + Send)) -> Result<(f64, usize), Box<dyn Error>> {
    let mut ore = Material::new(Stiffness::Linear(3000.0));
    (ore.density, ore.friction, ore.rolling) = (Some(3700.0), 0.9, 0.3);
    let mut world = World::new(Settings::new(0.005), MaterialTable::new(vec![ore], &[])?)?;
    let (from, to, radius) = (DVec3::ZERO, dvec3(0.0, 0.0, 0.2), 0.05);
    world.add_body(Body::new(
        Shape::Plane {
            point: from,
            normal: DVec3::Z,
        },
        0,
    ))?;
    world.add_body(Body::new(
        Shape::Cylinder {
            from,
            to,
            radius,
            hollow: true,
        },
        0,
    ))?;
    world.fill(&Fill::new(
        Region::Cylinder { from, to, radius },
        700,
        Sizes::Single(0.01),
        0,
    ))?;

    let mut contacts = 0;
    while world.time() < 1.0 {
        contacts = world.step(reduction)?.contacts;
    }
    let heights = world.particles().map(|particle| particle.position.z);
    Ok((
        heights.sum::<f64>() / world.particle_count() as f64,
        contacts,
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    for (name, (height, contacts)) in [
        ("resolved", pour(&mut Resolved)?),
        ("reduced", pour(&mut SleepingFloor::default())?),
    ] {
        println!("{name:8}  mean height {height:.4} m  {contacts} contacts");
    }
    Ok(())
}

#[test]
fn the_same_bed_from_half_the_contacts() {
    let (resolved, reduced) = (
        pour(&mut Resolved).unwrap(),
        pour(&mut SleepingFloor::default()).unwrap(),
    );
    assert!(
        (reduced.0 / resolved.0 - 1.0).abs() < 0.02 && 2 * reduced.1 < resolved.1,
        "{resolved:?} and {reduced:?}"
    );
}
