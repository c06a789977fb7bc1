//! The merged particles, their frozen contacts and their frames.

mod springs;
mod state;

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use glam::{DMat3, DVec3, Vec3};
use granule_geom::{Aabb, Cell, Pose};
use granule_mcp::{Impulse, Twist};
use granule_world::{Other, Particle, Seam};

use crate::drive::{Drive, Mount};
use crate::frame::{Carrier, Dynamics, Frame};
use crate::geometry::{point_inertia, without_spin};
use crate::grain::GrainSize;
use crate::grid::Entry;
use crate::link::Link;
use crate::wall_load::count_wall_load;

/// Marks an element that is in no frame.
const FREE: u32 = u32::MAX;

/// A merged particle, which is a member of one frame. Its position and links are in that frame's coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Member {
    pub frame: u32,
    pub local: DVec3,
    pub radius: f64,
    pub mass: f64,
    pub inertia: f64,
    pub material: usize,
    pub grain: GrainSize,
    pub links: Vec<Link>,
    /// The sum of its links' linear impulses.
    pub link_sum: Vec3,
}

impl Member {
    pub fn neighbours(&self) -> impl Iterator<Item = u32> {
        self.links.iter().filter_map(|link| match link.other {
            Other::Particle(other) if link.connects() => Some(other),
            _ => None,
        })
    }

    pub fn loaded_links(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(|link| link.is_loaded())
    }

    /// The sum of the magnitudes of the particle's frozen impulses, in N s.
    pub fn load(&self) -> f32 {
        let impulses = self.links.iter().map(|link| link.impulse.linear);
        impulses.map(|impulse| impulse.length()).sum()
    }

    /// The particle's term of [`Members::frozen_load`].
    fn frozen_load(&self) -> f64 {
        let impulses = self.links.iter().map(|link| link.impulse.linear.as_dvec3());
        impulses.map(DVec3::length_squared).sum::<f64>() / self.grain.mass
    }

    /// The particle's inertia tensor about its frame's origin.
    fn inertia_in_frame(&self) -> DMat3 {
        point_inertia(self.local) * self.mass + DMat3::IDENTITY * self.inertia
    }

    fn entry(&self, element: u32) -> Entry {
        Entry {
            centre: self.local,
            radius: self.radius as f32,
            element,
        }
    }
}

fn total_impulse(links: &[Link]) -> Vec3 {
    links.iter().map(|link| link.impulse.linear).sum()
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    /// Each element's frame number, or [`FREE`]. It is a separate array because the solver looks up every particle in
    /// it.
    frame_of: Vec<u32>,
    members: Vec<Member>,
    len: usize,
    /// The frames by number. A frame exists for as long as it has members.
    frames: Vec<Option<Frame>>,
    vacant_frames: Vec<u32>,
    /// The number of particles merged or freed since the last step's work was counted.
    pub changes: usize,
    /// The number of links, in which a contact between two particles counts twice.
    links: usize,
    pub cell: Cell,
    frozen_load: f64,
}

impl Members {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn frame_of(&self, element: u32) -> Option<u32> {
        self.frame_of
            .get(element as usize)
            .copied()
            .filter(|&frame| frame != FREE)
    }

    #[inline]
    pub fn frame_of_other(&self, other: Other) -> Option<u32> {
        self.frame_of(other.particle()?)
    }

    pub fn contains(&self, element: u32) -> bool {
        self.frame_of(element).is_some()
    }

    #[inline(always)]
    pub fn is_in_plug(&self, element: u32) -> bool {
        (self.frame_of(element)).is_some_and(|frame| self.frame(frame).plug().is_some())
    }

    /// Whether any particles have merged because their contacts were calm, which those of a plug have not.
    pub fn has_calm(&self) -> bool {
        self.frames().any(|entry| entry.1.plug().is_none())
    }

    pub fn elements(&self) -> impl Iterator<Item = u32> {
        (0..self.frame_of.len() as u32).filter(|&element| self.contains(element))
    }

    #[inline(always)]
    pub fn frame(&self, number: u32) -> &Frame {
        self.frames[number as usize]
            .as_ref()
            .expect("a member's frame exists")
    }

    fn frame_mut(&mut self, number: u32) -> &mut Frame {
        self.frames[number as usize]
            .as_mut()
            .expect("a member's frame exists")
    }

    pub fn frames(&self) -> impl Iterator<Item = (u32, &Frame)> {
        (0..)
            .zip(&self.frames)
            .filter_map(|(number, frame)| Some((number, frame.as_ref()?)))
    }

