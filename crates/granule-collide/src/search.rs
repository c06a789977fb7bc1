//! The search for one step's contacts, which keeps its tree and its lists from step to step.

use granule_geom::{MovingSphere, Skin, SphereTree};

use crate::pairs::Passings;
use crate::{Paths, Rules, SortedParticle, SpatialOrder};

/// A particle creeps if it moves less than this share of its radius in a step.
const CREEP: f64 = 0.01;

/// Finds contacts. In each step call [`begin`](Self::begin), then [`wall_touches`](Self::wall_touches),
/// [`find_candidates`](Self::find_candidates) and [`pairs`](Self::pairs), all with the same particles.
#[derive(Debug, Default)]
pub struct Search {
    /// For each particle, how far the solver may push it off its free path in this step, in m. The caller sets what it
    /// expects, and [`pairs`](Self::pairs) raises that where a particle is about to be struck.
    pub deflections: Vec<f32>,
    pub(crate) rules: Rules,
    pub(crate) tree: SphereTree,
    skin: Skin,
    pub(crate) candidates: Vec<[u32; 2]>,
    pub(crate) passings: Vec<Passings>,
}

impl Search {
    /// The rules of the step that was last begun.
    #[inline(always)]
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Fits the search tree around all that each particle may touch, which is at most `reach` radii off its free path.
    pub fn begin(&mut self, rules: Rules, paths: &(impl Paths + ?Sized), reach: f64) {
        let particles = paths.particles();
        self.rules = rules;
        self.deflections.resize(particles.len(), 0.0);
        self.tree.fit(particles.len(), |index| {
            let (particle, travel) = (
                &particles[index],
                paths.free_velocity(index) * rules.times.step,
            );
            // Anything that moves may be stopped in this step, in the way of what follows it.
            let stopping = 0.5 * travel.length() + f64::from(self.deflections[index]);
            let margin = rules.resting_margin(particle.radius());
            MovingSphere {
                centre: particle.position(),
                radius: particle.radius() + 0.5 * margin + stopping.min(reach * particle.radius()),
                travel,
            }
        });
    }

    /// Lists the pairs that could meet if either particle were stopped, and tells `order` how hard that was.
    ///
    /// If `may_reuse` is set and every particle creeps, a neighbour list from an earlier step stands in for the tree.
    pub fn find_candidates(
        &mut self,
        particles: &[SortedParticle],
        order: &mut SpatialOrder,
        may_reuse: bool,
    ) {
        let creeps = |particle: &SortedParticle| {
            let travel = particle.velocity() * self.rules.times.step;
            travel.length_squared() < (CREEP * particle.radius()).powi(2)
        };
        if may_reuse && particles.iter().all(creeps) {
            self.tree.pairs_kept(&mut self.skin, &mut self.candidates);
        } else {
            order.note_effort(self.tree.pairs(&mut self.candidates));
        }
        (self.tree).add_pairs_across(&self.rules.cell, &mut self.candidates);
    }

    /// Keeps only the candidates that pass a test, which is given the indices of their two particles.
    pub fn retain_candidates(&mut self, keeps: impl Fn(usize, usize) -> bool) {
        let mut count = 0;
        for index in 0..self.candidates.len() {
            // Each is copied and then counted in or not, since a processor could not predict a branch here.
            let [first, second] = self.candidates[index];
            self.candidates[count] = [first, second];
            count += usize::from(keeps(first as usize, second as usize));
        }
        self.candidates.truncate(count);
    }
}
