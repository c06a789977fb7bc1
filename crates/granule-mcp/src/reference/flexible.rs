//! Contacts of elements that move in modes.
//!
//! In its row, a modal side is a body without unknowns. Before each use of the row, that body is given the velocity
//! that the amplitudes' rates mean for it, and afterwards the rates get what the row's impulse has changed by.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use super::body::Body;
use super::row::{self, Row};
use crate::reduced::Reduced;
use crate::{Contact, Image, Modes, Pair, Problem, Solution, Subspace};

/// The share of a row's response that it is taken to have in every direction, as a few modes may allow only one.
const LEAST_GIVE: f64 = 1e-12;

/// What the subspace says of a pair that has a modal side.
pub(super) struct Sides<'a> {
    /// The basis and the row of each side that is modal.
    modal: [Option<(u32, Modes<'a>, u32)>; 2],
    weight: f64,
}

impl<'a> Sides<'a> {
    #[inline]
    pub fn of(reduced: &Reduced<'a, impl Problem, impl Subspace>, pair: Pair) -> Option<Self> {
        let (problem, subspace) = (reduced.problem, reduced.subspace);
        let element = |sphere: usize| problem.spheres()[sphere].element;
        let (first, second) = (element(pair.first()), pair.second().map(element));
        let modal = [Some(first), second].map(|element| match subspace.image(element?) {
            Image::Modal { basis, row } => Some((basis, subspace.modes(basis), row)),
            _ => None,
        });
        modal.iter().any(Option::is_some).then(|| Self {
            modal,
            weight: subspace.weight(first, second),
        })
    }
}

#[derive(Debug)]
struct Entry {
    /// Its place among the problem's pairs.
    index: usize,
    row: Row,
    /// The body that shows the modes' part of the relative velocity, and its sign in that velocity.
    proxy: (usize, f64),
    /// The entries of `GP`, each with its place among the rates.
    entries: BTreeMap<usize, DVec3>,
    /// The impulse that the rates have had.
    applied: DVec3,
}

#[derive(Debug, Default)]
pub(super) struct Flexible {
    entries: Vec<Entry>,
    /// The rates of all bases, with and without impulses.
    rates: Vec<f64>,
    free: Vec<f64>,
    /// Where each basis starts among them.
    starts: BTreeMap<u32, usize>,
}

impl Flexible {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds a contact, unless nothing can answer it.
    pub fn add(
        &mut self,
        index: usize,
        sides: Sides,
        places: row::Sides,
        mut contact: Contact,
        bodies: &mut [Body],
    ) {
        let (mut entries, mut proxy) = (BTreeMap::new(), (0, 0.0));
        for ((modal, (place, _)), sign) in sides.modal.into_iter().zip(places).zip([1.0, -1.0]) {
            let Some((basis, modes, row)) = modal else {
                continue;
            };
            let start = *self.starts.entry(basis).or_insert_with(|| {
                self.free.extend(modes.rates);
                self.rates.extend(modes.rates);
                self.rates.len() - modes.rates.len()
            });
            for (rate, shape) in (start..).zip(modes.row(row)) {
                *entries.entry(rate).or_insert(DVec3::ZERO) += sign * shape;
            }
            proxy = (place, sign);
        }
        let size: f64 = entries.values().map(|entry| entry.length_squared()).sum();
        if places.iter().all(|side| bodies[side.0].inverse_mass == 0.0) {
            if size == 0.0 {
                return;
            }
            contact.rolling = 0.0;
        }
        let give = entries
            .values()
            .fold(DMat3::IDENTITY * (LEAST_GIVE * size), |sum, &entry| {
                sum + DMat3::from_cols(entry * entry.x, entry * entry.y, entry * entry.z)
            });
        contact.compliance /= sides.weight;
        contact.attraction *= sides.weight;
        let mut entry = Entry {
            index,
            row: Row::yielding(places, &contact, give, bodies),
            proxy,
            entries,
            applied: DVec3::ZERO,
        };
        entry.push(&mut self.rates);
        self.entries.push(entry);
    }

    /// Works on each row in turn.
    pub fn each(&mut self, bodies: &mut [Body], mut work: impl FnMut(&mut Row, &mut [Body])) {
        for entry in &mut self.entries {
            let parts = (entry.entries.iter()).map(|(&rate, shape)| shape * self.rates[rate]);
            bodies[entry.proxy.0].velocity.linear = entry.proxy.1 * parts.sum::<DVec3>();
            work(&mut entry.row, bodies);
            entry.push(&mut self.rates);
        }
    }

    /// Twice the kinetic energy of the change that the impulses made to the rates.
    pub fn work(&self) -> f64 {
        let changes = self
            .rates
            .iter()
            .zip(&self.free)
            .map(|(rate, free)| rate - free);
        changes.map(|change| change * change).sum()
    }

    /// Applies the impulses to bodies that do not have them yet, and puts them and the modes' motion into a solution.
    pub fn add_to(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        bodies: &mut [Body],
        solution: &mut Solution,
    ) {
        for entry in &mut self.entries {
            solution.impulses[entry.index] = entry.row.reapply(bodies);
        }
        let modes = |basis: u32, start: usize| {
            let Modes { shapes, rates } = reduced.subspace.modes(basis);
            Modes {
                shapes,
                rates: &self.rates[start..][..rates.len()],
            }
        };
        solution.rates = (self.starts.iter())
            .map(|(&basis, &start)| (basis, modes(basis, start).rates.to_vec()))
            .collect();
        reduced.prolong(&mut solution.velocities, |image| match image {
            Image::Modal { basis, row } => {
                Some(modes(basis, *self.starts.get(&basis)?).velocity(row))
            }
            _ => None,
        });
    }
}

impl Entry {
    fn push(&mut self, rates: &mut [f64]) {
        let impulse = self.row.linear_impulse();
        let change = impulse - std::mem::replace(&mut self.applied, impulse);
        for (&rate, shape) in &self.entries {
            rates[rate] += shape.dot(change);
        }
    }
}
