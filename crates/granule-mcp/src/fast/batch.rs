//! Contacts packed by component, sixteen at a time, with no sphere twice in a batch.

use std::ops::Range;

use glam::Vec3;

use super::lanes::Address;
use crate::{Pair, Problem};

/// Contacts in a batch, at every SIMD level.
pub(super) const WIDTH: usize = 16;

pub(super) type Row = [f32; WIDTH];

/// Marks a lane that holds no contact. Such a lane repeats the spheres of lane 0 and never carries an impulse.
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Batch {
    /// The spheres, counted from the start of the part.
    pub sides: [[Address; WIDTH]; 2],
    pub normal: [Row; 3],
    pub target: Row,
    pub compliance: Row,
    pub friction: Row,
    /// The result of the last two sweeps. They take turns at being the current one.
    pub impulse: [[Row; 3]; 2],
}

/// The rolling rows of a batch. Spins are multiplied and couples divided by `r* = r₁r₂/(r₁+r₂)`, which makes them
/// speeds and impulses like the rest.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Rolling {
    /// `r*/r₁`. The second side's is one less this.
    pub lever: Row,
    pub limit: Row,
    /// 1 where spin about the normal is free, else 0.
    pub free_twist: Row,
    pub couple: [[Row; 3]; 2],
}

/// How the boundary moves at each contact of a batch: velocity, and spin times the sphere's radius.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Surface(pub [[Row; 3]; 2]);

/// Contacts of one kind in one part. A sweep is bound by memory traffic, so `rolling`, `surfaces` and
/// `attractions` are empty unless they are needed.
#[derive(Debug, Default)]
pub(super) struct Group {
    /// The index of the part's first sphere.
    pub start: usize,
    pub batches: Vec<Batch>,
    pub rolling: Vec<Rolling>,
    pub surfaces: Vec<Surface>,
    pub attractions: Vec<Row>,
    /// Where each run of batches that share no sphere ends.
    pub colour_ends: Vec<usize>,
    /// The contacts, with their indices.
    contacts: Vec<(u32, Pair)>,
    /// The contact in each lane.
    indices: Vec<[u32; WIDTH]>,
}

/// A loaded contact, read back from its lane.
pub(super) struct Lane {
    pub index: usize,
    pub first: usize,
    pub second: Option<usize>,
    pub normal: Vec3,
    pub linear: Vec3,
    pub couple: Vec3,
    pub lever: f32,
}

#[inline(always)]
fn put(rows: &mut [Row; 3], lane: usize, vector: Vec3) {
    (rows[0][lane], rows[1][lane], rows[2][lane]) = vector.into();
}

#[inline(always)]
fn get(rows: &[Row; 3], lane: usize) -> Vec3 {
    Vec3::new(rows[0][lane], rows[1][lane], rows[2][lane])
}

/// Fills with `count` copies, without the slack that doubling would leave in thousands of lists.
fn refill<T: Copy>(list: &mut Vec<T>, count: usize, value: T) {
    list.clear();
    if list.capacity() < count || list.capacity() > 2 * count + 8 {
        *list = Vec::with_capacity(count + count / 16);
    }
    list.resize(count, value);
}

impl Group {
    pub fn clear(&mut self) {
        self.contacts.clear();
    }

    #[inline]
    pub fn add(&mut self, index: usize, pair: Pair) {
        self.contacts.push((index as u32, pair));
    }

    /// Whether any of these contacts may be here. They were added in ascending order.
    pub fn may_hold(&self, indices: &Range<usize>) -> bool {
        let ends = self.contacts.first().zip(self.contacts.last());
        ends.is_some_and(|(first, last)| {
            (first.0 as usize) < indices.end && last.0 as usize >= indices.start
        })
    }

    /// Gives each added contact a lane and writes its rows there.
    pub fn pack(&mut self, problem: &impl Problem, spheres: Range<usize>, mass_unit: f64) {
        self.start = spheres.start;
        let mut places = Vec::with_capacity(self.contacts.len());
        self.colour_ends = colour(&self.contacts, spheres, &mut places);
        let batch_count = self.colour_ends.last().copied().unwrap_or(0);
        self.write_rows(problem, &places, batch_count, mass_unit);
        for (batch, indices) in self.batches.iter_mut().zip(&self.indices) {
            for sides in &mut batch.sides {
                *sides = std::array::from_fn(|lane| {
                    if indices[lane] == EMPTY {
                        sides[0]
                    } else {
                        sides[lane]
                    }
                });
            }
            batch.impulse[1] = batch.impulse[0];
        }
        for rolling in &mut self.rolling {
            rolling.couple[1] = rolling.couple[0];
        }
    }

