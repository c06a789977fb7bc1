//! The checks that every [`Subspace`] must pass, for its author's tests.
//!
//! `P`, `u` and the Jacobian `G` are written out from the subspace's images and the problem's geometry, and the reduced
//! mass `PᵀMP` is summed from the elements' own masses. Each solver's answer is then put into the equations that
//! define the problem. No solver takes part in the checking, so none is compared with itself.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use crate::iteration::{AT_BOUND, NO_BOUND};
use crate::reference::dot;
use crate::{
    Backend, BodyContact, BodyPoint, Contact, Image, Impulse, JointRow, Pair, Problem, RigidBody,
    SimdLevel, Solution, Solver, SolverSettings, Sphere, Subspace, Twist,
};

/// The check that failed, and the size of its error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{what}: off by {error:e} of its size")]
pub struct Nonconformance {
    what: String,
    error: f64,
}

/// Checks a subspace on a small problem, with every solver. If the problem holds one element of a body or a basis, it
/// must hold them all, each with the velocity that it has as part of the whole. In each stage:
///
/// - Restriction is the transpose of prolongation: the velocities are `P (ṽ + (PᵀMP)⁻¹ PᵀGᵀλ) + u`.
/// - The contacts that `Q` keeps obey the laws of [`Contact`], the others have no impulse, and each joint row obeys
///   the law of [`JointRow`].
pub fn check(problem: &impl Problem, subspace: &impl Subspace) -> Result<(), Nonconformance> {
    let vectorised = SimdLevel::available().into_iter().map(Backend::Simd);
    for backend in vectorised.chain([Backend::Reference]) {
        let settings = SolverSettings {
            backend,
            tolerance: 1e-9,
            max_sweeps: 3000,
            ..SolverSettings::default()
        };
        let require = |what: &str, error: f64, tolerance: f64| {
            let what = format!("{what}, with {backend:?}");
            (error <= tolerance)
                .then_some(())
                .ok_or(Nonconformance { what, error })
        };
        let mut solver = Solver::default();
        let first = solver.solve(&FirstStage(problem), subspace, &settings);
        let (first, last) = match (first, solver.solve(problem, subspace, &settings)) {
            (Ok(first), Ok(last)) => (first, last),
            (Err(error), _) | (_, Err(error)) => return require(&error.to_string(), f64::NAN, 0.0),
        };
        let dense = Dense::new(problem, subspace);
        let second_stage = problem.has_second_stage().then_some(&first);
        for (solution, earlier) in [(&first, None), (&last, second_stage)] {
            let unknowns = dense.unknowns(problem, solution);
            let error = dense.velocity_error(&unknowns, solution);
            require("restriction as the transpose of prolongation", error, 1e-5)?;
            let error = dense.law_error(problem, &unknowns, solution, earlier);
            require("the laws of the contacts and joints", error, 1e-4)?;
        }
        let mut travelled = first.clone();
        for (velocity, &travel) in travelled.velocities.iter_mut().zip(&last.travel) {
            velocity.linear = travel;
        }
        for (body, &travel) in travelled.bodies.iter_mut().zip(&last.body_travel) {
            body.1 = travel;
        }
        let error = dense.velocity_error(&dense.unknowns(problem, &first), &travelled);
        require("the velocities of the first stage", error, 1e-5)?;
    }
    Ok(())
}

/// A problem without its second stage.
struct FirstStage<'a, P>(&'a P);

impl<P: Problem> Problem for FirstStage<'_, P> {
    fn spheres(&self) -> &[Sphere] {
        self.0.spheres()
    }

    fn pairs(&self) -> &[Pair] {
        self.0.pairs()
    }

    fn contact(&self, index: usize) -> Contact {
        self.0.contact(index)
    }

    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        self.0.boundary(index)
    }

    fn body_contacts(&self) -> &[BodyContact] {
        self.0.body_contacts()
    }

    fn joint_rows(&self) -> &[JointRow] {
        self.0.joint_rows()
    }

    fn has_fixed_bounds(&self) -> bool {
        self.0.has_fixed_bounds()
    }
}

/// A velocity and a spin as a function of the reduced unknowns: six rows of `P` and `u`, or of `GP` and `Gu`.
#[derive(Default)]
struct Motion {
    /// The index of each unknown that has an effect, with the effect of a unit of it.
    columns: Vec<(usize, Twist)>,
    prescribed: Twist,
}

