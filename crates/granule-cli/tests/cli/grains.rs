//! Cohesion and clumps.

use std::f64::consts::PI;

use crate::{Desk, assert_close};

const MASS: f64 = 3700.0 * PI / 6.0 * 1e-6;

pub const PEANUTS: [&str; 2] = [
    "clumps.peanut=[(position: (0, 0, 0), diameter: 2), (position: (1.2, 0, 0), diameter: 1.6)]",
    "particles.1=Fill(region: Box(min: (0.02, 0, 0), max: (0.08, 0.06, 0.05)), count: 20, sizes: Single(0.01), \
     material: ore, clump: peanut)",
];

#[test]
fn a_ball_hangs_from_a_ceiling_if_cohesion_bears_its_weight() {
    let desk = Desk::new();
    let gap = |share: f64| {
        let pair = format!(
            "pairs=[(between: (ore, steel), cohesion: {})]",
            share * 9.81 * MASS
        );
        desk.run(&[
            &pair,
            "gravity=(0, 0, 9.81)",
            "particles.0.items.0.position.2=0.005",
            "duration=0.05",
        ]);
        desk.last("com_z") - 0.005
    };
    assert!(gap(1.05).abs() < 1e-5 && gap(0.95) > 1e-3);
}

#[test]
fn clumps_have_the_mass_of_their_size_and_go_on_from_final_csv() {
    let desk = Desk::new();
    let mass = |listed: String| -> f64 {
        assert!(
            listed.contains("41 at the start") && listed.contains("clumps     20\n"),
            "{listed}"
        );
        listed
            .split(' ')
            .take_while(|word| !word.starts_with("kg"))
            .last()
            .unwrap()
            .parse()
            .unwrap()
    };
    assert_close(
        mass(desk.succeed("check ball.ron", &PEANUTS).stdout),
        21.0 * MASS,
        2e-3,
    );

    desk.run(&PEANUTS);
    desk.assert_repeats();
    let clumps = desk.column::<i64>("out/final.csv", "clump");
    assert_eq!(clumps[..5], [-1, 1, 1, 3, 3]);
    let frame = std::fs::read(desk.path("out/frames/particles_00000.vtp")).unwrap();
    assert!(String::from_utf8_lossy(&frame).contains("Name=\"clump\""));
    let file = "particles.0=File(path: \"out/final.csv\")";
    assert_close(
        mass(desk.succeed("check ball.ron", &[file]).stdout),
        21.0 * MASS,
        2e-3,
    );

    desk.succeed("run ball.ron --out later", &[file]);
    assert_eq!(desk.column::<i64>("later/final.csv", "clump"), clumps);
    let [x, y, z, diameter] =
        ["x", "y", "z", "diameter"].map(|title| desk.column::<f64>("later/final.csv", title));
    let length = (x[1] - x[2]).hypot(y[1] - y[2]).hypot(z[1] - z[2]);
    assert_close(length, 0.6 * diameter[1], 1e-6);
}

#[test]
fn rows_of_a_clump_are_gathered_and_spheres_alone_have_no_such_column() {
    let desk = Desk::new();
    desk.write(
        "bed.csv",
        "x,y,z,d,clump\n0,0,1,0.1,7\n0,0,2,0.1,\n0,0,3,0.1,-1\n0,0,1.05,0.1,7\n",
    );
    desk.run(&[
        "particles.0=File(path: \"bed.csv\", material: ore)",
        "duration=0",
    ]);
    assert_eq!(desk.column::<i64>("out/final.csv", "clump"), [0, 0, -1, -1]);
    desk.run(&["duration=0"]);
    assert!(!desk.read("out/final.csv").contains("clump"));
}

#[test]
fn rods_and_peanuts_fill_over_a_third_of_a_bin_or_a_cell_and_touch_nothing() {
    let desk = Desk::new();
    let rod = Vec::from_iter((0..10).map(|index| {
        format!(
            "(position: ({}, 0, 0), diameter: 1)",
            0.8 * f64::from(index)
        )
    }));
    let clumps = format!(
        "clumps={{\"rod\": [{}], \"peanut\": [(position: (0, 0, 0), diameter: 1), (position: (0.6, 0, 0), diameter: 0.8)]}}",
        rod.join(", ")
    );
    let post = "bodies.post=(shape: Cylinder(from: (0.05, 0.05, 0), to: (0.05, 0.05, 0.1), radius: 0.005), material: steel)";
    for (clump, share, more) in [
        ("rod", 0.36, "periodic=(x: (0, 0.1), y: (0, 0.1))"),
        ("rod", 0.35, post),
        ("peanut", 0.5, post),
    ] {
        let count = (share * 1e-3 / (std::f64::consts::PI / 6.0 * 1e-6)) as usize;
        let fill = format!(
            "particles=[Fill(region: Box(min: (0, 0, 0), max: (0.1, 0.1, 0.1)), count: {count}, sizes: Single(0.01), material: ore, \
             clump: {clump}, velocity: (0.1, 0, 0))]"
        );
        desk.succeed(
            "run ball.ron --out out --force",
            &[&clumps, &fill, more, "duration=0"],
        );
        let [x, y, z, diameters, grains, speeds]: [Vec<f64>; 6] =
            ["x", "y", "z", "diameter", "clump", "vx"]
                .map(|title| desk.column("out/final.csv", title));
        for first in 0..x.len() {
            let radius = 0.5 * diameters[first] * (1.0 - 1e-6);
            assert!((radius..0.1 - radius).contains(&z[first]) && speeds[first] == 0.1);
            assert!(more != post || (x[first] - 0.05).hypot(y[first] - 0.05) > 0.005 + radius);
            for second in (0..first).filter(|&second| grains[second] != grains[first]) {
                let squares: f64 = [&x, &y, &z]
                    .map(|axis| (axis[first] - axis[second]).powi(2))
                    .iter()
                    .sum();
                assert!(squares.sqrt() > radius + 0.5 * diameters[second]);
            }
        }
    }
}
