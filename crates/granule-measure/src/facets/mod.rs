//! Dividing a body's surface into small spots, on which what happens at points is summed and then blurred into a map.
//!
//! A CAD triangle may be metres long and thinner than a grain. So triangles are halved until none is longer than a spot is wide,
//! and neighbours that face the same way are gathered into spots. Blurring makes the map nearly independent of where those lie.

mod finder;
mod spots;

use glam::{DVec2, DVec3, IVec2};
use granule_geom::{Aabb, Shape};

use finder::Finder;
use spots::Spots;

/// A map is made coarser until halving gives no more than this many triangles beyond the shape's own.
const MOST_ADDED: usize = 200_000;

/// The distance over which a map is blurred is this many spots' widths.
const SPOTS_IN_REACH: i32 = 2;

/// The seeds of spots are at least this share of a width apart, which makes a spot about one width across.
const SEED_SPACING: f64 = 0.6;

/// A drawn sphere or cylinder lies within this share of its size of the true one.
const ROUNDNESS: f64 = 0.003;

/// The name of a spot. Its order is that in which spots are listed.
pub type Spot = [i32; 2];

/// A surface that is divided into spots, each of which is made of triangles.
///
/// ```
/// use granule_measure::Facets;
/// use granule_measure::glam::DVec3;
/// use granule_measure::granule_geom::Shape;
///
/// // A load of 1 N on top of a cube is spread over about a hundredth of that face.
/// let facets = Facets::new(&Shape::Box { min: DVec3::ZERO, max: DVec3::ONE }, 0.1);
/// let pressures = facets.spread(facets.spot_at(DVec3::new(0.5, 0.5, 1.0)));
/// let peak = pressures.iter().fold(0.0, |most, entry| entry.1.max(most));
/// assert!((40.0..120.0).contains(&peak));
/// ```
#[derive(Debug)]
pub struct Facets {
    /// The width of a spot, in m.
    width: f64,
    layout: Layout,
}

#[derive(Debug)]
enum Layout {
    /// A plane has no end, so its spots are the squares of a grid with this origin and these unit axes.
    Squares { origin: DVec3, axes: [DVec3; 2] },
    Patches {
        triangles: Vec<[DVec3; 3]>,
        spots: Spots,
        finder: Finder,
    },
}

impl Facets {
    /// Divides a shape for a map that is blurred over `size` metres, or over more if there would be too many triangles.
    pub fn new(shape: &Shape, size: f64) -> Self {
        let mut width = size / f64::from(SPOTS_IN_REACH);
        let Some(bounds) = shape.bounds() else {
            let [corner, first, second] =
                shape.triangles(Aabb::around([DVec3::NEG_ONE, DVec3::ONE]))[0];
            let along = (first - corner).normalize();
            let axes = [along, (second - first).reject_from(along).normalize()];
            let origin = corner.project_onto(axes[0].cross(axes[1]));
            let layout = Layout::Squares { origin, axes };
            return Self { width, layout };
        };
        let given = shape.triangles(bounds);
        width = width.max(1e-6 * bounds.size().length());
        let triangles = loop {
            match halved(&given, width) {
                Some(triangles) => break triangles,
                None => width *= 1.25,
            }
        };
        let is_round = matches!(shape, Shape::Sphere { .. } | Shape::Cylinder { .. });
        let slack = f64::from(is_round) * ROUNDNESS * bounds.size().length();
        let layout = Layout::Patches {
            finder: Finder::new(&triangles, bounds, slack),
            spots: Spots::new(
                &triangles,
                bounds.min,
                [SEED_SPACING * width, width * f64::from(SPOTS_IN_REACH)],
            ),
            triangles,
        };
        Self { width, layout }
    }

    /// The distance over which the map is blurred, in m.
    pub fn size(&self) -> f64 {
        self.width * f64::from(SPOTS_IN_REACH)
    }

    /// The spot that is nearest to a point.
    #[inline]
    pub fn spot_at(&self, point: DVec3) -> Spot {
        match &self.layout {
            // The limit leaves room for a spot's neighbours.
            Layout::Squares { origin, axes } => axes.map(|axis| {
                (axis.dot(point - origin) / self.width)
                    .floor()
                    .clamp(-2e9, 2e9) as i32
            }),
            Layout::Patches { spots, finder, .. } => {
                [spots.of_triangles[finder.nearest(point)] as i32, 0]
            }
        }
    }

    /// The spots that a sum on one of them is blurred over, each with its share for a unit of area, in 1/m². Nothing is lost by
    /// that, and nothing passes round a corner. There are none if the surface has no such spot.
    pub fn spread(&self, spot: Spot) -> Vec<(Spot, f64)> {
        match &self.layout {
            Layout::Squares { .. } => {
                let steps = || 1 - SPOTS_IN_REACH..SPOTS_IN_REACH;
                let offsets = || steps().flat_map(|x| steps().map(move |y| IVec2::new(x, y)));
                let weight =
                    |offset: IVec2| blur(offset.as_dvec2().length() / f64::from(SPOTS_IN_REACH));
                let total = offsets().map(weight).sum::<f64>() * self.width * self.width;
                let shared = |offset| {
                    (
                        IVec2::from(spot).saturating_add(offset).to_array(),
                        weight(offset) / total,
                    )
                };
                offsets().map(shared).collect()
            }
            Layout::Patches { spots, .. } => {
                let shares = spots.shares.get(spot[0] as usize).into_iter().flatten();
                shares
                    .map(|&(other, share)| ([other as i32, 0], share))
                    .collect()
            }
        }
    }

    /// The area of a triangle, in m².
    pub fn area_of(triangle: &[DVec3; 3]) -> f64 {
        0.5 * doubled_area(triangle).length()
    }

