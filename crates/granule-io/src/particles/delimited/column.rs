//! What the name of a column means.

use crate::particles::units::{Dimension, Unit};

/// The quantity in a column. A vector's component has its axis as a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Position(usize),
    Velocity(usize),
    Spin(usize),
    Diameter,
    Radius,
    Density,
    Kind,
    Material,
    Clump,
}

impl Quantity {
    /// The column's usual name.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Position(axis) => ["x", "y", "z"][axis],
            Self::Velocity(axis) => ["vx", "vy", "vz"][axis],
            Self::Spin(axis) => ["wx", "wy", "wz"][axis],
            Self::Diameter => "diameter",
            Self::Radius => "radius",
            Self::Density => "density",
            Self::Kind => "type",
            Self::Material => "material",
            Self::Clump => "clump",
        }
    }

    pub(super) fn dimension(self) -> Option<Dimension> {
        match self {
            Self::Position(_) | Self::Diameter | Self::Radius => Some(Dimension::Length),
            Self::Velocity(_) => Some(Dimension::Speed),
            Self::Spin(_) => Some(Dimension::AngularSpeed),
            Self::Density => Some(Dimension::Density),
            Self::Kind | Self::Material | Self::Clump => None,
        }
    }

    pub(super) fn is_size(self) -> bool {
        matches!(self, Self::Diameter | Self::Radius)
    }
}

/// The meaning of a column's name that was recognised.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub(super) quantity: Quantity,
    /// The unit as written, which need not be a known one.
    pub(super) unit: Option<String>,
    /// Whether the name is one letter. Such a size column is ignored if another is spelled out, as `r` may be a
    /// distance.
    pub(super) terse: bool,
}

impl Column {
    /// Reads a name such as `x`, `Radius[m]`, `Points:0`, `Velocity Y (mm/s)` or `diameter_mm`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        // No known name is longer, and the search for a unit below is quadratic.
        if text.len() > 64 {
            return None;
        }
        let text = text.trim().to_lowercase();
        let named = |name: &str, unit: Option<&str>| {
            Some(Self {
                quantity: quantity(name)?,
                unit: unit.map(str::to_owned),
                terse: name.trim_matches([' ', '_']).len() == 1,
            })
        };
        if let Some((name, unit)) = text.split_once(['[', '(']) {
            return named(name, Some(unit.trim_end_matches([']', ')'])));
        }
        // Outside brackets only a known unit counts, so that `x_old` is not taken for `x`.
        let with_suffix = |(at, _)| {
            let column = named(&text[..at], Some(&text[at + 1..]))?;
            Unit::parse(&text[at + 1..], column.quantity.dimension()?).map(|_| column)
        };
        let separators = ['_', ' ', '/', '\n'];
        named(&text, None).or_else(|| text.match_indices(separators).find_map(with_suffix))
    }
}

fn quantity(name: &str) -> Option<Quantity> {
    let mut name = name.trim().to_owned();
    // ParaView numbers the components of a vector.
    for (digit, axis) in [('0', 'x'), ('1', 'y'), ('2', 'z')] {
        let stem = name.strip_suffix(digit);
        if stem.is_some_and(|stem| stem.ends_with([':', '_'])) {
            name.pop();
            name.push(axis);
        }
    }
    name.retain(|letter| !letter.is_whitespace() && !"_-.:'".contains(letter));
    let name = name.strip_prefix("particle").unwrap_or(&name);
    match name {
        "diameter" | "diam" | "dia" | "d" => return Some(Quantity::Diameter),
        "radius" | "rad" | "r" => return Some(Quantity::Radius),
        "density" | "rho" => return Some(Quantity::Density),
        "type" => return Some(Quantity::Kind),
        "material" => return Some(Quantity::Material),
        "clump" | "clumpid" => return Some(Quantity::Clump),
        _ => {}
    }
    let component = |stem, axis| match stem {
        "" | "pos" | "position" | "point" | "points" | "coord" | "coords" | "coordinate"
        | "coordinates" | "centre" | "center" => Some(Quantity::Position(axis)),
        "v" | "vel" | "velocity" | "linvel" | "linvelvec" | "linearvelocity" => {
            Some(Quantity::Velocity(axis))
        }
        "w" | "omega" | "spin" | "angvel" | "angvelvec" | "angularvelocity" => {
            Some(Quantity::Spin(axis))
        }
        _ => None,
    };
    (0..).zip(['x', 'y', 'z']).find_map(|(axis, letter)| {
        let stem = name.strip_suffix(letter).or(name.strip_prefix(letter))?;
        component(stem, axis)
    })
}
