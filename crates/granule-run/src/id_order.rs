//! The particles in order of id, kept between the calls of a caller that reads and steers them at every step.

use granule_world::{Particle, World};

use crate::error::SimulationError;

#[derive(Default)]
pub(crate) struct IdOrder {
    /// Each particle's id and element.
    entries: Vec<(u64, u32)>,
    /// The id that the next particle was to get when the entries were listed.
    next_id: u64,
}

impl IdOrder {
    /// Lists the particles again if any has come or gone.
    pub fn update(&mut self, world: &World) -> &Self {
        if (self.next_id, self.entries.len()) != (world.next_id(), world.particle_count()) {
            let entry = |particle: &Particle| (particle.id(), particle.element());
            (self.entries, self.next_id) =
                (world.particles().map(entry).collect(), world.next_id());
        }
        self
    }

    /// The particles of the world that it was last updated for.
    pub fn particles<'a>(
        &'a self,
        world: &'a World,
    ) -> impl ExactSizeIterator<Item = &'a Particle> {
        (self.entries.iter())
            .map(|&(_, element)| world.particle(element).expect("the list is up to date"))
    }

    /// The element of each of these particles.
    pub fn elements(&self, ids: &[u64]) -> Result<Vec<u32>, SimulationError> {
        let (mut elements, mut index) = (Vec::with_capacity(ids.len()), 0);
        for &id in ids {
            // Ids usually come in the order in which they were read, which spares the search.
            if self.entries.get(index).is_none_or(|next| next.0 != id) {
                index = (self.entries.binary_search_by_key(&id, |entry| entry.0))
                    .map_err(|_| SimulationError::UnknownParticle(id))?;
            }
            elements.push(self.entries[index].1);
            index += 1;
        }
        Ok(elements)
    }
}
