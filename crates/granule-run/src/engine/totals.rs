//! What the steps of a run add up to.

use glam::DVec3;
use granule_aggregate::Aggregates;
use granule_format::Description;
use granule_world::{Energy, PhaseSeconds, State, StateError, StepReport, World, stored};

use super::step_record::StepRecord;
use crate::model::{Model, Setup, View};

/// A solve counts as unconverged if it runs out of sweeps with a residual over this many times its tolerance.
pub(super) const FAR_FROM_TOLERANCE: f64 = 5.0;

/// Overlaps beyond these shares of the least diameter change how a bed packs and flows.
const LARGE_MEAN_OVERLAP: f64 = 0.05;
const LARGE_MAX_OVERLAP: f64 = 0.3;

/// The figures of the steps' reports, summed over all steps unless a field says otherwise.
#[derive(Default)]
pub(super) struct Totals {
    /// The report of the last step.
    pub last: StepReport,
    pub phases: PhaseSeconds,
    /// The wall time of a hybrid's estimates of its error, in s.
    pub monitor_seconds: f64,
    pub sweep_seconds: f64,
    pub contact_sweeps: u64,
    pub contacts: u64,
    pub sweeps: u64,
    pub frictionless_sweeps: u64,
    pub impact_sweeps: u64,
    pub summed_overlap: f64,
    pub residual: f64,
    pub reduction_level: f64,
    pub worst_residual: f64,
    /// The number of steps whose solve ended far from the tolerance.
    pub unconverged_steps: u64,
    /// The number of steps with large overlaps.
    pub overlapping_steps: u64,
    /// The deepest overlap of the run, in m.
    pub deepest_overlap: f64,
    /// The deepest overlap at time zero, in m, if the overlaps were large then.
    pub first_overlap: Option<f64>,
    pub interval: Interval,
    pub stepping: StepRecord,
    /// The ledger's balance at time zero, in J, from which its error is counted. Release 0.1.0 did not save it.
    first_energy: Option<f64>,
    /// The number of looks at which the air's drag mattered, and of those at which the grains would have disturbed real air.
    pub air_looks: [u64; 2],
    /// Whether the run was begun by release 0.1.0, so that its series has no columns for the step and the ledger.
    pub has_short_series: bool,
}

/// Sums over the steps since the last row of the series. A step's weight is its [`World::force_time`] divided by the
/// longest step.
#[derive(Default)]
pub(super) struct Interval {
    /// The number of steps taken at that row.
    pub start: u64,
    /// The mass that each sink had removed at that row, in kg.
    pub drained: Vec<f64>,
    /// The weighted sum of the force on each body, in N.
    pub forces: Vec<DVec3>,
    pub joints: Vec<JointLoad>,
    /// The weighted sum of each step's total overlap, in m.
    pub summed_overlap: f64,
    /// The time of that row in longest steps, and the sum of the weights. Release 0.1.0 saved neither.
    start_and_weight: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct JointLoad {
    pub force: DVec3,
    pub torque: DVec3,
    pub motor_force: f64,
}

stored!(JointLoad {
    "force" => force,
    "torque" => torque,
    "motor_force" => motor_force
});
stored!(Interval {
    "start" => start,
    "drained" => drained,
    "forces" => forces,
    "joints" => joints,
    "summed_overlap" => summed_overlap;
    "beats" => start_and_weight
});
stored!(Totals {
    "last" => last,
    "phases" => phases,
    "sweep_seconds" => sweep_seconds,
    "contact_sweeps" => contact_sweeps,
    "contacts" => contacts,
    "sweeps" => sweeps,
    "frictionless_sweeps" => frictionless_sweeps,
    "impact_sweeps" => impact_sweeps,
    "summed_overlap" => summed_overlap,
    "residual" => residual,
    "reduction_level" => reduction_level,
    "worst_residual" => worst_residual,
    "unconverged_steps" => unconverged_steps,
    "overlapping_steps" => overlapping_steps,
    "deepest_overlap" => deepest_overlap,
    "first_overlap" => first_overlap,
    "interval" => interval;
    "stepping" => stepping,
    "first_energy" => first_energy,
    "has_short_series" => has_short_series,
    "monitor_seconds" => monitor_seconds,
    "air_looks" => air_looks
});

impl Interval {
    /// An interval that begins now.
    pub fn new(view: View) -> Self {
        let (world, scene) = (view.world, &view.setup.scene);
        Self {
            start: world.steps(),
            drained: (0..scene.sinks.len())
                .map(|sink| world.drained(sink).mass)
                .collect(),
            forces: vec![DVec3::ZERO; scene.bodies.len()],
            joints: vec![JointLoad::default(); scene.joints.len()],
            summed_overlap: 0.0,
            start_and_weight: Some([world.time_in_longest_steps(), 0.0]),
        }
    }

    /// Whether a restored interval agrees with the scene and with the number of steps taken.
    fn fits(&self, scene: &Description, steps: u64) -> bool {
        self.start <= steps
            && [self.drained.len(), self.forces.len(), self.joints.len()]
                == [scene.sinks.len(), scene.bodies.len(), scene.joints.len()]
    }

