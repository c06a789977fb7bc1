//! `granule verify`.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use granule_format::{SceneError, figure};
use granule_report::{ErrorBars, ErrorBarsPage};
use granule_results::{has_results, remove, save, save_json};
use granule_study::{Estimate, Findings, Verification};

use crate::arguments::SceneArguments;
use crate::sweep::{self, Sequel, Task};
use crate::work::WorkArguments;
use crate::{Status, messages};

const FINDINGS: &str = "verify.json";
const PAGE: &str = "verify.html";

#[derive(Args)]
#[command(mut_arg("force", |force| force.help("Replace the runs in the folder that came from other inputs")))]
pub struct VerifyArguments {
    #[command(flatten)]
    scene: SceneArguments,
    /// How often to run the scene at each setting; more make the intervals narrower
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = value_parser!(u16).range(2..=1000))]
    seeds: u16,
    /// The folder for the runs and the findings, by default `runs/` and the scene's name with `-verified`
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub work: WorkArguments,
}

pub fn verify(arguments: &VerifyArguments) -> anyhow::Result<Status> {
    let (scene, work) = (&arguments.scene, &arguments.work);
    let verification = Verification::new(&scene.scene, &scene.overrides(), arguments.seeds.into())?;
    let usual = Path::new("runs").join(format!("{}-verified", verification.name()));
    let out = arguments.out.as_deref().unwrap_or(&usual);
    if has_results(out) {
        let cause = format!("`{}` holds the results of a single run", out.display());
        return Err(SceneError::new(cause, "choose another folder with `--out`").into());
    }
    sweep::carry_out(&Task {
        load: &|| verification.campaign(),
        out: Some(out),
        shard: None,
        work,
        sequel: Some(&Conclusion {
            verification: &verification,
            work,
        }),
    })
}

struct Conclusion<'a> {
    verification: &'a Verification,
    work: &'a WorkArguments,
}

impl Sequel for Conclusion<'_> {
    fn forget(&self, folder: &Path) -> anyhow::Result<()> {
        Ok([FINDINGS, PAGE]
            .iter()
            .try_for_each(|name| remove(&folder.join(name)))?)
    }

    fn conclude(&self, folder: &Path) -> anyhow::Result<()> {
        let findings = self.verification.findings(folder)?;
        let page = page(&findings);
        save(&folder.join(PAGE), &page.to_html())?;
        save_json(&folder.join(FINDINGS), &findings)?;
        let main = page
            .rows
            .iter()
            .filter(|row| row.is_main)
            .map(|row| row.cells.clone());
        messages::output(&messages::table(&Vec::from_iter(
            [page.titles.clone()].into_iter().chain(main),
        )))?;
        messages::warnings(&findings.warnings);
        self.work.note(format!(
            "all quantities are in {}",
            folder.join(PAGE).display()
        ));
        Ok(())
    }
}

fn page(findings: &Findings) -> ErrorBarsPage {
    let has_reduction = findings
        .quantities
        .iter()
        .any(|entry| entry.1.reduction_error.is_some());
    let titles = [
        "quantity",
        "value",
        "scatter",
        "step error",
        "reduction error",
        "converged, 95%",
    ];
    let titles = titles
        .into_iter()
        .filter(|&title| has_reduction || title != "reduction error");
    let ([given, fine], from) = (findings.accuracies.map(figure), figure(findings.from));
    let mut page = ErrorBarsPage::new(&findings.scene, titles.map(String::from).collect());
    page.notes = vec![
        format!(
            "The scene was run {} times at accuracy {given}, and as often at {fine}. Forces and flows are means from {from} s on.",
            findings.seeds
        ),
        "The value is the mean of the runs as given, and the scatter is the standard deviation of one. An error is what it adds to the \
         value, and stands in brackets if chance may explain it."
            .to_owned(),
        "The interval is for the mean over all seeds, with no reduction and a step of zero. It says nothing of how well the contact \
         law and its parameters describe your material."
            .to_owned(),
    ];
    page.warnings.clone_from(&findings.warnings);
    page.rows = findings
        .quantities
        .iter()
        .map(|(name, estimate)| row(name, estimate))
        .collect();
    page
}

fn row(name: &str, estimate: &Estimate) -> ErrorBars {
    let [low, high] = estimate.interval;
    // A position, whose origin is arbitrary, and a quantity that cannot be told from zero have no errors in percent.
    let scale = Some(estimate.converged).filter(|_| low * high > 0.0 && estimate.unit != "m");
    let error = |(error, margin): (f64, f64)| {
        let text = scale.map_or(figure(error), |scale| {
            format!("{:+.2}%", 100.0 * error / scale)
        });
        if error.abs() > margin {
            text
        } else {
            format!("({text})")
        }
    };
    let cells = [
        Some(match estimate.unit {
            "" => name.to_owned(),
            unit => format!("{name}, {unit}"),
        }),
        Some(figure(estimate.value)),
        Some(scale.map_or(figure(estimate.scatter), |scale| {
            format!("{:.2}%", 100.0 * estimate.scatter / scale.abs())
        })),
        Some(error((estimate.step_error, estimate.step_error_margin))),
        estimate
            .reduction_error
            .zip(estimate.reduction_error_margin)
            .map(error),
        Some(with_margin(estimate.converged, 0.5 * (high - low))),
    ];
    let mut row = ErrorBars::new(cells.into_iter().flatten().collect(), estimate.interval);
    let samples = &estimate.samples;
    let settings = [
        ("as given", Some(&samples.given)),
        ("resolved", samples.resolved.as_ref()),
        ("fine", Some(&samples.fine)),
    ];
    row.samples = (settings.into_iter())
        .filter_map(|(label, values)| Some((label.to_owned(), values?.clone())))
        .collect();
    row.is_main = estimate.is_main;
    row
}

/// A value with its margin, which has two digits. The value ends at the same digit.
fn with_margin(value: f64, margin: f64) -> String {
    if margin == 0.0 {
        return figure(value);
    }
    let [leading, last] = [
        value.abs().max(margin).log10().floor(),
        margin.log10().floor() - 1.0,
    ];
    let (exponent, suffix) = match leading {
        -3.0..=5.0 => (0.0, String::new()),
        _ => (leading, format!("e{leading}")),
    };
    let decimals = (exponent - last).max(0.0) as usize;
    let [value, margin] = [value, margin].map(|number| number / 10_f64.powf(exponent));
    format!("{value:.decimals$}{suffix} ± {margin:.decimals$}{suffix}")
}

#[test]
fn a_value_ends_at_its_margins_second_digit() {
    let shown = [
        (12.3456, 0.071),
        (-4321.0, 250.0),
        (3.21e-7, 1.2e-8),
        (2.5, 0.0),
    ]
    .map(|(value, margin)| with_margin(value, margin));
    assert_eq!(
        shown,
        ["12.346 ± 0.071", "-4321 ± 250", "3.21e-7 ± 0.12e-7", "2.5"]
    );
}
