//! Surfaces that run along their own shape, as a conveyor's belt does.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3};
use granule_geom::{Aabb, Shape};

/// A conveyor's face stands still if the sine of the angle between its normal and the axis is below this.
const FACING_THE_AXIS: f64 = 1e-3;

/// Directions whose components differ by less than about this are those of one run of a conveyor.
const SAME_RUN: f64 = 1e-4;

/// A conveyor has a main run if this share of its area moves one way.
const MAIN_SHARE: f64 = 0.25;

/// How a surface runs during one step, in the world's axes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Running {
    /// With the part of this velocity that lies along it.
    Along(DVec3),
    /// Round a unit axis, at a speed in m/s.
    Round(DVec3, f64),
}

impl Running {
    /// The velocity where the surface has this normal.
    #[inline(always)]
    pub fn at(self, normal: DVec3) -> DVec3 {
        match self {
            Self::Along(velocity) => velocity.reject_from_normalized(normal),
            Self::Round(axis, speed) => heading(axis, normal) * speed,
        }
    }

    /// The same on a shape that has been turned.
    pub fn turned(self, rotation: DQuat) -> Self {
        match self {
            _ if rotation == DQuat::IDENTITY => self,
            Self::Along(velocity) => Self::Along(rotation * velocity),
            Self::Round(axis, speed) => Self::Round(rotation * axis, speed),
        }
    }
}

/// The unit direction in which a conveyor's face with this normal runs, or zero.
#[inline]
fn heading(axis: DVec3, normal: DVec3) -> DVec3 {
    let across = axis.cross(normal);
    let sine = across.length();
    if sine > FACING_THE_AXIS {
        across / sine
    } else {
        DVec3::ZERO
    }
}

/// The direction in which the upper side of a conveyor's longest straight run moves, if it has such a run.
pub(crate) fn main_heading(shape: &Shape, axis: DVec3, gravity: DVec3) -> Option<DVec3> {
    let axis = axis.normalize();
    if let Shape::Plane { normal, .. } = shape {
        return Some(heading(axis, normal.normalize()));
    }
    let mut runs = BTreeMap::<[i32; 3], DVec3>::new();
    for [a, b, c] in shape.triangles(Aabb::EMPTY) {
        let (normal, area) = (b - a).cross(c - a).normalize_and_length();
        let upper = if normal.dot(gravity) > 0.0 {
            -normal
        } else {
            normal
        };
        let heading = heading(axis, upper);
        *runs
            .entry((heading / SAME_RUN).round().as_ivec3().to_array())
            .or_default() += heading * area;
    }
    let whole: f64 = runs.values().map(|sum| sum.length()).sum();
    let main = (runs.into_values()).max_by(|a, b| a.length().total_cmp(&b.length()))?;
    (main.length() > MAIN_SHARE * whole).then(|| main.normalize())
}
