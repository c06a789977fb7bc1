//! The scene that runs a trained model.

use std::path::{self, Path};

use granule_format::{Description, Reduction, SceneError};
use granule_results::saved_scene;
use granule_setup::Timing;

const HEADING: &str =
    "// Written by `granule train`: the scene of the first run, reduced by the model.";

/// The scene that a `run` saved, with the `reduction` added, and without its fields and the timing that was chosen for
/// it. The model's path is left as it is, and the other paths are made absolute.
pub(super) fn scene(run: &Path, reduction: Reduction) -> Result<Description, SceneError> {
    let mut scene = saved_scene(run)?.description;
    for path in scene.paths_mut() {
        let given = run.join(&*path);
        *path = (path::absolute(&given).unwrap_or(given).display()).to_string();
    }
    Timing::clear(&mut scene);
    (scene.fields, scene.reduction) = (None, Some(reduction));
    Ok(scene)
}

/// The scene's text, without the keys of `solver` that have their defaults, since a reduction may change those
/// defaults.
pub(super) fn text(mut scene: Description) -> String {
    let whole = scene.to_text();
    scene.solver = Default::default();
    let plain = scene.to_text();
    let ([before, solver, after], [_, defaults, _]) =
        (around_solver(&whole), around_solver(&plain));
    let changed: String = (solver.lines())
        .filter(|line| !defaults.lines().any(|default| default == *line))
        .map(|line| format!("{line}\n"))
        .collect();
    if changed.is_empty() {
        return format!("{HEADING}\n{before}\n{after}");
    }
    let closing = CLOSING.trim_start_matches('\n');
    format!("{HEADING}\n{before}{OPENING}{changed}{closing}{after}")
}

const OPENING: &str = "\n    solver: (\n";
const CLOSING: &str = "\n    ),\n";

/// Splits a scene's text into the part before `solver`, the lines inside it, and the part after it.
fn around_solver(text: &str) -> [&str; 3] {
    let parts = (text.rsplit_once(OPENING))
        .and_then(|(before, rest)| Some((before, rest.split_once(CLOSING)?)));
    let (before, (solver, after)) =
        parts.expect("a saved scene has a line for each key of `solver`");
    [before, solver, after]
}
