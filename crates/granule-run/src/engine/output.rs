//! What the engine contributes to a folder of results.
//!
//! A checkpoint is taken after a step's [`sample`](Engine::sample) and before that step's row and frame. So a row that is
//! written only because a run stopped leaves no trace when the run is resumed.

use std::mem;
use std::path::Path;

use granule_format::SceneError;
use granule_io::WriteError;
use granule_results::RunError;
use granule_results::names::frame_file;
use granule_world::{Energy, State, StateError};
use serde_json::{Map, Value};

use super::picture::Picture;
use super::totals::Interval;
use super::{Engine, elastic_body, lone_body, series, summary};
use crate::fields;
use crate::frames::Part;
use crate::surfaces::SurfaceMap;

impl Engine {
    /// Refuses to begin a recording now if the scene asks for output from steps that have already been taken.
    pub fn require_recordable(&self) -> Result<(), RunError> {
        match &self.sampler {
            Some(sampler) if sampler.has_begun(self.model.stale_world()) => Err(SceneError::new(
                "the simulation has been stepped past the start of the scene's `fields`, whose first samples are lost",
                "record before stepping that far, raise `fields.from`, or remove `fields`",
            )
            .into()),
            _ => Ok(()),
        }
    }

    /// Creates the files of fields and snapshots, or cuts them back to the state that the engine was restored to.
    pub fn open(&mut self, folder: &Path) -> Result<(), RunError> {
        let scene = &self.model.setup.scene;
        if let Some((sampler, given)) = self.sampler.as_ref().zip(scene.fields.as_ref()) {
            let writer = fields::Writer::open(folder, given, sampler, scene, &self.facts)?;
            self.writer = Some(writer);
        }
        elastic_body::open(&self.model, &mut self.snapshots, folder)
    }

    /// Closes those files, and forgets what was drawn, so that another folder can be begun.
    pub fn close_output(&mut self) {
        (self.writer, self.snapshots) = Default::default();
        self.picture = Picture::new(&self.model.setup);
    }

    /// Measures the step that was just taken. Once those files are open, it also writes what is due to them.
    pub fn sample(&mut self) -> Result<(), WriteError> {
        self.measures.add_step(&mut self.model);
        elastic_body::sample(&self.model, &mut self.snapshots)?;
        let Some((sampler, writer)) = self.sampler.as_mut().zip(self.writer.as_mut()) else {
            return Ok(());
        };
        if sampler.wants_snapshot(self.model.stale_world()) {
            sampler.add_snapshot(self.model.view());
        }
        if sampler.add_step(self.model.stale_world()) {
            let ([start, end], names) = (sampler.period(), self.model.setup.scene.controls.keys());
            let controls = names.map(|name| self.steering.control(name).mean(start, end));
            writer.write(sampler, &Vec::from_iter(controls))?;
            sampler.next_window();
        }
        Ok(())
    }

