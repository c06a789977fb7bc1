//! Where a logarithmic axis has its ticks.

use std::ops::Range;

/// The most ticks that an axis has room for.
const MOST: usize = 10;

/// The most closely spaced round values that fit on the axis. The range must be positive and finite.
pub(crate) fn logarithmic(range: &Range<f64>) -> Vec<f64> {
    let decades = range.start.log10().floor() as i32..=range.end.log10().ceil() as i32;
    let multiples = |factors: &[f64]| -> Vec<f64> {
        let powers = decades.clone().map(|decade| 10f64.powi(decade));
        let ticks = powers.flat_map(|power| factors.iter().map(move |factor| factor * power));
        ticks.filter(|tick| range.contains(tick)).collect()
    };
    if range.end < 3.0 * range.start {
        let width = range.end - range.start;
        let unit = 10f64.powf((width / 2.0).log10().floor());
        let step = if width > 8.0 * unit { 2.0 * unit } else { unit };
        let ticks = (0..MOST).map(|index| step * ((range.start / step).ceil() + index as f64));
        return ticks.filter(|tick| range.contains(tick)).collect();
    }
    let fine = multiples(&[1.0, 2.0, 5.0]);
    if fine.len() <= 2 {
        multiples(&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0])
    } else if fine.len() <= MOST {
        fine
    } else {
        let powers = multiples(&[1.0]);
        let stride = powers.len().div_ceil(MOST);
        powers.into_iter().step_by(stride).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrow_and_wide_axes_have_ticks_from_end_to_end() {
        assert_eq!(logarithmic(&(9.0..110.0)), [10.0, 20.0, 50.0, 100.0]);
        for range in [0.026..0.065, 101.0..102.0, 2.1..9.0, 1e-21..0.1] {
            let ticks = logarithmic(&range);
            assert!((2..=MOST).contains(&ticks.len()), "{ticks:?}");
            let spanned = (ticks[ticks.len() - 1] / ticks[0]).ln();
            assert!(spanned > 0.5 * (range.end / range.start).ln(), "{ticks:?}");
        }
    }
}
