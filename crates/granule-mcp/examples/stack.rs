//! The forces in a stack of balls on the ground, from one solve of the impulses that keep it from falling.

use granule_mcp::glam::DVec3;
use granule_mcp::{
    Contact, ContactProblem, Identity, SolveError, Solver, SolverSettings, Sphere, Twist,
};

/// From the bottom up, in kg.
const MASSES: [f64; 5] = [0.05, 0.04, 0.01, 0.03, 0.02];

/// In m/s² and s.
const GRAVITY: f64 = 9.81;
const STEP: f64 = 0.005;

fn main() -> Result<(), SolveError> {
    let falling = Twist {
        linear: DVec3::NEG_Z * GRAVITY * STEP,
        angular: DVec3::ZERO,
    };
    let (mut problem, mut below) = (ContactProblem::default(), None);
    for mass in MASSES {
        let ball = problem.add_sphere(Sphere::solid(0.01, mass, falling));
        problem.add_contact(ball, below.replace(ball), Contact::new(DVec3::Z));
    }

    let mut settings = SolverSettings::default();
    settings.tolerance = 1e-6;
    let solution = Solver::default().solve(&problem, &Identity, &settings)?;

    for (ball, impulse) in solution.impulses.iter().enumerate() {
        let force = f64::from(impulse.linear.z) / STEP;
        let weight = GRAVITY * MASSES[ball..].iter().sum::<f64>();
        println!("under ball {ball}: {force:.4} N, for a weight of {weight:.4} N");
        assert!((force / weight - 1.0).abs() < 1e-3);
    }
    Ok(())
}
