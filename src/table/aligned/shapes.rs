//! A fast path that remembers the cells of ordinary rows by their shape.
//!
//! `walk` looks only at where a row's words stand, and at which of them start as numbers do. So two
//! rows that agree in that have the same cells, and a table has far fewer such shapes than rows.

use rustc_hash::FxHashMap;
use wide::u8x16;

use crate::sys::vectors::{BLOCK, Vectors, first_bits};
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
    #[inline]
    pub fn of(line: PaddedText<'_>, vectors: Vectors) -> Option<Self> {
        if line.len >= u128::BITS as usize - 1 {
            return None;
        }
        vectors.run(
            #[inline(always)]
            |vectors| {
                let mut words = 0;
                let mut numbers = 0;
                for base in [0, BLOCK].into_iter().filter(|&base| base < line.len) {
                    let block = line.buffer[base..].first_chunk()?;
                    let in_line = first_bits(line.len - base);
                    let others = vectors.mask(block, |b| within(b, 0x80, 0xff) | equal(b, b'\t'));
                    if others & in_line != 0 {
                        return None;
                    }
                    let spaces = vectors.mask(block, |b| equal(b, b' '));
                    words |= u128::from(!spaces & in_line) << base;
                    numbers |= u128::from(vectors.mask(block, may_start_number)) << base;
                }
                Some(Self {
                    words: words | 2 << line.len,
                    numbers: numbers & words & !(words << 1),
                })
            },
        )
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
    #[inline]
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
