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
        let (mut contacts, steps) = (Vec::new(), seconds / world.settings().time_step);
        let Some(pose) = world.body_pose(body) else {
            return contacts;
        };
        for (_, frame) in self.members.frames().filter(|entry| entry.1.bears_on(body)) {
            let back = pose.rotation.conjugate();
            // Only a plug moves against the bodies that it touches.
            let slip = frame
                .plug()
                .map(|plug| back * plug.down * (plug.speed * seconds));
            for element in frame.grid.elements() {
                let member = &self.members[element];
                for link in member
                    .loaded_links()
                    .filter(|link| link.other == Other::Body(body as u32))
                {
                    let turn = back * frame.pose.rotation;
                    let normal = (turn * link.normal.as_dvec3()).normalize();
                    let centre = pose.undo(self.shown(world, element).0);
                    let point = centre - normal * (member.radius + f64::from(link.gap));
                    let impulse = turn * link.impulse.linear.as_dvec3() * -steps;
                    contacts.push(SurfaceContact::lasting(
                        point,
                        normal,
                        impulse,
                        slip.unwrap_or_default(),
                    ));
                }
            }
        }
        contacts
    }
}
