//! Reads a file, a pipe or a device in a way that a signal can cut short.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::sync::Arc;

use super::observer::ReadObserver;
use super::origin::Origin;
use super::pace::PipePacer;
use super::stream::Stream;
use crate::input::error::FatalError;
use crate::sys::os;

/// Makes a stream of an open file. Anything not known to be a regular file is read like a pipe.
pub fn stream(file: File, is_stdin: bool, observer: &dyn ReadObserver) -> Stream<'_> {
    let is_regular = os::is_regular(&file);
    let pacer = if is_regular {
        None
    } else {
        PipePacer::for_pipe(&file)
    };
    let file = Arc::new(file);
    let origin = Arc::new(Origin::new(&file, is_regular, is_stdin));
    let reader = InterruptibleFile {
        file,
        observer,
        origin: Arc::clone(&origin),
        may_block: !is_regular,
        pacer,
        left_after_signal: None,
    };
    Stream::with_origin(reader, origin)
}

/// A reader that reports its progress, and fails with [`FatalError::Interrupted`] after a signal.
struct InterruptibleFile<'a> {
    file: Arc<File>,
    observer: &'a dyn ReadObserver,
    origin: Arc<Origin>,
    /// Whether a read could wait for ever, and so must not start until there is something to read.
    may_block: bool,
    pacer: Option<PipePacer>,
    /// How many of the bytes that were in the pipe when a signal came are still unread.
    left_after_signal: Option<usize>,
}

impl InterruptibleFile<'_> {
    /// Reads once, or returns `None` if a signal comes first.
    fn read_unless_interrupted(&mut self, buffer: &mut [u8]) -> Option<io::Result<usize>> {
        while !self.observer.interrupted() {
            if self.may_block && !os::await_input(&self.file) {
                self.observer.advance(0);
                continue;
            }
            let result = if self.origin.is_stdin {
                os::read_stdin(&self.file, buffer)
            } else {
                (&*self.file).read(buffer)
            };
            match result {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // Some of the kernel's streams, such as `trace_pipe`, claim to be regular files.
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.may_block = true,
                // The same signal may have killed the writer, so this is not the true end.
                Ok(0) if self.observer.interrupted() => {}
                result => return Some(result),
            }
        }
        None
    }

    /// Reads only what was already in the pipe, so that those lines are not lost, and a writer
    /// that carries on cannot keep the program running.
    fn read_after_signal(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = match self.left_after_signal {
            Some(left) => left,
            None if self.may_block => os::bytes_waiting(&self.file),
            None => 0,
        };
        let len = (&*self.file).take(left as u64).read(buffer).unwrap_or(0);
        self.left_after_signal = Some(left - len);
        if len == 0 {
            return Err(FatalError::Interrupted.into());
        }
        Ok(len)
    }
}

impl Read for InterruptibleFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(pacer) = &mut self.pacer {
            pacer.before_read();
        }
        let Some(result) = self.read_unless_interrupted(buffer) else {
            return self.read_after_signal(buffer);
        };
        let len = result?;
        if let Some(pacer) = &mut self.pacer {
            pacer.after_read(&self.file, len, buffer.len());
            self.origin.set_slow_writer(pacer.is_writer_slow);
        }
        self.observer.advance(len);
        Ok(len)
    }
}
