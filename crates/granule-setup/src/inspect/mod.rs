//! The usual mistakes in a scene that is valid, found before the run. `docs/checking.md` lists them.
//!
//! A warning that is often wrong teaches people to ignore all of them, so each test here keeps quiet when in doubt.
//! None changes the world, and none costs much more than one step of it.

mod emitters;
mod enclosed;
mod fall;
mod footprint;
mod leaks;
mod overlaps;
mod units;

use std::ops::Range;

use glam::DVec3;
use granule_format::{Description, Place, Scene, SceneError, Source, figure};
use granule_geom::Aabb;
use granule_world::{Emitter, Particle, World};

use crate::sample;
use crate::sources::Prepared;
use crate::timing::Timing;
pub(super) use footprint::{Footprint, Forecast, frame_count};
pub(super) use overlaps::START_INSIDE;

/// The most particles that are sampled from one source, which finds a hole under a hundredth of it, and from all
/// sources.
const SAMPLES_PER_SOURCE: usize = 512;
const SAMPLES_IN_ALL: usize = 4096;

/// What the checks need to know of a scene. It is gathered before the sources are consumed by placing them.
pub(super) struct Inspection<'a> {
    scene: &'a Description,
    at: Place<'a>,
    sources: Vec<InspectedSource<'a>>,
    extent: Aabb,
    timing: Timing,
}

/// One source in the scene's `particles`.
struct InspectedSource<'a> {
    given: &'a Source,
    at: Place<'a>,
    bounds: Aabb,
    diameters: Option<(f64, f64)>,
    /// The ids of the particles that the source places at time zero.
    ids: Range<usize>,
    /// The line of each of those particles, if they come from a file.
    lines: Vec<usize>,
    emitter: Option<Emitter>,
    /// The mass in kg and the volume in m³ of a fill's or an emitter's mean grain.
    mean_grain: Option<[f64; 2]>,
    /// The mean number of spheres in a grain. A file's clumps count as pairs, which take the most memory.
    spheres: f64,
}

impl<'a> Inspection<'a> {
    pub fn new(
        scene: &'a Scene,
        sources: &[Prepared],
        world: &World,
        extent: Aabb,
        timing: Timing,
    ) -> Self {
        let (at, mut placed) = (scene.document.root(), 0);
        let sources = sources.iter().enumerate().map(|(index, source)| {
            let first = placed;
            placed += source.initial_count(Some(world)) as usize;
            let mean = sample::mean_grain(world, &source.ingredients());
            InspectedSource {
                given: &scene.description.particles[index],
                at: at.key("particles").item(index),
                bounds: source.bounds(),
                diameters: source.diameters(),
                ids: first..placed,
                lines: match source {
                    Prepared::File(grains) => grains.lines().collect(),
                    _ => Vec::new(),
                },
                mean_grain: mean.map(|[mass, volume, _]| [mass, volume]),
                spheres: mean.map_or(1.0 + f64::from(source.has_clumps()), |mean| mean[2]),
                emitter: match source {
                    Prepared::Emit(emitter) => Some(emitter.clone()),
                    _ => None,
                },
            }
        });
        Self {
            scene: &scene.description,
            at,
            sources: sources.collect(),
            extent,
            timing,
        }
    }

    /// Refuses particles that are so deep in each other that a unit or a column must be wrong.
    pub fn require_apart(&self, world: &World) -> Result<(), SceneError> {
        overlaps::require_apart(self, world)
    }

    /// Warnings about `world`, which now has its particles.
    pub fn warnings(&self, world: &World) -> Vec<String> {
        let particles = Vec::from_iter(world.particles());
        let mut warnings = units::warnings(self, world);
        // Whatever else looks wrong may only follow from a wrong unit.
        if warnings.is_empty() {
            let samples = samples(self, world, &particles);
            warnings.extend(overlaps::with_each_other(self, world, &particles));
            warnings.extend(overlaps::with_bodies(self, world, &particles));
            warnings.extend(enclosed::warnings(self, world, &samples));
            warnings.extend(emitters::buried(self, world));
            warnings.extend(leaks::warning(self, world, &samples));
            warnings.extend(self.tunnelling_warning(&particles));
        }
        warnings
    }

    /// The least and the greatest diameter of any source.
    fn diameters(&self) -> Option<(f64, f64)> {
        (self.sources.iter().filter_map(|source| source.diameters)).reduce(crate::sources::widest)
    }

    fn body_name(&self, body: usize) -> &'a str {
        (self.scene.bodies.keys().nth(body)).map_or("", String::as_str)
    }

    /// Warns if `anticipate` is off and a particle can move over a diameter in a step. An anticipated contact stops a
    /// particle at any speed, but otherwise it can pass through others and through thin walls.
    fn tunnelling_warning(&self, particles: &[&Particle]) -> Option<String> {
        let (least, _) = self.diameters().filter(|_| !self.scene.solver.anticipate)?;
        let gravity = DVec3::from(self.scene.gravity);
        let emitters = (self.sources.iter()).filter_map(|source| source.emitter.as_ref());
        let thrown = (particles.iter().map(|particle| particle.velocity.length()))
            .chain(emitters.map(|emitter| crate::speeds::peak(&emitter.velocity)))
            .fold(0.0, f64::max);
        let fallen = (2.0 * gravity.abs().dot(self.extent.size()))
            .sqrt()
            .min(gravity.length() * self.scene.duration);
        let speed = thrown.hypot(fallen);
        (speed * self.timing.step > least).then(|| {
            let diameters = figure(speed * self.timing.step / least);
            let [speed, step] = [speed, 0.5 * least / speed].map(figure);
            let cause = format!(
                "at {speed} m/s a particle moves {diameters} diameters in a step, so with `anticipate: false` it can \
                 sink into others and into thin walls before it is stopped"
            );
            let fix = format!("remove `anticipate`, or set `time_step` below {step} s");
            self.at.key("solver").key("anticipate").warning(cause, fix)
        })
    }
}

/// A point as a message shows it, rounded to about a tenth of the length `detail`.
fn format_point(point: DVec3, detail: f64) -> String {
    let unit = 10_f64.powf((0.1 * detail).log10().floor());
    let parts = (point.to_array()).map(|part| figure((part / unit).round() * unit + 0.0));
    format!("({})", parts.join(", "))
}

/// For each source, a sample of its particles as they start.
fn samples(
    inspection: &Inspection<'_>,
    world: &World,
    particles: &[&Particle],
) -> Vec<Vec<Particle>> {
    let count = (SAMPLES_IN_ALL / inspection.sources.len().max(1)).clamp(1, SAMPLES_PER_SOURCE);
    let samples = inspection.sources.iter().map(|source| {
        if let Some(emitter) = &source.emitter {
            return sample::emitted(emitter, world, count);
        }
        let own = &particles[source.ids.clone()];
        (sample::ranks(own.len(), count).map(|rank| *own[rank])).collect()
    });
    samples.collect()
}