    /// All triangles, each with its spot. A plane has only those of the spots that are `wanted`.
    pub fn triangles(&self, wanted: impl IntoIterator<Item = Spot>) -> Vec<([DVec3; 3], Spot)> {
        match &self.layout {
            Layout::Squares { origin, axes } => {
                let halves = |spot: Spot| {
                    let [a, b, c, d] =
                        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| {
                            let place = (DVec2::from(spot.map(f64::from)) + corner) * self.width;
                            origin + axes[0] * place.x + axes[1] * place.y
                        });
                    [([a, b, c], spot), ([a, c, d], spot)]
                };
                wanted.into_iter().flat_map(halves).collect()
            }
            Layout::Patches {
                triangles, spots, ..
            } => {
                let owners = spots.of_triangles.iter().map(|&spot| [spot as i32, 0]);
                triangles.iter().copied().zip(owners).collect()
            }
        }
    }
}

/// The weight at a share of the distance over which a map is blurred.
fn blur(share: f64) -> f64 {
    (1.0 - share * share).max(0.0)
}

fn doubled_area([a, b, c]: &[DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// Halves each triangle across its longest side until no side is longer than `size`, unless that would give too many.
fn halved(given: &[[DVec3; 3]], size: f64) -> Option<Vec<[DVec3; 3]>> {
    let (mut open, mut done) = (Vec::from_iter(given.iter().rev().copied()), Vec::new());
    while let Some(mut triangle) = open.pop() {
        let side = |first: usize| triangle[first].distance_squared(triangle[(first + 1) % 3]);
        let longest = (1..3).fold(
            0,
            |best, next| if side(next) > side(best) { next } else { best },
        );
        if side(longest) <= size * size {
            done.push(triangle);
        } else if open.len() + done.len() > given.len() + MOST_ADDED {
            return None;
        } else {
            triangle.rotate_left(longest);
            let [a, b, c] = triangle;
            open.extend([[a.midpoint(b), b, c], [a, a.midpoint(b), c]]);
        }
    }
    Some(done)
}

#[cfg(test)]
mod tests {
    use granule_geom::Mesh;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_spots_cover_a_mesh_keep_what_is_blurred_and_are_found_from_their_points(
            corners in proptest::collection::vec([-1.0..1.0, -1.0..1.0, -0.02..0.02], 3..13),
            size in 0.05..0.5,
            far in 0.0..1e4,
        ) {
            let corners = Vec::from_iter(corners.into_iter().map(|corner| DVec3::from(corner) + far));
            // The triangles are stacked apart, since a point on a crossing belongs to two.
            let given = Vec::from_iter((0..).zip(corners.as_chunks::<3>().0).map(|(level, triangle)| {
                triangle.map(|corner| corner + DVec3::Z * 0.05 * f64::from(level))
            }));
            let facets = Facets::new(&Shape::Mesh(Mesh::new(&given).unwrap()), size);
            let triangles = facets.triangles([]);
            let area: f64 = triangles.iter().map(|entry| Facets::area_of(&entry.0)).sum();
            prop_assert!((area / given.iter().map(Facets::area_of).sum::<f64>() - 1.0).abs() < 1e-7);
            for &(_, spot) in triangles.iter().step_by(triangles.len() / 5 + 1) {
                let shares = std::collections::BTreeMap::from_iter(facets.spread(spot));
                let kept = triangles.iter().filter_map(|(triangle, spot)| Some(Facets::area_of(triangle) * shares.get(spot)?));
                prop_assert!((kept.sum::<f64>() - 1.0).abs() < 1e-9);
            }
            for ([a, b, c], spot) in triangles {
                prop_assert!(a.distance(b).max(b.distance(c)).max(c.distance(a)) <= size * 0.500001);
                prop_assert_eq!(facets.spot_at((a + b + c) / 3.0), spot);
            }
        }
    }

    #[test]
    fn the_faces_of_a_thin_plate_share_no_spot() {
        let max = DVec3::new(1.0, 0.3, 0.002);
        let facets = Facets::new(
            &Shape::Box {
                min: DVec3::ZERO,
                max,
            },
            0.05,
        );
        let spots_at = |z: f64| {
            let on_face = facets
                .triangles([])
                .into_iter()
                .filter(|entry| entry.0.iter().all(|corner| corner.z == z));
            std::collections::BTreeSet::from_iter(
                on_face
                    .flat_map(|entry| facets.spread(entry.1))
                    .map(|entry| entry.0),
            )
        };
        assert!(spots_at(0.0).len() > 60 && spots_at(0.0).is_disjoint(&spots_at(max.z)));
    }

    #[test]
    fn a_point_of_a_slanted_plane_lies_in_its_square() {
        let (point, normal) = (DVec3::new(3.0, -2.0, 5.0), DVec3::new(1.0, 2.0, 3.0));
        let facets = Facets::new(&Shape::Plane { point, normal }, 0.1);
        let on_plane = point + DVec3::new(0.77, 0.3, -9.0).reject_from(normal);
        for (triangle, _) in facets.triangles([facets.spot_at(on_plane)]) {
            assert!((Facets::area_of(&triangle) - 0.00125).abs() < 1e-12);
            assert!(
                triangle
                    .iter()
                    .all(|corner| corner.distance(on_plane) < 0.075
                        && normal.dot(corner - point).abs() < 1e-12)
            );
        }
    }

    #[test]
    fn a_vast_surface_gets_larger_spots() {
        let facets = Facets::new(
            &Shape::Box {
                min: DVec3::ZERO,
                max: DVec3::splat(100.0),
            },
            0.01,
        );
        assert!(facets.size() > 0.5 && facets.triangles([]).len() < 2 * MOST_ADDED);
    }
}
