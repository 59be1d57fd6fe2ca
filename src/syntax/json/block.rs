//! Sorts the bytes of JSON into kinds, 64 at a time. A mask has a bit for each byte of a block, and
//! its lowest bit is for the first.

use wide::u8x16;

use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::scan::{equal, escaping_backslashes};

/// A block and enough after it that a copy of a block's size may start anywhere within it.
pub const PADDED_BLOCK: usize = 2 * BLOCK;

/// What the bytes of one block are. Bits past `len` are clear.
pub struct Block {
    pub len: usize,
    /// The brackets and braces outside strings.
    pub brackets: u64,
    /// The white space outside strings.
    pub spaces: u64,
    pub line_feeds: u64,
    /// The bytes other than white space that directly follow a line feed.
    pub at_margin: u64,
    /// The starts of numbers and constants that have only white space between them and another.
    pub unseparated_words: u64,
    /// Whether the last byte is a line feed within a string.
    pub ends_in_open_string: bool,
}

/// Reads one block after another, and remembers what the last one left open. Each field is 0 or 1.
#[derive(Default)]
pub struct BlockReader {
    in_string: u64,
    after_backslash: u64,
    after_line_feed: u64,
    /// Whether the last byte, apart from white space, was part of a number or a constant.
    after_word: u64,
    after_space: u64,
}

impl BlockReader {
    /// Reads the first `len` bytes. A string cannot hold a line feed, so one that does is taken to
    /// end there, and so does the block.
    #[inline(always)]
    pub fn read(&mut self, bytes: &[u8; PADDED_BLOCK], mut len: usize, vectors: Vectors) -> Block {
        let bytes = &bytes.as_chunks().0[0];
        let line_feeds = vectors.mask(bytes, |b| equal(b, b'\n'));
        let backslashes = vectors.mask(bytes, |b| equal(b, b'\\'));
        let escapes = escaping_backslashes(backslashes & !self.after_backslash);
        let quotes =
            vectors.mask(bytes, |b| equal(b, b'"')) & !(escapes << 1 | self.after_backslash);
        let strings = vectors.running_parity(quotes) ^ self.in_string.wrapping_neg();

        let line_feeds_in_strings = line_feeds & strings & first_bits(len);
        let ends_in_open_string = line_feeds_in_strings != 0;
        if ends_in_open_string {
            len = line_feeds_in_strings.trailing_zeros() as usize + 1;
        }
        let valid = first_bits(len);
        let outside = valid & !(strings | quotes);
        let white = vectors.mask(bytes, |b| b.min(u8x16::splat(b' ')).simd_eq(b));
        let spaces = white & outside;
        let brackets = outside
            & vectors.mask(bytes, |b| {
                // A bracket differs from its brace only in this bit.
                let as_braces = b | u8x16::splat(0x20);
                equal(as_braces, b'{') | equal(as_braces, b'}')
            });
        let separators = vectors.mask(bytes, |b| equal(b, b',') | equal(b, b':'));
        let words = outside & !(spaces | brackets | separators);
        // Adding a bit at the start of a run of spaces carries it to the byte after the run.
        let spaces_after_words = (words << 1 | self.after_word) & spaces;
        let (sum, has_overflowed) = spaces.overflowing_add(spaces_after_words);
        let after_spaced_words = sum & !spaces;

        let block = Block {
            len,
            brackets,
            spaces,
            line_feeds: line_feeds & valid,
            at_margin: (line_feeds << 1 | self.after_line_feed) & !white & valid,
            unseparated_words: (after_spaced_words | self.after_word & self.after_space) & words,
            ends_in_open_string,
        };
        let last = |bits: u64| bits >> (len - 1) & 1;
        *self = Self {
            in_string: last(strings & !line_feeds),
            after_backslash: last(escapes),
            after_line_feed: last(line_feeds),
            after_word: last(words | after_spaced_words >> 1) | u64::from(has_overflowed),
            after_space: last(spaces),
        };
        block
    }
}
