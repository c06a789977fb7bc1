//! Deciding which particles the field carries and which stay resolved (section 3.5).

use glam::DVec3;
use granule_geom::{Aabb, Region};
use granule_world::{Particle, Seam};
use rustc_hash::FxHashSet;

use crate::coverage::is_stranded;
use crate::reduction::RESOLVED;
use crate::{Adaptive, Flow, Grain, VelocityField};

/// The free surface is where the density falls to this share of the bulk density. Beside a wall it only falls to a
/// half.
const SURFACE: f32 = 0.35;

/// `DEPTH` is the default thickness of the resolved surface layer. A resolved particle must be `SINKING` below that
/// layer to be carried, and from `BURIED` below it is carried whatever its velocity. All are in mean diameters.
const DEPTH: f64 = 2.0;
const SINKING: f64 = 0.3;
const BURIED: f64 = 2.0;

/// Outside the grid, a particle is freed if it was carried further than this share of its radius, as it may be in
/// mid-air.
const DISPLACED: f32 = 0.5;

/// The number of predictions for which a voxel counts as agitated after a resolved particle moved fast in it.
const AGITATED_FOR: u8 = 4;

/// The thresholds by which particles are carried or freed at one prediction.
struct Rules<'a> {
    flow: &'a Flow,
    agitated_for: &'a [u8],
    adaptive: Adaptive,
    up: DVec3,
    /// The mean diameter of a sample of the particles, in m.
    diameter: f64,
    /// The default bound on a particle's speed relative to a field that is at rest, in m/s.
    calm: f64,
}

impl Rules<'_> {
    /// Whether a point is within the resolved surface layer, when that layer is made `further` mean diameters thicker.
    fn is_shallow(&self, point: DVec3, further: f64) -> bool {
        let depth = self.adaptive.depth.unwrap_or(DEPTH * self.diameter) + further * self.diameter;
        let above = self.flow.conditions_at(point + self.up * depth);
        above.is_none_or(|[density, _]| density < SURFACE)
    }

    fn is_resolved(&self, point: DVec3, further: f64) -> bool {
        let Some(site) = self.flow.lattice.site(point) else {
            return false;
        };
        let is_agitated = |least: f64| {
            let (predicted, voxels) = (
                self.flow.conditions_at(point),
                self.flow.lattice.corners(site),
            );
            predicted.is_some_and(|[_, agitation]| f64::from(agitation) > least)
                || voxels.iter().any(|&voxel| self.agitated_for[voxel] > 0)
        };
        self.adaptive.depth != Some(0.0)
            && self.is_shallow(point, further)
            && self.adaptive.agitation.is_none_or(is_agitated)
    }

    fn must_free(&self, grain: &Grain) -> bool {
        let is_loose = match self.flow.lattice.site(grain.position) {
            Some(_) => self.is_resolved(grain.position, 0.0),
            None => {
                grain.carried > DISPLACED * grain.radius || is_stranded(self.flow, grain.position)
            }
        };
        let mut outlets = self.flow.outlets.iter();
        is_loose && !outlets.any(|outlet| outlet.0.contains(grain.position))
    }

    fn can_carry(&self, particle: &Particle, is_supported: bool) -> bool {
        let field = self.flow.velocity_at(particle.position);
        let velocity = field.unwrap_or(DVec3::ZERO);
        let default = self.calm + velocity.length() / 3.0;
        let is_calm =
            particle.velocity.distance(velocity) <= self.adaptive.tolerance.unwrap_or(default);
        let is_buried = || field.is_some() && !self.is_shallow(particle.position, BURIED);
        is_supported
            && !is_stranded(self.flow, particle.position)
            && !self.is_resolved(particle.position, SINKING)
            && (is_calm || is_buried())
    }
}

