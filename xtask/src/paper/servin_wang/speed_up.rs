//! Figure 14: the measured speed-up against the reduction level, beside the paper's estimate.

use granule_report::{Mark, Plot};

use crate::paper::Outcome;

/// A method's label, and its points of `[reduction level in percent, speed-up]`.
pub type Gain = (&'static str, Vec<[f64; 2]>);

/// The paper's estimate of the speed-up, by Eq. 39 and 40 in three dimensions. The two differ only in what makes up the
/// overhead δ.
fn estimate(level: f64, overhead: f64) -> f64 {
    1.0 / (overhead + (1.0 - level).powf(4.0 / 3.0))
}

pub fn draw(gains: &[Gain], outcome: &mut Outcome) {
    let title = "Speed-up against the default solver";
    let mut plot = Plot::new(title, "reduction level h (%)", "times").logarithmic_y();
    for overhead in [0.01, 0.1] {
        let percents = (0..=100).map(f64::from);
        let curve = percents.map(|percent| [percent, estimate(percent / 100.0, overhead)]);
        plot = plot.series(Mark::Dashes, &format!("Eq. 39, 40: δ = {overhead}"), curve);
    }
    for (label, points) in gains {
        plot = plot.series(Mark::Crosses, label, points.iter().copied());
    }
    let caption = "The paper's estimate of the speed-up, and what was measured.";
    outcome.draw("14", caption, [plot]);
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_eighth_of_the_particles_costs_a_sixteenth() {
        assert!((super::estimate(0.875, 0.0) - 16.0).abs() < 1e-12);
        assert_eq!(super::estimate(1.0, 0.01), 100.0);
    }
}
