//! A body among grains and walls, against beam theory and the laws of conservation.

use glam::DVec3;
use granule_klt::granule_contact::{Material, MaterialTable, Stiffness};
use granule_klt::granule_geom::Shape;
use granule_klt::granule_world::{self as world, Particle, Reduction, World, conformance};
use granule_klt::{
    Body, Cluster, CoupledBody, Drive, Dynamics, KltError, ModeCount, Model, Potential, Recording,
    Relax, Support, Training,
};
use proptest::prelude::*;

use crate::{config, full, hybrid};

const SPACING: f64 = 0.01;
const DENSITY: f64 = 1500.0;
const GRAVITY: f64 = 9.81;

/// The mass of a disc that is as thick as the spacing.
fn mass(diameter: f64) -> f64 {
    DENSITY * std::f64::consts::FRAC_PI_4 * diameter * diameter * SPACING
}

/// A planar scene of an elastic body, loose discs, and perhaps a floor.
#[derive(Clone)]
struct Scene {
    body: Body,
    grains: Vec<Particle>,
    floor: Option<f64>,
    /// A step in place of the suggested one, in s.
    step: Option<f64>,
}

impl Scene {
    /// A strip of two rows, whose squares are braced, with no support.
    fn strip(columns: u32, stiffness: f64) -> Self {
        let site =
            |index: u32| DVec3::new(f64::from(index / 2), 0.0, f64::from(index % 2)) * SPACING;
        let positions = Vec::from_iter((0..2 * columns).map(site));
        let masses = vec![mass(SPACING); positions.len()];
        let mut body = Body::new(
            positions,
            masses,
            Potential::Bonds {
                stiffness,
                reach: 1.5 * SPACING,
            },
        );
        (body.planar, body.gravity) = (true, DVec3::NEG_Z * GRAVITY);
        Self {
            body,
            grains: Vec::new(),
            floor: None,
            step: None,
        }
    }

    /// The strip clamped at both ends, with a disc about to fall into the groove after each of some columns.
    fn bridge(columns: u32, stiffness: f64, loaded: &[u32]) -> Self {
        let mut scene = Self::strip(columns, stiffness);
        let ends =
            [0, 2 * columns - 2].map(|first| Support::new(vec![first, first + 1], Drive::Clamped));
        (scene.body.supports, scene.body.relax, scene.body.damping) =
            (ends.into(), Relax::Loaded, 60.0);
        let grain = |&column: &u32| {
            Particle::new(
                DVec3::new(f64::from(column) + 0.5, 0.0, 2.4) * SPACING,
                1.8 * SPACING,
                0,
            )
        };
        scene.grains = loaded.iter().map(grain).collect();
        scene
    }

    fn start(&self, model: Option<&Model>) -> (World, CoupledBody) {
        let dynamics = model.map_or_else(|| full(&self.body), |model| hybrid(&self.body, model));
        let step = dynamics.suggested_coupled_step(1.0).min(1e-3);
        self.start_at(dynamics, self.step.unwrap_or(step)).unwrap()
    }

    fn start_at(&self, dynamics: Dynamics, step: f64) -> Result<(World, CoupledBody), KltError> {
        let mut material = Material::new(Stiffness::Linear(1e5));
        (material.density, material.friction, material.restitution) = (Some(DENSITY), 0.5, 0.2);
        let mut settings = world::Settings::new(step);
        (settings.gravity, settings.disc_thickness) = (self.body.gravity, Some(SPACING));
        let mut world =
            World::new(settings, MaterialTable::new(vec![material], &[]).unwrap()).unwrap();
        if let Some(height) = self.floor {
            let floor = Shape::Plane {
                point: DVec3::Z * height,
                normal: DVec3::Z,
            };
            world.add_body(world::Body::new(floor, 0)).unwrap();
        }
        // The grains come first, so that no particle of the body has its own index as its element.
        let own = (self.body.positions.iter()).map(|&position| Particle::new(position, SPACING, 0));
        let all = self.grains.iter().copied().chain(own);
        let mut elements =
            Vec::from_iter(all.map(|particle| world.add_particle(particle).unwrap()));
        let body = CoupledBody::new(
            dynamics,
            &mut world,
            elements.split_off(self.grains.len()),
            2.0 * SPACING,
        )?;
        Ok((world, body))
    }

