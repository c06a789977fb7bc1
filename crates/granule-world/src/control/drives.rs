//! How quickly the scene's tables swing to and fro.

use glam::DVec3;

use super::Controller;
use crate::clock::Clock;
use crate::{Motion, stored};

/// A table's values that differ by less than this share of its range are the same but for rounding.
const ROUNDING: f64 = 1e-6;

/// The least number of steps in half a period of a drive.
const STEPS_IN_A_SWING: f64 = 32.0;

/// A swing has up to this share more steps than that. With the same number in each, a hopping particle would land at the same place in
/// its step every time, and the errors of the landings would add up where they otherwise cancel.
const VARIETY: f64 = 0.25;

/// The multiples of the golden ratio have evenly spread fractions, which vary the number of steps from swing to swing.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// Something that tables drive, with its number.
#[derive(Clone, Copy)]
pub(crate) enum Drive {
    Body(usize),
    Motor(usize),
    Outlet(usize),
}

impl Drive {
    fn key(self) -> [usize; 2] {
        match self {
            Self::Body(number) => [0, number],
            Self::Motor(number) => [1, number],
            Self::Outlet(number) => [2, number],
        }
    }
}

/// The times at which one table turns back, in s.
#[derive(Clone, Debug)]
pub(super) struct Reversals {
    /// The kind and the number of the drive that the table belongs to.
    drive: [usize; 2],
    times: Vec<f64>,
    /// For a vibration, which has no table, its frequency in Hz. Otherwise it is zero.
    frequency: f64,
}

stored!(Reversals { "drive" => drive, "times" => times; "frequency" => frequency });

impl Reversals {
    fn new(drive: [usize; 2], rows: &[(f64, DVec3)]) -> Self {
        let range = (rows.iter()).fold(0.0, |most, row| row.1.distance(rows[0].1).max(most));
        let (mut times, mut heading) = (Vec::new(), DVec3::ZERO);
        for pair in rows.windows(2) {
            let change = pair[1].1 - pair[0].1;
            if change.length() <= ROUNDING * range {
                continue;
            }
            if change.dot(heading) < 0.0 {
                times.push(pair[0].0);
            }
            if change.dot(heading) < 0.0 || heading == DVec3::ZERO {
                heading = change;
            }
        }
        times.dedup();
        Self {
            drive,
            times,
            frequency: 0.0,
        }
    }

    /// The shortest swing from one reversal to the next, in s, of those that are under way between two times or within
    /// their own length of them.
    fn shortest_swing(&self, from: f64, to: f64) -> f64 {
        let first = (self.times.partition_point(|&time| time <= from)).saturating_sub(2);
        let swings = (self.times[first..].windows(2)).map(|ends| (ends[0], ends[1] - ends[0]));
        (swings.take_while(|&(start, length)| start - length <= to))
            .filter(|&(start, length)| start + 2.0 * length >= from)
            .fold(0.5 / self.frequency, |least, swing| least.min(swing.1))
    }
}

impl Controller {
    /// Has the step follow a drive's tables, in place of any that it had.
    ///
    /// Tables that are `replaced` during a run count only from one longest step ahead. A feedback loop may turn back at
    /// every step, and following that would shorten the steps without end.
    pub fn follow(&mut self, drive: Drive, tables: &[Vec<(f64, DVec3)>], replaced: Option<&Clock>) {
        let drive = drive.key();
        let from = replaced.map_or(f64::NEG_INFINITY, |clock| clock.time() + clock.longest);
        self.reversals.retain(|table| table.drive != drive);
        for rows in tables {
            let first = rows.partition_point(|row| row.0 < from).saturating_sub(1);
            self.reversals.push(Reversals::new(drive, &rows[first..]));
        }
    }

    /// Has the step follow a body's motion, in place of any that it had.
    pub fn follow_body(&mut self, body: usize, motion: &Motion, replaced: Option<&Clock>) {
        self.follow(Drive::Body(body), &motion.tables(), replaced);
        let frequency = motion.frequency();
        if frequency > 0.0 {
            let (drive, times) = (Drive::Body(body).key(), Vec::new());
            self.reversals.push(Reversals {
                drive,
                times,
                frequency,
            });
        }
    }

    /// The longest step that follows the quickest drive around the coming step, in s.
    pub(super) fn step_for_drives(&self, clock: &Clock, accuracy: f64) -> f64 {
        let (from, to) = (clock.time(), clock.time() + clock.longest);
        let swings = (self.reversals.iter()).map(|table| table.shortest_swing(from, to));
        let swing = swings.fold(f64::INFINITY, f64::min);
        let extra = VARIETY * ((from / swing).floor() * GOLDEN_RATIO).fract();
        swing / (STEPS_IN_A_SWING * (1.0 + extra) * accuracy)
    }
}

#[test]
fn a_sine_swings_in_half_its_period_and_a_ramp_never() {
    let row = |time: f64| (time, DVec3::X * (time * std::f64::consts::TAU * 50.0).sin());
    let sine = Vec::from_iter((0..=160).map(|number| row(f64::from(number) / 800.0)));
    let sine = Reversals::new([0; 2], &sine);
    for time in [0.0, 0.1, 0.199] {
        assert!((sine.shortest_swing(time, time + 0.001) - 0.01).abs() < 1e-9);
    }
    assert_eq!(sine.shortest_swing(0.3, 0.4), f64::INFINITY);
    let ramp = [(0.0, 0.0), (0.1, 1.0), (0.2, 1.0), (0.2, 0.0)];
    let ramp = Reversals::new([0; 2], &ramp.map(|(time, value)| (time, DVec3::X * value)));
    assert_eq!(ramp.shortest_swing(0.0, 1.0), f64::INFINITY);
}