    /// Waits until those files are on the disk.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.snapshots.sync()?;
        self.writer.iter().try_for_each(fields::Writer::sync)
    }

    /// Whether the last step is the nearest one to an output time, at which a row and a frame are written.
    pub fn is_output_due(&self) -> bool {
        let (timing, world) = (self.timing(), self.model.stale_world());
        match timing.is_adaptive {
            true => timing.is_adaptive_output(world.nearest_times(), self.scene().output.frames),
            false => timing.is_output(world.steps()),
        }
    }

    /// The titles of `series.csv`.
    pub fn columns(&self) -> Vec<String> {
        let mut columns = match self.scene().is_lone_elastic_body() {
            true => lone_body::columns(self.scene()),
            false => series::columns(self.scene(), &self.totals),
        };
        columns.extend(self.measures.columns(self.scene()));
        columns.extend(elastic_body::columns(self.scene()));
        columns
    }

    /// A value for each column. It restarts the means that are taken between rows. `step_seconds` is the wall time of
    /// all steps so far.
    pub fn row(&mut self, step_seconds: f64) -> Vec<f64> {
        let (now, view) = (self.model.progress(), self.model.view());
        let sums = mem::replace(&mut self.totals.interval, Interval::new(view));
        let spans = sums.spans(view.world);
        let mut row = match view.lone_body() {
            Some(body) => lone_body::row(body, view, now, step_seconds),
            None => series::row(view, now, &mut self.totals, &sums, step_seconds),
        };
        row.extend((self.measures).row(view, spans.map(|span| span * view.setup.timing.step)));
        row.extend(elastic_body::row(view));
        row
    }

    /// Writes the files of a frame.
    pub fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError> {
        let view = self.model.view();
        let mut parts = self.picture.write(view, folder, number)?;
        for (index, name, map) in self.measures.maps(view) {
            let (name, mut file) = (format!("surface {name}"), String::new());
            if let Some(pose) = view.world.body_pose(map.body) {
                file = frame_file(&format!("surface{index}"), number);
                map.draw(&folder.join(&file), pose)?;
            }
            parts.push(Part { name, file });
        }
        Ok(parts)
    }

    /// The maps of surfaces, each with the name of its measure.
    pub fn maps(&mut self) -> Vec<(String, SurfaceMap)> {
        let maps = self.measures.maps(self.model.view());
        maps.map(|(_, name, map)| (name.to_owned(), map)).collect()
    }

    /// Writes the files that measures have of their own.
    pub fn save_measures(&mut self, folder: &Path) -> Result<(), RunError> {
        self.measures.write(self.model.view(), folder)
    }

    /// The wall time of each phase of the step, summed over all steps, in s.
    pub fn phases(&self) -> Vec<(&'static str, f64)> {
        let (phases, monitor) = (self.totals.phases.named(), self.totals.monitor_seconds);
        match self.scene().is_lone_elastic_body() {
            true => vec![
                ("integrate", phases.map(|phase| phase.1).sum()),
                ("monitor", monitor),
            ],
            false => phases.collect(),
        }
    }

    /// The keys of `summary.json` that follow from the steps.
    pub fn summary(&mut self) -> Map<String, Value> {
        let mut keys = summary::keys(self.model.view(), &self.totals);
        if self.scene().is_lone_elastic_body() {
            lone_body::trim_summary(&mut keys, self.progress());
        }
        keys.insert("measures".into(), self.measures.summary(self.model.view()));
        elastic_body::add_to_summary(self.model.view(), &mut keys);
        if self.steering.is_used {
            keys.insert("steered".into(), true.into());
        }
        keys
    }

    /// The energy ledger, and the energy that it does not explain, in J.
    pub fn energy(&mut self) -> (Energy, f64) {
        let view = self.model.view();
        let (mut energy, mut error) = self.totals.energy(view);
        if let Some((survey, _)) = view.lone_body().map(|body| body.survey()) {
            (energy.kinetic, energy.potential) = (survey.kinetic_energy, survey.potential_energy);
            [energy.work_in, energy.dissipated, error] = [f64::NAN; 3];
        }
        (energy, error)
    }

    /// Adds to `state` how far the engine's own files have come.
    pub fn save_output(&self, state: &mut State) {
        state.put("picture", &self.picture);
        if self.scene().elastic.is_some() {
            self.snapshots.save(state);
        }
        self.sampler.iter().for_each(|sampler| sampler.save(state));
    }

    /// Reads that back. The engine itself must have been restored first.
    pub fn restore_output(&mut self, state: &State) -> Result<(), StateError> {
        // The picture is only of bodies, and release 0.1.0 saved none for a lone elastic body.
        if !self.scene().is_lone_elastic_body() {
            self.picture = state.get("picture")?;
            StateError::unless(self.picture.fits(&self.model.setup), "picture")?;
        }
        if self.scene().elastic.is_some() {
            self.snapshots.restore(state)?;
        }
        (self.sampler.iter_mut())
            .try_for_each(|sampler| sampler.restore(state, self.model.stale_world()))
    }
}
