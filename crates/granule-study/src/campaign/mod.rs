//! Many variations of one scene, and the table of their results. `docs/campaigns.md` is the manual.
//!
//! Only processes with the same campaign share its folder, and each owns a simulation's folder while it writes there.
//! A result depends only on its inputs, so work that is done twice does no harm, and each file that another process
//! reads is replaced atomically.

mod design;
mod execute;
mod figures;
mod fingerprint;
mod format;
mod plan;
mod record;
mod shard;
mod sweep;
mod table;

use std::fmt;
use std::path::{Path, PathBuf};

use granule_format::{Document, Example, Input, SceneError, key_path};
use granule_results::Fingerprint;

use design::Design;
pub use execute::JobReport;
use format::NamedStates;
use plan::Plan;
pub use shard::{Shard, ShardError};
pub use sweep::Sweep;
pub use table::Tally;

/// The campaign's own keys. An override whose path begins with one changes the campaign, since no scene has them.
const OWN_KEYS: [&str; 4] = ["scene", "states", "runs", "pairing"];

/// Variations of a scene, each of which has been checked. A [`Sweep`] runs them.
#[derive(Debug)]
pub struct Campaign {
    name: String,
    document: Document,
    scene: Input,
    /// The command line's overrides that apply to the scene, and not to the campaign.
    overrides: Vec<String>,
    /// For each run, overrides that come after all others. It is empty for a campaign that was read from a file.
    own_overrides: Vec<Vec<String>>,
    initial_states: InitialStates,
    runs: Design,
    plan: Plan,
}

/// Where the first particles of the runs come from.
#[derive(Debug)]
enum InitialStates {
    Scene,
    Simulated(Design),
    /// Particle files, each with its absolute path and its path as the campaign writes it.
    Files(Vec<(PathBuf, String)>),
}

/// The two parts of a campaign, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The simulations that end in the initial states.
    States,
    /// The simulations that each have a row in `results.csv`.
    Runs,
}

impl Stage {
    /// The stage's key in a campaign, which is also the name of its folder.
    pub fn name(self) -> &'static str {
        match self {
            Self::States => "states",
            Self::Runs => "runs",
        }
    }
}

/// One simulation of a campaign. It displays as its folder, such as `runs/0007`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    stage: Stage,
    number: usize,
}

impl Job {
    fn state(number: usize) -> Self {
        let stage = Stage::States;
        Self { stage, number }
    }

    pub(crate) fn run(number: usize) -> Self {
        let stage = Stage::Runs;
        Self { stage, number }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{:04}", self.stage.name(), self.number)
    }
}

impl Campaign {
    /// Every built-in campaign. Each varies a built-in scene.
    pub const EXAMPLES: &[Example] = &[
        Example::new(
            "bulldozer-campaign",
            include_str!("../../campaigns/bulldozer-campaign.ron"),
        ),
        Example::new(
            "calibration",
            include_str!("../../campaigns/calibration.ron"),
        ),
        Example::new(
            "pile-campaign",
            include_str!("../../campaigns/pile-campaign.ron"),
        ),
    ];

    /// Loads the file at `path`, or else the one of [`EXAMPLES`](Self::EXAMPLES) with that name.
    ///
    /// Each override is `KEY=VALUE`. One whose key begins with `scene`, `states`, `runs` or `pairing` changes the
    /// campaign, and any other changes the scene of every state and run.
    ///
    /// # Errors
    ///
    /// If the campaign or any variation of its scene is malformed, or names a file that cannot be read.
    pub fn load(path: impl AsRef<Path>, overrides: &[&str]) -> Result<Self, SceneError> {
        Self::from_input(
            &Input::read(path.as_ref(), Self::EXAMPLES)?,
            overrides,
            Vec::new(),
        )
    }

