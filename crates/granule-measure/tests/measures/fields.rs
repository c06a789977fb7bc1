//! Coarse-graining against conservation laws and closed forms.

use glam::{DVec3, dvec3};
use granule_geom::Cell;
use granule_measure::{Ball, Fields, Grid, Kernel, speed_error};
use proptest::prelude::*;

fn ball(position: DVec3, mass: f64) -> Ball {
    Ball {
        position,
        diameter: 0.1,
        mass,
    }
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn mass_momentum_and_energy_are_conserved(
        particles in prop::collection::vec((prop::array::uniform3(0.0..1.0), prop::array::uniform3(-2.0..2.0), 0.1..5.0), 1..30),
        width in prop::option::of(0.001..0.3),
        counts in prop::array::uniform3(1..9usize),
    ) {
        // The grid wraps along x, and reaches beyond the kernel elsewhere.
        let grid = Grid::new(dvec3(0.0, -1.0, -1.0), dvec3(1.0, 2.0, 2.0), counts).unwrap();
        let (cell, shift) = (Cell::new([Some((0.0, 1.0)), None, None]).unwrap(), dvec3(7.3, 100.0, 0.0));
        let mut fields = Fields::new(grid, width.map_or(Kernel::Heaviside, Kernel::Gaussian), cell).unwrap();
        let balls = || particles.iter().map(|&(position, velocity, mass)| (ball(DVec3::from(position) + shift, mass), DVec3::from(velocity)));
        (0..2).for_each(|_| fields.add(shift, balls(), std::iter::empty()));
        let totals = |mass: f64, velocity: DVec3, temperature: f64| velocity.extend(velocity.length_squared() + temperature) * mass;
        let masses = || fields.density().map(|density| density * grid.spacing().element_product());
        let found: glam::DVec4 = masses().zip(fields.velocity()).zip(fields.temperature()).map(|((m, u), t)| totals(m, u, t)).sum();
        prop_assert!(found.abs_diff_eq(balls().map(|(ball, velocity)| totals(ball.mass, velocity, 0.0)).sum(), 1e-9));
        prop_assert!((masses().sum::<f64>() - balls().map(|entry| entry.0.mass).sum::<f64>()).abs() < 1e-9);
    }
}

#[test]
fn a_loaded_column_has_the_stress_of_its_force_and_two_streams_their_temperature() {
    let mut fields = Fields::new(
        Grid::new(DVec3::ZERO, dvec3(0.5, 0.5, 1.0), [1, 1, 3]).unwrap(),
        Kernel::Heaviside,
        Cell::OPEN,
    )
    .unwrap();
    let link = |link: i32| [1.0, 0.0].map(|end| dvec3(0.25, 0.25, 0.1 * (f64::from(link) + end)));
    let streams = [3.0, -1.0].map(|speed| (ball(dvec3(0.25, 0.25, 0.5), 1.0), DVec3::X * speed));
    fields.add(
        DVec3::ZERO,
        streams.into_iter(),
        (0..10)
            .map(link)
            .map(|[upper, lower]| [upper, lower, DVec3::Z * 7.0]),
    );
    assert!(
        fields
            .stress()
            .all(|stress| (stress.z_axis.z - 28.0).abs() < 1e-9)
    );
    assert_eq!(
        (fields.velocity().nth(1), fields.temperature().nth(1)),
        (Some(DVec3::X), Some(4.0))
    );
    assert!(
        (speed_error(fields.density().zip(fields.temperature()), 4.0).unwrap() - 0.5).abs() < 1e-12
    );
}
