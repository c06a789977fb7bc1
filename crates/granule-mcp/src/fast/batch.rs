//! Contacts packed by component, sixteen at a time, with no sphere twice in a batch.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::colour::colour;
use super::heavy_bodies::{HeavyBodies, HeavyContact};
use super::lanes::Address;
use super::levers::Levers;
use super::small_bodies::SmallBodies;
use crate::iteration::{AT_BOUND, NO_BOUND};
use crate::reduced::Reduced;
use crate::rows::{ContactRows, Row, WIDTH, set_bits};
use crate::{Pair, Problem, Subspace, Twist};

/// All ones in some lanes, and zero in the rest.
type Mask = [u32; WIDTH];

/// The factors from SI units to the sweep's, in which a typical sphere has a mass near 1.
#[derive(Clone, Copy)]
struct Units {
    mass: f32,
    per_impulse: f32,
    /// The factor for `friction` and `rolling`: `per_impulse` if the bounds are fixed impulses, and otherwise 1.
    per_bound: f32,
}

/// Marks a lane that holds no contact. Such a lane repeats the spheres of lane 0 and never carries an impulse.
pub(super) const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Batch {
    /// The first and the second sphere of each contact, counted from the start of the part.
    pub sides: [[Address; WIDTH]; 2],
    pub normal: [Row; 3],
    pub target: Row,
    pub compliance: Row,
    pub friction: Row,
    /// The impulses of the last two sweeps. They take turns at being the current one.
    pub impulse: [[Row; 3]; 2],
}

/// The rolling rows of a batch. Spins are multiplied and couples divided by `r* = r₁r₂/(r₁+r₂)`, which makes them
/// speeds and impulses like the rest.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Rolling {
    /// `r*/r₁`. The second side's lever, `r*/r₂`, is 1 minus this.
    pub lever: Row,
    /// The greatest couple over `r*`, for each unit of normal impulse.
    pub limit: Row,
    /// 1 where spin about the normal is free, else 0.
    pub free_twist: Row,
    pub couple: [[Row; 3]; 2],
}

impl Rolling {
    const IDLE: Self = Self {
        lever: [0.5; WIDTH],
        limit: [0.0; WIDTH],
        free_twist: [0.0; WIDTH],
        couple: [[[0.0; WIDTH]; 3]; 2],
    };

    /// Writes the rolling rows of the lanes that `resists` marks, and returns their `r*`.
    #[inline(always)]
    fn write(
        &mut self,
        rows: &ContactRows,
        resists: &Mask,
        is_boundary: bool,
        units: Units,
    ) -> Row {
        let [own, other] = &rows.radii;
        self.lever = match is_boundary {
            true => [1.0; WIDTH],
            false => masked(resists, 0.5, |lane| other[lane] / (own[lane] + other[lane])),
        };
        let arm = masked(resists, 1.0, |lane| self.lever[lane] * own[lane]);
        let per_arm = masked(resists, 0.0, |lane| 1.0 / arm[lane]);
        self.limit = masked(resists, 0.0, |lane| {
            rows.rolling[lane] * units.per_bound * per_arm[lane]
        });
        self.free_twist = masked(resists, 0.0, |lane| rows.free_twist[lane]);
        let couple = masked3(resists, &rows.guess[1], |lane| {
            units.per_impulse * per_arm[lane]
        });
        self.couple = [couple; 2];
        arm
    }
}

/// The boundary at each contact of a batch.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Surface {
    pub velocity: [Row; 3],
    /// The boundary's spin times the sphere's radius.
    pub rim: [Row; 3],
    /// What a [heavy body](super::heavy_bodies) adds to the diagonal. It is zero at any other boundary.
    pub inverse_mass: Row,
}

/// All that the rows are made from.
pub(super) struct Sources<'a, P, S> {
    pub reduced: &'a Reduced<'a, P, S>,
    pub small: &'a SmallBodies,
    pub heavy: &'a HeavyBodies,
    pub mass_unit: f64,
}

