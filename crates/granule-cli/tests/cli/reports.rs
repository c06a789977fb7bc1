//! `report.html` as a file, and shell completions. What the page shows is tested in a browser, by
//! `crates/granule-report/viewer/test/`.

use std::fs;

use serde_json::{Value, json};

use crate::{BALL, Desk};

/// The data that the page gives its viewer.
#[track_caller]
fn content(desk: &Desk, folder: &str) -> Value {
    let page = desk.read(&format!("{folder}/report.html"));
    let (_, rest) = page.split_once(r#"id="content">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// Writes the report of `out`, and gives the data of its run and what was printed.
#[track_caller]
fn report(desk: &Desk) -> (Value, String) {
    let reply = desk.succeed("report out", &[]);
    (content(desk, "out")["runs"][0].take(), reply.stderr)
}

fn frames(run: &Value) -> &[Value] {
    run["replay"]["frames"].as_array().unwrap()
}

#[test]
fn a_report_has_every_frame_and_column() {
    let desk = Desk::new();
    desk.run(&[]);
    let (run, said) = report(&desk);
    assert!(!said.contains("warning"), "{said}");
    let times = Vec::from_iter(frames(&run).iter().map(|frame| frame["time"].clone()));
    assert_eq!(json!(times), json!(desk.series("time")));
    let columns = desk.read("out/series.csv");
    let names = columns.lines().next().unwrap().split(',').skip(1);
    let curves = run["series"]["curves"].as_array().unwrap();
    assert!(curves.iter().map(|curve| &curve["name"]).eq(names));
    assert_eq!(run["scene"], desk.read("out/scene.ron"));
    assert_eq!(run["notes"], json!([]));
}

#[test]
fn a_run_without_frames_shows_its_final_state() {
    let desk = Desk::new();
    desk.run(&["output.frames=false"]);
    let (run, _) = report(&desk);
    assert_eq!(
        (frames(&run).len(), &frames(&run)[0]["count"]),
        (1, &json!(1))
    );
    assert_eq!(run["replay"]["materials"], json!(["ore"]));
}

#[test]
fn a_killed_run_is_reported_as_far_as_it_got() {
    let desk = Desk::new();
    desk.run(&[]);
    let rows = desk.series("time").len();
    for name in ["summary.json", "final.csv"] {
        fs::remove_file(desk.path("out").join(name)).unwrap();
    }
    desk.write("out/series.csv", desk.read("out/series.csv") + "0.51,1");
    desk.write("out/frames/particles_00003.vtp", "<?xml");
    let (run, said) = report(&desk);
    assert_eq!(frames(&run).len(), rows - 1);
    assert_eq!(
        run["series"]["curves"][0]["y"].as_array().unwrap().len(),
        rows
    );
    assert_eq!(run["replay"]["materials"], json!(["ore", "steel"]));
    for fault in [&format!("series.csv:{}", rows + 2), "particles_00003.vtp"] {
        assert!(
            said.contains(fault) && run["problems"].to_string().contains(fault),
            "{said}"
        );
    }
}

#[test]
fn names_cannot_become_markup() {
    const NAME: &str = "</script><!--<img src=x onerror=alert(1)>";
    let desk = Desk::new();
    desk.write("ball.ron", BALL.replace("ore", NAME).replace("floor", NAME));
    desk.run(&[]);
    let (run, _) = report(&desk);
    assert_eq!(run["replay"]["materials"][0], NAME);
    let page = desk.read("out/report.html");
    assert!(!page.contains("<img src=x") && !page.contains("<!--"));
}

#[test]
fn pack_and_shear_end_with_a_report() {
    let desk = Desk::new();
    desk.succeed(
        "pack --dim 2 --count 64 --fraction 0.88 --threads 1 --out discs",
        &[],
    );
    desk.succeed(
        "shear --from discs --points 4 --strain 0.01 --threads 1 --out out",
        &[],
    );
    assert_eq!(content(&desk, "discs")["runs"][0]["replay"]["flatAxis"], 2);
    let sheared = &content(&desk, "out")["runs"][0];
    assert_eq!(frames(sheared).last().unwrap()["strain"], 0.01);
}

#[test]
fn a_report_that_cannot_be_written_does_not_fail_the_work() {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("out/report.html.partial")).unwrap();
    let reply = desk.succeed("pack --dim 2 --count 64 --fraction 0.88 --out out", &[]);
    assert!(reply.stderr.contains("warning: no report was written"));
    assert_eq!(desk.attempt("report out", &[]).status, 1);
}

#[test]
fn a_comparison_has_a_folder_of_its_own_and_knows_when_it_is_stale() {
    let desk = Desk::new();
    desk.succeed("run ball.ron --out a", &[]);
    desk.succeed("run ball.ron --out b", &[]);
    desk.succeed("compare a b", &[]);
    let first = content(&desk, "runs/b-vs-a");
    assert_eq!(first["title"], "b against a");
    assert_eq!(first["comparison"]["table"][0]["title"], "At the end");

    for name in ["a", "b", "runs"] {
        fs::create_dir_all(desk.path("moved")).unwrap();
        fs::rename(desk.path(name), desk.path("moved").join(name)).unwrap();
    }
    fs::remove_file(desk.path("moved/runs/b-vs-a/report.html")).unwrap();
    desk.succeed("report moved/runs/b-vs-a", &[]);
    assert!(content(&desk, "moved/runs/b-vs-a") == first);

    assert_eq!(
        desk.attempt("compare moved/a moved/b --out moved/b", &[])
            .status,
        2
    );
    assert!(!desk.path("moved/b/comparison.json").exists());
    desk.succeed("run ball.ron --out moved/b --force", &["duration=0.1"]);
    let reply = desk.attempt("report moved/runs/b-vs-a", &[]);
    assert_eq!(reply.status, 2);
    assert!(reply.stderr.contains("compare the runs again"));
}

#[test]
fn folders_that_cannot_be_reported_are_bad_input() {
    let desk = Desk::new();
    desk.write("later/summary.json", r#"{"version": 2}"#);
    desk.write("cut/comparison.json", "{\n\"runs\": [");
    for (folder, cause) in [
        ("absent", "not a folder of results"),
        ("ball.ron", "not a folder of results"),
        (".", "not a folder of results"),
        ("later", "a later Granule"),
        ("cut", "line 2"),
    ] {
        let reply = desk.attempt(&format!("report {folder}"), &[]);
        assert!(
            reply.status == 2 && reply.stderr.contains(cause),
            "{}",
            reply.stderr
        );
    }
}

#[test]
fn completions_know_the_commands_and_their_options() {
    let desk = Desk::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = desk.succeed(&format!("completions {shell}"), &[]).stdout;
        assert!(
            script.contains("report") && script.contains("max-iterations"),
            "{shell}"
        );
    }
    assert_eq!(desk.attempt("completions cmd", &[]).status, 2);
}

#[test]
fn spill_that_falls_out_of_view_sets_no_colours() {
    let desk = Desk::new();
    // Half of the balls lie on a table, and the other half fall past it.
    let table = "bodies.floor.shape=Box(min: (0, 0, -0.02), max: (0.1, 0.1, 0))";
    let balls = r#"particles.0=Lattice(origin: (0.01, 0.01, 0.005), cell: (0.02, 0.02, 0.02), repeats: (10, 5, 1),
        diameter: 0.01, material: "ore")"#;
    desk.succeed("run ball.ron --out out", &[table, balls, "duration=2"]);
    let run = &content(&desk, "out")["runs"][0];
    let speeds = Vec::from_iter(
        frames(run)
            .iter()
            .map(|frame| frame["fastSpeed"].as_f64().unwrap()),
    );
    assert!(speeds.iter().all(|&speed| speed < 2.0), "{speeds:?}");
}
