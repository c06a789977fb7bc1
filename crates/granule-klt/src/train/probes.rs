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

/// The share of a load that the solve may leave unbalanced in any one of the body's vibration modes.
const TOLERANCE: f64 = 0.2;

const MOST_ITERATIONS: usize = 5000;

/// One number for each of the random loads.
type PerLoad = [f64; PROBES];

/// Each particle's three components, for each load.
type Field = Vec<[PerLoad; 3]>;

/// `M^-1/2 K M^-1/2`, with the inertia of a slow vibration added so that a body without supports has a response.
struct Springs {
    /// The pairs, each with its direction times the root of its stiffness.
    pairs: Vec<([u32; 2], DVec3)>,
    /// `M^-1/2`, and zero for supports.
    scales: Vec<f64>,
    /// The square of the slow vibration's frequency, which is added to the diagonal, in 1/s².
    shift: f64,
}

/// The responses to random forces on the particles, and to random tensions in the springs. The covariance of the first
/// is `K⁻¹MK⁻¹`, and that of the second `K⁻¹`.
pub(super) fn responses(history: &History, level: Level) -> [Probes; 2] {
    let (springs, axes, mut draws) = (Springs::new(history), history.unknowns.body.axes(), 0.0);
    let mut signs = |size: f64| -> PerLoad {
        from_fn(|_| {
            draws += 1.0;
            size.copysign(libm::sin(draws * draws))
        })
    };
    let [forces, mut tensions] = [1.0, springs.shift.sqrt()].map(|size| {
        let is_loaded = |scale: f64, axis: usize| f64::from(scale > 0.0 && axes.contains(&axis));
        let load = |&scale: &f64| from_fn(|axis| signs(size * is_loaded(scale, axis)));
        Field::from_iter(springs.scales.iter().map(load))
    });
    for &(pair, spring) in &springs.pairs {
        springs.add_tension(pair, spring, &signs(1.0), &mut tensions);
    }
    // In no vibration mode are the tensions smaller than the root of the shift.
    [(forces, 1.0), (tensions, springs.shift)].map(|(loads, least)| {
        let solved = vectorised(
            level,
            #[inline(always)]
            || springs.solve(loads, TOLERANCE * TOLERANCE * least),
        );
        let response = |(parts, scale): (&[PerLoad; 3], &f64)| {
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
            let [slope, curvature] = potential.derivatives(pair, offset);
            let stiffness = 2.0 * slope + 4.0 * curvature * offset.length_squared();
            (stiffness > SOFTEST * potential.stiffness().abs())
                .then(|| (pair, offset.normalize() * stiffness.sqrt()))
        });
        let masses = unknowns.body.masses.iter().zip(&history.is_held);
        let slowest = history.frequencies().reduce(f64::min).unwrap_or(0.0);
        Self {
            pairs: springs.collect(),
            scales: Vec::from_iter(masses.map(|(mass, &held)| f64::from(!held) / mass.sqrt())),
            shift: (0.25 * slowest * slowest)
                .max(1e-12 * potential.stiffness().abs() / unknowns.body.masses[0]),
        }
    }

    #[inline(always)]
    fn apply(&self, field: &Field, product: &mut Field) {
        for (product, field) in rows(product, field) {
            *product = field.map(|value| value * self.shift);
        }
        for &(pair, spring) in &self.pairs {
            let mut tension = [0.0; PROBES];
            for (side, spring) in self.sides(pair, spring) {
                for axis in 0..3 {
                    add(&mut tension, &[spring[axis]; PROBES], &field[side][axis]);
                }
            }
            self.add_tension(pair, spring, &tension, product);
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
    fn add_tension(&self, pair: [u32; 2], spring: DVec3, tension: &PerLoad, loads: &mut Field) {
        for (side, spring) in self.sides(pair, spring) {
            for axis in 0..3 {
                add(&mut loads[side][axis], &[spring[axis]; PROBES], tension);
            }
        }
    }

    #[inline(always)]
    fn solve(&self, mut residual: Field, enough: f64) -> Field {
        let mut solution = vec![[[0.0; PROBES]; 3]; residual.len()];
        let (mut direction, mut product) = (residual.clone(), solution.clone());
        let mut sizes = dots(&residual, &residual);
        for _ in 0..MOST_ITERATIONS {
            if sizes.iter().all(|&size| size <= enough) {
                break;
            }
            self.apply(&direction, &mut product);
            let steps = ratios(sizes, dots(&direction, &product));
            let back = steps.map(|step| -step);
            for (solution, direction) in rows(&mut solution, &direction) {
                add(solution, &steps, direction);
            }
            for (residual, product) in rows(&mut residual, &product) {
                add(residual, &back, product);
            }
            let before = std::mem::replace(&mut sizes, dots(&residual, &residual));
            let kept = ratios(sizes, before);
            for (direction, residual) in rows(&mut direction, &residual) {
                let old = std::mem::replace(direction, *residual);
                add(direction, &kept, &old);
            }
        }
        solution
    }
}

#[inline(always)]
fn add(sum: &mut PerLoad, factors: &PerLoad, values: &PerLoad) {
    for load in 0..PROBES {
        sum[load] += factors[load] * values[load];
    }
}

#[inline(always)]
fn dots(first: &Field, second: &Field) -> PerLoad {
    let mut sums = [0.0; PROBES];
    for (first, second) in first.as_flattened().iter().zip(second.as_flattened()) {
        add(&mut sums, first, second);
    }
    sums
}

/// The corresponding components of two fields, with the first for writing.
#[inline(always)]
fn rows<'a>(
    first: &'a mut Field,
    second: &'a Field,
) -> impl Iterator<Item = (&'a mut PerLoad, &'a PerLoad)> {
    (first.as_flattened_mut().iter_mut()).zip(second.as_flattened())
}

/// Divides load by load. A load that is already solved exactly has zeros above and below, and gets zero.
fn ratios(above: PerLoad, below: PerLoad) -> PerLoad {
    from_fn(|load| above[load] / below[load].max(f64::MIN_POSITIVE))
}
