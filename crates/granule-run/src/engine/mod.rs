//! What a simulation steps: a world, its reductions, its steering, and the sums over its steps.

mod air;
mod drums;
mod elastic_body;
mod lone_body;
mod output;
mod picture;
mod series;
mod step_record;
mod summary;
mod totals;
mod warnings;

use granule_format::{Description, Scene, SceneError};
use granule_mcp::SimdLevel;
use granule_setup::{GranularSetup, MemoryBudget, Overview, StepHints, Timing};
use granule_world::{State, StateError, StepError};

use crate::additions::Additions;
use crate::facts;
use crate::fields::{self, Sampler};
use crate::measures::Measures;
use crate::model::{Model, Setup};
use crate::readings::Progress;
use crate::reductions::{aggregates, velocity_field};
use crate::snapshots::SnapshotWriter;
use crate::steering::Steering;
use picture::Picture;
use totals::Totals;

pub(crate) struct Engine {
    pub model: Model,
    pub steering: Steering,
    totals: Totals,
    pub measures: Measures,
    picture: Picture,
    /// The sampler is absent if the scene has no `fields`. It rests until a run has opened the writer.
    sampler: Option<Sampler>,
    writer: Option<fields::Writer>,
    /// It stays closed unless the scene has an elastic body.
    snapshots: SnapshotWriter,
    /// What a model that is trained on the recorded fields may take for granted about the scene.
    facts: facts::Facts,
    memory: Option<MemoryBudget>,
    /// The number of contacts in the last step.
    contacts: usize,
}

impl Engine {
    /// Builds the world and the scene's reduction. `kept_step` is the longest step of a saved simulation, in s.
    pub fn new(
        mut scene: Scene,
        simd: SimdLevel,
        kept_step: Option<f64>,
    ) -> Result<Self, SceneError> {
        let mut field = velocity_field::prepare(&mut scene)?;
        let aggregates = aggregates::prepare(&scene)?;
        let mut hints = StepHints::default();
        hints.suggested = field.as_ref().and_then(velocity_field::Prepared::own_step);
        hints.kept = kept_step;
        let mut built = GranularSetup::new(&mut scene, simd, hints)?;
        if let Some(field) = field.as_mut().filter(|_| !built.overview.time_step_given) {
            field.adopt_step(&mut scene.description, built.timing.step);
        }

        let (description, at, world) = (&scene.description, scene.document.root(), &built.world);
        let facts = facts::of(description, world, built.overview.diameters);
        let warnings = &mut built.overview.warnings;
        let trained_controls = field.as_ref().map(|field| field.controls().to_vec());
        let field = (field.map(|field| field.couple(description, world, &facts, at, warnings)))
            .transpose()?;
        if let (Some(field), Some((_, greatest))) = (&field, built.overview.diameters) {
            warnings.extend(velocity_field::narrow_outlets(field, world, greatest, at));
        }
        let sampler = (description.fields.as_ref())
            .map(|given| Sampler::new(given, description, world, built.timing, at, warnings))
            .transpose()?;

        let setup = Setup {
            scene: scene.description,
            timing: built.timing,
            overview: built.overview,
            extent: built.extent,
            emitters: built.emitters,
            snapshots: built.snapshots,
            has_clumps: built.has_clumps,
            trained_controls: trained_controls.unwrap_or_default(),
            additions: Additions::default(),
        };
        let mut model = Model::new(setup, built.world);
        let added = (aggregates.map(|aggregates| model.add_reduction(aggregates)))
            .or_else(|| field.map(|field| model.add_reduction(field)))
            .or_else(|| built.lone_body.map(|body| model.add_reduction(body)));
        let added = (added.unwrap_or(Ok(()))).and_then(|()| {
            built
                .coupled_body
                .map_or(Ok(()), |body| model.add_reduction(body))
        });
        if let Err(error) = added {
            let fix = "set `reduction: None`";
            return Err(at.key("reduction").error(error.to_string(), fix));
        }
        Ok(Self {
            steering: Steering::new(&model.setup),
            totals: Totals::new(model.view()),
            measures: Measures::new(model.view()),
            picture: Picture::new(&model.setup),
            model,
            sampler,
            writer: None,
            snapshots: SnapshotWriter::default(),
            facts,
            memory: built.memory,
            contacts: 0,
        })
    }

