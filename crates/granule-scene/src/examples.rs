//! The built-in scenes.

use crate::error::SceneError;
use crate::wording::suggest;

/// A scene or campaign that comes with the program and needs no files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// What it is called.
    pub name: &'static str,
    /// The scene or campaign.
    pub text: &'static str,
}

impl Example {
    /// Every built-in scene.
    pub const ALL: &[Self] = &[
        Self {
            name: "bulldozer",
            text: include_str!("../scenes/bulldozer.ron"),
        },
        Self {
            name: "cantilever",
            text: include_str!("../scenes/cantilever.ron"),
        },
        Self {
            name: "collapse",
            text: include_str!("../scenes/collapse.ron"),
        },
        Self {
            name: "conveyor",
            text: include_str!("../scenes/conveyor.ron"),
        },
        Self {
            name: "drum",
            text: include_str!("../scenes/drum.ron"),
        },
        Self {
            name: "excavator",
            text: include_str!("../scenes/excavator.ron"),
        },
        Self {
            name: "funnel",
            text: include_str!("../scenes/funnel.ron"),
        },
        Self {
            name: "pile-discharge",
            text: include_str!("../scenes/pile-discharge.ron"),
        },
        Self {
            name: "powder-spreading",
            text: include_str!("../scenes/powder-spreading.ron"),
        },
        Self {
            name: "shear-cell",
            text: include_str!("../scenes/shear-cell.ron"),
        },
        Self {
            name: "silo",
            text: include_str!("../scenes/silo.ron"),
        },
    ];

    /// The example with this name.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn named(name: &str) -> Result<Self, SceneError> {
        Self::among(Self::ALL, name)
    }

    /// The one of `examples` with this name.
    ///
    /// # Errors
    ///
    /// If there is none.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn among(examples: &[Self], name: &str) -> Result<Self, SceneError> {
        examples
            .iter()
            .copied()
            .find(|example| example.name == name)
            .ok_or_else(|| {
                let names = examples.iter().map(|example| example.name);
                SceneError::new(
                    format!("there is no example `{name}`"),
                    suggest(name, names),
                )
            })
    }

    /// What it shows, in one line.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("// ")
    }
}