impl VelocityField {
    /// Drains the carried particles that have reached a sink, frees those that must be resolved, and starts to carry
    /// the resolved particles that move with the field.
    pub(crate) fn exchange(&mut self, world: &mut Seam, seconds: f64) {
        let sinks = world
            .sinks()
            .map(Region::bounds)
            .fold(Aabb::EMPTY, Aabb::union);
        let sink_of = |grain: &Grain| {
            if !grain.may_have_met(sinks, seconds) {
                return None;
            }
            let start = grain.position - grain.velocity.as_dvec3() * seconds;
            world.sink_entered(start, grain.position)
        };
        self.mark_agitation(world);
        let rules = self.rules(world);
        let leaves = |(index, grain): (usize, &Grain)| match sink_of(grain) {
            None => rules.as_ref()?.must_free(grain).then_some((index, None)),
            sink => Some((index, sink)),
        };
        let leaving = Vec::from_iter(self.flow.grains.iter().enumerate().filter_map(leaves));
        let loaded = world
            .impulses()
            .filter(|contact| contact.2.linear != glam::Vec3::ZERO);
        let supported: FxHashSet<u32> = loaded
            .flat_map(|(first, second, _)| second.particle().into_iter().chain([first]))
            .collect();
        let joins = |particle: &&Particle| {
            world.may_park(particle.element())
                && rules.as_ref().is_none_or(|rules| {
                    rules.can_carry(particle, supported.contains(&particle.element()))
                })
        };
        let joining: Vec<Particle> = world.free_particles().filter(joins).copied().collect();

        for (index, sink) in leaving.into_iter().rev() {
            let grain = self.remove_grain(index);
            match sink {
                Some(sink) => {
                    world.place(grain.tag, grain.position, grain.twist());
                    world.drain(grain.tag, sink);
                }
                None => world.free(grain.tag, grain.position, grain.twist()),
            }
        }
        for particle in joining {
            let element = particle.element();
            self.grain_of
                .resize(self.grain_of.len().max(element as usize + 1), RESOLVED);
            self.grain_of[element as usize] = self.flow.grains.len() as u32;
            let (position, mass) = (particle.position, particle.mass());
            self.flow.add(position, particle.diameter, mass).tag = element;
            world.park(element);
        }
    }

    /// Frees the carried particles that pass a test, where they are at the world's time.
    pub(crate) fn free_where(&mut self, world: &mut Seam, test: impl Fn(&Grain) -> bool) {
        for index in (0..self.flow.grains.len()).rev() {
            if test(&self.flow.grains[index]) {
                let grain = self.remove_grain(index);
                let position = self.position(&grain, self.ahead(world));
                world.free(grain.tag, position, grain.twist());
            }
        }
        self.visitors.end_round();
    }

    /// In a shared run, frees the particles that the latest prediction takes out of this reduction's part of the world.
    pub(crate) fn keep_to_territory(&mut self, world: &mut Seam) {
        let (own, seconds) = (self.coupling.territory, self.ahead(world));
        let foreign = Vec::from_iter(world.foreign_territories());
        if own.is_none() && foreign.is_empty() {
            return;
        }
        self.free_where(world, |grain| {
            let start = grain.position - grain.velocity.as_dvec3() * seconds;
            // A diameter's margin keeps the particle from touching one that is parked beyond the border.
            own.is_some_and(|own| own.depth(grain.position) < 2.0 * f64::from(grain.radius))
                || foreign
                    .iter()
                    .any(|region| region.meets(start, grain.position))
        });
    }

    fn remove_grain(&mut self, index: usize) -> Grain {
        let grain = self.flow.grains.swap_remove(index);
        self.grain_of[grain.tag as usize] = RESOLVED;
        if let Some(moved) = self.flow.grains.get(index) {
            self.grain_of[moved.tag as usize] = index as u32;
        }
        grain
    }

    /// The thresholds of an adaptive coupling. Without one, every particle is carried.
    fn rules(&self, world: &Seam) -> Option<Rules<'_>> {
        let adaptive = self.coupling.adaptive?;
        let (settings, grains) = (world.settings(), &self.flow.grains);
        let carried = grains.iter().step_by(grains.len() / 256 + 1);
        let carried = carried.map(|grain| 2.0 * f64::from(grain.radius));
        let free = world.free_particles().take(256);
        let diameters = Vec::from_iter(carried.chain(free.map(|particle| particle.diameter)));
        Some(Rules {
            flow: &self.flow,
            agitated_for: &self.agitated_for,
            adaptive,
            up: -settings.gravity.normalize_or(DVec3::NEG_Z),
            diameter: diameters.iter().fold(0.0, |sum, diameter| sum + diameter)
                / diameters.len().max(1) as f64,
            calm: 0.25 * settings.gravity.length() * settings.time_step,
        })
    }

    /// Marks the voxels in which resolved particles depart from the field. A feed is not among the controls, so the
    /// model cannot predict the agitation that it causes.
    fn mark_agitation(&mut self, world: &Seam) {
        let Some(least) = self.coupling.adaptive.and_then(|rule| rule.agitation) else {
            return;
        };
        for left in &mut self.agitated_for {
            *left = left.saturating_sub(1);
        }
        for particle in world.free_particles() {
            if let Some(field) = self.flow.velocity_at(particle.position)
                && field.distance(particle.velocity) > 2.0 * least
                && let Some(site) = self.flow.lattice.site(particle.position)
            {
                for voxel in self.flow.lattice.corners(site) {
                    self.agitated_for[voxel] = AGITATED_FOR;
                }
            }
        }
    }
}
