//! From plots to SVG text. This is the only module that knows of `plotters`.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, DefaultFormatting, KeyPointHint, ValueFormatter};
use plotters::prelude::*;

use crate::plot::{Mark, Plot};
use crate::{axes, ticks};

/// Why plots could not be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// There is nothing to lay out.
    #[error("a figure needs at least one plot and one column")]
    Empty,
    /// The cells of a density map have no size.
    #[error("the cells of a density map must have a positive size, not {0}")]
    Cell(f64),
    /// The range of the data in the plot with this title is too large or too small for an axis.
    #[error("the values of the plot `{0}` are too large or too small to draw")]
    Range(String),
    /// The drawing library failed.
    #[error("cannot draw: {0}")]
    Drawing(String),
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

// The sizes of a panel's parts, in pixels. The legend stands beside the axes, where it hides no data.
const AXES: [u32; 2] = [520, 320];
const LEFT: u32 = 70;
const TOP: u32 = 40;
const BOTTOM: u32 = 55;
const LEGEND: u32 = 230;
const LEGEND_ROW: i32 = 20;
const PANEL: [u32; 2] = [LEFT + AXES[0] + LEGEND, TOP + AXES[1] + BOTTOM];

const FONT: &str = "sans-serif";
/// The colours of the series, which stay distinct under the common kinds of colour blindness.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(130, 130, 130),
];

/// Draws `plots` as one figure, in rows of `columns`.
///
/// # Errors
///
/// If there is no plot or no column, a density map's cell size is not positive, or the data's
/// extent overflows.
pub fn to_svg(plots: &[Plot], columns: usize) -> Result<String, PlotError> {
    let columns = columns.min(plots.len());
    if columns == 0 {
        return Err(PlotError::Empty);
    }
    let rows = plots.len().div_ceil(columns);
    let size = (PANEL[0] * columns as u32, PANEL[1] * rows as u32);
    let failed = |cause: DrawingAreaErrorKind<_>| PlotError::Drawing(cause.to_string());
    let mut svg = String::new();
    {
        let figure = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        figure.fill(&WHITE).map_err(failed)?;
        for (plot, panel) in plots.iter().zip(figure.split_evenly((rows, columns))) {
            let mut cells = plot.density.iter().map(|density| density.cell);
            if let Some(cell) = cells.find(|cell| !(cell.is_finite() && *cell > 0.0)) {
                return Err(PlotError::Cell(cell));
            }
            let [x, y] = axes::ranges(plot, AXES.map(f64::from));
            let can_span = |range: &Range<f64>, axis: usize| {
                (range.end - range.start).is_normal()
                    && (!plot.is_logarithmic[axis] || (range.end / range.start).is_finite())
            };
            if !(can_span(&x, 0) && can_span(&y, 1)) {
                return Err(PlotError::Range(plot.title.clone()));
            }
            let drawn = match plot.is_logarithmic {
                [false, false] => draw_data(plot, &panel, x, y),
                [false, true] => draw_data(plot, &panel, x, Logarithmic(y)),
                [true, false] => draw_data(plot, &panel, Logarithmic(x), y),
                [true, true] => draw_data(plot, &panel, Logarithmic(x), Logarithmic(y)),
            };
            (drawn.and_then(|()| draw_key(plot, &panel))).map_err(failed)?;
        }
        figure.present().map_err(failed)?;
    }
    Ok(svg)
}

/// A logarithmic axis. That of `plotters` has no ticks within a decade, or under 1e-15.
struct Logarithmic(Range<f64>);

impl Ranged for Logarithmic {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share = (value / self.0.start).ln() / (self.0.end / self.0.start).ln();
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        ticks::logarithmic(&self.0)
    }

    fn range(&self) -> Range<f64> {
        self.0.clone()
    }
}

