//! Joints, limits and motors (Servin and Wang, Eq. 5), solved exactly for whatever the contacts do.
//!
//! The caller gives each row's Jacobian `G` in a [`JointRow`]. With `v` the velocities before any joint impulse, the
//! impulses `λ` solve `(G M⁻¹ Gᵀ + Σ) λ = target - G v` in the rows that are not at a bound.
//!
//! Sweeps would let a heavy machine sag through its lighter links. Its rows are few, so they are factored, and the
//! bounds are met by principal pivoting (Júdice and Pires, "A block principal pivoting algorithm for large-scale
//! strictly monotone linear complementarity problems"). The factor is kept until a row reaches or leaves a bound.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::envelope::{Envelope, dot};
use crate::{JointRow, Twist};

/// Each diagonal entry is raised by this share, so that the redundant rows of a closed loop leave the matrix regular.
const REGULARISATION: f64 = 1e-9;

/// The rounds of pivoting in which all infeasible rows change at once. After them only the first does, which cannot
/// cycle.
const BLOCK_ROUNDS: usize = 4;

/// One body of a row.
#[derive(Debug)]
struct Side {
    body: usize,
    /// The row's six entries of `G`, and of `M⁻¹Gᵀ`.
    jacobian: Twist,
    response: Twist,
}

#[derive(Debug)]
struct Row {
    /// The row's index in the problem.
    index: usize,
    sides: Vec<Side>,
    target: f64,
    bounds: [f64; 2],
    /// The bound at which the impulse is held, if any: 0 for the lower and 1 for the upper.
    held: Option<usize>,
    impulse: f64,
}

impl Row {
    /// `G v`, for each body's velocity.
    fn speed(&self, velocity: impl Fn(usize) -> Twist) -> f64 {
        let part = |side: &Side| side.jacobian.dot(velocity(side.body));
        self.sides.iter().map(part).sum()
    }

    fn apply(&self, impulse: f64, bodies: &mut [Body]) {
        for side in &self.sides {
            bodies[side.body].velocity = bodies[side.body].velocity + side.response * impulse;
        }
    }

    /// The new value of `held` if the row is infeasible. `excess` is by how much its speed exceeds its target.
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
            let (row, own) = (&given[index], joints.rows.len());
            let sides = places[index].iter().zip(row.sides.iter().flatten());
            let sides = sides.map(|(&body, &(_, jacobian))| Side {
                body,
                jacobian,
                response: bodies[body].response(jacobian.linear, jacobian.angular),
            });
            joints.rows.push(Row {
                index,
                sides: sides.collect(),
                target: row.target,
                bounds: row.bounds,
                held: row.bounds.iter().position(|&bound| bound == 0.0),
                impulse: 0.0,
            });
            // The matrix's row starts at the first row that shares a body with this one.
            let firsts = (places[index].iter()).map(|&body| *first_rows.entry(body).or_insert(own));
            let columns = firsts.min().unwrap_or(own)..own + 1;
            joints.matrix.push(columns.map(|column| {
                let coupling = joints.rows[own].speed(|body| {
                    let side = (joints.rows[column].sides.iter()).find(|side| side.body == body);
                    side.map_or(Twist::ZERO, |side| side.response)
                });
                if column == own {
                    (coupling * (1.0 + REGULARISATION) + row.compliance).max(f64::MIN_POSITIVE)
                } else {
                    coupling
                }
            }));
        }
        joints.refactor();
        joints
    }

    fn refactor(&mut self) {
        self.factor = self.matrix.factored(|row| self.rows[row].held.is_none());
    }

    /// The impulse of each row, in the problem's order.
    pub fn impulses(&self) -> Vec<f64> {
        let mut impulses = vec![0.0; self.rows.len()];
        (self.rows.iter()).for_each(|row| impulses[row.index] = row.impulse);
        impulses
    }

    /// Takes the joints' impulses off the bodies.
    pub fn release(&mut self, bodies: &mut [Body]) {
        for row in &mut self.rows {
            let impulse = std::mem::take(&mut row.impulse);
            row.apply(-impulse, bodies);
        }
    }

    /// Finds the impulses that satisfy every row, and applies them.
    pub fn solve(&mut self, bodies: &mut [Body]) {
        if self.rows.is_empty() {
            return;
        }
        self.release(bodies);
        let residual = |row: &Row| row.target - row.speed(|body| bodies[body].velocity);
        let wanted = Vec::from_iter(self.rows.iter().map(residual));
        let mut impulses = Vec::new();
        for round in 0..BLOCK_ROUNDS + 4 * self.rows.len() {
            let at_bound = |row: &Row| row.held.map_or(0.0, |bound| row.bounds[bound]);
            let held = Vec::from_iter(self.rows.iter().map(at_bound));
            impulses = self.matrix.times(&held);
            for (index, row) in self.rows.iter().enumerate() {
                let remaining = wanted[index] - impulses[index];
                impulses[index] = row.held.map_or(remaining, |_| held[index]);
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
            row.apply(row.impulse, bodies);
        }
    }

    /// The part of the contacts' work that the joints take back, `pᵀ(M⁻¹ - W)p`, where `p` are the contacts' impulses
    /// on the bodies and `W` is the response of the jointed bodies. The joints must have been released.
    pub fn work_resisted(&self, bodies: &[Body]) -> f64 {
        let change = |body: usize| bodies[body].velocity - bodies[body].free;
        let speed = |row: &Row| row.held.map_or(row.speed(change), |_| 0.0);
        let speeds: Vec<f64> = self.rows.iter().map(speed).collect();
        let mut impulses = speeds.clone();
        self.factor.solve(&mut impulses);
        dot(&speeds, &impulses)
    }
}

/// The rows in breadth-first order through the bodies that they share, which keeps the matrix's envelope narrow.
fn banded_order(places: &[Vec<usize>]) -> Vec<usize> {
    let mut rows_of: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (row, sides) in places.iter().enumerate() {
        (sides.iter()).for_each(|&body| rows_of.entry(body).or_default().push(row));
    }
    let (mut order, mut seen, mut queue) = (Vec::new(), FxHashSet::default(), VecDeque::new());
    for start in 0..places.len() {
        queue.extend(seen.insert(start).then_some(start));
        while let Some(row) = queue.pop_front() {
            order.push(row);
            let next = places[row].iter().filter_map(|body| rows_of.remove(body));
            queue.extend(next.flatten().filter(|&row| seen.insert(row)));
        }
    }
    order
}
