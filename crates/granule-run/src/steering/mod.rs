//! The tables that drive a granular scene, as steering has changed them.
//!
//! The world takes whole tables and does not save them. So this module keeps a copy of each, continues it from now on
//! when the caller steers, hands it to the world, and saves it.

mod drive;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_2;
use std::mem::discriminant;
use std::ops::Range;

use glam::DVec3;
use granule_format::{Joint, Source, figure};
use granule_geom::Schedule;
use granule_world::{Goal, Motion, Rate, Scheme, State, StateError, World};
use serde::{Deserialize, Serialize};

use crate::error::SimulationError;
use crate::model::{Model, Setup};
use drive::{Drive, Target, drives_of};
use table::{Moment, Table};

/// The name under which a state holds [`Saved`], as JSON. It is absent if the simulation was never steered.
const SAVED: &str = "steering";

const MOTION_FIX: &str = "give finite values; a `Press` stays a `Press`, and a body that has left its place can only \
                          keep its kind of motion and its axis (reverse it by its speed), stop with `Fixed`, `Vibrate`, or follow a `Path`";

pub(crate) struct Steering {
    drives: BTreeMap<Target, Drive>,
    /// The targets whose drives are no longer the scene's.
    changed: BTreeSet<Target>,
    /// The least and the greatest value other than zero that each steered control has been given.
    pub control_ranges: BTreeMap<String, [f64; 2]>,
    /// Under a midpoint scheme, the farthest that any point of a steered body has moved in one step, in m.
    pub longest_stride: f64,
    /// Whether the caller has steered in any way, including by forces and by removing bodies, which the world saves.
    pub is_used: bool,
}

#[derive(Default, Deserialize, Serialize)]
struct Saved {
    drives: Vec<(Target, Drive)>,
    control_ranges: BTreeMap<String, [f64; 2]>,
    longest_stride: f64,
}

impl Steering {
    pub fn new(setup: &Setup) -> Self {
        Self {
            drives: drives_of(setup),
            changed: BTreeSet::new(),
            control_ranges: BTreeMap::new(),
            longest_stride: 0.0,
            is_used: false,
        }
    }

    /// The values over time of a control that the scene has.
    pub fn control(&self, name: &str) -> Schedule<f64> {
        match self.drives.get(&Target::Control(name.to_owned())) {
            Some(Drive::Control(table)) => table.numbers(),
            _ => unreachable!("each of the scene's controls has a table"),
        }
    }

    /// Holds a control at `value`. Its own mean from the time `recorded_since` on is preserved, for the fields.
    pub fn set_control(
        &mut self,
        name: &str,
        value: f64,
        recorded_since: f64,
        model: &mut Model,
    ) -> Result<(), SimulationError> {
        let moment = Moment::of(model.stale_world());
        // Repeating a value must not restart the ramp of a position that is on its way there.
        if self.control(name).constant(moment.now, f64::INFINITY) == Some(value) {
            return Ok(());
        }
        let mut changes = Vec::new();
        for (target, drive) in &mut self.drives {
            let period = period(target, recorded_since, model);
            let follows = (drive.tables_mut().iter()).any(|table| table.factor(name).is_some());
            if !follows || moment.now >= period.end {
                continue;
            }
            let mut drive = drive.clone();
            for part in drive.parts_mut() {
                let (is_position, moment) =
                    (part.is_position(), moment_for(part, model.stale_world()));
                for table in part.tables_mut() {
                    match table.factor(name).map(|factor| (factor * value).into()) {
                        Some(future) if is_position => table.continue_position(&future, moment),
                        Some(future) => table.continue_rate(&future, period.start, moment),
                        None => {}
                    }
                }
            }
            changes.push((target.clone(), drive));
        }
        self.change(changes, model).map_err(|cause| {
            SimulationError::refused(
                format!("the control `{name}` cannot be {value}: {cause}"),
                "give a value that all that follows the control can take",
            )
        })?;
        if value != 0.0 {
            let range = (self.control_ranges.entry(name.to_owned())).or_insert([value; 2]);
            *range = [range[0].min(value), range[1].max(value)];
        }
        Ok(())
    }

