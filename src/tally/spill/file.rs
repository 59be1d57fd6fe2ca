//! One temporary file, which holds any number of runs of keys, so that few files are ever open.
//!
//! Nothing here returns an error. A failure goes to the budget, which is checked before any report.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::{MemoryBudget, Stored};
use crate::sys::parallel::lock_soon;

const BUFFER_SIZE: usize = if cfg!(test) { 24 } else { 32 << 10 };

/// Where a run's pieces lie in its file. Each piece holds whole records.
#[derive(Clone, Default)]
pub struct SortedRun(Vec<Range<u64>>);

pub struct RunFile<'a> {
    /// With its length.
    file: Mutex<(File, u64)>,
    budget: &'a MemoryBudget,
}

impl<'a> RunFile<'a> {
    pub(super) fn new(file: File, budget: &'a MemoryBudget) -> Self {
        Self {
            file: Mutex::new((file, 0)),
            budget,
        }
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer {
            file: self,
            buffer: Vec::new(),
            run: SortedRun::default(),
        }
    }

    pub fn reader<V: Stored>(&self, run: &SortedRun) -> Reader<'_, V> {
        let pieces = run.0.iter().rev().cloned().collect();
        Reader {
            file: self,
            pieces,
            buffer: Vec::new(),
            key: 0..0,
            next: 0,
            value: V::default(),
            hint: 0,
        }
    }

    fn at(
        &self,
        offset: Option<u64>,
        work: impl FnOnce(&mut File, &mut u64) -> io::Result<()>,
    ) -> bool {
        let (file, len) = &mut *lock_soon(&self.file);
        let result = || {
            file.seek(SeekFrom::Start(offset.unwrap_or(*len)))
                .and_then(|_| work(file, len))
        };
        self.budget.check().is_ok()
            && result()
                .inspect_err(|error| self.budget.fail_on(error))
                .is_ok()
    }
}

pub struct Writer<'a> {
    file: &'a RunFile<'a>,
    buffer: Vec<u8>,
    run: SortedRun,
}

impl Writer<'_> {
    #[inline]
    pub fn push(&mut self, key: &[u8], value: impl Stored) {
        (key.len() as u64).put(&mut self.buffer);
        self.buffer.extend_from_slice(key);
        value.put(&mut self.buffer);
        if self.buffer.len() >= BUFFER_SIZE {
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
        self.file.at(None, |file, len| {
            self.run.0.push(*len..*len + self.buffer.len() as u64);
            *len += self.buffer.len() as u64;
            file.write_all(&self.buffer)
        });
        self.buffer.clear();
    }
}

/// A key and its value, with a number that settles most comparisons.
#[derive(Clone, Copy)]
pub struct Record<'a, V> {
    pub key: &'a [u8],
    pub value: V,
    pub hint: u64,
}

pub struct Reader<'a, V> {
    file: &'a RunFile<'a>,
    /// Those still to be read, the next one last.
    pieces: Vec<Range<u64>>,
    buffer: Vec<u8>,
    next: usize,
    key: Range<usize>,
    value: V,
    pub(super) hint: u64,
}

impl<V: Stored> Reader<'_, V> {
    /// Moves to the next record, if there is one.
    #[inline]
    pub fn advance(&mut self) -> bool {
        if self.next == self.buffer.len() && !self.read_piece() {
            return false;
        }
        let mut rest = &self.buffer[self.next..];
        let (len, start) = (
            u64::take(&mut rest) as usize,
            self.buffer.len() - rest.len(),
        );
        rest = &rest[len..];
        (self.key, self.value) = (start..start + len, V::take(&mut rest));
        self.next = self.buffer.len() - rest.len();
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
        let Some(piece) = self.pieces.pop() else {
            return false;
        };
        let len = (piece.end - piece.start) as usize;
        self.buffer
            .reserve_exact(len.saturating_sub(self.buffer.len()));
        self.buffer.resize(len, 0);
        // A long key must not leave every run with a large buffer.
        self.buffer.shrink_to(2 * BUFFER_SIZE);
        self.next = 0;
        self.file.at(Some(piece.start), |file, _| {
            file.read_exact(&mut self.buffer)
        })
    }
}
