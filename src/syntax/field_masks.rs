//! Finds the fields of a line with bit masks, a block at a time.
//!
//! A block's *marks* have a bit at each edge of a field. Between blanks, a field has one where it starts
//! and one where it ends. Otherwise it has only the second, at its separator or at the end of the line.

use std::num::NonZero;

use super::quotes::QuoteMasks;
use crate::sys::cpu::window;
use crate::sys::vectors::{BLOCK, Vectors, first_bits, inlined};
use crate::text::scan::{PaddedText, Span, equal};

/// How many fields of one line masks can write down. A line that needs more is split carefully.
pub const MOST_MASKED_FIELDS: usize = 256;

/// The kinds of separator that bit masks can find.
#[derive(Clone, Copy)]
pub enum FieldMasks {
    Blanks,
    Byte(u8),
    /// As in CSV, the byte does not count between quotes.
    ByteOutsideQuotes(u8),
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
        let mut marker = Marker::new(self);
        // This counts the edges that are written. After a separator, the next field's start is known.
        let mut count = usize::from(!is_blanks);
        *edges.first_mut()? = 0;
        // It returns whether there is no more to do.
        let mut split_block = inlined(
            #[inline(always)]
            |base: usize| {
                let block = window(line.buffer, base)?;
                let in_line = first_bits(line.len - base);
                let mut marks = marker.mark(block, in_line, in_line.wrapping_add(1), vectors)?;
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

    /// The marks of the first one or two blocks of a line, unless it needs more care. One block must
    /// hold it with two bytes to spare. Two need hold only its first `reach` fields, but under 64 marks.
    #[inline(always)]
    pub fn mark_start<const BLOCKS: usize>(
        self,
        text: &[u8],
        [start, end]: Span,
        reach: usize,
        vectors: Vectors,
    ) -> Option<LineMarks<BLOCKS>> {
        let len = end - start;
        let is_whole = len < BLOCKS * BLOCK - 1;
        (is_whole || BLOCKS > 1).then_some(())?;
        let (line_end, in_line) = match BLOCKS {
            1 => (u128::from(1u64 << len), u128::from(first_bits(len))),
            _ => LINE_ENDS[len.min(2 * BLOCK)],
        };
        let mut marker = Marker::new(self);
        let mut words = [0; BLOCKS];
        let mut carry = 1;
        for (number, word) in words.iter_mut().enumerate() {
            let block = window(text, start + number * BLOCK)?;
            let [in_line, line_end] =
                [in_line, line_end].map(|bits| (bits >> (number * BLOCK)) as u64);
            let marks = marker.mark(block, in_line, line_end, vectors)?;
            *word = match self {
                Self::Blanks => marks,
                _ => marks << 1 | std::mem::replace(&mut carry, marks >> (BLOCK - 1)),
            };
        }
        let marks = LineMarks(words);
        (BLOCKS == 1 || (marks.len() < BLOCK && (is_whole || self.count(marks) >= reach)))
            .then_some(marks)
    }

    /// How many fields end within the marks.
    #[inline(always)]
    pub fn count<const BLOCKS: usize>(self, marks: LineMarks<BLOCKS>) -> usize {
        match self {
            Self::Blanks => marks.len() / 2,
            _ => marks.len().saturating_sub(1),
        }
    }

    /// Goes straight to the field with this index, with no look at those before it.
    #[inline(always)]
    pub fn span_of<const BLOCKS: usize>(
        self,
        LineMarks(words): LineMarks<BLOCKS>,
        index: usize,
        vectors: Vectors,
    ) -> Option<Span> {
        let is_blanks = matches!(self, Self::Blanks);
        let earlier_marks = index.saturating_mul(1 + usize::from(is_blanks));
        let wanted = if earlier_marks < BLOCK {
            0b11 << earlier_marks
        } else {
            0
        };
        let first = vectors.choose_bits(words[0], wanted);
        let [start, end] = match words[..] {
            [_, second] => {
                let second = vectors.choose_bits(second, wanted >> words[0].count_ones());
                let edges = u128::from(second) << BLOCK | u128::from(first);
                let edges = [edges.trailing_zeros(), (edges | 1).ilog2()];
                Some(edges).filter(|[start, end]| start < end)?
            }
            _ => {
                let rest = NonZero::new(first & first.wrapping_sub(1))?;
                [first.trailing_zeros(), rest.trailing_zeros()]
            }
        };
        Some([start as usize, end as usize - usize::from(!is_blanks)])
    }
}

/// For each length of a line: a bit for the byte after it, and the bits of its own bytes.
static LINE_ENDS: [(u128, u128); 2 * BLOCK + 1] = {
    let mut ends = [(0, u128::MAX); 2 * BLOCK + 1];
    let mut len = 0;
    while len < 2 * BLOCK {
        ends[len] = (1 << len, (1 << len) - 1);
        len += 1;
    }
    ends
};

/// The marks of the start of a line. Those of separators are one place later, and there is one more at
/// the start, so that every field lies between two. For `a,b,c` they are at 0, 2, 4 and 6.
#[derive(Clone, Copy)]
pub struct LineMarks<const BLOCKS: usize>([u64; BLOCKS]);

impl<const BLOCKS: usize> LineMarks<BLOCKS> {
    /// Those of a line with no fields.
    pub const NONE: Self = Self([0; BLOCKS]);

    #[inline(always)]
    fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// Marks one block of a line after another.
struct Marker {
    kind: FieldMasks,
    quotes: QuoteMasks,
    was_in_field: u64,
}

impl Marker {
    #[inline(always)]
    fn new(kind: FieldMasks) -> Self {
        Self {
            kind,
            quotes: QuoteMasks::AT_LINE_START,
            was_in_field: 0,
        }
    }

    /// `in_line` has a bit for each byte of the line, and `line_end` one for the byte after its last.
    /// It returns `None` if the quotes need more care.
    #[inline(always)]
    fn mark(
        &mut self,
        block: &[u8; BLOCK],
        in_line: u64,
        line_end: u64,
        vectors: Vectors,
    ) -> Option<u64> {
        let places_of = |byte: u8| vectors.mask(block, |b| equal(b, byte)) & in_line;
        match self.kind {
            FieldMasks::Blanks => {
                // A field starts or ends wherever a blank is next to something else.
                let filled = !vectors.mask(block, |b| equal(b, b' ') | equal(b, b'\t')) & in_line;
                let changes = filled ^ (filled << 1 | self.was_in_field);
                self.was_in_field = filled >> (BLOCK - 1);
                Some(changes)
            }
            FieldMasks::Byte(byte) => Some(places_of(byte) | line_end),
            FieldMasks::ByteOutsideQuotes(byte) => {
                let separators = places_of(byte);
                let quoted = self.quotes.read(places_of(b'"'), separators, vectors);
                let is_plain = quoted.stray_quotes | (quoted.bytes & line_end) == 0;
                is_plain.then_some(separators & !quoted.bytes | line_end)
            }
        }
    }
}

#[test]
fn masks_find_the_fields_that_the_careful_way_finds() {
    use super::{quotes::Quotes, split::Splitter};
    use crate::tuning::Tuning;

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
    let (mut accepted, mut picked) = (0, 0);
    for _ in 0..20_000 {
        let usable = rng.usize(5..=pieces.len());
        let most_pieces = [10, 100, 700][rng.usize(..3)];
        let line: String = (0..rng.usize(..most_pieces))
            .map(|_| pieces[rng.usize(..usable)])
            .collect();
        let buffer = line.clone() + &"\", x".repeat(32);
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
        if let Some(masks) = careful.clone().tuned(&Tuning::DEFAULT).masks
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
        let index = rng.usize(..reach.min(30));
        let masks = careful.clone().tuned(&Tuning::DEFAULT).masks;
        let pick = |masks: FieldMasks| {
            Some(match index % 2 {
                0 => masks.span_of(
                    masks.mark_start::<1>(line.buffer, [0, line.len], reach, vectors)?,
                    index,
                    vectors,
                ),
                _ => masks.span_of(
                    masks.mark_start::<2>(line.buffer, [0, line.len], reach, vectors)?,
                    index,
                    vectors,
                ),
            })
        };
        if let Some(span) = masks.and_then(pick) {
            assert_eq!(
                span.as_ref(),
                expected.get(index),
                "{}",
                line.text().escape_ascii()
            );
            picked += 1;
        }
    }
    assert!(accepted > 5000 && picked > 3000);
}
