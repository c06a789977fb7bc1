//! A learned velocity field that carries granular matter (Wallin and Servin, "Data-driven model order reduction for
//! granular media").
//!
//! [`train`] fits a [`Model`] to coarse-grained samples of resolved runs. A [`Flow`] then moves particles by it with
//! live controls, and [`VelocityField`] does so within a world, whose other particles stay resolved. Both correct each
//! prediction so that it conserves mass. [`Model::warnings`] and [`VelocityField::warnings`] say when not to trust it.
//!
//! ```
//! use granule_rom::glam::{DVec3, Vec3};
//! use granule_rom::granule_measure::Grid;
//! use granule_rom::{Flow, Sample, Setup, train};
//!
//! // Runs of a full bin whose content sinks at the speed of its one control.
//! let setup = Setup::new(Grid::new(DVec3::ZERO, DVec3::ONE, [1, 1, 2])?, vec!["speed".into()]);
//! let run = |speed: f32| {
//!     let mut sample = Sample::new(&setup);
//!     (sample.density, sample.velocity) = (vec![1500.0; 2], vec![Vec3::NEG_Z * speed; 2]);
//!     sample.controls = vec![speed.into()];
//!     vec![sample; 20]
//! };
//! let model = train(&setup, &[run(0.1), run(0.2), run(0.3)][..])?;
//!
//! let mut flow = Flow::new(model);
//! flow.observe_heights(|_, _| 1.0);
//! flow.add(DVec3::splat(0.5), 0.01, 0.001);
//! flow.step(&[0.25], 0.1)?;
//! assert!((flow.grains()[0].position.z - 0.475).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accuracy;
mod advection;
mod avalanche;
mod columns;
mod continuity;
mod correction;
mod coverage;
mod discharge;
mod error;
mod exchange;
mod feeding;
mod field_fit;
mod flow;
mod grain;
mod lattice;
mod mesh_cache;
mod model;
mod nearby;
mod obstacles;
mod opening;
mod packing;
mod partitions;
mod predictor;
mod reduction;
mod ridge;
mod sample;
mod selection;
mod sight;
mod state;
mod survey;
mod training;
mod visitors;

pub use accuracy::Accuracy;
pub use error::RomError;
pub use flow::Flow;
pub use grain::Grain;
pub use model::{Control, Mode, Model, Score, Scores};
pub use reduction::{Adaptive, Coupling, VelocityField};
pub use sample::{Intake, Runs, Sample, Setup};
pub use training::train;

// The crates whose types appear in this one's signatures.
pub use {glam, granule_geom, granule_io, granule_mcp, granule_measure, granule_world};
