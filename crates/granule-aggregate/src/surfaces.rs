//! What merged particles do to the surfaces that they lie on.

use granule_world::{Other, SurfaceContact, World};

use crate::Aggregates;

impl Aggregates {
    /// The frozen contacts with a body, which [`World::surface_contacts`] does not have, as if they lasted so many `seconds`.
    pub fn surface_contacts(
        &self,
        world: &World,
        body: usize,
        seconds: f64,
    ) -> Vec<SurfaceContact> {
        let mut contacts = Vec::new();
        let Some(pose) = world.body_pose(body) else {
            return contacts;
        };
        let back = pose.rotation.conjugate();
        for (_, frame) in self.members.frames().filter(|entry| entry.1.bears_on(body)) {
            for element in frame.grid.elements() {
                let member = &self.members[element];
                for link in member
                    .loaded_links()
                    .filter(|link| link.other == Other::Body(body as u32))
                {
                    let (link, (centre, twist)) =
                        (link.turned(frame.pose.rotation), self.shown(world, element));
                    let normal = link.normal.as_dvec3().normalize();
                    let point = centre - normal * (member.radius + f64::from(link.gap));
                    // Merged particles slide only in a plug, and along a wall that has no friction.
                    let slides = f64::from(frame.plug().is_some() || link.friction == 0.0);
                    let slip =
                        (twist.linear - world.surface_velocity(body, point, normal)) * slides;
                    let force = -link.impulse.linear.as_dvec3() / world.settings().time_step;
                    let motion = [force, slip].map(|vector| back * vector);
                    contacts.push(SurfaceContact::lasting(
                        pose.undo(point),
                        back * normal,
                        motion,
                        seconds,
                    ));
                }
            }
        }
        contacts
    }
}
