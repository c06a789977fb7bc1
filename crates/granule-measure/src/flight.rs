//! Telling the particles that are in flight from those that a pile or a machine supports.
//!
//! Only positions and velocities at one moment are used, since a saved state has no more, and the bodies that are known.
//! Speed alone cannot decide: a
//! silo's contents, a chute's layer and a drum's surface may all sink faster than a short stream does. But weight is
//! carried through contacts that are pressed together, which a stream lacks however dense it is, and a layer that slides
//! down a slope gains far less speed on its way than one that falls.

use glam::{DMat3, DVec3};
use granule_geom::DisjointSets;

use crate::plan::{Buckets, Plan};
use crate::{Ball, Ground, MeasureError, ball, bulk};

/// The sine of the steepest slope down which loose material is taken to flow, which is 60°.
const STEEPEST_FLOW: f64 = 0.866;

/// A group of balls is falling if its downward acceleration is over this share of gravity. Only a frictionless slope of
/// 45° or more would give that.
const FALLING_SHARE: f64 = 0.5;

/// An overlap under this share of a diameter is only rounding, as between the balls of a lattice.
const ROUNDING: f64 = 1e-9;

/// Whether each ball is in flight, given its velocity in m/s and gravity in m/s². A [`Surface`](crate::Surface) of
/// moving material should be made of the others.
///
/// A ball that sinks faster than it would after a drop of its own diameter is in flight if it moves more steeply than
/// 60° and no pressed contacts support it, or if it belongs to a stream that speeds up as in free fall. So are the balls
/// that bounce where a stream lands, and a loose cloud that has just begun to drop. Without gravity, none is in flight.
///
/// What slides on a body of the `ground` is never in flight, and nor is what keeps pace on top of that. If the ground is
/// complete, a ball that moves in any direction with nothing under it is in flight too.
pub fn in_flight(
    balls: &[Ball],
    velocities: &[DVec3],
    gravity: DVec3,
    ground: &Ground<'_>,
) -> Result<Vec<bool>, MeasureError> {
    if balls.len() != velocities.len() {
        return Err(MeasureError::Counts(balls.len(), velocities.len()));
    }
    ball::validate(balls)?;
    let Some(plan) = Plan::new(-gravity) else {
        return Ok(vec![false; balls.len()]);
    };
    let moment = Moment {
        balls,
        velocities,
        down: -plan.up,
        gravity: gravity.length(),
        neighbours: bulk::neighbours(balls),
    };
    let is_still = |index: usize| !moment.can_jump(index, velocities[index].length());
    if (0..balls.len()).all(is_still) {
        return Ok(vec![false; balls.len()]);
    }
    let supports = ground.supports(balls, velocities, gravity, is_still);
    let is_anchor = |index: usize| supports[index].is_at_body || is_still(index);
    let mut is_held = moment.held(ground.is_complete.then_some(&is_anchor));
    (is_held.iter_mut().zip(&supports))
        .for_each(|(is_held, support)| *is_held |= support.is_carried());
    let is_supported = moment.with_riders(&is_held);

    // Steep balls are judged first, so that a stream does not take with it the avalanche that it feeds.
    let drops = |index: usize| {
        let has_nothing_under = ground.is_complete && !supports[index].is_stacked;
        let plunges = moment.sinks_fast(index) && moment.is_steep(velocities[index]);
        !is_supported[index] && (has_nothing_under || plunges)
    };
    let mut is_flying = Vec::from_iter((0..balls.len()).map(drops));
    // Pressed contacts count for nothing here, since cohesion keeps them so in a stream.
    let may_fall = |index: usize| {
        moment.sinks_fast(index) && !is_flying[index] && !supports[index].is_carried()
    };
    for stream in moment.clusters(may_fall) {
        if moment.acceleration_share(&stream) > FALLING_SHARE {
            stream.iter().for_each(|&index| is_flying[index] = true);
        }
    }
    for index in moment.splash(plan, &is_flying) {
        is_flying[index] |= !is_held[index];
    }
    // The head of a stream is still slow, and has now been cut off from the pile, which is the largest cluster.
    let begins_to_drop = |index: usize| {
        let velocity = velocities[index];
        !is_supported[index]
            && moment.is_steep(velocity)
            && moment.can_jump(index, velocity.length())
    };
    let mut clusters = moment.clusters(|index| !is_flying[index]);
    clusters.sort_by_key(Vec::len);
    for cluster in clusters.iter().rev().skip(1) {
        if 2 * cluster
            .iter()
            .filter(|&&index| begins_to_drop(index))
            .count()
            > cluster.len()
        {
            cluster.iter().for_each(|&index| is_flying[index] = true);
        }
    }
    Ok(is_flying)
}

/// The balls at one moment.
struct Moment<'a> {
    balls: &'a [Ball],
    velocities: &'a [DVec3],
    down: DVec3,
    /// The magnitude of gravity, in m/s².
    gravity: f64,
    /// The pairs of balls that touch or nearly touch.
    neighbours: Vec<[usize; 2]>,
}

