//! Every kind of image in whole steps, among joints and impacts.
//!
//! Each is also compared with something that the world does without a reduction, and that must move alike.

use glam::DMat3;
use granule_mcp::{Image, Modes, RigidBody, Subspace, Twist};
use granule_world::conformance::check;
use granule_world::{Joint, JointKind, Reduction, Reductions, Scheme, Seam, State, StateError};

use super::*;

/// Some elements, which move in one way. None is parked.
#[derive(Clone)]
struct Group {
    elements: std::ops::Range<u32>,
    kind: Kind,
    /// Each element's mass, position and velocity as the step begins.
    members: Vec<Particle>,
    rates: Vec<f64>,
    longest_fall: DVec3,
}

#[derive(Clone)]
enum Kind {
    Own,
    Prescribed(Twist),
    Rigid,
    /// The mode shapes of all elements in turn, and the weight of their contacts.
    Modal(Vec<DVec3>, f64),
}

impl Group {
    fn new(elements: std::ops::Range<u32>, kind: Kind) -> Self {
        let (members, rates, longest_fall) = Default::default();
        Self {
            elements,
            kind,
            members,
            rates,
            longest_fall,
        }
    }

    fn centre(&self) -> DVec3 {
        self.members
            .iter()
            .map(|member| member.position)
            .sum::<DVec3>()
            / self.members.len() as f64
    }
}

impl Subspace for Group {
    fn image(&self, element: u32) -> Image {
        let row = element.wrapping_sub(self.elements.start);
        let Some(member) = self.members.get(row as usize) else {
            return Image::Own;
        };
        match self.kind {
            Kind::Own => Image::Own,
            Kind::Prescribed(twist) => Image::Prescribed(twist),
            Kind::Rigid => Image::Rigid {
                body: 0,
                offset: member.position - self.centre(),
            },
            Kind::Modal(..) => Image::Modal { basis: 0, row },
        }
    }

    fn body(&self, _: u32) -> RigidBody {
        let (mut inertia, mut momentum, mut moment) = (DMat3::ZERO, DVec3::ZERO, DVec3::ZERO);
        for member in &self.members {
            let (arm, own) = (member.position - self.centre(), 0.4 * RADIUS * RADIUS);
            let outer = DMat3::from_cols(arm * arm.x, arm * arm.y, arm * arm.z);
            inertia += (DMat3::IDENTITY * (own + arm.length_squared()) - outer) * MASS;
            momentum += MASS * member.velocity;
            moment += MASS * (arm.cross(member.velocity) + own * member.spin);
        }
        let mass = MASS * self.members.len() as f64;
        let (linear, angular) = (
            momentum / mass + self.longest_fall,
            inertia.inverse() * moment,
        );
        RigidBody::new(mass, inertia, Twist { linear, angular })
    }

    fn modes(&self, _: u32) -> Modes<'_> {
        let Kind::Modal(shapes, _) = &self.kind else {
            unreachable!()
        };
        Modes::new(shapes, &self.rates)
    }

    fn weight(&self, _: u32, _: Option<u32>) -> f64 {
        match self.kind {
            Kind::Modal(_, weight) => weight,
            _ => 1.0,
        }
    }
}

impl Reduction for Group {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn predict(&mut self, world: &World) {
        self.members = Vec::from_iter(
            self.elements
                .clone()
                .map(|own| *world.particle(own).unwrap()),
        );
        let gravity = world.settings().gravity;
        self.longest_fall = gravity * world.settings().time_step;
        if let Kind::Modal(shapes, _) = &self.kind {
            let count = shapes.len() / self.members.len();
            self.rates = vec![0.0; count];
            for (member, row) in self.members.iter().zip(shapes.chunks(count)) {
                let momentum = MASS * (member.velocity + gravity * world.force_time());
                (self.rates.iter_mut().zip(row))
                    .for_each(|(rate, shape)| *rate += shape.dot(momentum));
            }
        }
    }
}

/// Shapes that let `count` particles move together along each axis.
fn translations(count: usize) -> Vec<DVec3> {
    DVec3::AXES
        .map(|axis| axis / (MASS * count as f64).sqrt())
        .repeat(count)
}

