//! The drag of still air and of wind.

use std::f64::consts::PI;

use crate::{Desk, assert_close};

const OPEN: [&str; 3] = ["air=()", "bodies={}", "output.frames=false"];

fn grain(diameter: f64) -> String {
    format!("particles.0.items=[(position: (0, 0, 0), diameter: {diameter})]")
}

fn velocity(desk: &Desk, axis: &str) -> f64 {
    desk.column::<f64>("out/final.csv", axis)[0]
}

#[test]
fn terminal_speeds_are_those_of_stokes_of_newton_and_of_measured_drops() {
    let stokes = |diameter: f64| 998.8 * 9.81 * diameter * diameter / (18.0 * 1.8e-5);
    let newton = |diameter: f64| (4.0 * 998.8 * 9.81 * diameter / (3.0 * 1.2 * 0.44)).sqrt();
    // The drops of 0.5 and 0.7 mm are from Gunn and Kinzer, "The terminal velocity of fall for water droplets in stagnant air".
    for (diameter, speed) in [
        (1e-6, stokes(1e-6)),
        (1e-5, stokes(1e-5)),
        (5e-4, 2.06),
        (7e-4, 2.87),
        (0.03, newton(0.03)),
    ] {
        let (desk, duration) = (Desk::new(), format!("duration={}", speed));
        desk.succeed(
            "run ball.ron --out out",
            &[
                &OPEN[..],
                &["materials.ore.density=1000", &grain(diameter), &duration],
            ]
            .concat(),
        );
        assert_close(-velocity(&desk, "vz"), speed, 0.03);
        assert!(desk.last("energy_error").abs() < 0.01 * desk.last("work_in").abs());
    }
}

#[test]
fn a_wind_rolls_a_ball_only_if_its_drag_beats_the_rolling_resistance() {
    let weight = 3700.0 * PI / 6.0 * 1e-6 * 9.81;
    let threshold = (0.1 * weight / (0.5 * 1.2 * 0.44 * PI / 4.0 * 1e-4)).sqrt();
    for (share, rolls) in [(0.97, false), (1.03, true)] {
        let (desk, wind) = (
            Desk::new(),
            format!(
                "air=(wind: Table([(0.3, (0, 0, 0)), (0.4, ({}, 0, 0))]))",
                share * threshold
            ),
        );
        desk.run(&[
            &wind,
            "materials.ore.rolling=0.1",
            "materials.steel.rolling=0.1",
            "duration=1",
        ]);
        assert_eq!(velocity(&desk, "vx") > 1e-3, rolls);
    }
}

#[test]
fn a_fast_grain_does_not_step_over_a_narrow_jet() {
    // The jet's profile is a triangle, 4 mm wide, and the grain falls 10 mm in a step.
    let jet = "Points:0,Points:1,Points:2,U:0,U:1,U:2\n0,0,-0.5,0,0,0\n0,0,-0.502,40,0,0\n0,0,-0.504,0,0,0\n";
    let pushes = ["time_step=0.003", "time_step=0.00002"].map(|step| {
        let desk = Desk::new();
        desk.write("jet.csv", jet);
        desk.succeed(
            "run ball.ron --out out",
            &[&OPEN[..], &["air.grid=\"jet.csv\"", step, "duration=0.39"]].concat(),
        );
        velocity(&desk, "vx")
    });
    assert!(pushes[1] > 0.0);
    assert_close(pushes[0], pushes[1], 0.03);
}

#[test]
fn a_dense_cloud_draws_a_warning_and_a_thin_one_resumes_exactly() {
    let cloud = |side: f64| {
        format!(
            "particles=[Fill(region: Box(min: (0, 0, 0), max: ({side}, {side}, 0.02)), count: 300, sizes: Single(0.001), material: ore, mix: [(share: 0.3, clump: rod)])]"
        )
    };
    let desk = Desk::new();
    let warnings = |side| {
        desk.succeed(
            "run ball.ron --out out --force --quiet",
            &[&OPEN[..], &[&cloud(side), "air.wind=(0, 0, 8)"]].concat(),
        )
        .stderr
    };
    assert!(warnings(0.012).contains("drag the air along"));
    assert!(!warnings(0.2).contains("drag the air along"));
    desk.assert_resumes(
        "ball.ron",
        &[
            &OPEN[..],
            &[&cloud(0.2), "air.wind=(3, 0, 0)", "output.every=0.1"],
        ]
        .concat(),
        &[0.2],
    );
}

#[test]
fn bad_air_is_refused() {
    let desk = Desk::new();
    desk.refuse(
        "check ball.ron",
        &["air=(density: 1000)"],
        "`air` is for gases",
    );
    desk.refuse(
        "check ball.ron",
        &["air=(viscosity: 18)"],
        "`viscosity` cannot be 18",
    );
    desk.refuse(
        "check ball.ron",
        &["air=(drag_factor: 0)"],
        "`drag_factor` cannot be 0",
    );
    desk.refuse(
        "check ball.ron",
        &["air=()", "reduction=Aggregates()"],
        "does not act on",
    );
    for (rows, cause) in [
        ("x,y,z,speed\n0,0,0,1\n", "lacks the columns"),
        ("x,y,z,u,v,w\n0,0,0,1,0,0\n1,1,0,1,0,0\n", "no full grid"),
        (
            "x,y,z,u,v,w,zone\n0,0,0,1,0,0,inlet\n0,0,0,2,0,0,inlet\n",
            "wind.csv:3: an earlier row",
        ),
        ("x,y,z,u,v,w\n0,0,0,1,0,0\n1,0,0,,0,0\n", "`u` is empty"),
    ] {
        desk.write("wind.csv", rows);
        desk.refuse("check ball.ron", &["air=(grid: \"wind.csv\")"], cause);
    }
}
