//! The pairs that a step finds for itself: those of the free particles, and so of the interface (Glösmann, section 4.3).

use std::ops::Range;

use fearless_simd::Level;
use glam::DVec3;
use granule_geom::Aabb;
use granule_mcp::{Image, Subspace};

use crate::fast::{Eight, LANES, Law, List, Shapes, flat, flat_mut, place};
use crate::pairs::{Pairs, in_spatial_order, near};
use crate::unknowns::Unknowns;

/// The skin `d_res`, in spacings.
const SKIN: f64 = 0.3;

/// The particles are searched in their order at rest until one has moved this many cutoffs.
const STALE: f64 = 3.0;

pub(crate) fn skin(pairs: &Pairs) -> f64 {
    SKIN * pairs.spacing
}

/// The slots are the free particles, each piece's interface, and what is in reach of each support.
#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    list: List,
    /// All particles, in spatial order at rest.
    order: Vec<u32>,
    /// The state and the time for which the list was made.
    pub anchor: (Vec<Eight>, f64),
    /// Each support's displacement then.
    driven: Vec<DVec3>,
    /// Of each slot.
    rest: Vec<Eight>,
    displacements: Vec<Eight>,
    pub forces: Vec<Eight>,
    /// Each piece's and each support's part of those three.
    interfaces: Vec<(Range<usize>, Shapes)>,
    supports: Vec<Range<usize>>,
}

impl Neighbours {
    /// None if the subspace leaves no pair to be found.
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

    fn find(&self, unknowns: &Unknowns, positions: &[DVec3]) -> Vec<[u32; 2]> {
        let Unknowns {
            subspace,
            pairs: potential,
            free,
            rest,
            ..
        } = unknowns;
        let mut pairs = match potential.potential.cutoff() {
            None => potential.at(positions, 0.0),
            Some(cutoff) => {
                let (range, mut order) = (cutoff + skin(potential), self.order.clone());
                if !subspace.keeps_every_pair && !subspace.pieces.is_empty() {
                    let reach =
                        Aabb::around(free.iter().map(|&particle| positions[particle as usize]))
                            .grown(range);
                    order.retain(|&particle| reach.contains(positions[particle as usize]));
                }
                if positions
                    .iter()
                    .zip(rest)
                    .any(|(now, rest)| now.distance_squared(*rest) > (STALE * cutoff).powi(2))
                {
                    order = in_spatial_order(order, positions);
                }
                near(&order, positions, range)
            }
        };
        let is_listed =
            Vec::from_iter(
                (0..rest.len() as u32).map(|particle| match subspace.image(particle) {
                    Image::Modal { .. } => subspace.keeps_every_pair,
                    image => image == Image::Own,
                }),
            );
        pairs.retain(|&[first, second]| is_listed[first as usize] || is_listed[second as usize]);
        pairs
    }

    pub fn renew(&mut self, unknowns: &Unknowns, state: &[Eight], time: f64) {
        let (body, subspace, axes) = (&unknowns.body, &unknowns.subspace, unknowns.body.axes());
        let pairs = self.find(unknowns, &unknowns.positions(state, time));
        let mut is_touched = vec![false; unknowns.rest.len()];
        (pairs.as_flattened().iter()).for_each(|&side| is_touched[side as usize] = true);
        let touched = |particles: &[u32]| {
            Vec::from_iter(
                particles
                    .iter()
                    .copied()
                    .filter(|&particle| is_touched[particle as usize]),
            )
        };

        let (mut slots, rest) = (vec![0; unknowns.rest.len()], &mut self.rest);
        rest.clear();
        let mut give_slots = |particles: &[u32]| {
            let start = rest.len();
            rest.resize(
                start + particles.len().div_ceil(LANES) * axes.len(),
                Eight::ZERO,
            );
            for (slot, &particle) in (start / axes.len() * LANES..).zip(particles) {
                slots[particle as usize] = slot as u32;
                for (axis, &along) in axes.iter().enumerate() {
                    flat_mut(rest)[place(slot, axis, axes.len())] =
                        unknowns.rest[particle as usize][along];
                }
            }
            start..rest.len()
        };
        let mut pushed = give_slots(&unknowns.free).end;
        self.interfaces.clear();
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
            pushed = range.end;
            self.interfaces.push((range, shapes));
        }
        self.supports = body
            .supports
            .iter()
            .map(|support| give_slots(&touched(&support.particles)))
            .collect();

