//! Progress with time remaining: a bar on a terminal, and an occasional line in a log.

use std::time::Instant;

use granule_format::figure;
use granule_run::{Overview, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::messages;

/// Seconds between updates of the bar.
const REDRAW: f64 = 0.2;

/// A log gets its first line after this many seconds. The gaps then grow with the run, up to `LONGEST_GAP`.
const FIRST_LINE: f64 = 2.0;
const LONGEST_GAP: f64 = 60.0;

/// Shows progress as a bar or as lines in a log, and decides when an update is due.
pub struct ProgressDisplay {
    /// The bar, which is hidden when standard error is not a terminal.
    bar: ProgressBar,
    start: Instant,
    /// The time of the next update, in s from `start`.
    due: f64,
}

impl ProgressDisplay {
    pub fn new(length: u64) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(length)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        let due = if is_logged(&bar) { FIRST_LINE } else { REDRAW };
        let start = Instant::now();
        Self { bar, start, due }
    }

    /// The seconds since the start, if an update is due.
    pub fn due(&self) -> Option<f64> {
        Some(self.start.elapsed().as_secs_f64()).filter(|&elapsed| elapsed >= self.due)
    }

    /// Clears the bar while `print` writes.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    pub fn show(&mut self, position: u64, line: String) {
        let elapsed = self.start.elapsed().as_secs_f64();
        if self.bar.is_hidden() {
            let length = self.bar.length().unwrap_or(0).max(1);
            messages::progress(position as f64 / length as f64, &line);
        } else {
            self.bar.set_position(position);
            self.bar.set_message(line);
        }
        let gap = (0.5 * elapsed).clamp(FIRST_LINE, LONGEST_GAP);
        self.due = elapsed + if is_logged(&self.bar) { gap } else { REDRAW };
    }
}

/// Whether progress goes into a log, and not to a bar of this process or of the program that started it.
fn is_logged(bar: &ProgressBar) -> bool {
    bar.is_hidden() && !messages::is_for_a_program()
}

/// The progress of a run.
pub struct Meter {
    display: ProgressDisplay,
    steps: u64,
    duration: f64,
    /// Two earlier points of the run, each a wall-clock time and a simulated time, in s. The remaining time is
    /// estimated from the pace since the older one, because steps get slower as a scene fills.
    marks: Option<[(f64, f64); 2]>,
}

impl Meter {
    pub fn new(overview: &Overview) -> Self {
        Self {
            display: ProgressDisplay::new(overview.steps),
            steps: overview.steps,
            duration: overview.duration,
            marks: None,
        }
    }

    pub fn update(&mut self, progress: Progress) {
        // A run that is resumed does not start at zero.
        let marks = self.marks.get_or_insert([(0.0, progress.time); 2]);
        let Some(elapsed) = self.display.due().filter(|_| progress.time > marks[0].1) else {
            return;
        };
        let (then, time_then) = marks[0];
        let left = (elapsed - then) * (self.duration - progress.time) / (progress.time - time_then);
        let share = progress.time / self.duration;
        if elapsed > 1.25 * marks[1].0 {
            *marks = [marks[1], (elapsed, progress.time)];
        }
        let line = format!(
            "{:>3}%  {:.decimals$} of {} s, {}, {} left",
            (100.0 * share) as u32,
            progress.time,
            figure(self.duration),
            population(progress.particles, progress.reduction_level),
            clock(left),
            decimals = (2.0 - self.duration.log10().floor()).clamp(0.0, 12.0) as usize,
        );
        self.display.show((share * self.steps as f64) as u64, line);
    }
}

/// The number of particles as text, with the reduction level h if the run has a reduction.
pub fn population(particles: usize, reduction_level: Option<f64>) -> String {
    let level = reduction_level.map(|level| format!(", h = {level:.3}"));
    format!("{particles} particles{}", level.unwrap_or_default())
}

/// A wall-clock time as text, in the units that a person would use.
pub fn clock(seconds: f64) -> String {
    match seconds.round() as u64 {
        0..10 => format!("{seconds:.1} s"),
        whole @ 10..60 => format!("{whole} s"),
        whole @ 60..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole % 3600 / 60),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn clock_carries_into_larger_units() {
        let shown = [0.26, 59.7, 61.0, 7384.0].map(super::clock);
        assert_eq!(shown, ["0.3 s", "1 min 0 s", "1 min 1 s", "2 h 3 min"]);
    }
}
