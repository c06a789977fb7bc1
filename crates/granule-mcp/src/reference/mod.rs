//! Projected Gauss-Seidel in plain `f64` (Servin and Wang, Algorithm 2, with `Σ λ` in the residual and the sign of
//! the update corrected), for rigid bodies of any inertia and their joints.
//!
//! This is the whole of [`Backend::Reference`](crate::Backend::Reference). The vectorised solver has its own arithmetic
//! for the contacts of spheres, clumps and heavy bodies, which this one therefore checks. It hands the joints, and the
//! contacts of modes and of other bodies, to this module. Those rows are checked by [`conformance`](crate::conformance).

mod body;
mod envelope;
mod joints;
mod modal;
mod row;
mod shared;

use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;

use crate::iteration::{Sums, Sweeper, solve_stages};
use crate::reduced::Reduced;
use crate::{
    BodyPoint, Contact, Image, Impulse, Modes, Pair, Problem, Solution, SolverSettings, Subspace,
    Twist,
};
use body::Body;
pub(crate) use envelope::dot;
use joints::Joints;
use modal::{ModalContacts, ModalSides};
use row::Row;
use shared::OutsideImpulse;

pub(crate) fn solve(
    reduced: &Reduced<impl Problem, impl Subspace>,
    settings: &SolverSettings,
) -> Solution {
    let mut system = System::default();
    reduced.for_each_kept(|index, pair, _| system.add(reduced, index, pair));
    system.complete(reduced);
    let (problem, held) = (reduced.problem, reduced.subspace.held_load());
    let stages = problem.has_second_stage();
    let mut solution = Solution {
        velocities: (0..problem.spheres().len())
            .map(|index| reduced.response(index).velocity)
            .collect(),
        impulses: vec![Impulse::ZERO; problem.pairs().len()],
        rebounds: vec![false; problem.pairs().len()],
        travel: vec![DVec3::ZERO; if stages { problem.spheres().len() } else { 0 }],
        report: solve_stages(settings, stages, system.len(), held, &mut system),
        ..Solution::default()
    };
    system.add_to(reduced, &mut solution);
    solution
}

/// Bodies, contact rows and joint rows, assembled for sweeping.
#[derive(Debug, Default)]
pub(crate) struct System {
    bodies: Vec<Body>,
    /// The rows of the problem's pairs, followed by one for each contact between bodies.
    rows: Vec<Row>,
    /// For each row that belongs to a pair, the pair's index in the problem.
    indices: Vec<usize>,
    /// The problem's indices of the contacts that rebound.
    rebounds: Vec<usize>,
    /// The contacts with a modal side, which are not in `rows`.
    modal: ModalContacts,
    joints: Joints,
    has_fixed_bounds: bool,
    /// The velocity of each of `bodies` after the first stage, if a second followed.
    first_stage: Vec<Twist>,
    /// The problem's index of each sphere that has unknowns of its own, with its index in `bodies`.
    spheres: Vec<(usize, usize)>,
    /// The subspace's number of each rigid body, with its index in `bodies`.
    rigid: Vec<(u32, usize)>,
    /// The entries of `spheres` and `rigid` as maps, for looking up.
    sphere_places: FxHashMap<usize, usize>,
    rigid_places: FxHashMap<u32, usize>,
    /// What the vectorised solver's contacts do to each heavy body.
    outside: Vec<OutsideImpulse>,
}

impl System {
    pub fn len(&self) -> usize {
        self.rows.len() + self.modal.len()
    }

    /// Adds a contact, and applies its first guess.
    pub fn add(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        index: usize,
        pair: Pair,
    ) {
        let contact = reduced.problem.contact(index);
        self.rebounds.extend(contact.rebounds.then_some(index));
        let first = self.side(reduced, pair.first(), -contact.normal);
        let second = match pair.second() {
            Some(second) => self.side(reduced, second, contact.normal),
            None => self.boundary(reduced.subspace, reduced.problem.boundary(index), &contact),
        };
        if let Some(sides) = ModalSides::of(reduced, pair) {
            return (self.modal).add(index, sides, [first, second], contact, &mut self.bodies);
        }
        self.rows
            .push(Row::new([first, second], &contact, &mut self.bodies));
        self.indices.push(index);
    }