    /// Runs to a time, and gives the published end with a recording of the way.
    fn run(&self, model: Option<&Model>, duration: f64) -> (World, CoupledBody, Recording) {
        let ((mut world, mut body), mut recording) =
            (self.start(model), Recording::new(self.body.clone()));
        for snapshot in 1..=100 {
            while world.time() < duration * f64::from(snapshot) / 100.0 - 1e-9 {
                world.step(&mut body).unwrap();
                body.check().unwrap();
            }
            if snapshot % 4 == 0 {
                body.monitor();
            }
            let (dynamics, impulses) = (body.dynamics(), body.contact_impulses().to_vec());
            recording.add_coupled(
                dynamics.time(),
                dynamics.displacements(),
                dynamics.velocities(),
                impulses,
            );
        }
        body.publish(&mut world);
        (world, body, recording)
    }

    fn train(&self, recording: Recording, change: impl FnOnce(&mut Training)) -> Model {
        let mut training = Training::default();
        change(&mut training);
        Model::train(&full(&self.body), &[recording], &training).unwrap()
    }

    /// A model in which only the first half of the body moves in modes, and one in which all of it does.
    fn models(&self, duration: f64) -> [Model; 2] {
        let half = Cluster::Particles((0..self.body.positions.len() as u32 / 2).collect());
        let (.., recording) = self.run(None, duration);
        [half, Cluster::Intact].map(|cluster| {
            self.train(recording.clone(), |training| {
                (training.cluster, training.modes) = (cluster, ModeCount::Count(10))
            })
        })
    }
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}

proptest! {
    #![proptest_config(config(3))]

    /// Timoshenko's beam. The two rows give `EI = k s³/2`, and the braces `GA = k s`.
    #[test]
    fn grains_bend_a_clamped_strip_as_beam_theory_says(half in 9u32..14, stiffness in 4e4..1e5, first in 2u32..6, count in 2u32..6) {
        let (columns, loaded) = (2 * half + 1, Vec::from_iter((0..count).map(|index| first + 2 * index)));
        let scene = Scene::bridge(columns, stiffness, &loaded);
        let (span, weight) = (f64::from(columns - 1) * SPACING, mass(1.8 * SPACING) * GRAVITY);
        let (bending, shear) = (0.5 * stiffness * SPACING.powi(3), stiffness * SPACING);
        let own_weight = f64::from(2 * columns - 4) * mass(SPACING) * GRAVITY;
        let (mut sag, mut on_right) = (0.0, 0.5 * own_weight);
        for column in loaded {
            let place = (f64::from(column) + 0.5) * SPACING;
            let (near, share) = (place.min(span - place), place / span);
            sag += weight * near * (near * (3.0 * span - 4.0 * near) / (48.0 * bending) + 0.5 / shear);
            on_right += weight * share * share * (3.0 - 2.0 * share);
        }

        let (_, in_full, recording) = scene.run(None, 0.4);
        let model = scene.train(recording, |_| ());
        let (reduced_world, reduced, _) = scene.run(Some(&model), 0.4);
        prop_assert!(reduced_world.settings().time_step > in_full.dynamics().largest_stable_step(0.0));
        prop_assert!(reduced.dynamics().trust().lost_at.is_none());
        for body in [in_full, reduced] {
            let forces = body.support_forces();
            assert_near(-body.dynamics().displacements()[2 * half as usize].z, sag, 0.03);
            assert_near(-(forces[0] + forces[1]).z, own_weight + f64::from(count) * weight, 0.002);
            assert_near(-forces[1].z, on_right, 0.03);
        }
    }

    #[test]
    fn a_blow_on_a_free_body_keeps_momentum_and_the_ledger(place in 0.0..9.0, speed in 0.2..1.5, slant in -0.3..0.3) {
        let mut scene = Scene::strip(10, 2e4);
        let mut grain = Particle::new(DVec3::new(place, 0.0, 2.6) * SPACING, 2.0 * SPACING, 0);
        grain.velocity = DVec3::new(slant, 0.0, -1.0) * speed;
        (scene.body.gravity, scene.grains) = (DVec3::ZERO, vec![grain]);
        let (world, body, _) = scene.run(None, 0.04);
        let (momentum, given) = (world.particles().map(|each| each.velocity * each.mass()).sum::<DVec3>(), grain.velocity * mass(grain.diameter));
        prop_assert!(momentum.distance(given) < 1e-6 * given.length());
        prop_assert!(body.contact_impulses().iter().sum::<DVec3>().length() > 0.1 * given.length());
        let mut energy = world.energy();
        body.add_energy(&mut energy);
        assert_near(energy.kinetic + energy.potential + energy.dissipated - energy.work_in, 0.5 * given.dot(grain.velocity), 0.02);
    }
}

