//! The spherical caps that overlapping neighbours cut off one ball of a union. The ball is scaled to unit radius.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

/// Lengths that differ by less than this share of the radius are equal.
const ROUNDING: f64 = 1e-10;

/// The part of the unit ball beyond the plane in which its surface meets that of another ball.
#[derive(Clone, Copy)]
pub(super) struct Cap {
    pub(super) axis: DVec3,
    /// The plane's signed distance from the centre.
    pub(super) height: f64,
    /// The radius of the rim.
    width: f64,
    pub(super) azimuth: f64,
}

impl Cap {
    fn contains(&self, other: &Self) -> bool {
        self.height <= other.height
            && self.axis.dot(other.axis)
                >= self.height * other.height + self.width * other.width - 1e-14
    }

    /// The points where two rims cross.
    fn crossings(&self, other: &Self) -> Option<[DVec3; 2]> {
        let line = self.axis.cross(other.axis);
        let middle = (other.axis * self.height - self.axis * other.height).cross(line)
            / line.length_squared();
        let half = ((1.0 - middle.length_squared()) / line.length_squared()).sqrt();
        half.is_finite()
            .then(|| [middle - line * half, middle + line * half])
    }
}

/// The caps of the ball at `index`, without those that lie within others. Returns `None` if the ball is inside another.
/// Of identical balls, the first counts as the outer one.
pub(super) fn caps_of(spheres: &[(DVec3, f64)], index: usize) -> Option<Vec<Cap>> {
    let (centre, radius) = spheres[index];
    let mut caps = Vec::new();
    for (other, &(other_centre, other_radius)) in spheres.iter().enumerate() {
        let (offset, size) = ((other_centre - centre) / radius, other_radius / radius);
        let distance = offset.length();
        if other == index || distance >= 1.0 + size {
            continue;
        }
        if distance <= (size - 1.0).abs() + ROUNDING * size.max(1.0) {
            if (other_radius, index) > (radius, other) {
                return None;
            }
            continue;
        }
        let height = (0.5 * (distance + (1.0 - size) * (1.0 + size) / distance)).clamp(-1.0, 1.0);
        caps.push(Cap {
            axis: offset / distance,
            height,
            width: (1.0 - height * height).sqrt(),
            azimuth: libm::atan2(offset.y, offset.x),
        });
    }
    caps.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut kept: Vec<Cap> = Vec::new();
    for cap in caps {
        if !kept.iter().any(|larger| larger.contains(&cap)) {
            kept.push(cap);
        }
    }
    Some(kept)
}

/// The polar angles at which the exposed arcs change their form: where a cap's rim is highest or lowest, or crosses
/// another.
pub(super) fn breaks(caps: &[Cap]) -> Vec<f64> {
    let is_exposed =
        |point: &DVec3| (caps.iter()).all(|cap| cap.axis.dot(*point) <= cap.height + ROUNDING);
    let mut points = Vec::new();
    for (index, cap) in caps.iter().enumerate() {
        let upward = cap.axis.cross(DVec3::Z).cross(cap.axis);
        let (middle, upward) = (cap.axis * cap.height, upward.normalize_or(DVec3::X));
        let turns = [middle - upward * cap.width, middle + upward * cap.width];
        let crossings = (caps[..index].iter()).filter_map(|other| cap.crossings(other));
        let candidates = turns.into_iter().chain(crossings.flatten());
        points.extend(candidates.filter(is_exposed));
    }
    let polar_angle = |point: &DVec3| libm::acos(point.z.clamp(-1.0, 1.0));
    points.iter().map(polar_angle).collect()
}

/// The volume left without the caps, summed as cones from the centre to the exposed surface and to each flat face.
pub(super) fn volume_left(caps: &[Cap], exposed_area: f64) -> f64 {
    let cones = (0..caps.len()).map(|index| caps[index].height * face_area(caps, index));
    (exposed_area + cones.sum::<f64>()) / 3.0
}

/// The area of the part of a cap's base that lies in no other cap.
fn face_area(caps: &[Cap], index: usize) -> f64 {
    let cap = &caps[index];
    let (first, second) = cap.axis.any_orthonormal_pair();
    let square = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];
    let (mut polygon, mut clipped) = (square.map(|corner| 2.0 * corner).to_vec(), Vec::new());
    for other in caps[..index].iter().chain(&caps[index + 1..]) {
        let slope = DVec2::new(other.axis.dot(first), other.axis.dot(second));
        let limit = other.height - cap.height * cap.axis.dot(other.axis) + ROUNDING;
        for (from, to) in sides(&polygon) {
            let (start, end) = (slope.dot(from) - limit, slope.dot(to) - limit);
            clipped.extend((start <= 0.0).then_some(from));
            clipped.extend(
                ((start <= 0.0) != (end <= 0.0)).then(|| from.lerp(to, start / (start - end))),
            );
        }
        std::mem::swap(&mut polygon, &mut clipped);
        clipped.clear();
    }
    let areas = sides(&polygon).map(|(from, to)| area_in_disc(from, to, cap.width));
    areas.sum::<f64>().clamp(0.0, PI)
}

fn sides(polygon: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let corners = polygon.iter().copied();
    corners.clone().zip(corners.cycle().skip(1))
}

/// The signed area that a disc shares with the triangle from its centre to a side.
fn area_in_disc(from: DVec2, to: DVec2, radius: f64) -> f64 {
    let sector =
        |from: DVec2, to: DVec2| radius * radius * libm::atan2(from.perp_dot(to), from.dot(to));
    let (direction, length) = (to - from).normalize_and_length();
    let (nearest, aside) = (-from.dot(direction), from.perp_dot(direction));
    let half = (radius * radius - aside * aside).max(0.0).sqrt();
    let [enters, leaves] =
        [nearest - half, nearest + half].map(|along| from + direction * along.clamp(0.0, length));
    let before = (nearest - half > 0.0).then(|| sector(from, enters));
    let after = (nearest + half < length).then(|| sector(leaves, to));
    0.5 * (before.unwrap_or(0.0) + enters.perp_dot(leaves) + after.unwrap_or(0.0))
}
