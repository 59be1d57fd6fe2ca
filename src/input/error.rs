//! The errors that end all reading. Any other error ends only the input that it came from.

use std::{error, fmt, io};

/// A reason to read no more inputs. It travels inside an [`io::Error`], so that it can pass
/// through any reader.
#[derive(Debug)]
pub enum FatalError {
    /// A signal came. What has been read is still reported.
    Interrupted,
    /// An input cannot be counted, for this reason, so a report would mislead.
    Refused(String),
}

impl FatalError {
    /// The fatal error that `error` carries, if it carries one.
    pub fn within(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl From<FatalError> for io::Error {
    fn from(fatal: FatalError) -> Self {
        // The kind is never `ErrorKind::Interrupted`, because readers answer that by trying again.
        Self::other(fatal)
    }
}

impl fmt::Display for FatalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Interrupted => f.write_str("interrupted"),
            Self::Refused(cause) => f.write_str(cause),
        }
    }
}

impl error::Error for FatalError {}
