//! Dividing a body's surface into spots of about equal size, on which what happens at points can be summed.
//!
//! A CAD triangle may be metres long and thinner than a grain. So triangles are halved until none is longer than a spot, and
//! neighbours that face the same way are then gathered into spots.

mod finder;

use glam::{DVec2, DVec3, IVec3};
use granule_geom::{Aabb, GridRange, HashGrid, Shape};

use finder::Finder;

/// Spots are made larger until halving gives no more than this many triangles beyond the shape's own.
const MOST_ADDED: usize = 200_000;

/// Two triangles may share a spot if the cosine of the angle between them is over this, and if neither is further out of the
/// other's plane than the second share of their distance. That keeps the two faces of a thin plate apart.
const ALIKE: f64 = 0.9;
const OUT_OF_PLANE: f64 = 0.25;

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
/// let facets = Facets::new(&Shape::Box { min: DVec3::ZERO, max: DVec3::ONE }, 0.1);
/// let [top, bottom] = [1.0, 0.0].map(|z| facets.spot_at(DVec3::new(0.5, 0.5, z)));
/// assert!(top != bottom && (0.003..0.03).contains(&facets.area(top)));
/// ```
#[derive(Debug)]
pub struct Facets {
    size: f64,
    layout: Layout,
}

#[derive(Debug)]
enum Layout {
    /// A plane has no end, so its spots are the squares of a grid with this origin and these unit axes.
    Squares { origin: DVec3, axes: [DVec3; 2] },
    Patches {
        /// Each triangle, with the number of its spot.
        triangles: Vec<([DVec3; 3], i32)>,
        areas: Vec<f64>,
        finder: Finder,
    },
}

impl Facets {
    /// Divides a shape into spots that are about `size` metres across, or larger if there would be too many.
    pub fn new(shape: &Shape, mut size: f64) -> Self {
        let Some(bounds) = shape.bounds() else {
            let [origin, first, second] =
                shape.triangles(Aabb::around([DVec3::NEG_ONE, DVec3::ONE]))[0];
            let along = (first - origin).normalize();
            let axes = [along, (second - first).reject_from(along).normalize()];
            let origin = origin
                - axes
                    .map(|axis| axis * axis.dot(origin))
                    .iter()
                    .sum::<DVec3>();
            let layout = Layout::Squares { origin, axes };
            return Self { size, layout };
        };
        let given = shape.triangles(bounds);
        size = size.max(1e-6 * bounds.size().length());
        let triangles = loop {
            match halved(&given, size) {
                Some(triangles) => break triangles,
                None => size *= 1.25,
            }
        };
        let spots = gather(&triangles, size, bounds.min);
        let mut areas = vec![0.0; spots.iter().max().map_or(0, |last| *last as usize + 1)];
        for (triangle, &spot) in triangles.iter().zip(&spots) {
            areas[spot as usize] += Self::area_of(triangle);
        }
        let is_round = matches!(shape, Shape::Sphere { .. } | Shape::Cylinder { .. });
        let slack = f64::from(is_round) * ROUNDNESS * bounds.size().length();
        let layout = Layout::Patches {
            finder: Finder::new(&triangles, bounds, slack),
            triangles: triangles.into_iter().zip(spots).collect(),
            areas,
        };
        Self { size, layout }
    }

    /// The width of a spot, in m.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The spot that is nearest to a point.
    #[inline]
    pub fn spot_at(&self, point: DVec3) -> Spot {
        match &self.layout {
            Layout::Squares { origin, axes } => {
                axes.map(|axis| (axis.dot(point - origin) / self.size).floor() as i32)
            }
            Layout::Patches {
                triangles, finder, ..
            } => [triangles[finder.nearest(point)].1, 0],
        }
    }