impl Motion {
    /// The motion of a point that is fixed at `lever` from the place that this one describes.
    fn at(&self, lever: DVec3) -> Self {
        let columns = (self.columns.iter()).map(|&(index, unit)| (index, unit.at(lever)));
        Self {
            columns: columns.collect(),
            prescribed: self.prescribed.at(lever),
        }
    }

    fn relative_to(mut self, other: Self) -> Self {
        (self.columns).extend(
            other
                .columns
                .iter()
                .map(|&(index, unit)| (index, unit * -1.0)),
        );
        self.prescribed = self.prescribed - other.prescribed;
        self
    }

    fn velocity(&self, unknowns: &[f64]) -> Twist {
        (self.columns.iter()).fold(self.prescribed, |sum, &(index, unit)| {
            sum + unit * unknowns[index]
        })
    }

    /// Adds the transpose times an impulse and a couple to the reduced momenta.
    fn restrict(&self, linear: DVec3, angular: DVec3, momenta: &mut [f64]) {
        for &(index, unit) in &self.columns {
            momenta[index] += unit.dot(Twist { linear, angular });
        }
    }
}

/// What a block of columns of `P` belongs to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Sphere(usize),
    Body(u32),
    Basis(u32),
}

/// The problem in the subspace, written out.
#[derive(Default)]
struct Dense {
    /// The index of each owner's first unknown, and the number of unknowns.
    starts: BTreeMap<Owner, usize>,
    size: usize,
    /// Everything that has mass: the spheres, and then the bodies that hold no sphere, with their numbers.
    elements: Vec<(Option<u32>, Motion, RigidBody)>,
    /// The pairs' contacts and then the bodies', each with its relative motion and whether `Q` keeps it.
    contacts: Vec<(Contact, Motion, bool)>,
    /// The rows of `(PᵀMP)⁻¹`.
    inverse_mass: Vec<Vec<f64>>,
}

impl Dense {
    fn new(problem: &impl Problem, subspace: &impl Subspace) -> Self {
        let (mut dense, spheres) = (Self::default(), problem.spheres());
        for (index, sphere) in spheres.iter().enumerate() {
            let motion = match subspace.image(sphere.element) {
                Image::Own => dense.rigid_motion(Owner::Sphere(index)),
                Image::Prescribed(prescribed) => Motion {
                    prescribed,
                    ..Motion::default()
                },
                Image::Rigid { body, offset } => dense.rigid_motion(Owner::Body(body)).at(offset),
                Image::Modal { basis, row } => {
                    let shapes = subspace.modes(basis).row(row).iter();
                    let units = shapes.map(|&linear| Twist {
                        linear,
                        ..Twist::ZERO
                    });
                    dense.motion(Owner::Basis(basis), units.collect())
                }
            };
            let inertia = DMat3::IDENTITY * sphere.inertia;
            let mass = RigidBody::new(sphere.mass, inertia, sphere.velocity);
            dense.elements.push((None, motion, mass));
        }
        for (index, pair) in problem.pairs().iter().enumerate() {
            let (mut contact, point) = (problem.contact(index), problem.boundary(index));
            let surface = |side: usize, sign: f64| {
                (dense.elements[side].1).at(sign * spheres[side].radius * contact.normal)
            };
            let (own, other) = (
                surface(pair.first(), -1.0),
                pair.second().map(|side| surface(side, 1.0)),
            );
            let other = other.unwrap_or_else(|| dense.boundary(subspace, point, contact.surface));
            let element = |side: usize| spheres[side].element;
            let (first, second) = (element(pair.first()), pair.second().map(element));
            let other_image =
                second.map_or(Image::of_boundary(point), |second| subspace.image(second));
            let is_kept =
                subspace.image(first).can_react(&other_image) && subspace.keeps(first, second);
            let weight = if is_kept {
                subspace.weight(first, second)
            } else {
                1.0
            };
            contact.compliance /= weight;
            contact.attraction *= weight;
            contact.rigid_below *= weight;
            (dense.contacts).push((contact, own.relative_to(other), is_kept));
        }
        for given in problem.body_contacts() {
            let [own, other] = [Some(given.first), given.second]
                .map(|point| dense.boundary(subspace, point, given.contact.surface));
            (dense.contacts).push((given.contact, own.relative_to(other), true));
        }
        for &(body, _) in (problem.joint_rows().iter()).flat_map(|row| row.sides.iter().flatten()) {
            dense.body(subspace, body);
        }
        let mut mass = vec![vec![0.0; dense.size]; dense.size];
        for (_, motion, body) in &dense.elements {
            for &(index, unit) in &motion.columns {
                motion.restrict(
                    body.mass * unit.linear,
                    body.inertia * unit.angular,
                    &mut mass[index],
                );
            }
        }
        dense.inverse_mass = inverted(mass);
        dense
    }

