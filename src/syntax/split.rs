//! Fields by position: how `-d`, `--quoted` and a header's separator split a line.

use std::ops::Range;

use memchr::memmem::Finder;

use crate::syntax::field_masks::{FieldMasks, MOST_MASKED_FIELDS};
use crate::syntax::quotes::Quotes;
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::Vectors;
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, Span, equal, run_end};
use crate::tuning::{FastPath, Tuning};

/// A way to split lines.
#[derive(Clone)]
pub struct Splitter {
    /// Fields are separated by runs of blanks if there is none.
    delimiter: Option<Box<Finder<'static>>>,
    pub quotes: Quotes,
    /// Whether blanks around a field are no part of it, and so may come before its quote.
    trims: bool,
    /// The quick way to split most lines, if there is one and the fast path `FieldMasks` is on.
    pub masks: Option<FieldMasks>,
}

impl Splitter {
    pub fn new(delimiter: Option<&[u8]>, quotes: Quotes, trims: bool) -> Self {
        let delimiter = delimiter.map(|bytes| Box::new(Finder::new(bytes).into_owned()));
        Self {
            delimiter,
            quotes,
            trims,
            masks: None,
        }
    }

    /// The same, with masks if they can do its work.
    pub fn tuned(self, tuning: &Tuning) -> Self {
        let masks = match (self.delimiter(), self.quotes) {
            _ if !tuning.uses(FastPath::FieldMasks) => None,
            (None, Quotes::Ignored) => Some(FieldMasks::Blanks),
            (Some(&[byte]), Quotes::Ignored) => Some(FieldMasks::Byte(byte)),
            (Some(&[byte]), Quotes::Doubled) if byte != b'"' => {
                Some(FieldMasks::ByteOutsideQuotes(byte))
            }
            _ => None,
        };
        Self { masks, ..self }
    }

    #[inline]
    pub fn delimiter(&self) -> Option<&[u8]> {
        self.delimiter.as_deref().map(Finder::needle)
    }

    /// The first `reach` fields of a line, quotes included. They are written in `room`.
    pub fn split<'a>(
        &self,
        line: PaddedText<'_>,
        reach: usize,
        room: &'a mut Vec<Span>,
    ) -> &'a mut [Span] {
        room.resize(MOST_MASKED_FIELDS, [0; 2]);
        let by_masks = |masks: FieldMasks| {
            masks.split(line, reach, room.as_flattened_mut(), Vectors::default())
        };
        if let Some(count) = self.masks.and_then(by_masks) {
            return &mut room[..count.min(reach)];
        }
        self.split_field_by_field(line.text(), reach, room);
        &mut room[MOST_MASKED_FIELDS..]
    }

    /// All the fields of a line that is in no batch.
    pub fn spans_in(&self, line: &[u8]) -> Vec<Span> {
        let mut spans = Vec::new();
        self.split_field_by_field(line, usize::MAX, &mut spans);
        spans
    }

    #[inline(always)]
    pub fn has_only_plain_fields(&self) -> bool {
        !self.trims && self.quotes == Quotes::Ignored
    }

    /// Whether it is plain at a glance that a field has no quotes or padding.
    #[inline(always)]
    pub fn is_plain(&self, line: PaddedText<'_>, [start, end]: Span) -> bool {
        // Most fields start and end in visible ASCII. `#` comes after the quote.
        self.has_only_plain_fields()
            || (start < end
                && matches!(line.buffer.get(end - 1), Some(b'!'..=b'~'))
                && matches!(line.buffer[start], b'#'..=b'~'))
    }

    /// The value of the field that has this span, without any quotes and padding.
    #[inline]
    pub fn value_in(&self, line: PaddedText<'_>, [start, end]: Span) -> FieldValue {
        if self.is_plain(line, [start, end]) {
            return FieldValue::plain(start..end);
        }
        let has_more_to_undo = |inside: Range<usize>| {
            line.part(inside.clone())
                .seek(0, |b| equal(b, b'"') | equal(b, b'\r'))
                < inside.len()
        };
        let (line, span) = (line.text(), start..end);
        let span = if self.trims {
            trimmed(line, span)
        } else {
            span
        };
        let spelling = match &line[span.clone()] {
            [b'"', ..] if self.quotes == Quotes::Ignored => Spelling::Plain,
            [b'"', ..] if !self.trims => Spelling::Quoted(self.quotes),
            [b'"', .., b'"'] if !has_more_to_undo(span.start + 1..span.end - 1) => {
                return FieldValue::plain(trimmed(line, span.start + 1..span.end - 1));
            }
            [b'"', ..] => Spelling::Cell(self.quotes),
            _ => Spelling::Plain,
        };
        FieldValue { span, spelling }
    }

    /// Whether a line would split in other places, were this part of it to become `NNN`.
    #[inline(always)]
    pub fn depends_on(&self, part: PaddedText<'_>) -> bool {
        let has = |one: u8, other: u8| {
            one == b'N' || part.seek(0, |b| equal(b, one) | equal(b, other)) < part.len
        };
        match self.delimiter() {
            None => has(b' ', b'\t'),
            Some(delimiter) => delimiter.iter().any(|&byte| has(byte, byte)),
        }
    }

    /// The careful way, for any delimiter and any kind of quotes.
    fn split_field_by_field(&self, line: &[u8], reach: usize, spans: &mut Vec<Span>) {
        let delimiter = self.delimiter.as_deref();
        let is_padding =
            |byte: &u8| is_blank(byte) && delimiter.is_none_or(|d| d.needle() != [*byte]);
        let mut start = 0;
        for _ in 0..reach {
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
            spans.push([start, end]);
            if end == line.len() {
                return;
            }
            start = end + delimiter.map_or(1, |delimiter| delimiter.needle().len());
        }
    }
}

/// The part of `span` that has no white space at its ends.
#[inline(always)]
fn trimmed(line: &[u8], span: Range<usize>) -> Range<usize> {
    if matches!(
        line[span.clone()],
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~']
    ) {
        return span;
    }
    let kept = crate::text::blanks::trimmed(&line[span.clone()]);
    span.start + kept.start..span.start + kept.end
}
