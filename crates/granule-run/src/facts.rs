//! The facts about a scene that a learned model assumes. Models store these texts, so their wording must never change.

use std::collections::{BTreeMap, BTreeSet};

use granule_format::{self as format, AXES, Description, Source, figure};
use granule_geom::Shape;
use granule_world::World;
use serde::Serialize;

pub(crate) type Facts = BTreeMap<String, String>;

/// The names of the facts that need not match exactly, and the greatest ratio between two values that match.
const SIZE: &str = "the mean particle diameter";
const LEAST_SIZE: &str = "the least particle diameter";
const GREATEST_SIZE: &str = "the greatest particle diameter";
const SIZE_RATIO: f64 = 1.2;

/// The name of the fact about a body's motion starts with this.
const MOTION: &str = "the motion of";

/// The name of the fact about where particles are emitted, and its value if none are.
pub(crate) const FEED: &str = "the feed";
const NO_FEED: &str = "absent";

/// Whether a scene that departs from a fact may still be run, with a warning.
pub(crate) fn is_advisory(name: &str) -> bool {
    name.starts_with(MOTION) || is_about_feed(name)
}

/// Whether a fact matters only to a scene that has a feed: its place, or one end of the range of particle sizes.
pub(crate) fn is_about_feed(name: &str) -> bool {
    [FEED, LEAST_SIZE, GREATEST_SIZE].contains(&name)
}

/// The greatest speed that the facts give to a body which is a press, in m/s.
pub(crate) fn press_speed(facts: &Facts, body: &str) -> Option<f64> {
    let fact = facts.get(&format!("{MOTION} `{body}`"))?;
    let (_, rest) = fact.strip_prefix("Press(")?.rsplit_once("speed:")?;
    rest.split_once(')')?.0.parse().ok()
}

/// The facts of a scene at time zero. If it has no particles yet, the middle of the range `diameters` is their mean
/// size.
pub(crate) fn of(scene: &Description, world: &World, diameters: Option<(f64, f64)>) -> Facts {
    let mut facts = Facts::from([
        ("gravity".into(), text(&scene.gravity)),
        ("the cell".into(), cell(scene)),
    ]);
    let names = Vec::from_iter(scene.materials.keys());
    let (mut used, mut summed_diameter) = (BTreeSet::new(), 0.0);
    for particle in world.particles() {
        used.insert(names[particle.material]);
        summed_diameter += particle.diameter;
    }
    used.extend(scene.particles.iter().filter_map(|source| match source {
        Source::Emit { material, .. } => Some(material),
        _ => None,
    }));
    for ((name, given), body) in scene.bodies.iter().zip(world.bodies()) {
        used.insert(&given.material);
        let hash = hash(&given.shape, &body.shape);
        let fact = format!("shape {hash:08x} of `{}`", given.material);
        facts.insert(format!("the body `{name}`"), fact);
        let from = (given.from != 0.0).then(|| format!(" from {} s", given.from));
        let until = given.until.map(|until| format!(" until {until} s"));
        let motion = text(&given.motion) + &from.unwrap_or_default() + &until.unwrap_or_default();
        facts.insert(format!("{MOTION} `{name}`"), motion);
    }
    for &name in &used {
        let fact = text(&scene.materials[name]);
        facts.insert(format!("the material `{name}`"), fact);
    }
    let pairs = (scene.pairs.iter())
        .filter(|pair| pair.between.iter().all(|name| used.contains(name)))
        .map(text);
    let pairs = Vec::from_iter(BTreeSet::from_iter(pairs)).join(",");
    facts.insert("`pairs`".into(), format!("[{pairs}]"));
    for (name, outlet) in &scene.outlets {
        facts.insert(format!("the outlet `{name}`"), text(&outlet.region));
    }
    let feeds = scene.particles.iter().filter_map(|source| match source {
        Source::Emit { region, .. } => Some(text(region)),
        _ => None,
    });
    let feeds = feeds.reduce(|first, second| format!("{first} and {second}"));
    facts.insert(
        FEED.into(),
        feeds.map_or(NO_FEED.into(), |feeds| format!("in {feeds}")),
    );
    let size = match world.particle_count() {
        0 => diameters.map(|(least, greatest)| least.midpoint(greatest)),
        count => Some(summed_diameter / count as f64),
    };
    let limits = diameters
        .into_iter()
        .flat_map(|(least, greatest)| [(LEAST_SIZE, least), (GREATEST_SIZE, greatest)]);
    for (name, size) in limits.chain(size.map(|size| (SIZE, size))) {
        facts.insert(name.into(), format!("{} m", figure(size)));
    }
    facts
}

/// Whether `facts` has a fact of this `name` that matches `value`.
pub(crate) fn holds(facts: &Facts, name: &str, value: &str) -> bool {
    let metres = |text: &str| text.strip_suffix(" m")?.parse::<f64>().ok();
    let matches = |own: &String| match (name, metres(own), metres(value)) {
        (SIZE | LEAST_SIZE | GREATEST_SIZE, Some(own), Some(other)) => {
            own.max(other) <= SIZE_RATIO * own.min(other)
        }
        _ => own == value,
    };
    facts.get(name).is_some_and(matches)
}

fn text(value: &impl Serialize) -> String {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.to_string(value).expect("a scene's values are RON")
}

fn cell(scene: &Description) -> String {
    let spans = (scene.spans().into_iter().zip(AXES))
        .filter_map(|(span, axis)| Some(format!("periodic in {axis} over {}", text(&span?))));
    let planar = (scene.planar).map(|planar| format!("planar and {} m thick", planar.thickness));
    (spans.chain(planar))
        .reduce(|first, second| format!("{first}, {second}"))
        .unwrap_or_else(|| "open".into())
}

/// A checksum of a shape. That of a mesh comes from its triangles, so it does not depend on the path of its file.
fn hash(given: &format::Shape, built: &Shape) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    match built {
        Shape::Mesh(mesh) => (mesh.triangles().flatten())
            .flat_map(|corner| corner.to_array())
            .for_each(|number| hasher.update(&number.to_le_bytes())),
        _ => hasher.update(text(given).as_bytes()),
    }
    hasher.finalize()
}
