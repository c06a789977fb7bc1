//! Particles of a `File` or `List` that start inside each other or inside a body.

use std::collections::BTreeMap;

use granule_format::{Place, SceneError, Source, figure};
use granule_geom::{Cell, MovingSphere, close_pairs, sort_spatially};
use granule_world::{Particle, World};

use super::{InspectedSource, Inspection};
use crate::wall::Walls;

/// An overlap counts as deep above this share of the smaller diameter, which the load in a soft bed cannot explain.
const DEEP: f64 = 0.3;

/// A particle that overlaps the one this many places later in spatial order must overlap dozens of others too. With
/// over `HOPELESS` such particles, the pairs are too many to list, here or in a step.
const FAR_IN_ORDER: usize = 64;
const HOPELESS: usize = 1000;

/// The phrase that every warning of this module contains, by which it is recognised.
pub(crate) const START_INSIDE: &str = "particles that start inside";

impl<'a> InspectedSource<'a> {
    /// Whether the scene gives this source's positions. Fills and emitters avoid overlaps by themselves.
    fn has_given_positions(&self) -> bool {
        !matches!(self.given, Source::Fill { .. } | Source::Emit { .. })
    }

    /// The place in the scene that gives the particle with this id, and the words by which a message names it.
    fn locate(&self, id: usize) -> (Place<'a>, String) {
        let rank = id - self.ids.start;
        match self.lines.get(rank) {
            Some(line) => (self.at.key("path"), format!("line {line} of the file")),
            None if matches!(self.given, Source::Lattice { .. }) => {
                (self.at.key("basis"), format!("site {rank}"))
            }
            None => (self.at.key("items").item(rank), format!("item {rank}")),
        }
    }
}

/// The overlap of two particles in m, if it is deep and they are not spheres of one clump.
fn deep_overlap(first: &Particle, second: &Particle, cell: Cell) -> Option<f64> {
    let distance = cell.shortest(first.position - second.position).length();
    let depth = first.radius() + second.radius() - distance;
    let is_one_grain = first.clump().is_some() && first.clump() == second.clump();
    (depth > DEEP * first.diameter.min(second.diameter) && !is_one_grain).then_some(depth)
}

/// The deep overlaps of one source's particles with earlier ones: their number, and the deepest with its two ids.
#[derive(Default)]
struct DeepOverlaps {
    pairs: usize,
    depth: f64,
    deepest: [usize; 2],
}

impl Inspection<'_> {
    fn has_given_positions(&self) -> bool {
        (self.sources.iter()).any(InspectedSource::has_given_positions)
    }

    /// The index of the source of the particle with this id.
    fn source_of(&self, id: usize) -> usize {
        self.sources.partition_point(|source| source.ids.end <= id)
    }
}

/// If two particles overlap deeply, their ids in rising order and the depth in m.
fn deep_pair(
    particles: &[&Particle],
    cell: Cell,
    [first, second]: [u32; 2],
) -> Option<([usize; 2], f64)> {
    let depth = deep_overlap(particles[first as usize], particles[second as usize], cell)?;
    let ids = [first.min(second), first.max(second)];
    Some((ids.map(|id| id as usize), depth))
}

pub(super) fn require_apart(inspection: &Inspection<'_>, world: &World) -> Result<(), SceneError> {
    if !inspection.has_given_positions() {
        return Ok(());
    }
    let (particles, cell) = (Vec::from_iter(world.particles()), world.settings().cell);
    let mut order = Vec::from_iter(0..particles.len() as u32);
    sort_spatially(&mut order, |id| cell.wrap(particles[id as usize].position));
    let far_pairs = (order.windows(FAR_IN_ORDER + 1)).map(|ids| [ids[0], ids[FAR_IN_ORDER]]);
    match far_pairs
        .filter_map(|pair| deep_pair(&particles, cell, pair))
        .nth(HOPELESS)
    {
        Some(([_, id], _)) => Err(inspection.sources[inspection.source_of(id)].at.error(
            format!("over {HOPELESS} of these particles are each inside dozens of others"),
            "check that positions and diameters are in the same unit, and in the right columns",
        )),
        None => Ok(()),
    }
}

