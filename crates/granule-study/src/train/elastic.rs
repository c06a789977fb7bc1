//! Training a Karhunen-Loève model on runs of an elastic body.

mod speed;

use std::path::{Path, PathBuf};
use std::time::Instant;

use granule_format::limits::beyond_memory;
use granule_format::{Document, Reduction, Region, SceneError, figure};
use granule_klt::{
    Body, Cluster, ClusterForce, Dynamics, KltError, ModeCount, Model, Recording, Settings,
    Training,
};
use granule_results::names::SNAPSHOTS;
use granule_results::{Existing, saved_scene};
use granule_run::SavedSnapshots;
use granule_setup::ElasticBody;
use serde::Deserialize;

use super::files::Files;
use super::hybrid_files::{self, TrainedHybrid};
use super::{TrainError, reduced, refuse, runs};

/// The bytes that training takes for one particle in one snapshot: its motion, and a copy in the snapshot matrix.
const BYTES_PER_SNAPSHOT: f64 = 72.0;

/// Fully resolved runs of one elastic body, on which to train a Karhunen-Loève model.
#[derive(Debug)]
pub struct ElasticRuns {
    /// The folders of the runs, of which there is at least one.
    folders: Vec<PathBuf>,
    warnings: Vec<String>,
}

/// How to reduce an elastic body. `docs/elastic-bodies.md` has the meanings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HybridRequest {
    /// The criterion that picks the particles to reduce, in a scene's syntax, such as `Kinetic(1.5)`. By default
    /// `Intact`.
    pub cluster: Option<String>,
    /// How many modes each piece keeps.
    pub modes: ModeCount,
    /// What stands in for the pair forces inside a piece.
    pub force: ClusterForce,
}

#[derive(Deserialize)]
enum ClusterCriterion {
    Intact,
    Kinetic(f64),
    Potential(f64),
    Total(f64),
    Regions(Vec<Region>),
}

impl ElasticRuns {
    /// Finds the runs. Each folder is that of a run, or of a campaign, whose finished runs are then taken in order.
    /// Returns `None` if the first run is not of an elastic body.
    ///
    /// # Errors
    ///
    /// If there is no finished run, or a run is given twice.
    pub fn find(folders: &[impl AsRef<Path>]) -> Result<Option<Self>, SceneError> {
        let (folders, warnings) = runs::gather(folders)?;
        Ok((folders[0].join(SNAPSHOTS).exists()).then_some(Self { folders, warnings }))
    }

    /// The number of runs.
    pub fn count(&self) -> usize {
        self.folders.len()
    }

    /// Warnings of unfinished runs that were left out. Each says what to do.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Trains a model and saves it as `file`, with `model.json`, `modes.vtp` and `reduced.ron` beside it.
    ///
    /// # Errors
    ///
    /// If the runs are not of one body or teach nothing, or the files are taken or cannot be written.
    pub fn train(
        &self,
        request: &HybridRequest,
        file: &Path,
        existing: Existing,
    ) -> Result<TrainedHybrid, TrainError> {
        let text = request.cluster.as_deref().unwrap_or("Intact");
        let document = Document::parse("--cluster", text, &[])?;
        let choice = document.root().called("--cluster").decode()?;
        let files = Files::claim(file, &[hybrid_files::MODES], existing)?;
        let start = Instant::now();
        let (mut first, mut recordings, mut held) = (None, Vec::new(), 0.0);
        for folder in &self.folders {
            let placed = placed(folder)?;
            recordings.push(recording(folder, &placed.body, &mut held)?);
            first.get_or_insert(placed);
        }
        // The runs are of one body, so its state of rest is found once.
        let first = first.expect("there is at least one run");
        let full = Dynamics::full(first.body, &Settings::default()).map_err(refusal)?;
        let mut training = Training::default();
        (training.cluster, training.modes, training.force) =
            (cluster(choice, full.body()), request.modes, request.force);
        let model = Model::train(&full, &recordings, &training).map_err(refusal)?;

        let reduction = Reduction::karhunen_loeve(files.name.clone());
        let mut scene = reduced::scene(&self.folders[0], reduction)?;
        // The loose grains keep the reduction that they had.
        if let Some(of_grains) = saved_scene(&self.folders[0])?.description.reduction {
            scene.second_reduction = scene.reduction.replace(of_grains);
        }
        files.clear()?;
        model.save(file).map_err(TrainError::write)?;
        let modes = file.with_file_name(hybrid_files::MODES);
        hybrid_files::write_modes(&modes, &model, &full, &first.diameters)
            .map_err(TrainError::write)?;
        let folder = file.parent().unwrap_or(Path::new(""));
        let speed_up = speed::speed_up(&full, &model, &self.folders[0], &scene, folder)?;

        let errors = model.training_errors().iter().copied();
        let errors = Vec::from_iter(self.folders.iter().cloned().zip(errors));
        let pieces = (model.pieces().iter()).map(|piece| (piece.particles().len(), piece.modes()));
        let warnings =
            (errors.iter()).filter_map(|(run, error)| shortfall(run, *error, request.modes));
        let trained = TrainedHybrid {
            pieces: pieces.collect(),
            degrees_of_freedom: model.degrees_of_freedom(),
            warnings: warnings.chain(speed::warning(speed_up)).collect(),
            speed_up,
            errors,
            fit_seconds: start.elapsed().as_secs_f64(),
            scene: files.scene.clone(),
        };
        files.write(hybrid_files::report(&model, &trained), scene)?;
        Ok(trained)
    }
}

