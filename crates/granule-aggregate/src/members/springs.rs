//! The laws of the frozen contacts, and the energy that they hold.

use granule_contact::ContactLaw;
use granule_world::{Other, World};

use super::Members;
use crate::link::Link;

impl Members {
    /// The contact law and the effective radius `r*` of one of a merged particle's links.
    pub fn law<'a>(&self, world: &'a World, element: u32, link: &Link) -> (&'a ContactLaw, f64) {
        let member = &self[element];
        let (material, radius) = match link.other {
            Other::Particle(other) => (
                self[other].material,
                1.0 / (member.radius.recip() + self[other].radius.recip()),
            ),
            Other::Body(body) => (world.bodies()[body as usize].material, member.radius),
        };
        (world.materials().law(member.material, material), radius)
    }

    /// The energy in the springs and bonds of all frozen contacts, in J.
    pub fn stored_energy(&self, world: &World) -> f64 {
        let of_particle = |element: u32| {
            // A contact between two particles has a link on each side, and counts once.
            let links = (self[element].loaded_links())
                .filter(move |link| link.other.particle().is_none_or(|other| other > element));
            links.map(move |link| {
                let ((law, radius), gap) = (self.law(world, element, link), f64::from(link.gap));
                let force =
                    f64::from(link.impulse.linear.dot(link.normal)) / world.settings().time_step;
                let bond = law.bond(radius, link.other.particle().is_none());
                bond.energy(gap) + law.loaded_energy(gap, radius, force + bond.pull)
            })
        };
        self.elements().flat_map(of_particle).sum()
    }
}
