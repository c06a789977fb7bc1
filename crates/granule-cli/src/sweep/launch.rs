//! What an MPI launcher tells a process through its environment.

use std::env;

/// How many ranks were started together with this one, itself included.
pub fn ranks() -> usize {
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .into_iter()
        .find_map(|name| env::var(name).ok()?.parse().ok())
        .unwrap_or(1)
}
