//! The corrections of a predicted field, against conservation of mass and closed forms.

use granule_contact::{Material, MaterialTable, Stiffness};
use granule_geom::{Cell, Region, Shape};
use granule_rom::{Coupling, Flow, VelocityField};
use granule_world::{Particle, Settings, World};

use super::carrying::run;
use super::*;

/// Evenly spread points that fill the unit cube up to a height, with about 8,000 in a cubic metre.
pub(crate) fn scattered(height: impl Fn(f64) -> f64) -> impl Iterator<Item = DVec3> {
    let steps = dvec3(0.819_172_513, 0.671_043_607, 0.549_700_478);
    let points = (0..8000).map(move |index| (steps * f64::from(index)).fract());
    points.filter(move |point| point.z < height(point.x))
}

/// Material of the bulk density on a floor and between two walls, in a cell that repeats along y.
pub(crate) fn bin(model: Model, height: impl Fn(f64) -> f64) -> Flow {
    let mut flow = Flow::new(model);
    flow.place_grid(
        DVec3::ZERO,
        Cell::new([None, Some((0.0, 1.0)), None]).unwrap(),
    );
    for (point, normal) in [
        (DVec3::ZERO, DVec3::Z),
        (DVec3::ZERO, DVec3::X),
        (DVec3::X, DVec3::NEG_X),
    ] {
        flow.add_wall(Shape::Plane { point, normal });
    }
    scattered(height).for_each(|point| _ = flow.add(point, 0.01, BULK / 8000.0));
    flow
}

/// A model of the cube as one column of 20 voxels that is always full. `motion` gives the velocity at a height for a control
/// of 1, and the outlet takes `taken` times what it would from packed material.
fn column(motion: impl Fn(f64) -> DVec3, taken: f64) -> Model {
    let mut setup = Setup::new(
        Grid::new(DVec3::ZERO, DVec3::ONE, [1, 1, 20]).unwrap(),
        vec!["speed".into()],
    );
    (setup.outlets, setup.sample_seconds) = (vec!["feeder".into()], 1.0);
    let run = |speed: f64| {
        let mut sample = Sample::new(&setup);
        sample.density.fill(BULK as f32);
        sample.velocity = Vec::from_iter(
            (0..20).map(|voxel| (motion(setup.grid.centre(voxel).z) * speed).as_vec3()),
        );
        (sample.controls, sample.intakes) =
            (vec![speed], vec![Intake::new(taken * BULK * speed, speed)]);
        vec![sample; 5]
    };
    train(&setup, &[0.3, 1.0].map(run)[..]).unwrap()
}

fn centre(flow: &Flow) -> DVec3 {
    flow.grains()
        .iter()
        .map(|grain| grain.position)
        .sum::<DVec3>()
        / flow.grains().len() as f64
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, ..config() })]

    /// Uncorrected, these fields would change the depth by four to eight voxels. The top voxel and a half are not buried, so
    /// their density is free.
    #[test]
    fn a_field_that_squeezes_or_stretches_a_bed_leaves_its_volume(rate in 0.4..0.5f64, stretches: bool, speed in 0.3..1.0f64) {
        let rate = if stretches { rate } else { -rate };
        let mut flow = bin(column(|height| dvec3(0.0, 1.0, rate * height), 1.0), |_| 0.6);
        (0..20).for_each(|_| _ = flow.step(&[speed], 0.05 / speed).unwrap());
        let found = 2.0 * centre(&flow).z;
        prop_assert!((found - 0.6).abs() < 0.075, "{}", found);
    }

    #[test]
    fn an_outlet_takes_what_it_took_in_training_whatever_the_field_brings(brought in 0.7..1.4f64, taken in 0.8..1.0f64) {
        let mut ore = Material::new(Stiffness::Linear(1e6));
        ore.density = Some(BULK * 6.0 / std::f64::consts::PI);
        let mut world = World::new(Settings::new(0.02), MaterialTable::new(vec![ore], &[]).unwrap()).unwrap();
        scattered(|_| 1.0).for_each(|point| _ = world.add_particle(Particle::new(point, 0.05, 0)).unwrap());
        let region = Region::Box { min: DVec3::splat(-9.0), max: dvec3(2.0, 2.0, 0.0) };
        let mut coupling = Coupling::default();
        coupling.controls = vec![0.5.into()];
        world.add_outlet(region, (DVec3::NEG_Z * 0.5).into()).unwrap();
        coupling.outlets = vec![0];
        let model = column(|_| DVec3::NEG_Z * brought, taken);
        let mut field = VelocityField::new(model, coupling, &world).unwrap();
        run(&mut world, &mut field, 70);
        let drawn = world.particles().filter(|particle| particle.position.z < 0.0);
        let share = drawn.map(Particle::mass).sum::<f64>() / (taken * BULK * 0.5 * 1.4);
        prop_assert!((share - 1.0).abs() < 0.05, "{}", share);
    }
}

