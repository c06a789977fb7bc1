//! What a comparison finds. The names of the fields are the keys of `granule compare --json`.

use std::collections::BTreeMap;

use glam::DVec3;
use serde::Serialize;

/// One run against a reference, in SI units. What cannot be compared is absent, and a note says why.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The simulated time at which the averages start.
    pub from: f64,
    /// The time at which the averages end, which is the end of the shorter run, or the last row before it that both have.
    pub until: f64,
    /// How far apart the final surfaces are.
    pub surface_height: Option<SurfaceError>,
    /// The greatest depth of material at the end.
    pub pile_height: Option<Difference<f64>>,
    /// The mean steepness of the final pile's flanks.
    pub slope_degrees: Option<Difference<f64>>,
    /// The centre of mass at the end. Its relative error is over the reference's radius of gyration, so that it does
    /// not depend on the origin.
    pub centre_of_mass: Option<Difference<[f64; 3]>>,
    /// The greatest distance between the centres of mass, from time zero on.
    pub greatest_centre_of_mass_error: Option<f64>,
    /// The errors of the final positions, particle by particle.
    pub positions: Option<PositionErrors>,
    /// The error of an elastic body's displacements, over the snapshots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub motion: Option<MotionError>,
    /// The mean mass flow into each sink that both runs have.
    pub flows: BTreeMap<String, Difference<f64>>,
    /// The mean force on each body that both runs have.
    pub forces: BTreeMap<String, Difference<[f64; 3]>>,
    /// The mean force on all of each run's bodies together.
    pub total_force: Option<Difference<[f64; 3]>>,
    /// The figures of the measures that both runs have, each as its run's summary gives it, by measure and quantity.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, BTreeMap<String, Difference<f64>>>,
    /// The mean reduction level h, which is the share of the degrees of freedom that a reduction removed.
    pub reduction_level: Option<Pair>,
    /// The wall-clock time that the steps took.
    pub wall_seconds: Option<Pair>,
    /// The reference's wall-clock time over the other run's.
    pub speed_up: Option<f64>,
    /// What was not compared and why, and what to keep in mind about the rest.
    pub notes: Vec<String>,
}

impl Comparison {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

/// A number from each run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The value in the reference run.
    pub reference: f64,
    /// The value in the other run.
    pub other: f64,
}

/// A number or a vector from each run, and how they differ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference<T> {
    /// The value in the reference run.
    pub reference: T,
    /// The value in the other run.
    pub other: T,
    /// The other run's number minus the reference's, or the distance between the two vectors.
    pub error: f64,
    /// The error over the size of the reference, unless that is zero.
    pub relative: Option<f64>,
}

impl Difference<f64> {
    pub(super) fn of_numbers([reference, other]: [f64; 2]) -> Self {
        let error = beyond_rounding(other - reference, reference.abs());
        Self {
            reference,
            other,
            error,
            relative: ratio(error, reference.abs()),
        }
    }
}

impl Difference<[f64; 3]> {
    /// The difference between two vectors, whose relative error is their distance over `size`.
    pub(super) fn of_vectors([reference, other]: [DVec3; 2], size: f64) -> Self {
        let error = beyond_rounding(reference.distance(other), size);
        Self {
            reference: reference.into(),
            other: other.into(),
            error,
            relative: ratio(error, size),
        }
    }
}

/// The difference in height between two surfaces.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurfaceError {
    /// The root mean square difference in height, in m, over the ground that either pile covers.
    pub error: f64,
    /// The error over the height of the reference's pile, unless that is zero.
    pub relative: Option<f64>,
}

/// Root mean square distances, weighted by mass (Servin and Wang, Eq. 20 to 22).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PositionErrors {
    /// The distance between each particle's positions in the two runs, in m.
    pub total: f64,
    /// The part of the total that no rigid motion of the other run's aggregates can remove.
    pub orthogonal: f64,
    /// The part that such a motion can remove, together with the whole error of the particles in no aggregate.
    pub parallel: f64,
}

/// How far two motions of an elastic body are apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MotionError {
    /// The root mean square difference in displacement over particles and time, in m.
    pub error: f64,
    /// The error over the reference's root mean square displacement, unless that is zero.
    pub relative: Option<f64>,
    /// Glösmann's error functional `J_e` (Eq. 30), in m s, computed with the reference's time step.
    pub functional: f64,
}

/// An error, or zero if it is no more than what summing the same values in other groups leaves in a value of this size.
fn beyond_rounding(error: f64, size: f64) -> f64 {
    if error.abs() <= 1e-12 * size {
        0.0
    } else {
        error
    }
}

pub(super) fn ratio(value: f64, size: f64) -> Option<f64> {
    Some(value / size).filter(|ratio| ratio.is_finite())
}
