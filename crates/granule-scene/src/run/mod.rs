//! Stepping a simulation to its end, and writing what happens.

pub(crate) mod folder;
pub(crate) mod frames;
mod model;
mod series;
mod summary;
mod totals;
mod warnings;

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use granule_io::{FinalRow, WriteError, write_final, write_table};

use crate::build::Simulation;
use crate::error::RunError;
use crate::fields::{self, Sampler};
use crate::limits::most_particles;
pub use folder::Existing;
use frames::Frames;
use series::Series;
pub(crate) use series::{flow_column, force_columns};
pub(crate) use summary::VERSION as SUMMARY_VERSION;
use totals::Totals;

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps taken.
    pub steps: u64,
    /// Simulated time, in s.
    pub time: f64,
    /// The number of particles now.
    pub particles: usize,
    /// The share of the degrees of freedom that the scene's reduction has removed, h, if it has one.
    pub reduction_level: Option<f64>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached the scene's duration.
    Finished,
    /// The caller stopped it.
    Interrupted,
    /// It could not go on, for this reason.
    Failed(String),
}

/// The gist of `summary.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How the run ended.
    pub outcome: Outcome,
    /// Where it ended.
    pub reached: Progress,
    /// Time on the clock, building the simulation included, in s.
    pub wall_seconds: f64,
    /// What went amiss on the way, each with what to change. Those of the [`Overview`](crate::Overview) are not
    /// repeated.
    pub warnings: Vec<String>,
}

impl Simulation {
    /// Runs on the current rayon pool, and writes the results into `folder`. `watch` is called before each step and
    /// may stop the run. However it ends, `final.csv` and `summary.json` hold the state that was reached.
    ///
    /// # Errors
    ///
    /// If the folder is taken or cannot be written. A step that fails is an [`Outcome`], not an error.
    pub fn run(
        mut self,
        folder: impl AsRef<Path>,
        existing: Existing,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, RunError> {
        let (folder, start) = (folder.as_ref(), Instant::now());
        folder::prepare(folder, existing, &mut self.description, &self.folder)?;
        let mut recorder = Recorder::new(&mut self, folder)?;
        let outcome = self
            .advance(&mut recorder, watch)
            .unwrap_or_else(|error| Outcome::Failed(error.to_string()));

        let writing = Instant::now();
        self.publish();
        self.write_final(folder)?;
        recorder.totals.output_seconds += writing.elapsed().as_secs_f64();
        let summary = Summary {
            outcome,
            reached: self.progress(),
            wall_seconds: self.setup_seconds + start.elapsed().as_secs_f64(),
            warnings: warnings::after_run(&self, &recorder.totals),
        };
        summary::write(
            &folder.join(folder::SUMMARY),
            &self,
            &summary,
            &recorder.totals,
        )?;
        Ok(summary)
    }

    fn advance(
        &mut self,
        recorder: &mut Recorder,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, WriteError> {
        let most = most_particles();
        let outcome = loop {
            let now = self.progress();
            if self.timing.is_output(now.steps) {
                recorder.record(self)?;
            }
            if now.steps == self.timing.steps {
                break Outcome::Finished;
            }
            if watch(now).is_break() {
                break Outcome::Interrupted;
            }
            if now.particles as u64 > most {
                let cause =
                    format!("there are now more than {most} particles, the limit on this machine");
                break Outcome::Failed(format!(
                    "{cause}; lower the emitters' rates, or add a sink"
                ));
            }
            let start = Instant::now();
            let stepped = self.step();
            recorder.totals.step_seconds += start.elapsed().as_secs_f64();
            match stepped {
                Ok(report) => {
                    recorder.totals.add(&report, self);
                    recorder.sample(self)?;
                }
                Err(error) => {
                    let fix = "check the units of sizes, speeds and materials, or try a shorter `time_step`";
                    break Outcome::Failed(format!(
                        "step {} failed: {error}; {fix}",
                        now.steps + 1
                    ));
                }
            }
        };
        if !self.timing.is_output(self.world.steps()) {
            recorder.record(self)?;
        }
        Ok(outcome)
    }

    fn progress(&self) -> Progress {
        let steps = self.world.steps();
        Progress {
            steps,
            time: self.timing.time_at(steps),
            particles: self.world.particle_count(),
            reduction_level: self.reduction_level(),
        }
    }

    fn write_final(&self, folder: &Path) -> Result<(), WriteError> {
        let names: Vec<_> = self.description.materials.keys().collect();
        let rows = self.world.particles().map(|particle| FinalRow {
            id: particle.id(),
            position: particle.position,
            diameter: particle.diameter,
            velocity: particle.velocity,
            spin: particle.spin,
            material: names[particle.material],
            clump: particle.clump(),
        });
        write_final(folder.join(folder::FINAL), rows)?;
        if self.reducer.is_none() {
            return Ok(());
        }
        let labels = (self.world.particles())
            .map(|particle| [particle.id() as f64, self.aggregate_label(particle) as f64]);
        write_table(folder.join(folder::AGGREGATES), ["id", "aggregate"], labels)
    }
}

/// Everything that is gathered or written on the way.
struct Recorder {
    totals: Totals,
    series: Series,
    frames: Option<Frames>,
    fields: Option<(Sampler, fields::Writer)>,
}

impl Recorder {
    fn new(simulation: &mut Simulation, folder: &Path) -> Result<Self, RunError> {
        let scene = &simulation.description;
        let fields =
            (simulation.sampler.take().zip(scene.fields.as_ref())).map(|(sampler, given)| {
                fields::Writer::create(folder, given, &sampler, scene, &simulation.facts)
                    .map(|writer| (sampler, writer))
            });
        Ok(Self {
            fields: fields.transpose()?,
            totals: Totals::new(scene),
            series: Series::create(&folder.join(folder::SERIES), scene)?,
            frames: scene.output.frames.then(|| Frames::new(folder, simulation)),
        })
    }

    /// Adds the last step to the fields.
    fn sample(&mut self, simulation: &mut Simulation) -> Result<(), WriteError> {
        let Some((sampler, writer)) = &mut self.fields else {
            return Ok(());
        };
        let start = Instant::now();
        if sampler.wants_snapshot(simulation.world.steps()) {
            simulation.publish();
            sampler.add_snapshot(&simulation.world, simulation.contact_forces());
        }
        if sampler.add_step(&simulation.world) {
            writer.write(sampler)?;
            sampler.next_window();
        }
        self.totals.output_seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    fn record(&mut self, simulation: &mut Simulation) -> Result<(), WriteError> {
        let start = Instant::now();
        simulation.publish();
        self.series.write(simulation, &mut self.totals)?;
        self.frames
            .as_mut()
            .map_or(Ok(()), |frames| frames.write(simulation))?;
        self.totals.output_seconds += start.elapsed().as_secs_f64();
        Ok(())
    }
}