    /// Why the next step may not fit in the memory, with a fix.
    pub fn memory_shortage(&self) -> Option<String> {
        let particles = self.model.stale_world().particle_count();
        self.memory.as_ref()?.shortage(particles, self.contacts)
    }

    /// When the sample of the fields that is being taken began, in s. It records the means of the controls since then.
    pub fn field_window_start(&self) -> f64 {
        (self.sampler.as_ref()).map_or(0.0, |sampler| sampler.period()[0])
    }

    /// The scene, with every default filled in.
    pub fn scene(&self) -> &Description {
        &self.model.setup.scene
    }

    pub fn overview(&self) -> &Overview {
        &self.model.setup.overview
    }

    pub fn timing(&self) -> Timing {
        self.model.setup.timing
    }

    pub fn progress(&self) -> Progress {
        self.model.progress()
    }

    /// The number of steps taken. It is quicker to read than the whole [`progress`](Self::progress).
    pub fn steps(&self) -> u64 {
        self.model.stale_world().steps()
    }

    /// The simulated time divided by the longest step. With a fixed step it is the number of steps.
    pub fn time_in_longest_steps(&self) -> f64 {
        self.model.stale_world().time_in_longest_steps()
    }

    /// Takes a step, or gives the cause of its failure and a fix.
    pub fn step(&mut self) -> Result<(), String> {
        if let Some(memory) = &self.memory {
            let world = self.model.world_mut();
            world.limit_contacts(memory.most_contacts(world.particle_count()));
        }
        let report = self.model.step().map_err(|error| match error {
            StepError::TooManyContacts(_) => {
                format!("{error} for the memory; allow more memory, or use fewer and larger particles")
            }
            _ => format!("{error}; check the units of sizes, speeds and materials, or raise `solver.accuracy`"),
        })?;
        elastic_body::check(&self.model)?;
        self.totals.monitor_seconds += elastic_body::monitor(&mut self.model).unwrap_or(0.0);
        self.contacts = report.contacts;
        self.totals.add(&report, &self.model);
        self.steering.add_step(self.model.stale_world());
        Ok(())
    }

    /// What has gone wrong so far, each with a fix.
    pub fn warnings(&mut self) -> Vec<String> {
        let mut warnings = match self.scene().is_lone_elastic_body() {
            true => Vec::new(),
            false => warnings::so_far(self.model.view(), &self.totals),
        };
        warnings.extend(elastic_body::warnings(self.model.view()));
        warnings.extend(self.measures.warnings(self.model.view()));
        let diameters = self.steering.longest_stride / totals::least_diameter(&self.model.setup);
        if diameters > 1.0 {
            warnings.push(format!(
                "a steered body moved {diameters:.1} diameters in one step, and may have passed through particles; \
                 shorten `time_step`, or use the default `solver.scheme`"
            ));
        }
        for control in &self.model.setup.trained_controls {
            if let Some(&range) = self.steering.control_ranges.get(&control.name)
                && let Some([cause, fix]) = velocity_field::untrained(control, range.into_iter())
            {
                warnings.push(format!("{cause}; {fix}"));
            }
        }
        warnings
    }

    /// Adds to `state` all that stepping depends on and that the scene cannot rebuild.
    pub fn save(&mut self, state: &mut State) {
        self.model.save(state);
        self.model.save_additions(state);
        self.steering.save(state);
        state.put("totals", &self.totals);
        self.measures.save(state);
    }

    /// Replaces all that [`save`](Self::save) covers, even after an earlier call has failed halfway.
    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let upgraded = lone_body::upgraded(state, self)?;
        let state = upgraded.as_ref().unwrap_or(state);
        self.model.restore_additions(state)?;
        self.steering.restore(state, &mut self.model)?;
        self.model.restore(state)?;
        self.totals = Totals::restored(state, self.model.view())?;
        self.measures.restore(state)
    }
}
