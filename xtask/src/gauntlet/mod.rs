//! `gauntlet`: small, ordinary scenes drawn at random, each run at default settings and judged
//! against a closed form or LAMMPS. docs/gauntlet.md describes the families and the verdicts.

mod aggregates;
mod cases;
mod damping;
mod families;
mod intervals;
mod machines;
mod packing;
mod peer;
mod plant;
mod quantity;
mod random;
mod report;
mod scene;
mod scene_file;
mod script;
mod trial;
mod units;
mod verdict;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;

use self::cases::Case;
use self::families::Entry;
use self::peer::Peer;
use self::report::Outcome;
use self::scene::Scene;
use self::trial::Candidate;
use self::verdict::{Comparison, SEEDS, Verdict};
use crate::granule::Executable;

#[derive(clap::Args)]
pub struct Options {
    /// The seed from which the scenes are drawn
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many scenes to draw, from each family in turn [default: 200; 26 with --quick]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// Run only this family's share of those scenes. It may be repeated
    #[arg(long, value_name = "FAMILY", value_parser = PossibleValuesParser::new(cases::family_names()))]
    only: Vec<String>,
    /// Run only those that have a closed form, without LAMMPS, and fail unless all are right
    #[arg(long, conflicts_with_all = ["references_only", "softness"])]
    quick: bool,
    /// Judge `Aggregates()` against the resolved run, without LAMMPS, and add belts, stockpiles, tall bins and slow tools
    #[arg(long, conflicts_with_all = ["quick", "references_only", "softness", "retime", "fixed_steps"])]
    aggregates: bool,
    /// Judge adhesion, air, wear and the motions of machines against closed forms, and fail unless all are right
    #[arg(long, conflicts_with_all = ["quick", "aggregates", "references_only", "softness", "retime", "fixed_steps"])]
    machines: bool,
    /// Count how often the intervals of `granule verify` hold the references
    #[arg(long, conflicts_with_all = ["quick", "aggregates", "machines", "references_only", "softness", "retime", "fixed_steps"])]
    verify: bool,
    #[command(flatten)]
    granule: Executable,
    /// Write the scenes and fill the cache, and do not run Granule
    #[arg(long)]
    references_only: bool,
    /// Where LAMMPS's results are kept [default: target/gauntlet/cache]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Time LAMMPS again beside each run, in place of a time from the cache
    #[arg(long, conflicts_with = "quick")]
    retime: bool,
    /// Where scenes, runs and results are kept [default: target/gauntlet/seed-N]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Count a run as failed if it takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    timeout: u64,
    /// Give every scene this many equal steps, to tell an error of the step from one of the model
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    fixed_steps: Option<u32>,
    /// Do not run Granule, but show LAMMPS's error at these multiples of the modulus that it is timed at
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',')]
    #[arg(conflicts_with = "references_only")]
    softness: Vec<f64>,
}

impl Options {
    fn candidate(&self) -> Result<Candidate> {
        Ok(Candidate {
            binary: self.granule.path()?,
            timeout: Duration::from_secs(self.timeout),
            fixed_steps: self.fixed_steps,
        })
    }

    /// Creates the folder of the results, which is the `usual` one unless another was given.
    fn folder(&self, usual: PathBuf) -> Result<PathBuf> {
        let out = self.out.clone().unwrap_or(usual);
        fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;
        Ok(out)
    }
}

pub fn run(options: &Options) -> Result<()> {
    let usual = crate::workspace().join("target/gauntlet");
    let peer = Peer {
        cache: (options.cache.clone()).unwrap_or_else(|| usual.join("cache")),
        retimes: options.retime,
    };
    let count = (options.count).unwrap_or(if options.quick { 26 } else { 200 });
    if options.aggregates {
        let mut cases = Case::list(options.seed, count);
        cases.retain(|case| crate::is_chosen(&options.only, case.family()));
        let out = options.folder(usual.join(format!("aggregates-{}", options.seed)))?;
        return aggregates::run(&cases, &options.candidate()?, &out);
    }
    if options.machines {
        return judge_machines(
            options,
            count,
            &options.folder(usual.join(format!("machines-{}", options.seed)))?,
        );
    }
    let mut entries = Entry::list(options.seed, count);
    entries.retain(|entry| crate::is_chosen(&options.only, entry.family()));
    if options.quick {
        entries.retain(|entry| entry.scene(0).closed_form.is_some());
    } else {
        eprintln!("References are by LAMMPS {}", crate::lammps::version()?);
    }
    ensure!(
        !entries.is_empty(),
        "none of the first {count} scenes is of the kind asked for"
    );
    if !options.softness.is_empty() {
        return survey_softness(&entries, &options.softness, &peer);
    }

    if options.verify {
        let out = options.folder(usual.join(format!("verify-{}", options.seed)))?;
        return intervals::run(&entries, &options.granule.path()?, &peer, &out);
    }
    let out = options.folder(usual.join(format!("seed-{}", options.seed)))?;
    if options.references_only {
        return (entries.iter()).try_for_each(|entry| prepare(entry, &peer, &out));
    }
    let candidate = options.candidate()?;
    let mut outcomes = Vec::new();
    for entry in &entries {
        let outcome = judge(entry, &candidate, &peer, !options.quick, &out)
            .with_context(|| format!("in the scene {}", entry.name()))?;
        eprintln!("{}", outcome.line());
        outcomes.push(outcome);
    }
    report::publish(&outcomes, options.seed, &out)?;
    let are_right = (outcomes.iter()).all(|outcome| outcome.verdict == Verdict::Right);
    ensure!(are_right || !options.quick, "some scenes are not right");
    Ok(())
}

