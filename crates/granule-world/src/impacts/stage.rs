//! The impact stage's problem, as the solver takes it.

use fearless_simd::{Simd, dispatch};
use glam::DVec3;
use granule_mcp::{
    BodyContact, BodyPoint, Contact, ContactRows, Image, JointRow, Pair, Problem, RigidBody,
    Solution, Sphere, Subspace, WIDTH,
};

use crate::detect::{Facing, Meetings};
use crate::rigid::Rigids;
use crate::{World, positive_part};

pub(super) struct ImpactStage<'a> {
    pub world: &'a World,
    pub spheres: Vec<Sphere>,
    pub pairs: Vec<Pair>,
    pub contacts: &'a [u32],
    pub rigids: &'a Rigids,
    pub body_contacts: Vec<BodyContact>,
    pub joint_rows: Vec<JointRow>,
}

impl Problem for ImpactStage<'_> {
    fn spheres(&self) -> &[Sphere] {
        &self.spheres
    }

    fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    fn contact(&self, index: usize) -> Contact {
        let meeting = self.world.meeting(self.contacts[index] as usize);
        let restitution = meeting.law.restitution;
        let target = match meeting.impact {
            Some(speed) => restitution * speed,
            None => passing_target(&meeting.facing, self.relative_velocity(index), restitution),
        };
        meeting.rigid_contact(target)
    }

    fn rows(&self, indices: &[u32; WIDTH], _: &[Pair; WIDTH], rows: &mut ContactRows) {
        dispatch!(self.world.instructions(), simd => self.rows_at_once(simd, indices, rows));
    }

    #[inline(always)]
    fn boundary(&self, index: usize) -> Option<BodyPoint> {
        self.world
            .boundary(self.contacts[index] as usize, self.rigids)
    }

    fn body_contacts(&self) -> &[BodyContact] {
        &self.body_contacts
    }

    fn joint_rows(&self) -> &[JointRow] {
        &self.joint_rows
    }
}

impl ImpactStage<'_> {
    /// Of a contact's first side against its second, as the continuous stage left them.
    #[inline(always)]
    fn relative_velocity(&self, index: usize) -> DVec3 {
        let (pair, contacts) = (self.pairs[index], &self.world.contacts);
        let velocity = |side: usize| self.spheres[side].velocity.linear;
        let wall = || {
            let wall = &contacts.walls[self.contacts[index] as usize - contacts.first_wall()];
            (self.world).surface_velocity(self.boundary(index), wall.surface.linear)
        };
        velocity(pair.first()) - pair.second().map_or_else(wall, velocity)
    }

    #[inline(always)]
    fn rows_at_once<S: Simd>(&self, simd: S, indices: &[u32; WIDTH], rows: &mut ContactRows) {
        let (mut contacts, mut relative) = ([0; WIDTH], [[0.0; WIDTH]; 3]);
        let ([x, y, z], mut pairs) = (&mut relative, [Pair::new(0, None); WIDTH]);
        for (lane, &index) in indices.iter().enumerate() {
            contacts[lane] = self.contacts[index as usize];
            pairs[lane] = self.world.contacts.pairs[contacts[lane] as usize];
            (x[lane], y[lane], z[lane]) = self.relative_velocity(index as usize).into();
        }
        let meetings = Meetings::new(simd, self.world, &contacts, &pairs, rows);
        let restitution = meetings.of_law(|law| law.restitution);
        for lane in 0..WIDTH {
            let relative = DVec3::new(x[lane], y[lane], z[lane]);
            rows.target[lane] =
                passing_target(&meetings.facing(lane), relative, restitution[lane]) as f32;
        }
        (rows.compliance, rows.guess) = Default::default();
        for lane in meetings.fast_lanes() {
            rows.set(lane, &self.contact(indices[lane] as usize));
        }
    }
}

/// The target of a contact that only passes blows on. It is never asked to close more slowly than it does, so far from
/// an impact nothing changes.
#[inline(always)]
fn passing_target(facing: &Facing, relative_velocity: DVec3, restitution: f64) -> f64 {
    let now = facing.normal.dot(relative_velocity);
    let allowed = -restitution * positive_part(facing.separating);
    if now < allowed { now } else { allowed }
}

/// A subspace whose bodies have the velocities that the continuous stage left them with.
pub(super) struct Stopped<'a, S> {
    pub subspace: &'a S,
    pub solution: &'a Solution,
}

impl<S: Subspace> Subspace for Stopped<'_, S> {
    #[inline(always)]
    fn image(&self, element: u32) -> Image {
        self.subspace.image(element)
    }

    fn body(&self, number: u32) -> RigidBody {
        let mut body = self.subspace.body(number);
        body.velocity = self.solution.body(number).unwrap_or(body.velocity);
        body
    }

    #[inline(always)]
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        self.subspace.keeps(first, second)
    }

    fn is_identity(&self) -> bool {
        self.subspace.is_identity()
    }
}
