//! The files that fixed findings give.

use std::fs;

use granule_report::{Mark, Plot};

use super::*;
use crate::paper::finding::{Finding, Published};

const PAPER: Paper = Paper {
    authors: "The authors",
    title: "On heaps",
    contents: &["Figure 1 | An illustration", "Figures 2, 3 | `heap`"],
    notes: &["A note on the paper."],
    experiments: &[],
};

fn report() -> Report {
    let angle = Published::with_spread(40.0, 0.5).if_higher("Likely the rolling bound.");
    let mut outcome = Outcome {
        findings: vec![
            Finding::new("angle", "°", "fine", [40.0, 40.4]).against(angle),
            Finding::new("angle", "°", "steep", [45.0, 45.2]).against(angle),
            Finding::new("angle", "°", "flat", [30.0]).against(angle),
            Finding::new("angle", "°", "steeper", [50.0]).against(angle),
            Finding::new("sweeps", "", "failed", []).against(Published::under(100.0)),
            Finding::new("error", "%", "evidence", [0.01234, 0.0125]).quoted(),
            Finding::new("cost", "s", "aside", [1234.4]),
        ],
        notes: vec!["A note on the experiment.".into()],
        ..Outcome::default()
    };
    let line = |end: f64| Plot::new("", "", "").series(Mark::Line, "", [[-end, 0.0], [end, 1.0]]);
    outcome.draw("2", "A line.", [line(1.0)]);
    outcome.draw("3 to 4", "A line that no axis spans.", [line(f64::MAX)]);
    outcome.draw("5", "Nothing.", []);
    let section = Section {
        name: "heap",
        outcome,
        tally: Tally {
            seconds: 150.2,
            reused: 3,
        },
    };
    Report {
        papers: vec![(&PAPER, vec![section])],
        failures: Vec::new(),
        quick: false,
        options: " --seeds 2".into(),
        processor: "a processor".into(),
        elapsed: 90.0,
    }
}

#[test]
fn the_page_has_every_verdict_its_reason_and_what_failed() {
    let scratch = tempfile::tempdir().unwrap();
    let read = |name| fs::read_to_string(scratch.path().join(name)).unwrap();
    report().write(scratch.path()).unwrap();
    insta::assert_snapshot!("page", read("results.md"));
    assert!(read("heap-figure-2.svg").starts_with("<svg"));

    let json: serde_json::Value = serde_json::from_str(&read("results.json")).unwrap();
    let steep = &json["papers"][0]["experiments"][0]["findings"][1];
    assert_eq!(steep["verdict"], "differs");
    assert_eq!(steep["reason"], "Likely the rolling bound.");
}

#[test]
fn only_the_results_of_the_docs_are_replaced() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("papers.md");
    fs::write(&path, "# Papers\n").unwrap();
    assert!(report().update_docs(&path).is_err());
    fs::write(&path, "# Papers\n\nThe manual.\n\n## Results\n\nOld.\n").unwrap();
    report().update_docs(&path).unwrap();
    insta::assert_snapshot!("docs", fs::read_to_string(&path).unwrap());

    fs::copy(crate::workspace().join(crate::paper::DOCS), &path).unwrap();
    report().update_docs(&path).unwrap();
}