/// Contacts of one kind in one part. A sweep is bound by memory traffic, so `rolling`, `surfaces`,
/// `levers` and `attractions` are empty unless they are needed.
#[derive(Debug, Default)]
pub(super) struct Group {
    /// The index of the part's first sphere.
    start: usize,
    pub batches: Vec<Batch>,
    pub rolling: Vec<Rolling>,
    pub surfaces: Vec<Surface>,
    pub levers: Vec<Levers>,
    pub attractions: Vec<Row>,
    /// The contacts with heavy bodies, and the latest sums of their reactions, each with its body's index.
    pub heavy: Vec<HeavyContact>,
    pub reactions: Vec<(u32, Twist)>,
    /// For a second stage: each batch's final targets, and the impulses below which its impacts turn rigid.
    second_stage: Vec<[Row; 2]>,
    /// Where each run of batches that share no sphere ends.
    pub colour_ends: Vec<usize>,
    /// The index of each contact, and the slots of its sides.
    contacts: Vec<(u32, Pair)>,
    /// The index of the contact in each lane, or [`EMPTY`].
    pub indices: Vec<[u32; WIDTH]>,
    /// The indices of the contacts that rebound.
    pub rebounds: Vec<u32>,
    /// The reduced radii `r*` of each batch in `rolling`, in m.
    pub arms: Vec<Row>,
}

/// Sets a list's length, without the spare capacity that doubling would leave in thousands of lists. Old entries may
/// stay.
fn resize<T: Copy>(list: &mut Vec<T>, count: usize, value: T) {
    if list.capacity() < count || list.capacity() > 2 * count + 8 {
        *list = Vec::with_capacity(count + count / 16);
    }
    list.resize(count, value);
}

/// A row with a value in each lane for which `is_kept` holds, and `idle` in the rest.
#[inline(always)]
fn masked(is_kept: &Mask, idle: f32, value: impl Fn(usize) -> f32) -> Row {
    let mut row = [0.0; WIDTH];
    for lane in 0..WIDTH {
        let bits = value(lane).to_bits() & is_kept[lane] | idle.to_bits() & !is_kept[lane];
        row[lane] = f32::from_bits(bits);
    }
    row
}

/// Like [`masked`], for each component of a vector times a factor, with zero in the other lanes.
#[inline(always)]
fn masked3(is_kept: &Mask, [x, y, z]: &[Row; 3], factor: impl Fn(usize) -> f32) -> [Row; 3] {
    [
        masked(is_kept, 0.0, |lane| x[lane] * factor(lane)),
        masked(is_kept, 0.0, |lane| y[lane] * factor(lane)),
        masked(is_kept, 0.0, |lane| z[lane] * factor(lane)),
    ]
}

#[inline(always)]
fn mask(test: impl Fn(usize) -> bool) -> Mask {
    std::array::from_fn(|lane| u32::from(test(lane)).wrapping_neg())
}

#[inline(always)]
fn any(mask: &Mask) -> bool {
    mask.iter().fold(0, |any, lane| any | lane) != 0
}

impl Group {
    pub fn clear(&mut self) {
        self.contacts.clear();
    }

    #[inline]
    pub fn add(&mut self, index: usize, pair: Pair) {
        self.contacts.push((index as u32, pair));
    }

    /// Whether the group may hold a contact with one of these indices.
    pub fn may_hold(&self, indices: &Range<usize>) -> bool {
        // Contacts are added in ascending order, except that those with heavy bodies come last.
        let ends = self.contacts.first().zip(self.contacts.last());
        !self.heavy.is_empty()
            || ends.is_some_and(|(first, last)| {
                (first.0 as usize) < indices.end && last.0 as usize >= indices.start
            })
    }

