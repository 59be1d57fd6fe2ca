//! Numbers as text. With `std::fmt`, printing a long report takes longer than counting it.

use crate::decimal::{Decimal, PLACES, POWERS};
use crate::report::column::Cell;

pub const MOST_DECIMALS: usize = 30;
/// A percentage can have 59 digits before its point, when the total all but cancels out. This
/// also has room for the text around it.
pub const CELL_ROOM: usize = 112;

/// Text built from right to left over spaces, so padding it costs nothing.
pub struct Digits<const ROOM: usize = CELL_ROOM> {
    buffer: [u8; ROOM],
    start: usize,
}

impl Digits {
    /// Starts with what comes last.
    #[inline(always)]
    pub fn new(suffix: &str) -> Self {
        let mut digits = Self::empty();
        digits.text(suffix);
        digits
    }
}

impl<const ROOM: usize> Digits<ROOM> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self {
            buffer: [b' '; ROOM],
            start: ROOM,
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        ROOM - self.start
    }

    /// Appends the text to `out`, right-aligned in `width` or more columns.
    #[inline(always)]
    pub fn write(&self, width: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.buffer[self.start.min(ROOM - width)..]);
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.start -= text.len();
        self.buffer[self.start..][..text.len()].copy_from_slice(text.as_bytes());
        self
    }

    /// For a few bytes whose number is not known in advance, a loop beats a call.
    #[inline(always)]
    pub fn short_text(&mut self, text: &[u8]) -> &mut Self {
        let mut at = self.start;
        for &byte in text.iter().rev() {
            at -= 1;
            self.buffer[at] = byte;
        }
        self.start = at;
        self
    }

    /// Adds spaces, until there are `len` bytes.
    #[inline(always)]
    pub fn pad(&mut self, len: usize) -> &mut Self {
        self.start = self.start.min(ROOM - len);
        self
    }

    /// The number in a cell, with all its digits. A percentage gets `decimals`.
    #[inline(always)]
    pub fn cell(&mut self, cell: Cell<'_>, decimals: usize) -> &mut Self {
        match cell {
            Cell::Blank | Cell::Missing | Cell::Percent(None) => self,
            Cell::Text(text) => self.text(text),
            Cell::Count(count) => self.integer(count.into()),
            Cell::Percent(Some(percent)) | Cell::Growth(percent) => self.float(percent, decimals),
            Cell::Weight(number)
            | Cell::Change(number)
            | Cell::Value(number)
            | Cell::Median(number)
            | Cell::Mean(number) => self.exact(number),
        }
    }

    #[inline(always)]
    pub fn integer(&mut self, mut number: u128) -> &mut Self {
        while number > u64::MAX.into() {
            self.zero_padded((number % 10) as u64, 1);
            number /= 10;
        }
        self.zero_padded(number as u64, 1)
    }

    /// Every digit, and no trailing zeros.
    #[inline(always)]
    pub fn exact(&mut self, number: Decimal) -> &mut Self {
        self.rounded(number, number.places())
    }

    /// Rounds half to even.
    #[inline(always)]
    pub fn rounded(&mut self, number: Decimal, decimals: usize) -> &mut Self {
        let ((mut whole, mut fraction), kept) = (number.parts(), decimals.min(PLACES));
        if fraction != 0 {
            let step = POWERS[PLACES - kept];
            let twice_dropped = fraction % step * 2;
            fraction /= step;
            let is_odd = if kept == 0 {
                whole % 2 == 1
            } else {
                fraction % 2 == 1
            };
            fraction += u64::from(twice_dropped > step || (twice_dropped == step && is_odd));
            if fraction == POWERS[kept] {
                (whole, fraction) = (whole + 1, 0);
            }
        }
        if decimals > kept {
            self.zero_padded(0, decimals - kept);
        }
        self.fixed(number.is_negative(), whole, fraction, kept)
    }

    /// What `{:.decimals$}` prints. The number must be finite.
    #[inline(always)]
    pub fn float(&mut self, number: f64, decimals: usize) -> &mut Self {
        // The number is `mantissa / 2^shift`, so integers can round it exactly.
        let bits = number.abs().to_bits();
        let (mantissa, shift) = (bits & ((1 << 52) - 1) | 1 << 52, 1075 - (bits >> 52) as i32);
        if decimals > 3 || shift < 1 {
            return self.text(&format!("{number:.decimals$}"));
        }
        let scaled = mantissa * POWERS[decimals];
        let steps = match shift {
            64.. => 0,
            _ => (scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift,
        };
        let (whole, fraction) = match decimals {
            // The usual case, where a constant spares a division.
            1 => (steps / 10, steps % 10),
            _ => (steps / POWERS[decimals], steps % POWERS[decimals]),
        };
        self.fixed(number.is_sign_negative(), whole.into(), fraction, decimals)
    }

    #[inline(always)]
    fn fixed(&mut self, negative: bool, whole: u128, fraction: u64, decimals: usize) -> &mut Self {
        if decimals > 0 {
            self.zero_padded(fraction, decimals).text(".");
        }
        self.integer(whole);
        if negative { self.text("-") } else { self }
    }

    #[inline(always)]
    fn zero_padded(&mut self, mut number: u64, fewest: usize) -> &mut Self {
        let (mut at, last) = (self.start, self.start - fewest);
        while at > last || number > 0 {
            at -= 1;
            self.buffer[at] = b'0' + (number % 10) as u8;
            number /= 10;
        }
        self.start = at;
        self
    }
}

#[test]
fn floats_print_as_the_standard_library_prints_them() {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = [
        0.0, -0.0, 0.5, 1.5, 2.5, 0.25, 0.75, 99.95, 5e-324, 4.5e15, 1e58, 4.8e-4, 5e-4,
    ];
    for round in 0..200_000 {
        let number = match round % 4 {
            0 => edges[rng.usize(..edges.len())],
            1 => f64::from(rng.i32(-20_000..20_000)) / 64.0,
            2 => f64::from(rng.i32(-200_000..200_000)) / 2000.0,
            _ => (rng.f64_inclusive() - 0.5) * 10f64.powi(rng.i32(-8..20)),
        };
        let (decimals, mut out) = (rng.usize(..6), Vec::new());
        Digits::new("").float(number, decimals).write(7, &mut out);
        assert_eq!(
            String::from_utf8(out).unwrap(),
            format!("{number:7.decimals$}"),
            "{number:e}"
        );
    }
}