    /// The campaign that runs the scene of a file or an example once for each list of overrides, which come after the
    /// `shared` ones.
    pub(crate) fn of_runs(
        scene: &Path,
        shared: &[&str],
        runs: Vec<Vec<String>>,
    ) -> Result<Self, SceneError> {
        // The format's version stands in for what is varied, so that the design has a variation for each run.
        let (path, versions) = (
            scene.display().to_string(),
            vec!["1"; runs.len()].join(", "),
        );
        let hashes = "#".repeat(1 + path.matches('#').count());
        let mut input = Input::from(Example::new("verification", ""));
        input.text = format!(
            r#"Campaign(scene: r{hashes}"{path}"{hashes}, runs: (vary: [List({{"version": [{versions}]}})]))"#
        );
        Self::from_input(&input, shared, runs)
    }

    fn from_input(
        input: &Input,
        overrides: &[&str],
        own_overrides: Vec<Vec<String>>,
    ) -> Result<Self, SceneError> {
        let (own, overrides): (Vec<&str>, Vec<&str>) = overrides.iter().partition(|flag| {
            (key_path(flag).first()).is_some_and(|step| OWN_KEYS.contains(&step.as_str()))
        });
        let document = format::parse(input, &own)?;
        let (at, root) = (document.root(), document.root().called("Campaign"));
        let (written, states) = (format::decode(root)?, root.key("states"));
        let initial_states = match (&written.states, states.kind()) {
            (None, _) => InitialStates::Scene,
            (Some(_), None) => {
                let given = states.decode()?;
                InitialStates::Simulated(Design::new(&given, at, Stage::States, written.seed)?)
            }
            (Some(_), Some(_)) => {
                let NamedStates::Files(paths) = states.decode()?;
                let list = at.key("states").item(0);
                let fix = "name a particle file, or remove `states`";
                list.require(!paths.is_empty(), "this list has no files", fix)?;
                let files = paths.into_iter().enumerate().map(|(index, path)| {
                    let full = input.folder.join(&path.0);
                    std::path::absolute(&full)
                        .map(|full| (full, path.0))
                        .map_err(|cause| granule_io::ReadError::io(&full, cause))
                        .map_err(|error| list.item(index).file_error(error))
                });
                InitialStates::Files(files.collect::<Result<_, _>>()?)
            }
        };
        let scene = base_scene(&input.folder, &written.scene.0);
        let mut campaign = Self {
            name: input.stem().unwrap_or("campaign").to_owned(),
            scene: scene.map_err(|error| match error.excerpt {
                Some(_) => error,
                None => at.key("scene").error(error.cause, error.fix),
            })?,
            overrides: overrides.into_iter().map(str::to_owned).collect(),
            own_overrides,
            initial_states,
            runs: Design::new(&written.runs, at, Stage::Runs, written.seed)?,
            plan: Plan::default(),
            document,
        };
        campaign.plan = Plan::new(&campaign, written.pairing)?;
        Ok(campaign)
    }

    pub(crate) fn named(mut self, name: &str) -> Self {
        name.clone_into(&mut self.name);
        self
    }

    /// The campaign's name: that of its file without the extension, or that of the built-in example.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The fingerprint of the inputs of all states and runs, with the files as they were when the campaign was loaded.
    pub fn fingerprint(&self) -> Fingerprint {
        self.plan.fingerprint()
    }

    /// The number of simulations in a stage.
    pub fn count(&self, stage: Stage) -> usize {
        match (stage, &self.initial_states) {
            (Stage::Runs, _) => self.plan.runs.len(),
            (Stage::States, InitialStates::Simulated(design)) => design.len(),
            (Stage::States, _) => 0,
        }
    }
}

/// Reads the scene file `name` in `folder`, or else takes the built-in scene of that name.
fn base_scene(folder: &Path, name: &str) -> Result<Input, SceneError> {
    let path = folder.join(name);
    match Example::named(name) {
        Ok(example) if !path.is_file() => Ok(example.into()),
        _ => Input::read(&path, Example::ALL),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_loads_and_has_a_name_that_no_scene_has() {
        for example in Campaign::EXAMPLES {
            Campaign::load(example.name, &[]).unwrap();
            assert!(Example::named(example.name).is_err(), "{}", example.name);
        }
    }
}
