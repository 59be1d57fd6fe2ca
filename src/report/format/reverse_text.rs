//! Writes numbers as text without `std::fmt`, which would take longer to print a long report than
//! it takes to count it.

use crate::number::decimal::{Decimal, PLACES, POWERS};
use crate::report::column::Cell;
use crate::report::settings::Settings;
use crate::tuning::FastPath;

/// The largest value of `--precision`.
pub const MOST_DECIMALS: usize = 30;
/// The room for one cell and the text around it. A percentage can have 59 digits before its point,
/// when the weights in the total almost cancel out.
pub const CELL_BYTES: usize = 112;

/// With more decimals, a mantissa of 53 bits would overflow when it is scaled.
const MOST_INTEGER_ROUNDED_DECIMALS: usize = 3;

/// How a report rounds its percentages.
#[derive(Clone, Copy)]
pub struct PercentRounding {
    decimals: usize,
    uses_integers: bool,
}

impl PercentRounding {
    pub fn of(settings: &Settings) -> Self {
        Self::new(
            settings.precision.unwrap_or(1),
            settings.tuning.uses(FastPath::IntegerRounding),
        )
    }

    fn new(decimals: usize, allows_integers: bool) -> Self {
        Self {
            decimals,
            uses_integers: allows_integers && decimals <= MOST_INTEGER_ROUNDED_DECIMALS,
        }
    }
}

/// A few bytes that go in every row.
#[derive(Clone, Copy)]
pub struct ShortText {
    /// The text, after as many spaces as it takes to fill this.
    padded: [u8; Self::BYTES],
    len: usize,
}

impl ShortText {
    pub const BYTES: usize = 16;

    pub fn new(text: &str) -> Self {
        let mut padded = [b' '; Self::BYTES];
        padded[Self::BYTES - text.len()..].copy_from_slice(text.as_bytes());
        Self {
            padded,
            len: text.len(),
        }
    }
}

/// A short text that is built from right to left: each method puts its text *before* what is there.
///
/// Division yields digits in that order. The buffer starts full of spaces, so padding on the left
/// costs nothing.
pub struct ReverseText<const CAPACITY: usize = CELL_BYTES> {
    buffer: [u8; CAPACITY],
    start: usize,
}

impl ReverseText {
    /// Starts with the text that comes last.
    #[inline]
    pub fn ending_in(suffix: &str) -> Self {
        let mut text = Self::empty();
        text.text(suffix);
        text
    }
}

