//! Means of the fields and loads over windows of time.
//!
//! Windows are counted in steps of the greatest length. An adaptive run uses the step that ends nearest to each of
//! those.

use glam::DVec3;
use granule_format::limits::MOST_FRAMES;
use granule_format::{self as format, Description, Place, SceneError, number};
use granule_measure::{Fields, Grid, Kernel};
use granule_setup::Timing;
use granule_world::{State, StateError, World};

use super::intake::IntakeMeter;
use crate::measures::ball;
use crate::model::View;

/// The number of snapshots in a window of over twice this many steps. More would add little, as close ones are alike.
const SNAPSHOTS: u64 = 20;

#[derive(Debug)]
pub(crate) struct Sampler {
    pub(super) grid: Grid,
    pub(super) fields: Fields,
    pub(super) has_stress: bool,
    /// The length of a window, in s.
    pub(super) every: f64,
    /// The start of the first window, in s.
    from: f64,
    /// The greatest length of the time step, in s.
    step: f64,
    /// The number of the window that is being filled.
    pub(super) window: usize,
    /// The number of the body that the grid moves with.
    follows: Option<usize>,
    /// The numbers of the bodies whose loads are recorded.
    bodies: Vec<usize>,
    /// The grid's shift, and each body's force and torque, summed with weights over the window's steps so far.
    pub(super) shift: DVec3,
    pub(super) loads: Vec<[DVec3; 2]>,
    /// The sum of those weights. It ends at 1, unless adaptive steps do not end exactly at the window's ends.
    weight: f64,
    /// It is absent if the scene has no outlet, or if the run began under a release that recorded no intake.
    pub(super) intake: Option<IntakeMeter>,
}

