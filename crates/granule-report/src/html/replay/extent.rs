//! The box around the bulk of the material, without stray particles.

use glam::DVec3;
use serde::Serialize;

/// Quantiles are taken from a sample of about this many values.
const SAMPLE: usize = 1_500;

/// An evenly spaced sample of a long list's finite values, in ascending order.
pub(super) struct Quantiles {
    values: Vec<f64>,
}

impl Quantiles {
    pub fn of<T>(items: &[T], value: impl Fn(&T) -> f64) -> Self {
        let sample = items.iter().step_by((items.len() / SAMPLE) | 1);
        let mut values = Vec::from_iter(sample.map(value).filter(|value| value.is_finite()));
        values.sort_unstable_by(f64::total_cmp);
        Self { values }
    }

    /// The quantile that has the fraction `share` of the values below it, or 0 if there are none. It is rounded towards
    /// the median, so that the outermost value is left out however few there are.
    pub fn at(&self, share: f64) -> f64 {
        let last = self.values.len().saturating_sub(1);
        let place = last as f64 * share;
        let index = if share < 0.5 {
            (place.ceil() as usize).min(last / 2)
        } else {
            place as usize
        };
        self.values.get(index).copied().unwrap_or(0.0)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Extent {
    pub min: DVec3,
    pub max: DVec3,
}

impl Default for Extent {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Extent {
    pub const EMPTY: Self = Self {
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };

    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let point = |at| Self { min: at, max: at };
        points.into_iter().map(point).fold(Self::EMPTY, Self::union)
    }

    /// The box around the centres, without the outermost few and any that are far from the bulk.
    pub fn of_bulk(centres: &[DVec3], diameter: f64) -> Self {
        if centres.is_empty() {
            return Self::EMPTY;
        }
        let quantiles = [0, 1, 2].map(|axis| Quantiles::of(centres, |centre| centre[axis]));
        let corner = |share: f64| DVec3::from(quantiles.each_ref().map(|axis| axis.at(share)));
        let between = |share: f64| Self {
            min: corner(share),
            max: corner(1.0 - share),
        };
        let core = between(0.05);
        let reach = core.grown(2.0 * core.diagonal() + 20.0 * diameter);
        if centres.len() < 100 {
            let is_near = |centre: &DVec3| centre.clamp(reach.min, reach.max) == *centre;
            Self::around(centres.iter().copied().filter(is_near))
        } else {
            between(0.002).intersection(reach)
        }
    }

    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    pub fn size(self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    pub fn diagonal(self) -> f64 {
        self.size().length()
    }

    pub fn grown(self, margin: f64) -> Self {
        let (min, max) = (self.min - margin, self.max + margin);
        Self { min, max }
    }

    pub fn union(self, other: Self) -> Self {
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        Self { min, max }
    }

    pub fn intersection(self, other: Self) -> Self {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        let common = Some(Self { min, max }).filter(|common| !common.is_empty());
        common.unwrap_or(Self::EMPTY)
    }
}
