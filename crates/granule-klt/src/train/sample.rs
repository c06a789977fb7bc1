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
use crate::model::Force;
use crate::pairs::offset;
use crate::series::{Series, products};

/// The pairs among which the sample is sought.
const CANDIDATES: usize = 6000;

/// The rms error of the force over the root of twice the energy: as a rule, and where the basis itself is some percent
/// off, so that a closer fit would only cost pairs.
pub(super) const CLOSE: f64 = 4e-3;
pub(super) const LOOSE: f64 = 1e-2;

/// The weight of the stiffness's rms relative error beside that.
const STIFFNESS_WEIGHT: f64 = 0.08;

/// With this many, the fit takes 2 GB.
const MOST_MODES: usize = 256;

/// A state that the hybrid can take, and the weight of its force in the fit.
struct State {
    positions: Vec<DVec3>,
    scale: f64,
}

pub(super) fn fit(part: &Part, basis: &Matrix, tolerance: f64) -> Result<Force, KltError> {
    let (potential, rest, modes) = (
        &part.history.unknowns.pairs,
        &part.history.unknowns.rest,
        basis.columns(),
    );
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
        target.extend(
            forces
                .iter()
                .zip(&at_rest)
                .map(|(now, then)| (now - then) * state.scale),
        );
    }
    let (stiffness, stiffness_scale) = (
        part.stiffness(&part.pairs, &shapes),
        STIFFNESS_WEIGHT / (modes as f64).sqrt(),
    );
    target.extend(products(modes).map(|entry| stiffness[entry] * stiffness_scale));

    let changes = |pair: [u32; 2]| {
        let then = potential.force(pair, offset(rest, pair));
        (states.iter()).map(move |state| {
            (potential.force(pair, offset(&state.positions, pair)) - then) * state.scale
        })
    };
    let sizes = Vec::from_iter(part.pairs.iter().map(|&pair| {
        let reach: f64 = part
            .pair_shapes(pair, &shapes)
            .iter()
            .map(|shape| shape.length_squared())
            .sum();
        (reach * changes(pair).map(DVec3::length_squared).sum::<f64>()).sqrt()
    }));
    let candidates = Vec::from_iter(draw(&sizes, CANDIDATES).map(|index| part.pairs[index]));
    let mut columns = Matrix::zeros(target.len(), candidates.len());
    for (index, &pair) in candidates.iter().enumerate() {
        let (shapes, stiffness) = (
            part.pair_shapes(pair, &shapes),
            part.pair_stiffness(pair) * stiffness_scale,
        );
        let forces =
            changes(pair).flat_map(|change| shapes.iter().map(move |shape| shape.dot(change)));
        let entries = forces.chain(
            products(modes).map(|(first, second)| shapes[first].dot(stiffness * shapes[second])),
        );
        (columns.column_mut(index).iter_mut().zip(entries))
            .for_each(|(place, entry)| *place = entry);
    }
    let mut pairs = Vec::from_iter(
        nonnegative::fit(columns, &target, tolerance)
            .into_iter()
            .map(|(index, weight)| (candidates[index], weight)),
    );
    pairs.sort_by_key(|entry| entry.0);

    let mut constant = restricted(basis, &rest_forces);
    for &(pair, weight) in &pairs {
        let force = weight * potential.force(pair, offset(rest, pair));
        (constant.iter_mut().zip(part.pair_shapes(pair, basis)))
            .for_each(|(constant, shape)| *constant -= shape.dot(force));
    }
    Ok((
        pairs,
        Series {
            constant,
            ..Series::default()
        },
    ))
}

/// Combinations of the modes that each take a unit of energy. A rigid motion takes none, so each also has the
/// inertia of a tenth of the typical frequency.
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
fn states(part: &Part, basis: &Matrix) -> Vec<State> {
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
            states.push(State { positions, scale });
        }
    }
    states
}

/// About `count` indices, spread evenly through the list, each with a chance in proportion to its size.
fn draw(sizes: &[f64], count: usize) -> impl Iterator<Item = usize> {
    // Those that are sure to be drawn leave their excess to the others.
    let mut stride = sizes.iter().sum::<f64>() / count as f64;
    for _ in 0..20 {
        stride = sizes.iter().map(|size| size.min(stride)).sum::<f64>() / count as f64;
    }
    let mut sum = 0.0;
    (0..sizes.len()).filter(move |&index| {
        sum += sizes[index].min(stride);
        let is_drawn = sum >= stride;
        sum -= if is_drawn { stride } else { 0.0 };
        is_drawn || sizes.len() <= count
    })
}
