//! The inputs that the command line names.
//!
//! Files are read and not mapped: memory stays flat, and a log that is truncated meanwhile
//! cannot crash us.

pub mod interruptible;
mod pace;
pub mod positional;
pub mod stream;

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use super::{FatalError, Source};
use crate::failure::Failure;
use crate::sys::os;
use interruptible::ReadObserver;

#[derive(Clone, PartialEq)]
pub enum Input {
    Stdin,
    Path(PathBuf),
}

impl Input {
    pub fn open<'a>(&self, watch: &'a dyn ReadObserver) -> Source<'a> {
        let stream = self
            .file(watch)
            .map(|file| interruptible::stream(file, *self == Self::Stdin, watch));
        (self.name(), stream)
    }

    /// Whether it is standard input, and a pipe.
    pub fn is_piped(&self) -> bool {
        *self == Self::Stdin && os::stdin().is_ok_and(|stdin| os::is_pipe(&stdin))
    }

    /// Whether the user types it.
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

    fn file(&self, watch: &dyn ReadObserver) -> io::Result<File> {
        let Self::Path(path) = self else {
            return os::stdin();
        };
        loop {
            match os::open(path) {
                // The holder of a lease has been told, and the kernel ends it if that is not enough.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(10))
                }
                result => return result,
            }
            if watch.interrupted() {
                return Err(FatalError::Interrupted.into());
            }
        }
    }

    /// None if it cannot say what kind of file it is. That is no reason not to read it.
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

    fn check(&self) -> io::Result<()> {
        match self {
            _ if self.metadata().is_some_and(|metadata| metadata.is_dir()) => {
                Err(io::Error::other("Is a directory"))
            }
            Self::Stdin => Ok(()),
            Self::Path(path) => os::check_readable(path),
        }
    }
}

/// Names every input that cannot be read, before any time is spent on the others.
pub fn check(inputs: &[Input]) -> Vec<Failure> {
    let failure = |input: &Input| input.check().err().map(|e| Failure::of(&input.name(), &e));
    inputs.iter().filter_map(failure).collect()
}

/// The bytes to be read, when all the inputs are regular files.
pub fn total_size(inputs: &[Input]) -> Option<u64> {
    let size = |input: &Input| input.metadata().filter(Metadata::is_file).map(|m| m.len());
    inputs.iter().map(size).sum()
}
