//! The rows of rigid bodies, joints and modes, against closed forms and against finite differences of their motion.

use glam::{DMat3, DQuat, DVec3};
use granule_mcp::{
    Backend, BodyContact, BodyPoint, Contact, ContactProblem, Image, JointRow, Modes, Pair,
    Problem, RigidBody, SimdLevel, Solution, Solver, SolverSettings, Sphere, Subspace, Twist,
    conformance,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A problem and its subspace, both held in lists.
#[derive(Default)]
struct Machine {
    spheres: ContactProblem,
    images: Vec<Image>,
    boundaries: Vec<Option<BodyPoint>>,
    bodies: Vec<RigidBody>,
    body_contacts: Vec<BodyContact>,
    joints: Vec<JointRow>,
    shapes: Vec<DVec3>,
    rates: Vec<f64>,
    /// The weight of each pair that has a modal side.
    weight: Option<f64>,
    has_second_stage: bool,
    has_fixed_bounds: bool,
}

impl Problem for Machine {
    fn spheres(&self) -> &[Sphere] {
        self.spheres.spheres()
    }

    fn pairs(&self) -> &[Pair] {
        self.spheres.pairs()
    }

    fn contact(&self, index: usize) -> Contact {
        self.spheres.contact(index)
    }

    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        self.boundaries[index]
    }

    fn body_contacts(&self) -> &[BodyContact] {
        &self.body_contacts
    }

    fn joint_rows(&self) -> &[JointRow] {
        &self.joints
    }

    fn has_fixed_bounds(&self) -> bool {
        self.has_fixed_bounds
    }

    fn has_second_stage(&self) -> bool {
        self.has_second_stage
    }
}

impl Subspace for Machine {
    fn image(&self, element: u32) -> Image {
        self.images[element as usize]
    }

    fn body(&self, body: u32) -> RigidBody {
        self.bodies[body as usize]
    }

    fn modes(&self, _: u32) -> Modes<'_> {
        Modes::new(&self.shapes, &self.rates)
    }

    fn weight(&self, first: u32, second: Option<u32>) -> f64 {
        let is_modal = |element| matches!(self.image(element), Image::Modal { .. });
        let has_modes = is_modal(first) || second.is_some_and(is_modal);
        self.weight.filter(|_| has_modes).unwrap_or(1.0)
    }
}

impl Machine {
    fn add_sphere(&mut self, sphere: Sphere, image: Image) {
        self.spheres.add_sphere(sphere);
        self.images.push(image);
    }

    /// Adds two spheres at the ends of `arm` as parts of a body, and returns that body.
    fn add_dumbbell(&mut self, body: u32, arm: DVec3, motion: Twist) -> RigidBody {
        for offset in [arm, -arm] {
            self.add_sphere(ball(motion.at(offset)), Image::Rigid { body, offset });
        }
        let about_centre = |axis: DVec3| 2.0 * (0.1 * axis + arm.cross(axis.cross(arm)));
        let [x, y, z] = DVec3::AXES.map(about_centre);
        RigidBody::new(2.0, DMat3::from_cols(x, y, z), motion)
    }

    fn touch(&mut self, pair: (usize, Option<usize>), point: Option<BodyPoint>, contact: Contact) {
        self.spheres.add_contact(pair.0, pair.1, contact);
        self.boundaries.push(point);
    }

    /// The converged solution of each solver.
    fn solutions(&self) -> impl Iterator<Item = Solution> {
        [Backend::Reference, Backend::Simd(SimdLevel::best())]
            .into_iter()
            .map(|backend| {
                let mut settings = SolverSettings::default();
                (settings.backend, settings.tolerance, settings.max_sweeps) = (backend, 1e-9, 3000);
                Solver::default().solve(self, self, &settings).unwrap()
            })
    }
}

fn twist(linear: DVec3, angular: DVec3) -> Twist {
    Twist { linear, angular }
}

fn ball(velocity: Twist) -> Sphere {
    Sphere::solid(0.5, 1.0, velocity)
}

