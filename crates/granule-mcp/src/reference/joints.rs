//! Joints, limits and motors, solved exactly for whatever the contacts do.
//!
//! Sweeps would let a heavy machine sag through its lighter links. Its rows are few, so they are factored, and the
//! bounds are met by principal pivoting (Júdice and Pires, "A block principal pivoting algorithm for large-scale
//! strictly monotone linear complementarity problems"). The factor is kept until a row reaches or leaves a bound.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::envelope::Envelope;
use crate::{JointRow, Twist};

/// The share of its diagonal that each row gives, so that closed loops may say the same thing twice.
const SLACK: f64 = 1e-9;

/// Rounds in which all wrong rows change at once. After that only the first does, which cannot cycle.
const BLOCK_ROUNDS: usize = 4;

#[derive(Debug)]
struct Row {
    /// Its place in the problem.
    index: usize,
    /// Each side's index among the bodies, its entries of `G`, and those of `M⁻¹Gᵀ`.
    sides: Vec<(usize, Twist, Twist)>,
    target: f64,
    bounds: [f64; 2],
    /// Which bound the impulse is at.
    held: Option<usize>,
    impulse: f64,
}

impl Row {
    fn speed(&self, velocity: impl Fn(usize) -> Twist) -> f64 {
        self.sides
            .iter()
            .map(|side| side.1.dot(velocity(side.0)))
            .sum()
    }

    fn push(&self, impulse: f64, bodies: &mut [Body]) {
        for &(body, _, response) in &self.sides {
            bodies[body].velocity = bodies[body].velocity + response * impulse;
        }
    }

    /// Where the impulse should be held instead, given by how much the row's speed exceeds its target.
    fn correction(&self, impulse: f64, excess: f64) -> Option<Option<usize>> {
        match self.held {
            None if impulse < self.bounds[0] => Some(Some(0)),
            None if impulse > self.bounds[1] => Some(Some(1)),
            Some(0) if excess < 0.0 => Some(None),
            Some(1) if excess > 0.0 => Some(None),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Joints {
    rows: Vec<Row>,
    /// `G M⁻¹ Gᵀ + Σ`, and the factor of its rows that are not held.
    matrix: Envelope,
    factor: Envelope,
}

impl Joints {
    /// `places` gives each row's sides as indices among `bodies`.
    pub fn new(given: &[JointRow], places: &[Vec<usize>], bodies: &[Body]) -> Self {
        let mut joints = Self::default();
        let mut first_rows = FxHashMap::default();
        for index in banded_order(places) {
            let JointRow {
                sides,
                target,
                compliance,
                bounds,
            } = given[index];
            let side = |(&place, (_, entries)): (&usize, (u32, Twist))| {
                (
                    place,
                    entries,
                    bodies[place].response(entries.linear, entries.angular),
                )
            };
            let (own, sides) = (
                joints.rows.len(),
                places[index].iter().zip(sides.into_iter().flatten()),
            );
            let held = bounds.iter().position(|&bound| bound == 0.0);
            joints.rows.push(Row {
                index,
                sides: sides.map(side).collect(),
                target,
                bounds,
                held,
                impulse: 0.0,
            });
            let first = places[index]
                .iter()
                .map(|&place| *first_rows.entry(place).or_insert(own))
                .min();
            let entry = |column: usize| {
                let response = |body: usize| {
                    let side = joints.rows[column].sides.iter().find(|side| side.0 == body);
                    side.map_or(Twist::ZERO, |side| side.2)
                };
                let coupling = joints.rows[own].speed(response);
                if column == own {
                    (coupling * (1.0 + SLACK) + compliance).max(f64::MIN_POSITIVE)
                } else {
                    coupling
                }
            };
            joints
                .matrix
                .push((first.unwrap_or(own)..own + 1).map(entry));
        }
        joints.refactor();
        joints
    }

    fn refactor(&mut self) {
        self.factor = self.matrix.factored(|row| self.rows[row].held.is_none());
    }

    /// Each row's place in the problem, and its impulse.
    pub fn impulses(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rows.iter().map(|row| (row.index, row.impulse))
    }

    /// Takes the joints' impulses off the bodies.
    pub fn release(&mut self, bodies: &mut [Body]) {
        for row in &mut self.rows {
            let impulse = std::mem::take(&mut row.impulse);
            row.push(-impulse, bodies);
        }
    }

    /// Finds the impulses that satisfy every row, and applies them.
    pub fn solve(&mut self, bodies: &mut [Body]) {
        if self.rows.is_empty() {
            return;
        }
        self.release(bodies);
        let wanted: Vec<f64> = self
            .rows
            .iter()
            .map(|row| row.target - row.speed(|body| bodies[body].velocity))
            .collect();
        let mut impulses = Vec::new();
        for round in 0..BLOCK_ROUNDS + 4 * self.rows.len() {
            let held: Vec<f64> = self
                .rows
                .iter()
                .map(|row| row.held.map_or(0.0, |bound| row.bounds[bound]))
                .collect();
            impulses = self.matrix.times(&held);
            for (index, row) in self.rows.iter().enumerate() {
                impulses[index] = row
                    .held
                    .map_or(wanted[index] - impulses[index], |_| held[index]);
            }
            self.factor.solve(&mut impulses);
            let (speeds, mut changed) = (self.matrix.times(&impulses), false);
            for (index, row) in self.rows.iter_mut().enumerate() {
                if let Some(held) = row.correction(impulses[index], speeds[index] - wanted[index])
                    && (round < BLOCK_ROUNDS || !changed)
                {
                    (row.held, changed) = (held, true);
                }
            }
            if !changed {
                break;
            }
            self.refactor();
        }
        for (row, impulse) in self.rows.iter_mut().zip(impulses) {
            row.impulse = impulse.max(row.bounds[0]).min(row.bounds[1]);
            row.push(row.impulse, bodies);
        }
    }

    /// How much of the work of the contacts' impulses the joints take back: `wᵀ(M⁻¹ - W)w`, where `W` is the response
    /// of the jointed bodies. The joints must be released.
    pub fn work_resisted(&self, bodies: &[Body]) -> f64 {
        let speed = |row: &Row| {
            row.held.map_or(
                row.speed(|body| bodies[body].velocity - bodies[body].free),
                |_| 0.0,
            )
        };
        let speeds: Vec<f64> = self.rows.iter().map(speed).collect();
        let mut impulses = speeds.clone();
        self.factor.solve(&mut impulses);
        speeds
            .iter()
            .zip(impulses)
            .map(|(speed, impulse)| speed * impulse)
            .sum()
    }
}

/// The rows in the order in which a search through the bodies meets them, which keeps the matrix narrow.
fn banded_order(places: &[Vec<usize>]) -> Vec<usize> {
    let mut rows_of: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (row, sides) in places.iter().enumerate() {
        sides
            .iter()
            .for_each(|&body| rows_of.entry(body).or_default().push(row));
    }
    let (mut order, mut seen, mut queue) = (Vec::new(), FxHashSet::default(), VecDeque::new());
    for start in 0..places.len() {
        queue.extend(seen.insert(start).then_some(start));
        while let Some(row) = queue.pop_front() {
            order.push(row);
            let next = places[row]
                .iter()
                .filter_map(|body| rows_of.remove(body))
                .flatten();
            queue.extend(next.filter(|&row| seen.insert(row)));
        }
    }
    order
}
