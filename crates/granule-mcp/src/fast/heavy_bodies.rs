//! Free bodies that outweigh the grains that touch them: lids, buckets, blades and drums.
//!
//! Contacts that share a body cannot share a batch, if each must see what the others did to it. So a sweep holds a heavy
//! body's velocity fixed, relaxes its contacts as those of a boundary, and then gives it the sum of their reactions in
//! `f64`. That converges if each contact expects only its own share of the body's inertia (Tonge, Benevolenski and
//! Voroshilov, "Mass splitting for jitter-free parallel rigid body simulation").
//!
//! With `Kᵢ` the body's response at contact `i` and `mᵢ` the mass of the grain there, the body's crowding is
//! `S = Σ Kᵢ mᵢ`. Shares in proportion to these terms add `S / mᵢ` to each contact's diagonal.

use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;

use super::batch::{EMPTY, Group};
use super::small_bodies::SmallBodies;
use crate::reduced::Reduced;
use crate::rows::{ContactRows, WIDTH};
use crate::{BodyPoint, Image, Pair, Problem, Subspace, Twist};

/// A body counts as heavy up to this crowding. Beyond it, its contacts would converge much more slowly than the rest.
const GREATEST_CROWDING: f64 = 2.0;

/// A body with fewer contacts than this is left to `f64`, where they cost little and converge sooner.
const FEWEST_CONTACTS: u32 = 64;

/// A contact with a heavy body.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeavyContact {
    /// The contact's batch and lane, as `batch * WIDTH + lane`.
    place: u32,
    /// The body's index among the heavy ones.
    body: u32,
    /// From the body's centre of mass to the contact point, in m.
    lever: DVec3,
    /// The radius of the grain's slot, in m.
    radius: f64,
}

#[derive(Debug, Default)]
pub(super) struct HeavyBodies {
    /// The subspace's number of each body.
    pub numbers: Vec<u32>,
    /// Each body's velocity, as the next pass is to see it.
    pub velocities: Vec<Twist>,
    /// For each of the subspace's numbers, the body's index in these lists and its crowding.
    by_number: FxHashMap<u32, (u32, f64)>,
}

/// The mass of the grain that a sphere belongs to, in kg, if it has a slot and unknowns.
fn grain_mass(
    (reduced, small): (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
    sphere: usize,
) -> Option<f64> {
    match reduced.image(sphere) {
        Image::Own => Some(reduced.problem.spheres()[sphere].mass),
        _ => small.of(sphere).map(|body| body.inverse_mass.recip()),
    }
}

impl HeavyBodies {
    /// Finds the heavy bodies, given the kept contacts that have a rigid or a modal side.
    pub fn find(
        &mut self,
        grains @ (reduced, _): (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
        contacts: &[(u32, Pair)],
    ) {
        // Each body that grains touch has its inverse mass, its inverse inertia, its crowding and a count of contacts.
        let mut touched = FxHashMap::<u32, (f64, DMat3, f64, u32)>::default();
        for &(index, pair) in contacts.iter().filter(|entry| entry.1.second().is_none()) {
            if let Some(BodyPoint { body, lever }) = reduced.problem.boundary(index as usize)
                && let Some(mass) = grain_mass(grains, pair.first())
            {
                let (inverse_mass, tensor, crowding, count) =
                    touched.entry(body).or_insert_with(|| {
                        let body = reduced.subspace.body(body);
                        (body.mass.recip(), body.inertia.inverse(), 0.0, 0)
                    });
                // The trace of what turning adds bounds its greatest response. The radius stands for rolling couples.
                let radius = reduced.problem.spheres()[pair.first()].radius;
                let trace = tensor.x_axis.x + tensor.y_axis.y + tensor.z_axis.z;
                let turning =
                    (lever.length_squared() + radius * radius) * trace - lever.dot(*tensor * lever);
                *crowding += mass * (*inverse_mass + turning);
                *count += 1;
            }
        }
        touched.retain(|_, body| body.2 <= GREATEST_CROWDING && body.3 >= FEWEST_CONTACTS);
        self.numbers = touched.keys().copied().collect();
        self.numbers.sort_unstable();
        let entry = |(&number, index): (&u32, u32)| (number, (index, touched[&number].2));
        self.by_number = self.numbers.iter().zip(0..).map(entry).collect();
        self.velocities.resize(self.numbers.len(), Twist::ZERO);
    }

    /// Whether a contact between a sphere and a free body can be relaxed as one with a boundary.
    pub fn takes(
        &self,
        grains: (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
        pair: Pair,
        point: BodyPoint,
    ) -> bool {
        self.by_number.contains_key(&point.body) && grain_mass(grains, pair.first()).is_some()
    }

    /// Lists the contacts with heavy bodies in one batch at boundaries, and adds their shares to its diagonals.
    pub fn enlist(
        &self,
        grains @ (reduced, _): (&Reduced<impl Problem, impl Subspace>, &SmallBodies),
        (group, batch): (&mut Group, usize),
        (pairs, rows): (&[Pair; WIDTH], &ContactRows),
        mass_unit: f64,
    ) {
        let indices = group.indices[batch].into_iter().enumerate();
        for (lane, index) in indices.take_while(|entry| entry.1 != EMPTY) {
            if let Some(point) = reduced.problem.boundary(index as usize)
                && let Some(&(body, crowding)) = self.by_number.get(&point.body)
                && let Some(mass) = grain_mass(grains, pairs[lane].first())
            {
                group.surfaces[batch].inverse_mass[lane] = (crowding * mass_unit / mass) as f32;
                group.heavy.push(HeavyContact {
                    place: (batch * WIDTH + lane) as u32,
                    body,
                    lever: point.lever,
                    radius: f64::from(rows.radii[0][lane]),
                });
            }
        }
    }
}

impl HeavyContact {
    fn batch_and_lane(&self) -> (usize, usize) {
        (self.place as usize / WIDTH, self.place as usize % WIDTH)
    }
}

impl Group {
    /// Makes the boundary at each contact with a heavy body move as that body does.
    pub fn follow_heavy_bodies(&mut self, velocities: &[Twist]) {
        for contact in &self.heavy {
            let Twist { linear, angular } = velocities[contact.body as usize].at(contact.lever);
            let (batch, lane) = contact.batch_and_lane();
            let surface = &mut self.surfaces[batch];
            ContactRows::put(&mut surface.velocity, lane, linear.as_vec3());
            ContactRows::put(&mut surface.rim, lane, (angular * contact.radius).as_vec3());
        }
    }

    /// Sums the impulses and angular impulses on the heavy bodies into `reactions`, in the sweep's unit of mass.
    pub fn add_up_reactions(&mut self, current: usize) {
        self.reactions.clear();
        for run in self.heavy.chunk_by(|one, next| one.body == next.body) {
            let mut sum = Twist::ZERO;
            for contact in run {
                let (batch, lane) = contact.batch_and_lane();
                let impulse = ContactRows::get(&self.batches[batch].impulse[current], lane);
                sum.linear -= impulse.as_dvec3();
                sum.angular -= contact.lever.cross(impulse.as_dvec3());
                if let Some(rolling) = self.rolling.get(batch) {
                    let couple = ContactRows::get(&rolling.couple[current], lane);
                    sum.angular -= couple.as_dvec3() * f64::from(self.arms[batch][lane]);
                }
            }
            self.reactions.push((run[0].body, sum));
        }
    }
}
