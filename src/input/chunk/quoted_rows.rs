//! Joins the lines of a CSV row whose quoted value holds line ends.
//!
//! Later stages can then take each line for a row. The text keeps its length: the bytes that are
//! freed become empty lines, which a table ignores.

use std::io;

use memchr::{memchr, memrchr};

use super::records::{LONGEST_RECORD, too_long};
use crate::notes::{Note, Notes};
use crate::syntax::codes::ESCAPE;
use crate::syntax::quotes::{Mark, RowSyntax};
use crate::sys::vectors::Vectors;
use crate::text::scan::{equal, seek};
use crate::tuning::{FastPath, Tuning};

/// Joins the rows of one input, and remembers how far it got between reads.
pub struct RowJoiner {
    syntax: RowSyntax,
    raw: bool,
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
    pub fn new(separator: &[u8], raw: bool, tuning: &Tuning) -> Self {
        Self {
            syntax: RowSyntax::of_rows(separator),
            raw,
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
        {
            self.look_for_codes(&text[from..]);
            if !self.syntax.closes_value(&text[from..]) {
                return self.wait_for_closing_quote(text);
            }
        }
        // Many tables have no quotes at all, and this passes over those far faster.
        let has_quotes = memchr(b'"', &text[self.row_start..]).is_some();
        if has_quotes {
            self.row_start += self.plain_rows_len(&text[self.row_start..]);
            self.look_for_codes(&text[self.row_start..]);
        }
        while has_quotes && let Some(row_end) = self.next_long_row(text) {
            let end = match row_end {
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

    fn plain_rows_len(&self, text: &[u8]) -> usize {
        (self.vectors).map_or(0, |vectors| self.syntax.plain_rows_len(text, vectors))
    }

    fn look_for_codes(&mut self, text: &[u8]) {
        self.syntax.has_codes = !self.raw && memchr(ESCAPE, text).is_some();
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

    /// Moves on to the next row that has an LF between its quotes, and follows it to its end.
    fn next_long_row(&mut self, text: &[u8]) -> Option<RowEnd> {
        let mut start = self.row_start + self.plain_rows_len(&text[self.row_start..]);
        let first_quote = memchr(b'"', &text[start..])?;
        start += memrchr(b'\n', &text[start..][..first_quote]).map_or(0, |end| end + 1);
        let mut row_start = start;
        // This opens the row's latest value with an LF in it.
        let mut quote = None;
        for mark in self.syntax.marks(&text[start..]) {
            match (mark, quote) {
                (Mark::RowEnd(end), None) => row_start = start + end + 1,
                (Mark::RowEnd(end), Some(_)) => return Some(RowEnd::LineFeed(start + end)),
                (Mark::QuotedLineFeed(at), _) => {
                    self.row_start = row_start;
                    quote = Some(start + at);
                }
                (Mark::LongValueEnd(end), _) if self.syntax.ends_value(&text[start + end..]) => {}
                (Mark::LongValueEnd(_), _) => return quote.map(RowEnd::StrayQuote),
            }
        }
        quote.map(RowEnd::UnclosedQuote)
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
    let rare = [
        "\"",
        ",\"h\ni\",",
        ", \"j\n",
        "k\"l",
        "\"\"",
        "\x1b[m\"",
        ",\x1b[1m\"m\"\x1b[m",
        "\"\x1b[m\"\n",
        "\"\x1b]0,\"\x07",
    ];
    let general = Tuning {
        fast_paths: crate::tuning::FastPaths::NONE,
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
            let end =
                RowJoiner::new(b",", false, tuning).join(&mut text, is_last, &mut Notes::default());
            (text, end.unwrap())
        });
        assert_eq!(fast, general, "{text:?}");
    }
}

#[test]
fn terminal_codes_change_no_row() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = ["a", " ", ",", ",\"", "\",", "\"", "\n", "\"\n\""];
    let codes = ["", "", "\x1b[1;31m", "\x1b(B\x1b[m", "\x1b]8;;link\x1b\\"];
    let rows = |text: String| {
        let mut text = text.into_bytes();
        let mut joiner = RowJoiner::new(b",", false, &Tuning::DEFAULT);
        joiner.join(&mut text, true, &mut Notes::default()).unwrap();
        let len = crate::input::decode::clean::clean(&mut text, &mut Vec::new());
        let lines = str::from_utf8(&text[..len]).unwrap().lines();
        Vec::from_iter(lines.filter(|line| !line.is_empty()).map(String::from))
    };
    for _ in 0..3000 {
        let piece = |_| pieces[rng.usize(..pieces.len())];
        let plain: String = (0..30).map(piece).chain(["\n"]).collect();
        let colour = |character| format!("{}{character}", codes[rng.usize(..codes.len())]);
        let coloured: String = plain.chars().map(colour).collect();
        assert_eq!(rows(coloured.clone()), rows(plain), "{coloured:?}");
    }
}
