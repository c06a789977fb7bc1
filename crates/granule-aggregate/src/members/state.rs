//! Saving the merged particles, and checking that a restored set of them is consistent with itself and the world.

use granule_world::{Motion, Other, Particle, State, StateError, World};

use super::{FREE, Members, total_impulse};
use crate::drive::Mount;
use crate::frame::Frame;
use crate::grain::GrainSize;
use crate::link::Link;

impl Members {
    pub fn save(&self, state: &mut State) {
        state.put("aggregates.frame_of", &self.frame_of);
        state.put("aggregates.riders", &self.members);
        state.put("aggregates.frames", &self.frames);
        state.put("aggregates.vacant_frames", &self.vacant_frames);
        state.put("aggregates.frozen_load", &self.frozen_load);
    }

    pub fn restored(state: &State, world: &World) -> Result<Self, StateError> {
        let frame_of: Vec<u32> = state.get("aggregates.frame_of")?;
        let mut all = Self {
            members: state.get_list("aggregates.riders", frame_of.len())?,
            len: frame_of.iter().filter(|&&frame| frame != FREE).count(),
            frame_of,
            frames: state.get("aggregates.frames")?,
            vacant_frames: state.get("aggregates.vacant_frames")?,
            changes: 0,
            links: 0,
            cell: world.settings().cell,
            frozen_load: state.get("aggregates.frozen_load")?,
        };
        StateError::unless(all.frozen_load.is_finite(), "aggregates.frozen_load")?;
        for element in Vec::from_iter(all.elements()) {
            StateError::unless(all.is_sound(element, world), "aggregates.riders")?;
            let (number, entry) = (all[element].frame, all[element].entry(element));
            all[element].link_sum = total_impulse(&all[element].links);
            all[element].grain = (world
                .particle(element)
                .map(|particle| GrainSize::of(world, particle)))
            .unwrap_or_default();
            all.links += all[element].links.len();
            all.frame_mut(number).grid.insert(entry);
        }
        let fits = |(_, frame): (u32, &Frame)| {
            let has_host = |body: usize| {
                (world.bodies().get(body))
                    .is_some_and(|body| matches!(body.motion, Motion::Free(_)))
            };
            frame.grid.len() > 0
                && frame.walls.len() <= world.bodies().len()
                && !matches!(frame.mount(), Some(Mount::Host(body)) if !has_host(body))
        };
        StateError::unless(all.frames().all(fits), "aggregates.frames")?;
        let mut vacant = all.vacant_frames.clone();
        vacant.sort_unstable();
        let gaps = (0..)
            .zip(&all.frames)
            .filter_map(|(number, frame)| frame.is_none().then_some(number));
        StateError::unless(gaps.eq(vacant), "aggregates.vacant_frames")?;
        Ok(all)
    }

    /// Whether a merged particle exists in the world, is in a frame that exists, and is only linked to things that
    /// exist.
    fn is_sound(&self, element: u32, world: &World) -> bool {
        let member = &self[element];
        let leads_somewhere = |link: &Link| match link.other {
            Other::Particle(other) => {
                let is_mirror = |mirror: &Link| mirror.other == Other::Particle(element);
                self.contains(other) && self[other].links.iter().any(is_mirror)
            }
            Other::Body(body) => (body as usize) < world.bodies().len(),
        };
        let is_same = |particle: &Particle| {
            (particle.radius(), particle.material) == (member.radius, member.material)
        };
        world.particle(element).is_some_and(is_same)
            && self.frame_of(element) == Some(member.frame)
            && matches!(self.frames.get(member.frame as usize), Some(Some(_)))
            && (world.grain(element)).all(|sphere| self.frame_of(sphere) == Some(member.frame))
            && member.local.is_finite()
            && member.links.iter().all(leads_somewhere)
    }
}
