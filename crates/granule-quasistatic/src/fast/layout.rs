//! The neighbour list, packed for vectors.
//!
//! Sixteen particles form a block, and each row of a block holds one neighbour of each. Every pair is there twice, so
//! a block writes only its own forces. Particles are in spatial order, and nearby ones are sorted by their number of
//! neighbours so that few lanes are empty.

use granule_contact::Spring;

use super::LANES;
use super::history::Dots;
use super::kernel::Sums;
use super::real::Real;
use crate::Packing;
use crate::contacts::Neighbours;
use crate::minimiser::Balance;
use crate::vector::{dot, plus, scaled};

/// Particles that are sorted together by their number of neighbours.
const WINDOW: usize = 256;

/// One neighbour of each particle of a block, as they were when the list was made.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Row<T, const D: usize> {
    pub others: [u32; LANES],
    /// From the neighbour to the particle.
    pub offset: [[T; LANES]; D],
    /// The sum of the radii, and its square less that of the offset. An overlap follows from the second with no
    /// cancellation.
    pub reach: [T; LANES],
    pub excess: [T; LANES],
}

pub(super) struct Layout<T, const D: usize> {
    /// The particle in each place.
    pub order: Vec<u32>,
    pub rows: Vec<Row<T, D>>,
    /// `√r*` for each row, if the springs are Hertz's.
    pub curvatures: Vec<[T; LANES]>,
    /// Where each block's rows start, and the last one's end.
    pub starts: Vec<usize>,
    /// For each block, a bit for each particle that is near a wall.
    pub near_walls: Vec<u16>,
    /// The size of each particle's weight, if they have any.
    pub weights: Vec<[T; LANES]>,
    pub skin: f64,
    /// The units.
    pub length: f64,
    pub force: f64,
    height_energy: f64,
}

impl<T: Real, const D: usize> Layout<T, D> {
    pub fn new(packing: &Packing<D>, length: f64, skin: f64) -> Self {
        let (neighbours, count) = (Neighbours::new(packing, skin * length), packing.radii.len());
        let mut counts = vec![0; count];
        neighbours
            .pairs
            .iter()
            .flat_map(|pair| pair.sides)
            .for_each(|side| counts[side as usize] += 1);
        let mut order = neighbours.order.clone();
        order
            .chunks_mut(WINDOW)
            .for_each(|window| window.sort_by_key(|&index| counts[index as usize]));
        let (mut places, mut starts) = (vec![0; count], vec![0]);
        (0..)
            .zip(&order)
            .for_each(|(place, &index)| places[index as usize] = place);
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
        let mut curvatures = vec![
            lanes(0.0);
            if matches!(packing.spring, Spring::Linear(_)) {
                0
            } else {
                rows.len()
            }
        ];
        counts.fill(0);
        for pair in &neighbours.pairs {
            let (offset, sides) = (
                scaled(Neighbours::offset(pair, packing), length.recip()),
                pair.sides.map(|side| side as usize),
            );
            let radii = sides.map(|side| packing.radii[side] / length);
            let reach = radii[0] + radii[1];
            for (own, other, sign) in [(sides[0], sides[1], 1.0), (sides[1], sides[0], -1.0)] {
                let (index, lane) = (
                    starts[places[own] as usize / LANES] + counts[own],
                    places[own] as usize % LANES,
                );
                let row = &mut rows[index];
                counts[own] += 1;
                (0..D).for_each(|axis| row.offset[axis][lane] = T::of(sign * offset[axis]));
                (row.others[lane], row.reach[lane]) = (places[other], T::of(reach));
                row.excess[lane] = T::of(reach * reach - dot(offset, offset));
                if let Some(curvatures) = curvatures.get_mut(index) {
                    curvatures[lane] = T::of((radii[0] * radii[1] / reach).sqrt());
                }
            }
        }

        let mut near_walls = vec![0; starts.len() - 1];
        for place in neighbours
            .near_walls
            .iter()
            .map(|&index| places[index as usize] as usize)
        {
            near_walls[place / LANES] |= 1 << (place % LANES);
        }
        let force = packing.spring.force(length, length);
        let weight = dot(packing.weight, packing.weight).sqrt() / force;
        let weigh = |block: &[u32]| {
            std::array::from_fn(|lane| {
                T::of(block.get(lane).map_or(0.0, |&index| {
                    weight * Packing::<D>::volume_of(packing.radii[index as usize])
                }))
            })
        };
        let weights = order
            .chunks(LANES)
            .take_while(|_| weight > 0.0)
            .map(weigh)
            .collect();
        let (skin, height_energy) = (neighbours.skin / length, packing.height_energy());
        Self {
            order,
            rows,
            curvatures,
            starts,
            near_walls,
            weights,
            skin,
            length,
            force,
            height_energy,
        }
    }

    /// The length of a list of shifts. It is a power of two, so that masking an index proves it in range.
    pub fn room(&self) -> usize {
        self.order.len().next_power_of_two().max(LANES)
    }

    /// Where the particle in a place is, after a shift.
    pub fn position(&self, packing: &Packing<D>, place: usize, shift: [T; D]) -> [f64; D] {
        plus(
            packing.positions[self.order[place] as usize],
            self.length,
            shift.map(T::double),
        )
    }

    pub fn apply(&self, shifts: &[[T; D]], packing: &mut Packing<D>) {
        for (place, &index) in self.order.iter().enumerate() {
            packing.positions[index as usize] = self.position(packing, place, shifts[place]);
        }
    }

    /// In the packing's units.
    pub fn energy(&self, sums: &Sums) -> f64 {
        sums.energy() * self.force * self.length + self.height_energy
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