fn point(body: u32, lever: DVec3) -> BodyPoint {
    BodyPoint { body, lever }
}

fn joint(sides: [Option<(u32, Twist)>; 2], target: f64, bounds: [f64; 2]) -> JointRow {
    JointRow {
        sides,
        target,
        compliance: 0.0,
        bounds,
    }
}

/// A rigid impact that rebounds at this speed.
fn impact(normal: DVec3, rebound: f64) -> Contact {
    let mut contact = Contact::new(normal);
    (contact.final_target, contact.rigid_below) = (rebound, f64::INFINITY);
    contact
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-5, "{found}, not {expected}");
}

/// Gives numbers that are uniform between -1 and 1.
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    move || 2.0 * f64::from(generator.next_u32()) / f64::from(u32::MAX) - 1.0
}

fn vector(random: &mut impl FnMut() -> f64) -> DVec3 {
    DVec3::new(random(), random(), random())
}

/// A body whose principal axes are none of the world's.
fn tumbling_body(random: &mut impl FnMut() -> f64) -> RigidBody {
    let axes = DMat3::from_quat(DQuat::from_scaled_axis(vector(random)));
    let inertia = axes * DMat3::from_diagonal(DVec3::new(0.5, 0.8, 1.2)) * axes.transpose();
    RigidBody::new(
        3.0 + random(),
        inertia,
        twist(vector(random), vector(random)),
    )
}

/// The velocity of a point that is fixed in a body, by a central difference of where the body carries it.
fn point_velocity(motion: Twist, lever: DVec3) -> DVec3 {
    let place =
        |time: f64| motion.linear * time + DQuat::from_scaled_axis(motion.angular * time) * lever;
    (place(1e-5) - place(-1e-5)) / 2e-5
}

/// The Jacobian of such a point's velocity along a direction. It is also the impulse and the angular impulse that a
/// unit impulse at the point gives the body.
fn jacobian(lever: DVec3, direction: DVec3) -> Twist {
    let entry = |motion| point_velocity(motion, lever).dot(direction);
    let linear = DVec3::AXES.map(|axis| entry(twist(axis, DVec3::ZERO)));
    let angular = DVec3::AXES.map(|axis| entry(twist(DVec3::ZERO, axis)));
    twist(linear.into(), angular.into())
}

#[test]
fn sticking_contacts_and_ball_joints_hold_points_together_by_the_impulses_that_they_report() {
    for seed in 0..8 {
        let (random, mut machine) = (&mut uniform(seed), Machine::default());
        machine.bodies = Vec::from_iter((0..3).map(|_| tumbling_body(random)));
        // Body 0 sticks to body 1, which has a ball joint with body 2.
        let levers = [(); 4].map(|()| 0.5 * vector(random));
        let closing = point_velocity(machine.bodies[1].velocity, levers[1])
            - point_velocity(machine.bodies[0].velocity, levers[0]);
        let mut contact = Contact::new(closing.normalize());
        (contact.friction, contact.attraction) = (10.0, 100.0);
        let (first, second) = (point(0, levers[0]), Some(point(1, levers[1])));
        machine.body_contacts.push(BodyContact {
            first,
            second,
            contact,
        });
        machine.joints = Vec::from(DVec3::AXES.map(|axis| {
            let sides = [
                (1, jacobian(levers[2], axis)),
                (2, jacobian(levers[3], -axis)),
            ];
            joint(sides.map(Some), 0.0, UNBOUNDED)
        }));
        for solution in machine.solutions() {
            let after = |body: usize| solution.body(body as u32).unwrap();
            let [a, b, c, d] = [(0, 0), (1, 1), (1, 2), (2, 3)]
                .map(|(body, lever)| point_velocity(after(body), levers[lever]));
            assert_close(a.distance(b) + c.distance(d), 0.0);

            let stuck = solution.body_impulses[0].linear.as_dvec3();
            let held = DVec3::from_slice(&solution.joint_impulses);
            let received = [
                jacobian(levers[0], stuck),
                jacobian(levers[1], -stuck) + jacobian(levers[2], held),
                jacobian(levers[3], -held),
            ];
            for (index, (body, received)) in machine.bodies.iter().zip(received).enumerate() {
                let change = after(index) - body.velocity;
                assert_close(received.linear.distance(body.mass * change.linear), 0.0);
                assert_close(
                    received.angular.distance(body.inertia * change.angular),
                    0.0,
                );
            }
        }
    }
}

