//! `results.json`, `results.md` and the figures.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use super::Outcome;
use super::finding::{Finding, RULE};
use super::lab::Failure;

/// Of `results.json`. It rises when a key is removed or changes its meaning.
const VERSION: u32 = 1;

const QUICK: &str =
    "**A quick run: its scenes are small and short, and not comparable with the papers.**";

/// Writes every file, and returns the Markdown. Each outcome comes with its paper's citation.
pub fn write(
    folder: &Path,
    outcomes: &[(&str, Outcome)],
    failures: &[Failure],
    quick: bool,
) -> Result<String> {
    let papers: Vec<_> = (outcomes.iter())
        .map(|(citation, outcome)| paper_json(citation, outcome, quick))
        .collect();
    let results = json!({"version": VERSION, "quick": quick, "rule": RULE, "papers": papers, "failures": failures});
    fs::write(folder.join("results.json"), format!("{results:#}\n"))?;
    let text = markdown(outcomes, failures, quick)?;
    fs::write(folder.join("results.md"), &text)?;
    for figure in outcomes.iter().flat_map(|(_, outcome)| &outcome.figures) {
        let svg = granule_report::to_svg(&figure.plots, 2)?;
        fs::write(folder.join(figure.name).with_extension("svg"), svg)?;
    }
    Ok(text)
}

fn paper_json(citation: &str, outcome: &Outcome, quick: bool) -> Value {
    let finding = |finding: &Finding| {
        json!({
            "experiment": finding.experiment,
            "quantity": finding.quantity,
            "unit": finding.unit,
            "method": finding.method,
            "paper": finding.paper,
            "mean": finding.mean(),
            "deviation": finding.deviation(),
            "values": finding.values,
            "verdict": finding.verdict(quick),
        })
    };
    let findings: Vec<_> = outcome.findings.iter().map(finding).collect();
    let figures: Vec<_> = (outcome.figures.iter())
        .map(|figure| format!("{}.svg", figure.name))
        .collect();
    json!({"citation": citation, "findings": findings, "notes": outcome.notes, "figures": figures})
}

fn markdown(outcomes: &[(&str, Outcome)], failures: &[Failure], quick: bool) -> Result<String> {
    let mut text = format!(
        "# Reproduced results\n\n{}\n",
        if quick { QUICK } else { RULE }
    );
    for (citation, outcome) in outcomes {
        writeln!(text, "\n## {citation}\n")?;
        text += "| Experiment | Quantity | Method | Paper | Ours | Deviation over seeds | Seeds | Verdict |\n";
        text += "|---|---|---|---|---|---|---|---|\n";
        for finding in &outcome.findings {
            writeln!(text, "| {} |", cells(finding, quick).join(" | "))?;
        }
        text += "\n";
        for note in &outcome.notes {
            writeln!(text, "- {note}")?;
        }
        for figure in &outcome.figures {
            writeln!(text, "\n![{0}]({0}.svg)", figure.name)?;
        }
    }
    for Failure { run, error } in failures {
        writeln!(text, "\n## Failed: {run}\n\n```text\n{error}\n```")?;
    }
    Ok(text)
}

fn cells(finding: &Finding, quick: bool) -> [String; 8] {
    let digits = if finding
        .mean()
        .is_some_and(|mean| mean != 0.0 && mean.abs() < 10.0)
    {
        2
    } else {
        1
    };
    let number = |value: Option<f64>| {
        value
            .map(|value| format!("{value:.digits$}"))
            .unwrap_or_default()
    };
    let paper = finding.paper.map(|paper| match paper.spread {
        Some(spread) => format!("{} ± {spread}", paper.value),
        None if paper.is_upper_bound => format!("under {}", paper.value),
        None => paper.value.to_string(),
    });
    [
        finding.experiment.to_owned(),
        match finding.unit {
            "" => finding.quantity.to_owned(),
            unit => format!("{} ({unit})", finding.quantity),
        },
        format!("`{}`", finding.method),
        paper.unwrap_or_default(),
        number(finding.mean()),
        number(finding.deviation()),
        finding.values.len().to_string(),
        finding.verdict(quick).unwrap_or_default().to_owned(),
    ]
}
