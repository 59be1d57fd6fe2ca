//! `--records`: the reader cuts chunks only where a record starts, and each thread joins the lines
//! of its own.

use std::io;

use memchr::{memchr_iter, memrchr_iter};

use crate::input::decode::clean::copy_line;
use crate::notes::{Note, Notes};
use crate::text::blanks::{trim, trimmed};
use crate::text::escape::quote;
use crate::text::pattern::Matcher;

pub const LONGEST_RECORD: usize = 16 << 20;

pub fn too_long(what: &str, text: &[u8]) -> io::Error {
    let line = text.split(|&byte| byte == b'\n').next().unwrap_or(text);
    io::Error::other(format!(
        "{what} within the limit of {} MiB, from {} on",
        LONGEST_RECORD >> 20,
        quote(line)
    ))
}

pub struct Records {
    start: Matcher,
    raw: bool,
    /// No line before this starts a record, but for the very first.
    searched: usize,
    line: Vec<u8>,
}

impl Records {
    pub fn new(start: Matcher, raw: bool) -> Self {
        Self {
            start,
            raw,
            searched: 0,
            line: Vec::new(),
        }
    }

    /// Where the last record of these whole lines starts, which may go on. The text is then cut there.
    pub fn last_start(&mut self, text: &[u8], is_last: bool) -> io::Result<usize> {
        let from = self.searched;
        if text.len() > LONGEST_RECORD {
            let starts = memchr_iter(b'\n', &text[from..]).map(|end| from + end + 1);
            let mut starts = [from]
                .into_iter()
                .chain(starts)
                .take_while(|&start| start <= LONGEST_RECORD);
            if !starts.any(|start| self.starts_at(text, start)) {
                return Err(too_long("a record does not end", text));
            }
        }
        let starts = memrchr_iter(b'\n', &text[from..]).map(|end| from + end + 1);
        let last = starts
            .chain([from])
            .find(|&start| self.starts_at(text, start));
        let cut = if is_last {
            text.len()
        } else {
            last.unwrap_or(0)
        };
        self.searched = text.len() - cut;
        Ok(cut)
    }

    fn starts_at(&mut self, text: &[u8], start: usize) -> bool {
        let Some(len) = memchr::memchr(b'\n', &text[start..]).filter(|_| start > 0) else {
            return false;
        };
        copy_line(&text[start..=start + len], self.raw, &mut self.line);
        self.start.is_match(&self.line)
    }
}

/// Makes each record of these clean lines one line, in place, and returns their new length. The
/// lines before the first record make one of their own.
pub fn join(text: &mut [u8], ends: &[u32], start: &mut Matcher, notes: &mut Notes) -> usize {
    // The record so far is `text[record..kept]`.
    let (mut record, mut kept, mut next, mut has_started) = (0, 0, 0, false);
    // The white space at its end, which goes if another line follows.
    let mut trailing = 0;
    for end in ends.iter().map(|&end| end as usize) {
        let first = std::mem::replace(&mut next, end + 1);
        let (starts_record, inner) = (
            start.is_match(&text[first..end]),
            trimmed(&text[first..end]),
        );
        let mut line = first + inner.start..first + inner.end;
        if starts_record {
            if kept > record {
                (text[kept], kept) = (b'\n', kept + 1);
            }
            (record, has_started) = (kept, true);
            line = if line.is_empty() { line } else { first..end };
        } else if !has_started && !line.is_empty() {
            notes.add(Note::NoRecordStart, trim(&text[first..end]), 1);
        }
        if kept > record && !line.is_empty() {
            kept -= trailing;
            (text[kept], kept) = (b' ', kept + 1);
        }
        text.copy_within(line.clone(), kept);
        kept += line.len();
        if !line.is_empty() {
            trailing = line.end - (first + inner.end);
        }
    }
    notes.add(Note::RecordStarted.when(has_started), b"", 1);
    if kept > record {
        (text[kept], kept) = (b'\n', kept + 1);
    }
    kept
}
