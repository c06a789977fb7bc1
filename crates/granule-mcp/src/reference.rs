//! Projected Gauss-Seidel in plain `f64` (Servin and Wang, Algorithm 2, with `Σ λ` in the residual and the sign of
//! the update corrected). It shares no arithmetic with the fast path, which is tested against it.

use glam::DVec3;

use crate::iteration::{Sums, Sweeper, iterate};
use crate::reduced::{Reduced, Response};
use crate::{Contact, Impulse, Problem, Solution, SolverSettings, Subspace, Twist};

/// A contact, with the index of each side in the list of bodies.
struct Row {
    index: usize,
    sides: [usize; 2],
    contact: Contact,
    /// The linear impulse and the couple.
    impulse: [DVec3; 2],
    previous: [DVec3; 2],
}

pub(crate) fn solve(
    reduced: &Reduced<impl Problem, impl Subspace>,
    settings: &SolverSettings,
) -> Solution {
    let count = reduced.problem.spheres().len();
    let mut bodies: Vec<Response> = (0..count).map(|index| reduced.response(index)).collect();
    let free = bodies.iter().map(|body| body.velocity).collect();
    let mut rows = Vec::new();
    reduced.for_each_kept(|index, pair| {
        let contact = reduced.problem.contact(index);
        // A boundary is a point of infinite mass.
        let second = pair.second().unwrap_or_else(|| {
            bodies.push(Response {
                radius: 0.0,
                inverse_mass: 0.0,
                inverse_rim_mass: 0.0,
                velocity: contact.surface,
            });
            bodies.len() - 1
        });
        let guess = [
            contact.guess.linear.as_dvec3(),
            contact.guess.angular.as_dvec3(),
        ];
        let mut row = Row {
            index,
            sides: [pair.first(), second],
            contact,
            impulse: [DVec3::ZERO; 2],
            previous: guess,
        };
        row.set(guess, &mut bodies);
        rows.push(row);
    });

    let mut system = System { bodies, free, rows };
    let report = iterate(settings, system.rows.len(), &mut system);
    let System { bodies, rows, .. } = system;

    let mut impulses = vec![Impulse::ZERO; reduced.problem.pairs().len()];
    for Row {
        index,
        impulse: [linear, angular],
        ..
    } in rows
    {
        impulses[index] = Impulse {
            linear: linear.as_vec3(),
            angular: angular.as_vec3(),
        };
    }
    Solution {
        velocities: bodies[..count].iter().map(|body| body.velocity).collect(),
        impulses,
        report,
    }
}

struct System {
    /// The spheres, then the boundaries.
    bodies: Vec<Response>,
    /// The spheres' velocities without impulses.
    free: Vec<Twist>,
    rows: Vec<Row>,
}

impl Sweeper for System {
    fn sweep(&mut self, extrapolation: f64) -> Sums {
        for row in &mut self.rows {
            let ahead = [0, 1].map(|part| {
                row.impulse[part] + extrapolation * (row.impulse[part] - row.previous[part])
            });
            row.previous = row.impulse;
            row.set(ahead, &mut self.bodies);
        }
        self.rows.iter_mut().fold(Sums::default(), |sum, row| {
            sum + row.relax(&mut self.bodies)
        })
    }

    fn imbalance(&mut self) -> Sums {
        let mut sums = Sums::default();
        for row in &self.rows {
            let Contact {
                normal,
                target,
                compliance,
                ..
            } = row.contact;
            let load = row.impulse[0].dot(normal);
            let shortfall =
                target - row.relative(&self.bodies).linear.dot(normal) - compliance * load;
            sums = sums + Sums(load * shortfall, compliance * load * load);
        }
        for (body, &free) in self
            .bodies
            .iter()
            .zip(&self.free)
            .filter(|(body, _)| body.inverse_mass > 0.0)
        {
            let Twist { linear, angular } = body.velocity - free;
            sums.1 += linear.length_squared() / body.inverse_mass
                + angular.length_squared() / inverse_inertia(body);
        }
        sums
    }

    fn scale(&mut self, factor: f64) {
        for row in &mut self.rows {
            row.previous = row.previous.map(|part| part * factor);
            row.set(row.impulse.map(|part| part * factor), &mut self.bodies);
        }
    }
}

fn inverse_inertia(body: &Response) -> f64 {
    if body.radius > 0.0 {
        body.inverse_rim_mass / (body.radius * body.radius)
    } else {
        0.0
    }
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
    fn set(&mut self, impulse: [DVec3; 2], bodies: &mut [Response]) {
        let (linear, couple) = (impulse[0] - self.impulse[0], impulse[1] - self.impulse[1]);
        for (side, sign) in self.sides.into_iter().zip([1.0, -1.0]) {
            let body = &mut bodies[side];
            let lever = -sign * body.radius * self.contact.normal;
            let angular = sign * (lever.cross(linear) + couple) * inverse_inertia(body);
            body.velocity = body.velocity
                + Twist {
                    linear: sign * linear * body.inverse_mass,
                    angular,
                };
        }
        self.impulse = impulse;
    }

    /// `G v`: the relative velocity of the surfaces, and the relative spin.
    fn relative(&self, bodies: &[Response]) -> Twist {
        let [first, second] = self.sides.map(|side| &bodies[side]);
        first.velocity.at(-first.radius * self.contact.normal)
            - second.velocity.at(second.radius * self.contact.normal)
    }

    /// Solves this contact with all others held. Between spheres the normal row is uncoupled, and the tangential and
    /// rolling blocks are multiples of the identity, so each projection is exact.
    fn relax(&mut self, bodies: &mut [Response]) -> Sums {
        let Contact {
            normal,
            target,
            compliance,
            friction,
            rolling,
            twisting,
            ..
        } = self.contact;
        let both = |value: fn(&Response) -> f64| {
            value(&bodies[self.sides[0]]) + value(&bodies[self.sides[1]])
        };
        let pushing = both(|body| body.inverse_mass);
        let sliding = pushing + both(|body| body.inverse_rim_mass);
        let turning = both(inverse_inertia);
        let [old_linear, old_couple] = self.impulse;

        let velocity = self.relative(bodies).linear;
        let old_load = old_linear.dot(normal);
        let shortfall = target - velocity.dot(normal) - compliance * old_load;
        let load = (old_load + shortfall / (pushing + compliance)).max(0.0);
        let sticking = (old_linear - velocity / sliding).reject_from_normalized(normal);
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
