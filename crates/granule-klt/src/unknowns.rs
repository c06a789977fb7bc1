//! Where each unknown is in the state: the free particles' displacements in blocks of eight, and then each piece's
//! amplitudes (Glösmann, section 4.5).

use std::ops::Range;

use glam::DVec3;
use granule_mcp::{Image, Subspace};

use crate::Body;
use crate::fast::{LANES, Lanes, flat, flat_mut, place};
use crate::pairs::{Pairs, in_spatial_order};
use crate::projection::Projection;

/// Within each run of this many nearby particles, they are sorted by their number of neighbours. That leaves few lanes
/// of the neighbour list empty.
const WINDOW: usize = 128;

/// A body at rest, and the subspace in which it moves.
#[derive(Debug)]
pub(crate) struct Unknowns {
    pub body: Body,
    pub pairs: Pairs,
    pub rest: Vec<DVec3>,
    pub subspace: Projection,
    /// The free particle in each slot.
    pub free: Vec<u32>,
    /// The range of each piece's amplitudes among the numbers of a state.
    pub pieces: Vec<Range<usize>>,
    /// The diagonal of `PᵀMP`, which is zero for padding.
    pub masses: Vec<Lanes>,
    /// For each unknown, the longest displacement that a unit of it gives any particle.
    pub reaches: Vec<Lanes>,
}

impl Unknowns {
    pub fn new(body: Body, pairs: Pairs, rest: Vec<DVec3>, subspace: Projection) -> Self {
        let is_free = |particle: &u32| subspace.image(*particle) == Image::Own;
        let mut free = in_spatial_order((0..rest.len() as u32).filter(is_free), &rest);
        if !free.is_empty() {
            let mut counts = vec![0; rest.len()];
            for &side in pairs.at(&rest, pairs.skin()).as_flattened() {
                counts[side as usize] += 1;
            }
            (free.chunks_mut(WINDOW))
                .for_each(|window| window.sort_by_key(|&particle| counts[particle as usize]));
        }
        let axes = body.axes().len();
        let mut end = free.len().next_multiple_of(LANES) * axes;
        let pieces = Vec::from_iter(subspace.pieces.iter().map(|piece| {
            let start = end;
            end += piece.modes.next_multiple_of(LANES);
            start..start + piece.modes
        }));
        let [mut masses, mut reaches] = [(); 2].map(|()| vec![Lanes::ZERO; end / LANES]);
        for (slot, &particle) in free.iter().enumerate() {
            for index in (0..axes).map(|axis| place(slot, axis, axes)) {
                (flat_mut(&mut masses)[index], flat_mut(&mut reaches)[index]) =
                    (body.masses[particle as usize], 1.0);
            }
        }
        for (range, basis) in pieces.iter().zip(0..) {
            flat_mut(&mut masses)[range.clone()].fill(1.0);
            for row in subspace.modes(basis).shapes.chunks(range.len()) {
                for (reach, shape) in flat_mut(&mut reaches)[range.clone()].iter_mut().zip(row) {
                    *reach = reach.max(shape.length());
                }
            }
        }
        Self {
            body,
            pairs,
            rest,
            subspace,
            free,
            pieces,
            masses,
            reaches,
        }
    }

    pub fn zeros(&self) -> Vec<Lanes> {
        vec![Lanes::ZERO; self.masses.len()]
    }

    /// The number of [`Lanes`] that the free particles take at the start of a state.
    pub fn free_length(&self) -> usize {
        self.free.len().div_ceil(LANES) * self.body.axes().len()
    }

