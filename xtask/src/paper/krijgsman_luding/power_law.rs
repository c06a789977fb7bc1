//! Power laws: the paper's, and fits to our points.

use crate::statistics::{self, greatest, least};

/// The paper's mean jamming point.
pub const JAMMING: f64 = 0.8425;
/// The paper's Eq. 11: the iterations as a function of the distance from the jamming point.
pub const NEAR_JAMMING: PowerLaw = PowerLaw::new(29.0, -1.5);
/// The paper's Eq. 12: the iterations as a function of the number of discs, below and above [`CROSSOVER`].
pub const FEW_DISCS: PowerLaw = PowerLaw::new(6.68, 0.81);
pub const MANY_DISCS: PowerLaw = PowerLaw::new(50.12, 0.56);
pub const CROSSOVER: f64 = 7000.0;

#[derive(Clone, Copy)]
pub struct PowerLaw {
    factor: f64,
    pub exponent: f64,
}

impl PowerLaw {
    const fn new(factor: f64, exponent: f64) -> Self {
        Self { factor, exponent }
    }

    /// Fits a power law to `[x, y]` points, by least squares on their logarithms.
    pub fn fit(points: &[[f64; 2]]) -> Self {
        let logarithms: Vec<_> = points.iter().map(|point| point.map(f64::ln)).collect();
        let [exponent, intercept] = statistics::line(&logarithms);
        Self::new(intercept.exp(), exponent)
    }

    /// The law with this exponent that is nearest to the points.
    pub fn through(points: &[[f64; 2]], exponent: f64) -> Self {
        let intercepts = points.iter().map(|[x, y]| y.ln() - exponent * x.ln());
        Self::new(statistics::mean(intercepts).exp(), exponent)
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
    fn a_fit_recovers_its_law() {
        let points = [10.0, 300.0, 2000.0].map(|x| [x, FEW_DISCS.at(x)]);
        for law in [PowerLaw::fit(&points), PowerLaw::through(&points, 0.81)] {
            assert!((law.exponent - 0.81).abs() < 1e-12 && (law.factor - 6.68).abs() < 1e-10);
        }
    }
}
