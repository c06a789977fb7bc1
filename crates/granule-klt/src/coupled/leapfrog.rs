//! A step of a body under impulses from outside, in the two halves between which a world solves its contacts.
//!
//! As in the world, the displacements belong to the end of a step and the rates to its middle.

use glam::DVec3;
use granule_world::{State, StateError};

use super::carried::Carrier;
use super::inertia::{AddedInertia, dot};
use crate::dynamics::Clock;
use crate::error::require;
use crate::fast::{Lanes, flat, flat_mut};
use crate::unknowns::{add, scale};
use crate::{Dynamics, Integrator, KltError};

/// The longest step under added inertia, in radians of the trained motion. Its frequency is then right to 0.2%.
pub(crate) const RESOLUTION: f64 = 0.1;

/// The same in radians of a drive, which also keeps vibrations going that are several times faster than itself.
const DRIVE_RESOLUTION: f64 = 0.03;

/// The most that the step times the damping rate may be. The drag is explicit, and changes the mass by half this share.
const DAMPED: f64 = 0.03;

/// The stiffness is measured again once a particle has moved by this many spacings against the supports.
const RELINEARISE_AFTER: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Leapfrog {
    pub dynamics: Dynamics,
    /// The longest step, in s.
    pub longest: f64,
    /// Each piece's added inertia. The list is empty if the body steps explicitly.
    pub(super) inertia: Vec<AddedInertia>,
    /// The state and the time at which that inertia was found.
    linearised: (Vec<Lanes>, f64),
    /// The rates that the step would end with if nothing touched the body.
    pub predicted: Vec<Lanes>,
    /// Each support's velocity in the last step, and in the predicted one.
    support_rates: Vec<DVec3>,
    pub next_support_rates: Vec<DVec3>,
    carrier: Carrier,
    /// The part of the last step's rates that only carried the body along, and so feels no drag.
    carried: Option<Vec<Lanes>>,
    /// The predicted step's impulse of drag and calming.
    damping_impulse: Vec<Lanes>,
    /// The energy that damping has taken, and the work that impulses from outside have done, in J.
    pub dissipated: f64,
    pub contact_work: f64,
}

impl Dynamics {
    /// Whether every particle moves with a support or in modes whose force is cheap, so that inertia can be added.
    pub(crate) fn is_wholly_modal(&self) -> bool {
        self.equations.neighbours.is_none()
    }

    /// The longest step, in s, that suits the body as a [`CoupledBody`](crate::CoupledBody). A hybrid without free
    /// particles is stable at any step, so only its motion limits it, and that of a still one is infinite.
    pub fn suggested_coupled_step(&self, duration: f64) -> f64 {
        self.coupled_step_with(self.body().damping, duration)
    }

    /// The same for a rate of `damping` in place of the body's, in 1/s.
    pub(crate) fn coupled_step_with(&self, damping: f64, duration: f64) -> f64 {
        let own = match self.is_wholly_modal() {
            true => (RESOLUTION / self.typical_frequency)
                .min(DRIVE_RESOLUTION * self.drives_time_scale()),
            false => self.suggested_step(duration),
        };
        own.min(DAMPED / damping)
    }
}

impl Leapfrog {
    pub fn new(mut dynamics: Dynamics, longest: f64) -> Result<Self, KltError> {
        require(
            dynamics.integrator == Integrator::Verlet && dynamics.time() == 0.0,
            "a body that touches others must use Verlet's integrator, and must not have been advanced",
        )?;
        if !dynamics.is_wholly_modal() {
            dynamics.set_time_step(longest, 0.0)?;
        }
        let (zeros, still) = (
            dynamics.unknowns().zeros(),
            vec![DVec3::ZERO; dynamics.body().supports.len()],
        );
        let mut leapfrog = Self {
            carrier: Carrier::new(&dynamics),
            carried: None,
            dynamics,
            longest,
            inertia: Vec::new(),
            linearised: (zeros.clone(), 0.0),
            predicted: zeros.clone(),
            support_rates: still.clone(),
            next_support_rates: still,
            damping_impulse: zeros,
            dissipated: 0.0,
            contact_work: 0.0,
        };
        leapfrog.linearise();
        Ok(leapfrog)
    }

