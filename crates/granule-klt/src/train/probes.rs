//! The body's responses to random loads, by which the [monitor](crate::monitor) judges a force.
//!
//! They need only be roughly right, so the body is taken as springs between its stiffest pairs, which cannot buckle,
//! and all loads are solved side by side by conjugate gradients.

use std::array::from_fn;

use fearless_simd::Level;
use glam::DVec3;

use super::history::History;
use crate::fast::vectorised;
use crate::monitor::PROBES;
use crate::pairs::offset;

/// Pairs that are softer than this share of a neutral one are left out.
const SOFTEST: f64 = 0.02;

/// A load has a part of about 1 in each of the body's vibrations, and the solve leaves this much of all together.
const TOLERANCE: f64 = 0.05;

const MOST_ITERATIONS: usize = 5000;

/// Each particle's three components, for each load.
type Field = Vec<[[f64; PROBES]; 3]>;

/// `M^-1/2 K M^-1/2`, with the inertia of a slow vibration added so that a body without supports has a response.
struct Springs {
    /// Each with its direction times the root of its stiffness.
    pairs: Vec<([u32; 2], DVec3)>,
    /// `M^-1/2`, and zero for supports.
    scales: Vec<f64>,
    shift: f64,
}

pub(super) fn responses(history: &History, level: Level) -> Vec<[DVec3; PROBES]> {
    let springs = Springs::new(history);
    let axes = history.unknowns.body.axes();
    let sign = |particle: usize, axis: usize, load: usize| {
        let index = (3 * particle + axis) * PROBES + load;
        f64::from(springs.scales[particle] > 0.0 && axes.contains(&axis))
            * libm::sin((index * index + 1) as f64).signum()
    };
    let loads = (0..springs.scales.len())
        .map(|particle| from_fn(|axis| from_fn(|load| sign(particle, axis, load))));
    let loads = loads.collect();
    let solved = vectorised(
        level,
        #[inline(always)]
        || springs.solve(loads),
    );
    (solved.iter().zip(&springs.scales))
        .map(|(parts, scale)| from_fn(|load| DVec3::from(parts.map(|part| part[load])) * scale))
        .collect()
}

impl Springs {
    fn new(history: &History) -> Self {
        let (unknowns, potential) = (history.unknowns, &history.unknowns.pairs);
        let springs = history.pairs.iter().filter_map(|&pair| {
            let offset = offset(&unknowns.rest, pair);
            let [slope, curvature] = potential
                .potential
                .derivatives(offset.length_squared(), potential.neutral(pair));
            let stiffness = 2.0 * slope + 4.0 * curvature * offset.length_squared();
            (stiffness > SOFTEST * potential.stiffness().abs())
                .then(|| (pair, offset.normalize() * stiffness.sqrt()))
        });
        let masses = unknowns.body.masses.iter().zip(&history.is_held);
        let slowest = history.frequencies().reduce(f64::min).unwrap_or(0.0);
        Self {
            pairs: springs.collect(),
            scales: masses
                .map(|(mass, &is_held)| f64::from(!is_held) / mass.sqrt())
                .collect(),
            shift: (0.25 * slowest * slowest)
                .max(1e-12 * potential.stiffness().abs() / unknowns.body.masses[0]),
        }
    }

    #[inline(always)]
    fn apply(&self, field: &Field, product: &mut Field) {
        for (product, field) in product
            .as_flattened_mut()
            .iter_mut()
            .zip(field.as_flattened())
        {
            *product = field.map(|value| value * self.shift);
        }
        for &(pair, spring) in &self.pairs {
            let ([first, second], mut tension) = (pair.map(|side| side as usize), [0.0; PROBES]);
            let sides = [
                (first, spring * self.scales[first]),
                (second, spring * -self.scales[second]),
            ];
            for (side, spring) in sides {
                for axis in 0..3 {
                    add(&mut tension, &[spring[axis]; PROBES], &field[side][axis]);
                }
            }
            for (side, spring) in sides {
                for axis in 0..3 {
                    add(&mut product[side][axis], &[spring[axis]; PROBES], &tension);
                }
            }
        }
    }

    #[inline(always)]
    fn solve(&self, mut residual: Field) -> Field {
        let mut solution = vec![[[0.0; PROBES]; 3]; residual.len()];
        let (mut direction, mut product, mut sizes) = (
            residual.clone(),
            solution.clone(),
            dots(&residual, &residual),
        );
        for _ in 0..MOST_ITERATIONS {
            if sizes.iter().all(|&size| size <= TOLERANCE * TOLERANCE) {
                break;
            }
            self.apply(&direction, &mut product);
            let steps = ratios(sizes, dots(&direction, &product));
            let back = steps.map(|step| -step);
            for (solution, direction) in solution
                .as_flattened_mut()
                .iter_mut()
                .zip(direction.as_flattened())
            {
                add(solution, &steps, direction);
            }
            for (residual, product) in residual
                .as_flattened_mut()
                .iter_mut()
                .zip(product.as_flattened())
            {
                add(residual, &back, product);
            }
            let before = std::mem::replace(&mut sizes, dots(&residual, &residual));
            let kept = ratios(sizes, before);
            for (direction, residual) in direction
                .as_flattened_mut()
                .iter_mut()
                .zip(residual.as_flattened())
            {
                let old = std::mem::replace(direction, *residual);
                add(direction, &kept, &old);
            }
        }
        solution
    }
}

#[inline(always)]
fn add(sum: &mut [f64; PROBES], factors: &[f64; PROBES], values: &[f64; PROBES]) {
    for load in 0..PROBES {
        sum[load] += factors[load] * values[load];
    }
}

#[inline(always)]
fn dots(first: &Field, second: &Field) -> [f64; PROBES] {
    let mut sums = [0.0; PROBES];
    for (first, second) in first.as_flattened().iter().zip(second.as_flattened()) {
        add(&mut sums, first, second);
    }
    sums
}

/// A load that is solved exactly has only zeros left.
fn ratios(above: [f64; PROBES], below: [f64; PROBES]) -> [f64; PROBES] {
    from_fn(|load| above[load] / below[load].max(f64::MIN_POSITIVE))
}
