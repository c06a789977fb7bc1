//! Particles in a cell.

use std::array::from_fn;
use std::f64::consts::PI;

use granule_contact::Spring;
use granule_geom::Cell;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use crate::error::require;
use crate::{PackingError, Wall};

/// A periodic cell is at least this many of its largest diameters long, which leaves a neighbour list some skin.
const LEAST_PERIOD: f64 = 2.1;

/// The most particles of like size that may, on average, share a box as wide as they are.
const CROWD: usize = 300;

/// Discs (`D` = 2) or spheres (`D` = 3) in a cell that reaches from the origin to `size`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Packing<const D: usize> {
    /// The particles' centres.
    pub positions: Vec<[f64; D]>,
    /// The particles' radii, one for each centre.
    pub radii: Vec<f64>,
    /// The cell's lengths.
    pub size: [f64; D],
    /// The axes along which the cell repeats. The others have a wall at each end.
    pub periodic: [bool; D],
    /// Further walls, which stay where they are when the cell is deformed.
    pub walls: Vec<Wall>,
    /// The force of every contact.
    pub spring: Spring,
    /// The force on each unit of a particle's volume or area: density times gravity.
    pub weight: [f64; D],
}

impl<const D: usize> Packing<D> {
    /// A periodic, weightless packing with linear springs of stiffness 1.
    pub fn new(positions: Vec<[f64; D]>, radii: Vec<f64>, size: [f64; D]) -> Self {
        const { assert!(D == 2 || D == 3, "a packing has two or three dimensions") };
        Self {
            positions,
            radii,
            size,
            periodic: [true; D],
            walls: Vec::new(),
            spring: Spring::Linear(1.0),
            weight: [0.0; D],
        }
    }

    /// Particles anywhere in the unit cell, with overlaps of any depth, as in the paper's section 3.1. Their radii are
    /// uniform from the least to `ratio` times that, and their volumes sum to `fraction`.
    pub fn random(
        count: usize,
        fraction: f64,
        ratio: f64,
        seed: u64,
    ) -> Result<Self, PackingError> {
        check_count(count)?;
        let is_share = (1e-6..1.0).contains(&fraction);
        require(is_share, "the packing fraction", "between 0 and 1")?;
        require(
            (1.0..=1e3).contains(&ratio),
            "the ratio of the greatest to the least radius",
            "from 1 to 1,000",
        )?;
        let mut random = uniform(seed);
        let positions = (0..count).map(|_| from_fn(|_| random())).collect();
        let radii = (0..count).map(|_| 1.0 + (ratio - 1.0) * random());
        let mut packing = Self::new(positions, radii.collect(), [1.0; D]);
        let scale = libm::pow(fraction / packing.fraction(), 1.0 / D as f64);
        packing.radii.iter_mut().for_each(|radius| *radius *= scale);
        Ok(packing)
    }

    /// The cell's volume, or area.
    pub fn volume(&self) -> f64 {
        self.size.iter().product()
    }

    /// The particles' volumes over the cell's.
    pub fn fraction(&self) -> f64 {
        self.volumes().sum::<f64>() / self.volume()
    }

    /// Stretches the cell and the positions by a true strain along each axis. Nothing changes if the cell would be
    /// too small. Pure shear by the paper's γ is `[γ/2, -γ/2]`.
    pub fn deform(&mut self, strain: [f64; D]) -> Result<(), PackingError> {
        let stretch = strain.map(libm::exp);
        self.check_size(from_fn(|axis| self.size[axis] * stretch[axis]))?;
        for point in self.positions.iter_mut().chain([&mut self.size]) {
            *point = from_fn(|axis| point[axis] * stretch[axis]);
        }
        Ok(())
    }

    /// Checks that the packing's values are in range, and that its cell is large enough.
    pub fn validate(&self) -> Result<(), PackingError> {
        let count = self.positions.len();
        check_count(count)?;
        let has_radii = self.radii.len() == count;
        require(has_radii, "the number of radii", "that of the positions")?;
        let is_sound = |value: f64| (1e-30..1e30).contains(&value);
        let has_size = self.size.into_iter().all(is_sound);
        require(has_size, "the cell's lengths", "above zero")?;
        let stiffness = self.spring.force(1.0, 1.0);
        require(is_sound(stiffness), "the stiffness", "above zero")?;
        let is_finite = self.weight.iter().all(|weight| weight.abs() < 1e30);
        require(is_finite, "the weight", "finite")?;
        let is_held = |axis: usize| self.weight[axis] == 0.0 || !self.periodic[axis];
        let rule = "zero along a periodic axis, where no wall could bear it";
        require((0..D).all(is_held), "gravity", rule)?;
        let is_near =
            |position: &[f64; D]| (0..D).all(|axis| position[axis].abs() <= 1e3 * self.size[axis]);
        let is_usable =
            |index: usize| is_sound(self.radii[index]) && is_near(&self.positions[index]);
        if let Some(bad) = (0..count).find(|&index| !is_usable(index)) {
            return Err(PackingError::Particle(bad));
        }
        self.walls.iter().try_for_each(Wall::validate)?;
        self.check_size(self.size)?;
        self.check_crowding()
    }