    pub fn set_motion(
        &mut self,
        body: usize,
        motion: Motion,
        model: &mut Model,
    ) -> Result<(), SimulationError> {
        let (target, world) = (Target::Body(body), model.stale_world());
        let (body, label) = (&world.bodies()[body], label(&target, &model.setup));
        let (Some(old), Some(mut new)) = (self.drives.get(&target), Drive::of_motion(motion))
        else {
            return Err(SimulationError::refused(
                format!("{label} cannot change between a free motion and a driven one"),
                "move a free body with `set_body_force`, or with a joint and `set_motor`",
            ));
        };
        // Only the old kind of motion can describe the pose at which the body stops.
        if matches!(new, Drive::Fixed) && !matches!(old, Drive::Press { .. }) {
            new = old.halted(Moment::of_paths(world).now);
        }
        if let Some(from_here) = new.vibration_from(body, Moment::of_paths(world).now) {
            return (self.change(vec![(target, from_here)], model))
                .map_err(|cause| SimulationError::refused(cause, MOTION_FIX));
        }
        let joined = match (old, &mut new) {
            (Drive::Both(olds), Drive::Both(news)) if olds.len() == news.len() => {
                (olds.iter().zip(news)).try_for_each(|(old, new)| {
                    let motion = old.motion().unwrap_or(Motion::Fixed);
                    go_on(old, &motion, new, body.from, world)
                })
            }
            (old, new) => go_on(old, &body.motion, new, body.from, world),
        };
        (joined.and_then(|()| self.change(vec![(target, new)], model)))
            .map_err(|cause| SimulationError::refused(cause, MOTION_FIX))
    }

    /// Takes over the drive of the body that has just been added.
    pub fn adopt_last_body(&mut self, setup: &Setup) {
        if let Some((number, (_, body))) = setup.bodies().enumerate().last() {
            (self.drives)
                .extend(Drive::of_scene(&body.motion).map(|drive| (Target::Body(number), drive)));
        }
        self.is_used = true;
    }

    pub fn set_motor(
        &mut self,
        joint: usize,
        goal: &Goal,
        model: &mut Model,
    ) -> Result<(), SimulationError> {
        let (target, world) = (Target::Joint(joint), model.stale_world());
        let label = label(&target, &model.setup);
        let (Some(old), Some(mut new)) = (self.drives.get(&target), Drive::of_goal(goal)) else {
            let cause = format!("{label} has no motor");
            let fix = "give it one in the scene, such as `motor: Speed(speed: 0)`";
            return Err(SimulationError::refused(cause, fix));
        };
        let place = new.is_position().then(|| world.joint(joint).position);
        let past = past_of(old, &new, DVec3::X * place.unwrap_or(0.0));
        (join(past, &mut new, 0.0, Moment::of(world)))
            .and_then(|()| self.change(vec![(target, new)], model))
            .map_err(|cause| SimulationError::refused(cause, "give finite values that do not jump"))
    }

    /// Notes how far the steered bodies moved in the last step. A midpoint scheme keeps the step that suited the scene's
    /// own speeds, so a faster body can pass a particle without ever touching it. No particle gets past a plane.
    pub fn add_step(&mut self, world: &World) {
        if world.settings().scheme == Scheme::Spook {
            return;
        }
        let Moment { before, now, .. } = Moment::of(world);
        for target in &self.changed {
            if let &Target::Body(number) = target
                && let body = &world.bodies()[number]
                && let Some(bounds) = body.shape.bounds()
                && (body.from..body.until).contains(&before)
            {
                let [start, end] = [before, now].map(|time| body.pose(time));
                for corner in bounds.corners() {
                    let stride = start.apply(corner).distance(end.apply(corner));
                    self.longest_stride = self.longest_stride.max(stride);
                }
            }
        }
    }

