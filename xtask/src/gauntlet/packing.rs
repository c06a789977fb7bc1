//! Random arrangements of grains that touch nothing, from which both programs start.

use std::f64::consts::PI;

use glam::DVec3;

use super::random::Random;
use super::scene::{Axis, Grain};

/// A region to fill with grains: a box, or the part of a box that is inside a tube.
pub struct Region {
    pub bounds: [DVec3; 2],
    pub periodic: [bool; 3],
    /// The tube's axis and radius.
    pub tube: Option<(Axis, f64)>,
}

/// The diameters in a bed lie within this much of 1, which keeps the bed from crystallising.
pub const SPREAD: f64 = 0.15;
/// The least gap between grains, which is beyond the reach of cohesion.
const GAP: f64 = 0.01;

impl Region {
    pub fn new(low: DVec3, high: DVec3, periodic: [bool; 3]) -> Self {
        Self {
            bounds: [low, high],
            periodic,
            tube: None,
        }
    }

    pub fn within_tube(mut self, axis: Axis, radius: f64) -> Self {
        self.tube = Some((axis, radius));
        self
    }

    /// Places grains at random, and pushes them apart until none touch. They may take up to about half of the volume.
    /// The diameters, and so the mass, are the same for every seed.
    pub fn fill(&self, random: &mut Random, count: usize, spread: f64) -> Vec<Grain> {
        let mut grains = Vec::from_iter((0..count).map(|index| {
            let diameter = 1.0 + spread * ((2 * index + 1) as f64 / count as f64 - 1.0);
            Grain::at_rest(self.random_position(random, diameter), diameter)
        }));
        // Each round starts from a fresh list of neighbours, so the last one proves that none touch.
        for _ in 0..500 {
            let pairs = self.neighbours(&grains);
            let sweeps = (0..20).take_while(|_| self.push_apart(&mut grains, &pairs));
            if sweeps.count() == 0 {
                return grains;
            }
        }
        panic!("a family asks for {count} grains in too little room");
    }

    /// Places grains of diameter 1 one after another wherever they fit. Unlike `fill`, this leaves no excess of pairs
    /// that nearly touch, but it works only up to a third of the volume.
    pub fn scatter(&self, random: &mut Random, count: usize) -> Vec<Grain> {
        let mut grains = Vec::<Grain>::new();
        while grains.len() < count {
            let grain = Grain::at_rest(self.random_position(random, 1.0), 1.0);
            let overlaps = |other| self.is_within(&grain, other, 1.0);
            if !grains.iter().any(overlaps) {
                grains.push(grain);
            }
        }
        grains
    }

    fn random_position(&self, random: &mut Random, diameter: f64) -> DVec3 {
        let [low, high] = self.bounds;
        loop {
            let place =
                DVec3::from_array([0, 1, 2].map(|axis| random.uniform(low[axis], high[axis])));
            if self.confined(place, diameter) == place {
                return place;
            }
        }
    }

    /// The position nearest to `place` at which a grain of this diameter is wholly inside the region.
    fn confined(&self, mut place: DVec3, diameter: f64) -> DVec3 {
        let ([low, high], margin) = (self.bounds, diameter / 2.0 + GAP);
        for axis in 0..3 {
            if !self.periodic[axis] {
                place[axis] = place[axis].clamp(low[axis] + margin, high[axis] - margin);
            } else if !(low[axis]..high[axis]).contains(&place[axis]) {
                place[axis] =
                    low[axis] + (place[axis] - low[axis]).rem_euclid(high[axis] - low[axis]);
            }
        }
        if let Some((axis, radius)) = self.tube {
            let outward = place.reject_from_normalized(axis.direction());
            if outward.length() > radius - margin {
                place += outward.clamp_length_max(radius - margin) - outward;
            }
        }
        place
    }

    /// The offset along an axis from one coordinate to the nearest image of another.
    fn offset(&self, axis: usize, from: f64, to: f64) -> f64 {
        if !self.periodic[axis] {
            return to - from;
        }
        let length = self.bounds[1][axis] - self.bounds[0][axis];
        to - from - length * ((to - from) / length).round()
    }

    fn between(&self, from: &Grain, to: &Grain) -> DVec3 {
        let along = |axis| self.offset(axis, from.position[axis], to.position[axis]);
        DVec3::new(along(0), along(1), along(2))
    }

    fn is_within(&self, one: &Grain, other: &Grain, distance: f64) -> bool {
        self.offset(2, one.position.z, other.position.z).abs() < distance
            && self.between(one, other).length_squared() < distance * distance
    }

    fn neighbours(&self, grains: &[Grain]) -> Vec<[usize; 2]> {
        const REACH: f64 = 1.45;
        let mut pairs = Vec::new();
        for (second, grain) in grains.iter().enumerate() {
            let near = (0..second).filter(|first| self.is_within(&grains[*first], grain, REACH));
            pairs.extend(near.map(|first| [first, second]));
        }
        pairs
    }

    /// Pushes apart each of `pairs` that is too close, and returns whether there was any.
    fn push_apart(&self, grains: &mut [Grain], pairs: &[[usize; 2]]) -> bool {
        let mut has_moved = false;
        for &[first, second] in pairs {
            let offset = self.between(&grains[first], &grains[second]);
            let contact = grains[first].diameter.midpoint(grains[second].diameter);
            let lack = contact + GAP - offset.length();
            if lack > 0.0 {
                // Pushing too far takes many times fewer sweeps than pushing just enough.
                let push = offset.normalize_or(DVec3::X) * (0.8 * lack + GAP / 4.0);
                for (index, push) in [(first, -push), (second, push)] {
                    let grain = &mut grains[index];
                    grain.position = self.confined(grain.position + push, grain.diameter);
                }
                has_moved = true;
            }
        }
        has_moved
    }
}

/// A square grid of `across` by `across` resting grains of diameter 1. `height` is called for each in turn.
pub fn grid(across: u32, spacing: f64, mut height: impl FnMut() -> f64) -> Vec<Grain> {
    Vec::from_iter((0..across * across).map(|index| {
        let [x, y] = [index % across, index / across].map(|place| spacing * f64::from(place + 1));
        Grain::at_rest(DVec3::new(x, y, height()), 1.0)
    }))
}

/// The volume in which `count` grains of about the mean diameter have the packing fraction `share`.
pub fn volume(count: usize, share: f64) -> f64 {
    count as f64 * PI / 6.0 / share
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filled_grains_touch_neither_each_other_nor_the_tube() {
        let corner = DVec3::new(4.0, 2.0, 4.0);
        let region = Region::new(-corner, corner, [false, true, false]).within_tube(Axis::Y, 4.0);
        let grains = region.fill(&mut Random::new(&[1]), 180, SPREAD);
        for (index, grain) in grains.iter().enumerate() {
            assert!(grain.position.with_y(0.0).length() + grain.diameter / 2.0 < 4.0);
            for other in &grains[..index] {
                for image in [-4.0, 0.0, 4.0] {
                    let distance = grain.position.distance(other.position + image * DVec3::Y);
                    assert!(distance > grain.diameter.midpoint(other.diameter));
                }
            }
        }
    }
}
