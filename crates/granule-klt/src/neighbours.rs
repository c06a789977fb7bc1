//! The neighbour list of the free particles, which also finds each piece's interface (Glösmann, section 4.3).

use std::ops::Range;

use fearless_simd::Level;
use glam::DVec3;
use granule_geom::Aabb;
use granule_geom::quick::larger;
use granule_mcp::{Image, Subspace};

use crate::fast::{LANES, Lanes, Law, List, Shapes, flat, flat_mut, place};
use crate::pairs::{in_spatial_order, near};
use crate::unknowns::Unknowns;

/// The particles are searched in their spatial order at rest until one has moved by this many cutoffs.
const RESORT_AFTER: f64 = 3.0;

/// The neighbour list, with the positions and forces of the particles in it. Each particle has a slot: first the free
/// ones, then those of each piece's interface, and then those of each support that are near enough to interact.
#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    list: List,
    /// All particles, in spatial order at rest.
    order: Vec<u32>,
    /// The state, the time and each support's displacement when the list was made.
    pub listed_state: Vec<Lanes>,
    pub listed_at: f64,
    driven: Vec<DVec3>,
    /// Each slot's position at rest, its displacement, and the force on it. Supports need no force.
    rest: Vec<Lanes>,
    displacements: Vec<Lanes>,
    pub forces: Vec<Lanes>,
    /// The range of each piece's interface in those three lists, with its rows of `P`, and the range of each support.
    interfaces: Vec<(Range<usize>, Shapes)>,
    supports: Vec<Range<usize>>,
    /// The number of listed pairs, and of the interfaces' particles times their modes.
    pub pairs: usize,
    pub interface_shapes: usize,
}

impl Neighbours {
    /// Lists the neighbours at rest. Returns `None` if there are no free particles and the pieces' samples hold all
    /// pairs.
    pub fn new(unknowns: &Unknowns) -> Option<Self> {
        (!unknowns.free.is_empty() || unknowns.subspace.keeps_every_pair).then(|| {
            let order = in_spatial_order(0..unknowns.rest.len() as u32, &unknowns.rest);
            let mut neighbours = Self {
                order,
                ..Self::default()
            };
            neighbours.renew(unknowns, &unknowns.zeros(), 0.0);
            neighbours
        })
    }

    /// The pairs within the skin of interacting that no piece's sample stands for.
    fn find(&self, unknowns: &Unknowns, positions: &[DVec3]) -> Vec<[u32; 2]> {
        let (subspace, potential) = (&unknowns.subspace, &unknowns.pairs);
        let (free, rest) = (&unknowns.free, &unknowns.rest);
        let mut pairs = match potential.potential.cutoff() {
            None => potential.at(positions, 0.0),
            Some(cutoff) => {
                let (range, mut order) = (cutoff + potential.skin(), self.order.clone());
                if !subspace.keeps_every_pair && !subspace.pieces.is_empty() {
                    let reach =
                        Aabb::around(free.iter().map(|&particle| positions[particle as usize]))
                            .grown(range);
                    order.retain(|&particle| reach.contains(positions[particle as usize]));
                }
                let limit = (RESORT_AFTER * cutoff).powi(2);
                let mut moves = positions.iter().zip(rest);
                if moves.any(|(now, rest)| now.distance_squared(*rest) > limit) {
                    order = in_spatial_order(order, positions);
                }
                near(&order, positions, range)
            }
        };
        let is_listed = |particle: u32| match subspace.image(particle) {
            Image::Modal { .. } => subspace.keeps_every_pair,
            image => image == Image::Own,
        };
        let is_listed = Vec::from_iter((0..rest.len() as u32).map(is_listed));
        pairs.retain(|&[first, second]| is_listed[first as usize] || is_listed[second as usize]);
        pairs
    }

