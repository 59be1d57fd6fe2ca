//! `--records`: counts several lines, such as a stack trace, as one.
//!
//! The work has two halves. While an input is locked, [`RecordFinder`] makes sure that each chunk
//! ends where a record starts. Each thread then calls [`join`] on its own chunk, with no lock.

use std::io;

use memchr::{memchr, memchr_iter, memrchr_iter};

use crate::input::decode::clean::copy_line;
use crate::notes::{Note, Notes};
use crate::text::blanks::{trim, trimmed};
use crate::text::escape::quote;
use crate::text::pattern::Matcher;

/// A longer record or quoted row is an error, so that a wrong regex or a stray quote cannot pull
/// the whole input into memory.
pub const LONGEST_RECORD: usize = 16 << 20;

/// The error for a record or row that starts `text` and passes [`LONGEST_RECORD`].
pub fn too_long(problem: &str, text: &[u8]) -> io::Error {
    let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or(text);
    io::Error::other(format!(
        "{problem} within the limit of {} MiB. It starts with {}",
        LONGEST_RECORD >> 20,
        quote(first_line)
    ))
}

/// Finds where a chunk can end without splitting a record.
pub struct RecordFinder {
    record_start: Matcher,
    raw: bool,
    /// How much of the text has been searched. No record starts there, except at the very start.
    searched: usize,
    /// A buffer for the cleaned copy of the line that is being tested.
    line: Vec<u8>,
}

impl RecordFinder {
    pub fn new(record_start: Matcher, raw: bool) -> Self {
        Self {
            record_start,
            raw,
            searched: 0,
            line: Vec::new(),
        }
    }

    /// The length of the records in these whole lines that are known to be complete. The text of
    /// the next call must start after them.
    pub fn whole_records_len(&mut self, text: &[u8], is_last: bool) -> io::Result<usize> {
        if text.len() > LONGEST_RECORD && !self.first_record_ends_within_limit(text) {
            return Err(too_long("a record does not end", text));
        }
        let len = if is_last {
            text.len()
        } else {
            self.last_record_start(text)
        };
        self.searched = text.len() - len;
        Ok(len)
    }

    fn first_record_ends_within_limit(&mut self, text: &[u8]) -> bool {
        let from = self.searched;
        let later_lines = memchr_iter(b'\n', &text[from..]).map(|end| from + end + 1);
        std::iter::once(from)
            .chain(later_lines)
            .take_while(|&start| start <= LONGEST_RECORD)
            .any(|start| self.is_later_record_start(text, start))
    }

    fn last_record_start(&mut self, text: &[u8]) -> usize {
        let from = self.searched;
        memrchr_iter(b'\n', &text[from..])
            .map(|end| from + end + 1)
            .chain([from])
            .find(|&start| self.is_later_record_start(text, start))
            .unwrap_or(0)
    }

    /// Whether the line at `start` starts a record other than the first.
    fn is_later_record_start(&mut self, text: &[u8], start: usize) -> bool {
        let Some(len) = memchr(b'\n', &text[start..]).filter(|_| start > 0) else {
            return false;
        };
        copy_line(&text[start..=start + len], self.raw, &mut self.line);
        self.record_start.is_match(&self.line)
    }
}

/// Makes each record of these clean lines one line, in place, and returns their new length.
///
/// One space replaces the white space between two lines of a record, and blank lines are dropped.
/// The lines before the first record make a record of their own.
pub fn join(
    text: &mut [u8],
    line_ends: &[u32],
    record_start: &mut Matcher,
    notes: &mut Notes,
) -> usize {
    // The output is `text[..kept]`, and its last record starts at `record`.
    let mut kept = 0;
    let mut record = 0;
    // How much white space ends that record. It is dropped if another line is added.
    let mut trailing_space = 0;
    let mut has_seen_start = false;
    let mut next_start = 0;
    for end in line_ends.iter().map(|&end| end as usize) {
        let start = std::mem::replace(&mut next_start, end + 1);
        let line = &text[start..end];
        let starts_record = record_start.is_match(line);
        let content = trimmed(line);
        if starts_record {
            if kept > record {
                text[kept] = b'\n';
                kept += 1;
            }
            record = kept;
            has_seen_start = true;
        } else if !has_seen_start && !content.is_empty() {
            notes.add(Note::NoRecordStart, trim(line), 1);
        }
        if content.is_empty() {
            continue;
        }
        if kept > record {
            kept -= trailing_space;
            text[kept] = b' ';
            kept += 1;
        }
        let content = start + content.start..start + content.end;
        let copied = if starts_record {
            start..end
        } else {
            content.clone()
        };
        trailing_space = copied.end - content.end;
        text.copy_within(copied.clone(), kept);
        kept += copied.len();
    }
    notes.add(Note::RecordStarted.when(has_seen_start), b"", 1);
    if kept > record {
        text[kept] = b'\n';
        kept += 1;
    }
    kept
}
