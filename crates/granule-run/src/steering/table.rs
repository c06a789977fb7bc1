//! Continuing a table of values from now on, without changing what its past has brought about.
//!
//! The world finds a body's pose and an emitter's total by integrating their tables from the start, so the past cannot
//! be dropped. Nor can it all be kept, since a table that is steered at every step would grow without end. So a long past
//! is replaced by two constant pieces with the same integral. The later piece covers the last step, whose surface
//! velocities the next step's impacts start from.

use glam::DVec3;
use granule_format::{Timed, Vector};
use granule_geom::Schedule;
use granule_world::{Scheme, World};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A past of up to this many rows is kept as it is, so that a few changes give the same bytes as that table in a scene.
const KEPT_ROWS: usize = 16;

/// The moment at which a table is continued. All values are in s.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub now: f64,
    /// When the last step began.
    pub before: f64,
    /// One longest step after now.
    pub soon: f64,
}

impl Moment {
    pub fn of(world: &World) -> Self {
        Self {
            now: world.time(),
            before: world.time() - world.time_step(),
            soon: world.time() + world.settings().time_step,
        }
    }

    /// The moment at which a body's path is continued. A midpoint scheme has followed it half a step further.
    pub fn of_paths(world: &World) -> Self {
        let (mut moment, settings) = (Self::of(world), world.settings());
        if settings.scheme != Scheme::Spook {
            for time in [&mut moment.before, &mut moment.now, &mut moment.soon] {
                *time += 0.5 * settings.time_step;
            }
        }
        moment
    }
}

/// A quantity over time. A number is held as the x component of a vector.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Table {
    #[serde(serialize_with = "write_rows", deserialize_with = "read_rows")]
    pub values: Schedule<DVec3>,
    /// The name of the control that the table follows, and the factor by which it multiplies that control.
    pub control: Option<(String, Vector)>,
}

impl From<Schedule<DVec3>> for Table {
    fn from(values: Schedule<DVec3>) -> Self {
        let control = None;
        Self { values, control }
    }
}

impl From<&Schedule<f64>> for Table {
    fn from(numbers: &Schedule<f64>) -> Self {
        let rows = numbers.rows().iter();
        ordered(rows.map(|&(time, value)| (time, DVec3::new(value, 0.0, 0.0)))).into()
    }
}

impl From<&Timed<f64>> for Table {
    fn from(given: &Timed<f64>) -> Self {
        let mut table = Self::from(&given.schedule());
        if let Timed::Control { name, times, .. } = given {
            table.control = Some((name.clone(), [times.unwrap_or(1.0), 0.0, 0.0]));
        }
        table
    }
}

impl From<&Timed<Vector>> for Table {
    fn from(given: &Timed<Vector>) -> Self {
        let mut table = Self::from(given.schedule());
        if let Timed::Control { name, times, .. } = given {
            table.control = times.map(|factor| (name.clone(), factor));
        }
        table
    }
}

impl Table {
    pub fn constant(value: DVec3) -> Self {
        Schedule::from(value).into()
    }

    /// A position that went straight between two values during the last step.
    pub fn last_step(moment: Moment, value_at: impl Fn(f64) -> DVec3) -> Self {
        ordered([moment.before, moment.now].map(|time| (time, value_at(time)))).into()
    }

    pub fn vectors(&self) -> Schedule<DVec3> {
        self.values.clone()
    }

    pub fn numbers(&self) -> Schedule<f64> {
        let rows = self.values.rows().iter().map(|row| (row.0, row.1.x));
        Schedule::table(rows.collect()).expect("the times are those of a table")
    }

    /// The factor by which the table multiplies a control, if it follows that control.
    pub fn factor(&self, control: &str) -> Option<DVec3> {
        let (name, factor) = self.control.as_ref()?;
        (name == control).then(|| DVec3::from(*factor))
    }

    /// Whether two rows give different values at one time.
    pub fn jumps(&self) -> bool {
        (self.values.rows().windows(2)).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    }

    /// Continues a rate, such as a speed, with `future`. Its integral from the time `since` until now is preserved.
    pub fn continue_rate(&mut self, future: &Schedule<DVec3>, since: f64, moment: Moment) {
        let (Moment { now, before, .. }, past) = (moment, &self.values);
        let (earlier, later) =
            (past.rows()).split_at(past.rows().partition_point(|row| row.0 < now));
        let rows = if earlier.len() <= KEPT_ROWS {
            // At a jump `at` gives the later value, and the past ends with the earlier one.
            let last = later.first().filter(|row| row.0 == now);
            [earlier, &[last.copied().unwrap_or((now, past.at(now)))]].concat()
        } else {
            let start = if since < now {
                before.max(since)
            } else {
                before
            };
            let recent = past.mean(start, now);
            let older = if since < start {
                past.mean(since, start)
            } else {
                recent
            };
            vec![(start, older), (start, recent), (now, recent)]
        };
        self.values = ordered(rows.into_iter().chain(rows_from(future, now)));
    }

    /// Continues a position with `future`. A gap between the two is closed evenly over one longest step.
    pub fn continue_position(&mut self, future: &Schedule<DVec3>, moment: Moment) {
        let past = [moment.before, moment.now].map(|time| (time, self.values.at(time)));
        let has_gap = future.at(moment.now) != past[1].1;
        let joined = if has_gap { moment.soon } else { moment.now };
        self.values = ordered(past.into_iter().chain(rows_from(future, joined)));
    }
}

/// The rows that describe a table from `start` on.
fn rows_from(table: &Schedule<DVec3>, start: f64) -> impl Iterator<Item = (f64, DVec3)> {
    let later = table.rows().iter().filter(move |row| row.0 > start);
    std::iter::once((start, table.at(start))).chain(later.copied())
}

fn ordered(rows: impl IntoIterator<Item = (f64, DVec3)>) -> Schedule<DVec3> {
    Schedule::table(Vec::from_iter(rows)).expect("the rows are made in order of time")
}

fn write_rows<S: Serializer>(values: &Schedule<DVec3>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(values.rows().iter().map(|row| (row.0, row.1.to_array())))
}

fn read_rows<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Schedule<DVec3>, D::Error> {
    let rows = Vec::<(f64, Vector)>::deserialize(deserializer)?.into_iter();
    Schedule::table(rows.map(|row| (row.0, row.1.into())).collect())
        .map_err(serde::de::Error::custom)
}
