//! Which particles are reduced, and in which connected pieces (Glösmann, section 4.2).

use super::Cluster;
use super::history::History;
use crate::error::{KltError, require};
use crate::pairs::{NEAREST, connected, offset};

/// A pair whose distance changes by more than this share has parted or met. A Lennard-Jones pair gives way when it is
/// stretched by half as much.
const REARRANGED: f64 = 0.2;

/// The fewest particles of a piece. Fewer cost less on their own than in modes.
const LEAST_PIECE: usize = 8;

/// The particles of each piece, ascending.
pub(super) fn pieces(history: &History, cluster: &Cluster) -> Result<Vec<Vec<u32>>, KltError> {
    let mut is_chosen = match *cluster {
        Cluster::Intact => intact(history),
        Cluster::Kinetic(factor) => calm(history, factor, [1.0, 0.0])?,
        Cluster::Potential(factor) => calm(history, factor, [0.0, 1.0])?,
        Cluster::Total(factor) => calm(history, factor, [1.0, 1.0])?,
        Cluster::Particles(ref particles) => {
            let mut is_chosen = vec![false; history.is_held.len()];
            for &particle in particles {
                let exists = (particle as usize) < is_chosen.len();
                require(exists, "the cluster names a particle that does not exist")?;
                is_chosen[particle as usize] = true;
            }
            is_chosen
        }
    };
    (is_chosen.iter_mut().zip(&history.is_held))
        .for_each(|(is_chosen, is_held)| *is_chosen &= !is_held);
    if !is_chosen.contains(&true) {
        return Err(KltError::NothingToReduce(
            "no particle outside the supports meets the cluster's criterion",
        ));
    }
    let mut pieces = connected(&history.pairs, is_chosen);
    pieces.retain(|piece| piece.len() >= LEAST_PIECE);
    Ok(pieces)
}

/// Whether each particle belongs to [`Cluster::Intact`].
fn intact(history: &History) -> Vec<bool> {
    let (potential, count) = (&history.unknowns.pairs, history.is_held.len());
    if potential.potential.cutoff().is_none() {
        return vec![true; count];
    }
    let at_rest = |&pair: &[u32; 2]| [offset(&history.unknowns.rest, pair).length(); 2];
    let mut ranges = Vec::from_iter(history.pairs.iter().map(at_rest));
    for snapshot in history.examined.iter().flatten() {
        let positions = history.positions(snapshot);
        for ([least, greatest], &pair) in ranges.iter_mut().zip(&history.pairs) {
            let distance = offset(&positions, pair).length();
            (*least, *greatest) = (least.min(distance), greatest.max(distance));
        }
    }
    let (mut nearest, mut has_rearranged) = (Vec::new(), vec![false; count]);
    for (pair, [least, greatest]) in history.pairs.iter().zip(ranges) {
        let [first, second] = pair.map(|side| side as usize);
        if least < NEAREST * potential.spacing {
            nearest.push([first, second]);
            if greatest > (1.0 + REARRANGED) * least {
                (has_rearranged[first], has_rearranged[second]) = (true, true);
            }
        }
    }
    let mut is_intact = vec![true; count];
    for [first, second] in nearest {
        if has_rearranged[first] || has_rearranged[second] {
            (is_intact[first], is_intact[second]) = (false, false);
        }
    }
    is_intact
}

/// Whether each particle meets the energy criterion (Eq. 27) in every run, with these weights for the two kinds of
/// energy. A bound body's potential energy is negative, so the size of its change from rest stands in for it.
fn calm(
    history: &History,
    factor: f64,
    [kinetic, potential]: [f64; 2],
) -> Result<Vec<bool>, KltError> {
    let is_positive = factor.is_finite() && factor > 0.0;
    require(is_positive, "the cluster's factor must be positive")?;
    let (unknowns, count) = (history.unknowns, history.is_held.len());
    let energies_at = |positions: &[_]| {
        let mut energies = vec![0.0; count];
        for &pair in &history.pairs {
            let half = 0.5 * unknowns.pairs.energy(pair, offset(positions, pair));
            (pair.iter()).for_each(|&side| energies[side as usize] += half);
        }
        energies
    };
    let (at_rest, mut is_calm) = (energies_at(&unknowns.rest), vec![true; count]);
    for (run, examined) in history.runs.iter().zip(&history.examined) {
        let mut means = vec![0.0; count];
        for snapshot in run {
            let particles = snapshot.velocities.iter().zip(&unknowns.body.masses);
            for (mean, (velocity, mass)) in means.iter_mut().zip(particles) {
                *mean += kinetic * 0.5 * mass * velocity.length_squared() / run.len() as f64;
            }
        }
        for snapshot in examined.iter().filter(|_| potential > 0.0) {
            let energies = energies_at(&history.positions(snapshot));
            for ((mean, now), then) in means.iter_mut().zip(energies).zip(&at_rest) {
                *mean += potential * (now - then).abs() / examined.len() as f64;
            }
        }
        let bound = factor * means.iter().sum::<f64>() / count as f64;
        (is_calm.iter_mut().zip(means)).for_each(|(is_calm, mean)| *is_calm &= mean <= bound);
    }
    Ok(is_calm)
}