/// A floor, and a light flap above it that is hinged at x = 0 and y = 0, and turns about the vertical.
fn yard(settings: Settings, friction: f64) -> World {
    let mut world = world_with(material(STIFF, 0.5, friction, 0.0), settings);
    add_wall(&mut world, floor());
    let shape = block(dvec3(0.0, 0.0, 0.04), dvec3(0.004, 0.2, 0.076));
    let flap = add_free(&mut world, shape, |free| free.mass = Some(5.0 * MASS));
    let hinge = JointKind::Hinge {
        point: DVec3::ZERO,
        axis: DVec3::Z,
    };
    world.add_joint(Joint::new(flap, hinge)).unwrap();
    world
}

fn tight(adaptive: bool) -> Settings {
    let mut settings = Settings::new(0.001);
    (settings.adaptive, settings.solver.tolerance) = (adaptive, 1e-7);
    settings
}

const START: DVec3 = dvec3(-0.03, 0.06, 0.02);
const THROW: DVec3 = dvec3(0.6, 0.0, -0.5);

/// Steps to a time, which must be a whole number of longest steps.
fn run_to(world: &mut World, reduction: &mut (impl Reduction + Send), time: f64) {
    world.land_on((time / world.settings().time_step).round() as u64);
    while world.time() < time - 1e-9 {
        world.step(reduction).unwrap();
    }
}

/// Requires that the flap was struck in both worlds, and turns alike in them.
#[track_caller]
fn assert_flaps_agree(reduced: &World, resolved: &World, relative: f64) {
    assert!(
        resolved.joint(0).speed.abs() > 1.0,
        "{:?}",
        resolved.joint(0)
    );
    assert_close(reduced.joint(0).speed, resolved.joint(0).speed, relative);
    assert_close(
        reduced.joint(0).position,
        resolved.joint(0).position,
        relative,
    );
}

#[test]
fn every_image_conforms_in_one_world_with_a_joint_and_impacts() {
    let schemes = [Scheme::Spook, Scheme::MoreauJean, Scheme::Staggered];
    let runs = schemes
        .map(|scheme| (scheme, false))
        .into_iter()
        .chain([(Scheme::Spook, true)]);
    for (scheme, adaptive) in runs {
        let make = || {
            let mut settings = tight(adaptive);
            settings.scheme = scheme;
            let (mut world, mut all) = (yard(settings, 0.4), Reductions::default());
            // The two particles of the last group can also move apart along y.
            let mut shapes = translations(2);
            let apart = DVec3::Y / (2.0 * MASS).sqrt();
            shapes.insert(3, -apart);
            shapes.push(apart);
            let given = Twist {
                linear: DVec3::X * 0.1,
                angular: DVec3::Z,
            };
            let kinds = [
                Kind::Prescribed(given),
                Kind::Own,
                Kind::Rigid,
                Kind::Rigid,
                Kind::Modal(translations(2), 3.0),
                Kind::Modal(shapes, 1.0),
            ];
            // Each group is thrown at the flap behind the one before, a little faster.
            for (place, kind) in (0u32..).zip(kinds) {
                let behind = f64::from(place);
                let position = START + dvec3(-0.012, 0.001, 0.001) * behind;
                for side in [0.0, 1.1 * DIAMETER] {
                    add_ball(
                        &mut world,
                        position + DVec3::Y * side,
                        DVec3::X * (0.1 + 0.2 * behind),
                    );
                }
                all.push(Group::new(2 * place..2 * place + 2, kind))
                    .unwrap();
            }
            (world, all)
        };
        let (mut world, mut all) =
            check(make, 300).unwrap_or_else(|error| panic!("{scheme:?}: {error}"));
        run_to(&mut world, &mut all, 0.35);
        assert!(world.joint(0).position.abs() > 0.01, "{scheme:?}");
        assert!(body_centre(&world, 1).distance(DVec3::Z * 0.04) < 1e-5);
        assert!(
            world
                .particles()
                .all(|ball| ball.position.z > 0.99 * RADIUS)
        );
    }
}

#[test]
fn modes_that_span_all_translations_move_as_smooth_free_particles_do() {
    let make = || {
        let mut world = yard(tight(false), 0.0);
        add_ball(&mut world, START, THROW);
        add_ball(
            &mut world,
            START + dvec3(-0.02, 0.003, 0.0),
            THROW + DVec3::X * 0.5,
        );
        // These are the sum and the difference of the two particles' motions.
        let along = translations(2);
        let opposed = along[..3].iter().map(|shape| -shape);
        let shapes = Vec::from_iter(along.iter().chain(&along[..3]).copied().chain(opposed));
        (world, Group::new(0..2, Kind::Modal(shapes, 1.0)))
    };
    let ((reduced, _), (mut resolved, _)) = (check(make, 100).unwrap(), make());
    run(&mut resolved, 0.1);
    assert_flaps_agree(&reduced, &resolved, 2e-3);
    for (found, expected) in reduced.particles().zip(resolved.particles()) {
        assert!(
            found.position.distance(expected.position) < 0.01 * DIAMETER,
            "{found:?} {expected:?}"
        );
    }
}

