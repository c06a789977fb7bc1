//! Openings through which particles will fall for ever.

use glam::DVec3;
use granule_format::{Motion, figure};
use granule_geom::{Aabb, Region};
use granule_world::{Particle, World};

use super::fall::{Escape, Surroundings};
use super::{InspectedSource, Inspection, format_point};
use crate::wall::{Wall, Walls};

/// The most moves that are traced for all particles together, which bounds the cost, and for any one of them.
const MOVES: usize = 200_000;
const MOVES_OF_ONE: usize = 20_000;

/// A particle counts as gone once it is this many diameters below everything else.
const GONE: f64 = 20.0;

struct Search<'a> {
    inspection: &'a Inspection<'a>,
    world: &'a World,
    drains: Vec<Region>,
    open: DVec3,
    gravity: DVec3,
}

/// A warning of the first leak that is found, either as each source starts or when a body is removed.
pub(super) fn warning(
    inspection: &Inspection<'_>,
    world: &World,
    samples: &[Vec<Particle>],
) -> Option<String> {
    let (scene, settings) = (inspection.scene, world.settings());
    // The search knows only rigid walls, and an elastic body may close any opening between them.
    if scene.elastic.is_some() {
        return None;
    }
    let mut open = DVec3::from(scene.spans().map(|span| span.map_or(1.0, |_| 0.0)));
    open.y *= scene.planar.map_or(1.0, |_| 0.0);
    let gravity = Some(settings.gravity * open).filter(|it| it.try_normalize().is_some())?;
    let drains = (scene.sinks.values()).chain(scene.outlets.values().map(|outlet| &outlet.region));
    let search = Search {
        inspection,
        world,
        drains: drains.copied().map(|region| region.geometry()).collect(),
        open,
        gravity,
    };

    let mut moves = MOVES;
    let sources = || inspection.sources.iter().zip(samples);
    let at_start = sources().find_map(|(source, sample)| {
        let (way, fix) = search.way_out(source, sample, start(source), &mut moves)?;
        let cause = format!("some of these particles will fall out of the scene: {way}");
        Some(source.at.warning(cause, fix))
    });
    at_start.or_else(|| {
        (scene.bodies.iter()).find_map(|(name, body)| {
            // A body that moves may have taken its load to a sink long before it ends.
            let may_be_empty = body.motion != Motion::Fixed && !scene.sinks.is_empty();
            let until = body.until.filter(|_| !may_be_empty)?;
            let (way, _) = sources()
                .filter(|(source, _)| start(source) < until)
                .find_map(|(source, sample)| search.way_out(source, sample, until, &mut moves))?;
            let end = figure(until);
            let cause = format!(
                "when `{name}` ends at {end} s, particles will fall out of the scene: {way}"
            );
            let at = inspection.at.key("bodies").key(name).key("until");
            Some(at.warning(cause, "put a sink or a floor under it"))
        })
    })
}

fn start(source: &InspectedSource<'_>) -> f64 {
    (source.emitter.as_ref()).map_or(0.0, |emitter| emitter.from)
}