    pub fn frames_mut(&mut self) -> impl Iterator<Item = &mut Frame> {
        self.frames.iter_mut().flatten()
    }

    /// A merged particle's position and velocity in the world (Eq. 11 to 13).
    pub fn state(&self, element: u32) -> (DVec3, Twist) {
        let frame = self.frame(self[element].frame);
        let position = frame.pose.apply(self[element].local);
        (self.cell.wrap(position), frame.twist_at(position))
    }

    /// A particle with its true position and velocity, whether it is free or merged.
    pub fn particle(&self, world: &Seam, element: u32) -> Option<Particle> {
        let mut particle = *world.particle(element)?;
        if self.contains(element) {
            let (position, twist) = self.state(element);
            (particle.position, particle.velocity, particle.spin) =
                (position, twist.linear, twist.angular);
        }
        Some(particle)
    }

    /// The particles with these elements, with their true positions and velocities.
    pub fn particles(
        &self,
        world: &Seam,
        elements: impl IntoIterator<Item = u32>,
    ) -> Vec<Particle> {
        let particle = |element| self.particle(world, element);
        elements.into_iter().filter_map(particle).collect()
    }

    /// The size of the frozen impulses, as [`Subspace::held_load`](granule_mcp::Subspace::held_load) measures it.
    pub fn frozen_load(&self) -> f64 {
        self.frozen_load.max(0.0)
    }

    pub fn frozen_contacts(&self) -> usize {
        self.links / 2
    }

    fn add_link(&mut self, element: u32, link: Link) {
        self.members[element as usize].links.push(link);
        self.links += 1;
        self.count_link(element, &link, 1.0);
    }

    fn unlink(&mut self, element: u32, other: u32) {
        let links = &mut self.members[element as usize].links;
        if let Some(index) = links
            .iter()
            .position(|link| link.other == Other::Particle(other))
        {
            let link = links.remove(index);
            self.links -= 1;
            self.count_link(element, &link, -1.0);
        }
    }

    /// Brings the sums of the loads up to date with a link that has been added, or with a `sign` of -1 removed.
    fn count_link(&mut self, element: u32, link: &Link, sign: f32) {
        let (member, impulse) = (&mut self.members[element as usize], link.impulse.linear);
        member.link_sum = total_impulse(&member.links);
        self.frozen_load +=
            f64::from(sign) * impulse.as_dvec3().length_squared() / member.grain.mass;
    }

    pub fn advance(&mut self, world: &Seam) {
        for (number, frame) in (0..).zip(&mut self.frames) {
            if let Some(frame) = frame {
                frame.advance(world, number);
            }
        }
    }

    /// Merges particles, free or not, with a mount, and returns the momentum that they lost by taking its velocity.
    /// `free_bodies` has the motion of each of the world's bodies.
    pub fn carry(
        &mut self,
        world: &mut Seam,
        members: &[Particle],
        mount: Mount,
        free_bodies: &[Dynamics],
    ) -> DVec3 {
        let existing = self.frames().find(|entry| entry.1.mount() == Some(mount));
        let number = match existing {
            Some((number, _)) => number,
            None => self.add_frame(Frame::on_mount(world, mount, free_bodies)),
        };
        let mut given_up = Twist::ZERO;
        for member in members {
            self.add_to_frame(world, member, number);
            let frame = self.frame(number);
            let excess = member.twist() - frame.twist_at(member.position);
            let linear = member.mass() * excess.linear;
            let angular = (member.position - frame.pose.translation).cross(linear)
                + member.inertia() * excess.angular;
            given_up = given_up + Twist { linear, angular };
        }
        if let Carrier::Hosted { surplus, .. } = &mut self.frame_mut(number).carrier {
            *surplus = *surplus + given_up;
        }
        given_up.linear
    }

