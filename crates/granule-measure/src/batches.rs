//! The standard error of a mean over time.

/// A standard error needs the equivalent of this many independent batches.
const LEAST_INDEPENDENT: f64 = 5.0;

/// The standard error of the mean of a quantity, given its integral over each of some successive batches and each one's length.
///
/// Batches that are close in time are alike. So the mean's variance is the sum of the autocovariances, up to the first pair of
/// them that is not positive (Geyer, "Practical Markov chain Monte Carlo"), and at least that of independent batches. There is
/// no error if the batches are too few or too much alike, as they are while the quantity drifts.
pub fn standard_error(batches: &[(f64, f64)]) -> Option<f64> {
    let (count, length) = (
        batches.len() as f64,
        batches.iter().map(|batch| batch.1).sum::<f64>(),
    );
    if count < LEAST_INDEPENDENT {
        return None;
    }
    let mean = batches.iter().map(|batch| batch.0).sum::<f64>() / length;
    let shares = Vec::from_iter(
        batches
            .iter()
            .map(|(integral, span)| (integral - mean * span) / length),
    );
    let covariance = |lag: usize| {
        shares
            .iter()
            .zip(shares.iter().skip(lag))
            .map(|(a, b)| a * b)
            .sum::<f64>()
    };
    let independent = covariance(0);
    // A quantity that is constant but for a trace of drift is known to about that trace.
    let scatter = (count * independent).sqrt();
    if scatter <= 1e-3 * mean.abs() {
        return Some(scatter);
    }
    let pairs = (0..shares.len())
        .step_by(2)
        .map(|lag| covariance(lag) + covariance(lag + 1));
    let pairs = Vec::from_iter(pairs.take_while(|pair| *pair > 0.0));
    // The deviations are from the batches' own mean, which makes each covariance too small by the variance that is sought.
    let shortfall = (4.0 * pairs.len() as f64 - 1.0).max(1.0) / count;
    let variance =
        (2.0 * pairs.iter().sum::<f64>() - independent).max(independent) * (1.0 + shortfall);
    (count * independent / variance >= LEAST_INDEPENDENT - 1.0).then(|| variance.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_the_scatter_of_the_means_of_correlated_series() {
        let mut state = 1_u64;
        let mut noise = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            (state >> 11) as f64 / (1_u64 << 53) as f64 - 0.5
        };
        for memory in [0.0, 0.5] {
            let (mut value, mut squares, mut claimed) = (0.0, 0.0, 0.0);
            for _ in 0..2000 {
                let batches = Vec::from_iter((0..50).map(|_| {
                    value = memory * value + noise();
                    (2.0 * (7.0 + value), 2.0)
                }));
                if let Some(error) = standard_error(&batches) {
                    squares +=
                        (batches.iter().map(|batch| batch.0).sum::<f64>() / 100.0 - 7.0).powi(2);
                    claimed += error * error;
                }
            }
            assert!(
                (0.85..1.25).contains(&(claimed / squares).sqrt()),
                "{memory}"
            );
        }
    }

    #[test]
    fn a_ramp_has_none() {
        let ramp = Vec::from_iter((0..40).map(|index| (f64::from(index), 1.0)));
        assert_eq!(standard_error(&ramp), None);
    }
}
