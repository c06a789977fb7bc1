//! Contacts between particles and bodies.

use std::ops::Range;

use glam::DVec3;
use granule_geom::{Aabb, Patch, Shape, Touch};

use crate::seams::{Candidate, append_distinct};
use crate::{BodyPath, Paths, Search};

/// A particle's centre cannot reach a wall in one step while its overlap, its free travel and its deflection are each
/// below this share of its radius.
pub const SAFE_TRAVEL: f64 = 0.3;

/// A particle that slides by less than this share of its radius in a step does not feel a wall's curvature.
const LEAST_SLIDE: f64 = 1e-3;

/// A particle follows a concave wall unless it closes by this many times what the curvature takes from its gap.
const FOLLOWING: f64 = 4.0;

/// A mesh's tree is searched once for a wide group of particles, and the triangles found are sifted for each small group.
const WIDE_GROUP: usize = 32;
const SMALL_GROUP: usize = 8;

/// A place where a particle may touch a body within the step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct WallTouch {
    /// The particle's index.
    pub particle: u32,
    /// The body's [number](BodyPath::number).
    pub body: u32,
    /// The body's periodic [image](BodyPath::image).
    pub image: u32,
    /// The unit normal, which points from the body to the particle.
    pub normal: DVec3,
    /// The gap at the start of the step, in m. It is negative in an overlap.
    pub gap: f64,
    /// See [`ContactGeometry::curvature_gap`](granule_geom::ContactGeometry::curvature_gap).
    pub curvature_gap: f64,
}

/// What [`Search::wall_touches`] found.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct WallTouches {
    /// The touches, by particle, and for each particle in the order of the bodies.
    pub touches: Vec<WallTouch>,
    /// The particles that are so fast or so deep that their centres could cross a wall, in ascending order. Their moves
    /// must be checked with [`BodyPath::allowed_travel`].
    pub at_risk: Vec<u32>,
}

impl Search {
    /// Finds where the particles in a range of indices may touch bodies. The range starts at a multiple of 1,024 and is
    /// at most that long, so that threads can share the work.
    pub fn wall_touches<'a>(
        &self,
        paths: &(impl Paths + ?Sized),
        indices: Range<usize>,
        bodies: impl IntoIterator<Item = &'a BodyPath<'a>>,
    ) -> WallTouches {
        let (mut found, mut candidates) = (WallTouches::default(), Vec::new());
        let (mut wider, mut patch) = (Patch::default(), Patch::default());
        for body in bodies {
            let (shape, wall) = (
                body.shape,
                Wall {
                    search: self,
                    paths,
                    body,
                },
            );
            // This ball holds a group of particles throughout the step, in the shape's own coordinates.
            let ball = |bounds: Aabb| {
                let (centre, radius) = (bounds.centre(), 0.5 * bounds.size().length());
                let (local, _) = body.local_path(centre, DVec3::ZERO);
                (local, radius + body.greatest_travel(centre, radius))
            };
            let is_near = |bounds| {
                let (centre, radius) = ball(bounds);
                shape.is_near(centre, radius)
            };
            (self.tree).groups(indices.clone(), WIDE_GROUP, is_near, |group, bounds| {
                let (centre, radius) = ball(bounds);
                if !wider.select(shape, centre, radius) {
                    return;
                }
                let search_small = |group: Range<usize>, bounds| {
                    let (centre, radius) = ball(bounds);
                    if patch.narrow(&wider, shape, centre, radius) {
                        let mut close = wall.may_reach(group.clone());
                        while close != 0 {
                            let index = group.start + close.trailing_zeros() as usize;
                            wall.add_touches(
                                index,
                                &mut patch,
                                &mut candidates,
                                &mut found.at_risk,
                            );
                            close &= close - 1;
                        }
                    }
                };
                self.tree.groups(group, SMALL_GROUP, |_| true, search_small);
            });
        }
        candidates.sort_by_key(|candidate| candidate.touch.particle);
        found.touches.reserve(candidates.len());
        for own in candidates.chunk_by(|a, b| a.touch.particle == b.touch.particle) {
            append_distinct(own, &mut found.touches);
        }
        found.at_risk.sort_unstable();
        found
    }
}

/// The search against one body.
struct Wall<'a, P: ?Sized> {
    search: &'a Search,
    paths: &'a P,
    body: &'a BodyPath<'a>,
}

