//! Summaries of a few numbers. A NaN among them makes the summary NaN, so that a failed measurement cannot hide.

/// The arithmetic mean, or NaN if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        (values.into_iter()).fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    if values.is_empty() || values.iter().any(|value| value.is_nan()) {
        return f64::NAN;
    }
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

/// The sample standard deviation, or `None` for fewer than two values.
pub fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    let outranks = |most: f64, value: f64| most.is_nan() || most > value;
    let greater = |most, value| if outranks(most, value) { most } else { value };
    values.into_iter().reduce(greater).unwrap_or(f64::NAN)
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    -greatest(values.into_iter().map(|value| -value))
}

/// The first of the items whose `position` is nearest to `target`.
pub fn nearest<T>(
    items: impl IntoIterator<Item = T>,
    target: f64,
    position: impl Fn(&T) -> f64,
) -> Option<T> {
    let distance = |item: &T| (position(item) - target).abs();
    (items.into_iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// The greatest value less the least.
pub fn range(values: &[f64]) -> f64 {
    greatest(values.iter().copied()) - least(values.iter().copied())
}

/// The slope and intercept of the least-squares line through `[x, y]` points.
pub fn line(points: &[[f64; 2]]) -> [f64; 2] {
    let [x, y] = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
    let covariance = mean(points.iter().map(|point| (point[0] - x) * (point[1] - y)));
    let slope = covariance / mean(points.iter().map(|point| (point[0] - x).powi(2)));
    [slope, y - slope * x]
}

/// The law y = `factor` × x^`exponent`.
#[derive(Clone, Copy)]
pub struct PowerLaw {
    pub factor: f64,
    pub exponent: f64,
}

impl PowerLaw {
    pub const fn new(factor: f64, exponent: f64) -> Self {
        Self { factor, exponent }
    }

    /// Fits a power law to `[x, y]` points, by least squares on their logarithms.
    pub fn fit(points: &[[f64; 2]]) -> Self {
        let logarithms: Vec<_> = points.iter().map(|point| point.map(f64::ln)).collect();
        let [exponent, intercept] = line(&logarithms);
        Self::new(intercept.exp(), exponent)
    }

    /// The law with this exponent that is nearest to the points.
    pub fn through(points: &[[f64; 2]], exponent: f64) -> Self {
        let intercepts = points.iter().map(|[x, y]| y.ln() - exponent * x.ln());
        Self::new(mean(intercepts).exp(), exponent)
    }

    pub fn at(self, x: f64) -> f64 {
        self.factor * x.powf(self.exponent)
    }

    /// The law's two end points over the x range of `points`, to be joined by a line on logarithmic axes.
    pub fn across(self, points: &[[f64; 2]]) -> [[f64; 2]; 2] {
        let places = || points.iter().map(|point| point[0]);
        [least(places()), greatest(places())].map(|x| [x, self.at(x)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_match_closed_forms() {
        assert_eq!(deviation(&[1.0, 3.0, 5.0]), Some(2.0));
        assert_eq!(deviation(&[1.0]), None);
        let points = [[0.0, 6.0], [0.0, 4.0], [2.0, 1.0], [2.0, 1.0]];
        assert_eq!(line(&points), [-2.0, 5.0]);
        assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median([9.0, 1.0, 2.0, 4.0]), 3.0);
        assert!(median([1.0, 2.0, f64::NAN]).is_nan());
        assert_eq!(range(&[2.0, -1.0, 3.0]), 4.0);
        assert_eq!(least([2.0, -1.0, 3.0]), -1.0);
        assert!(least([2.0, f64::NAN, 1.0]).is_nan());
    }

    #[test]
    fn a_fit_recovers_its_power_law() {
        let points = [10.0, 300.0, 2000.0].map(|x| [x, PowerLaw::new(6.68, 0.81).at(x)]);
        for law in [PowerLaw::fit(&points), PowerLaw::through(&points, 0.81)] {
            assert!((law.exponent - 0.81).abs() < 1e-12 && (law.factor - 6.68).abs() < 1e-10);
        }
    }
}
