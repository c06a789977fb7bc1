//! Glösmann's cantilever: his Table 1, the eigenvalues of his Figure 8, and the modes of his Figures 9 to 20.

mod figures;

use anyhow::Result;

use super::finding::{Finding, Published};
use super::{Lab, Outcome, Paper};
use crate::elastic::{EXCITATIONS, Model, PAPER_CLUSTER, Trial};
use crate::granule::Job;
use crate::results::Results;

pub(super) const PAPER: Paper = Paper {
    citation: "Glösmann, \"Reduction of discrete element models by Karhunen–Loève transform: a hybrid model approach\"",
    experiments: &["cantilever"],
    reproduce,
};

/// For each excitation: the names of its three quantities, the paper's `J_e` in millionths, and its minutes in full and as a hybrid.
const TABLE: [([&str; 3], f64, [f64; 2]); 5] = [
    (
        ["0.2 Hz: J_e", "0.2 Hz: rms error", "0.2 Hz: speed-up"],
        31_600.0,
        [32.98, 6.88],
    ),
    (
        ["0.4 Hz: J_e", "0.4 Hz: rms error", "0.4 Hz: speed-up"],
        31_700.0,
        [30.41, 10.83],
    ),
    (
        ["0.8 Hz: J_e", "0.8 Hz: rms error", "0.8 Hz: speed-up"],
        23_900.0,
        [23.16, 9.87],
    ),
    (
        ["step: J_e", "step: rms error", "step: speed-up"],
        1920.0,
        [26.71, 8.97],
    ),
    (
        ["triangle: J_e", "triangle: rms error", "triangle: speed-up"],
        125.0,
        [29.74, 10.29],
    ),
];

/// The names of the methods with the paper's cluster, and their forces. The paper's table is of the first.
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
     and diverges. A value that is not measured is of a hybrid that diverged.",
    "J_e is Eq. 30 with T as the number of steps, so it is in proportion to the step, which the paper does not give. It \
     cannot be compared in size, and it hides large errors. The rms error is over the rms displacement. The paper's \
     \"equally accurate\" is taken to mean that the greatest of the five is under twice the least.",
    "A speed-up is of stepping times on one thread, and includes the monitor.",
];

fn reproduce(lab: &Lab, _: &[&str]) -> Outcome {
    let mut outcome = Outcome {
        notes: NOTES.map(String::from).to_vec(),
        ..Outcome::default()
    };
    lab.attempt("cantilever", measure(lab, &mut outcome));
    outcome
}

/// Each excitation's job, with its run in full.
fn full_runs(lab: &Lab, name: &str, job: &Job) -> Result<Vec<(Job, Results)>> {
    let runs = EXCITATIONS
        .iter()
        .take(lab.size([2, 5, 5]))
        .map(|excitation| {
            let job = excitation.of(job);
            lab.run(&format!("cantilever/{name}-{}", excitation.name), &job)
                .map(|run| (job, run))
        });
    runs.collect()
}

fn measure(lab: &Lab, outcome: &mut Outcome) -> Result<()> {
    let job = lab
        .example("cantilever")
        .duration(lab.size([0.2, 5.0, 5.0]));
    let job = if lab.quick {
        job.set("elastic.snapshot_every=0.008")
    } else {
        job
    };
    let gear = full_runs(
        lab,
        "gear",
        &job.clone()
            .set("elastic.integrator=Gear")
            .set("time_step=1e-4"),
    )?;
    let verlet = full_runs(lab, "verlet", &job)?;
    let train = |method: &str, runs: &[(Job, Results)], options: &[&str]| {
        Model::train(lab, &format!("cantilever/{method}"), &[&runs[0].1], options)
    };
    let mut add = |quantity, method, paper: Option<f64>, value: f64| {
        outcome.findings.push(finding(
            [quantity, ""],
            method,
            paper.map(Published::bare),
            Some(value),
        ))
    };

    let kinetic = train(
        "kinetic",
        &gear,
        &[
            "--cluster",
            "Kinetic(1.5)",
            "--modes",
            "19",
            "--cluster-force",
            "linear",
        ],
    )?;
    let mut models = Vec::new();
    for (method, force) in FORCES {
        models.push((
            method,
            train(
                method,
                &gear,
                &[&PAPER_CLUSTER[..], &["--cluster-force", force]].concat(),
            )?,
            &gear,
        ));
    }
    models.push((
        "default",
        train(
            "default",
            &verlet,
            lab.size([&["--modes", "8"][..], &[], &[]]),
        )?,
        &verlet,
    ));
    add(
        "particles",
        "full",
        Some(702.0),
        gear[0].1.summary("/particles")?,
    );
    add(
        "cluster particles",
        "kinetic",
        Some(468.0),
        kinetic.total("particles"),
    );
    add(
        "degrees of freedom",
        FORCES[0].0,
        Some(487.0),
        models[0].1.value("/degrees_of_freedom/1")?,
    );
    add(
        "degrees of freedom",
        "default",
        None,
        models[FORCES.len()].1.value("/degrees_of_freedom/1")?,
    );
    outcome.figures = figures::of(&models[0].1)?;

    for (method, model, runs) in &models {
        let test = |((job, full), excitation): (&(Job, Results), &crate::elastic::Excitation)| {
            model.test(
                lab,
                &format!("cantilever/{method}-{}", excitation.name),
                job,
                full,
            )
        };
        let trials = runs
            .iter()
            .zip(&EXCITATIONS)
            .map(test)
            .collect::<Result<Vec<_>>>()?;
        outcome.findings.extend(table(method, &trials));
    }
    Ok(())
}

fn table(method: &'static str, trials: &[Option<Trial>]) -> Vec<Finding> {
    let published = |value: Published| (method == FORCES[0].0).then_some(value);
    let mut findings = Vec::new();
    for (trial, ([functional, error, speed_up], paper, [full, hybrid])) in trials.iter().zip(TABLE)
    {
        findings.extend([
            finding(
                [functional, "1e-6"],
                method,
                published(Published::bare(paper)),
                trial.map(|trial| 1e6 * trial.functional),
            ),
            finding(
                [error, "%"],
                method,
                None,
                trial.map(|trial| 100.0 * trial.error),
            ),
            finding(
                [speed_up, "times"],
                method,
                published(Published::bare((100.0 * full / hybrid).round() / 100.0)),
                trial.map(|trial| trial.seconds[1] / trial.seconds[0]),
            ),
        ]);
    }
    let errors = trials
        .iter()
        .map(|trial| trial.map_or(f64::INFINITY, |trial| trial.error));
    let spread = errors.clone().fold(0.0, f64::max) / errors.fold(f64::INFINITY, f64::min);
    findings.push(finding(
        ["greatest rms error over least", "times"],
        method,
        published(Published::under(2.0)),
        Some(spread),
    ));
    findings
}

fn finding(
    [quantity, unit]: [&'static str; 2],
    method: &'static str,
    paper: Option<Published>,
    value: Option<f64>,
) -> Finding {
    Finding {
        experiment: "cantilever",
        quantity,
        unit,
        method,
        paper,
        values: Vec::from_iter(value),
    }
}