fn judge_machines(options: &Options, count: usize, out: &Path) -> Result<()> {
    let (candidate, mut outcomes) = (options.candidate()?, Vec::new());
    let family = |index: &usize| machines::ALL[index % machines::ALL.len()].0;
    for index in (0..count).filter(|index| crate::is_chosen(&options.only, family(index))) {
        outcomes.push(machines::judge(options.seed, index, &candidate, out)?);
    }
    ensure!(
        !outcomes.is_empty(),
        "none of the first {count} scenes is of the kind asked for"
    );
    report::publish(&outcomes, options.seed, out)?;
    let are_right = (outcomes.iter()).all(|outcome| outcome.verdict == Verdict::Right);
    ensure!(are_right, "some scenes are not right");
    Ok(())
}

/// Prints how far LAMMPS is from each scene's reference at `multiples` of the modulus at which it is timed. This is
/// the measurement behind each family's moduli.
fn survey_softness(entries: &[Entry], multiples: &[f64], peer: &Peer) -> Result<()> {
    for entry in entries {
        let scene = entry.scene(0);
        let reference = peer.reference(&scene)?;
        let mut line = format!("{:<11}", entry.name());
        for multiple in multiples {
            // Grains that are too soft can pass through a wall, which LAMMPS takes as an error.
            line += &match peer.value(&scene, multiple * scene.moduli.softest) {
                Ok(value) => format!("  ×{multiple}: {:+5.1}%", 100.0 * (value / reference - 1.0)),
                Err(_) => format!("  ×{multiple}: failed"),
            };
        }
        println!("{line}  {}", scene.description);
    }
    Ok(())
}

/// Writes a scene's file, and returns its path.
fn save(name: &str, scene: &Scene, out: &Path) -> Result<PathBuf> {
    let path = out.join(format!("{name}.ron"));
    crate::write(&path, scene_file::text(scene))?;
    Ok(path)
}

fn prepare(entry: &Entry, peer: &Peer, out: &Path) -> Result<()> {
    let start = Instant::now();
    let scene = entry.scene(0);
    let path = save(&entry.name(), &scene, out)?;
    let context = || format!("in the scene {}", entry.name());
    let seconds = peer.seconds(&scene).with_context(context)?;
    let reference = peer.reference(&scene)? * scene.quantity.signal.unit(&scene.units);
    println!(
        "{}: the {} is {reference:.4e}, and LAMMPS needs {seconds:.2} s; found in {:.1} s",
        path.display(),
        scene.quantity.name,
        start.elapsed().as_secs_f64()
    );
    Ok(())
}

/// Runs and judges one scene. An error of the gauntlet or of LAMMPS is returned as an error, and a failure of Granule
/// as an outcome.
fn judge(
    entry: &Entry,
    candidate: &Candidate,
    peer: &Peer,
    is_timed: bool,
    out: &Path,
) -> Result<Outcome> {
    let scene = entry.scene(0);
    let unit = scene.quantity.signal.unit(&scene.units);
    let reference = peer.reference(&scene)?;
    let unfinished = Outcome {
        family: entry.family(),
        scene: save(&entry.name(), &scene, out)?,
        description: scene.description.clone(),
        quantity: scene.quantity.name,
        reference: reference * unit,
        lammps_seconds: is_timed.then(|| peer.seconds(&scene)).transpose()?,
        ..Outcome::default()
    };
    let failed = |failure: anyhow::Error, unfinished| Outcome {
        messages: vec![format!("{failure:#}")],
        ..unfinished
    };
    let trial = match candidate.run(&scene, &unfinished.scene) {
        Ok(trial) => trial,
        Err(failure) => return Ok(failed(failure, unfinished)),
    };
    let mut pairs = vec![[trial.value, reference]];
    if Comparison::is_in_doubt(pairs[0]) {
        for arrangement in 1..SEEDS {
            let other = entry.scene(arrangement);
            let path = save(&format!("{}-{arrangement}", entry.name()), &other, out)?;
            match candidate.run(&other, &path) {
                // A closed form is exact for each arrangement, so its spread over them excuses nothing.
                Ok(trial) => pairs.push(match other.closed_form {
                    Some(exact) => [trial.value / exact * reference, reference],
                    None => [trial.value, peer.reference(&other)?],
                }),
                Err(failure) => return Ok(failed(failure, unfinished)),
            }
        }
    }
    let comparison = Comparison::new(&pairs);
    Ok(Outcome {
        verdict: comparison.verdict(!trial.warnings.is_empty()),
        is_first_right: comparison.is_first_right,
        value: Some(comparison.value * unit),
        reference: comparison.reference * unit,
        error: Some(comparison.error),
        scatter: comparison.scatter,
        steps: Some(trial.steps),
        granule_seconds: Some(trial.seconds),
        messages: trial.warnings,
        ..unfinished
    })
}
