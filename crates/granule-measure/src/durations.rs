//! The statistics of any number of durations, in little memory.

use std::collections::BTreeMap;

use crate::MeasureError;

/// The number of low bits of an `f64` that do not affect its histogram bin. That leaves 512 bins for each doubling,
/// whose middles are within 0.1% of all their members.
const IGNORED: u32 = 43;

/// The statistics of a stream of durations, such as residence times, kept in a logarithmic histogram. The mean and the
/// standard deviation are exact, and percentiles are right to 0.1%.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Durations {
    count: u64,
    mean: f64,
    /// The sum of squared departures from the mean, by Welford's recurrence.
    squares: f64,
    /// The number of durations in each occupied bin.
    bins: BTreeMap<u32, u64>,
}

impl Durations {
    /// Adds a duration, which must be finite and not negative.
    pub fn add(&mut self, duration: f64) {
        self.count += 1;
        let departure = duration - self.mean;
        self.mean += departure / self.count as f64;
        self.squares += departure * (duration - self.mean);
        let bin = (duration.abs().to_bits() >> IGNORED) as u32;
        *self.bins.entry(bin).or_default() += 1;
    }

    /// The number of durations that were added.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean duration, or `None` if none was added.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The population standard deviation, or `None` if no duration was added.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.squares / self.count as f64).sqrt())
    }

    /// The least duration that `percent` percent of all do not exceed. It is `None` if none was added, or above 100.
    pub fn percentile(&self, percent: u32) -> Option<f64> {
        let mut reached = 0;
        let (&bin, _) = self.bins.iter().find(|&(_, &count)| {
            reached += u128::from(count);
            100 * reached >= u128::from(percent) * u128::from(self.count)
        })?;
        let middle = if bin > 0 { 1 << (IGNORED - 1) } else { 0 };
        Some(f64::from_bits(u64::from(bin) << IGNORED | middle))
    }

    /// The statistics as numbers for a checkpoint, which [`resume`](Self::resume) restores exactly.
    pub fn suspend(&self) -> Vec<f64> {
        let bins = (self.bins.iter()).flat_map(|(&bin, &count)| [bin.into(), count as f64]);
        [self.mean, self.squares].into_iter().chain(bins).collect()
    }

    /// Restores what [`suspend`](Self::suspend) gave. It fails if the count of numbers is zero or odd.
    pub fn resume(numbers: &[f64]) -> Result<Self, MeasureError> {
        let (&[[mean, squares], ref bins @ ..], []) = numbers.as_chunks() else {
            return Err(MeasureError::Suspended);
        };
        let bins = BTreeMap::from_iter(bins.iter().map(|&[bin, count]| (bin as u32, count as u64)));
        let count = bins.values().copied().fold(0, u64::saturating_add);
        Ok(Self {
            count,
            mean,
            squares,
            bins,
        })
    }
}
