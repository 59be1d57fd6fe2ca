//! The memory that a chunk's lines are read into.

use std::ops::{Deref, DerefMut};

/// Spare bytes after the lines, so that whole 64-byte blocks can be loaded.
pub const PADDING: usize = 64;
/// Unused bytes before them. The kernel copies from the start of a page, and on AMD's Zen that
/// takes up to four times as long if it goes to between 1 and 31 bytes past the start of another.
/// That is just where a read would land, after the half line that the one before it left.
const LEAD: usize = 64;

pub struct Buffer(Vec<u8>);

impl Buffer {
    /// With room for `len` bytes and the padding. Its pages cost nothing until they are touched.
    pub fn new(len: usize) -> Self {
        Self(vec![0; LEAD + len + PADDING])
    }

    /// Grows by an eighth and not by doubling, since an endless line must fail within modest memory.
    pub fn make_room(&mut self, len: usize) {
        if self.len() < len + PADDING {
            let grown = LEAD + len + len / 8 + PADDING;
            self.0.reserve_exact(grown - self.0.len());
            self.0.resize(grown, 0);
        }
    }
}

impl Default for Buffer {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.0[LEAD..]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0[LEAD..]
    }
}
