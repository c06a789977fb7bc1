//! The contents of `results.json`.

use serde_json::{Value, json};

use super::{Report, Section};
use crate::paper::finding::{Finding, Verdict};

/// The version of the file's format. It rises when a key is removed or changes its meaning.
const VERSION: u32 = 1;

pub fn of(report: &Report) -> Value {
    let papers = report.papers.iter().map(|(paper, sections)| {
        let experiments = sections.iter().map(|it| experiment(it, report.quick));
        json!({
            "authors": paper.authors,
            "title": paper.title,
            "experiments": Vec::from_iter(experiments),
        })
    });
    json!({
        "version": VERSION,
        "quick": report.quick,
        "processor": report.processor,
        "elapsed_seconds": report.elapsed,
        "papers": Vec::from_iter(papers),
        "failures": report.failures,
    })
}

fn experiment(section: &Section, quick: bool) -> Value {
    let finding = |finding: &Finding| {
        let verdict = finding.verdict(quick);
        json!({
            "quantity": finding.quantity,
            "unit": finding.unit,
            "method": finding.method,
            "paper": finding.paper,
            "mean": finding.mean(),
            "deviation": finding.deviation(),
            "values": finding.values,
            "verdict": verdict.map(Verdict::name),
            "reason": verdict.and_then(Verdict::reason),
        })
    };
    let figures = (section.outcome.figures.iter()).map(|figure| section.file_of(figure));
    json!({
        "name": section.name,
        "run_seconds": section.tally.seconds,
        "findings": Vec::from_iter(section.outcome.findings.iter().map(finding)),
        "figures": Vec::from_iter(figures),
    })
}
