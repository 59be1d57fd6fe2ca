//! Writes to standard output and standard error, even if another process that shares them has made
//! them non-blocking.

use std::io::{self, ErrorKind, Stderr, Stdout, Write};

use super::os;

/// A writer that waits for room where a plain write would fail with `WouldBlock`.
pub struct WaitingWriter<W> {
    stream: W,
    await_room: fn(&W),
}

pub fn stdout() -> WaitingWriter<Stdout> {
    WaitingWriter {
        stream: io::stdout(),
        await_room: os::await_room,
    }
}

pub fn stderr() -> WaitingWriter<Stderr> {
    WaitingWriter {
        stream: io::stderr(),
        await_room: os::await_room,
    }
}

impl<W> WaitingWriter<W> {
    fn retry_while_full<T>(
        &mut self,
        mut attempt: impl FnMut(&mut W) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.stream) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    (self.await_room)(&self.stream)
                }
                result => return result,
            }
        }
    }
}

impl<W: Write> Write for WaitingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry_while_full(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry_while_full(W::flush)
    }
}