    /// Gives each added contact a lane and writes its rows there. `has_levers` says whether sides may be small bodies.
    #[inline(always)]
    pub fn pack(
        &mut self,
        sources: &Sources<impl Problem, impl Subspace>,
        spheres: Range<usize>,
        has_levers: bool,
    ) {
        let (problem, mass_unit) = (sources.reduced.problem, sources.mass_unit);
        let grains = (sources.reduced, sources.small);
        self.start = spheres.start;
        let places = colour(&self.contacts, spheres, &mut self.colour_ends);
        let count = self.colour_ends.last().copied().unwrap_or(0);
        let mut lanes = vec![([EMPTY; WIDTH], [Pair::new(0, None); WIDTH]); count];
        for (&contact, place) in self.contacts.iter().zip(places) {
            let ((indices, pairs), lane) =
                (&mut lanes[place as usize / WIDTH], place as usize % WIDTH);
            (indices[lane], pairs[lane]) = contact;
        }

        let is_boundary = (self.contacts.first()).is_some_and(|entry| entry.1.second().is_none());
        resize(&mut self.batches, count, Batch::default());
        resize(&mut self.indices, count, [EMPTY; WIDTH]);
        let surfaces = if is_boundary { count } else { 0 };
        resize(&mut self.surfaces, surfaces, Surface::default());
        let second_stage = if problem.has_second_stage() { count } else { 0 };
        resize(&mut self.second_stage, second_stage, [[0.0; WIDTH]; 2]);
        resize(
            &mut self.levers,
            if has_levers { count } else { 0 },
            Levers::default(),
        );
        self.heavy.clear();
        self.attractions.clear();
        self.rebounds.clear();
        let per_unit = (1.0 / mass_unit) as f32;
        let units = Units {
            mass: mass_unit as f32,
            per_impulse: per_unit,
            per_bound: if problem.has_fixed_bounds() {
                per_unit
            } else {
                1.0
            },
        };
        let (mut rows, mut rolls) = (ContactRows::default(), false);
        for (number, (indices, pairs)) in lanes.iter_mut().enumerate() {
            let is_used = mask(|lane| indices[lane] != EMPTY);
            self.indices[number] = *indices;
            if indices[WIDTH - 1] == EMPTY {
                for lane in indices.partition_point(|&index| index != EMPTY)..WIDTH {
                    (indices[lane], pairs[lane]) = (indices[0], pairs[0]);
                }
            }
            let [firsts, seconds] = &mut self.batches[number].sides;
            for (lane, pair) in pairs.iter().enumerate() {
                firsts[lane] = Address::new(pair.first() - self.start);
                seconds[lane] = Address::new(pair.second().unwrap_or(self.start) - self.start);
            }
            if has_levers {
                *pairs = indices.map(|index| problem.pairs()[index as usize]);
            }
            problem.rows(indices, pairs, &mut rows);
            // A lane that is left over repeats the first contact, and its bit means nothing.
            let flagged = set_bits(rows.rebounds).map(|lane| self.indices[number][lane]);
            (self.rebounds).extend(flagged.filter(|&index| index != EMPTY));
            let mut inverse_masses = [0.0; WIDTH];
            if let Some(levers) = self.levers.get_mut(number) {
                // A lane that is left over may hold anything, and its responses must not be zero.
                rows.normal = [0, 1, 2].map(|axis| {
                    masked(&is_used, (axis / 2) as f32, |lane| rows.normal[axis][lane])
                });
                inverse_masses = levers.write_arms(grains, pairs, mass_unit, &mut rows);
            }
            self.write_normal_rows(number, &rows, &is_used, units);
            if is_boundary && !sources.heavy.numbers.is_empty() {
                (sources.heavy).enlist(grains, (self, number), (pairs, &rows), mass_unit);
            }

            let resists = mask(|lane| (is_used[lane] != 0) & (rows.rolling[lane] > 0.0));
            if !rolls && any(&resists) {
                rolls = true;
                resize(&mut self.rolling, count, Rolling::IDLE);
                self.rolling[..number].fill(Rolling::IDLE);
                resize(&mut self.arms, count, [1.0; WIDTH]);
            }
            if rolls {
                self.arms[number] = self.rolling[number].write(&rows, &resists, is_boundary, units);
            }
            if let Some(levers) = self.levers.get_mut(number) {
                if let Some(surface) = self.surfaces.get(number) {
                    inverse_masses = std::array::from_fn(|lane| {
                        inverse_masses[lane] + surface.inverse_mass[lane]
                    });
                }
                let rolling = if rolls {
                    &self.rolling[number]
                } else {
                    &Rolling::IDLE
                };
                let near = if is_boundary {
                    &[1.0; WIDTH]
                } else {
                    &rolling.lever
                };
                levers.write_responses(&rows.normal, &inverse_masses, near);
            }
        }
        if !rolls {
            self.rolling.clear();
        }
    }

