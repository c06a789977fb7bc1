//! Whether a scene may go on from a run's checkpoint, and what it takes over from that run.

use std::path::Path;

use granule_format::{Description, Motion, Reduction, SceneError};
use granule_setup::Timing;
use serde_json::Value;

/// Fills in the values that `scene` leaves out and whose defaults depend on the duration, from the `saved` scene of the
/// run. Returns whether the scene took over the run's step.
pub(super) fn adopt_defaults(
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

/// Refuses a scene that differs from the `saved` one in more than its duration and output.
pub(super) fn require_same(
    mut scene: Description,
    saved: &Description,
    folder: &Path,
) -> Result<(), SceneError> {
    let (every, steady_from) = (scene.output.every, scene.output.steady_from);
    (scene.duration, scene.output) = (saved.duration, saved.output);
    scene.output.steady_from = steady_from;
    // Fields without an `every` take that of the output, which then must not change.
    if (scene.fields.as_ref()).is_some_and(|fields| fields.every.is_none()) {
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
    let fix = match key.as_str() {
        "output.steady_from" => {
            "the means have been summed from that time; undo the change, and take other means from the report"
        }
        _ => {
            "only `duration` and `output` may change on `--resume`; undo the change, or start again with `--force`"
        }
    };
    Err(SceneError::new(cause, fix))
}

/// Descends into the first part in which two values differ, as deep as both have parts, and returns the two parts. It
/// adds the keys on the way to `keys`, as `--set` would name them.
fn first_difference<'a>([now, before]: [&'a Value; 2], keys: &mut Vec<String>) -> [&'a Value; 2] {
    let parts: Vec<(String, [&Value; 2])> = match (now, before) {
        (Value::Object(first), Value::Object(second)) => {
            let holds_names = keys.len() == 1 && keys[0] != "reduction";
            let is_kind = |key: &&String| !holds_names && key.starts_with(char::is_uppercase);
            match first.keys().find(is_kind) {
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
