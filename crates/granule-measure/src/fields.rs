//! Coarse-graining (Wallin and Servin, "Data-driven model order reduction for granular media", section 4).
//!
//! Each kernel is a product of one weight for each axis, and each particle's weights sum to 1. Mass and momentum inside
//! the grid are therefore conserved exactly. The paper's Gaussian, cut at 3R, would lose 2.9% of them.

use std::f64::consts::SQRT_2;

use glam::{DMat3, DVec3};
use granule_geom::Cell;

use crate::{Ball, Grid, MeasureError};

/// How a particle is shared among voxels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kernel {
    /// Each voxel gets the fraction of the particle's bounding box that lies in it.
    Heaviside,
    /// The particle is spread as a normal distribution with this standard deviation R, in m, cut off at 3R.
    Gaussian(f64),
}

/// Density, velocity, granular temperature and stress on a grid, as means over the snapshots that were added.
#[derive(Clone, Debug)]
pub struct Fields {
    grid: Grid,
    kernel: Kernel,
    cell: Cell,
    sums: Vec<Sums>,
    snapshots: u32,
    /// Working memory. For each axis, the voxels that the current particle reaches, as offsets in `sums` with weights.
    shares: [Vec<(usize, f64)>; 3],
}

/// The weighted sums of one voxel over all snapshots.
#[derive(Clone, Copy, Debug)]
struct Sums {
    mass: f64,
    momentum: DVec3,
    /// The momentum flux, `Σ m v ⊗ v`.
    flux: DMat3,
    /// The contacts' virial, `Σ f ⊗ branch`.
    virial: DMat3,
}

/// The count of numbers in one [`Sums`].
const NUMBERS: usize = 22;

const EMPTY: Sums = Sums {
    mass: 0.0,
    momentum: DVec3::ZERO,
    flux: DMat3::ZERO,
    virial: DMat3::ZERO,
};

fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

impl Fields {
    /// Fields with no snapshot yet. The grid wraps around where it is as long as a periodic cell.
    pub fn new(grid: Grid, kernel: Kernel, cell: Cell) -> Result<Self, MeasureError> {
        if let Kernel::Gaussian(width) = kernel
            && !(width > 0.0 && width <= 10.0 * (grid.max() - grid.min()).min_element())
        {
            return Err(MeasureError::Width(width));
        }
        Ok(Self {
            grid,
            kernel,
            cell,
            sums: vec![EMPTY; grid.voxels()],
            snapshots: 0,
            shares: Default::default(),
        })
    }

    /// Forgets every snapshot.
    pub fn clear(&mut self) {
        self.sums.fill(EMPTY);
        self.snapshots = 0;
    }

    /// The accumulated snapshots as numbers for a checkpoint, which [`resume`](Self::resume) restores exactly.
    pub fn suspend(&self) -> Vec<f64> {
        let mut numbers = vec![self.snapshots.into()];
        for sums in self.sums.iter().take_while(|_| self.snapshots > 0) {
            numbers.push(sums.mass);
            numbers.extend(sums.momentum.to_array());
            numbers.extend(sums.flux.to_cols_array());
            numbers.extend(sums.virial.to_cols_array());
        }
        numbers
    }

    /// Replaces the snapshots with those that [`suspend`](Self::suspend) gave for the same grid. It fails, and changes
    /// nothing, if the count of numbers does not fit the grid.
    pub fn resume(&mut self, numbers: &[f64]) -> Result<(), MeasureError> {
        let (&snapshots, rest) = numbers.split_first().ok_or(MeasureError::Suspended)?;
        let voxels = if snapshots > 0.0 { self.sums.len() } else { 0 };
        if rest.len() != NUMBERS * voxels {
            return Err(MeasureError::Suspended);
        }
        self.clear();
        self.snapshots = snapshots as u32;
        for (sums, numbers) in self.sums.iter_mut().zip(rest.chunks(NUMBERS)) {
            *sums = Sums {
                mass: numbers[0],
                momentum: DVec3::from_slice(&numbers[1..]),
                flux: DMat3::from_cols_slice(&numbers[4..]),
                virial: DMat3::from_cols_slice(&numbers[13..]),
            };
        }
        Ok(())
    }

    /// Adds a snapshot, with the grid moved by `shift`. Each ball comes with its velocity, which is not made relative
    /// to the moving grid. Each contact is given as a particle's centre, the other centre or the point on a wall, and
    /// the force on the first particle. Without contacts, the stress is only its kinetic part.
    pub fn add(
        &mut self,
        shift: DVec3,
        balls: impl Iterator<Item = (Ball, DVec3)>,
        contacts: impl Iterator<Item = [DVec3; 3]>,
    ) {
        self.snapshots += 1;
        for (ball, velocity) in balls {
            let flux = outer(velocity, velocity);
            self.spread(ball.position - shift, ball.diameter, |sums, share| {
                let mass = share * ball.mass;
                sums.mass += mass;
                sums.momentum += mass * velocity;
                sums.flux += flux * mass;
            });
        }
        for [from, to, force] in contacts {
            let virial = outer(force, from - to);
            let (middle, length) = (from.midpoint(to) - shift, from.distance(to));
            self.spread(middle, length, |sums, share| sums.virial += virial * share);
        }
    }

