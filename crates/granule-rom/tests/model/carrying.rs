//! Carried particles, alone and in a world.

use granule_contact::{Material, MaterialTable, Stiffness};
use granule_geom::{Pose, Region, Schedule, Shape};
use granule_mcp::{Contact, Image, Pair, Problem, Sphere, Subspace, Twist, conformance};
use granule_rom::{Adaptive, Coupling, Flow, VelocityField};
use granule_world::{
    Body, Free, Joint, JointKind, Motion, Particle, Reduction, Reductions, Settings, State, World,
};

use super::*;

/// A cubic lattice of pitch 0.05 that has the bulk density.
pub(crate) fn sites(layers: i32) -> impl Iterator<Item = DVec3> {
    (0..400 * layers).map(|index| {
        (dvec3(
            (index % 20).into(),
            (index / 20 % 20).into(),
            (index / 400).into(),
        ) + 0.5)
            * 0.05
    })
}

fn flow(model: Model) -> Flow {
    let mut flow = Flow::new(model);
    for site in sites(12) {
        flow.add(site, 0.05, BULK * 0.05f64.powi(3));
    }
    flow
}

#[test]
fn with_no_control_nothing_moves_however_crowded() {
    let mut flow = flow(model(|place, _| place));
    (0..500).for_each(|_| _ = flow.add(DVec3::splat(0.3), 0.05, 1.0));
    let before = flow.grains().to_vec();
    assert!(flow.step(&[0.0], 1.0).unwrap());
    assert!(
        flow.grains()
            .iter()
            .zip(before)
            .all(|(grain, before)| grain.position == before.position)
    );
    assert!(flow.step(&[], 1.0).is_err() && flow.step(&[f64::NAN], 1.0).is_err());
}

#[test]
fn a_field_that_runs_into_a_wall_takes_nothing_through_it() {
    let mut flow = flow(model(|_, _| dvec3(0.2, 0.0, -1.0)));
    let cell = granule_geom::Cell::new([Some((0.0, 1.0)), None, None]).unwrap();
    flow.place_grid(DVec3::ZERO, cell);
    flow.add_wall(Shape::Plane {
        point: DVec3::ZERO,
        normal: DVec3::Z,
    });
    (0..10).for_each(|_| _ = flow.step(&[1.0], 0.05).unwrap());
    assert!(
        flow.grains()
            .iter()
            .all(|grain| grain.position.z > 0.025 - 1e-6)
    );
    assert!(
        flow.grains()[10].position.x > 0.6,
        "it slides along the wall"
    );
}

#[test]
fn a_wall_that_is_moved_holds_a_particle_at_its_new_place_only() {
    let mut flow = Flow::new(model(|_, _| DVec3::NEG_Z));
    flow.add(DVec3::splat(0.5), 0.05, 0.1);
    let floor = flow.add_wall(Shape::Plane {
        point: DVec3::Z * 0.4,
        normal: DVec3::Z,
    });
    // The particle lands, sinks through the floor's old place, is lifted within one step, and stays there.
    for (lift, steps) in [(0.0, 10), (-0.2, 10), (0.2, 1), (0.2, 10)] {
        let pose = Pose {
            translation: DVec3::Z * lift,
            ..Pose::IDENTITY
        };
        flow.move_wall(floor, pose);
        for _ in 0..steps {
            flow.observe_heights(|_, _| 1.0);
            flow.step(&[1.0], 0.05).unwrap();
        }
        let height = flow.grains()[0].position.z;
        assert!(
            (height - (0.425 + lift)).abs() < 1e-6,
            "{height} with a lift of {lift}"
        );
    }
}

#[test]
fn a_field_that_converges_does_not_pile_everything_into_one_place() {
    let mut flow = flow(model(|place, _| DVec3::X * (0.5 - place.x)));
    (0..100).for_each(|_| _ = flow.step(&[1.0], 0.02).unwrap());
    // By the field alone the width would have shrunk by e², and the 1,600 in the middle of the lower two
    // layers of voxels would have doubled.
    let in_the_middle = flow
        .grains()
        .iter()
        .filter(|grain| (grain.position.x - 0.5).abs() < 0.25 && grain.position.z < 0.4)
        .count();
    assert!(in_the_middle < 2400, "{in_the_middle}");
}

