//! Turning every timed value into a constant, a table or a control in SI units, and giving each `Control(...)` its rows.
//!
//! Later checks can then treat them all as tables. A saved scene has the converted values, and needs no table's file.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::path::Path;

use super::Checked;
use super::table_file::{self, Request};
use super::values::{any, known, label, timed};
use crate::description::{Description, Joint, Motion, Motor, Rate, Source, Timed, Vector};
use crate::text::Place;

/// A unit other than SI: its size in SI, and the ways in which a column's title may name it.
#[derive(Clone, Copy)]
struct Unit(f64, &'static [&'static str]);

const SI: Unit = Unit(1.0, table_file::SI);
const RPM: Unit = Unit(TAU / 60.0, &["rpm", "1/min", "r/min", "rev/min"]);
const TONNES_PER_HOUR: Unit = Unit(1000.0 / 3600.0, &["t/h", "tph"]);

struct Resolver<'a> {
    /// The controls that a value may follow. They are absent for a value that is given while a simulation runs.
    controls: Option<&'a BTreeMap<String, Timed<f64>>>,
    /// The names of the controls that were given in `Rpm`.
    in_rpm: &'a [String],
    /// The folder that paths are relative to.
    folder: &'a Path,
}

pub(crate) fn resolve(scene: &mut Description, folder: &Path, at: Place<'_>) -> Checked {
    let in_rpm = (scene.controls.iter()).filter(|control| matches!(control.1, Timed::Rpm(_)));
    let in_rpm = &Vec::from_iter(in_rpm.map(|control| control.0.clone()));
    for (name, control) in &mut scene.controls {
        let at = at.key("controls").key(name);
        label(name, at)?;
        let inner = if let Timed::Rpm(inner) = control {
            inner
        } else {
            &*control
        };
        at.require(
            !matches!(inner, Timed::Control { .. }),
            "a control cannot follow another",
            "give a number or a `Table`, and scale it with `times` where it is used",
        )?;
        let controls = None;
        Resolver {
            controls,
            in_rpm,
            folder,
        }
        .angular_speed(control, at)?;
        timed(control, at, any)?;
    }
    let controls = Some(&scene.controls);
    let resolver = Resolver {
        controls,
        in_rpm,
        folder,
    };
    let (at_body, at_joint) = (at.key("bodies").keys(), at.key("joints").keys());
    for (name, body) in &mut scene.bodies {
        resolver.motion(&mut body.motion, at_body(name).key("motion"))?;
    }
    for (name, joint) in &mut scene.joints {
        let (at, turns) = (
            at_joint(name).key("motor"),
            matches!(joint, Joint::Hinge { .. }),
        );
        match joint.motor_mut() {
            None => {}
            Some(Motor::Speed { speed, .. }) if turns => {
                resolver.angular_speed(speed, at.key("speed"))?
            }
            Some(Motor::Speed { speed, .. }) => resolver.value(speed, SI, at.key("speed"))?,
            Some(Motor::Position { position, .. }) => {
                resolver.value(position, SI, at.key("position"))?
            }
        }
    }
    for (index, source) in scene.particles.iter_mut().enumerate() {
        if let Source::Emit { rate, velocity, .. } = source {
            let at = at.key("particles").item(index);
            resolver.rate(rate, at.key("rate").item(0))?;
            resolver.value(velocity, SI, at.key("velocity"))?;
        }
    }
    if let Some(air) = &mut scene.air {
        resolver.value(&mut air.wind, SI, at.key("air").key("wind"))?;
    }
    for (name, outlet) in &mut scene.outlets {
        resolver.value(
            &mut outlet.velocity,
            SI,
            at.key("outlets").key(name).key("velocity"),
        )?;
    }
    Ok(())
}

/// Resolves a motion that is given outside a scene, with paths that are relative to the working folder.
pub(super) fn resolve_lone_motion(motion: &mut Motion, at: Place<'_>) -> Checked {
    let resolver = Resolver {
        controls: None,
        in_rpm: &[],
        folder: Path::new(""),
    };
    resolver.motion(motion, at)
}

trait Factor: Copy + Default {
    /// The default of `times`. A vector has none, since it needs a direction.
    const ONE: Option<Self>;
    /// The number of columns that it takes in a file.
    const WIDTH: usize;

    fn scaled(self, by: f64) -> Self;

    fn from_cells(cells: &[f64]) -> Self;
}

impl Factor for f64 {
    const ONE: Option<Self> = Some(1.0);
    const WIDTH: usize = 1;

    fn scaled(self, by: f64) -> Self {
        self * by
    }

