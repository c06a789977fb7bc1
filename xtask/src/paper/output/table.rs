//! A table of findings, with the reasons of those that differ beneath it.

use std::fmt::{Error, Write};

use crate::paper::finding::{Finding, Published};

pub fn write<'a>(
    text: &mut String,
    findings: impl Iterator<Item = &'a Finding>,
    quick: bool,
) -> Result<(), Error> {
    *text +=
        "\n| Quantity | Method | Paper | Ours | Seeds | Verdict |\n|---|---|---|---|---|---|\n";
    let mut reasons = Vec::new();
    for finding in findings {
        let verdict = finding.verdict(quick);
        write!(text, "| {}", finding.quantity)?;
        if !finding.unit.is_empty() {
            write!(text, " ({})", finding.unit)?;
        }
        let (method, seeds) = (finding.method, finding.values.len());
        let (paper, ours) = (finding.paper.map(theirs).unwrap_or_default(), ours(finding));
        let name = verdict.map_or("", |verdict| verdict.name());
        write!(text, " | `{method}` | {paper} | {ours} | {seeds} | {name}")?;
        if let Some(reason) = verdict.and_then(|verdict| verdict.reason()) {
            let known = reasons.iter().position(|&other| other == reason);
            write!(text, ": reason {}", 1 + known.unwrap_or(reasons.len()))?;
            reasons.extend(known.is_none().then_some(reason));
        }
        *text += " |\n";
    }
    if !reasons.is_empty() {
        writeln!(text)?;
    }
    (reasons.iter().zip(1..)).try_for_each(|(reason, number)| writeln!(text, "{number}. {reason}"))
}

fn theirs(paper: Published) -> String {
    match paper.spread {
        Some(spread) => format!("{} ± {spread}", paper.value),
        None if paper.is_upper_bound => format!("under {}", paper.value),
        None => paper.value.to_string(),
    }
}

/// Formats our value to three significant digits, or as a whole number if that has more.
fn ours(finding: &Finding) -> String {
    let Some(mean) = finding.mean() else {
        return "none".into();
    };
    let digits = (2.0 - mean.abs().log10().floor()).clamp(0.0, 6.0);
    let decimals = if mean == 0.0 { 0 } else { digits as usize };
    match finding.deviation() {
        Some(deviation) => format!("{mean:.decimals$} ± {deviation:.decimals$}"),
        None => format!("{mean:.decimals$}"),
    }
}