#[test]
fn a_body_that_falls_on_a_floor_rests_there_with_its_weight() {
    let mut scene = Scene::strip(8, 2e4);
    (scene.floor, scene.body.damping) = (Some(-SPACING), 20.0);
    let [partly, wholly] = scene.models(0.2);
    for model in [None, Some(&partly), Some(&wholly)] {
        let (world, ..) = scene.run(model, 0.3);
        assert_near(-world.body_force(0).z, 16.0 * mass(SPACING) * GRAVITY, 0.01);
        let lowest = world
            .particles()
            .fold(0.0, |least, each| each.position.z.min(least));
        assert_near(lowest, -0.5 * SPACING, 0.01);
    }
}

#[test]
fn the_body_conforms_in_full_and_as_a_hybrid() {
    let mut scene = Scene::bridge(15, 2e4, &[1, 4, 7, 11]);
    scene.body.supports[0].drive = Drive::Sine {
        amplitude: DVec3::Z * 0.3 * SPACING,
        frequency: 5.0,
    };
    let [partly, wholly] = scene.models(0.1);
    for (model, steps) in [(None, 600), (Some(&partly), 600), (Some(&wholly), 200)] {
        let (_, body) = conformance::check(|| scene.start(model), steps).unwrap();
        assert!(
            body.contact_impulses()
                .iter()
                .any(|impulse| impulse.z < 0.0)
        );
    }
}

/// The added inertia must act only on bending, or a stiff body would lag behind its support.
#[test]
fn a_stiff_hybrid_follows_its_support_at_a_hundred_times_the_stable_step() {
    let mut scene = Scene::strip(10, 1e7);
    let drive = Drive::Sine {
        amplitude: DVec3::Z * SPACING,
        frequency: 10.0,
    };
    (scene.body.supports, scene.body.damping) = (vec![Support::new(vec![0, 1], drive)], 20.0);
    let (.., recording) = scene.run(None, 0.1);
    let model = scene.train(recording, |_| ());
    scene.step = Some(1e-3);
    assert!(100.0 * full(&scene.body).largest_stable_step(0.0) < 1e-3);
    let (_, body, _) = scene.run(Some(&model), 1.025);
    let dynamics = body.dynamics();
    // A cantilever under its weight and inertia, which is slow beside its own vibration.
    let (shifts, omega) = (dynamics.displacements(), 20.0 * std::f64::consts::PI);
    let felt = -GRAVITY + omega * omega * shifts[0].z - 20.0 * dynamics.velocities()[0].z;
    let (span, bending, shear) = (9.0 * SPACING, 0.5e7 * SPACING.powi(3), 1e7 * SPACING);
    let under = |column: u32| {
        let place = f64::from(column) * SPACING;
        2.0 * mass(SPACING)
            * felt
            * place
            * (place * (3.0 * span - place) / (6.0 * bending) + 1.0 / shear)
    };
    assert_near(shifts[18].z - shifts[0].z, (1..10).map(under).sum(), 0.03);
}

#[test]
fn long_steps_do_not_calm_a_driven_body_that_rings() {
    let mut scene = Scene::strip(20, 2e3);
    let drive = Drive::Sine {
        amplitude: DVec3::Z * 0.1 * SPACING,
        frequency: 1.0,
    };
    (scene.body.supports, scene.body.gravity) =
        (vec![Support::new(vec![0, 1], drive)], DVec3::ZERO);
    let (_, in_full, recording) = scene.run(None, 1.0);
    let model = scene.train(recording, |_| ());
    scene.step = Some(hybrid(&scene.body, &model).suggested_coupled_step(1.0));
    let (_, reduced, _) = scene.run(Some(&model), 1.0);
    let energies = [&in_full, &reduced].map(|body| {
        let mut energy = world::Energy::default();
        body.add_energy(&mut energy);
        energy
    });
    assert!(
        energies[1].dissipated < 0.03 * energies[0].work_in,
        "{energies:?}"
    );
}

