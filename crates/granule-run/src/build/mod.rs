//! From a checked scene to a world or an elastic body that is ready to step.

mod granular;
mod reduction;
mod velocity_field;

use std::path::{Path, PathBuf};
use std::time::Instant;

use granule_format::{Description, Scene, SceneError};
use granule_mcp::SimdLevel;
use granule_setup::{ElasticSetup, Overview};

pub(crate) use granular::{Granular, Reducer};

/// A scene with its files read and its particles placed, ready to [`run`](Self::run).
#[derive(Debug)]
pub struct Simulation {
    pub(crate) matter: Matter,
    /// What the scene's paths are relative to.
    folder: PathBuf,
    pub(crate) setup_seconds: f64,
}

/// The two kinds of scene, which have an engine each.
#[derive(Debug)]
pub(crate) enum Matter {
    Granular(Box<Granular>),
    Elastic(Box<ElasticSetup>),
}

impl Simulation {
    /// Reads the scene's files, chooses its step and places its particles. `simd` changes only the speed of the run.
    ///
    /// # Errors
    ///
    /// If a file cannot be used, particles do not fit, or the run would pass a stated limit.
    pub fn new(scene: Scene, simd: SimdLevel) -> Result<Self, SceneError> {
        Self::with_kept_step(scene, simd, None)
    }

    /// Builds with the longest step of a run that is being resumed, in s, if that step adapts.
    pub(crate) fn with_kept_step(
        scene: Scene,
        simd: SimdLevel,
        kept_step: Option<f64>,
    ) -> Result<Self, SceneError> {
        let (start, folder) = (Instant::now(), scene.folder.clone());
        let matter = match scene.description.elastic {
            Some(_) => Matter::Elastic(Box::new(ElasticSetup::new(scene, simd)?)),
            None => Matter::Granular(Box::new(Granular::new(scene, simd, kept_step)?)),
        };
        Ok(Self {
            matter,
            folder,
            setup_seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// Counts, sizes, the step and warnings.
    pub fn overview(&self) -> &Overview {
        match &self.matter {
            Matter::Granular(granular) => &granular.overview,
            Matter::Elastic(elastic) => &elastic.overview,
        }
    }

    /// The scene with its defaults filled in, what its paths are relative to, and its overview.
    pub(crate) fn parts(&mut self) -> (&mut Description, &Path, &mut Overview) {
        let (scene, overview) = match &mut self.matter {
            Matter::Granular(granular) => (&mut granular.description, &mut granular.overview),
            Matter::Elastic(elastic) => (&mut elastic.description, &mut elastic.overview),
        };
        (scene, &self.folder, overview)
    }
}
