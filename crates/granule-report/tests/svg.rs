//! What reaches the SVG text, for good data and for bad.

use granule_report::{Mark, Plot, PlotError, to_svg};

fn plot(mark: Mark, points: &[[f64; 2]]) -> Plot {
    Plot::new("title", "x", "y").series(mark, "", points.iter().copied())
}

fn count(plot: Plot, pattern: &str) -> usize {
    to_svg(&[plot], 1).unwrap().matches(pattern).count()
}

#[test]
fn a_point_that_is_not_a_number_breaks_the_line() {
    let mut points = [[0.0, 0.0], [1.0, 1.0], [2.0, 0.0], [3.0, 1.0], [4.0, 0.0]];
    let first_colour = r##"stroke="#0072B2""##;
    assert_eq!(count(plot(Mark::Line, &points), first_colour), 1);
    points[2][1] = f64::NAN;
    assert_eq!(count(plot(Mark::Line, &points), first_colour), 2);
    assert_eq!(count(plot(Mark::Dots, &points), "<circle"), 4);
}

#[test]
fn labels_cannot_break_the_markup() {
    let plot = Plot::new("a < b & c", "x", "y");
    assert_eq!(count(plot, "a &lt; b &amp; c"), 1);
}

#[test]
fn data_without_extent_still_has_axes() {
    for points in [&[][..], &[[0.0, 0.0]], &[[1.0, 5.0], [1.0 + 1e-15, 5.0]]] {
        for mark in [Mark::Line, Mark::Dashes, Mark::Dots, Mark::Crosses] {
            assert!(count(plot(mark, points), "<text") > 6);
            assert!(count(plot(mark, points).logarithmic_y(), "<text") > 4);
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let dots = plot(Mark::Dots, &[[0.0, 0.0]]);
    assert!(matches!(to_svg(&[], 1), Err(PlotError::Empty)));
    let no_cell = dots.density([[0.0, 0.0]], 0.0);
    assert!(matches!(to_svg(&[no_cell], 1), Err(PlotError::Cell(_))));
    let vast = plot(Mark::Dots, &[[f64::MIN, 0.0], [f64::MAX, 0.0]]);
    assert!(matches!(to_svg(&[vast], 1), Err(PlotError::Range(_))));
}

#[test]
fn the_tick_at_zero_shows_no_rounding_error() {
    let plot = plot(Mark::Dots, &[[-0.4, -0.3], [1.0, 0.3]]);
    assert_eq!(count(plot, "\n0\n</text>"), 2);
}
