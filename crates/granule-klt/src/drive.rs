//! The given motion of constraint particles (Glösmann, section 2.3).

use std::f64::consts::TAU;

use glam::DVec3;
use granule_geom::Schedule;

use crate::error::{KltError, require};

/// A displacement from the place of rest, in m, as a function of time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Drive {
    /// No displacement.
    Clamped,
    /// `amplitude sin(2π frequency t)`.
    Sine {
        /// The greatest displacement, in m.
        amplitude: DVec3,
        /// The frequency, in Hz.
        frequency: f64,
    },
    /// A straight ramp to `amplitude`, where it stays.
    Step {
        /// The greatest displacement, in m.
        amplitude: DVec3,
        /// The time that the ramp takes, in s.
        rise: f64,
    },
    /// Straight lines between the zeros and peaks of a sine.
    Triangle {
        /// The greatest displacement, in m.
        amplitude: DVec3,
        /// The frequency, in Hz.
        frequency: f64,
    },
    /// Straight lines between given times and displacements. It starts at zero, and has no jump.
    Table(Schedule<DVec3>),
}

impl Drive {
    /// The displacement and the velocity. At a corner the velocity is the later one.
    pub(crate) fn at(&self, time: f64) -> [DVec3; 2] {
        match *self {
            Self::Clamped => [DVec3::ZERO; 2],
            Self::Sine {
                amplitude,
                frequency,
            } => {
                let (sine, cosine) = libm::sincos(TAU * frequency * time);
                [amplitude * sine, amplitude * (TAU * frequency * cosine)]
            }
            Self::Step { amplitude, rise } if time < rise => {
                [amplitude * (time / rise), amplitude / rise]
            }
            Self::Step { amplitude, .. } => [amplitude, DVec3::ZERO],
            Self::Triangle {
                amplitude,
                frequency,
            } => {
                let since_peak = (4.0 * frequency * time - 1.0).rem_euclid(4.0);
                let slope = if since_peak < 2.0 { -4.0 } else { 4.0 };
                let share = (since_peak - 2.0).abs() - 1.0;
                [amplitude * share, amplitude * (slope * frequency)]
            }
            Self::Table(ref table) => {
                let rows = table.rows();
                let (before, after) = rows.split_at(rows.partition_point(|row| row.0 <= time));
                let slope = (before.last().zip(after.first()))
                    .map(|(from, to)| (to.1 - from.1) / (to.0 - from.0));
                [table.at(time), slope.unwrap_or_default()]
            }
        }
    }

    pub(crate) fn greatest_speed(&self) -> f64 {
        match self {
            Self::Table(table) => (table.rows().iter())
                .map(|row| self.at(row.0)[1].length())
                .fold(0.0, f64::max),
            // Every other drive is at its fastest at time zero.
            _ => self.at(0.0)[1].length(),
        }
    }

    /// The length of the greatest displacement, in m.
    pub(crate) fn stroke(&self) -> f64 {
        match self {
            Self::Clamped => 0.0,
            Self::Sine { amplitude, .. }
            | Self::Triangle { amplitude, .. }
            | Self::Step { amplitude, .. } => amplitude.length(),
            Self::Table(table) => {
                (table.rows().iter()).fold(0.0, |most, row| row.1.length().max(most))
            }
        }
    }

    /// The time in which the drive changes course, in s: a radian of a wave, a ramp, or the mean time between rows.
    pub(crate) fn time_scale(&self) -> f64 {
        match self {
            Self::Sine { frequency, .. } | Self::Triangle { frequency, .. } => {
                (TAU * frequency).recip()
            }
            Self::Step { rise, .. } => *rise,
            Self::Table(table) if table.rows().len() > 1 => {
                let rows = table.rows();
                (rows[rows.len() - 1].0 - rows[0].0) / (rows.len() - 1) as f64
            }
            _ => f64::INFINITY,
        }
    }

    /// Checks that the drive is finite and continuous, and for a `planar` body that it has no part along y.
    /// [`Dynamics`](crate::Dynamics) makes this check of each support.
    pub fn validate(&self, planar: bool) -> Result<(), KltError> {
        let extremes = match self {
            Self::Clamped => vec![],
            Self::Sine { amplitude, .. }
            | Self::Triangle { amplitude, .. }
            | Self::Step { amplitude, .. } => vec![*amplitude],
            Self::Table(table) => {
                let is_jump =
                    |rows: &[(f64, DVec3)]| rows[0].0 == rows[1].0 && rows[0].1 != rows[1].1;
                require(
                    table.at(0.0) == DVec3::ZERO && !table.rows().windows(2).any(is_jump),
                    "a drive's table must start from no displacement, and have no jump",
                )?;
                table.rows().iter().map(|row| row.1).collect()
            }
        };
        let rule = "a drive's frequency or time must be positive and finite";
        require(self.time_scale() > 0.0, rule)?;
        let is_finite = extremes.iter().all(|extreme| extreme.is_finite());
        require(is_finite, "a drive's displacement must be finite")?;
        let is_in_plane = !planar || extremes.iter().all(|extreme| extreme.y == 0.0);
        require(is_in_plane, "a planar body cannot be driven along y")
    }
}
