//! The `granule` command: arguments, progress and messages.
//!
//! ```text
//! granule run collapse --set duration=1 --out runs/short
//! ```

mod arguments;
mod check;
mod compare;
mod comparison_folder;
mod messages;
mod packing;
mod packing_arguments;
mod progress;
mod report;
mod run;
mod sweep;
mod train;
mod work;

use std::fmt::Write as _;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use granule_format::Example;
use granule_run::RunError;
use granule_study::{Campaign, CompareError};

use arguments::{Arguments, Command};

/// The exit statuses. Clap also exits with 2 for bad arguments.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(scene) => check::check(&scene),
        Command::Pack(arguments) => packing::run(&arguments, None),
        Command::Shear(arguments) => {
            packing::run(&arguments.packing, Some(arguments.deformation()))
        }
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::Train(arguments) => train::train(&arguments),
        Command::Compare(arguments) => compare::compare(&arguments),
        Command::Report { folder } => report::report(&folder),
        Command::Completions { shell } => completions(shell),
        Command::Example { name } => example(name.as_deref()),
    };
    let status = result.unwrap_or_else(|error| {
        messages::error(&error);
        let is_folder = matches!(
            error.downcast_ref(),
            Some(
                RunError::Occupied(_)
                    | RunError::OtherCampaign(_)
                    | RunError::InputAmongResults(_)
                    | RunError::ForeignScene(_)
                    | RunError::Folder { .. }
            )
        );
        if is_folder
            || messages::bad_input(&error).is_some()
            || error.is::<CompareError>()
            || report::is_bad_input(&error)
        {
            Status::BadInput
        } else {
            Status::Failed
        }
    });
    ExitCode::from(status as u8)
}

fn completions(shell: Shell) -> anyhow::Result<Status> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "granule", &mut script);
    messages::output(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}

fn example(name: Option<&str>) -> anyhow::Result<Status> {
    let mut text = String::new();
    let all = [Example::ALL, Campaign::EXAMPLES].concat();
    match name {
        Some(name) => text += Example::among(&all, name)?.text,
        None => {
            let lengths = all.iter().map(|example| example.name.len());
            let width = lengths.max().unwrap_or(0);
            for example in Example::ALL {
                writeln!(text, "{:width$}  {}", example.name, example.summary())?;
            }
            text += "\nCampaigns, for `granule sweep`:\n";
            for example in Campaign::EXAMPLES {
                writeln!(text, "{:width$}  {}", example.name, example.summary())?;
            }
        }
    }
    messages::output(&text)?;
    Ok(Status::Done)
}
