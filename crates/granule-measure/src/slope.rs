//! Angles of repose, by least squares on the balls of a surface.

use glam::{DMat2, DVec2, DVec3};

use crate::Surface;
use crate::plan::Buckets;

/// The flanks lie between these fractions of the way from the lowest point of the surface to the highest.
const FLANKS: [f64; 2] = [0.2, 0.8];

/// A surface with less relief than this many diameters is only rough, and has no flanks.
const LEAST_RELIEF: f64 = 3.0;

/// The radius, in diameters, of the patch to which each local plane is fitted. Smaller patches read roughness as
/// steepness, and larger ones reach over the crest.
const PATCH: f64 = 3.5;

/// A slope is fitted only along a direction in which the positions' standard deviation is this many diameters.
const LEAST_SPREAD: f64 = 0.5;

impl Surface {
    /// The angle at which the surface rises along a direction; negative where it falls.
    ///
    /// A line is fitted to those of [`balls`](Self::balls) whose centres `window` accepts. Only the
    /// horizontal part of `along` counts. `None` if that is zero, or the window holds too few.
    pub fn slope(&self, along: DVec3, window: impl Fn(DVec3) -> bool) -> Option<f64> {
        let along = self.plan.place(along).try_normalize()?;
        let points: Vec<_> = (self.flank())
            .filter(|particle| window(particle.ball.position))
            .map(|particle| (DVec2::new(particle.place.dot(along), 0.0), particle.top))
            .collect();
        Some(gradient(&points, self.mean_diameter())?.x.atan())
    }

    /// The mean steepness of the flanks, whichever way they face, between 20% and 80% of the way
    /// from the lowest surface to the highest. `None` if those are under three diameters apart.
    pub fn overall_slope(&self) -> Option<f64> {
        let diameter = self.mean_diameter();
        let map = self.height_map(2.0 * diameter).ok()?;
        let (lowest, relief) = (map.lowest(), map.highest() - map.lowest());
        if relief < LEAST_RELIEF * diameter {
            return None;
        }
        let [from, to] = FLANKS.map(|share| lowest + share * relief);

        let radius = PATCH * diameter;
        let mut points = Buckets::new(radius);
        self.flank()
            .for_each(|particle| points.insert(particle.place, (particle.place, particle.top)));
        let angles: Vec<f64> = (self.flank())
            .filter(|particle| (from..=to).contains(&particle.top))
            .filter_map(|particle| {
                let patch: Vec<_> = (points.near(particle.place).copied())
                    .filter(|(place, _)| place.distance(particle.place) <= radius)
                    .collect();
                Some(gradient(&patch, diameter)?.length().atan())
            })
            .collect();
        (!angles.is_empty()).then(|| angles.iter().sum::<f64>() / angles.len() as f64)
    }
}

/// The gradient of the least-squares plane through points, each a horizontal position and a height. If the positions
/// lie in a line, as in a pile one ball thick, the gradient across that line is zero.
fn gradient(points: &[(DVec2, f64)], diameter: f64) -> Option<DVec2> {
    if points.len() < 3 {
        return None;
    }
    let count = points.len() as f64;
    let middle = points.iter().map(|point| point.0).sum::<DVec2>() / count;
    let level = points.iter().map(|point| point.1).sum::<f64>() / count;
    let (mut spread, mut rise) = (DMat2::ZERO, DVec2::ZERO);
    for (place, height) in points {
        let offset = (*place - middle) / diameter;
        spread += DMat2::from_cols(offset * offset.x, offset * offset.y) / count;
        rise += offset * (height - level) / (diameter * count);
    }
    // Along the principal axes of the positions, the two slopes are independent.
    let long = DVec2::from_angle(
        0.5 * f64::atan2(2.0 * spread.x_axis.y, spread.x_axis.x - spread.y_axis.y),
    );
    let part = |axis: DVec2| {
        let variance = axis.dot(spread * axis);
        (variance >= LEAST_SPREAD * LEAST_SPREAD).then(|| axis * rise.dot(axis) / variance)
    };
    Some(part(long)? + part(long.perp()).unwrap_or_default())
}
