//! Solving a step again when free particles were jammed against merged ones.
//!
//! A tool that starts abruptly can squeeze the free particles ahead of it between itself and material that cannot give way. In a
//! stiff bed that force has no bound, and a trial after the step would find it too late.

use glam::DVec3;
use granule_world::Seam;

use crate::Aggregates;

/// An aggregate is overloaded if the net push on it is this many times its weight and its frozen loads on bodies together.
const OVERLOAD: f64 = 2.0;

impl Aggregates {
    /// Frees each carried aggregate that the solved attempt overloads. Returns whether there was one.
    pub(crate) fn free_overloaded_aggregates(&mut self, world: &mut Seam) -> bool {
        let count = self
            .members
            .frames()
            .last()
            .map_or(0, |last| last.0 as usize + 1);
        let mut pushes = vec![DVec3::ZERO; count];
        for (first, second, impulse) in world.impulses().take_while(|_| count > 0) {
            let sides = [
                self.members.frame_of(first),
                self.members.frame_of_other(second),
            ];
            for (frame, sign) in sides.into_iter().zip([1.0, -1.0]) {
                frame.inspect(|&frame| pushes[frame as usize] += impulse.linear.as_dvec3() * sign);
            }
        }
        let fall = world.settings().gravity.length() * world.settings().time_step;
        let overloaded = self.members.frames().filter(|(number, frame)| {
            let usual = frame.mass * fall + frame.walls.iter().map(|wall| wall.load).sum::<f64>();
            frame.mount().is_some() && pushes[*number as usize].length() > OVERLOAD * usual
        });
        let freed = Vec::from_iter(overloaded.flat_map(|(_, frame)| frame.grid.elements()));
        self.split(world, freed.iter().copied());
        !freed.is_empty()
    }
}
