//! Choosing the ranges of a plot's axes.

use std::ops::Range;

use crate::plot::Plot;

/// The room left at each end of an axis, as a share of the data's extent.
const MARGIN: f64 = 0.04;

/// The ranges of x and y for a drawing area of `pixels`.
pub(crate) fn ranges(plot: &Plot, pixels: [f64; 2]) -> [Range<f64>; 2] {
    let corners = (plot.density.iter()).flat_map(|density| density.cells().flat_map(|cell| cell.0));
    let points: Vec<_> = (plot.series.iter().flat_map(|series| &series.points))
        .chain(&plot.included)
        .copied()
        .chain(corners)
        .filter(|&point| plot.can_show(point))
        .collect();
    let mut spans = [0, 1].map(|axis| {
        let values = points.iter().map(|point| point[axis]);
        match plot.is_logarithmic[axis] {
            true => span(values.map(f64::ln)),
            false => span(values),
        }
    });
    if plot.has_equal_axes {
        let per_pixel = (spans[0].1 / pixels[0]).max(spans[1].1 / pixels[1]);
        spans = [0, 1].map(|axis| (spans[axis].0, per_pixel * pixels[axis]));
    }
    [0, 1].map(|axis| {
        let (middle, half) = spans[axis];
        if plot.is_logarithmic[axis] {
            (middle - half).exp()..(middle + half).exp()
        } else {
            middle - half..middle + half
        }
    })
}

/// The middle and half the length of an axis that holds `values`.
fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let ends = values.map(|value| (value, value));
    let (low, high) = (ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))).unwrap_or((0.0, 1.0));
    let (middle, half) = (low / 2.0 + high / 2.0, high / 2.0 - low / 2.0);
    // Ticks cannot be placed between values that differ only by rounding.
    if half > 1e-9 * middle.abs() {
        (middle, half * (1.0 + 2.0 * MARGIN))
    } else if middle == 0.0 {
        (middle, 1.0)
    } else {
        (middle, 0.1 * middle.abs())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mark;

    #[test]
    fn equal_axes_have_one_scale_and_hold_the_data() {
        let plot = Plot::new("", "", "").series(Mark::Dots, "", [[0.0, 0.0], [1.0, 3.0]]);
        let [x, y] = ranges(&plot.equal_axes(), [400.0, 100.0]);
        assert!(((x.end - x.start) / (y.end - y.start) - 4.0).abs() < 1e-12);
        assert!(y.start < 0.0 && (3.0..3.5).contains(&y.end));
    }

    #[test]
    fn a_logarithmic_axis_passes_over_zero() {
        let points = [[0.0, 0.0], [1.0, 1.0], [2.0, 100.0]];
        let plot = Plot::new("", "", "").series(Mark::Line, "", points);
        let [_, y] = ranges(&plot.logarithmic_y(), [400.0, 100.0]);
        assert!((0.5..1.0).contains(&y.start) && (100.0..200.0).contains(&y.end));
    }

    #[test]
    fn both_axes_can_be_logarithmic() {
        let points = [[0.0, 5.0], [10.0, 1.0], [1000.0, 100.0]];
        let plot = Plot::new("", "", "").series(Mark::Line, "", points);
        let [x, y] = ranges(&plot.logarithmic_x().logarithmic_y(), [400.0, 100.0]);
        assert!((5.0..10.0).contains(&x.start) && (0.5..1.0).contains(&y.start));
    }
}