#[test]
fn a_rod_that_lands_on_one_end_shows_a_quarter_of_its_mass() {
    // The rod has a mass of 3 kg and a length of 2 m, and its end is a sphere that moves with it.
    let falling = twist(DVec3::NEG_Z, DVec3::ZERO);
    let mut machine = Machine {
        has_second_stage: true,
        ..Machine::default()
    };
    machine
        .bodies
        .push(RigidBody::new(3.0, DMat3::IDENTITY, falling));
    let end = Image::Rigid {
        body: 0,
        offset: DVec3::X,
    };
    machine.add_sphere(Sphere::solid(0.1, 1.0, falling), end);
    machine.touch((0, None), None, impact(DVec3::Z, 0.5));
    for solution in machine.solutions() {
        let [travel, last] = solution.body_stages(0).unwrap();
        assert_close(solution.impulses[0].linear.z.into(), 1.5 * 0.75);
        assert_close(travel.linear.z, -0.75);
        assert_close(travel.angular.y, -0.75);
        assert_close(last.angular.y, -1.125);
        assert_close(solution.travel[0].z, 0.0);
        assert_close(solution.velocities[0].linear.z, 0.5);
    }
}

#[test]
fn a_motor_gives_no_more_than_its_bound_and_a_limit_only_pushes() {
    let about_z = [Some((0, twist(DVec3::ZERO, DVec3::Z))), None];
    for (target, bounds, spin) in [
        (5.0, [-100.0, 100.0], 5.0),
        (5.0, [-3.0, 3.0], 2.5),
        (-5.0, [-3.0, 3.0], -0.5),
        (0.0, [0.0, f64::INFINITY], 1.0),
        (0.0, [f64::NEG_INFINITY, 0.0], 0.0),
    ] {
        let mut machine = Machine::default();
        let spinning = twist(DVec3::ZERO, DVec3::Z);
        machine
            .bodies
            .push(RigidBody::new(1.0, DMat3::IDENTITY * 2.0, spinning));
        machine.joints.push(joint(about_z, target, bounds));
        for solution in machine.solutions() {
            assert_close(solution.body(0).unwrap().angular.z, spin);
            assert_close(solution.joint_impulses[0], 2.0 * (spin - 1.0));
        }
    }
}

#[test]
fn a_mode_that_strikes_a_hinged_door_travels_at_its_speed_of_the_first_stage() {
    // A sphere of 4 kg moves along x at 1 m/s in one mode. The door shows it a mass of (I + m d²) / (2 d)² = 1 kg.
    let mut machine = Machine {
        has_second_stage: true,
        ..Machine::default()
    };
    (machine.shapes, machine.rates) = (vec![DVec3::X / 2.0], vec![2.0]);
    let sphere = Sphere::solid(0.1, 4.0, twist(DVec3::X, DVec3::ZERO));
    machine.add_sphere(sphere, Image::Modal { basis: 0, row: 0 });
    machine
        .bodies
        .push(RigidBody::new(3.0, DMat3::IDENTITY, Twist::ZERO));
    let hinge = |axis| {
        joint(
            [Some((0, jacobian(DVec3::NEG_Y, axis))), None],
            0.0,
            UNBOUNDED,
        )
    };
    machine.joints = DVec3::AXES.map(hinge).into();
    machine.touch(
        (0, None),
        Some(point(0, DVec3::Y)),
        impact(DVec3::NEG_X, 0.5),
    );
    for solution in machine.solutions() {
        let [travel, last] = solution.rate_stages(0).unwrap();
        assert_close(solution.travel[0].x, 0.8);
        assert_close(solution.velocities[0].linear.x, 0.7);
        assert_close(travel[0], 1.6);
        assert_close(last[0], 1.4);
        let edge = solution
            .body_stages(0)
            .unwrap()
            .map(|door| point_velocity(door, DVec3::Y).x);
        assert_close(edge[0], 0.8);
        assert_close(edge[1], 1.2);
    }
}