pub(super) fn with_each_other(
    inspection: &Inspection<'_>,
    world: &World,
    particles: &[&Particle],
) -> Vec<String> {
    let (sources, cell) = (&inspection.sources, world.settings().cell);
    let Some((least, _)) = inspection
        .diameters()
        .filter(|_| inspection.has_given_positions())
    else {
        return Vec::new();
    };
    let source_of = |id: usize| inspection.source_of(id);
    let cores = Vec::from_iter(particles.iter().map(|particle| {
        let radius = particle.radius() - 0.5 * DEEP * least;
        MovingSphere::at_rest(cell.wrap(particle.position), radius)
    }));
    // The particles of an elastic body have no contacts with each other, and may overlap to make a closed surface.
    let elastic = inspection.scene.elastic_material();
    let is_bound = |id: &u32| Some(particles[*id as usize].material) == elastic;
    let overlap =
        |pair: [u32; 2]| deep_pair(particles, cell, pair).filter(|_| !pair.iter().all(is_bound));
    let mut pairs = close_pairs(&cores);
    pairs.extend(cell.pairs_across(cores.len(), |id| cores[id]));
    let mut tallies = BTreeMap::<usize, DeepOverlaps>::new();
    for (ids, depth) in pairs.into_iter().filter_map(overlap) {
        let tally = tallies.entry(source_of(ids[1])).or_default();
        tally.pairs += 1;
        if depth > tally.depth {
            (tally.depth, tally.deepest) = (depth, ids);
        }
    }
    let warnings = tallies.into_iter().map(|(index, tally)| {
        let [earlier, later] = tally.deepest;
        let ((at, which), other) = (sources[index].locate(later), source_of(earlier));
        let partner = match other == index {
true => sources[other].locate(earlier).1,
false => format!("`particles.{other}`"),
};
let fix = if other == index {
"remove any that are repeated, and check that diameters and radii are not mixed up"
} else if sources[other].has_given_positions() {
"move one of the two sources"
} else {
"list this source first, so that the `Fill` keeps clear of it"
};
let (pairs, depth) = (tally.pairs, figure(tally.depth));
let cause = format!(
"pairs of {START_INSIDE} each other: {pairs}, by up to {depth} m ({which} and {partner})"
);
at.warning(cause, fix)
    });
    warnings.collect()
}

/// A warning for each source that has particles deep inside a body. It names the body that holds the most.
pub(super) fn with_bodies(
    inspection: &Inspection<'_>,
    world: &World,
    particles: &[&Particle],
) -> Vec<String> {
    let (walls, cell) = (Walls::at_start(world), world.settings().cell);
    // The supports of an elastic body may be set into a wall, which they do not feel.
    let (scene, elastic) = (inspection.scene, inspection.scene.elastic_material());
    let is_held = move |particle: &Particle| {
        let mut supports = scene
            .elastic
            .iter()
            .flat_map(|given| given.supports.values());
        Some(particle.material) == elastic
            && supports.any(|support| support.region.geometry().contains(particle.position))
    };
    let written = (inspection.sources.iter()).filter(|source| source.has_given_positions());
    let warnings = written.filter_map(|source| {
        let overlaps = |id: usize| {
            let (particle, allowed) = (particles[id], DEEP * particles[id].diameter);
            let (centre, core) = (cell.wrap(particle.position), particle.radius() - allowed);
            let near = walls
                .near(centre, core)
                .filter(move |wall| wall.body.stops(particle.material) && !is_held(particle));
            near.filter_map(move |wall| {
                let (_, excess) = wall.overlap(centre, core)?;
                Some((wall.index, id, allowed + excess))
            })
        };
        // Only a tally is kept for each body, since every particle may be inside many.
        let mut tallies = BTreeMap::<usize, (usize, usize, f64)>::new();
        for (body, id, depth) in source.ids.clone().flat_map(overlaps) {
            let (count, deepest, greatest) = tallies.entry(body).or_default();
            *count += 1;
            if depth >= *greatest {
                (*deepest, *greatest) = (id, depth);
            }
        }
        let (body, (count, id, depth)) = tallies.into_iter().max_by_key(|(_, tally)| tally.0)?;
        let wall = walls.all.iter().find(|wall| wall.index == body)?;
        let (at, which) = source.locate(id);
        let (name, metres) = (inspection.body_name(wall.index), figure(depth));
        let all = source.ids.len();
        let cause =
            format!("{START_INSIDE} `{name}`: {count} of {all}, by up to {metres} m ({which})");
        // Advice about the body's shape is given only if a particle's centre is inside it.
        let fix = "move them clear of it";
        Some(match depth > particles[id].radius() {
            true => at.warning(cause, wall.advice(fix)),
            false => at.warning(cause, fix),
        })
    });
    warnings.collect()
}
