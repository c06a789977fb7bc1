//! The built-in scenes.

use crate::error::SceneError;
use crate::wording::suggest;

/// A scene or campaign that comes with the program and needs no files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The name by which the command line finds the example.
    pub name: &'static str,
    /// The text of the scene or campaign.
    pub text: &'static str,
}

impl Example {
    /// Every built-in scene.
    pub const ALL: &[Self] = &[
        Self::new("bulldozer", include_str!("../scenes/bulldozer.ron")),
        Self::new("cantilever", include_str!("../scenes/cantilever.ron")),
        Self::new("collapse", include_str!("../scenes/collapse.ron")),
        Self::new("conveyor", include_str!("../scenes/conveyor.ron")),
        Self::new("drum", include_str!("../scenes/drum.ron")),
        Self::new("excavator", include_str!("../scenes/excavator.ron")),
        Self::new("funnel", include_str!("../scenes/funnel.ron")),
        Self::new("mat", include_str!("../scenes/mat.ron")),
        Self::new("mill", include_str!("../scenes/mill.ron")),
        Self::new(
            "pile-discharge",
            include_str!("../scenes/pile-discharge.ron"),
        ),
        Self::new(
            "powder-spreading",
            include_str!("../scenes/powder-spreading.ron"),
        ),
        Self::new("screen", include_str!("../scenes/screen.ron")),
        Self::new("screw-feeder", include_str!("../scenes/screw-feeder.ron")),
        Self::new("shear-cell", include_str!("../scenes/shear-cell.ron")),
        Self::new("silo", include_str!("../scenes/silo.ron")),
        Self::new(
            "transfer-chute",
            include_str!("../scenes/transfer-chute.ron"),
        ),
    ];

    /// An example with this name and text. The first line of the text should be a comment that says what it shows.
    pub const fn new(name: &'static str, text: &'static str) -> Self {
        Self { name, text }
    }

    /// The built-in scene with this name.
    ///
    /// # Errors
    ///
    /// If no built-in scene has that name.
    pub fn named(name: &str) -> Result<Self, SceneError> {
        Self::among(Self::ALL, name)
    }

    /// The one of `examples` with this name.
    ///
    /// # Errors
    ///
    /// If none of them has that name.
    pub fn among(examples: &[Self], name: &str) -> Result<Self, SceneError> {
        let found = examples.iter().find(|example| example.name == name);
        found.copied().ok_or_else(|| {
            let fix = suggest(name, examples.iter().map(|example| example.name));
            SceneError::new(format!("there is no example `{name}`"), fix)
        })
    }

    /// One line that says what the example shows. It is the comment with which the text begins.
    pub fn summary(&self) -> &'static str {
        let first_line = self.text.lines().next().unwrap_or_default();
        first_line.trim_start_matches("// ")
    }
}
