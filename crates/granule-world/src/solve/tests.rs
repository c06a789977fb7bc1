//! Rows made sixteen at a time against those made one by one.

use glam::DVec3;
use granule_contact::{Material, MaterialTable, PairOverride, Stiffness};
use granule_geom::{Cell, Region, Shape};
use granule_mcp::{Backend, ContactRows, Identity, Problem, SimdLevel, WIDTH};

use super::*;
use crate::{Body, Fill, Motion, Resolved, Settings, Sizes, World};

/// Two materials in a periodic cell, part way through landing on a turning floor.
fn landing(springs: [Stiffness; 2], level: SimdLevel) -> World {
    let materials = [0, 1].map(|number| {
        let mut material = Material::new(springs[number]);
        (material.density, material.twisting) = (Some(2500.0), number == 0);
        material.restitution = 0.9;
        (material.friction, material.rolling) = [(0.6, 0.2), (0.3, 0.0)][number];
        material
    });
    let mut between = PairOverride::new(0, 1);
    between.stiffness = Some(springs[0]);
    let mut settings = Settings::new(0.004);
    settings.cell = Cell::new([Some((0.0, 0.06)), Some((0.0, 0.06)), None]).unwrap();
    settings.solver.backend = Backend::Simd(level);
    let table = MaterialTable::new(materials.to_vec(), &[between]).unwrap();
    let mut world = World::new(settings, table).unwrap();
    let (point, normal) = (DVec3::ZERO, DVec3::Z);
    let mut floor = Body::new(Shape::Plane { point, normal }, 0);
    floor.motion = Motion::Spin {
        centre: point,
        axis: normal,
        speed: 1.0.into(),
    };
    world.add_body(floor).unwrap();
    let region = Region::Box {
        min: DVec3::ZERO,
        max: DVec3::new(0.06, 0.06, 0.25),
    };
    for material in 0..2 {
        let sizes = Sizes::Uniform {
            min: 0.007,
            max: 0.012,
        };
        world
            .fill(&Fill::new(region, 150, sizes, material))
            .unwrap();
    }
    for _ in 0..40 {
        world.step(&mut Resolved).unwrap();
    }
    world
}

#[test]
fn rows_are_the_same_however_they_are_made() {
    let hertz = |young| Stiffness::Hertz {
        young,
        poisson: 0.3,
    };
    let linear = Stiffness::Linear;
    let springs = [
        [linear(3e3), linear(1e5)],
        [hertz(1e8), hertz(1e10)],
        [linear(3e3), hertz(1e8)],
    ];
    for (springs, level) in springs.into_iter().flat_map(|springs| {
        SimdLevel::available()
            .into_iter()
            .map(move |level| (springs, level))
    }) {
        let mut world = landing(springs, level);
        let step = &world.physics.during(world.clock);
        let (contacts, control, rigid) = (
            &mut world.contacts,
            &mut world.controller,
            Unknowns::gather(
                &world.particles,
                &world.bodies,
                &world.sources,
                &Resolved,
                step,
            ),
        );
        contacts.find(
            &mut world.particles,
            &world.bodies,
            &world.history,
            &rigid.with_subspace(&Identity),
            control,
            step,
        );
        let (first_wall, count) = (contacts.first_wall(), contacts.pairs.len());
        let mut rebounds = 0;
        let laws = control.prepare_rows(contacts, step);
        let stage = StepProblem::new(contacts, &world.history, laws, &rigid.rigid, step);
        assert!(first_wall > 10 * WIDTH && count - first_wall >= WIDTH);
        for start in (0..=first_wall - WIDTH).chain(first_wall..=count - WIDTH) {
            let indices = std::array::from_fn(|lane| (start + lane) as u32);
            let [mut together, mut apart] = [ContactRows::default(); 2];
            stage.rows(
                &indices,
                &indices.map(|index| stage.pairs()[index as usize]),
                &mut together,
            );
            apart.set_each(&stage, &indices);
            if start >= first_wall {
                together.radii[1] = apart.radii[1];
            }
            rebounds += together.rebounds.count_ones();
            assert_eq!(together, apart, "{springs:?} at {level:?}");
        }
        assert!(rebounds > 5 * WIDTH as u32);
    }
}
