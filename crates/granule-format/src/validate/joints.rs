//! Checks of the `joints` key.

use super::Checked;
use super::bodies::known_body;
use super::values::{any, continuous, direction, label, not_negative, optional, timed};
use crate::description::{Description, Joint, Motor};
use crate::text::Place;
use crate::wording::shorten;

/// Refuses a `motor` or `limits` on a `Lock`. The decoder would call them unknown keys, and suggest other keys.
pub(super) fn locks(joints: Place<'_>) -> Checked {
    let all = (0..joints.count()).map(|index| joints.item(index));
    for lock in all.filter(|joint| joint.kind() == Some("Lock")) {
        for key in ["motor", "limits"] {
            lock.key(key).require(
                !lock.key(key).is_given(),
                &format!("a `Lock` does not move, so it takes no `{key}`"),
                &format!("use a `Hinge` or a `Slider`, or remove `{key}`"),
            )?;
        }
    }
    Ok(())
}

pub(super) fn check(scene: &Description, name: &str, joint: &Joint, at: Place<'_>) -> Checked {
    label(name, at)?;
    let joint = joint.parts();
    ends(scene, joint.body, joint.base, at)?;
    optional(joint.axis, at.key("axis"), direction)?;
    not_negative(joint.compliance, at.key("compliance"))?;
    not_negative(joint.angular_compliance, at.key("angular_compliance"))?;
    if let Some([min, max]) = joint.limits {
        at.key("limits").require(
            (min..=max).contains(&0.0),
            &format!("the joint starts at 0, which is not between its limits {min} and {max}"),
            "write `(min, max)` in rad or m, measured from where the scene puts the body",
        )?;
    }
    optional(joint.motor, at.key("motor"), motor)
}

fn ends(scene: &Description, body: &str, base: Option<&str>, at: Place<'_>) -> Checked {
    known_body(scene, body, at.key("body"))?;
    base.map_or(Ok(()), |base| known_body(scene, base, at.key("base")))?;
    let name = shorten(body);
    at.key("base").require(
        base != Some(body),
        &format!("this joint ties `{name}` to itself"),
        "name another body as `base`, or leave `base` out for the ground",
    )?;
    at.key("body").require(
        scene.bodies[body].motion.is_free(),
        &format!("`{name}` is not a free body, so a joint cannot move it"),
        if base.is_some_and(|base| scene.bodies[base].motion.is_free()) {
            "swap `body` and `base`, or give it `motion: Free()`"
        } else {
            "give it `motion: Free()`"
        },
    )
}

fn motor(motor: &Motor, at: Place<'_>) -> Checked {
    optional(motor.force_limit(), at.key("force_limit"), not_negative)?;
    match motor {
        Motor::Speed { speed, .. } => timed(speed, at.key("speed"), any),
        Motor::Position { position, .. } => match motor.force_limit() {
            Some(_) => timed(position, at.key("position"), any),
            None => continuous(position, at.key("position")),
        },
    }
}
