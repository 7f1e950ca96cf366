//! Errors and warnings. An error names the file, the place in it, the cause and the remedy.

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub(super) type Result<T, E = Problem> = std::result::Result<T, E>;

/// Why a model could not be made. Its text names the file, the cause and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {}. {}", subject(.path.as_deref()), .problem.cause, .problem.remedy)]
pub struct ModelError {
    path: Option<PathBuf>,
    problem: Problem,
}

impl ModelError {
    pub(super) fn new(path: Option<&Path>, problem: Problem) -> Self {
        Self { path: path.map(Path::to_owned), problem }
    }
}

fn subject(path: Option<&Path>) -> String {
    match path {
        Some(path) => format!("cannot load {}", path.display()),
        None => "cannot make a model".to_owned(),
    }
}

/// An error on its way up, before the file's name is known.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub cause: String,
    remedy: &'static str,
}

impl Problem {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: "Correct the file, or export the model again." }
    }

    pub fn cut_short(cause: impl Into<String>) -> Self {
        Self::new(cause).remedy("The file is cut short or damaged: copy or export it again.")
    }

    pub fn remedy(self, remedy: &'static str) -> Self {
        Self { remedy, ..self }
    }

    pub fn at(self, place: impl Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    pub fn on_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }
}

/// Text from a file, made safe for a terminal: short, and without control characters.
pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

/// As [`quote`], without the quotation marks.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 160;
    let mut characters = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let start: String = characters.by_ref().take(LONGEST).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

/// Warnings without repeats, and few enough to read.
#[derive(Default)]
pub(super) struct Warnings(pub Vec<String>);

impl Warnings {
    const MOST: usize = 32;

    pub fn add(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.0.len() > Self::MOST || self.0.contains(&warning) {
            return;
        }
        let full = self.0.len() == Self::MOST;
        self.0.push(if full { "Further warnings are not listed.".to_owned() } else { warning });
    }
}
