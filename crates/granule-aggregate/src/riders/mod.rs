//! The merged particles, their frozen contacts and their frames.

mod state;

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use glam::{DMat3, DVec3};
use granule_geom::{Aabb, Cell, Pose};
use granule_mcp::{Impulse, Twist};
use granule_world::{Other, Particle, Rigid, Seam};

use crate::drive::{Drive, Mount};
use crate::frame::{Carrier, Dynamics, Frame, off_centre};
use crate::grid::Entry;
use crate::link::Link;
use crate::loads::count_wall_load;

const FREE: u32 = u32::MAX;

/// A merged particle. Its vectors are in its frame.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rider {
    pub frame: u32,
    pub local: DVec3,
    pub radius: f64,
    pub mass: f64,
    pub inertia: f64,
    pub material: usize,
    pub links: Vec<Link>,
}

impl Rider {
    pub fn neighbours(&self) -> impl Iterator<Item = u32> {
        self.links.iter().filter_map(|link| match link.other {
            Other::Particle(other) if link.connects() => Some(other),
            _ => None,
        })
    }

    /// The sum of the sizes of its frozen impulses.
    pub fn load(&self) -> f32 {
        self.links
            .iter()
            .map(|link| link.impulse.linear.length())
            .sum()
    }

    /// Its share of [`Riders::frozen_load`].
    fn frozen_load(&self) -> f64 {
        let impulses = self.links.iter().map(|link| link.impulse.linear.as_dvec3());
        impulses.map(DVec3::length_squared).sum::<f64>() / self.mass
    }

    /// About its frame's origin.
    fn inertia_in_frame(&self) -> DMat3 {
        off_centre(self.local) * self.mass + DMat3::IDENTITY * self.inertia
    }

