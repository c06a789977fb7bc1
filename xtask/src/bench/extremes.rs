//! The kinds of scene that suit short explicit steps best: soft, tall, fast and dilute.
//!
//! Each is a script and a scene in `xtask/scenes/extremes/`. LAMMPS writes the start of both. Its
//! steps, skins and, for a gas, springs are the cheapest that were found to keep its figure right.

use std::f64::consts::PI;
use std::fs;

use anyhow::Result;
use tempfile::TempDir;

use super::Bench;
use super::report::Row;
use crate::granule::{Job, Run};
use crate::lammps;
use crate::pile::Pile;

/// A bed that slumps. LAMMPS's `skin` is in diameters.
struct Bed {
    /// Beads along each side.
    across: u32,
    layers: u32,
    /// N/m.
    stiffness: f64,
    /// Along the floor, m/s.
    speed: f64,
    skin: f64,
}

const SOFT: Bed = Bed {
    across: 30,
    layers: 4,
    stiffness: 30.0,
    speed: 0.0,
    skin: 0.4,
};
const TALL: Bed = Bed {
    across: 4,
    layers: 200,
    stiffness: 1e4,
    ..SOFT
};
/// It outruns any skin in a step or two.
const FAST: Bed = Bed {
    across: 10,
    layers: 10,
    stiffness: 1e3,
    speed: 10.0,
    skin: 0.0,
};

/// A gas that cools. LAMMPS's `overlap` and `skin` are in diameters.
struct Gas {
    /// The share of the cell that the spheres fill.
    fraction: f64,
    overlap: f64,
    skin: f64,
}

const DILUTE: Gas = Gas {
    fraction: 0.02,
    overlap: 0.05,
    skin: 2.0,
};
const DENSE: Gas = Gas {
    fraction: 0.3,
    overlap: 0.025,
    skin: 0.4,
};

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (name, own) in [
        ("soft bed", slump(bench, SOFT)?),
        ("tall bed", slump(bench, TALL)?),
        ("fast bed", slump(bench, FAST)?),
        ("dilute gas", cool(bench, DILUTE)?),
        ("dense gas", cool(bench, DENSE)?),
    ] {
        rows.extend(own.into_iter().map(|row| row.of(name)));
    }
    Ok(rows)
}

fn slump(bench: &Bench, bed: Bed) -> Result<Vec<Row>> {
    /// Of the lattice in `bed.lmp`, mm.
    const SPACING: u32 = 11;
    let (side, stiffness) = (f64::from(SPACING * bed.across) / 1e3, bed.stiffness);
    let variables = [
        ("side", side),
        ("layers", bed.layers.into()),
        ("stiffness", stiffness),
        ("speed", bed.speed),
        ("skin", bed.skin),
    ];
    let contest = Contest::run(bench, "bed", &variables, |job| {
        job.set(&format!("periodic=(x: (0, {side}), y: (0, {side}))"))
            .set(&format!("materials.bead.stiffness=Linear({stiffness})"))
    })?;
    let [ours, theirs] = contest.ends()?.map(|pile| 1e3 * pile.centre.z);
    let mut rows = contest.costs()?;
    rows.push(Row::difference(
        "height of the centre of mass",
        [ours, theirs],
        "mm",
    ));
    Ok(rows)
}

/// For as long as Haff's law takes to halve the speed.
fn cool(bench: &Bench, gas: Gas) -> Result<Vec<Row>> {
    let seconds = halving_time(gas.fraction);
    let variables = [
        ("fraction", gas.fraction),
        ("seconds", seconds),
        ("overlap", gas.overlap),
        ("skin", gas.skin),
    ];
    let contest = Contest::run(bench, "gas", &variables, |job| job.duration(seconds))?;
    let mut rows = contest.costs()?;
    for (program, end) in ["Granule", "LAMMPS"].into_iter().zip(contest.ends()?) {
        let measure = format!("{program}'s rms speed, against Haff's law");
        rows.push(Row::difference(
            &measure,
            [end.rms_speed, GAS_SPEED / 2.0],
            "m/s",
        ));
    }
    Ok(rows)
}

/// The rms speed that `gas.lmp` starts from, m/s.
const GAS_SPEED: f64 = 10.0;

/// The τ of Haff's law, v = v₀ / (1 + t/τ), for the gas of `gas.lmp`, s. Collisions come at Enskog's
/// rate, with Carnahan and Starling's pair correlation.
fn halving_time(fraction: f64) -> f64 {
    /// Spheres in a cubic metre.
    const DENSITY: f64 = 4096.0;
    const RESTITUTION: f64 = 0.95;
    let diameter = (6.0 * fraction / (PI * DENSITY)).cbrt();
    let correlation = (1.0 - fraction / 2.0) / (1.0 - fraction).powi(3);
    let rate = 4.0 * DENSITY * diameter.powi(2) * correlation * (PI / 3.0).sqrt() * GAS_SPEED;
    6.0 / ((1.0 - RESTITUTION.powi(2)) * rate)
}

/// One scene, run by both programs.
struct Contest {
    granule: Run,
    lammps_seconds: f64,
    /// Where LAMMPS ran.
    folder: TempDir,
}

impl Contest {
    /// `adapt` does to the scene what `variables` do to the script.
    fn run(
        bench: &Bench,
        name: &str,
        variables: &[(&str, f64)],
        adapt: impl FnOnce(Job) -> Job,
    ) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let [script, scene] = ["lmp", "ron"].map(|ending| format!("{name}.{ending}"));
        for file in [&script, &scene] {
            fs::copy(
                crate::scene("extremes").join(file),
                folder.path().join(file),
            )?;
        }
        let texts = Vec::from_iter(
            variables
                .iter()
                .map(|(name, value)| (*name, value.to_string())),
        );
        let variables = Vec::from_iter(texts.iter().map(|(name, text)| (*name, text.as_str())));
        let peer = lammps::run(folder.path(), &script, &variables)?;
        Ok(Self {
            granule: adapt(Job::new(&bench.binary, &folder.path().join(scene))).run()?,
            lammps_seconds: lammps::loop_seconds(&peer.output)?,
            folder,
        })
    }

    /// Stepping times, since in runs this short LAMMPS's start would count against it.
    fn costs(&self) -> Result<Vec<Row>> {
        let run = &self.granule;
        Ok(vec![
            Row::ratio(
                "stepping time",
                run.stepping_seconds()?,
                self.lammps_seconds,
            ),
            Row::new("steps").granule(run.summary("/steps")?, ""),
            Row::new("sweeps in a step").granule(run.summary("/solver/mean_iterations")?, ""),
        ])
    }

    /// Granule's, and then LAMMPS's.
    fn ends(&self) -> Result<[Pile; 2]> {
        Ok([
            Pile::read(&self.granule.file("final.csv"))?,
            Pile::read(&self.folder.path().join("end.dump"))?,
        ])
    }
}
