//! Joins the lines of a CSV row whose quoted value holds line ends.
//!
//! Later stages can then take each line for a row. The text keeps its length: the bytes that are
//! freed become empty lines, which a table ignores.

use std::io;

use memchr::{memchr, memrchr};

use super::records::{LONGEST_RECORD, too_long};
use crate::notes::{Note, Notes};
use crate::syntax::quotes::QuoteMasks;
use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::blanks::is_blank;
use crate::text::scan::{equal, mask, run_end, run_start, seek};
use crate::tuning::{FastPath, Tuning};

/// Joins the rows of one input, and remembers how far it got between reads.
pub struct RowJoiner {
    separator: Vec<u8>,
    /// This is `None` if the fast path `QuoteMasks` is off.
    vectors: Option<Vectors>,
    /// Where the first row that has not been joined starts.
    row_start: usize,
    /// While that row waits for a closing quote, how far the text has been searched for one.
    searched_for_quote: Option<usize>,
}

/// What was found by following a row to its end. Each case holds a position in the text.
enum RowEnd {
    /// The row ends at this LF.
    LineFeed(usize),
    /// The quote here is still open at the end of the text.
    UnclosedQuote(usize),
    /// The quote here is next matched, lines later, by one that does not end a value. So it was
    /// probably never meant to open one.
    StrayQuote(usize),
}

impl RowJoiner {
    pub fn new(separator: &[u8], tuning: &Tuning) -> Self {
        Self {
            separator: separator.into(),
            vectors: tuning
                .uses(FastPath::QuoteMasks)
                .then(|| Vectors::new(tuning)),
            row_start: 0,
            searched_for_quote: None,
        }
    }

    /// Makes each row of these whole lines one line, and returns where the last whole row ends. A
    /// line whose quote never closes is emptied, with a note.
    pub fn join(&mut self, text: &mut [u8], is_last: bool, notes: &mut Notes) -> io::Result<usize> {
        if let Some(from) = self.searched_for_quote.take()
            && !is_last
            && closing_quote(text, from).is_none()
        {
            return self.wait_for_closing_quote(text);
        }
        while let Some(quote) = self.first_open_quote(text) {
            self.row_start += memrchr(b'\n', &text[self.row_start..quote]).map_or(0, |end| end + 1);
            let end = match self.find_row_end(text, quote) {
                RowEnd::UnclosedQuote(_) if !is_last => return self.wait_for_closing_quote(text),
                RowEnd::UnclosedQuote(quote) | RowEnd::StrayQuote(quote) => {
                    let end = seek(text, quote, |b| equal(b, b'\n'));
                    notes.add(
                        Note::OpenQuote,
                        text[self.row_start..end].trim_ascii_end(),
                        1,
                    );
                    text[self.row_start..end].fill(b'\n');
                    end
                }
                RowEnd::LineFeed(end) => {
                    join_lines(&mut text[self.row_start..end]);
                    end
                }
            };
            self.check_row_len(text, end + 1)?;
            self.row_start = end + 1;
        }
        self.row_start = text.len();
        Ok(self.row_start)
    }

    /// Takes account of `len` bytes having been removed from the start of the text.
    pub fn advance(&mut self, len: usize) {
        self.row_start -= len;
        self.searched_for_quote = self.searched_for_quote.map(|searched| searched - len);
    }

    /// Leaves the current row for when there is more text, and returns where it starts.
    fn wait_for_closing_quote(&mut self, text: &[u8]) -> io::Result<usize> {
        self.check_row_len(text, text.len())?;
        self.searched_for_quote = Some(text.len());
        Ok(self.row_start)
    }

    fn check_row_len(&self, text: &[u8], end: usize) -> io::Result<()> {
        if end - self.row_start > LONGEST_RECORD {
            return Err(too_long("a quote does not close", &text[self.row_start..]));
        }
        Ok(())
    }

    /// The first quote that opens a value and that its line does not close.
    fn first_open_quote(&self, text: &[u8]) -> Option<usize> {
        let mut open_quote = None;
        let mut skip_until = 0;
        // Many tables have no quotes at all, and this passes over those far faster.
        memchr(b'"', &text[self.row_start..])?;
        let start = self.skip_plain_rows(text);
        let first_quote = start + memchr(b'"', &text[start..])?;
        for block_start in (first_quote..text.len()).step_by(BLOCK) {
            let mut found = mask(&text[block_start..], |b| equal(b, b'"') | equal(b, b'\n'));
            while found != 0 {
                let at = block_start + found.trailing_zeros() as usize;
                found &= found - 1;
                match (text[at], open_quote) {
                    (b'\n', Some(_)) => return open_quote,
                    (b'\n', None) => {}
                    (_, None) => open_quote = self.opens_value(text, at).then_some(at),
                    _ if at < skip_until => {}
                    // A doubled quote is part of the value.
                    _ if text[at + 1] == b'"' => skip_until = at + 2,
                    _ => open_quote = None,
                }
            }
        }
        None
    }

