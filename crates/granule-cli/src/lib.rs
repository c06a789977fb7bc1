//! The `granule` command: arguments, progress and messages.
//!
//! ```text
//! granule run collapse --set duration=1 --out runs/short
//! ```
//!
//! The library lets the Python package hold the same command. It has no public interface: programs use `granule-run`.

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
mod signals;
mod sweep;
mod train;
mod verify;
mod work;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use granule_format::Example;
use granule_study::{Campaign, CompareError};

use arguments::{Arguments, Command};
#[doc(hidden)]
pub use {messages::Audience, work::simd_level};

/// The exit statuses. Clap also exits with 2 for bad arguments.
#[derive(Clone, Copy)]
enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// Does what the `arguments` ask, and returns the exit status. It takes over the process's signals, and may end the process.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>, audience: Audience) -> u8 {
    messages::address(audience);
    let result = match Arguments::parse_from(arguments).command {
        Command::Run(given) => work::start(&given.work, || run::run(&given)),
        Command::Check(scene) => check::check(&scene),
        Command::Pack(given) => work::start(&given.work, || packing::run(&given, None)),
        Command::Shear(given) => work::start(&given.packing.work, || {
            packing::run(&given.packing, Some(given.deformation()?))
        }),
        Command::Sweep(given) => work::start(&given.work, || sweep::sweep(&given)),
        Command::Train(given) => work::start(&given.work, || train::train(&given)),
        Command::Compare(given) => compare::compare(&given),
        Command::Verify(given) => work::start(&given.work, || verify::verify(&given)),
        Command::Report { folder } => report::report(&folder),
        Command::Completions { shell } => completions(shell),
        Command::Example { name } => example(name.as_deref()),
    };
    let status = result.unwrap_or_else(|error| {
        messages::error(&error);
        let is_bad_input = messages::folder_fix(&error).is_some()
            || messages::bad_input(&error).is_some()
            || error.is::<CompareError>()
            || report::is_bad_input(&error);
        if is_bad_input {
            Status::BadInput
        } else {
            Status::Failed
        }
    });
    status as u8
}

fn completions(shell: Shell) -> anyhow::Result<Status> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "granule", &mut script);
    messages::output(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}

fn example(name: Option<&str>) -> anyhow::Result<Status> {
    let all = [Example::ALL, Campaign::EXAMPLES].concat();
    let width = (all.iter().map(|example| example.name.len())).fold(0, usize::max);
    let line = |example: &Example| format!("{:width$}  {}\n", example.name, example.summary());
    let [scenes, campaigns] =
        [Example::ALL, Campaign::EXAMPLES].map(|list| String::from_iter(list.iter().map(line)));
    messages::output(&match name {
        Some(name) => Example::among(&all, name)?.text.to_owned(),
        None => format!("{scenes}\nCampaigns, for `granule sweep`:\n{campaigns}"),
    })?;
    Ok(Status::Done)
}
