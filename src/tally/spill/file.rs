//! Writes lists of records to a temporary file, and reads them back.
//!
//! One file holds any number of lists, so few files are ever open. Nothing here returns an error: a
//! failure is recorded in the budget, which is checked before any report is printed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::budget::MemoryBudget;
use super::stored::{Stored, read_key, write_record};
use crate::sys::parallel::spin_then_lock;
use crate::text::scan::PaddedText;

/// Says where a list lies in its file. Several threads write to the file at once, so a list is in
/// pieces. Each piece holds whole records.
#[derive(Clone, Default)]
pub struct RecordsOnDisk {
    pieces: Vec<Range<u64>>,
}

/// A temporary file of records, which all threads share.
pub struct RecordFile<'a> {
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
    pub fn new_record_file(&self) -> Option<RecordFile<'_>> {
        let file = self.temporary_file()?;
        Some(RecordFile {
            open: Mutex::new(OpenFile { file, len: 0 }),
            budget: self,
        })
    }
}

impl RecordFile<'_> {
    /// Adds to the end of a list, which may be an empty one.
    pub fn writer(&self, list: RecordsOnDisk) -> RecordWriter<'_> {
        RecordWriter {
            file: self,
            buffer: Vec::new(),
            piece_bytes: self.budget.tuning.run_buffer_bytes,
            list,
        }
    }

    pub fn for_each_piece(&self, list: &RecordsOnDisk, mut visit: impl FnMut(&[u8])) {
        let mut buffer = Vec::new();
        for piece in &list.pieces {
            if self.read(piece, &mut buffer) {
                visit(&buffer);
            }
        }
    }

    pub(super) fn reader<V: Stored>(&self, run: &RecordsOnDisk) -> RunReader<'_, V> {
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

    /// Makes the buffer a copy of the piece, and says whether that worked.
    fn read(&self, piece: &Range<u64>, buffer: &mut Vec<u8>) -> bool {
        let len = (piece.end - piece.start) as usize;
        buffer.reserve_exact(len.saturating_sub(buffer.len()));
        buffer.resize(len, 0);
        // A long key must not leave every run with a large buffer.
        buffer.shrink_to(2 * self.budget.tuning.run_buffer_bytes);
        let outcome = self.with_file(|open| {
            open.file.seek(SeekFrom::Start(piece.start))?;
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

/// Writes one list of records.
pub struct RecordWriter<'a> {
    file: &'a RecordFile<'a>,
    buffer: Vec<u8>,
    /// The buffer is written as a piece once it is this long.
    piece_bytes: usize,
    list: RecordsOnDisk,
}

impl RecordWriter<'_> {
    #[inline]
    pub fn push(&mut self, key: PaddedText<'_>, value: &impl Stored) {
        write_record(key, value, &mut self.buffer);
        self.flush_if_full();
    }

    pub fn push_records(&mut self, records: &[u8]) {
        self.buffer.extend_from_slice(records);
        self.flush_if_full();
    }

    #[inline]
    fn flush_if_full(&mut self) {
        if self.buffer.len() >= self.piece_bytes {
            self.flush();
        }
    }

    pub fn finish(mut self) -> RecordsOnDisk {
        self.flush();
        self.list
    }

    fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        self.list.pieces.extend(self.file.append(&self.buffer));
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
    file: &'a RecordFile<'a>,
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
        let key_len = read_key(&mut rest).len;
        let key_end = self.buffer.len() - rest.len();
        self.key = key_end - key_len..key_end;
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
        self.next_record = 0;
        let piece = self.unread_pieces.pop();
        piece.is_some_and(|piece| self.file.read(&piece, &mut self.buffer))
    }
}
