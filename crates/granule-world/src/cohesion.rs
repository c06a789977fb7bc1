//! Cohesion, as a pull that acts before the solve.
//!
//! The contact's own impulse then only pushes, and friction follows that impulse, as in Derjaguin's law. The sides
//! part when an outside force exceeds the pull, and the sweeps need to know nothing of it.

use granule_mcp::{BodyPoint, Image, Subspace};
use rayon::prelude::*;

use crate::rigid::Rigids;
use crate::{CHUNK, World};

impl World {
    pub(crate) fn attract(&mut self, rigids: &mut Rigids, inner: &impl Subspace) {
        if !self.has_cohesion {
            return;
        }
        let pull = |index: usize| {
            let meeting = self.meeting(index);
            let (mass, time_step) = (meeting.inverse_mass.recip(), self.settings.time_step);
            let size = meeting.law.attraction(
                meeting.gap,
                meeting.separating,
                meeting.radius,
                mass,
                time_step,
            );
            (meeting.normal * -size).as_vec3()
        };
        self.contacts.pulls = (0..self.contacts.pairs.len())
            .into_par_iter()
            .with_min_len(CHUNK)
            .map(pull)
            .collect();
        for (index, (pair, pull)) in self
            .contacts
            .pairs
            .iter()
            .zip(&self.contacts.pulls)
            .enumerate()
        {
            let pull = pull.as_dvec3();
            if pull == glam::DVec3::ZERO {
                continue;
            }
            for (side, pull) in [(pair.first(), pull)]
                .into_iter()
                .chain(pair.second().map(|second| (second, -pull)))
            {
                let sphere = &mut self.active.spheres[side];
                match rigids.around(inner).image(sphere.element) {
                    Image::Own => sphere.velocity.linear += pull / sphere.mass,
                    Image::Rigid { body, offset } => rigids.push(
                        inner,
                        BodyPoint {
                            body,
                            lever: offset,
                        },
                        pull,
                    ),
                    _ => {}
                }
            }
            if let Some(point) = self.boundary(index, rigids) {
                rigids.push(inner, point, -pull);
            }
        }
    }
}
