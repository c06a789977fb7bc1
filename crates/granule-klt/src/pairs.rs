//! Which particles interact, and their forces one pair at a time. Surveys and training use these; steps have their
//! own vectorised form, which is tested against them.

use glam::DVec3;
use granule_contact::Potential;
use granule_geom::{MovingSphere, SphereTree, sort_spatially};

use crate::{Body, KltError};

/// The most neighbours that a particle may have on average. Lennard-Jones solids have under 200.
const MOST_NEIGHBOURS: usize = 2000;

/// The particles whose neighbours are counted one by one, to judge that before any list is made.
const COUNTED: usize = 32;

/// Particles that come within this many spacings are nearest neighbours.
pub(crate) const NEAREST: f64 = 1.25;

/// A body's potential, with what it needs to know of each pair.
#[derive(Clone, Debug)]
pub(crate) struct Pairs {
    pub potential: Potential,
    /// The typical distance of neighbours, by which tolerances scale.
    pub spacing: f64,
    /// The neutral distance that all pairs share, or else the positions at which they were bonded.
    neutral: Result<f64, Vec<DVec3>>,
    bonds: Vec<[u32; 2]>,
}

/// The pairs among `particles` that are at most `range` apart. It is fastest if those are in spatial order.
pub(crate) fn near(particles: &[u32], positions: &[DVec3], range: f64) -> Vec<[u32; 2]> {
    let (mut tree, mut pairs) = (SphereTree::default(), Vec::new());
    tree.fit(particles.len(), |rank| MovingSphere {
        centre: positions[particles[rank] as usize],
        radius: 0.5 * range,
        travel: DVec3::ZERO,
    });
    tree.pairs(&mut pairs);
    (pairs.as_flattened_mut().iter_mut()).for_each(|rank| *rank = particles[*rank as usize]);
    pairs
}

pub(crate) fn in_spatial_order(
    particles: impl IntoIterator<Item = u32>,
    positions: &[DVec3],
) -> Vec<u32> {
    let mut order = Vec::from_iter(particles);
    sort_spatially(&mut order, |particle| positions[particle as usize]);
    order
}

/// The pairs of all particles that are at most `range` apart.
pub(crate) fn all_near(positions: &[DVec3], range: f64) -> Vec<[u32; 2]> {
    near(
        &in_spatial_order(0..positions.len() as u32, positions),
        positions,
        range,
    )
}

/// The groups of the chosen particles that some pairs connect, each ascending.
pub(crate) fn connected(pairs: &[[u32; 2]], mut is_chosen: Vec<bool>) -> Vec<Vec<u32>> {
    let mut neighbours = vec![Vec::new(); is_chosen.len()];
    for &[first, second] in pairs {
        neighbours[first as usize].push(second);
        neighbours[second as usize].push(first);
    }
    let mut groups = Vec::new();
    for start in 0..is_chosen.len() as u32 {
        let (mut group, mut waiting) = (Vec::new(), vec![start]);
        while let Some(particle) = waiting.pop() {
            if std::mem::take(&mut is_chosen[particle as usize]) {
                group.push(particle);
                waiting.extend(&neighbours[particle as usize]);
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

/// From a pair's second particle to its first.
#[inline]
pub(crate) fn offset(positions: &[DVec3], [first, second]: [u32; 2]) -> DVec3 {
    positions[first as usize] - positions[second as usize]
}

impl Pairs {
    pub fn new(body: &Body) -> Result<Self, KltError> {
        let (potential, positions) = (body.potential, &body.positions);
        let range = match potential {
            Potential::Bonds { reach, .. } => reach,
            _ => potential.cutoff().unwrap_or_default(),
        };
        let counted = positions.iter().step_by(positions.len().div_ceil(COUNTED));
        let neighbours = |centre: &DVec3| {
            positions
                .iter()
                .filter(|other| other.distance(*centre) < range)
                .count()
        };
        let mean = counted.clone().map(neighbours).sum::<usize>() / counted.len();
        if mean > MOST_NEIGHBOURS {
            return Err(KltError::Crowded(mean));
        }
        let pairs = all_near(positions, range);
        let distances = pairs.iter().map(|&pair| offset(positions, pair).length());
        if let Some(place) = distances
            .clone()
            .position(|distance| distance <= 1e-9 * range)
        {
            let [first, second] = pairs[place].map(|particle| particle as usize);
            return Err(KltError::Coincident(first.min(second), first.max(second)));
        }
        Ok(match potential.neutral_distance() {
            Some(neutral) => Self {
                potential,
                spacing: neutral.min(range),
                neutral: Ok(neutral),
                bonds: Vec::new(),
            },
            None => Self {
                potential,
                spacing: (distances.sum::<f64>() / pairs.len() as f64).min(range),
                neutral: Err(positions.clone()),
                bonds: pairs,
            },
        })
    }

    /// The pairs that interact at some positions, and those that are within `skin` of it.
    pub fn at(&self, positions: &[DVec3], skin: f64) -> Vec<[u32; 2]> {
        match self.potential.cutoff() {
            Some(cutoff) => all_near(positions, cutoff + skin),
            None => self.bonds.clone(),
        }
    }

    #[inline]
    pub fn neutral(&self, pair: [u32; 2]) -> f64 {
        match &self.neutral {
            Ok(shared) => *shared,
            Err(positions) => offset(positions, pair).length(),
        }
    }

    /// The force on a pair's first particle.
    #[inline]
    pub fn force(&self, pair: [u32; 2], offset: DVec3) -> DVec3 {
        -2.0 * self
            .potential
            .slope(offset.length_squared(), self.neutral(pair))
            * offset
    }

    #[inline]
    pub fn energy(&self, pair: [u32; 2], offset: DVec3) -> f64 {
        self.potential.energy(offset.length(), self.neutral(pair))
    }

    /// The stiffness of a pair at its neutral distance, in N/m.
    pub fn stiffness(&self) -> f64 {
        // Just inside, as a spring that only repels has its cutoff there.
        let squared = 0.999_999 * self.spacing * self.spacing;
        let [slope, curvature] = self
            .potential
            .derivatives(squared, *self.neutral.as_ref().unwrap_or(&self.spacing));
        2.0 * slope + 4.0 * curvature * squared
    }

    /// The net force of some pairs on each particle.
    pub fn forces(&self, pairs: &[[u32; 2]], positions: &[DVec3]) -> Vec<DVec3> {
        let mut forces = vec![DVec3::ZERO; positions.len()];
        for &pair in pairs {
            let force = self.force(pair, offset(positions, pair));
            forces[pair[0] as usize] += force;
            forces[pair[1] as usize] -= force;
        }
        forces
    }
}
