//! The reference data `D` (Glösmann, section 4.1), and a piece's view of it.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::recording::{Recording, Snapshot};
use crate::error::{KltError, require};
use crate::pairs::{offset, ordered};
use crate::unknowns::Unknowns;

/// The number of snapshots in which every pair is evaluated: over all runs, and at least in each.
const EXAMINED: usize = 60;
const EXAMINED_OF_EACH: usize = 16;

/// The most snapshots that are used. Finding the modes takes time with the cube of their number.
const MOST_SNAPSHOTS: usize = 1200;

/// The recorded runs of one body.
pub(super) struct History<'a> {
    pub unknowns: &'a Unknowns,
    pub is_held: Vec<bool>,
    /// Each run's snapshots, and the few of them that are examined pair by pair.
    pub runs: Vec<Vec<&'a Snapshot>>,
    pub examined: Vec<Vec<&'a Snapshot>>,
    /// The pairs that interact at rest or in an examined snapshot, ascending.
    pub pairs: Vec<[u32; 2]>,
}

/// At most `count` items, evenly spread and with the last.
fn spread<T>(items: &[T], count: usize) -> Vec<&T> {
    let count = count.min(items.len());
    (1..=count)
        .map(|index| &items[index * items.len() / count - 1])
        .collect()
}

impl<'a> History<'a> {
    pub fn new(unknowns: &'a Unknowns, recordings: &'a [Recording]) -> Result<Self, KltError> {
        require(
            !recordings.is_empty() && recordings.iter().all(Recording::is_valid),
            "training needs runs whose snapshots are in order of time, and hold a finite motion of each particle",
        )?;
        let each = |count: usize| {
            let count = (count / recordings.len()).max(EXAMINED_OF_EACH);
            Vec::from_iter(recordings.iter().map(|run| spread(&run.snapshots, count)))
        };
        let mut history = Self {
            unknowns,
            is_held: unknowns.body.held(),
            runs: each(MOST_SNAPSHOTS),
            examined: each(EXAMINED),
            pairs: Vec::new(),
        };
        let mut met = FxHashSet::default();
        let examined = history.examined.iter().flatten();
        let moved = examined.map(|snapshot| history.positions(snapshot));
        for positions in moved.chain([unknowns.rest.clone()]) {
            met.extend(unknowns.pairs.at(&positions, 0.0).into_iter().map(ordered));
        }
        history.pairs = met.into_iter().collect();
        history.pairs.sort_unstable();
        Ok(history)
    }

    pub fn positions(&self, snapshot: &Snapshot) -> Vec<DVec3> {
        (self.unknowns.rest.iter().zip(&snapshot.displacements))
            .map(|(rest, displacement)| rest + displacement)
            .collect()
    }

    /// The rms velocity over the rms displacement of each run that moves, in rad/s.
    pub fn frequencies(&self) -> impl Iterator<Item = f64> {
        let frequencies = self.runs.iter().map(|run| {
            let (mut moves, mut speeds) = (0.0, 0.0);
            for snapshot in run {
                let sizes = snapshot
                    .own_motion(&self.unknowns.body)
                    .map(|all| all.map(DVec3::length_squared).sum::<f64>());
                (moves, speeds) = (moves + sizes[0], speeds + sizes[1]);
            }
            (speeds / moves).sqrt()
        });
        frequencies.filter(|frequency| frequency.is_finite())
    }

    pub fn part(&'a self, particles: Vec<u32>) -> Part<'a> {
        let mut rows = vec![None; self.is_held.len()];
        (particles.iter().enumerate())
            .for_each(|(row, &particle)| rows[particle as usize] = Some(row));
        let (mut pairs, mut outer, mut interface) = (Vec::new(), Vec::new(), Vec::new());
        for &pair in &self.pairs {
            match pair.map(|side| rows[side as usize].is_some()) {
                [false, false] => {}
                [true, true] => pairs.push(pair),
                [is_first, _] => {
                    let [own, other] = if is_first { pair } else { [pair[1], pair[0]] };
                    interface.push(own);
                    match self.is_held[other as usize] {
                        true => pairs.push(pair),
                        false => outer.push(pair),
                    }
                }
            }
        }
        interface.sort_unstable();
        interface.dedup();
        Part {
            history: self,
            particles,
            rows,
            pairs,
            outer,
            interface,
        }
    }
}

/// The particles and pairs of one piece while it is trained.
pub(super) struct Part<'a> {
    pub history: &'a History<'a>,
    pub particles: Vec<u32>,
    /// For each particle of the body, its index in `particles` if it is there.
    pub rows: Vec<Option<usize>>,
    /// The pairs within the piece or with supports, and the `outer` ones with free particles.
    pub pairs: Vec<[u32; 2]>,
    pub outer: Vec<[u32; 2]>,
    pub interface: Vec<u32>,
}

impl Part<'_> {
    pub fn unknowns(&self) -> &Unknowns {
        self.history.unknowns
    }

    pub fn mass(&self, row: usize) -> f64 {
        self.unknowns().body.masses[self.particles[row] as usize]
    }

    /// The net force of some pairs on each of the piece's particles.
    pub fn forces(&self, pairs: &[[u32; 2]], positions: &[DVec3]) -> Vec<DVec3> {
        let forces = self.history.unknowns.pairs.forces(pairs, positions);
        Vec::from_iter(self.particles.iter().map(|&index| forces[index as usize]))
    }

    /// The mean over a run of twice the piece's energy, in J: its kinetic energy, and what its pairs store beyond their
    /// work against the forces at rest.
    pub fn energy(&self, run: usize) -> f64 {
        let (Unknowns { pairs, rest, .. }, examined) =
            (self.history.unknowns, &self.history.examined[run]);
        let mut sum = 0.0;
        for snapshot in examined {
            let positions = self.history.positions(snapshot);
            for &pair in self.pairs.iter().chain(&self.outer) {
                let (now, then) = (offset(&positions, pair), offset(rest, pair));
                sum += 2.0
                    * (pairs.energy(pair, now) - pairs.energy(pair, then)
                        + pairs.force(pair, then).dot(now - then));
            }
            for (row, &particle) in self.particles.iter().enumerate() {
                sum += self.mass(row) * snapshot.velocities[particle as usize].length_squared();
            }
        }
        (sum / examined.len() as f64).abs()
    }
}
