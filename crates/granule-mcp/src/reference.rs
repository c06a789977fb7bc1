//! Projected Gauss-Seidel in plain `f64` (Servin and Wang, Algorithm 2, with `Σ λ` in the residual and the sign of
//! the update corrected), for rigid bodies of any inertia.
//!
//! It shares no arithmetic with the vectorised sweep, which is tested against it. That sweep knows only spheres, and
//! leaves the contacts of larger bodies to this one.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use crate::iteration::{Sums, Sweeper, iterate};
use crate::reduced::Reduced;
use crate::{Contact, Image, Impulse, Pair, Problem, Solution, SolverSettings, Subspace, Twist};

pub(crate) fn solve(
    reduced: &Reduced<impl Problem, impl Subspace>,
    settings: &SolverSettings,
) -> Solution {
    let mut system = System::default();
    reduced.for_each_kept(|index, pair, _| system.add(reduced, index, pair));
    let mut solution = Solution {
        velocities: (0..reduced.problem.spheres().len())
            .map(|index| reduced.response(index).velocity)
            .collect(),
        impulses: vec![Impulse::ZERO; reduced.problem.pairs().len()],
        bodies: Vec::new(),
        report: iterate(settings, system.rows.len(), &mut system),
    };
    system.add_to(reduced, &mut solution);
    solution
}

/// Six unknowns, or none if the inverse mass is zero.
#[derive(Clone, Copy, Debug)]
struct Body {
    inverse_mass: f64,
    inverse_inertia: DMat3,
    velocity: Twist,
    /// The velocity without impulses.
    free: Twist,
}

impl Body {
    fn new(inverse_mass: f64, inverse_inertia: DMat3, free: Twist) -> Self {
        Self {
            inverse_mass,
            inverse_inertia,
            velocity: free,
            free,
        }
    }

    /// Twice the kinetic energy of the change that the impulses made.
    fn work(&self) -> f64 {
        let Twist { linear, angular } = self.velocity - self.free;
        linear.length_squared() / self.inverse_mass
            + angular.dot(self.inverse_inertia.inverse() * angular)
    }
}

#[derive(Debug)]
struct Row {
    index: usize,
    /// Each side's index among the bodies, and the contact point as seen from its centre of mass.
    sides: [(usize, DVec3); 2],
    contact: Contact,
    /// The greatest response of `G M⁻¹ Gᵀ` to a normal impulse, a tangential one and a couple. Between spheres each
    /// block is a multiple of the identity, so one relaxation solves a row exactly.
    responses: [f64; 3],
    /// The linear impulse and the couple.
    impulse: [DVec3; 2],
    previous: [DVec3; 2],
}

#[derive(Debug, Default)]
pub(crate) struct System {
    bodies: Vec<Body>,
    rows: Vec<Row>,
    /// The index among the bodies of each sphere that has unknowns of its own, and of each of the subspace's bodies.
    spheres: BTreeMap<usize, usize>,
    rigid: BTreeMap<u32, usize>,
}

impl System {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Adds a contact, and applies its first guess.
    pub fn add(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        index: usize,
        pair: Pair,
    ) {
        let contact = reduced.problem.contact(index);
        let first = self.side(reduced, pair.first(), -contact.normal);
        let second = match pair.second() {
            Some(second) => self.side(reduced, second, contact.normal),
            None => (
                push(
                    &mut self.bodies,
                    Body::new(0.0, DMat3::ZERO, contact.surface),
                ),
                DVec3::ZERO,
            ),
        };
        let (sides, guess) = (
            [first, second],
            [
                contact.guess.linear.as_dvec3(),
                contact.guess.angular.as_dvec3(),
            ],
        );
        let responses = responses(
            sides.map(|(body, lever)| (&self.bodies[body], lever)),
            contact.normal,
        );
        let mut row = Row {
            index,
            sides,
            contact,
            responses,
            impulse: [DVec3::ZERO; 2],
            previous: guess,
        };
        row.set(guess, &mut self.bodies);
        self.rows.push(row);
    }

