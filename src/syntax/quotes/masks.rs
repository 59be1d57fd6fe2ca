//! Works out which bytes of CSV are between quotes, a block at a time and with no branch.
//!
//! It takes every quote to open or close a value. That is right unless one stands within a value that
//! has no quotes around it, so it also points those out.

use crate::sys::vectors::{BLOCK, Vectors};

/// What the last block left open.
pub struct QuoteMasks {
    /// All bits are set if it ended between quotes, and none otherwise.
    inside: u64,
    /// This is 1 if a quote may come next, and 0 otherwise.
    may_open: u64,
}

pub struct Quoted {
    /// Each opening quote, and the text up to the closing one.
    pub bytes: u64,
    /// The quotes that seem to open in the middle of a value, where they are only text.
    pub stray_quotes: u64,
}

impl QuoteMasks {
    pub const AT_LINE_START: Self = Self {
        inside: 0,
        may_open: 1,
    };

    /// Reads the next block, given its quotes and the bytes that a value may follow.
    #[inline(always)]
    pub fn read(&mut self, quotes: u64, separators: u64, vectors: Vectors) -> Quoted {
        let bytes = vectors.running_parity(quotes) ^ self.inside;
        // The second half of a doubled quote seems to open again, just after the first has closed.
        let before_opening = separators | quotes;
        let stray_quotes = quotes & bytes & !(before_opening << 1 | self.may_open);
        self.inside = (bytes >> (BLOCK - 1)).wrapping_neg();
        self.may_open = before_opening >> (BLOCK - 1);
        Quoted {
            bytes,
            stray_quotes,
        }
    }
}
