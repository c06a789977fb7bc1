//! Packings that are stopped and resumed.

use std::collections::BTreeMap;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use granule_pack::{
    Deformation, Existing, MinimiserKind, Outcome, PackingJob, PackingRequest, PackingRun,
    PackingStart, StrainMode,
};
use serde_json::Value;

fn discs(seed: u64) -> PackingRequest {
    PackingRequest::new(PackingStart::random(2, 60, Some(0.88), 1.6, seed))
}

fn sheared(mut request: PackingRequest, soft_steps: Option<u64>) -> PackingRequest {
    let mut deformation = Deformation::new(StrainMode::Pure, vec![0.004, 0.01, 0.02]);
    (
        deformation.cycles,
        deformation.frames,
        deformation.soft_steps,
    ) = (1, 4, soft_steps);
    request.deformation = Some(deformation);
    request
}

fn run(request: &PackingRequest, folder: &Path) {
    let job = PackingJob::new(request.clone()).unwrap();
    let summary = job.run(folder, Existing::Replace, |_| ControlFlow::Continue(()));
    assert_eq!(summary.unwrap().outcome, Outcome::Finished);
}

/// Lets a run report its progress so many times, and then stops it.
fn go_on(run: PackingRun, mut reports: usize) -> Outcome {
    let watch = |_| {
        reports = reports.saturating_sub(1);
        if reports > 0 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    run.finish(watch).unwrap().outcome
}

fn resume(request: &PackingRequest, folder: &Path, reports: usize) -> Outcome {
    go_on(
        PackingRun::resume(request.clone(), folder)
            .unwrap()
            .unwrap(),
        reports,
    )
}

#[track_caller]
fn assert_refused(request: &PackingRequest, folder: &Path, cause: &str) {
    let before = files(folder);
    let finish = |run: Option<PackingRun>| run.unwrap().finish(|_| ControlFlow::Continue(()));
    let error = PackingRun::resume(request.clone(), folder)
        .and_then(finish)
        .unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
    assert!(files(folder) == before);
}

fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = ["", "frames"]
        .into_iter()
        .flat_map(|inner| folder.join(inner).read_dir().unwrap());
    let read = |entry: fs::DirEntry| {
        Some((
            entry.file_name().into_string().ok()?,
            fs::read(entry.path()).ok()?,
        ))
    };
    entries.flatten().filter_map(read).collect()
}

/// Every file, without the times on the clock.
fn results(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = files(folder);
    let mut summary: Value = serde_json::from_slice(&files["summary.json"]).unwrap();
    for key in ["wall_seconds", "minimise_seconds"] {
        summary[key].take();
    }
    files.insert("summary.json".into(), summary.to_string().into());
    let series = String::from_utf8(files["series.csv"].clone()).unwrap();
    if series.contains(",wall_seconds\n") {
        let rows = series.lines().map(|row| row.rsplit_once(',').unwrap().0);
        files.insert("series.csv".into(), Vec::from_iter(rows).join("\n").into());
    }
    files
}

#[test]
fn work_that_is_stopped_again_and_again_ends_with_the_same_bytes() {
    let mut pressed = PackingRequest::new(PackingStart::random(3, 80, None, 1.2, 5));
    (pressed.pressure, pressed.moduli) = (Some(0.02), true);
    let mut by_trust_region = sheared(discs(2), None);
    by_trust_region.method = Some(MinimiserKind::TrustRegion);
    for (request, reports) in [
        (discs(1), 41),
        (pressed, 397),
        (sheared(discs(1), None), 173),
        (by_trust_region, 11),
        (sheared(discs(3), Some(150)), 47),
    ] {
        let desk = tempfile::tempdir().unwrap();
        let [whole, broken] = ["whole", "broken"].map(|name| desk.path().join(name));
        run(&request, &whole);
        let stops =
            (0..1000).take_while(|_| resume(&request, &broken, reports) == Outcome::Interrupted);
        assert!((3..1000).contains(&stops.count()));
        assert!(results(&whole) == results(&broken), "{request:?}");
        assert!(PackingRun::resume(request, &broken).unwrap().is_none());
    }
}

