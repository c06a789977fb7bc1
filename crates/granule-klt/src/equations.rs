//! The hybrid equations of motion, `(PᵀMP) α̈ = Pᵀ(Q f + M g)` plus what was learned (Glösmann, Eq. 28, corrected).
//!
//! The full model is the case with no pieces. The subspace is consulted here and when neighbours are listed, and never
//! in a step's loops.

use fearless_simd::Level;
use glam::DVec3;
use granule_mcp::{Image, Subspace};

use crate::Drive;
use crate::fast::{Eight, LANES, Law, Sample, SampledPair, flat, flat_mut, vectorised};
use crate::neighbours::Neighbours;
use crate::pairs::offset;
use crate::unknowns::Unknowns;

#[derive(Debug)]
pub(crate) struct Equations {
    pub unknowns: Unknowns,
    pub level: Level,
    pub neighbours: Option<Neighbours>,
    law: Law,
    /// One for each piece. Its coordinates are the amplitudes, and then the displacements of the `driven` supports.
    samples: Vec<Sample>,
    driven: Vec<usize>,
    gravity: Vec<Eight>,
    inverse_masses: Vec<Eight>,
    // Working memory.
    displacements: Vec<DVec3>,
    coordinates: Vec<f64>,
    sums: Vec<Eight>,
}

impl Equations {
    pub fn new(unknowns: Unknowns, level: Level) -> Self {
        let body = &unknowns.body;
        let driven = Vec::from_iter(
            (0..body.supports.len())
                .filter(|&support| body.supports[support].drive != Drive::Clamped),
        );
        let mut inverse_masses = unknowns.masses.clone();
        (flat_mut(&mut inverse_masses)
            .iter_mut()
            .filter(|mass| **mass > 0.0))
        .for_each(|mass| *mass = mass.recip());
        Self {
            level,
            neighbours: Neighbours::new(&unknowns),
            law: Law::new(&unknowns.pairs),
            samples: (0..unknowns.pieces.len())
                .map(|piece| sample(&unknowns, piece, &driven))
                .collect(),
            driven,
            gravity: unknowns.project(&vec![body.gravity; body.masses.len()]),
            inverse_masses,
            displacements: Vec::new(),
            coordinates: Vec::new(),
            sums: Vec::new(),
            unknowns,
        }
    }

    /// Writes the accelerations, without damping, of a state at a time.
    pub fn accelerate(&mut self, state: &[Eight], time: f64, accelerations: &mut [Eight]) {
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
        state: &[Eight],
        time: f64,
        accelerations: &mut [Eight],
    ) {
        let Self {
            unknowns,
            level,
            law,
            coordinates,
            sums,
            displacements,
            ..
        } = self;
        displacements.clear();
        displacements.extend(
            unknowns
                .body
                .supports
                .iter()
                .map(|support| support.drive.at(time)[0]),
        );
        accelerations.copy_from_slice(&self.gravity);
        if let Some(neighbours) = &mut self.neighbours {
            neighbours.evaluate::<D>(unknowns, *level, *law, state, time, displacements);
            let pushes = neighbours.forces[..unknowns.free_eights()]
                .iter()
                .zip(&self.inverse_masses);
            for (acceleration, (force, inverse_mass)) in accelerations.iter_mut().zip(pushes) {
                for lane in 0..LANES {
                    acceleration.0[lane] += force.0[lane] * inverse_mass.0[lane];
                }
            }
        }
        for (piece, (range, sample)) in unknowns.pieces.iter().zip(&self.samples).enumerate() {
            let (amplitudes, forces) = (
                &flat(state)[range.clone()],
                &mut flat_mut(accelerations)[range.clone()],
            );
            coordinates.clear();
            coordinates.extend_from_slice(amplitudes);
            for &support in &self.driven {
                coordinates.extend(
                    unknowns
                        .body
                        .axes()
                        .iter()
                        .map(|&along| displacements[support][along]),
                );
            }
            sums.clear();
            sums.resize(range.len(), Eight::ZERO);
            sample.add_forces::<D>(*level, *law, coordinates, sums);
            if let Some(neighbours) = &self.neighbours {
                neighbours.restrict::<D>(*level, piece, sums);
            }
            for (force, sum) in forces.iter_mut().zip(sums.iter()) {
                *force += sum.sum();
            }
            unknowns.subspace.pieces[piece]
                .series
                .add_force(amplitudes, forces);
        }
    }
}

/// The rows of `QᵀGP` for a piece's own pairs.
fn sample(unknowns: &Unknowns, piece: usize, driven: &[usize]) -> Sample {
    let (subspace, axes, holders) = (
        &unknowns.subspace,
        unknowns.body.axes(),
        unknowns.body.holders(),
    );
    let modes = unknowns.pieces[piece].len();
    let coordinates = modes + axes.len() * driven.len();
    let row = |particle: u32| {
        let mut shape = vec![DVec3::ZERO; coordinates];
        if let Image::Modal { basis, row } = subspace.image(particle) {
            shape[..modes].copy_from_slice(subspace.modes(basis).row(row));
        } else if let Some(place) = driven
            .iter()
            .position(|&support| holders[particle as usize] == Some(support as u32))
        {
            (shape[modes + place * axes.len()..].iter_mut().zip(axes))
                .for_each(|(shape, &along)| *shape = DVec3::AXES[along]);
        }
        shape
    };
    let pairs = subspace.pieces[piece]
        .pairs
        .iter()
        .map(|&(pair @ [first, second], _)| SampledPair {
            offset: offset(&unknowns.rest, pair),
            shape: row(first)
                .into_iter()
                .zip(row(second))
                .map(|(first, second)| first - second)
                .collect(),
            neutral: unknowns.pairs.neutral(pair),
            weight: subspace.weight(first, Some(second)),
        });
    Sample::new(&Vec::from_iter(pairs), coordinates, axes)
}
