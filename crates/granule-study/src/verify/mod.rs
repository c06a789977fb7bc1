//! Rerunning a scene over seeds, at a higher accuracy and without its reduction, to give each result with its errors.
//!
//! The runs are a [`Campaign`], so they are shared among threads and ranks, and a finished one is never done again.

mod estimate;
mod readings;

use std::path::{Path, PathBuf};

use granule_format::{Scene, SceneError, Source, figure};
use granule_mcp::SimdLevel;
use granule_run::Simulation;
use serde::Serialize;
use serde::ser::Serializer;

use crate::campaign::{Campaign, Job};
pub use estimate::{Estimate, Samples};
use readings::Readings;

/// The fine runs have this many times the scene's accuracy. With 2, extrapolating would double the scatter of the answer.
const FINER: f64 = 4.0;

/// The greatest `solver.accuracy` that a scene may have.
const HIGHEST_ACCURACY: f64 = 1000.0;

/// A duration within this share of a step from a whole number of steps counts as whole, as it does in a run.
const ROUNDING: f64 = 1e-6;

/// Where no source is random, the repeats differ in their accuracy by up to this share.
const DITHER: f64 = 0.1;

/// The multiples of this have evenly spread fractions.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// The runs that verify one scene.
#[derive(Debug)]
pub struct Verification {
    path: PathBuf,
    overrides: Vec<String>,
    name: String,
    first_seed: u64,
    seeds: usize,
    accuracy: f64,
    /// The step of the resolved scene in s, if `solver.accuracy` does not shorten it.
    fixed_step: Option<f64>,
    /// Where whole steps of that length end, in s, if that is past the duration. The fine runs must end there too.
    overrun_end: Option<f64>,
    has_reduction: bool,
    /// A lone elastic body has no `solver`, and only its step decides its accuracy.
    has_solver: bool,
    /// Whether the seed decides where any particles start.
    is_random: bool,
    /// The names of an elastic body's supports, whose forces the series has only at the times of its rows.
    supports: Vec<String>,
    /// The time from which means are taken, in s.
    from: f64,
}

/// What the runs of a [`Verification`] show. It serialises as `verify.json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Findings {
    version: u32,
    /// The scene's name.
    pub scene: String,
    /// The number of repeats at each setting.
    pub seeds: usize,
    /// The `solver.accuracy` of the scene and of the fine runs.
    pub accuracies: [f64; 2],
    /// The time from which means are taken, in s.
    pub from: f64,
    /// Each quantity's name and estimate.
    #[serde(serialize_with = "as_map")]
    pub quantities: Vec<(String, Estimate)>,
    /// What the runs warned of, and what is doubtful about the estimates.
    pub warnings: Vec<String>,
}

fn as_map<S: Serializer>(entries: &[(String, Estimate)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, estimate)| (name, estimate)))
}

impl Verification {
    /// Plans the runs of the scene in a file or an example, with overrides as for [`Scene::load`].
    ///
    /// # Errors
    ///
    /// If the scene cannot be used, there are fewer than two `seeds`, or its accuracy cannot be raised.
    pub fn new(
        path: impl AsRef<Path>,
        overrides: &[&str],
        seeds: usize,
    ) -> Result<Self, SceneError> {
        if seeds < 2 {
            return Err(SceneError::new(
                "one seed shows no scatter",
                "ask for two or more",
            ));
        }
        let scene = Scene::load(&path, overrides)?;
        let (given, at) = (&scene.description, scene.document.root());
        at.key("solver").key("accuracy").require(
            FINER * (1.0 + DITHER) * given.solver.accuracy <= HIGHEST_ACCURACY,
            "this accuracy is too high to be checked against a higher one",
            "lower it to 200 or less",
        )?;
        let from = given.output.steady_from.unwrap_or(0.0);
        at.key("duration").require(
            from < given.duration,
            "the run has no time to take means over",
            "make `duration` longer than `output.steady_from`, and than zero",
        )?;
        let fixed_step = match given.is_lone_elastic_body() {
            true => {
                let resolved = Scene::load(&path, &[overrides, &["reduction=None"]].concat())?;
                Some(
                    Simulation::new(resolved, SimdLevel::best())?
                        .overview()
                        .time_step,
                )
            }
            false => given.time_step,
        };
        let is_random =
            |source: &Source| matches!(source, Source::Fill { .. } | Source::Emit { .. });
        Ok(Self {
            path: path.as_ref().to_owned(),
            overrides: overrides.iter().map(|&flag| flag.to_owned()).collect(),
            name: scene.name().to_owned(),
            first_seed: given.seed,
            seeds,
            accuracy: given.solver.accuracy,
            fixed_step,
            overrun_end: (fixed_step.map(|step| step * (given.duration / step - ROUNDING).ceil()))
                .filter(|&end| end > given.duration * (1.0 + 1e-9)),
            has_solver: !given.is_lone_elastic_body(),
            has_reduction: given.reduction.is_some(),
            is_random: given.particles.iter().any(is_random),
            supports: given
                .elastic
                .iter()
                .flat_map(|body| body.supports.keys().cloned())
                .collect(),
            from,
        })
    }