fn random_contact(random: &mut impl FnMut() -> f64) -> Contact {
    let mut contact = Contact::new(vector(random).normalize());
    (contact.target, contact.compliance) = (0.3 * random(), 1.0 + 0.5 * random());
    (contact.friction, contact.rolling) = (0.2 + 0.1 * random(), 0.05 * random().max(0.0));
    (contact.attraction, contact.twisting) = (0.1 * random().max(0.0), random() > 0.0);
    contact.surface = twist(vector(random), vector(random));
    contact.final_target = contact.target + 0.2 * random().abs();
    // Rigid rows that are drawn at random could contradict each other, so few impacts turn rigid.
    contact.rigid_below = 0.05 * random().max(0.0);
    contact
}

/// Spheres of every kind of image that touch each other, boundaries and two bodies, which also have joints.
fn mixed_machine(seed: u64) -> Machine {
    let (random, mut machine) = (&mut uniform(seed), Machine::default());
    machine.bodies = Vec::from_iter((0..3).map(|_| tumbling_body(random)));
    // Body 0 is a dumbbell of spheres 0 and 1, of 1 kg each.
    let (arm, motion) = (0.5 * vector(random), machine.bodies[0].velocity);
    machine.bodies[0] = machine.add_dumbbell(0, arm, motion);
    // Spheres 2 and 3 share three orthonormal modes.
    let axes = DMat3::from_quat(DQuat::from_scaled_axis(vector(random)));
    let rates = vector(random);
    machine.rates = rates.to_array().into();
    for (row, shapes) in [(0, DMat3::IDENTITY * 0.6), (1, axes * 0.8)] {
        machine
            .shapes
            .extend([0, 1, 2].map(|mode| shapes.col(mode)));
        machine.add_sphere(
            ball(twist(shapes * rates, DVec3::ZERO)),
            Image::Modal { basis: 0, row },
        );
    }
    let given = twist(vector(random), vector(random));
    machine.add_sphere(ball(given), Image::Prescribed(given));
    for _ in 0..2 {
        machine.add_sphere(ball(twist(vector(random), vector(random))), Image::Own);
    }

    let mut contact = || {
        (
            random_contact(random),
            0.5 * vector(random),
            0.5 * vector(random),
        )
    };
    for first in 0..7 {
        for second in (0..first).map(Some).chain([None]) {
            machine.touch((first, second), None, contact().0);
        }
        let (contact, lever, _) = contact();
        machine.touch(
            (first, None),
            Some(point(1 + first as u32 % 2, lever)),
            contact,
        );
    }
    for second in [None, Some(0), Some(2)] {
        let (contact, near, far) = contact();
        let (first, second) = (point(1, near), second.map(|body| point(body, far)));
        machine.body_contacts.push(BodyContact {
            first,
            second,
            contact,
        });
    }
    for (bodies, bounds) in [
        ([0, 1], UNBOUNDED),
        ([1, 2], [-0.2, 0.2]),
        ([2, 0], [0.0, f64::INFINITY]),
    ] {
        let sides = bodies.map(|body| Some((body, twist(vector(random), vector(random)))));
        machine.joints.push(joint(sides, random(), bounds));
    }
    machine.joints[0].compliance = 0.1;
    machine
}

#[test]
fn every_kind_of_image_conforms_beside_joints_and_impacts() {
    for seed in 0..8 {
        let mut machine = mixed_machine(seed);
        (machine.weight, machine.has_second_stage) = (Some(2.5), seed > 0);
        machine.has_fixed_bounds = seed % 4 == 3;
        assert_eq!(conformance::check(&machine, &machine), Ok(()), "{seed}");
    }
}

