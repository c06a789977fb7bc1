//! Choosing the step and the solver's tolerance, and judging a step that has been solved.
//!
//! Among many chaotic grains the worst contact is always bad, so the step follows means that are weighted by load: a
//! fast stream sets it where it strikes, and a stray grain does not. Only relative motion counts. The worst particle
//! has a limit of its own, beyond which the step is repeated.

mod drives;
mod limit;
mod rates;
mod surplus;

use granule_contact::{Integrator, StepConditions};
use granule_mcp::SolverSettings;

use crate::clock::Clock;
use crate::contacts::{Contacts, Preload};
use crate::error::require;
use crate::physics::Step;
use crate::survey::Survey;
use crate::{Scheme, Settings, SetupError, State, StateError, stored};
pub(crate) use drives::Drive;
use drives::Reversals;
use limit::Bound;
pub use limit::StepLimit;
use rates::Rates;
use surplus::Surplus;

/// How far the solve may throw any one particle off its path, in radii.
const DEFLECTION: f64 = 3.0;

/// A particle that is thrown this many radii further than detection allowed for may have passed into another.
const SURPRISE: f64 = 0.75;

/// How far a jointed body may turn in a step, in rad. A scene's own speeds seldom reach this, but steered ones may, and
/// no contact shows the error.
const JOINTED_TURN: f64 = 0.25;

/// A step that turns out this many times too long is repeated.
const TOO_LONG: f64 = 3.0;

/// A step is at most this many times as long as the bound on the one before it.
const GROWTH: f64 = 1.5;

/// The shortest step, as a share of the longest. It keeps a run from stalling.
const SHORTEST: f64 = 1e-4;

/// The caller may limit the step to no less than this share of the longest.
const LEAST_LIMIT: f64 = 0.01;

/// The most attempts at one step, and how many of them may only search more widely.
const ATTEMPTS: u32 = 8;
const WIDER_SEARCHES: u32 = 2;

/// In driven material, the speeds that the solver leaves unsolved may be this share of those at which contacts move.
const UNSOLVED: f64 = 0.2;

/// The tightest tolerance that is chosen for driven material. Single precision can still meet it.
const TIGHTEST: f64 = 3e-5;

/// A solve that ended at this many times the tolerance that its result asks for is repeated.
const TOO_LOOSE: f64 = 4.0;

/// The second stage's tolerance is up to this many times the first's, since the next step stops any closing that it leaves.
const LOOSER: f64 = 2.5;

/// The second stage's tolerance is also at most this share of the energy that an impact loses, plus a least value.
const UNSOLVED_LOSS: f64 = 0.02;
const TIGHTEST_REBOUND: f64 = 5e-6;

/// The most that normals are turned ahead, as a share of the step.
const LOOKAHEAD: f64 = 0.7;

/// The most work that turning normals ahead may supply, as a share of the work that closing contacts take.
const RETURNED: f64 = 0.5;

/// When the step is chosen, no contact's force counts as more than this many times the mean.
const OUTLIER: f64 = 50.0;

/// The step control, with all that it carries from one step to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Controller {
    rates: Rates,
    /// The step that the last one asked for, once there has been one.
    wanted: Option<Bound>,
    /// The solver's tolerance that driven material asks for.
    tolerance: Option<f64>,
    /// The fastest that any contact has closed so far, in m/s.
    fastest_approach: f64,
    surplus: Surplus,
    /// The attempts at this step that have been rejected, and those of them that only widened the search for contacts.
    pub repeats: u32,
    wider_searches: u32,
    /// The force on a typical contact, in N, in an attempt that was rejected because its contacts sank too deep.
    surprising_force: f64,
    /// The bound on this step, which a fixed step ignores.
    pub bound: Bound,
    reversals: Vec<Reversals>,
    /// The longest step that the caller allows, in s, if that is shorter than the clock's.
    allowed_step: Option<f64>,
}

stored!(Controller {
    "rates" => rates, "wanted" => wanted, "tolerance" => tolerance, "hardest_blow" => fastest_approach,
    "surplus" => surplus, "repeats" => repeats, "wider_searches" => wider_searches, "surprising_force" => surprising_force
} or Controller::default());

/// What is to become of an attempt at a step.
pub(crate) enum Verdict {
    Accept,
    /// Detect and solve again over the same time, with the tolerance or the rows that the controller has changed.
    Retry,
    /// Detect and solve again, with a search that allows for this attempt's deflections. The step may be shorter now.
    RetryWider,
}

