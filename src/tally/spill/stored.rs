//! Encodes values for a temporary file. Most values are small, so small ones take few bytes.

use crate::number::decimal::Decimal;

/// A value that can be written to a temporary file and read back.
pub trait Stored: Copy + Default {
    /// Appends the value to `out`.
    fn put(self, out: &mut Vec<u8>);
    /// Reads a value from the start of `bytes`, and moves past it.
    fn take(bytes: &mut &[u8]) -> Self;
}

/// This is LEB128: each byte holds seven bits, the lowest first, and all but the last have their
/// top bit set.
impl Stored for u64 {
    #[inline]
    fn put(mut self, out: &mut Vec<u8>) {
        while self >= 0x80 {
            out.push(self as u8 | 0x80);
            self >>= 7;
        }
        out.push(self as u8);
    }

    #[inline]
    fn take(bytes: &mut &[u8]) -> Self {
        let mut number = 0;
        let mut shift = 0;
        while let Some(&byte) = bytes.split_off_first() {
            number |= Self::from(byte & 0x7f).wrapping_shl(shift);
            shift += 7;
            if byte < 0x80 {
                break;
            }
        }
        number
    }
}

/// A decimal is three integers: the two halves of its whole part, and then its fraction with the
/// sign in the lowest bit.
impl Stored for Decimal {
    fn put(self, out: &mut Vec<u8>) {
        let (whole, fraction) = self.parts();
        for part in [
            whole as u64,
            (whole >> 64) as u64,
            fraction << 1 | u64::from(self.is_negative()),
        ] {
            part.put(out);
        }
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let low = u64::take(bytes);
        let high = u64::take(bytes);
        let fraction_and_sign = u64::take(bytes);
        Self::new(
            i128::from(high) << 64 | i128::from(low),
            fraction_and_sign >> 1,
        )
        .negated_if(fraction_and_sign & 1 == 1)
    }
}
