//! Periodic cells, planar scenes and the choice of scheme.

use std::f64::consts::PI;

use crate::{Desk, assert_close, number};

#[test]
fn a_ball_that_leaves_by_one_face_enters_by_the_other() {
    let desk = Desk::new();
    desk.run(&[
        "periodic.x=(-0.1, 0.1)",
        "gravity=(0, 0, 0)",
        "particles.0.items.0.velocity=(0.9, 0, 0)",
    ]);
    assert_close(desk.last("com_x"), 0.05, 1e-5);
    desk.assert_repeats();
}

#[test]
fn a_ball_that_falls_through_a_periodic_cell_has_not_left_unless_it_drifts_away() {
    let desk = Desk::new();
    let falling = ["periodic.z=(0, 0.1)", "bodies={}"];
    desk.run(&falling);
    let drifting = [&falling[..], &["particles.0.items.0.velocity=(1, 0, 0)"]].concat();
    assert!(
        desk.succeed("run ball.ron", &drifting)
            .stderr
            .contains("left the scene")
    );
}

#[test]
fn discs_weigh_what_their_thickness_says_and_keep_to_their_plane() {
    let desk = Desk::new();
    let fill = "particles.0=Fill(region: Box(min: (0, -0.01, 0), max: (0.1, 0.01, 0.1)), count: 30, sizes: Single(0.01), material: ore)";
    desk.run(&[
        fill,
        "planar.thickness=0.002",
        "periodic.x=(0, 0.1)",
        "duration=1.5",
    ]);
    let weight = 30.0 * 9.81 * 3700.0 * PI / 4.0 * 1e-4 * 0.002;
    assert_close(desk.last("force_floor_z"), -weight, 2e-2);
    assert_eq!(desk.column::<f64>("out/final.csv", "y"), [0.0; 30]);
    desk.assert_repeats();
}

#[test]
fn both_midpoint_schemes_report_sweeps_and_overlap_which_anticipation_cuts() {
    let desk = Desk::new();
    for scheme in ["MoreauJean", "Staggered"] {
        let overlaps = [true, false].map(|anticipate| {
            let solver = format!("solver=(scheme: {scheme}, anticipate: {anticipate})");
            desk.succeed("run funnel --out out --force", &[&solver, "duration=0.03"]);
            let solver = &desk.summary("out")["solver"];
            let [all, first] =
                ["mean_iterations", "mean_frictionless_iterations"].map(|key| number(&solver[key]));
            assert!(all > first && (first > 0.0) == (scheme == "Staggered"));
            let has_column = desk
                .read("out/series.csv")
                .contains("frictionless_iterations");
            assert_eq!(has_column, scheme == "Staggered");
            // The rows are evenly spaced, so their means make up the run's.
            let mean = number(&solver["mean_summed_overlap"]);
            assert_close(
                desk.series("summed_overlap").iter().sum::<f64>() / 50.0,
                mean,
                1e-9,
            );
            mean
        });
        assert!(10.0 * overlaps[0] < overlaps[1], "{scheme}: {overlaps:?}");
    }
}
