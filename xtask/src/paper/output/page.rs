//! The results for readers, in Markdown.

use std::fmt::{Error, Write};

use super::{Report, table};
use crate::paper::RUNS_AT_ONCE;
use crate::paper::finding::{RULE, Verdict};
use crate::paper::lab::Failure;

const QUICK: &str =
    "**A quick run: its scenes are small and short, and not comparable with the papers.**";

/// The start of either page: the counts of the verdicts, the costs and the failures.
fn overview(report: &Report) -> Result<String, Error> {
    let mut text = String::new();
    write_counts(&mut text, report)?;
    writeln!(text, "\n{}", if report.quick { QUICK } else { RULE })?;
    write_costs(&mut text, report)?;
    for Failure { run, error } in &report.failures {
        writeln!(text, "\n**Failed: {run}**\n\n```text\n{error}\n```")?;
    }
    Ok(text)
}

fn write_counts(text: &mut String, report: &Report) -> Result<(), Error> {
    let mut names = Vec::from(Verdict::NAMES);
    names.retain(|&name| report.quick || name != Verdict::NotComparable.name());
    writeln!(text, "\n| Values of | {} |", names.join(" | "))?;
    writeln!(text, "|---|{}", "---|".repeat(names.len()))?;
    for (paper, sections) in &report.papers {
        let findings = || sections.iter().flat_map(|it| &it.outcome.findings);
        write!(text, "| {} |", paper.authors)?;
        for &name in &names {
            let verdicts = findings().filter_map(|finding| finding.verdict(report.quick));
            let count = verdicts.filter(|verdict| verdict.name() == name).count();
            write!(text, " {count} |")?;
        }
        writeln!(text)?;
    }
    Ok(())
}

fn write_costs(text: &mut String, report: &Report) -> Result<(), Error> {
    let sections = || report.papers.iter().flat_map(|(_, sections)| sections);
    let reused: usize = sections().map(|section| section.tally.reused).sum();
    let costs = sections().map(|it| format!("`{}` {:.0} s", it.name, it.tally.seconds));
    write!(
        text,
        "\n`cargo xtask reproduce-paper{}` took {:.1} minutes on {}, with {RUNS_AT_ONCE} runs at a time",
        report.options,
        report.elapsed / 60.0,
        report.processor
    )?;
    if reused > 0 {
        write!(text, " and {reused} reused from before")?;
    }
    let costs = Vec::from_iter(costs).join(", ");
    writeln!(text, ". The runs of each experiment add up to: {costs}.")
}

/// The page of all results, without its title.
pub fn whole(report: &Report) -> Result<String, Error> {
    let mut text = overview(report)?;
    for (paper, sections) in &report.papers {
        writeln!(text, "\n## {}, \"{}\"\n", paper.authors, paper.title)?;
        writeln!(text, "| In the paper | Here |\n|---|---|")?;
        for row in paper.contents {
            writeln!(text, "| {row} |")?;
        }
        write_notes(&mut text, paper.notes)?;
        for section in sections {
            writeln!(text, "\n### `{}`", section.name)?;
            table::write(&mut text, section.outcome.findings.iter(), report.quick)?;
            write_notes(&mut text, &section.outcome.notes)?;
            for figure in &section.outcome.figures {
                let (number, file) = (&figure.number, section.file_of(figure));
                writeln!(text, "\n**Figure {number}.** {}", figure.caption)?;
                writeln!(text, "\n![Figure {number}]({file})")?;
            }
        }
    }
    Ok(text)
}

/// The results for docs/papers.md: only the quoted findings and their reasons, under headings one level lower.
pub fn quoted(report: &Report) -> Result<String, Error> {
    let mut text = overview(report)?;
    for (paper, sections) in &report.papers {
        for section in sections {
            let quoted = (section.outcome.findings.iter()).filter(|finding| finding.is_quoted);
            if quoted.clone().next().is_some() {
                writeln!(text, "\n### {}: `{}`", paper.authors, section.name)?;
                table::write(&mut text, quoted, report.quick)?;
            }
        }
    }
    Ok(text)
}

fn write_notes(text: &mut String, notes: &[impl AsRef<str>]) -> Result<(), Error> {
    if !notes.is_empty() {
        writeln!(text)?;
    }
    (notes.iter()).try_for_each(|note| writeln!(text, "- {}", note.as_ref()))
}