impl<const CAPACITY: usize> ReverseText<CAPACITY> {
    #[inline]
    pub fn empty() -> Self {
        Self {
            buffer: [b' '; CAPACITY],
            start: CAPACITY,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    #[inline]
    pub fn len(&self) -> usize {
        CAPACITY - self.start
    }

    /// Appends the text to `out`, right-aligned in `width` or more columns.
    #[inline]
    pub fn write(&self, width: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.buffer[self.start.min(CAPACITY - width)..]);
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.start -= text.len();
        self.buffer[self.start..][..text.len()].copy_from_slice(text.as_bytes());
        self
    }

    /// Like `text`, with one copy of a fixed size. It needs room for the whole of that.
    #[inline]
    pub fn short_text(&mut self, text: &ShortText) -> &mut Self {
        self.buffer[self.start - ShortText::BYTES..self.start].copy_from_slice(&text.padded);
        self.start -= text.len;
        self
    }

    /// Adds spaces until the whole text is at least `len` bytes long.
    #[inline]
    pub fn pad(&mut self, len: usize) -> &mut Self {
        self.start = self.start.min(CAPACITY - len);
        self
    }

    /// Adds a cell as the formats for programs show it: only percentages are rounded.
    #[inline]
    pub fn cell(&mut self, cell: Cell<'_>, rounding: PercentRounding) -> &mut Self {
        match cell {
            Cell::Blank | Cell::Missing | Cell::Percent(None) => self,
            Cell::Text(text) => self.text(text),
            Cell::Count(count) => self.integer(count.into()),
            Cell::Percent(Some(percent)) | Cell::Growth(percent) => self.percent(percent, rounding),
            Cell::Weight(number)
            | Cell::Change(number)
            | Cell::Value(number)
            | Cell::Median(number)
            | Cell::Mean(number) => self.exact(number),
        }
    }

    #[inline]
    pub fn integer(&mut self, mut number: u128) -> &mut Self {
        // Dividing 128 bits is slow, so it is done only until the rest fits in 64.
        while number > u64::MAX.into() {
            self.zero_padded((number % 10) as u64, 1);
            number /= 10;
        }
        self.zero_padded(number as u64, 1)
    }

    /// Adds every digit of the number, without trailing zeros.
    #[inline]
    pub fn exact(&mut self, number: Decimal) -> &mut Self {
        self.rounded(number, number.places())
    }

    /// Adds the number with exactly this many decimals, rounding half to even.
    #[inline]
    pub fn rounded(&mut self, number: Decimal, decimals: usize) -> &mut Self {
        let (mut whole, mut fraction) = number.parts();
        let kept = decimals.min(PLACES);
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
                whole += 1;
                fraction = 0;
            }
        }
        if decimals > kept {
            self.zero_padded(0, decimals - kept);
        }
        self.fixed_point(number.is_negative(), whole, fraction, kept)
    }

    /// Adds exactly what `{:.decimals$}` would print. The number must be finite.
    #[inline(always)]
    pub fn percent(&mut self, number: f64, rounding: PercentRounding) -> &mut Self {
        let decimals = rounding.decimals;
        // The number is `mantissa / 2^shift`, so integers can round it exactly.
        let bits = number.abs().to_bits();
        let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
        let shift = 1075 - (bits >> 52) as i32;
        if !rounding.uses_integers || shift < 1 {
            return self.text(&format!("{number:.decimals$}"));
        }
        let scaled = mantissa * POWERS[decimals];
        let rounded = match shift {
            64.. => 0,
            // Adding just under a half, and 1 more if the result would be odd, rounds half to even.
            _ => (scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift,
        };
        let (whole, fraction) = match decimals {
            // This is the usual case, and a constant divisor compiles to a multiplication.
            1 => (rounded / 10, rounded % 10),
            _ => (rounded / POWERS[decimals], rounded % POWERS[decimals]),
        };
        self.fixed_point(number.is_sign_negative(), whole.into(), fraction, decimals)
    }

    #[inline(always)]
    fn fixed_point(
        &mut self,
        negative: bool,
        whole: u128,
        fraction: u64,
        decimals: usize,
    ) -> &mut Self {
        if decimals > 0 {
            self.zero_padded(fraction, decimals).text(".");
        }
        self.integer(whole);
        if negative { self.text("-") } else { self }
    }

    #[inline(always)]
    fn zero_padded(&mut self, mut number: u64, mut least_digits: usize) -> &mut Self {
        if number < 10 && least_digits == 1 {
            self.start -= 1;
            self.buffer[self.start] = b'0' + number as u8;
            return self;
        }
        while number >= POWERS[8] || least_digits > 8 {
            self.eight_digits(number % POWERS[8], 8);
            number /= POWERS[8];
            least_digits = least_digits.saturating_sub(8).max(1);
        }
        self.eight_digits(number, least_digits);
        self
    }

    /// Adds from one to eight digits, with no loop. The spaces before them are written again.
    #[inline(always)]
    fn eight_digits(&mut self, number: u64, least_digits: usize) {
        // Each step divides all the parts of a word at once, by a multiplication and a shift. So
        // 12345678 becomes 1234 5678, then 12 34 56 78, and then one digit to a byte.
        let fours = (number / 10_000) | ((number % 10_000) << 32);
        let hundreds = ((fours * 5243) >> 19) & 0x0000_007f_0000_007f;
        let twos = hundreds | ((fours - 100 * hundreds) << 16);
        let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
        let digits = tens | ((twos - 10 * tens) << 8);
        let blanks = ((digits.trailing_zeros() / 8) as usize).min(8 - least_digits);
        let [spaces, zeros] = [b' ', b'0'].map(|byte| u64::from_le_bytes([byte; 8]));
        let text = digits | spaces | (zeros << (8 * blanks));
        self.buffer[self.start - 8..self.start].copy_from_slice(&text.to_le_bytes());
        self.start -= 8 - blanks;
    }
}

#[test]
fn integers_print_as_the_standard_library_prints_them() {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = POWERS.into_iter().flat_map(|power| [power - 1, power]);
    let random = std::iter::repeat_with(|| rng.u64(..) >> rng.u8(..64)).take(20_000);
    for (number, width) in edges.chain(random).zip((1..=30).cycle()) {
        let mut text = ReverseText::ending_in("");
        text.zero_padded(number, width).pad(32);
        assert_eq!(
            text.bytes(),
            format!("{:>32}", format!("{number:0width$}")).as_bytes()
        );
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
        let decimals = rng.usize(..6);
        let mut out = Vec::new();
        ReverseText::ending_in("")
            .percent(number, PercentRounding::new(decimals, true))
            .write(7, &mut out);
        assert_eq!(
            String::from_utf8(out).unwrap(),
            format!("{number:7.decimals$}"),
            "{number:e}"
        );
    }
}
