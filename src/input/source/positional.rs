//! Lets several threads read one plain file at the same time.
//!
//! The threads take turns only to reserve a range that ends at a line end. Each then copies its
//! own range with a read at a position, which does not depend on the file's shared position.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};

use super::observer::ReadObserver;
use crate::notes::{Note, Notes};
use crate::sys::os;
use crate::tuning::input::LINE_END_PROBE_BYTES;

/// A regular file from which ranges can be reserved.
#[derive(Clone)]
pub struct PositionalFile<'a> {
    pub file: Arc<File>,
    /// Nothing past this length is reserved. The kernel's own files, as in `/proc`, must be read in
    /// order, and they are kept out because they report a length of 0.
    pub opened_len: u64,
    pub observer: &'a dyn ReadObserver,
}

/// A range of whole lines that one thread is to read.
pub struct ReservedRange<'a> {
    source: PositionalFile<'a>,
    range: Range<u64>,
}

/// The result of reading a range. The lines before an error are still counted.
pub struct RangeRead {
    /// This is less than the length of the range if the file has shrunk or failed.
    pub whole_lines_len: usize,
    pub error: Option<io::Error>,
}

impl<'a> PositionalFile<'a> {
    /// Reserves about `size` bytes of lines, and moves the file's position past them. The range
    /// also covers the `carried` bytes before the position, which are the start of its first line.
    ///
    /// Returns `None` near the end of the file, at a long line, after a signal or on an error. A
    /// sequential read deals with all of those.
    pub fn reserve(&self, carried: usize, size: usize) -> Option<ReservedRange<'a>> {
        let mut file = &*self.file;
        let position = file.stream_position().ok()?;
        let earliest_end = position + size as u64;
        if earliest_end >= self.opened_len || self.observer.interrupted() {
            return None;
        }
        let mut probe = [0; LINE_END_PROBE_BYTES];
        let probed = os::read_at(file, &mut probe, earliest_end).ok()?;
        let start = position.checked_sub(carried as u64)?;
        let end = earliest_end + memchr(b'\n', &probe[..probed])? as u64 + 1;
        file.seek(SeekFrom::Start(end)).ok()?;
        self.observer.advance((end - position) as usize);
        Some(ReservedRange {
            source: self.clone(),
            range: start..end,
        })
    }
}

impl ReservedRange<'_> {
    pub fn len(&self) -> usize {
        (self.range.end - self.range.start) as usize
    }

    /// Reads the range into the start of `buffer`, which must have room for it.
    pub fn read(self, buffer: &mut [u8], notes: &mut Notes) -> RangeRead {
        let buffer = &mut buffer[..self.len()];
        let mut filled = 0;
        let mut error = None;
        while filled < buffer.len() && error.is_none() {
            let position = self.range.start + filled as u64;
            match os::read_at(&self.source.file, &mut buffer[filled..], position) {
                Ok(0) => break,
                Ok(len) => filled += len,
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => error = Some(cause),
            }
        }
        let whole_lines_len = memrchr(b'\n', &buffer[..filled]).map_or(0, |last| last + 1);
        if whole_lines_len < filled && error.is_none() {
            notes.add(Note::Unfinished, &buffer[whole_lines_len..filled], 1);
        }
        RangeRead {
            whole_lines_len,
            error,
        }
    }
}
