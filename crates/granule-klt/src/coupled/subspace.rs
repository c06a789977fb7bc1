//! The body as the contact solver sees it.
//!
//! Each piece is a basis. So is each free particle, with one mode for each axis, since it must not spin as a grain would.

use glam::DVec3;
use granule_mcp::{Image, Modes, Subspace, Twist};

use super::leapfrog::Leapfrog;
use crate::fast::{Lanes, flat, flat_mut, place};
use crate::unknowns::Unknowns;

/// What moves a particle.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Held { support: usize },
    Free { slot: usize },
    Modal { piece: usize, row: usize },
}

#[derive(Debug)]
struct Basis {
    shapes: Vec<DVec3>,
    rates: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct SolverView {
    /// For each of the world's elements, the index of the body's particle that it is, if any.
    particles: Vec<Option<u32>>,
    pub roles: Vec<Role>,
    /// The pieces' bases, and then the free particles' by slot. Only the entries of visitors are kept up to date.
    bases: Vec<Basis>,
    pieces: usize,
    /// Whether each particle's row of its piece's shapes allows for the present added inertia.
    is_scaled: Vec<bool>,
    support_rates: Vec<DVec3>,
}

impl SolverView {
    pub fn new(unknowns: &Unknowns, elements: &[u32]) -> Self {
        let mut particles = vec![None; elements.iter().max().map_or(0, |&last| last as usize + 1)];
        (elements.iter().zip(0..))
            .for_each(|(&element, index)| particles[element as usize] = Some(index));
        let (body, mut bases) = (&unknowns.body, Vec::new());
        let held = |support: Option<u32>| Role::Held {
            support: support.unwrap_or_default() as usize,
        };
        let mut roles = Vec::from_iter(body.support_indices().into_iter().map(held));
        for (piece, given) in unknowns.subspace.pieces.iter().enumerate() {
            for (row, &particle) in given.particles.iter().enumerate() {
                roles[particle as usize] = Role::Modal { piece, row };
            }
            bases.push(Basis {
                shapes: given.shapes.clone(),
                rates: vec![0.0; given.modes],
            });
        }
        for (slot, &particle) in unknowns.free.iter().enumerate() {
            roles[particle as usize] = Role::Free { slot };
            let size = body.masses[particle as usize].sqrt().recip();
            let shapes = Vec::from_iter(body.axes().iter().map(|&axis| DVec3::AXES[axis] * size));
            bases.push(Basis {
                rates: vec![0.0; shapes.len()],
                shapes,
            });
        }
        Self {
            particles,
            is_scaled: vec![false; roles.len()],
            roles,
            bases,
            pieces: unknowns.pieces.len(),
            support_rates: vec![DVec3::ZERO; body.supports.len()],
        }
    }

    /// The index among the body's particles of one of the world's elements.
    #[inline]
    pub fn particle(&self, element: u32) -> Option<usize> {
        Some((*self.particles.get(element as usize)?)? as usize)
    }

    /// One particle's displacement (`order` 0) or velocity (1).
    #[inline]
    pub fn motion(&self, leapfrog: &Leapfrog, particle: usize, order: usize) -> DVec3 {
        let (dynamics, unknowns) = (&leapfrog.dynamics, leapfrog.dynamics.unknowns());
        let (state, axes) = (flat(&dynamics.state[order]), unknowns.body.axes());
        match self.roles[particle] {
            Role::Held { support } => {
                unknowns.body.supports[support].drive.at(dynamics.time())[order]
            }
            Role::Free { slot } => (axes.iter().enumerate())
                .map(|(axis, &along)| DVec3::AXES[along] * state[place(slot, axis, axes.len())])
                .sum(),
            Role::Modal { piece, row } => {
                let amplitudes = &state[unknowns.pieces[piece].clone()];
                let shapes = &unknowns.subspace.pieces[piece].shapes[row * amplitudes.len()..];
                (shapes.iter().zip(amplitudes))
                    .map(|(shape, amplitude)| shape * amplitude)
                    .sum()
            }
        }
    }

    /// Takes note that the added inertia has changed.
    pub fn forget_shapes(&mut self) {
        self.is_scaled.fill(false);
    }