    /// The index of each unknown among the numbers of a state, in an order that does not depend on the layout.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        let (mut slots, axes) = (Vec::from_iter(0..self.free.len()), self.body.axes().len());
        slots.sort_by_key(|&slot| self.free[slot]);
        let components = move |slot| (0..axes).map(move |axis| place(slot, axis, axes));
        let free = slots.into_iter().flat_map(components);
        free.chain(self.pieces.iter().cloned().flatten())
    }

    /// `P state + u`, where `u` is the supports' displacement (`order` 0) or velocity (1) at a time.
    pub fn prolong(&self, state: &[Lanes], time: f64, order: usize) -> Vec<DVec3> {
        let (state, axes) = (flat(state), self.body.axes());
        let mut vectors = vec![DVec3::ZERO; self.rest.len()];
        for (slot, &particle) in self.free.iter().enumerate() {
            for (axis, &along) in axes.iter().enumerate() {
                vectors[particle as usize][along] = state[place(slot, axis, axes.len())];
            }
        }
        for (particle, range, shapes) in self.modal_rows() {
            let parts = shapes.iter().zip(&state[range]);
            vectors[particle] = parts.map(|(shape, amplitude)| shape * amplitude).sum();
        }
        for support in &self.body.supports {
            let given = support.drive.at(time)[order];
            (support.particles.iter()).for_each(|&particle| vectors[particle as usize] = given);
        }
        vectors
    }

    /// `(PᵀMP)⁻¹ PᵀM` times a vector for each particle: the state that fits those vectors best, weighted by mass.
    pub fn project(&self, vectors: &[DVec3]) -> Vec<Lanes> {
        let (mut lanes, axes) = (self.zeros(), self.body.axes());
        let state = flat_mut(&mut lanes);
        for (slot, &particle) in self.free.iter().enumerate() {
            for (axis, &along) in axes.iter().enumerate() {
                state[place(slot, axis, axes.len())] = vectors[particle as usize][along];
            }
        }
        for (particle, range, shapes) in self.modal_rows() {
            let weighed = vectors[particle] * self.body.masses[particle];
            (state[range].iter_mut().zip(shapes))
                .for_each(|(amplitude, shape)| *amplitude += shape.dot(weighed));
        }
        lanes
    }

    /// `(PᵀMP)⁻¹ Pᵀ` times a force on each particle: the accelerations that they cause.
    pub fn restrict(&self, forces: &[DVec3]) -> Vec<Lanes> {
        let each = forces.iter().zip(&self.body.masses);
        self.project(&Vec::from_iter(each.map(|(force, mass)| force / mass)))
    }

    /// Each particle that moves in modes, with the range of its piece's amplitudes and its row of `P`.
    pub fn modal_rows(&self) -> impl Iterator<Item = (usize, Range<usize>, &[DVec3])> {
        (0..self.rest.len()).filter_map(|particle| match self.subspace.image(particle as u32) {
            Image::Modal { basis, row } => {
                let range = self.pieces[basis as usize].clone();
                Some((particle, range, self.subspace.modes(basis).row(row)))
            }
            _ => None,
        })
    }

    pub fn positions(&self, state: &[Lanes], time: f64) -> Vec<DVec3> {
        let mut positions = self.prolong(state, time, 0);
        (positions.iter_mut().zip(&self.rest)).for_each(|(position, rest)| *position += rest);
        positions
    }

    /// The mass-weighted dot product of two states.
    pub fn dot(&self, first: &[Lanes], second: &[Lanes]) -> f64 {
        let mut sum = Lanes::ZERO;
        for ((first, second), masses) in first.iter().zip(second).zip(&self.masses) {
            (0..LANES)
                .for_each(|lane| sum.0[lane] += first.0[lane] * second.0[lane] * masses.0[lane]);
        }
        sum.sum()
    }

    /// A bound on the length of the vector that any particle outside the supports has, for the numbers of a state that
    /// `value` gives by index.
    #[inline]
    pub fn longest_vector(&self, value: impl Fn(usize) -> f64) -> f64 {
        let (axes, reaches) = (self.body.axes().len(), flat(&self.reaches));
        let squared = |slot: usize| {
            (0..axes)
                .map(|axis| value(place(slot, axis, axes)).powi(2))
                .sum()
        };
        let of_piece = |range: &Range<usize>| {
            range
                .clone()
                .map(|mode| value(mode).abs() * reaches[mode])
                .sum()
        };
        let of_free = (0..self.free.len()).map(squared).fold(0.0, f64::max).sqrt();
        self.pieces.iter().map(of_piece).fold(of_free, f64::max)
    }

    /// The longest displacement that any one unknown of a state gives a particle, in spacings.
    pub fn longest_move(&self, state: &[Lanes]) -> f64 {
        let values = flat(state).iter().zip(flat(&self.reaches));
        let moves = values.map(|(value, reach)| (value * reach).abs());
        moves.fold(0.0, f64::max) / self.pairs.spacing
    }
}

/// Adds a multiple of one state to another.
#[inline(always)]
pub(crate) fn add(sum: &mut [Lanes], factor: f64, other: &[Lanes]) {
    (flat_mut(sum).iter_mut().zip(flat(other))).for_each(|(sum, other)| *sum += factor * other);
}

#[inline(always)]
pub(crate) fn scale(state: &mut [Lanes], factor: f64) {
    (flat_mut(state).iter_mut()).for_each(|value| *value *= factor);
}