fn adapts(settings: &Settings) -> bool {
    settings.adaptive && settings.scheme == Scheme::Spook
}

impl Controller {
    /// Sets the length of the coming step. `turn_rate` is that of the fastest jointed body, in rad/s.
    pub fn plan(&mut self, clock: &mut Clock, settings: &Settings, turn_rate: f64) {
        (self.repeats, self.wider_searches, self.surprising_force) = (0, 0, 0.0);
        let (step, cause) = (clock.longest, StepLimit::Longest);
        let allowed = self.allowed_step.unwrap_or(step);
        let wanted = self.wanted.unwrap_or(Bound { step, cause });
        let for_drives = self.step_for_drives(clock, settings.accuracy);
        self.bound = Bound {
            step: allowed,
            cause,
        }
        .least(wanted.step, wanted.cause)
        .least(for_drives, StepLimit::Frequency)
        .least(
            JOINTED_TURN / (settings.accuracy * turn_rate),
            StepLimit::Curvature,
        );
        let length = if adapts(settings) {
            self.bound.step
        } else {
            step
        };
        clock.plan(length.max(SHORTEST * step));
    }

    /// Shortens the longest step that is taken, unless that would leave the step no room to adapt.
    pub fn limit_step(&mut self, seconds: f64, longest: f64) -> Result<(), SetupError> {
        let rule = "at least a hundredth of the longest step";
        require(
            seconds >= LEAST_LIMIT * longest,
            "a limit on the step",
            rule,
        )?;
        if seconds < self.allowed_step.unwrap_or(longest) {
            self.allowed_step = Some(seconds);
        }
        Ok(())
    }

    /// Decides whether a solved attempt can stand. If it cannot, this prepares the next, and may shorten the clock's step.
    pub fn judge(&mut self, survey: &Survey, clock: &mut Clock, settings: &Settings) -> Verdict {
        let (step, accuracy, mut rates) = (clock.step, settings.accuracy, self.rates);
        rates.add(survey);
        let typical = rates.bound(accuracy);
        let hardest = step * (DEFLECTION / accuracy) / survey.deflection;
        let next = typical.least(0.7 * hardest, StepLimit::Impact);
        let can_shorten = adapts(settings) && step > 2.0 * SHORTEST * clock.longest;
        let is_too_long = can_shorten && step > hardest.min(TOO_LONG * typical.step);

        let tolerance = (survey.work.drives != 0.0 && survey.effort > 0.0)
            .then(|| (UNSOLVED * survey.activity / survey.effort).max(TIGHTEST));
        // A solve that was already asked for about that tolerance would end no better if it were repeated.
        let reached = survey.residual.min(self.tolerance.unwrap_or(f64::INFINITY));
        let is_unsolved = adapts(settings)
            && settings.solver.accelerate
            && tolerance.is_some_and(|needed| reached > TOO_LOOSE * needed);
        let is_surprising = |force: &f64| *force > 2.0 * self.expected_force();
        let surprising_force = survey.sinking.surprising_force().filter(is_surprising);
        let may_have_missed = survey.unexpected_deflection > SURPRISE / accuracy
            && self.wider_searches < WIDER_SEARCHES;

        let may_repeat = self.repeats + 1 < ATTEMPTS;
        let verdict = if may_repeat && is_too_long {
            self.bound = next;
            clock.plan(next.step.max(SHORTEST * clock.longest));
            Verdict::RetryWider
        } else if may_repeat && let Some(force) = surprising_force {
            self.surprising_force = force;
            Verdict::Retry
        } else if may_repeat && is_unsolved {
            self.tolerance = tolerance;
            Verdict::Retry
        } else if may_repeat && may_have_missed {
            self.wider_searches += 1;
            Verdict::RetryWider
        } else if may_repeat && self.surplus.rejects(survey.rebounds) {
            Verdict::Retry
        } else {
            self.surplus.add(survey.rebounds);
            (self.rates, self.tolerance) = (rates, tolerance);
            // A bound that was far below the shortest step would take thousands of steps to grow back, and zero never would.
            let grown = GROWTH * self.bound.step.max(SHORTEST * clock.longest);
            self.wanted = Some(next.least(grown, self.bound.cause));
            return Verdict::Accept;
        };
        self.repeats += 1;
        verdict
    }

