//! The forces that free particles and other frames put on merged particles.
//!
//! Each is a mean over about one longest step. In a much shorter step, a passing blow would otherwise read as a huge force,
//! and a trial would take it for a lasting one.

use glam::Vec3;
use granule_mcp::Twist;
use granule_world::{EngineTypes, Other, Seam, State, StateError, stored};
use rustc_hash::FxHashMap;

use crate::Aggregates;
use crate::link::Link;
use crate::state::by_element;

/// A mean is forgotten once its contacts have been gone for this many longest steps, which leaves under 1% of it.
const FORGOTTEN: f64 = 5.0;

#[derive(Clone, Copy, Debug, Default)]
struct Push {
    /// The mean impulse of a longest step, as a [`Link::effect`] along the frame's axes.
    mean: Twist,
    /// The time since something last pushed, in longest steps.
    idle: f64,
    /// The imbalance of the particle's grain in the last trial that it withstood.
    tried: Twist,
}

stored!(via EngineTypes: Push { "mean" => mean, "idle" => idle, "tried" => tried });

#[derive(Debug, Default)]
pub(crate) struct Pushes(FxHashMap<u32, Push>);

impl Pushes {
    pub fn on(&self, element: u32) -> Twist {
        self.0.get(&element).map_or(Twist::ZERO, |push| push.mean)
    }

    /// The merged particles that have been pushed lately, in no particular order.
    pub fn elements(&self) -> impl Iterator<Item = u32> {
        self.0.keys().copied()
    }

    /// Whether something pushed on a merged particle in the last step.
    pub fn is_touched(&self, element: u32) -> bool {
        self.0.get(&element).is_some_and(|push| push.idle == 0.0)
    }

    /// Counts an effect as if it had always been a push. A contact that thaws begins so, and one that freezes ends so.
    pub fn shift(&mut self, element: u32, effect: Twist) {
        let push = self.0.entry(element).or_default();
        push.mean = push.mean + effect;
    }

    /// The imbalance that the grain with these spheres last withstood.
    pub fn tried_imbalance(&self, grain: impl Iterator<Item = u32>) -> Twist {
        let mut noted = grain.filter_map(|sphere| Some(self.0.get(&sphere)?.tried));
        (noted.find(|tried| *tried != Twist::ZERO)).unwrap_or_default()
    }

    /// Takes note that a particle has withstood an imbalance, if it is one that is being pushed.
    pub fn note_trial(&mut self, element: u32, imbalance: Twist) {
        self.0
            .entry(element)
            .and_modify(|push| push.tried = imbalance);
    }

    pub fn forget(&mut self, element: u32) {
        self.0.remove(&element);
    }

    pub fn save(&self, state: &mut State) {
        state.put("aggregates.pushes", &by_element(&self.0));
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let pushes: Option<Vec<(u32, Push)>> = state.get_if_saved("aggregates.pushes")?;
        self.0 = pushes.into_iter().flatten().collect();
        Ok(())
    }
}

impl Aggregates {
    /// Adds the step just taken to the mean pushes. Returns the sum of its impulses on each frame, by frame number, along the
    /// world's axes and scaled to the longest step.
    pub(crate) fn follow_pushes(&mut self, world: &Seam) -> FxHashMap<u32, glam::DVec3> {
        let (members, mut totals) = (&self.members, FxHashMap::default());
        let share = match self.settings.trial.is_some_and(|trial| trial.full) {
            true => 1.0,
            false => (world.time_step() / world.settings().time_step).min(1.0),
        };
        self.pushes.0.retain(|&element, push| {
            (push.mean, push.idle) = (push.mean * (1.0 - share), push.idle + share);
            push.idle < FORGOTTEN && push.mean != Twist::ZERO && members.contains(element)
        });
        let contacts = world
            .impulses()
            .enumerate()
            .take_while(|_| members.len() > 0);
        for (index, (first, second, impulse)) in contacts {
            let frames = [members.frame_of(first), members.frame_of_other(second)];
            let is_frozen = match (frames[0], second) {
                (Some(frame), Other::Body(_)) => !members.frame(frame).is_free(),
                _ => frames[0] == frames[1],
            };
            if is_frozen || impulse.linear == Vec3::ZERO {
                continue;
            }
            let link = Link::new(&world.contact(index));
            let other = (second.particle()).map(|second| (second, link.seen_from_other(first)));
            for (side, frame) in [Some((first, link)), other].into_iter().zip(frames) {
                let Some(((element, link), frame)) = side.zip(frame) else {
                    continue;
                };
                *totals.entry(frame).or_default() += link.impulse.linear.as_dvec3();
                if members.is_in_plug(element) {
                    continue;
                }
                let push = self.pushes.0.entry(element).or_default();
                push.mean = push.mean + members.effect_in_frame(element, &link) * share;
                push.idle = 0.0;
                self.economy.work.pushes += 1;
            }
        }
        totals
    }
}
