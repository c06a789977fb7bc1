//! Particles that are shut inside a closed mesh.
//!
//! A mesh is only a surface, and a closed one may be a drum as well as a screw. Being inside is surely wrong only if
//! the scene treats the mesh as a solid, or if the same source also has particles outside.

use glam::{DMat3, DVec3, Vec3Swizzles};
use granule_geom::{Mesh, Shape};
use granule_world::{Motion, Particle, World};

use super::{Inspection, format_point};
use crate::wall::Walls;

/// An arbitrary oblique direction, so that a line along it is unlikely to run along an edge or a face of a CAD part.
const OBLIQUE: DVec3 = DVec3::new(0.137, 0.291, 0.947);

/// Crossings closer than this share of the mesh's size come from a duplicated triangle, and count once.
const SAME: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inside,
    Outside,
    /// The crossings are ambiguous, as they are for a point in a cavity or behind a partition.
    Unknown,
}

pub(super) fn warnings(
    inspection: &Inspection<'_>,
    world: &World,
    samples: &[Vec<Particle>],
) -> Vec<String> {
    let warnings = Walls::at_start(world).all.into_iter().filter_map(|wall| {
        let Shape::Mesh(mesh) = &wall.body.shape else {
            return None;
        };
        let points = (samples.iter().flatten()).map(|particle| wall.pose.undo(particle.position));
        let sides = sides(mesh, &Vec::from_iter(points));
        let is_solid = matches!(wall.body.motion, Motion::Free(free) if free.mass.is_none());
        let mut first = 0;
        let (source, shut) = (inspection.sources.iter().zip(samples)).find_map(|(source, own)| {
            let sides = &sides[first..][..own.len()];
            first += own.len();
            let on = |side: Side| {
                let is_clear = |it: &Particle| wall.overlap(it.position, 0.5 * it.radius()).is_none();
                (own.iter().zip(sides)).find(|&(it, &found)| found == side && is_clear(it))
            };
            let (shut, _) = on(Side::Inside)?;
            (is_solid || on(Side::Outside).is_some()).then_some((source, shut))
        })?;
        // Testing that the mesh is closed is costly, so it comes last.
        wall.body.shape.solid().ok()?;
        let (name, point) = (inspection.body_name(wall.index), format_point(shut.position, shut.diameter));
        let others = if is_solid { "" } else { ", and others outside it" };
        Some(source.at.warning(
            format!("some of these particles start inside the closed mesh `{name}`, as at {point}{others}"),
            "a mesh is only a surface, so keep the whole source on one side of it",
        ))
    });
    warnings.collect()
}

/// The side of the mesh that each point is on, from the parity of a line's crossings. It takes one pass over the
/// triangles.
fn sides(mesh: &Mesh, points: &[DVec3]) -> Vec<Side> {
    let (bounds, along) = (mesh.bounds(), OBLIQUE.normalize());
    let (first, second) = along.any_orthonormal_pair();
    let frame = DMat3::from_cols(first, second, along).transpose();
    let view = |point: DVec3| frame * (point - bounds.centre());
    let within = (0..points.len()).filter(|&index| bounds.contains(points[index]));
    let mut lines = Vec::from_iter(within.map(|index| (view(points[index]), index)));
    lines.sort_by(|one, other| one.0.x.total_cmp(&other.0.x));

    let mut crossings = vec![Vec::new(); points.len()];
    for corners in mesh.triangles() {
        let [a, b, c] = corners.map(view);
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        let start = lines.partition_point(|line| line.0.x < min.x);
        let near = lines[start..].iter().take_while(|line| line.0.x <= max.x);
        for &(point, index) in near.filter(|line| (min.y..=max.y).contains(&line.0.y)) {
            let area = |from: DVec3, to: DVec3| (from - point).xy().perp_dot((to - point).xy());
            let areas = DVec3::new(area(b, c), area(c, a), area(a, b));
            let shares = areas / areas.element_sum();
            if shares.cmpge(DVec3::ZERO).all() {
                crossings[index].push(shares.dot(DVec3::new(a.z, b.z, c.z)) - point.z);
            }
        }
    }
    let sides = crossings.into_iter().map(|mut distances| {
        distances.sort_by(f64::total_cmp);
        distances.dedup_by(|next, kept| *next - *kept <= SAME * bounds.size().length());
        let behind = distances.partition_point(|&distance| distance < 0.0);
        match (behind, distances.len() - behind) {
            (0, _) | (_, 0) => Side::Outside,
            (behind, ahead) if behind % 2 == 1 && ahead % 2 == 1 => Side::Inside,
            _ => Side::Unknown,
        }
    });
    sides.collect()
}
