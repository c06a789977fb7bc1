//! The normal, friction and rolling rows of one contact between bodies of any inertia (Servin and Wang, Eq. 2 to 4).
//!
//! With `r₁` and `r₂` the levers from the two centres of mass to the contact point, the Jacobian `G` gives
//!
//! - the relative velocity of the surfaces, `u = (v₁ + ω₁ × r₁) - (v₂ + ω₂ × r₂)`, and
//! - the relative spin, `ω₁ - ω₂`.
//!
//! Its transpose gives the first body an impulse `p` and the angular impulse `r₁ × p + c`, where `c` is the rolling
//! couple, and the second body `-p` and `-(r₂ × p + c)`. [`Contact`] states the laws that `p` and `c` obey.

use glam::{DMat3, DVec3};

use super::body::Body;
use crate::iteration::{AT_BOUND, COUNTED_ATTRACTION, NO_BOUND, Sums};
use crate::{Contact, Impulse, Twist};

/// Each side's index among the bodies, and its lever from the centre of mass to the contact point, in m.
pub(super) type Sides = [(usize, DVec3); 2];

#[derive(Debug)]
pub(super) struct Row {
    sides: Sides,
    normal: DVec3,
    /// The contact's target less `compliance × attraction`, so that the row can work with the net impulse, in m/s.
    target: f64,
    compliance: f64,
    final_target: f64,
    rigid_below: f64,
    friction: f64,
    rolling: f64,
    attraction: f64,
    twisting: bool,
    /// What a unit normal impulse adds to the relative velocity of the surfaces.
    normal_response: DVec3,
    /// The greatest response of `G M⁻¹ Gᵀ` to a normal impulse, a tangential one and a couple. Between spheres each
    /// block is a multiple of the identity, so one relaxation solves a row exactly.
    diagonals: [f64; 3],
    /// The impulse `p` and the couple `c`: now, and before the last extrapolation.
    impulse: [DVec3; 2],
    previous: [DVec3; 2],
}

/// Shortens a vector to the length `limit`, if it is longer.
fn clip(vector: DVec3, limit: f64) -> DVec3 {
    if vector.length_squared() > limit * limit {
        vector * (limit / vector.length())
    } else {
        vector
    }
}

impl Row {
    /// Makes a contact's row, and applies its first guess to the bodies.
    pub fn new(sides: Sides, contact: &Contact, bodies: &mut [Body]) -> Self {
        Self::with_modal_response(sides, contact, DMat3::ZERO, bodies)
    }

    /// Like [`new`](Self::new), for a contact that also moves in modes. `modal` is `(GP)(GP)ᵀ` of those modes: what a
    /// unit impulse adds to the relative velocity through them.
    pub fn with_modal_response(
        sides: Sides,
        contact: &Contact,
        modal: DMat3,
        bodies: &mut [Body],
    ) -> Self {
        let (normal, guess) = (contact.normal, contact.guess);
        let response = |to: DVec3| {
            let one = |(body, lever): (usize, DVec3)| {
                bodies[body].response(to, lever.cross(to)).at(lever).linear
            };
            one(sides[0]) + one(sides[1]) + modal * to
        };
        let (u, v) = normal.any_orthonormal_pair();
        let (normal_response, along_u, along_v) = (response(normal), response(u), response(v));
        // The greater eigenvalue of the tangential block is `mean + hypot(spread, off-diagonal)`.
        let mean = 0.5 * (along_u.dot(u) + along_v.dot(v));
        let spread = 0.5 * (along_u.dot(u) - along_v.dot(v));
        // The greatest absolute row sum bounds the eigenvalues of the block for couples.
        let spin_block = bodies[sides[0].0].inverse_inertia + bodies[sides[1].0].inverse_inertia;
        let guess = [guess.linear.as_dvec3(), guess.angular.as_dvec3()];
        let mut row = Self {
            sides,
            normal,
            target: contact.target - contact.compliance * contact.attraction,
            compliance: contact.compliance,
            final_target: contact.final_target,
            rigid_below: contact.rigid_below,
            friction: contact.friction,
            rolling: contact.rolling,
            attraction: contact.attraction,
            twisting: contact.twisting,
            normal_response,
            diagonals: [
                normal_response.dot(normal),
                mean + (spread * spread + along_u.dot(v) * along_u.dot(v)).sqrt(),
                (spin_block.abs() * DVec3::ONE).max_element(),
            ],
            impulse: [DVec3::ZERO; 2],
            previous: guess,
        };
        row.set(guess, bodies);
        row
    }

