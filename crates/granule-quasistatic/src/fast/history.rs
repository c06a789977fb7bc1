//! What BFGS remembers: the last steps `s`, and the changes of gradient `y` that they made.
//!
//! The two-loop recursion runs on their dot products alone, and gives the step as a sum of the vectors (Chen, Wang and
//! Zhou, "Large-scale L-BFGS using MapReduce"). A new `y`'s products are differences of the gradients' products.

use std::array::from_fn;

use fearless_simd::{Simd, f32x16, prelude::*};
use granule_state::{State, StateError};

use super::LANES;
use super::real::Real;

/// The number of pairs `(s, y)` that are remembered. More would save fewer iterations than their passes cost.
const DEPTH: usize = 3;

/// The products of a new gradient `g`, in the units of the layout.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dots {
    /// `s·g` and `y·g` for each remembered pair.
    old: [[f64; 2]; DEPTH],
    /// `g·g`, `s·g`, `y·g`, `s·y` and `y·y`, for the step that led to it.
    new: [f64; 5],
}

impl Dots {
    pub fn joined(&self, other: &Self) -> Self {
        Self {
            old: from_fn(|pair| from_fn(|side| self.old[pair][side] + other.old[pair][side])),
            new: from_fn(|index| self.new[index] + other.new[index]),
        }
    }

    pub fn squared_gradient(&self) -> f64 {
        self.new[0]
    }

    /// The energy's slope along the step, at its start and at its end.
    pub fn slopes(&self) -> [f64; 2] {
        [self.new[1] - self.new[3], self.new[1]]
    }
}

pub(super) struct History {
    /// The pairs `(s, y)`, oldest first. Only the last `count` are in use.
    pairs: [[Vec<f32>; 2]; DEPTH],
    count: usize,
    gradient: Vec<f32>,
    /// The pair and the gradient of the step that is being tried.
    next_pair: [Vec<f32>; 2],
    next_gradient: Vec<f32>,
    /// `sᵢ·yⱼ` and `yᵢ·yⱼ` for `i ≤ j`, and `sᵢ·g` and `yᵢ·g`.
    products: [[[f64; 2]; DEPTH]; DEPTH],
    with_gradient: [[f64; 2]; DEPTH],
    /// The first guess at the inverse Hessian.
    scale: f64,
}

/// The vectors that a step is summed from, with their factors.
pub(super) struct StepTerms<'a>([(&'a [f32], f32); 2 * DEPTH + 1]);

/// The vectors that a new gradient is multiplied with.
pub(super) struct Operands<'a> {
    pairs: &'a [[Vec<f32>; 2]; DEPTH],
    gradient: &'a [f32],
    step: &'a [f32],
}

impl History {
    pub fn new(length: usize) -> Self {
        let pair = || [vec![0.0; length], vec![0.0; length]];
        Self {
            pairs: from_fn(|_| pair()),
            count: 0,
            gradient: vec![0.0; length],
            next_pair: pair(),
            next_gradient: vec![0.0; length],
            products: Default::default(),
            with_gradient: Default::default(),
            scale: 0.2,
        }
    }

    /// Keeps all that is remembered between two steps.
    pub fn save(&self, state: &mut State) {
        for (index, vector) in self.pairs.as_flattened().iter().enumerate() {
            state.put(&format!("history.vector{index}"), vector);
        }
        state.put("history.gradient", &self.gradient);
        state.put("history.count", &self.count);
        state.put("history.products", &self.products);
        state.put("history.with_gradient", &self.with_gradient);
        state.put("history.scale", &self.scale);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let length = self.gradient.len();
        for (index, vector) in self.pairs.as_flattened_mut().iter_mut().enumerate() {
            *vector = state.get_list(&format!("history.vector{index}"), length)?;
        }
        self.gradient = state.get_list("history.gradient", length)?;
        self.count = state.get("history.count")?;
        self.products = state.get("history.products")?;
        self.with_gradient = state.get("history.with_gradient")?;
        self.scale = state.get("history.scale")?;
        StateError::unless(self.count <= DEPTH, "history.count")
    }

    /// Permutes the remembered vectors from one order of the particles to another.
    pub fn reorder<const D: usize>(&mut self, from: &[u32], to: &[u32]) {
        let mut places = vec![0; from.len()];
        for (place, &index) in from.iter().enumerate() {
            places[index as usize] = place;
        }
        for vector in self.pairs[DEPTH - self.count..].as_flattened_mut() {
            let old = vector.as_chunks::<D>().0;
            for (new, &index) in self.next_gradient.as_chunks_mut().0.iter_mut().zip(to) {
                *new = old[places[index as usize]];
            }
            std::mem::swap(vector, &mut self.next_gradient);
        }
    }

    pub fn forget(&mut self) {
        (self.count, self.scale) = (0, self.scale.min(0.2));
    }

    /// Takes the new gradient as that of the present point.
    pub fn restart(&mut self, dots: &Dots) {
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        self.with_gradient = dots.old;
    }

    /// Moves to the point that was tried, by a step that was `share` of the one planned.
    pub fn accept(&mut self, dots: &Dots, share: f64) {
        let (before, [_, step_slope, change_slope, curvature, change]) =
            (self.with_gradient, dots.new);
        self.restart(dots);
        if curvature <= -1e-6 * dots.slopes()[0] || change == 0.0 {
            // The energy is straight or concave along the step, as in free fall. The pair is not kept, and the next
            // step may be longer.
            self.scale = (2.0 * self.scale * share.max(0.5)).min(1e12);
            return;
        }
        for row in 0..DEPTH - 1 {
            for column in row..DEPTH - 1 {
                self.products[row][column] = self.products[row + 1][column + 1];
            }
            self.products[row][DEPTH - 1] =
                from_fn(|side| dots.old[row + 1][side] - before[row + 1][side]);
        }
        self.pairs.rotate_left(1);
        self.with_gradient.rotate_left(1);
        std::mem::swap(&mut self.pairs[DEPTH - 1], &mut self.next_pair);
        self.products[DEPTH - 1][DEPTH - 1] = [curvature, change];
        self.with_gradient[DEPTH - 1] = [step_slope, change_slope];
        (self.count, self.scale) = ((self.count + 1).min(DEPTH), curvature / change);
    }

