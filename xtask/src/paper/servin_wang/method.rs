//! The columns of Table 3, and our own three, as settings of a scene.

use crate::granule::Job;

// The thresholds of the paper's Table 2. A bound that is left out is unlimited.
const MERGE: &str = "merge: (velocity: (incident: 0.0025, separating: 0.0025, tangential: 0.0025, rolling: 0.5), \
    acceleration: (incident: 5, separating: 5, tangential: 5), steps: 1), economise: false";
const CONTACT_SPLIT: &str = "Split(velocity: (incident: 0.15, tangential: 0.15), depth: 2)";
const TRIAL_VELOCITY: &str = "(incident: 2.6, separating: 0.26, tangential: 0.26)";

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Reference500,
    Reference150,
    /// Aggregates are split by contact events, and by a sensor in this region.
    ContactAndSensor(&'static str),
    TrialForce,
    TrialForceAndVelocity,
    Default,
    /// The default solver, with the effective radius in the rolling bound in place of twice that radius.
    HalfRolling,
    Aggregates,
}

impl Method {
    pub fn label(self) -> &'static str {
        match self {
            Self::Reference500 => "ref-500",
            Self::Reference150 => "ref-150",
            Self::ContactAndSensor(_) => "cs-150",
            Self::TrialForce => "tr-150-50-f",
            Self::TrialForceAndVelocity => "tr-150-50-fv",
            Self::Default => "default",
            Self::HalfRolling => "half-rolling",
            Self::Aggregates => "Aggregates()",
        }
    }

    pub fn is_reduced(self) -> bool {
        !matches!(
            self,
            Self::Reference500 | Self::Reference150 | Self::Default | Self::HalfRolling
        )
    }

    pub fn apply(self, job: Job) -> Job {
        let sweeps = |job: Job, count: u32, warm: bool| {
            job.set(&format!("solver=(warm_start: {warm}, accelerate: false, tolerance: 0, max_iterations: {count})"))
        };
        let reduced = |job: Job, split: String| {
            sweeps(job, 150, true).set(&format!("reduction=Aggregates({MERGE}, {split})"))
        };
        let trial = |velocity: &str| {
            format!("contacts: Off, trial: Full(iterations: 50, velocity: {velocity}, force: 0.15)")
        };
        match self {
            Self::Reference500 => sweeps(job.resolved(), 500, false),
            Self::Reference150 => sweeps(job.resolved(), 150, false),
            Self::ContactAndSensor(region) => reduced(
                job,
                format!("contacts: {CONTACT_SPLIT}, trial: Off, sensors: [{region}]"),
            ),
            Self::TrialForce => reduced(job, trial("()")),
            Self::TrialForceAndVelocity => reduced(job, trial(TRIAL_VELOCITY)),
            Self::Default => job.resolved(),
            Self::HalfRolling => job.resolved().set("pairs=[]"),
            Self::Aggregates => job.merged(),
        }
    }
}
