//! The inputs that the command line names: how to open them, and what can be known before that.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use super::interruptible;
use super::observer::ReadObserver;
use super::stream::Stream;
use crate::failure::Failure;
use crate::input::error::FatalError;
use crate::sys::os;

/// How long to wait before trying again to open a file that another process holds a lease on.
const LEASE_RETRY_INTERVAL: Duration = Duration::from_millis(10);

/// An input's name in messages, and its bytes as saved or the reason why it could not be opened.
pub type Source<'a> = (String, io::Result<Stream<'a>>);

/// One input, not yet opened.
#[derive(Clone, PartialEq)]
pub enum Input {
    Stdin,
    Path(PathBuf),
}

impl Input {
    pub fn open<'a>(&self, observer: &'a dyn ReadObserver) -> Source<'a> {
        let stream = self
            .open_file(observer)
            .map(|file| interruptible::stream(file, *self == Self::Stdin, observer));
        (self.name(), stream)
    }

    /// Whether it is standard input, and a pipe.
    pub fn is_piped(&self) -> bool {
        *self == Self::Stdin && os::stdin().is_ok_and(|stdin| os::is_pipe(&stdin))
    }

    /// Whether it is a terminal, so that the user types the lines.
    pub fn is_typed(&self) -> bool {
        match self {
            Self::Stdin => io::stdin().is_terminal(),
            Self::Path(path) => {
                path.as_os_str() == "/dev/tty"
                    || (path.as_os_str() == "/dev/stdin" && Self::Stdin.is_typed())
            }
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".into(),
            Self::Path(path) => path.display().to_string(),
        }
    }

    fn open_file(&self, observer: &dyn ReadObserver) -> io::Result<File> {
        let Self::Path(path) = self else {
            return os::stdin();
        };
        loop {
            match os::open(path) {
                // Another process holds a lease on the file. It has now been told to let go, and
                // the kernel will break the lease if it does not.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(LEASE_RETRY_INTERVAL)
                }
                result => return result,
            }
            if observer.interrupted() {
                return Err(FatalError::Interrupted.into());
            }
        }
    }

    /// Returns `None` if the kind of file cannot be found out. It may still be readable.
    fn metadata(&self) -> Option<Metadata> {
        match self {
            Self::Stdin => os::stdin()
                .ok()
                .filter(|stdin| !os::is_pipe(stdin))?
                .metadata()
                .ok(),
            // On Windows, asking a named pipe would use up its one connection.
            Self::Path(path) if cfg!(windows) && path.to_string_lossy().starts_with(r"\\.\") => {
                None
            }
            Self::Path(path) => fs::metadata(path).ok(),
        }
    }

    fn check_readable(&self) -> io::Result<()> {
        match self {
            _ if self.metadata().is_some_and(|metadata| metadata.is_dir()) => {
                Err(io::Error::other(
                    "Is a directory, so nothing was counted. Name only files, as `find DIR -type f` lists them",
                ))
            }
            Self::Stdin => Ok(()),
            Self::Path(path) => os::check_readable(path),
        }
    }
}

/// Names every input that cannot be read, before any time is spent on the others.
pub fn unreadable_inputs(inputs: &[Input]) -> Vec<Failure> {
    let failure = |input: &Input| {
        input
            .check_readable()
            .err()
            .map(|e| Failure::of(&input.name(), &e))
    };
    inputs.iter().filter_map(failure).collect()
}

/// How many bytes there are to read, if all the inputs are regular files.
pub fn total_size(inputs: &[Input]) -> Option<u64> {
    let size = |input: &Input| input.metadata().filter(Metadata::is_file).map(|m| m.len());
    inputs.iter().map(size).sum()
}
