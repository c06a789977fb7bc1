//! Reading the results in one run's folder. Any file may be absent, as when a run was killed, or damaged.

use std::path::{Path, PathBuf};

use granule_io::read_text;
use serde::Serialize;
use serde_json::Value;

use super::ReportError;
use super::replay::{self, Replay};
use super::scene::Outline;
use super::series::{self, Series};
use super::stretches::Stretches;
use super::surfaces::{self, MOST_MAPS, SurfaceMap};

pub(super) const SUMMARY: &str = "summary.json";
const SERIES: &str = "series.csv";
const SCENE: &str = "scene.ron";

/// The latest version of `summary.json` and `comparison.json` that can be read.
const VERSION: u64 = 1;
/// The most bytes of a scene that are shown. A scene is longer only if it lists its particles.
const SCENE_BYTES: usize = 200_000;
const SUMMARY_BYTES: usize = 1_000_000;

#[derive(Default, Serialize)]
pub(super) struct Results {
    pub name: String,
    summary: Option<Value>,
    scene: Option<String>,
    outline: Outline,
    series: Option<Series>,
    stretches: Option<Stretches>,
    pub replay: Option<Replay>,
    surfaces: Vec<SurfaceMap>,
    /// Messages about what was thinned or cut to keep the page small.
    notes: Vec<String>,
    /// Messages about the files that could not be read.
    pub problems: Vec<String>,
    #[serde(skip)]
    folder: PathBuf,
    /// The strain in each row of a shear test's `series.csv`. Its frames give a row's index in place of a time.
    #[serde(skip)]
    strains: Vec<f64>,
}

pub(super) fn are_in(folder: &Path) -> bool {
    let names = [SUMMARY, SERIES, replay::COLLECTION, replay::FINAL];
    names.iter().any(|name| folder.join(name).exists())
}

pub(super) fn read_json(path: &Path) -> Result<Value, String> {
    let text = read_text(path).map_err(|error| error.to_string())?;
    match serde_json::from_str(&text) {
        Ok(object @ Value::Object(_)) => Ok(object),
        Ok(_) => Err(format!("{}: this is not a JSON object", path.display())),
        Err(cause) => Err(format!("{}: {cause}", path.display())),
    }
}

pub(super) fn require_version(path: &Path, json: &Value) -> Result<(), ReportError> {
    match json["version"].as_u64() {
        Some(version) if version > VERSION => Err(ReportError::Version {
            path: path.to_owned(),
            version,
        }),
        _ => Ok(()),
    }
}

impl Results {
    /// Reads everything but the replay, which is added later in the space that the rest leaves.
    pub fn read(folder: &Path, name: String) -> Result<Self, ReportError> {
        if !are_in(folder) {
            return Err(ReportError::NoResults(folder.to_owned()));
        }
        let mut results = Self {
            name,
            folder: folder.to_owned(),
            ..Self::default()
        };
        if let Some(summary) = results.attempt(SUMMARY, read_json) {
            require_version(&folder.join(SUMMARY), &summary)?;
            results.keep_summary(summary);
        }
        let text = |path: &Path| read_text(path).map_err(|error| error.to_string());
        if let Some(scene) = results.attempt(SCENE, text) {
            results.keep_scene(&scene);
        }
        let is_elastic = results.outline.is_elastic;
        let series =
            |path: &Path| series::read(path, is_elastic).map_err(|error| error.to_string());
        if let Some(found) = results.attempt(SERIES, series) {
            results.problems.extend(found.problem);
            results.notes.extend(found.notes);
            (results.series, results.strains) = (found.series, found.strains);
            results.stretches = found.stretches;
        }
        results.read_surfaces();
        Ok(results)
    }

    /// Reads the map of each of the summary's measures that has one.
    fn read_surfaces(&mut self) {
        let measures = (self.summary.as_ref()).and_then(|summary| summary["measures"].as_object());
        let file = |name: &str| format!("{}/{name}.vtp", surfaces::FOLDER);
        let has_map =
            |name: &String| !name.contains(['/', '\\']) && self.folder.join(file(name)).exists();
        let mut names = Vec::from_iter(
            measures
                .into_iter()
                .flat_map(|all| all.keys().cloned())
                .filter(has_map),
        );
        if names.len() > MOST_MAPS {
            self.notes.push(format!(
                "Only the first {MOST_MAPS} maps of surfaces are shown."
            ));
            names.truncate(MOST_MAPS);
        }
        for name in &names {
            let map = self.attempt(&file(name), |path| {
                SurfaceMap::read(path, name, names.len())
            });
            if map.as_ref().is_some_and(|map| map.is_cut) {
                self.notes.push(format!(
                    "The map {name} is shown without its least loaded triangles."
                ));
            }
            self.surfaces.extend(map);
        }
    }

    /// Reads the replay, thinned to at most `room` bytes of the page.
    pub fn add_replay(&mut self, room: usize) {
        let found = replay::read(&self.folder, room);
        self.notes.extend(found.notes);
        self.problems.extend(found.problems);
        self.replay = found.replay.map(|mut replay| {
            if replay.materials.is_empty() {
                replay.materials = self.materials();
            }
            for frame in &mut replay.frames {
                frame.strain = (frame.time).and_then(|row| self.strains.get(row as usize).copied());
            }
            replay
        });
    }

    /// Reads a file of the folder if it exists, and records any failure in `problems`.
    fn attempt<T>(&mut self, name: &str, read: impl Fn(&Path) -> Result<T, String>) -> Option<T> {
        let path = Some(self.folder.join(name)).filter(|path| path.exists())?;
        read(&path).map_err(|cause| self.problems.push(cause)).ok()
    }

    fn keep_summary(&mut self, mut summary: Value) {
        let (mut room, mut dropped) = (SUMMARY_BYTES, 0);
        if let Some(entries) = summary.as_object_mut() {
            entries.retain(|key, value| {
                let left = room.checked_sub(key.len() + value.to_string().len());
                room = left.unwrap_or(room);
                dropped += usize::from(left.is_none());
                left.is_some()
            });
        }
        if dropped > 0 {
            (self.notes).push(format!("{dropped} long entries of {SUMMARY} are left out."));
        }
        self.summary = Some(summary);
    }

    fn keep_scene(&mut self, scene: &str) {
        let end = scene.floor_char_boundary(SCENE_BYTES);
        if end < scene.len() {
            (self.notes).push(format!("Only the start of {SCENE} is shown."));
        }
        self.scene = Some(scene[..end].to_owned());
        self.outline = Outline::of(scene);
    }

    /// The names of the materials, in the order of their numbers in the frames.
    fn materials(&self) -> Vec<String> {
        let listed = (self.summary.as_ref())
            .and_then(|summary| serde_json::from_value(summary["materials"].clone()).ok());
        listed.unwrap_or_else(|| self.outline.materials.clone())
    }
}