fn draw_data<X, Y>(plot: &Plot, panel: &Area<'_>, x: X, y: Y) -> Drawn
where
    X: AsRangedCoord<Value = f64>,
    X::CoordDescType: ValueFormatter<f64>,
    Y: AsRangedCoord<Value = f64>,
    Y::CoordDescType: ValueFormatter<f64>,
{
    let mut chart = ChartBuilder::on(panel)
        .margin_top(TOP)
        .margin_right(LEGEND)
        .x_label_area_size(BOTTOM)
        .y_label_area_size(LEFT)
        .build_cartesian_2d(x, y)?;
    // `tick` labels a value as 0 if it is tiny beside the reach, which must never happen on a logarithmic axis.
    let reach = |axis: usize, range: Range<f64>| match plot.is_logarithmic[axis] {
        true => 0.0,
        false => range.start.abs().max(range.end.abs()),
    };
    let (x_reach, y_reach) = (reach(0, chart.x_range()), reach(1, chart.y_range()));
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 15))
        .x_label_formatter(&|x| tick(*x, x_reach))
        .y_label_formatter(&|y| tick(*y, y_reach))
        .x_desc(&plot.labels[0])
        .y_desc(&plot.labels[1])
        .draw()?;

    if let Some(density) = &plot.density {
        let peak = density.peak();
        let shown = (density.cells()).filter(|(corners, _)| plot.can_show(corners[0]));
        chart.draw_series(shown.map(|(corners, share)| {
            Rectangle::new(corners.map(<(f64, f64)>::from), shade(share / peak))
        }))?;
    }
    for (series, colour) in plot.series.iter().zip(COLOURS.iter().cycle()) {
        let stroke = colour.stroke_width(2);
        for piece in series.points.split(|&point| !plot.can_show(point)) {
            let points = piece.iter().map(|&[x, y]| (x, y));
            match series.mark {
                Mark::Line => chart.draw_series(LineSeries::new(points, stroke)),
                Mark::Dashes => chart.draw_series(DashedLineSeries::new(points, 6, 4, stroke)),
                Mark::Dots => chart.draw_series(points.map(|at| Circle::new(at, 3, dot(colour)))),
                Mark::Crosses => chart.draw_series(points.map(|at| Cross::new(at, 5, stroke))),
            }?;
        }
    }
    Ok(())
}

/// Draws the title, the legend and the scale of the density map.
fn draw_key(plot: &Plot, panel: &Area<'_>) -> Drawn {
    panel.draw(&Text::new(&*plot.title, (LEFT as i32, 12), (FONT, 19)))?;
    let (x, mut y) = ((LEFT + AXES[0]) as i32 + 26, TOP as i32);
    let mut next_row = |label: &str| {
        y += LEGEND_ROW;
        let text = Text::new(label, (x + 18, y - 5), (FONT, 15));
        panel.draw(&text).map(|()| y)
    };
    for (series, colour) in plot.series.iter().zip(COLOURS.iter().cycle()) {
        if series.label.is_empty() {
            continue;
        }
        let (y, stroke) = (next_row(&series.label)?, colour.stroke_width(2));
        let dash = |from, to| panel.draw(&PathElement::new([(x + from, y), (x + to, y)], stroke));
        match series.mark {
            Mark::Line => dash(-10, 10),
            Mark::Dashes => dash(-10, -2).and_then(|()| dash(2, 10)),
            Mark::Dots => panel.draw(&Circle::new((x, y), 3, dot(colour))),
            Mark::Crosses => panel.draw(&Cross::new((x, y), 5, stroke)),
        }?;
    }
    if let Some(density) = &plot.density {
        for level in [1.0, 0.5, 0.1] {
            let y = next_row(&format!("{:.2}% in a cell", 100.0 * level * density.peak()))?;
            let corners = [(x - 8, y - 8), (x + 8, y + 8)];
            panel.draw(&Rectangle::new(corners, shade(level)))?;
        }
    }
    Ok(())
}

/// The style of a dot. It is translucent, so that overlapping dots show where they are densest.
fn dot(colour: &RGBColor) -> ShapeStyle {
    colour.mix(0.6).filled()
}

/// The colour of a density map's cell: from pale at level 0 to dark at 1, in a hue that no series has.
fn shade(level: f64) -> ShapeStyle {
    let ranges = [(250.0, 190.0), (243.0, 120.0), (215.0, 0.0)];
    let [red, green, blue] = ranges.map(|(pale, dark)| (pale + (dark - pale) * level) as u8);
    RGBColor(red, green, blue).filled()
}

/// A tick's label, without the noise that summing steps leaves in the last digits. `reach` is the
/// greatest magnitude on the axis.
fn tick(value: f64, reach: f64) -> String {
    let rounded = format!("{value:.11e}").parse().unwrap_or(value);
    if value.abs() <= 1e-12 * reach {
        "0".to_owned()
    } else if (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
