//! What a run was made from, and whether another scene may go on from it.

use std::mem;
use std::path::Path;

use granule_format::{Description, Motion, Reduction, Scene, SceneError};
use granule_results::{Fingerprint, RunError};
use granule_setup::{Overview, Timing};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Origin {
    /// With every default filled in, and the fingerprint of each file in place of its path.
    scene: String,
    /// The duration that the step was chosen to fit, unless the scene gave a step.
    pub step_chosen_for: Option<f64>,
    /// The greatest length of an adaptive step, which `scene` does not hold.
    #[serde(default)]
    pub longest_step: Option<f64>,
}

impl Origin {
    /// Of a run that begins. The scene's paths are relative to `base`, and it is left as it was.
    pub fn of(scene: &mut Description, base: &Path, overview: &Overview) -> Result<Self, RunError> {
        Ok(Self {
            step_chosen_for: (!overview.time_step_given).then_some(scene.duration),
            longest_step: overview.time_step_adapts.then_some(overview.time_step),
            ..Self::of_scene(scene, base)?
        })
    }

    /// Likewise, with nothing about the step but what the scene says.
    pub fn of_scene(scene: &mut Description, base: &Path) -> Result<Self, RunError> {
        let fingerprint = |path: &mut String| {
            let path = base.join(path);
            Fingerprint::of_file(&path)
                .map(Fingerprint::text)
                .map_err(RunError::folder(&path))
        };
        let mut others: Vec<String> = scene
            .paths_mut()
            .map(fingerprint)
            .collect::<Result<_, _>>()?;
        let mut swap = |scene: &mut Description| {
            (scene.paths_mut().zip(&mut others)).for_each(|(path, other)| mem::swap(path, other))
        };
        swap(scene);
        let text = scene.to_text();
        swap(scene);
        Ok(Self {
            scene: text,
            step_chosen_for: None,
            longest_step: None,
        })
    }

    pub fn scene(&self) -> Result<Description, SceneError> {
        Scene::parse("its scene", &self.scene, "", &[]).map(|scene| scene.description)
    }
}

/// Where `scene` leaves open what would follow from its duration, gives it what the `saved` run had. Returns whether
/// that includes the step.
pub(super) fn adopt(
    scene: &mut Description,
    saved: &Description,
    step_chosen_for: Option<f64>,
) -> bool {
    scene.output.every = scene.output.every.or(saved.output.every);
    if let Some((now, before)) = scene.elastic.as_mut().zip(saved.elastic.as_ref()) {
        now.snapshot_every = now.snapshot_every.or(before.snapshot_every);
    }
    for (now, before) in scene.bodies.values_mut().zip(saved.bodies.values()) {
        if let (Motion::Press { speed, .. }, Motion::Press { speed: chosen, .. }) =
            (&mut now.motion, &before.motion)
        {
            *speed = speed.or(*chosen);
        }
    }
    let Some(duration) = step_chosen_for.filter(|_| scene.time_step.is_none()) else {
        return false;
    };
    scene.time_step = saved.time_step;
    // A velocity field that resolves nothing has had its interval shortened to that step.
    if let Some(Reduction::VelocityField {
        interval,
        resolved: None,
        ..
    }) = &mut scene.reduction
        && interval.is_none_or(|longest| Some(Timing::fitted(longest, duration)) == saved.time_step)
    {
        *interval = saved.time_step;
    }
    true
}

/// Refuses a scene that would not have come to the state that the `saved` one did.
pub(super) fn require_same(
    mut scene: Description,
    saved: &Description,
    folder: &Path,
) -> Result<(), SceneError> {
    let every = scene.output.every;
    (scene.duration, scene.output) = (saved.duration, saved.output);
    // The samples of fields cannot change their length.
    if scene
        .fields
        .as_ref()
        .is_some_and(|fields| fields.every.is_none())
    {
        scene.output.every = every;
    }
    if scene == *saved {
        return Ok(());
    }
    let [now, before] =
        [&scene, saved].map(|scene| serde_json::to_value(scene).unwrap_or_default());
    let mut keys = Vec::new();
    let [now, before] = first_difference([&now, &before], &mut keys);
    let (key, folder) = (keys.join("."), folder.display());
    let is_plain = |value: &Value| value.is_number() || value.is_boolean();
    let cause = match keys.last().map(String::as_str) {
        Some("path" | "model") if now.is_string() => {
            format!("the file at `{key}` is not the one that the run in {folder} read")
        }
        _ if is_plain(now) && is_plain(before) => {
            format!("`{key}` is {now}, and the run in {folder} had {before}")
        }
        _ => format!("`{key}` is not as the run in {folder} had it"),
    };
    let fix = "only `duration` and `output` may change on `--resume`; undo the change, or start again with `--force`";
    Err(SceneError::new(cause, fix))
}

/// Follows two values that differ as deep as both have parts, and adds the keys on the way as `--set` would name them.
fn first_difference<'a>([now, before]: [&'a Value; 2], keys: &mut Vec<String>) -> [&'a Value; 2] {
    let parts: Vec<(String, [&Value; 2])> = match (now, before) {
        (Value::Object(first), Value::Object(second)) => {
            let holds_names = keys.len() == 1 && keys[0] != "reduction";
            let kind = first
                .keys()
                .find(|key| !holds_names && key.starts_with(char::is_uppercase));
            match kind {
                Some(kind) if second.contains_key(kind) => {
                    return first_difference([&now[kind], &before[kind]], keys);
                }
                Some(_) => Vec::new(),
                None => (first.keys().chain(second.keys()))
                    .map(|key| (key.clone(), [&now[key], &before[key]]))
                    .collect(),
            }
        }
        (Value::Array(first), Value::Array(second)) => (0..first.len().max(second.len()))
            .map(|index| (index.to_string(), [&now[index], &before[index]]))
            .collect(),
        _ => Vec::new(),
    };
    let Some((key, pair)) = parts.into_iter().find(|(_, [now, before])| now != before) else {
        return [now, before];
    };
    keys.push(key);
    first_difference(pair, keys)
}