    fn side(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        index: usize,
        outward: DVec3,
    ) -> (usize, DVec3) {
        let (sphere, bodies) = (&reduced.problem.spheres()[index], &mut self.bodies);
        let lever = outward * sphere.radius;
        match reduced.subspace.image(sphere.element) {
            Image::Own => {
                let body = Body::new(
                    1.0 / sphere.mass,
                    DMat3::IDENTITY / sphere.inertia,
                    sphere.velocity,
                );
                (
                    *self
                        .spheres
                        .entry(index)
                        .or_insert_with(|| push(bodies, body)),
                    lever,
                )
            }
            Image::Prescribed(velocity) => {
                (push(bodies, Body::new(0.0, DMat3::ZERO, velocity)), lever)
            }
            Image::Rigid { body, offset } => {
                let place = self.rigid.entry(body).or_insert_with(|| {
                    let body = reduced.subspace.body(body);
                    push(
                        bodies,
                        Body::new(1.0 / body.mass, body.inertia.inverse(), body.velocity),
                    )
                });
                (*place, offset + lever)
            }
        }
    }

    /// Each sphere with unknowns of its own: its index in the problem, and its velocity here.
    pub fn spheres(&mut self, mut visit: impl FnMut(usize, &mut Twist)) {
        self.spheres
            .iter()
            .for_each(|(&index, &body)| visit(index, &mut self.bodies[body].velocity));
    }

    pub fn extrapolate(&mut self, extrapolation: f64) {
        for row in &mut self.rows {
            let ahead = [0, 1].map(|part| {
                row.impulse[part] + extrapolation * (row.impulse[part] - row.previous[part])
            });
            row.previous = row.impulse;
            row.set(ahead, &mut self.bodies);
        }
    }

    pub fn relax(&mut self) -> Sums {
        self.rows.iter_mut().fold(Sums::default(), |sum, row| {
            sum + row.relax(&mut self.bodies)
        })
    }

    /// [`Sweeper::imbalance`], without the spheres' kinetic energy.
    pub fn imbalance_without_spheres(&self) -> Sums {
        let rigid = Sums(
            0.0,
            self.rigid
                .values()
                .map(|&body| self.bodies[body].work())
                .sum(),
        );
        self.rows.iter().fold(rigid, |sums, row| {
            let load = row.impulse[0].dot(row.contact.normal);
            sums + Sums(
                load * row.shortfall(&self.bodies),
                row.contact.compliance * load * load,
            )
        })
    }

    /// Puts these contacts' impulses into a solution, and adds their effect to its velocities.
    pub fn add_to(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        solution: &mut Solution,
    ) {
        self.spheres(|index, velocity| *velocity = solution.velocities[index]);
        self.rigid
            .values()
            .for_each(|&body| self.bodies[body].velocity = self.bodies[body].free);
        for row in &mut self.rows {
            let impulse @ [linear, angular] = std::mem::take(&mut row.impulse);
            row.set(impulse, &mut self.bodies);
            solution.impulses[row.index] = Impulse {
                linear: linear.as_vec3(),
                angular: angular.as_vec3(),
            };
        }
        self.spheres(|index, velocity| solution.velocities[index] = *velocity);
        solution.bodies = self
            .rigid
            .iter()
            .map(|(&number, &body)| (number, self.bodies[body].velocity))
            .collect();
        if self.rigid.is_empty() {
            return;
        }
        for (sphere, velocity) in reduced
            .problem
            .spheres()
            .iter()
            .zip(&mut solution.velocities)
        {
            if let Image::Rigid { body, offset } = reduced.subspace.image(sphere.element)
                && let Some(&body) = self.rigid.get(&body)
            {
                *velocity = self.bodies[body].velocity.at(offset);
            }
        }
    }
}

impl Sweeper for System {
    fn sweep(&mut self, extrapolation: f64) -> Sums {
        self.extrapolate(extrapolation);
        self.relax()
    }

    fn imbalance(&mut self) -> Sums {
        self.imbalance_without_spheres()
            + Sums(
                0.0,
                self.spheres
                    .values()
                    .map(|&body| self.bodies[body].work())
                    .sum(),
            )
    }