    /// The motion in which each of an owner's unknowns has one of these effects. A new owner gets its unknowns here.
    fn motion(&mut self, owner: Owner, units: Vec<Twist>) -> Motion {
        let start = *self.starts.entry(owner).or_insert(self.size);
        self.size = self.size.max(start + units.len());
        Motion {
            columns: (start..).zip(units).collect(),
            prescribed: Twist::ZERO,
        }
    }

    fn rigid_motion(&mut self, owner: Owner) -> Motion {
        self.motion(owner, unit_twists().collect())
    }

    /// The motion of a body's centre of mass. A body that holds no sphere has the mass that the subspace gives it.
    fn body(&mut self, subspace: &impl Subspace, body: u32) -> Motion {
        let owner = Owner::Body(body);
        if !self.starts.contains_key(&owner) {
            let motion = self.rigid_motion(owner);
            self.elements
                .push((Some(body), motion, subspace.body(body)));
        }
        self.rigid_motion(owner)
    }

    fn boundary(
        &mut self,
        subspace: &impl Subspace,
        point: Option<BodyPoint>,
        prescribed: Twist,
    ) -> Motion {
        match point {
            Some(point) => self.body(subspace, point.body).at(point.lever),
            None => Motion {
                prescribed,
                ..Motion::default()
            },
        }
    }

    /// A joint's row of `GP`.
    fn jacobian(&self, row: &JointRow) -> Vec<f64> {
        let mut jacobian = vec![0.0; self.size];
        for &(body, entries) in row.sides.iter().flatten() {
            for (index, unit) in (self.starts[&Owner::Body(body)]..).zip(unit_twists()) {
                jacobian[index] += unit.dot(entries);
            }
        }
        jacobian
    }

    /// `(PᵀMP)⁻¹` times the reduced momenta.
    fn response(&self, momenta: &[f64]) -> Vec<f64> {
        Vec::from_iter(self.inverse_mass.iter().map(|row| dot(row, momenta)))
    }

    /// The reduced velocities that follow from a solution's impulses alone.
    fn unknowns(&self, problem: &impl Problem, solution: &Solution) -> Vec<f64> {
        let mut momenta = vec![0.0; self.size];
        for (_, motion, body) in &self.elements {
            let Twist { linear, angular } = body.velocity;
            motion.restrict(body.mass * linear, body.inertia * angular, &mut momenta);
        }
        for ((_, motion, _), impulse) in self.contacts.iter().zip(impulses(solution)) {
            motion.restrict(impulse.linear.into(), impulse.angular.into(), &mut momenta);
        }
        for (row, impulse) in problem.joint_rows().iter().zip(&solution.joint_impulses) {
            (momenta.iter_mut().zip(self.jacobian(row)))
                .for_each(|(sum, entry)| *sum += entry * impulse);
        }
        self.response(&momenta)
    }

    /// Twice the kinetic energy of some velocities of the elements, in J.
    fn energy(&self, velocity: impl Fn(usize, &Motion, &RigidBody) -> Twist) -> f64 {
        let energies = (self.elements.iter().enumerate()).map(|(index, (_, motion, body))| {
            let Twist { linear, angular } = velocity(index, motion, body);
            body.mass * linear.length_squared() + angular.dot(body.inertia * angular)
        });
        energies.sum()
    }

    /// The root of an error's energy over that of the motion, before or after the impulses, whichever is more.
    fn relative(&self, energy: f64, unknowns: &[f64]) -> f64 {
        let after = self.energy(|_, motion, _| motion.velocity(unknowns));
        (energy / after.max(self.energy(|_, _, body| body.velocity))).sqrt()
    }

    /// How far a solution's velocities are from those that the unknowns give.
    fn velocity_error(&self, unknowns: &[f64], solution: &Solution) -> f64 {
        let error = self.energy(|index, motion, body| {
            let of_body = |number| solution.body(number).unwrap_or(body.velocity);
            let found =
                (self.elements[index].0).map_or_else(|| solution.velocities[index], of_body);
            found - motion.velocity(unknowns)
        });
        self.relative(error, unknowns)
    }

