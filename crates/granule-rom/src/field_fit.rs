//! Fitting the field by least squares that are weighted by density (Eq. 19 and 20).
//!
//! A nearly empty voxel has the noisiest velocity and carries the fewest particles, so each voxel of each sample counts by
//! its density. Weights that differ between voxels would need normal equations for each. Instead, all voxels share the
//! unweighted ones, and are fitted a few times to `p + w (y - p)`: the last prediction `p`, moved towards the measured value
//! `y` by the weight `w`. That converges to the weighted fit, and Nesterov's momentum makes it do so sooner.
//!
//! The first prediction is the baseline: each control times one fixed field. The ridge penalty thus shrinks the model
//! towards the baseline, and not towards rest.

use glam::{Vec3, Vec4};
use granule_dense::{Matrix, View};
use granule_measure::Grid;

use crate::model::{Header, PER_VOXEL};
use crate::ridge::{BATCH, Factored, Ridge};
use crate::selection::Selection;
use crate::survey::{STRAY, around};
use crate::{RomError, Sample};

/// The number of layers of empty voxels into which the velocities of occupied voxels are extrapolated.
const EXTENDED: usize = 2;

/// The weight of an empty voxel, where a full one has 1. Particles at a wall or the surface still take a little of their
/// velocity from it.
const LEAST_WEIGHT: f64 = 0.03;

/// The number of fits after the first.
const REFITS: u8 = 6;

/// Some samples as rows, end to end.
#[derive(Default)]
struct Batch {
    rows: usize,
    features: Vec<f64>,
    motions: Vec<f64>,
    /// Each motion less the baseline's.
    departures: Vec<f64>,
    weights: Vec<f64>,
}

/// The first fit to some samples, for any penalty.
pub(crate) struct FieldFit<'a> {
    header: &'a Header,
    samples: &'a Selection<'a>,
    baseline: Vec<f64>,
    factored: Factored,
}

impl<'a> FieldFit<'a> {
    pub fn new(header: &'a Header, samples: &'a Selection<'a>) -> Result<Self, RomError> {
        let baseline = baseline(header, samples)?;
        let (features, responses) = sizes(header);
        let (mut gram, mut cross) = (
            Matrix::zeros(features, features),
            Matrix::zeros(features, responses),
        );
        visit_batches(header, &baseline, samples, |batch| {
            let x = View::from_rows(&batch.features, batch.rows, features);
            let weighted = batch
                .departures
                .iter()
                .zip(&batch.weights)
                .map(|(y, w)| y * w);
            let weighted = Vec::from_iter(weighted);
            gram.add_product(x.transposed(), x);
            cross.add_product(
                x.transposed(),
                View::from_rows(&weighted, batch.rows, responses),
            );
        })?;
        Ok(Self {
            header,
            samples,
            baseline,
            factored: Factored::new(&gram, &cross)?,
        })
    }

    /// For each λ, the weighted coefficient of determination R² that the first fit reaches on the velocities of some
    /// samples. Empty voxels are left out, and so is the temperature, which a few splashes would decide.
    pub fn scores(&self, samples: &Selection, penalties: &[f64]) -> Result<Vec<f64>, RomError> {
        let (features, responses) = sizes(self.header);
        let (mut misfits, mut moments) = (vec![0.0; penalties.len()], vec![[0.0; 3]; responses]);
        visit_batches(self.header, &self.baseline, samples, |batch| {
            let x = View::from_rows(&batch.features, batch.rows, features);
            let measured = |&weight: &f64| if weight > LEAST_WEIGHT { weight } else { 0.0 };
            let mut weights = Vec::from_iter(batch.weights.iter().map(measured));
            (weights.as_chunks_mut::<PER_VOXEL>().0.iter_mut()).for_each(|voxel| voxel[3] = 0.0);
            for (misfit, predicted) in misfits
                .iter_mut()
                .zip(self.factored.predictions(x, penalties))
            {
                let terms = entries(&predicted).zip(&batch.departures).zip(&weights);
                *misfit += terms.map(|((p, y), w)| w * (y - p) * (y - p)).sum::<f64>();
            }
            for (index, (y, w)) in batch.motions.iter().zip(&weights).enumerate() {
                let [weight, sum, squares] = &mut moments[index % responses];
                (*weight, *sum, *squares) = (*weight + w, *sum + w * y, *squares + w * y * y);
            }
        })?;
        let about_mean =
            |[weight, sum, squares]: &[f64; 3]| squares - sum * sum / weight.max(f64::MIN_POSITIVE);
        let variation: f64 = moments.iter().map(about_mean).sum();
        // Motions that never vary are measured against their size.
        let size: f64 = moments.iter().map(|moments| moments[2]).sum();
        let variation = variation.max(1e-6 * size).max(f64::MIN_POSITIVE);
        Ok(misfits
            .iter()
            .map(|misfit| 1.0 - misfit / variation)
            .collect())
    }

