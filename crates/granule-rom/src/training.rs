//! Fitting a model (section 4.4). The runs are read three times, one sample at a time.

use glam::{Vec3, Vec4};
use granule_measure::Grid;

use crate::error::require;
use crate::model::{Header, PER_BODY, PER_VOXEL};
use crate::ridge::Ridge;
use crate::{Model, RomError, Runs, Sample, Score, Setup};

/// One run in this many is held out. Whole runs are held out, because the samples of one run are nearly equal.
const HELD_OUT: usize = 5;

/// The limit on the number of features. The normal equations take 8 bytes for each pair of features, in several copies.
const MOST_FEATURES: usize = 8000;

/// The number of layers of empty voxels into which the velocities of occupied voxels are extrapolated.
const EXTENDED: usize = 2;

/// A voxel under this share of the density of occupancy holds only stray particles, and counts as empty.
const STRAY: f32 = 0.1;

/// Fits a model, with the λ that does best on held-out runs.
pub fn train(setup: &Setup, runs: &(impl Runs + ?Sized)) -> Result<Model, RomError> {
    require(
        !setup.controls.is_empty(),
        "there is no control to learn from; declare one under `controls`",
    )?;
    require(
        runs.count() >= 2,
        "training needs at least two runs, so that one can be held out",
    )?;
    let mut header = survey(setup, runs)?;
    let (voxels, controls) = (header.sensed.len() + 1, setup.controls.len());
    if voxels * (controls + 1) > MOST_FEATURES || header.moved.len() > MOST_FEATURES {
        let cause = format!(
            "the material reaches {} voxels, and with {controls} controls the limit is {}; use a coarser grid",
            header.moved.len(),
            MOST_FEATURES / (controls + 1)
        );
        return Err(RomError::Invalid(cause));
    }

    let is_held_out = |run: usize| run % HELD_OUT == (HELD_OUT / 2).min(runs.count() - 1);
    let has_loads = !setup.bodies.is_empty();
    let mut fields =
        [(); 2].map(|()| Ridge::new(voxels * controls, PER_VOXEL * header.moved.len()));
    let mut loads = [(); 2].map(|()| {
        Ridge::new(
            usize::from(has_loads) * voxels * (controls + 1),
            PER_BODY * setup.bodies.len(),
        )
    });
    let (size, mut counts) = (setup.grid.max().distance(setup.grid.min()), [0; 2]);
    for run in 0..runs.count() {
        let side = usize::from(is_held_out(run));
        runs.visit(run, &mut |sample| {
            let mut scaled: Vec<f64> = header.scaled(&sample.controls).collect();
            fields[side].add(
                &features(&header, sample, &scaled),
                &motions(&header, &setup.grid, sample),
            );
            scaled.push(1.0);
            if has_loads {
                // Torques are divided by the grid's size, so that they weigh about as much in the fit as forces.
                let responses = sample
                    .loads
                    .iter()
                    .flat_map(|[force, torque]| [force.to_array(), (torque / size).to_array()]);
                loads[side].add(
                    &features(&header, sample, &scaled),
                    &responses.flatten().collect::<Vec<_>>(),
                );
            }
            counts[side] += 1;
        })?;
    }
    require(
        counts.iter().all(|&count| count > 0),
        "too many runs have no samples; run them for longer",
    )?;
    let (field, scores) = fit(fields)?;
    header.scores.field = scores;
    let mut load_coefficients = Vec::new();
    if has_loads {
        (load_coefficients, header.scores.loads) = fit(loads)?;
        for load in load_coefficients.as_chunks_mut::<PER_BODY>().0 {
            load[3..]
                .iter_mut()
                .for_each(|torque| *torque *= size as f32);
        }
    }
    let scores = &mut header.scores;
    (scores.runs, scores.samples) = (runs.count(), counts[0] + counts[1]);
    scores.held_out_runs = (0..runs.count()).filter(|&run| is_held_out(run)).count();
    Ok(Model {
        header,
        grid: setup.grid,
        field,
        loads: load_coefficients,
    })
}

