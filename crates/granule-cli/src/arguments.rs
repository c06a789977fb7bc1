//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;
use granule_format::{Scene, SceneError};

use crate::compare::CompareArguments;
use crate::packing_arguments::{PackArguments, ShearArguments};
use crate::sweep::SweepArguments;
use crate::train::TrainArguments;
use crate::verify::VerifyArguments;
use crate::work::WorkArguments;

/// Simulates granular matter with the nonsmooth discrete element method.
#[derive(Parser)]
#[command(name = "granule", version)]
#[command(after_help = "Start with:\n  granule run collapse")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a scene and write its results into a folder
    #[command(
        after_help = "Example:\n  granule run drum --set duration=1 --out runs/short\n\n\
        GRANULE_SIMD (portable, neon, avx2 or avx512) picks the instruction set.\n\
        Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted."
    )]
    Run(RunArguments),
    /// Read and validate a scene; print counts, sizes, the time step and warnings
    #[command(after_help = "Example:\n  granule check hopper.ron")]
    Check(SceneArguments),
    /// Make or relax a jammed packing of frictionless discs or spheres
    #[command(
        after_help = "Examples:\n  granule pack --dim 2 --count 10000 --fraction 0.86 --seed 1 --out discs\n  \
        granule pack --from discs.csv --cell 1,1 --out relaxed"
    )]
    Pack(PackArguments),
    /// Deform a packing quasi-statically
    #[command(
        after_help = "Example:\n  granule pack --dim 2 --count 1000 --fraction 0.86 --out discs\n  \
        granule shear --from discs --strain 0.04 --points 100 --out sheared"
    )]
    Shear(ShearArguments),
    /// Run many variations of a scene, and gather one table of results
    #[command(after_help = "Examples:\n  granule sweep calibration\n  \
        granule sweep study.ron --shard 0/4")]
    Sweep(SweepArguments),
    /// Fit a velocity field or a Karhunen-Loève model to runs, or test a velocity field against them
    #[command(
        after_help = "Examples:\n  granule train slow medium fast --out models/model.gvf\n  \
        granule train unseen --test models/model.gvf\n  \
        granule train runs/cantilever --modes 19"
    )]
    Train(TrainArguments),
    /// Measure the errors and the speed-up of one run against another
    #[command(
        after_help = "Example:\n  granule run conveyor --out resolved --set reduction=None\n  \
        granule run conveyor --out reduced\n  \
        granule compare resolved reduced --from 2"
    )]
    Compare(CompareArguments),
    /// Rerun a scene over seeds, more finely and without its reduction, and give each result with its errors
    #[command(after_help = "Example:\n  granule verify silo --seeds 8 --out runs/silo-verified")]
    Verify(VerifyArguments),
    /// Write report.html again, for a run, a packing or a comparison
    #[command(after_help = "Example:\n  granule report runs/collapse")]
    Report {
        /// The folder of results; the work need not have ended
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// List the built-in scenes and campaigns, or print one
    #[command(after_help = "Example:\n  granule example silo > hopper.ron")]
    Example {
        /// The scene or campaign to print
        name: Option<String>,
    },
    /// Print a script with which a shell completes commands and options
    #[command(after_help = "Examples:\n  \
        granule completions bash > ~/.local/share/bash-completion/completions/granule\n  \
        granule completions fish > ~/.config/fish/completions/granule.fish")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct SceneArguments {
    /// A scene file, or the name of a built-in example
    pub scene: PathBuf,
    /// Override one value of the scene, as in materials.ore.friction=0.4; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl SceneArguments {
    pub fn load(&self) -> Result<Scene, SceneError> {
        Scene::load(&self.scene, &self.overrides())
    }

    pub fn overrides(&self) -> Vec<&str> {
        self.set.iter().map(String::as_str).collect()
    }
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub scene: SceneArguments,
    /// The folder for the results, by default `runs/` and the scene's name
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub work: WorkArguments,
    /// Go on from the folder's checkpoint, to the scene's duration
    #[arg(long, conflicts_with = "force")]
    pub resume: bool,
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_help_of_every_command_has_an_example_that_parses() {
        for command in Arguments::command().get_subcommands_mut() {
            let help = command.render_long_help().to_string();
            let (_, examples) = help.split_once("\nExample").unwrap_or_default();
            let mut is_shown = false;
            let is_command = |line: &&str| line.starts_with("  granule");
            for line in examples.lines().filter(is_command) {
                let words = line.split_whitespace().take_while(|word| *word != ">");
                let words = Vec::from_iter(words.map(|word| word.trim_matches('\'')));
                if let Err(error) = Arguments::try_parse_from(&words) {
                    panic!("{line}: {error}");
                }
                is_shown |= words[1] == command.get_name();
            }
            assert!(is_shown, "{help}");
        }
    }
}
