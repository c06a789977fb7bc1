//! The last step's impulses, which start the next solve.

use glam::{DVec3, Vec3};
use granule_contact::Network;
use granule_mcp::Impulse;

use crate::detect::Contacts;
use crate::impacts::Rebound;

/// A wall contact whose normal turned further than this cosine in one step is a new one.
const SAME_PLACE: f32 = 0.8;

#[derive(Debug, Default)]
pub(crate) struct History {
    /// Between particles: the impulse on the link's owner.
    pub pairs: Network<Impulse>,
    /// From a particle to a body's number: the normal and the impulse.
    pub walls: Network<(Vec3, Impulse)>,
    /// Whether each link's owner is still the earlier of the two among the active particles.
    pub is_in_order: bool,
}

impl History {
    /// Remembers the loaded contacts, except impacts: a blow is no guess for the next step's load.
    pub fn record(
        &mut self,
        contacts: &Contacts,
        elements: &[u32],
        impulses: &[Impulse],
        rebound: &Rebound,
    ) {
        self.pairs.clear();
        self.walls.clear();
        self.is_in_order = true;
        let mut impacts = rebound.impacts.iter().peekable();
        for &(index, pair) in &rebound.loaded {
            let (owner, impulse) = (elements[pair.first()], impulses[index as usize]);
            if impacts.next_if_eq(&&index).is_some() {
                continue;
            } else if let Some(second) = pair.second() {
                self.pairs.insert(owner, elements[second], impulse);
            } else if let Some(wall) = contacts.wall(index as usize) {
                self.walls
                    .insert(owner, wall.body, (wall.normal.as_vec3(), impulse));
            }
        }
    }

    /// The impulse that `first` got from `second`.
    #[inline(always)]
    pub fn between(&self, first: u32, second: u32) -> Impulse {
        // Which of the two comes first changes when the particles are sorted again.
        let impulse = self.pairs.get(first, second);
        if self.is_in_order {
            impulse
        } else {
            impulse - self.pairs.get(second, first)
        }
    }

    /// The impulse that a particle got from a body at `normals[which]`, of all the places where they now touch.
    ///
    /// Contacts are matched by direction and not by triangle, so the load carries over as a particle crosses a mesh.
    pub fn at_wall(&self, element: u32, body: usize, normals: &[DVec3], which: usize) -> Impulse {
        let mut sum = Impulse::ZERO;
        for (_, (normal, impulse)) in self
            .walls
            .links(element)
            .filter(|link| link.0 as usize == body)
        {
            let likeness = |index: &usize| normals[*index].as_vec3().dot(normal);
            let nearest = (0..normals.len()).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            if nearest == Some(which) && likeness(&which) > SAME_PLACE {
                sum = sum + impulse;
            }
        }
        sum
    }
}
