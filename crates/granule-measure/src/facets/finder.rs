//! Finding the triangle that a point of a surface lies on.

use glam::{DVec3, IVec3, Vec3, Vec4};
use granule_geom::{Aabb, GridRange, HashGrid};

/// A cell is this share of the triangles' rms length wide, and lists those within the second share of its width.
const CELL: f64 = 0.7;
const MARGIN: f64 = 0.05;

#[derive(Debug)]
pub(super) struct Finder {
    origin: DVec3,
    cell: f64,
    /// The numbers of the triangles in each cell.
    grid: HashGrid<Vec<u32>>,
    outlines: Vec<Outline>,
}

/// A triangle as four planes: its own, and one through each side that faces outwards. Each vector has one of their parts, and
/// distances are measured from the triangle's first corner.
#[derive(Debug)]
struct Outline {
    corner: DVec3,
    normals: [Vec4; 3],
    offsets: Vec4,
}

impl Outline {
    fn new(&[a, b, c]: &[DVec3; 3]) -> Self {
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let outward = |side: DVec3| side.cross(normal).normalize_or_zero();
        let normals = [normal, outward(b - a), outward(c - b), outward(a - c)];
        Self {
            corner: a,
            normals: [0, 1, 2].map(|axis| Vec4::from(normals.map(|normal| normal[axis] as f32))),
            offsets: Vec4::Z * normals[2].dot(b - a) as f32,
        }
    }

    /// Roughly the square of a point's distance. Height counts less than lying outside, which decides between the faces of an edge.
    #[inline(always)]
    fn distance_squared(&self, point: DVec3) -> f32 {
        let Vec3 { x, y, z } = (point - self.corner).as_vec3();
        let heights =
            self.normals[0] * x + self.normals[1] * y + self.normals[2] * z - self.offsets;
        let outside = heights.with_x(0.0).max_element();
        0.25 * heights.x * heights.x + outside * outside
    }
}

impl Finder {
    /// Prepares for points that are usually within `slack` of a triangle. There must be at least one.
    pub fn new(triangles: &[[DVec3; 3]], bounds: Aabb, slack: f64) -> Self {
        let extents = || triangles.iter().map(|triangle| Aabb::around(*triangle));
        let lengths = || extents().map(|extent| extent.size().length());
        let typical =
            (lengths().map(|length| length * length).sum::<f64>() / triangles.len() as f64).sqrt();
        // The longest triangle and the slack must not span very many cells.
        let cell = (CELL * typical)
            .max(0.1 * lengths().fold(0.0, f64::max))
            .max(slack);
        let mut finder = Self {
            origin: bounds.min - 0.37 * cell,
            cell,
            grid: HashGrid::default(),
            outlines: triangles.iter().map(Outline::new).collect(),
        };
        for (number, extent) in (0..).zip(extents()) {
            let Aabb { min, max } = extent.grown(slack + MARGIN * cell);
            let (min, max) = (finder.cell_of(min), finder.cell_of(max));
            for cell in (GridRange { min, max }).cells() {
                finder.grid.get_or_default(cell).push(number);
            }
        }
        finder
    }

    #[inline(always)]
    fn cell_of(&self, point: DVec3) -> IVec3 {
        ((point - self.origin) / self.cell).as_ivec3()
    }

    /// The number of the triangle that is nearest to a point.
    #[inline]
    pub fn nearest(&self, point: DVec3) -> usize {
        match self.grid.get(self.cell_of(point)) {
            Some(listed) => self.nearest_of(listed.iter().copied(), point),
            None => self.nearest_from_afar(point),
        }
    }

    #[inline(always)]
    fn nearest_of(&self, numbers: impl Iterator<Item = u32>, point: DVec3) -> usize {
        // The bits of a number that is not negative rise with it, so one least value gives both distance and triangle.
        let rank = |number: u32| {
            u64::from(
                self.outlines[number as usize]
                    .distance_squared(point)
                    .to_bits(),
            ) << 32
                | u64::from(number)
        };
        numbers.map(rank).min().unwrap_or(0) as u32 as usize
    }

    #[cold]
    fn nearest_from_afar(&self, point: DVec3) -> usize {
        let (own, reach) = (self.cell_of(point), IVec3::splat(2));
        let around = GridRange {
            min: own.saturating_sub(reach),
            max: own.saturating_add(reach),
        };
        let near = Vec::from_iter(
            around
                .cells()
                .filter_map(|cell| self.grid.get(cell))
                .flatten()
                .copied(),
        );
        match near.is_empty() {
            true => self.nearest_of(0..self.outlines.len() as u32, point),
            false => self.nearest_of(near.into_iter(), point),
        }
    }
}
