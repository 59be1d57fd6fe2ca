//! Standard output and error, which another process that shares them may have made non-blocking.

use std::io::{self, ErrorKind, Stderr, Stdout, Write};

use super::os;

/// Waits for room where a bare write would fail.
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
    fn insist<T>(&mut self, mut attempt: impl FnMut(&mut W) -> io::Result<T>) -> io::Result<T> {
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
        self.insist(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.insist(W::flush)
    }
}
