//! From a scene of loose grains to a world that is ready to step, with its reduction.

use granule_aggregate::Aggregates;
use granule_format::{Description, Scene, SceneError};
use granule_geom::Aabb;
use granule_mcp::SimdLevel;
use granule_rom::VelocityField;
use granule_setup::{GranularSetup, Overview, StepHints, Timing};
use granule_world::World;

use super::{reduction, velocity_field};
use crate::facts;
use crate::fields::Sampler;

/// A scene's `reduction`, at work.
#[derive(Debug)]
pub(crate) enum Reducer {
    Aggregates(Box<Aggregates>),
    VelocityField(Box<VelocityField>),
}

/// A scene of loose grains, at work.
#[derive(Debug)]
pub(crate) struct Granular {
    /// Its merged or carried particles are up to date only after [`publish`](Self::publish).
    pub world: World,
    /// Absent when every particle is resolved.
    pub reducer: Option<Reducer>,
    /// Absent when the scene has no `fields`.
    pub sampler: Option<Sampler>,
    /// What a model that is trained on its fields may take for granted.
    pub facts: facts::Facts,
    /// The scene, with the output interval and a fixed step filled in.
    pub description: Description,
    pub timing: Timing,
    /// The box around the first particles, the emitters and the bodies that have an end. Along an axis that
    /// repeats it is the cell, and across a planar scene the discs.
    pub extent: Aabb,
    /// Each emitter's index in the scene's `particles`.
    pub emitters: Vec<usize>,
    /// Whether any source gives clumps.
    pub has_clumps: bool,
    pub overview: Overview,
}

impl Granular {
    pub(super) fn new(
        mut scene: Scene,
        simd: SimdLevel,
        kept_step: Option<f64>,
    ) -> Result<Self, SceneError> {
        let mut model = velocity_field::prepare(&mut scene)?;
        let aggregates = (scene.description.reduction.as_ref())
            .map(|given| reduction::prepare(given, scene.document.root().key("reduction")))
            .transpose()?
            .flatten();
        let mut hints = StepHints::default();
        hints.suggested = model.as_ref().and_then(velocity_field::Prepared::own_step);
        hints.kept = kept_step;
        let GranularSetup {
            world,
            timing,
            extent,
            emitters,
            has_clumps,
            mut overview,
            ..
        } = GranularSetup::new(&mut scene, simd, hints)?;
        if let Some(model) = model.as_mut().filter(|_| !overview.time_step_given) {
            model.adopt_step(&mut scene.description, timing.step);
        }
        let (description, at) = (&scene.description, scene.document.root());
        let (diameters, warnings) = (overview.diameters, &mut overview.warnings);
        let facts = facts::of(description, &world, diameters);
        let field = model
            .map(|model| model.couple(description, &world, &facts, at, warnings))
            .transpose()?;
        let reducer = (aggregates.map(Box::new).map(Reducer::Aggregates))
            .or(field.map(Box::new).map(Reducer::VelocityField));
        let sampler = (description.fields.as_ref())
            .map(|given| {
                Sampler::new(
                    given,
                    description,
                    &world,
                    timing,
                    at.key("fields"),
                    warnings,
                )
            })
            .transpose()?;

        Ok(Self {
            world,
            reducer,
            sampler,
            facts,
            description: scene.description,
            timing,
            extent,
            emitters,
            has_clumps,
            overview,
        })
    }
}