#[test]
fn steps_have_the_same_bits_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let mut flow = flow(model(|place, _| DVec3::splat(0.5) - place));
        sites(100).for_each(|site| _ = flow.add(site * dvec3(1.0, 1.0, 0.1), 0.01, 0.01));
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| (0..5).for_each(|_| _ = flow.step(&[1.0], 0.05).unwrap()));
        flow.grains().to_vec()
    });
    assert!(one == three);
}

/// A bed 0.4 m deep on a floor, with a free 10 kg body 1 locked beside it, and the field of a belt along y.
pub(crate) fn carried_bed(
    speed: Schedule<f64>,
    adaptive: Option<Adaptive>,
) -> (World, VelocityField) {
    let mut ore = Material::new(Stiffness::Linear(1e6));
    (ore.density, ore.friction, ore.rolling) = (Some(BULK * 6.0 / std::f64::consts::PI), 0.8, 0.3);
    let mut settings = Settings::new(0.01);
    settings.cell = granule_geom::Cell::new([Some((0.0, 1.0)), Some((0.0, 1.0)), None]).unwrap();
    let mut world = World::new(settings, MaterialTable::new(vec![ore], &[]).unwrap()).unwrap();
    world
        .add_body(Body::new(
            Shape::Plane {
                point: DVec3::ZERO,
                normal: DVec3::Z,
            },
            0,
        ))
        .unwrap();
    let (mut lid, mut free) = (
        Body::new(
            Shape::Sphere {
                centre: DVec3::Z * 3.0,
                radius: 0.1,
            },
            0,
        ),
        Free::default(),
    );
    free.mass = Some(10.0);
    lid.motion = Motion::Free(free);
    world.add_body(lid).unwrap();
    world.add_joint(Joint::new(1, JointKind::Lock)).unwrap();
    sites(8).for_each(|site| _ = world.add_particle(Particle::new(site, 0.05, 0)).unwrap());
    let mut coupling = Coupling::default();
    (
        coupling.controls,
        coupling.bodies,
        coupling.interval,
        coupling.adaptive,
    ) = (vec![speed], vec![1], Some(0.05), adaptive);
    let field = VelocityField::new(model(|_, _| DVec3::Y), coupling, &world).unwrap();
    (world, field)
}

pub(crate) fn run(world: &mut World, field: &mut VelocityField, steps: usize) {
    (0..steps).for_each(|_| _ = world.step(field).unwrap());
    field.publish(world);
}

#[test]
fn a_fully_reduced_bed_moves_by_its_control_loads_a_joint_and_drains() {
    let (mut world, mut field) =
        carried_bed(Schedule::table(vec![(0.0, 0.0), (0.5, 0.4)]).unwrap(), None);
    run(&mut world, &mut field, 62);
    assert!((world.particles().next().unwrap().position.y - 0.025 - 0.148).abs() < 1e-3);
    assert!(
        (world.joint(0).force.z - 200.0 - 98.1).abs() < 1.0,
        "{}",
        world.joint(0).force
    );
    let mass: f64 = world.particles().map(Particle::mass).sum();
    let sink = world
        .add_sink(Region::Box {
            min: dvec3(0.0, 0.5, 0.0),
            max: dvec3(1.0, 0.501, 1.0),
        })
        .unwrap();
    run(&mut world, &mut field, 260);
    assert_eq!(world.particle_count(), 0);
    assert!((world.drained(sink).mass / mass - 1.0).abs() < 1e-12);
}

#[test]
fn what_falls_on_a_carried_bed_lands_on_it_and_is_carried_too() {
    let mut adaptive = Adaptive::default();
    adaptive.depth = Some(0.0);
    let (mut world, mut field) = carried_bed(
        Schedule::table(vec![(0.1, 0.0), (0.3, 0.3)]).unwrap(),
        Some(adaptive),
    );
    let ball = world
        .add_particle(Particle::new(dvec3(0.5, 0.5, 1.5), 0.06, 0))
        .unwrap();
    run(&mut world, &mut field, 30);
    assert!(!field.carries(ball) && field.level(&world) > 0.99);

    check_conformance(&field, ball);
    run(&mut world, &mut field, 150);
    let ball = world.particle(ball).unwrap();
    assert!(
        (0.41..0.435).contains(&ball.position.z) && (ball.velocity.y - 0.3).abs() < 1e-3,
        "{ball:?}"
    );
    assert_eq!(field.level(&world), 1.0);
}

