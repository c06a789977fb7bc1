//! `granule pack` and `granule shear`.

use std::f64::consts::PI;
use std::fmt::Write;

use crate::{Desk, assert_close, number};

const PACKINGS: &str = include_str!("../../../../docs/packings.md");

const DISCS: &str = "--dim 2 --count 100 --fraction 0.88 --seed 1";

/// Discs of diameter 1.01 on a square grid of spacing 1, four by four.
fn desk_with_grid() -> Desk {
    let (desk, mut text) = (Desk::new(), String::from("x,y,radius\n"));
    for index in 0..16 {
        writeln!(text, "{}.5,{}.5,0.505", index % 4, index / 4).unwrap();
    }
    desk.write("grid.csv", text);
    desk
}

#[test]
fn a_grid_has_its_closed_forms() {
    let desk = desk_with_grid();
    desk.succeed(
        "pack --from grid.csv --cell 4,4 --stiffness 3 --moduli --out out",
        &[],
    );
    let summary = desk.summary("out");
    for (value, expected) in [
        (&summary["energy"], 32.0 * 1.5e-4),
        (&summary["pressure"], 0.03),
        (&summary["stress"][1][1], 0.03),
        (&summary["fabric"][0][0], 2.0 * PI * 0.505 * 0.505),
        (&summary["coordination"], 4.0),
        (&summary["moduli"]["bulk"], 1.515),
    ] {
        assert_close(number(value), expected, 1e-9);
    }
    for part in [&summary, &summary["settings"], &summary["moduli"]] {
        for key in part.as_object().unwrap().keys() {
            assert!(PACKINGS.contains(&format!("`{key}`")), "{key}");
        }
    }

    desk.succeed(
        "pack --from out --hertz --max-iterations 0 --out hertz",
        &[],
    );
    let force = 4.0 * 0.2525_f64.sqrt() * 1e-3;
    assert_close(number(&desk.summary("hertz")["pressure"]), force, 1e-9);
}

#[test]
fn each_mode_strains_a_grid_as_it_says() {
    let desk = desk_with_grid();
    for (mode, [x, y]) in [
        ("pure", [0.5, -0.5]),
        ("compression", [-0.5, -0.5]),
        ("uniaxial", [0.0, -1.0]),
    ] {
        let words = "shear --from grid.csv --cell 4,4 --at 0.004,-0.002 --cycles 2 --max-iterations 0 --frames 3";
        desk.succeed(&format!("{words} --mode {mode} --out out --force"), &[]);
        let strains = desk.series("strain");
        assert_eq!(
            strains,
            [0.0, 0.004, -0.002, 0.004, 0.0, 0.004, -0.002, 0.004, 0.0]
        );
        for (strain, stress) in strains.into_iter().zip(desk.series("stress_xx")) {
            assert_close(
                stress,
                (1.01 - (x * strain).exp()) / (y * strain).exp(),
                1e-9,
            );
        }
        assert_eq!(desk.read("out/frames.pvd").matches("contacts_").count(), 3);
    }
}

#[test]
fn soft_particles_are_sampled_at_the_same_strains_and_move_sinusoidally() {
    let desk = desk_with_grid();
    desk.succeed("shear --from grid.csv --cell 4,4 --strain 0.004 --points 4 --cycles 1 --soft 600 --out out", &[]);
    assert_eq!(
        desk.series("strain")[..6],
        [0.0, 0.001, 0.002, 0.003, 0.004, 0.003]
    );
    assert_eq!(
        desk.series("iterations")[1..],
        [200.0, 100.0, 100.0, 200.0, 200.0, 100.0, 100.0, 200.0]
    );
    let kinetic = desk.series("kinetic_energy");
    assert_close(kinetic[1] / kinetic[2], 0.75, 0.01);
    assert_eq!(desk.summary("out")["iterations"], 1200);
}

