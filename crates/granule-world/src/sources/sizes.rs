//! Size distributions.
//!
//! Each distribution is turned into its quantile function by number. Sources sample that at evenly spread shares in place of
//! random ones, so even a small sample has the proportions asked for.

use std::f64::consts::SQRT_2;

use crate::SetupError;
use crate::error::{require, require_positive};

/// A distribution of diameters, in m.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sizes {
    /// One diameter for all particles.
    Single(f64),
    /// Diameters with their shares of the particles. The shares need not sum to 1.
    ByNumber(Vec<(f64, f64)>),
    /// Diameters with their shares of the mass.
    ByMass(Vec<(f64, f64)>),
    /// Diameters that are evenly spread by number.
    Uniform {
        /// The least diameter.
        min: f64,
        /// The greatest diameter.
        max: f64,
    },
    /// Log-normal by number, cut off at both ends.
    LogNormal {
        /// The median before the cut.
        median: f64,
        /// The standard deviation of the diameter's natural logarithm.
        spread: f64,
        /// The least diameter.
        min: f64,
        /// The greatest diameter.
        max: f64,
    },
    /// Ascending openings with the share of the mass that passes each, ending at 1. The curve is straight between
    /// them against the logarithm of size. What passes the first opening has that size.
    Sieve(Vec<(f64, f64)>),
}

impl Sizes {
    /// The least and the greatest diameter, if the distribution is valid.
    pub fn range(&self) -> Result<(f64, f64), SetupError> {
        Quantiles::new(self).map(|quantiles| quantiles.range)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Quantiles {
    curve: Curve,
    pub range: (f64, f64),
}

#[derive(Clone, Debug)]
enum Curve {
    Uniform,
    LogNormal { median: f64, spread: f64 },
    Classes(Vec<Class>),
}

/// Diameters whose mass is spread evenly over their logarithm.
#[derive(Clone, Copy, Debug)]
struct Class {
    from: f64,
    to: f64,
    /// The share of all particles that are in earlier classes, and in this one.
    below: f64,
    share: f64,
}

fn cube(value: f64) -> f64 {
    value * value * value
}

impl Quantiles {
    pub fn new(sizes: &Sizes) -> Result<Self, SetupError> {
        match *sizes {
            Sizes::Single(diameter) => Self::between(Curve::Uniform, diameter, diameter),
            Sizes::Uniform { min, max } => Self::between(Curve::Uniform, min, max),
            Sizes::LogNormal {
                median,
                spread,
                min,
                max,
            } => {
                require_positive(median, "the median")?;
                require_positive(spread, "the spread")?;
                require(
                    (min..=max).contains(&median),
                    "the median",
                    "between `min` and `max`",
                )?;
                Self::between(Curve::LogNormal { median, spread }, min, max)
            }
            Sizes::ByNumber(ref list) => {
                Self::of_classes(list.iter().map(|&(size, share)| (size, size, share)))
            }
            Sizes::ByMass(ref list) => Self::of_classes(
                list.iter()
                    .map(|&(size, share)| (size, size, share / cube(size))),
            ),
            Sizes::Sieve(ref list) => {
                let rises = list
                    .windows(2)
                    .all(|pair| pair[0].0 < pair[1].0 && pair[0].1 <= pair[1].1);
                let ends_at_one = list.last().is_some_and(|last| (last.1 - 1.0).abs() < 1e-9);
                require(
                    rises && ends_at_one,
                    "a sieve curve",
                    "in ascending order, ending with a share of 1",
                )?;
                let finest = (list[0].0, list[0].0, list[0].1 / cube(list[0].0));
                let between = list.windows(2).map(|pair| {
                    let ((from, low), (to, high)) = (pair[0], pair[1]);
                    (
                        from,
                        to,
                        (high - low) * (cube(1.0 / from) - cube(1.0 / to))
                            / (3.0 * libm::log(to / from)),
                    )
                });
                Self::of_classes([finest].into_iter().chain(between))
            }
        }
    }

    fn between(curve: Curve, min: f64, max: f64) -> Result<Self, SetupError> {
        require_positive(min, "a diameter")?;
        require_positive(max, "a diameter")?;
        require(
            min <= max,
            "the least diameter",
            "no more than the greatest",
        )?;
        Ok(Self {
            curve,
            range: (min, max),
        })
    }

    /// A distribution from the least and greatest diameter of each class, and its number of particles in any unit.
    fn of_classes(counted: impl Iterator<Item = (f64, f64, f64)>) -> Result<Self, SetupError> {
        let mut counted: Vec<_> = counted.collect();
        for &(from, _, count) in &counted {
            require_positive(from, "a diameter")?;
            require(count >= 0.0, "a share", "zero or more")?;
        }
        counted.retain(|class| class.2 > 0.0);
        counted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = counted.iter().map(|class| class.2).sum();
        require_positive(total, "the sum of the shares")?;
        let mut below = 0.0;
        let classes: Vec<Class> = counted
            .into_iter()
            .map(|(from, to, count)| {
                let class = Class {
                    from,
                    to,
                    below,
                    share: count / total,
                };
                below += class.share;
                class
            })
            .collect();
        let (min, max) = (classes[0].from, classes[classes.len() - 1].to);
        Self::between(Curve::Classes(classes), min, max)
    }

    /// The diameter that this share of the particles, from 0 to 1, lies below.
    pub fn at(&self, share: f64) -> f64 {
        let (min, max) = self.range;
        match self.curve {
            Curve::Uniform => min + (max - min) * share,
            Curve::LogNormal { median, spread } => {
                let [mut low, mut high] =
                    [min, max].map(|size| libm::log(size / median) / (spread * SQRT_2));
                let wanted = libm::erf(low) + (libm::erf(high) - libm::erf(low)) * share;
                for _ in 0..40 {
                    let middle = 0.5 * (low + high);
                    if libm::erf(middle) < wanted {
                        low = middle
                    } else {
                        high = middle
                    }
                }
                (median * libm::exp(low * spread * SQRT_2)).clamp(min, max)
            }
            Curve::Classes(ref classes) => {
                let class = classes[classes
                    .partition_point(|class| class.below <= share)
                    .saturating_sub(1)];
                let within = ((share - class.below) / class.share).clamp(0.0, 1.0);
                class.from / libm::cbrt(1.0 - within * (1.0 - cube(class.from / class.to)))
            }
        }
    }

    /// The diameter of a particle of the mean volume.
    pub fn typical(&self) -> f64 {
        if let Curve::Classes(classes) = &self.curve {
            let mean_cube = |class: &Class| match 1.0 - cube(class.from / class.to) {
                0.0 => cube(class.from),
                width => cube(class.from) * 3.0 * libm::log(class.to / class.from) / width,
            };
            return libm::cbrt(
                classes
                    .iter()
                    .map(|class| class.share * mean_cube(class))
                    .sum(),
            );
        }
        const SAMPLES: u32 = 1000;
        let samples =
            (0..SAMPLES).map(|index| cube(self.at((f64::from(index) + 0.5) / f64::from(SAMPLES))));
        libm::cbrt(samples.sum::<f64>() / f64::from(SAMPLES))
    }
}