    /// Adds the contacts between bodies and the joints, after the last of the pairs.
    pub fn complete(&mut self, reduced: &Reduced<impl Problem, impl Subspace>) {
        let (problem, subspace) = (reduced.problem, reduced.subspace);
        for given in problem.body_contacts() {
            let sides = [Some(given.first), given.second]
                .map(|point| self.boundary(subspace, point, &given.contact));
            self.rows
                .push(Row::new(sides, &given.contact, &mut self.bodies));
        }
        let places = Vec::from_iter(problem.joint_rows().iter().map(|row| {
            let sides = row.sides.iter().flatten();
            Vec::from_iter(sides.map(|side| self.place_of(subspace, side.0)))
        }));
        self.joints = Joints::new(problem.joint_rows(), &places, &self.bodies);
        self.has_fixed_bounds = problem.has_fixed_bounds();
    }

    /// The body that a sphere moves with, and the lever from that body's centre of mass to the contact point.
    fn side(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        index: usize,
        outward: DVec3,
    ) -> (usize, DVec3) {
        let sphere = &reduced.problem.spheres()[index];
        let lever = outward * sphere.radius;
        match *reduced.image(index) {
            Image::Own => {
                let place = self.sphere_places.entry(index).or_insert_with(|| {
                    self.spheres.push((index, self.bodies.len()));
                    let inertia = DMat3::IDENTITY / sphere.inertia;
                    let body = Body::new(1.0 / sphere.mass, inertia, sphere.velocity);
                    push(&mut self.bodies, body)
                });
                (*place, lever)
            }
            Image::Prescribed(velocity) => {
                (push(&mut self.bodies, Body::prescribed(velocity)), lever)
            }
            Image::Rigid { body, offset } => {
                (self.place_of(reduced.subspace, body), offset + lever)
            }
            Image::Modal { .. } => (push(&mut self.bodies, Body::prescribed(Twist::ZERO)), lever),
        }
    }

    /// The body and the lever of a side that is not a sphere: a point of a rigid body, or a prescribed surface.
    fn boundary(
        &mut self,
        subspace: &impl Subspace,
        point: Option<BodyPoint>,
        contact: &Contact,
    ) -> (usize, DVec3) {
        if let Some(point) = point {
            return (self.place_of(subspace, point.body), point.lever);
        }
        let surface = Body::prescribed(contact.surface);
        (push(&mut self.bodies, surface), DVec3::ZERO)
    }

    /// The index in `bodies` of one of the subspace's rigid bodies, which is added on first use.
    fn place_of(&mut self, subspace: &impl Subspace, number: u32) -> usize {
        *self.rigid_places.entry(number).or_insert_with(|| {
            let body = subspace.body(number);
            self.rigid.push((number, self.bodies.len()));
            let body = Body::new(1.0 / body.mass, body.inertia.inverse(), body.velocity);
            push(&mut self.bodies, body)
        })
    }

    /// Visits each sphere that has unknowns of its own, with its index in the problem and its velocity in this system.
    pub fn spheres(&mut self, mut visit: impl FnMut(usize, &mut Twist)) {
        for &(index, body) in &self.spheres {
            visit(index, &mut self.bodies[body].velocity);
        }
    }

    /// Calls `work` on the row of every contact, in the order of a sweep.
    fn each_row(&mut self, mut work: impl FnMut(&mut Row, &mut [Body])) {
        for row in &mut self.rows {
            work(row, &mut self.bodies);
        }
        self.modal.each(&mut self.bodies, work);
    }

    pub fn extrapolate(&mut self, extrapolation: f64) {
        self.each_row(|row, bodies| row.extrapolate(extrapolation, bodies));
        (self.outside.iter_mut()).for_each(|it| it.extrapolate(extrapolation, &mut self.bodies));
    }

    /// Solves the joints for the contacts' present impulses, and then relaxes each contact once.
    pub fn relax(&mut self) -> Sums {
        self.joints.solve(&mut self.bodies);
        let (mut sums, has_fixed_bounds) = (Sums::default(), self.has_fixed_bounds);
        self.each_row(|row, bodies| sums = sums + row.relax(has_fixed_bounds, bodies));
        sums
    }

    /// Twice the kinetic energy of the change that the impulses made to some bodies.
    fn work(&self, places: impl Iterator<Item = usize>) -> f64 {
        places.map(|place| self.bodies[place].work()).sum()
    }

    /// [`Sweeper::imbalance`], without the spheres' kinetic energy.
    pub fn imbalance_without_spheres(&mut self) -> Sums {
        self.joints.release(&mut self.bodies);
        let work = self.work(self.rigid.iter().map(|entry| entry.1))
            - self.joints.work_resisted(&self.bodies);
        self.joints.solve(&mut self.bodies);
        let mut sums = Sums::of_size((work + self.modal.work()).max(0.0));
        self.each_row(|row, bodies| sums = sums + row.imbalance(bodies));
        sums
    }

