//! The reduction's part in the step (Algorithm 1, lines 6, 12 and 13), and what can be read from it.

use glam::DVec3;
use granule_mcp::{Image, Modes, RigidBody, Subspace, Twist};
use granule_world::{
    Attachment, ContactForce, Energy, Other, Reduction, Scheme, Seam, State, StateError, World,
};

use crate::audit::Auditor;
use crate::drive::{Drive, Mount};
use crate::economy::Economy;
use crate::frame::{Carrier, Dynamics, Frame};
use crate::load_change::LoadChanges;
use crate::members::Members;
use crate::merge::CalmHistory;
use crate::plug::Plug;
use crate::plug::tracking::Tracking;
use crate::pushes::Pushes;
use crate::trial::Trials;
use crate::wall_doubts::WallDoubts;
use crate::watch::{Checks, STRUCK_DEPTH};
use crate::{Settings, SettingsError};

/// A [`Reduction`] by rigid aggregates. It serves one world, for every step from the one that it is first used in.
///
/// It declares no [territory](Reduction::territory), so it merges in a shared run only as the first reduction.
#[derive(Debug, Default)]
pub struct Aggregates {
    pub(crate) settings: Settings,
    pub(crate) members: Members,
    pub(crate) calm: CalmHistory,
    pub(crate) checks: Checks,
    pub(crate) trials: Trials,
    pub(crate) pushes: Pushes,
    pub(crate) load_changes: LoadChanges,
    pub(crate) auditor: Auditor,
    pub(crate) economy: Economy,
    /// The particles that are being followed because they may be a plug.
    pub(crate) tracking: Option<Tracking>,
    /// The time at which the latest plug was due to end, in s, and its lifetime.
    pub(crate) last_plug: (f64, f64),
    /// At the last search, the least speed in m/s at which a loaded body or an outlet moved against anything else that bears
    /// the material.
    pub(crate) pace: Option<f64>,
    /// In the present search, the number and motion of each steady body that has friction and bears free particles.
    pub(crate) rough_bodies: Vec<(usize, Drive)>,
    /// Merged particles whose neighbour has been freed, and which may now be cut off from their aggregate.
    pub(crate) lost_neighbour: Vec<u32>,
    /// The velocity and acceleration of each of the world's bodies, by body number.
    pub(crate) free_bodies: Vec<Dynamics>,
    /// The recent mean of the force on each of the world's bodies, in N.
    pub(crate) body_loads: Vec<DVec3>,
    pub(crate) wall_doubts: WallDoubts,
    pub(crate) books_torques: bool,
}

impl Aggregates {
    /// A reduction that has merged nothing yet.
    pub fn new(settings: Settings) -> Result<Self, SettingsError> {
        settings.validate()?;
        Ok(Self {
            settings,
            ..Self::default()
        })
    }

    /// The reduction level `h = 1 - Ñ/N`, where `Ñ` counts free particles and free aggregates.
    pub fn level(&self, world: &World) -> f64 {
        let frames = self.members.frames();
        let free_aggregates = frames.filter(|(_, frame)| frame.is_free()).count();
        (self.members.len() - free_aggregates) as f64 / world.particle_count().max(1) as f64
    }

    /// The number of the aggregate that a particle is in. All particles that are carried by one motion, such as all at
    /// rest on fixed bodies, form one aggregate. The numbers of dissolved aggregates are used again.
    pub fn aggregate_of(&self, element: u32) -> Option<u32> {
        self.members.frame_of(element)
    }

    /// Writes the merged particles' positions and velocities into the world. Call it before reading them. Its cost
    /// grows with their number, and it has no effect on the motion.
    pub fn publish(&self, world: &mut World) {
        let mut world = Seam::new(world);
        for element in self.members.elements() {
            let (position, twist) = self.shown(&world, element);
            world.place(element, position, twist);
        }
    }

    /// A merged particle's position and velocity at the world's time. A midpoint scheme keeps frames half a step ahead.
    pub(crate) fn shown(&self, world: &World, element: u32) -> (DVec3, Twist) {
        let ((position, twist), settings) = (self.members.state(element), world.settings());
        let ahead = match settings.scheme {
            Scheme::Spook => 0.0,
            _ => 0.5 * settings.time_step,
        };
        (settings.cell.wrap(position - twist.linear * ahead), twist)
    }

    /// The frozen contacts, which [`World::contact_forces`] does not have.
    pub fn contact_forces(&self, world: &World) -> impl Iterator<Item = ContactForce> {
        let time_step = world.settings().time_step;
        self.members.elements().flat_map(move |element| {
            let (member, from) = (&self.members[element], self.shown(world, element).0);
            let rotation = self.members.frame(member.frame).pose.rotation;
            member.loaded_links().filter_map(move |link| {
                let to = match link.other {
                    Other::Particle(other) if other < element => return None,
                    Other::Particle(other) => {
                        from + self
                            .members
                            .cell
                            .shortest(self.shown(world, other).0 - from)
                    }
                    Other::Body(_) => from - rotation * link.normal.as_dvec3() * member.radius,
                };
                let force = rotation * link.impulse.linear.as_dvec3() / time_step;
                Some(ContactForce::new(from, to, force).between(world, element, link.other))
            })
        })
    }