    fn write_rows(
        &mut self,
        problem: &impl Problem,
        places: &[u32],
        batch_count: usize,
        mass_unit: f64,
    ) {
        const ZERO: Row = [0.0; WIDTH];
        const VECTORS: [[Row; 3]; 2] = [[ZERO; 3]; 2];
        let idle = Batch {
            sides: [[Address::default(); WIDTH]; 2],
            normal: [ZERO; 3],
            target: [-1.0; WIDTH],
            compliance: ZERO,
            friction: ZERO,
            impulse: VECTORS,
        };
        refill(&mut self.batches, batch_count, idle);
        refill(&mut self.indices, batch_count, [EMPTY; WIDTH]);
        self.rolling.clear();
        self.surfaces.clear();
        self.attractions.clear();
        let (spheres, per_unit) = (problem.spheres(), (1.0 / mass_unit) as f32);
        let per_bound = if problem.has_fixed_bounds() {
            per_unit
        } else {
            1.0
        };
        for (&(index, pair), &place) in self.contacts.iter().zip(places) {
            let (number, lane) = (place as usize / WIDTH, place as usize % WIDTH);
            let contact = problem.contact(index as usize);
            self.indices[number][lane] = index;
            let batch = &mut self.batches[number];
            batch.sides[0][lane] = Address::new(pair.first() - self.start);
            batch.sides[1][lane] =
                Address::new(pair.second().map_or(0, |second| second - self.start));
            put(&mut batch.normal, lane, contact.normal.as_vec3());
            batch.target[lane] = contact.target as f32;
            batch.compliance[lane] = (contact.compliance * mass_unit) as f32;
            batch.friction[lane] = contact.friction as f32 * per_bound;
            put(&mut batch.impulse[0], lane, contact.guess.linear * per_unit);

            if pair.second().is_none() {
                if self.surfaces.is_empty() {
                    refill(&mut self.surfaces, batch_count, Surface(VECTORS));
                }
                let Surface([linear, rim]) = &mut self.surfaces[number];
                put(linear, lane, contact.surface.linear.as_vec3());
                put(
                    rim,
                    lane,
                    (contact.surface.angular * spheres[pair.first()].radius).as_vec3(),
                );
            }
            if contact.attraction > 0.0 {
                if self.attractions.is_empty() {
                    refill(&mut self.attractions, batch_count, ZERO);
                }
                self.attractions[number][lane] = contact.attraction as f32 * per_unit;
                batch.target[lane] =
                    (contact.target - contact.compliance * contact.attraction) as f32;
            }
            if contact.rolling > 0.0 {
                if self.rolling.is_empty() {
                    let idle = Rolling {
                        lever: [0.5; WIDTH],
                        limit: ZERO,
                        free_twist: ZERO,
                        couple: VECTORS,
                    };
                    refill(&mut self.rolling, batch_count, idle);
                }
                let radius = spheres[pair.first()].radius as f32;
                let other = pair.second().map(|second| spheres[second].radius as f32);
                let lever = other.map_or(1.0, |other| other / (radius + other));
                let per_arm = 1.0 / (lever * radius);
                let rolling = &mut self.rolling[number];
                rolling.lever[lane] = lever;
                rolling.limit[lane] = contact.rolling as f32 * per_bound * per_arm;
                rolling.free_twist[lane] = if contact.twisting { 0.0 } else { 1.0 };
                put(
                    &mut rolling.couple[0],
                    lane,
                    contact.guess.angular * per_unit * per_arm,
                );
            }
        }
    }

    /// Visits the contacts whose impulse number `current` is not zero.
    #[inline]
    pub fn for_each_loaded(&self, current: usize, mut visit: impl FnMut(Lane)) {
        for (number, (batch, indices)) in self.batches.iter().zip(&self.indices).enumerate() {
            let (impulse, rolling) = (&batch.impulse[current], self.rolling.get(number));
            let is_loaded = |lane: usize| {
                (impulse[0][lane] != 0.0) | (impulse[1][lane] != 0.0) | (impulse[2][lane] != 0.0)
            };
            let mut loaded = (0..WIDTH).fold(0u32, |bits, lane| {
                bits | u32::from(is_loaded(lane) & (indices[lane] != EMPTY)) << lane
            });
            while loaded != 0 {
                let lane = loaded.trailing_zeros() as usize % WIDTH;
                loaded &= loaded - 1;
                visit(Lane {
                    index: indices[lane] as usize,
                    first: batch.sides[0][lane].index(),
                    second: self
                        .surfaces
                        .is_empty()
                        .then_some(batch.sides[1][lane].index()),
                    normal: get(&batch.normal, lane),
                    linear: get(impulse, lane),
                    couple: rolling
                        .map_or(Vec3::ZERO, |rolling| get(&rolling.couple[current], lane)),
                    lever: rolling.map_or(0.0, |rolling| rolling.lever[lane]),
                });
            }
        }
    }
}

/// Finds each contact's place, as `batch * WIDTH + lane`, and returns the batch at which each colour ends.
///
/// A contact takes the first colour that neither of its spheres has, and each colour fills whole batches. When a
/// sphere has used all 64, its remaining contacts wait for another round.
fn colour(contacts: &[(u32, Pair)], spheres: Range<usize>, places: &mut Vec<u32>) -> Vec<usize> {
    const COLOURS: usize = u64::BITS as usize;
    places.resize(contacts.len(), 0);
    let mut round: Vec<u32> = (0..contacts.len() as u32).collect();
    let (mut batches, mut ends) = (0, Vec::new());
    while !round.is_empty() {
        let mut used = vec![0u64; spheres.len()];
        let mut next = [0usize; COLOURS + 1];
        for &entry in &round {
            let pair = contacts[entry as usize].1;
            let sides = [pair.first(), pair.second().unwrap_or(pair.first())]
                .map(|side| side - spheres.start);
            let colour = (used[sides[0]] | used[sides[1]]).trailing_ones();
            for side in sides {
                used[side] |= 1u64.checked_shl(colour).unwrap_or(0);
            }
            next[colour as usize] += 1;
            places[entry as usize] = colour;
        }
        for next in &mut next[..COLOURS] {
            let count = std::mem::replace(next, batches * WIDTH);
            batches += count.div_ceil(WIDTH);
            ends.extend((count > 0).then_some(batches));
        }
        round.retain(|&entry| {
            let colour = places[entry as usize] as usize;
            places[entry as usize] = next[colour] as u32;
            next[colour] += 1;
            colour == COLOURS
        });
    }
    ends
}
