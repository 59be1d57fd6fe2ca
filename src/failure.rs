//! What can go wrong, and how the user hears of it.

use std::io::{self, Write};

use crate::sys::output;
use crate::text::escape::escape;

/// The cause of an exit with status 1, worded for the user.
#[derive(Debug, PartialEq)]
pub struct Failure(pub String);

impl Failure {
    /// Words an error of the operating system as `cat` does: the subject, a colon, and the cause.
    pub fn of(subject: &str, error: &io::Error) -> Self {
        let text = error.to_string();
        let cause = text.split(" (os error ").next().unwrap_or(&text);
        Self(format!("{subject}: {cause}"))
    }
}

/// Why there is no report, or not all of it.
pub enum Error {
    /// What was read would not make a true report.
    Refused(Vec<Failure>),
    /// The flags do not suit the input, which could not be known until it was read.
    Usage(String),
    /// A signal came, and a report of only a part of the input would mislead.
    Interrupted,
    /// The report could not be written.
    Output(io::Error),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Refused(vec![failure])
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Prints one line on standard error. It is escaped, because messages quote logs and file names.
pub fn say(message: &str) {
    let line = format!("counts: {}\n", escape(message.as_bytes()));
    // With standard error gone there is nobody left to tell.
    let _ = output::stderr().write_all(line.as_bytes());
}
