//! Whether the library steps a million carried particles as fast as a simulator draws them.

use anyhow::{Context, Result};

use super::{Bench, Row};
use crate::process;

pub fn measure(_: &Bench) -> Result<Vec<Row>> {
    let arguments = "run --release -p granule-rom --example live_silo";
    let output = process::run(&mut process::cargo(crate::workspace(), arguments))?.output;
    let (count, rate) = (output.lines().find_map(count_and_rate))
        .with_context(|| format!("live_silo printed no rate:\n{output}"))?;
    let row = Row::new(format!("{count} carried particles"));
    Ok(vec![row.at_least(rate, "steps a second", 60.0)])
}

fn count_and_rate(line: &str) -> Option<(usize, f64)> {
    let (count, rest) = line.split_once(" particles at ")?;
    let (rate, _) = rest.split_once(" steps a second")?;
    Some((count.parse().ok()?, rate.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_line_with_the_rate_is_read() {
        let line = "1000000 particles at 72 steps a second; 23.1% have left";
        assert_eq!(count_and_rate(line), Some((1_000_000, 72.0)));
        assert_eq!(count_and_rate("   Compiling granule-rom"), None);
    }
}
