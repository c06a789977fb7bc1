//! The memory and the disk space that a run will take.

use granule_format::{Description, Scene, SceneError, Source, limits};
use granule_world::{Emitter, Rate, World};

use super::{InspectedSource, Inspection};
use crate::bodies::drawn_triangles;
use crate::memory::{Amounts, Demand, Gathering, MemoryBudget};
use crate::sources::Prepared;
use crate::timing::Timing;
use crate::{dense, sample};

/// The bytes in a frame for a particle, for its three or so contacts, and for a triangle.
const FRAME_PARTICLE: f64 = 120.0;
const FRAME_CONTACTS: f64 = 290.0;
const FRAME_TRIANGLE: f64 = 104.0;

/// The bytes of a frame's headers.
const FRAME_FILE: f64 = 1500.0;

/// The number of times at which the emitted count is sampled, to find its mean over the run.
const MOMENTS: u32 = 16;

/// The most of its region that an emitter fills at once.
const FULLEST_EMITTER: f64 = 0.5;

/// The particles, memory and frames of a run, with sizes in bytes. These are upper estimates, which ignore sinks.
pub(crate) struct Footprint {
    pub particles: u64,
    pub memory: u64,
    pub frames: u64,
    pub frame_bytes: u64,
}

impl Footprint {
    /// The footprint of an elastic body, whose frames have nothing but its particles.
    pub fn of_particles(particles: usize, frames: f64, memory: f64) -> Self {
        Self {
            particles: particles as u64,
            memory: memory as u64,
            frames: frames as u64,
            frame_bytes: (frames * (FRAME_FILE + particles as f64 * FRAME_PARTICLE)) as u64,
        }
    }
}

/// An emitter, with the number of spheres in one unit of its rate.
struct Feed<'a> {
    source: &'a InspectedSource<'a>,
    emitter: &'a Emitter,
    spheres_per_unit: f64,
    /// The mean volume of a grain over the number of its spheres, in m³.
    sphere_volume: f64,
}

impl<'a> Feed<'a> {
    fn new(source: &'a InspectedSource<'a>) -> Option<Self> {
        let emitter = source.emitter.as_ref()?;
        let ([mass, volume], spheres) = (source.mean_grain?, source.spheres);
        Some(Self {
            source,
            emitter,
            spheres_per_unit: match emitter.rate {
                Rate::PerSecond(_) => spheres,
                _ => spheres / mass,
            },
            sphere_volume: volume / spheres,
        })
    }

    /// The number of spheres that the emitter has been asked for by `time`.
    fn count(&self, time: f64) -> f64 {
        let Emitter { from, until, .. } = *self.emitter;
        match &self.emitter.rate {
            Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate) => {
                self.spheres_per_unit * rate.integral(from, time.min(until).max(from))
            }
            _ => 0.0,
        }
    }

    /// The most spheres that the emitter can place in a step of this length: those that are due, if they have room.
    fn burst(&self, step: f64, world: &World) -> f64 {
        let (Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate)) = &self.emitter.rate else {
            return 0.0;
        };
        let peak = rate.rows().iter().map(|row| row.1).fold(0.0, f64::max);
        let room = FULLEST_EMITTER * sample::volume(self.emitter.region, world);
        (self.spheres_per_unit * peak * step).min(room / self.sphere_volume)
    }
}

/// What is known of the footprint of a scene of loose grains before its particles are placed.
pub(crate) struct Forecast<'a> {
    budget: MemoryBudget,
    gathering: Gathering,
    feeds: Vec<Feed<'a>>,
    /// The peak memory while dense fills are placed, in bytes.
    placing: f64,
}

impl<'a> Forecast<'a> {
    /// The forecast for a `world` that has its bodies, in which nothing is faster than `fastest`. It is an error if even
    /// placing the particles, or running them with the fewest contacts, does not fit in the memory.
    pub fn new(
        scene: &Scene,
        inspection: &'a Inspection<'a>,
        sources: &[Prepared],
        world: &World,
        fastest: f64,
    ) -> Result<Self, SceneError> {
        let (description, timing) = (inspection.scene, inspection.timing);
        let inspected = || inspection.sources.iter();
        let feeds = Vec::from_iter(inspected().filter_map(Feed::new));
        let emitted: f64 = feeds.iter().map(|it| it.count(description.duration)).sum();
        let first = inspected().next_back().map_or(0.0, |it| it.ids.end as f64);

        let placed = inspected().map(|source| (source, source.ids.len() as f64));
        let fed = (feeds.iter()).map(|feed| (feed.source, feed.count(description.duration)));
        let in_clumps = placed.chain(fed).filter(|own| own.0.spheres > 1.0);
        let clumps = in_clumps.fold([0.0; 2], |[spheres, clumps], (source, count)| {
            [spheres + count, clumps + count / source.spheres]
        });
        let all = (first + emitted).max(1.0);
        let frames = frame_count(description, timing);
        let demand = Demand::new(scene, world, clumps.map(|it| it / all), frames, timing, all);
        let mut budget = MemoryBudget::new(demand);

        let gathering = Gathering::new(description, world, timing.step, fastest);
        let apart = |count: f64| Amounts::new(count, 0.0, 0.0);
        let fewest = inspected()
            .map(|it| gathering.counts(apart(it.ids.len() as f64), it.bounds, 0.0, it.spheres));
        budget.first = fewest.fold(Amounts::default(), |sum, own| sum + own);
        if emitted > 0.0 {
            let counts = feeds.iter().map(|feed| {
                let count = feed.count(description.duration);
                let fraction =
                    count * feed.sphere_volume / sample::volume(feed.emitter.region, world);
                gathering.counts(
                    apart(count),
                    feed.source.bounds,
                    fraction,
                    feed.source.spheres,
                )
            });
            budget.each_emitted =
                counts.fold(Amounts::default(), |sum, own| sum + own) * emitted.recip();
        }
        budget.emitted = emitted;
        budget.burst = feeds.iter().map(|it| it.burst(timing.step, world)).sum();

        let dense_fills = inspected()
            .zip(sources)
            .map(|both| match (both.0.given, both.1) {
                (Source::Fill { dense: true, .. }, Prepared::Fill(fill)) => {
                    dense::peak_bytes(world, fill)
                }
                _ => 0.0,
            });
        let placing = budget.placing(dense_fills.fold(0.0, f64::max));
        budget.require_start(placing, inspection.at)?;
        Ok(Self {
            budget,
            gathering,
            feeds,
            placing,
        })
    }

