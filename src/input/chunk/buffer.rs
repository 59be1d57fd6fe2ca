//! The memory that a chunk's lines are read into.

use std::ops::{Deref, DerefMut};

/// How many unused bytes come before the lines in a chunk's buffer. The kernel copies from the
/// start of a page. On AMD's Zen, that takes up to four times as long if the destination is 1 to 31
/// bytes past the start of a page, which is where a read would land after a carried half line.
const BUFFER_LEAD_BYTES: usize = 64;
/// A full buffer grows by its size divided by this. Doubling would let an endless line take far
/// more memory before it is refused.
const BUFFER_GROWTH_DIVISOR: usize = 8;
/// A new buffer holds this many chunks, so that a carried line and a full read fit together.
const NEW_BUFFER_CHUNKS: usize = 2;
/// A buffer that a long line has grown past this many chunks is given back.
const LARGEST_KEPT_BUFFER_CHUNKS: usize = 4;

/// How many spare bytes follow the lines, so that two 64-byte blocks can be loaded from the start of any.
pub const PADDING: usize = 128;

/// Room for lines and their padding. It derefs to all of that room, however much is filled.
pub struct Buffer(Vec<u8>);

impl Buffer {
    /// Has room for `len` bytes and the padding. Its pages cost nothing until they are touched.
    pub fn new(len: usize) -> Self {
        Self(vec![0; BUFFER_LEAD_BYTES + len + PADDING])
    }

    /// Replaces the buffer if it is too small for a chunk, or if a long line has made it very large.
    pub fn reset_for_chunk(&mut self, chunk_bytes: usize) {
        let room = self.len() - PADDING;
        if !(chunk_bytes..=LARGEST_KEPT_BUFFER_CHUNKS * chunk_bytes).contains(&room) {
            *self = Self::new(NEW_BUFFER_CHUNKS * chunk_bytes);
        }
    }

    /// Grows, if it must, to hold `len` bytes and the padding. The contents are kept.
    pub fn make_room(&mut self, len: usize) {
        if self.len() < len + PADDING {
            let grown = BUFFER_LEAD_BYTES + len + len / BUFFER_GROWTH_DIVISOR + PADDING;
            self.0.reserve_exact(grown - self.0.len());
            self.0.resize(grown, 0);
        }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0[BUFFER_LEAD_BYTES..]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0[BUFFER_LEAD_BYTES..]
    }
}