    /// The weighted fit with a penalty, laid out as the field of a model.
    pub fn coefficients(mut self, penalty: f64) -> Result<Vec<f32>, RomError> {
        let (features, responses) = sizes(self.header);
        let mut coefficients = self.factored.coefficients(penalty);
        let mut before = Matrix::zeros(responses, features);
        for refit in 1..=REFITS {
            let ahead = extrapolated(
                before,
                &coefficients,
                f64::from(refit) / f64::from(refit + 3),
            );
            let mut cross = Matrix::zeros(features, responses);
            visit_batches(self.header, &self.baseline, self.samples, |batch| {
                let x = View::from_rows(&batch.features, batch.rows, features);
                let predicted = ahead.view().times(x.transposed());
                let terms = entries(&predicted)
                    .zip(&batch.departures)
                    .zip(&batch.weights);
                let targets = Vec::from_iter(terms.map(|((p, y), w)| p + w * (y - p)));
                cross.add_product(
                    x.transposed(),
                    View::from_rows(&targets, batch.rows, responses),
                );
            })?;
            self.factored.set_cross(&cross);
            before = std::mem::replace(&mut coefficients, self.factored.coefficients(penalty));
        }
        // The last features are the drives alone.
        let mut field = Vec::from_iter(entries(&coefficients).map(|&value| value as f32));
        for (sum, baseline) in field.iter_mut().rev().zip(self.baseline.iter().rev()) {
            *sum += *baseline as f32;
        }
        Ok(field)
    }
}

/// The numbers of features and of responses.
fn sizes(header: &Header) -> (usize, usize) {
    (
        (header.sensed.len() + 1) * header.drive_count(),
        PER_VOXEL * header.moved.len(),
    )
}

/// Goes on from `now` by a share of the way from `before` to it.
fn extrapolated(mut before: Matrix, now: &Matrix, share: f64) -> Matrix {
    for column in 0..now.columns() {
        for (entry, now) in before.column_mut(column).iter_mut().zip(now.column(column)) {
            *entry = now + share * (now - *entry);
        }
    }
    before
}

/// A matrix's entries, column by column.
fn entries(matrix: &Matrix) -> impl Iterator<Item = &f64> {
    (0..matrix.columns()).flat_map(|column| matrix.column(column))
}

/// The model that ignores where the material is: for each drive in turn, its coefficient in each predicted value.
pub(crate) fn baseline(header: &Header, samples: &Selection) -> Result<Vec<f64>, RomError> {
    let (count, responses) = (header.drive_count(), sizes(header).1);
    let mut ridges = vec![Ridge::new(count, PER_VOXEL); header.moved.len()];
    let mut row = vec![0.0; count];
    samples.visit(|sample| {
        let drives = header.drives(&sample.controls);
        for (ridge, (motion, weight)) in
            ridges
                .iter_mut()
                .zip(motions(header, &samples.grid, sample))
        {
            let root = weight.sqrt();
            (row.iter_mut().zip(&drives)).for_each(|(entry, drive)| *entry = root * drive);
            ridge.add(&row, &(motion.as_dvec4() * root).to_array());
        }
    })?;
    let mut baseline = vec![0.0; count * responses];
    for (voxel, ridge) in ridges.iter_mut().enumerate() {
        // The penalty only settles controls that were always zero, or always in proportion.
        for (drive, values) in ridge.coefficients(1e-6)?.chunks(PER_VOXEL).enumerate() {
            baseline[drive * responses + voxel * PER_VOXEL..][..PER_VOXEL].copy_from_slice(values);
        }
    }
    Ok(baseline)
}