    /// Merges particles, free or not, into a free aggregate with their mass, momentum and angular momentum (Eq. 6 to
    /// 10, with each particle's own inertia and spin, which the paper leaves out).
    pub fn unite(&mut self, world: &mut Seam, members: &[Particle]) {
        let mass: f64 = members.iter().map(Particle::mass).sum();
        let mean = |value: &dyn Fn(&Particle) -> DVec3| {
            let weighted = |member: &Particle| value(member) * member.mass();
            members.iter().map(weighted).sum::<DVec3>() / mass
        };
        let origin = members[0].position;
        let centre = origin + mean(&|member| member.position - origin);
        let velocity = mean(&|member| member.velocity);
        let (mut inertia, mut momentum) = (DMat3::ZERO, DVec3::ZERO);
        for member in members {
            let offset = member.position - centre;
            inertia += point_inertia(offset) * member.mass() + DMat3::IDENTITY * member.inertia();
            momentum += member.mass() * offset.cross(member.velocity - velocity)
                + member.inertia() * member.spin;
        }
        let gravity = world.settings().gravity;
        let now = Dynamics {
            twist: Twist {
                linear: velocity,
                angular: inertia.inverse() * momentum,
            },
            acceleration: without_spin(gravity),
        };
        let fall = gravity * world.settings().time_step;
        let pose = Pose {
            translation: centre,
            ..Pose::IDENTITY
        };
        let frame = Frame::new(Carrier::Free { now, fall }, pose, world.time());
        self.add_with_frame(world, members, frame);
    }

    /// Merges particles, free or not, in a new frame, and returns its number.
    pub fn add_with_frame(&mut self, world: &mut Seam, members: &[Particle], frame: Frame) -> u32 {
        let number = self.add_frame(frame);
        for member in members {
            self.add_to_frame(world, member, number);
        }
        number
    }

    fn add_frame(&mut self, frame: Frame) -> u32 {
        let number = self.vacant_frames.pop().unwrap_or_else(|| {
            self.frames.push(None);
            self.frames.len() as u32 - 1
        });
        self.frames[number as usize] = Some(frame);
        number
    }

    /// Puts a particle in a frame where it is. One that comes from another frame keeps its links to particles.
    fn add_to_frame(&mut self, world: &mut Seam, particle: &Particle, number: u32) {
        let element = particle.element();
        let mut links = if self.contains(element) {
            self.remove_from_frame(element)
        } else {
            Vec::new()
        };
        if self.members.len() <= element as usize {
            self.members.resize(element as usize + 1, Member::default());
            self.frame_of.resize(element as usize + 1, FREE);
        }
        let (cell, frame) = (self.cell, self.frame_mut(number));
        // A frame that drifts through a periodic cell keeps its members in one cell of its own.
        let position = match frame.drive() {
            Some(Drive::Translate(_)) if cell.repeats() => frame
                .pose
                .apply(cell.wrap(frame.pose.undo(particle.position))),
            _ => particle.position,
        };
        links.retain(|link| matches!(link.other, Other::Particle(_)));
        links
            .iter_mut()
            .for_each(|link| *link = link.turned(frame.pose.rotation.conjugate()));
        let local = frame.pose.undo(position);
        let (radius, mass) = (particle.radius(), particle.mass());
        let member = Member {
            frame: number,
            local,
            radius,
            mass,
            inertia: particle.inertia(),
            material: particle.material,
            grain: GrainSize::of(world, particle),
            link_sum: total_impulse(&links),
            links,
        };
        frame.grid.insert(member.entry(element));
        frame.mass += mass;
        frame.moment += mass * local;
        frame.inertia += member.inertia_in_frame();
        frame.bounds = frame.bounds.union(Aabb {
            min: local - radius,
            max: local + radius,
        });
        self.frozen_load += member.frozen_load();
        self.links += member.links.len();
        (self[element], self.frame_of[element as usize]) = (member, number);
        (self.len, self.changes) = (self.len + 1, self.changes + 1);
        // The particle stays in this step as a visitor, so the world must know where it is.
        world.place(element, particle.position, particle.twist());
        world.park(element);
    }

    /// Takes a particle out of its frame, and returns its links along the world's axes. Its neighbours keep their
    /// links.
    fn remove_from_frame(&mut self, element: u32) -> Vec<Link> {
        let mut member = std::mem::take(&mut self[element]);
        // The sum is reset when the last particle leaves, which clears its rounding errors.
        self.frozen_load = if self.len > 1 {
            self.frozen_load - member.frozen_load()
        } else {
            0.0
        };
        self.links -= member.links.len();
        let frame = self.frame_mut(member.frame);
        frame.grid.remove(member.entry(element));
        frame.mass -= member.mass;
        frame.moment -= member.mass * member.local;
        frame.inertia -= member.inertia_in_frame();
        for link in &mut member.links {
            count_wall_load(&mut frame.walls, link, (member.local, member.radius), -1.0);
            *link = link.turned(frame.pose.rotation);
        }
        if frame.grid.len() == 0 {
            self.frames[member.frame as usize] = None;
            self.vacant_frames.push(member.frame);
        }
        self.frame_of[element as usize] = FREE;
        (self.len, self.changes) = (self.len - 1, self.changes + 1);
        member.links
    }