    /// Hands all the drives to the model and keeps them, or else changes nothing and gives the cause.
    fn change(&mut self, changes: Vec<(Target, Drive)>, model: &mut Model) -> Result<(), String> {
        for (done, (target, drive)) in changes.iter().enumerate() {
            if let Err(cause) = apply(target, drive, model) {
                for (target, _) in &changes[..done] {
                    apply(target, &self.drives[target], model)?;
                }
                let label = label(target, &model.setup);
                return Err(format!("{label} cannot be driven so, as {cause}"));
            }
        }
        (self.changed).extend(changes.iter().map(|change| change.0.clone()));
        self.drives.extend(changes);
        self.is_used = true;
        Ok(())
    }

    pub fn save(&self, state: &mut State) {
        if self.is_used {
            let drives =
                (self.changed.iter()).map(|target| (target.clone(), self.drives[target].clone()));
            let saved = Saved {
                drives: drives.collect(),
                control_ranges: self.control_ranges.clone(),
                longest_stride: self.longest_stride,
            };
            state.put(SAVED, &serde_json::json!(saved).to_string());
        }
    }

    /// Hands the saved drives to the model, whose world must be restored afterwards.
    pub fn restore(&mut self, state: &State, model: &mut Model) -> Result<(), StateError> {
        let text: Option<String> = state.get_if_saved(SAVED)?;
        let saved = text.as_deref().map(serde_json::from_str).transpose();
        StateError::unless(saved.is_ok(), SAVED)?;
        let saved: Saved = saved.ok().flatten().unwrap_or_default();
        let earlier = std::mem::replace(self, Self::new(&model.setup));
        let is_reset = (earlier.changed.iter())
            .all(|target| apply(target, &self.drives[target], model).is_ok());
        let is_known = (saved.drives.iter()).all(|(target, _)| self.drives.contains_key(target));
        let is_restored = is_reset && is_known && self.change(saved.drives, model).is_ok();
        StateError::unless(is_restored, SAVED)?;
        (self.control_ranges, self.is_used) = (saved.control_ranges, text.is_some());
        self.longest_stride = saved.longest_stride;
        Ok(())
    }
}

/// The moment from which a drive's tables are continued.
fn moment_for(drive: &Drive, world: &World) -> Moment {
    match drive {
        Drive::Path { .. } => Moment::of_paths(world),
        _ => Moment::of(world),
    }
}

/// The times between which a target's rates are integrated, in s. After the end, nothing can steer the target.
fn period(target: &Target, recorded_since: f64, model: &Model) -> Range<f64> {
    match *target {
        Target::Body(body) => {
            let body = &model.stale_world().bodies()[body];
            body.from..body.until
        }
        Target::Emitter(emitter) => {
            match model.setup.scene.particles[model.setup.emitters[emitter]] {
                Source::Emit { from, until, .. } => from..until.unwrap_or(f64::INFINITY),
                _ => unreachable!("`emitters` lists only the sources that emit"),
            }
        }
        Target::Control(_) => recorded_since..f64::INFINITY,
        Target::Joint(_) | Target::Outlet(_) | Target::Wind => 0.0..f64::INFINITY,
    }
}

/// Gives a body's `new` drive the past of its `old` one, which gave `motion` from the time `since`.
fn go_on(
    old: &Drive,
    motion: &Motion,
    new: &mut Drive,
    since: f64,
    world: &World,
) -> Result<(), String> {
    let moment = moment_for(new, world);
    let past = match *new {
        Drive::Path { centre, .. } => {
            let centre = DVec3::from(centre);
            vec![
                Table::last_step(moment, |time| {
                    motion.pose(since, time).apply(centre) - centre
                }),
                Table::last_step(moment, |time| old.turn(since, time)),
            ]
        }
        // Its parts may mix rates and positions, so it is taken as given, and the world refuses it if the body would jump.
        Drive::Both(_) => return Ok(()),
        _ => past_of(old, new, DVec3::ZERO),
    };
    join(past, new, since, moment)
}

