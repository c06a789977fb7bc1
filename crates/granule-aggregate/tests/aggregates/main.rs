//! Aggregates against conservation laws, closed forms and the resolved model.

mod carried;
mod clumps;
mod free;
mod machines;
mod materials;
mod paper;
mod plug;
mod restoring;
mod slow;
mod steering;
mod stuck;

use glam::{DVec3, dvec3};
use granule_aggregate::{Aggregates, Bounds, Settings};
use granule_contact::{Material, MaterialTable, Stiffness};
use granule_geom::{Region, Schedule, Shape};
use granule_world::{Body, Fill, Motion, Particle, Resolved, Sizes, World};

const G: f64 = 9.81;
const STEP: f64 = 0.005;
const ORE: usize = 0;
const SLICK: usize = 1;

fn world(gravity: f64, seed: u64) -> World {
    let mut slick = Material::new(Stiffness::Linear(3000.0));
    (slick.density, slick.restitution) = (Some(3700.0), 0.18);
    let mut ore = slick;
    (ore.friction, ore.rolling) = (0.91, 0.32);
    let mut settings = granule_world::Settings::new(STEP);
    (settings.gravity, settings.seed) = (DVec3::NEG_Z * gravity, seed);
    World::new(settings, MaterialTable::new(vec![ore, slick], &[]).unwrap()).unwrap()
}

fn plane(point: DVec3, normal: DVec3, material: usize) -> Body {
    Body::new(Shape::Plane { point, normal }, material)
}

/// A cubic lattice of 4 by 4 by 4 particles of 1 cm, with the first at the origin.
fn add_block(world: &mut World, pitch: f64) {
    for index in 0..64 {
        let cell = DVec3::from_array([index % 4, index / 4 % 4, index / 16].map(f64::from));
        world
            .add_particle(Particle::new(cell * pitch, 0.01, ORE))
            .unwrap();
    }
}

/// A bed about to settle on a floor between four slick walls, each of which `change` may alter. The floor is body 0
/// and the wall at the greatest x is body 1.
fn bin(size: DVec3, count: usize, change: impl Fn(usize, &mut Body)) -> World {
    let mut world = world(G, 0);
    let walls = [
        (DVec3::ZERO, DVec3::Z),
        (size, -DVec3::X),
        (size, -DVec3::Y),
        (DVec3::ZERO, DVec3::X),
        (DVec3::ZERO, DVec3::Y),
    ];
    for (number, (point, normal)) in walls.into_iter().enumerate() {
        let mut body = plane(point, normal, if number == 0 { ORE } else { SLICK });
        change(number, &mut body);
        world.add_body(body).unwrap();
    }
    let sizes = Sizes::Uniform {
        min: 0.010,
        max: 0.013,
    };
    world
        .fill(&Fill::new(
            Region::Box {
                min: DVec3::ZERO,
                max: size,
            },
            count,
            sizes,
            ORE,
        ))
        .unwrap();
    world
}

/// A world with aggregates, or resolved.
struct Run {
    world: World,
    aggregates: Option<Aggregates>,
}

impl Run {
    fn new(world: World, settings: Settings) -> Self {
        Self {
            world,
            aggregates: Some(Aggregates::new(settings).unwrap()),
        }
    }

    /// With the default aggregates, and resolved.
    fn both(make: impl Fn() -> World) -> [Self; 2] {
        [
            Self::new(make(), Settings::default()),
            Self {
                world: make(),
                aggregates: None,
            },
        ]
    }

    fn step(&mut self) -> granule_world::StepReport {
        match &mut self.aggregates {
            Some(aggregates) => self.world.step(aggregates).unwrap(),
            None => self.world.step(&mut Resolved).unwrap(),
        }
    }

    fn until(&mut self, time: f64) -> &mut Self {
        while self.world.time() < time - 0.5 * STEP {
            self.step();
        }
        self.aggregates
            .iter()
            .for_each(|aggregates| aggregates.publish(&mut self.world));
        self
    }

    fn level(&self) -> f64 {
        self.aggregates
            .as_ref()
            .map_or(0.0, |aggregates| aggregates.level(&self.world))
    }

    /// Steps until a time, and returns the highest level on the way. A growing heap is freed now and then.
    fn greatest_level_until(&mut self, time: f64) -> f64 {
        let mut greatest = self.level();
        while self.world.time() < time - 0.5 * STEP {
            self.step();
            greatest = greatest.max(self.level());
        }
        greatest
    }

    fn mass(&self) -> f64 {
        self.world.particles().map(Particle::mass).sum()
    }

    fn centre(&self) -> DVec3 {
        self.world
            .particles()
            .map(|particle| particle.position * particle.mass())
            .sum::<DVec3>()
            / self.mass()
    }

    fn momentum(&self) -> DVec3 {
        self.world
            .particles()
            .map(|particle| particle.velocity * particle.mass())
            .sum()
    }

    fn total_force(&self) -> DVec3 {
        (0..self.world.bodies().len())
            .map(|body| self.world.body_force(body))
            .sum()
    }

    fn deepest_overlap(&self) -> f64 {
        let all: Vec<&Particle> = self.world.particles().collect();
        let pairs = all
            .iter()
            .enumerate()
            .flat_map(|(index, a)| all[..index].iter().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| a.radius() + b.radius() - a.position.distance(b.position))
            .fold(0.0, f64::max)
    }
}

/// Merges whatever touches, at once, and never splits.
fn merge_everything() -> Settings {
    let mut settings = Settings::default();
    (
        settings.merge.velocity,
        settings.merge.acceleration,
        settings.merge.steps,
    ) = (Some(Bounds::NONE), Some(Bounds::NONE), 1);
    (settings.contacts, settings.trial, settings.economise) = (None, None, false);
    settings
}

#[track_caller]
fn assert_close(value: f64, expected: f64, relative: f64) {
    assert!(
        (value - expected).abs() <= relative * expected.abs(),
        "{value} is not within {relative} of {expected}"
    );
}
