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
    let greater = |most: f64, value| {
        if most.is_nan() || most > value {
            most
        } else {
            value
        }
    };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_match_closed_forms() {
        assert_eq!(deviation(&[1.0, 3.0, 5.0]), Some(2.0));
        assert_eq!(deviation(&[1.0]), None);
        assert_eq!(
            line(&[[0.0, 6.0], [0.0, 4.0], [2.0, 1.0], [2.0, 1.0]]),
            [-2.0, 5.0]
        );
        assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median([9.0, 1.0, 2.0, 4.0]), 3.0);
        assert!(median([1.0, 2.0, f64::NAN]).is_nan());
        assert_eq!(range(&[2.0, -1.0, 3.0]), 4.0);
        assert_eq!(least([2.0, -1.0, 3.0]), -1.0);
        assert!(least([2.0, f64::NAN, 1.0]).is_nan());
    }
}
