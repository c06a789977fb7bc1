//! Dividing a body's surface into small spots, on which what happens at points is summed and then blurred into a map.
//!
//! A CAD triangle may be metres long and thinner than a grain. So triangles are halved until none is longer than a spot is wide,
//! and neighbours that face the same way are gathered into spots. Blurring makes the map nearly independent of where those lie.

mod finder;
mod spots;
mod squares;

use glam::DVec3;
use granule_geom::{Cell, Shape};

use finder::Finder;
use spots::Spots;
use squares::Squares;

/// A map is made coarser until halving gives no more than this many triangles beyond the shape's own.
const MOST_ADDED: usize = 200_000;

/// The distance over which a map is blurred is this many spots' widths.
const SPOTS_IN_REACH: i32 = 2;

/// The seeds of spots are at least this share of a width apart, which makes a spot about one width across.
const SEED_SPACING: f64 = 0.6;

/// A point is looked for this share of a width above the surface, where the faces that meet in an edge can be told apart.
const RAISED: f64 = 0.01;

/// A drawn sphere or cylinder lies within this share of its size of the true one.
const ROUNDNESS: f64 = 0.003;

/// The name of a spot. Its order is that in which spots are listed.
pub type Spot = [i32; 2];

/// A surface that is divided into spots, each of which is made of triangles.
///
/// ```
/// use granule_measure::Facets;
/// use granule_measure::glam::DVec3;
/// use granule_measure::granule_geom::{Cell, Shape};
///
/// // A load of 1 N on top of a cube is spread over about a hundredth of that face.
/// let facets = Facets::new(&Shape::Box { min: DVec3::ZERO, max: DVec3::ONE }, 0.1, &Cell::OPEN);
/// let pressures = facets.spread(facets.spot_at(DVec3::new(0.5, 0.5, 1.0), DVec3::Z));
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
    Squares(Squares),
    Patches {
        triangles: Vec<[DVec3; 3]>,
        spots: Spots,
        finder: Finder,
    },
}

