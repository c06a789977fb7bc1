//! Checks of the `controls` key, and giving each `Control(...)` the values of the one that it names.

use std::collections::BTreeMap;

use super::Checked;
use super::values::{any, known, label, timed};
use crate::description::{Description, Motion, Motor, Rate, Source, Timed, Vector};
use crate::text::Place;

type Controls = BTreeMap<String, Timed<f64>>;

/// Checks the controls, and fills in the rows of each `Control(...)`. Later checks can then treat it as a table.
pub(crate) fn link(scene: &mut Description, at: Place<'_>) -> Checked {
    let controls = &scene.controls;
    for (name, control) in controls {
        let at = at.key("controls").key(name);
        label(name, at)?;
        at.require(
            !matches!(control, Timed::Control { .. }),
            "a control cannot follow another",
            "give a number or a `Table`, and scale it with `times` where it is used",
        )?;
        timed(control, at, any)?;
    }
    let (at_body, at_joint) = (at.key("bodies").keys(), at.key("joints").keys());
    for (name, body) in &mut scene.bodies {
        let at = at_body(name).key("motion");
        match &mut body.motion {
            Motion::Fixed | Motion::Free { .. } => {}
            Motion::Spin { speed, .. } => link_value(speed, controls, at.key("speed"))?,
            Motion::Slide { velocity } | Motion::Belt { velocity } => {
                link_value(velocity, controls, at.key("velocity"))?;
            }
            Motion::Path { shift, turn, .. } => {
                link_value(shift, controls, at.key("shift"))?;
                link_value(turn, controls, at.key("turn"))?;
            }
            Motion::Press { force, .. } => link_value(force, controls, at.key("force"))?,
        }
    }
    for (name, joint) in &mut scene.joints {
        let at = at_joint(name).key("motor");
        match joint.motor_mut() {
            None => {}
            Some(Motor::Speed { speed, .. }) => link_value(speed, controls, at.key("speed"))?,
            Some(Motor::Position { position, .. }) => {
                link_value(position, controls, at.key("position"))?;
            }
        }
    }
    for (index, source) in scene.particles.iter_mut().enumerate() {
        if let Source::Emit { rate, velocity, .. } = source {
            let at = at.key("particles").item(index);
            let (Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate)) = rate;
            link_value(rate, controls, at.key("rate").item(0))?;
            link_value(velocity, controls, at.key("velocity"))?;
        }
    }
    for (name, outlet) in &mut scene.outlets {
        let at = at.key("outlets").key(name).key("velocity");
        link_value(&mut outlet.velocity, controls, at)?;
    }
    Ok(())
}

trait Factor: Copy {
    /// The default of `times`. A vector has none, since it needs a direction.
    const ONE: Option<Self>;

    fn scaled(self, by: f64) -> Self;
}

impl Factor for f64 {
    const ONE: Option<Self> = Some(1.0);

    fn scaled(self, by: f64) -> Self {
        self * by
    }
}

impl Factor for Vector {
    const ONE: Option<Self> = None;

    fn scaled(self, by: f64) -> Self {
        self.map(|part| part * by)
    }
}

fn link_value<T: Factor>(given: &mut Timed<T>, controls: &Controls, at: Place<'_>) -> Checked {
    let Timed::Control { name, times, rows } = given else {
        return Ok(());
    };
    known(controls, ["control", "controls"], name, at.key("name"))?;
    let factor = times.or(T::ONE).ok_or_else(|| {
        let cause = format!("`{}` is a vector, and a control is a number", at.name());
        at.error(cause, "give it a direction, as in `times: (0, 0, -1)`")
    })?;
    *rows = (controls[name].rows().into_iter())
        .map(|(time, value)| (time, factor.scaled(value)))
        .collect();
    Ok(())
}
