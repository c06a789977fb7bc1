//! Which balls are stacked on a body, directly or through others.
//!
//! Support is passed upward only. A stream that leaves a hopper touches the hopper's contents, but only from below, and
//! it meets the pile under it at speed. A chute's load and a hopper's contents may gain speed almost as in free fall, but
//! they slide along a wall.

use glam::DVec3;
use granule_geom::{BoxTree, MovingSphere, Pose, Shape, close_pairs};

use crate::Ball;

/// A ball counts as lying on a body or on another ball across a gap of this many diameters, since a fast layer is loose.
const GAP: f64 = 0.5;

/// One ball lies on another if the line between them rises by at least this share of its length, which is 30°.
const LEAST_RISE: f64 = 0.5;

/// A wall can bear weight if its unit normal points up by this much, as that of a slope of 85° does.
const LEAST_LIFT: f64 = 0.087;

/// A ball strikes what is under it if they differ in velocity by more than a drop of this many diameters would give.
const STRIKING_DROP: f64 = 2.0;

/// The middle of a flow may sink faster than its edge by this factor.
const CORE_OVER_EDGE: f64 = 1.3;

/// The bodies that balls may lie on. The default is that none is known.
#[derive(Clone, Debug, Default)]
pub struct Ground<'a> {
    shapes: Vec<(&'a Shape, Pose)>,
    pub(crate) is_complete: bool,
}

impl<'a> Ground<'a> {
    /// All bodies that there are, each with its pose.
    pub fn complete(shapes: impl IntoIterator<Item = (&'a Shape, Pose)>) -> Self {
        let is_complete = true;
        Self {
            is_complete,
            ..Self::partial(shapes)
        }
    }

    /// Some of the bodies. A ball that lies on none of them may then lie on another.
    pub fn partial(shapes: impl IntoIterator<Item = (&'a Shape, Pose)>) -> Self {
        let (shapes, is_complete) = (Vec::from_iter(shapes), false);
        Self {
            shapes,
            is_complete,
        }
    }

    /// How each ball is supported, given its velocity in m/s and gravity in m/s². Balls that `are_still` support others
    /// as a body would, since something that is no body may hold them.
    pub(crate) fn supports(
        &self,
        balls: &[Ball],
        velocities: &[DVec3],
        gravity: DVec3,
        are_still: impl Fn(usize) -> bool,
    ) -> Vec<Support> {
        let mut supports = vec![Support::default(); balls.len()];
        if self.shapes.is_empty() && !self.is_complete {
            return supports;
        }
        let (up, sinking) = (-gravity.normalize(), |index: usize| {
            velocities[index].dot(gravity.normalize())
        });
        let after_drop = |index: usize, diameters: f64| {
            (2.0 * gravity.length() * diameters * balls[index].diameter).sqrt()
        };

        let tree = BoxTree::new(
            self.shapes
                .iter()
                .map(|(shape, pose)| shape.bounds_in(*pose)),
        );
        let mut near = Vec::new();
        for (index, (ball, support)) in balls.iter().zip(&mut supports).enumerate() {
            let reach = (0.5 + GAP) * ball.diameter;
            for &(shape, pose) in tree
                .near(ball.position, reach, &mut near)
                .iter()
                .map(|&it| &self.shapes[it])
            {
                for touch in shape.touches(pose.undo(ball.position), reach) {
                    let normal = pose.rotation * touch.normal;
                    support.is_at_body = true;
                    let slides = velocities[index].dot(normal).abs() < after_drop(index, 1.0);
                    if normal.dot(up) > LEAST_LIFT && slides {
                        support.edge_speed = Some(sinking(index).max(0.0));
                    }
                }
            }
            support.is_stacked = support.is_at_body || are_still(index);
        }

        let grown =
            |ball: &Ball| MovingSphere::at_rest(ball.position, 0.5 * (1.0 + GAP) * ball.diameter);
        let height = |index: u32| balls[index as usize].position.dot(up);
        let mut pairs = close_pairs(&Vec::from_iter(balls.iter().map(grown)));
        pairs.retain_mut(|pair| {
            pair.sort_by(|&one, &other| height(one).total_cmp(&height(other)));
            let [lower, upper] = pair.map(|index| index as usize);
            let line = balls[upper].position - balls[lower].position;
            line.dot(up) >= LEAST_RISE * line.length()
                && velocities[upper].distance(velocities[lower]) < after_drop(upper, STRIKING_DROP)
        });
        // In this order each ball has heard from all those under it before it supports any.
        pairs.sort_by(|one, other| height(one[1]).total_cmp(&height(other[1])));
        for [lower, upper] in pairs
            .into_iter()
            .map(|pair| pair.map(|index| index as usize))
        {
            let below = supports[lower];
            let keeps_pace =
                |edge: &f64| sinking(upper) <= CORE_OVER_EDGE * edge + after_drop(upper, 1.0);
            let edge_speed = below.edge_speed.filter(keeps_pace);
            let above = &mut supports[upper];
            above.is_stacked |= below.is_stacked;
            if edge_speed > above.edge_speed {
                above.edge_speed = edge_speed;
            }
        }
        supports
    }
}

/// What one ball lies on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Support {
    /// Whether it is next to a body, on any side.
    pub is_at_body: bool,
    /// Whether a chain of balls leads down from it to one that is next to a body or is still.
    pub is_stacked: bool,
    /// If such a chain ends on a wall that bears it, and the ball sinks little faster than the chain's foot: the speed
    /// at which that foot sinks, in m/s. A dense stream over a pile has none, however gently it is slowed.
    edge_speed: Option<f64>,
}

impl Support {
    /// Whether the ball is certain to be carried by a body.
    pub fn is_carried(self) -> bool {
        self.edge_speed.is_some()
    }
}
