//! The `summary.json` of a packing.

use std::path::Path;

use granule_measure::Tensor;
use granule_quasistatic::Outcome as Relaxed;
use granule_results::names::SUMMARY;
use granule_results::{Outcome, RunError, SUMMARY_VERSION, save_json};
use serde_json::{Value, json};

use crate::request::PackingStart;
use crate::start::Plan;
use crate::work::{Halt, Work};

/// The main figures of a packing's `summary.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackingSummary {
    /// How the work ended.
    pub outcome: Outcome,
    /// Whether the last minimisation found a minimum, jammed or not.
    pub converged: bool,
    /// Whether contacts bear forces in that minimum.
    pub jammed: bool,
    /// The packing fraction: the particles' volume over the cell's.
    pub fraction: f64,
    /// The pressure, which is positive in compression.
    pub pressure: f64,
    /// The mean number of contacts, with rattlers left out.
    pub coordination: f64,
    /// The share of the particles that have too few contacts to be held.
    pub rattlers: f64,
    /// The number of iterations and time steps in all of the work.
    pub iterations: u64,
    /// The wall-clock time of the whole job, in s.
    pub wall_seconds: f64,
}

pub(crate) fn write<const D: usize>(
    folder: &Path,
    plan: &Plan,
    work: &Work<'_, D>,
    ended: Result<(), Halt>,
) -> Result<PackingSummary, RunError> {
    let (packing, request) = (&work.standing.packing, &plan.request);
    let counts = &work.standing.counts;
    let (state, outcome) = match (packing.state(), ended) {
        (Ok(state), Ok(())) => (Some(state), Outcome::Finished),
        (state, Err(Halt::Interrupted)) => (state.ok(), Outcome::Interrupted),
        (state, Err(halt)) => (state.ok(), Outcome::Failed(halt.to_string())),
        (Err(error), Ok(())) => (None, Outcome::Failed(Halt::from(error).to_string())),
    };
    let state = state.as_ref();
    let converged = outcome == Outcome::Finished
        && matches!(work.standing.outcome, Relaxed::Jammed | Relaxed::NotJammed);
    let coordination = state.map_or(f64::NAN, |state| state.coordination);
    // Soft particles may have jammed or come loose since they were relaxed.
    let bears_forces = match request.is_soft() {
        true => coordination > 0.0,
        false => work.standing.outcome == Relaxed::Jammed,
    };
    let jammed = converged && bears_forces;
    let moduli = (request.moduli && converged).then(|| packing.moduli().ok());
    let summary = PackingSummary {
        outcome,
        converged,
        jammed,
        fraction: packing.fraction(),
        pressure: state.map_or(f64::NAN, |state| state.stress.isotropic()),
        coordination,
        rattlers: state.map_or(f64::NAN, |state| state.rattlers),
        iterations: counts.progress.iterations,
        wall_seconds: plan.wall_seconds(),
    };
    let (status, error) = summary.outcome.status_and_error();
    let rows = |tensor: Tensor<D>| tensor.0.map(Vec::from).to_vec();
    let mut text = json!({
        "version": SUMMARY_VERSION,
        "status": status,
        "error": error,
        "converged": converged,
        "jammed": jammed,
        "dimension": D,
        "particles": packing.radii.len(),
        "cell": packing.size[..],
        "fraction": summary.fraction,
        "energy": state.map(|state| state.energy),
        "pressure": summary.pressure,
        "stress": state.map(|state| rows(state.stress)),
        "fabric": state.map(|state| rows(state.fabric)),
        "coordination": summary.coordination,
        "rattlers": summary.rattlers,
        "residual": state.map(|state| state.residual),
        "iterations": summary.iterations,
        "evaluations": counts.evaluations,
        "wall_seconds": summary.wall_seconds,
        "minimise_seconds": counts.seconds,
        "threads": rayon::current_num_threads(),
        "warnings": plan.warnings,
        "settings": settings(plan, work.minimiser.max_iterations),
        "flags": plan.flags(),
    });
    if request.deformation.is_some() {
        text["strain"] = json!(counts.progress.strain.unwrap_or(0.0));
    }
    if request.moduli {
        text["moduli"] = moduli.flatten().map_or(Value::Null, |moduli| {
            json!({"bulk": moduli.bulk, "pure_shear": moduli.pure_shear, "simple_shear": moduli.simple_shear})
        });
    }
    save_json(&folder.join(SUMMARY), &text)?;
    Ok(summary)
}

fn settings(plan: &Plan, max_iterations: u64) -> Value {
    let mut settings = json!(plan.settings);
    settings["max_iterations"] = json!(max_iterations);
    settings["pressure"] = json!(plan.request.pressure);
    settings["start"] = match &plan.request.start {
        PackingStart::Random {
            fraction,
            ratio,
            seed,
            ..
        } => json!({"fraction": fraction, "ratio": ratio, "seed": seed}),
        PackingStart::Saved { path, .. } => json!({"from": path.display().to_string()}),
    };
    if let Some(deformation) = &plan.request.deformation {
        settings["mode"] = json!(deformation.mode);
        settings["cycles"] = json!(deformation.cycles);
        settings["soft"] = json!(deformation.soft_steps);
    }
    settings
}
