//! Checks of the numbers, names, tables and regions that many keys share.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Checked;
use crate::description::{AXES, Region, Timed, Vector};
use crate::text::Place;
use crate::wording::{shorten, suggest};

pub(super) fn within(value: f64, holds: bool, range: &str, at: Place<'_>) -> Checked {
    if holds {
        return Ok(());
    }
    Err(at.error(
        format!("`{}` cannot be {value:?}", at.name()),
        format!("give a number {range}"),
    ))
}

pub(super) fn positive(value: f64, at: Place<'_>) -> Checked {
    within(value, value > 0.0, "above zero", at)?;
    within(
        value,
        value >= 1.0 / crate::text::LARGEST_NUMBER,
        "of a physical size, in SI units",
        at,
    )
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

pub(super) fn optional(
    value: Option<f64>,
    at: Place<'_>,
    check: fn(f64, Place<'_>) -> Checked,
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

pub(super) fn direction(vector: Vector, at: Place<'_>) -> Checked {
    let cause = format!("`{}` has no direction", at.name());
    at.require(
        DVec3::from(vector).try_normalize().is_some(),
        &cause,
        "give a vector that is not zero, such as `(0, 0, 1)`",
    )
}

pub(super) fn period(from: f64, until: Option<f64>, at: Place<'_>) -> Checked {
    not_negative(from, at.key("from"))?;
    at.key("until").require(
        until.is_none_or(|until| until >= from),
        &format!("`until` is earlier than `from`, which is {from} s"),
        "both are times since the start of the run; leave `until` out for no end",
    )
}

pub(super) fn corners(min: Vector, max: Vector, at: Place<'_>) -> Checked {
    match (0..3).find(|&axis| min[axis] > max[axis]) {
        None => Ok(()),
        Some(axis) => Err(at.key("max").item(axis).error(
            format!(
                "the box is inside out: in {}, `min` is {} and `max` is {}",
                AXES[axis], min[axis], max[axis]
            ),
            "swap the two",
        )),
    }
}

pub(super) fn region(region: &Region, at: Place<'_>) -> Checked {
    match *region {
        Region::Box { min, max } => corners(min, max, at),
        Region::Sphere { radius, .. } => positive(radius, at.key("radius")),
        Region::Cylinder { from, to, radius } => {
            let has_length = (DVec3::from(to) - DVec3::from(from))
                .try_normalize()
                .is_some();
            at.key("to").require(
                has_length,
                "the cylinder has no length",
                "`from` and `to` are the centres of its two ends",
            )?;
            positive(radius, at.key("radius"))
        }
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
    let rows = match given {
        Timed::Constant(value) => return check(*value, at),
        Timed::Control { rows, .. } => return rows.iter().try_for_each(|row| check(row.1, at)),
        Timed::Table(rows) => rows,
    };
    at.require(
        !rows.is_empty(),
        "this table has no rows",
        "write `Table([(time, value), (time, value)])`",
    )?;
    let mut before = f64::NEG_INFINITY;
    for (index, &(time, value)) in rows.iter().enumerate() {
        let row = at.item(0).item(index);
        if time < before {
            return Err(row.item(0).error(
                format!("the table goes back in time, from {before} s to {time} s"),
                "each row is `(time, value)`; put them in order of time",
            ));
        }
        check(value, row.item(1))?;
        before = time;
    }
    Ok(())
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
        Err(at.item(0).item(row).error(
            format!(
                "`{}` jumps at {} s, which would take an infinite speed",
                at.name(),
                rows[row].0
            ),
            "give this row a later time",
        ))
    })
}
