//! `granule verify`.

use serde_json::Value;

use crate::Desk;

/// Forty grains fall into a periodic cell, and come to rest.
const BED: [&str; 4] = [
    "periodic=(x: (0, 0.035), y: (0, 0.035))",
    r#"particles=[Fill(region: Box(min: (0, 0, 0), max: (0.035, 0.035, 0.06)), count: 40, sizes: Single(0.01), material: "ore")]"#,
    "materials.ore.rolling=0.3",
    "output.steady_from=0.4",
];

fn findings(desk: &Desk) -> Value {
    serde_json::from_str(&desk.read("out/verify.json")).unwrap()
}

#[track_caller]
fn assert_holds(estimate: &Value, exact: f64, half_width: f64) {
    let [low, high] = [0, 1].map(|end| estimate["interval"][end].as_f64().unwrap());
    assert!(
        (low..=high).contains(&exact) && high - low < 2.0 * half_width * exact.abs(),
        "{exact}: {estimate}"
    );
}

#[test]
fn the_interval_holds_a_beds_weight_and_the_first_run_is_the_scene_as_given() {
    let desk = Desk::new();
    let overrides = [
        &BED[..],
        &["reduction=Aggregates(economise: false)", "seed=7"],
    ]
    .concat();
    let reply = desk.succeed("verify ball.ron --seeds 4 --out out", &overrides);
    assert!(
        reply.stdout.contains("force_floor_z, N") && !reply.stdout.contains("force_floor_x"),
        "{}",
        reply.stdout
    );
    let quantities = &findings(&desk)["quantities"];
    let weight = 40.0 * 3700.0 * std::f64::consts::FRAC_PI_6 * 1e-6 * 9.81;
    assert_holds(&quantities["force_floor_z"], -weight, 0.01);
    assert!(
        quantities["force_floor_z"]["reduction_error"]
            .as_f64()
            .unwrap()
            .abs()
            < 0.01 * weight
    );
    assert!(quantities["com_z"]["scatter"].as_f64().unwrap() > 1e-5);

    desk.succeed("run ball.ron --out plain", &overrides);
    assert_eq!(
        desk.read("plain/final.csv"),
        desk.read("out/runs/0000/final.csv")
    );
    assert_eq!(desk.summary("out/runs/0001")["mean_reduction_level"], 0.0);
    let more = desk.succeed("verify ball.ron --seeds 5 --out out", &overrides);
    assert!(
        more.stderr.contains("3 of 15 runs to do here"),
        "{}",
        more.stderr
    );
}

#[test]
fn a_step_that_is_too_long_is_found_and_corrected() {
    let desk = Desk::new();
    // Under Moreau and Jean's scheme a falling ball is stopped up to a step late, so the depth at which it rests is of first order.
    let overrides = [
        "solver=(scheme: MoreauJean, anticipate: false)",
        "time_step=0.004",
        "bodies.floor.shape.point.2=100",
        "particles.0.items.0.position.2=100.02",
        "materials.ore.restitution=0",
        "materials.steel.restitution=0",
    ];
    let reply = desk.succeed("verify ball.ron --seeds 2 --out out --quiet", &overrides);
    let height = &findings(&desk)["quantities"]["com_z"];
    let [value, converged] = ["value", "converged"].map(|key| height[key].as_f64().unwrap());
    assert!(
        (converged - 100.005).abs() < 0.5 * (value - 100.005).abs(),
        "{height}"
    );
    assert!(height.get("reduction_error").is_none());
    assert!(
        reply.stderr.contains("the step moves `com_z`")
            && reply.stderr.contains("time_step: 0.001"),
        "{}",
        reply.stderr
    );
}

#[test]
fn a_fall_that_is_exact_has_no_error_though_its_last_step_overruns() {
    let desk = Desk::new();
    desk.succeed(
        "verify ball.ron --seeds 2 --out out",
        &["bodies={}", "duration=0.1", "time_step=0.0062"],
    );
    let fall = &findings(&desk)["quantities"]["change_com_z"];
    assert!(fall["step_error"].as_f64().unwrap().abs() < 1e-6, "{fall}");
}

#[test]
fn an_elastic_body_is_verified_by_a_shorter_step() {
    let desk = Desk::new();
    desk.write(
        "beam.ron",
        include_str!("../../../../fixtures/compat/0.1.0/beam.ron"),
    );
    desk.succeed("verify beam.ron --seeds 2 --out out", &[]);
    let [given, fine] = [0, 1].map(|run| {
        desk.summary(&format!("out/runs/000{run}"))["steps"]
            .as_u64()
            .unwrap()
    });
    assert_eq!(fine, 4 * given);
    let (load, rows) = (
        &findings(&desk)["quantities"]["force_grip_z"],
        desk.column::<f64>("out/runs/0000/series.csv", "force_grip_z"),
    );
    assert!(load["scatter"] == 0.0 && load["value"] == rows[2], "{load}");
}

#[test]
fn names_stay_text_and_findings_do_not_outlive_their_runs() {
    let desk = Desk::new();
    let overrides = [
        r#"bodies={"<i>&": (shape: Plane(point: (0, 0, 0), normal: (0, 0, 1)), material: "steel")}"#,
    ];
    desk.succeed("verify ball.ron --seeds 2 --out out", &overrides);
    let page = desk.read("out/verify.html");
    assert!(page.contains("force_&lt;i&gt;&amp;_z") && !page.contains("<i>"));

    desk.refuse("verify ball.ron --seeds 2 --out out", &[], "other inputs");
    desk.refuse(
        "verify ball.ron --out out",
        &["output.steady_from=1"],
        "no time to take means",
    );
    desk.refuse(
        "verify ball.ron --out out",
        &["duraton=1"],
        "did you mean `duration`",
    );
    desk.succeed("run ball.ron --out plain", &[]);
    desk.refuse(
        "verify ball.ron --out plain --force",
        &[],
        "results of a single run",
    );
    assert!(desk.path("out/verify.json").exists());
    let overfull = [BED[1], "particles.0.count=4000"];
    assert_eq!(
        desk.attempt("verify ball.ron --seeds 2 --out out --force", &overfull)
            .status,
        1
    );
    assert!(!desk.path("out/verify.json").exists() && !desk.path("out/verify.html").exists());
}