/// Finds the bulk density, the controls' ranges, the greatest speed, and the voxels to sense and to predict.
fn survey(setup: &Setup, runs: &(impl Runs + ?Sized)) -> Result<Header, RomError> {
    let visit_all = |visit: &mut dyn FnMut(&Sample)| {
        (0..runs.count()).try_for_each(|run| runs.visit(run, visit))
    };
    let (mut header, mut moments, mut checked) = (Header::new(setup), [0.0; 2], Ok(()));
    let mut ranges = vec![[f32::INFINITY, 0.0]; setup.grid.voxels()];
    visit_all(&mut |sample| {
        if checked.is_ok() {
            checked = sample.validate(setup);
        }
        for (control, &value) in header.controls.iter_mut().zip(&sample.controls) {
            control.range = [control.range[0].min(value), control.range[1].max(value)];
        }
        for (range, &density) in ranges.iter_mut().zip(&sample.density) {
            *range = [range[0].min(density), range[1].max(density)];
            // Weighting by the fourth power of density all but ignores the voxels that a wall or the surface cuts.
            moments[0] += f64::from(density).powi(5);
            moments[1] += f64::from(density).powi(4);
        }
    })?;
    checked?;
    require(moments[1] > 0.0, "no sample has any material in the grid")?;
    header.bulk_density = moments[0] / moments[1];
    let threshold = header.threshold();
    for (voxel, &[least, most]) in ranges.iter().enumerate() {
        if least < threshold && most >= threshold {
            header.sensed.push(voxel as u32);
        }
        if around(&setup.grid, voxel).any(|other| ranges[other][1] >= STRAY * threshold) {
            header.moved.push(voxel as u32);
        }
    }

    // The speed of a sample is that of its fastest full voxel. Spills are faster, and too rare to set the step.
    let (mut speeds, full) = ([0.0; 2], 0.75 * header.bulk_density as f32);
    visit_all(&mut |sample| {
        let voxels = sample.velocity.iter().zip(&sample.density);
        let packed = voxels.filter(|voxel| *voxel.1 >= full);
        let speed = f64::from(packed.map(|voxel| voxel.0.length()).fold(0.0, f32::max));
        speeds = [speeds[0] + speed.powi(3), speeds[1] + speed.powi(2)];
    })?;
    let is_driven = header
        .controls
        .iter()
        .any(|control| control.range != [0.0; 2]);
    require(
        speeds[0] > 0.0 && is_driven,
        "nothing moves in any sample, or every control is always zero",
    )?;
    header.greatest_speed = speeds[0] / speeds[1];
    Ok(header)
}

/// A voxel and those that share a face, an edge or a corner with it.
fn around(grid: &Grid, voxel: usize) -> impl Iterator<Item = usize> {
    let (place, counts, strides) = (grid.place(voxel), grid.counts(), grid.strides());
    let along = move |axis: usize| {
        (place[axis].saturating_sub(1)..counts[axis].min(place[axis] + 2))
            .map(move |place| place * strides[axis])
    };
    along(0).flat_map(move |x| along(1).flat_map(move |y| along(2).map(move |z| x + y + z)))
}

/// A sample's features, `vec[H(P) Jᵀ]`: each voxel's occupancy times each control. One more voxel is always occupied.
fn features(header: &Header, sample: &Sample, controls: &[f64]) -> Vec<f64> {
    let is_occupied = |&voxel: &u32| sample.density[voxel as usize] >= header.threshold();
    let occupancies = header.sensed.iter().map(is_occupied).chain([true]);
    let products = |occupied: bool| {
        controls
            .iter()
            .map(move |value| value * f64::from(occupied))
    };
    occupancies.flat_map(products).collect()
}

/// The values that the field is fitted to. An empty voxel has no velocity, and a zero there would brake the particles
/// next to it, so it takes the mean of its neighbours, weighted by density.
fn motions(header: &Header, grid: &Grid, sample: &Sample) -> Vec<f64> {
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
            for (motion, density) in around(grid, voxel).map(|other| before[other]) {
                (sum, weight) = (sum + motion * density, weight + density);
            }
            values[voxel] = (sum / weight.max(f32::MIN_POSITIVE), weight);
        }
    }
    Vec::from_iter(moved().flat_map(|voxel| values[voxel].0.as_dvec4().to_array()))
}

/// Scores each λ, and then fits to all samples with the best.
fn fit([mut training, mut held_out]: [Ridge; 2]) -> Result<(Vec<f32>, Vec<Score>), RomError> {
    let penalties: Vec<f64> = [1e-3, 1e-2, 0.1, 1.0, 10.0, 1e2, 1e3, 1e4]
        .into_iter()
        .flat_map(|decade| [decade, 3.0 * decade])
        .collect();
    let factored = training.factored()?;
    let (own, others) = (
        training.scores(&factored, &penalties),
        held_out.scores(&factored, &penalties),
    );
    let score = |index: usize| Score {
        penalty: penalties[index],
        training: own[index],
        held_out: others[index],
    };
    let scores: Vec<Score> = (0..penalties.len()).map(score).collect();
    training.join(held_out);
    let coefficients =
        training.coefficients(Score::best(&scores).map_or(1.0, |best| best.penalty))?;
    Ok((
        coefficients
            .into_iter()
            .map(|coefficient| coefficient as f32)
            .collect(),
        scores,
    ))
}