    fn entry(&self, element: u32) -> Entry {
        Entry {
            centre: self.local,
            radius: self.radius as f32,
            element,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Riders {
    /// By element. The solver asks for this alone, so it is kept apart.
    frame_of: Vec<u32>,
    riders: Vec<Rider>,
    len: usize,
    /// By number. A frame exists while it has riders.
    frames: Vec<Option<Frame>>,
    vacant_frames: Vec<u32>,
    /// Particles merged or freed so far, as a measure of work.
    pub changes: usize,
    pub cell: Cell,
    frozen_load: f64,
}

impl Riders {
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

    pub fn elements(&self) -> impl Iterator<Item = u32> {
        (0..self.frame_of.len() as u32).filter(|&element| self.contains(element))
    }

    #[inline(always)]
    pub fn frame(&self, number: u32) -> &Frame {
        self.frames[number as usize]
            .as_ref()
            .expect("a rider's frame exists")
    }

    fn frame_mut(&mut self, number: u32) -> &mut Frame {
        self.frames[number as usize]
            .as_mut()
            .expect("a rider's frame exists")
    }

    pub fn frames(&self) -> impl Iterator<Item = (u32, &Frame)> {
        (0..)
            .zip(&self.frames)
            .filter_map(|(number, frame)| Some((number, frame.as_ref()?)))
    }

    /// A rider's position and velocity in the world (Eq. 11 to 13).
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

    /// Likewise for several.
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

    /// Changes a rider's links, and keeps the sum of the loads up to date.
    fn edit_links(&mut self, element: u32, edit: impl FnOnce(&mut Vec<Link>)) {
        let rider = &mut self.riders[element as usize];
        let before = rider.frozen_load();
        edit(&mut rider.links);
        self.frozen_load += rider.frozen_load() - before;
    }

    fn unlink(&mut self, element: u32, other: u32) {
        self.edit_links(element, |links| {
            links.retain(|link| link.other != Other::Particle(other))
        });
    }

    pub fn advance(&mut self, world: &Seam) {
        for (number, frame) in (0..).zip(&mut self.frames) {
            if let Some(frame) = frame {
                frame.advance(world, number);
            }
        }
    }

    /// Merges particles, free or not, with a mount. `free_bodies` has the motion of each that it may be. Returns the
    /// momentum that they gave up.
    pub fn carry(
        &mut self,
        world: &mut Seam,
        members: &[Particle],
        mount: Mount,
        free_bodies: &[Dynamics],
    ) -> DVec3 {
        let existing = self
            .frames()
            .find(|(_, frame)| frame.mount() == Some(mount))
            .map(|entry| entry.0);
        let number = existing.unwrap_or_else(|| {
            let (carrier, pose) = match mount {
                Mount::Steady(drive) => (Carrier::Driven(drive), drive.pose(world.time())),
                Mount::Host(body) => {
                    let placed = |state: Rigid| Pose {
                        rotation: state.rotation,
                        translation: state.centre,
                    };
                    let (now, pose) = (
                        free_bodies[body],
                        world.free_body(body).map_or(Pose::IDENTITY, placed),
                    );
                    (
                        Carrier::Hosted {
                            body,
                            now,
                            then: (now, pose),
                            surplus: Twist::ZERO,
                        },
                        pose,
                    )
                }
            };
            self.add_frame(Frame::new(carrier, pose, world.time()))
        });
        let mut given_up = Twist::ZERO;
        for member in members {
            self.board(world, member, number);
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
            members
                .iter()
                .map(|member| value(member) * member.mass())
                .sum::<DVec3>()
                / mass
        };
        let origin = members[0].position;
        let (centre, velocity) = (
            origin + mean(&|member| member.position - origin),
            mean(&|member| member.velocity),
        );
        let (mut inertia, mut momentum) = (DMat3::ZERO, DVec3::ZERO);
        for member in members {
            let offset = member.position - centre;
            inertia += off_centre(offset) * member.mass() + DMat3::IDENTITY * member.inertia();
            momentum += member.mass() * offset.cross(member.velocity - velocity)
                + member.inertia() * member.spin;
        }
        let gravity = world.settings().gravity;
        let body = Dynamics {
            twist: Twist {
                linear: velocity,
                angular: inertia.inverse() * momentum,
            },
            acceleration: Twist {
                linear: gravity,
                angular: DVec3::ZERO,
            },
        };
        let number = self.add_frame(Frame::new(
            Carrier::Free {
                now: body,
                fall: gravity * world.settings().time_step,
            },
            Pose {
                translation: centre,
                ..Pose::IDENTITY
            },
            world.time(),
        ));
        members
            .iter()
            .for_each(|member| self.board(world, member, number));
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
    fn board(&mut self, world: &mut Seam, particle: &Particle, number: u32) {
        let element = particle.element();
        let mut links = if self.contains(element) {
            self.alight(element)
        } else {
            Vec::new()
        };
        if self.riders.len() <= element as usize {
            self.riders.resize(element as usize + 1, Rider::default());
            self.frame_of.resize(element as usize + 1, FREE);
        }
        let (cell, frame) = (self.cell, self.frame_mut(number));
        // A frame that drifts through a periodic cell keeps its riders in one cell of its own.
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
        let (local, radius, mass) = (
            frame.pose.undo(position),
            particle.radius(),
            particle.mass(),
        );
        let rider = Rider {
            frame: number,
            local,
            radius,
            mass,
            inertia: particle.inertia(),
            material: particle.material,
            links,
        };
        frame.grid.insert(rider.entry(element));
        frame.mass += mass;
        frame.moment += mass * local;
        frame.inertia += rider.inertia_in_frame();
        frame.bounds = frame.bounds.union(Aabb {
            min: local - radius,
            max: local + radius,
        });
        self.frozen_load += rider.frozen_load();
        (self[element], self.frame_of[element as usize]) = (rider, number);
        (self.len, self.changes) = (self.len + 1, self.changes + 1);
        // It visits the rest of this step, so the world must know where it is.
        world.place(element, particle.position, particle.twist());
        world.park(element);
    }

    /// Takes a rider out of its frame, and returns its links along the world's axes. The other sides keep theirs.
    fn alight(&mut self, element: u32) -> Vec<Link> {
        let mut rider = std::mem::take(&mut self[element]);
        // The last rider takes the sum's rounding errors with it.
        self.frozen_load = if self.len > 1 {
            self.frozen_load - rider.frozen_load()
        } else {
            0.0
        };
        let frame = self.frame_mut(rider.frame);
        frame.grid.remove(rider.entry(element));
        frame.mass -= rider.mass;
        frame.moment -= rider.mass * rider.local;
        frame.inertia -= rider.inertia_in_frame();
        for link in &mut rider.links {
            count_wall_load(&mut frame.walls, link, (rider.local, rider.radius), -1.0);
            *link = link.turned(frame.pose.rotation);
        }
        if frame.grid.len() == 0 {
            self.frames[rider.frame as usize] = None;
            self.vacant_frames.push(rider.frame);
        }
        self.frame_of[element as usize] = FREE;
        (self.len, self.changes) = (self.len - 1, self.changes + 1);
        rider.links
    }

    /// Frees a rider where it is, with its frozen impulses as the next solve's first guess. Returns its links.
    pub fn free(&mut self, world: &mut Seam, element: u32) -> Vec<Link> {
        let (position, twist) = self.state(element);
        world.free(element, position, twist);
        let links = self.alight(element);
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

    /// Freezes a contact that is given along the world's axes.
    pub fn link(&mut self, element: u32, link: Link) {
        let number = self[element].frame;
        let link = link.turned(self.frame(number).pose.rotation.conjugate());
        self.edit_links(element, |links| links.push(link));
        match link.other {
            Other::Particle(other) => {
                self.edit_links(other, |links| links.push(link.seen_from_other(element)))
            }
            Other::Body(_) => self.count_wall_load(element, &link, 1.0),
        }
    }

    /// Replaces the impulse of one of a rider's links, on both sides.
    pub fn reload(&mut self, element: u32, index: usize, impulse: Impulse) {
        let old = self[element].links[index];
        let link = Link { impulse, ..old };
        self[element].links[index] = link;
        let [was, now] = [old, link].map(|link| link.impulse.linear.as_dvec3().length_squared());
        self.frozen_load += (now - was) / self[element].mass;
        if let Other::Particle(other) = link.other {
            self.frozen_load += (now - was) / self[other].mass;
            let mirrors = self[other]
                .links
                .iter_mut()
                .filter(|mirror| mirror.other == Other::Particle(element));
            mirrors.for_each(|mirror| mirror.impulse = Impulse::ZERO - impulse);
        } else {
            self.count_wall_load(element, &old, -1.0);
            self.count_wall_load(element, &link, 1.0);
        }
    }

    fn count_wall_load(&mut self, element: u32, link: &Link, sign: f64) {
        let Rider {
            frame,
            local,
            radius,
            ..
        } = self[element];
        count_wall_load(
            &mut self.frame_mut(frame).walls,
            link,
            (local, radius),
            sign,
        );
    }

    /// Splits riders into the networks that their links join, in order of their first members.
    pub fn networks(&self, elements: &[u32]) -> Vec<Vec<u32>> {
        let mut unseen: BTreeSet<u32> = elements.iter().copied().collect();
        let mut networks = Vec::new();
        while let Some(first) = unseen.pop_first() {
            let (mut network, mut next) = (vec![first], 0);
            while let Some(&element) = network.get(next) {
                network.extend(
                    self[element]
                        .neighbours()
                        .filter(|other| unseen.remove(other)),
                );
                next += 1;
            }
            networks.push(network);
        }
        networks
    }

    /// Drops the links of these riders that lead to another frame.
    pub fn cut_links_between_frames(&mut self, elements: &[u32]) {
        for &element in elements {
            let others = self[element]
                .links
                .iter()
                .filter_map(|link| link.other.particle());
            for other in
                Vec::from_iter(others.filter(|&other| self[other].frame != self[element].frame))
            {
                self.unlink(element, other);
                self.unlink(other, element);
            }
        }
    }
}

impl Index<u32> for Riders {
    type Output = Rider;
    #[inline(always)]
    fn index(&self, element: u32) -> &Rider {
        &self.riders[element as usize]
    }
}

impl IndexMut<u32> for Riders {
    #[inline(always)]
    fn index_mut(&mut self, element: u32) -> &mut Rider {
        &mut self.riders[element as usize]
    }
}
