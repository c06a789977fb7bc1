//! Units that a file names, and their conversion to SI.

use std::f64::consts::TAU;

/// A unit's size in SI. It is kept as a ratio because 13 / 1000 rounds to the same float as 0.013, whereas 13 × 0.001
/// is one bit off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    numerator: f64,
    denominator: f64,
}

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dimension {
    Length,
    Speed,
    AngularSpeed,
    Density,
}

impl Dimension {
    /// The units to suggest in a message.
    pub(super) fn examples(self) -> &'static str {
        match self {
            Self::Length => "m, cm, mm, um, nm, in or ft",
            Self::Speed => "a length per second, such as m/s or mm/s",
            Self::AngularSpeed => "rad/s, deg/s or rpm",
            Self::Density => "kg/m3 or g/cm3",
        }
    }
}

impl Unit {
    pub(super) const SI: Self = Self::ratio(1.0, 1.0);

    pub(super) const fn ratio(numerator: f64, denominator: f64) -> Self {
        Self {
            numerator,
            denominator,
        }
    }

    pub(super) fn to_si<T>(self, value: T) -> T
    where
        T: std::ops::Mul<f64, Output = T> + std::ops::Div<f64, Output = T>,
    {
        value * self.numerator / self.denominator
    }

    /// Reads a unit in any letter case, such as `mm`, `m/s`, `m s^-1` or `kg/m³`.
    pub(super) fn parse(text: &str, dimension: Dimension) -> Option<Self> {
        let lowered = text.trim().to_lowercase();
        let mut name = lowered.replace(['^', '[', ']', '(', ')'], "");
        for (from, to) in [
            ("³", "3"),
            ("µ", "u"),
            ("μ", "u"),
            ("_", "/"),
            (" s-1", "/s"),
            (" m-3", "/m3"),
            (" ", ""),
        ] {
            name = name.replace(from, to);
        }
        match (dimension, name.as_str()) {
            (Dimension::Length, name) => Self::length(name),
            (Dimension::Speed, name) => Self::length(name.strip_suffix("/s")?),
            (Dimension::AngularSpeed, "rad/s" | "1/s") => Some(Self::SI),
            (Dimension::AngularSpeed, "deg/s" | "°/s") => Some(Self::ratio(TAU, 360.0)),
            (Dimension::AngularSpeed, "rpm") => Some(Self::ratio(TAU, 60.0)),
            (Dimension::Density, "kg/m3") => Some(Self::SI),
            (Dimension::Density, "g/cm3" | "g/cc" | "g/ml" | "t/m3") => Some(Self::ratio(1e3, 1.0)),
            _ => None,
        }
    }

    fn length(name: &str) -> Option<Self> {
        Some(match name {
            "m" | "metre" | "metres" | "meter" | "meters" => Self::SI,
            "cm" => Self::ratio(1.0, 1e2),
            "mm" => Self::ratio(1.0, 1e3),
            "um" | "micron" | "microns" => Self::ratio(1.0, 1e6),
            "nm" => Self::ratio(1.0, 1e9),
            "in" | "inch" => Self::ratio(254.0, 1e4),
            "ft" => Self::ratio(3048.0, 1e4),
            _ => return None,
        })
    }
}
