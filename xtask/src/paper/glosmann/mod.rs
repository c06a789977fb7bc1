//! Glösmann's cantilever.

mod figures;

use anyhow::Result;

use super::{Experiment, Finding, Lab, Outcome, Paper, Published};
use crate::elastic::{EXCITATIONS, Excitation, Model, PAPER_CLUSTER, Trial};
use crate::granule::Job;
use crate::results::Results;

pub(super) const PAPER: Paper = Paper {
    authors: "Glösmann",
    title: "Reduction of discrete element models by Karhunen–Loève transform: a hybrid model approach",
    contents: &[
        "Figures 1 and 2 | Not rerun: they plot the formula of the Lennard-Jones potential",
        "Figures 3 and 7 | Not rerun: they are sketches, with no data",
        "Figures 5 and 6 | Not rerun: they fit polynomials to one pair's force, over a range that the text does not \
         give. `paper-polynomial` tests a cubic force on the whole beam",
        "Table 1, and Figures 4 and 8 to 20 | `cantilever`",
    ],
    notes: &NOTES,
    experiments: &[Experiment::serial("cantilever", reproduce)],
};

/// For each excitation: its name, the paper's `J_e` in millionths, and the paper's run times in minutes for the full
/// model and the hybrid.
const TABLE: [(&str, f64, [f64; 2]); 5] = [
    ("0.2 Hz", 31_600.0, [32.98, 6.88]),
    ("0.4 Hz", 31_700.0, [30.41, 10.83]),
    ("0.8 Hz", 23_900.0, [23.16, 9.87]),
    ("step", 1920.0, [26.71, 8.97]),
    ("triangle", 125.0, [29.74, 10.29]),
];

const CLUSTER: Published = Published::bare(468.0).either_way(
    "Likely the beam's shape, which the paper does not give. The criterion depends on how the motion is spread along it.",
);
const EQUALLY_ACCURATE: Published = Published::under(2.0).if_higher(
    "The paper's claim rests on J_e, which is not relative to the motion, and its own five values span a factor of 250. \
     The model has seen only the run at 0.2 Hz, and the paper itself says that a linear force fails at resonance.",
);
const FUNCTIONAL: &str = "J_e is in proportion to the step and to the unit of length, and the paper gives neither, so \
    the sizes cannot be compared.";
const SPEED_UP: &str = "A ratio of times belongs to the program and the machine. The paper's hybrid has the same 487 \
    degrees of freedom for every excitation, yet its own ratios run from 2.3 to 4.8.";

/// The methods that use the paper's cluster, each with its value of `--cluster-force`. The paper's table is for the
/// first.
const FORCES: [(&str, &str); 3] = [
    ("paper-linear", "linear"),
    ("paper-polynomial", "polynomial"),
    ("paper-sample", "sample"),
];

const NOTES: [&str; 5] = [
    "The scene is the built-in `cantilever`. The paper gives the number of particles and ε, and not the beam's shape, \
     the mass, σ, the step or the duration. These put the first two resonances at 0.40 and 1.08 Hz; the paper has 0.4 and 0.8.",
    "Every model is trained on the 0.2 Hz run. The `paper-` methods have 468 cluster particles, chosen by region, and \
     19 modes; they and their full model take Gear's steps of 0.1 ms. `default` chooses its own cluster, modes and \
     step, and both it and its full model use velocity Verlet. `kinetic` is the paper's criterion with μ = 1.5.",
    "The linear and polynomial forces are Taylor series, since the paper's least-squares fit belongs to no potential \
     and diverges. A value of \"none\" is of a hybrid that diverged.",
    "J_e is Eq. 30 with T as the number of steps. It hides large errors. The rms error is over the rms displacement. The paper's \
     \"equally accurate\" is taken to mean that the greatest of the five is under twice the least.",
    "A speed-up is of stepping times on one thread, and includes the monitor. The beam is a lattice and nothing in it \
     is random, so there are no seeds.",
];