    /// Calls `add` with each voxel that the kernel around `point` reaches, and its weight. `width` is the side of the
    /// Heaviside kernel's box.
    fn spread(&mut self, point: DVec3, width: f64, mut add: impl FnMut(&mut Sums, f64)) {
        let size = self.grid.max() - self.grid.min();
        let (spacing, counts) = (self.grid.spacing(), self.grid.counts());
        let point = 0.5 * size + self.cell.shortest(point - self.grid.min() - 0.5 * size);
        let reach = match self.kernel {
            Kernel::Heaviside => (0.5 * width).max(1e-6 * spacing.min_element()),
            Kernel::Gaussian(width) => 3.0 * width,
        };
        let cumulative = |offset: f64| match self.kernel {
            Kernel::Heaviside => 0.5 * offset.clamp(-reach, reach) / reach,
            Kernel::Gaussian(width) => {
                0.5 * libm::erf(offset.clamp(-reach, reach) / (SQRT_2 * width))
                    / libm::erf(3.0 / SQRT_2)
            }
        };
        for (axis, shares) in self.shares.iter_mut().enumerate() {
            let (count, stride) = (counts[axis] as i64, self.grid.strides()[axis]);
            let wraps = (self.cell.period()[axis] - size[axis]).abs() <= 1e-9 * size[axis];
            let [first, last] =
                [-reach, reach].map(|side| ((point[axis] + side) / spacing[axis]).floor() as i64);
            let places = if wraps {
                first..=last
            } else {
                first.max(0)..=last.min(count - 1)
            };
            let share = |place: i64| {
                cumulative((place + 1) as f64 * spacing[axis] - point[axis])
                    - cumulative(place as f64 * spacing[axis] - point[axis])
            };
            shares.clear();
            let offset = |place: i64| place.rem_euclid(count) as usize * stride;
            shares.extend(places.map(|place| (offset(place), share(place))));
            if shares.is_empty() {
                return;
            }
        }
        for (x, along_x) in &self.shares[0] {
            for (y, along_y) in &self.shares[1] {
                for (z, along_z) in &self.shares[2] {
                    add(&mut self.sums[x + y + z], along_x * along_y * along_z);
                }
            }
        }
    }

    fn per_volume(&self) -> f64 {
        (self.grid.spacing().element_product() * f64::from(self.snapshots.max(1))).recip()
    }

    /// The mass density of each voxel, in kg/m³.
    pub fn density(&self) -> impl Iterator<Item = f64> {
        self.sums.iter().map(|sums| sums.mass * self.per_volume())
    }

    /// The mass-weighted mean velocity of each voxel, in m/s. It is zero in an empty voxel.
    pub fn velocity(&self) -> impl Iterator<Item = DVec3> {
        self.sums.iter().map(Sums::velocity)
    }

    /// The granular temperature of each voxel: the mean squared deviation from its mean velocity, in m²/s².
    pub fn temperature(&self) -> impl Iterator<Item = f64> {
        self.sums.iter().map(|sums| {
            (sums.fluctuation().diagonal().element_sum() / sums.mass.max(f64::MIN_POSITIVE))
                .max(0.0)
        })
    }

    /// The sum of the contact and kinetic stress in each voxel, in Pa, positive in compression.
    pub fn stress(&self) -> impl Iterator<Item = DMat3> {
        (self.sums.iter()).map(|sums| (sums.virial + sums.fluctuation()) * self.per_volume())
    }
}

impl Sums {
    fn velocity(&self) -> DVec3 {
        if self.mass > 0.0 {
            self.momentum / self.mass
        } else {
            DVec3::ZERO
        }
    }

    fn fluctuation(&self) -> DMat3 {
        self.flux - outer(self.momentum, self.velocity())
    }
}

/// The root of a density-weighted mean of squared speeds, divided by a characteristic `speed` (Wallin and Servin, Eq.
/// 11 and 12). Each item is one voxel's density and squared speed. For the velocity error the square is that of the
/// difference between two velocities, and for the temperature error it is the granular temperature. Returns `None` if
/// there is no mass.
pub fn speed_error(
    densities_and_squares: impl Iterator<Item = (f64, f64)>,
    speed: f64,
) -> Option<f64> {
    let (mass, sum) = densities_and_squares.fold((0.0, 0.0), |sums, (density, square)| {
        (sums.0 + density, sums.1 + density * square)
    });
    (mass > 0.0).then(|| (sum / mass).sqrt() / speed)
}