impl Search<'_> {
    /// The bodies that exist after `time` and have appeared by `seen`, in their poses at `seen`. Returns `None` if one
    /// is a plane that faces up, since nothing can then fall out.
    fn surroundings(&self, time: f64, seen: f64) -> Option<Surroundings<'_>> {
        let exists = |wall: &Wall<'_>| wall.body.until > time && wall.body.from <= seen;
        let walls = Vec::from_iter(Wall::all_at(self.world, seen).filter(exists));
        let mut normals = walls.iter().filter_map(Wall::plane_normal);
        if normals.any(|normal| normal.dot(self.gravity.normalize()) < -1e-6) {
            return None;
        }
        let bounds = (walls.iter().filter_map(Wall::bounds))
            .chain(self.drains.iter().map(Region::bounds))
            .fold(self.inspection.extent, Aabb::union);
        Some(Surroundings {
            walls: Walls::new(walls.into_iter()),
            drains: &self.drains,
            bounds,
            cell: self.world.settings().cell,
            open: self.open,
            gravity: self.gravity,
            time,
        })
    }

    /// If a particle of `sample` that is released at `time` leaves before the run ends: its way out, and the advice.
    fn way_out(
        &self,
        source: &InspectedSource<'_>,
        sample: &[Particle],
        time: f64,
        moves: &mut usize,
    ) -> Option<(String, &'static str)> {
        let (scene, extent) = (self.inspection.scene, self.inspection.extent);
        if *moves == 0 || time > scene.duration {
            return None;
        }
        let fall_time = |height: f64| (2.0 * height.max(0.0) / self.gravity.length()).sqrt();
        // A body may appear or move under a particle while it falls, so the way must be open both early and late.
        let early = self.surroundings(time, time)?;
        let (top, bottom) = early.depths(extent);
        let late = self.surroundings(time, time + fall_time(bottom - top))?;
        let emits_clumps = (source.emitter.as_ref()).is_some_and(|it| it.clump.is_some());
        sample.iter().find_map(|&(mut particle)| {
            let spare = scene.duration
                - time
                - fall_time(bottom + GONE * particle.diameter - early.depth(particle.position));
            // An emitter places nothing inside a body.
            let is_blocked = source.emitter.is_some()
                && early
                    .walls
                    .near(particle.position, particle.radius())
                    .next()
                    .is_some();
            if spare < 0.0 || is_blocked || self.can_hang(&particle) {
                return None;
            }
            if time > start(source) {
                particle.velocity = DVec3::ZERO;
            }
            // Sliding is not traced where it could mislead: a chute may throw particles into a sink, and a clump may
            // not fit a gap.
            let may_slide = self.drains.is_empty() && particle.clump().is_none() && !emits_clumps;
            let mut follow = |surroundings: &Surroundings<'_>| {
                let mut own = MOVES_OF_ONE.min(*moves);
                *moves -= own;
                let escape = surroundings.escape(&particle, may_slide, &mut own);
                *moves += own;
                escape.filter(|escape| escape.ride <= spare && !may_be_caught(surroundings, escape))
            };
            let escape = follow(&early)?;
            follow(&late)?;
            let from = format_point(particle.position, particle.diameter);
            let (Some(edge), Some(&body)) = (escape.edge, escape.touched.last()) else {
                let fix = "keep the source inside the walls, or put a sink or a floor under it";
                return Some((format!("one from {from} meets no body and no sink"), fix));
            };
            let name = self.inspection.body_name(body);
            let edge = format_point(edge, particle.diameter);
            let way = format!("one from {from} leaves `{name}` near {edge}, with nothing under it");
            Some((way, "close the opening, or put a sink or a floor under it"))
        })
    }

    /// Whether cohesion can bear a particle's weight.
    fn can_hang(&self, particle: &Particle) -> bool {
        let materials = self.world.materials();
        let laws =
            (0..materials.materials().len()).map(|other| materials.law(particle.material, other));
        let pull = laws
            .map(|law| law.bond(particle.radius(), true).pull)
            .fold(0.0, f64::max);
        let density = materials.materials()[particle.material]
            .density
            .unwrap_or(0.0);
        pull > density * self.inspection.scene.volume(particle.diameter) * self.gravity.length()
    }
}

/// Whether a particle that leaves an edge at some speed might still reach a body, as one lies wholly below it.
fn may_be_caught(surroundings: &Surroundings<'_>, escape: &Escape) -> bool {
    escape.edge.is_some_and(|edge| {
        let others =
            (surroundings.walls.all.iter()).filter(|wall| !escape.touched.contains(&wall.index));
        (others.filter_map(Wall::bounds))
            .any(|other| surroundings.depths(other).0 > surroundings.depth(edge))
    })
}
