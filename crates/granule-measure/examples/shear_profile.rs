//! From particles to fields: the bulk density and the velocity at each height of a sheared layer.

use std::error::Error;
use std::f64::consts::PI;
use std::iter;

use granule_measure::glam::{DVec3, dvec3};
use granule_measure::granule_geom::Cell;
use granule_measure::{Ball, Fields, Grid, Kernel};

/// In m, kg/m³ and 1/s.
const DIAMETER: f64 = 0.01;
const DENSITY: f64 = 2500.0;
const SHEAR_RATE: f64 = 4.0;

fn main() -> Result<(), Box<dyn Error>> {
    // A cubic lattice of 10 by 10 by 10 beads. Any simulator's output would do.
    let mass = DENSITY * PI / 6.0 * DIAMETER.powi(3);
    let beads = (0..1000).map(|index| {
        let site = dvec3(
            f64::from(index % 10),
            f64::from(index / 10 % 10),
            f64::from(index / 100),
        );
        let position = (site + 0.5) * DIAMETER;
        (
            Ball {
                position,
                diameter: DIAMETER,
                mass,
            },
            DVec3::X * SHEAR_RATE * position.z,
        )
    });

    let grid = Grid::new(DVec3::ZERO, DVec3::splat(10.0 * DIAMETER), [1, 1, 5])?;
    let mut fields = Fields::new(grid, Kernel::Heaviside, Cell::new([None; 3])?)?;
    fields.add(DVec3::ZERO, beads, iter::empty());

    for (voxel, (density, velocity)) in fields.density().zip(fields.velocity()).enumerate() {
        let height = grid.centre(voxel).z;
        println!(
            "at {height:.2} m: {density:.1} kg/m³, moving at {:.3} m/s",
            velocity.x
        );
        assert!((density / (DENSITY * PI / 6.0) - 1.0).abs() < 1e-9);
        assert!((velocity.x / (SHEAR_RATE * height) - 1.0).abs() < 1e-9);
    }
    Ok(())
}
