//! The inertia that lets a hybrid's stiff modes take the long steps of loose grains.
//!
//! A leapfrog is stable only for steps under `2/ω`. With `B = βH²K`, for the longest step `H` and the modes' tangent
//! stiffness `K`, the modal mass `I` is replaced by `I + B`. That is Newmark's implicit method, linearised. No frequency
//! is then above `1/(H√β)`, every equilibrium is unchanged, and a vibration that the step resolves is slower by the share
//! `β(ωH)²/2`. `B` acts on the motion against the supports, so a body that they carry along gains no mass.
//!
//! With `I + B = LLᵀ`, the shapes `ΨL⁻ᵀ` are orthonormal in the new mass, as the solver needs, and their rates are `Lᵀα̇`.

use std::ops::{Div, Mul, Sub};

use glam::DVec3;

use crate::Drive;
use crate::equations::Equations;
use crate::fast::{Lanes, flat, flat_mut};

/// Newmark's `β`. A quarter would only just be stable, and this leaves room for the body to stiffen by half.
const BETA: f64 = 0.5;

/// The share of its speed that a mode loses in the longest step, if it is far too fast for that step. The loss falls
/// with `(ωH)⁴`, so resolved modes keep their energy.
const UNRESOLVED_LOSS: f64 = 0.5;

/// The displacement over which the stiffness is measured, in spacings.
const PROBE: f64 = 1e-5;

/// The added inertia of one piece.
#[derive(Debug)]
pub(super) struct AddedInertia {
    /// `B`, by rows.
    added: Vec<Vec<f64>>,
    /// For each driven support, its index and its columns of `B`.
    coupling: Vec<(usize, Vec<DVec3>)>,
    /// The lower triangle `L`, by rows.
    factor: Vec<Vec<f64>>,
}

impl AddedInertia {
    /// Linearises each piece of a hybrid that has no free particles, at a state and a time.
    pub fn of_pieces(
        equations: &mut Equations,
        state: &[Lanes],
        time: f64,
        longest: f64,
    ) -> Vec<Self> {
        let (pieces, zeros) = (
            equations.unknowns.pieces.clone(),
            equations.unknowns.zeros(),
        );
        let (probe, scale) = (
            PROBE * equations.unknowns.pairs.spacing,
            BETA * longest * longest,
        );
        let (mut here, mut there) = (zeros.clone(), zeros);
        equations.accelerate(state, time, &mut here);
        let column = |there: &[Lanes], piece: usize, size: f64| {
            let change = |index: usize| (flat(&here)[index] - flat(there)[index]) * (scale / size);
            Vec::from_iter(pieces[piece].clone().map(change))
        };

        // No piece pulls on another, so one evaluation probes a mode of each.
        let mut added = vec![Vec::new(); pieces.len()];
        for mode in 0..pieces.iter().map(|range| range.len()).fold(0, usize::max) {
            let (mut moved, mut sizes) = (state.to_vec(), Vec::new());
            for (piece, range) in pieces
                .iter()
                .enumerate()
                .filter(|entry| mode < entry.1.len())
            {
                let size = probe / flat(&equations.unknowns.reaches)[range.start + mode];
                flat_mut(&mut moved)[range.start + mode] += size;
                sizes.push((piece, size));
            }
            equations.accelerate(&moved, time, &mut there);
            for (piece, size) in sizes {
                added[piece].push(column(&there, piece, size));
            }
        }
        let mut all = Vec::from_iter(added.into_iter().map(Self::new));

        for support in 0..equations.unknowns.body.supports.len() {
            if equations.unknowns.body.supports[support].drive == Drive::Clamped {
                continue;
            }
            let mut columns =
                Vec::from_iter(pieces.iter().map(|range| vec![DVec3::ZERO; range.len()]));
            for &axis in equations.unknowns.body.axes() {
                equations.support_shift = Some((support, DVec3::AXES[axis] * probe));
                equations.accelerate(state, time, &mut there);
                for (piece, columns) in columns.iter_mut().enumerate() {
                    (columns.iter_mut().zip(column(&there, piece, probe)))
                        .for_each(|(entry, part)| entry[axis] = part);
                }
            }
            (all.iter_mut().zip(columns))
                .for_each(|(piece, columns)| piece.coupling.push((support, columns)));
        }
        equations.support_shift = None;
        all
    }

    fn new(measured: Vec<Vec<f64>>) -> Self {
        let modes = 0..measured.len();
        let mean = |row: usize| {
            (modes.clone())
                .map(|column| measured[row][column].midpoint(measured[column][row]))
                .collect()
        };
        let added: Vec<Vec<f64>> = modes.clone().map(mean).collect();
        let mut factor = Vec::new();
        for (index, entries) in added.iter().enumerate() {
            let mut row = entries[..index].to_vec();
            forward(&factor, &mut row);
            // A pivot is under 1 only where the body buckles, and such a mode keeps its own inertia.
            row.push((1.0 + entries[index] - dot(&row, &row)).max(1.0).sqrt());
            factor.push(row);
        }
        Self {
            added,
            coupling: Vec::new(),
            factor,
        }
    }

    /// `B` times a motion of the modes and of the supports.
    pub fn times(&self, rates: &[f64], supports: impl Fn(usize) -> DVec3) -> Vec<f64> {
        let mut product = Vec::from_iter(self.added.iter().map(|row| dot(row, rates)));
        for (support, columns) in &self.coupling {
            let rate = supports(*support);
            (product.iter_mut().zip(columns)).for_each(|(sum, column)| *sum += column.dot(rate));
        }
        product
    }

    /// The impulse that calms the unresolved modes over a `share` of the longest step.
    pub fn calming(&self, rates: &[f64], supports: &[DVec3], share: f64) -> Vec<f64> {
        let mut unresolved = self.times(rates, |support| supports[support]);
        self.respond(&mut unresolved);
        unresolved
            .iter_mut()
            .for_each(|rate| *rate *= -UNRESOLVED_LOSS * share);
        self.times(&unresolved, |_| DVec3::ZERO)
    }

    /// Turns an impulse on the modes into the change of their rates.
    pub fn respond(&self, impulse: &mut [f64]) {
        forward(&self.factor, impulse);
        self.rates_of_modes(impulse);
    }

    /// Turns a particle's row of `Ψ` into its row of the solver's shapes.
    pub fn shapes_for_solver(&self, row: &mut [DVec3]) {
        forward(&self.factor, row);
    }

    /// Turns the modes' rates into those of the solver's shapes.
    pub fn rates_for_solver(&self, rates: &mut [f64]) {
        for (index, row) in self.factor.iter().enumerate() {
            let rate = std::mem::take(&mut rates[index]);
            (rates.iter_mut().zip(row)).for_each(|(sum, entry)| *sum += entry * rate);
        }
    }

    /// Turns the rates of the solver's shapes into the modes'.
    pub fn rates_of_modes(&self, rates: &mut [f64]) {
        for (index, row) in self.factor.iter().enumerate().rev() {
            let rate = rates[index] / row[index];
            (rates.iter_mut().zip(row)).for_each(|(rest, entry)| *rest -= entry * rate);
            rates[index] = rate;
        }
    }
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

/// Solves `L x = values` in place.
fn forward<T>(factor: &[Vec<f64>], values: &mut [T])
where
    T: Copy + Sub<Output = T> + Mul<f64, Output = T> + Div<f64, Output = T>,
{
    for (index, row) in factor.iter().enumerate() {
        let known = values[..index].iter().zip(row);
        values[index] =
            known.fold(values[index], |rest, (&value, &entry)| rest - value * entry) / row[index];
    }
}