fn visit_batches(
    header: &Header,
    baseline: &[f64],
    samples: &Selection,
    mut visit: impl FnMut(&Batch),
) -> Result<(), RomError> {
    let (mut batch, responses) = (Batch::default(), sizes(header).1);
    samples.visit(|sample| {
        let (drives, start) = (header.drives(&sample.controls), batch.motions.len());
        batch.features.extend(features(header, sample, &drives));
        for (motion, weight) in motions(header, &samples.grid, sample) {
            batch.motions.extend(motion.as_dvec4().to_array());
            batch.weights.extend([weight; PER_VOXEL]);
        }
        batch.departures.extend(&batch.motions[start..]);
        for (drive, field) in drives.iter().zip(baseline.chunks(responses)) {
            (batch.departures[start..].iter_mut().zip(field))
                .for_each(|(y, value)| *y -= drive * value);
        }
        batch.rows += 1;
        if batch.rows == BATCH {
            visit(&std::mem::take(&mut batch));
        }
    })?;
    if batch.rows > 0 {
        visit(&batch);
    }
    Ok(())
}

/// A sample's features, `vec[H(P) Jᵀ]`: each voxel's occupancy times each drive. One more voxel is always occupied.
pub(crate) fn features(header: &Header, sample: &Sample, drives: &[f64]) -> Vec<f64> {
    let is_occupied = |&voxel: &u32| sample.density[voxel as usize] >= header.threshold();
    let occupancies = header.sensed.iter().map(is_occupied).chain([true]);
    let products = |occupied: bool| drives.iter().map(move |value| value * f64::from(occupied));
    occupancies.flat_map(products).collect()
}

/// For each predicted voxel, the values that the field is fitted to, and their weight. An empty voxel has no velocity, and
/// a zero there would brake the particles next to it, so it takes the mean of its neighbours, weighted by density.
fn motions(header: &Header, grid: &Grid, sample: &Sample) -> Vec<(Vec4, f64)> {
    let known = |voxel: usize| {
        let (density, velocity): (f32, Vec3) = (sample.density[voxel], sample.velocity[voxel]);
        if density >= STRAY * header.threshold() {
            (velocity.extend(sample.temperature[voxel].sqrt()), density)
        } else {
            (Vec4::ZERO, 0.0)
        }
    };
    let mut values: Vec<(Vec4, f32)> = (0..grid.voxels()).map(known).collect();
    let moved = || header.moved.iter().map(|&voxel| voxel as usize);
    for _ in 0..EXTENDED {
        let before = values.clone();
        for voxel in moved().filter(|&voxel| before[voxel].1 == 0.0) {
            let (mut sum, mut weight) = (Vec4::ZERO, 0.0);
            around(grid, voxel).for_each(|other| {
                let (motion, density) = before[other];
                (sum, weight) = (sum + motion * density, weight + density);
            });
            values[voxel] = (sum / weight.max(f32::MIN_POSITIVE), weight);
        }
    }
    let weight = |voxel: usize| match values[voxel].1 > 0.0 {
        true => (f64::from(sample.density[voxel]) / header.bulk_density).clamp(LEAST_WEIGHT, 1.0),
        // A voxel that is far from all material moves none, so its value hardly matters.
        false => LEAST_WEIGHT * LEAST_WEIGHT,
    };
    Vec::from_iter(moved().map(|voxel| (values[voxel].0, weight(voxel))))
}
