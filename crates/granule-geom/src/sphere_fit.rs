//! A few overlapping spheres in the shape of a stone.
//!
//! The stone is cut into voxels. A set of spheres scores 1 for each voxel of the stone that it covers, and loses 1 for each other
//! voxel. Spheres are added where they gain most, and after each all are moved and resized for as long as that gains.

use std::f64::consts::PI;

use glam::{DVec3, IVec3};

use crate::{GeomError, Mesh, Shape};

/// The stone is cut into about this many voxels, unless its box would then have more than the second number.
const VOXELS: [f64; 2] = [8e3, 2e6];

/// No sphere's radius is under this share of the stone's size, unless the stone is thinner. Small spheres shorten a run's step.
const LEAST_RADIUS: f64 = 0.15;

/// A further sphere must gain more voxels than this, which is a fifth of a percent of the stone.
const LEAST_GAIN: i32 = 16;

/// The number of places that are tried for each new sphere.
const PLACES: usize = 150;

/// Spheres that stand for a closed mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SphereFit {
    /// Each sphere's centre and diameter.
    pub spheres: Vec<(DVec3, f64)>,
    /// The volume that the spheres share with the mesh, over that of both together. It is 1 for a perfect fit.
    pub likeness: f64,
}

/// A centre and a radius, both in voxels.
type Ball = (DVec3, f64);

struct Voxels {
    counts: IVec3,
    is_stone: Vec<bool>,
    /// The number of spheres that cover each voxel.
    covers: Vec<u16>,
}

impl Voxels {
    fn place(&self, index: usize) -> DVec3 {
        let (index, counts) = (index as i32, self.counts);
        IVec3::new(
            index % counts.x,
            index / counts.x % counts.y,
            index / (counts.x * counts.y),
        )
        .as_dvec3()
    }

    /// The indices of the voxels in a ball. Those beyond the grid have none.
    fn within(&self, (centre, radius): Ball) -> impl Iterator<Item = Option<usize>> + use<> {
        let counts = self.counts;
        let span = |middle: f64, square: f64| {
            let half = if square < 0.0 { -1.0 } else { square.sqrt() };
            (middle - half).ceil() as i32..(middle + half).floor() as i32 + 1
        };
        let left = |square: f64, at: i32, middle: f64| square - (f64::from(at) - middle).powi(2);
        span(centre.z, radius * radius).flat_map(move |z| {
            let square = left(radius * radius, z, centre.z);
            span(centre.y, square).flat_map(move |y| {
                span(centre.x, left(square, y, centre.y)).map(move |x| {
                    let voxel = IVec3::new(x, y, z);
                    let is_on_grid = voxel.min_element() >= 0 && voxel.cmplt(counts).all();
                    is_on_grid.then(|| (x + counts.x * (y + counts.y * z)) as usize)
                })
            })
        })
    }

    /// What adding a ball would add to the score.
    fn gain(&self, ball: Ball) -> i32 {
        let score = |index: usize| match self.covers[index] {
            0 => 2 * i32::from(self.is_stone[index]) - 1,
            _ => 0,
        };
        self.within(ball).map(|index| index.map_or(-1, score)).sum()
    }

    fn cover(&mut self, ball: Ball, change: i16) {
        for index in self.within(ball).flatten() {
            self.covers[index] = self.covers[index].wrapping_add_signed(change);
        }
    }

    /// The best of the balls that are tried on uncovered stone, unless none gains enough.
    fn best_new_ball(&self, least: f64) -> Option<Ball> {
        let is_bare = |index: &usize| self.is_stone[*index] && self.covers[*index] == 0;
        let bare = Vec::from_iter((0..self.covers.len()).filter(is_bare));
        let centres = bare.iter().step_by(bare.len() / PLACES + 1);
        let balls = centres
            .flat_map(|&index| [1.0, 1.5, 2.2].map(|times| (self.place(index), times * least)));
        let best = balls.max_by_key(|&ball| self.gain(ball))?;
        Some(self.improved(best, least)).filter(|&ball| self.gain(ball) > LEAST_GAIN)
    }

    /// A ball that is not on the grid, moved and resized by ever smaller steps for as long as that gains.
    fn improved(&self, mut ball: Ball, least: f64) -> Ball {
        let mut gain = self.gain(ball);
        for step in [1.0, 0.4] {
            let shifts = DVec3::AXES
                .into_iter()
                .flat_map(|axis| [axis, -axis])
                .chain([DVec3::ZERO]);
            let changes = shifts
                .flat_map(|shift| [0.0, 0.5, -0.5].map(|growth| (shift * step, growth * step)));
            loop {
                let before = gain;
                for (shift, growth) in changes.clone() {
                    let other = (ball.0 + shift, (ball.1 + growth).max(least));
                    let found = self.gain(other);
                    if found > gain {
                        (ball, gain) = (other, found);
                    }
                }
                if gain == before {
                    break;
                }
            }
        }
        ball
    }
}

impl SphereFit {
    /// Fits at most `count` spheres to a mesh. There are fewer if more would not help.
    ///
    /// # Errors
    ///
    /// If the mesh is open, or is too thin to hold any sphere.
    pub fn new(mesh: &Mesh, count: usize) -> Result<Self, GeomError> {
        let shape = Shape::Mesh(mesh.clone());
        let (volume, area) = (shape.solid()?.mass, shape.shell()?.mass);
        let size = libm::cbrt(6.0 / PI * volume);
        let bounds = mesh.bounds().grown(LEAST_RADIUS * size);
        let side =
            libm::cbrt((volume / VOXELS[0]).max(bounds.size().element_product() / VOXELS[1]));
        // The volume over the area is half of a plate's thickness.
        let least = ((LEAST_RADIUS * size).min(volume / area) / side).max(1.0);
        let counts = (bounds.size() / side).ceil().as_ivec3() + 1;
        if counts.as_dvec3().element_product() > 10.0 * VOXELS[1] {
            return Err(GeomError::NoVolume);
        }
        let mut voxels = Voxels {
            counts,
            is_stone: Vec::new(),
            covers: vec![0; counts.element_product() as usize],
        };
        let is_stone = |index| mesh.encloses(bounds.min + voxels.place(index) * side);
        voxels.is_stone = (0..voxels.covers.len()).map(is_stone).collect();

        let mut balls = Vec::new();
        while let Some(ball) = voxels.best_new_ball(least).filter(|_| balls.len() < count) {
            voxels.cover(ball, 1);
            balls.push(ball);
            for _ in 0..if balls.len() == count { 8 } else { 2 } {
                for ball in &mut balls {
                    voxels.cover(*ball, -1);
                    *ball = voxels.improved(*ball, least);
                    voxels.cover(*ball, 1);
                }
            }
        }
        let tally = |test: fn(bool, bool) -> bool| {
            let each = voxels.is_stone.iter().zip(&voxels.covers);
            each.filter(|(is_stone, covers)| test(**is_stone, **covers > 0))
                .count() as f64
        };
        let likeness =
            tally(|stone, covered| stone && covered) / tally(|stone, covered| stone || covered);
        let in_metres =
            |&(centre, radius): &Ball| (bounds.min + centre * side, 2.0 * radius * side);
        let spheres = Vec::from_iter(balls.iter().map(in_metres));
        (!spheres.is_empty())
            .then_some(Self { spheres, likeness })
            .ok_or(GeomError::NoVolume)
    }
}
