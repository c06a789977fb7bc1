//! Both solvers against the conditions that define the problem, and against each other.

use glam::{DMat3, DVec3, Vec3};
use granule_mcp::{
    Backend, Contact, ContactProblem, Identity, Image, Problem, RigidBody, SimdLevel, Solution,
    SolveError, Solver, SolverSettings, Sphere, Subspace, Twist, conformance,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn backends() -> impl Iterator<Item = Backend> {
    SimdLevel::available()
        .into_iter()
        .map(Backend::Simd)
        .chain([Backend::Reference])
}

fn solve_in(
    problem: &ContactProblem,
    subspace: &impl Subspace,
    backend: Backend,
    max_sweeps: u32,
) -> Solution {
    let mut settings = SolverSettings::default();
    (settings.backend, settings.tolerance, settings.max_sweeps) = (backend, 0.0, max_sweeps);
    Solver::default()
        .solve(problem, subspace, &settings)
        .unwrap()
}

/// Spheres in random motion, each touching some of the `reach` before it or a moving boundary.
fn random_problem(seed: u64, count: usize, reach: usize, friction: f64) -> ContactProblem {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    let mut unit = move || f64::from(generator.next_u32()) / f64::from(u32::MAX);
    let mut problem = ContactProblem::default();
    for index in 0..count {
        let [velocity, spin, surface] =
            [(); 3].map(|()| DVec3::new(unit(), unit(), unit()) * 2.0 - 1.0);
        let radius = 0.01 + 0.01 * unit();
        problem.add_sphere(Sphere::solid(
            radius,
            1e4 * radius.powi(3),
            Twist {
                linear: velocity,
                angular: spin * 50.0,
            },
        ));
        for _ in 0..2 {
            let mut contact = Contact::new((DVec3::new(unit(), unit(), unit()) - 0.5).normalize());
            (contact.target, contact.compliance) = (0.2 * unit() - 0.1, 5.0 + 10.0 * unit());
            (contact.friction, contact.rolling) =
                (friction * unit(), friction * 0.01 * (unit() - 0.3).max(0.0));
            (contact.twisting, contact.surface) = (
                unit() < 0.5,
                Twist {
                    linear: surface,
                    angular: surface * 9.0,
                },
            );
            contact.guess.linear = Vec3::splat(0.001);
            let other = index
                .checked_sub(1 + (unit() * reach as f64) as usize)
                .filter(|_| unit() < 0.8);
            problem.add_contact(index, other, contact);
        }
    }
    problem
}

/// The most that a solution violates the normal, friction and rolling conditions by, as a speed.
fn violation(problem: &ContactProblem, solution: &Solution) -> f64 {
    const MASS: f64 = 0.01;
    let mut worst: f64 = 0.0;
    for (index, (pair, impulse)) in problem.pairs().iter().zip(&solution.impulses).enumerate() {
        let (contact, linear, couple) = (
            problem.contact(index),
            impulse.linear.as_dvec3(),
            impulse.angular.as_dvec3(),
        );
        let surface = |sphere: usize, sign: f64| {
            solution.velocities[sphere].at(contact.normal * sign * problem.spheres()[sphere].radius)
        };
        let relative = surface(pair.first(), -1.0)
            - pair
                .second()
                .map_or(contact.surface, |second| surface(second, 1.0));
        let (load, along) = (linear.dot(contact.normal), |vector: DVec3| {
            vector.reject_from_normalized(contact.normal)
        });
        let slack =
            relative.linear.dot(contact.normal) + contact.compliance * load - contact.target;
        // Each law holds exactly when a step against the motion, clipped to the bound, comes back to the impulse.
        let friction = along(linear - MASS * relative.linear)
            .clamp_length_max(contact.friction * load.max(0.0))
            - along(linear);
        let trial = couple - MASS * 1e-4 * relative.angular;
        let rolling = if contact.twisting {
            trial
        } else {
            along(trial)
        }
        .clamp_length_max(contact.rolling * load.max(0.0))
            - couple;
        worst = worst
            .max(slack.min(load / MASS).abs())
            .max(friction.length() / MASS)
            .max(rolling.length() / MASS / 0.01);
    }
    worst
}

fn greatest_difference(first: &Solution, second: &Solution) -> f64 {
    let differences = first
        .velocities
        .iter()
        .zip(&second.velocities)
        .map(|(&first, &second)| first - second);
    differences
        .map(|difference| difference.linear.length() + 0.01 * difference.angular.length())
        .fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_solver_meets_the_contact_laws_and_agrees_with_the_reference(seed: u64, count in 1..60usize) {
        let problem = random_problem(seed, count, 8, 0.3);
        let reference = solve_in(&problem, &Identity, Backend::Reference, 300);
        for backend in backends() {
            let solution = solve_in(&problem, &Identity, backend, 300);
            prop_assert!(violation(&problem, &solution) < 1e-4, "{backend:?}: {}", violation(&problem, &solution));
            prop_assert!(greatest_difference(&solution, &reference) < 1e-3, "{backend:?}");
        }
    }

    #[test]
    fn momentum_is_conserved_however_early_the_solve_stops(seed: u64, sweeps in 1..30u32) {
        let problem = random_problem(seed, 50, 8, 1.0);
        for backend in backends() {
            let solution = solve_in(&problem, &WithoutBoundaries, backend, sweeps);
            let changes = problem.spheres().iter().zip(&solution.velocities);
            let gained: DVec3 = changes.map(|(sphere, after)| sphere.mass * (after.linear - sphere.velocity.linear)).sum();
            prop_assert!(gained.length() < 1e-13 && solution.report.contacts > 50);
        }
    }
}

#[test]
fn a_problem_of_many_blocks_agrees_with_the_reference() {
    let problem = random_problem(7, 5500, 3000, 0.3);
    let fast = solve_in(&problem, &Identity, Backend::Simd(SimdLevel::best()), 150);
    assert!(
        violation(&problem, &fast) < 1e-4,
        "{}",
        violation(&problem, &fast)
    );
    assert!(
        greatest_difference(
            &fast,
            &solve_in(&problem, &Identity, Backend::Reference, 300)
        ) < 1e-3
    );
}

#[test]
fn the_bits_do_not_depend_on_level_threads_or_earlier_solves() {
    let (problem, earlier) = (
        random_problem(3, 5500, 3000, 1.0),
        random_problem(4, 7000, 10, 1.0),
    );
    let first = Solver::default()
        .solve(&problem, &Identity, &SolverSettings::default())
        .unwrap();
    for (level, threads) in SimdLevel::available()
        .into_iter()
        .flat_map(|level| [(level, 1), (level, 2), (level, 5)])
    {
        let (mut solver, mut settings) = (Solver::default(), SolverSettings::default());
        settings.backend = Backend::Simd(level);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let mut again = pool
            .install(|| solver.solve(&earlier, &Identity, &settings))
            .unwrap();
        pool.install(|| solver.solve_into(&problem, &Identity, &settings, &mut again))
            .unwrap();
        assert!(
            again.velocities == first.velocities && again.impulses == first.impulses,
            "{level:?} on {threads}"
        );
    }
}

/// A rigid column on the ground, after one step of free fall at 1 m/s.
fn column(count: usize, mass: f64) -> ContactProblem {
    let mut problem = ContactProblem::default();
    for index in 0..count {
        problem.add_sphere(Sphere::solid(
            0.01,
            mass,
            Twist {
                linear: DVec3::NEG_Z,
                angular: DVec3::ZERO,
            },
        ));
        problem.add_contact(index, index.checked_sub(1), Contact::new(DVec3::Z));
    }
    problem
}

#[test]
fn a_column_carries_its_weight_at_any_scale() {
    for (backend, mass) in
        backends().flat_map(|backend| [(backend, 1e-20), (backend, 1.0), (backend, 1e20)])
    {
        let solution = solve_in(&column(10, mass), &Identity, backend, 200);
        for (index, impulse) in solution.impulses.iter().enumerate() {
            assert!(
                (f64::from(impulse.linear.z) / mass - (10 - index) as f64).abs() < 1e-3,
                "{backend:?} at {mass}"
            );
        }
    }
}

#[test]
fn acceleration_beats_plain_sweeps_on_a_tall_column() {
    let load = |accelerate| {
        let mut settings = SolverSettings::default();
        (settings.accelerate, settings.tolerance, settings.max_sweeps) = (accelerate, 0.0, 150);
        Solver::default()
            .solve(&column(60, 1.0), &Identity, &settings)
            .unwrap()
            .impulses[0]
            .linear
            .z
    };
    assert!(
        (load(true) - 60.0).abs() < 3.0 && load(false) < 30.0,
        "{} and {}",
        load(true),
        load(false)
    );
}

#[test]
fn a_sphere_with_more_contacts_than_colours_is_solved() {
    let mut problem = ContactProblem::default();
    let boulder = problem.add_sphere(Sphere::solid(
        1.0,
        200.0,
        Twist {
            linear: DVec3::Z,
            angular: DVec3::ZERO,
        },
    ));
    for _ in 0..200 {
        let grain = problem.add_sphere(Sphere::solid(0.01, 1.0, Twist::ZERO));
        problem.add_contact(grain, Some(boulder), Contact::new(DVec3::Z));
    }
    for backend in backends() {
        assert!(
            solve_in(&problem, &Identity, backend, 100)
                .velocities
                .iter()
                .all(|after| (after.linear.z - 0.5).abs() < 1e-4)
        );
    }
}

struct WithoutBoundaries;

impl Subspace for WithoutBoundaries {
    fn image(&self, _: u32) -> Image {
        Image::Own
    }

    fn keeps(&self, _: u32, second: Option<u32>) -> bool {
        second.is_some()
    }
}

/// The two lowest spheres rise at 2 m/s.
struct Lifted;

impl Subspace for Lifted {
    fn image(&self, element: u32) -> Image {
        if element < 2 {
            Image::Prescribed(Twist {
                linear: DVec3::Z * 2.0,
                angular: DVec3::ZERO,
            })
        } else {
            Image::Own
        }
    }
}

#[test]
fn prescribed_spheres_push_without_yielding() {
    for backend in backends() {
        let solution = solve_in(&column(5, 1.0), &Lifted, backend, 100);
        assert!(
            solution
                .velocities
                .iter()
                .all(|after| (after.linear.z - 2.0).abs() < 1e-5)
        );
        assert_eq!(
            (solution.report.contacts, solution.impulses[1].linear),
            (3, Vec3::ZERO)
        );
        assert!((solution.impulses[2].linear.z - 9.0).abs() < 1e-4);
    }
}

/// Spheres 0 to 2 are one body.
struct Cluster {
    offsets: [DVec3; 3],
    body: RigidBody,
}

impl Cluster {
    /// The subspace with a multiple of the true inertia, and the problem with those spheres moving as the body does.
    fn new(seed: u64, inertia_factor: f64) -> (Self, ContactProblem) {
        let loose = random_problem(seed, 9, 8, 0.3);
        let members = &loose.spheres()[..3];
        let mass: f64 = members.iter().map(|sphere| sphere.mass).sum();
        let centre: DVec3 = members
            .iter()
            .zip(DVec3::AXES)
            .map(|(sphere, axis)| 0.03 * axis * sphere.mass / mass)
            .sum();
        let offsets = DVec3::AXES.map(|axis| 0.03 * axis - centre);
        let about_centre = |axis: DVec3| {
            members
                .iter()
                .zip(offsets)
                .map(|(sphere, offset)| {
                    sphere.inertia * axis + sphere.mass * offset.cross(axis.cross(offset))
                })
                .sum()
        };
        let [x, y, z] = DVec3::AXES.map(about_centre);
        let inertia = DMat3::from_cols(x, y, z) * inertia_factor;
        let body = RigidBody::new(mass, inertia, members[0].velocity);
        let mut problem = ContactProblem::default();
        for (index, mut sphere) in loose.spheres().iter().copied().enumerate() {
            sphere.velocity = offsets
                .get(index)
                .map_or(sphere.velocity, |&offset| body.velocity.at(offset));
            problem.add_sphere(sphere);
        }
        for (index, pair) in loose
            .pairs()
            .iter()
            .enumerate()
            .filter(|(_, pair)| pair.first() > 2 || pair.second().is_none())
        {
            problem.add_contact(pair.first(), pair.second(), loose.contact(index));
        }
        (Self { offsets, body }, problem)
    }
}

impl Subspace for Cluster {
    fn image(&self, element: u32) -> Image {
        self.offsets
            .get(element as usize)
            .map_or(Image::Own, |&offset| Image::Rigid { body: 7, offset })
    }

    fn body(&self, _: u32) -> RigidBody {
        self.body
    }
}

#[test]
fn each_kind_of_subspace_conforms_and_a_wrong_inertia_does_not() {
    for seed in 0..4 {
        let problem = random_problem(seed, 9, 8, 0.3);
        conformance::check(&problem, &Identity).unwrap();
        conformance::check(&problem, &WithoutBoundaries).unwrap();
        conformance::check(&problem, &Lifted).unwrap();
        let (cluster, problem) = Cluster::new(seed, 1.0);
        conformance::check(&problem, &cluster).unwrap();
        assert!(conformance::check(&problem, &Cluster::new(seed, 1.1).0).is_err());
    }
}

#[test]
fn malformed_problems_are_refused() {
    let error = |change: &dyn Fn(&mut ContactProblem) -> usize| {
        let mut problem = column(2, 1.0);
        change(&mut problem);
        Solver::default()
            .solve(&problem, &Identity, &SolverSettings::default())
            .err()
    };
    assert_eq!(
        error(&|problem| problem.add_sphere(Sphere::solid(1.0, 0.0, Twist::ZERO))),
        Some(SolveError::Sphere(2))
    );
    for second in [1, 2, usize::MAX] {
        assert_eq!(
            error(&|problem| problem.add_contact(1, Some(second), Contact::new(DVec3::Z))),
            Some(SolveError::Pair(2))
        );
    }
    assert_eq!(
        error(&|problem| problem.add_contact(1, None, Contact::new(DVec3::NAN))),
        Some(SolveError::NotFinite)
    );
}

/// The identity, beside contacts that are held at so much load.
struct Beside(f64);

impl Subspace for Beside {
    fn image(&self, _: u32) -> Image {
        Image::Own
    }

    fn held_load(&self) -> f64 {
        self.0
    }
}

#[test]
fn a_held_load_counts_toward_the_size_that_the_residual_is_a_share_of() {
    let problem = random_problem(3, 60, 5, 0.5);
    for backend in backends() {
        let alone = solve_in(&problem, &Identity, backend, 6);
        let inverse_mass = |side: usize| problem.spheres()[side].mass.recip();
        let sizes = problem
            .pairs()
            .iter()
            .zip(&alone.impulses)
            .map(|(pair, impulse)| {
                f64::from(impulse.linear.length_squared())
                    * (inverse_mass(pair.first()) + pair.second().map_or(0.0, inverse_mass))
            });
        let beside = solve_in(&problem, &Beside(3.0 * sizes.sum::<f64>()), backend, 6);
        assert_eq!(beside.impulses, alone.impulses);
        let ratio = beside.report.residual / alone.report.residual;
        assert!((ratio - 0.5).abs() < 1e-3, "{ratio} with {backend:?}");
    }
}
