//! What a plot shows.

use crate::density::Density;

/// How the points of a series are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A line through the points in order. A point that is not finite leaves a gap.
    Line,
    /// Like `Line`, but dashed.
    Dashes,
    /// A dot at each point.
    Dots,
    /// A cross at each point.
    Crosses,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub mark: Mark,
    pub label: String,
    pub points: Vec<[f64; 2]>,
}

/// One pair of axes and what is drawn in them. The axes reach as far as the data.
#[derive(Clone, Debug)]
pub struct Plot {
    pub(crate) title: String,
    pub(crate) labels: [String; 2],
    pub(crate) has_equal_axes: bool,
    /// Whether the x axis and the y axis are logarithmic.
    pub(crate) is_logarithmic: [bool; 2],
    pub(crate) series: Vec<Series>,
    pub(crate) density: Option<Density>,
    pub(crate) included: Vec<[f64; 2]>,
}

impl Plot {
    /// An empty plot.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: title.to_owned(),
            labels: [x_label.to_owned(), y_label.to_owned()],
            has_equal_axes: false,
            is_logarithmic: [false; 2],
            series: Vec::new(),
            density: None,
            included: Vec::new(),
        }
    }

    /// Adds `[x, y]` points in the next colour, on top of the earlier ones. A series with an empty
    /// label stays out of the legend.
    #[must_use]
    pub fn series(
        mut self,
        mark: Mark,
        label: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.series.push(Series {
            mark,
            label: label.to_owned(),
            points: points.into_iter().collect(),
        });
        self
    }

    /// Shades the squares of side `cell` by their share of `points`, beneath every series.
    #[must_use]
    pub fn density(mut self, points: impl IntoIterator<Item = [f64; 2]>, cell: f64) -> Self {
        self.density = Some(Density::count(points, cell));
        self
    }

    /// Widens the axes to reach `points`, as when several plots are to share their ranges.
    #[must_use]
    pub fn including(mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.included.extend(points);
        self
    }

    /// Makes a unit equally long on both axes, so that angles are true. Undoes logarithmic axes.
    #[must_use]
    pub fn equal_axes(mut self) -> Self {
        self.has_equal_axes = true;
        self.is_logarithmic = [false; 2];
        self
    }

    /// Makes the x axis logarithmic, leaving out what is not positive. Undoes `equal_axes`.
    #[must_use]
    pub fn logarithmic_x(mut self) -> Self {
        self.has_equal_axes = false;
        self.is_logarithmic[0] = true;
        self
    }

    /// Makes the y axis logarithmic, leaving out what is not positive. Undoes `equal_axes`.
    #[must_use]
    pub fn logarithmic_y(mut self) -> Self {
        self.has_equal_axes = false;
        self.is_logarithmic[1] = true;
        self
    }

    /// Whether a point can be drawn: it is finite, and positive on a logarithmic axis.
    pub(crate) fn can_show(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            point[axis].is_finite() && (point[axis] > 0.0 || !self.is_logarithmic[axis])
        })
    }
}
