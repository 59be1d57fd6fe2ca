//! Files, pipes and standard input, read in a way that a signal can cut short.
//!
//! Files are read and not mapped: memory stays flat, and a log that is truncated meanwhile
//! cannot crash us.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;

use super::{Source, Stop, Stream, os};
use crate::base::failure::Failure;

/// Looks on while inputs are read.
pub trait Watch: Sync {
    /// Called with the size of each read, and with 0 now and then while the writer is silent.
    fn advance(&self, bytes: usize);
    fn interrupted(&self) -> bool;
}

#[derive(Clone, PartialEq)]
pub enum Input {
    Stdin,
    Path(PathBuf),
}

impl Input {
    pub fn open<'a>(&self, watch: &'a dyn Watch) -> Source<'a> {
        let watched = self.file().and_then(|file| {
            let may_block = !file.metadata()?.is_file();
            if may_block {
                os::widen_pipe(&file);
            }
            let mut stream = Stream::new(Watched {
                file,
                watch,
                may_block,
                last_bytes: None,
            });
            stream.is_file = !may_block;
            Ok(stream)
        });
        (self.name(), watched)
    }

    fn name(&self) -> String {
        match self {
            Self::Stdin => "standard input".into(),
            Self::Path(path) => path.display().to_string(),
        }
    }

    fn file(&self) -> io::Result<File> {
        match self {
            Self::Stdin => os::stdin(),
            Self::Path(path) => os::open(path),
        }
    }

    fn metadata(&self) -> io::Result<Metadata> {
        match self {
            Self::Stdin => os::stdin()?.metadata(),
            Self::Path(path) => fs::metadata(path),
        }
    }

    pub fn is_pipe(&self) -> bool {
        self.metadata().is_ok_and(|metadata| os::is_pipe(&metadata))
    }

    fn check(&self) -> io::Result<()> {
        match (self, self.metadata()) {
            (_, Ok(metadata)) if metadata.is_dir() => Err(io::Error::other("Is a directory")),
            (Self::Stdin, _) => Ok(()),
            (Self::Path(path), metadata) => metadata.and_then(|_| os::check_readable(path)),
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
    let size = |input: &Input| {
        input
            .metadata()
            .ok()
            .filter(Metadata::is_file)
            .map(|m| m.len())
    };
    inputs.iter().map(size).sum()
}

struct Watched<'a> {
    file: File,
    watch: &'a dyn Watch,
    may_block: bool,
    /// After a signal, what is left of the bytes that were already waiting in the pipe.
    last_bytes: Option<usize>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.watch.interrupted() {
            if self.may_block && !os::await_input(&self.file) {
                self.watch.advance(0);
                continue;
            }
            match self.file.read(buffer) {
                Err(e) if e.kind() == ErrorKind::Interrupted => {}
                // Some of the kernel's streams, such as `trace_pipe`, pass for regular files.
                Err(e) if e.kind() == ErrorKind::WouldBlock => self.may_block = true,
                // Ctrl-C kills the writer too: that is no proper end for its last line.
                Ok(0) if self.watch.interrupted() => {}
                result => return result.inspect(|&len| self.watch.advance(len)),
            }
        }
        let waiting = || {
            if self.may_block {
                os::bytes_waiting(&self.file)
            } else {
                0
            }
        };
        let left = self.last_bytes.unwrap_or_else(waiting);
        let len = (&self.file).take(left as u64).read(buffer).unwrap_or(0);
        self.last_bytes = Some(left - len);
        if len == 0 {
            Err(Stop::Interrupted.into())
        } else {
            Ok(len)
        }
    }
}