    /// Makes the list again, for a state at a time.
    pub fn renew(&mut self, unknowns: &Unknowns, state: &[Lanes], time: f64) {
        let (body, subspace, axes) = (&unknowns.body, &unknowns.subspace, unknowns.body.axes());
        let pairs = self.find(unknowns, &unknowns.positions(state, time));
        let mut is_touched = vec![false; unknowns.rest.len()];
        (pairs.as_flattened().iter()).for_each(|&side| is_touched[side as usize] = true);
        let is_touched = |&particle: &u32| is_touched[particle as usize];
        let touched = |all: &[u32]| Vec::from_iter(all.iter().copied().filter(is_touched));

        let (mut slots, rest) = (vec![0; unknowns.rest.len()], &mut self.rest);
        rest.clear();
        let mut give_slots = |particles: &[u32]| {
            let start = rest.len();
            let length = particles.len().div_ceil(LANES) * axes.len();
            rest.resize(start + length, Lanes::ZERO);
            for (slot, &particle) in (start / axes.len() * LANES..).zip(particles) {
                slots[particle as usize] = slot as u32;
                for (axis, &along) in axes.iter().enumerate() {
                    flat_mut(rest)[place(slot, axis, axes.len())] =
                        unknowns.rest[particle as usize][along];
                }
            }
            start..rest.len()
        };
        let mut forced = give_slots(&unknowns.free).end;
        self.interfaces.clear();
        (self.pairs, self.interface_shapes) = (pairs.len(), 0);
        for piece in subspace.pieces.iter() {
            let interface = touched(&piece.particles);
            let rows = Vec::from_iter(interface.iter().filter_map(|&particle| {
                match subspace.image(particle) {
                    Image::Modal { basis, row } => Some(subspace.modes(basis).row(row)),
                    _ => None,
                }
            }));
            let shapes = Shapes::new(rows.len(), piece.modes, axes.len(), |row, mode, axis| {
                rows[row][mode][axes[axis]]
            });
            let range = give_slots(&interface);
            forced = range.end;
            self.interface_shapes += rows.len() * piece.modes;
            self.interfaces.push((range, shapes));
        }
        self.supports = (body.supports.iter())
            .map(|support| give_slots(&touched(&support.particles)))
            .collect();

        let slots_of = |pair: &[u32; 2]| pair.map(|side| slots[side as usize]);
        let listed = Vec::from_iter(pairs.iter().map(slots_of));
        let neutral = |index: usize| unknowns.pairs.neutral(pairs[index]);
        let is_shared = unknowns.pairs.potential.neutral_distance().is_some();
        let neutral = (!is_shared).then_some(&neutral as _);
        let count = self.rest.len() / axes.len() * LANES;
        self.list.fill(count, forced / axes.len(), &listed, neutral);
        self.displacements.resize(self.rest.len(), Lanes::ZERO);
        self.forces.resize(forced, Lanes::ZERO);
        self.driven = Vec::from_iter((body.supports.iter()).map(|held| held.drive.at(time)[0]));
        (self.listed_state, self.listed_at) = (state.to_vec(), time);
    }

    /// Whether a particle may have crossed half of the skin.
    #[inline(always)]
    fn is_stale<const D: usize>(
        &self,
        unknowns: &Unknowns,
        state: &[Lanes],
        driven: &[DVec3],
    ) -> bool {
        let (limit, free) = (0.5 * unknowns.pairs.skin(), unknowns.free_length());
        let mut farthest = [0.0; LANES];
        let (now, then) = (state[..free].as_chunks::<D>().0, &self.listed_state);
        for (now, then) in now.iter().zip(then.as_chunks::<D>().0) {
            for (lane, farthest) in farthest.iter_mut().enumerate() {
                let mut squared = 0.0;
                for axis in 0..D {
                    let shift = now[axis].0[lane] - then[axis].0[lane];
                    squared += shift * shift;
                }
                *farthest = larger(squared, *farthest);
            }
        }
        let (now, then) = (flat(state), flat(&self.listed_state));
        let reaches = flat(&unknowns.reaches);
        let moved = |mode: usize| (now[mode] - then[mode]).abs() * reaches[mode];
        farthest.iter().any(|&squared| squared > limit * limit)
            || (unknowns.pieces.iter()).any(|piece| piece.clone().map(moved).sum::<f64>() > limit)
            || (driven.iter().zip(&self.driven)).any(|(now, then)| now.distance(*then) > limit)
    }

    /// Finds the [`forces`](Self::forces) of a state, after making the list again if it is stale. `driven` is each
    /// support's displacement.
    #[inline(always)]
    pub fn evaluate<const D: usize>(
        &mut self,
        unknowns: &Unknowns,
        level: Level,
        law: Law,
        state: &[Lanes],
        time: f64,
        driven: &[DVec3],
    ) {
        if law.neutral.is_some() && self.is_stale::<D>(unknowns, state, driven) {
            self.renew(unknowns, state, time);
        }
        for ((range, shapes), amplitudes) in self.interfaces.iter().zip(&unknowns.pieces) {
            let amplitudes = &flat(state)[amplitudes.clone()];
            shapes.prolong::<D>(level, amplitudes, &mut self.displacements[range.clone()]);
        }
        for (range, driven) in self.supports.iter().zip(driven) {
            let axes = unknowns.body.axes().iter().cycle();
            for (place, &axis) in self.displacements[range.clone()].iter_mut().zip(axes) {
                *place = Lanes([driven[axis]; LANES]);
            }
        }
        let free = unknowns.free_length();
        self.list.move_to::<D>(0, &self.rest, &state[..free]);
        self.list
            .move_to::<D>(free / D, &self.rest[free..], &self.displacements[free..]);
        self.list.forces::<D>(level, law, &mut self.forces);
    }

    /// Adds `Pᵀf` of the forces on a piece's interface to `sums`, which has a sum in each lane for each mode.
    pub fn restrict<const D: usize>(&self, level: Level, piece: usize, sums: &mut [Lanes]) {
        let (range, shapes) = &self.interfaces[piece];
        shapes.restrict::<D>(level, &self.forces[range.clone()], sums);
    }
}
