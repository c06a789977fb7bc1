//! Checks of the numbers, names, tables and regions that many keys share.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_geom::{GeomError, Schedule, Shape};

use super::Checked;
use crate::description::{AXES, Region, Timed, Vector};
use crate::error::SceneError;
use crate::limits::LARGEST_NUMBER;
use crate::text::Place;
use crate::wording::{shorten, suggest};

/// The error for a `value` that is not in a `range`, which is given in words that follow "give a number".
pub(super) fn out_of_range(value: f64, range: &str, at: Place<'_>) -> SceneError {
    let cause = format!("`{}` cannot be {value:?}", at.name());
    at.error(cause, format!("give a number {range}"))
}

pub(super) fn within(value: f64, holds: bool, range: &str, at: Place<'_>) -> Checked {
    (holds.then_some(())).ok_or_else(|| out_of_range(value, range, at))
}

pub(super) fn positive(value: f64, at: Place<'_>) -> Checked {
    within(value, value > 0.0, "above zero", at)?;
    physical_size(value, at)
}

/// Refuses a positive number so small that dividing by it could overflow.
pub(super) fn physical_size(value: f64, at: Place<'_>) -> Checked {
    let holds = value >= 1.0 / LARGEST_NUMBER;
    within(value, holds, "of a physical size, in SI units", at)
}

pub(super) fn not_negative(value: f64, at: Place<'_>) -> Checked {
    within(value, value >= 0.0, "that is zero or more", at)
}

pub(super) fn share(value: f64, at: Place<'_>) -> Checked {
    within(value, (0.0..=1.0).contains(&value), "from 0 to 1", at)
}

pub(super) fn count(value: u32, at: Place<'_>) -> Checked {
    let holds = (1..=1_000_000).contains(&value);
    within(value.into(), holds, "from 1 to a million", at)
}

pub(super) fn optional<T>(
    value: Option<T>,
    at: Place<'_>,
    check: impl FnOnce(T, Place<'_>) -> Checked,
) -> Checked {
    value.map_or(Ok(()), |value| check(value, at))
}

/// Checks a name that the user chose. Names become cells and column titles of CSV files, and must read back unchanged.
pub(super) fn label(name: &str, at: Place<'_>) -> Checked {
    at.require(
        !name.is_empty() && name.trim() == name && !name.contains(char::is_control),
        "this entry's name is empty, has a space at one end, or holds a control character",
        "rename it",
    )
}

/// Checks a normal or an axis. Any vector that can be the normal of a plane will do.
pub(super) fn direction(vector: Vector, at: Place<'_>) -> Checked {
    let (point, normal) = (DVec3::ZERO, vector.into());
    let is_valid = Shape::Plane { point, normal }.validate().is_ok();
    let fix = "give a vector that is not zero, such as `(0, 0, 1)`";
    at.require(is_valid, &format!("`{}` has no direction", at.name()), fix)
}

pub(super) fn period(from: f64, until: Option<f64>, at: Place<'_>) -> Checked {
    not_negative(from, at.key("from"))?;
    at.key("until").require(
        until.is_none_or(|until| until >= from),
        &format!("`until` is earlier than `from`, which is {from} s"),
        "both are times since the start of the run; leave `until` out for no end",
    )
}

/// Checks a region, or a shape of the same form. `granule-geom` decides what is valid, and this finds the key at fault.
pub(super) fn region(region: &Region, at: Place<'_>) -> Checked {
    match (region.geometry().validate(), *region) {
        (Ok(()), Region::Box { .. }) => Ok(()),
        (Ok(()), Region::Sphere { radius, .. } | Region::Cylinder { radius, .. }) => {
            physical_size(radius, at.key("radius"))
        }
        (Err(GeomError::Radius(radius)), _) => {
            Err(out_of_range(radius, "above zero", at.key("radius")))
        }
        (Err(_), Region::Box { min, max }) => {
            let axis = (DVec3::from(min) - DVec3::from(max)).max_position();
            let (name, min, max) = (AXES[axis], min[axis], max[axis]);
            let cause =
                format!("the box is inside out: in {name}, `min` is {min} and `max` is {max}");
            Err(at.key("max").item(axis).error(cause, "swap the two"))
        }
        (Err(_), _) => Err(at.key("to").error(
            "the cylinder has no length",
            "`from` and `to` are the centres of its two ends",
        )),
    }
}

/// Checks that `name` is a key of `things`, which the scene lists under the key `plural`.
pub(super) fn known<T>(
    things: &BTreeMap<String, T>,
    [singular, plural]: [&str; 2],
    name: &str,
    at: Place<'_>,
) -> Checked {
    if things.contains_key(name) {
        return Ok(());
    }
    let fix = if things.is_empty() {
        format!("add it to the scene's `{plural}`")
    } else {
        suggest(name, things.keys().map(String::as_str))
    };
    Err(at.error(format!("there is no {singular} `{}`", shorten(name)), fix))
}

/// Applies `check` to a constant or to each value of a table, and checks that a table's times do not go back.
pub(super) fn timed<T: Copy>(
    given: &Timed<T>,
    at: Place<'_>,
    check: impl Fn(T, Place<'_>) -> Checked,
) -> Checked {
    let at = if at.kind() == Some("Rpm") {
        at.item(0)
    } else {
        at
    };
    let rows = match given {
        Timed::Constant(value) => return check(*value, at),
        Timed::Control { rows, .. } => return rows.iter().try_for_each(|row| check(row.1, at)),
        Timed::Table(rows) => rows,
        Timed::TableFile { .. } | Timed::Rpm(_) => {
            unreachable!("these are replaced before any check")
        }
    };
    match Schedule::table(rows.iter().map(|row| (row.0, 0.0)).collect()) {
        Ok(_) => (rows.iter().enumerate())
            .try_for_each(|(index, row)| check(row.1, at.item(0).item(index).item(1))),
        Err(GeomError::TableOrder(index)) => {
            let (before, time) = (rows[index - 1].0, rows[index].0);
            Err(at.item(0).item(index).item(0).error(
                format!("the table goes back in time, from {before} s to {time} s"),
                "each row is `(time, value)`; put them in order of time",
            ))
        }
        Err(_) => Err(at.error(
            "this table has no rows",
            "write `Table([(time, value), (time, value)])`",
        )),
    }
}

/// The check that accepts any value, for use with [`timed`].
pub(super) fn any<T>(_: T, _: Place<'_>) -> Checked {
    Ok(())
}

/// Checks a table of positions, which may not jump.
pub(super) fn continuous<T: Copy + PartialEq>(given: &Timed<T>, at: Place<'_>) -> Checked {
    timed(given, at, any)?;
    let rows = given.rows();
    let jumps = |&row: &usize| rows[row].0 == rows[row - 1].0 && rows[row].1 != rows[row - 1].1;
    (1..rows.len()).find(jumps).map_or(Ok(()), |row| {
        let (key, time) = (at.name(), rows[row].0);
        let cause = format!("`{key}` jumps at {time} s, which would take an infinite speed");
        let fix = "give this row a later time";
        Err(at.item(0).item(row).error(cause, fix))
    })
}