/// A model of a bed that rides along y, and that has stood at a slope of 0.5.
pub(crate) fn sloping() -> Model {
    let setup = Setup::new(
        Grid::new(DVec3::ZERO, DVec3::ONE, [10, 1, 10]).unwrap(),
        vec!["speed".into()],
    );
    // In training the bed rides along y, and is level or has a slope of 0.5.
    let sample = |&(middle, slope): &(f64, f64)| {
        let mut sample = Sample::new(&setup);
        for (voxel, density) in sample.density.iter_mut().enumerate() {
            let place = setup.grid.centre(voxel);
            let cover = middle + slope * (place.x - 0.5) - place.z;
            *density = (BULK * (10.0 * cover + 0.5).clamp(0.0, 1.0)) as f32;
        }
        (sample.velocity, sample.controls) = (vec![Vec3::Y; 100], vec![1.0]);
        sample
    };
    let run = Vec::from_iter([(1.0, 0.0), (0.5, 0.5)].repeat(5).iter().map(sample));
    train(&setup, &[run.clone(), run][..]).unwrap()
}

#[test]
fn a_cliff_slumps_to_the_slope_of_training_and_a_gentler_slope_stands() {
    let model = sloping();
    // A bed with a mean depth of 0.5 and a slope s has its centre of mass at x = 0.5 + s / 6.
    let slope = |height: fn(f64) -> f64| {
        let mut flow = bin(model.clone(), height);
        (0..200).for_each(|_| _ = flow.step(&[1.0], 0.03).unwrap());
        6.0 * (centre(&flow).x - 0.5)
    };
    let cliff = slope(|x| if x < 0.5 { 0.2 } else { 0.8 });
    assert!((cliff - 0.5).abs() < 0.1, "{cliff}");
    let gentle = slope(|x| 0.35 + 0.3 * x);
    assert!((gentle - 0.3).abs() < 0.05, "{gentle}");
}

#[test]
fn buried_particles_diffuse_as_the_temperature_implies() {
    let mut runs = runs(|_, _| DVec3::Y);
    for sample in runs.iter_mut().flatten() {
        sample
            .temperature
            .fill((2.0 * sample.controls[0] as f32).powi(2));
    }
    let mut flow = bin(train(&setup(), &runs[..]).unwrap(), |_| 1.0);
    let before = flow.grains().to_vec();
    (0..20).for_each(|_| _ = flow.step(&[0.5], 0.1).unwrap());
    let is_inside = |place: DVec3| (0.1..0.9).contains(&place.x) && (0.1..0.6).contains(&place.z);
    let pairs = before
        .iter()
        .zip(flow.grains())
        .filter(|pair| is_inside(pair.0.position));
    let shifts = Vec::from_iter(pairs.map(|(before, after)| after.position.x - before.position.x));
    let variance = shifts.iter().map(|shift| shift * shift).sum::<f64>() / shifts.len() as f64;
    // The variance is 2 D t, with D = 0.015 d √T.
    let expected = 2.0 * (0.015 * 0.01 * 1.0) * 2.0;
    assert!(
        (variance / expected - 1.0).abs() < 0.1,
        "{variance} against {expected}"
    );
}

#[test]
fn discs_diffuse_only_in_their_plane() {
    let mut runs = runs(|_, _| DVec3::X);
    (runs.iter_mut().flatten()).for_each(|sample| sample.temperature.fill(1.0));
    let (mut ore, mut settings) = (Material::new(Stiffness::Linear(1e6)), Settings::new(0.02));
    (ore.density, settings.disc_thickness) = (Some(BULK * 4.0 / std::f64::consts::PI), Some(1.0));
    let mut world = World::new(settings, MaterialTable::new(vec![ore], &[]).unwrap()).unwrap();
    for index in 0..400 {
        let place = dvec3(
            f64::from(index % 20) + 0.5,
            0.0,
            f64::from(index / 20) + 0.5,
        ) * 0.05;
        world.add_particle(Particle::new(place, 0.05, 0)).unwrap();
    }
    let (mut setup, mut coupling) = (setup(), Coupling::default());
    setup.bodies.clear();
    (runs.iter_mut().flatten()).for_each(|sample| sample.loads.clear());
    coupling.controls = vec![0.5.into()];
    let mut field =
        VelocityField::new(train(&setup, &runs[..]).unwrap(), coupling, &world).unwrap();
    run(&mut world, &mut field, 10);
    assert!(world.particles().all(|particle| particle.position.y == 0.0));
    assert!(
        world
            .particles()
            .any(|particle| particle.velocity.z.abs() > 0.05)
    );
}
