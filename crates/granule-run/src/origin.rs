//! What a simulation was built from: its scene, and the fingerprints of the files that the scene reads.

use std::mem;
use std::path::{Path, PathBuf};

use granule_format::{Description, Scene, SceneError};
use granule_results::{FileWatch, Fingerprint, saved_scene};
use serde::{Deserialize, Serialize};

/// The files of a simulation's scene, as they were when it was built.
pub(crate) struct Inputs {
    /// The absolute path of the folder that the scene's paths are relative to.
    folder: PathBuf,
    /// One for each of the scene's paths, in their order.
    pub fingerprints: Vec<Fingerprint>,
    /// The duration that the step was chosen to fit, in s. It is absent if the scene gave the step.
    pub step_chosen_for: Option<f64>,
}

/// What the header of a checkpoint says about the scene. The names of the fields are part of the file's format.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Origin {
    /// The scene's text, with every default filled in and with each file's fingerprint in place of its path.
    scene: String,
    /// As in [`Inputs`].
    pub step_chosen_for: Option<f64>,
    /// The greatest length of an adaptive step, in s, which the scene's text does not hold.
    #[serde(default)]
    pub longest_step: Option<f64>,
    /// The absolute path of each file. A run's checkpoints have none, since the `scene.ron` beside them has the paths.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<String>,
}

impl Inputs {
    /// Begins to watch the files of `scene`, whose paths are relative to `folder`. It leaves the scene as it was.
    pub fn watch(scene: &mut Description, folder: &Path) -> Vec<FileWatch> {
        Vec::from_iter((scene.paths_mut()).map(|path| FileWatch::begin(folder.join(path))))
    }

    /// Takes the fingerprints of the watched files. It is an error if one has changed meanwhile.
    pub fn of(watches: Vec<FileWatch>, folder: &Path) -> Result<Self, SceneError> {
        let fingerprints = watches.into_iter().map(FileWatch::end);
        Ok(Self {
            folder: absolute(folder),
            fingerprints: fingerprints.collect::<Result<_, _>>()?,
            step_chosen_for: None,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Notes that the scene's paths have been rewritten to be relative to `folder`.
    pub fn rebase(&mut self, folder: &Path) {
        self.folder = absolute(folder);
    }

    pub fn absolute_paths(&self, scene: &mut Description) -> Vec<String> {
        Vec::from_iter((scene.paths_mut()).map(|path| self.folder.join(path).display().to_string()))
    }

    /// Describes `scene`, which is left as it was. The paths and the longest step are left out.
    pub fn origin(&self, scene: &mut Description) -> Origin {
        let mut others = Vec::from_iter(self.fingerprints.iter().map(|it| it.text()));
        let mut swap = |scene: &mut Description| {
            (scene.paths_mut().zip(&mut others)).for_each(|(path, other)| mem::swap(path, other));
        };
        swap(scene);
        let text = scene.to_text();
        swap(scene);
        Origin {
            scene: text,
            step_chosen_for: self.step_chosen_for,
            longest_step: None,
            paths: Vec::new(),
        }
    }
}

impl Origin {
    /// The saved scene, with fingerprints in place of its paths.
    pub fn scene(&self) -> Result<Scene, SceneError> {
        Scene::parse("its scene", &self.scene, "", &[])
    }

    /// The saved scene, with each path leading to a file that has the saved fingerprint. `checkpoint` is the file that
    /// this origin was read from.
    pub fn scene_with_files(&self, checkpoint: &Path) -> Result<Scene, SceneError> {
        let (mut scene, folder) = (self.scene()?, checkpoint.parent().unwrap_or(checkpoint));
        let mut paths = Vec::from_iter(self.paths.iter().map(PathBuf::from));
        if paths.is_empty()
            && let Ok(mut of_run) = saved_scene(folder)
        {
            paths.extend(of_run.description.paths_mut().map(|path| folder.join(path)));
        }
        for (index, fingerprint) in scene.description.paths_mut().enumerate() {
            let Some(path) = paths.get(index) else {
                let file = checkpoint.display();
                let cause = format!("{file} does not say where its scene's files are");
                let fix = "keep a run's checkpoint beside the scene.ron of that run";
                return Err(SceneError::new(cause, fix));
            };
            *fingerprint = find_input(path, folder, fingerprint)?.display().to_string();
        }
        Ok(scene)
    }
}

/// The file with a fingerprint, which is at `path` or has the same name in `folder`.
fn find_input(path: &Path, folder: &Path, fingerprint: &str) -> Result<PathBuf, SceneError> {
    let moved = folder.join(path.file_name().unwrap_or_default());
    let is_same =
        |path: &PathBuf| Fingerprint::of_file(path).is_ok_and(|found| found.text() == fingerprint);
    if let Some(found) = [path.to_owned(), moved].into_iter().find(is_same) {
        return Ok(found);
    }
    let fault = match path.exists() {
        true => "has changed since",
        false => "is missing",
    };
    let path = path.display();
    Err(SceneError::new(
        format!("the saved simulation read `{path}`, which {fault}"),
        "put the file as it was back there, or beside the saved state",
    ))
}

/// A path that stays right if the process changes its working folder.
fn absolute(folder: &Path) -> PathBuf {
    std::path::absolute(Path::new(".").join(folder)).unwrap_or_else(|_| folder.to_owned())
}