    /// How far a solution is from obeying the laws, in the second stage if the solution of the `first` is given.
    ///
    /// A law holds exactly when a step of the impulse against the relative velocity, clipped to its bounds, leads back
    /// to the impulse. What it misses by is weighed with the row's inverse mass, which makes it an energy.
    fn law_error(
        &self,
        problem: &impl Problem,
        unknowns: &[f64],
        solution: &Solution,
        first: Option<&Solution>,
    ) -> f64 {
        let (mut error, mut earlier) = (0.0, first.map(impulses));
        for (&(mut contact, ref motion, is_kept), impulse) in
            self.contacts.iter().zip(impulses(solution))
        {
            let (normal, attraction) = (contact.normal, contact.attraction);
            let load = |impulse: &Impulse| normal.dot(impulse.linear.into()) + attraction;
            if let Some(before) = earlier.as_mut().and_then(Iterator::next).map(load) {
                let is_impact = contact.rigid_below > 0.0;
                let is_dropped = is_impact && before <= AT_BOUND * attraction;
                contact.target = if is_dropped {
                    NO_BOUND
                } else {
                    contact.final_target
                };
                contact.compliance *= f64::from(!is_impact || before >= contact.rigid_below);
            }
            // The mean response to a unit impulse along each axis, and to a unit couple.
            let responses = Vec::from_iter(unit_twists().map(|unit| {
                let mut momenta = vec![0.0; self.size];
                motion.restrict(unit.linear, unit.angular, &mut momenta);
                dot(&momenta, &self.response(&momenta)) / 3.0
            }));
            let [per_mass, per_inertia] =
                [&responses[..3], &responses[3..]].map(|responses| responses.iter().sum::<f64>());
            let (mut linear, mut couple) = (impulse.linear.as_dvec3(), impulse.angular.as_dvec3());
            let (load, relative) = (load(impulse), motion.velocity(unknowns));
            let bound = if problem.has_fixed_bounds() {
                1.0
            } else {
                load.max(0.0)
            };
            if is_kept && per_mass > 0.0 {
                let excess =
                    relative.linear.dot(normal) + contact.compliance * load - contact.target;
                let stepped = (load - excess / (per_mass + contact.compliance)).max(0.0);
                let friction = (linear - relative.linear / per_mass).reject_from_normalized(normal);
                linear -= normal * (stepped - attraction)
                    + friction.clamp_length_max(contact.friction * bound);
            }
            if is_kept && per_inertia > 0.0 {
                let stepped = couple - relative.angular / per_inertia;
                let free = normal * stepped.dot(normal) * f64::from(!contact.twisting);
                couple -= (stepped - free).clamp_length_max(contact.rolling * bound);
            }
            error += per_mass * linear.length_squared() + per_inertia * couple.length_squared();
        }
        for (row, &impulse) in problem.joint_rows().iter().zip(&solution.joint_impulses) {
            let jacobian = self.jacobian(row);
            let response = dot(&jacobian, &self.response(&jacobian));
            let excess = dot(&jacobian, unknowns) + row.compliance * impulse - row.target;
            let stepped = impulse - excess / (response + row.compliance);
            error += response * (stepped.max(row.bounds[0]).min(row.bounds[1]) - impulse).powi(2);
        }
        self.relative(error, unknowns)
    }
}

/// The impulses in the order of [`Dense::contacts`].
fn impulses(solution: &Solution) -> impl Iterator<Item = &Impulse> {
    solution.impulses.iter().chain(&solution.body_impulses)
}

/// A unit velocity along each axis, and then a unit spin about each.
fn unit_twists() -> impl Iterator<Item = Twist> {
    let axis = |index: usize| DVec3::AXES.get(index).copied().unwrap_or_default();
    (0..6usize).map(move |index| Twist {
        linear: axis(index),
        angular: axis(index.wrapping_sub(3)),
    })
}

/// Gauss-Jordan elimination, which needs no pivoting for a mass matrix.
fn inverted(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for pivot in 0..matrix.len() {
        let mut source = std::mem::take(&mut matrix[pivot]);
        let scale = std::mem::replace(&mut source[pivot], 1.0).recip();
        source.iter_mut().for_each(|value| *value *= scale);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[pivot]);
            (row.iter_mut().zip(&source)).for_each(|(value, source)| *value -= factor * source);
        }
        matrix[pivot] = source;
    }
    matrix
}
