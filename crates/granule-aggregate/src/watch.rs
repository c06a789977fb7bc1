//! Noticing when the bodies around a merged particle change, without testing every particle in every step.
//!
//! While bodies and frames move steadily, a forecast gives the time for which nothing can happen to a merged particle:
//! until its belt ends, a blade reaches it, or it enters a sink or a sensor (section 3.2.3). It is checked again then.
//!
//! A forecast continues the present motions, and never reads ahead in a body's tables, which may be replaced between
//! steps. It holds until one of those motions changes, and then all forecasts are made again.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use granule_geom::Region;
use granule_world::{Seam, State, StateError, World};

use crate::drive::{Drive, Mount};
use crate::extrusion::Extrusion;
use crate::forecast::{Forecast, NEVER};
use crate::grain::is_in_clump;
use crate::{Aggregates, Settings, outlets};

/// The angle by which gravity may turn relative to a frame before all its members are freed: one degree, in radians.
pub(crate) const TILT: f64 = std::f64::consts::PI / 180.0;

/// The number of layers that are freed around a merged particle that a body runs into.
pub(crate) const STRUCK_DEPTH: u32 = 5;

/// The times at which the coming step starts and ends, in longest steps.
pub(crate) fn step_times(world: &World) -> [f64; 2] {
    let start = world.time_in_longest_steps();
    [
        start,
        start + world.time_step() / world.settings().time_step,
    ]
}

/// The regions in which nothing stays merged: sensors, sinks and the territories of other reductions.
pub(crate) fn unmerged_regions<'a>(
    world: &'a Seam,
    settings: &'a Settings,
) -> impl Iterator<Item = Region> {
    let fixed = settings.sensors.iter().chain(world.sinks()).copied();
    fixed.chain(world.foreign_territories())
}

/// Those regions and the outlets, which no free aggregate and no load of a free body may enter.
pub(crate) fn unmerged_regions_and_outlets<'a>(
    world: &'a Seam,
    settings: &'a Settings,
) -> impl Iterator<Item = Region> {
    unmerged_regions(world, settings).chain(outlets::all(world).map(|outlet| outlet.0))
}

/// What the forecasts take for granted.
#[derive(Debug, Default, PartialEq)]
struct Surroundings {
    /// For each body that exists, the steady motions of its shape and of its surface.
    bodies: Vec<Option<[Option<Drive>; 2]>>,
    /// Each outlet's motion, if it is steady.
    outlets: Vec<Option<Drive>>,
    /// The number of outlets, and of regions in which nothing stays merged.
    regions: usize,
}