impl<P: Paths + ?Sized> Wall<'_, P> {
    /// A bit for each particle of a small group that may reach the body. For a plane this cheaply rules out most of them.
    #[inline(always)]
    fn may_reach(&self, group: Range<usize>) -> u32 {
        let Some([point, normal, shift]) = self.body.upright_plane() else {
            return (1 << group.len()) - 1;
        };
        group.rev().fold(0, |bits, index| {
            let travel = self.paths.free_velocity(index) * self.search.rules.times.step - shift;
            // The factor allows for rounding.
            let reach = 1.001 * self.reach(index, travel.abs().element_sum());
            let height = normal.dot(self.paths.particles()[index].position() - point);
            bits << 1 | u32::from(height <= reach)
        })
    }

    /// How far from the body the centre of a particle that travels this far may be, and still need a contact, in m.
    #[inline(always)]
    fn reach(&self, index: usize, travel: f64) -> f64 {
        let radius = self.paths.particles()[index].radius();
        let margin = self.search.rules.resting_margin(radius);
        radius + travel + margin + self.body.deflection + f64::from(self.search.deflections[index])
    }

    fn add_touches(
        &self,
        index: usize,
        patch: &mut Patch,
        candidates: &mut Vec<Candidate>,
        at_risk: &mut Vec<u32>,
    ) {
        let (particle, body, shape) = (&self.paths.particles()[index], self.body, self.body.shape);
        // No impulse could change the motion of a prescribed particle against a prescribed body.
        if !(particle.is_dynamic() || body.yields) || !self.paths.is_stopped_by(index, body.number)
        {
            return;
        }
        let free_travel = self.paths.free_velocity(index) * self.search.rules.times.step;
        let (centre, travel) = body.local_path(particle.position(), free_travel);
        let (radius, distance) = (particle.radius(), travel.length());
        let touches = patch.touches(shape, centre, self.reach(index, distance));
        let Some(nearest) = touches.first() else {
            return;
        };
        if (distance + body.deflection).max(radius - nearest.distance) > SAFE_TRAVEL * radius {
            at_risk.push(index as u32);
        }
        for &nearest in patch.found() {
            let gain_at = |place| self.curvature_gap(index, patch, place, [centre, travel]);
            let (mut touch, mut gain) = (nearest, gain_at((nearest, 0.0)));
            // That gain assumes a slide along the surface. A particle that flies into a narrow opening makes none.
            let flies_past = self.paths.is_in_flight(index)
                && touch.distance + touch.normal.dot(travel) + gain.min(0.0) < radius
                && patch.is_clear(shape, touch, centre + travel, radius);
            // The touch moves to where the path strikes. A particle that merely follows a concave wall always heads
            // into it without striking, and keeps its nearest touch.
            if flies_past || touch.normal.dot(travel) < FOLLOWING * gain.min(0.0) {
                let aimed = patch.along_path(shape, touch, centre, travel, radius);
                if aimed.1 > 0.0 {
                    (touch, gain) = (aimed.0, gain_at(aimed));
                }
            }
            let touch = WallTouch {
                particle: index as u32,
                body: body.number as u32,
                image: body.image,
                normal: body.start.rotation * touch.normal,
                gap: touch.distance - radius,
                curvature_gap: if flies_past { gain.max(0.0) } else { gain },
            };
            candidates.push(Candidate {
                touch,
                normal: body.start.rotation * nearest.normal,
                distance: nearest.distance,
                gap: nearest.distance - radius,
            });
        }
    }

    /// How far the surface curves away under a particle by the end of the step, in m. The particle's centre and free
    /// travel are in the shape's coordinates, and the touch is taken at a share of that travel.
    fn curvature_gap(
        &self,
        index: usize,
        patch: &Patch,
        (touch, share): (Touch, f64),
        [centre, travel]: [DVec3; 2],
    ) -> f64 {
        let (particle, body) = (&self.paths.particles()[index], self.body);
        let is_flat = matches!(body.shape, Shape::Plane { .. });
        if is_flat && body.start.rotation == body.end.rotation {
            return 0.0;
        }
        // Friction holds a supported particle against gravity, so it is expected to keep its velocity.
        let is_held =
            !self.paths.is_in_flight(index) && self.paths.has_friction(index, body.number);
        let steady_travel = particle.velocity() * self.search.rules.times.step;
        let expected = match is_held {
            true => body.local_path(particle.position(), steady_travel).1,
            false => travel,
        };
        let slide = expected.reject_from_normalized(touch.normal) * (1.0 - share);
        if slide.length_squared() < (LEAST_SLIDE * particle.radius()).powi(2) {
            return 0.0;
        }
        // The contact keeps the normal of the start of the step, while a surface that turns tilts under the slide.
        let turned_slide = body.start.rotation.conjugate() * (body.end.rotation * slide);
        let (tilt, greatest) = (-touch.normal.dot(turned_slide), 0.25 * slide.length());
        let curve = match is_flat {
            true => 0.0,
            false => patch.drop_along(body.shape, touch, centre + travel * share, slide),
        };
        tilt * (1.0 - share) + curve.clamp(-greatest, greatest)
    }
}