    fn scale(&mut self, factor: f64) {
        for row in &mut self.rows {
            row.previous = row.previous.map(|part| part * factor);
            row.set(row.impulse.map(|part| part * factor), &mut self.bodies);
        }
    }
}

fn push(bodies: &mut Vec<Body>, body: Body) -> usize {
    bodies.push(body);
    bodies.len() - 1
}

/// See [`Row::responses`].
fn responses(sides: [(&Body, DVec3); 2], normal: DVec3) -> [f64; 3] {
    let response = |to: DVec3, along: DVec3| {
        let one = |(body, lever): (&Body, DVec3)| {
            body.inverse_mass * to.dot(along)
                + lever
                    .cross(along)
                    .dot(body.inverse_inertia * lever.cross(to))
        };
        one(sides[0]) + one(sides[1])
    };
    let (u, v) = normal.any_orthonormal_pair();
    let (mean, spread) = (
        0.5 * (response(u, u) + response(v, v)),
        0.5 * (response(u, u) - response(v, v)),
    );
    let turning = (sides[0].0.inverse_inertia + sides[1].0.inverse_inertia).abs() * DVec3::ONE;
    [
        response(normal, normal),
        mean + (spread * spread + response(u, v) * response(u, v)).sqrt(),
        turning.max_element(),
    ]
}

fn clip(vector: DVec3, limit: f64) -> DVec3 {
    if vector.length() > limit {
        vector * (limit / vector.length())
    } else {
        vector
    }
}

impl Row {
    /// Changes the impulse, and the velocities with it by `M⁻¹ Gᵀ Δλ`.
    fn set(&mut self, impulse: [DVec3; 2], bodies: &mut [Body]) {
        let (linear, couple) = (impulse[0] - self.impulse[0], impulse[1] - self.impulse[1]);
        for ((side, lever), sign) in self.sides.into_iter().zip([1.0, -1.0]) {
            let body = &mut bodies[side];
            body.velocity.linear += sign * body.inverse_mass * linear;
            body.velocity.angular += sign * (body.inverse_inertia * (lever.cross(linear) + couple));
        }
        self.impulse = impulse;
    }

    /// `G v`: the relative velocity of the surfaces, and the relative spin.
    fn relative(&self, bodies: &[Body]) -> Twist {
        let [first, second] = self
            .sides
            .map(|(side, lever)| bodies[side].velocity.at(lever));
        first - second
    }

    /// How much faster the normal row asks the sides to separate.
    fn shortfall(&self, bodies: &[Body]) -> f64 {
        let Contact {
            normal,
            target,
            compliance,
            ..
        } = self.contact;
        target - self.relative(bodies).linear.dot(normal) - compliance * self.impulse[0].dot(normal)
    }

    /// Relaxes the normal, friction and rolling rows in turn, with all other contacts held.
    fn relax(&mut self, bodies: &mut [Body]) -> Sums {
        let Contact {
            normal,
            compliance,
            friction,
            rolling,
            twisting,
            ..
        } = self.contact;
        let ([pushing, sliding, turning], [old_linear, old_couple]) =
            (self.responses, self.impulse);

        let old_load = old_linear.dot(normal);
        let load = (old_load + self.shortfall(bodies) / (pushing + compliance)).max(0.0);
        self.set(
            [old_linear + (load - old_load) * normal, old_couple],
            bodies,
        );

        let sticking =
            (old_linear - self.relative(bodies).linear / sliding).reject_from_normalized(normal);
        let linear = load * normal + clip(sticking, friction * load);
        self.set([linear, old_couple], bodies);

        let locking = old_couple - self.relative(bodies).angular / turning;
        let couple = clip(
            if twisting {
                locking
            } else {
                locking.reject_from_normalized(normal)
            },
            rolling * load,
        );
        self.set([linear, couple], bodies);

        let change = pushing * linear.distance_squared(old_linear)
            + turning * couple.distance_squared(old_couple);
        Sums(change, pushing * linear.length_squared())
    }
}
