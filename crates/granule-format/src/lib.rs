//! Parsing, checking and writing Granule's scenes.
//!
//! A [`Scene`] holds its values as a [`Description`], and its text as a [`Document`]. A [`Place`] follows the same keys
//! through the text, so that an error about any value can show its file and line. `docs/scenes.md` is the manual.
//!
//! ```
//! let scene = granule_format::Scene::load("collapse", &["duration=0.5"])?;
//! assert_eq!(scene.description.duration, 0.5);
//!
//! let error = granule_format::Scene::load("collapse", &["duration=-1"]).unwrap_err();
//! assert_eq!(error.cause, "`duration` cannot be -1.0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod description;
mod error;
mod examples;
pub mod limits;
mod scene;
mod text;
mod validate;
mod wording;

pub use description::*;
pub use error::{Excerpt, SceneError};
pub use examples::Example;
pub use scene::{Input, Scene};
pub use text::{Document, Place, Setting, key_path};
pub use validate::{Part, material_table, particle_material};
pub use wording::{figure, shorten, suggest};
