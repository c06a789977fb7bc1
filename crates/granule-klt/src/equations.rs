//! The hybrid equations of motion, `(PᵀMP) α̈ = Pᵀ(Q f + M g)` plus what was learned (Glösmann, Eq. 28, corrected).
//!
//! The full model is the case with no pieces. The subspace is consulted here and when neighbours are listed, and never
//! in a step's loops.

use fearless_simd::Level;
use glam::DVec3;
use granule_mcp::{Image, Subspace};

use crate::Drive;
use crate::fast::{LANES, Lanes, Law, Sample, SampledPair, flat, flat_mut, vectorised};
use crate::neighbours::Neighbours;
use crate::pairs::offset;
use crate::unknowns::Unknowns;

#[derive(Debug)]
pub(crate) struct Equations {
    pub unknowns: Unknowns,
    pub level: Level,
    pub neighbours: Option<Neighbours>,
    law: Law,
    /// The weighted pairs of each piece. A sample's coordinates are the piece's amplitudes, and then the displacements
    /// of the `driven` supports.
    samples: Vec<Sample>,
    /// The indices of the supports that are not clamped.
    driven: Vec<usize>,
    /// While the stiffness against a support is measured, its index and its shift from where its drive has it, in m.
    pub support_shift: Option<(usize, DVec3)>,
    gravity: Vec<Lanes>,
    inverse_masses: Vec<Lanes>,
    // Working memory.
    displacements: Vec<DVec3>,
    coordinates: Vec<f64>,
    sums: Vec<Lanes>,
}

impl Equations {
    pub fn new(unknowns: Unknowns, level: Level) -> Self {
        let body = &unknowns.body;
        let is_driven = |&support: &usize| body.supports[support].drive != Drive::Clamped;
        let driven = Vec::from_iter((0..body.supports.len()).filter(is_driven));
        let mut inverse_masses = unknowns.masses.clone();
        for mass in flat_mut(&mut inverse_masses) {
            *mass = if *mass > 0.0 { mass.recip() } else { 0.0 };
        }
        Self {
            level,
            neighbours: Neighbours::new(&unknowns),
            law: Law::new(&unknowns.pairs),
            samples: (0..unknowns.pieces.len())
                .map(|piece| sample(&unknowns, piece, &driven))
                .collect(),
            driven,
            support_shift: None,
            gravity: unknowns.project(&vec![body.gravity; body.masses.len()]),
            inverse_masses,
            displacements: Vec::new(),
            coordinates: Vec::new(),
            sums: Vec::new(),
            unknowns,
        }
    }

    /// Writes the accelerations, without damping, of a state at a time.
    pub fn accelerate(&mut self, state: &[Lanes], time: f64, accelerations: &mut [Lanes]) {
        vectorised(
            self.level,
            #[inline(always)]
            || match self.unknowns.body.planar {
                true => self.accelerate_in::<2>(state, time, accelerations),
                false => self.accelerate_in::<3>(state, time, accelerations),
            },
        );
    }

    #[inline(always)]
    fn accelerate_in<const D: usize>(
        &mut self,
        state: &[Lanes],
        time: f64,
        accelerations: &mut [Lanes],
    ) {
        let (unknowns, level, law) = (&self.unknowns, self.level, self.law);
        let (body, coordinates, sums) = (&unknowns.body, &mut self.coordinates, &mut self.sums);
        let displacements = &mut self.displacements;
        displacements.clear();
        displacements.extend((body.supports.iter()).map(|support| support.drive.at(time)[0]));
        if let Some((support, shift)) = self.support_shift {
            displacements[support] += shift;
        }
        accelerations.copy_from_slice(&self.gravity);
        if let Some(neighbours) = &mut self.neighbours {
            neighbours.evaluate::<D>(unknowns, level, law, state, time, displacements);
            let forces = &neighbours.forces[..unknowns.free_length()];
            let pushes = forces.iter().zip(&self.inverse_masses);
            for (acceleration, (force, inverse_mass)) in accelerations.iter_mut().zip(pushes) {
                for lane in 0..LANES {
                    acceleration.0[lane] += force.0[lane] * inverse_mass.0[lane];
                }
            }
        }
        for (piece, (range, sample)) in unknowns.pieces.iter().zip(&self.samples).enumerate() {
            let amplitudes = &flat(state)[range.clone()];
            let forces = &mut flat_mut(accelerations)[range.clone()];
            coordinates.clear();
            coordinates.extend_from_slice(amplitudes);
            for &support in &self.driven {
                coordinates.extend((body.axes().iter()).map(|&axis| displacements[support][axis]));
            }
            sums.clear();
            sums.resize(range.len(), Lanes::ZERO);
            sample.add_forces::<D>(level, law, coordinates, sums);
            if let Some(neighbours) = &self.neighbours {
                neighbours.restrict::<D>(level, piece, sums);
            }
            for (force, sum) in forces.iter_mut().zip(sums.iter()) {
                *force += sum.sum();
            }
            (unknowns.subspace.pieces[piece].series).add_force(amplitudes, forces);
        }
    }
}

/// The rows of `QᵀGP` for a piece's own pairs.
fn sample(unknowns: &Unknowns, piece: usize, driven: &[usize]) -> Sample {
    let (subspace, axes) = (&unknowns.subspace, unknowns.body.axes());
    let supports = unknowns.body.support_indices();
    let modes = unknowns.pieces[piece].len();
    let coordinates = modes + axes.len() * driven.len();
    let row = |particle: u32| {
        let is_holding = |&support: &usize| supports[particle as usize] == Some(support as u32);
        let mut shape = vec![DVec3::ZERO; coordinates];
        if let Image::Modal { basis, row } = subspace.image(particle) {
            shape[..modes].copy_from_slice(subspace.modes(basis).row(row));
        } else if let Some(place) = driven.iter().position(is_holding) {
            (shape[modes + place * axes.len()..].iter_mut().zip(axes))
                .for_each(|(shape, &along)| *shape = DVec3::AXES[along]);
        }
        shape
    };
    let pairs = subspace.pieces[piece].pairs.iter();
    let pairs = pairs.map(|&(pair @ [first, second], _)| SampledPair {
        offset: offset(&unknowns.rest, pair),
        shape: Vec::from_iter(row(first).iter().zip(row(second)).map(|(a, b)| a - b)),
        neutral: unknowns.pairs.neutral(pair),
        weight: subspace.weight(first, Some(second)),
    });
    Sample::new(&Vec::from_iter(pairs), coordinates, axes)
}
