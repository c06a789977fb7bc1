//! The column collapse, with soft, stiff and Hertz contacts.

use anyhow::Result;

use super::{Bench, Row, phases};
use crate::granule::Run;
use crate::lammps;
use crate::pile::Pile;

/// Granule's runs are so short that one alone is noisy.
const REPEATS: usize = 3;

pub fn soft(bench: &Bench) -> Result<Vec<Row>> {
    let job = bench.job("collapse.ron");
    let resolved = job.median_of(REPEATS)?;
    let peer = Peer::run(bench, &[])?;
    let merged = job.merged().median_of(REPEATS)?;
    let mut rows = Vec::new();
    for (name, run, speed_up) in [("resolved", resolved, 30.0), ("aggregates", merged, 50.0)] {
        rows.extend(peer.compare(&run, speed_up)?.map(|row| row.of(name)));
        rows.extend(phases::rows(name, &run)?);
    }
    Ok(rows)
}

pub fn stiff(bench: &Bench) -> Result<Vec<Row>> {
    // A hundred times the stiffness costs LAMMPS ten times the steps, and makes a thinner skin pay.
    let variables = [
        ("bed", "../data/collapse/bed-stiff.data"),
        ("kn", "3e5"),
        ("dt", "1e-5"),
        ("skin", "0.0005"),
    ];
    let run = bench.job("collapse-stiff.ron").median_of(REPEATS)?;
    Ok(Peer::run(bench, &variables)?.compare(&run, 150.0)?.into())
}

/// The collapse with grains as stiff as rock. Only Granule runs it, to show that they come to rest.
pub fn hertz(bench: &Bench) -> Result<Vec<Row>> {
    let stiffen =
        |material| format!("materials.{material}.stiffness=Hertz(young: 7e10, poisson: 0.3)");
    let job = bench.job("collapse-stiff.ron");
    let run = job.set(&stiffen("ore")).set(&stiffen("slick")).run()?;
    Ok(vec![
        Row::new("wall time").granule(run.process.seconds, "s"),
        at_rest(&run.pile()?),
    ])
}

/// The cost and the final pile of the collapse in LAMMPS.
struct Peer {
    seconds: f64,
    pile: Pile,
}

impl Peer {
    fn run(bench: &Bench, variables: &[(&str, &str)]) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let dump = scratch.path().join("final.dump");
        let dump_name = dump.to_string_lossy();
        let variables = [variables, &[("out", &dump_name)]].concat();
        let folder = bench.folder.join("peers");
        let run = lammps::run(lammps::PROGRAM, &folder, "collapse.lmp", &variables)?;
        Ok(Self {
            seconds: run.seconds,
            pile: Pile::read(&dump)?,
        })
    }

    fn compare(&self, run: &Run, speed_up: f64) -> Result<[Row; 5]> {
        let (ours, theirs) = (run.pile()?, &self.pile);
        let agreement = |measure: &str, ours: f64, theirs: f64, percent| {
            Row::relative(measure, [1e3 * ours, 1e3 * theirs], "mm", percent)
        };
        Ok([
            Row::speed_up("wall time", run.process.seconds, self.seconds, speed_up),
            agreement("centre of mass, x", ours.centre.x, theirs.centre.x, 10.0),
            agreement("centre of mass, z", ours.centre.z, theirs.centre.z, 10.0),
            agreement("run-out", ours.run_out, theirs.run_out, 15.0),
            at_rest(&ours).reference(1e3 * theirs.rms_speed, "mm/s"),
        ])
    }
}

fn at_rest(pile: &Pile) -> Row {
    let speed = 1e3 * pile.rms_speed;
    (Row::new("final rms speed").granule(speed, "mm/s")).under(speed, "mm/s", 0.1)
}
