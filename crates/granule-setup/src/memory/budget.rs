//! What a run of loose grains will need, against what there is.

use granule_format::limits::{beyond_memory, memory_limit, peak_memory};
use granule_format::{Place, SceneError};

use super::granular::{Demand, WORLD};
use super::{Amounts, require_memory};

/// The memory that a scene of loose grains is foreseen to take, and the memory that there is. A run asks it before each
/// step, and so stops in good order if it outgrows its estimate.
#[derive(Clone, Debug)]
pub struct MemoryBudget {
    demand: Demand,
    /// The most contacts that are foreseen for the first particles, and for each one that is emitted.
    pub(crate) first: Amounts,
    pub(crate) each_emitted: Amounts,
    /// The most particles that emitters can add in one step, and in the whole run.
    pub(crate) burst: f64,
    pub(crate) emitted: f64,
    limit: f64,
}

impl MemoryBudget {
    /// A budget that foresees no particles yet.
    pub(crate) fn new(demand: Demand) -> Self {
        Self {
            demand,
            first: Amounts::default(),
            each_emitted: Amounts::new(1.0, 0.0, 0.0),
            burst: 0.0,
            emitted: 0.0,
            limit: memory_limit(),
        }
    }

    /// The peak memory with these counts, in bytes.
    fn peak(&self, counts: Amounts) -> f64 {
        let phases = self.demand.phases.iter();
        peak_memory((phases.map(|phase| phase.bytes(counts))).fold(0.0, f64::max))
    }

    /// The counts that are foreseen when there are so many particles.
    fn foreseen(&self, particles: f64) -> Amounts {
        match particles - self.first.particles {
            emitted @ 0.0.. => self.first + self.each_emitted * emitted,
            _ => self.first * (particles / self.first.particles),
        }
    }

    /// The peak memory of the whole run, in bytes, if sinks remove nothing.
    pub(crate) fn estimate(&self) -> f64 {
        self.peak(self.foreseen(self.first.particles + self.emitted))
    }

    /// Refuses a scene that does not fit with its first particles alone, or that takes `placing` bytes to place them.
    pub(crate) fn require_start(&self, placing: f64, at: Place<'_>) -> Result<(), SceneError> {
        let bytes = self.peak(self.first).max(placing);
        let shares = [
            (
                bytes - self.peak(Amounts::default()),
                at.key("particles"),
                "use fewer and larger particles",
            ),
            (
                self.demand.meshes,
                at.key("bodies"),
                "export the meshes with fewer triangles",
            ),
            (
                self.demand.machines,
                at.key("bodies"),
                "use fewer bodies, and fewer joints on each",
            ),
            (
                self.demand.fields,
                at.key("fields").key("voxels"),
                "use fewer voxels",
            ),
        ];
        require_memory(bytes, shares)
    }

    /// The memory for a dense fill whose minimiser takes `bytes`, beside the particles that are placed.
    pub(crate) fn placing(&self, bytes: f64) -> f64 {
        let placed = self.first.particles * WORLD.particles;
        peak_memory(self.demand.phases[0].fixed + bytes + placed)
    }

    /// The counts of the next step, if there are so many particles and the last step had so many contacts.
    fn next_counts(&self, particles: usize, contacts: usize) -> Amounts {
        let most = (self.first.particles + self.emitted).max(particles as f64);
        let mut counts = self.foreseen((particles as f64 + self.burst).min(most));
        counts.pairs += (contacts as f64 - counts.contacts()).max(0.0);
        counts
    }

    /// Why a run with so many particles, whose last step had so many contacts, must not take another, with a fix. There
    /// is then still the memory to write its results.
    pub fn shortage(&self, particles: usize, contacts: usize) -> Option<String> {
        let bytes = self.peak(self.next_counts(particles, contacts));
        let need = beyond_memory(Some(bytes).filter(|&bytes| bytes > self.limit)?)?;
        let fix = match self.emitted > 0.0 {
            true => "lower the emitters' rates, or add a sink",
            false => "use fewer and larger particles",
        };
        Some(format!(
            "with {particles} particles and {contacts} contacts, the next step {need}; resume with more memory, or {fix}"
        ))
    }

    /// The most contacts that one step can have with so many particles. It uses up the estimate's slack, so a run whose
    /// contacts grow steadily meets a [`shortage`](Self::shortage) first.
    pub fn most_contacts(&self, particles: usize) -> usize {
        let counts = self.next_counts(particles, 0);
        let spare = self
            .demand
            .phases
            .iter()
            .map(|phase| (self.limit - phase.bytes(counts)) / phase.each.pairs);
        (counts.contacts() + spare.fold(f64::INFINITY, f64::min)) as usize
    }
}
