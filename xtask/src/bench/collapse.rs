//! The column collapse, with soft, stiff and Hertz contacts.

use anyhow::Result;

use super::Bench;
use super::report::{Row, Target};
use crate::lammps;
use crate::pile::Pile;

pub fn soft(bench: &Bench) -> Result<Vec<Row>> {
    compare(bench, "collapse.ron", &[], 15.0)
}

pub fn stiff(bench: &Bench) -> Result<Vec<Row>> {
    // A hundred times the stiffness costs LAMMPS ten times the steps.
    let variables = [
        ("bed", "../data/collapse/bed-stiff.data"),
        ("kn", "3e5"),
        ("dt", "1e-5"),
    ];
    compare(bench, "collapse-stiff.ron", &variables, 60.0)
}

/// Grains as stiff as rock. Only Granule runs them, to show that they come to rest.
pub fn hertz(bench: &Bench) -> Result<Vec<Row>> {
    let stiffen =
        |material| format!("materials.{material}.stiffness=Hertz(young: 7e10, poisson: 0.3)");
    let job = bench.job("collapse-stiff.ron");
    let run = job.set(&stiffen("ore")).set(&stiffen("slick")).run()?;
    Ok(vec![
        Row::new("wall time").granule(run.process.seconds, "s"),
        at_rest(&Pile::read(&run.file("final.csv"))?),
    ])
}

fn compare(
    bench: &Bench,
    scene: &str,
    variables: &[(&str, &str)],
    speed_up: f64,
) -> Result<Vec<Row>> {
    let run = bench.job(scene).run()?;
    let ours = Pile::read(&run.file("final.csv"))?;

    let scratch = tempfile::tempdir()?;
    let dump = scratch.path().join("final.dump");
    let dump_name = dump.to_string_lossy();
    let variables = [variables, &[("out", &dump_name)]].concat();
    let peer = lammps::run(&bench.folder.join("peers"), "collapse.lmp", &variables)?;
    let theirs = Pile::read(&dump)?;

    let agreement = |measure: &str, ours: f64, theirs: f64, percent| {
        Row::relative(measure, [1e3 * ours, 1e3 * theirs], "mm", percent)
    };
    Ok(vec![
        Row::speed_up("wall time", run.process.seconds, peer.seconds, speed_up),
        agreement("centre of mass, x", ours.centre.x, theirs.centre.x, 10.0),
        agreement("centre of mass, z", ours.centre.z, theirs.centre.z, 10.0),
        agreement("run-out", ours.run_out, theirs.run_out, 15.0),
        at_rest(&ours).reference(1e3 * theirs.rms_speed, "mm/s"),
    ])
}

fn at_rest(pile: &Pile) -> Row {
    let speed = 1e3 * pile.rms_speed;
    (Row::new("final rms speed").granule(speed, "mm/s")).judge(speed, "mm/s", Target::Under(0.1))
}