    fn from_cells(cells: &[f64]) -> Self {
        cells[0]
    }
}

impl Factor for Vector {
    const ONE: Option<Self> = None;
    const WIDTH: usize = 3;

    fn scaled(self, by: f64) -> Self {
        self.map(|part| part * by)
    }

    fn from_cells(cells: &[f64]) -> Self {
        [cells[0], cells[1], cells[2]]
    }
}

impl Resolver<'_> {
    fn motion(&self, motion: &mut Motion, at: Place<'_>) -> Checked {
        match motion {
            Motion::Fixed | Motion::Free { .. } | Motion::Vibrate { .. } => Ok(()),
            Motion::Spin { speed, .. } => self.angular_speed(speed, at.key("speed")),
            Motion::Conveyor { speed, .. } => self.value(speed, SI, at.key("speed")),
            Motion::Slide { velocity } | Motion::Belt { velocity } => {
                self.value(velocity, SI, at.key("velocity"))
            }
            Motion::Path { shift, turn, .. } => {
                self.value(shift, SI, at.key("shift"))?;
                self.value(turn, SI, at.key("turn"))
            }
            Motion::Press { force, .. } => self.value(force, SI, at.key("force")),
            Motion::Both(parts) => (parts.iter_mut().enumerate())
                .try_for_each(|(index, part)| self.motion(part, at.item(0).item(index))),
        }
    }

    fn rate(&self, rate: &mut Rate, at: Place<'_>) -> Checked {
        match rate {
            Rate::PerSecond(amount) | Rate::KilogramsPerSecond(amount) => {
                self.value(amount, SI, at)
            }
            Rate::TonnesPerHour(amount) => {
                self.value(amount, TONNES_PER_HOUR, at)?;
                *rate = Rate::KilogramsPerSecond(std::mem::take(amount));
                Ok(())
            }
        }
    }

    fn angular_speed(&self, given: &mut Timed<f64>, at: Place<'_>) -> Checked {
        let Timed::Rpm(inner) = given else {
            let in_rpm = &[];
            return Self { in_rpm, ..*self }.value(given, SI, at);
        };
        *given = std::mem::take(inner);
        self.value(given, RPM, at.item(0))
    }

    /// Converts a value that is given in a unit.
    fn value<T: Factor>(&self, given: &mut Timed<T>, unit: Unit, at: Place<'_>) -> Checked {
        match given {
            Timed::Rpm(_) => {
                let cause = format!(
                    "`{}` is no speed of rotation, so it cannot be in `Rpm`",
                    at.name()
                );
                return Err(at.error(
                    cause,
                    "give it in SI units; `Rpm` is for a `Spin` or a hinge's motor",
                ));
            }
            Timed::Constant(value) => *value = value.scaled(unit.0),
            Timed::Table(rows) => rows.iter_mut().for_each(|row| row.1 = row.1.scaled(unit.0)),
            Timed::Control { name, times, rows } => {
                let controls = self.controls.ok_or_else(|| {
                    let cause = "only what is in the scene from the start can follow a control";
                    at.error(
                        cause,
                        "give a value or a `Table`, and set the motion again to change it",
                    )
                })?;
                known(controls, ["control", "controls"], name, at.key("name"))?;
                at.require(
                    !self.in_rpm.contains(name) || (times.is_some() && unit.0 == 1.0),
                    "this control is in `Rpm`, so its value here is already in rad/s",
                    "use it plainly as a speed of rotation, or give a radius as `times` to make it the speed of a rim",
                )?;
                let factor = times.or(T::ONE).ok_or_else(|| {
                    let cause = format!("`{}` is a vector, and a control is a number", at.name());
                    at.error(cause, "give it a direction, as in `times: (0, 0, -1)`")
                })?;
                let factor = factor.scaled(unit.0);
                if unit.0 != 1.0 {
                    *times = Some(factor);
                }
                let row = |(time, value)| (time, factor.scaled(value));
                *rows = controls[name].rows().into_iter().map(row).collect();
            }
            Timed::TableFile {
                path,
                columns,
                times,
            } => {
                let request = Request {
                    columns,
                    width: if times.is_some() { 1 } else { T::WIDTH },
                    units: times.is_none().then_some(unit.1),
                };
                let rows = table_file::read(&self.folder.join(&path.0), &request, at)?;
                let value = |cells: &[f64]| {
                    times.map_or_else(|| T::from_cells(cells), |factor| factor.scaled(cells[0]))
                };
                *given = Timed::Table(
                    rows.iter()
                        .map(|row| (row[0], value(&row[1..]).scaled(unit.0)))
                        .collect(),
                );
            }
        }
        Ok(())
    }
}
