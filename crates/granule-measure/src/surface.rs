//! The surface of a pile: the balls that can be seen from above.
//!
//! Taking the highest ball in each cell of a grid would be simpler, but a cell that a wall cuts to
//! a sliver then reports a ball from deep inside, and the slope depends on how the grid is turned.

use glam::{DVec2, DVec3};

use crate::plan::{Buckets, Plan};
use crate::{Ball, MeasureError, ball, bulk};

/// A ball is hidden if a higher one covers any of its central disc, whose diameter is this fraction of its own.
const MIDDLE: f64 = 0.25;

/// The upper surface of a pile, without the particles that are apart from it.
#[derive(Clone, Debug)]
pub struct Surface {
    pub(crate) plan: Plan,
    /// The balls in the bulk of the pile, highest first.
    pub(crate) particles: Vec<ProjectedBall>,
    mean_diameter: f64,
}

/// A ball of the pile, as seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProjectedBall {
    pub ball: Ball,
    pub place: DVec2,
    /// The height of its highest point.
    pub top: f64,
    pub is_exposed: bool,
    pub is_stacked: bool,
    pub cluster: usize,
}

impl Surface {
    /// Finds the surface. `up` points against gravity, and may have any length.
    ///
    /// The pile is every cluster of touching or nearly touching balls that has at least a
    /// twentieth as many as the largest. A dense stream is such a cluster, so leave out the balls
    /// that are [`in_flight`](crate::in_flight) first.
    pub fn new(balls: &[Ball], up: DVec3) -> Result<Self, MeasureError> {
        ball::validate(balls)?;
        let plan = Plan::new(up).ok_or(MeasureError::Up)?;
        let mut particles: Vec<_> = (bulk::members(balls, plan.up).into_iter())
            .map(
                |bulk::Member {
                     ball,
                     is_stacked,
                     cluster,
                 }| ProjectedBall {
                    ball,
                    place: plan.place(ball.position),
                    top: ball.position.dot(plan.up) + 0.5 * ball.diameter,
                    is_exposed: false,
                    is_stacked,
                    cluster,
                },
            )
            .collect();
        particles.sort_by(|a, b| b.top.total_cmp(&a.top));

        let diameters = || particles.iter().map(|particle| particle.ball.diameter);
        let mean_diameter = diameters().sum::<f64>() / particles.len() as f64;
        let mut higher =
            Buckets::<(DVec2, f64)>::new(0.5 * (1.0 + MIDDLE) * diameters().fold(0.0, f64::max));
        for particle in &mut particles {
            let middle = MIDDLE * particle.ball.diameter;
            particle.is_exposed = !(higher.near(particle.place)).any(|(place, diameter)| {
                place.distance(particle.place) < 0.5 * (diameter + middle)
            });
            higher.insert(particle.place, (particle.place, particle.ball.diameter));
        }
        Ok(Self {
            plan,
            particles,
            mean_diameter,
        })
    }

    /// The balls that slopes are fitted to, highest first. They are those that can be seen from above, except the toe
    /// of the pile, which lies directly on the ground.
    pub fn balls(&self) -> impl Iterator<Item = &Ball> {
        self.flank().map(|particle| &particle.ball)
    }

    /// The mean diameter of the pile's balls, by number.
    pub fn mean_diameter(&self) -> f64 {
        self.mean_diameter
    }

    pub(crate) fn flank(&self) -> impl Iterator<Item = &ProjectedBall> {
        (self.particles.iter()).filter(|particle| particle.is_exposed && particle.is_stacked)
    }
}
