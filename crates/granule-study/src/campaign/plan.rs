//! The scene of each state and run, and which state each run starts from.

use std::collections::HashMap;
use std::path::PathBuf;

use granule_format::{Document, Place, Scene, SceneError, Source, key_path, shorten};
use granule_results::Fingerprint;

use super::design::{Design, require_few};
use super::fingerprint::Fingerprints;
use super::format::Pairing;
use super::{Campaign, InitialStates, Job, Stage};

#[derive(Debug, Default)]
pub(super) struct Plan {
    /// The fingerprint of each initial state's inputs, whether it is simulated or read from a file.
    states: Vec<Fingerprint>,
    pub runs: Vec<Run>,
    /// The files that the scenes read, other than simulated states, as they were when the plan was made.
    pub files: HashMap<PathBuf, Fingerprint>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub variation: usize,
    pub state: Option<usize>,
    inputs: Fingerprint,
}

impl Plan {
    /// Lists the states and runs with their fingerprints, and checks the scene of every variation.
    pub fn new(campaign: &Campaign, pairing: Pairing) -> Result<Self, SceneError> {
        let (at, mut fingerprints) = (campaign.document.root(), Fingerprints::default());
        let mut check = |design: &Design, start: Option<(&str, usize)>| {
            let variations = (0..design.len()).map(|variation| {
                (campaign.variation(design, variation, start))
                    .and_then(|scene| fingerprints.scene(scene, at.key("scene")))
                    .map_err(|error| campaign.with_values(error, design, variation))
            });
            variations.collect::<Result<Vec<_>, _>>()
        };
        let mut states = match &campaign.initial_states {
            InitialStates::Simulated(design) => check(design, None)?,
            _ => Vec::new(),
        };
        let has_states = !matches!(campaign.initial_states, InitialStates::Scene);
        let variations = check(&campaign.runs, has_states.then_some(("", 0)))?;
        if let InitialStates::Files(files) = &campaign.initial_states {
            for (state, (path, _)) in files.iter().enumerate() {
                let found = fingerprints.file(path, campaign.state_place(state));
                states.push(found.map_err(|mut error| {
                    error.fix = error.fix.replace("the scene's", "the campaign's");
                    error
                })?);
            }
        }
        let rounds = match pairing {
            Pairing::Every => states.len().max(1),
            Pairing::InTurn => 1,
        };
        let count = rounds.saturating_mul(variations.len());
        require_few(count, at.key("states"))?;
        let runs = (0..count).map(|number| {
            let variation = number % variations.len();
            let state = has_states.then(|| match pairing {
                Pairing::Every => number / variations.len(),
                Pairing::InTurn => number % states.len(),
            });
            let own = variations[variation];
            Run {
                variation,
                state,
                inputs: state.map_or(own, |state| own.and(states[state])),
            }
        });
        Ok(Self {
            runs: runs.collect(),
            states,
            files: fingerprints.into_files(),
        })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        let all = (self.states.iter().copied()).chain(self.runs.iter().map(|run| run.inputs));
        all.fold(Fingerprint::of_text(""), Fingerprint::and)
    }

    pub fn inputs(&self, job: Job) -> Fingerprint {
        match job.stage {
            Stage::States => self.states[job.number],
            Stage::Runs => self.runs[job.number].inputs,
        }
    }
}

impl Campaign {
    /// The scene of one variation. `start` is the path and number of the state that replaces its first particles.
    pub(super) fn variation(
        &self,
        design: &Design,
        variation: usize,
        start: Option<(&str, usize)>,
    ) -> Result<Scene, SceneError> {
        let mut document = Document::parse(&self.scene.origin, &self.scene.text, &[])?;
        document.adopt(&self.document, &design.fixed)?;
        for flag in &self.overrides {
            let mut varied = design.varied(variation);
            if let Some(setting) = varied.find(|it| key_path(it.key()) == key_path(flag)) {
                let key = shorten(setting.key());
                let cause = format!("`--set` gives `{key}`, which is varied");
                return Err(setting.error(&self.document, cause, "remove one of the two"));
            }
            document.set(flag)?;
        }
        document.adopt(&self.document, design.varied(variation))?;
        (self.own_overrides.get(variation).into_iter().flatten())
            .try_for_each(|flag| document.set(flag))?;
        let scene = Scene::from_document(self.name.clone(), self.scene.folder.clone(), document)?;
        let Some((path, state)) = start else {
            return Ok(scene);
        };
        let sources = &scene.description.particles;
        for setting in design.varied(variation) {
            if let [list, index, ..] = &key_path(setting.key())[..]
                && list == "particles"
                && let Some(source) = index.parse().ok().and_then(|it: usize| sources.get(it))
                && !matches!(source, Source::Emit { .. })
            {
                let cause = "the initial state replaces this source, so varying it changes nothing";
                let fix = "vary it under `states`";
                return Err(setting.error(&self.document, cause.into(), fix));
            }
        }
        let mut document = scene.document;
        document.start_from(path, only_material(sources), self.state_place(state));
        Scene::from_document(self.name.clone(), scene.folder, document)
    }

    /// The place in the campaign's text that gives the state with this number.
    fn state_place(&self, state: usize) -> Place<'_> {
        let at = self.document.root().key("states");
        match self.initial_states {
            InitialStates::Files(_) => at.item(0).item(state),
            _ => at,
        }
    }

    /// Adds the varied values to an error that points into the scene's text, since they may be its real cause.
    fn with_values(&self, mut error: SceneError, design: &Design, variation: usize) -> SceneError {
        let values: Vec<_> = (design.varied(variation))
            .map(|setting| format!("{}={}", shorten(setting.key()), shorten(&setting.shown())))
            .collect();
        let is_in_scene = (error.excerpt.as_ref()).is_some_and(|it| it.origin == self.scene.origin);
        if is_in_scene && !values.is_empty() {
            error.cause += &format!(" (with {})", values.join(", "));
        }
        error
    }
}

/// The one material of all sources that a state replaces, if they agree. It is used if the state's file names none.
fn only_material(sources: &[Source]) -> Option<&str> {
    let mut names = sources.iter().filter_map(|source| match source {
        Source::File { material, .. } => material.as_deref(),
        Source::Fill { material, .. }
        | Source::List { material, .. }
        | Source::Lattice { material, .. } => Some(material),
        _ => None,
    });
    let first = names.next()?;
    names.all(|name| name == first).then_some(first)
}
