//! What the command says when things go wrong, and the status with which it exits.
//!
//! Nothing here uses `eprintln!`, which panics on a closed pipe.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use stereon::{ErrorKind, Settings};

/// Why a subcommand stopped. Each message gives the cause and the remedy.
#[derive(Debug)]
pub enum Failure {
    /// Bad usage or a bad setting: exit status 2.
    Usage(String),
    /// Anything else: exit status 1.
    Other(String),
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    /// A fault in one file, or in reaching it.
    pub fn in_file(path: &Path, fault: impl Display) -> Self {
        Self::Other(format!("{}: {fault}", path.display()))
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Self::Usage(message) | Self::Other(message)) = self;
        formatter.write_str(message)
    }
}

impl From<stereon::Error> for Failure {
    fn from(error: stereon::Error) -> Self {
        match error.kind() {
            ErrorKind::Setting => Self::Usage(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

/// Tells the user that the next best thing was done, unless `log` asks for silence.
pub fn warn(settings: &Settings, message: impl Display) {
    if !settings.get("log").is_ok_and(|log| matches!(log.value.as_str(), "off" | "error")) {
        say(&message.to_string());
    }
}

/// Writes to standard output. A reader that has gone away wanted no more, which is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("Cannot write the output: {error}. Send it elsewhere.")))
        }
        _ => Ok(()),
    }
}

/// Reports a subcommand's outcome.
pub fn finish(outcome: Result<()>) -> ExitCode {
    let (message, status) = match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Usage(message)) => (message, 2),
        Err(Failure::Other(message)) => (message, 1),
    };
    say(&message);
    ExitCode::from(status)
}

/// Writes to standard error.
pub fn say(message: &str) {
    for line in message.lines() {
        // With standard error gone there is nobody left to tell.
        drop(writeln!(std::io::stderr(), "stereon: {line}"));
    }
}
