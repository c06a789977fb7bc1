//! Gathering triangles into spots, and finding the spots that each one shares its sums with.

use glam::{DVec3, IVec3};
use granule_geom::{GridRange, HashGrid};

use super::{Facets, blur, doubled_area};

/// Two pieces belong to one face if the cosine of the angle between them is over this, and if the step from one to the other leaves
/// their mean plane by no more than that angle explains, or than the second share of the reach. That keeps the two sides of a thin
/// plate apart.
const ALIKE: f64 = 0.9;
const FLAT: f64 = 2e-3;

/// A small piece of a surface.
#[derive(Clone, Copy, Default)]
struct Piece {
    centre: DVec3,
    normal: DVec3,
}

impl Piece {
    fn of(triangle: &[DVec3; 3]) -> Self {
        Self {
            centre: triangle.iter().sum::<DVec3>() / 3.0,
            normal: doubled_area(triangle).normalize_or_zero(),
        }
    }
}

/// Numbered pieces, which can be found from within `reach` of them.
struct Pieces {
    origin: DVec3,
    reach: f64,
    grid: HashGrid<Vec<(Piece, u32)>>,
}

impl Pieces {
    fn new(origin: DVec3, reach: f64) -> Self {
        let grid = HashGrid::default();
        Self {
            origin,
            reach,
            grid,
        }
    }

    fn cell(&self, piece: Piece) -> IVec3 {
        ((piece.centre - self.origin) / self.reach).as_ivec3()
    }

    fn add(&mut self, piece: Piece, number: u32) {
        self.grid
            .get_or_default(self.cell(piece))
            .push((piece, number));
    }

    /// The distance and the number of each piece of the same face that is within reach.
    fn near(&self, piece: Piece) -> impl Iterator<Item = (f64, u32)> {
        let (min, max) = (self.cell(piece) - IVec3::ONE, self.cell(piece) + IVec3::ONE);
        let listed = GridRange { min, max }
            .cells()
            .filter_map(|cell| self.grid.get(cell));
        listed.flatten().filter_map(move |&(other, number)| {
            // A sheet's triangles may be wound either way.
            let (offset, cosine) = (piece.centre - other.centre, other.normal.dot(piece.normal));
            let (distance, aligned) = (offset.length(), other.normal * cosine.signum());
            // The sides of a curved plate point away from each other, so such pieces must be truly flat.
            let bend = f64::from(cosine > 0.0) * 0.5 * aligned.distance(piece.normal) * distance;
            let height = aligned.midpoint(piece.normal).dot(offset).abs();
            let fits = cosine.abs() > ALIKE && height <= bend + FLAT * self.reach;
            (fits && distance <= self.reach).then_some((distance, number))
        })
    }

    fn nearest(&self, piece: Piece) -> Option<u32> {
        (self.near(piece).min_by(|a, b| a.0.total_cmp(&b.0))).map(|found| found.1)
    }
}

#[derive(Debug)]
pub(super) struct Spots {
    /// The number of each triangle's spot.
    pub of_triangles: Vec<u32>,
    /// For each spot, those that it is blurred over, each with its share for a unit of area, in 1/m².
    pub shares: Vec<Vec<(u32, f64)>>,
}

impl Spots {
    /// A triangle that has no seed within `width` becomes one, and each then joins its nearest. They are blurred over `reach`.
    pub fn new(triangles: &[[DVec3; 3]], origin: DVec3, [width, reach]: [f64; 2]) -> Self {
        let (mut seeds, mut spots) = (Pieces::new(origin, width), Vec::new());
        let first = Vec::from_iter(triangles.iter().map(Piece::of).map(|piece| {
            seeds.nearest(piece).unwrap_or_else(|| {
                seeds.add(piece, spots.len() as u32);
                spots.push(piece);
                spots.len() as u32 - 1
            })
        }));
        let joined = triangles.iter().zip(first);
        let of_triangles = Vec::from_iter(
            joined.map(|(triangle, first)| seeds.nearest(Piece::of(triangle)).unwrap_or(first)),
        );

        // Each spot is taken to have the mean place and direction of its triangles.
        let mut areas = vec![0.0; spots.len()];
        for (triangle, &spot) in triangles.iter().zip(&of_triangles) {
            let (area, spot) = (Facets::area_of(triangle), spot as usize);
            areas[spot] += area;
            let (whole, part) = (&mut spots[spot], Piece::of(triangle));
            let share = area / (areas[spot] + f64::MIN_POSITIVE);
            let normal = whole
                .normal
                .lerp(part.normal * part.normal.dot(whole.normal).signum(), share);
            (whole.centre, whole.normal) = (
                whole.centre.lerp(part.centre, share),
                normal.normalize_or(whole.normal),
            );
        }
        let mut all = Pieces::new(origin, reach);
        (0..)
            .zip(&spots)
            .for_each(|(number, &spot)| all.add(spot, number));
        let shares_of = |&spot: &Piece| {
            let weights = Vec::from_iter(
                all.near(spot)
                    .map(|(distance, other)| (other, blur(distance / reach))),
            );
            let total: f64 = weights
                .iter()
                .map(|&(other, weight)| weight * areas[other as usize])
                .sum();
            Vec::from_iter(
                weights
                    .into_iter()
                    .map(|(other, weight)| (other, weight / total)),
            )
        };
        let shares = spots.iter().map(shares_of).collect();
        Self {
            of_triangles,
            shares,
        }
    }
}
