//! Which particles are carried (section 3.5).

use glam::DVec3;
use granule_world::{Particle, Seam};
use rustc_hash::FxHashSet;

use crate::reduction::{RESOLVED, twist};
use crate::{Adaptive, Grain, VelocityField};

/// The surface is where the density falls to this share of the bulk's. A wall alone takes it down to a half.
const SURFACE: f32 = 0.35;

/// The default depth of the resolved layer. A particle must be `SINKING` deeper to be carried, and one that is
/// `BURIED` deeper is carried however it moves. All are in mean diameters.
const DEPTH: f64 = 2.0;
const SINKING: f64 = 0.3;
const BURIED: f64 = 2.0;

/// A particle that was carried further than this share of its radius may have been left in the air.
const DISPLACED: f32 = 0.5;

/// The predictions for which a voxel stays agitated after a resolved particle was fast there.
const STIRRED: u8 = 4;

/// The rules of one exchange.
struct Zones<'a> {
    field: &'a VelocityField,
    adaptive: Adaptive,
    up: DVec3,
    diameter: f64,
    calm: f64,
}

impl Zones<'_> {
    /// Whether a point in the grid is nearer the surface than the resolved depth and so many diameters.
    fn is_shallow(&self, point: DVec3, further: f64) -> bool {
        let depth = self.adaptive.depth.unwrap_or(DEPTH * self.diameter) + further * self.diameter;
        self.field
            .flow
            .conditions_at(point + self.up * depth)
            .is_none_or(|[density, _]| density < SURFACE)
    }

    fn is_resolved(&self, point: DVec3, further: f64) -> bool {
        let flow = &self.field.flow;
        let is_agitated = |least: f64| {
            flow.conditions_at(point)
                .is_some_and(|[_, agitation]| f64::from(agitation) > least)
                || flow.lattice.site(point).is_some_and(|site| {
                    flow.lattice
                        .corners(site)
                        .into_iter()
                        .any(|voxel| self.field.stirred[voxel] > 0)
                })
        };
        self.adaptive.depth != Some(0.0)
            && flow.lattice.site(point).is_some()
            && self.is_shallow(point, further)
            && self.adaptive.agitation.is_none_or(is_agitated)
    }

    fn is_in_outlet(&self, point: DVec3) -> bool {
        self.field
            .flow
            .outlets
            .iter()
            .any(|outlet| outlet.0.contains(point))
    }

    fn frees(&self, grain: &Grain) -> bool {
        let is_loose = match self.field.flow.lattice.site(grain.position) {
            Some(_) => self.is_resolved(grain.position, 0.0),
            None => grain.carried > DISPLACED * grain.radius,
        };
        is_loose && !self.is_in_outlet(grain.position)
    }

    fn takes(&self, particle: &Particle, is_supported: bool) -> bool {
        let field = self.field.flow.velocity_at(particle.position);
        let velocity = field.unwrap_or(DVec3::ZERO);
        let is_calm = particle.velocity.distance(velocity)
            <= self
                .adaptive
                .tolerance
                .unwrap_or(self.calm + velocity.length() / 3.0);
        let is_buried = || field.is_some() && !self.is_shallow(particle.position, BURIED);
        is_supported && !self.is_resolved(particle.position, SINKING) && (is_calm || is_buried())
    }
}

impl VelocityField {
    /// Drains the carried particles that have reached a sink, frees those that must be resolved, and takes over
    /// those that need not be.
    pub(crate) fn exchange(&mut self, world: &mut Seam, seconds: f64) {
        let sink_of = |grain: &Grain| {
            let start = grain.position - grain.velocity.as_dvec3() * seconds;
            world.sink_entered(start, grain.position)
        };
        self.note_stirring(world);
        let zones = self
            .coupling
            .adaptive
            .map(|adaptive| self.zones(world, adaptive));
        let leaves = |(index, grain): (usize, &Grain)| match sink_of(grain) {
            None => zones.as_ref()?.frees(grain).then_some((index, None)),
            sink => Some((index, sink)),
        };
        let leaving: Vec<_> = self
            .flow
            .grains
            .iter()
            .enumerate()
            .filter_map(leaves)
            .collect();
        let loaded = world
            .impulses()
            .filter(|contact| contact.2.linear != glam::Vec3::ZERO);
        let supported: FxHashSet<u32> = loaded
            .flat_map(|(first, second, _)| second.particle().into_iter().chain([first]))
            .collect();
        let joins = |particle: &&Particle| {
            particle.clump().is_none()
                && zones.as_ref().is_none_or(|zones| {
                    zones.takes(particle, supported.contains(&particle.element()))
                })
        };
        let joining: Vec<Particle> = world.free_particles().filter(joins).copied().collect();

        for (index, sink) in leaving.into_iter().rev() {
            let grain = self.flow.grains.swap_remove(index);
            self.places[grain.tag as usize] = RESOLVED;
            if let Some(moved) = self.flow.grains.get(index) {
                self.places[moved.tag as usize] = index as u32;
            }
            match sink {
                Some(sink) => {
                    world.place(grain.tag, grain.position, twist(&grain));
                    world.drain(grain.tag, sink);
                }
                None => world.free(grain.tag, grain.position, twist(&grain)),
            }
        }
        for particle in joining {
            let element = particle.element();
            self.places
                .resize(self.places.len().max(element as usize + 1), RESOLVED);
            self.places[element as usize] = self.flow.grains.len() as u32;
            self.flow
                .add(particle.position, particle.diameter, particle.mass())
                .tag = element;
            world.park(element);
        }
    }

    fn zones(&self, world: &Seam, adaptive: Adaptive) -> Zones<'_> {
        let (settings, grains) = (world.settings(), &self.flow.grains);
        let carried = grains
            .iter()
            .step_by(grains.len() / 256 + 1)
            .map(|grain| 2.0 * f64::from(grain.radius));
        let diameters = carried.chain(
            world
                .free_particles()
                .take(256)
                .map(|particle| particle.diameter),
        );
        let (sum, count) = diameters.fold((0.0, 0.0), |(sum, count), diameter| {
            (sum + diameter, count + 1.0)
        });
        Zones {
            field: self,
            adaptive,
            up: -settings.gravity.normalize_or(DVec3::NEG_Z),
            diameter: sum / f64::max(count, 1.0),
            calm: 0.25 * settings.gravity.length() * settings.time_step,
        }
    }

    /// A feed is not among the controls, so no model predicts what it stirs up.
    fn note_stirring(&mut self, world: &Seam) {
        let Some(least) = self
            .coupling
            .adaptive
            .and_then(|adaptive| adaptive.agitation)
        else {
            return;
        };
        self.stirred
            .iter_mut()
            .for_each(|left| *left = left.saturating_sub(1));
        for particle in world.free_particles() {
            let departure = self
                .flow
                .velocity_at(particle.position)
                .map(|field| field.distance(particle.velocity));
            if let Some(site) = self
                .flow
                .lattice
                .site(particle.position)
                .filter(|_| departure > Some(2.0 * least))
            {
                self.flow
                    .lattice
                    .corners(site)
                    .into_iter()
                    .for_each(|voxel| self.stirred[voxel] = STIRRED);
            }
        }
    }
}