    fn check_size(&self, size: [f64; D]) -> Result<(), PackingError> {
        let is_finite = size.iter().all(|length| *length < 1e30);
        require(is_finite, "the cell's lengths", "finite")?;
        let widest = self.widest();
        for (axis, (length, periodic)) in size.into_iter().zip(self.periodic).enumerate() {
            let needed = widest * if periodic { LEAST_PERIOD } else { 1.0 - 1e-9 };
            if length < needed {
                return Err(PackingError::CellTooSmall {
                    axis,
                    length,
                    needed,
                });
            }
        }
        Ok(())
    }

    fn check_crowding(&self) -> Result<(), PackingError> {
        // Each particle is compared with those within a factor of two of its size.
        let mut boxes: FxHashMap<(i32, [i64; D]), usize> = FxHashMap::default();
        for (position, radius) in self.positions.iter().zip(&self.radii) {
            let level = libm::ilogb(*radius);
            let width = libm::ldexp(2.0, level);
            let place = self.wrapped(*position).map(|along| (along / width) as i64);
            *boxes.entry((level, place)).or_default() += 1;
        }
        let pairs: usize = boxes.values().map(|count| count * count).sum();
        (pairs <= CROWD * self.radii.len())
            .then_some(())
            .ok_or(PackingError::Crowded)
    }

    pub(crate) fn volumes(&self) -> impl Iterator<Item = f64> {
        self.radii.iter().map(|&radius| Self::volume_of(radius))
    }

    pub(crate) fn volume_of(radius: f64) -> f64 {
        PI * radius * radius * if D == 2 { 1.0 } else { 4.0 / 3.0 * radius }
    }

    /// The greatest diameter of any particle.
    pub(crate) fn widest(&self) -> f64 {
        2.0 * self.radii.iter().copied().fold(0.0, f64::max)
    }

    pub(crate) fn mean_diameter(&self) -> f64 {
        2.0 * self.radii.iter().sum::<f64>() / self.radii.len() as f64
    }

    /// The widest skin with which a pair still meets through one image only.
    pub(crate) fn greatest_skin(&self) -> f64 {
        let (periods, widest) = ((0..D).filter(|&axis| self.periodic[axis]), self.widest());
        periods
            .map(|axis| 0.5 * self.size[axis] - widest)
            .fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn cell(&self) -> Cell {
        let period =
            |axis: usize| (axis < D && self.periodic[axis]).then(|| (0.0, self.size[axis]));
        Cell::new(from_fn(period)).unwrap_or(Cell::OPEN)
    }

    /// The periodic image of a point that lies in the cell.
    #[inline]
    pub(crate) fn wrapped(&self, point: [f64; D]) -> [f64; D] {
        from_fn(|axis| {
            let (coordinate, length) = (point[axis], self.size[axis]);
            if !self.periodic[axis] || (0.0..length).contains(&coordinate) {
                coordinate
            } else {
                coordinate.rem_euclid(length)
            }
        })
    }

    pub(crate) fn wrap(&mut self) {
        for index in 0..self.positions.len() {
            self.positions[index] = self.wrapped(self.positions[index]);
        }
    }

    /// Wraps the positions into the cell, and moves centres that coincide slightly apart, because the force between
    /// them has no direction. Those may then be just outside the cell.
    pub(crate) fn separate_coincident(&mut self) {
        let (mut seen, mut random) = (rustc_hash::FxHashSet::default(), uniform(0));
        self.wrap();
        for (position, radius) in self.positions.iter_mut().zip(&self.radii) {
            if !seen.insert(position.map(|coordinate| (coordinate + 0.0).to_bits())) {
                *position =
                    position.map(|coordinate| coordinate + 1e-3 * radius * (random() - 0.5));
            }
        }
    }
}

fn check_count(count: usize) -> Result<(), PackingError> {
    let fits = (1..1 << 28).contains(&count);
    require(fits, "the number of particles", "from 1 to 268,435,455")
}

/// Gives numbers that are uniform from 0 up to 1, and the same on every platform.
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    move || (generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}