    /// The scene's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The campaign of the runs. The first is the scene as it was given, and more seeds only add runs after the last.
    ///
    /// # Errors
    ///
    /// If one of the scene's files cannot be read.
    pub fn campaign(&self) -> Result<Campaign, SceneError> {
        let mut runs = Vec::from_iter((0..self.seeds).flat_map(|repeat| self.runs_of(repeat)));
        for run in &mut runs[1..] {
            run.extend(
                [
                    "output.frames=false",
                    "output.contacts=false",
                    "fields=None",
                ]
                .map(String::from),
            );
        }
        let shared = Vec::from_iter(self.overrides.iter().map(String::as_str));
        Campaign::of_runs(&self.path, &shared, runs).map(|campaign| campaign.named(&self.name))
    }

    /// The overrides of one repeat: as given, then resolved if that differs, and then resolved and fine.
    fn runs_of(&self, repeat: usize) -> Vec<Vec<String>> {
        // Given particles would go the same way with any seed. Slightly different steps make a chaotic flow go another way,
        // and unlike moving the particles they keep a lattice's symmetry and a packing's load.
        let spread = if self.is_random { 0.0 } else { DITHER };
        let accuracy = self.accuracy * (1.0 + spread * (repeat as f64 * GOLDEN_RATIO).fract());
        let seed = self.first_seed.wrapping_add(repeat as u64);
        let at = |accuracy: f64| {
            let of_solver = self
                .has_solver
                .then(|| format!("solver.accuracy={accuracy}"));
            Vec::from_iter([format!("seed={seed}")].into_iter().chain(of_solver))
        };
        let resolved = |accuracy| [at(accuracy), vec!["reduction=None".to_owned()]].concat();
        let mut fine = resolved(FINER * accuracy);
        fine.extend(
            self.fixed_step
                .map(|step| format!("time_step={:e}", step / FINER)),
        );
        fine.extend(self.overrun_end.map(|end| format!("duration={end:e}")));
        let runs = [
            Some(at(accuracy)),
            self.has_reduction.then(|| resolved(accuracy)),
            Some(fine),
        ];
        runs.into_iter().flatten().collect()
    }

    /// Reads the finished runs in the campaign's `folder`, and estimates each quantity.
    ///
    /// # Errors
    ///
    /// If a run's results are missing or damaged.
    pub fn findings(&self, folder: &Path) -> Result<Findings, SceneError> {
        let settings = self.runs_of(0).len();
        let folder_of = |number| folder.join(Job::run(number).to_string());
        let read = |number| Readings::of_run(&folder_of(number), self.from, &self.supports);
        let runs = (0..settings * self.seeds)
            .map(read)
            .collect::<Result<Vec<_>, _>>()?;
        let least_diameter = readings::least_diameter(&folder_of(0))?;
        let (mut quantities, mut left_out) = (Vec::new(), Vec::new());
        for reading in &runs[0].values {
            let of_setting = |setting| {
                let values = runs
                    .iter()
                    .skip(setting)
                    .step_by(settings)
                    .map(|run| run.value(&reading.name));
                values.collect::<Option<Vec<f64>>>()
            };
            let Some(mut values) = (0..settings).map(of_setting).collect::<Option<Vec<_>>>() else {
                let is_missed =
                    reading.is_main && runs.iter().any(|run| run.value(&reading.name).is_some());
                left_out.extend(is_missed.then(|| format!("`{}`", reading.name)));
                continue;
            };
            let (given, fine) = (values.remove(0), values.pop().unwrap_or_default());
            let samples = Samples {
                given,
                resolved: values.pop(),
                fine,
            };
            let mut estimate = Estimate::new(samples, reading.unit, reading.is_main);
            // A position's origin is arbitrary, so its errors are judged against a length.
            estimate.scale = reading.travel.map(|travel| travel.max(least_diameter));
            quantities.push((reading.name.clone(), estimate));
        }
        let mut warnings = readings::distinct_warnings(&runs);
        if !left_out.is_empty() {
            warnings.push(format!(
                "these have a value in only some of the runs, and are left out: {}; results.csv shows in which",
                left_out.join(", ")
            ));
        }
        estimate::demote_minor_components(&mut quantities);
        warnings.extend(self.errors_that_matter(&quantities));
        Ok(Findings {
            version: 1,
            scene: self.name.clone(),
            seeds: self.seeds,
            accuracies: [self.accuracy, FINER * self.accuracy],
            from: self.from,
            quantities,
            warnings,
        })
    }

    /// A warning for the step and one for the reduction, if either surely moves a main quantity by much.
    fn errors_that_matter(&self, quantities: &[(String, Estimate)]) -> Vec<String> {
        let warning = |cause: &str, fix: &str, is_off: fn(&Estimate) -> bool| {
            let off = quantities
                .iter()
                .filter(|entry| entry.1.is_main && is_off(&entry.1));
            let names = Vec::from_iter(off.map(|entry| format!("`{}`", entry.0))).join(", ");
            (!names.is_empty()).then(|| {
                format!("{cause} moves {names} by over 5%, and by more than chance; {fix}")
            })
        };
        let finer = match self.fixed_step {
            Some(step) => format!("set `time_step: {}`, and verify that", figure(step / FINER)),
            None => format!(
                "set `solver.accuracy: {}`, and verify that",
                figure(FINER * self.accuracy)
            ),
        };
        let warnings = [
            warning("the step", &finer, Estimate::step_matters),
            warning(
                "the reduction",
                "set `reduction: None` if you need them",
                Estimate::reduction_matters,
            ),
        ];
        warnings.into_iter().flatten().collect()
    }
}