    /// Counts the contacts of `world`, which now has its particles. It is an error if the run does not fit with them.
    fn count_contacts(
        &mut self,
        inspection: &Inspection<'_>,
        world: &World,
    ) -> Result<(), SceneError> {
        let particles = Vec::from_iter(world.particles());
        let each = self.gathering.first_counts(world, &particles)
            * (particles.len().max(1) as f64).recip();
        let counts = inspection.sources.iter().map(|source| {
            let own = &particles[source.ids.clone()];
            let (scene, size) = (inspection.scene, source.bounds.size());
            let volume: f64 = own.iter().map(|it| scene.volume(it.diameter)).sum();
            let room = size.x * size.z * scene.planar.map_or(size.y, |planar| planar.thickness);
            (self.gathering).counts(
                each * own.len() as f64,
                source.bounds,
                volume / room,
                source.spheres,
            )
        });
        self.budget.first = counts.fold(Amounts::default(), |sum, own| sum + own);
        self.budget.first.particles = particles.len() as f64;
        self.budget.require_start(self.placing, inspection.at)
    }

    /// The footprint and the budget of `world`, which now has its particles. It is an error if they do not fit, and draws
    /// a warning if those that are emitted will not.
    pub fn footprint(
        mut self,
        inspection: &Inspection<'_>,
        world: &World,
        warnings: &mut Vec<String>,
    ) -> Result<(Footprint, MemoryBudget), SceneError> {
        self.count_contacts(inspection, world)?;
        let (scene, first, emitted) = (
            inspection.scene,
            self.budget.first.particles,
            self.budget.emitted,
        );
        let memory = self.budget.estimate().max(self.placing);
        let shortage = limits::beyond_memory(memory).filter(|_| scene.sinks.is_empty());
        if let Some((need, feed)) = shortage.zip(self.feeds.first()) {
            let cause = format!(
                "with the {emitted:.0} particles that are emitted by its end, the run {need}"
            );
            let fix = "lower the rate, give the emitter an `until`, or add a sink";
            warnings.push(feed.source.at.key("rate").warning(cause, fix));
        }

        let emitted_by =
            |time: f64| -> f64 { self.feeds.iter().map(|feed| feed.count(time)).sum() };
        let frames = frame_count(scene, inspection.timing);
        let moments = (0..MOMENTS).map(|moment| (f64::from(moment) + 0.5) / f64::from(MOMENTS));
        let counts = moments.map(|share| emitted_by(share * scene.duration));
        let mean_emitted = counts.sum::<f64>() / f64::from(MOMENTS);
        let particle = match scene.output.contacts {
            true => FRAME_PARTICLE + FRAME_CONTACTS,
            false => FRAME_PARTICLE,
        };
        let bodies = world.bodies().iter().map(|body| {
            let is_still = !body.motion.moves_shape();
            let drawings = match is_still && body.shape.bounds().is_some() {
                true => frames.min(1.0),
                false => frames,
            };
            drawings * (FRAME_FILE + drawn_triangles(body) as f64 * FRAME_TRIANGLE)
        });
        let frame_bytes =
            frames * (FRAME_FILE + (first + mean_emitted) * particle) + bodies.sum::<f64>();
        let footprint = Footprint {
            particles: (first + emitted).round() as u64,
            memory: memory as u64,
            frames: frames as u64,
            frame_bytes: frame_bytes as u64,
        };
        Ok((footprint, self.budget))
    }
}

pub(crate) fn frame_count(scene: &Description, timing: Timing) -> f64 {
    if !scene.output.frames {
        return 0.0;
    }
    let intervals = (scene.duration / timing.every - 1e-6).ceil();
    intervals.min(timing.steps as f64) + 1.0
}
