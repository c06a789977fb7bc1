//! The vectorised and threaded solver.
//!
//! Gauss-Seidel depends on the order of the contacts, so the order is fixed by the problem alone and the machine only
//! decides how much of it happens at once:
//!
//! - The spheres are halved by index, again and again, down to blocks that fit the first-level cache. A contact
//!   belongs to the smallest part that holds both its spheres. Two halves share no sphere and are swept in parallel;
//!   the contacts between them follow ([`partition`]).
//! - Within a part, contacts are packed sixteen at a time into batches that share no sphere ([`colour`], [`batch`]). A
//!   batch is one, two or four vectors wide ([`lanes`]), with the same exactly rounded operations in each case
//!   ([`kernel`]).
//! - Clumps are swept as grains ([`small_bodies`], [`levers`]), and free bodies that outweigh the grains on them as
//!   boundaries ([`heavy_bodies`]). What is left is relaxed in `f64` at the end of each sweep.

mod batch;
mod colour;
mod heavy_bodies;
mod kernel;
mod lanes;
mod levers;
mod partition;
mod passes;
mod readout;
mod small_bodies;
mod vectors;

use fearless_simd::{Level, dispatch};
use glam::{Mat3, Vec3};

use crate::iteration::{Sums, Sweeper, solve_stages};
use crate::reduced::{Reduced, Response};
use crate::reference::System;
use crate::{Impulse, Pair, Problem, SimdLevel, Solution, SolverSettings, Sphere, Subspace, Twist};
use batch::{Group, Sources};
use heavy_bodies::HeavyBodies;
pub use lanes::prefetch;
use passes::Pass;
use readout::Readout;
use small_bodies::SmallBodies;
use vectors::Sweep;

/// A sphere as the sweep sees it: velocity, spin times radius, `1/m` and `r²/I`. With the spin scaled so, contacts
/// need no lever arms.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(32))]
struct Slot([f32; 8]);

impl Slot {
    #[inline(always)]
    fn new(response: &Response, mass_unit: f64) -> Self {
        let Twist { linear, angular } = response.velocity;
        let ([x, y, z], rim) = (linear.to_array(), angular * response.radius);
        let masses =
            [response.inverse_mass, response.inverse_rim_mass].map(|inverse| inverse * mass_unit);
        Self([x, y, z, rim.x, rim.y, rim.z, masses[0], masses[1]].map(|number| number as f32))
    }

    fn velocity(&self, radius: f64) -> Twist {
        let [linear, rim] = [0, 3].map(|start| Vec3::from_slice(&self.0[start..]).as_dvec3());
        Twist {
            linear,
            angular: rim / radius,
        }
    }

    fn set_velocity(&mut self, velocity: Twist, radius: f64) {
        velocity.linear.as_vec3().write_to_slice(&mut self.0[..3]);
        let rim = velocity.angular * radius;
        rim.as_vec3().write_to_slice(&mut self.0[3..6]);
    }
}

/// The contacts of one part of the partition.
#[derive(Debug, Default)]
struct Part {
    /// The contacts between spheres and those of spheres at boundaries, and then the same two kinds for contacts in which
    /// a small body takes part.
    groups: [Group; 4],
    /// The block's spheres as they were before the last extrapolation, and as they are without any impulse. Both are
    /// empty in a part that joins two halves.
    previous: Vec<Slot>,
    free: Vec<Slot>,
    /// The block's small bodies: each one's slot, counted from the start of the block, and its tensor `I/r²`.
    small_bodies: Vec<(usize, Mat3)>,
}

impl Part {
    fn groups(&mut self) -> [&mut Group; 4] {
        self.groups.each_mut()
    }

    #[inline(always)]
    fn add(&mut self, index: usize, slots: Pair, has_levers: bool) {
        let kind = 2 * usize::from(has_levers) + usize::from(slots.second().is_none());
        self.groups[kind].add(index, slots);
    }

    /// Runs a pass, with the heavy bodies at these velocities, and sums what its new impulses do to those bodies.
    fn run(&mut self, level: Level, slots: &mut [Slot], pass: Pass, heavy: &[Twist]) -> Sums {
        (self.groups.iter_mut()).for_each(|group| group.follow_heavy_bodies(heavy));
        let sums = passes::run(level, self, slots, pass);
        let written = match pass {
            Pass::Guess => 0,
            Pass::Sweep(sweep) => sweep.current ^ 1,
            Pass::Imbalance { .. } | Pass::Scale(_) => return sums,
        };
        (self.groups.iter_mut()).for_each(|group| group.add_up_reactions(written));
        sums
    }
}

#[derive(Debug, Default)]
pub(crate) struct FastSolver {
    slots: Vec<Slot>,
    parts: Vec<Part>,
    /// The slots as the first of two stages left them.
    first_stage: Vec<Slot>,
    /// The kept contacts that have a rigid or a modal side, with their indices.
    shared: Vec<(u32, Pair)>,
    small: SmallBodies,
    heavy: HeavyBodies,
    /// The joints, and the contacts that no batch can take. They are relaxed one by one at the end of each sweep.
    body_rows: System,
}

