//! Which particles interact, and their forces one pair at a time. Surveys and training use these; steps have their
//! own vectorised form, which is tested against them.

use glam::DVec3;
use granule_contact::Potential;
use granule_geom::{DisjointSets, MovingSphere, SphereTree, sort_spatially};

use crate::{Body, KltError};

/// The most neighbours that a particle may have on average. Lennard-Jones solids have under 200.
const MOST_NEIGHBOURS: usize = 2000;

/// How many particles have their neighbours counted directly, to estimate that average before any list is made.
const COUNTED: usize = 32;

/// The skin `d_res` of a neighbour list, in spacings.
const SKIN: f64 = 0.3;

/// Particles that come within this many spacings are nearest neighbours.
pub(crate) const NEAREST: f64 = 1.25;

/// A body's potential, with the neutral distance of each pair: the distance at which its force is zero.
#[derive(Clone, Debug)]
pub(crate) struct Pairs {
    pub potential: Potential,
    /// The typical distance between neighbours, in m. Tolerances scale with it.
    pub spacing: f64,
    /// The bonded pairs, and the positions that set their neutral distances. Both are empty unless the potential is
    /// [`Potential::Bonds`].
    bonds: Vec<[u32; 2]>,
    bonded_at: Vec<DVec3>,
    /// The neutral distance, if all pairs share one, in m.
    shared_neutral: Option<f64>,
}

/// The pairs among `particles` that are at most `range` apart. It is fastest if those are in spatial order.
pub(crate) fn near(particles: &[u32], positions: &[DVec3], range: f64) -> Vec<[u32; 2]> {
    let (mut tree, mut pairs) = (SphereTree::default(), Vec::new());
    let sphere =
        |rank: usize| MovingSphere::at_rest(positions[particles[rank] as usize], 0.5 * range);
    tree.fit(particles.len(), sphere);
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
    let order = in_spatial_order(0..positions.len() as u32, positions);
    near(&order, positions, range)
}

/// The groups of the chosen particles that some pairs connect, each ascending.
pub(crate) fn connected(pairs: &[[u32; 2]], is_chosen: Vec<bool>) -> Vec<Vec<u32>> {
    let mut sets = DisjointSets::new(is_chosen.len());
    for [first, second] in pairs.iter().map(|pair| pair.map(|side| side as usize)) {
        if is_chosen[first] && is_chosen[second] {
            sets.join(first, second);
        }
    }
    let mut groups = vec![Vec::new(); is_chosen.len()];
    for particle in (0..is_chosen.len()).filter(|&particle| is_chosen[particle]) {
        groups[sets.find(particle)].push(particle as u32);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// A pair with its lesser index first.
pub(crate) fn ordered([first, second]: [u32; 2]) -> [u32; 2] {
    [first.min(second), first.max(second)]
}

/// The vector from a pair's second particle to its first.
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
        let distances_from = |centre| positions.iter().map(move |other| other.distance(centre));
        let neighbours = counted.clone().copied().flat_map(distances_from);
        let mean = neighbours.filter(|&distance| distance < range).count() / counted.len();
        if mean > MOST_NEIGHBOURS {
            return Err(KltError::Crowded(mean));
        }
        let pairs = all_near(positions, range);
        let distances = pairs.iter().map(|&pair| offset(positions, pair).length());
        if let Some(place) = (distances.clone()).position(|distance| distance <= 1e-9 * range) {
            let [first, second] = ordered(pairs[place]);
            return Err(KltError::Coincident(first as usize, second as usize));
        }
        let shared_neutral = potential.neutral_distance();
        let spacing = shared_neutral.unwrap_or_else(|| distances.sum::<f64>() / pairs.len() as f64);
        let (bonds, bonded_at) = match shared_neutral {
            Some(_) => (Vec::new(), Vec::new()),
            None => (pairs, positions.clone()),
        };
        Ok(Self {
            potential,
            spacing: spacing.min(range),
            bonds,
            bonded_at,
            shared_neutral,
        })
    }

    /// The skin of a neighbour list, in m.
    pub fn skin(&self) -> f64 {
        SKIN * self.spacing
    }

    /// The pairs that interact at these positions, or would if they were up to `skin` closer.
    pub fn at(&self, positions: &[DVec3], skin: f64) -> Vec<[u32; 2]> {
        match self.potential.cutoff() {
            Some(cutoff) => all_near(positions, cutoff + skin),
            None => self.bonds.clone(),
        }
    }

    #[inline]
    pub fn neutral(&self, pair: [u32; 2]) -> f64 {
        (self.shared_neutral).unwrap_or_else(|| offset(&self.bonded_at, pair).length())
    }

    /// The force on a pair's first particle.
    #[inline(always)]
    pub fn force(&self, pair: [u32; 2], offset: DVec3) -> DVec3 {
        let squared = offset.length_squared();
        -2.0 * self.potential.slope(squared, self.neutral(pair)) * offset
    }

    #[inline(always)]
    pub fn energy(&self, pair: [u32; 2], offset: DVec3) -> f64 {
        self.potential.energy(offset.length(), self.neutral(pair))
    }

    /// The first `N` derivatives of a pair's energy with respect to its squared distance.
    pub fn derivatives<const N: usize>(&self, pair: [u32; 2], offset: DVec3) -> [f64; N] {
        (self.potential).derivatives(offset.length_squared(), self.neutral(pair))
    }

    /// The stiffness of a pair at its neutral distance, in N/m.
    pub fn stiffness(&self) -> f64 {
        // The stiffness is taken just inside that distance, because a spring that only repels has its cutoff there.
        let squared = 0.999_999 * self.spacing * self.spacing;
        let neutral = self.shared_neutral.unwrap_or(self.spacing);
        let [slope, curvature] = self.potential.derivatives(squared, neutral);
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
