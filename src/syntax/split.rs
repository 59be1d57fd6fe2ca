//! Fields by position: how `-d`, `--quoted` and a header's separator split a line.

use std::ops::Range;

use memchr::memmem::Finder;

use crate::syntax::quotes::{QuoteMasks, Quotes};
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, Span, equal, run_end};
use crate::tuning::{FastPath, Tuning};

/// How many fields of one line masks can write down. A line that needs more is split carefully.
pub const MOST_MASKED_FIELDS: usize = 256;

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

/// The kinds of separator that bit masks can find.
#[derive(Clone, Copy)]
pub enum FieldMasks {
    Blanks,
    Byte(u8),
    /// As in CSV, the byte does not count between quotes.
    ByteOutsideQuotes(u8),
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

    /// Whether it is plain at a glance that a field has no quotes or padding.
    #[inline(always)]
    pub fn is_plain(&self, line: PaddedText<'_>, [start, end]: Span) -> bool {
        // Most fields start and end in visible ASCII. `#` comes after the quote.
        (!self.trims && self.quotes == Quotes::Ignored)
            || matches!(
                line.buffer.get(start..end),
                Some([b'#'..=b'~'] | [b'#'..=b'~', .., b'!'..=b'~'])
            )
    }

    /// The value of the field that has this span, without any quotes and padding.
    #[inline]
    pub fn value_in(&self, line: PaddedText<'_>, [start, end]: Span) -> FieldValue {
        if self.is_plain(line, [start, end]) {
            return FieldValue::plain(start..end);
        }
        let (line, span) = (line.text(), start..end);
        let span = if self.trims {
            trimmed(line, span)
        } else {
            span
        };
        let spelling = match &line[span.clone()] {
            [b'"', ..] if self.quotes == Quotes::Ignored => Spelling::Plain,
            [b'"', ..] if !self.trims => Spelling::Quoted(self.quotes),
            [b'"', inside @ .., b'"'] if memchr::memchr2(b'"', b'\r', inside).is_none() => {
                return FieldValue::plain(trimmed(line, span.start + 1..span.end - 1));
            }
            [b'"', ..] => Spelling::Cell(self.quotes),
            _ => Spelling::Plain,
        };
        FieldValue { span, spelling }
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

/// A closure may have an attribute only where it is an argument.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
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

impl FieldMasks {
    /// Runs `work` as compiled for this kind alone, so that its loops do not ask which kind it is.
    #[inline(always)]
    pub fn specialise<T>(self, mut work: impl FnMut(Self) -> T) -> T {
        match self {
            Self::Blanks => work(Self::Blanks),
            Self::Byte(byte) => work(Self::Byte(byte)),
            Self::ByteOutsideQuotes(byte) => work(Self::ByteOutsideQuotes(byte)),
        }
    }

    /// Writes the start and the end of the first `reach` fields to `edges`. It returns how many fields
    /// it saw, which between quotes is all that there are, or `None` if the line needs more care.
    ///
    /// A loop that stopped at each field would make the processor guess whether another follows. So
    /// a whole block is sorted at once, and eight of its edges are written down however many it has.
    #[inline(always)]
    pub fn split(
        self,
        line: PaddedText<'_>,
        reach: usize,
        edges: &mut [usize],
        vectors: Vectors,
    ) -> Option<usize> {
        let is_blanks = matches!(self, Self::Blanks);
        let mut quotes = QuoteMasks::AT_LINE_START;
        let mut was_in_field = 0;
        // This counts the edges that are written. After a separator, the next field's start is known.
        let mut count = usize::from(!is_blanks);
        *edges.first_mut()? = 0;
        // It returns whether there is no more to do.
        let mut split_block = inlined(
            #[inline(always)]
            |base: usize| {
                let block = line.buffer.get(base..)?.first_chunk()?;
                let in_line = first_bits(line.len - base);
                let line_end = in_line.wrapping_add(1);
                let places_of = |byte: u8| vectors.mask(block, |b| equal(b, byte)) & in_line;
                let mut marks = match self {
                    Self::Blanks => {
                        // A field starts or ends wherever a blank is next to something else.
                        let filled =
                            !vectors.mask(block, |b| equal(b, b' ') | equal(b, b'\t')) & in_line;
                        let changes = filled ^ (filled << 1 | was_in_field);
                        was_in_field = filled >> (BLOCK - 1);
                        changes
                    }
                    Self::Byte(byte) => places_of(byte) | line_end,
                    Self::ByteOutsideQuotes(byte) => {
                        let separators = places_of(byte);
                        let quoted = quotes.read(places_of(b'"'), separators, vectors);
                        if quoted.stray_quotes | (quoted.bytes & line_end) != 0 {
                            return None;
                        }
                        separators & !quoted.bytes | line_end
                    }
                };
                let found = marks.count_ones() as usize;
                if count / 2 < reach {
                    let room = edges.get_mut(count..)?.first_chunk_mut::<{ 2 * BLOCK }>()?;
                    let mut next_mark = || {
                        let at = base + marks.trailing_zeros() as usize;
                        marks &= marks.wrapping_sub(1);
                        at
                    };
                    let wanted =
                        found.min((reach - count / 2).saturating_mul(1 + usize::from(is_blanks)));
                    for written in (0..BLOCK).step_by(8) {
                        for place in written..written + 8 {
                            let at = next_mark();
                            if is_blanks {
                                room[place] = at;
                            } else {
                                room[2 * place] = at;
                                room[2 * place + 1] = at + 1;
                            }
                        }
                        if written + 8 >= wanted {
                            break;
                        }
                    }
                }
                count += if is_blanks { found } else { 2 * found };
                let has_enough = count / 2 >= reach && !matches!(self, Self::ByteOutsideQuotes(_));
                Some(base + BLOCK > line.len || has_enough)
            },
        );
        // The first block is compiled by itself, since so much about it is known.
        let mut is_done = split_block(0)?;
        let mut base = BLOCK;
        while !is_done {
            is_done = split_block(base)?;
            base += BLOCK;
        }
        Some(count / 2)
    }
}

#[test]
fn masks_find_the_fields_that_the_careful_way_finds() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = [
        "a",
        "bcd",
        " ",
        "\t",
        ",",
        ",",
        ",\"x, y\",",
        "\"\"",
        "\"",
        "é",
    ];
    let mut accepted = 0;
    for _ in 0..20_000 {
        let usable = rng.usize(5..=pieces.len());
        let most_pieces = [10, 100, 700][rng.usize(..3)];
        let line: String = (0..rng.usize(..most_pieces))
            .map(|_| pieces[rng.usize(..usable)])
            .collect();
        let buffer = line.clone() + &"\", x".repeat(16);
        let line = PaddedText {
            buffer: buffer.as_bytes(),
            len: line.len(),
        };
        let delimiter = [None, Some(&b","[..]), Some(b" "), Some(b"\t")][rng.usize(..4)];
        let quotes = [Quotes::Ignored, Quotes::Doubled, Quotes::Escaped][rng.usize(..3)];
        let careful = Splitter::new(delimiter, quotes, rng.bool());
        let reach = [rng.usize(1..30), usize::MAX][rng.usize(..2)];
        let [mut room, mut found] = [(); 2].map(|()| vec![[0; 2]; MOST_MASKED_FIELDS]);
        let expected = careful.split(line, reach, &mut room);
        let vectors = [Vectors::default(), Vectors::new(&Tuning::DEFAULT)][rng.usize(..2)];
        if let Some(masks) = careful.tuned(&Tuning::DEFAULT).masks
            && let Some(count) = masks.split(line, reach, found.as_flattened_mut(), vectors)
        {
            assert_eq!(
                found[..count.min(reach)],
                expected[..],
                "{}",
                line.text().escape_ascii()
            );
            accepted += 1;
        }
    }
    assert!(accepted > 5000);
}
