//! The surface of a pile: the balls that can be seen from above.
//!
//! Taking the highest ball in each cell of a grid would be simpler, but a cell that a wall cuts to
//! a sliver then reports a ball from deep inside, and the slope depends on how the grid is turned.

use glam::{DVec2, DVec3};

use crate::plan::{Buckets, Plan};
use crate::{Ball, MeasureError, ball, bulk};

/// A ball is hidden by a higher one that covers any of its middle, of this share of its diameter.
const MIDDLE: f64 = 0.25;

/// The upper surface of a pile, without the grains that are airborne or lie apart from it.
#[derive(Clone, Debug)]
pub struct Surface {
    pub(crate) plan: Plan,
    /// The body of the pile, highest first.
    pub(crate) grains: Vec<Grain>,
    mean_diameter: f64,
}

/// A ball of the pile, as seen from above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    pub ball: Ball,
    pub place: DVec2,
    /// The height of its highest point.
    pub top: f64,
    pub is_exposed: bool,
    pub is_stacked: bool,
}

impl Surface {
    /// Finds the surface. `up` is against gravity, and of any length.
    ///
    /// The pile is every cluster of touching or nearly touching balls that has at least a
    /// twentieth as many as the largest.
    pub fn new(balls: &[Ball], up: DVec3) -> Result<Self, MeasureError> {
        ball::validate(balls)?;
        let plan = Plan::new(up).ok_or(MeasureError::Up)?;
        let mut grains: Vec<_> = (bulk::members(balls, plan.up).into_iter())
            .map(|bulk::Member { ball, is_stacked }| Grain {
                ball,
                place: plan.place(ball.position),
                top: ball.position.dot(plan.up) + 0.5 * ball.diameter,
                is_exposed: false,
                is_stacked,
            })
            .collect();
        grains.sort_by(|a, b| b.top.total_cmp(&a.top));

        let diameters = || grains.iter().map(|grain| grain.ball.diameter);
        let mean_diameter = diameters().sum::<f64>() / grains.len() as f64;
        let mut higher =
            Buckets::<(DVec2, f64)>::new(0.5 * (1.0 + MIDDLE) * diameters().fold(0.0, f64::max));
        for grain in &mut grains {
            let middle = MIDDLE * grain.ball.diameter;
            grain.is_exposed = !(higher.near(grain.place))
                .any(|(place, diameter)| place.distance(grain.place) < 0.5 * (diameter + middle));
            higher.insert(grain.place, (grain.place, grain.ball.diameter));
        }
        Ok(Self {
            plan,
            grains,
            mean_diameter,
        })
    }

    /// The balls that slopes are fitted to, highest first: those seen from above, less the toe,
    /// which is those that lie directly on the ground.
    pub fn balls(&self) -> impl Iterator<Item = &Ball> {
        self.flank().map(|grain| &grain.ball)
    }

    /// The mean diameter of the pile's balls, by number.
    pub fn mean_diameter(&self) -> f64 {
        self.mean_diameter
    }

    pub(crate) fn flank(&self) -> impl Iterator<Item = &Grain> {
        self.grains
            .iter()
            .filter(|grain| grain.is_exposed && grain.is_stacked)
    }
}