#[test]
fn a_height_that_is_not_a_number_keeps_the_last_one_measured() {
    // The particles fill three layers, and the speed tells how many layers the model takes to be full.
    let mut flow = flow(model(|_, layers| DVec3::Y * layers as f64));
    let mut speed = |height: Option<f64>| {
        height
            .into_iter()
            .for_each(|height| flow.observe_heights(|_, _| height));
        flow.step(&[1.0], 1e-6).unwrap();
        flow.velocity_at(dvec3(0.5, 0.5, 0.1)).unwrap().y
    };
    let [measured, weighed, kept] = [Some(1.0), None, Some(f64::NAN)].map(&mut speed);
    assert!(measured > weighed + 1.0, "{measured} {weighed}");
    assert!((kept - measured).abs() < 1e-6, "{kept} {measured}");
}

#[test]
fn a_field_that_is_restored_at_any_step_goes_on_with_the_same_bits() {
    let mut shallow = Adaptive::default();
    (shallow.depth, shallow.agitation) = (Some(0.05), Some(0.02));
    for adaptive in [None, Some(shallow)] {
        let make = || {
            let (mut world, field) = carried_bed(
                Schedule::table(vec![(0.1, 0.0), (0.3, 0.3)]).unwrap(),
                adaptive,
            );
            (world.add_particle(Particle::new(dvec3(0.5, 0.5, 0.5), 0.06, 0))).unwrap();
            let (min, max) = (dvec3(0.0, 0.5, 0.0), dvec3(1.0, 0.501, 1.0));
            world.add_sink(Region::Box { min, max }).unwrap();
            (world, field)
        };
        let saved = |(world, field): &(World, VelocityField)| {
            let mut state = State::default();
            world.save(&mut state);
            field.save(&mut state);
            state
        };
        let (mut steady, mut stopped) = (make(), make());
        // Three is prime to the steps of a prediction and of a round of visitors, so every phase of both is met.
        for _ in 0..12 {
            let state = saved(&stopped);
            stopped = make();
            stopped.0.restore(&state).unwrap();
            stopped.1.restore(&state, &stopped.0).unwrap();
            for (world, field) in [&mut steady, &mut stopped] {
                run(world, field, 3);
            }
            assert!(saved(&steady) == saved(&stopped));
        }
        assert!(steady.1.level(&steady.0) > 0.5 && steady.0.drained(0).count > 0);
    }
}

/// A resolved particle pressed against two carried ones.
struct Wedge(Vec<Sphere>, [Pair; 3]);

impl Problem for Wedge {
    fn spheres(&self) -> &[Sphere] {
        &self.0
    }

    fn pairs(&self) -> &[Pair] {
        &self.1
    }

    fn contact(&self, index: usize) -> Contact {
        let mut contact = Contact::new(dvec3(index as f64 - 0.5, 0.2, 1.0).normalize());
        (contact.compliance, contact.friction) = (0.5, 0.4);
        contact
    }
}

fn check_conformance(field: &VelocityField, resolved: u32) {
    let sphere = |element: u32| {
        let falling = Twist {
            linear: DVec3::NEG_Z,
            ..Twist::ZERO
        };
        let mut sphere = Sphere::solid(
            0.03,
            0.2,
            if let Image::Prescribed(twist) = field.image(element) {
                twist
            } else {
                falling
            },
        );
        sphere.element = element;
        sphere
    };
    let pairs = [(0, 1), (0, 2), (1, 2)].map(|(first, second)| Pair::new(first, Some(second)));
    conformance::check(&Wedge([resolved, 0, 1].map(sphere).into(), pairs), field).unwrap();
}

#[test]
fn a_replaced_control_moves_the_bed_from_the_next_prediction_on() {
    let (mut world, mut field) = carried_bed(0.0.into(), None);
    run(&mut world, &mut field, 12);
    field.set_control(0, 0.4.into()).unwrap();
    assert!(field.set_control(1, 0.4.into()).is_err());
    run(&mut world, &mut field, 53);
    assert!((world.particle(0).unwrap().position.y - 0.025 - 0.2).abs() < 1e-3);
}