impl Surroundings {
    fn of(world: &Seam, settings: &Settings) -> Self {
        let motion = |body: usize| [Drive::of_shape(world, body), Drive::of_surface(world, body)];
        let outlets = Vec::from_iter(outlets::all(world).map(|outlet| outlet.1));
        Self {
            bodies: Vec::from_iter(
                (0..world.bodies().len()).map(|body| world.body_pose(body).map(|_| motion(body))),
            ),
            regions: unmerged_regions(world, settings).count() + outlets.len(),
            outlets,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Checks {
    /// The time and element of each pending check. An entry is void unless `due` has the same time for that element. A time is
    /// in longest steps, and is kept as the bits of an `f64`, which sort as it does.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    due: Vec<f64>,
    surroundings: Surroundings,
    /// The step at which the surroundings last changed.
    changed_at: u64,
    /// By body number, each mesh that merged particles have been carried past, as seen along their direction.
    extrusions: Vec<(usize, Extrusion)>,
}

impl Checks {
    /// Saves all but what follows from the rest.
    pub fn save(&self, state: &mut State) {
        state.put("aggregates.watch.due_times", &self.due);
        state.put("aggregates.watch.bodies", &self.surroundings.bodies);
        state.put("aggregates.watch.outlets", &self.surroundings.outlets);
        state.put("aggregates.watch.sinks", &self.surroundings.regions);
        state.put("aggregates.watch.changed_at", &self.changed_at);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.due = match state.get_if_saved("aggregates.watch.due_times")? {
            Some(times) => times,
            // Release 0.1.0 had fixed steps, and saved their numbers.
            None => (state.get::<Vec<u64>>("aggregates.watch.due")?.into_iter())
                .map(|step| {
                    if step == u64::MAX {
                        f64::INFINITY
                    } else {
                        step as f64
                    }
                })
                .collect(),
        };
        StateError::unless(
            self.due.iter().all(|time| *time >= 0.0),
            "aggregates.watch.due_times",
        )?;
        let pending = self.due.iter().zip(0..).filter(|entry| entry.0.is_finite());
        self.queue = pending
            .map(|(time, element)| Reverse((time.to_bits(), element)))
            .collect();
        self.surroundings = Surroundings {
            bodies: state.get("aggregates.watch.bodies")?,
            outlets: state
                .get_if_saved("aggregates.watch.outlets")?
                .unwrap_or_default(),
            regions: state.get("aggregates.watch.sinks")?,
        };
        self.changed_at = state.get("aggregates.watch.changed_at")?;
        self.extrusions.clear();
        Ok(())
    }

    /// Starts afresh from the present surroundings, which are not followed while nothing is merged.
    pub fn begin(&mut self, world: &Seam, settings: &Settings) {
        self.surroundings = Surroundings::of(world, settings);
        self.queue.clear();
        self.due.clear();
    }

    pub fn schedule(&mut self, element: u32, time: f64) {
        if self.due.len() <= element as usize {
            self.due.resize(element as usize + 1, f64::INFINITY);
        }
        self.due[element as usize] = time;
        self.queue.push(Reverse((time.to_bits(), element)));
    }

    pub fn is_due_before(&self, element: u32, time: f64) -> bool {
        self.due
            .get(element as usize)
            .is_some_and(|due| *due < time)
    }

    fn pop_due_before(&mut self, time: f64) -> Option<u32> {
        while let Some(&Reverse((due, element))) =
            self.queue.peek().filter(|entry| entry.0.0 < time.to_bits())
        {
            self.queue.pop();
            if self.due[element as usize].to_bits() == due {
                self.due[element as usize] = f64::INFINITY;
                return Some(element);
            }
        }
        None
    }
}

impl Aggregates {
    /// Dissolves each aggregate that rests on a body or an outlet which has vanished or changed its motion. Any such change
    /// also dissolves all plugs, and voids all forecasts.
    pub(crate) fn follow_bodies(&mut self, world: &mut Seam) {
        let now = Surroundings::of(world, &self.settings);
        if now == self.checks.surroundings {
            return;
        }
        self.dissolve(world, |this, _, frame| {
            let before = &this.checks.surroundings;
            let mut outlets = now.outlets.iter().zip(&before.outlets);
            let has_lost_outlet = outlets
                .any(|(now, before)| now != before && before.is_some() && *before == frame.drive());
            let mut bodies = now.bodies.iter().zip(&before.bodies).enumerate();
            has_lost_outlet
                || frame.plug().is_some()
                || bodies.any(|(body, (now, before))| {
                    let bore = frame.bears_on(body);
                    let is_host = frame.mount() == Some(Mount::Host(body));
                    now != before && (is_host || bore && (now.is_some() || this.has_local_trial()))
                })
        });
        self.auditor.abandon();
        self.checks.begin(world, &self.settings);
        self.checks.changed_at = world.steps();
        let time = world.time_in_longest_steps();
        (self.members.elements()).for_each(|element| self.checks.schedule(element, time));
    }

    /// Dissolves the frames that have tilted. A bed just past its critical angle starts to slide so gently that no
    /// short trial would show it. The particles that still stand merge again within a few steps.
    pub(crate) fn follow_tilt(&mut self, world: &mut Seam) {
        if self.has_local_trial() {
            self.dissolve(world, |_, world, frame| frame.is_tilted(world));
        }
    }

    pub(crate) fn run_due_checks(&mut self, world: &mut Seam) {
        let [start, end] = step_times(world);
        // Rounding must not make a forecast of one whole step fall due within that step.
        while let Some(element) = self.checks.pop_due_before((end - 1e-6).min(start + 0.999)) {
            let frame = self.members.frame_of(element);
            let Some(drive) = frame.and_then(|frame| self.members.frame(frame).drive()) else {
                continue;
            };
            // A particle in an outlet feels no body, and bears on none.
            let is_held = self.is_held(world, element);
            if is_held {
                self.members.unload_bodies(element);
            }
            let felt_bodies = if is_held {
                0..0
            } else {
                0..world.bodies().len()
            };
            let position = drive.pose(world.time()).apply(self.members[element].local);
            let forecast = Forecast {
                shift: self.members.cell.wrap(position) - position,
                world,
                member: &self.members[element],
                drive,
                bodies_changed: self.checks.changed_at == world.steps(),
                extrusions: RefCell::new(&mut self.checks.extrusions),
                work: RefCell::new(&mut self.economy.work),
            };
            let bodies = felt_bodies
                .clone()
                .map(|body| forecast.steps_with_body(body));
            let regions = unmerged_regions(world, &self.settings)
                .map(|region| forecast.steps_outside(&region, 0.0));
            let outlets = outlets::all(world).map(|(region, own)| {
                forecast.steps_with_outlet(&region, own.filter(|_| !is_in_clump(world, element)))
            });
            let limits = bodies.chain(regions).chain(outlets);
            match limits.fold(forecast.steps_in_cell(), f64::min) {
                ..1.0 => {
                    // A driven body cannot stop, so it would crush a lone freed particle against merged neighbours.
                    let is_struck = |body: usize| {
                        forecast.links(body).next().is_none()
                            && forecast.steps_with_body(body) < 1.0
                    };
                    let depth = if felt_bodies.into_iter().any(is_struck) {
                        STRUCK_DEPTH
                    } else {
                        1
                    };
                    self.split(world, self.around(element, depth, |_| true));
                }
                NEVER.. => {}
                steps => self.checks.schedule(element, start + steps.floor()),
            }
        }
    }
}
