//! `granule compare`, on folders whose differences are known.

use std::fs;

use serde_json::{Value, json};

use crate::reduction::{BED, REDUCED};
use crate::{Desk, assert_close};

const HEADER: &str = "time,com_x,com_y,com_z,reduction_level,wall_seconds,force_floor_x,force_floor_y,force_floor_z,flow_bin";

/// Writes a run of 4 s that ends with stairs of 1 m balls. Column x of 12 is `height(x)` balls high.
fn write_run(desk: &Desk, folder: &str, height: fn(u32) -> u32, rows: &str) {
    let sites =
        (0..12).flat_map(|x| (0..4).flat_map(move |y| (0..height(x)).map(move |z| (x, y, z))));
    let particles: Vec<_> = (sites.enumerate())
        .map(|(id, (x, y, z))| format!("{id},{x}.5,{y}.5,{z}.5,1,ore\n"))
        .collect();
    let summary = json!({
        "version": 1, "status": "finished", "particles": particles.len(), "time_step": 0.01,
        "simulated_seconds": 4.0, "simd": "portable", "threads": 1,
    });
    let sink = r#"sinks: {"bin": Sphere(centre: (0, 0, 9), radius: 1)}, duration"#;
    for (file, content) in [
        ("summary.json", summary.to_string()),
        ("scene.ron", crate::BALL.replace("duration", sink)),
        (
            "final.csv",
            "id,x,y,z,diameter,material\n".to_owned() + &particles.concat(),
        ),
        ("series.csv", format!("{HEADER}\n{rows}")),
    ] {
        desk.write(&format!("{folder}/{file}"), content);
    }
}

/// `b` is a ball higher than `a` everywhere, and has fewer rows.
fn two_runs() -> Desk {
    let desk = Desk::new();
    let rows = "0,NaN,NaN,NaN,0,0,0,0,0,0\n1,1,0,0,0,10,0,0,-40,1\n2,2,0,0,0,20,0,0,-100,2\n3,3,0,0,0,30,0,0,-100,2\n4,4,0,0,0,40,0,0,-160,3\n";
    write_run(&desk, "a", |x| x + 2, rows);
    let rows = "0,NaN,NaN,NaN,0,0,0,0,0,0\n2,2,3,4,0.5,8,6,0,-100,2\n4,4,0,1,0.9,10,0,0,-116,3\n";
    write_run(&desk, "b", |x| x + 3, rows);
    desk
}

fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = desk.read(file);
    assert!(text.contains(old), "{file} has no {old}");
    desk.write(file, text.replacen(old, new, 1));
}

#[track_caller]
fn compare(desk: &Desk, words: &str) -> Value {
    serde_json::from_str(&desk.succeed(&format!("compare {words} --json"), &[]).stdout).unwrap()
}

#[track_caller]
fn assert_values(comparison: &Value, expected: &[(&str, f64)]) {
    for (pointer, value) in expected {
        let found = comparison
            .pointer(pointer)
            .and_then(Value::as_f64)
            .expect(pointer);
        assert!(
            (found - value).abs() < 1e-9,
            "{pointer} is {found}, not {value}"
        );
    }
}

#[test]
fn known_differences_are_found() {
    let desk = two_runs();
    assert_values(
        &compare(&desk, "a b"),
        &[
            ("/surface_height/error", 1.0),
            ("/pile_height/reference", 12.5),
            ("/pile_height/relative", 0.08),
            ("/slope_degrees/other", 45.0),
            ("/centre_of_mass/reference/2", 409.0 / 90.0),
            ("/greatest_centre_of_mass_error", 5.0),
            ("/flows/bin/relative", 0.25),
            ("/forces/floor/error", 73_f64.sqrt()),
            ("/total_force/reference/2", -100.0),
            ("/reduction_level/other", 0.7),
            ("/speed_up", 4.0),
        ],
    );
    assert_values(
        &compare(&desk, "a b --from 2"),
        &[
            ("/greatest_centre_of_mass_error", 5.0),
            ("/flows/bin/error", 0.5),
            ("/forces/floor/relative", 14.0 / 130.0),
            ("/speed_up", 10.0),
        ],
    );
    insta::assert_snapshot!(desk.succeed("compare a b", &[]).stdout);
    for (words, verdict) in [
        (
            "b a --from 2",
            "b was faster than a, by a factor of 10.00: simulating from 2 to 4 s took 2 s against 20 s",
        ),
        ("a a", "a and a were equally fast"),
    ] {
        assert!(
            desk.succeed(&format!("compare {words}"), &[])
                .stdout
                .contains(verdict)
        );
    }
}

#[test]
fn aggregates_divide_the_error_of_the_positions() {
    let desk = two_runs();
    write_run(
        &desk,
        "b",
        |x| x + 2,
        desk.read("a/series.csv").split_once('\n').unwrap().1,
    );
    // Two balls, one on the other, are pulled apart by 2 m, which also lifts their centre by 1 m.
    edit(&desk, "b/final.csv", "1,0.5,0.5,1.5", "1,0.5,0.5,3.5");
    let rms = |squares: f64| (squares / 360.0).sqrt();
    assert_values(
        &compare(&desk, "a b"),
        &[
            ("/positions/orthogonal", 0.0),
            ("/positions/parallel", rms(4.0)),
        ],
    );

    edit(
        &desk,
        "b/scene.ron",
        "duration",
        "reduction: Aggregates(), duration",
    );
    let labels: String = (0..360)
        .rev()
        .map(|id| format!("{id},{}\n", if id < 2 { 7 } else { -1 }))
        .collect();
    desk.write("b/aggregates.csv", format!("id,aggregate\n{labels}"));
    assert_values(
        &compare(&desk, "a b"),
        &[
            ("/positions/total", rms(4.0)),
            ("/positions/orthogonal", rms(2.0)),
            ("/positions/parallel", rms(2.0)),
        ],
    );

    for (old, new, words) in [
        ("\n0,7", "\n0,7.5", "a whole number, or -1"),
        ("\n0,7.5", "\n1,7", "not those of final.csv"),
    ] {
        edit(&desk, "b/aggregates.csv", old, new);
        let reply = desk.attempt("compare a b", &[]);
        assert!(
            reply.status == 2 && reply.stderr.contains(words),
            "{}",
            reply.stderr
        );
    }
}