#[test]
fn what_was_written_after_the_checkpoint_is_cut_off() {
    let (desk, request) = (tempfile::tempdir().unwrap(), sheared(discs(3), Some(300)));
    let [whole, broken] = ["whole", "broken"].map(|name| desk.path().join(name));
    run(&request, &whole);
    let summary: Value = serde_json::from_slice(&files(&whole)["summary.json"]).unwrap();
    resume(
        &request,
        &broken,
        summary["iterations"].as_u64().unwrap() as usize - 500,
    );
    let early = files(&broken);
    assert_eq!(resume(&request, &broken, 400), Outcome::Interrupted);
    assert!(files(&broken).len() > early.len());
    fs::write(broken.join("checkpoint.gcp"), &early["checkpoint.gcp"]).unwrap();
    resume(&request, &broken, usize::MAX);
    assert!(results(&whole) == results(&broken));
}

#[test]
fn a_shear_of_the_folders_own_packing_resumes_from_that_packing() {
    let desk = tempfile::tempdir().unwrap();
    let [whole, broken] = ["whole", "broken"].map(|name| desk.path().join(name));
    let request = |folder: &Path| {
        sheared(
            PackingRequest::new(PackingStart::saved(folder, Vec::new())),
            None,
        )
    };
    run(&discs(1), &whole);
    run(&request(&whole), &whole);
    run(&discs(1), &broken);
    assert_refused(&request(&broken), &broken, "`granule pack`");
    // The job is dropped as a killed process would be, with the old summary and `final.csv` gone.
    let job = PackingJob::new(request(&broken)).unwrap();
    drop(job.record(&broken, Existing::Replace).unwrap());
    assert_eq!(
        resume(&request(&broken), &broken, 300),
        Outcome::Interrupted
    );
    resume(&request(&broken), &broken, usize::MAX);
    for name in ["final.csv", "previous-final.csv", "series.csv"] {
        assert!(results(&whole)[name] == results(&broken)[name], "{name}");
    }
}

#[test]
fn another_request_and_damaged_files_are_refused_and_change_nothing() {
    let (desk, request) = (tempfile::tempdir().unwrap(), sheared(discs(1), None));
    let folder = desk.path();
    assert_eq!(resume(&request, folder, 900), Outcome::Interrupted);
    assert_refused(&sheared(discs(2), None), folder, "`--seed` as 1");
    assert_refused(&sheared(discs(1), Some(9)), folder, "without `--soft`");
    assert_refused(&discs(1), folder, "`granule shear`");
    fs::write(folder.join("series.csv"), "").unwrap();
    assert_refused(&request, folder, "series.csv no longer holds");
    fs::write(
        folder.join("checkpoint.gcp"),
        &files(folder)["checkpoint.gcp"][..900],
    )
    .unwrap();
    assert_refused(&request, folder, "damaged");
    fs::remove_file(folder.join("checkpoint.gcp")).unwrap();
    assert_refused(&request, folder, "no checkpoint");
}

#[test]
fn a_finished_packing_whose_tables_are_cut_short_is_made_again() {
    for request in [discs(1), sheared(discs(1), None)] {
        let desk = tempfile::tempdir().unwrap();
        run(&request, desk.path());
        assert!(
            PackingRun::resume(request.clone(), desk.path())
                .unwrap()
                .is_none()
        );
        let whole = results(desk.path());
        for (name, kept) in [("final.csv", 0), ("final.csv", 500), ("series.csv", 500)] {
            fs::write(desk.path().join(name), &whole[name][..kept]).unwrap();
            resume(&request, desk.path(), usize::MAX);
            assert!(results(desk.path()) == whole);
        }
    }
}

#[test]
fn a_start_from_a_folder_that_has_lost_rows_is_warned_of() {
    let desk = tempfile::tempdir().unwrap();
    run(&discs(1), desk.path());
    let request = PackingRequest::new(PackingStart::saved(desk.path(), Vec::new()));
    let warnings = || {
        PackingJob::new(request.clone())
            .unwrap()
            .warnings()
            .concat()
    };
    assert_eq!(warnings(), "");
    let whole = fs::read_to_string(desk.path().join("final.csv")).unwrap();
    let kept = String::from_iter(whole.split_inclusive('\n').take(50));
    fs::write(desk.path().join("final.csv"), kept).unwrap();
    assert!(warnings().contains("cut short"));
}
