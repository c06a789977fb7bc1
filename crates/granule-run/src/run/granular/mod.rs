//! The engine of a granular scene: a world, its reduction, and what is gathered about them.

mod drums;
mod model;
mod picture;
mod series;
mod stepping;
mod summary;
mod totals;
mod warnings;

use std::path::Path;

use granule_format::Description;
use granule_io::{FinalRow, WriteError};
use granule_results::RunError;
use granule_setup::{Overview, Timing};
use granule_world::{State, StateError};
use serde_json::{Map, Value};

use super::engine::Engine;
use super::{Progress, tables};
use crate::build::Granular;
use crate::fields::{self, Sampler};
use crate::frames::Part;
use crate::measures::Measures;
use picture::Picture;
use totals::Totals;

pub(super) struct GranularRun {
    simulation: Granular,
    totals: Totals,
    picture: Picture,
    measures: Measures,
    /// Both are absent when the scene has no `fields`, and the writer until the folder is opened.
    sampler: Option<Sampler>,
    writer: Option<fields::Writer>,
}

impl GranularRun {
    pub fn new(mut simulation: Granular) -> Self {
        simulation.ask_for_torques();
        Self {
            measures: Measures::new(&simulation),
            totals: Totals::new(&simulation),
            picture: Picture::new(&simulation),
            sampler: simulation.sampler.take(),
            writer: None,
            simulation,
        }
    }
}

impl Engine for GranularRun {
    fn scene(&self) -> &Description {
        &self.simulation.description
    }

    fn timing(&self) -> Timing {
        self.simulation.timing
    }

    fn overview(&self) -> &Overview {
        &self.simulation.overview
    }

    fn progress(&self) -> Progress {
        self.simulation.progress()
    }

    fn beats(&self) -> f64 {
        self.simulation.world.time_in_longest_steps()
    }

    fn is_output(&self) -> bool {
        let (timing, world) = (self.timing(), &self.simulation.world);
        match timing.is_adaptive {
            true => timing.is_adaptive_output(world.nearest_times(), self.scene().output.frames),
            false => timing.is_output(world.steps()),
        }
    }

    fn step(&mut self) -> Result<(), String> {
        let fix = "check the units of sizes, speeds and materials, or raise `solver.accuracy`";
        let report = (self.simulation.step()).map_err(|error| format!("{error}; {fix}"))?;
        self.totals.add(&report, &self.simulation);
        Ok(())
    }

    fn open(&mut self, folder: &Path) -> Result<(), RunError> {
        let (scene, facts) = (&self.simulation.description, &self.simulation.facts);
        if let Some((sampler, given)) = self.sampler.as_ref().zip(scene.fields.as_ref()) {
            self.writer = Some(fields::Writer::open(folder, given, sampler, scene, facts)?);
        }
        Ok(())
    }

    fn sample(&mut self) -> Result<(), WriteError> {
        let simulation = &mut self.simulation;
        self.measures.add_step(simulation);
        let Some((sampler, writer)) = self.sampler.as_mut().zip(self.writer.as_mut()) else {
            return Ok(());
        };
        if sampler.wants_snapshot(&simulation.world) {
            simulation.publish();
            sampler.add_snapshot(&simulation.world, simulation.contact_forces());
        }
        if sampler.add_step(&simulation.world) {
            writer.write(sampler)?;
            sampler.next_window();
        }
        Ok(())
    }

    fn sync(&self) -> Result<(), WriteError> {
        self.writer.iter().try_for_each(fields::Writer::sync)
    }

    fn columns(&self) -> Vec<String> {
        let mut columns = series::columns(self.scene(), &self.totals);
        columns.extend(self.measures.columns(&self.simulation));
        columns
    }

    fn row(&mut self, step_seconds: f64) -> Vec<f64> {
        self.simulation.publish();
        let spans = self.totals.interval.spans(&self.simulation.world);
        let mut row = series::row(&self.simulation, &mut self.totals, step_seconds);
        row.extend(self.measures.row(
            &self.simulation,
            spans.map(|beats| beats * self.simulation.timing.step),
        ));
        row
    }

    fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError> {
        self.picture.write(&self.simulation, folder, number)
    }

    fn write_final(&mut self, folder: &Path) -> Result<(), WriteError> {
        self.simulation.publish();
        let (simulation, names) = (
            &self.simulation,
            Vec::from_iter(self.scene().materials.keys()),
        );
        let rows = simulation.world.particles().map(|particle| {
            let mut row = FinalRow::new(
                particle.id(),
                particle.position,
                particle.diameter,
                names[particle.material],
            );
            (row.velocity, row.spin, row.clump) =
                (particle.velocity, particle.spin, particle.clump());
            row
        });
        let labels = (simulation.world.particles())
            .map(|particle| (particle.id(), simulation.aggregate_label(particle)));
        tables::write_state(folder, rows, simulation.reducer.is_some().then_some(labels))
    }

    fn warnings(&mut self) -> Vec<String> {
        self.simulation.publish();
        warnings::after_run(&self.simulation, &self.totals)
    }

    fn phases(&self) -> Vec<(&'static str, f64)> {
        self.totals.phases.named().collect()
    }

    fn summary(&mut self) -> Map<String, Value> {
        self.simulation.publish();
        let mut keys = summary::keys(&self.simulation, &self.totals);
        keys.insert("measures".into(), self.measures.summary(&self.simulation));
        keys
    }

    fn save(&mut self, state: &mut State) {
        self.simulation.save(state);
        state.put("totals", &self.totals);
        state.put("picture", &self.picture);
        self.measures.save(state);
        self.sampler.iter().for_each(|sampler| sampler.save(state));
    }

    fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.simulation.restore(state)?;
        let (scene, steps) = (&self.simulation.description, self.simulation.world.steps());
        self.totals = state.get("totals")?;
        StateError::unless(self.totals.interval.fits(scene, steps), "totals.interval")?;
        self.simulation.publish();
        self.totals.go_on(&self.simulation.world);
        self.measures.restore(state)?;
        self.picture = state.get("picture")?;
        StateError::unless(self.picture.fits(&self.simulation.description), "picture")?;
        (self.sampler.iter_mut())
            .try_for_each(|sampler| sampler.restore(state, &self.simulation.world))
    }
}