    /// The start and the weight so far, given the steps taken. Release 0.1.0 had fixed steps, each of weight 1.
    fn start_and_weight(&self, steps: u64) -> [f64; 2] {
        self.start_and_weight
            .unwrap_or([self.start as f64, (steps - self.start) as f64])
    }

    /// The time that the interval covers and the sum of its weights, both in longest steps. An empty interval gives 1
    /// for each, so that means can be divided by them.
    pub fn spans(&self, world: &World) -> [f64; 2] {
        let [start, weight] = self.start_and_weight(world.steps());
        [world.time_in_longest_steps() - start, weight]
            .map(|span| if span > 0.0 { span } else { 1.0 })
    }

    fn add(&mut self, report: &StepReport, world: &World) {
        let weight = world.force_time() / world.settings().time_step;
        let [start, before] = self.start_and_weight(world.steps() - 1);
        self.start_and_weight = Some([start, before + weight]);
        self.summed_overlap += weight * report.summed_overlap;
        for (body, sum) in self.forces.iter_mut().enumerate() {
            *sum += weight * world.body_force(body);
        }
        for (joint, sum) in self.joints.iter_mut().enumerate() {
            let reading = world.joint(joint);
            sum.force += weight * reading.force;
            sum.torque += weight * reading.torque;
            sum.motor_force += weight * reading.motor_force;
        }
    }
}

impl Totals {
    pub fn new(view: View) -> Self {
        let mut totals = Self {
            interval: Interval::new(view),
            ..Self::default()
        };
        totals.first_energy = Some(totals.energy(view).1);
        totals
    }

    /// The energy ledger, and the energy that it does not explain, in J.
    pub fn energy(&self, view: View) -> (Energy, f64) {
        let mut energy = view.world.energy();
        if let Some(aggregates) = view.reductions.get::<Aggregates>() {
            aggregates.add_energy(view.world, &mut energy);
        }
        if let Some(body) = view.coupled_body() {
            body.add_energy(&mut energy);
        }
        energy.dissipated = energy.dissipated.max(self.stepping.dissipated);
        let balance = energy.kinetic + energy.potential + energy.dissipated - energy.work_in;
        (energy, balance - self.first_energy.unwrap_or(0.0))
    }

    /// The totals in the state that the world has been restored from.
    pub fn restored(state: &State, view: View) -> Result<Self, StateError> {
        let mut totals: Self = state.get("totals")?;
        let fits = totals.interval.fits(&view.setup.scene, view.world.steps());
        StateError::unless(fits, "totals.interval")?;
        // Release 0.1.0 kept no ledger, so the ledger of its runs begins where they are resumed.
        if totals.first_energy.is_none() {
            totals.first_energy = Some(totals.energy(view).1);
            totals.has_short_series = true;
        }
        Ok(totals)
    }

    pub fn add(&mut self, report: &StepReport, model: &Model) {
        super::air::look(model.stale_world(), &mut self.air_looks);
        let (setup, world) = (&model.setup, model.stale_world());
        self.last = *report;
        self.stepping.add(report);
        self.phases += report.phases;
        self.sweep_seconds += report.sweep_seconds;
        self.contact_sweeps += report.contact_sweeps;
        self.contacts += report.contacts as u64;
        self.sweeps += u64::from(report.sweeps);
        self.impact_sweeps += u64::from(report.impact_sweeps);
        self.frictionless_sweeps += u64::from(report.frictionless_sweeps);
        self.summed_overlap += report.summed_overlap;
        self.residual += report.residual;
        self.reduction_level += model.progress().reduction_level.unwrap_or(0.0);
        self.worst_residual = self.worst_residual.max(report.residual);
        // A tolerance of zero asks for a fixed number of sweeps, not for any residual.
        let solver = &setup.scene.solver;
        self.unconverged_steps += u64::from(
            solver.tolerance > 0.0
                && report.sweeps - report.frictionless_sweeps >= solver.max_iterations
                && report.residual > FAR_FROM_TOLERANCE * solver.tolerance,
        );

        let smallest = least_diameter(setup);
        self.deepest_overlap = self.deepest_overlap.max(report.max_overlap);
        // The mean is also taken over all particles, since in a dilute flow the few that touch are not typical.
        let particles = world.particle_count().max(1) as f64;
        if report.mean_overlap.min(report.summed_overlap / particles)
            > LARGE_MEAN_OVERLAP * smallest
            || report.max_overlap > LARGE_MAX_OVERLAP * smallest
        {
            self.overlapping_steps += 1;
            if world.steps() == 1 {
                self.first_overlap = Some(report.max_overlap);
            }
        }
        self.interval.add(report, world);
    }
}

/// The least diameter of any source, in m. It is infinite in a scene without particles.
pub(super) fn least_diameter(setup: &Setup) -> f64 {
    setup.least_diameter().unwrap_or(f64::INFINITY)
}
