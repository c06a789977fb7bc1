//! From `reduction: VelocityField(...)` to a learned field that is coupled to the world, if its model fits the scene.

use granule_format::{
    Description, Place, Reduction, Resolved, Scene, SceneError, Source, figure, number,
    unknown_variant,
};
use granule_rom::{Adaptive, Control, Coupling, Mode, Model, VelocityField};
use granule_world::{Body, Motion, World};

use crate::facts::{self, Facts};

/// The default of `solver.max_iterations` when some particles stay resolved. Those that are wedged between carried
/// particles never converge, so more sweeps would be wasted.
const ADAPTIVE_ITERATIONS: u32 = 24;

/// The share of a control's size by which rounding may take it out of its range.
const ROUNDING: f64 = 1e-9;

/// Handbooks on bins ask for an opening of at least six times the largest lump, so that lumps cannot interlock over it.
const ARCHING_WIDTH: f64 = 6.0;

/// The model that a scene names, with its settings.
pub(crate) struct Prepared {
    model: Model,
    interval: f64,
    adaptive: Option<Adaptive>,
}

/// Reads the model, if the scene names one, and fills in the defaults that come with it.
pub(crate) fn prepare(scene: &mut Scene) -> Result<Option<Prepared>, SceneError> {
    let Some(Reduction::VelocityField {
        model,
        interval,
        resolved,
        ..
    }) = &mut scene.description.reduction
    else {
        return Ok(None);
    };
    let (root, path) = (scene.document.root(), scene.folder.join(&model.0));
    let at = root.key("reduction").key("model");
    if let Err(cause) = path.metadata() {
        return Err(at.file_error(granule_io::ReadError::io(&path, cause)));
    }
    let model = Model::load(&path)
        .map_err(|error| at.error(error.to_string(), "name a file that `granule train` wrote"))?;
    let adaptive = resolved.map(|given| {
        let Resolved::Adaptive {
            depth,
            agitation,
            tolerance,
            ..
        } = given
        else {
            unknown_variant()
        };
        let mut adaptive = Adaptive::default();
        (adaptive.depth, adaptive.agitation, adaptive.tolerance) = (depth, agitation, tolerance);
        adaptive
    });
    if adaptive.is_some() && !root.key("solver").key("max_iterations").is_given() {
        scene.description.solver.max_iterations = ADAPTIVE_ITERATIONS;
    }
    // A press's default speed follows from the step, which a reduced run lengthens, so it keeps the speed of training.
    let trained = model.setup().facts;
    for (name, body) in &mut scene.description.bodies {
        if let granule_format::Motion::Press { speed, .. } = &mut body.motion {
            *speed = speed.or(facts::press_speed(&trained, name));
        }
    }
    Ok(Some(Prepared {
        interval: *interval.get_or_insert(model.suggested_interval()),
        model,
        adaptive,
    }))
}

impl Prepared {
    /// The controls that the model was trained with, in its order.
    pub fn controls(&self) -> &[Control] {
        self.model.controls()
    }

    /// The step that suits the run, if no particle is resolved.
    pub fn own_step(&self) -> Option<f64> {
        self.adaptive.is_none().then_some(self.interval)
    }

    /// Where the step was chosen from the interval, and shortened to fit the duration, the interval follows it.
    pub fn adopt_step(&mut self, scene: &mut Description, step: f64) {
        if let Some(Reduction::VelocityField { interval, .. }) = &mut scene.reduction
            && self.adaptive.is_none()
        {
            (self.interval, *interval) = (step, Some(step));
        }
    }

