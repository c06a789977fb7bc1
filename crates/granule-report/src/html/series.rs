//! `series.csv`, whatever its columns are, thinned to what a plot can show.
//!
//! Unlike the reader in `granule-io`, this one keeps the rows before a fault, since a killed run
//! or a full disk leaves half a row, and it takes infinities, which are what a failed run ends with.

use serde::Serialize;

/// A plot is a few hundred pixels wide.
const POINTS_IN_A_CURVE: usize = 2_000;
const POINTS_IN_ALL: usize = 150_000;
const MOST_CURVES: usize = 3_000;

/// Each column against the first.
#[derive(Serialize)]
pub(super) struct Series {
    against: String,
    curves: Vec<Curve>,
}

/// Numbers that are not finite become `null`, and so gaps in the plot.
#[derive(Serialize)]
struct Curve {
    name: String,
    x: Vec<f64>,
    y: Vec<f64>,
}

pub(super) struct Table {
    names: Vec<String>,
    /// Row after row.
    values: Vec<f64>,
    /// The line at which reading stopped, and why.
    pub fault: Option<(usize, String)>,
}

impl Table {
    pub fn parse(text: &str) -> Self {
        // A spreadsheet may have saved it again.
        let delimiter = (text
            .chars()
            .find(|letter| [',', ';', '\t'].contains(letter)))
        .unwrap_or(',');
        let (names, body) = header(text, delimiter);
        let first_line = 1 + text[..text.len() - body.len()].matches('\n').count();
        let mut table = Self {
            names,
            values: Vec::new(),
            fault: None,
        };
        let rows = (first_line..).zip(body.lines());
        for (line, row) in rows.filter(|(_, row)| !row.trim().is_empty()) {
            let (start, width) = (table.values.len(), table.names.len());
            let is_whole = row.split(delimiter).all(|cell| {
                let value =
                    (cell.trim().parse()).or_else(|_| cell.trim().replace(',', ".").parse());
                value.map(|value| table.values.push(value)).is_ok()
            });
            if !is_whole || table.values.len() != start + width {
                table.values.truncate(start);
                let cause = format!("this row is not {width} numbers, so the plots end before it");
                table.fault = Some((line, cause));
                break;
            }
        }
        table
    }

    /// The first column if it has this name, and otherwise nothing.
    pub fn leading(&self, name: &str) -> Vec<f64> {
        if self.names[0] == name {
            self.column(0)
        } else {
            Vec::new()
        }
    }

    fn column(&self, index: usize) -> Vec<f64> {
        let values = self.values.iter().skip(index);
        values.step_by(self.names.len()).copied().collect()
    }

    pub fn thinned(&self, notes: &mut Vec<String>) -> Option<Series> {
        let (against, count) = (self.column(0), (self.names.len() - 1).min(MOST_CURVES));
        if against.is_empty() || count == 0 {
            return None;
        }
        let points = POINTS_IN_A_CURVE.min(POINTS_IN_ALL / count);
        if against.len() > points {
            let rows = against.len();
            notes.push(format!(
                "Each curve shows up to {points} of the {rows} rows of series.csv, with its peaks kept."
            ));
        }
        if count < self.names.len() - 1 {
            notes.push(format!(
                "Only the first {count} columns of series.csv are plotted."
            ));
        }
        let curve = |index: usize| {
            let values = self.column(index);
            let rows = extremes(&values, points);
            Curve {
                name: self.names[index].clone(),
                x: rows.iter().map(|&row| against[row]).collect(),
                y: rows.iter().map(|&row| values[row]).collect(),
            }
        };
        Some(Series {
            against: self.names[0].clone(),
            curves: (1..=count).map(curve).collect(),
        })
    }
}

/// The names, of which there is at least one, and the text after them.
fn header(text: &str, delimiter: char) -> (Vec<String>, &str) {
    let (mut names, mut name, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '"' if is_quoted && letters.as_str().starts_with('"') => name.extend(letters.next()),
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => name.push(letter),
            '\n' => break,
            '\r' => {}
            _ if letter == delimiter => names.push(std::mem::take(&mut name)),
            _ => name.push(letter),
        }
    }
    names.push(name);
    (names, letters.as_str())
}

/// Up to `most` rows: the two ends, and the least and the greatest of each stretch.
fn extremes(values: &[f64], most: usize) -> Vec<usize> {
    if values.len() <= most {
        return (0..values.len()).collect();
    }
    let length = values.len().div_ceil(most / 2 - 1);
    let mut rows = vec![0, values.len() - 1];
    for start in (0..values.len()).step_by(length) {
        let finite =
            (start..values.len().min(start + length)).filter(|&row| values[row].is_finite());
        let order = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        rows.push(finite.clone().min_by(order).unwrap_or(start));
        rows.extend(finite.max_by(order));
    }
    rows.sort_unstable();
    rows.dedup();
    rows
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn half_a_row_ends_the_table_and_names_its_line() {
        let table = Table::parse("time,\"flow_a,\"\"b\"\"\nc\"\n0,NaN\n1,inf\n2");
        assert_eq!(table.names, ["time", "flow_a,\"b\"\nc"]);
        assert_eq!(table.leading("time"), [0.0, 1.0]);
        assert_eq!(table.fault.unwrap().0, 5);
        assert_eq!(Table::parse("time;a\r\n0,5;1,5\r\n").values, [0.5, 1.5]);
    }

    #[test]
    fn thinning_keeps_a_peak_of_one_row() {
        let mut values = vec![0.0; 100_001];
        (values[777], values[54_321]) = (-1.0, 1.0);
        let rows = extremes(&values, 100);
        assert!(rows.len() <= 100);
        assert!(
            [0, 777, 54_321, 100_000]
                .iter()
                .all(|row| rows.contains(row))
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_text_gives_whole_rows(pieces in prop::collection::vec(
            select(&["1", "1,2\n", ",", ";", "\"", "\n", "\r", "é", "NaN", " "][..]),
            0..20,
        )) {
            let table = Table::parse(&pieces.concat());
            prop_assert_eq!(table.values.len() % table.names.len(), 0);
            for curve in table.thinned(&mut Vec::new()).into_iter().flat_map(|series| series.curves) {
                prop_assert_eq!(curve.y.len(), table.values.len() / table.names.len());
            }
        }
    }
}
