//! Lacey's index of how well two kinds of particles are mixed.

use glam::DVec3;

/// `M = (σ₀² - σ²) / (σ₀² - σᵣ²)` for particles given by their centres and whether each is of the first kind. It is 0
/// if no sample holds both kinds, and on average 1 if the kinds are dealt out at random.
///
/// The samples are cubes with this side, counted from `origin`. `σ²` is the variance of the first kind's share of their
/// particles, with each weighted by its count, so that those which the surface cuts need no special care. With `p`
/// that share among all `N` particles, and `k` samples, `σ₀² = p (1 - p)` and `σᵣ² = σ₀² (k - 1) / (N - 1)`.
///
/// `None` if there is only one kind or one sample, or no sample has two particles.
pub fn lacey_index(
    particles: impl Iterator<Item = (DVec3, bool)>,
    origin: DVec3,
    side: f64,
) -> Option<f64> {
    let cube = |centre: DVec3| ((centre - origin) / side).floor().as_i64vec3().to_array();
    let mut placed = Vec::from_iter(particles.map(|(centre, is_first)| (cube(centre), is_first)));
    placed.sort_unstable();
    let share = |some: &[([i64; 3], bool)]| {
        some.iter().filter(|particle| particle.1).count() as f64 / some.len() as f64
    };
    let (count, mean) = (placed.len() as f64, share(&placed));
    let (mut samples, mut variance) = (0.0, 0.0);
    for sample in placed.chunk_by(|first, second| first.0 == second.0) {
        samples += 1.0;
        variance += (share(sample) - mean).powi(2) * sample.len() as f64 / count;
    }
    let segregated = mean * (1.0 - mean);
    let random = segregated * (samples - 1.0) / (count - 1.0);
    (segregated > 0.0 && samples > 1.0 && samples < count)
        .then(|| (segregated - variance) / (segregated - random))
}
