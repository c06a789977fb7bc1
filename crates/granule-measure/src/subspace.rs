//! The error of a run with rigid aggregates, in its two parts (Servin and Wang, Eq. 20 to 22).

use std::collections::BTreeMap;

use glam::DVec3;

use crate::rigid::best_rotation;
use crate::{Ball, MeasureError, ball};

/// The errors of a reduced run's positions. Each is a mass-weighted root mean square over all particles, in m.
///
/// The squares of the two parts add up to the square of the total as long as the aggregates are
/// turned only a little from their best fits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubspaceErrors {
    /// `E` (Eq. 20): the distance from the reduced positions to the reference ones.
    pub total: f64,
    /// `E⊥` (Eq. 21): what is left once each aggregate is moved rigidly to fit the reference best.
    /// It is the deformation that merging has prevented.
    pub orthogonal: f64,
    /// `E∥` (Eq. 22): how far that fit moves the aggregates, and the whole error of free particles.
    pub parallel: f64,
}

/// Compares the positions of the same particles, in the same order, in a reference run and in a
/// reduced one. `aggregates` labels each particle's aggregate, with `None` for a free particle.
pub fn subspace_errors(
    reference: &[Ball],
    reduced: &[DVec3],
    aggregates: &[Option<u32>],
) -> Result<SubspaceErrors, MeasureError> {
    ball::validate(reference)?;
    let counts = [reduced.len(), aggregates.len()];
    if let Some(&count) = counts.iter().find(|&&count| count != reference.len()) {
        return Err(MeasureError::Counts(reference.len(), count));
    }
    if let Some(index) = reduced.iter().position(|position| !position.is_finite()) {
        return Err(MeasureError::Ball(index));
    }

    let mut groups = BTreeMap::<u32, Vec<usize>>::new();
    for (index, aggregate) in aggregates.iter().enumerate() {
        if let Some(aggregate) = aggregate {
            groups.entry(*aggregate).or_default().push(index);
        }
    }
    // `projected` is `P Pᵀ x`. A free particle is unconstrained, so it is its own projection.
    let exact: Vec<_> = reference.iter().map(|ball| ball.position).collect();
    let mut projected = exact.clone();
    for members in groups.values() {
        let mass: f64 = members.iter().map(|&index| reference[index].mass).sum();
        let centre = |positions: &[DVec3]| {
            let weighted = |&index: &usize| positions[index] * (reference[index].mass / mass);
            members.iter().map(weighted).sum::<DVec3>()
        };
        let (from, to) = (centre(reduced), centre(&exact));
        let rotation = best_rotation(members.iter().map(|&index| {
            let mass = reference[index].mass;
            (mass, reduced[index] - from, exact[index] - to)
        }));
        for &index in members {
            projected[index] = to + rotation * (reduced[index] - from);
        }
    }

    let mass: f64 = reference.iter().map(|ball| ball.mass).sum();
    let distance = |these: &[DVec3], those: &[DVec3]| {
        let squares = (reference.iter().zip(these).zip(those))
            .map(|((ball, this), that)| ball.mass * this.distance_squared(*that));
        (squares.sum::<f64>() / mass).sqrt()
    };
    Ok(SubspaceErrors {
        total: distance(&exact, reduced),
        orthogonal: distance(&exact, &projected),
        parallel: distance(&projected, reduced),
    })
}