    /// Takes note of the contacts that have been found, and returns the integrator that is to make their rows.
    pub fn prepare_rows(&mut self, contacts: &Contacts, step: &Step) -> Integrator {
        self.fastest_approach = self.fastest_approach.max(contacts.fastest_approach);
        if contacts.preload == Preload::Elastic {
            // A preloaded packing starts without its friction forces, and would slip unless they were solved tightly.
            self.tolerance = Some(TIGHTEST);
        }
        let radius = Some(contacts.sorted.least_radius).filter(|radius| radius.is_finite());
        let mut conditions = self.conditions(radius.unwrap_or(0.0), step);
        conditions.fastest_approach = contacts.fastest_approach;
        Integrator::new(&conditions)
    }

    /// What contact rows take from the settings and from earlier steps, where the least radius is as given.
    pub fn conditions(&self, least_radius: f64, step: &Step) -> StepConditions {
        let (settings, mut given) = (step.settings, StepConditions::default());
        (given.times, given.gravity) = (step.clock.times(), settings.gravity.length());
        (given.is_rigid, given.ignores_gaps) =
            (settings.scheme != Scheme::Spook, !settings.anticipate);
        (given.impact_speed, given.least_radius) = (settings.impact_speed, least_radius);
        given.fastest_approach_yet = self.fastest_approach;
        given.typical_force = self.expected_force();
        // Turning normals ahead supplies work, so it is done only as far as closing contacts take that work away. A smooth
        // motion has no closing contacts, and is second order as it is.
        given.lookahead = (RETURNED * self.rates.lag.value()).min(LOOKAHEAD);
        given.restitution_held_back = self.surplus.held_back;
        given
    }

    pub fn solver_settings(&self, step: &Step) -> SolverSettings {
        let (settings, mut solver) = (step.settings, step.settings.solver);
        // Without acceleration, the solver is the paper's, whose sweeps could not meet a tight tolerance.
        let asked = self.tolerance.filter(|_| solver.accelerate);
        solver.tolerance = solver.tolerance.min(asked.unwrap_or(f64::INFINITY)) / settings.accuracy;
        let restitution =
            (step.materials.laws().iter()).fold(0.0, |most, law| law.restitution.max(most));
        let loss = 1.0 - restitution * restitution;
        let second =
            (LOOSER * settings.solver.tolerance).min(UNSOLVED_LOSS * loss + TIGHTEST_REBOUND);
        if solver.tolerance > 0.0 {
            solver.second_looseness = (second / settings.accuracy / solver.tolerance).min(LOOSER);
        }
        solver
    }

    /// How far from a particle's free path, in radii, detection looks for what it may be thrown at.
    pub fn search_reach(&self) -> f64 {
        if self.wider_searches > 0 {
            DEFLECTION
        } else {
            1.0
        }
    }

    /// The force that a typical contact is expected to bear, in N.
    fn expected_force(&self) -> f64 {
        self.rates.force.value().max(self.surprising_force)
    }

    /// A contact force beyond this, in N, is far outside the rest.
    pub fn outlier_force(&self) -> f64 {
        let force = OUTLIER * self.rates.force.value();
        if force > 0.0 { force } else { f64::INFINITY }
    }

    pub fn save(&self, state: &mut State) {
        state.put("world.control", self);
        state.put("world.reversals", &self.reversals);
        if let Some(seconds) = &self.allowed_step {
            state.put("world.allowed_step", seconds);
        }
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let given = std::mem::take(&mut self.reversals);
        *self = state.get_if_saved("world.control")?.unwrap_or_default();
        self.reversals = state.get_if_saved("world.reversals")?.unwrap_or(given);
        self.allowed_step = state.get_if_saved("world.allowed_step")?;
        Ok(())
    }
}

#[test]
fn the_step_recovers_from_a_bond_that_broke_while_no_contact_bore_a_load() {
    let mut settings = Settings::new(0.01);
    settings.adaptive = true;
    let (mut clock, mut controller) = (Clock::after(1, &settings), Controller::default());
    let mut lengths = Vec::new();
    for step in 0..60 {
        controller.plan(&mut clock, &settings, 0.0);
        let mut survey = Survey {
            times: clock.times(),
            count: 1.0,
            ..Survey::default()
        };
        match step {
            0 => survey.bond_excess = 1.0,
            _ => survey.activity = 1.0,
        }
        while !matches!(
            controller.judge(&survey, &mut clock, &settings),
            Verdict::Accept
        ) {}
        lengths.push(clock.step);
        clock.advance();
    }
    assert!(lengths[0] < 0.001 && lengths[59] > 0.009, "{lengths:?}");
}
