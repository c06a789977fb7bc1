//! Reading a run's folder, and checking that its files belong together.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_format::{Description, Scene, SceneError, figure};
use granule_geom::{Pose, Shape};
use granule_io::{Columns, ReadError, read_columns, read_particles, read_text};
use granule_measure::Ball;
use granule_results::SUMMARY_VERSION;
use granule_results::names::{
    AGGREGATES, FINAL, SCENE, SERIES, SUMMARY, flow_column, force_columns,
};
use granule_setup::prescribed_bodies;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::CompareError;

pub(super) const CENTRE: [&str; 3] = ["com_x", "com_y", "com_z"];

pub(crate) struct SavedRun {
    pub folder: PathBuf,
    pub summary: Summary,
    pub scene: Description,
    /// The shape and pose at the end of each body whose motion is prescribed, unless their meshes can no longer be read.
    pub bodies: Option<Vec<(Shape, Pose)>>,
    /// The particles at the end of the run.
    pub particles: Particles,
    /// The columns of `series.csv`, whose times ascend from zero to the end of the run.
    pub series: Columns,
}

/// The part of `summary.json` that a comparison needs.
#[derive(Deserialize)]
pub(crate) struct Summary {
    #[serde(default)]
    pub measures:
        std::collections::BTreeMap<String, std::collections::BTreeMap<String, Option<f64>>>,
    pub status: String,
    pub particles: usize,
    pub time_step: f64,
    pub simulated_seconds: f64,
    pub mean_reduction_level: Option<f64>,
    pub simd: String,
    pub threads: u32,
}

/// Particles by id.
type Particles = BTreeMap<u64, Particle>;

pub(crate) struct Particle {
    pub ball: Ball,
    pub velocity: DVec3,
    pub aggregate: Option<u32>,
}

impl SavedRun {
    pub fn read(folder: &Path) -> Result<Self, CompareError> {
        if !folder.is_dir() {
            return Err(CompareError::NoFolder(folder.to_owned()));
        }
        let summary = summary(folder)?;
        let path = folder.join(SCENE);
        let text = read_text(&path).map_err(unreadable)?;
        let scene = Scene::parse(&path.display().to_string(), &text, folder, &[])?;
        let bodies = prescribed_bodies(&scene, summary.simulated_seconds).ok();
        let scene = scene.description;
        let mut particles = particles(&folder.join(FINAL), &scene, summary.particles)?;
        if scene.reduction.is_some() {
            add_aggregates(&folder.join(AGGREGATES), &mut particles)?;
        }
        let series = series(&folder.join(SERIES), &scene, &summary)?;
        Ok(Self {
            folder: folder.to_owned(),
            summary,
            scene,
            bodies,
            particles,
            series,
        })
    }

    /// The time of each row of the series, in s.
    pub fn times(&self) -> &[f64] {
        column(&self.series, "time")
    }
}

fn summary(folder: &Path) -> Result<Summary, CompareError> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u64,
    }
    fn parse<T: DeserializeOwned>(text: &str, path: &Path) -> Result<T, CompareError> {
        serde_json::from_str(text).map_err(|error| {
            let cause = format!("this is not the summary of a run: {error}");
            damaged(path, None, cause)
        })
    }
    let path = folder.join(SUMMARY);
    let text = read_text(&path).map_err(unreadable)?;
    // The version comes first, since a later one may have other keys.
    let Versioned { version } = parse(&text, &path)?;
    if version != u64::from(SUMMARY_VERSION) {
        let folder = folder.to_owned();
        return Err(CompareError::Version { folder, version });
    }
    parse(&text, &path)
}

fn particles(path: &Path, scene: &Description, count: usize) -> Result<Particles, CompareError> {
    let rows = read_particles(path).map_err(unreadable)?.rows;
    let table = read_columns(path, &["id"], &[]).map_err(unreadable)?;
    if rows.len() != count || table.lines().len() != count {
        let found = rows.len();
        let cause = format!("it has {found} particles, but {SUMMARY} says {count}");
        return Err(damaged(path, None, cause));
    }
    let mut particles = BTreeMap::new();
    for (row, &id) in rows.iter().zip(column(&table, "id")) {
        let fault = |cause: &str| damaged(path, Some(row.line), cause.to_owned());
        let density = (row.material.as_deref())
            .and_then(|name| scene.materials.get(name)?.density)
            .ok_or_else(|| fault("the run's scene has no such material for particles"))?;
        let mass = density * scene.volume(row.diameter);
        if !mass.is_normal() {
            return Err(fault("this diameter is of no physical size"));
        }
        let ball = Ball {
            position: row.position,
            diameter: row.diameter,
            mass,
        };
        let id = whole(id).ok_or_else(|| fault("the id is not a whole number"))?;
        let particle = Particle {
            ball,
            velocity: row.velocity,
            aggregate: None,
        };
        if particles.insert(id, particle).is_some() {
            return Err(fault("an earlier row has the same id"));
        }
    }
    Ok(particles)
}

