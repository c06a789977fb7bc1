//! Pellets settle in a box and merge. The step then has almost nothing to solve, yet the floor still bears their weight.

use std::error::Error;

use granule_aggregate::Aggregates;
use granule_aggregate::glam::{DVec3, dvec3};
use granule_aggregate::granule_geom::{Region, Shape};
use granule_aggregate::granule_world::granule_contact::{Material, MaterialTable, Stiffness};
use granule_aggregate::granule_world::{Body, Fill, Settings, Sizes, World};

fn main() -> Result<(), Box<dyn Error>> {
    let smooth = Material::new(Stiffness::Linear(3000.0));
    let mut ore = Material::new(smooth.stiffness);
    (ore.density, ore.friction, ore.rolling) = (Some(3700.0), 0.6, 0.2);
    let mut world = World::new(
        Settings::new(0.004),
        MaterialTable::new(vec![ore, smooth], &[])?,
    )?;

    // The sides have no friction, so they bear none of the weight.
    let (min, max) = (DVec3::ZERO, dvec3(0.08, 0.08, 0.12));
    let floor = world.add_body(Body::new(
        Shape::Plane {
            point: min,
            normal: DVec3::Z,
        },
        0,
    ))?;
    for (point, normal) in [
        (min, DVec3::X),
        (min, DVec3::Y),
        (max, -DVec3::X),
        (max, -DVec3::Y),
    ] {
        world.add_body(Body::new(Shape::Plane { point, normal }, 1))?;
    }
    world.fill(&Fill::new(
        Region::Box { min, max },
        500,
        Sizes::Single(0.01),
        0,
    ))?;

    let mut aggregates = Aggregates::new(Default::default())?;
    for step in 1..=200 {
        let contacts = world.step(&mut aggregates)?.contacts;
        if step % 25 == 0 {
            let (time, level) = (world.time(), aggregates.level(&world));
            println!("{time:.1} s: reduction level {level:.2}, {contacts} contacts solved");
        }
    }
    aggregates.publish(&mut world);
    let load = -world.body_force(floor).z;
    let weight: f64 = world.particles().map(|pellet| 9.81 * pellet.mass()).sum();
    println!("the floor bears {load:.3} N, and the pellets weigh {weight:.3} N");
    assert!(aggregates.level(&world) > 0.9 && (load / weight - 1.0).abs() < 0.01);
    Ok(())
}
