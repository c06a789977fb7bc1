//! The mass properties of a union of overlapping balls, such as a clump.
//!
//! By the divergence theorem, the union is the sum of signed columns from the plane z = 0 to each piece of exposed
//! surface, which is surface that no other ball covers. Around a ring of latitude the exposed arcs are integrated
//! exactly. The result is smooth between a few known latitudes, so Gauss quadrature between those converges quickly.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3};

use super::MassProperties;
use super::caps::{Cap, breaks, caps_of, volume_left};
use super::moments::{Moments, outer};
use crate::Aabb;

/// Half of the eight-point Gauss-Legendre rule: nodes and weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The least number of bands from pole to pole.
const BANDS: u32 = 10;

/// The fraction of its own volume that a ball inside others is credited with, so that its mass is not zero.
const HIDDEN: f64 = 1e-9;

impl MassProperties {
    /// The mass properties at unit density of a union of balls, each given as a centre and a radius. Also returns each
    /// ball's fraction of the volume.
    ///
    /// Balls that overlap are divided by the plane in which their surfaces meet. The shares sum to one, and even a
    /// hidden ball's is above zero. There must be at least one ball, with finite values and positive radii.
    pub fn of_spheres(spheres: &[(DVec3, f64)]) -> (Self, Vec<f64>) {
        let origin = Aabb::around(spheres.iter().map(|sphere| sphere.0)).centre();
        let (mut whole, mut columns) = (None::<Self>, Moments::ZERO);
        let mut shares = Vec::with_capacity(spheres.len());
        for (index, &(centre, radius)) in spheres.iter().enumerate() {
            let ball = Self::ball(centre, radius);
            let volume = match caps_of(spheres, index) {
                None => 0.0,
                Some(caps) if caps.is_empty() => {
                    whole = Some(whole.map_or(ball, |whole| whole.joined(ball)));
                    ball.mass
                }
                Some(caps) => {
                    let exposed_area = add_columns(&mut columns, centre - origin, radius, &caps);
                    volume_left(&caps, exposed_area) * radius * radius * radius
                }
            };
            shares.push(volume.max(HIDDEN * ball.mass));
        }
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        let cut = (columns.mass > 0.0).then(|| columns.properties(origin));
        let union = whole.into_iter().chain(cut).reduce(Self::joined);
        (union.unwrap_or(Self::ball(origin, 0.0)), shares)
    }
}

/// Adds the columns under a ball's exposed surface, and returns that surface's solid angle.
fn add_columns(columns: &mut Moments, centre: DVec3, radius: f64, caps: &[Cap]) -> f64 {
    let mut angles = breaks(caps);
    angles.extend((0..=BANDS).map(|band| PI * f64::from(band) / f64::from(BANDS)));
    angles.sort_by(f64::total_cmp);
    angles.dedup_by(|next, last| *next - *last < 1e-12);
    let (mut exposed_area, mut covered) = (0.0, Vec::new());
    for band in angles.windows(2) {
        let (middle, half) = (band[0].midpoint(band[1]), 0.5 * (band[1] - band[0]));
        let mirrored = |(node, weight): (f64, f64)| [(-node, weight), (node, weight)];
        for (node, weight) in GAUSS.into_iter().flat_map(mirrored) {
            // An arc's length grows like a square root from a band's end. Crowding the nodes there smooths that out.
            let (sine, cosine) = libm::sincos(middle + half * 0.5 * node * (3.0 - node * node));
            let weight = weight * half * 1.5 * (1.0 - node * node) * sine;
            let ring = exposed_ring(caps, sine, cosine, &mut covered);
            exposed_area += ring.mass * weight;
            let column = column(ring, centre + DVec3::Z * (radius * cosine), radius * sine);
            columns.add(column, weight * cosine * radius * radius);
        }
    }
    exposed_area
}

/// The moments of the exposed arcs at one latitude, on the unit circle. `covered` is working space.
fn exposed_ring(caps: &[Cap], sine: f64, cosine: f64, covered: &mut Vec<(f64, f64)>) -> Moments {
    let mut ring = Moments::ZERO;
    covered.clear();
    for cap in caps {
        // The cap covers the azimuths at which `most * cos(azimuth - cap.azimuth)` exceeds `needed`.
        let needed = cap.height - cosine * cap.axis.z;
        let most = sine * cap.axis.truncate().length();
        if needed <= -most {
            return ring;
        }
        if needed < most {
            let half = libm::acos(needed / most);
            let (from, to) = (cap.azimuth - half, cap.azimuth + half);
            covered.push((from, to));
            covered.extend((from < -PI).then_some((from + TAU, PI)));
            covered.extend((to > PI).then_some((-PI, to - TAU)));
        }
    }
    covered.push((PI, PI));
    covered.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = -PI;
    for &(from, to) in covered.iter() {
        if from > reached {
            ring.add(arc_to(from), 1.0);
            ring.add(arc_to(reached), -1.0);
        }
        reached = reached.max(to);
    }
    ring
}

/// An antiderivative of the moments of the unit circle.
fn arc_to(angle: f64) -> Moments {
    let (sine, cosine) = libm::sincos(angle);
    let second = DMat3::from_cols(
        DVec3::new(angle + sine * cosine, sine * sine, 0.0),
        DVec3::new(sine * sine, angle - sine * cosine, 0.0),
        DVec3::ZERO,
    );
    Moments {
        mass: angle,
        first: DVec3::new(sine, -cosine, 0.0),
        second: second * 0.5,
    }
}

/// The moments of the vertical wall from the plane z = 0 up to the arcs `ring`, at this centre and radius.
fn column(ring: Moments, centre: DVec3, radius: f64) -> Moments {
    let (height, middle, spoke) = (centre.z, centre.with_z(0.5 * centre.z), ring.first * radius);
    let upright = outer(DVec3::Z, DVec3::Z) * (height * height / 12.0);
    let second = (outer(middle, middle) + upright) * ring.mass
        + (outer(middle, spoke) + outer(spoke, middle))
        + ring.second * (radius * radius);
    Moments {
        mass: ring.mass * height,
        first: (middle * ring.mass + spoke) * height,
        second: second * height,
    }
}
