//! A fast path that remembers the cells of ordinary rows by their shape.
//!
//! `walk` looks only at where a row's words stand, and at which of them start as numbers do. So two
//! rows that agree in that have the same cells, and a table has far fewer such shapes than rows.

use rustc_hash::FxHashMap;
use wide::u8x16;

use crate::sys::vectors::{BLOCK, Vectors, inlined};
use crate::text::scan::{PaddedText, Span, equal, within};

/// How many shapes of aligned rows a thread remembers. They take under a megabyte, and so few cannot
/// be made to collide at much cost.
const MOST_ROW_SHAPES: usize = 3500;

/// Bit `i` stands for byte `i` of the row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RowShape {
    /// The bytes of the words, and one bit for the end of the row, just past any last word's end.
    words: u128,
    numbers: u128,
}

impl RowShape {
    /// The shape of a short row of ASCII with no tabs, which stands the same in every measure.
    #[inline(always)]
    pub fn of(line: PaddedText<'_>, vectors: Vectors) -> Option<Self> {
        let line_end = 1u128
            .checked_shl(line.len.try_into().ok()?)
            .filter(|end| end << 1 != 0)?;
        let bytes: &[u8; 2 * BLOCK] = line.buffer.first_chunk()?;
        let mask = inlined(
            #[inline(always)]
            |test: fn(u8x16) -> u8x16| {
                let [first, second] = bytes.as_chunks().0 else {
                    return 0;
                };
                u128::from(vectors.mask(second, test)) << BLOCK
                    | u128::from(vectors.mask(first, test))
            },
        );
        let words = !mask(|b| equal(b, b' ')) & (line_end - 1);
        let others = mask(|b| within(b, 0x80, 0xff) | equal(b, b'\t'));
        (others & words == 0).then_some(Self {
            words: words | line_end << 1,
            numbers: mask(may_start_number) & words & !(words << 1),
        })
    }

    /// Where the first word starts. In a blank row, that is past the end.
    #[inline]
    pub fn first_word(self) -> usize {
        self.words.trailing_zeros() as usize
    }
}

#[inline(always)]
fn may_start_number(b: u8x16) -> u8x16 {
    within(b, b'0', b'9') | within(b, b'-', b'.') | equal(b, b'+') | equal(b, b'?')
}

/// The cells of each shape that has been seen under the current header.
#[derive(Default)]
pub struct RowShapes(FxHashMap<RowShape, Box<[Span]>>);

impl RowShapes {
    #[inline(always)]
    pub fn cells_of(&self, shape: RowShape) -> Option<&[Span]> {
        self.0.get(&shape).map(|cells| &cells[..])
    }

    pub fn remember(&mut self, shape: RowShape, cells: &[Span]) {
        if self.0.len() < MOST_ROW_SHAPES {
            self.0.insert(shape, cells.into());
        }
    }
}

#[test]
fn a_shape_knows_a_number_by_the_same_first_bytes_as_the_walk() {
    for byte in b'!'..=b'~' {
        let line = PaddedText {
            buffer: &[byte; 128],
            len: 1,
        };
        assert_eq!(
            RowShape::of(line, Vectors::default()).unwrap().numbers == 1,
            super::fit::may_be_number(byte)
        );
    }
}