impl FastSolver {
    pub fn solve(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        level: SimdLevel,
        settings: &SolverSettings,
        solution: &mut Solution,
    ) {
        let (level, mass_unit) = (level.instructions(), mass_unit(reduced.problem));
        let packed = self.distribute(reduced, mass_unit);
        let contacts = packed + self.body_rows.len();
        self.assemble(reduced, level, mass_unit);
        let mut assembled = Assembled {
            solver: self,
            spheres: reduced.problem.spheres(),
            mass_unit,
            level,
            has_fixed_bounds: reduced.problem.has_fixed_bounds(),
            current: 0,
        };
        let held = reduced.subspace.held_load() / mass_unit;
        let has_second_stage = reduced.problem.has_second_stage();
        solution.report = solve_stages(settings, has_second_stage, contacts, held, &mut assembled);
        let readout = Readout {
            level,
            mass_unit,
            current: assembled.current,
        };
        readout.velocities(
            (reduced, &self.small),
            &mut self.parts,
            &mut solution.velocities,
        );
        let count = reduced.problem.pairs().len();
        solution.impulses.resize(count, Impulse::ZERO);
        readout.impulses(&self.parts, packed == count, &mut solution.impulses);
        solution.rebounds.clear();
        solution.rebounds.resize(count, false);
        for group in self.parts.iter_mut().flat_map(Part::groups) {
            (group.rebounds.iter()).for_each(|&index| solution.rebounds[index as usize] = true);
        }
        solution.travel.clear();
        if has_second_stage {
            let linear = |slot: &Slot| Vec3::from_slice(&slot.0).as_dvec3();
            let stages = self.first_stage.iter().zip(&self.slots);
            (solution.travel).extend(stages.map(|(first, last)| linear(first) - linear(last)));
        }
        self.body_rows.add_to(reduced, solution);
        let first_stage = if has_second_stage {
            &self.first_stage[..]
        } else {
            &[]
        };
        (self.small).add_to(reduced.images, [first_stage, &self.slots], solution);
    }

    /// Gives each kept contact to its part or to `body_rows`, and returns the number that went to parts.
    fn distribute(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        mass_unit: f64,
    ) -> usize {
        let count = reduced.problem.spheres().len();
        self.slots.resize(count, Slot::default());
        let parts = &mut self.parts;
        parts.resize_with(partition::part_count(count), Part::default);
        (parts.iter_mut().flat_map(Part::groups)).for_each(Group::clear);
        let mut contacts = 0;
        self.shared.clear();
        reduced.for_each_kept(|index, pair, is_of_body| {
            match is_of_body {
                true => self.shared.push((index as u32, pair)),
                false => self.parts[partition::part_of(pair)].add(index, pair, false),
            }
            contacts += 1;
        });
        self.small.find(reduced, &self.shared, mass_unit);
        let grains = (reduced, &self.small);
        self.heavy.find(grains, &self.shared);
        self.body_rows = System::default();
        for &(index, pair) in &self.shared {
            let index = index as usize;
            let on_body = (pair.second().is_none()).then(|| reduced.problem.boundary(index));
            let fits =
                (on_body.flatten()).is_none_or(|point| self.heavy.takes(grains, pair, point));
            if let Some(slots) = self.small.slots_of(pair).filter(|_| fits) {
                let has_levers = pair.second().is_some() || self.small.of(pair.first()).is_some();
                self.parts[partition::part_of(slots)].add(index, slots, has_levers);
            } else {
                self.body_rows.add(reduced, index, pair);
                contacts -= 1;
            }
        }
        self.body_rows.complete(reduced);
        (self.body_rows).share(reduced.subspace, &self.heavy.numbers, |number| {
            self.small.home_of_number(number)
        });
        contacts
    }

    /// Gives the heavy bodies the reactions that the last pass summed.
    fn push_heavy_bodies(&mut self, mass_unit: f64) {
        if self.heavy.numbers.is_empty() {
            return;
        }
        let mut sums = vec![Twist::ZERO; self.heavy.numbers.len()];
        let groups = self.parts.iter().flat_map(|part| &part.groups);
        for &(body, reaction) in groups.flat_map(|group| &group.reactions) {
            sums[body as usize] = sums[body as usize] + reaction * mass_unit;
        }
        self.body_rows.set_outside_impulses(&sums);
    }