    /// The terms that sum to a share of the next step, by the two-loop recursion, and the vector to write it to.
    pub fn plan(&mut self, share: f64) -> (StepTerms<'_>, &mut [f32]) {
        let (used, products) = (DEPTH - self.count..DEPTH, &self.products);
        let (mut of_changes, mut of_steps) = ([0.0; DEPTH], [0.0; DEPTH]);
        for own in used.clone().rev() {
            let newer: f64 = (own + 1..DEPTH)
                .map(|other| of_changes[other] * products[own][other][0])
                .sum();
            of_changes[own] = (self.with_gradient[own][0] - newer) / products[own][own][0];
        }
        for own in used.clone() {
            let changes: f64 = used
                .clone()
                .map(|other| of_changes[other] * products[own.min(other)][own.max(other)][1])
                .sum();
            let older: f64 = (used.start..own)
                .map(|other| of_steps[other] * products[other][own][0])
                .sum();
            of_steps[own] = of_changes[own]
                - (self.scale * (self.with_gradient[own][1] - changes) + older)
                    / products[own][own][0];
        }
        let term = |index: usize| match (self.pairs.get(index / 2), index % 2) {
            (Some([step, _]), 0) => (&step[..], -of_steps[index / 2]),
            (Some([_, change]), _) => (&change[..], self.scale * of_changes[index / 2]),
            (None, _) => (&self.gradient[..], -self.scale),
        };
        let terms = from_fn(term).map(|(vector, factor)| (vector, (share * factor) as f32));
        (StepTerms(terms), &mut self.next_pair[0])
    }

    /// The vectors that a new gradient is multiplied with, and those to write the gradient and its change to.
    pub fn open(&mut self) -> (Operands<'_>, &mut [f32], &mut [f32]) {
        let [step, changes] = &mut self.next_pair;
        let (pairs, gradient) = (&self.pairs, &self.gradient);
        (
            Operands {
                pairs,
                gradient,
                step,
            },
            &mut self.next_gradient,
            changes,
        )
    }
}

/// `count` whole vectors of a list, from `start` on.
#[inline(always)]
fn vectors<T>(list: &[T], start: usize, count: usize) -> &[[T; LANES]] {
    &list[start..].as_chunks().0[..count]
}

impl StepTerms<'_> {
    /// Forms a stretch of the step, and adds it to the shifts. Returns its longest coordinate.
    #[inline(always)]
    pub fn form<S: Simd, T: Real>(
        &self,
        simd: S,
        start: usize,
        steps: &mut [f32],
        shifts: &[T],
        trial: &mut [T],
    ) -> f32 {
        let (count, mut longest) = (steps.len() / LANES, f32x16::splat(simd, 0.0));
        let terms = (self.0).map(|(vector, factor)| (vectors(vector, start, count), factor));
        for (index, step) in steps.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut sum = f32x16::splat(simd, 0.0);
            for (vector, factor) in &terms {
                sum += f32x16::from_slice(simd, &vector[index]) * *factor;
            }
            sum.store_slice(step);
            longest = longest.max(sum.abs());
        }
        // The step that counts is the one that is left after rounding.
        for ((step, trial), &shift) in steps.iter_mut().zip(trial).zip(shifts) {
            *trial = shift + T::of_single(*step);
            *step = (*trial - shift).single();
        }
        longest.to_array().into_iter().fold(0.0, f32::max)
    }
}

impl Operands<'_> {
    /// Writes a stretch of the gradient's change, and returns that stretch's share of the products.
    #[inline(always)]
    pub fn dots<S: Simd>(
        &self,
        simd: S,
        start: usize,
        gradient: &[f32],
        changes: &mut [f32],
    ) -> Dots {
        let (count, zero) = (gradient.len() / LANES, f32x16::splat(simd, 0.0));
        let [before, steps] = [self.gradient, self.step].map(|list| vectors(list, start, count));
        let pairs = self.pairs.each_ref();
        let pairs = pairs.map(|pair| pair.each_ref().map(|list| vectors(list, start, count)));
        let (mut old, mut new) = ([[zero; 2]; DEPTH], [zero; 5]);
        let gradient = vectors(gradient, 0, count);
        let (changes, _) = changes.as_chunks_mut::<LANES>();
        for (index, (gradient, changes)) in gradient.iter().zip(changes).enumerate() {
            let gradient = f32x16::from_slice(simd, gradient);
            let step = f32x16::from_slice(simd, &steps[index]);
            let change = gradient - f32x16::from_slice(simd, &before[index]);
            change.store_slice(changes);
            for (sum, list) in old.as_flattened_mut().iter_mut().zip(pairs.as_flattened()) {
                *sum += gradient * f32x16::from_slice(simd, &list[index]);
            }
            for (sum, product) in new.iter_mut().zip([
                gradient * gradient,
                step * gradient,
                change * gradient,
                step * change,
                change * change,
            ]) {
                *sum += product;
            }
        }
        let total = |sum: f32x16<S>| f64::from(sum.to_array().into_iter().sum::<f32>());
        Dots {
            old: old.map(|pair| pair.map(total)),
            new: new.map(total),
        }
    }
}
