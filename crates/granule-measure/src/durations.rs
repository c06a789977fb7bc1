//! The statistics of any number of durations, in little memory.

use std::collections::BTreeMap;

use crate::MeasureError;

/// The low bits of an `f64` that its class ignores. That leaves 512 classes to each doubling, whose middles are within
/// 0.1% of all their members.
const IGNORED: u32 = 43;

/// Durations that are zero or more. The mean and the deviation are exact, and percentiles are right to 0.1%.
///
/// It is shared between Granule's crates, and no part of the promised API.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Durations {
    count: u64,
    mean: f64,
    /// The sum of squared departures from the mean, by Welford's recurrence.
    squares: f64,
    classes: BTreeMap<u32, u64>,
}

impl Durations {
    /// Adds one.
    pub fn add(&mut self, duration: f64) {
        self.count += 1;
        let departure = duration - self.mean;
        self.mean += departure / self.count as f64;
        self.squares += departure * (duration - self.mean);
        *(self
            .classes
            .entry((duration.abs().to_bits() >> IGNORED) as u32))
        .or_default() += 1;
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// `None` if there are none.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The root of the mean squared departure from the mean.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.squares / self.count as f64).sqrt())
    }

    /// The least that so many in a hundred do not exceed.
    pub fn percentile(&self, percent: u32) -> Option<f64> {
        let mut reached = 0;
        let (&class, _) = self.classes.iter().find(|&(_, &count)| {
            reached += u128::from(count);
            100 * reached >= u128::from(percent) * u128::from(self.count)
        })?;
        let middle = if class > 0 { 1 << (IGNORED - 1) } else { 0 };
        Some(f64::from_bits(u64::from(class) << IGNORED | middle))
    }

    /// Numbers for [`resume`](Self::resume): the mean and the squares, and then each class with its count.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn suspend(&self) -> Vec<f64> {
        let classes =
            (self.classes.iter()).flat_map(|(&class, &count)| [class.into(), count as f64]);
        [self.mean, self.squares]
            .into_iter()
            .chain(classes)
            .collect()
    }

    /// Goes on from what [`suspend`](Self::suspend) gave.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn resume(numbers: &[f64]) -> Result<Self, MeasureError> {
        let (&[[mean, squares], ref classes @ ..], []) = numbers.as_chunks() else {
            return Err(MeasureError::Suspended);
        };
        let classes = BTreeMap::from_iter(
            classes
                .iter()
                .map(|&[class, count]| (class as u32, count as u64)),
        );
        let count = classes.values().copied().fold(0, u64::saturating_add);
        Ok(Self {
            count,
            mean,
            squares,
            classes,
        })
    }
}
