//! Rows of a table with a separator, in which a quoted value may hold line ends.

use std::io;

use memchr::{memchr, memrchr};

use super::records::{LONGEST_RECORD, too_long};
use crate::notes::{Note, Notes};
use crate::text::blanks::is_blank;
use crate::text::scan::{equal, mask, run_end, run_start, seek};

pub struct Rows {
    separator: Vec<u8>,
    /// Where the first row that has not been made one line starts.
    done: usize,
    /// While that row's quote is open, how far it has been searched.
    searched: Option<usize>,
}

enum Row {
    Ends(usize),
    /// A quote that opens here goes on past the end of the text.
    Open(usize),
    /// A quote that opens here was closed, lines later, by one that ends no value.
    Stray(usize),
}

impl Rows {
    pub fn new(separator: &[u8]) -> Self {
        Self {
            separator: separator.into(),
            done: 0,
            searched: None,
        }
    }

    /// Makes each row of these whole lines one line, and returns where the last whole row ends.
    /// The text keeps its length, by empty lines. A line whose quote never closes is emptied too.
    pub fn join(&mut self, text: &mut [u8], is_last: bool, notes: &mut Notes) -> io::Result<usize> {
        self.searched
            .take_if(|&mut from| is_last || closing_quote(text, from).0.is_some());
        while self.searched.is_none() {
            let Some(quote) = self.first_open_quote(text) else {
                self.done = text.len();
                break;
            };
            self.done += memrchr(b'\n', &text[self.done..quote]).map_or(0, |end| end + 1);
            let row = match self.row(text, quote) {
                Row::Open(_) if !is_last => {
                    self.searched = Some(0);
                    break;
                }
                Row::Open(quote) | Row::Stray(quote) => {
                    let end = seek(text, quote, |b| equal(b, b'\n'));
                    notes.add(Note::OpenQuote, text[self.done..end].trim_ascii_end(), 1);
                    text[self.done..end].fill(b'\n');
                    self.done..end + 1
                }
                Row::Ends(end) => {
                    flatten(&mut text[self.done..end]);
                    self.done..end + 1
                }
            };
            self.check(text, row.end)?;
            self.done = row.end;
        }
        if self.searched.is_some() {
            self.check(text, text.len())?;
            self.searched = Some(text.len());
        }
        Ok(self.done)
    }

    /// The text now starts `len` bytes later.
    pub fn advance(&mut self, len: usize) {
        self.done -= len;
        self.searched = self.searched.map(|searched| searched - len);
    }

    fn check(&self, text: &[u8], end: usize) -> io::Result<()> {
        match end - self.done > LONGEST_RECORD {
            true => Err(too_long("a quote does not close", &text[self.done..])),
            false => Ok(()),
        }
    }

    /// The first quote that opens a value and that its line does not close.
    fn first_open_quote(&self, text: &[u8]) -> Option<usize> {
        let (mut open, mut skipped) = (None, 0);
        for base in (self.done..text.len()).step_by(64) {
            let mut marks = mask(&text[base..], |b| equal(b, b'"') | equal(b, b'\n'));
            while marks != 0 {
                let at = base + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                match (text[at], open) {
                    (b'\n', Some(_)) => return open,
                    (b'\n', None) => {}
                    (_, None) => open = self.opens_value(text, at).then_some(at),
                    _ if at < skipped => {}
                    _ if text[at + 1] == b'"' => skipped = at + 2,
                    _ => open = None,
                }
            }
        }
        None
    }

    /// Follows a row from one of its opening quotes.
    fn row(&self, text: &[u8], mut at: usize) -> Row {
        while text[at] != b'\n' {
            let mut from = at + 1;
            if self.opens_value(text, at) {
                from = match closing_quote(text, from) {
                    (None, _) => return Row::Open(at),
                    (Some(end), true) if !self.ends_value(&text[end..]) => return Row::Stray(at),
                    (Some(end), _) => end,
                };
            }
            at = seek(text, from, |b| equal(b, b'"') | equal(b, b'\n'));
        }
        Row::Ends(at)
    }

    #[inline(always)]
    fn opens_value(&self, text: &[u8], quote: usize) -> bool {
        if quote > 0 && matches!(self.separator[..], [separator] if text[quote - 1] == separator) {
            return true;
        }
        let is_padding = |byte: &u8| is_blank(byte) && !self.separator.contains(byte);
        let head = &text[..run_start(text, quote, is_padding)];
        head.last().is_none_or(|&last| last == b'\n') || head.ends_with(&self.separator)
    }

    fn ends_value(&self, rest: &[u8]) -> bool {
        let next = &rest[run_end(rest, 0, |byte| {
            *byte == b'\r' || (is_blank(byte) && !self.separator.contains(byte))
        })..];
        next.starts_with(b"\n") || next.starts_with(&self.separator)
    }
}

/// Just past the first quote from `from` on that is not doubled, and whether a line ends before it.
#[inline(always)]
fn closing_quote(text: &[u8], mut from: usize) -> (Option<usize>, bool) {
    let mut spans_lines = false;
    loop {
        let at = seek(text, from, |b| equal(b, b'"') | equal(b, b'\n'));
        match text[at..] {
            [] => return (None, spans_lines),
            [b'"', b'"', ..] => from = at + 2,
            [b'"', ..] => return (Some(at + 1), spans_lines),
            _ => {
                (from, spans_lines) = (
                    memchr(b'"', &text[at..]).map_or(text.len(), |len| at + len),
                    true,
                )
            }
        }
    }
}

/// Turns each line end within a row into one space, and what that frees into empty lines.
fn flatten(row: &mut [u8]) {
    let mut kept = 0;
    for at in 0..row.len() {
        if !row[at..].starts_with(b"\r\n") {
            row[kept] = if row[at] == b'\n' { b' ' } else { row[at] };
            kept += 1;
        }
    }
    row[kept..].fill(b'\n');
}
