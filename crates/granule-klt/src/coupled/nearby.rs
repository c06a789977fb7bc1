//! Finding the few particles of a body that a grain or a wall may touch in a step. Only those visit it.
//!
//! A search tree of the body as it was some steps ago gives candidates, and their present positions decide. So the
//! result does not depend on when the tree was made, and a checkpoint need not hold it.

use glam::DVec3;
use granule_geom::{Aabb, BoxTree};
use granule_world::Seam;

use crate::Dynamics;
use crate::fast::Lanes;
use crate::pairs::{all_near, in_spatial_order, offset};

/// The number of neighbouring particles that are tested against a wall as one ball.
const BLOCK: usize = 16;

/// Sides may touch if their gap is under this share of a radius, plus their travel. It covers the range of cohesion.
const MARGIN: f64 = 0.1;

/// Contacts within a step may multiply a side's travel by this, as when an elastic blow throws a light particle.
const THROWN: f64 = 2.0;

/// Two particles have passed into each other if their centres are nearer than this share of the sum of their radii.
const CROSSED: f64 = 0.7;

#[derive(Debug)]
pub(super) struct Nearby {
    /// The body's state, time and positions when the tree was made.
    state: Vec<Lanes>,
    time: f64,
    positions: Vec<DVec3>,
    /// The box around the whole particles then.
    pub bounds: Aabb,
    tree: BoxTree,
    /// Groups of particles that no support holds, each with the centre and radius of a ball around it.
    blocks: Vec<(Vec<u32>, DVec3, f64)>,
    least_radius: f64,
}

impl Nearby {
    pub fn new(dynamics: &Dynamics, radii: &[f64]) -> Self {
        let positions = dynamics
            .unknowns()
            .positions(&dynamics.state[0], dynamics.time());
        let boxed = |particle: usize| Aabb::around([positions[particle]]).grown(radii[particle]);
        let around = |particles: &[u32]| {
            (particles.iter()).fold(Aabb::EMPTY, |all, &particle| {
                all.union(boxed(particle as usize))
            })
        };
        let (is_held, all) = (
            dynamics.body().held(),
            Vec::from_iter(0..radii.len() as u32),
        );
        let moving = all
            .iter()
            .copied()
            .filter(|&particle| !is_held[particle as usize]);
        let block = |particles: &[u32]| {
            let bounds = around(particles);
            (
                particles.to_vec(),
                bounds.centre(),
                0.5 * bounds.size().length(),
            )
        };
        Self {
            state: dynamics.state[0].clone(),
            time: dynamics.time(),
            bounds: around(&all),
            tree: BoxTree::new((0..radii.len()).map(|particle| Some(boxed(particle)))),
            blocks: in_spatial_order(moving, &positions)
                .chunks(BLOCK)
                .map(block)
                .collect(),
            least_radius: radii.iter().copied().fold(f64::INFINITY, f64::min),
            positions,
        }
    }

    /// How far any particle may have moved since the tree was made, in m, unless that calls for a new tree.
    pub fn drift(&self, dynamics: &Dynamics) -> Option<f64> {
        Some(dynamics.moved_since(&self.state, self.time))
            .filter(|drift| *drift <= self.least_radius)
    }

    /// Whether, when the tree was made, two particles that no bond joins and that were apart at rest were in each other.
    /// Other potentials keep all particles apart by themselves.
    pub fn has_crossed(&self, dynamics: &Dynamics, radii: &[f64]) -> bool {
        let crate::Potential::Bonds { reach, .. } = dynamics.body().potential else {
            return false;
        };
        let greatest = radii.iter().copied().fold(0.0, f64::max);
        all_near(&self.positions, CROSSED * 2.0 * greatest)
            .into_iter()
            .any(|pair| {
                let touching = radii[pair[0] as usize] + radii[pair[1] as usize];
                offset(&self.positions, pair).length() < CROSSED * touching
                    && offset(&dynamics.body().positions, pair).length() > reach.max(touching)
            })
    }

    /// The particles that may be touched in the coming step, ascending. `drift` is from [`drift`](Self::drift), `speed`
    /// bounds the particles' speeds, and `position` says where one is now.
    pub fn visitors(
        &self,
        world: &Seam,
        radii: &[f64],
        [drift, speed]: [f64; 2],
        position: impl Fn(usize) -> DVec3,
    ) -> Vec<u32> {
        let (step, gravity) = (world.time_step(), world.settings().gravity.length());
        let travel = |speed: f64| (speed + gravity * step) * step;
        // What is struck may be thrown by the fastest grain, but the step control lets few go further than a radius.
        let fastest = (world.free_particles())
            .fold(0.0, |most, grain| grain.velocity.length_squared().max(most));
        let thrown = THROWN * travel(fastest.sqrt());
        let margin = |radius: f64| MARGIN * radius + thrown.min(radius) + THROWN * travel(speed);

        let (mut is_visiting, mut known) = (vec![false; radii.len()], vec![None; radii.len()]);
        let mut test = |particle: usize, is_near: &dyn Fn(DVec3, f64) -> bool| {
            if !is_visiting[particle] {
                let position = *known[particle].get_or_insert_with(|| position(particle));
                is_visiting[particle] = is_near(position, radii[particle]);
            }
        };
        let mut found = Vec::new();
        for grain in world.free_particles() {
            let reach = grain.radius() + margin(grain.radius()) + travel(grain.velocity.length());
            if self.bounds.grown(reach + drift).contains(grain.position) {
                for &particle in self.tree.near(grain.position, reach + drift, &mut found) {
                    test(particle, &|centre, radius| {
                        centre.distance_squared(grain.position) <= (radius + reach).powi(2)
                    });
                }
            }
        }
        for space in world.emitter_reach() {
            let space = space.grown(margin(self.least_radius));
            let reach = 0.5 * space.size().length() + drift;
            for &particle in self.tree.near(space.centre(), reach, &mut found) {
                test(particle, &|centre, radius| {
                    centre.distance(centre.clamp(space.min, space.max)) <= radius
                });
            }
        }
        for (number, wall) in world.bodies().iter().enumerate() {
            let Some([start, end]) = world.body_path(number) else {
                continue;
            };
            let (turn, margin) = (
                start.rotation.angle_between(end.rotation),
                margin(self.least_radius),
            );
            let seen = |centre: DVec3, radius: f64| {
                let local = start.undo(centre);
                (local, radius + margin + local.distance(end.undo(centre)))
            };
            // Within a ball, the wall's travel varies only by its turn.
            let holds_near = |centre: DVec3, radius: f64| {
                let (centre, reach) = seen(centre, (radius + drift) * (1.0 + turn));
                wall.shape.is_near(centre, reach)
            };
            let is_near = |centre: DVec3, radius: f64| {
                let (centre, reach) = seen(centre, radius);
                wall.shape.is_near(centre, reach) && !wall.shape.touches(centre, reach).is_empty()
            };
            if !holds_near(self.bounds.centre(), 0.5 * self.bounds.size().length()) {
                continue;
            }
            for (particles, ..) in self
                .blocks
                .iter()
                .filter(|block| holds_near(block.1, block.2))
            {
                for &particle in particles {
                    test(particle as usize, &is_near);
                }
            }
        }
        (0..radii.len() as u32)
            .filter(|&particle| is_visiting[particle as usize])
            .collect()
    }
}
