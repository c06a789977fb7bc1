//! The `granule` command: arguments, progress and messages.
//!
//! ```text
//! granule run collapse --set duration=1 --out runs/short
//! ```

mod arguments;
mod check;
mod compare;
mod messages;
mod packing;
mod packing_arguments;
mod progress;
mod run;
mod sweep;
mod train;
mod work;

use std::fmt::Write as _;
use std::process::ExitCode;

use clap::Parser;
use granule_scene::{Campaign, CompareError, Example, RunError, SceneError};

use arguments::{Arguments, Command};
use messages::Usage;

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
            || error.is::<SceneError>()
            || error.is::<CompareError>()
            || error.is::<Usage>()
        {
            Status::BadInput
        } else {
            Status::Failed
        }
    });
    ExitCode::from(status as u8)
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
