//! Sorts the bytes of a short line into the bits of one number. Bit `i` stands for byte `i`.

use wide::u8x16;

use crate::text::scan::{PaddedText, mask};

pub const BITS: usize = u128::BITS as usize;

/// The block that starts with the line, and a bit for each byte of the line. It returns `None` unless
/// a bit is left over for the line's end, and the buffer has room for the loads.
#[inline(always)]
pub fn first_bits_of(line: PaddedText<'_>) -> Option<(&[u8; BITS], u128)> {
    let block = line.buffer.first_chunk().filter(|_| line.len < BITS)?;
    Some((block, (1 << line.len) - 1))
}

/// A bit for each of the first `len` bytes that passes `test`. Later bits mean nothing.
#[inline(always)]
pub fn marks(block: &[u8; BITS], len: usize, test: impl Fn(u8x16) -> u8x16) -> u128 {
    let low = mask(&block[..64], &test);
    let high = if len > 64 {
        mask(&block[64..], &test)
    } else {
        0
    };
    u128::from(high) << 64 | u128::from(low)
}
