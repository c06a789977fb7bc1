//! Warnings of emitters that are buried in a body, and so can never deliver.

use granule_geom::Aabb;
use granule_world::World;

use super::Inspection;
use crate::sample;
use crate::wall::{Wall, Walls};

/// The number of sample positions in an emitter's region.
const PLACES: usize = 256;

/// An emitter is buried if one body covers this share of its sample positions.
const BURIED: f64 = 0.95;

pub(super) fn buried(inspection: &Inspection<'_>, world: &World) -> Vec<String> {
    let walls = Walls::new(Wall::all_at(world, 0.0));
    let warnings = inspection.sources.iter().filter_map(|source| {
        let emitter = source.emitter.as_ref()?;
        let end = emitter.until.min(inspection.scene.duration);
        let places = sample::emitted(emitter, world, PLACES);
        let stays = |wall: &&Wall<'_>| {
            !wall.body.motion.moves_shape()
                && wall.body.stops(emitter.material)
                && wall.body.from <= emitter.from
                && wall.body.until >= end
        };
        let buries = |wall: &&Wall<'_>| {
            // The radius is reduced, since a region may end on a wall and be just one particle wide.
            let taken = (places.iter())
                .filter(|place| (wall.overlap(place.position, 0.99 * place.radius())).is_some());
            taken.count() as f64 >= BURIED * places.len() as f64
        };
        let bounds = Aabb::around(places.iter().map(|place| place.position));
        let reach = 0.5 * bounds.size().length() + places.first()?.diameter;
        let wall = walls
            .near(bounds.centre(), reach)
            .filter(stays)
            .find(buries)?;
        let name = inspection.body_name(wall.index);
        let cause = format!("this emitter is buried in `{name}`, and will find little or no room");
        let fix = wall.advice("move the region clear of it");
        Some(source.at.key("region").warning(cause, fix))
    });
    warnings.collect()
}