    /// Gives the solver the predicted step, for these particles.
    pub fn prepare(&mut self, leapfrog: &Leapfrog, visitors: &[u32]) {
        let (unknowns, predicted) = (leapfrog.dynamics.unknowns(), flat(&leapfrog.predicted));
        self.support_rates.clone_from(&leapfrog.next_support_rates);
        for (basis, range) in self.bases.iter_mut().zip(&unknowns.pieces) {
            basis.rates.copy_from_slice(&predicted[range.clone()]);
        }
        for (basis, inertia) in self.bases.iter_mut().zip(&leapfrog.inertia) {
            inertia.rates_for_solver(&mut basis.rates);
        }
        for particle in visitors.iter().map(|&particle| particle as usize) {
            match self.roles[particle] {
                Role::Free { slot } => {
                    let (rates, root) = (
                        &mut self.bases[self.pieces + slot].rates,
                        unknowns.body.masses[particle].sqrt(),
                    );
                    let axes = rates.len();
                    (rates.iter_mut().enumerate())
                        .for_each(|(axis, rate)| *rate = root * predicted[place(slot, axis, axes)]);
                }
                Role::Modal { piece, row }
                    if !leapfrog.inertia.is_empty() && !self.is_scaled[particle] =>
                {
                    let given = &unknowns.subspace.pieces[piece];
                    let range = row * given.modes..(row + 1) * given.modes;
                    let shapes = &mut self.bases[piece].shapes[range.clone()];
                    shapes.copy_from_slice(&given.shapes[range]);
                    leapfrog.inertia[piece].shapes_for_solver(shapes);
                    self.is_scaled[particle] = true;
                }
                _ => {}
            }
        }
    }

    /// The rates that move the body through the step, and those that it keeps. `solved` gives both for a basis that had a
    /// contact.
    pub fn solution<'a>(
        &self,
        leapfrog: &Leapfrog,
        visitors: &[u32],
        solved: impl Fn(u32) -> Option<[&'a [f64]; 2]>,
    ) -> [Vec<Lanes>; 2] {
        let unknowns = leapfrog.dynamics.unknowns();
        let mut stages = [leapfrog.predicted.clone(), leapfrog.predicted.clone()];
        for (piece, range) in unknowns.pieces.iter().enumerate() {
            for (stage, rates) in stages
                .iter_mut()
                .zip(solved(piece as u32).into_iter().flatten())
            {
                let own = &mut flat_mut(stage)[range.clone()];
                own.copy_from_slice(rates);
                if let Some(inertia) = leapfrog.inertia.get(piece) {
                    inertia.rates_of_modes(own);
                }
            }
        }
        for particle in visitors.iter().map(|&particle| particle as usize) {
            let Role::Free { slot } = self.roles[particle] else {
                continue;
            };
            let found = solved((self.pieces + slot) as u32).into_iter().flatten();
            for (stage, rates) in stages.iter_mut().zip(found) {
                for (axis, rate) in rates.iter().enumerate() {
                    flat_mut(stage)[place(slot, axis, rates.len())] =
                        rate / unknowns.body.masses[particle].sqrt();
                }
            }
        }
        stages
    }
}

impl Subspace for SolverView {
    #[inline]
    fn image(&self, element: u32) -> Image {
        match self.particle(element).map(|particle| self.roles[particle]) {
            None => Image::Own,
            Some(Role::Held { support }) => Image::Prescribed(Twist {
                linear: self.support_rates[support],
                angular: DVec3::ZERO,
            }),
            Some(Role::Free { slot }) => Image::Modal {
                basis: (self.pieces + slot) as u32,
                row: 0,
            },
            Some(Role::Modal { piece, row }) => Image::Modal {
                basis: piece as u32,
                row: row as u32,
            },
        }
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        let basis = &self.bases[basis as usize];
        Modes::new(&basis.shapes, &basis.rates)
    }

    /// Between the body's own particles the potential acts, and no contact.
    #[inline]
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        self.particle(first).is_none()
            || second.is_none_or(|second| self.particle(second).is_none())
    }
}
