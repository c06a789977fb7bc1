//! Comparisons for vectorised loops, where those of the standard library are too slow.

/// The greater of two numbers. Unlike `max` it takes no care of NaN, which makes it one instruction in place of five.
#[inline(always)]
pub fn larger<T: PartialOrd>(first: T, second: T) -> T {
    if first > second { first } else { second }
}

/// The lesser of two numbers, with no care for NaN.
#[inline(always)]
pub fn smaller<T: PartialOrd>(first: T, second: T) -> T {
    if first < second { first } else { second }
}

/// A number if it is above zero, and otherwise zero.
#[inline(always)]
pub fn positive_part(value: f64) -> f64 {
    larger(value, 0.0)
}