#[test]
fn the_travel_of_a_tool_does_not_hide_the_error_of_its_bending() {
    let mut scene = Scene::strip(16, 2e4);
    let drive = Drive::Step {
        amplitude: DVec3::X * 50.0 * SPACING,
        rise: 1.0,
    };
    (scene.body.supports, scene.body.damping) = (vec![Support::new(vec![0, 1], drive)], 20.0);
    let (.., recording) = scene.run(None, 0.5);
    // One mode can carry the strip along, but cannot also let it sag.
    let model = scene.train(recording, |training| training.modes = ModeCount::Count(1));
    assert!(
        model.training_errors()[0] > 0.3,
        "{:?}",
        model.training_errors()
    );
}

#[test]
fn an_unstable_step_and_particles_of_other_masses_are_refused() {
    let mut scene = Scene::strip(4, 2e4);
    assert!(matches!(
        scene.start_at(full(&scene.body), 1e-3),
        Err(KltError::Unstable { .. })
    ));
    scene.body.masses[3] *= 2.0;
    assert!(matches!(
        scene.start_at(full(&scene.body), 1e-5),
        Err(KltError::Invalid(_))
    ));
}

#[test]
fn parts_that_pass_into_each_other_are_noticed() {
    let mut scene = Scene::strip(4, 2e4);
    let upper = Vec::from_iter(
        (scene.body.positions.iter()).map(|position| position + DVec3::Z * 3.0 * SPACING),
    );
    let positions = [scene.body.positions, upper].concat();
    scene.body = Body::new(positions, vec![mass(SPACING); 16], scene.body.potential);
    (scene.body.planar, scene.body.gravity) = (true, DVec3::NEG_Z * GRAVITY);
    scene.body.supports = vec![Support::new((0..8).collect(), Drive::Clamped)];
    let (_, body, _) = scene.run(None, 0.12);
    let touching = (2.0 * SPACING / GRAVITY).sqrt();
    assert!(
        body.crossed_itself_at()
            .is_some_and(|time| (touching..1.5 * touching).contains(&time))
    );
    assert!(body.left_territory_at().is_some());
}

#[test]
fn damping_slows_neither_the_fall_nor_the_spin_of_a_free_body() {
    let (mut scene, spin, time) = (Scene::strip(8, 2e4), DVec3::Y * 10.0, 0.1);
    let centre = DVec3::new(3.5, 0.0, 0.5) * SPACING;
    let turning = (scene.body.positions.iter()).map(|position| spin.cross(position - centre));
    (scene.body.velocities, scene.body.damping) = (turning.collect(), 20.0);
    let (world, body, _) = scene.run(None, time);
    let moves = body.dynamics().displacements();
    let fall = -moves.iter().sum::<DVec3>().z / moves.len() as f64;
    assert_near(fall, 0.5 * GRAVITY * world.time().powi(2), 1e-3);
    let axis = DVec3::X * 7.0 * SPACING + moves[14] - moves[0];
    assert_near(axis.angle_between(DVec3::X), spin.y * world.time(), 1e-3);
}

#[test]
fn damping_puts_no_drag_on_a_support_that_travels_steadily() {
    let mut scene = Scene::strip(10, 1e5);
    let (amplitude, rise) = (DVec3::Z * 0.5, 1.0);
    scene.body.supports = vec![Support::new(vec![0, 1], Drive::Step { amplitude, rise })];
    scene.body.damping = 60.0;
    let [partly, wholly] = scene.models(0.4);
    for model in [None, Some(&partly), Some(&wholly)] {
        let (_, body, _) = scene.run(model, 0.4);
        let weight = 18.0 * mass(SPACING) * GRAVITY;
        assert_near(-body.support_forces()[0].z, weight, 0.01);
    }
}