    /// Corrects a world's [ledger](World::energy), which takes the energy in the frozen contacts' springs for dissipated.
    pub fn add_energy(&self, world: &World, energy: &mut Energy) {
        let stored = self.members.stored_energy(world);
        energy.potential += stored;
        energy.dissipated = (energy.dissipated - stored).max(0.0);
    }
}

impl Reduction for Aggregates {
    fn subspace(&self) -> &impl Subspace {
        &self.members
    }

    fn attachments(&self) -> Vec<Attachment> {
        let attached = |(body, frame): (u32, &Frame)| match frame.mount()? {
            Mount::Host(host) => Some(Attachment::new(body, host, frame.rigid())),
            Mount::Steady(_) => None,
        };
        self.members.frames().filter_map(attached).collect()
    }

    fn refine(&mut self, world: &mut Seam) {
        self.members.cell = world.settings().cell;
        if self.members.len() == 0 {
            return;
        }
        self.split(world, world.must_free());
        self.follow_bodies(world);
        self.follow_tilt(world);
        self.follow_plugs(world);
        self.run_due_checks(world);
        self.anticipate_contacts(world);
    }

    fn predict(&mut self, world: &World) {
        (self.members.frames_mut()).for_each(|frame| frame.predict(world));
    }

    fn review(&mut self, world: &mut Seam) {
        if self.has_local_trial()
            && (self.free_jolted_loads(world)
                || self.free_overloaded_plugs(world)
                || self.free_overloaded_aggregates(world))
        {
            self.anticipate_contacts(world);
        }
    }

    fn coarsen(&mut self, world: &mut Seam) {
        self.members.advance(world);
        self.follow_free_bodies(world);
        let received = self.follow_pushes(world);
        self.book_loads(world, &received);
        self.book_plug_friction(world);
        self.follow_body_loads(world);
        let is_search = self.begins_search(world);
        if is_search {
            self.search(world);
        }
        if is_search && self.has_local_trial() {
            self.follow_load_changes(world);
            self.follow_sharing(world);
            self.run_audit(world);
        }
        self.run_trial(world, is_search);
        self.regroup(world);
        self.look_for_plug(world, is_search);
        self.settle_account(world);
    }

    fn unpark(&mut self, world: &mut Seam, elements: &[u32]) {
        let merged = elements
            .iter()
            .filter(|&&element| self.members.contains(element));
        // Those that leaned on them go too, since their frozen contacts no longer balance.
        let freed = self.around_all(merged.copied().collect(), STRUCK_DEPTH, |_| true);
        self.split(world, freed);
        self.regroup(world);
        elements
            .iter()
            .for_each(|&element| self.calm.forget(element));
        self.tracking = None;
    }

    fn publish(&self, world: &mut World) {
        Self::publish(self, world);
    }

    fn level(&self, world: &World) -> f64 {
        Self::level(self, world)
    }

    fn group_of(&self, element: u32) -> Option<u32> {
        self.aggregate_of(element)
    }

    fn frozen_contacts<'a>(
        &'a self,
        world: &'a World,
    ) -> Box<dyn Iterator<Item = ContactForce> + 'a> {
        Box::new(self.contact_forces(world))
    }

    fn save(&self, state: &mut State) {
        Self::save(self, state);
    }

    fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        Self::restore(self, state, world)
    }
}

impl Subspace for Members {
    #[inline(always)]
    fn image(&self, element: u32) -> Image {
        let Some(number) = self.frame_of(element) else {
            return Image::Own;
        };
        let (frame, local) = (self.frame(number), self[element].local);
        match frame.carrier {
            Carrier::Driven(_) => Image::Prescribed(frame.twist_at(frame.pose.apply(local))),
            Carrier::Sinking(_) => Image::Modal {
                basis: number,
                row: 0,
            },
            _ => Image::Rigid {
                body: number,
                offset: frame.pose.rotation * (local - frame.centre()),
            },
        }
    }

    fn body(&self, body: u32) -> RigidBody {
        self.frame(body).rigid_body()
    }

    fn modes(&self, basis: u32) -> Modes<'_> {
        (self.frame(basis).plug()).map_or(Modes::new(&[], &[]), Plug::modes)
    }

    /// A plug's contacts within itself and with the walls are frozen.
    #[inline(always)]
    fn keeps(&self, first: u32, second: Option<u32>) -> bool {
        !self.is_in_plug(first)
            || second.is_some_and(|second| self.frame_of(second) != self.frame_of(first))
    }

    fn held_load(&self) -> f64 {
        self.frozen_load()
    }

    fn is_identity(&self) -> bool {
        self.len() == 0
    }
}
