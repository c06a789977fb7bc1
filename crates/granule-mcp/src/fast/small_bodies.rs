//! Rigid bodies that the sweep treats as grains: clumps, and any other small body that is made of spheres.
//!
//! Such a body keeps its velocity in the slot of its first sphere, its home. Its contacts are then divided among the
//! parts, coloured and extrapolated just as those of loose spheres are. The slots of its other spheres stay unused.

use glam::{DMat3, Mat3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Slot;
use crate::reduced::{CHUNK, Reduced};
use crate::{Image, Pair, Problem, Solution, Subspace, Twist};

/// No two contacts of one body share a batch, so a body with more contacts than this would leave most lanes empty.
const MOST_CONTACTS: u32 = 256;

/// The greatest mass of a body in a slot, in typical spheres. In `f32`, a heavier one would not feel their impulses.
const GREATEST_MASS: f64 = 4096.0;

/// Stands in the lists for a sphere that is in no body, or that has no slot.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct SmallBody {
    number: u32,
    pub home: u32,
    /// The radius of the home sphere, in m. The slot holds the spin times this.
    pub radius: f64,
    pub inverse_mass: f64,
    pub inverse_inertia: DMat3,
    /// The velocity that the body would have without any impulse.
    pub free: Twist,
}

impl SmallBody {
    /// The body's slot. Its inertia is a tensor, so the slot's single number for it is set to count for nothing.
    pub fn slot(&self, mass_unit: f64) -> Slot {
        let mut slot = Slot::default();
        slot.set_velocity(self.free, self.radius);
        (slot.0[6], slot.0[7]) = ((self.inverse_mass * mass_unit) as f32, f32::MAX);
        slot
    }

    /// The tensor `r² I⁻¹`, in the sweep's units.
    #[inline(always)]
    pub fn inverse_rim_mass(&self, mass_unit: f64) -> Mat3 {
        (self.inverse_inertia * (self.radius * self.radius * mass_unit)).as_mat3()
    }

    /// The velocity after an impulse, and an angular impulse given as its size divided by the radius.
    pub fn after(&self, Twist { linear, angular }: Twist) -> Twist {
        let (linear, angular) = (
            linear * self.inverse_mass,
            self.inverse_inertia * angular * self.radius,
        );
        self.free + Twist { linear, angular }
    }
}

/// A rigid body that has spheres in the problem.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    number: u32,
    home: u32,
    /// The number of its contacts. It is the greatest possible if the body has rows that only `f64` solves.
    contacts: u32,
}

#[derive(Debug, Default)]
pub(super) struct SmallBodies {
    /// Each rigid body that has spheres in the problem, if it is small.
    bodies: Vec<Option<SmallBody>>,
    /// The index in `bodies` for each of the subspace's numbers, and for each sphere. Both may be empty.
    by_number: FxHashMap<u32, u32>,
    by_sphere: Vec<u32>,
    /// For each sphere, the slot that holds its unknowns. It may be empty.
    homes: Vec<u32>,
}

impl SmallBodies {
    /// Finds the small bodies, given the kept contacts that have a rigid or a modal side.
    pub fn find(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        contacts: &[(u32, Pair)],
        mass_unit: f64,
    ) {
        self.by_number.clear();
        self.by_sphere.clear();
        self.bodies.clear();
        self.homes.clear();
        if contacts.is_empty() || reduced.images.is_empty() {
            return;
        }
        let candidates = self.candidates(reduced, contacts);
        let small = |&Candidate {
                         number,
                         home,
                         contacts,
                     }: &Candidate| {
            let body = reduced.subspace.body(number);
            let is_small =
                (1..=MOST_CONTACTS).contains(&contacts) && body.mass <= GREATEST_MASS * mass_unit;
            is_small.then(|| SmallBody {
                number,
                home,
                radius: reduced.problem.spheres()[home as usize].radius,
                inverse_mass: body.mass.recip(),
                inverse_inertia: body.inertia.inverse(),
                free: body.velocity,
            })
        };
        (self.bodies).par_extend(candidates.par_iter().with_min_len(CHUNK / 4).map(small));
        let mut homes = std::mem::take(&mut self.homes);
        let images = reduced.images.par_iter().with_min_len(CHUNK).enumerate();
        homes.par_extend(images.map(|(index, image)| match image {
            Image::Own | Image::Prescribed(_) => index as u32,
            _ => self.of(index).map_or(NONE, |body| body.home),
        }));
        self.homes = homes;
    }

