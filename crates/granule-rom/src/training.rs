//! The stages of training (section 4.4). Each reads the runs again, one sample at a time.

use crate::columns::Columns;
use crate::error::require;
use crate::field_fit::{self, FieldFit, features};
use crate::model::{Header, PER_BODY};
use crate::ridge::Ridge;
use crate::selection::Selection;
use crate::{Model, RomError, Runs, Sample, Score, Setup, accuracy, discharge, packing, survey};

/// One run in this many is held out. Whole runs are held out, because the samples of one run are nearly equal.
const HELD_OUT: usize = 5;

/// The limit on the number of features. The normal equations take 8 bytes for each pair of features, in several copies.
const MOST_FEATURES: usize = 8000;

/// The values of λ that are tried.
const PENALTIES: [f64; 16] = [
    1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 1e2, 3e2, 1e3, 3e3, 1e4, 3e4,
];

/// A flow counts as symmetric if mirror images raise the baseline's error by no more than these factors: on the runs that
/// it is fitted to, whose noise it then follows less, and on those that are held out.
const SYMMETRIC: [f64; 2] = [1.05, 1.01];

/// Fits a model, with the λ that does best on held-out runs. Ask it for its [warnings](Model::warnings).
pub fn train(setup: &Setup, runs: &(impl Runs + ?Sized)) -> Result<Model, RomError> {
    require(
        !setup.controls.is_empty(),
        "there is no control to learn from; declare one under `controls`",
    )?;
    require(
        runs.count() >= 2,
        "training needs at least two runs, so that one can be held out",
    )?;
    let read = |run: usize, visit: &mut dyn FnMut(&Sample)| runs.visit(run, visit);
    let (discharges, left_out) = discharge::learn(setup, runs.count(), &read)?;
    let all = Selection {
        read: &read,
        grid: setup.grid,
        runs: Vec::from_iter((0..runs.count()).filter(|&run| left_out[run].contains(&false))),
        left_out: &left_out,
        mirrors: Vec::new(),
    };
    let mut header = survey::survey(setup, &all)?;
    (header.discharges, header.scores.runs) = (discharges, runs.count());
    fit(setup, header, &all)
}

fn fit(setup: &Setup, mut header: Header, all: &Selection) -> Result<Model, RomError> {
    require(
        all.runs.len() >= 2,
        "too many runs have no samples, or only blocked ones; run them for longer, or widen the outlet",
    )?;
    if !is_small_enough(&header) {
        let cause = format!(
            "the material reaches {} voxels, and with {} controls the limit is {}; use a coarser grid",
            header.moved.len(),
            setup.controls.len(),
            MOST_FEATURES / (header.drive_count() + 1)
        );
        return Err(RomError::Invalid(cause));
    }
    let [fitted, held_out] = [false, true].map(|wanted| {
        let is_held_out = |index: usize| index % HELD_OUT == (HELD_OUT / 2).min(all.runs.len() - 1);
        let indices = (0..all.runs.len()).filter(|&index| is_held_out(index) == wanted);
        all.only(indices.map(|index| all.runs[index]).collect())
    });
    header.scores.held_out_runs = held_out.runs.len();
    let baseline_error = adopt_mirrors(&mut header, &fitted, &held_out)?;

    let model = |header: &Header, field, loads| Model {
        header: header.clone(),
        grid: setup.grid,
        field,
        loads,
    };
    let mirrors = header.scores.mirrors.clone();
    let (loads, fitted_images) = (
        fit_loads(&mut header, &fitted, &held_out)?,
        fitted.mirrored(&mirrors),
    );
    let trial = FieldFit::new(&header, &fitted_images)?;
    let scores = scores(
        trial.scores(&fitted, &PENALTIES)?,
        trial.scores(&held_out, &PENALTIES)?,
    );
    let [trial_loads, loads] = loads;
    let trial = model(
        &header,
        trial.coefficients(best_penalty(&scores))?,
        trial_loads,
    );
    let mut accuracy = accuracy::measure(trial.clone(), &held_out)?;
    accuracy.training_error = accuracy::measure(trial, &fitted)?.error;
    accuracy.baseline_error = baseline_error;

    let field =
        FieldFit::new(&header, &all.mirrored(&mirrors))?.coefficients(best_penalty(&scores))?;
    (header.scores.field, header.scores.accuracy) = (scores, Some(accuracy));
    let bulk_density = header.bulk_density as f32;
    let columns = (setup.up)
        .and_then(|up| Columns::new(setup.grid, up, &header.density_ranges, bulk_density));
    let learn = |columns| packing::learn(all, &columns, setup.smoothing, bulk_density);
    header.packing = columns.map(learn).transpose()?;
    Ok(model(&header, field, loads))
}

