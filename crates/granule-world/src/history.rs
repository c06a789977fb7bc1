//! The last step's impulses, which start the next solve.

use glam::{DVec3, Vec3};
use granule_contact::Network;
use granule_mcp::Impulse;

/// A wall contact whose normal turned further than this cosine in one step is a new one.
const SAME_PLACE: f32 = 0.8;

#[derive(Debug, Default)]
pub(crate) struct History {
    /// Between particles: the impulse on the link's owner.
    pub pairs: Network<Impulse>,
    /// From a particle to a body's number: the normal and the impulse.
    pub walls: Network<(Vec3, Impulse)>,
}

impl History {
    /// The impulse that `first` got from `second`.
    #[inline]
    pub fn between(&self, first: u32, second: u32) -> Impulse {
        // Which of the two comes first changes when the particles are sorted again.
        let reversed = |impulse: Impulse| Impulse {
            linear: -impulse.linear,
            angular: -impulse.angular,
        };
        self.pairs
            .get(first, second)
            .or_else(|| self.pairs.get(second, first).map(reversed))
            .unwrap_or_default()
    }

    /// The impulse that a particle got from a body at `normals[which]`, of all the places where they now touch.
    ///
    /// Contacts are matched by direction and not by triangle, so the load carries over as a particle crosses a mesh.
    pub fn at_wall(&self, element: u32, body: usize, normals: &[DVec3], which: usize) -> Impulse {
        let mut sum = Impulse::ZERO;
        for (_, (normal, impulse)) in self
            .walls
            .links(element)
            .iter()
            .filter(|link| link.0 as usize == body)
        {
            let likeness = |index: &usize| normals[*index].as_vec3().dot(*normal);
            let nearest = (0..normals.len()).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            if nearest == Some(which) && likeness(&which) > SAME_PLACE {
                sum = Impulse {
                    linear: sum.linear + impulse.linear,
                    angular: sum.angular + impulse.angular,
                };
            }
        }
        sum
    }
}
