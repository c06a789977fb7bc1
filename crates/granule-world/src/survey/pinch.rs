//! Particles that are caught between a driven body and another.
//!
//! A prescribed motion has no limit to its force, so it crushes what it cannot push aside. Real grains break there, or
//! the drive stalls. Neither is modelled, so such forces say nothing about the real machine.

use glam::DVec3;

use super::Solved;
use crate::contacts::WallContact;
use crate::stored;

/// No pinch is reported among fewer loaded contacts than this, since one ball in a vice is squeezed on purpose.
const CROWD: usize = 20;

/// The two bodies of a pinch press on particles that are at most this many diameters apart.
const CHAIN: f64 = 4.0;

/// Particles that two bodies squeezed far harder than the rest were loaded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pinch {
    /// The numbers of the driven body and of the other.
    pub bodies: [usize; 2],
    /// The time of the pinch, in s.
    pub time: f64,
    /// Where the driven body pressed on a particle, in m.
    pub place: DVec3,
    /// The force with which the driven body pressed on that particle, in N.
    pub force: f64,
}

stored!(Pinch { "bodies" => bodies, "time" => time, "place" => place, "force" => force });

impl Solved<'_> {
    /// The hardest pinch, among the wall contacts whose force is over `least` newtons.
    pub(super) fn hardest_pinch(&self, least: f64) -> Option<Pinch> {
        if self.solver.loaded.contacts.len() < CROWD {
            return None;
        }
        let (contacts, clock) = (self.contacts, &self.step.clock);
        let particle =
            |wall: &WallContact| &contacts.sorted.particles[wall.touch.particle as usize];
        let walls = (contacts.walls.iter()).zip(&self.solution.impulses[contacts.first_wall()..]);
        let pressed = Vec::from_iter(walls.filter_map(|(wall, impulse)| {
            let force = impulse.linear.as_dvec3().dot(wall.touch.normal) / clock.impulse_time;
            // An impact has a large force too, but no overlap.
            let is_squeezed = force > least && wall.touch.gap < -0.01 * particle(wall).radius();
            is_squeezed.then_some((wall, force))
        }));
        let driven = pressed.iter().filter(|(wall, _)| {
            let motion = &self.bodies.bodies()[wall.touch.body as usize].motion;
            let moves_shape = motion.is_prescribed() && motion.moves_shape();
            moves_shape && wall.surface.linear != DVec3::ZERO
        });
        let pinches = driven.filter_map(|&(wall, force)| {
            let (opposite, _) = pressed.iter().find(|(other, _)| {
                let distance = (particle(wall).position()).distance(particle(other).position());
                other.touch.body != wall.touch.body
                    && other.touch.normal.dot(wall.touch.normal) < 0.0
                    && distance < CHAIN * 2.0 * particle(wall).radius()
            })?;
            Some(Pinch {
                bodies: [wall.touch.body as usize, opposite.touch.body as usize],
                time: clock.time(),
                place: particle(wall).position() - wall.touch.normal * particle(wall).radius(),
                force,
            })
        });
        pinches.max_by(|first, second| first.force.total_cmp(&second.force))
    }
}
