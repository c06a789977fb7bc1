//! What the steps of a run add up to.

use glam::DVec3;
use granule_format::Description;
use granule_world::{Energy, PhaseSeconds, StepReport, World, stored};

use super::stepping::StepRecord;
use crate::build::Granular;

/// A solve that runs out of sweeps at this many times its tolerance is far from it.
pub(super) const FAR_FROM_TOLERANCE: f64 = 5.0;

/// Overlaps beyond these shares of the least diameter change how a bed packs and flows.
const LARGE_MEAN_OVERLAP: f64 = 0.05;
const LARGE_MAX_OVERLAP: f64 = 0.3;

#[derive(Default)]
pub(super) struct Totals {
    pub last: StepReport,
    pub phases: PhaseSeconds,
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
    /// Steps whose solve ended far from the tolerance.
    pub unconverged_steps: u64,
    /// Steps with large overlaps.
    pub overlapping_steps: u64,
    /// The deepest overlap of the run, in m.
    pub deepest_overlap: f64,
    /// The deepest overlap at time zero, in m, if the overlaps were large then.
    pub first_overlap: Option<f64>,
    pub interval: Interval,
    pub stepping: StepRecord,
    /// The ledger's balance at the start, in J.
    first_energy: Option<f64>,
    /// Whether the run was begun by the first release. Its series has no columns for the step and the ledger.
    pub has_short_series: bool,
}

/// Sums over the steps since the last row of the series. Each step counts as the time that its forces stand for, over
/// the longest step.
#[derive(Default)]
pub(super) struct Interval {
    /// The steps taken by that row, and the mass in each sink then, in kg.
    pub start: u64,
    pub drained: Vec<f64>,
    /// The force on each body, in N.
    pub forces: Vec<DVec3>,
    pub joints: Vec<JointLoad>,
    /// In m.
    pub summed_overlap: f64,
    /// The time of that row, and the sum of the steps' weights, in longest steps. The first release saved neither.
    beats: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct JointLoad {
    pub force: DVec3,
    pub torque: DVec3,
    pub motor_force: f64,
}

stored!(JointLoad { "force" => force, "torque" => torque, "motor_force" => motor_force });
stored!(Interval {
    "start" => start, "drained" => drained, "forces" => forces, "joints" => joints,
    "summed_overlap" => summed_overlap; "beats" => beats
});
stored!(Totals {
    "last" => last, "phases" => phases, "sweep_seconds" => sweep_seconds, "contact_sweeps" => contact_sweeps,
    "contacts" => contacts, "sweeps" => sweeps, "frictionless_sweeps" => frictionless_sweeps,
    "impact_sweeps" => impact_sweeps, "summed_overlap" => summed_overlap, "residual" => residual,
    "reduction_level" => reduction_level, "worst_residual" => worst_residual,
    "unconverged_steps" => unconverged_steps, "overlapping_steps" => overlapping_steps,
    "deepest_overlap" => deepest_overlap, "first_overlap" => first_overlap, "interval" => interval;
    "stepping" => stepping, "first_energy" => first_energy, "has_short_series" => has_short_series
});

impl Interval {
    /// One that begins now.
    pub fn new(simulation: &Granular) -> Self {
        let (world, scene) = (&simulation.world, &simulation.description);
        Self {
            start: world.steps(),
            drained: (0..scene.sinks.len())
                .map(|sink| world.drained(sink).mass)
                .collect(),
            forces: vec![DVec3::ZERO; scene.bodies.len()],
            joints: vec![JointLoad::default(); scene.joints.len()],
            summed_overlap: 0.0,
            beats: Some([world.time_in_longest_steps(), 0.0]),
        }
    }

    /// Whether it can be that of a scene after so many steps.
    pub fn fits(&self, scene: &Description, steps: u64) -> bool {
        self.start <= steps
            && [self.drained.len(), self.forces.len(), self.joints.len()]
                == [scene.sinks.len(), scene.bodies.len(), scene.joints.len()]
    }

    /// Its start and its weight so far, when so many steps have been added to it in all.
    fn beats(&self, steps: u64) -> [f64; 2] {
        self.beats
            .unwrap_or([self.start as f64, (steps - self.start) as f64])
    }

    /// The time that it covers, and the time that its forces stand for, in longest steps. Neither is zero.
    pub fn spans(&self, world: &World) -> [f64; 2] {
        let [start, weight] = self.beats(world.steps());
        [world.time_in_longest_steps() - start, weight]
            .map(|span| if span > 0.0 { span } else { 1.0 })
    }

    fn add(&mut self, report: &StepReport, world: &World) {
        let weight = world.force_time() / world.settings().time_step;
        let [start, before] = self.beats(world.steps() - 1);
        self.beats = Some([start, before + weight]);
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
    pub fn new(simulation: &Granular) -> Self {
        let mut totals = Self {
            interval: Interval::new(simulation),
            ..Self::default()
        };
        totals.first_energy = Some(totals.energy(&simulation.world).1);
        totals
    }

    /// The ledger, and the energy that it does not explain, in J. The particles must be up to date.
    pub fn energy(&self, world: &World) -> (Energy, f64) {
        let mut energy = world.energy();
        energy.dissipated = energy.dissipated.max(self.stepping.dissipated);
        let balance = energy.kinetic + energy.potential + energy.dissipated - energy.work_in;
        (energy, balance - self.first_energy.unwrap_or(0.0))
    }

    /// Prepares totals that were saved. The first release kept no ledger, so that of its runs begins where they go on.
    pub fn go_on(&mut self, world: &World) {
        if self.first_energy.is_none() {
            self.first_energy = Some(self.energy(world).1);
            self.has_short_series = true;
        }
    }

    pub fn add(&mut self, report: &StepReport, simulation: &Granular) {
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
        self.reduction_level += simulation.reduction_level().unwrap_or(0.0);
        self.worst_residual = self.worst_residual.max(report.residual);
        // A tolerance of zero asks for a fixed number of sweeps, not for any residual.
        let solver = &simulation.description.solver;
        self.unconverged_steps += u64::from(
            solver.tolerance > 0.0
                && report.sweeps - report.frictionless_sweeps >= solver.max_iterations
                && report.residual > FAR_FROM_TOLERANCE * solver.tolerance,
        );

        let smallest = simulation
            .overview
            .diameters
            .map_or(f64::INFINITY, |range| range.0);
        self.deepest_overlap = self.deepest_overlap.max(report.max_overlap);
        // In a dilute flow, the few particles that touch do not speak for the rest.
        let particles = simulation.world.particle_count().max(1) as f64;
        if report.mean_overlap.min(report.summed_overlap / particles)
            > LARGE_MEAN_OVERLAP * smallest
            || report.max_overlap > LARGE_MAX_OVERLAP * smallest
        {
            self.overlapping_steps += 1;
            if simulation.world.steps() == 1 {
                self.first_overlap = Some(report.max_overlap);
            }
        }
        self.interval.add(report, &simulation.world);
    }
}