/// The elastic body of the run in `folder`, as its scene gives it. A run that was itself reduced is refused.
fn placed(folder: &Path) -> Result<ElasticBody, SceneError> {
    let scene = saved_scene(folder)?;
    if scene.description.hybrid_model().is_some() {
        let fix = "train on runs with `reduction: None`";
        return Err(refuse(folder, "was itself reduced", fix));
    }
    let cause = "is not a run of an elastic body, as the first one is";
    ElasticBody::new(&scene, &mut Vec::new())?.ok_or_else(|| refuse(folder, cause, "leave it out"))
}

/// Reads a run's snapshots. `held` is the running total of their bytes over all runs, which must fit in the memory.
fn recording(folder: &Path, body: &Body, held: &mut f64) -> Result<Recording, SceneError> {
    let mut reader = SavedSnapshots::open(folder, body.positions.len())?;
    let mut recording = Recording::new(body.clone());
    *held += (reader.count() * body.positions.len()) as f64 * BYTES_PER_SNAPSHOT;
    if let Some(need) = beyond_memory(*held) {
        let cause = format!("these runs' snapshots {need}");
        let fix = "train on fewer runs, or lengthen their `snapshot_every`";
        return Err(SceneError::new(cause, fix));
    }
    while let Some(snapshot) = reader.read()? {
        let (time, displacements, velocities) =
            (snapshot.time, snapshot.displacements, snapshot.velocities);
        match snapshot.impulses {
            Some(impulses) => recording.add_coupled(time, displacements, velocities, impulses),
            None => recording.add(time, displacements, velocities),
        }
    }
    Ok(recording)
}

fn cluster(choice: ClusterCriterion, body: &Body) -> Cluster {
    match choice {
        ClusterCriterion::Intact => Cluster::Intact,
        ClusterCriterion::Kinetic(factor) => Cluster::Kinetic(factor),
        ClusterCriterion::Potential(factor) => Cluster::Potential(factor),
        ClusterCriterion::Total(factor) => Cluster::Total(factor),
        ClusterCriterion::Regions(regions) => {
            let is_inside = |particle: &u32| {
                let position = body.positions[*particle as usize];
                (regions.iter()).any(|&given| given.geometry().contains(position))
            };
            Cluster::Particles((0..body.positions.len() as u32).filter(is_inside).collect())
        }
    }
}

/// A warning if the hybrid diverges on a run, or misses the error that was asked for. A given count of modes has no
/// target.
fn shortfall(folder: &Path, error: f64, modes: ModeCount) -> Option<String> {
    let fix = "ask for more `--modes`, or leave what moves most out of the `--cluster`";
    let run = folder.display();
    match modes {
        _ if !error.is_finite() => Some(format!(
            "the hybrid diverges on {run}; use the default force, or {fix}"
        )),
        ModeCount::Error(wanted) if error > wanted => Some(format!(
            "the hybrid is {}% off on {run}, above the {}% asked for, and more modes gained too little for their cost; {fix}",
            figure(100.0 * error),
            figure(100.0 * wanted)
        )),
        _ => None,
    }
}

fn refusal(error: KltError) -> SceneError {
    match error {
        KltError::OtherBody(difference) => SceneError::new(
            format!("these runs are not of one body: one has {difference}"),
            "only the drives, gravity, damping and first velocities may differ",
        ),
        other => SceneError::new(
            format!("these runs cannot train a model: {other}"),
            "check `--cluster` and the number of modes, and that the body moves in the runs",
        ),
    }
}
