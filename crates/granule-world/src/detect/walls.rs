//! Contacts between particles and bodies.

use std::ops::Range;

use glam::DVec3;
use granule_geom::{Aabb, Patch};
use granule_mcp::{Impulse, Twist};
use rayon::prelude::*;

use crate::body::Placed;
use crate::{CHUNK, World, in_plane};

/// A particle's centre cannot reach a wall in one step while its overlap, its free travel and its swerve are each
/// below this share of its radius.
pub(crate) const SAFE_TRAVEL: f64 = 0.3;

/// In a planar world, discs do not feel a surface whose normal is further along y than this.
const FACE_ON: f64 = 0.9;

/// A mesh's tree is searched once for a wide group of particles, and what that finds is sifted for each small group.
const WIDE_GROUP: usize = 32;
const SMALL_GROUP: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct WallContact {
    /// An index into the active particles.
    pub particle: u32,
    pub body: u32,
    pub normal: DVec3,
    pub gap: f64,
    pub surface: Twist,
    pub guess: Impulse,
}

#[derive(Default)]
struct Found {
    contacts: Vec<WallContact>,
    watched: Vec<u32>,
}

impl World {
    /// `is_part_of` says whether an element shares the unknowns of a body.
    pub(super) fn find_wall_contacts(&mut self, is_part_of: impl Fn(u32, usize) -> bool) {
        let (bodies, count) = (self.placed_bodies(), self.active.grains.len());
        let chunks = (0..count.div_ceil(CHUNK))
            .into_par_iter()
            .map(|chunk| chunk * CHUNK..count.min((chunk + 1) * CHUNK));
        let found: Vec<Found> = chunks
            .map(|particles| self.against_bodies(particles, &bodies))
            .collect();
        self.contacts.walls.clear();
        self.contacts.watched.clear();
        for chunk in found {
            self.contacts.walls.extend(chunk.contacts);
            self.contacts.watched.extend(chunk.watched);
        }
        if self.active.has_others {
            let elements = &self.active.elements;
            self.contacts
                .walls
                .retain(|wall| !is_part_of(elements[wall.particle as usize], wall.body as usize));
        }
        for wall in &self.contacts.walls {
            let index = wall.particle as usize;
            let closing = wall
                .normal
                .dot(wall.surface.linear - self.active.grains[index].velocity());
            let unforeseen = self.parts[wall.body as usize]
                .as_ref()
                .map_or(0.0, |part| part.swerve);
            let intrusion = closing * self.settings.time_step + unforeseen - wall.gap.max(0.0);
            self.active.swerves[index] = self.active.swerves[index].max(intrusion as f32);
        }
    }

    fn against_bodies(&self, particles: Range<usize>, bodies: &[(usize, Placed)]) -> Found {
        let (mut found, tree) = (Found::default(), &self.active.tree);
        let (mut wider, mut patch) = (Patch::default(), Patch::default());
        for (number, placed) in bodies {
            let shape = &placed.body.shape;
            let ball = |bounds: Aabb| {
                let (centre, radius) = (bounds.centre(), 0.5 * bounds.size().length());
                let (local, _) = placed.local_path(centre, DVec3::ZERO);
                (local, radius + placed.greatest_travel(centre, radius))
            };
            let is_near = |bounds| {
                let (centre, radius) = ball(bounds);
                shape.is_near(centre, radius)
            };
            tree.groups(particles.clone(), WIDE_GROUP, is_near, |group, bounds| {
                let (centre, radius) = ball(bounds);
                if !wider.select(shape, centre, radius) {
                    return;
                }
                tree.groups(
                    group,
                    SMALL_GROUP,
                    |_| true,
                    |group, bounds| {
                        let (centre, radius) = ball(bounds);
                        if patch.narrow(&wider, shape, centre, radius) {
                            let mut close = self.may_reach(group.clone(), placed);
                            while close != 0 {
                                let index = group.start + close.trailing_zeros() as usize;
                                self.against_body(index, *number, placed, &mut patch, &mut found);
                                close &= close - 1;
                            }
                        }
                    },
                );
            });
        }
        found.contacts.sort_by_key(|contact| contact.particle);
        found.watched.sort_unstable();
        found
    }

    /// A bit for each of a small group that may reach a body. Most of those near a plane do not, and are told cheaply.
    #[inline(always)]
    fn may_reach(&self, group: Range<usize>, placed: &Placed) -> u32 {
        let Some((point, normal)) = placed.fixed_plane() else {
            return (1 << group.len()) - 1;
        };
        group.rev().fold(0, |bits, index| {
            let travel = self.active.spheres[index].velocity.linear * self.settings.time_step;
            // The factor is for rounding.
            let reach = 1.001 * self.wall_reach(index, travel.abs().element_sum(), placed);
            bits << 1 | u32::from(normal.dot(self.active.grains[index].position() - point) <= reach)
        })
    }

    /// How far from a body the centre of a particle that travels this far may be, and still need a contact.
    #[inline(always)]
    fn wall_reach(&self, index: usize, travel: f64, placed: &Placed) -> f64 {
        let radius = self.active.grains[index].radius();
        radius
            + travel
            + self.contacts.rules.resting_margin(radius)
            + placed.swerve
            + f64::from(self.active.swerves[index])
    }

    fn against_body(
        &self,
        index: usize,
        number: usize,
        placed: &Placed,
        patch: &mut Patch,
        found: &mut Found,
    ) {
        let (grain, shape) = (&self.active.grains[index], &placed.body.shape);
        if grain.falls() == 0.0 {
            return;
        }
        let time_step = self.settings.time_step;
        let (centre, travel) = placed.local_path(
            grain.position(),
            self.active.spheres[index].velocity.linear * time_step,
        );
        let (radius, distance) = (grain.radius(), travel.length());
        let touches = patch.touches(shape, centre, self.wall_reach(index, distance, placed));
        let Some(nearest) = touches.first() else {
            return;
        };
        if (distance + placed.swerve).max(radius - nearest.distance) > SAFE_TRAVEL * radius {
            found.watched.push(index as u32);
        }

        let first = found.contacts.len();
        let is_fast = |normal: DVec3| {
            -normal.dot(travel) > self.contacts.rules.impact_threshold(radius) * time_step
        };
        for &touch in touches {
            let aimed = if is_fast(touch.normal) {
                shape.along_path(touch, centre, travel, radius)
            } else {
                Some(touch)
            };
            let Some(touch) = aimed else { continue };
            let mut normal = placed.start.rotation * touch.normal;
            let mut surface = placed.surface(grain.position() - normal * touch.distance, normal);
            if self.settings.disc_thickness.is_some() {
                if normal.y.abs() > FACE_ON {
                    continue;
                }
                normal = normal.with_y(0.0).normalize();
                surface = in_plane(surface);
            }
            found.contacts.push(WallContact {
                particle: index as u32,
                body: number as u32,
                normal,
                gap: touch.distance - radius,
                surface,
                guess: Impulse::ZERO,
            });
        }
        for which in 0..found.contacts.len() - first {
            let normals = found.contacts[first..].iter().map(|contact| contact.normal);
            found.contacts[first + which].guess =
                (self.history).at_wall(self.active.keys[index], number as u32, normals, which);
        }
    }
}
