//! A fast path for short lines: where all their fields start and end, as bits.
//!
//! A few operations on whole masks find every field, and only the wanted ones are then turned into
//! positions. [`Splitter`] stores the position of each field, which takes three times as long.

use std::ops::Range;

use super::line_bits::{first_bits_of, marks};
use super::quotes::Quotes;
use super::split::Splitter;
use crate::text::scan::{PaddedText, equal};

/// Bit `i` stands for byte `i` of the line. One bit more is needed for the line's end.
#[derive(Clone, Copy)]
pub struct FieldMask {
    starts: u128,
    /// A field ends just before its bit.
    ends: u128,
}

impl FieldMask {
    /// The fields that `splitter` would find, or `None` if the line needs the splitter itself.
    #[inline(always)]
    pub fn of(line: PaddedText<'_>, splitter: &Splitter) -> Option<Self> {
        let (block, in_line) = first_bits_of(line)?;
        let line_end = in_line + 1;
        let delimiter = match (splitter.delimiter(), splitter.quotes) {
            (None, Quotes::Ignored) => {
                let filled =
                    !marks(block, line.len, |b| equal(b, b' ') | equal(b, b'\t')) & in_line;
                return Some(Self {
                    starts: filled & !(filled << 1),
                    ends: !filled & filled << 1,
                });
            }
            (Some(&[byte]), Quotes::Ignored | Quotes::Doubled) if byte != b'"' => byte,
            _ => return None,
        };
        let mut delimiters = marks(block, line.len, |b| equal(b, delimiter)) & in_line;
        if splitter.quotes == Quotes::Doubled {
            let quotes = marks(block, line.len, |b| equal(b, b'"')) & in_line;
            if quotes != 0 {
                delimiters = outside_quotes(delimiters, quotes, line_end)?;
            }
        }
        Some(Self {
            starts: delimiters << 1 | 1,
            ends: delimiters | line_end,
        })
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.starts.count_ones() as usize
    }

    /// The span of a field, with its quotes. `index` must be less than the count.
    #[inline(always)]
    pub fn span(self, index: usize) -> Range<usize> {
        let mut starts = self.starts;
        for _ in 0..index {
            starts &= starts - 1;
        }
        let before_start = !starts & (starts - 1);
        starts.trailing_zeros() as usize..(self.ends & !before_start).trailing_zeros() as usize
    }
}

/// The delimiters that are not between quotes. It returns `None` if a quote never closes, or if one
/// stands within a field, where it is only text.
#[inline(always)]
fn outside_quotes(delimiters: u128, quotes: u128, line_end: u128) -> Option<u128> {
    // Each bit becomes the parity of the quotes up to it, which is odd from an opening quote on.
    let mut quoted = quotes;
    for shift in [1, 2, 4, 8, 16, 32, 64] {
        quoted ^= quoted << shift;
    }
    let outside = delimiters & !quoted;
    // The second half of a doubled quote seems to open again, just after the first has closed.
    let may_open = (outside | quotes) << 1 | 1;
    (quotes & quoted & !may_open == 0 && quoted & line_end == 0).then_some(outside)
}

#[test]
fn a_mask_has_the_fields_that_the_splitter_finds() {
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
        let line: String = (0..rng.usize(..60))
            .map(|_| pieces[rng.usize(..usable)])
            .collect();
        let buffer = line.clone() + &"\", x".repeat(40);
        let line = PaddedText {
            buffer: buffer.as_bytes(),
            len: line.len(),
        };
        let delimiter = [None, Some(&b","[..]), Some(b" "), Some(b"\t")][rng.usize(..4)];
        let quotes = [Quotes::Ignored, Quotes::Doubled, Quotes::Escaped][rng.usize(..3)];
        let mut splitter = Splitter::new(delimiter, quotes, rng.bool());
        splitter.uses_vectors = false;
        splitter.split(line, usize::MAX);
        if let Some(mask) = FieldMask::of(line, &splitter) {
            let spans = (0..mask.count()).map(|index| mask.span(index));
            let spans: Vec<_> = spans.map(|span| [span.start, span.end]).collect();
            assert_eq!(spans, splitter.spans(), "{}", line.text().escape_ascii());
            accepted += 1;
        }
    }
    assert!(accepted > 5000);
}