#[test]
fn a_carried_particle_is_freed_by_an_outside_force_between_two_predictions() {
    let (mut world, mut field) = carried_bed(0.2.into(), None);
    run(&mut world, &mut field, 12);
    let start = *world.particle(3000).unwrap();
    world
        .set_force(3000, DVec3::Z * 2.0 * 9.81 * start.mass())
        .unwrap();
    run(&mut world, &mut field, 50);
    let travel = world.particle(3000).unwrap().position - start.position;
    assert!(
        (travel.z / (0.5 * 9.81 * 0.25) - 1.0).abs() < 0.03,
        "{travel}"
    );
    assert!(
        (travel.y - 0.1).abs() < 1e-3 && !field.carries(3000),
        "{travel}"
    );

    world.set_force(3000, DVec3::ZERO).unwrap();
    run(&mut world, &mut field, 5);
    assert_eq!(field.level(&world), 1.0);
}

#[test]
fn a_floor_that_is_set_rising_enters_a_carried_bed_by_less_than_its_travel_in_one_interval() {
    let (mut world, mut field) = carried_bed(0.0.into(), None);
    run(&mut world, &mut field, 12);
    let rows = vec![(world.time(), DVec3::ZERO), (world.time(), DVec3::Z * 0.1)];
    let velocity = Schedule::table(rows).unwrap();
    world.set_motion(0, Motion::Slide { velocity }).unwrap();
    run(&mut world, &mut field, 100);
    let heights = world.particles().map(|particle| particle.position.z);
    let overlap = 0.1 + 0.025 - heights.fold(f64::INFINITY, f64::min);
    assert!((0.0..0.1 * 0.05).contains(&overlap), "{overlap}");
}

#[test]
fn a_removed_body_gets_no_predicted_load() {
    let (mut world, mut field) = carried_bed(0.0.into(), None);
    run(&mut world, &mut field, 12);
    assert!(world.body_force(1).z < -100.0);
    world.remove_body(1).unwrap();
    run(&mut world, &mut field, 1);
    assert_eq!(world.body_force(1), DVec3::ZERO);
}

#[test]
fn two_fields_hand_particles_over_and_each_keeps_to_its_own_part() {
    let (mut world, first) = carried_bed(0.4.into(), None);
    let (min, max) = (dvec3(-1.0, 0.3, -1.0), dvec3(2.0, 0.8, 2.0));
    let (territory, mut coupling) = (Region::Box { min, max }, Coupling::default());
    (coupling.controls, coupling.bodies) = (vec![0.4.into()], vec![1]);
    (coupling.interval, coupling.territory) = (Some(0.05), Some(territory));
    let second = VelocityField::new(model(|_, _| DVec3::Y), coupling, &world).unwrap();
    let mut both = Reductions::default();
    both.push(first).unwrap();
    both.push(second).unwrap();
    // The particle starts with the first field, and passes through the territory of the second.
    let mut owners = Vec::new();
    for _ in 0..170 {
        both.step(&mut world).unwrap();
        both.publish(&mut world);
        for particle in world.particles() {
            let depth = territory.depth(particle.position);
            match both.group_of(particle.element()) {
                Some(0) => assert!(depth < 1e-6, "{particle:?}"),
                Some(_) => assert!(depth > 0.05 - 1e-6, "{particle:?}"),
                None => {}
            }
        }
        owners.push(both.group_of(80));
    }
    owners.dedup();
    assert_eq!(owners, [Some(0), None, Some(1), None, Some(0)]);
}

#[test]
fn a_field_conforms_through_whole_steps_while_a_ball_lands_on_its_bed() {
    let make = || {
        let (mut world, field) = carried_bed(0.2.into(), Some(Adaptive::default()));
        let ball = Particle::new(dvec3(0.5, 0.5, 0.7), 0.05, 0);
        world.add_particle(ball).unwrap();
        (world, field)
    };
    let (world, field) = granule_world::conformance::check(make, 24).unwrap();
    assert!(field.level(&world) > 0.3);
}
