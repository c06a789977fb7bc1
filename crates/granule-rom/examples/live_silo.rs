//! A silo inside a simulator: a model is trained on two short resolved runs, and then stepped with live controls.
//!
//!     cargo run --release -p granule-rom --example live_silo [PARTICLES]
//!
//! The model does not care how finely the material is divided, so it may carry far more particles than it learned from.

use std::error::Error;
use std::time::Instant;

use granule_rom::glam::{DVec3, dvec3};
use granule_rom::granule_geom::{Cell, Region, Shape};
use granule_rom::granule_measure::{Ball, Fields, Grid, Kernel};
use granule_rom::granule_world::granule_contact::{Material, MaterialTable, Stiffness};
use granule_rom::granule_world::{Body, Fill, Resolved, Settings, Sizes, World};
use granule_rom::{Flow, Sample, Setup, train};

const SIZE: DVec3 = dvec3(1.2, 0.2, 1.0);
const FRAME: f64 = 1.0 / 60.0;

/// Two side walls, and a floor with a slot in the middle.
fn walls() -> [Shape; 4] {
    let slab = |from: f64, to: f64| Shape::Box {
        min: dvec3(from, -1.0, -0.3),
        max: dvec3(to, 1.0, 0.0),
    };
    let side = |x: f64, normal: DVec3| Shape::Plane {
        point: DVec3::X * x,
        normal,
    };
    [
        slab(-1.0, 0.4),
        slab(0.8, 2.0),
        side(0.0, DVec3::X),
        side(SIZE.x, DVec3::NEG_X),
    ]
}

/// Draws the silo down at one speed, with a sample for each half second.
fn resolved_run(setup: &Setup, cell: Cell, speed: f64) -> Result<Vec<Sample>, Box<dyn Error>> {
    let (mut ore, mut settings) = (Material::new(Stiffness::Linear(1e6)), Settings::new(0.01));
    (ore.density, ore.friction, ore.rolling, settings.cell) = (Some(2500.0), 0.5, 0.1, cell);
    let mut world = World::new(settings, MaterialTable::new(vec![ore], &[])?)?;
    for shape in walls() {
        world.add_body(Body::new(shape, 0))?;
    }
    world.add_outlet(
        Region::Box {
            min: dvec3(0.0, 0.0, -0.3),
            max: SIZE.with_z(-0.05),
        },
        (DVec3::NEG_Z * speed).into(),
    )?;
    world.add_sink(Region::Box {
        min: dvec3(0.0, 0.0, -1.0),
        max: SIZE.with_z(-0.2),
    })?;
    world.fill(&Fill::new(
        Region::Box {
            min: DVec3::ZERO,
            max: SIZE,
        },
        1700,
        Sizes::Uniform {
            min: 0.045,
            max: 0.055,
        },
        0,
    ))?;

    let (mut fields, mut samples) = (
        Fields::new(setup.grid, Kernel::Heaviside, cell)?,
        Vec::new(),
    );
    for _ in 0..12 {
        fields.clear();
        for _ in 0..50 {
            world.step(&mut Resolved)?;
            let balls = world.particles().map(|own| {
                (
                    Ball {
                        position: own.position,
                        diameter: own.diameter,
                        mass: own.mass(),
                    },
                    own.velocity,
                )
            });
            fields.add(DVec3::ZERO, balls, std::iter::empty());
        }
        let mut sample = Sample::new(setup);
        sample.density = fields.density().map(|density| density as f32).collect();
        sample.velocity = fields
            .velocity()
            .map(|velocity| velocity.as_vec3())
            .collect();
        sample.controls = vec![speed];
        samples.push(sample);
    }
    // The first sample is of the fill as it falls.
    Ok(samples.split_off(1))
}

/// Returns the share of the particles that left, and the steps that were taken in a second.
fn operate(count: usize) -> Result<(f64, f64), Box<dyn Error>> {
    let cell = Cell::new([None, Some((0.0, SIZE.y)), None])?;
    let setup = Setup::new(
        Grid::new(dvec3(0.0, 0.0, -0.2), SIZE, [12, 1, 12])?,
        vec!["outflow".into()],
    );
    let mut flow = Flow::new(train(
        &setup,
        &[
            resolved_run(&setup, cell, 0.2)?,
            resolved_run(&setup, cell, 0.3)?,
        ][..],
    )?);
    flow.place_grid(DVec3::ZERO, cell);
    for shape in walls() {
        flow.add_wall(shape);
    }
    let bed = SIZE.with_z(0.7);
    let volume = bed.element_product() / count as f64;
    let (mass, steps) = (
        flow.model().bulk_density() * volume,
        dvec3(0.819_172_513, 0.671_043_607, 0.549_700_478),
    );
    for index in 0..count {
        flow.add((steps * index as f64).fract() * bed, volume.cbrt(), mass);
    }

    let start = Instant::now();
    for frame in 0..180 {
        // The operator opens the feeder after a second.
        flow.step(&[if frame < 60 { 0.0 } else { 0.25 }], FRAME)?;
    }
    let left = flow
        .grains()
        .iter()
        .filter(|grain| grain.position.z < 0.0)
        .count();
    Ok((
        left as f64 / count as f64,
        180.0 / start.elapsed().as_secs_f64(),
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args()
        .nth(1)
        .map_or(Ok(1_000_000), |count| count.parse())?;
    let (share, rate) = operate(count)?;
    println!(
        "{count} particles at {rate:.0} steps a second; {:.1}% have left",
        100.0 * share
    );
    Ok(())
}

#[test]
fn the_feeder_draws_about_what_it_sweeps() {
    let (found, swept) = (operate(20_000).unwrap().0, 0.4 * 0.25 * 2.0 / (1.2 * 0.7));
    assert!(
        (found / swept - 1.0).abs() < 0.25,
        "{found} against {swept}"
    );
}
