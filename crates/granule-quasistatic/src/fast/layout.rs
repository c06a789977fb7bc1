//! The neighbour list, packed for vectors.
//!
//! Sixteen particles form a block, and each row of a block holds one neighbour of each. Every pair is there twice, so
//! a block writes only its own forces. Particles are in spatial order, and nearby ones are sorted by their number of
//! neighbours so that few lanes are empty.

use granule_contact::Spring;
use granule_geom::BoxTree;

use super::LANES;
use super::history::Dots;
use super::kernel::Sums;
use super::real::Real;
use crate::Packing;
use crate::contacts::Neighbours;
use crate::convergence::Balance;
use crate::vector::{dot, plus, scaled};

/// Within each run of this many nearby particles, they are sorted by their number of neighbours.
const WINDOW: usize = 256;

/// One neighbour of each particle of a block, as they were when the list was made.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Row<T, const D: usize> {
    pub others: [u32; LANES],
    /// The vector from the neighbour to the particle.
    pub offset: [[T; LANES]; D],
    /// The sum of the radii, and `reach² - offset²`. The overlap follows from the latter with no cancellation.
    pub reach: [T; LANES],
    pub excess: [T; LANES],
}

pub(super) struct Layout<T, const D: usize> {
    /// The index in the packing of the particle at each place of this layout.
    pub order: Vec<u32>,
    pub rows: Vec<Row<T, D>>,
    /// For each row, the root of the reduced radius `r*`. Empty unless the springs are Hertz's.
    pub root_radii: Vec<[T; LANES]>,
    /// Where each block's rows start, and the last one's end.
    pub starts: Vec<usize>,
    /// For each block, a bit for each particle that is near a wall.
    pub near_walls: Vec<u16>,
    pub wall_tree: BoxTree,
    /// The size of each particle's weight, by block. Empty if there is no gravity.
    pub weights: Vec<[T; LANES]>,
    pub skin: f64,
    /// The units of length and force, in those of the packing.
    pub length: f64,
    pub force: f64,
    weight_energy: f64,
}

impl<T: Real, const D: usize> Layout<T, D> {
    pub fn new(packing: &Packing<D>, length: f64, skin: f64) -> Self {
        let (neighbours, count) = (Neighbours::new(packing, skin * length), packing.radii.len());
        let mut counts = vec![0; count];
        for side in neighbours.pairs.iter().flat_map(|pair| pair.sides) {
            counts[side as usize] += 1;
        }
        let mut order = neighbours.order.clone();
        for window in order.chunks_mut(WINDOW) {
            window.sort_by_key(|&index| counts[index as usize]);
        }
        let (mut places, mut starts) = (vec![0; count], vec![0]);
        for (place, &index) in (0..).zip(&order) {
            places[index as usize] = place;
        }
        for block in order.chunks(LANES) {
            starts.push(starts[starts.len() - 1] + counts[block[block.len() - 1] as usize]);
        }

        let lanes = |value: f64| [T::of(value); LANES];
        let idle = Row {
            others: [0; LANES],
            offset: [lanes(1e3); D],
            reach: lanes(1.0),
            excess: lanes(-1e6),
        };
        let mut rows = vec![idle; starts[starts.len() - 1]];
        let is_hertz = !matches!(packing.spring, Spring::Linear(_));
        let mut root_radii = vec![lanes(0.0); if is_hertz { rows.len() } else { 0 }];
        counts.fill(0);
        for pair in &neighbours.pairs {
            let offset = scaled(Neighbours::offset(pair, packing), length.recip());
            let sides = pair.sides.map(|side| side as usize);
            let radii = sides.map(|side| packing.radii[side] / length);
            let reach = radii[0] + radii[1];
            for (own, other, sign) in [(sides[0], sides[1], 1.0), (sides[1], sides[0], -1.0)] {
                let place = places[own] as usize;
                let (index, lane) = (starts[place / LANES] + counts[own], place % LANES);
                let row = &mut rows[index];
                counts[own] += 1;
                (0..D).for_each(|axis| row.offset[axis][lane] = T::of(sign * offset[axis]));
                (row.others[lane], row.reach[lane]) = (places[other], T::of(reach));
                row.excess[lane] = T::of(reach * reach - dot(offset, offset));
                if let Some(root_radii) = root_radii.get_mut(index) {
                    root_radii[lane] = T::of((radii[0] * radii[1] / reach).sqrt());
                }
            }
        }

        let mut near_walls = vec![0; starts.len() - 1];
        for &index in &neighbours.near_walls {
            let place = places[index as usize] as usize;
            near_walls[place / LANES] |= 1 << (place % LANES);
        }
        let force = packing.spring.force(length, length);
        let weight = dot(packing.weight, packing.weight).sqrt() / force;
        let blocks = if weight > 0.0 { near_walls.len() } else { 0 };
        let mut weights = vec![lanes(0.0); blocks];
        for (own, &index) in weights.as_flattened_mut().iter_mut().zip(&order) {
            *own = T::of(weight * Packing::<D>::volume_of(packing.radii[index as usize]));
        }
        let (skin, weight_energy) = (neighbours.skin / length, packing.weight_energy());
        Self {
            order,
            rows,
            root_radii,
            starts,
            near_walls,
            wall_tree: neighbours.wall_tree,
            weights,
            skin,
            length,
            force,
            weight_energy,
        }
    }

    /// The length of a list of shifts. It is a power of two, so that masking an index proves it in range.
    pub fn room(&self) -> usize {
        self.order.len().next_power_of_two().max(LANES)
    }

    /// Where the particle in a place is, after a shift.
    pub fn position(&self, packing: &Packing<D>, place: usize, shift: [T; D]) -> [f64; D] {
        let start = packing.positions[self.order[place] as usize];
        plus(start, self.length, shift.map(T::double))
    }

    pub fn apply(&self, shifts: &[[T; D]], packing: &mut Packing<D>) {
        for (place, &index) in self.order.iter().enumerate() {
            packing.positions[index as usize] = self.position(packing, place, shifts[place]);
        }
    }

    /// The potential energy, in the packing's units.
    pub fn energy(&self, sums: &Sums) -> f64 {
        sums.energy() * self.force * self.length + self.weight_energy
    }

    pub fn balance(&self, sums: &Sums, dots: &Dots) -> Balance {
        Balance {
            contacts: sums.contacts,
            forces: sums.forces * self.force,
            overlaps: sums.overlaps * self.length,
            squared_gradient: dots.squared_gradient() * self.force * self.force,
        }
    }
}
