//! The kinds of scene, and the order in which they are drawn.
//!
//! Each family's `draw` takes the scene's parameters from one random stream, and the grains' positions from another.

mod chute;
mod crater;
mod drop;
mod drum;
pub mod feeder;
mod gas;
mod mixer;
mod powder;
mod press;
mod screw;
mod shaker;
mod shear;
mod silo;

// The families share this vocabulary through `use super::*`.
use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::packing::{self, Region, SPREAD};
use super::quantity::Signal;
use super::random::Random;
use super::scene::{Axis, Body, Grain, Moduli, Motion, Press, Scene, Shape, Surface};
use super::units::{Drive, EARTH, Needs, Units};

/// A family's name, and the function that draws one of its scenes.
type Family = (&'static str, fn(&mut Random, &mut Random) -> Scene);

pub const ALL: [Family; 13] = [
    ("chute", chute::draw),
    ("drop", drop::draw),
    ("silo", silo::draw),
    ("drum", drum::draw),
    ("shaker", shaker::draw),
    ("feeder", feeder::draw),
    ("press", press::draw),
    ("shear", shear::draw),
    ("mixer", mixer::draw),
    ("screw", screw::draw),
    ("crater", crater::draw),
    ("gas", gas::draw),
    ("powder", powder::draw),
];

/// One numbered scene of the gauntlet. The scene depends only on the seed and the number.
pub struct Entry {
    seed: u64,
    index: usize,
}

impl Entry {
    pub fn list(seed: u64, count: usize) -> Vec<Self> {
        Vec::from_iter((0..count).map(|index| Self { seed, index }))
    }

    pub fn family(&self) -> &'static str {
        ALL[self.index % ALL.len()].0
    }

    pub fn name(&self) -> String {
        format!("{}-{:02}", self.family(), self.index / ALL.len())
    }

    /// Draws the scene. Arrangement 0 is the scene's own, and the others differ from it only in where the grains start.
    pub fn scene(&self, arrangement: u64) -> Scene {
        let (seed, index) = (self.seed, self.index as u64);
        let (_, draw) = ALL[self.index % ALL.len()];
        let mut scene = draw(
            &mut Random::new(&[seed, index]),
            &mut Random::new(&[seed, index, arrangement]),
        );
        let units = scene.units;
        scene.description += &format!(
            " {} grains of {:.2e} m and {:.1e} Pa at {:.2} g; restitution {:.2}, friction {:.2}, rolling {:.2}.",
            scene.grains.len(),
            units.length,
            units.modulus * units.stress(),
            units.gravity * units.acceleration() / EARTH,
            scene.restitution,
            scene.surface.friction,
            scene.surface.rolling,
        );
        scene
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gauntlet::{scene_file, units};
    use crate::statistics::{greatest, least};

    #[test]
    fn a_scene_depends_only_on_its_seed_and_its_place() {
        let text =
            |seed, count, index: usize| scene_file::text(&Entry::list(seed, count)[index].scene(0));
        for index in [0, 3, 9] {
            assert_eq!(text(7, 13, index), text(7, 200, index));
            assert_ne!(text(7, 13, index), text(8, 13, index));
            assert_ne!(text(7, 26, index), text(7, 26, index + ALL.len()));
        }
    }

    #[test]
    fn another_arrangement_moves_the_grains_and_nothing_else() {
        let entry = &Entry::list(7, 1)[0];
        let [own, other] = [0, 1].map(|arrangement| entry.scene(arrangement));
        assert_eq!(own.description, other.description);
        assert_ne!(own.grains[0].position, other.grains[0].position);
    }

    #[test]
    fn two_hundred_scenes_span_the_ranges_and_stay_within_them() {
        let scenes = Vec::from_iter(Entry::list(1, 200).iter().map(|entry| entry.scene(0)));
        // The extremes must be within a factor of the range's ends, and not beyond them.
        let assert_spans =
            |[low, high]: [f64; 2], factor: f64, value: &dyn Fn(&Scene) -> Option<f64>| {
                let values = || scenes.iter().filter_map(value);
                let (least, greatest) = (least(values()), greatest(values()));
                let ends = [0.999 * low..=factor * low, high / factor..=1.001 * high];
                assert!(ends[0].contains(&least), "{least} for {low}");
                assert!(ends[1].contains(&greatest), "{greatest} for {high}");
            };
        let drive = |scene: &Scene| scene.bodies.last().map(|body| body.motion);
        assert_spans([5e-6, 0.3], 1.01, &|scene| Some(scene.units.length));
        assert_spans([1e6, 2e11], 1.01, &|scene| {
            Some(scene.units.modulus * scene.units.stress())
        });
        assert_spans([0.0, 1.0], 1.0, &|scene| Some(scene.restitution));
        assert_spans([0.0, 100.0], 1.01, &|scene| {
            Some(scene.units.gravity * scene.units.acceleration() / EARTH)
        });
        assert_spans([0.0, units::GREATEST_SPEED], 2.0, &|scene| {
            let squares = (scene.grains.iter()).map(|grain| grain.velocity.length_squared());
            Some(crate::statistics::mean(squares).sqrt() * scene.units.speed)
        });
        assert_spans([0.0, 1e4], 1.01, &|scene| {
            Some(scene.cohesion / (Grain::MASS * scene.units.gravity))
                .filter(|weights| weights.is_finite())
        });
        assert_spans([1.0, 100.0], 2.0, &|scene| match drive(scene)? {
            Motion::Shake { period, .. } => Some(1.0 / (period * scene.units.time())),
            _ => None,
        });
        assert_spans([0.0, units::GREATEST_STRESS], 2.0, &|scene| {
            let Some(Motion::Press(press)) = drive(scene) else {
                return Some(0.0);
            };
            let area = scene.bounds[1].truncate().element_product();
            Some(press.force * scene.units.stress() / area)
        });
        for scene in scenes.iter().filter(|scene| scene.closed_form.is_none()) {
            let Moduli { softest, stiff } = scene.moduli;
            assert!(softest < stiff && stiff <= scene.units.modulus);
        }
    }
}
