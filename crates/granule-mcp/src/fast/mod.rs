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

mod batch;
mod colour;
mod kernel;
mod lanes;
mod partition;
mod passes;
mod readout;
mod vectors;

use fearless_simd::{Level, dispatch};
use glam::Vec3;

use crate::iteration::{Sums, Sweeper, solve_stages};
use crate::reduced::{Reduced, Response};
use crate::reference::System;
use crate::{Impulse, Problem, SimdLevel, Solution, SolverSettings, Sphere, Subspace, Twist};
use batch::Group;
pub use lanes::prefetch;
use passes::Pass;
use readout::Readout;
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
    between_spheres: Group,
    at_boundaries: Group,
    /// The block's spheres as they were before the last extrapolation, and as they are without any impulse. Both are
    /// empty in a part that joins two halves.
    previous: Vec<Slot>,
    free: Vec<Slot>,
}

impl Part {
    fn groups(&mut self) -> [&mut Group; 2] {
        [&mut self.between_spheres, &mut self.at_boundaries]
    }
}

#[derive(Debug, Default)]
pub(crate) struct FastSolver {
    slots: Vec<Slot>,
    parts: Vec<Part>,
    /// The slots as the first of two stages left them.
    first_stage: Vec<Slot>,
    /// The contacts of rigid bodies and of modes, and the joints. They are relaxed one by one at the end of each sweep.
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
        let packed = self.distribute(reduced);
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
        readout.velocities(reduced, &mut self.parts, &mut solution.velocities);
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
    }

    /// Gives each kept contact to its part or to `body_rows`, and returns the number that went to parts.
    fn distribute(&mut self, reduced: &Reduced<impl Problem, impl Subspace>) -> usize {
        let count = reduced.problem.spheres().len();
        self.slots.resize(count, Slot::default());
        let parts = &mut self.parts;
        parts.resize_with(partition::part_count(count), Part::default);
        (parts.iter_mut().flat_map(Part::groups)).for_each(Group::clear);
        let mut contacts = 0;
        self.body_rows = System::default();
        reduced.for_each_kept(|index, pair, is_of_body| {
            if is_of_body {
                return self.body_rows.add(reduced, index, pair);
            }
            let part = &mut self.parts[partition::part_of(pair)];
            match pair.second() {
                Some(_) => part.between_spheres.add(index, pair),
                None => part.at_boundaries.add(index, pair),
            }
            contacts += 1;
        });
        self.body_rows.complete(reduced);
        contacts
    }

    /// Packs the rows and applies the first guess.
    fn assemble(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        level: Level,
        mass_unit: f64,
    ) {
        partition::visit(&mut self.parts, &mut self.slots, &|part, slots, place| {
            part.previous.clear();
            part.free.clear();
            let spheres = place.start..place.start + slots.len();
            if place.is_block {
                for (index, slot) in spheres.clone().zip(slots.iter_mut()) {
                    *slot = Slot::new(&reduced.response(index), mass_unit);
                }
                part.previous.extend_from_slice(slots);
                part.free.extend_from_slice(slots);
                reduced.problem.prefetch(spheres.clone());
            }
            for group in part.groups() {
                dispatch!(level, _simd => group.pack(reduced.problem, spheres.clone(), mass_unit));
            }
            passes::run(level, part, slots, Pass::Guess)
        });
        self.body_rows.spheres(|index, guessed| {
            let (slot, sphere) = (&mut self.slots[index], &reduced.problem.spheres()[index]);
            let velocity = slot.velocity(sphere.radius) + (*guessed - sphere.velocity);
            slot.set_velocity(velocity, sphere.radius);
        });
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
        let FastSolver { parts, slots, .. } = self.solver;
        partition::visit(parts, slots, &|part, slots, _| {
            passes::run(self.level, part, slots, pass)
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
        let sums = self.run(Pass::Sweep(sweep)) + self.with_bodies(System::relax);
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