impl Sampler {
    pub fn new(
        given: &format::Fields,
        scene: &Description,
        world: &World,
        timing: Timing,
        root: Place<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, SceneError> {
        let at = root.key("fields");
        let grid = granule_setup::field_grid(given)
            .map_err(|error| (at.key("voxels")).error(error.to_string(), "use fewer voxels"))?;
        let fields =
            Fields::new(grid, kernel_of(given), world.settings().cell).map_err(|error| {
                (at.key("kernel")).error(error.to_string(), "use a `width` of about a diameter")
            })?;
        let body = |name: &String| number(&scene.bodies, name);
        let sampler = Self {
            grid,
            fields,
            has_stress: given.stress,
            every: given.every.unwrap_or(timing.every).max(timing.step),
            from: given.from,
            step: timing.step,
            window: 0,
            follows: given.follows.as_ref().map(body),
            bodies: given.loads.iter().map(body).collect(),
            shift: DVec3::ZERO,
            loads: vec![[DVec3::ZERO; 2]; given.loads.len()],
            weight: 0.0,
            intake: (!scene.outlets.is_empty()).then(|| IntakeMeter::new(world)),
        };
        let samples = ((scene.duration - given.from) / sampler.every).floor();
        at.key("every").require(
            !scene.output.frames || samples <= MOST_FRAMES,
            &format!(
                "the run would write {samples} frames of fields, and the limit is {MOST_FRAMES}"
            ),
            "lengthen `every`, or set `output: (frames: false)` to write only the arrays",
        )?;
        if timing.steps > 0 && sampler.steps()[1] > timing.steps {
            warnings.push(at.warning(
                "the run ends before the first sample of the fields is complete",
                "lower `from` or `every`, or lengthen `duration`",
            ));
        }
        Ok(sampler)
    }

    /// The start and the end of the current window, counted in longest steps.
    fn steps(&self) -> [u64; 2] {
        self.steps_of(self.window)
    }

    fn steps_of(&self, window: usize) -> [u64; 2] {
        // The start and the offset are rounded separately, so that rounding cannot leave a window of one step empty.
        let (first, length) = ((self.from / self.step).round(), self.every / self.step);
        [window, window.saturating_add(1)]
            .map(|window| (first + (window as f64 * length).round()) as u64)
    }

    /// The time before the world's last step and the time now, as whole numbers of longest steps.
    fn passed(world: &World) -> [u64; 2] {
        world.nearest_times().map(|time| time as u64)
    }

    /// Whether the world has taken a step that belongs to the first window, or to a later one.
    pub fn has_begun(&self, world: &World) -> bool {
        let ([start, _], [before, steps]) = (self.steps_of(0), Self::passed(world));
        world.steps() > 0 && (before >= start || steps > start)
    }

    /// Whether a snapshot of the particles is due after the world's last step.
    pub fn wants_snapshot(&self, world: &World) -> bool {
        let ([start, end], [before, steps]) = (self.steps(), Self::passed(world));
        let length = end - start;
        let taken = |steps: u64| ((steps - start) * SNAPSHOTS).saturating_add(length / 2) / length;
        steps > start.max(before) && (length <= 2 * SNAPSHOTS || taken(steps) > taken(steps - 1))
    }

    /// Adds a snapshot of the particles to the window's means.
    pub fn add_snapshot(&mut self, view: View) {
        let shift = self.shift_in(view.world);
        add_snapshot(&mut self.fields, view, shift, self.has_stress);
    }

    /// Adds the step that the world has just taken, and returns whether that completes the window.
    pub fn add_step(&mut self, world: &World) -> bool {
        let ([start, end], [before, steps]) = (self.steps(), Self::passed(world));
        if before < start {
            // What enters an outlet before the first window does not count.
            if steps >= start
                && let Some(intake) = &mut self.intake
            {
                *intake = IntakeMeter::new(world);
            }
            return false;
        }
        self.intake
            .iter_mut()
            .for_each(|intake| intake.add_step(world));
        let shift = self.shift_in(world);
        let share = world.force_time() / ((end - start) as f64 * self.step);
        self.weight += share;
        self.shift += share * shift;
        for (&body, [force, torque]) in self.bodies.iter().zip(&mut self.loads) {
            *force += share * world.body_force(body);
            *torque += share * world.body_torque(body, self.grid.min() + shift);
        }
        if steps < end {
            return false;
        }
        self.shift /= self.weight;
        (self.loads.as_flattened_mut().iter_mut()).for_each(|load| *load /= self.weight);
        true
    }

    fn shift_in(&self, world: &World) -> DVec3 {
        (self.follows).map_or(DVec3::ZERO, |body| world.body_shift(body))
    }

    /// The start and the end of the window, in s.
    pub fn period(&self) -> [f64; 2] {
        self.steps().map(|steps| steps as f64 * self.step)
    }

    /// The middle of a window, in s.
    pub(super) fn time_of(&self, window: usize) -> f64 {
        let [start, end] = self.steps_of(window).map(|steps| steps as f64 * self.step);
        start.midpoint(end)
    }

    pub fn save(&self, state: &mut State) {
        state.put("fields.window", &self.window);
        state.put("fields.shift", &self.shift);
        state.put("fields.loads", &self.loads);
        state.put("fields.weight", &self.weight);
        self.intake.iter().for_each(|intake| intake.save(state));
        state.put("fields.sums", &self.fields.suspend());
    }

    /// Restores the sampler from a checkpoint, to which `world` must already have been restored.
    pub fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        let [_, steps] = Self::passed(world);
        self.window = state.get("fields.window")?;
        let [start, end] = self.steps();
        let is_current = steps < end && (self.window == 0 || start <= steps);
        StateError::unless(is_current, "fields.window")?;
        let fixed_weight = steps.saturating_sub(start) as f64 / (end - start) as f64;
        self.weight = state.get_if_saved("fields.weight")?.unwrap_or(fixed_weight);
        self.shift = state.get("fields.shift")?;
        self.loads = state.get_list("fields.loads", self.loads.len())?;
        self.intake = IntakeMeter::restored(state, world)?;
        let sums: Vec<f64> = state.get("fields.sums")?;
        StateError::unless(self.fields.resume(&sums).is_ok(), "fields.sums")
    }

    pub fn next_window(&mut self) {
        self.window += 1;
        self.fields.clear();
        self.intake.iter_mut().for_each(IntakeMeter::clear);
        (self.shift, self.weight) = (DVec3::ZERO, 0.0);
        self.loads.fill([DVec3::ZERO; 2]);
    }
}

pub(crate) fn kernel_of(given: &format::Fields) -> Kernel {
    match given.kernel {
        format::Kernel::Gaussian { width } => Kernel::Gaussian(width),
        _ => Kernel::Heaviside,
    }
}

/// Adds the particles to `fields` whose grid has moved by `shift`, and their contacts if the stress is wanted.
pub(crate) fn add_snapshot(fields: &mut Fields, view: View, shift: DVec3, has_stress: bool) {
    let balls = (view.world.particles()).map(|particle| (ball(particle), particle.velocity));
    let contacts = (has_stress.then(|| view.contacts()).into_iter().flatten())
        .map(|contact| [contact.from, contact.to, contact.force]);
    fields.add(shift, balls, contacts);
}
