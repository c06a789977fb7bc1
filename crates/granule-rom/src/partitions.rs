//! The walls that pass between neighbouring voxels.
//!
//! The material on one side of a thin wall, such as a bucket's bottom or a bin's gate, moves independently of that on the
//! other. So a particle must not take its velocity from a voxel behind a wall, and no correction may flow through one.

use glam::{DQuat, DVec3, Vec3A};
use granule_geom::{Patch, Pose, Shape};
use granule_measure::Grid;

use crate::lattice::{Lattice, Site};
use crate::obstacles::Obstacle;
use crate::sight::{distance_to, first_hit};

/// A wall's place in the grid is rounded to this share of a voxel, so that one which barely moves is not traced again.
const POSE_ROUNDING: f64 = 0.125;

/// Two cuts through the same eight voxels are one if the cosine of the angle between them is over this, and the same
/// voxels lie in front of both.
const PARALLEL: f32 = 0.9;

/// A voxel's centre within this share of a voxel of a wall belongs to both sides.
const ON_THE_WALL: f32 = 0.03;

/// A wall as a plane among eight neighbouring voxels, in the coordinates of [`Site::fraction`].
#[derive(Clone, Copy, Debug)]
struct Cut {
    normal: Vec3A,
    offset: f32,
    /// The voxels behind the plane and those in front of it, as bits in the order of [`Lattice::corners`].
    sides: [u8; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Partitions {
    /// The rounded pose of each wall in the grid, for which the rest was traced.
    poses: Vec<Option<Pose>>,
    /// For each voxel, a bit for each axis along which a wall lies between its centre and that of the next voxel.
    obstructed: Vec<u8>,
    /// For each voxel, the cuts through the eight voxels of which it is the first.
    cuts: Vec<Vec<Cut>>,
}

impl Partitions {
    /// Makes the partitions of a grid with no walls.
    pub fn new(grid: &Grid) -> Self {
        Self {
            poses: Vec::new(),
            obstructed: vec![0; grid.voxels()],
            cuts: vec![Vec::new(); grid.voxels()],
        }
    }

    /// Traces the walls again if one has moved through the grid, which is `shift` from its place in training.
    pub fn update(&mut self, grid: &Grid, shift: DVec3, obstacles: &[Obstacle]) {
        let pose = |obstacle: &Obstacle| {
            // No material lies behind a plane.
            let is_plane = matches!(obstacle.shape, Shape::Plane { .. });
            let [start, _] = obstacle.path.filter(|_| !is_plane)?;
            Some(rounded_in_grid(start, &obstacle.shape, grid, shift))
        };
        if obstacles.iter().map(pose).eq(self.poses.iter().copied()) {
            return;
        }
        *self = Self::new(grid);
        for obstacle in obstacles {
            let pose = pose(obstacle);
            self.poses.push(pose);
            pose.inspect(|&pose| self.trace(grid, &obstacle.shape, pose));
        }
    }

    /// Whether a wall lies between the centres of two voxels that are neighbours along an axis.
    #[inline(always)]
    pub fn obstructs(&self, voxel: usize, neighbour: usize, axis: usize) -> bool {
        self.obstructed[voxel.min(neighbour)] >> axis & 1 == 1
    }

    /// The voxels around a site that are on its side of every wall, as bits in the order of [`Lattice::corners`].
    #[inline(always)]
    pub fn visible_from(&self, site: Site) -> u8 {
        let own_side =
            |cut: &Cut| cut.sides[usize::from(cut.normal.dot(site.fraction) > cut.offset)];
        (self.cuts[site.base].iter()).fold(u8::MAX, |visible, cut| visible & own_side(cut))
    }

    fn trace(&mut self, grid: &Grid, shape: &Shape, pose: Pose) {
        let (spacing, mut patch) = (grid.spacing(), Patch::default());
        for voxel in 0..grid.voxels() {
            let start = pose.undo(grid.centre(voxel));
            if !shape.is_near(start, spacing.max_element()) {
                continue;
            }
            let place = grid.place(voxel);
            for axis in (0..3).filter(|&axis| place[axis] + 1 < grid.counts()[axis]) {
                let end = pose.undo(grid.centre(voxel + grid.strides()[axis]));
                let mut is_solid = |point| distance_to(shape, point, 0.0, &mut patch) < 0.0;
                if is_solid(start) || is_solid(end) {
                    self.obstructed[voxel] |= 1 << axis;
                } else if let Some(hit) = first_hit(shape, start, end, &mut patch) {
                    self.obstructed[voxel] |= 1 << axis;
                    let normal = (pose.rotation * hit.normal * spacing).normalize();
                    self.cut_around(grid, voxel, axis, hit.share as f32, normal.as_vec3a());
                }
            }
        }
    }

    /// Adds a cut to each set of eight voxels that includes `voxel` and the next along `axis`. The wall crosses the line
    /// between those two at a `share` of its length.
    fn cut_around(&mut self, grid: &Grid, voxel: usize, axis: usize, share: f32, normal: Vec3A) {
        let (place, counts, strides) = (grid.place(voxel), grid.counts(), grid.strides());
        // Along each axis, `voxel` is the first or the second of the set.
        let ranks = |along: usize| {
            let fits = move |&rank: &usize| {
                (rank..rank + counts[along].max(2) - 1).contains(&place[along])
            };
            (0..if along == axis { 1 } else { 2 }).filter(fits)
        };
        for (x, y) in ranks(0).flat_map(|x| ranks(1).map(move |y| (x, y))) {
            for z in ranks(2) {
                let mut crossing = Vec3A::new(x as f32, y as f32, z as f32);
                crossing[axis] = share;
                let cut = Cut::new(normal, crossing);
                let cuts = &mut self.cuts[voxel - x * strides[0] - y * strides[1] - z * strides[2]];
                if !cuts.iter().any(|other| other.is_like(&cut)) {
                    cuts.push(cut);
                }
            }
        }
    }
}

impl Cut {
    fn new(normal: Vec3A, through: Vec3A) -> Self {
        let (offset, mut sides) = (normal.dot(through), [0; 2]);
        for corner in 0..8 {
            let height = normal.dot(Lattice::corner_fraction(corner)) - offset;
            sides[0] |= u8::from(height < ON_THE_WALL) << corner;
            sides[1] |= u8::from(height > -ON_THE_WALL) << corner;
        }
        Self {
            normal,
            offset,
            sides,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let (cosine, [behind, ahead]) = (self.normal.dot(other.normal), other.sides);
        (cosine > PARALLEL && self.sides == [behind, ahead])
            || (cosine < -PARALLEL && self.sides == [ahead, behind])
    }
}

/// A wall's pose relative to the grid at its place in training. It is rounded so that no point of the wall moves by much
/// over [`POSE_ROUNDING`] of a voxel.
fn rounded_in_grid(pose: Pose, shape: &Shape, grid: &Grid, shift: DVec3) -> Pose {
    let step = POSE_ROUNDING * grid.spacing().min_element();
    let (middle, size) = (shape.bounds()).map_or((DVec3::ZERO, step), |all| {
        (all.centre(), all.size().length())
    });
    let turn = step / size.max(8.0 * step);
    let parts = glam::DVec4::from(pose.rotation) / turn;
    let rotation = DQuat::from_vec4(parts.round()).normalize();
    let travel = ((pose.apply(middle) - middle - shift) / step).round() * step;
    Pose {
        rotation,
        translation: middle + travel - rotation * middle,
    }
}
