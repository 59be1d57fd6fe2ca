//! Reads a file, a pipe or a device in a way that a signal can cut short.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::pace::Pace;
use super::positional::PositionalFile;
use super::stream::Origin;
use crate::input::{FatalError, Stream};
use crate::sys::os;

/// Looks on while inputs are read.
pub trait ReadObserver: Sync {
    /// Called with the size of each read, and with 0 now and then while the writer is silent.
    fn advance(&self, bytes: usize);
    fn interrupted(&self) -> bool;
}

struct Watched<'a> {
    file: Arc<File>,
    watch: &'a dyn ReadObserver,
    origin: Arc<Origin>,
    may_block: bool,
    pace: Option<Pace>,
    /// After a signal, what is left of the bytes that were already waiting in the pipe.
    last_bytes: Option<usize>,
}

/// Whatever cannot say that it is a regular file is read as a pipe is.
pub fn stream(file: File, is_stdin: bool, watch: &dyn ReadObserver) -> Stream<'_> {
    let may_block = !os::is_regular(&file);
    let pace = may_block.then(|| Pace::of(&file)).flatten();
    let file = Arc::new(file);
    let metadata = file.metadata().ok().filter(|_| !may_block);
    let len = metadata.map(|metadata| metadata.len());
    let origin = Arc::new(Origin {
        is_file: !may_block,
        is_stdin,
        file: len.map(|len| (Arc::downgrade(&file), len)),
        ..Origin::default()
    });
    let direct = len
        .filter(|_| os::READS_BY_POSITION)
        .map(|len| PositionalFile {
            file: Arc::clone(&file),
            len,
            watch,
        });
    let mut stream = Stream::new(Watched {
        file,
        watch,
        origin: Arc::clone(&origin),
        may_block,
        pace,
        last_bytes: None,
    });
    (stream.origin, stream.direct) = (origin, direct);
    stream
}

impl Watched<'_> {
    fn read_until_interrupted(&mut self, buffer: &mut [u8]) -> Option<io::Result<usize>> {
        while !self.watch.interrupted() {
            if self.may_block && !os::await_input(&self.file) {
                self.watch.advance(0);
                continue;
            }
            let result = match self.origin.is_stdin {
                true => os::read_stdin(&self.file, buffer),
                false => (&*self.file).read(buffer),
            };
            match result {
                Err(e) if e.kind() == ErrorKind::Interrupted => {}
                // Some of the kernel's streams, such as `trace_pipe`, pass for regular files.
                Err(e) if e.kind() == ErrorKind::WouldBlock => self.may_block = true,
                Ok(0) if self.watch.interrupted() => {}
                result => return Some(result),
            }
        }
        None
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.pace.iter_mut().for_each(Pace::before_read);
        if let Some(result) = self.read_until_interrupted(buffer) {
            let len = result?;
            if let Some(pace) = &mut self.pace {
                pace.after_read(&self.file, len, buffer.len());
                self.origin.is_slow.store(pace.is_slow, Ordering::Relaxed);
            }
            self.watch.advance(len);
            return Ok(len);
        }
        let waiting = || {
            if self.may_block {
                os::bytes_waiting(&self.file)
            } else {
                0
            }
        };
        let left = self.last_bytes.unwrap_or_else(waiting);
        let len = (&*self.file).take(left as u64).read(buffer).unwrap_or(0);
        self.last_bytes = Some(left - len);
        if len == 0 {
            Err(FatalError::Interrupted.into())
        } else {
            Ok(len)
        }
    }
}