    /// The area of a spot, in m². It is zero if the surface has no such spot.
    pub fn area(&self, spot: Spot) -> f64 {
        match &self.layout {
            Layout::Squares { .. } => self.size * self.size,
            Layout::Patches { areas, .. } => {
                (areas.get(spot[0] as usize).filter(|_| spot[1] == 0)).map_or(0.0, |area| *area)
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
                            let place = (DVec2::from(spot.map(f64::from)) + corner) * self.size;
                            origin + axes[0] * place.x + axes[1] * place.y
                        });
                    [([a, b, c], spot), ([a, c, d], spot)]
                };
                wanted.into_iter().flat_map(halves).collect()
            }
            Layout::Patches { triangles, .. } => triangles
                .iter()
                .map(|&(triangle, spot)| (triangle, [spot, 0]))
                .collect(),
        }
    }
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

/// The number of each triangle's spot. A triangle that has no seed within `size` becomes one, and each then joins its nearest.
fn gather(triangles: &[[DVec3; 3]], size: f64, origin: DVec3) -> Vec<i32> {
    let placed = |triangle: &[DVec3; 3]| {
        (
            triangle.iter().sum::<DVec3>() / 3.0,
            doubled_area(triangle).normalize_or_zero(),
        )
    };
    let cell = |point: DVec3| ((point - origin) / size).as_ivec3();
    let nearest = |seeds: &HashGrid<Vec<(DVec3, DVec3, i32)>>, (centre, normal): (DVec3, DVec3)| {
        let around = GridRange {
            min: cell(centre) - IVec3::ONE,
            max: cell(centre) + IVec3::ONE,
        };
        let near = around.cells().filter_map(|cell| seeds.get(cell)).flatten();
        let fitting = near.filter_map(|&(seed, facing, spot)| {
            let (distance, cosine) = (seed.distance(centre), facing.dot(normal));
            let height = facing.dot(centre - seed).abs();
            // The faces of a plate point away from each other, and a sheet's triangles may be wound either way.
            let fits = match cosine > 0.0 {
                true => cosine > ALIKE && height <= OUT_OF_PLANE * distance,
                false => cosine < -ALIKE && height <= 1e-4 * size,
            };
            (fits && distance <= size).then_some((distance, spot))
        });
        fitting
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|found| found.1)
    };
    let (mut seeds, mut count) = (HashGrid::default(), 0);
    let mut seed = |triangle: &[DVec3; 3]| {
        let (centre, normal) = placed(triangle);
        nearest(&seeds, (centre, normal)).unwrap_or_else(|| {
            seeds
                .get_or_default(cell(centre))
                .push((centre, normal, count));
            count += 1;
            count - 1
        })
    };
    let first = Vec::from_iter(triangles.iter().map(&mut seed));
    (triangles.iter().zip(first))
        .map(|(triangle, first)| nearest(&seeds, placed(triangle)).unwrap_or(first))
        .collect()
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
        fn the_spots_cover_a_mesh_and_each_point_finds_its_own(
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
            let spots = std::collections::BTreeSet::from_iter(triangles.iter().map(|entry| entry.1));
            let area: f64 = spots.iter().map(|&spot| facets.area(spot)).sum();
            prop_assert!((area / given.iter().map(Facets::area_of).sum::<f64>() - 1.0).abs() < 1e-8);
            for ([a, b, c], spot) in triangles {
                prop_assert!(a.distance(b).max(b.distance(c)).max(c.distance(a)) <= size * 1.000001);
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
            std::collections::BTreeSet::from_iter(on_face.map(|entry| entry.1))
        };
        assert!(spots_at(0.0).len() > 60 && spots_at(0.0).is_disjoint(&spots_at(max.z)));
    }

    #[test]
    fn a_point_of_a_slanted_plane_lies_in_its_square() {
        let (point, normal) = (DVec3::new(3.0, -2.0, 5.0), DVec3::new(1.0, 2.0, 3.0));
        let facets = Facets::new(&Shape::Plane { point, normal }, 0.1);
        let on_plane = point + DVec3::new(0.77, 0.3, -9.0).reject_from(normal);
        for (triangle, _) in facets.triangles([facets.spot_at(on_plane)]) {
            assert!((Facets::area_of(&triangle) - 0.005).abs() < 1e-12);
            assert!(
                triangle
                    .iter()
                    .all(|corner| corner.distance(on_plane) < 0.15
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
