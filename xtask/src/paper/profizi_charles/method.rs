//! The two time-stepping schemes, each with the paper's solver settings and with Granule's defaults.

use crate::granule::Job;

#[derive(Clone, Copy)]
pub struct Method {
    pub label: &'static str,
    pub is_staggered: bool,
    /// The paper's cap on the sweeps of each solve, or `None` for our default solver.
    pub cap: Option<u32>,
}

/// The methods in pairs, each with Moreau-Jean first and the staggered scheme second.
pub const METHODS: [Method; 4] = [
    Method::new("MoreauJean-paper", false, Some(3000)),
    Method::new("Staggered-paper", true, Some(1500)),
    Method::new("MoreauJean-default", false, None),
    Method::new("Staggered-default", true, None),
];

impl Method {
    const fn new(label: &'static str, is_staggered: bool, cap: Option<u32>) -> Self {
        Self {
            label,
            is_staggered,
            cap,
        }
    }

    pub fn apply(self, job: Job) -> Job {
        // These settings use double precision: in single precision, rounding keeps the residual above the tolerance.
        const PLAIN: &str = "reference: true, anticipate: false, accelerate: false, warm_start: false, \
            tolerance: 1e-6";
        let scheme = match self.is_staggered {
            true => "Staggered",
            false => "MoreauJean",
        };
        job.set(&match self.cap {
            Some(cap) => format!("solver=(scheme: {scheme}, {PLAIN}, max_iterations: {cap})"),
            None => format!("solver=(scheme: {scheme})"),
        })
    }
}
