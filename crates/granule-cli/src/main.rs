//! The `granule` command. `docs/commands.md` is its manual.

use std::process::ExitCode;

use granule_cli::Audience;

fn main() -> ExitCode {
    ExitCode::from(granule_cli::main(std::env::args_os(), Audience::Person))
}
