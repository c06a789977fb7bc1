//! The reference data `D` (Glösmann, section 4.1), and a piece's view of it.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::recording::{Recording, Snapshot};
use crate::error::{KltError, require};
use crate::pairs::offset;
use crate::unknowns::Unknowns;

/// The snapshots for which every pair is evaluated, over all runs and at least for each.
const EXAMINED: usize = 60;
const EXAMINED_OF_EACH: usize = 16;

/// The modes take time with the cube of the number of snapshots.
const MOST_SNAPSHOTS: usize = 1200;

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
            Vec::from_iter(recordings.iter().map(|run| {
                spread(
                    &run.snapshots,
                    (count / recordings.len()).max(EXAMINED_OF_EACH),
                )
            }))
        };
        let mut history = Self {
            unknowns,
            is_held: unknowns
                .body
                .holders()
                .iter()
                .map(Option::is_some)
                .collect(),
            runs: each(MOST_SNAPSHOTS),
            examined: each(EXAMINED),
            pairs: Vec::new(),
        };
        let mut met = FxHashSet::default();
        let moved = history
            .examined
            .iter()
            .flatten()
            .map(|snapshot| history.positions(snapshot));
        for positions in moved.chain([unknowns.rest.clone()]) {
            met.extend(
                unknowns
                    .pairs
                    .at(&positions, 0.0)
                    .iter()
                    .map(|&[first, second]| [first.min(second), first.max(second)]),
            );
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
        let size = |vectors: &[DVec3]| {
            vectors
                .iter()
                .map(|vector| vector.length_squared())
                .sum::<f64>()
        };
        let frequency = move |run: &Vec<&Snapshot>| {
            let speeds: f64 = run.iter().map(|snapshot| size(&snapshot.velocities)).sum();
            (speeds
                / run
                    .iter()
                    .map(|snapshot| size(&snapshot.displacements))
                    .sum::<f64>())
            .sqrt()
        };
        self.runs
            .iter()
            .map(frequency)
            .filter(|frequency| frequency.is_finite())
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
                    (if self.is_held[other as usize] {
                        &mut pairs
                    } else {
                        &mut outer
                    })
                    .push(pair);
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

/// The particles of one piece.
pub(super) struct Part<'a> {
    pub history: &'a History<'a>,
    pub particles: Vec<u32>,
    /// Each particle's place among those.
    pub rows: Vec<Option<usize>>,
    /// Its pairs with itself and with supports, and those with free particles.
    pub pairs: Vec<[u32; 2]>,
    pub outer: Vec<[u32; 2]>,
    pub interface: Vec<u32>,
}

impl Part<'_> {
    pub fn mass(&self, row: usize) -> f64 {
        self.history.unknowns.body.masses[self.particles[row] as usize]
    }

    /// The net force of some pairs on each of its particles.
    pub fn forces(&self, pairs: &[[u32; 2]], positions: &[DVec3]) -> Vec<DVec3> {
        let forces = self.history.unknowns.pairs.forces(pairs, positions);
        self.particles
            .iter()
            .map(|&particle| forces[particle as usize])
            .collect()
    }

    /// The mean over a run of twice its energy: what its pairs hold beyond their work against the forces at rest, and
    /// the kinetic.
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
