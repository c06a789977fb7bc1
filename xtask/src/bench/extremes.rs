//! The kinds of scene that suit short explicit steps best: soft, tall, fast and dilute.
//!
//! Each is a LAMMPS script and a scene in `xtask/scenes/extremes/`, and the script writes the particles that both start
//! from. LAMMPS's steps, skins and, for a gas, springs are the cheapest that were found to keep its result right.

use std::f64::consts::PI;

use anyhow::Result;

use super::{Bench, Row};
use crate::granule::Job;
use crate::lammps;
use crate::pile::Pile;

/// A bed that slumps. `skin` is that of LAMMPS's neighbour lists, in diameters.
struct Bed {
    /// The number of beads along each horizontal side.
    across: u32,
    layers: u32,
    /// The stiffness of a contact, in N/m.
    stiffness: f64,
    /// The initial speed along the floor, in m/s.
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
/// This bed crosses any skin within a step or two, so LAMMPS does best with none.
const FAST: Bed = Bed {
    across: 10,
    layers: 10,
    stiffness: 1e3,
    speed: 10.0,
    skin: 0.0,
};

/// A granular gas that cools. `overlap` is the overlap of a collision in LAMMPS and `skin` is that of its neighbour
/// lists, both in diameters.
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
    /// The spacing of the lattice in `bed.lmp`, in mm.
    const SPACING: u32 = 11;
    let (side, stiffness) = (f64::from(SPACING * bed.across) / 1e3, bed.stiffness);
    let variables = [
        ("side", side),
        ("layers", bed.layers.into()),
        ("stiffness", stiffness),
        ("speed", bed.speed),
        ("skin", bed.skin),
    ];
    let comparison = Comparison::run(bench, "bed", &variables, |job| {
        job.set(&format!("periodic=(x: (0, {side}), y: (0, {side}))"))
            .set(&format!("materials.bead.stiffness=Linear({stiffness})"))
    })?;
    let heights = comparison.ends.map(|pile| 1e3 * pile.centre.z);
    let mut rows = comparison.costs;
    let measure = "height of the centre of mass";
    rows.push(Row::difference(measure, heights, "mm"));
    Ok(rows)
}

/// Runs a gas for the time in which Haff's law halves its rms speed.
fn cool(bench: &Bench, gas: Gas) -> Result<Vec<Row>> {
    let seconds = halving_time(gas.fraction);
    let variables = [
        ("fraction", gas.fraction),
        ("seconds", seconds),
        ("overlap", gas.overlap),
        ("skin", gas.skin),
    ];
    let comparison = Comparison::run(bench, "gas", &variables, |job| job.duration(seconds))?;
    let mut rows = comparison.costs;
    for (program, end) in ["Granule", "LAMMPS"].into_iter().zip(comparison.ends) {
        let measure = format!("{program}'s rms speed, against Haff's law");
        let speeds = [end.rms_speed, GAS_SPEED / 2.0];
        rows.push(Row::difference(&measure, speeds, "m/s"));
    }
    Ok(rows)
}

/// The rms speed that `gas.lmp` starts from, in m/s.
const GAS_SPEED: f64 = 10.0;

/// The τ of Haff's law, v = v₀ / (1 + t/τ), for the gas of `gas.lmp`, s. Collisions come at Enskog's
/// rate, with Carnahan and Starling's pair correlation.
fn halving_time(fraction: f64) -> f64 {
    /// The number of spheres in a cubic metre.
    const DENSITY: f64 = 4096.0;
    const RESTITUTION: f64 = 0.95;
    let diameter = (6.0 * fraction / (PI * DENSITY)).cbrt();
    let correlation = (1.0 - fraction / 2.0) / (1.0 - fraction).powi(3);
    let rate = 4.0 * DENSITY * diameter.powi(2) * correlation * (PI / 3.0).sqrt() * GAS_SPEED;
    6.0 / ((1.0 - RESTITUTION.powi(2)) * rate)
}

/// One scene, run by both programs.
struct Comparison {
    /// Rows for the stepping times. In runs this short, whole runs would count LAMMPS's start-up against it.
    costs: Vec<Row>,
    /// The final particles of Granule's run, and then of LAMMPS's.
    ends: [Pile; 2],
}

impl Comparison {
    /// `adapt` does to the scene what `variables` do to the script.
    fn run(
        bench: &Bench,
        name: &str,
        variables: &[(&str, f64)],
        adapt: impl FnOnce(Job) -> Job,
    ) -> Result<Self> {
        let [script, scene] = ["lmp", "ron"].map(|ending| format!("{name}.{ending}"));
        let read = |file| granule_io::read_text(crate::scene("extremes").join(file));
        let files = [(&*script, &*read(&script)?), (&scene, &read(&scene)?)];
        let texts = Vec::from_iter(variables.iter().map(|(_, value)| value.to_string()));
        let names = variables.iter().map(|(name, _)| *name);
        let variables = Vec::from_iter(names.zip(texts.iter().map(String::as_str)));
        let lammps = lammps::run_files(lammps::PROGRAM, &files, &variables)?;
        let run = adapt(Job::scene(&bench.binary, &lammps.file(&scene))).run()?;
        let peer_seconds = lammps::loop_seconds(&lammps.process.output)?;
        Ok(Self {
            costs: vec![
                Row::ratio("stepping time", run.stepping_seconds()?, peer_seconds),
                Row::new("steps").granule(run.summary("/steps")?, ""),
                Row::new("sweeps in a step").granule(run.summary("/solver/mean_iterations")?, ""),
            ],
            ends: [run.pile()?, Pile::read(&lammps.file("end.dump"))?],
        })
    }
}