/// For each excitation, its job and the run of that job with the full model.
fn full_runs(lab: &Lab, name: &str, job: &Job) -> Result<Vec<(Job, Results)>> {
    let run = |excitation: &Excitation| {
        let job = excitation.apply(job);
        let run = lab.run(&format!("cantilever/{name}-{}", excitation.name), &job)?;
        Ok((job, run))
    };
    EXCITATIONS[..lab.size([2, 5, 5])].iter().map(run).collect()
}

fn reproduce(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let job = (lab.example("cantilever")).duration(lab.size([0.2, 5.0, 5.0]));
    let job = job.set_all(lab.if_quick(&["elastic.snapshot_every=0.008"]));
    let by_gear = job.clone().set("elastic.integrator=Gear").time_step(1e-4);
    let gear = full_runs(lab, "gear", &by_gear)?;
    let verlet = full_runs(lab, "verlet", &job)?;
    let train = |method: &str, runs: &[(Job, Results)], options: &[&str]| {
        Model::train(lab, &format!("cantilever/{method}"), &[&runs[0].1], options)
    };
    let by_energy = ["--cluster=Kinetic(1.5)", "--modes=19"];
    let options = [&by_energy[..], &["--cluster-force=linear"]].concat();
    let kinetic = train("kinetic", &gear, &options)?;
    let mut models = Vec::new();
    for (method, force) in FORCES {
        let options = [&PAPER_CLUSTER[..], &["--cluster-force", force]].concat();
        models.push((method, train(method, &gear, &options)?, &gear));
    }
    let default = train("default", &verlet, lab.if_quick(&["--modes=8"]))?;
    models.push(("default", default, &verlet));
    let (paper, default) = (&models[0].1, &models[FORCES.len()].1);
    let freedoms = |method, model: &Model| {
        let count = model.value("/degrees_of_freedom/1")?;
        anyhow::Ok(Finding::new("degrees of freedom", "", method, [count]))
    };
    let particles = kinetic.total("particles");
    outcome.findings.extend([
        Finding::new("cluster particles", "", "kinetic", [particles]).against(CLUSTER),
        freedoms(FORCES[0].0, paper)?.against(Published::bare(487.0)),
        freedoms("default", default)?,
    ]);
    figures::draw(&kinetic, paper, outcome)?;

    for (method, model, runs) in &models {
        let mut trials = Vec::new();
        for ((job, full), excitation) in runs.iter().zip(&EXCITATIONS) {
            let name = format!("cantilever/{method}-{}", excitation.name);
            trials.push(model.test(lab, &name, job, full)?);
        }
        outcome.findings.extend(table(method, &trials));
    }
    Ok(())
}

fn table(method: &'static str, trials: &[Option<Trial>]) -> Vec<Finding> {
    let published = |value: Published| (method == FORCES[0].0).then_some(value);
    let mut findings = Vec::new();
    for (trial, (excitation, paper, [full, hybrid])) in trials.iter().zip(TABLE) {
        let finding = |quantity, unit, value: fn(Trial) -> f64| {
            let quantity = format!("{excitation}: {quantity}");
            Finding::new(&quantity, unit, method, trial.map(value))
        };
        let speed_up = Published::bare((100.0 * full / hybrid).round() / 100.0);
        findings.extend([
            finding("J_e", "1e-6", |trial| 1e6 * trial.functional)
                .against(published(Published::bare(paper).either_way(FUNCTIONAL))),
            finding("rms error", "%", |trial| 100.0 * trial.error).quoted(),
            finding("speed-up", "times", |trial| trial.stepping.speed_up())
                .against(published(speed_up.either_way(SPEED_UP))),
        ]);
    }
    let errors = (trials.iter()).map(|trial| trial.map_or(f64::INFINITY, |trial| trial.error));
    let spread = errors.clone().fold(0.0, f64::max) / errors.fold(f64::INFINITY, f64::min);
    let finding = Finding::new("greatest rms error over least", "times", method, [spread]);
    findings.push(finding.against(published(EQUALLY_ACCURATE)));
    findings
}