#[test]
fn a_merged_bed_agrees_with_a_resolved_one() {
    let desk = Desk::new();
    desk.succeed("run collapse --out a --threads 1", &BED);
    desk.succeed(
        "run collapse --out b --threads 1",
        &[&BED[..], &[REDUCED]].concat(),
    );
    let same = compare(&desk, "b b");
    assert_values(
        &same,
        &[
            ("/surface_height/error", 0.0),
            ("/positions/orthogonal", 0.0),
            ("/speed_up", 1.0),
        ],
    );

    let comparison = compare(&desk, "a b --from 0.8");
    let number = |pointer| {
        comparison
            .pointer(pointer)
            .and_then(Value::as_f64)
            .expect(pointer)
    };
    assert!(number("/reduction_level/other") > 0.9 && number("/positions/orthogonal") > 0.0);
    assert!(number("/total_force/relative") < 0.01 && number("/centre_of_mass/relative") < 0.03);
    assert_close(
        number("/centre_of_mass/other/2"),
        desk.column("b/series.csv", "com_z")[50],
        1e-12,
    );
    for key in comparison.as_object().unwrap().keys() {
        assert!(crate::docs::COMMANDS.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn what_cannot_be_compared_is_explained() {
    let desk = Desk::new();
    // The ball starts low enough to have landed by the end.
    let fill = "particles.0=Fill(region: Sphere(centre: (0, 0, 0.05), radius: 0.05), count: 1, sizes: Single(0.01), material: ore)";
    desk.succeed("run ball.ron --out a --threads 1", &[fill]);
    for (flag, absent, words) in [
        (
            "duration=0.25",
            "/centre_of_mass",
            "end at different times, 0.5 s and 0.25 s",
        ),
        ("duration=0", "/speed_up", "took no steps"),
        (
            "particles=[]",
            "/greatest_centre_of_mass_error",
            "b ends with no particles",
        ),
        ("gravity=(0, 0, 0)", "/surface_height", "no direction is up"),
        ("gravity=(1, 0, -9)", "/pile_height", "different directions"),
        ("seed=0", "/slope_degrees", "too level or too small"),
        ("seed=1", "/positions", "different seeds"),
        ("particles.0.count=2", "/positions", "end with 1 and 2"),
        (
            "particles.0.sizes=Single(0.02)",
            "/positions",
            "diameters differ",
        ),
        (
            "bodies={}",
            "/forces/floor",
            "the body `floor` is not compared: only a has it",
        ),
        (
            "sinks.bin=Sphere(centre: (0, 0, 9), radius: 1)",
            "/flows/bin",
            "only b has it",
        ),
        (
            "solver.reference=true",
            "/slope_degrees",
            "not like for like",
        ),
    ] {
        desk.succeed("run ball.ron --out b --force --threads 1", &[fill, flag]);
        let comparison = compare(&desk, "a b");
        assert!(
            comparison.pointer(absent).is_none_or(Value::is_null),
            "{flag}"
        );
        assert!(
            comparison["notes"].to_string().contains(words),
            "{flag}: {comparison}"
        );
        assert!(desk.succeed("compare a b", &[]).stdout.contains(words));
    }

    let desk = two_runs();
    edit(&desk, "b/series.csv", "wall_seconds", "other");
    edit(&desk, "b/summary.json", "finished", "interrupted");
    let notes = compare(&desk, "a b")["notes"].to_string();
    assert!(
        notes.contains("no `wall_seconds`") && notes.contains("b did not finish"),
        "{notes}"
    );
}

#[test]
fn bad_folders() {
    let refusal = |desk: &Desk, words: &str| {
        let reply = desk.attempt(words, &[]);
        assert_eq!((reply.status, reply.stdout.as_str()), (2, ""), "{words}");
        reply.stderr.replace('\\', "/") + "\n"
    };
    let desk = two_runs();
    fs::create_dir(desk.path("empty")).unwrap();
    let requests = [
        "a c",
        "ball.ron b",
        "a empty",
        "a b --from 4",
        "a b --from -1",
        "a b --from NaN",
    ];
    let mut messages = requests
        .map(|words| refusal(&desk, &format!("compare {words}")))
        .concat();
    for (file, old, new) in [
        (
            "summary.json",
            "\"version\":1,\"status\"",
            "\"version\":2,\"state\"",
        ),
        ("summary.json", "}", ""),
        ("scene.ron", "duration", "reduction: Aggregates(), duration"),
        ("scene.ron", "3700", "heavy"),
        ("final.csv", "0,0.5,0.5,0.5,1,ore\n", ""),
        ("final.csv", "ore", "coal"),
        ("final.csv", "\n1,", "\n0,"),
        ("series.csv", "4,4,0,1,0.9,10,0,0,-116,3\n", ""),
        ("series.csv", ",0,-116,3\n", ""),
        ("series.csv", "flow_bin", "flow"),
        ("series.csv", "\n2,", "\n5,"),
        ("series.csv", "-116", "NaN"),
    ] {
        let desk = two_runs();
        edit(&desk, &format!("b/{file}"), old, new);
        messages += &refusal(&desk, "compare a b");
    }
    insta::assert_snapshot!(messages);
}
