//! Finds where the rows of a table end, given that a quoted value may hold line ends.
//!
//! This happens before the text is cleaned, so it looks past the terminal codes beside a quote.

use memchr::{memchr_iter, memrchr};

use super::masks::QuoteMasks;
use crate::syntax::codes::{ESCAPE, last_code_start, skip_codes};
use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::scan::{equal, mask, run_end, run_start};

/// Says where a quote opens a value. Anywhere else, it is only text.
pub struct RowSyntax {
    /// This is empty if it is not known yet.
    separator: Vec<u8>,
    /// What each byte means, when it comes before a quote.
    roles: [Role; 256],
    /// Whether to look past terminal codes. It may be cleared for text that has none, to save time.
    pub has_codes: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A value starts after it.
    Boundary,
    /// It may stand between a boundary and the quote.
    Padding,
    Text,
}

/// A place that matters to where a row ends. Each case holds a position in the text.
pub enum Mark {
    /// An LF that is not between quotes.
    RowEnd(usize),
    /// The quote that opens a value, given once for each LF in that value.
    QuotedLineFeed(usize),
    /// The byte after the quote that closes such a value.
    LongValueEnd(usize),
}

impl RowSyntax {
    /// For the rows under a header with this separator. The caller must set `has_codes`.
    pub fn of_rows(separator: &[u8]) -> Self {
        let blanks = b" \t".iter().filter(|blank| !separator.contains(blank));
        Self::new(separator, b"\n", blanks, false)
    }

    /// For the start of a table, whose separator may not be known yet, and whose lines may end in CR.
    /// Only spaces are padding there, since a tab may turn out to be the separator.
    pub fn of_header(separator: Option<&[u8]>, raw: bool) -> Self {
        match separator {
            Some(separator) => Self::new(separator, b"\r", b" ", !raw),
            None => Self::new(b"", b"\r\t,;|", b" ", !raw),
        }
    }

