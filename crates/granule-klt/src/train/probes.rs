//! The body's responses to random loads, by which the [monitor](crate::monitor) judges a force.
//!
//! They need only be roughly right, so the body is taken as springs between its stiffest pairs, which cannot buckle,
//! and all loads are solved side by side by conjugate gradients.

use std::array::from_fn;

use fearless_simd::Level;
use glam::DVec3;

use super::history::History;
use crate::fast::vectorised;
use crate::monitor::{PROBES, Probes};
use crate::pairs::offset;

/// Pairs that are softer than this share of a neutral one are left out.
const SOFTEST: f64 = 0.02;

/// What the solve leaves of a load, as a share of its part in any one of the body's vibrations.
const TOLERANCE: f64 = 0.2;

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

/// The responses to random forces on the particles, and to random tensions in the springs. The covariance of the first
/// is `K⁻¹MK⁻¹`, and that of the second `K⁻¹`.
pub(super) fn responses(history: &History, level: Level) -> [Probes; 2] {
    let (springs, axes, mut drawn) = (Springs::new(history), history.unknowns.body.axes(), 0.0);
    let mut signs = |size: f64| -> [f64; PROBES] {
        from_fn(|_| {
            drawn += 1.0;
            size.copysign(libm::sin(drawn * drawn))
        })
    };
    let [forces, mut tensions] = [1.0, springs.shift.sqrt()].map(|size| {
        let is_loaded = |scale: f64, axis: usize| f64::from(scale > 0.0 && axes.contains(&axis));
        Field::from_iter(
            (springs.scales.iter())
                .map(|&scale| from_fn(|axis| signs(size * is_loaded(scale, axis)))),
        )
    });
    for &(pair, spring) in &springs.pairs {
        springs.pull(pair, spring, &signs(1.0), &mut tensions);
    }
    // No vibration's part of the tensions is less than the root of the shift.
    [(forces, 1.0), (tensions, springs.shift)].map(|(loads, least)| {
        let solved = vectorised(
            level,
            #[inline(always)]
            || springs.solve(loads, TOLERANCE * TOLERANCE * least),
        );
        let response = |(parts, scale): (&[[f64; PROBES]; 3], &f64)| {
            from_fn(|load| DVec3::from(parts.map(|part| part[load])) * scale)
        };
        solved.iter().zip(&springs.scales).map(response).collect()
    })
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
            let mut tension = [0.0; PROBES];
            for (side, spring) in self.sides(pair, spring) {
                for axis in 0..3 {
                    add(&mut tension, &[spring[axis]; PROBES], &field[side][axis]);
                }
            }
            self.pull(pair, spring, &tension, product);
        }
    }

    #[inline(always)]
    fn sides(&self, pair: [u32; 2], spring: DVec3) -> [(usize, DVec3); 2] {
        let [first, second] = pair.map(|side| side as usize);
        [
            (first, spring * self.scales[first]),
            (second, spring * -self.scales[second]),
        ]
    }

    #[inline(always)]
    fn pull(&self, pair: [u32; 2], spring: DVec3, tension: &[f64; PROBES], loads: &mut Field) {
        for (side, spring) in self.sides(pair, spring) {
            for axis in 0..3 {
                add(&mut loads[side][axis], &[spring[axis]; PROBES], tension);
            }
        }
    }

    #[inline(always)]
    fn solve(&self, mut residual: Field, enough: f64) -> Field {
        let mut solution = vec![[[0.0; PROBES]; 3]; residual.len()];
        let (mut direction, mut product, mut sizes) = (
            residual.clone(),
            solution.clone(),
            dots(&residual, &residual),
        );
        for _ in 0..MOST_ITERATIONS {
            if sizes.iter().all(|&size| size <= enough) {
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