#[test]
fn modes_that_are_not_orthonormal_in_the_mass_do_not_conform() {
    let mut machine = mixed_machine(0);
    machine.shapes.iter_mut().for_each(|shape| *shape *= 1.01);
    machine.rates.iter_mut().for_each(|rate| *rate /= 1.01);
    assert!(conformance::check(&machine, &machine).is_err());
}

/// A chain of loose spheres and dumbbells in turn, which also touch a wall and a lid of this mass. The lid is body 0,
/// and has a joint.
fn bed_under_a_lid(seed: u64, pairs_of_grains: u32, lid_mass: f64) -> Machine {
    let (random, mut machine) = (&mut uniform(seed), Machine::default());
    let mut lid = tumbling_body(random);
    (lid.mass, lid.inertia) = (lid_mass, lid.inertia * lid_mass);
    machine.bodies.push(lid);
    let row = twist(vector(random), vector(random));
    (machine.joints).push(joint([Some((0, row)), None], random(), UNBOUNDED));
    for body in 1..=pairs_of_grains {
        let (arm, motion) = (0.5 * vector(random), twist(vector(random), vector(random)));
        let dumbbell = machine.add_dumbbell(body, arm, motion);
        machine.bodies.push(dumbbell);
        machine.add_sphere(ball(twist(vector(random), vector(random))), Image::Own);
    }
    for first in 0..3 * pairs_of_grains as usize {
        for second in [2, 3, 4]
            .into_iter()
            .filter_map(|back| first.checked_sub(back))
        {
            machine.touch((first, Some(second)), None, random_contact(random));
        }
        // A heavy lid gets enough contacts to be swept with the grains.
        let count = if lid_mass > 100.0 { 4 } else { first % 2 };
        for is_on_lid in std::iter::repeat_n(true, count).chain([false]) {
            let on_lid = is_on_lid.then(|| point(0, 0.5 * vector(random)));
            machine.touch((first, None), on_lid, random_contact(random));
        }
    }
    machine
}

#[test]
fn clumps_and_spheres_conform_under_a_light_or_a_heavy_lid() {
    for (seed, lid_mass) in (0..).zip([1.0, 20.0, 150.0, 300.0, 1e4, 1e7]) {
        let mut machine = bed_under_a_lid(seed, 6, lid_mass);
        (machine.has_second_stage, machine.has_fixed_bounds) = (seed % 2 == 1, seed == 4);
        assert_eq!(conformance::check(&machine, &machine), Ok(()), "{lid_mass}");
    }
}

#[test]
fn the_bits_of_a_bed_of_clumps_do_not_depend_on_level_or_threads() {
    let mut machine = bed_under_a_lid(1, 2000, 1e5);
    machine.has_second_stage = true;
    let solve = |backend: Backend, threads: usize| {
        let mut settings = SolverSettings::default();
        (settings.backend, settings.tolerance, settings.max_sweeps) = (backend, 0.0, 500);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let solve = || {
            Solver::default()
                .solve(&machine, &machine, &settings)
                .unwrap()
        };
        let solution = pool.build().unwrap().install(solve);
        let bodies = (0..=2000).map(|body| solution.body_stages(body).unwrap());
        (Vec::from_iter(bodies), solution.velocities)
    };
    let first = solve(Backend::Simd(SimdLevel::best()), 1);
    for (level, threads) in SimdLevel::available()
        .into_iter()
        .zip([2, 3, 5].into_iter().cycle())
    {
        assert!(solve(Backend::Simd(level), threads) == first, "{level:?}");
    }
    // Whether an impact with next to no load rebounds is a matter of rounding, so a few spheres may differ.
    let (_, reference) = solve(Backend::Reference, 1);
    let differs = |(fast, plain): &(&Twist, &Twist)| fast.linear.distance(plain.linear) > 1e-4;
    assert!(first.1.iter().zip(&reference).filter(differs).count() < 60);
}