fn add_aggregates(path: &Path, particles: &mut Particles) -> Result<(), CompareError> {
    let table = read_columns(path, &["id", "aggregate"], &[]).map_err(unreadable)?;
    let mut labels = BTreeMap::new();
    for (row, &line) in table.lines().iter().enumerate() {
        let [id, label] = ["id", "aggregate"].map(|name| column(&table, name)[row]);
        let aggregate = whole(label).and_then(|label| u32::try_from(label).ok());
        if aggregate.is_none() && label != -1.0 {
            let cause = "an aggregate is a whole number, or -1";
            return Err(damaged(path, Some(line), cause));
        }
        labels.insert(whole(id), aggregate);
    }
    let ids = particles.keys().copied().map(Some);
    if table.lines().len() != particles.len() || !labels.keys().copied().eq(ids) {
        let cause = format!("its ids are not those of {FINAL}");
        return Err(damaged(path, None, cause));
    }
    for (particle, aggregate) in particles.values_mut().zip(labels.into_values()) {
        particle.aggregate = aggregate;
    }
    Ok(())
}

fn series(path: &Path, scene: &Description, summary: &Summary) -> Result<Columns, CompareError> {
    let of_scene: Vec<_> = (scene.bodies.keys().flat_map(|body| force_columns(body)))
        .chain(scene.sinks.keys().map(|sink| flow_column(sink)))
        .collect();
    let required: Vec<_> = (["time", "reduction_level"].into_iter().chain(CENTRE))
        .chain(of_scene.iter().map(String::as_str))
        .collect();
    let table =
        read_columns(path, &required, &["wall_seconds", "time_step"]).map_err(unreadable)?;

    // Only the centre of mass may be NaN, which it is while there are no particles.
    for name in (required.iter().chain(&["wall_seconds"])).filter(|name| !CENTRE.contains(name)) {
        if let Some(row) = column(&table, name).iter().position(|value| value.is_nan()) {
            let cause = format!("`{name}` is NaN");
            return Err(damaged(path, Some(table.lines()[row]), cause));
        }
    }
    let times = column(&table, "time");
    if let Some(row) = (1..times.len()).find(|&row| times[row] <= times[row - 1]) {
        let cause = "this row is no later than the one before";
        return Err(damaged(path, Some(table.lines()[row]), cause));
    }
    let end = summary.simulated_seconds;
    let is_elsewhere = |last: &f64| (last - end).abs() > 0.5 * summary.time_step;
    if let Some(&start) = times.first().filter(|&&start| start > 0.0) {
        let cause = format!(
            "its rows begin at {} s, and a comparison needs them from time 0",
            figure(start)
        );
        let fix =
            "record the simulation before its first step, or restore the file if it has lost rows";
        return Err(SceneError::in_file(path, None, cause, fix).into());
    }
    if times.first() != Some(&0.0) || times.last().is_some_and(is_elsewhere) {
        let rows = format!("its rows do not run from 0 to {} s", figure(end));
        let cause = format!("{rows}, where {SUMMARY} says that the run ended");
        return Err(damaged(path, None, cause));
    }
    Ok(table)
}

/// The values of a column, or none if the table lacks it.
pub(super) fn column<'a>(table: &'a Columns, name: &str) -> &'a [f64] {
    table.get(name).unwrap_or_default()
}

fn whole(number: f64) -> Option<u64> {
    (number >= 0.0 && number.fract() == 0.0).then_some(number as u64)
}

fn damaged(path: &Path, line: Option<usize>, cause: impl Into<String>) -> CompareError {
    granule_results::damaged(path, line, cause).into()
}

fn unreadable(error: ReadError) -> CompareError {
    match error {
        ReadError::Io { path, cause, .. } if cause.kind() == ErrorKind::NotFound => {
            CompareError::NoFile(path)
        }
        other => SceneError::from(other).into(),
    }
}