    /// Packs the rows and applies the first guess.
    fn assemble(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        level: Level,
        mass_unit: f64,
    ) {
        let (small, heavy) = (&self.small, &self.heavy);
        let sources = &Sources {
            reduced,
            small,
            heavy,
            mass_unit,
        };
        partition::visit(&mut self.parts, &mut self.slots, &|part, slots, place| {
            part.small_bodies.clear();
            part.previous.clear();
            part.free.clear();
            let spheres = place.start..place.start + slots.len();
            if place.is_block {
                for (index, slot) in spheres.clone().zip(slots.iter_mut()) {
                    *slot = match small.of(index) {
                        None => Slot::new(&reduced.response(index), mass_unit),
                        Some(body) => body.slot(mass_unit),
                    };
                    if let Some(body) = small.at_home(index) {
                        let rim_mass = body.inverse_rim_mass(mass_unit).inverse_or_zero();
                        part.small_bodies.push((index - place.start, rim_mass));
                    }
                }
                part.previous.extend_from_slice(slots);
                part.free.extend_from_slice(slots);
                reduced.problem.prefetch(spheres.clone());
            }
            for (kind, group) in part.groups.iter_mut().enumerate() {
                dispatch!(level, _simd => group.pack(sources, spheres.clone(), kind >= 2));
            }
            part.run(level, slots, Pass::Guess, &heavy.velocities)
        });
        self.push_heavy_bodies(mass_unit);
        self.body_rows.begin_outside_impulses();
        for (index, change) in self.body_rows.changes_of_spheres() {
            let (slot, radius) = (
                &mut self.slots[index],
                reduced.problem.spheres()[index].radius,
            );
            slot.set_velocity(slot.velocity(radius) + change, radius);
        }
    }
}

/// The solver while it sweeps: after assembly, and before the solution is read out.
struct Assembled<'a> {
    solver: &'a mut FastSolver,
    spheres: &'a [Sphere],
    mass_unit: f64,
    level: Level,
    has_fixed_bounds: bool,
    /// Which of the two stored impulses is the latest.
    current: usize,
}

impl Assembled<'_> {
    /// Copies the spheres' latest velocities to `body_rows`, calls `work`, and converts its sums to the sweep's units.
    fn with_bodies(&mut self, work: impl FnOnce(&mut System) -> Sums) -> Sums {
        let (rows, slots) = (&mut self.solver.body_rows, &self.solver.slots);
        rows.spheres(|index, copy| *copy = slots[index].velocity(self.spheres[index].radius));
        let sums = work(rows);
        Sums::new(sums.error / self.mass_unit, sums.size / self.mass_unit)
    }

    fn run(&mut self, pass: Pass) -> Sums {
        let FastSolver {
            parts,
            slots,
            heavy,
            body_rows,
            ..
        } = self.solver;
        body_rows.read_heavy_bodies(&mut heavy.velocities);
        partition::visit(parts, slots, &|part, slots, _| {
            part.run(self.level, slots, pass, &heavy.velocities)
        })
    }
}

impl Sweeper for Assembled<'_> {
    fn sweep(&mut self, extrapolation: f64) -> Sums {
        let sweep = Sweep {
            extrapolation: extrapolation as f32,
            has_fixed_bounds: self.has_fixed_bounds,
            current: self.current,
        };
        self.current ^= 1;
        // The sweep extrapolates the slots for all their contacts, these included. So the change that this makes to
        // the copies of spheres in `body_rows` is overwritten.
        self.solver.body_rows.extrapolate(extrapolation);
        let batches = self.run(Pass::Sweep(sweep));
        self.solver.push_heavy_bodies(self.mass_unit);
        let sums = batches + self.with_bodies(System::relax);
        let (rows, slots) = (&mut self.solver.body_rows, &mut self.solver.slots);
        rows.spheres(|index, copy| slots[index].set_velocity(*copy, self.spheres[index].radius));
        sums
    }

    fn imbalance(&mut self) -> Sums {
        let current = self.current;
        self.run(Pass::Imbalance { current }) + self.with_bodies(System::imbalance_without_spheres)
    }

    fn scale(&mut self, factor: f64) {
        self.run(Pass::Scale(factor as f32));
        self.solver.body_rows.scale(factor);
    }

    fn begin_second_stage(&mut self) -> bool {
        let (solver, level, current) = (&mut *self.solver, self.level, self.current);
        solver.first_stage.clone_from(&solver.slots);
        let changed = partition::visit(&mut solver.parts, &mut solver.slots, &|part, _, _| {
            let changed =
                |group: &mut Group| dispatch!(level, _simd => group.begin_second_stage(current));
            part.groups().map(changed).iter().sum::<usize>()
        });
        solver.body_rows.begin_second_stage() | (changed > 0)
    }
}

/// A power of two near a typical mass. In kilograms, the squared impulses of a powder would underflow `f32`.
fn mass_unit(problem: &impl Problem) -> f64 {
    let spheres = problem.spheres();
    let sample = spheres.iter().step_by(spheres.len() / 64 + 1);
    let (sum, count) = sample.fold((0, 0), |(sum, count), sphere| {
        (sum + (sphere.mass.to_bits() >> 52), count + 1)
    });
    sum.checked_div(count)
        .map_or(1.0, |exponent| f64::from_bits(exponent << 52))
}
