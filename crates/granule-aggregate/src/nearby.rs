//! Finding the frames that something may meet, without comparing it with each of thousands of free aggregates.

use std::borrow::Cow;
use std::collections::BTreeMap;

use glam::DVec3;
use granule_geom::{Aabb, BoxTree};
use granule_world::{Particle, Seam};

use crate::events::MARGIN;
use crate::frame::Frame;
use crate::members::Members;

impl Frame {
    /// The centre and radius of a ball around all that the members can touch in the longest step.
    pub fn swept_ball(&self, world: &Seam) -> (DVec3, f64) {
        let ((centre, radius), settings) = (self.ball(), world.settings());
        let twist = self.twist_at(centre);
        let speed = twist.linear.length()
            + twist.angular.length() * radius
            + settings.gravity.length() * settings.time_step;
        (centre, radius * (1.0 + MARGIN) + speed * settings.time_step)
    }
}

/// A bound on how far from its centre a particle may touch anything in the coming step, in m.
pub(crate) fn reach_in_step(world: &Seam, particle: &Particle) -> f64 {
    let fall = world.settings().gravity * world.time_step();
    3.0 * particle.radius() + (particle.velocity + fall).length() * world.time_step()
}

/// The number of a frame, and the centre and radius of its [swept ball](Frame::swept_ball).
type Ball = (u32, (DVec3, f64));

pub(crate) struct NearbyFrames {
    /// The frames that a mount carries, which are few and large.
    carried: Vec<Ball>,
    free: Vec<Ball>,
    tree: Option<BoxTree>,
}

impl NearbyFrames {
    pub fn new(world: &Seam, members: &Members) -> Self {
        let balls = members
            .frames()
            .map(|(number, frame)| (number, frame.swept_ball(world)));
        let (free, carried): (Vec<Ball>, _) =
            balls.partition(|ball| members.frame(ball.0).is_free());
        let boxes = free
            .iter()
            .map(|&(_, (centre, radius))| Some(Aabb::around([centre]).grown(radius)));
        Self {
            tree: (!free.is_empty()).then(|| BoxTree::new(boxes)),
            carried,
            free,
        }
    }

    /// Whether the swept ball of any frame but the one with this number overlaps a ball.
    pub fn has_neighbour(&self, own: u32, centre: DVec3, radius: f64) -> bool {
        let mut found = Vec::new();
        let near = self
            .tree
            .as_ref()
            .map_or(&[][..], |tree| tree.near(centre, radius, &mut found));
        let mut balls = self
            .carried
            .iter()
            .chain(near.iter().map(|&index| &self.free[index]));
        balls.any(|&(number, (other, reach))| {
            number != own && other.distance(centre) <= radius + reach
        })
    }

    /// Each frame that any of the particles may meet in the coming step, with those particles and perhaps others.
    pub fn met_by<'a, 'b>(
        &self,
        world: &Seam,
        particles: &'a [&'b Particle],
    ) -> Vec<(u32, Cow<'a, [&'b Particle]>)> {
        let (mut met, mut found) = (BTreeMap::<u32, Vec<&Particle>>::new(), Vec::new());
        for (tree, &particle) in self
            .tree
            .iter()
            .flat_map(|tree| std::iter::repeat(tree).zip(particles))
        {
            for &index in tree.near(
                particle.position,
                reach_in_step(world, particle),
                &mut found,
            ) {
                met.entry(self.free[index].0).or_default().push(particle);
            }
        }
        let carried = self
            .carried
            .iter()
            .map(|ball| (ball.0, Cow::Borrowed(particles)));
        carried
            .chain(
                met.into_iter()
                    .map(|(number, near)| (number, Cow::Owned(near))),
            )
            .collect()
    }
}