    /// A fast path: it passes over the lines whose quotes all open directly at the start of a value and
    /// close again. It returns the start of the first line that it is not sure of.
    fn skip_plain_rows(&self, text: &[u8]) -> usize {
        let text = &text[self.row_start..];
        let (Some(vectors), &[separator]) = (self.vectors, &self.separator[..]) else {
            return self.row_start;
        };
        let checked_len = vectors.run(
            #[inline(always)]
            |vectors| {
                let mut masks = QuoteMasks::AT_LINE_START;
                let mut checked_len = 0;
                for block in text.as_chunks().0 {
                    let places_of = |byte: u8| vectors.mask(block, |b| equal(b, byte));
                    let line_feeds = places_of(b'\n');
                    let separators = places_of(separator) | line_feeds;
                    let quoted = masks.read(places_of(b'"'), separators, vectors);
                    if quoted.stray_quotes | (quoted.bytes & line_feeds) != 0 {
                        break;
                    }
                    checked_len += BLOCK;
                }
                checked_len
            },
        );
        self.row_start + memrchr(b'\n', &text[..checked_len]).map_or(0, |end| end + 1)
    }

    /// Follows a row from the opening quote at `at`.
    fn find_row_end(&self, text: &[u8], mut at: usize) -> RowEnd {
        while text[at] != b'\n' {
            let mut from = at + 1;
            if self.opens_value(text, at) {
                let Some(closing) = closing_quote(text, from) else {
                    return RowEnd::UnclosedQuote(at);
                };
                if closing.is_on_later_line && !self.ends_value(&text[closing.end..]) {
                    return RowEnd::StrayQuote(at);
                }
                from = closing.end;
            }
            at = seek(text, from, |b| equal(b, b'"') | equal(b, b'\n'));
        }
        RowEnd::LineFeed(at)
    }

    /// Whether only padding comes between this quote and a separator or the start of its line.
    #[inline]
    fn opens_value(&self, text: &[u8], quote: usize) -> bool {
        if quote > 0 && matches!(self.separator[..], [separator] if text[quote - 1] == separator) {
            return true;
        }
        let before = &text[..run_start(text, quote, |byte| self.is_padding(byte))];
        before.last().is_none_or(|&last| last == b'\n') || before.ends_with(&self.separator)
    }

    /// Whether only padding comes before the next separator or line end in `rest`.
    fn ends_value(&self, rest: &[u8]) -> bool {
        let next = &rest[run_end(rest, 0, |byte| *byte == b'\r' || self.is_padding(byte))..];
        next.starts_with(b"\n") || next.starts_with(&self.separator)
    }

    #[inline]
    fn is_padding(&self, byte: &u8) -> bool {
        is_blank(byte) && !self.separator.contains(byte)
    }
}

/// The quote that closes a value.
struct ClosingQuote {
    /// The position just past it.
    end: usize,
    is_on_later_line: bool,
}

/// The first quote from `from` on that is not doubled.
#[inline]
fn closing_quote(text: &[u8], mut from: usize) -> Option<ClosingQuote> {
    let mut is_on_later_line = false;
    loop {
        let at = seek(text, from, |b| equal(b, b'"') | equal(b, b'\n'));
        match text[at..] {
            [] => return None,
            [b'"', b'"', ..] => from = at + 2,
            [b'"', ..] => {
                return Some(ClosingQuote {
                    end: at + 1,
                    is_on_later_line,
                });
            }
            _ => {
                is_on_later_line = true;
                from = at + memchr(b'"', &text[at..])?;
            }
        }
    }
}

/// Turns each LF or CRLF within a row into one space, and fills the freed bytes with LFs.
fn join_lines(row: &mut [u8]) {
    let mut kept = 0;
    for at in 0..row.len() {
        if !row[at..].starts_with(b"\r\n") {
            row[kept] = if row[at] == b'\n' { b' ' } else { row[at] };
            kept += 1;
        }
    }
    row[kept..].fill(b'\n');
}

#[test]
fn skipping_plain_rows_changes_nothing() {
    let mut rng = fastrand::Rng::with_seed(1);
    let usual = [
        "abc",
        ",",
        "\n",
        ",\"d, e\",",
        ",\"\"\"\"\n",
        "\n\"f\"\"g\",",
    ];
    let rare = ["\"", ",\"h\ni\",", ", \"j\n", "k\"l", "\"\""];
    let general = Tuning {
        fast_paths: crate::FastPaths::NONE,
        ..Tuning::DEFAULT
    };
    for _ in 0..3000 {
        let piece = |_| match rng.u8(..40) {
            0 => rare[rng.usize(..rare.len())],
            _ => usual[rng.usize(..usual.len())],
        };
        let text: String = (0..100).map(piece).chain(["\n"]).collect();
        let is_last = rng.bool();
        let [fast, general] = [&Tuning::DEFAULT, &general].map(|tuning| {
            let mut text = text.clone().into_bytes();
            let end = RowJoiner::new(b",", tuning).join(&mut text, is_last, &mut Notes::default());
            (text, end.unwrap())
        });
        assert_eq!(fast, general, "{text:?}");
    }
}