    /// Frees a merged particle where it is, and warm-starts its contacts from its frozen impulses. Returns its links.
    pub fn free(&mut self, world: &mut Seam, element: u32) -> Vec<Link> {
        let (position, twist) = self.state(element);
        world.free(element, position, twist);
        let links = self.remove_from_frame(element);
        for link in &links {
            if link.is_loaded() {
                world.remember(element, link.other, link.normal.as_dvec3(), link.impulse);
            }
            if let Other::Particle(other) = link.other {
                self.unlink(other, element);
            }
        }
        links
    }

    /// The [effect](Link::effect) on a merged particle, along its frame's axes, of a link that is given along the world's.
    pub fn effect_in_frame(&self, element: u32, link: &Link) -> Twist {
        let to_frame = self.frame(self[element].frame).pose.rotation.conjugate();
        link.turned(to_frame).effect(self[element].radius)
    }

    /// Freezes a contact that is given along the world's axes.
    pub fn link(&mut self, element: u32, link: Link) {
        let number = self[element].frame;
        let link = link.turned(self.frame(number).pose.rotation.conjugate());
        self.add_link(element, link);
        match link.other {
            Other::Particle(other) => self.add_link(other, link.seen_from_other(element)),
            Other::Body(_) => self.count_wall_load(element, &link, 1.0),
        }
    }

    /// Replaces the impulse of one of a merged particle's links, on both sides of the contact.
    pub fn reload(&mut self, element: u32, index: usize, impulse: Impulse) {
        let old = self[element].links[index];
        if old.impulse == impulse {
            return;
        }
        let link = Link { impulse, ..old };
        self[element].links[index] = link;
        self.count_link(element, &old, -1.0);
        self.count_link(element, &link, 1.0);
        if let Other::Particle(other) = link.other {
            let mirrors = self[other].links.iter_mut();
            let mirrors = mirrors.filter(|mirror| mirror.other == Other::Particle(element));
            mirrors.for_each(|mirror| mirror.impulse = Impulse::ZERO - impulse);
            self.count_link(other, &old, -1.0);
            self.count_link(other, &link, 1.0);
        } else {
            self.count_wall_load(element, &old, -1.0);
            self.count_wall_load(element, &link, 1.0);
        }
    }

    /// Takes the impulses off a merged particle's links with bodies.
    pub fn unload_bodies(&mut self, element: u32) {
        for index in 0..self[element].links.len() {
            if let Other::Body(_) = self[element].links[index].other {
                self.reload(element, index, Impulse::ZERO);
            }
        }
    }

    fn count_wall_load(&mut self, element: u32, link: &Link, sign: f64) {
        let member = &self[element];
        let (frame, sphere) = (member.frame, (member.local, member.radius));
        count_wall_load(&mut self.frame_mut(frame).walls, link, sphere, sign);
    }

    /// Groups merged particles into the networks that their links join, ordered by each network's lowest element.
    pub fn networks(&self, elements: &[u32]) -> Vec<Vec<u32>> {
        let mut unseen: BTreeSet<u32> = elements.iter().copied().collect();
        let mut networks = Vec::new();
        while let Some(first) = unseen.pop_first() {
            let (mut network, mut next) = (vec![first], 0);
            while let Some(&element) = network.get(next) {
                let neighbours = self[element].neighbours();
                network.extend(neighbours.filter(|other| unseen.remove(other)));
                next += 1;
            }
            networks.push(network);
        }
        networks
    }

    /// Drops the links of these particles that lead to another frame.
    pub fn cut_links_between_frames(&mut self, elements: &[u32]) {
        for &element in elements {
            let links = self[element].links.iter();
            let others = links.filter_map(|link| link.other.particle());
            let is_apart = |&other: &u32| self[other].frame != self[element].frame;
            for other in Vec::from_iter(others.filter(is_apart)) {
                self.unlink(element, other);
                self.unlink(other, element);
            }
        }
    }
}

impl Index<u32> for Members {
    type Output = Member;
    #[inline(always)]
    fn index(&self, element: u32) -> &Member {
        &self.members[element as usize]
    }
}

impl IndexMut<u32> for Members {
    #[inline(always)]
    fn index_mut(&mut self, element: u32) -> &mut Member {
        &mut self.members[element as usize]
    }
}
