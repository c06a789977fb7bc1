//! A few weighted pairs that do the work of all: energy-conserving sampling and weighting.
//!
//! The sample is a potential of its own, so the hybrid conserves an energy and cannot run away as a series can. It is
//! fitted to the projected force in some snapshots, and to the projected stiffness at rest, without which a
//! mode that is faint in training may be left with none. Both are measured in
//! shapes of unit stiffness, in which an error of force is the error of energy that it causes.

use glam::DVec3;

use super::dense::{Matrix, eigen, from_columns, restricted, vector};
use super::history::Part;
use super::nonnegative;
use crate::error::{KltError, require};
use crate::pairs::offset;
use crate::piece::Force;
use crate::series::{Series, products};

/// The number of candidate pairs among which the sample is sought.
const CANDIDATES: usize = 6000;

/// The tolerances of the fit, as the rms error of the force over the root of twice the energy. The loose one serves
/// where the basis itself is some percent off, so that a closer fit would only cost pairs.
pub(super) const CLOSE: f64 = 4e-3;
pub(super) const LOOSE: f64 = 1e-2;

/// The weight in the fit of the stiffness's rms relative error, beside the error of the force.
const STIFFNESS_WEIGHT: f64 = 0.08;

/// The most modes that a sample allows. With this many, the fit takes 2 GB.
const MOST_MODES: usize = 256;

/// A state that the hybrid can take, and the weight of its force in the fit.
struct FittedState {
    positions: Vec<DVec3>,
    scale: f64,
}

pub(super) fn fit(part: &Part, basis: &Matrix, tolerance: f64) -> Result<Force, KltError> {
    let (potential, rest) = (&part.unknowns().pairs, &part.unknowns().rest);
    let modes = basis.columns();
    require(
        modes <= MOST_MODES,
        &format!("a sample allows at most {MOST_MODES} modes; ask for fewer, or keep every pair"),
    )?;
    let (shapes, states) = (of_unit_stiffness(part, basis)?, states(part, basis));
    let rest_forces = part.forces(&part.pairs, rest);
    let at_rest = restricted(&shapes, &rest_forces);
    let mut target = Vec::new();
    for state in &states {
        let forces = restricted(&shapes, &part.forces(&part.pairs, &state.positions));
        target.extend((forces.iter().zip(&at_rest)).map(|(now, then)| (now - then) * state.scale));
    }
    let stiffness = part.stiffness(&part.pairs, &shapes);
    let stiffness_scale = STIFFNESS_WEIGHT / (modes as f64).sqrt();
    target.extend(products(modes).map(|entry| stiffness[entry] * stiffness_scale));

    let changes = |pair: [u32; 2]| {
        let then = potential.force(pair, offset(rest, pair));
        (states.iter()).map(move |state| {
            (potential.force(pair, offset(&state.positions, pair)) - then) * state.scale
        })
    };
    let sizes = Vec::from_iter(part.pairs.iter().map(|&pair| {
        let shapes = part.pair_shapes(pair, &shapes);
        let reach: f64 = shapes.iter().map(|shape| shape.length_squared()).sum();
        (reach * changes(pair).map(DVec3::length_squared).sum::<f64>()).sqrt()
    }));
    let candidates = Vec::from_iter(draw(&sizes, CANDIDATES).map(|index| part.pairs[index]));
    let mut columns = Matrix::zeros(target.len(), candidates.len());
    for (index, &pair) in candidates.iter().enumerate() {
        let shapes = part.pair_shapes(pair, &shapes);
        let stiffness = part.pair_stiffness(pair) * stiffness_scale;
        let forces =
            changes(pair).flat_map(|change| shapes.iter().map(move |shape| shape.dot(change)));
        let stiffnesses = products(modes).map(|(i, j)| shapes[i].dot(stiffness * shapes[j]));
        let entries = forces.chain(stiffnesses);
        (columns.column_mut(index).iter_mut().zip(entries))
            .for_each(|(place, entry)| *place = entry);
    }
    let weights = nonnegative::fit(columns, &target, tolerance).into_iter();
    let mut pairs = Vec::from_iter(weights.map(|(index, weight)| (candidates[index], weight)));
    pairs.sort_by_key(|entry| entry.0);

    let mut constant = restricted(basis, &rest_forces);
    for &(pair, weight) in &pairs {
        let force = weight * potential.force(pair, offset(rest, pair));
        (constant.iter_mut().zip(part.pair_shapes(pair, basis)))
            .for_each(|(constant, shape)| *constant -= shape.dot(force));
    }
    Ok((pairs, Series::constant(constant)))
}

/// Combinations of the modes that each have unit stiffness. A rigid motion has none, so each is also given the
/// stiffness that would make it vibrate at a tenth of the typical frequency.
fn of_unit_stiffness(part: &Part, basis: &Matrix) -> Result<Matrix, KltError> {
    let (values, mut vectors) =
        eigen(&part.stiffness(&[&part.pairs[..], &part.outer].concat(), basis))?;
    let least = (0.1 * part.history.frequencies().fold(0.0, f64::max))
        .powi(2)
        .max(1e-12 * values[0].abs())
        .max(f64::MIN_POSITIVE);
    for (mode, value) in values.iter().enumerate() {
        (vectors.column_mut(mode).iter_mut())
            .for_each(|entry| *entry /= (value.abs() + least).sqrt());
    }
    Ok(basis.view().times(vectors.view()))
}

/// The examined snapshots, with the piece projected on its modes.
fn states(part: &Part, basis: &Matrix) -> Vec<FittedState> {
    let (history, mut states) = (part.history, Vec::new());
    for (run, snapshots) in history.examined.iter().enumerate() {
        let scale = (part.energy(run) * (snapshots.len() * history.examined.len()) as f64)
            .sqrt()
            .recip();
        if !scale.is_finite() {
            continue;
        }
        let weighed = from_columns(part.particles.len(), snapshots.len(), |row, column| {
            snapshots[column].displacements[part.particles[row] as usize] * part.mass(row)
        });
        let amplitudes = basis.transposed().times(weighed.view());
        let nearest = basis.view().times(amplitudes.view());
        for (column, snapshot) in snapshots.iter().enumerate() {
            let mut positions = history.positions(snapshot);
            for (row, &particle) in part.particles.iter().enumerate() {
                positions[particle as usize] =
                    history.unknowns.rest[particle as usize] + vector(&nearest, row, column);
            }
            states.push(FittedState { positions, scale });
        }
    }
    states
}

/// Draws about `count` indices, spread evenly through the list, each with a chance in proportion to its size.
fn draw(sizes: &[f64], count: usize) -> impl Iterator<Item = usize> {
    // An item above the threshold is sure to be drawn. Capping it there leaves its excess chance to the others.
    let mut threshold = sizes.iter().sum::<f64>() / count as f64;
    for _ in 0..20 {
        threshold = sizes.iter().map(|size| size.min(threshold)).sum::<f64>() / count as f64;
    }
    let mut sum = 0.0;
    (0..sizes.len()).filter(move |&index| {
        sum += sizes[index].min(threshold);
        let is_drawn = sum >= threshold;
        sum -= if is_drawn { threshold } else { 0.0 };
        is_drawn || sizes.len() <= count
    })
}