fn is_small_enough(header: &Header) -> bool {
    let features = (header.sensed.len() + 1) * (header.drive_count() + 1);
    features.max(header.moved.len()) <= MOST_FEATURES
}

/// Adds to the header each level axis along which the flow is its own mirror image. Returns the baseline's error
/// on the held-out runs.
fn adopt_mirrors(
    header: &mut Header,
    fitted: &Selection,
    held_out: &Selection,
) -> Result<f64, RomError> {
    let baseline_errors = |header: &Header| {
        let field = field_fit::baseline(header, &fitted.mirrored(&header.scores.mirrors))?;
        let mut header = header.clone();
        (header.sensed, header.bodies) = Default::default();
        let model = Model {
            header,
            grid: fitted.grid,
            field: field.into_iter().map(|value| value as f32).collect(),
            loads: Vec::new(),
        };
        let own = accuracy::measure(model.clone(), fitted)?.error;
        Ok::<_, RomError>([own, accuracy::measure(model, held_out)?.error])
    };
    let (mut errors, up) = (baseline_errors(header)?, header.up.unwrap_or_default());
    for axis in (0..3).filter(|&axis| up[axis] == 0.0) {
        let candidate = survey::mirrored(header, &fitted.grid, axis);
        if is_small_enough(&candidate) {
            let with_images = baseline_errors(&candidate)?;
            if (0..2).all(|side| with_images[side] <= SYMMETRIC[side] * errors[side]) {
                (*header, errors) = (candidate, with_images);
            }
        }
    }
    Ok(errors[1])
}

/// Scores each λ for the loads. Returns their coefficients with the best: without the held-out runs, and then with them.
fn fit_loads(
    header: &mut Header,
    fitted: &Selection,
    held_out: &Selection,
) -> Result<[Vec<f32>; 2], RomError> {
    if header.bodies.is_empty() {
        return Ok(Default::default());
    }
    // Torques are divided by the grid's size, so that they weigh about as much in the fit as forces.
    let size = fitted.grid.max().distance(fitted.grid.min());
    let sums = |samples: &Selection| {
        let count = (header.sensed.len() + 1) * (header.drive_count() + 1);
        let mut ridge = Ridge::new(count, PER_BODY * header.bodies.len());
        samples.visit(|sample| {
            let drives = [header.drives(&sample.controls), vec![1.0]].concat();
            let loads = (sample.loads.iter())
                .flat_map(|[force, torque]| [force.to_array(), (torque / size).to_array()]);
            ridge.add(
                &features(header, sample, &drives),
                &Vec::from_iter(loads.flatten()),
            );
        })?;
        Ok::<_, RomError>(ridge)
    };
    let (mut fitted, mut held_out) = (sums(fitted)?, sums(held_out)?);
    let factored = fitted.factored()?;
    header.scores.loads = scores(
        fitted.scores(&factored, &PENALTIES),
        held_out.scores(&factored, &PENALTIES),
    );
    let penalty = best_penalty(&header.scores.loads);
    let trial = factored.flat_coefficients(penalty);
    fitted.join(held_out);
    Ok([trial, fitted.coefficients(penalty)?].map(|coefficients| {
        let scale = |index: usize| if index % PER_BODY < 3 { 1.0 } else { size };
        Vec::from_iter(
            (coefficients.iter().enumerate()).map(|(index, value)| (value * scale(index)) as f32),
        )
    }))
}

fn scores(training: Vec<f64>, held_out: Vec<f64>) -> Vec<Score> {
    let score = |index: usize| Score {
        penalty: PENALTIES[index],
        training: training[index],
        held_out: held_out[index],
    };
    (0..PENALTIES.len()).map(score).collect()
}

fn best_penalty(scores: &[Score]) -> f64 {
    Score::best(scores).map_or(1.0, |best| best.penalty)
}
