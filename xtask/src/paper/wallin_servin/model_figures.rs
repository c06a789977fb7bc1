//! How well a model fits and predicts: Figures 5, 6b, 11, 12b and 15.

use anyhow::Result;
use granule_report::{Mark, Plot};

use crate::paper::{Lab, Outcome};
use crate::velocity_field::pile::{Discharge, NAME};
use crate::velocity_field::prediction::Prediction;
use crate::velocity_field::training::{Model, Score, Training};

/// Figure 15 trains smaller models on the campaign's first runs. Each takes the number of runs divided by one of these.
const DIVISORS: [usize; 3] = [8, 4, 2];

pub fn draw_scores(number: &str, model: &Model, outcome: &mut Outcome) {
    let plot = |title, scores: &[Score]| {
        score_axes(title)
            .series(Mark::Dashes, "training", curve(scores, |it| it.training))
            .series(Mark::Line, "held out", curve(scores, |it| it.held_out))
    };
    let mut plots = vec![plot("Velocity field", &model.scores.field)];
    let loads = (model.scores.loads.as_deref()).filter(|scores| !scores.is_empty());
    plots.extend(loads.map(|scores| plot("Loads", scores)));
    outcome.draw(number, "How well the model fits, at each penalty λ.", plots);
}

pub fn draw_errors(number: &str, prediction: &Prediction, outcome: &mut Outcome) {
    let percent = |history| prediction.curve(history, |share: &f64| 100.0 * share);
    let temperature = percent(&prediction.temperature_error);
    let plot = Plot::new("Errors on an unseen run", "time (s)", "error (%)")
        .series(Mark::Line, "velocity", percent(&prediction.velocity_error))
        .series(Mark::Dashes, "granular temperature", temperature)
        .including([[0.0, 0.0]]);
    outcome.draw(number, "The errors of the predicted field.", [plot]);
}

pub fn learning(lab: &Lab, training: &Training, discharge: &Discharge) -> Result<Vec<Plot>> {
    let mut models = Vec::new();
    for count in DIVISORS.map(|divisor| training.runs.len() / divisor) {
        // Training needs at least one run to fit and one to hold out.
        if count >= 2 {
            let name = format!("{NAME}/model-of-{count}-runs");
            models.push(Model::fit(lab, &name, &training.runs[..count])?);
        }
    }
    let (mut scores, mut errors) = (score_axes("Held-out runs"), Vec::new());
    for model in models.iter().chain([&training.model]) {
        let runs = model.scores.runs;
        let held_out = curve(&model.scores.field, |score| score.held_out);
        scores = scores.series(Mark::Line, &format!("{runs} runs"), held_out);
        let prediction = Prediction::test(lab, model, &discharge.reference)?;
        errors.push([runs as f64, 100.0 * prediction.velocity_error.mean]);
    }
    let errors = Plot::new("The new pile", "runs in the campaign", "velocity error (%)")
        .series(Mark::Dots, "", errors)
        .including([[0.0, 0.0]]);
    Ok(vec![scores, errors])
}

fn score_axes(title: &str) -> Plot {
    Plot::new(title, "λ", "R²").logarithmic_x()
}

fn curve(scores: &[Score], value: fn(&Score) -> Option<f64>) -> Vec<[f64; 2]> {
    let point = |score: &Score| Some([score.penalty, value(score)?]);
    scores.iter().filter_map(point).collect()
}
