//! The bodies that the rows in `f64` share with the vectorised solver's batches.

use super::System;
use super::body::Body;
use crate::{Subspace, Twist};

/// The sum of the impulses and angular impulses that the batches give one heavy body.
#[derive(Clone, Copy, Debug)]
pub(super) struct OutsideImpulse {
    /// The body's index among the bodies.
    body: usize,
    /// The sum now, and before the last extrapolation.
    impulse: Twist,
    previous: Twist,
}

impl OutsideImpulse {
    fn set(&mut self, impulse: Twist, bodies: &mut [Body]) {
        let (Twist { linear, angular }, body) = (impulse - self.impulse, &mut bodies[self.body]);
        body.velocity = body.velocity + body.response(linear, angular);
        self.impulse = impulse;
    }

    pub fn extrapolate(&mut self, extrapolation: f64, bodies: &mut [Body]) {
        let ahead = self.impulse + (self.impulse - self.previous) * extrapolation;
        self.previous = self.impulse;
        self.set(ahead, bodies);
    }

    pub fn scale(&mut self, factor: f64, bodies: &mut [Body]) {
        self.previous = self.previous * factor;
        self.set(self.impulse * factor, bodies);
    }

    /// Applies the sum to a body that does not have it yet.
    pub fn reapply(&mut self, bodies: &mut [Body]) {
        let impulse = std::mem::take(&mut self.impulse);
        self.set(impulse, bodies);
    }
}

impl System {
    /// Takes in the `heavy` bodies with these numbers. Each body for which `home` names a sphere counts as that sphere
    /// from now on, since its velocity is kept in that sphere's slot.
    pub fn share(
        &mut self,
        subspace: &impl Subspace,
        heavy: &[u32],
        home: impl Fn(u32) -> Option<usize>,
    ) {
        self.rigid.retain(|&(number, body)| {
            let Some(home) = home(number) else {
                return true;
            };
            self.rigid_places.remove(&number);
            self.spheres.push((home, body));
            false
        });
        for &number in heavy {
            let body = self.place_of(subspace, number);
            self.outside.push(OutsideImpulse {
                body,
                impulse: Twist::ZERO,
                previous: Twist::ZERO,
            });
        }
    }

    /// What the first guesses of these rows have added to each sphere's velocity, with the sphere's index.
    pub fn changes_of_spheres(&self) -> impl Iterator<Item = (usize, Twist)> {
        let change = |body: &Body| body.velocity - body.free;
        (self.spheres.iter()).map(move |&(index, body)| (index, change(&self.bodies[body])))
    }

    /// Replaces the impulses that the batches give the heavy bodies.
    pub fn set_outside_impulses(&mut self, impulses: &[Twist]) {
        for (outside, &impulse) in self.outside.iter_mut().zip(impulses) {
            outside.set(impulse, &mut self.bodies);
        }
    }

    /// Makes the present outside impulses the first guess, from which extrapolation starts.
    pub fn begin_outside_impulses(&mut self) {
        (self.outside.iter_mut()).for_each(|outside| outside.previous = outside.impulse);
    }

    /// Writes the velocities that the heavy bodies have once their joints hold.
    pub fn read_heavy_bodies(&mut self, velocities: &mut [Twist]) {
        if !self.outside.is_empty() {
            self.joints.solve(&mut self.bodies);
        }
        for (velocity, outside) in velocities.iter_mut().zip(&self.outside) {
            *velocity = self.bodies[outside.body].velocity;
        }
    }
}
