//! Freeing enough material to answer a change of load, however slowly that change comes about.
//!
//! A trial tests a few particles while it holds the rest, and overlooks a small imbalance on each. So it cannot find a wedge
//! that slips as a whole, nor a bed that a rising load packs tighter. A force can set about its own weight of material
//! moving. This module therefore sums, over ever larger cubes, how far the pushes on the merged particles have changed since
//! the step's own solver last had them. Where that sum is notable beside the weight of the cube, it frees several times its
//! weight around it. What still stands then merges again, with forces that are known to hold.

use glam::{DVec3, IVec3, Vec3};
use granule_world::{EngineTypes, Seam, State, StateError, stored};
use rustc_hash::FxHashMap;

use crate::Aggregates;
use crate::grain::first_sphere;
use crate::state::by_element;
use crate::thresholds::falling_speed;

/// A change of load frees this many times its weight, if that is more than the weight of a cube that it lies in.
const FREED_WEIGHTS: f64 = 4.0;

/// The side of the smallest cubes, in radii. Within fewer particles than that, a trial finds what moves.
const LEAST_SIDE: f64 = 12.0;

/// The share of a cube that its particles are taken to fill.
const PACKING: f64 = 0.6;

/// A change must also be over this share of the loads on the particles' contacts, which is about 4% of the force through them.
const OF_LOAD: f64 = 0.01;

/// A change counts as a mean that takes this share from each search, so a blow counts by its momentum and not by its force.
const MEMORY: f32 = 0.35;

/// A change is forgotten if it is under this share of the particle's weight.
const NEGLIGIBLE: f64 = 0.1;

/// It is also forgotten after so many searches with no free particle near. Every change along a belt would otherwise be summed
/// at every search, long after the feed has left it behind.
const BURIED: u32 = 200;

/// How one merged grain's load has changed, with forces as impulses in the longest step.
#[derive(Clone, Copy, Debug, Default)]
struct Change {
    /// The mean change, along the frame's axes.
    mean: Vec3,
    /// The grain's [load](crate::members::Members::grain_load) when the change was first noted.
    load: f32,
    /// The number of searches since a free particle last touched it.
    idle: u32,
}

stored!(via EngineTypes: Change { "mean" => mean, "load" => load, "idle" => idle });

/// The changes on the merged grains that free ones have touched since they merged, by the element of the first sphere.
#[derive(Debug, Default)]
pub(crate) struct LoadChanges(FxHashMap<u32, Change>);

impl LoadChanges {
    pub fn forget(&mut self, element: u32) {
        self.0.remove(&element);
    }

    pub fn save(&self, state: &mut State) {
        state.put("aggregates.load_changes", &by_element(&self.0));
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let changes: Option<Vec<(u32, Change)>> = state.get_if_saved("aggregates.load_changes")?;
        self.0 = changes.into_iter().flatten().collect();
        Ok(())
    }
}

/// The sums over the changed particles in one cube.
#[derive(Default)]
struct Cube {
    change: DVec3,
    load: f64,
    elements: Vec<u32>,
}

impl Aggregates {
    pub(crate) fn follow_load_changes(&mut self, world: &mut Seam) {
        let mut changes = std::mem::take(&mut self.load_changes.0);
        let touched = self
            .pushes
            .elements()
            .chain(self.trials.touched.iter().copied());
        for element in touched.filter(|&element| self.members.contains(element)) {
            let first = || Change {
                load: self.members.grain_load(world, element) as f32,
                ..Change::default()
            };
            changes
                .entry(first_sphere(world, element))
                .or_insert_with(first)
                .idle = 0;
        }
        changes.retain(|&element, change| {
            change.idle = change.idle.saturating_add(1);
            if change.idle > BURIED
                || !self.members.contains(element)
                || self.is_held(world, element)
            {
                return false;
            }
            let net = |sphere: u32| {
                self.outside_impulse(world, sphere).linear.as_vec3() + self.members[sphere].link_sum
            };
            let (now, size) = (
                world.grain(element).map(net).sum::<Vec3>(),
                self.members[element].grain,
            );
            change.mean += (now - change.mean) * MEMORY;
            let negligible = NEGLIGIBLE * size.mass * falling_speed(world, size.radius);
            f64::from(now.length().max(change.mean.length())) > negligible
        });
        self.economy.work.load_changes += changes.len();
        self.load_changes.0 = changes;

        let mut changes = by_element(&self.load_changes.0);
        changes.sort_by_key(|entry| self.members[entry.0].frame);
        let in_one_frame = |a: &(u32, Change), b: &(u32, Change)| {
            self.members[a.0].frame == self.members[b.0].frame
        };
        let overloaded = changes
            .chunk_by(in_one_frame)
            .flat_map(|changes| self.overloaded(world, changes));
        let freed = Vec::from_iter(
            overloaded
                .flat_map(|(sources, mass)| self.around_all(sources, 1, |found| found >= mass)),
        );
        self.split(world, freed);
    }

    /// For the changes in one frame, each set of particles around which material must be freed, with the mass to free.
    fn overloaded(&self, world: &Seam, changes: &[(u32, Change)]) -> Vec<(Vec<u32>, f64)> {
        let members = || changes.iter().map(|entry| &self.members[entry.0]);
        let bounds = self.members.frame(self.members[changes[0].0].frame).bounds;
        let cubes: f64 = members().map(|member| member.grain.radius.powi(3)).sum();
        let radius = libm::cbrt(cubes / changes.len() as f64);
        let volume = 4.0 / 3.0 * std::f64::consts::PI * cubes;
        let density = PACKING * members().map(|member| member.grain.mass).sum::<f64>() / volume;
        let (fall, mut side) = (falling_speed(world, radius), LEAST_SIDE * radius);

        let mut cubes = FxHashMap::<IVec3, Cube>::default();
        for (&(element, change), member) in changes.iter().zip(members()) {
            let cube = (cubes.entry(((member.local - bounds.min) / side).as_ivec3())).or_default();
            cube.change += change.mean.as_dvec3();
            cube.load += f64::from(change.load);
            cube.elements.push(element);
        }
        let mut overloaded = Vec::new();
        loop {
            // A thin slab or a shallow bed fills only part of a cube.
            let held = density * bounds.size().min(DVec3::splat(side)).element_product();
            let mut level = Vec::from_iter(cubes.drain());
            level.sort_unstable_by_key(|entry| entry.0.to_array());
            for (place, mut cube) in level {
                let mass = FREED_WEIGHTS * (cube.change.length() - OF_LOAD * cube.load) / fall;
                if mass > held {
                    overloaded.push((cube.elements.clone(), mass));
                }
                let larger = cubes.entry(place / 2).or_default();
                (larger.change, larger.load) =
                    (larger.change + cube.change, larger.load + cube.load);
                larger.elements.append(&mut cube.elements);
            }
            if bounds.size().max_element().partial_cmp(&side) != Some(std::cmp::Ordering::Greater) {
                return overloaded;
            }
            side *= 2.0;
        }
    }
}