    pub fn couple(
        self,
        scene: &Description,
        world: &World,
        facts: &Facts,
        at: Place<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<VelocityField, SceneError> {
        require_fit(&self.model, scene, facts, at.key("reduction").key("model"))?;
        warnings.extend(untrained_controls(&self.model, scene, at.key("controls")));
        let mode = self.adaptive.map_or(Mode::FullyReduced, |_| Mode::Adaptive);
        warnings.extend(doubts(
            &self.model,
            mode,
            scene,
            at.key("reduction").key("model"),
        ));
        warnings.extend(departures(
            &self.model,
            scene,
            facts,
            at.key("reduction").key("model"),
        ));
        warnings.extend(untrained_bodies(
            &self.model,
            scene,
            world,
            at.key("bodies"),
        ));
        let emits = |source| matches!(source, &Source::Emit { .. });
        if let Some(index) = scene.particles.iter().position(emits)
            && self.adaptive.is_none()
        {
            warnings.push(at.key("particles").item(index).warning(
                "with `resolved: None` nothing falls, so emitted particles move only with the field",
                "set `resolved: Adaptive()`, or remove the emitter",
            ));
        }
        let (setup, mut coupling) = (self.model.setup(), Coupling::default());
        let body = |name: &String| number(&scene.bodies, name);
        coupling.controls = (setup.controls.iter())
            .map(|name| scene.controls[name].schedule())
            .collect();
        coupling.bodies = setup.bodies.iter().map(body).collect();
        coupling.outlets = Vec::from_iter(
            setup
                .outlets
                .iter()
                .map(|name| number(&scene.outlets, name)),
        );
        coupling.follows = setup.follows.as_ref().map(body);
        (coupling.interval, coupling.adaptive) = (Some(self.interval), self.adaptive);
        VelocityField::new(self.model, coupling, world).map_err(|error| {
            (at.key("reduction")).error(error.to_string(), "change that, or set `reduction: None`")
        })
    }
}

fn require_fit(
    model: &Model,
    scene: &Description,
    facts: &Facts,
    at: Place<'_>,
) -> Result<(), SceneError> {
    let (mut setup, own) = (model.setup(), Vec::from_iter(scene.controls.keys()));
    setup.controls.sort();
    let trained = &setup.controls;
    at.require(
        trained.iter().eq(own.iter().copied()),
        &format!("the model has the controls {trained:?}, and the scene has {own:?}"),
        "give the scene's `controls` the model's names, or train a model on this scene",
    )?;
    for name in setup.bodies.iter().chain(&setup.follows) {
        at.require(
            scene.bodies.contains_key(name),
            &format!("the model needs a body `{name}`, and the scene has none"),
            "add or rename the body, or train a model on this scene",
        )?;
    }
    for (name, value) in setup
        .facts
        .iter()
        .filter(|fact| !facts::is_advisory(fact.0))
    {
        at.require(
            facts::holds(facts, name, value),
            &format!(
                "the model does not fit the scene: {name} was {value} in training, and here it is {}",
                facts.get(name).map_or("absent", String::as_str)
            ),
            "make it as it was in training, or train a model on this scene",
        )?;
    }
    for name in &setup.outlets {
        at.require(
            scene.outlets.contains_key(name),
            &format!("the model needs an outlet `{name}`, and the scene has none"),
            "add or rename the outlet, or train a model on this scene",
        )?;
    }
    Ok(())
}

/// A warning for each body that moves otherwise than in training, and for a feed of other sizes or in another place. The field follows the controls
/// alone, so it goes on as if nothing had changed.
fn departures(model: &Model, scene: &Description, facts: &Facts, at: Place<'_>) -> Vec<String> {
    let has_feed = (scene.particles.iter()).any(|source| matches!(source, Source::Emit { .. }));
    let warning = |(name, trained): (String, String)| {
        let own = facts.get(&name)?;
        // Without a feed, the mean diameter has already been checked.
        let is_judged = facts::is_advisory(&name) && (has_feed || !facts::is_about_feed(&name));
        (is_judged && !facts::holds(facts, &name, &trained)).then(|| {
            let [trained, own] =
                [&trained, own].map(|text| text.chars().take(200).collect::<String>());
            let effect = match name.as_str() {
                facts::FEED => "so it may build a heap that the predicted flow does not draw on",
                _ => "which the predicted flow does not follow",
            };
            at.warning(
                format!("{name} was {trained} in training, and here it is {own}, {effect}"),
                "make it as it was and change only the controls, or train a model on this scene",
            )
        })
    };
    model
        .setup()
        .facts
        .into_iter()
        .filter_map(warning)
        .collect()
}

/// Repeats the warnings of training, as whoever runs a model may not have trained it.
fn doubts(model: &Model, mode: Mode, scene: &Description, at: Place<'_>) -> Vec<String> {
    let repeat = |warning: &String| {
        let (cause, fix) = (warning.split_once("; ")).unwrap_or((warning, "train it again"));
        at.warning(cause, fix)
    };
    let mut warnings = Vec::from_iter(
        model
            .warnings()
            .iter()
            .chain(model.replay_warnings(mode))
            .map(repeat),
    );
    let learned = model.setup().outlets;
    for name in scene.outlets.keys().filter(|name| !learned.contains(name)) {
        warnings.push(at.warning(
            format!("the model has not learned what the outlet `{name}` takes, so its discharge may be wrong"),
            "make the training runs again, with this outlet, and train on those",
        ));
    }
    warnings
}

/// A warning for each outlet whose opening is so narrow that particles of the `greatest` diameter can arch over it.
pub(crate) fn narrow_outlets(
    field: &VelocityField,
    world: &World,
    greatest: f64,
    at: Place<'_>,
) -> Vec<String> {
    let warning = |(name, width): (String, f64)| {
        at.key("outlets").key(&name).warning(
            format!(
                "the opening above the outlet `{name}` is only {:.1} of the largest particles wide, so the material can \
                 arch over it. A velocity field never blocks, so it gives the discharge of a run that keeps flowing",
                width / greatest
            ),
            format!("widen it to {ARCHING_WIDTH} particles, or judge blockages by resolved runs with several seeds"),
        )
    };
    let narrow = field.narrow_outlets(world, ARCHING_WIDTH * greatest);
    narrow.into_iter().map(warning).collect()
}

/// A warning for each body that starts near the grid or moves, and that the training runs did not all have.
fn untrained_bodies(
    model: &Model,
    scene: &Description,
    world: &World,
    at: Place<'_>,
) -> Vec<String> {
    let setup = model.setup();
    let (min, max) = (setup.grid.min(), setup.grid.max());
    let is_untrained = |(name, body): &(&String, &Body)| {
        let is_near = body
            .shape
            .is_near(min.midpoint(max), 0.5 * min.distance(max));
        !setup.facts.contains_key(&format!("the body `{name}`"))
            && (is_near || !matches!(body.motion, Motion::Fixed) || setup.follows.is_some())
    };
    // A model that was trained through the library may have no facts at all.
    let bodies = (scene.bodies.keys().zip(world.bodies())).filter(|_| !setup.facts.is_empty());
    let warning = |(name, _): (&String, _)| {
        at.key(name).warning(
            format!("the model was not trained with the body `{name}` as it is here, so its flow does not part around it"),
            "keep it out of the flow, or train a model on this scene",
        )
    };
    bodies.filter(is_untrained).map(warning).collect()
}

/// A warning for each control that is set to a value outside its range.
fn untrained_controls(model: &Model, scene: &Description, at: Place<'_>) -> Vec<String> {
    let warnings = model.controls().iter().filter_map(|control| {
        let name = &control.name;
        let schedule = scene.controls[name].schedule();
        let rows = (schedule.rows().iter())
            .filter(|row| (0.0..scene.duration).contains(&row.0))
            .map(|row| row.1);
        let ends = [0.0, scene.duration.next_down()].map(|time| schedule.at(time));
        let [cause, fix] = untrained(control, rows.chain(ends))?;
        Some(at.key(name).warning(cause, fix))
    });
    warnings.collect()
}

/// The cause and the fix of a warning, if any of a control's values lies outside the range that it was trained in. Zero
/// needs no training, since it moves nothing.
pub(crate) fn untrained(
    control: &Control,
    values: impl Iterator<Item = f64>,
) -> Option<[String; 2]> {
    let (name, [least, greatest]) = (&control.name, control.range);
    let excess = |value: &f64| (least - value).max(value - greatest);
    let worst = values
        .filter(|value| value.abs() > ROUNDING * greatest.max(-least))
        .filter(|value| excess(value) > ROUNDING * value.abs())
        .max_by(|first, second| excess(first).total_cmp(&excess(second)))?;
    let [worst, least, greatest] = [worst, least, greatest].map(figure);
    Some([
        format!(
            "the control `{name}` reaches {worst}, and the model was trained from {least} to {greatest}"
        ),
        "keep it in that range, or train on runs that cover it".to_owned(),
    ])
}