impl Facets {
    /// Divides a shape for a map that is blurred over `size` metres, or over more if there would be too many triangles.
    ///
    /// A plane repeats with the `cell`, and any other shape is cut off at the cell's faces.
    pub fn new(shape: &Shape, size: f64, cell: &Cell) -> Self {
        let mut width = size / f64::from(SPOTS_IN_REACH);
        let Some(bounds) = shape.bounds() else {
            let layout = Layout::Squares(Squares::new(shape, width, cell));
            return Self { width, layout };
        };
        let mut given = match shape {
            Shape::Mesh(mesh) => mesh.plain_triangles().collect(),
            _ => shape.triangles(bounds),
        };
        // A triangle that is there twice has only one area.
        let mut seen = std::collections::BTreeSet::new();
        given.retain(|triangle| {
            let mut corners = triangle.map(|corner| corner.to_array().map(f64::to_bits));
            corners.sort_unstable();
            seen.insert(corners)
        });
        let inside = Vec::from_iter(given.iter().flat_map(|&triangle| clipped(triangle, cell)));
        let given = if inside.is_empty() { given } else { inside };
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

    /// The spot at a point of the surface. On an edge it is that of the face which is nearest to having this `normal`.
    #[inline]
    pub fn spot_at(&self, point: DVec3, normal: DVec3) -> Spot {
        match &self.layout {
            Layout::Squares(squares) => squares.spot_at(point),
            Layout::Patches { spots, finder, .. } => {
                let raised = point + normal * (RAISED * self.width);
                [spots.of_triangles[finder.nearest(raised)] as i32, 0]
            }
        }
    }

    /// The spots that a sum on one of them is blurred over, each with its share for a unit of area, in 1/m². Nothing is lost by
    /// that, and nothing passes round a corner. There are none if the surface has no such spot.
    pub fn spread(&self, spot: Spot) -> Vec<(Spot, f64)> {
        match &self.layout {
            Layout::Squares(squares) => squares.spread(spot),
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
            Layout::Squares(squares) => wanted
                .into_iter()
                .flat_map(|spot| squares.halves(spot))
                .collect(),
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

/// The part of a triangle that is inside a periodic cell.
fn clipped(triangle: [DVec3; 3], cell: &Cell) -> Vec<[DVec3; 3]> {
    let mut polygon = triangle.to_vec();
    for (axis, (low, high)) in (0..3).filter_map(|axis| Some((axis, cell.span(axis)?))) {
        for (face, inward) in [(low, 1.0), (high, -1.0)] {
            let (depth, whole) = (
                |point: DVec3| inward * (point[axis] - face),
                std::mem::take(&mut polygon),
            );
            for (&from, &to) in whole.iter().zip(whole.iter().cycle().skip(1)) {
                polygon.extend((depth(from) >= 0.0).then_some(from));
                if depth(from) * depth(to) < 0.0 {
                    polygon.push(from.lerp(to, depth(from) / (depth(from) - depth(to))));
                }
            }
        }
    }
    let fan = polygon
        .windows(2)
        .skip(1)
        .map(|side| [polygon[0], side[0], side[1]]);
    fan.filter(|part| doubled_area(part).length() > 1e-9 * doubled_area(&triangle).length())
        .collect()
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
            let facets = Facets::new(&Shape::Mesh(Mesh::new(&given).unwrap()), size, &Cell::OPEN);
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
                prop_assert_eq!(facets.spot_at((a + b + c) / 3.0, DVec3::ZERO), spot);
            }
        }
    }

    /// The shares of what is done at a point, by the middles of the triangles that get them.
    fn blurred(facets: &Facets, point: DVec3, normal: DVec3) -> Vec<(DVec3, f64)> {
        let shares = facets.spread(facets.spot_at(point, normal));
        let triangles = facets.triangles(std::collections::BTreeSet::from_iter(
            shares.iter().map(|share| share.0),
        ));
        let on = |(triangle, spot): &([DVec3; 3], Spot)| {
            let own: f64 = shares
                .iter()
                .filter(|share| share.0 == *spot)
                .map(|share| share.1)
                .sum();
            (own > 0.0).then(|| {
                (
                    triangle.iter().sum::<DVec3>() / 3.0,
                    own * Facets::area_of(triangle),
                )
            })
        };
        triangles.iter().filter_map(on).collect()
    }

    #[test]
    fn nothing_passes_through_a_thin_plate_however_it_is_wound() {
        let (min, max) = (DVec3::ZERO, DVec3::new(1.0, 0.3, 0.002));
        let solid = Shape::Box { min, max };
        let mut upward = solid.triangles(granule_geom::Aabb::EMPTY);
        upward
            .iter_mut()
            .filter(|face| doubled_area(face).z < 0.0)
            .for_each(|face| face.swap(0, 1));
        for shape in [solid, Shape::Mesh(Mesh::new(&upward).unwrap())] {
            let shares = blurred(
                &Facets::new(&shape, 0.05, &Cell::OPEN),
                0.5 * max.with_z(2.0 * max.z),
                DVec3::Z,
            );
            assert!(
                shares.len() > 4 && shares.iter().all(|share| (share.0.z - max.z).abs() < 1e-12)
            );
        }
    }

    #[test]
    fn a_touch_on_an_edge_goes_to_the_face_that_it_is_more_square_to() {
        let (min, max) = (DVec3::ZERO, DVec3::ONE);
        let facets = Facets::new(&Shape::Box { min, max }, 0.1, &Cell::OPEN);
        for (normal, axis) in [
            (DVec3::new(0.6, 0.0, 0.8), 2),
            (DVec3::new(0.8, 0.0, 0.6), 0),
        ] {
            let shares = blurred(&facets, DVec3::new(1.0, 0.43, 1.0), normal);
            assert!(shares.iter().all(|share| share.0[axis] == 1.0));
        }
    }

    #[test]
    fn nothing_is_blurred_out_of_a_periodic_cell() {
        let cell = Cell::new([None, Some((0.1, 0.17)), None]).unwrap();
        let (point, normal, min, max) = (
            DVec3::ZERO,
            DVec3::Z,
            DVec3::NEG_ONE,
            DVec3::new(1.0, 1.0, 0.0),
        );
        for shape in [Shape::Plane { point, normal }, Shape::Box { min, max }] {
            let shares = blurred(
                &Facets::new(&shape, 0.05, &cell),
                DVec3::Y * 0.101,
                DVec3::Z,
            );
            assert!(shares.iter().all(|share| (0.1..0.17).contains(&share.0.y)));
            assert!((shares.iter().map(|share| share.1).sum::<f64>() - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_point_of_a_slanted_plane_lies_in_its_square() {
        let (point, normal) = (DVec3::new(3.0, -2.0, 5.0), DVec3::new(1.0, 2.0, 3.0));
        let facets = Facets::new(&Shape::Plane { point, normal }, 0.1, &Cell::OPEN);
        let on_plane = point + DVec3::new(0.77, 0.3, -9.0).reject_from(normal);
        for (triangle, _) in facets.triangles([facets.spot_at(on_plane, normal.normalize())]) {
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
            &Cell::OPEN,
        );
        assert!(facets.size() > 0.5 && facets.triangles([]).len() < 2 * MOST_ADDED);
    }
}
