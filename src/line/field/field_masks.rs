//! A fast path that finds where all the fields of a line start and end, with bit masks.
//!
//! [`Splitter`] stops at each field, and the processor must guess each time whether another follows.
//! Here a whole block is sorted at once, and its edges are written down eight at a time.

use std::ops::Range;

use super::split::Splitter;
use crate::syntax::quotes::{QuoteMasks, Quotes};
use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::scan::{PaddedText, equal};
use crate::tuning::line::MOST_MASKED_EDGES;

/// The kinds of separator that masks can find.
#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Blanks,
    Byte(u8),
    /// As in CSV, the byte does not count between quotes.
    ByteOutsideQuotes(u8),
}

/// The fields of the last line that was split.
pub struct FieldMasks {
    separator: Separator,
    /// Between blanks, each field has two edges: its start and its end. Otherwise there is one for
    /// the start of the line, and one for the end of each field.
    edges: [u32; MOST_MASKED_EDGES + BLOCK],
    /// How many edges are enough.
    reach: usize,
}

impl FieldMasks {
    /// Finds the same first `reach` fields that the splitter would, if masks can do that.
    pub fn like(splitter: &Splitter, reach: usize) -> Option<Self> {
        let (separator, reach) = match (splitter.delimiter(), splitter.quotes) {
            (None, Quotes::Ignored) => (Separator::Blanks, reach.saturating_mul(2)),
            (Some(&[byte]), Quotes::Ignored) => (Separator::Byte(byte), reach.saturating_add(1)),
            (Some(&[byte]), Quotes::Doubled) if byte != b'"' => {
                (Separator::ByteOutsideQuotes(byte), usize::MAX)
            }
            _ => return None,
        };
        Some(Self {
            separator,
            // The first field starts just after an edge that stands before the line.
            edges: [u32::MAX; MOST_MASKED_EDGES + BLOCK],
            reach,
        })
    }

    /// Returns how many fields it found, or `None` if the line needs the splitter itself.
    #[inline(always)]
    pub fn split(&mut self, line: PaddedText<'_>, vectors: Vectors) -> Option<usize> {
        // An edge is kept in 32 bits.
        u32::try_from(line.len + 2 * BLOCK).ok()?;
        let mut count = usize::from(self.separator != Separator::Blanks);
        let mut quotes = QuoteMasks::AT_LINE_START;
        let mut was_in_field = 0;
        let mut base = 0;
        while base <= line.len && count < self.reach {
            let block = line.buffer.get(base..)?.first_chunk()?;
            let in_line = first_bits(line.len - base);
            let line_end = in_line.wrapping_add(1);
            let places_of = |byte: u8| vectors.mask(block, |b| equal(b, byte)) & in_line;
            let mut edges = match self.separator {
                Separator::Blanks => {
                    let filled =
                        !vectors.mask(block, |b| equal(b, b' ') | equal(b, b'\t')) & in_line;
                    let changes = filled ^ (filled << 1 | was_in_field);
                    was_in_field = filled >> (BLOCK - 1);
                    changes
                }
                Separator::Byte(byte) => places_of(byte) | line_end,
                Separator::ByteOutsideQuotes(byte) => {
                    let separators = places_of(byte);
                    let quoted = quotes.read(places_of(b'"'), separators, vectors);
                    if quoted.stray_quotes | (quoted.bytes & line_end) != 0 {
                        return None;
                    }
                    separators & !quoted.bytes | line_end
                }
            };
            let room = self.edges.get_mut(count..)?.first_chunk_mut::<BLOCK>()?;
            count += edges.count_ones() as usize;
            for group in room.as_chunks_mut::<8>().0 {
                for edge in group {
                    *edge = base as u32 + edges.trailing_zeros();
                    edges &= edges.wrapping_sub(1);
                }
                if edges == 0 {
                    break;
                }
            }
            base += BLOCK;
        }
        Some(match self.separator {
            Separator::Blanks => count / 2,
            _ => count - 1,
        })
    }

    /// The span of a field, with its quotes. `index` must be less than the number found.
    #[inline(always)]
    pub fn span(&self, index: usize) -> Range<usize> {
        let (start, end) = match self.separator {
            Separator::Blanks => (self.edges[2 * index], self.edges[2 * index + 1]),
            _ => (self.edges[index].wrapping_add(1), self.edges[index + 1]),
        };
        start as usize..end as usize
    }
}

#[test]
fn masks_find_the_fields_that_the_splitter_finds() {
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
        let mut splitter = Splitter::new(delimiter, quotes, rng.bool());
        splitter.uses_vectors = false;
        let reach = [rng.usize(1..30), usize::MAX][rng.usize(..2)];
        splitter.split(line, reach);
        let vectors = [Vectors::default(), Vectors::new(&crate::Tuning::DEFAULT)][rng.usize(..2)];
        if let Some(mut masks) = FieldMasks::like(&splitter, reach)
            && let Some(count) = masks.split(line, vectors)
        {
            let spans = (0..count.min(reach)).map(|index| masks.span(index));
            let spans: Vec<_> = spans.map(|span| [span.start, span.end]).collect();
            let expected = splitter.spans().iter().take(reach);
            assert!(spans.iter().eq(expected), "{}", line.text().escape_ascii());
            accepted += 1;
        }
    }
    assert!(accepted > 5000);
}
