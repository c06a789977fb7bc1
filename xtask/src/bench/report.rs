//! The Markdown table. Rows are printed as their case ends, since a whole run takes minutes.

use std::fmt;
use std::thread::available_parallelism;

const FASTER: &str = "times faster";

/// A bound on a result.
#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    Under(f64),
    /// In magnitude.
    Within(f64),
    Between(f64, f64),
}

impl Target {
    /// A result that is not a number meets no target.
    fn is_met_by(self, value: f64) -> bool {
        match self {
            Self::AtLeast(bound) => value >= bound,
            Self::AtMost(bound) => value <= bound,
            Self::Under(bound) => value < bound,
            Self::Within(bound) => value.abs() <= bound,
            Self::Between(least, most) => (least..=most).contains(&value),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(bound) => write!(formatter, "at least {bound}"),
            Self::AtMost(bound) => write!(formatter, "at most {bound}"),
            Self::Under(bound) => write!(formatter, "under {bound}"),
            Self::Within(bound) => write!(formatter, "within {}", quantity(*bound, "").trim_end()),
            Self::Between(least, most) => write!(formatter, "{least} to {most}"),
        }
    }
}

/// One measure of one case. Cells that do not apply stay empty.
#[derive(Default)]
pub struct Row {
    measure: String,
    granule: String,
    /// What LAMMPS, the resolved model or a law gave.
    reference: String,
    result: String,
    target: String,
    met: Option<bool>,
}

impl Row {
    pub fn new(measure: impl Into<String>) -> Self {
        Self {
            measure: measure.into(),
            ..Self::default()
        }
    }

    /// Compares wall times, in seconds.
    pub fn ratio(measure: &str, granule: f64, reference: f64) -> Self {
        let row = Self::new(measure)
            .granule(granule, "s")
            .reference(reference, "s");
        row.result(reference / granule, FASTER)
    }

    /// Holds that ratio to a target.
    pub fn speed_up(measure: &str, granule: f64, reference: f64, least: f64) -> Self {
        let row = Self::ratio(measure, granule, reference);
        row.judge(reference / granule, FASTER, Target::AtLeast(least))
    }

    /// Shows by what share a value exceeds its reference.
    pub fn difference(measure: &str, values @ [ours, reference]: [f64; 2], unit: &str) -> Self {
        let row = Self::new(measure)
            .granule(ours, unit)
            .reference(reference, unit);
        row.result(excess(values), "%")
    }

    /// Holds a value to within `percent` of its reference.
    pub fn relative(measure: &str, values: [f64; 2], unit: &str, percent: f64) -> Self {
        Self::difference(measure, values, unit).judge(excess(values), "%", Target::Within(percent))
    }

    /// Holds an angle to within `degrees` of its reference.
    pub fn angle(measure: &str, [ours, reference]: [f64; 2], degrees: f64) -> Self {
        let row = Self::new(measure)
            .granule(ours, "°")
            .reference(reference, "°");
        row.judge(ours - reference, "°", Target::Within(degrees))
    }

    /// Says whether two runs wrote the same `final.csv`.
    pub fn same_bytes(measure: impl Into<String>, same: bool) -> Self {
        Self {
            result: if same { "same bytes" } else { "different" }.into(),
            target: "same bytes".into(),
            met: Some(same),
            ..Self::new(measure)
        }
    }

    /// Says whether something held in every one of `total` runs.
    pub fn all(measure: impl Into<String>, count: usize, total: usize) -> Self {
        Self {
            result: format!("{count} of {total}"),
            target: "all".into(),
            met: Some(count == total),
            ..Self::new(measure)
        }
    }

    /// Says which of a case's runs the measure is of.
    pub fn of(self, run: &str) -> Self {
        Self {
            measure: format!("{run}: {}", self.measure),
            ..self
        }
    }

    pub fn granule(self, value: f64, unit: &str) -> Self {
        Self {
            granule: quantity(value, unit),
            ..self
        }
    }

    pub fn reference(self, value: f64, unit: &str) -> Self {
        Self {
            reference: quantity(value, unit),
            ..self
        }
    }

    /// Shows a reference that is not one number.
    pub fn reference_text(self, text: &str, unit: &str) -> Self {
        Self {
            reference: format!("{text} {unit}"),
            ..self
        }
    }

    /// Shows a result that has no target.
    pub fn result(self, value: f64, unit: &str) -> Self {
        Self {
            result: quantity(value, unit),
            ..self
        }
    }

    /// Holds `value` to a target in the same unit.
    pub fn judge(self, value: f64, unit: &str, target: Target) -> Self {
        Self {
            result: quantity(value, unit),
            target: target.to_string(),
            met: Some(target.is_met_by(value)),
            ..self
        }
    }
}

/// In percent.
fn excess([value, reference]: [f64; 2]) -> f64 {
    100.0 * (value / reference - 1.0)
}

/// Three significant digits, or the whole part if that is longer.
fn quantity(value: f64, unit: &str) -> String {
    let magnitude = value.abs().log10().floor();
    if value.fract() == 0.0 {
        format!("{value} {unit}")
    } else if magnitude < -4.0 {
        format!("{value:.2e} {unit}")
    } else {
        format!("{value:.*} {unit}", (2.0 - magnitude) as usize)
    }
}

/// The table so far.
#[derive(Default)]
pub struct Report {
    met: usize,
    missed: usize,
}

impl Report {
    /// Prints the machine and the table's header.
    pub fn begin(lammps_versions: &[String]) -> Self {
        let threads = available_parallelism().map_or(1, usize::from);
        let peers = lammps_versions
            .iter()
            .map(|version| format!(" LAMMPS {version}."));
        println!(
            "{}, {threads} hardware threads.{}\n",
            crate::machine::processor(),
            peers.collect::<String>()
        );
        println!("| Case | Measure | Granule | Reference | Result | Target | Verdict |");
        println!("|---|---|---|---|---|---|---|");
        Self::default()
    }

    pub fn add(&mut self, case: &str, rows: &[Row]) {
        for row in rows {
            self.met += usize::from(row.met == Some(true));
            self.missed += usize::from(row.met == Some(false));
            let verdict = row
                .met
                .map_or("", |met| if met { "met" } else { "**missed**" });
            let cells = [
                case,
                &row.measure,
                &row.granule,
                &row.reference,
                &row.result,
                &row.target,
                verdict,
            ];
            println!("| {} |", cells.join(" | "));
        }
    }

    pub fn end(self) {
        println!("\nTargets: {} met, {} missed.", self.met, self.missed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_uses_the_unrounded_result() {
        let row = Row::speed_up("wall time", 2.0, 29.99, 15.0);
        assert_eq!(
            (row.result.as_str(), row.met),
            ("15.0 times faster", Some(false))
        );
        assert!(!Target::Within(10.0).is_met_by(-11.0));
        assert!(!Target::Between(2.3, 2.7).is_met_by(2.701));
        assert!(!Target::Under(1.0).is_met_by(f64::NAN));
    }
}