    /// Gives the row its final target, and returns whether the second stage has anything to solve for it. An impact
    /// that bore no load is dropped, which changes no velocity.
    pub fn begin_second_stage(&mut self) -> bool {
        let load = self.impulse[0].dot(self.normal) + self.attraction;
        if self.rigid_below > 0.0 && load <= AT_BOUND * self.attraction {
            (self.target, self.compliance) = (NO_BOUND, 0.0);
            return false;
        }
        let before = (self.target, self.compliance);
        if load < self.rigid_below && self.rigid_below > 0.0 {
            self.compliance = 0.0;
        }
        self.target = self.final_target - self.compliance * self.attraction;
        before != (self.target, self.compliance)
    }

    pub fn linear_impulse(&self) -> DVec3 {
        self.impulse[0]
    }

    /// Changes the impulse, and the velocities with it by `M⁻¹ Gᵀ Δλ`.
    #[inline(always)]
    fn set(&mut self, impulse: [DVec3; 2], bodies: &mut [Body]) {
        if impulse == self.impulse {
            return;
        }
        let (linear, couple) = (impulse[0] - self.impulse[0], impulse[1] - self.impulse[1]);
        for ((side, lever), sign) in self.sides.into_iter().zip([1.0, -1.0]) {
            let body = &mut bodies[side];
            body.velocity =
                body.velocity + body.response(linear, lever.cross(linear) + couple) * sign;
        }
        self.impulse = impulse;
    }

    /// Applies the impulse to bodies that do not have it yet, and returns it.
    pub fn reapply(&mut self, bodies: &mut [Body]) -> Impulse {
        let impulse @ [linear, angular] = std::mem::take(&mut self.impulse);
        self.set(impulse, bodies);
        Impulse {
            linear: linear.as_vec3(),
            angular: angular.as_vec3(),
        }
    }

    pub fn extrapolate(&mut self, extrapolation: f64, bodies: &mut [Body]) {
        let ahead = [0, 1].map(|part| {
            self.impulse[part] + extrapolation * (self.impulse[part] - self.previous[part])
        });
        self.previous = self.impulse;
        self.set(ahead, bodies);
    }

    pub fn scale(&mut self, factor: f64, bodies: &mut [Body]) {
        self.previous = self.previous.map(|part| part * factor);
        self.set(self.impulse.map(|part| part * factor), bodies);
    }

    /// `G v`: the relative velocity of the surfaces, and the relative spin.
    #[inline(always)]
    fn relative(&self, bodies: &[Body]) -> Twist {
        let [(first, near), (second, far)] = self.sides;
        bodies[first].velocity.at(near) - bodies[second].velocity.at(far)
    }

    /// The normal impulse, and the row's residual: how much faster the row asks the sides to separate, in m/s.
    #[inline(always)]
    fn load_and_residual(&self, relative: DVec3) -> (f64, f64) {
        let load = self.impulse[0].dot(self.normal);
        let residual = self.target - relative.dot(self.normal) - self.compliance * load;
        (load, residual)
    }

    /// This row's terms of [`Sweeper::imbalance`](crate::iteration::Sweeper::imbalance): `λ × residual`, and `λ Σ λ`.
    pub fn imbalance(&self, bodies: &[Body]) -> Sums {
        let (load, residual) = self.load_and_residual(self.relative(bodies).linear);
        Sums::new(load.max(0.0) * residual, self.compliance * load * load)
    }

    /// Relaxes the normal, friction and rolling rows in turn, with all other contacts held.
    #[inline(always)]
    pub fn relax(&mut self, has_fixed_bounds: bool, bodies: &mut [Body]) -> Sums {
        let [normal_diagonal, tangent_diagonal, spin_diagonal] = self.diagonals;
        let [old_linear, old_couple] = self.impulse;
        let (normal, relative) = (self.normal, self.relative(bodies).linear);

        let (old_load, residual) = self.load_and_residual(relative);
        let load =
            (old_load + residual / (normal_diagonal + self.compliance)).max(-self.attraction);
        let bound = if has_fixed_bounds {
            1.0
        } else {
            load + self.attraction
        };

        let slip = relative + self.normal_response * (load - old_load);
        let sticking =
            (old_linear - slip * tangent_diagonal.recip()).reject_from_normalized(normal);
        let linear = load * normal + clip(sticking, self.friction * bound);
        self.set([linear, old_couple], bodies);

        let mut couple = DVec3::ZERO;
        if self.rolling > 0.0 {
            let locking = old_couple - self.relative(bodies).angular * spin_diagonal.recip();
            let resisted = if self.twisting {
                locking
            } else {
                locking.reject_from_normalized(normal)
            };
            couple = clip(resisted, self.rolling * bound);
        }
        self.set([linear, couple], bodies);

        let change = normal_diagonal * linear.distance_squared(old_linear)
            + spin_diagonal * couple.distance_squared(old_couple);
        let counted = COUNTED_ATTRACTION * self.attraction;
        let size = normal_diagonal * (linear.length_squared() + counted * counted);
        Sums::new(change, size)
    }
}
