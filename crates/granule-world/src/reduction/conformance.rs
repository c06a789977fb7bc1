//! The checks that every [`Reduction`] must pass in a world, for its author's tests.
//!
//! [`granule_mcp::conformance`] checks a subspace in the solver alone. Here the subspace is asked directly, past all that
//! the world wraps around it, and its answers are compared with what whole steps did.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_machine::Wrench;
use granule_mcp::{Image, Subspace, Twist};

use super::{Reduction, Seam};
use crate::{Attachment, State, StateError, StepError, World};

/// A velocity may be off by this share of the speeds that are involved, since impulses are kept in `f32`.
const TOLERANCE: f64 = 1e-4;

/// The check that failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Nonconformance {
    /// A step failed.
    #[error(transparent)]
    Step(#[from] StepError),
    /// The reduction could not take up the state that it had saved.
    #[error("a saved state was refused: {0}")]
    State(#[from] StateError),
    /// A step broke a rule. The message says which.
    #[error("{0}")]
    Rule(String),
}

/// Runs three copies of a world with its reduction for some steps, and returns one of them, published.
///
/// - In every step the particles' velocities are `P (ṽ + (PᵀMP)⁻¹ PᵀGᵀλ) + u`, and the contacts that `Q` drops have no
///   impulse. Particles in clumps and outlets, and those attached to free bodies, are left out.
/// - Publishing after every step does not change the motion.
/// - Nor does saving halfway, and going on in a new world with a new reduction.
pub fn check<R: Reduction + Send>(
    make: impl Fn() -> (World, R),
    steps: u64,
) -> Result<(World, R), Nonconformance> {
    let [(mut world, mut reduction), mut read, mut resumed] = [make(), make(), make()];
    for step in 0..steps {
        if step == steps / 2 {
            let mut state = State::default();
            world.save(&mut state);
            reduction.save(&mut state);
            resumed.0.restore(&state)?;
            resumed.1.restore(&state, &resumed.0)?;
        }
        if step >= steps / 2 {
            resumed.0.step(&mut resumed.1)?;
        }
        let mut audited = Audited(&mut reduction, Ok(()));
        world.step(&mut audited)?;
        (audited.1).map_err(|rule| Nonconformance::Rule(format!("in step {step}, {rule}")))?;
        read.0.step(&mut read.1)?;
        read.1.publish(&mut read.0);
    }
    reduction.publish(&mut world);
    resumed.1.publish(&mut resumed.0);
    let motion = |world: &World| Vec::from_iter(world.particles().map(|p| (p.position, p.twist())));
    for (copy, cause) in [(read.0, "publishing"), (resumed.0, "saving and restoring")] {
        if motion(&copy) != motion(&world) {
            return Err(Nonconformance::Rule(format!("{cause} changed the motion")));
        }
    }
    Ok((world, reduction))
}

/// A reduction for one step, with the verdict on that step.
struct Audited<'a, R>(&'a mut R, Result<(), String>);

impl<R: Reduction> Reduction for Audited<'_, R> {
    fn subspace(&self) -> &impl Subspace {
        self.0.subspace()
    }

    fn refine(&mut self, world: &mut Seam) {
        self.0.refine(world);
    }

    fn predict(&mut self, world: &World) {
        self.0.predict(world);
    }

    fn attachments(&self) -> Vec<Attachment> {
        self.0.attachments()
    }

    fn coarsen(&mut self, world: &mut Seam) {
        self.1 = audit(world, self.0.subspace(), &self.0.attachments());
        self.0.coarsen(world);
    }
}

/// Works out each particle's velocity from the step's impulses, and compares it with the solved one.
fn audit(world: &World, subspace: &impl Subspace, attached: &[Attachment]) -> Result<(), String> {
    let (sorted, solution) = (&world.contacts.sorted, &world.solver.solution);
    let spheres = &sorted.spheres;
    let mut received = vec![Wrench::default(); spheres.len()];
    for (index, (pair, impulse)) in
        (world.contacts.pairs.iter().zip(&solution.impulses)).enumerate()
    {
        // The row's normal is turned ahead of the geometry's, by an angle that does not depend on the last force.
        let (geometry, materials) = (world.contacts.geometry(index), world.materials());
        let (law, neighbours) = (
            world.contacts.law(index, materials),
            sorted.coordination(*pair),
        );
        let at_wall = world.contacts.wall(index).map(|wall| wall.acceleration);
        let row = (world.solver.laws).row(&geometry, law, 0.0, neighbours, at_wall);
        let (first, normal) = (spheres[pair.first()].element, row.normal);
        let is_kept = subspace.keeps(first, pair.second().map(|side| spheres[side].element));
        if !is_kept && impulse.linear.length() > 0.0 {
            return Err(format!(
                "a dropped contact of element {first} had an impulse"
            ));
        }
        for (side, sign) in [(Some(pair.first()), 1.0), (pair.second(), -1.0)] {
            let Some(side) = side else { continue };
            let mut given =
                Wrench::at(impulse.linear.into(), normal * -sign * spheres[side].radius);
            given.torque += impulse.angular.as_dvec3();
            received[side] = received[side] + given * sign;
        }
    }

    // These are `PᵀGᵀλ` for each body, and the rates of each basis.
    let (mut bodies, mut bases) = (BTreeMap::<u32, Wrench>::new(), BTreeMap::new());
    for (sphere, given) in spheres.iter().zip(&received) {
        match subspace.image(sphere.element) {
            Image::Rigid { body, offset } => {
                let sum = bodies.entry(body).or_default();
                *sum =
                    *sum + Wrench::at(given.force, offset) + Wrench::new(DVec3::ZERO, given.torque);
            }
            Image::Modal { basis, row } => {
                let modes = subspace.modes(basis);
                let rates = bases.entry(basis).or_insert_with(|| modes.rates.to_vec());
                (rates.iter_mut().zip(modes.row(row)))
                    .for_each(|(rate, shape)| *rate += shape.dot(given.force));
            }
            _ => {}
        }
    }

    let fall = world.settings().gravity * (world.clock.impulse_time - world.clock.longest);
    for (index, (sphere, given)) in spheres.iter().zip(&received).enumerate() {
        let twist = |linear, angular| Twist { linear, angular };
        let expected = match subspace.image(sphere.element) {
            Image::Prescribed(given) => given,
            Image::Rigid { body, .. } if attached.iter().any(|own| own.body == body) => continue,
            Image::Rigid { body, offset } => {
                let (free, sum) = (subspace.body(body), bodies[&body]);
                let change = twist(
                    sum.force / free.mass + fall,
                    free.inertia.inverse() * sum.torque,
                );
                (free.velocity + change).at(offset)
            }
            Image::Modal { basis, row } => {
                let parts = subspace.modes(basis).row(row).iter().zip(&bases[&basis]);
                twist(parts.map(|(shape, rate)| shape * rate).sum(), DVec3::ZERO)
            }
            _ if sorted.supports[index].is_bound => continue,
            _ => sphere.velocity + twist(given.force / sphere.mass, given.torque / sphere.inertia),
        };
        let speed = |twist: Twist| twist.linear.length() + sphere.radius * twist.angular.length();
        let scale = speed(expected) + speed(sphere.velocity) + sphere.radius / world.clock.longest;
        let found = solution.velocities[index];
        if !(0.0..=TOLERANCE * scale).contains(&speed(found - expected)) {
            let element = sphere.element;
            return Err(format!(
                "element {element} got {found:?}, and its image gives {expected:?}"
            ));
        }
    }
    Ok(())
}