    fn linearise(&mut self) {
        if self.dynamics.is_wholly_modal() {
            let (state, time) = &self.linearised;
            self.inertia =
                AddedInertia::of_pieces(&mut self.dynamics.equations, state, *time, self.longest);
        }
    }

    /// Finds the added inertia again if the body has changed its shape since, and returns whether it did.
    pub fn follow_stiffness(&mut self) -> bool {
        let (dynamics, (state, time)) = (&self.dynamics, &self.linearised);
        let limit = RELINEARISE_AFTER * dynamics.unknowns().pairs.spacing;
        let has_deformed = || {
            let mut moves = dynamics.displacements();
            (moves
                .iter_mut()
                .zip(dynamics.unknowns().prolong(state, *time, 0)))
            .for_each(|(now, then)| *now -= then);
            let carried = dynamics.body().carried(&moves);
            moves.iter().any(|shift| shift.distance(carried) > limit)
        };
        // The bound is cheap, and spares most steps a visit to every particle.
        let is_stale = !self.inertia.is_empty()
            && dynamics.moved_since(state, *time) > limit
            && has_deformed();
        if is_stale {
            self.linearised = (dynamics.state[0].clone(), dynamics.time());
            self.linearise();
        }
        is_stale
    }

    /// Works out the [`predicted`](Self::predicted) rates for a step whose forces act for `force_time`, both in s.
    pub fn predict(&mut self, step: f64, force_time: f64) {
        let (unknowns, time) = (self.dynamics.unknowns(), self.dynamics.time());
        let (rates, accelerations) = (&self.dynamics.state[1], &self.dynamics.state[2]);
        for (rate, support) in self
            .next_support_rates
            .iter_mut()
            .zip(&unknowns.body.supports)
        {
            *rate = (support.drive.at(time + step)[0] - support.drive.at(time)[0]) / step;
        }
        self.carried = (unknowns.body.damping > 0.0)
            .then(|| self.carrier.rates(&self.dynamics, &self.support_rates))
            .flatten();
        self.damping_impulse.clone_from(rates);
        if let Some(carried) = &self.carried {
            add(&mut self.damping_impulse, -1.0, carried);
        }
        scale(
            &mut self.damping_impulse,
            libm::expm1(-unknowns.body.damping * force_time),
        );
        for (inertia, range) in self.inertia.iter().zip(&unknowns.pieces) {
            let calming = inertia.calming(
                &flat(rates)[range.clone()],
                &self.support_rates,
                force_time / self.longest,
            );
            (flat_mut(&mut self.damping_impulse)[range.clone()]
                .iter_mut()
                .zip(calming))
            .for_each(|(sum, part)| *sum += part);
        }
        self.predicted.clone_from(&self.damping_impulse);
        add(&mut self.predicted, force_time, accelerations);
        for (inertia, range) in self.inertia.iter().zip(&unknowns.pieces) {
            let impulse = &mut flat_mut(&mut self.predicted)[range.clone()];
            let gained =
                |support: usize| self.next_support_rates[support] - self.support_rates[support];
            let carried = inertia.times(&vec![0.0; range.len()], gained);
            (impulse.iter_mut().zip(carried)).for_each(|(impulse, carried)| *impulse -= carried);
            inertia.respond(impulse);
        }
        add(&mut self.predicted, 1.0, rates);
    }

    /// The predicted rates after an impulse, which is given as the change of rates that it causes without added inertia.
    pub fn pushed(&self, mut impulse: Vec<Lanes>) -> Vec<Lanes> {
        for (inertia, range) in self.inertia.iter().zip(&self.dynamics.unknowns().pieces) {
            inertia.respond(&mut flat_mut(&mut impulse)[range.clone()]);
        }
        add(&mut impulse, 1.0, &self.predicted);
        impulse
    }