    fn new<'p>(
        separator: &[u8],
        other_boundaries: &[u8],
        padding: impl IntoIterator<Item = &'p u8>,
        has_codes: bool,
    ) -> Self {
        let mut roles = [Role::Text; 256];
        for &byte in padding {
            roles[usize::from(byte)] = Role::Padding;
        }
        let one_byte_separator = separator.first().filter(|_| separator.len() == 1);
        for &byte in other_boundaries.iter().chain(one_byte_separator) {
            roles[usize::from(byte)] = Role::Boundary;
        }
        Self {
            separator: separator.into(),
            roles,
            has_codes,
        }
    }

    /// The marks of text that starts with a row.
    pub fn marks<'a>(&'a self, text: &'a [u8]) -> Marks<'a> {
        Marks {
            syntax: self,
            text,
            block_start: 0,
            unvisited: quotes_and_line_feeds(text),
            skip_until: 0,
            open_quote: None,
            is_value_long: false,
        }
    }

    /// Whether a value closes in these lines, if it was open at the end of the line before them.
    pub fn closes_value(&self, text: &[u8]) -> bool {
        let mut marks = Marks {
            open_quote: Some(0),
            is_value_long: true,
            ..self.marks(text)
        };
        marks.any(|mark| matches!(mark, Mark::LongValueEnd(_)))
    }

    /// Whether only padding comes before the next separator or line end in `rest`.
    pub fn ends_value(&self, mut rest: &[u8]) -> bool {
        loop {
            rest = &rest[run_end(rest, 0, |&byte| byte == b'\r' || self.pads(byte))..];
            if rest.starts_with(b"\n") || rest.starts_with(&self.separator) {
                return true;
            }
            match skip_codes(rest, 0).end {
                len @ 1.. if self.has_codes => rest = &rest[len..],
                _ => return false,
            }
        }
    }

    /// A fast path: it passes over the lines whose quotes all open directly at the start of a value and
    /// close again. It returns the start of the first line that it is not sure of.
    pub fn plain_rows_len(&self, text: &[u8], vectors: Vectors) -> usize {
        let &[separator] = &self.separator[..] else {
            return 0;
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
        let len = memrchr(b'\n', &text[..checked_len]).map_or(0, |end| end + 1);
        match self.has_codes {
            true => len + self.closed_rows_len(&text[len..]),
            false => len,
        }
    }

    /// Goes on where a code before a quote has stopped the masks. If the last quote of a line directly
    /// follows text, it neither opens a value nor is the second of a pair, so no value is left open.
    fn closed_rows_len(&self, text: &[u8]) -> usize {
        let ends_in_text = |before: &[u8]| {
            let is_text = |&byte: &u8| byte != b'"' && self.roles[usize::from(byte)] == Role::Text;
            before.last().is_some_and(is_text) && last_code_start(before).is_none()
        };
        let mut start = 0;
        for end in memchr_iter(b'\n', text) {
            let line = &text[start..end];
            if memrchr(b'"', line).is_some_and(|last| !ends_in_text(&line[..last])) {
                break;
            }
            start = end + 1;
        }
        start
    }

    /// Whether a quote that comes after this text opens a value.
    #[inline(always)]
    fn opens_value(&self, mut before: &[u8]) -> bool {
        loop {
            let unpadded = &before[..run_start(before, before.len(), |&byte| self.pads(byte))];
            let is_boundary = |&byte: &u8| self.roles[usize::from(byte)] == Role::Boundary;
            if unpadded.last().is_none_or(is_boundary)
                || (self.separator.len() > 1
                    && (unpadded.ends_with(&self.separator) || before.ends_with(&self.separator)))
            {
                return true;
            }
            match self.has_codes.then(|| last_code_start(unpadded)) {
                Some(Some(start)) => before = &before[..start],
                _ => return false,
            }
        }
    }

    /// Where the quote is that doubles the one at `at`, and so makes it part of the value.
    #[inline(always)]
    fn second_of_pair(&self, text: &[u8], at: usize) -> Option<usize> {
        match *text.get(at + 1)? {
            b'"' => Some(at + 1),
            ESCAPE if self.has_codes => {
                let next = skip_codes(text, at + 1).end;
                // A quote within a code counts like any other, as it does in the masks.
                let is_next = || !text[at + 1..next].contains(&b'"');
                (text.get(next) == Some(&b'"') && is_next()).then_some(next)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn pads(&self, byte: u8) -> bool {
        self.roles[usize::from(byte)] == Role::Padding
    }
}

/// Follows the quotes of some text, one by one.
pub struct Marks<'a> {
    syntax: &'a RowSyntax,
    text: &'a [u8],
    block_start: usize,
    /// The quotes and LFs of that block that are still to come.
    unvisited: u64,
    /// A quote before this position is the second of a pair.
    skip_until: usize,
    open_quote: Option<usize>,
    /// Whether the open value has had an LF.
    is_value_long: bool,
}

impl Iterator for Marks<'_> {
    type Item = Mark;

    #[inline(always)]
    fn next(&mut self) -> Option<Mark> {
        loop {
            while self.unvisited == 0 {
                self.block_start += BLOCK;
                self.unvisited = quotes_and_line_feeds(self.text.get(self.block_start..)?);
            }
            let at = self.block_start + self.unvisited.trailing_zeros() as usize;
            self.unvisited &= self.unvisited - 1;
            match (self.text[at], self.open_quote) {
                (b'\n', None) => return Some(Mark::RowEnd(at)),
                (b'\n', Some(quote)) => {
                    self.is_value_long = true;
                    return Some(Mark::QuotedLineFeed(quote));
                }
                (_, None) => {
                    let opens = self.syntax.opens_value(&self.text[..at]);
                    self.open_quote = opens.then_some(at);
                }
                _ if at < self.skip_until => {}
                _ => match self.syntax.second_of_pair(self.text, at) {
                    Some(second) => self.skip_until = second + 1,
                    None => {
                        self.open_quote = None;
                        if std::mem::take(&mut self.is_value_long) {
                            return Some(Mark::LongValueEnd(at + 1));
                        }
                    }
                },
            }
        }
    }
}

#[inline(always)]
fn quotes_and_line_feeds(text: &[u8]) -> u64 {
    mask(text, |b| equal(b, b'"') | equal(b, b'\n'))
}
