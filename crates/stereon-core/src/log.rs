//! Log lines: to the host's callback, else to standard error.

use std::fmt;
use std::io::Write;

/// How much stereon says. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LogLevel {
    /// Nothing.
    Off,
    /// A frame could not be drawn in stereo.
    Error,
    /// A setting was ignored, or the next best thing was done.
    Warn,
    /// The mode and route, when they change.
    Info,
    /// Targets, when they are made.
    Debug,
}

/// Receives log lines in place of standard error.
pub type LogSink = Box<dyn Fn(LogLevel, &str) + Send>;

pub(crate) struct Log {
    sink: Option<LogSink>,
}

impl Log {
    pub fn new(sink: Option<LogSink>) -> Self {
        Self { sink }
    }

    pub fn write(&self, limit: LogLevel, level: LogLevel, line: fmt::Arguments) {
        if level > limit {
            return;
        }
        match &self.sink {
            Some(sink) => sink(level, &line.to_string()),
            // `eprintln!` panics when standard error is closed.
            None => drop(writeln!(std::io::stderr(), "stereon: {line}")),
        }
    }
}
