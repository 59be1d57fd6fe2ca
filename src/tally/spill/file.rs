//! Writes runs of records to a temporary file, and reads them back.
//!
//! One file holds any number of runs, so few files are ever open. Nothing here returns an error: a
//! failure is recorded in the budget, which is checked before any report is printed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::budget::MemoryBudget;
use super::stored::Stored;
use crate::sys::parallel::spin_then_lock;

/// Says where a run lies in its file. Several threads write to the file at once, so a run is in
/// pieces. Each piece holds whole records.
#[derive(Clone, Default)]
pub struct SortedRun {
    pieces: Vec<Range<u64>>,
}

/// A temporary file of runs, which all threads share.
pub struct RunFile<'a> {
    open: Mutex<OpenFile>,
    pub(super) budget: &'a MemoryBudget,
}

struct OpenFile {
    file: File,
    len: u64,
}

impl MemoryBudget {
    /// Makes a file for the keys that are over the budget. There is none if they must stay in
    /// memory, or if making it failed.
    pub fn new_run_file(&self) -> Option<RunFile<'_>> {
        let file = self.temporary_file()?;
        Some(RunFile {
            open: Mutex::new(OpenFile { file, len: 0 }),
            budget: self,
        })
    }
}

impl RunFile<'_> {
    /// Starts a new run.
    pub fn writer(&self) -> RunWriter<'_> {
        RunWriter {
            file: self,
            buffer: Vec::new(),
            piece_bytes: self.budget.tuning.run_buffer_bytes,
            run: SortedRun::default(),
        }
    }

    pub(super) fn reader<V: Stored>(&self, run: &SortedRun) -> RunReader<'_, V> {
        RunReader {
            file: self,
            unread_pieces: run.pieces.iter().rev().cloned().collect(),
            buffer: Vec::new(),
            next_record: 0,
            key: 0..0,
            value: V::default(),
            hint: 0,
        }
    }

    /// Writes a piece at the end of the file, and returns where it lies.
    fn append(&self, piece: &[u8]) -> Option<Range<u64>> {
        self.with_file(|open| {
            let start = open.file.seek(SeekFrom::Start(open.len))?;
            open.file.write_all(piece)?;
            open.len += piece.len() as u64;
            Ok(start..open.len)
        })
    }

    /// Fills the buffer from the file, and says whether that worked.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> bool {
        let outcome = self.with_file(|open| {
            open.file.seek(SeekFrom::Start(offset))?;
            open.file.read_exact(buffer)
        });
        outcome.is_some()
    }

    /// Runs `work` on the locked file, unless something has failed before, and records its error.
    fn with_file<T>(&self, work: impl FnOnce(&mut OpenFile) -> io::Result<T>) -> Option<T> {
        let mut open = spin_then_lock(&self.open);
        self.budget.check().ok()?;
        work(&mut open)
            .inspect_err(|error| self.budget.record_io_error(error))
            .ok()
    }
}

/// Writes one run. The caller must push the records in their order.
pub struct RunWriter<'a> {
    file: &'a RunFile<'a>,
    buffer: Vec<u8>,
    /// The buffer is written as a piece once it is this long.
    piece_bytes: usize,
    run: SortedRun,
}

impl RunWriter<'_> {
    #[inline]
    pub fn push(&mut self, key: &[u8], value: impl Stored) {
        (key.len() as u64).put(&mut self.buffer);
        self.buffer.extend_from_slice(key);
        value.put(&mut self.buffer);
        if self.buffer.len() >= self.piece_bytes {
            self.flush();
        }
    }

    pub fn finish(mut self) -> SortedRun {
        self.flush();
        self.run
    }

    fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        self.run.pieces.extend(self.file.append(&self.buffer));
        self.buffer.clear();
    }
}

/// A key and its value.
#[derive(Clone, Copy)]
pub struct Record<'a, V> {
    pub key: &'a [u8],
    pub value: V,
    /// A number that the order of the run derives from the key. It settles most comparisons without
    /// a look at the key. It is not stored in the file.
    pub hint: u64,
}

/// Reads one run, a piece at a time, and holds its current record.
pub(super) struct RunReader<'a, V> {
    file: &'a RunFile<'a>,
    /// These are in reverse order, so that the next one can be popped.
    unread_pieces: Vec<Range<u64>>,
    buffer: Vec<u8>,
    /// Where the record after the current one starts in the buffer.
    next_record: usize,
    /// Where the current key lies in the buffer.
    key: Range<usize>,
    value: V,
    pub(super) hint: u64,
}

impl<V: Stored> RunReader<'_, V> {
    /// Moves to the next record, if there is one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        if self.next_record == self.buffer.len() && !self.read_piece() {
            return false;
        }
        let mut rest = &self.buffer[self.next_record..];
        let key_len = u64::take(&mut rest) as usize;
        let key_start = self.buffer.len() - rest.len();
        self.key = key_start..key_start + key_len;
        rest = &rest[key_len..];
        self.value = V::take(&mut rest);
        self.next_record = self.buffer.len() - rest.len();
        true
    }

    #[inline]
    pub fn record(&self) -> Record<'_, V> {
        Record {
            key: &self.buffer[self.key.clone()],
            value: self.value,
            hint: self.hint,
        }
    }

    fn read_piece(&mut self) -> bool {
        let Some(piece) = self.unread_pieces.pop() else {
            return false;
        };
        let len = (piece.end - piece.start) as usize;
        self.buffer
            .reserve_exact(len.saturating_sub(self.buffer.len()));
        self.buffer.resize(len, 0);
        // A long key must not leave every run with a large buffer.
        self.buffer
            .shrink_to(2 * self.file.budget.tuning.run_buffer_bytes);
        self.next_record = 0;
        self.file.read_at(piece.start, &mut self.buffer)
    }
}