#[test]
fn a_rigid_image_moves_as_a_clump_does() {
    let spheres = [0.0, 1.2 * DIAMETER].map(|along| {
        let mut sphere = Particle::new(START + dvec3(0.0, 0.8, 0.6) * along, DIAMETER, 0);
        sphere.velocity = THROW;
        sphere
    });
    let short = || {
        let mut settings = tight(false);
        settings.time_step = 1e-4;
        yard(settings, 0.3)
    };
    let make = || {
        let mut world = short();
        spheres
            .iter()
            .for_each(|&sphere| drop(world.add_particle(sphere)));
        (world, Group::new(0..2, Kind::Rigid))
    };
    let ((reduced, _), mut clumped) = (check(make, 800).unwrap(), short());
    clumped.add_clump(&spheres).unwrap();
    run(&mut clumped, 0.08);
    assert_flaps_agree(&reduced, &clumped, 0.03);
    assert!(centre_of_mass(&reduced).distance(centre_of_mass(&clumped)) < 0.05 * DIAMETER);
}

#[test]
fn a_prescribed_image_strikes_the_flap_by_newtons_law() {
    let given = Twist {
        linear: DVec3::X * 0.5,
        angular: DVec3::ZERO,
    };
    let make = || {
        let mut world = yard(tight(false), 0.0);
        add_ball(&mut world, START, given.linear);
        (world, Group::new(0..1, Kind::Prescribed(given)))
    };
    let (world, _) = check(make, 60).unwrap();
    // The ball does not slow down, so the point that it strikes leaves at 1 + e times its speed.
    assert_close(world.joint(0).speed, -1.5 * 0.5 / START.y, 0.01);
    assert_close(first(&world).position.x - START.x, 0.5 * 0.06, 1e-9);
}

#[test]
fn a_weighted_contact_sinks_as_little_as_that_many_would() {
    for weight in [1.0, 4.0] {
        let make = || {
            let mut world = world(material(SOFT, 0.1, 0.5, 0.0));
            add_wall(&mut world, floor());
            add_ball(&mut world, DVec3::Z * RADIUS, DVec3::ZERO);
            (
                world,
                Group::new(0..1, Kind::Modal(translations(1), weight)),
            )
        };
        let (world, _) = check(make, 200).unwrap();
        assert_close(
            RADIUS - first(&world).position.z,
            MASS * G / (3000.0 * weight),
            0.01,
        );
        assert_close(world.body_force(0).z, -MASS * G, 1e-4);
    }
}

/// Holds the first particle from a step on, which it counts but need not save.
struct Catcher {
    steps: u64,
    saves: bool,
    nudges: bool,
}

impl Subspace for Catcher {
    fn image(&self, _: u32) -> Image {
        match self.steps >= 8 {
            true => Image::Prescribed(Twist::ZERO),
            false => Image::Own,
        }
    }
}

impl Reduction for Catcher {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn coarsen(&mut self, _: &mut Seam) {
        self.steps += 1;
    }

    fn publish(&self, world: &mut World) {
        if self.nudges {
            let position = first(world).position + DVec3::X;
            Seam::new(world).place(0, position, Twist::ZERO);
        }
    }

    fn restore(&mut self, _: &State, world: &World) -> Result<(), StateError> {
        self.steps = if self.saves { world.steps() } else { 0 };
        Ok(())
    }
}

#[test]
fn a_reduction_that_saves_too_little_or_moves_what_it_publishes_does_not_conform() {
    let verdict = |saves, nudges| {
        let make = || {
            let mut world = world(material(SOFT, 0.1, 0.5, 0.0));
            add_ball(&mut world, DVec3::ZERO, DVec3::ZERO);
            (
                world,
                Catcher {
                    steps: 0,
                    saves,
                    nudges,
                },
            )
        };
        check(make, 12).map(drop).map_err(|error| error.to_string())
    };
    assert_eq!(verdict(true, false), Ok(()));
    assert!(verdict(false, false).unwrap_err().contains("saving"));
    assert!(verdict(true, true).unwrap_err().contains("publishing"));
}
