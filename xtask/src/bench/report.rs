//! The Markdown table. Rows are printed as their case ends, since a whole run takes minutes.

use std::thread::available_parallelism;

const FASTER: &str = "times faster";

/// One measure of one case. Cells that do not apply stay empty, and a result that is NaN meets no target.
#[derive(Default)]
pub struct Row {
    measure: String,
    granule: String,
    /// The value from LAMMPS, the resolved model or a law.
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

    /// Shows Granule's value beside its reference.
    pub fn pair(measure: impl Into<String>, [ours, reference]: [f64; 2], unit: &str) -> Self {
        let row = Self::new(measure).granule(ours, unit);
        row.reference(reference, unit)
    }

    /// Compares two wall times, which are in s.
    pub fn ratio(measure: &str, granule: f64, reference: f64) -> Self {
        Self::pair(measure, [granule, reference], "s").result(reference / granule, FASTER)
    }

    /// Compares two wall times, and requires Granule to be at least `least` times faster.
    pub fn speed_up(measure: &str, granule: f64, reference: f64, least: f64) -> Self {
        Self::pair(measure, [granule, reference], "s").at_least(reference / granule, FASTER, least)
    }

    /// Shows by what percentage a value exceeds its reference.
    pub fn difference(measure: &str, values: [f64; 2], unit: &str) -> Self {
        Self::pair(measure, values, unit).result(excess(values), "%")
    }

    /// Requires a value to be within `percent` of its reference.
    pub fn relative(measure: &str, values: [f64; 2], unit: &str, percent: f64) -> Self {
        Self::pair(measure, values, unit).within(excess(values), "%", percent)
    }

    /// Requires an angle to be within `degrees` of its reference.
    pub fn angle(measure: &str, angles: [f64; 2], degrees: f64) -> Self {
        Self::pair(measure, angles, "°").within(angles[0] - angles[1], "°", degrees)
    }

    /// Requires that two runs wrote the same `final.csv`.
    pub fn same_bytes(measure: impl Into<String>, same: bool) -> Self {
        let result = if same { "same bytes" } else { "different" };
        Self::new(measure).judge(result.into(), "same bytes".into(), same)
    }

    /// Requires that something held in every one of `total` runs.
    pub fn all(measure: impl Into<String>, count: usize, total: usize) -> Self {
        Self::new(measure).judge(format!("{count} of {total}"), "all".into(), count == total)
    }

    /// Prefixes the measure with the name of the run that it belongs to.
    pub fn of(mut self, run: &str) -> Self {
        self.measure = format!("{run}: {}", self.measure);
        self
    }

    pub fn granule(mut self, value: f64, unit: &str) -> Self {
        self.granule = quantity(value, unit);
        self
    }

    pub fn reference(mut self, value: f64, unit: &str) -> Self {
        self.reference = quantity(value, unit);
        self
    }

    /// Shows a reference that is not one number, such as a range.
    pub fn reference_text(mut self, text: &str, unit: &str) -> Self {
        self.reference = format!("{text} {unit}");
        self
    }

    /// Shows a result that has no target.
    pub fn result(mut self, value: f64, unit: &str) -> Self {
        self.result = quantity(value, unit);
        self
    }

    pub fn at_least(self, value: f64, unit: &str, bound: f64) -> Self {
        let target = format!("at least {bound}");
        self.judge(quantity(value, unit), target, value >= bound)
    }

    pub fn at_most(self, value: f64, unit: &str, bound: f64) -> Self {
        let target = format!("at most {bound}");
        self.judge(quantity(value, unit), target, value <= bound)
    }

    pub fn under(self, value: f64, unit: &str, bound: f64) -> Self {
        let target = format!("under {bound}");
        self.judge(quantity(value, unit), target, value < bound)
    }

    /// Requires the magnitude of `value` to be at most `bound`.
    pub fn within(self, value: f64, unit: &str, bound: f64) -> Self {
        let target = format!("within {}", quantity(bound, "").trim_end());
        self.judge(quantity(value, unit), target, value.abs() <= bound)
    }

    pub fn between(self, value: f64, unit: &str, [least, most]: [f64; 2]) -> Self {
        let is_met = (least..=most).contains(&value);
        self.judge(quantity(value, unit), format!("{least} to {most}"), is_met)
    }

    fn judge(mut self, result: String, target: String, is_met: bool) -> Self {
        (self.result, self.target, self.met) = (result, target, Some(is_met));
        self
    }
}

/// The percentage by which a value exceeds its reference.
fn excess([value, reference]: [f64; 2]) -> f64 {
    100.0 * (value / reference - 1.0)
}

/// Formats a value to three significant digits, or as a whole number if that has more.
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

/// The counts of the targets that have been printed so far.
#[derive(Default)]
pub struct Report {
    met: usize,
    missed: usize,
}

impl Report {
    /// Prints the machine and the table's header.
    pub fn begin(lammps_versions: &[String]) -> Self {
        let threads = available_parallelism().map_or(1, usize::from);
        let named = |version| format!(" LAMMPS {version}.");
        let peers = String::from_iter(lammps_versions.iter().map(named));
        let processor = crate::machine::processor();
        println!("{processor}, {threads} hardware threads.{peers}\n");
        println!("| Case | Measure | Granule | Reference | Result | Target | Verdict |");
        println!("|---|---|---|---|---|---|---|");
        Self::default()
    }

    pub fn add(&mut self, case: &str, rows: &[Row]) {
        for row in rows {
            self.met += usize::from(row.met == Some(true));
            self.missed += usize::from(row.met == Some(false));
            let verdict = (row.met).map_or("", |met| if met { "met" } else { "**missed**" });
            println!(
                "| {case} | {} | {} | {} | {} | {} | {verdict} |",
                row.measure, row.granule, row.reference, row.result, row.target
            );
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
        assert_eq!((&*row.result, row.met), ("15.0 times faster", Some(false)));
        assert_eq!(Row::new("").within(-11.0, "", 10.0).met, Some(false));
        assert_eq!(Row::new("").between(2.701, "", [2.3, 2.7]).met, Some(false));
        assert_eq!(Row::new("").under(f64::NAN, "", 1.0).met, Some(false));
    }
}
