//! Fields by position: how `-d`, `--quoted` and a header's separator split a line.

use std::ops::Range;

use memchr::memmem::Finder;

use crate::syntax::quotes::Quotes;
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, equal, run_end};

/// A way to split lines, and where the fields of the last line were.
#[derive(Clone)]
pub struct Splitter {
    /// Fields are separated by runs of blanks if there is none.
    delimiter: Option<Box<Finder<'static>>>,
    pub quotes: Quotes,
    /// Whether blanks around a field are no part of it, and so may come before its quote.
    pub trims: bool,
    /// Whether the fast path `VectorSplit` is on.
    pub uses_vectors: bool,
    /// The start and end of each field of the last line split, quotes included.
    edges: Vec<usize>,
}

impl Splitter {
    pub fn new(delimiter: Option<&[u8]>, quotes: Quotes, trims: bool) -> Self {
        let delimiter = delimiter.map(|bytes| Box::new(Finder::new(bytes).into_owned()));
        Self {
            delimiter,
            quotes,
            trims,
            uses_vectors: true,
            edges: Vec::new(),
        }
    }

    #[inline]
    pub fn delimiter(&self) -> Option<&[u8]> {
        self.delimiter.as_deref().map(Finder::needle)
    }

    /// The start and end of each field of the last line split.
    #[inline]
    pub fn spans(&self) -> &[[usize; 2]] {
        self.edges.as_chunks().0
    }

    /// Finds at least the first `reach` fields, or all there are.
    #[inline(always)]
    pub fn split(&mut self, line: PaddedText<'_>, reach: usize) {
        self.edges.clear();
        match (self.delimiter(), self.quotes) {
            (None, Quotes::Ignored) if self.uses_vectors => self.split_at_blanks(line, reach),
            (Some(&[byte]), _) if byte != b'"' && self.uses_vectors => {
                self.split_at_byte(line, byte, reach)
            }
            _ => self.split_field_by_field(line.text(), reach),
        }
    }

    /// Finds all the fields of a line, and then keeps only what lies in one part of it.
    #[inline(never)]
    pub fn split_part(&mut self, line: PaddedText<'_>, part: Range<usize>) {
        self.split(line, usize::MAX);
        for edge in &mut self.edges {
            *edge = (*edge).clamp(part.start, part.end) - part.start;
        }
    }

    /// Lets field number `last`, from 1, take in all that follow it.
    pub fn join_from(&mut self, last: usize) {
        if let Some(&end) = self.edges.last().filter(|_| self.spans().len() > last) {
            self.edges.truncate(2 * last - 1);
            self.edges.push(end);
        }
    }

    /// Replaces the fields of the last line.
    #[inline]
    pub fn set_spans(&mut self, spans: &[[usize; 2]]) {
        self.edges.clear();
        self.edges.extend_from_slice(spans.as_flattened());
    }

    /// Whether a line would split in other places, were this part of it to become `NNN`.
    #[inline]
    pub fn depends_on(&self, part: &[u8]) -> bool {
        match self.delimiter() {
            None => part.iter().any(is_blank),
            Some(&[byte]) => part.iter().chain(b"N").any(|&other| other == byte),
            Some(delimiter) => delimiter
                .iter()
                .any(|byte| *byte == b'N' || part.contains(byte)),
        }
    }

    /// The fast path for blanks. A field starts or ends wherever a blank is next to something else.
    #[inline(always)]
    fn split_at_blanks(&mut self, line: PaddedText<'_>, reach: usize) {
        let mut in_field = 0;
        for base in (0..line.len).step_by(64) {
            let filled = line.mask(base, |b| !(equal(b, b' ') | equal(b, b'\t')));
            let mut changes = filled ^ (filled << 1 | in_field);
            in_field = filled >> 63;
            while changes != 0 {
                self.edges.push(base + changes.trailing_zeros() as usize);
                if self.edges.len() / 2 == reach {
                    return;
                }
                changes &= changes - 1;
            }
        }
        if in_field == 1 {
            self.edges.push(line.len);
        }
    }

    /// The fast path for a delimiter of one byte. It walks a mask of the delimiters and quotes.
    #[inline]
    fn split_at_byte(&mut self, line: PaddedText<'_>, delimiter: u8, reach: usize) {
        let text = line.text();
        let quote = if self.quotes == Quotes::Ignored {
            delimiter
        } else {
            b'"'
        };
        // The list is taken out of `self`, so that its length can stay in a register.
        let mut edges = std::mem::take(&mut self.edges);
        let mut start = 0;
        let mut base = 0;
        'blocks: while base < text.len() {
            let mut marks = line.mask(base, |b| equal(b, delimiter) | equal(b, quote));
            while marks != 0 {
                let at = base + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                if text[at] == delimiter {
                    edges.extend_from_slice(&[start, at]);
                    if edges.len() / 2 == reach {
                        return self.edges = edges;
                    }
                    start = at + 1;
                } else if at == start || (self.trims && text[start..at].iter().all(is_blank)) {
                    base = line.seek(at + 1, |b| equal(b, b'"')) + 1;
                    if text.get(base) == Some(&b'"') {
                        base = at + self.quotes.quoted_len(&text[at..]);
                    }
                    continue 'blocks;
                }
            }
            base += 64;
        }
        edges.extend_from_slice(&[start, text.len()]);
        self.edges = edges;
    }

    /// The general way, for any delimiter and any kind of quotes.
    fn split_field_by_field(&mut self, line: &[u8], reach: usize) {
        let delimiter = self.delimiter.as_deref();
        let is_padding =
            |byte: &u8| is_blank(byte) && delimiter.is_none_or(|d| d.needle() != [*byte]);
        let mut start = 0;
        while self.edges.len() / 2 < reach {
            if self.delimiter.is_none() {
                start = run_end(line, start, is_blank);
                if start == line.len() {
                    return;
                }
            }
            let quote = if self.trims {
                run_end(line, start, is_padding)
            } else {
                start
            };
            let from = match self.quotes.quoted_len(&line[quote..]) {
                0 => start,
                len => quote + len,
            };
            let end = match delimiter {
                Some(delimiter) => delimiter
                    .find(&line[from..])
                    .map_or(line.len(), |len| from + len),
                None => run_end(line, from, |byte| !is_blank(byte)),
            };
            self.edges.extend([start, end]);
            if end == line.len() {
                return;
            }
            start = end + delimiter.map_or(1, |delimiter| delimiter.needle().len());
        }
    }
}

/// The part of `span` that has no white space at its ends.
#[inline(always)]
pub fn trimmed(line: &[u8], span: Range<usize>) -> Range<usize> {
    if matches!(
        line[span.clone()],
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~']
    ) {
        return span;
    }
    let kept = crate::text::blanks::trimmed(&line[span.clone()]);
    span.start + kept.start..span.start + kept.end
}
