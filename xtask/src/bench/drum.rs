//! The mixing drum of Dosta et al. (2024): 38,000 spheres for one second.

use anyhow::Result;
use glam::DVec3;
use granule_io::{ParticleRow, read_particles};

use super::{Bench, Row, phases};
use crate::lammps::{self, Atom};
use crate::{series, statistics};

/// A way for LAMMPS to run the drum.
struct Peer {
    name: &'static str,
    /// The factor by which the published moduli are divided.
    softening: f64,
    /// The time step, in s.
    step: f64,
    /// The fastest setting of the neighbour lists that was found. The script's own skin is 5 to 15% slower.
    lists: &'static str,
    /// The least speed-up over this run that Granule must reach.
    speed_up: f64,
}

const PEERS: [Peer; 2] = [
    Peer {
        name: "LAMMPS at the published step",
        softening: 1.0,
        step: 8e-7,
        lists: "neighbor 0.0001 multi",
        speed_up: 600.0,
    },
    Peer {
        name: "LAMMPS with moduli 100 times lower",
        softening: 100.0,
        step: 1.25e-5,
        lists: "neighbor 0.0002 multi",
        speed_up: 40.0,
    },
];

/// The number of LAMMPS's steps that are timed, since the whole second would take up to hours. As many untimed steps
/// come first, in which the contacts take up their loads.
const STRETCH: u32 = 300;

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let data = bench.folder.join("data/open-drum");
    let first = read_particles(data.join("particles.txt"))?.rows;
    let one = bench.job("open-drum.ron").run()?;
    let two = bench.job("open-drum.ron").threads(2).run()?;
    let mut last = read_particles(one.file("final.csv"))?.rows;
    last.retain(is_in_drum);

    let (seconds, threaded) = (one.process.seconds, two.process.seconds);
    let mut rows = Vec::new();
    for peer in PEERS {
        let steps = one.summary::<f64>("/simulated_seconds")? / peer.step;
        let early = peer.step_seconds(bench, &first)?;
        let late = peer.step_seconds(bench, &last)?;
        let whole = steps * early.midpoint(late);
        let own = [
            Row::new("a step at the start").reference(1e3 * early, "ms"),
            Row::new("a step at the end").reference(1e3 * late, "ms"),
            Row::speed_up("wall time, extrapolated", seconds, whole, peer.speed_up),
        ];
        rows.extend(own.map(|row| row.of(peer.name)));
    }

    let track = one.series(["time", "com_x", "com_z"])?;
    let reference = series::read(&data.join("lammps-centre-of-mass.csv"), ["t", "x", "z"])?;
    let distance = series::greatest_distance(&track, &reference);
    let overlaps = one.series(["mean_overlap"])?;
    let overlap = statistics::greatest(overlaps.into_iter().flatten());
    let on_two = Row::new("wall time on 2 threads").granule(threaded, "s");
    let centre = Row::new("centre of mass, greatest distance from LAMMPS's");
    rows.extend([
        on_two.at_least(seconds / threaded, "times faster than on 1", 1.7),
        centre.within(1e3 * distance, "mm", 3.0),
        Row::new("greatest mean overlap").under(1e6 * overlap, "µm", 10.0),
        Row::new("particles lost").within(first.len() as f64 - last.len() as f64, "particles", 0.0),
        Row::same_bytes("final.csv on 1 and 2 threads", one.same_bytes(&two)?),
    ]);
    rows.extend(phases::rows("1 thread", &one)?);
    rows.extend(phases::rows("2 threads", &two)?);
    Ok(rows)
}

/// A particle that went through the wall is lost, even while the simulation still tracks it.
fn is_in_drum(row: &ParticleRow) -> bool {
    const RADIUS: f64 = 0.1;
    const HALF_LENGTH: f64 = 0.03;
    row.position.x.hypot(row.position.z) < RADIUS && row.position.y.abs() < HALF_LENGTH
}

impl Peer {
    /// The wall time of one step, from this state of the bed.
    fn step_seconds(&self, bench: &Bench, particles: &[ParticleRow]) -> Result<f64> {
        let atoms = Vec::from_iter(particles.iter().map(atom));
        let corner = DVec3::new(0.11, 0.04, 0.11);
        let bed = lammps::data_file(&atoms, 3, -corner, corner)?;
        let script = granule_io::read_text(bench.folder.join("peers/open-drum.lmp"))?;
        let script = lammps::with_line(&script, self.lists)? + "run ${steps}\n";

        let variables = [
            ("bed", "drum.data"),
            ("soften", &self.softening.to_string()),
            ("dt", &self.step.to_string()),
            ("steps", &STRETCH.to_string()),
        ];
        let files = [("drum.lmp", &*script), ("drum.data", &bed)];
        let run = lammps::run_files(lammps::PROGRAM, &files, &variables)?;
        Ok(lammps::loop_seconds(&run.process.output)? / f64::from(STRETCH))
    }
}

/// Converts a particle to an atom, with the type and density that `open-drum.lmp` expects for its size.
fn atom(row: &ParticleRow) -> Atom {
    let is_small = row.diameter < 0.003;
    let (kind, density) = if is_small { (1, 2500.0) } else { (2, 2000.0) };
    Atom {
        kind,
        density,
        diameter: row.diameter,
        position: row.position,
        velocity: row.velocity,
        spin: row.spin,
    }
}
