//! Runs of LAMMPS, each kept on disk under a hash of its input.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::scene::Scene;
use super::script::{self, Input};
use crate::{granule, json, lammps};

pub struct Peer {
    pub cache: PathBuf,
    /// Whether timings are made again even if they are in the cache.
    pub retimes: bool,
}

#[derive(Serialize, Deserialize)]
struct Record {
    /// Rows of `[time, signal]`.
    rows: Vec<[f64; 2]>,
    /// The processor time of one step, without set-up.
    step_seconds: f64,
}

impl Peer {
    /// The scene's quantity at a modulus.
    pub fn value(&self, scene: &Scene, modulus: f64) -> Result<f64> {
        Ok(scene.quantity.of(&self.record(scene, modulus, false)?.rows))
    }

    /// The true value of the scene's quantity: its closed form, or else LAMMPS's value at the stiff modulus.
    pub fn reference(&self, scene: &Scene) -> Result<f64> {
        (scene.closed_form).map_or_else(|| self.value(scene, scene.moduli.stiff), Ok)
    }

    /// The processor time of LAMMPS's steps at the softest modulus, in s. The actual step is shortened to fit the rows
    /// of the record, and the extra steps are not counted.
    pub fn seconds(&self, scene: &Scene) -> Result<f64> {
        let modulus = scene.moduli.softest;
        let record = self.record(scene, modulus, self.retimes)?;
        Ok(record.step_seconds * scene.duration / script::longest_step(scene, modulus))
    }

    fn record(&self, scene: &Scene, modulus: f64, is_afresh: bool) -> Result<Record> {
        let input = script::input(scene, modulus)?;
        let key = granule::fingerprint(&[], (&input.script, &input.data, &input.table))?;
        let path = self.cache.join(format!("{key:016x}.json"));
        // A file that an interruption cut short is simply made again.
        if !is_afresh && let Ok(record) = json::read(&path, "") {
            return Ok(record);
        }
        let record = run(&input)?;
        fs::create_dir_all(&self.cache)
            .and_then(|()| fs::write(&path, serde_json::to_string(&record)?))
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(record)
    }
}

fn run(input: &Input) -> Result<Record> {
    let files = [
        ("scene.lmp", &*input.script),
        (script::DATA_FILE, &input.data),
        (script::TABLE_FILE, &input.table),
    ];
    let run = lammps::run_files(lammps::PROGRAM, &files, &[])?;
    let text = fs::read_to_string(run.file(script::RECORD_FILE))?;
    let row = |line: &str| {
        let (step, signal) = line.split_once(' ')?;
        let time = step.parse::<f64>().ok()? * input.time_step;
        Some([time, signal.trim().parse().ok()?])
    };
    let rows = text.lines().filter(|line| !line.starts_with('#')).map(row);
    Ok(Record {
        rows: Option::from_iter(rows).context("LAMMPS's record is malformed")?,
        step_seconds: lammps::loop_processor_seconds(&run.process.output)? / input.steps as f64,
    })
}
