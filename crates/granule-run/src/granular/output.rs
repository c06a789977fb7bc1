//! What a granular scene contributes to a folder of results.

use std::path::Path;

use granule_format::SceneError;
use granule_io::WriteError;
use granule_results::RunError;
use granule_world::{State, StateError};
use serde_json::{Map, Value};

use super::{Granular, elastic_body, series, summary};
use crate::engine::{Engine, Output};
use crate::fields;
use crate::frames::Part;

impl Output for Granular {
    fn require_recordable(&self) -> Result<(), RunError> {
        match &self.sampler {
            Some(sampler) if sampler.has_begun(self.model.stale_world()) => Err(SceneError::new(
                "the simulation has been stepped past the start of the scene's `fields`, whose first samples are lost",
                "record before stepping that far, raise `fields.from`, or remove `fields`",
            )
            .into()),
            _ => Ok(()),
        }
    }

    fn open(&mut self, folder: &Path) -> Result<(), RunError> {
        let scene = &self.model.setup.scene;
        if let Some((sampler, given)) = self.sampler.as_ref().zip(scene.fields.as_ref()) {
            let writer = fields::Writer::open(folder, given, sampler, scene, &self.facts)?;
            self.writer = Some(writer);
        }
        elastic_body::open(&self.model, &mut self.snapshots, folder)
    }

    fn sample(&mut self) -> Result<(), WriteError> {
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

    fn sync(&self) -> Result<(), WriteError> {
        self.snapshots.sync()?;
        self.writer.iter().try_for_each(fields::Writer::sync)
    }

    fn is_output_due(&self) -> bool {
        let (timing, world) = (self.timing(), self.model.stale_world());
        match timing.is_adaptive {
            true => timing.is_adaptive_output(world.nearest_times(), self.scene().output.frames),
            false => timing.is_output(world.steps()),
        }
    }

    fn columns(&self) -> Vec<String> {
        let mut columns = series::columns(self.scene(), &self.totals);
        columns.extend(self.measures.columns(self.scene()));
        columns.extend(elastic_body::columns(self.scene()));
        columns
    }

    fn row(&mut self, step_seconds: f64) -> Vec<f64> {
        let (now, view) = (self.model.progress(), self.model.view());
        let spans = self.totals.interval.spans(view.world);
        let mut row = series::row(view, now, &mut self.totals, step_seconds);
        row.extend((self.measures).row(view, spans.map(|span| span * view.setup.timing.step)));
        row.extend(elastic_body::row(view));
        row
    }

    fn frame(&mut self, folder: &Path, number: usize) -> Result<Vec<Part>, WriteError> {
        self.picture.write(self.model.view(), folder, number)
    }

    fn phases(&self) -> Vec<(&'static str, f64)> {
        self.totals.phases.named().collect()
    }

    fn summary(&mut self) -> Map<String, Value> {
        let mut keys = summary::keys(self.model.view(), &self.totals);
        keys.insert("measures".into(), self.measures.summary(self.model.view()));
        elastic_body::add_to_summary(self.model.view(), &mut keys);
        if self.steering.is_used {
            keys.insert("steered".into(), true.into());
        }
        keys
    }

    fn save_output(&self, state: &mut State) {
        state.put("picture", &self.picture);
        if self.scene().elastic.is_some() {
            self.snapshots.save(state);
        }
        self.sampler.iter().for_each(|sampler| sampler.save(state));
    }

    fn restore_output(&mut self, state: &State) -> Result<(), StateError> {
        self.picture = state.get("picture")?;
        StateError::unless(self.picture.fits(self.scene()), "picture")?;
        if self.scene().elastic.is_some() {
            self.snapshots.restore(state)?;
        }
        (self.sampler.iter_mut())
            .try_for_each(|sampler| sampler.restore(state, self.model.stale_world()))
    }
}
