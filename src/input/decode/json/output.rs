//! Collects the rewritten lines until they are read.

use std::io;

use super::window::Stop;
use crate::syntax::json::PADDED_BLOCK;
use crate::sys::vectors::BLOCK;

/// The finished lines, and then the line that is being written.
#[derive(Default)]
pub struct Output {
    /// Only the first `len` bytes are text. The rest is room for copies of a fixed size.
    buffer: Vec<u8>,
    len: usize,
    finished_len: usize,
    /// How many of the finished bytes have been read.
    consumed: usize,
}

impl Output {
    pub fn has_finished_lines(&self) -> bool {
        self.consumed < self.finished_len
    }

    /// Ends a run of steps, the last of which may have been given up within a line.
    pub fn settle(&mut self, steps: Result<(), Stop>) -> io::Result<()> {
        self.restart_line();
        match steps {
            Err(Stop::Failed(error)) => Err(error),
            Ok(()) | Err(Stop::WouldWait) => Ok(()),
        }
    }

    /// Moves as much of the finished lines as fits into `buffer`, and returns its length.
    pub fn take(&mut self, buffer: &mut [u8]) -> usize {
        let len = buffer.len().min(self.finished_len - self.consumed);
        buffer[..len].copy_from_slice(&self.buffer[self.consumed..][..len]);
        self.consumed += len;
        if !self.has_finished_lines() {
            self.consumed = 0;
            self.finished_len = 0;
            self.len = 0;
        }
        len
    }

    #[inline]
    pub fn push(&mut self, text: &[u8]) {
        self.room(text.len()).copy_from_slice(text);
        self.len += text.len();
    }

    /// Adds the bytes of a block whose bits are set in `kept`, one run of them at a time.
    #[inline(always)]
    pub fn push_kept(&mut self, block: &[u8; PADDED_BLOCK], kept: u64) {
        let room = self.room(PADDED_BLOCK);
        let mut starts = kept & !(kept << 1);
        let mut ends = kept & !(kept >> 1);
        let mut written = 0;
        while starts != 0 {
            let start = starts.trailing_zeros() as usize;
            // The remainder changes nothing, but lets the compiler drop the check of the bounds.
            room[written % BLOCK..][..BLOCK].copy_from_slice(&block[start..][..BLOCK]);
            written += ends.trailing_zeros() as usize + 1 - start;
            starts &= starts - 1;
            ends &= ends - 1;
        }
        self.len += written;
    }

    /// Forgets what has been written of the current line.
    #[inline]
    pub fn restart_line(&mut self) {
        self.len = self.finished_len;
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.push(b"\n");
        self.finished_len = self.len;
    }

    /// Finishes a last line that the input left unfinished. It gets no line end, so that it is left
    /// out like any half-written line if the file is growing or a signal came.
    pub fn end_within_line(&mut self) {
        self.finished_len = self.len;
    }

    #[inline(always)]
    fn room(&mut self, len: usize) -> &mut [u8] {
        if self.buffer.len() < self.len + len {
            self.buffer.resize(self.len + len + PADDED_BLOCK, 0);
        }
        &mut self.buffer[self.len..][..len]
    }
}
