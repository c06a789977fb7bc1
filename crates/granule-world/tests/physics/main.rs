//! The step against closed forms, conservation laws and a peer's output.

mod beds;
mod bodies;
mod clumps;
mod cohesion;
mod conformance;
mod conservation;
mod contact_limit;
mod energy;
mod free_bodies;
mod impacts;
mod joints;
mod periodic;
mod pinned;
mod resting;
mod schemes;
mod sharing;
mod sources;
mod steering;
mod stepping;

use glam::{DVec3, dvec3};
use granule_contact::{Material, MaterialTable, Stiffness};
use granule_geom::{Mesh, Region, Schedule, Shape};
use granule_world::{Body, Fill, Free, Motion, Particle, Resolved, Settings, Sizes, World};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const G: f64 = 9.81;
const DIAMETER: f64 = 0.01;
const RADIUS: f64 = 0.005;
const MASS: f64 = 3700.0 * std::f64::consts::PI / 6.0 * 1e-6;
/// About the suggested step for these particles.
const STEP: f64 = 0.005;

const SOFT: Stiffness = Stiffness::Linear(3000.0);
const STIFF: Stiffness = Stiffness::Linear(3e7);
const GLASS: Stiffness = Stiffness::Hertz {
    young: 7e10,
    poisson: 0.3,
};

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn material(stiffness: Stiffness, restitution: f64, friction: f64, rolling: f64) -> Material {
    let mut material = Material::new(stiffness);
    (
        material.density,
        material.restitution,
        material.friction,
        material.rolling,
    ) = (Some(3700.0), restitution, friction, rolling);
    material
}

/// Material 0 is the one given, and material 1 the same without friction.
fn world_with(material: Material, settings: Settings) -> World {
    let mut slick = material;
    (slick.friction, slick.rolling) = (0.0, 0.0);
    World::new(
        settings,
        MaterialTable::new(vec![material, slick], &[]).unwrap(),
    )
    .unwrap()
}

fn settings(time_step: f64, gravity: DVec3) -> Settings {
    let mut settings = Settings::new(time_step);
    settings.gravity = gravity;
    settings
}

fn world(material: Material) -> World {
    world_with(material, Settings::new(STEP))
}

fn plane(point: DVec3, normal: DVec3) -> Shape {
    Shape::Plane { point, normal }
}

fn floor() -> Shape {
    plane(DVec3::ZERO, DVec3::Z)
}

/// The surface `z = height(x)`, 0.4 m square, in triangles smaller than a particle.
fn sheet(height: impl Fn(f64) -> f64) -> Shape {
    let at = |u: i32, v: i32| {
        dvec3(
            0.004 * f64::from(u),
            0.004 * f64::from(v),
            height(0.004 * f64::from(u)),
        )
    };
    let cells = (-50..50).flat_map(|u| (-50..50).map(move |v| (u, v)));
    let triangles = cells.flat_map(|(u, v)| {
        [
            [at(u, v), at(u + 1, v), at(u, v + 1)],
            [at(u + 1, v + 1), at(u + 1, v), at(u, v + 1)],
        ]
    });
    Shape::Mesh(Mesh::new(&triangles.collect::<Vec<_>>()).unwrap())
}

fn add_wall(world: &mut World, shape: Shape) -> usize {
    world.add_body(Body::new(shape, 0)).unwrap()
}

fn add_ball(world: &mut World, position: DVec3, velocity: DVec3) -> u32 {
    let mut ball = Particle::new(position, DIAMETER, 0);
    ball.velocity = velocity;
    world.add_particle(ball).unwrap()
}

/// A rough floor and four walls of the given material, with particles in the space up to `size`.
fn fill_bin(
    world: &mut World,
    origin: DVec3,
    size: DVec3,
    walls: usize,
    count: usize,
    diameter: f64,
) {
    add_wall(world, plane(origin, DVec3::Z));
    for (point, normal) in [
        (origin, DVec3::X),
        (origin, DVec3::Y),
        (origin + size, -DVec3::X),
        (origin + size, -DVec3::Y),
    ] {
        world
            .add_body(Body::new(plane(point, normal), walls))
            .unwrap();
    }
    let sizes = Sizes::Uniform {
        min: 0.9 * diameter,
        max: 1.2 * diameter,
    };
    world
        .fill(&Fill::new(
            Region::Box {
                min: origin,
                max: origin + size,
            },
            count,
            sizes,
            0,
        ))
        .unwrap();
}

fn run(world: &mut World, seconds: f64) {
    for _ in 0..(seconds / world.settings().time_step).round() as usize {
        world.step(&mut Resolved).unwrap();
    }
}

fn first(world: &World) -> Particle {
    *world.particles().next().unwrap()
}

fn total_mass(world: &World) -> f64 {
    world.particles().map(Particle::mass).sum()
}

fn centre_of_mass(world: &World) -> DVec3 {
    world
        .particles()
        .map(|particle| particle.position * particle.mass())
        .sum::<DVec3>()
        / total_mass(world)
}

fn rms_speed(world: &World) -> f64 {
    (world
        .particles()
        .map(|particle| particle.velocity.length_squared())
        .sum::<f64>()
        / world.particle_count() as f64)
        .sqrt()
}

/// Each pair of particles that overlap, with the depth.
fn overlaps(world: &World) -> Vec<(Particle, Particle, f64)> {
    let all: Vec<Particle> = world.particles().copied().collect();
    let pairs = all
        .iter()
        .enumerate()
        .flat_map(|(index, a)| all[..index].iter().map(move |b| (*a, *b)));
    let overlaps = pairs.map(|(a, b)| {
        (
            a,
            b,
            a.radius() + b.radius() - a.position.distance(b.position),
        )
    });
    overlaps.filter(|pair| pair.2 > 0.0).collect()
}

#[track_caller]
fn assert_close(value: f64, expected: f64, relative: f64) {
    assert!(
        (value - expected).abs() <= relative * expected.abs(),
        "{value} is not within {relative} of {expected}"
    );
}

fn block(centre: DVec3, size: DVec3) -> Shape {
    Shape::Box {
        min: centre - 0.5 * size,
        max: centre + 0.5 * size,
    }
}

/// A free body of material 0, which `change` may give a mass or a velocity.
fn add_free(world: &mut World, shape: Shape, change: impl FnOnce(&mut Free)) -> usize {
    let (mut body, mut free) = (Body::new(shape, 0), Free::default());
    change(&mut free);
    body.motion = Motion::Free(free);
    world.add_body(body).unwrap()
}

fn body_centre(world: &World, body: usize) -> DVec3 {
    world.body_mass(body).unwrap().centre
}

fn table(rows: &[(f64, f64)]) -> Schedule<f64> {
    Schedule::table(rows.to_vec()).unwrap()
}
