//! Contacts of elements that move in modes (Glösmann, Eq. 18).
//!
//! With `ψₖ` an element's part of mode `k`, the contact's Jacobian has the entry `(GP)ₖ = ψₖ(first) - ψₖ(second)`.
//! The modal mass is the identity, so an impulse `λ` changes the rate of amplitude `k` by `(GP)ₖ·λ`.
//!
//! The contact is relaxed by the same [`Row`] as any other, in which a modal side is a proxy body without unknowns.
//! Before each use of the row the proxy is given the velocity that the rates imply, and afterwards the change of the
//! row's impulse is applied to the rates.

use std::collections::BTreeMap;

use glam::{DMat3, DVec3};

use super::body::Body;
use super::row::{self, Row};
use crate::reduced::Reduced;
use crate::{Contact, Image, Modes, Pair, Problem, Solution, Subspace};

/// A few modes may let a contact move in one direction only. This share of the modal response is added in every
/// direction, so that the relaxation never divides by zero.
const LEAST_RESPONSE: f64 = 1e-12;

/// What the subspace says of a pair that has a modal side.
pub(super) struct ModalSides<'a> {
    /// The basis and the row of each side that is modal.
    modal: [Option<(u32, Modes<'a>, u32)>; 2],
    weight: f64,
}

impl<'a> ModalSides<'a> {
    #[inline]
    pub fn of(reduced: &Reduced<'a, impl Problem, impl Subspace>, pair: Pair) -> Option<Self> {
        let (problem, subspace) = (reduced.problem, reduced.subspace);
        let element = |sphere: usize| problem.spheres()[sphere].element;
        let (first, second) = (element(pair.first()), pair.second().map(element));
        let modal = [Some(pair.first()), pair.second()].map(|side| match *reduced.image(side?) {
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
struct ModalContact {
    /// The contact's index among the problem's pairs.
    index: usize,
    row: Row,
    /// The index of the proxy body, whose velocity stands for the modes' part of the relative velocity.
    proxy: usize,
    /// The proxy's sign in the relative velocity: 1 on the first side, and -1 on the second.
    sign: f64,
    /// The entries of `GP` for each basis that takes part, with the index at which that basis starts among the rates.
    jacobian: Vec<(usize, Vec<DVec3>)>,
    /// The impulse that has been applied to the rates so far, in N s.
    applied: DVec3,
}

#[derive(Debug, Default)]
pub(super) struct ModalContacts {
    contacts: Vec<ModalContact>,
    /// The amplitudes' rates of all bases, end to end: now, without any impulse, and after the first of two stages.
    rates: Vec<f64>,
    free: Vec<f64>,
    first_stage: Vec<f64>,
    /// The index at which each basis starts among the rates.
    starts: BTreeMap<u32, usize>,
}

impl ModalContacts {
    pub fn len(&self) -> usize {
        self.contacts.len()
    }

    /// Adds a contact and applies its first guess, unless no unknown can respond to it.
    pub fn add(
        &mut self,
        index: usize,
        sides: ModalSides,
        places: row::Sides,
        mut contact: Contact,
        bodies: &mut [Body],
    ) {
        let (mut jacobian, mut proxy) = (Vec::<(usize, Vec<DVec3>)>::new(), (0, 0.0));
        for ((modal, (place, _)), sign) in sides.modal.into_iter().zip(places).zip([1.0, -1.0]) {
            let Some((basis, modes, row)) = modal else {
                continue;
            };
            let start = *self.starts.entry(basis).or_insert_with(|| {
                self.free.extend(modes.rates);
                self.rates.extend(modes.rates);
                self.rates.len() - modes.rates.len()
            });
            let shapes = modes.row(row).iter().map(|shape| sign * shape);
            match jacobian.first_mut().filter(|block| block.0 == start) {
                Some((_, block)) => {
                    (block.iter_mut().zip(shapes)).for_each(|(sum, shape)| *sum += shape)
                }
                None => jacobian.push((start, shapes.collect())),
            }
            proxy = (place, sign);
        }
        let entries = || jacobian.iter().flat_map(|block| &block.1);
        let size: f64 = entries().map(|entry| entry.length_squared()).sum();
        if places.iter().all(|side| bodies[side.0].inverse_mass == 0.0) {
            if size == 0.0 {
                return;
            }
            contact.rolling = 0.0;
        }
        let response = entries().fold(DMat3::IDENTITY * (LEAST_RESPONSE * size), |sum, &entry| {
            sum + DMat3::from_cols(entry * entry.x, entry * entry.y, entry * entry.z)
        });
        contact.compliance /= sides.weight;
        contact.attraction *= sides.weight;
        contact.rigid_below *= sides.weight;
        let mut entry = ModalContact {
            index,
            row: Row::with_modal_response(places, &contact, response, bodies),
            proxy: proxy.0,
            sign: proxy.1,
            jacobian,
            applied: DVec3::ZERO,
        };
        entry.apply_to(&mut self.rates);
        self.contacts.push(entry);
    }

    /// Calls `work` on each contact's row in turn, and keeps the proxies and the rates in step with it.
    pub fn each(&mut self, bodies: &mut [Body], mut work: impl FnMut(&mut Row, &mut [Body])) {
        for entry in &mut self.contacts {
            let mut velocity = DVec3::ZERO;
            for (start, block) in &entry.jacobian {
                let parts = block.iter().zip(&self.rates[*start..]);
                velocity += parts.map(|(shape, rate)| shape * rate).sum::<DVec3>();
            }
            bodies[entry.proxy].velocity.linear = entry.sign * velocity;
            work(&mut entry.row, bodies);
            entry.apply_to(&mut self.rates);
        }
    }

    /// Twice the kinetic energy of the change that the impulses made to the rates.
    pub fn work(&self) -> f64 {
        let changes = (self.rates.iter().zip(&self.free)).map(|(rate, free)| rate - free);
        changes.map(|change| change * change).sum()
    }

    /// Records the rates as those of the first stage.
    pub fn end_first_stage(&mut self) {
        self.first_stage.clone_from(&self.rates);
    }

    /// Applies the impulses to bodies that do not have them yet, and writes the impulses and the rates to `solution`.
    pub fn add_to(
        &mut self,
        subspace: &impl Subspace,
        bodies: &mut [Body],
        solution: &mut Solution,
    ) {
        for entry in &mut self.contacts {
            solution.impulses[entry.index] = entry.row.reapply(bodies);
        }
        solution.rates.clear();
        solution.rate_travel.clear();
        for (&basis, &start) in &self.starts {
            let range = start..start + subspace.modes(basis).rates.len();
            let last = &self.rates[range.clone()];
            let first = self.first_stage.get(range).unwrap_or(last);
            solution.rates.push((basis, last.to_vec()));
            solution.rate_travel.push(first.to_vec());
        }
    }
}

impl ModalContact {
    /// Applies to the rates whatever the row's impulse has changed by since the last call.
    fn apply_to(&mut self, rates: &mut [f64]) {
        let impulse = self.row.linear_impulse();
        let change = impulse - std::mem::replace(&mut self.applied, impulse);
        if change == DVec3::ZERO {
            return;
        }
        for (start, block) in &self.jacobian {
            (rates[*start..].iter_mut().zip(block))
                .for_each(|(rate, shape)| *rate += shape.dot(change));
        }
    }
}
