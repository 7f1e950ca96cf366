//! The `stereon` command.
//!
//! A subcommand is a module with an `Args` and a `run`, and a variant of [`Command`].
#![forbid(unsafe_code)]

mod convert;
mod flags;
mod output;
mod photo;
mod report;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Stereo pictures for any display
#[derive(Parser)]
#[command(name = "stereon", version, args_override_self = true, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Turn a stereo photo, or a picture for each eye, into another mode or format
    Convert(convert::Args),
}

fn main() -> ExitCode {
    report::finish(match Cli::parse().command {
        Command::Convert(args) => convert::run(&args),
    })
}
