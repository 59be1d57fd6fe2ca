//! Fields by position: how `-d` and `--quoted` split a line.

use std::ops::Range;

use memchr::memmem::Finder;

use super::{Field, FieldList, Quotes};
use crate::base::scan::{self, run_end};
use crate::base::text::is_blank;

#[derive(Clone)]
pub struct Splitter {
    /// Runs of blanks if there is none.
    delimiter: Option<Box<Finder<'static>>>,
    quotes: Quotes,
    /// The start and end of each field of the last line split, quotes included.
    edges: Vec<usize>,
}

impl Splitter {
    pub fn new(delimiter: Option<&[u8]>, quotes: Quotes) -> Self {
        let delimiter = delimiter.map(|bytes| Box::new(Finder::new(bytes).into_owned()));
        Self {
            delimiter,
            quotes,
            edges: Vec::new(),
        }
    }

    /// Where the field stands, if the line has it.
    pub fn find(&mut self, line: &[u8], field: Field) -> Option<Range<usize>> {
        self.split(line, field.reach());
        let (spans, _) = self.edges.as_chunks();
        let [start, end] = spans[field.index(spans.len())?];
        Some(start..end)
    }

    /// Appends the listed fields to `out`, if the line has them all.
    pub fn cut(&mut self, line: &[u8], list: &FieldList, out: &mut Vec<u8>) -> Option<()> {
        self.split(line, list.reach);
        let (spans, _) = self.edges.as_chunks();
        let mut is_first = true;
        for (first, last) in &list.ranges {
            let (first, last) = (first.index(spans.len())?, last.index(spans.len())?);
            for &[start, end] in spans.get(first..=last).filter(|spans| !spans.is_empty())? {
                if !std::mem::take(&mut is_first) {
                    out.extend_from_slice(self.delimiter.as_ref().map_or(b" ", |d| d.needle()));
                }
                self.quotes.unquote(&line[start..end], out);
            }
        }
        Some(())
    }

    /// Finds at least the first `reach` fields, or all there are.
    #[inline]
    fn split(&mut self, line: &[u8], reach: usize) {
        self.edges.clear();
        if self.delimiter.is_none() && self.quotes == Quotes::Ignored {
            return self.split_at_blanks(line, reach);
        }
        let mut start = 0;
        while self.edges.len() / 2 < reach {
            if self.delimiter.is_none() {
                start = run_end(line, start, is_blank);
                if start == line.len() {
                    return;
                }
            }
            let from = start + self.quotes.quoted_len(&line[start..]);
            let (end, gap) = match &self.delimiter {
                Some(d) => (
                    d.find(&line[from..]).map_or(line.len(), |n| from + n),
                    d.needle().len(),
                ),
                None => (run_end(line, from, |byte| !is_blank(byte)), 1),
            };
            self.edges.extend([start, end]);
            if end == line.len() {
                return;
            }
            start = end + gap;
        }
    }

    /// The usual case, 64 bytes at a time: a field starts or ends wherever blankness changes.
    #[inline]
    fn split_at_blanks(&mut self, line: &[u8], reach: usize) {
        let mut in_field = 0;
        for base in (0..line.len()).step_by(64) {
            let rest = &line[base..];
            let filled = scan::mask(rest, |b| !(scan::equal(b, b' ') | scan::equal(b, b'\t')));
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
            self.edges.push(line.len());
        }
    }
}