    /// Gives the rows their final targets, and counts the rows that change. `current` says which stored impulse is the
    /// latest.
    #[inline(always)]
    pub fn begin_second_stage(&mut self, current: usize) -> usize {
        let mut changed = [0u32; WIDTH];
        for (number, batch) in self.batches.iter_mut().enumerate() {
            let [targets, rigid_below] = &self.second_stage[number];
            let attraction = self.attractions.get(number).unwrap_or(&[0.0; WIDTH]);
            for lane in 0..WIDTH {
                let impulse = ContactRows::get(&batch.impulse[current & 1], lane);
                let load = impulse.dot(ContactRows::get(&batch.normal, lane)) + attraction[lane];
                let is_impact = rigid_below[lane] > 0.0;
                let is_dropped = is_impact & (load <= AT_BOUND as f32 * attraction[lane]);
                let is_rigid = is_impact & (load < rigid_below[lane]);
                let compliance = select_unpredictable(is_rigid, 0.0, batch.compliance[lane]);
                let target = targets[lane] - compliance * attraction[lane];
                let differs =
                    (target != batch.target[lane]) | (compliance != batch.compliance[lane]);
                changed[lane] += u32::from(differs & !is_dropped);
                batch.target[lane] = select_unpredictable(is_dropped, NO_BOUND as f32, target);
                batch.compliance[lane] = compliance;
            }
        }
        changed.iter().sum::<u32>() as usize
    }

    /// Writes the normal and friction rows of one batch, with its attractions and boundary velocities.
    #[inline(always)]
    fn write_normal_rows(
        &mut self,
        number: usize,
        rows: &ContactRows,
        is_used: &Mask,
        units: Units,
    ) {
        let attraction = masked(is_used, 0.0, |lane| rows.attraction[lane]);
        if any(&mask(|lane| attraction[lane] > 0.0)) {
            self.attractions.resize(self.batches.len(), [0.0; WIDTH]);
            self.attractions[number] = attraction.map(|pull| pull * units.per_impulse);
        }
        let batch = &mut self.batches[number];
        batch.normal = masked3(is_used, &rows.normal, |_| 1.0);
        batch.target = masked(is_used, -1.0, |lane| {
            rows.target[lane] - rows.compliance[lane] * attraction[lane]
        });
        batch.compliance = masked(is_used, 0.0, |lane| rows.compliance[lane] * units.mass);
        batch.friction = masked(is_used, 0.0, |lane| rows.friction[lane] * units.per_bound);
        batch.impulse = [masked3(is_used, &rows.guess[0], |_| units.per_impulse); 2];
        if let Some(second_stage) = self.second_stage.get_mut(number) {
            *second_stage = [
                masked(is_used, -1.0, |lane| rows.final_target[lane]),
                masked(is_used, 0.0, |lane| {
                    rows.rigid_below[lane] * units.per_impulse
                }),
            ];
        }
        if let Some(surface) = self.surfaces.get_mut(number) {
            *surface = Surface {
                velocity: masked3(is_used, &rows.surface[0], |_| 1.0),
                rim: masked3(is_used, &rows.surface[1], |lane| rows.radii[0][lane]),
                inverse_mass: [0.0; WIDTH],
            };
        }
    }
}
