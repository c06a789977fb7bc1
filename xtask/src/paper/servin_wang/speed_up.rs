//! Figure 14: the measured speed-up against the reduction level, beside the paper's estimate.

use granule_report::{Mark, Plot};

use super::method::Method;
use crate::paper::Figure;

/// The speed-ups of one method in one scene.
pub struct Gain {
    pub scene: &'static str,
    pub method: Method,
    /// `[reduction level in percent, speed-up]`.
    pub points: Vec<[f64; 2]>,
}

/// Eq. 39 and 40 in three dimensions. They differ only in what makes up the overhead δ.
fn estimate(level: f64, overhead: f64) -> f64 {
    1.0 / (overhead + (1.0 - level).powf(4.0 / 3.0))
}

pub fn figure(gains: &[Gain]) -> Figure {
    let estimates = |title: &str| {
        let mut plot = Plot::new(
            title,
            "reduction level h (%)",
            "speed-up against the default solver",
        );
        for overhead in [0.01, 0.1] {
            let curve = (0..=100)
                .map(f64::from)
                .map(|percent| [percent, estimate(percent / 100.0, overhead)]);
            plot = plot.series(Mark::Dashes, &format!("Eq. 39, 40: δ = {overhead}"), curve);
        }
        let all = gains.iter().flat_map(|gain| gain.points.iter().copied());
        plot.including(all).logarithmic_y()
    };
    let (mut ours, mut theirs) = (
        estimates("Aggregates()"),
        estimates("The paper's split methods"),
    );
    for gain in gains {
        let points = gain.points.iter().copied();
        if gain.method == Method::Aggregates {
            ours = ours.series(Mark::Dots, gain.scene, points);
        } else {
            let label = format!("{}, {}", gain.scene, gain.method.label());
            theirs = theirs.series(Mark::Crosses, &label, points);
        }
    }
    Figure {
        name: "figure-14-speed-up",
        plots: vec![ours, theirs],
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_eighth_of_the_particles_costs_a_sixteenth() {
        assert!((super::estimate(0.875, 0.0) - 16.0).abs() < 1e-12);
        assert_eq!(super::estimate(1.0, 0.01), 100.0);
    }
}
