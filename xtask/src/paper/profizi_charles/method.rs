//! The two schemes, each solved the paper's way and ours.

use crate::granule::Job;

#[derive(Clone, Copy)]
pub struct Method {
    pub label: &'static str,
    pub is_staggered: bool,
    /// The paper's cap on the sweeps of each solve, or `None` for our default solver.
    pub cap: Option<u32>,
}

/// Each way has Moreau-Jean first, and then the staggered scheme.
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
        // In single precision, rounding holds the residual above this tolerance, and solves run to the cap.
        const PLAIN: &str = "reference: true, anticipate: false, accelerate: false, warm_start: false, \
            tolerance: 1e-6";
        let scheme = if self.is_staggered {
            "Staggered"
        } else {
            "MoreauJean"
        };
        job.set(&match self.cap {
            Some(cap) => format!("solver=(scheme: {scheme}, {PLAIN}, max_iterations: {cap})"),
            None => format!("solver=(scheme: {scheme})"),
        })
    }
}
