//! Particles from the side, coloured from blue to red as in the papers' pictures.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_report::{Mark, Plot};

use crate::snapshot::Snapshot;

/// For each class of speed, the number of the plot's colours to skip before it, so that the classes run from blue to
/// red.
const PASSED_COLOURS: [usize; 4] = [0, 2, 1, 3];

/// The three speeds that separate the four classes, in m/s.
pub type Bounds = [f64; 3];

/// The positions and velocities of some of a frame's particles.
pub struct Slice(Vec<[DVec3; 2]>);

impl Slice {
    pub fn of(frame: &Snapshot, is_inside: impl Fn(DVec3) -> bool) -> Self {
        let all = frame.balls.iter().zip(&frame.velocities);
        let particles = all.map(|(ball, &velocity)| [ball.position, velocity]);
        Self(particles.filter(|&[at, _]| is_inside(at)).collect())
    }

    /// Subtracts a velocity field from the particles' velocities.
    pub fn relative_to(&self, field: impl Fn(DVec3) -> DVec3) -> Self {
        let relative = |&[at, velocity]: &[DVec3; 2]| [at, velocity - field(at)];
        Self(self.0.iter().map(relative).collect())
    }

    /// Subtracts the mean velocity in each square of a grid with this `side` in m. What remains is the fluctuation that
    /// makes the granular temperature.
    pub fn fluctuations(&self, side: f64) -> Self {
        let square = |at: DVec3| [at.x, at.z].map(|length| (length / side).floor() as i64);
        let mut sums = BTreeMap::new();
        for &[at, velocity] in &self.0 {
            let (sum, count) = sums.entry(square(at)).or_insert((DVec3::ZERO, 0.0));
            (*sum, *count) = (*sum + velocity, *count + 1.0);
        }
        self.relative_to(|at| {
            let (sum, count) = sums[&square(at)];
            sum / count
        })
    }

    pub fn by_speed(&self, title: &str, bounds: Bounds) -> Plot {
        let [slow, middling, fast] = bounds;
        let labels = [
            format!("under {slow} m/s"),
            format!("{slow} to {middling} m/s"),
            format!("{middling} to {fast} m/s"),
            format!("over {fast} m/s"),
        ];
        let class_of = |velocity: DVec3| bounds.partition_point(|&low| low <= velocity.length());
        let mut plot = axes(title);
        for (class, (label, passed)) in labels.iter().zip(PASSED_COLOURS).enumerate() {
            plot = (0..passed).fold(plot, |plot, _| plot.series(Mark::Dots, "", []));
            let members = (self.0.iter()).filter(|&&[_, velocity]| class_of(velocity) == class);
            plot = plot.series(Mark::Dots, label, members.map(|[at, _]| [at.x, at.z]));
        }
        plot
    }
}

/// A plot that tells the merged or carried particles from the others. `labels` names the two groups, in that order.
pub fn by_state(
    title: &str,
    frame: &Snapshot,
    labels: [&str; 2],
    is_inside: impl Fn(DVec3) -> bool,
) -> Plot {
    let places = |is_merged: bool| {
        (frame.balls.iter().zip(&frame.merged))
            .filter(|(ball, merged)| **merged == is_merged && is_inside(ball.position))
            .map(|(ball, _)| [ball.position.x, ball.position.z])
            .collect::<Vec<_>>()
    };
    axes(title)
        .series(Mark::Dots, labels[0], places(true))
        .series(Mark::Dots, labels[1], places(false))
}

fn axes(title: &str) -> Plot {
    Plot::new(title, "x (m)", "z (m)").equal_axes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fluctuation_is_from_the_mean_of_its_own_square() {
        let particle = |[x, speed]: [f64; 2]| [x * DVec3::X, speed * DVec3::Z];
        let slice = Slice([[0.1, 1.0], [0.9, 5.0], [-0.1, 7.0]].map(particle).into());
        let expected = [[0.1, -2.0], [0.9, 2.0], [-0.1, 0.0]].map(particle);
        assert_eq!(slice.fluctuations(1.0).0, expected);
    }
}
