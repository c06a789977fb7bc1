//! From a scene's bare values and tables to the engine's schedules.

use glam::DVec3;
use granule_geom::Schedule;

use crate::format::{Timed, Vector};

const CHECKED: &str = "a checked table has rows, in order of time";

pub(crate) fn numbers(given: &Timed<f64>) -> Schedule<f64> {
    Schedule::table(given.rows()).expect(CHECKED)
}

pub(super) fn vectors(given: &Timed<Vector>) -> Schedule<DVec3> {
    let rows = given.rows().into_iter();
    Schedule::table(rows.map(|(time, value)| (time, value.into())).collect()).expect(CHECKED)
}