        let listed = Vec::from_iter(
            pairs
                .iter()
                .map(|pair| pair.map(|side| slots[side as usize])),
        );
        let neutral = |index: usize| unknowns.pairs.neutral(pairs[index]);
        let neutral = unknowns
            .pairs
            .potential
            .neutral_distance()
            .is_none()
            .then_some(&neutral as _);
        self.list.fill(
            self.rest.len() / axes.len() * LANES,
            pushed / axes.len(),
            &listed,
            neutral,
        );
        self.displacements.resize(self.rest.len(), Eight::ZERO);
        self.forces.resize(pushed, Eight::ZERO);
        self.driven = body
            .supports
            .iter()
            .map(|support| support.drive.at(time)[0])
            .collect();
        self.anchor = (state.to_vec(), time);
    }

    /// Whether a particle may have crossed half of the skin.
    #[inline(always)]
    fn is_stale<const D: usize>(
        &self,
        unknowns: &Unknowns,
        state: &[Eight],
        driven: &[DVec3],
    ) -> bool {
        let (limit, free) = (0.5 * skin(&unknowns.pairs), unknowns.free_eights());
        let mut farthest = [0.0; LANES];
        for (now, then) in state[..free]
            .as_chunks::<D>()
            .0
            .iter()
            .zip(self.anchor.0.as_chunks::<D>().0)
        {
            for (lane, farthest) in farthest.iter_mut().enumerate() {
                let mut squared = 0.0;
                for axis in 0..D {
                    let shift = now[axis].0[lane] - then[axis].0[lane];
                    squared += shift * shift;
                }
                *farthest = if squared > *farthest {
                    squared
                } else {
                    *farthest
                };
            }
        }
        let (now, then, reaches) = (flat(state), flat(&self.anchor.0), flat(&unknowns.reaches));
        let bound = |piece: &Range<usize>| {
            piece
                .clone()
                .map(|mode| (now[mode] - then[mode]).abs() * reaches[mode])
                .sum::<f64>()
        };
        farthest.iter().any(|&squared| squared > limit * limit)
            || unknowns.pieces.iter().any(|piece| bound(piece) > limit)
            || driven
                .iter()
                .zip(&self.driven)
                .any(|(now, then)| now.distance(*then) > limit)
    }

    /// Finds the [`forces`](Self::forces), of which the free particles' come first.
    #[inline(always)]
    pub fn evaluate<const D: usize>(
        &mut self,
        unknowns: &Unknowns,
        level: Level,
        law: Law,
        state: &[Eight],
        time: f64,
        driven: &[DVec3],
    ) {
        if law.neutral.is_some() && self.is_stale::<D>(unknowns, state, driven) {
            self.renew(unknowns, state, time);
        }
        for ((range, shapes), amplitudes) in self.interfaces.iter().zip(&unknowns.pieces) {
            shapes.prolong::<D>(
                level,
                &flat(state)[amplitudes.clone()],
                &mut self.displacements[range.clone()],
            );
        }
        for (range, driven) in self.supports.iter().zip(driven) {
            let parts = unknowns
                .body
                .axes()
                .iter()
                .map(|&along| Eight([driven[along]; LANES]))
                .cycle();
            (self.displacements[range.clone()].iter_mut().zip(parts))
                .for_each(|(place, part)| *place = part);
        }
        let free = unknowns.free_eights();
        self.list.move_to::<D>(0, &self.rest, &state[..free]);
        self.list
            .move_to::<D>(free / D, &self.rest[free..], &self.displacements[free..]);
        self.list.forces::<D>(level, law, &mut self.forces);
    }

    /// Adds the force on a piece's interface to its modes', lane by lane.
    pub fn restrict<const D: usize>(&self, level: Level, piece: usize, sums: &mut [Eight]) {
        let (range, shapes) = &self.interfaces[piece];
        shapes.restrict::<D>(level, &self.forces[range.clone()], sums);
    }
}
