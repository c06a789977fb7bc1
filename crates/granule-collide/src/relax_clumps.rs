//! Arranging clumps by their true shape.
//!
//! They start small, at random places and turned at random, and grow while their spheres push each other apart. Growing keeps two
//! clumps from locking inside each other, and keeps a long one from reaching through a thin wall.

use glam::{DQuat, DVec3};

use crate::Room;
use crate::relax::{INFLATION, for_each_overlap};

/// The share of their size at which clumps start, and the number of rounds in which they grow.
const FIRST_SCALE: f64 = 0.3;
const GROWING_ROUNDS: u32 = 200;

/// The share of its last move that a clump keeps, and the most that a sphere moves in a round, in its radii.
const MOMENTUM: f64 = 0.985;
const LONGEST_MOVE: f64 = 0.2;

/// The attempt ends if this many rounds have left the second share of the overlaps.
const PATIENCE: (u32, f64) = (300, 0.8);

/// One clump that is being placed.
struct Grain<'a> {
    shape: &'a [(DVec3, f64)],
    size: f64,
    /// The distance from its centre to its farthest point, and the radius of its smallest sphere, both in m.
    reach: f64,
    thinnest: f64,
    centre: DVec3,
    rotation: DQuat,
    /// Its last shift and its last turn.
    last: [DVec3; 2],
    /// The sum of this round's pushes, that of their moments about its centre, and their number.
    pushes: ([DVec3; 2], f64),
}

impl Grain<'_> {
    fn push(&mut self, at: DVec3, push: DVec3) {
        let ([force, torque], count) = &mut self.pushes;
        (*force, *torque, *count) = (
            *force + push,
            *torque + (at - self.centre).cross(push),
            *count + 1.0,
        );
    }

    /// Follows the pushes. `reach` is its farthest sphere's distance from its centre plus that sphere's radius.
    fn yield_to_pushes(&mut self, reach: f64, longest_move: f64) {
        let ([force, torque], count) = std::mem::take(&mut self.pushes);
        // Each push alone would be undone in one round, so together they must give way less.
        let gain = 0.5 / count.max(1.0);
        let shift = self.last[0] * MOMENTUM + force * gain;
        let turn = self.last[1] * MOMENTUM + torque * (2.0 * gain / (reach * reach));
        let share = (longest_move / (shift.length() + turn.length() * reach)).min(1.0);
        self.last = [shift * share, turn * share];
        self.centre += self.last[0];
        // This turn needs no trigonometry, so it is the same on every platform.
        let half = 0.5 * self.last[1];
        self.rotation = (DQuat::from_xyzw(half.x, half.y, half.z, 1.0) * self.rotation).normalize();
    }
}

impl Room<'_> {
    /// The centres and rotations of clumps that touch nothing, if such an arrangement is found. `starts` has each clump's shape,
    /// size and first rotation. A shape is the offset and the radius of each sphere at a size of 1.
    pub fn arrange_clumps<'a>(
        mut self,
        starts: impl IntoIterator<Item = (&'a [(DVec3, f64)], f64, DQuat)>,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<(DVec3, DQuat)>> {
        let (mut grains, mut owners) = (Vec::new(), Vec::new());
        for (shape, size, rotation) in starts {
            let reaches = shape
                .iter()
                .map(|(offset, radius)| offset.length() + radius);
            let reach = size * reaches.fold(0.0, f64::max);
            owners.extend(std::iter::repeat_n(grains.len(), shape.len()));
            grains.push(Grain {
                shape,
                size,
                reach,
                thinnest: size
                    * (shape.iter()).fold(f64::INFINITY, |least, ball| ball.1.min(least)),
                centre: self.open_place(FIRST_SCALE * reach, 100_000, random)?,
                rotation,
                last: Default::default(),
                pushes: Default::default(),
            });
        }
        let (fixed, mut earlier_depth) = (self.spheres.len(), f64::INFINITY);
        for round in 0.. {
            let scale = 1.0
                - (1.0 - FIRST_SCALE) * f64::from(GROWING_ROUNDS.saturating_sub(round))
                    / f64::from(GROWING_ROUNDS);
            self.spheres.truncate(fixed);
            for grain in &grains {
                let placed = |&(offset, radius): &(DVec3, f64)| {
                    (
                        grain.centre + grain.rotation * offset * (scale * grain.size),
                        radius * scale * grain.size,
                    )
                };
                self.spheres.extend(grain.shape.iter().map(placed));
            }
            let depth = self.push_clumps(fixed, &owners, &mut grains);
            if round >= GROWING_ROUNDS && depth == 0.0 {
                break;
            }
            let is_judged = round > GROWING_ROUNDS && round % PATIENCE.0 == 0;
            if is_judged && std::mem::replace(&mut earlier_depth, depth) * PATIENCE.1 < depth {
                return None;
            }
            for grain in &mut grains {
                grain.yield_to_pushes(scale * grain.reach, LONGEST_MOVE * scale * grain.thinnest);
            }
        }
        let places = grains.iter().map(|grain| (grain.centre, grain.rotation));
        self.keeps_sides(fixed).then(|| places.collect())
    }

    /// Adds the pushes of other spheres, of bodies and of the region's sides to the clumps, whose spheres follow the first `fixed`.
    /// `owners` has the clump of each of those. Returns the summed depth of the true overlaps.
    fn push_clumps(&self, fixed: usize, owners: &[usize], grains: &mut [Grain]) -> f64 {
        let (owner, mut depth) = (
            |sphere: usize| Some(owners[sphere.checked_sub(fixed)?]),
            0.0,
        );
        for_each_overlap(self, fixed, |[first, second], offset, reach| {
            if owner(first) != owner(second) {
                depth += (reach - offset.length()).max(0.0);
                let push =
                    offset.normalize_or(DVec3::Z) * 0.5 * (reach * INFLATION - offset.length());
                for (sphere, push) in [(first, push), (second, -push)] {
                    owner(sphere)
                        .inspect(|&grain| grains[grain].push(self.spheres[sphere].0, push));
                }
            }
        });
        let mut near = Vec::new();
        for (index, &(centre, radius)) in self.spheres[fixed..].iter().enumerate() {
            let (grain, cell, inflated) = (
                &mut grains[owners[index]],
                self.region.cell,
                radius * INFLATION,
            );
            let way_in = |radius: f64| {
                self.region
                    .inner(radius)
                    .map(|inner| cell.shortest(inner.clamp(centre) - centre))
            };
            if let Some(push) = way_in(inflated)
                .or(way_in(radius))
                .filter(|push| push.length() > 1e-9 * radius)
            {
                depth +=
                    way_in(radius).map_or(0.0, |push| (push.length() - 1e-9 * radius).max(0.0));
                grain.push(centre, push);
            }
            for &body in self.body_tree.near(cell.wrap(centre), inflated, &mut near) {
                let body = &self.bodies[body];
                for touch in body
                    .shape
                    .touches(body.start.undo(cell.wrap(centre)), inflated)
                {
                    depth += (radius * (1.0 - 1e-9) - touch.distance).max(0.0);
                    grain.push(
                        centre,
                        body.start.rotation * touch.normal * (inflated - touch.distance),
                    );
                }
            }
        }
        depth
    }
}
