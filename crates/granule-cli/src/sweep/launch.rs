//! What the environment says about the launcher that started this process.

use std::env;

/// How this process was started.
pub enum Launch {
    Alone,
    /// As one of this many ranks of an MPI launcher.
    Ranks(usize),
    /// As a task of a PMIx launcher such as `srun --mpi=pmix`, with the number of tasks if Slurm tells it. A user may
    /// start tasks that way without thinking of MPI, since it is the default of many clusters.
    Tasks(Option<usize>),
}

impl Launch {
    pub fn of_this_process() -> Self {
        let first_of =
            |names: &[&str]| (names.iter()).find_map(|name| env::var(name).ok()?.parse().ok());
        if let Some(ranks) = first_of(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]) {
            return if ranks > 1 {
                Self::Ranks(ranks)
            } else {
                Self::Alone
            };
        }
        // A batch script has Slurm's count of tasks too, and runs only once. So only PMIx tells that tasks were started.
        match (
            env::var_os("PMIX_RANK"),
            first_of(&["SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"]),
        ) {
            (None, _) | (_, Some(1)) => Self::Alone,
            (_, tasks) => Self::Tasks(tasks),
        }
    }
}
