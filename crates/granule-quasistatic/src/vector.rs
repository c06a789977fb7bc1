//! Arithmetic on points of two or three dimensions, and on lists of them.

use std::array::from_fn;

use glam::DVec3;

#[inline(always)]
pub(crate) fn dot<const D: usize>(first: [f64; D], second: [f64; D]) -> f64 {
    (1..D).fold(first[0] * second[0], |sum, axis| {
        sum + first[axis] * second[axis]
    })
}

#[inline(always)]
pub(crate) fn scaled<const D: usize>(vector: [f64; D], factor: f64) -> [f64; D] {
    from_fn(|axis| vector[axis] * factor)
}

/// `first + factor × second`.
#[inline(always)]
pub(crate) fn plus<const D: usize>(first: [f64; D], factor: f64, second: [f64; D]) -> [f64; D] {
    from_fn(|axis| first[axis] + factor * second[axis])
}

/// The same vector in three dimensions. For `D` = 2, its z is zero.
#[inline(always)]
pub(crate) fn to_dvec3<const D: usize>(vector: [f64; D]) -> DVec3 {
    DVec3::from_array(from_fn(|axis| if axis < D { vector[axis] } else { 0.0 }))
}

#[inline(always)]
pub(crate) fn from_dvec3<const D: usize>(vector: DVec3) -> [f64; D] {
    from_fn(|axis| vector[axis])
}

/// The dot product of two whole lists. It is formed in eight partial sums, so that it vectorises.
pub(crate) fn inner<const D: usize>(first: &[[f64; D]], second: &[[f64; D]]) -> f64 {
    let (first, rest) = first.as_flattened().as_chunks::<8>();
    let (second, other_rest) = second.as_flattened().as_chunks::<8>();
    let sums = first.iter().zip(second).fold([0.0; 8], |sums, (a, b)| {
        from_fn(|lane| sums[lane] + a[lane] * b[lane])
    });
    let rest = rest.iter().zip(other_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

/// `sum = keep × sum + factor × other`.
pub(crate) fn blend<const D: usize>(
    keep: f64,
    sum: &mut [[f64; D]],
    factor: f64,
    other: &[[f64; D]],
) {
    for (sum, other) in sum.as_flattened_mut().iter_mut().zip(other.as_flattened()) {
        *sum = keep * *sum + factor * other;
    }
}

/// The greatest length in a list.
pub(crate) fn longest<const D: usize>(vectors: impl Iterator<Item = [f64; D]>) -> f64 {
    let squares = vectors.map(|vector| dot(vector, vector));
    squares.fold(0.0, f64::max).sqrt()
}