    /// The impulse that turns the predicted step's drag into one on the mean of the rates before it and these `rates`.
    /// It lets a strongly damped body take long steps where no solver is in the way.
    pub fn drag_correction(&self, mut rates: Vec<Lanes>, force_time: f64) -> Vec<Lanes> {
        let decay = -self.dynamics.body().damping * force_time;
        scale(&mut rates, 0.5 * decay);
        add(
            &mut rates,
            0.5 * decay - libm::expm1(decay),
            &self.dynamics.state[1],
        );
        if let Some(carried) = &self.carried {
            add(&mut rates, libm::expm1(decay) - decay, carried);
        }
        rates
    }

    /// Moves at the rates `travel` until the time `end`, and goes on with the rates `kept`. It fails, and changes
    /// nothing, if the step's own forces would throw a particle by more than a spacing.
    pub fn advance(&mut self, [travel, kept]: [&[Lanes]; 2], end: f64) -> Result<(), KltError> {
        let (step, dynamics) = (end - self.dynamics.time(), &mut self.dynamics);
        let (unknowns, before) = (dynamics.unknowns(), &dynamics.state[1]);
        let changes = flat(&self.predicted)
            .iter()
            .zip(flat(before))
            .zip(flat(&unknowns.reaches));
        let limit = unknowns.pairs.spacing / step;
        if !changes.fold(true, |all, ((after, before), reach)| {
            all & ((after - before).abs() * reach <= limit)
        }) {
            return Err(KltError::Diverged);
        }

        // An impulse works on the mean of the rates before and after it.
        let (mut sum, mut change) = (kept.to_vec(), kept.to_vec());
        add(&mut sum, 1.0, before);
        add(&mut change, -1.0, &self.predicted);
        self.dissipated -= 0.5 * unknowns.dot(&self.damping_impulse, &sum);
        if let Some(carried) = &self.carried {
            self.dissipated += unknowns.dot(&self.damping_impulse, carried);
        }
        self.contact_work += 0.5 * unknowns.dot(&change, &sum);
        for (inertia, range) in self.inertia.iter().zip(&unknowns.pieces) {
            let impulse = inertia.times(&flat(&change)[range.clone()], |_| DVec3::ZERO);
            self.contact_work += 0.5 * dot(&impulse, &flat(&sum)[range.clone()]);
        }

        let [displacements, rates, accelerations] = &mut dynamics.state[..] else {
            unreachable!("Verlet's state has three parts");
        };
        add(displacements, step, travel);
        rates.copy_from_slice(kept);
        dynamics
            .equations
            .accelerate(displacements, end, accelerations);
        dynamics.clock = Clock {
            start: end,
            steps: 0,
            step,
        };
        self.support_rates.clone_from(&self.next_support_rates);
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        state.put("elastic.motion", &self.dynamics.state());
        state.put(
            "elastic.linearised",
            &(flat(&self.linearised.0).to_vec(), self.linearised.1),
        );
        state.put("elastic.support_rates", &self.support_rates);
        state.put("elastic.work", &[self.dissipated, self.contact_work]);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let motion: Vec<f64> = state.get("elastic.motion")?;
        StateError::unless(self.dynamics.restore(&motion).is_ok(), "elastic.motion")?;
        let (numbers, time): (Vec<f64>, f64) = state.get("elastic.linearised")?;
        let linearised = flat_mut(&mut self.linearised.0);
        let fits = numbers.len() == linearised.len()
            && (numbers.iter().chain([&time])).all(|number| number.is_finite());
        StateError::unless(fits, "elastic.linearised")?;
        linearised.copy_from_slice(&numbers);
        self.linearised.1 = time;
        self.linearise();
        self.support_rates = state.get_list("elastic.support_rates", self.support_rates.len())?;
        [self.dissipated, self.contact_work] = state.get("elastic.work")?;
        Ok(())
    }
}