    /// Writes these rows' impulses to `solution`, and adds their effect to its velocities.
    ///
    /// If there are two stages, `solution.travel` must hold each sphere's first-stage velocity less its final one, as
    /// far as other rows have caused that. The final velocities are added to it here.
    pub fn add_to(
        &mut self,
        reduced: &Reduced<impl Problem, impl Subspace>,
        solution: &mut Solution,
    ) {
        (self.rebounds.iter()).for_each(|&index| solution.rebounds[index] = true);
        self.joints.solve(&mut self.bodies);
        let differences = Vec::from_iter(
            (self.first_stage.iter().zip(&self.bodies)).map(|(&first, body)| first - body.velocity),
        );
        let difference = |body: usize| differences.get(body).copied().unwrap_or_default();

        // The impulses are applied afresh, so that momentum is conserved to the rounding of `f64`.
        self.joints.release(&mut self.bodies);
        self.spheres(|index, velocity| *velocity = solution.velocities[index]);
        for &(_, body) in &self.rigid {
            self.bodies[body].velocity = self.bodies[body].free;
        }
        (self.outside.iter_mut()).for_each(|it| it.reapply(&mut self.bodies));
        let mut impulses = (self.rows.iter_mut()).map(|row| row.reapply(&mut self.bodies));
        for (&index, impulse) in self.indices.iter().zip(&mut impulses) {
            solution.impulses[index] = impulse;
        }
        solution.body_impulses = impulses.collect();
        (self.modal).add_to(reduced.subspace, &mut self.bodies, solution);
        self.joints.solve(&mut self.bodies);
        solution.joint_impulses = self.joints.impulses();

        self.spheres(|index, velocity| solution.velocities[index] = *velocity);
        let velocity = |&(number, body): &(u32, usize)| (number, self.bodies[body].velocity);
        solution.bodies = self.rigid.iter().map(velocity).collect();
        solution.bodies.sort_unstable_by_key(|entry| entry.0);
        let travel = |&(number, last): &(u32, Twist)| last + difference(self.rigid_places[&number]);
        solution.body_travel = solution.bodies.iter().map(travel).collect();
        if !solution.travel.is_empty() {
            for &(index, body) in &self.spheres {
                solution.travel[index] = difference(body).linear;
            }
        }

        // Spheres that share unknowns follow them, in both stages.
        let has_shared = !self.rigid.is_empty() || !solution.rates.is_empty();
        for (index, &image) in reduced.images.iter().enumerate().take_while(|_| has_shared) {
            let (last, change) = if let Image::Rigid { body, offset } = image
                && let Some(&place) = self.rigid_places.get(&body)
            {
                let last = self.bodies[place].velocity;
                (last.at(offset), difference(place).at(offset))
            } else if let Image::Modal { basis, row } = image
                && let Some(stages) = solution.rate_stages(basis)
            {
                let shapes = reduced.subspace.modes(basis).shapes;
                let [first, last] = stages.map(|rates| Modes::new(shapes, rates).velocity(row));
                (last, first - last)
            } else {
                continue;
            };
            solution.velocities[index] = last;
            if let Some(travel) = solution.travel.get_mut(index) {
                *travel = change.linear;
            }
        }
        for (travel, last) in solution.travel.iter_mut().zip(&solution.velocities) {
            *travel += last.linear;
        }
    }
}

impl Sweeper for System {
    fn sweep(&mut self, extrapolation: f64) -> Sums {
        self.extrapolate(extrapolation);
        self.relax()
    }

    fn imbalance(&mut self) -> Sums {
        self.imbalance_without_spheres()
            + Sums::of_size(self.work(self.spheres.iter().map(|entry| entry.1)))
    }

    fn scale(&mut self, factor: f64) {
        self.each_row(|row, bodies| row.scale(factor, bodies));
        (self.outside.iter_mut()).for_each(|it| it.scale(factor, &mut self.bodies));
    }

    fn begin_second_stage(&mut self) -> bool {
        self.joints.solve(&mut self.bodies);
        self.first_stage = self.bodies.iter().map(|body| body.velocity).collect();
        self.modal.end_first_stage();
        let mut has_changed = false;
        self.each_row(|row, _| has_changed |= row.begin_second_stage());
        has_changed
    }
}

fn push(bodies: &mut Vec<Body>, body: Body) -> usize {
    bodies.push(body);
    bodies.len() - 1
}
