//! Values as bytes in a temporary file. Small ones, which most are, take few.

use crate::decimal::Decimal;

pub trait Stored: Copy + Default {
    fn put(self, out: &mut Vec<u8>);
    fn take(bytes: &mut &[u8]) -> Self;
}

/// Seven bits a byte, the lowest first, with the top bit set on all but the last.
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
        let (mut number, mut shift) = (0, 0);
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
        let [low, high, fraction] = [(); 3].map(|()| u64::take(bytes));
        Self::new(i128::from(high) << 64 | i128::from(low), fraction >> 1)
            .negated_if(fraction & 1 == 1)
    }
}