#[test]
fn a_folder_hands_on_its_exact_packing_and_settings() {
    let desk = Desk::new();
    let words = "pack --dim 3 --count 100 --fraction 0.4 --walls z --weight 0,0,-1 --stiffness 10";
    desk.succeed(&format!("{words} --out out --threads 1"), &[]);
    desk.succeed(&format!("{words} --out other --threads 3"), &[]);
    let (state, summary) = (desk.read("out/final.csv"), desk.summary("out"));
    assert!(state.starts_with("id,x,y,z,diameter\n") && state == desk.read("other/final.csv"));
    assert_eq!(desk.last("iteration"), number(&summary["iterations"]));

    assert_eq!(desk.attempt("pack --from out --out out", &[]).status, 2);
    desk.succeed("pack --from out --max-iterations 0 --out out --force", &[]);
    assert!(state == desk.read("out/final.csv") && state == desk.read("out/previous-final.csv"));
    for key in ["energy", "stress", "jammed"] {
        assert_eq!(desk.summary("out")[key], summary[key]);
    }
    desk.succeed(
        "check ball.ron",
        &[r#"particles=[File(path: "out/final.csv", material: "ore")]"#],
    );
}

#[test]
fn a_pressure_is_reached_and_shear_keeps_the_volume() {
    let desk = Desk::new();
    desk.succeed(
        "shear --dim 2 --count 100 --pressure 0.005 --points 5 --out out",
        &[],
    );
    assert_close(desk.series("pressure")[0], 0.005, 1e-4);
    assert_close(desk.last("fraction"), desk.series("fraction")[0], 1e-12);
    let summary = desk.summary("out");
    assert_close(
        number(&summary["cell"][0]) / number(&summary["cell"][1]),
        0.04_f64.exp(),
        1e-12,
    );
    assert_eq!(
        number(&summary["iterations"]),
        desk.series("iterations").iter().sum::<f64>()
    );
}

#[test]
fn each_ending_has_its_status_and_saves_the_state() {
    let desk = Desk::new();
    for (words, status, said, converged, jammed) in [
        (
            format!("pack {DISCS} --method trust-region"),
            0,
            "\njammed",
            true,
            true,
        ),
        (
            "pack --dim 2 --count 100 --fraction 0.7".into(),
            0,
            "not jammed",
            true,
            false,
        ),
        (
            format!("pack {DISCS} --max-iterations 0"),
            0,
            "evaluated",
            false,
            false,
        ),
        (
            format!("pack {DISCS} --max-iterations 5"),
            1,
            "raise `--max-iterations`",
            false,
            false,
        ),
        (
            format!("shear {DISCS} --max-iterations 5"),
            1,
            "raise `--max-iterations`",
            false,
            false,
        ),
        (
            format!("pack {DISCS} --pressure 100"),
            1,
            "could not be reached",
            false,
            false,
        ),
    ] {
        let reply = desk.attempt(&format!("{words} --out out --force"), &[]);
        assert!(
            reply.status == status && reply.stderr.contains(said),
            "{words}: {}",
            reply.stderr
        );
        let summary = desk.summary("out");
        assert!(
            summary["converged"] == converged && summary["jammed"] == jammed,
            "{words}"
        );
        assert_eq!(desk.read("out/final.csv").lines().count(), 101);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_shear_saves_its_state() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    let mut command = desk.command(&format!("shear {DISCS} --soft 1000000000 --out out"), &[]);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(desk.summary("out")["status"], "interrupted");
}

#[test]
fn bad_input_is_refused_before_the_folder_is_made() {
    let desk = desk_with_grid();
    desk.write("solid.csv", "x,y,z,d\n0,0,0,0.1\n0.5,0.5,0.5,0.1\n");
    desk.succeed("run ball.ron --out run", &["duration=0"]);
    for (words, said) in [
        ("pack --dim 2 --count 100", "--fraction"),
        ("pack --dim 2 --count 100 --fraction 86", "between 0 and 1"),
        (
            "pack --dim 3 --count 2 --fraction 0.6",
            "use more particles",
        ),
        (
            "pack --dim 2 --count 99999999999 --fraction 0.8",
            "lower `--count`",
        ),
        ("pack DISCS --walls z", "no axis z"),
        ("pack DISCS --weight 0,-1", "add y to `--walls`"),
        ("pack DISCS --weight -1", "needs 2 numbers"),
        ("pack DISCS --walls x --moduli", "periodic along every axis"),
        ("pack DISCS --tolerance nan", "`--tolerance`"),
        ("pack DISCS --stiffness 0", "`--stiffness`"),
        ("pack DISCS --pressure -1", "`--pressure`"),
        ("pack --from grid.csv", "`--cell X,Y`"),
        ("pack --from grid.csv --cell 1,1", "times the cell"),
        ("pack --from grid.csv --cell 4,4,4", "no column for z"),
        (
            "pack --from grid.csv --cell 2.5,9 --walls x",
            "beyond the walls",
        ),
        ("pack --from solid.csv --cell 1,1", "not in one plane"),
        ("pack --from absent", "no file or folder"),
        ("pack --from run", "does not describe a packing"),
        ("shear DISCS --strain 4", "4% is written 0.04"),
        (
            "shear DISCS --mode compression --strain 0.5",
            "times the cell",
        ),
        ("shear DISCS --at 0.1,inf", "finite"),
        ("shear DISCS --cycles 4000000000", "lower `--points`"),
        ("shear DISCS --hertz --soft 10", "linear contacts"),
    ] {
        let reply = desk.attempt(&(words.replace("DISCS", DISCS) + " --out out"), &[]);
        assert!(
            reply.status == 2 && reply.stderr.contains(said),
            "{words}: {}",
            reply.stderr
        );
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn discs_stand_up_in_a_planar_scene_and_come_back() {
    let desk = desk_with_grid();
    let source = r#"particles=[File(path: "grid.csv", material: "ore")]"#;
    assert!(
        desk.attempt("check ball.ron", &[source])
            .stderr
            .contains("not planar")
    );
    desk.succeed(
        "run ball.ron --out run",
        &[source, "planar=(thickness: 0.1)", "duration=0"],
    );
    assert_eq!(
        desk.column::<f64>("run/final.csv", "z"),
        desk.column::<f64>("grid.csv", "y")
    );
    desk.succeed("pack --from run/final.csv --cell 4,4 --out out", &[]);
    assert_close(number(&desk.summary("out")["pressure"]), 0.01, 1e-9);
}