    /// Lists the bodies that have spheres, in the order of their homes, and counts their contacts.
    fn candidates(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        contacts: &[(u32, Pair)],
    ) -> Vec<Candidate> {
        let (problem, mut candidates) = (reduced.problem, Vec::new());
        for (home, image) in (0..).zip(reduced.images) {
            self.by_sphere.push(match *image {
                Image::Rigid { body: number, .. } => {
                    *self.by_number.entry(number).or_insert_with(|| {
                        candidates.push(Candidate {
                            number,
                            home,
                            contacts: 0,
                        });
                        candidates.len() as u32 - 1
                    })
                }
                _ => NONE,
            });
        }
        let mut machines = Vec::new();
        for &(index, pair) in contacts {
            for sphere in [Some(pair.first()), pair.second()].into_iter().flatten() {
                if let Some(candidate) = candidates.get_mut(self.by_sphere[sphere] as usize) {
                    candidate.contacts += 1;
                }
            }
            if pair.second().is_none() {
                machines.extend(problem.boundary(index as usize).map(|point| point.body));
            }
        }
        let touching = (problem.body_contacts().iter())
            .flat_map(|contact| [Some(contact.first), contact.second])
            .filter_map(|point| Some(point?.body));
        let jointed = (problem.joint_rows().iter())
            .flat_map(|row| row.sides)
            .filter_map(|side| Some(side?.0));
        for number in machines.into_iter().chain(touching).chain(jointed) {
            if let Some(&place) = self.by_number.get(&number) {
                candidates[place as usize].contacts = u32::MAX;
            }
        }
        candidates
    }

    /// The small body that a sphere is part of, if any.
    #[inline(always)]
    pub fn of(&self, sphere: usize) -> Option<&SmallBody> {
        self.bodies
            .get(*self.by_sphere.get(sphere)? as usize)?
            .as_ref()
    }

    /// The small body whose velocity is in this sphere's slot, if any.
    #[inline(always)]
    pub fn at_home(&self, sphere: usize) -> Option<&SmallBody> {
        self.of(sphere).filter(|body| body.home as usize == sphere)
    }

    /// The home of the body with one of the subspace's numbers, if it is small.
    pub fn home_of_number(&self, number: u32) -> Option<usize> {
        Some(self.bodies[*self.by_number.get(&number)? as usize]?.home as usize)
    }

    /// The slots of a contact's sides, unless one of them is in a large body or moves in modes.
    #[inline(always)]
    pub fn slots_of(&self, pair: Pair) -> Option<Pair> {
        let home = |sphere: usize| match self.homes.get(sphere) {
            Some(&NONE) => None,
            Some(&home) => Some(home as usize),
            None => Some(sphere),
        };
        let second = match pair.second() {
            Some(second) => Some(home(second)?),
            None => None,
        };
        Some(Pair::new(home(pair.first())?, second))
    }

    /// Moves each body's velocity from its home in `solution` to the list of bodies, and gives its spheres theirs.
    /// `slots` are those after the first stage, which are empty if there was one stage, and after the last.
    pub fn add_to(&self, images: &[Image], slots: [&[Slot]; 2], solution: &mut Solution) {
        if self.bodies.iter().all(Option::is_none) {
            return;
        }
        let both_stages = |body: &Option<SmallBody>| {
            let Some(SmallBody { home, radius, .. }) = *body else {
                return [Twist::ZERO; 2];
            };
            let last = solution.velocities[home as usize];
            let [first_slot, last_slot] = slots.map(|slots| slots.get(home as usize));
            let difference = (first_slot.zip(last_slot))
                .map(|(first, last)| first.velocity(radius) - last.velocity(radius));
            [last + difference.unwrap_or_default(), last]
        };
        let bodies = self.bodies.par_iter().with_min_len(CHUNK / 4);
        let stages: Vec<[Twist; 2]> = bodies.map(both_stages).collect();
        let of_sphere = |index: usize, stage: usize| match images[index] {
            Image::Rigid { offset, .. } if self.homes[index] != NONE => {
                Some(stages[self.by_sphere[index] as usize][stage].at(offset))
            }
            _ => None,
        };
        let Solution {
            velocities,
            travel,
            bodies,
            body_travel,
            ..
        } = solution;
        let spheres = || {
            let velocities = velocities.par_iter_mut().with_min_len(CHUNK).enumerate();
            velocities.for_each(|(index, own)| *own = of_sphere(index, 1).unwrap_or(*own));
            let travel = travel.par_iter_mut().with_min_len(CHUNK).enumerate();
            travel.for_each(|(index, own)| *own = of_sphere(index, 0).map_or(*own, |it| it.linear));
        };
        let whole_bodies = || {
            let large = Vec::from_iter(bodies.drain(..).zip(body_travel.drain(..)));
            // Each number is sorted with the place of its velocities: in `stages`, or past its end in `large`.
            let small = self
                .bodies
                .iter()
                .map(|body| body.as_ref().map(|body| body.number));
            let numbers = small.chain(large.iter().map(|entry| Some(entry.0.0)));
            let mut order = Vec::from_iter(
                (numbers.zip(0u32..)).filter_map(|(number, place)| Some((number?, place))),
            );
            order.sort_unstable_by_key(|entry| entry.0);
            for (number, place) in order {
                let [first, last] = stages.get(place as usize).copied().unwrap_or_else(|| {
                    let ((_, last), first) = large[place as usize - stages.len()];
                    [first, last]
                });
                bodies.push((number, last));
                body_travel.push(first);
            }
        };
        rayon::join(whole_bodies, spheres);
    }
}
