//! The one number by which a scene is judged, worked out alike from either program's record.

use super::units::Units;

/// The number of rows in a record, not counting the row for time 0.
pub const ROWS: usize = 200;

/// A value that both programs record over time.
#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    /// The kinetic energy of the grains, including rotation.
    KineticEnergy,
    /// The grains' centre of mass.
    CentreX,
    CentreZ,
    /// The mass of the grains above z = 0. Those that reach the bottom of the bounds are removed.
    MassHeld,
    /// The height of a lid or a ball.
    Height(&'static str),
    /// The force of the grains on a body along x, as a mean since the row before.
    Drag(&'static str),
    /// The torque of the grains on a body about z, as a mean since the row before.
    Torque(&'static str),
}

impl Signal {
    /// Whether a row holds a mean since the row before, and not the value at its own time.
    pub fn is_rate(self) -> bool {
        matches!(self, Self::Drag(_) | Self::Torque(_))
    }

    /// The quantity that is this signal's mean from `start` to the end.
    pub fn mean(self, name: &'static str, start: f64) -> Quantity {
        Quantity {
            name,
            signal: self,
            reading: Reading::MeanFrom(0.0),
            start,
        }
    }

    /// The quantity that is this signal's change from `start` to the end.
    pub fn change(self, name: &'static str, start: f64) -> Quantity {
        Quantity {
            reading: Reading::Change,
            ..self.mean(name, start)
        }
    }

    /// The SI value of the signal's unit in a scene.
    pub fn unit(self, units: &Units) -> f64 {
        match self {
            Self::KineticEnergy | Self::Torque(_) => units.force() * units.length,
            Self::CentreX | Self::CentreZ | Self::Height(_) => units.length,
            Self::MassHeld => units.mass(),
            Self::Drag(_) => units.force(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Reading {
    /// The signal's mean, less an origin.
    MeanFrom(f64),
    /// The signal's last value less its first.
    Change,
}

#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    pub signal: Signal,
    pub reading: Reading,
    /// The time from which the signal is read, up to the end of the run.
    pub start: f64,
}

impl Quantity {
    pub fn measured_from(mut self, origin: f64) -> Self {
        self.reading = Reading::MeanFrom(origin);
        self
    }

    /// The quantity's value in a record of `[time, signal]`, whose rows may be unevenly spaced. It is NaN if the record
    /// ends before `start`.
    pub fn of(&self, record: &[[f64; 2]]) -> f64 {
        let (mut span, mut integral, mut change) = (0.0, 0.0, 0.0);
        for &[[before, old], [time, new]] in record.array_windows() {
            let length = time - before.max(self.start);
            if length > 0.0 {
                let rise = (new - old) * length / (time - before);
                let mean = if self.signal.is_rate() {
                    new
                } else {
                    new - rise / 2.0
                };
                span += length;
                integral += mean * length;
                change += rise;
            }
        }
        match self.reading {
            Reading::MeanFrom(origin) => integral / span - origin,
            Reading::Change if span > 0.0 => change,
            Reading::Change => f64::NAN,
        }
    }

    /// The quantity's value for a signal that is known as a function of time.
    pub fn of_function(&self, duration: f64, signal: impl Fn(f64) -> f64) -> f64 {
        let times = (0..=ROWS).map(|row| duration * row as f64 / ROWS as f64);
        self.of(&Vec::from_iter(times.map(|time| [time, signal(time)])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_may_start_between_uneven_rows() {
        let record = [[0.0, 0.0], [2.0, 4.0], [5.0, 10.0]];
        assert_eq!(Signal::CentreX.mean("", 1.0).of(&record), 6.0);
        assert_eq!(Signal::CentreX.change("", 1.0).of(&record), 8.0);
        assert_eq!(Signal::Drag("").mean("", 1.0).of(&record), 8.5);
        assert!(Signal::CentreX.change("", 6.0).of(&record).is_nan());
    }
}