impl Moment<'_> {
    /// The height from which a ball must drop to reach this speed, in m.
    fn drop_height(&self, speed: f64) -> f64 {
        speed * speed / (2.0 * self.gravity)
    }

    /// Whether a ball sinks faster than it would after a drop of its own diameter.
    fn sinks_fast(&self, index: usize) -> bool {
        let speed = self.velocities[index].dot(self.down).max(0.0);
        self.drop_height(speed) > self.balls[index].diameter
    }

    fn is_steep(&self, velocity: DVec3) -> bool {
        velocity.dot(self.down) > STEEPEST_FLOW * velocity.length()
    }

    /// Whether a ball with this speed relative to its neighbours could jump clear of them.
    fn can_jump(&self, index: usize, speed: f64) -> bool {
        self.drop_height(speed) > (bulk::GROWTH - 1.0) * self.balls[index].diameter
    }

    /// Whether two neighbours move together, as opposed to one striking the other.
    fn move_together(&self, [first, second]: [usize; 2]) -> bool {
        let speed = self.velocities[first].distance(self.velocities[second]);
        !self.can_jump(first, speed) && !self.can_jump(second, speed)
    }

    fn is_pressed(&self, pair: [usize; 2]) -> bool {
        let [first, second] = pair.map(|index| self.balls[index]);
        let touching = first.diameter.midpoint(second.diameter);
        first.position.distance(second.position) < (1.0 - ROUNDING) * touching
            && self.move_together(pair)
    }

    /// Whether each ball is in a large network of pressed contacts that is held up.
    ///
    /// A network is held up if it has an anchor. Where the anchors are not known, it is if some of it does not sink
    /// fast, or if it has most of the balls, as the load of a lift does.
    fn held(&self, is_anchor: Option<&dyn Fn(usize) -> bool>) -> Vec<bool> {
        let count = self.balls.len();
        let networks = self.connected(|_| true, |pair| self.is_pressed(pair));
        let largest = networks.iter().map(Vec::len).max().unwrap_or(0);
        let mut is_held = vec![false; count];
        for network in networks {
            let is_large = network.len() as f64 > f64::max(1.0, bulk::STRAY_SHARE * largest as f64);
            let is_held_up = match is_anchor {
                Some(is_anchor) => network.iter().any(|&index| is_anchor(index)),
                None => 2 * network.len() > count || !network.iter().all(|&it| self.sinks_fast(it)),
            };
            if is_large && is_held_up {
                network.iter().for_each(|&index| is_held[index] = true);
            }
        }
        is_held
    }

    /// Whether each ball is held, or moves with a neighbour that is. A ball on a moving surface often loses contact.
    fn with_riders(&self, is_held: &[bool]) -> Vec<bool> {
        let mut is_supported = is_held.to_vec();
        for &[first, second] in &self.neighbours {
            if is_held[first] != is_held[second] && self.move_together([first, second]) {
                (is_supported[first], is_supported[second]) = (true, true);
            }
        }
        is_supported
    }

    /// The balls under a stream that move fast enough, relative to the others around them, to jump clear of those.
    fn splash(&self, plan: Plan, is_flying: &[bool]) -> Vec<usize> {
        let balls = self.balls;
        let mut around = vec![(DVec3::ZERO, 0.0); balls.len()];
        for &[first, second] in &self.neighbours {
            for (own, other) in [(first, second), (second, first)] {
                if !is_flying[other] {
                    around[own] = (around[own].0 + self.velocities[other], around[own].1 + 1.0);
                }
            }
        }
        let bounces = |index: usize| {
            let (sum, count) = around[index];
            count > 0.0 && self.can_jump(index, self.velocities[index].distance(sum / count))
        };
        let mut stream = Buckets::new(balls.iter().map(|ball| ball.diameter).fold(0.0, f64::max));
        for (ball, _) in balls.iter().zip(is_flying).filter(|(_, flies)| **flies) {
            stream.insert(plan.place(ball.position), ball);
        }
        let is_covered = |ball: &Ball| {
            stream.near(plan.place(ball.position)).any(|above| {
                let offset = above.position - ball.position;
                offset.dot(plan.up) > 0.0
                    && plan.place(offset).length() < above.diameter.midpoint(ball.diameter)
            })
        };
        Vec::from_iter(
            (0..balls.len()).filter(|&index| bounces(index) && is_covered(&balls[index])),
        )
    }

    /// The downward acceleration of a steady stream as a share of gravity. It is v·∇w, where v is the mean velocity,
    /// and the gradient of the sinking speed w is fitted by least squares.
    fn acceleration_share(&self, stream: &[usize]) -> f64 {
        let mean = |of: &dyn Fn(usize) -> DVec3| {
            stream.iter().map(|&index| of(index)).sum::<DVec3>() / stream.len() as f64
        };
        let middle = mean(&|index| self.balls[index].position);
        let velocity = mean(&|index| self.velocities[index]);
        let (mut spread, mut trend) = (DMat3::ZERO, DVec3::ZERO);
        for &index in stream {
            let Ball {
                position, diameter, ..
            } = self.balls[index];
            let offset = position - middle;
            // A ball's own radius counts as spread, so that a thin layer has no gradient across it by chance.
            spread += DMat3::from_cols(offset * offset.x, offset * offset.y, offset * offset.z)
                + DMat3::IDENTITY * (0.5 * diameter).powi(2);
            trend += offset * self.velocities[index].dot(self.down);
        }
        velocity.dot(spread.inverse() * trend) / self.gravity
    }

    /// The clusters of neighbours among the chosen balls.
    fn clusters(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        self.connected(&is_chosen, |pair| pair.into_iter().all(&is_chosen))
    }

    /// The chosen balls, in the groups that linked neighbours form.
    fn connected(
        &self,
        is_chosen: impl Fn(usize) -> bool,
        is_linked: impl Fn([usize; 2]) -> bool,
    ) -> Vec<Vec<usize>> {
        let mut sets = DisjointSets::new(self.balls.len());
        for &[first, second] in self.neighbours.iter().filter(|&&pair| is_linked(pair)) {
            sets.join(first, second);
        }
        let mut groups = vec![Vec::new(); self.balls.len()];
        for index in (0..self.balls.len()).filter(|&index| is_chosen(index)) {
            groups[sets.find(index)].push(index);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}