/// The tables that a new drive goes on from: the old drive's if it is of the same kind, and otherwise a constant.
fn past_of(old: &Drive, new: &Drive, otherwise: DVec3) -> Vec<Table> {
    if discriminant(old) != discriminant(new) {
        return vec![Table::constant(otherwise)];
    }
    let mut old = old.clone();
    Vec::from_iter(old.tables_mut().iter().map(|table| table.vectors().into()))
}

/// Replaces what the tables of `drive` say about the time until now by `past`.
fn join(past: Vec<Table>, drive: &mut Drive, since: f64, moment: Moment) -> Result<(), String> {
    let is_position = drive.is_position();
    for (mut table, future) in past.into_iter().zip(drive.tables_mut()) {
        match is_position {
            true if future.jumps() => {
                return Err("a table of positions has two values at one time".to_owned());
            }
            true => table.continue_position(&future.values, moment),
            false => table.continue_rate(&future.values, since, moment),
        }
        *future = table;
    }
    Ok(())
}

/// Hands one drive to the world, or to the velocity field. The error is the cause of a refusal.
fn apply(target: &Target, drive: &Drive, model: &mut Model) -> Result<(), String> {
    if let (&Target::Joint(joint), Drive::MotorPosition(position)) = (target, drive) {
        require_reachable(joint, position, model)?;
    }
    let world = model.world_mut();
    let outcome = match (target, drive) {
        (&Target::Body(body), _) if let Some(motion) = drive.motion() => {
            world.set_motion(body, motion)
        }
        (&Target::Joint(joint), Drive::MotorSpeed(speed)) => {
            world.set_motor_goal(joint, Goal::Speed(speed.numbers()))
        }
        (&Target::Joint(joint), Drive::MotorPosition(position)) => {
            world.set_motor_goal(joint, Goal::Position(position.numbers()))
        }
        (
            &Target::Emitter(emitter),
            Drive::Emitter {
                is_by_mass,
                rate,
                velocity,
            },
        ) => {
            let rate = match is_by_mass {
                true => Rate::KilogramsPerSecond(rate.numbers()),
                false => Rate::PerSecond(rate.numbers()),
            };
            world.set_feed(emitter, rate, velocity.vectors())
        }
        (&Target::Outlet(outlet), Drive::Outlet(velocity)) => {
            world.set_outlet_velocity(outlet, velocity.vectors())
        }
        (Target::Wind, Drive::Wind(wind)) => world.set_wind(wind.vectors()),
        (Target::Control(name), Drive::Control(table)) => {
            return (model.set_field_control(name, table.numbers()))
                .map_err(|error| error.to_string());
        }
        _ => return Err("the drive is of another kind".to_owned()),
    };
    outcome.map_err(|error| error.to_string())
}

/// Refuses an angle that a hinge would have to snap to. A step cannot tell half a turn one way from the other.
fn require_reachable(joint: usize, position: &Table, model: &Model) -> Result<(), String> {
    let Moment { now, soon, .. } = Moment::of(model.stale_world());
    let turn = (position.values.at(soon) - position.values.at(now)).x.abs();
    match model.setup.scene.joints.values().nth(joint) {
        Some(Joint::Hinge {
            motor: Some(motor), ..
        }) if motor.force_limit().is_none() && turn > FRAC_PI_2 => Err(format!(
            "it would turn by {} rad in one step; give its motor a `force_limit`, or approach that angle over time",
            figure(turn)
        )),
        _ => Ok(()),
    }
}

/// What a message calls a target.
fn label(target: &Target, setup: &Setup) -> String {
    let (scene, emitters) = (&setup.scene, &setup.emitters);
    let (kind, name) = match *target {
        Target::Body(body) => ("body", setup.body_names().nth(body)),
        Target::Joint(joint) => ("joint", scene.joints.keys().nth(joint)),
        Target::Outlet(outlet) => ("outlet", scene.outlets.keys().nth(outlet)),
        Target::Control(ref name) => ("control", Some(name)),
        Target::Wind => return "the wind".to_owned(),
        Target::Emitter(emitter) => {
            return format!("the emitter `particles.{}`", emitters[emitter]);
        }
    };
    format!("the {kind} `{}`", name.map_or("", String::as_str))
}
