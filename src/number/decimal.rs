//! Exact decimal numbers: weights, their sums, and the numbers in flags.
//!
//! Floating-point sums would depend on the order in which threads add them up. These do not. A
//! "step" is the smallest difference between two of them, which is 10^-18.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub};

/// How many decimal places are kept.
pub const PLACES: usize = 18;
/// How many steps make 1.
pub const SCALE: u64 = POWERS[PLACES];
/// The most digits that a parsed number may have before its point.
const MOST_WHOLE_DIGITS: i64 = 36;
/// The powers of ten that fit a `u64`.
pub const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut i = 1;
    while i < 20 {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// The number `whole + fraction / SCALE`.
///
/// The fraction is never negative, so the derived order is the numeric one. A weight is under
/// 2^64, so overflowing a sum would take 2^63 lines. Packing saves 8 bytes for each key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(8))]
pub struct Decimal {
    whole: i128,
    fraction: u64,
}

/// Why a text could not be read as a [`Decimal`].
#[derive(Debug, PartialEq)]
pub enum Unreadable {
    NotANumber,
    TooLarge,
}

impl Decimal {
    pub const ZERO: Self = Self::new(0, 0);
    pub const ONE: Self = Self::new(1, 0);

    /// `fraction` must be under [`SCALE`].
    pub const fn new(whole: i128, fraction: u64) -> Self {
        Self { whole, fraction }
    }

    /// The reverse of [`Self::new`].
    pub fn floor_and_fraction(self) -> (i128, u64) {
        (self.whole, self.fraction)
    }

    /// Reads `[+-]digits[.digits][e[+-]digits]`, which must be under 10^36 in size. The second
    /// value is false if a digit other than 0 was beyond the last place, and so was dropped.
    pub fn parse(text: &[u8]) -> Result<(Self, bool), Unreadable> {
        let Signed {
            is_negative,
            magnitude,
        } = split_sign(text);
        let (mantissa, exponent) = split_at_any(magnitude, b"eE");
        let (whole_digits, fraction_digits) = split_at_any(mantissa, b".");
        let digits = whole_digits
            .iter()
            .chain(fraction_digits.unwrap_or_default());
        if digits.clone().next().is_none() || !digits.clone().all(u8::is_ascii_digit) {
            return Err(Unreadable::NotANumber);
        }
        let exponent = exponent.map_or(Ok(0), parse_exponent)?;
        let mut number = Self::ZERO;
        let mut is_exact = true;
        for (i, &digit) in digits.enumerate().filter(|(_, digit)| **digit != b'0') {
            let digit = digit - b'0';
            // This is the power of ten that the digit stands for.
            match whole_digits.len() as i64 - 1 - i as i64 + exponent {
                MOST_WHOLE_DIGITS.. => return Err(Unreadable::TooLarge),
                power @ 0.. => number.whole += i128::from(digit) * 10i128.pow(power as u32),
                power @ -18.. => {
                    number.fraction += u64::from(digit) * POWERS[(18 + power) as usize]
                }
                _ => is_exact = false,
            }
        }
        Ok((if is_negative { -number } else { number }, is_exact))
    }

    /// The number as a count of steps. It must be a weight, because a sum could overflow.
    pub fn steps(self) -> i128 {
        self.whole * i128::from(SCALE) + i128::from(self.fraction)
    }

    /// The number as a count of units of the last of `places` decimals, if that is exact and fits.
    #[inline]
    pub fn in_units(self, places: usize) -> Option<i64> {
        let whole_units = i64::try_from(self.whole)
            .ok()?
            .checked_mul(POWERS[places] as i64)?;
        if self.fraction == 0 {
            return Some(whole_units);
        }
        let steps_per_unit = POWERS[PLACES - places];
        let is_exact = self.fraction.is_multiple_of(steps_per_unit);
        whole_units
            .checked_add((self.fraction / steps_per_unit) as i64)
            .filter(|_| is_exact)
    }

    /// The reverse of [`Self::in_units`].
    pub fn from_units(units: i128, places: usize) -> Self {
        let units_in_one = i128::from(POWERS[places]);
        let fraction = units.rem_euclid(units_in_one) as u64 * POWERS[PLACES - places];
        Self::new(units.div_euclid(units_in_one), fraction)
    }

    /// The inverse of [`Self::steps`].
    pub fn from_steps(steps: i128) -> Self {
        let whole = steps.div_euclid(SCALE.into());
        Self::new(whole, (steps - whole * i128::from(SCALE)) as u64)
    }

    /// The digits before and after the point, without the sign.
    pub fn parts(self) -> (u128, u64) {
        let size = self.abs();
        (size.whole as u128, size.fraction)
    }

    /// Whether one line may weigh this much: under 2^64 in size.
    pub fn is_weight(self) -> bool {
        self.parts().0 <= u64::MAX.into()
    }

    pub fn is_negative(self) -> bool {
        self.whole < 0
    }

    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }

    /// Negates the number if `is_negative`. It has no branch, because in many logs the sign cannot
    /// be predicted.
    #[inline]
    pub fn negated_if(self, is_negative: bool) -> Self {
        let borrows = is_negative && self.fraction != 0;
        // The XOR gives `-whole - 1`, which is right if the fraction borrows. Otherwise 1 is added.
        let whole = (self.whole ^ -i128::from(is_negative)) + i128::from(is_negative && !borrows);
        Self::new(
            whole,
            std::hint::select_unpredictable(borrows, SCALE - self.fraction, self.fraction),
        )
    }

    /// How many decimals it takes to print the number exactly.
    pub fn places(self) -> usize {
        let fits = |places: &usize| self.fraction.is_multiple_of(POWERS[PLACES - places]);
        (0..PLACES).find(fits).unwrap_or(PLACES)
    }

    /// Multiplies by `factor`. That is usually 1, so only the test for it is inlined.
    #[inline]
    pub fn times(self, factor: u64) -> Self {
        if factor == 1 {
            self
        } else {
            self.multiplied(factor)
        }
    }

    fn multiplied(self, factor: u64) -> Self {
        let carried = Self::from_steps(i128::from(self.fraction) * i128::from(factor));
        Self::new(self.whole * i128::from(factor), 0) + carried
    }

    /// Divides, dropping what is beyond the last place.
    pub fn divided_by(self, divisor: u64) -> Self {
        let (whole, fraction) = self.parts();
        let divisor = u128::from(divisor);
        let rest = whole % divisor * u128::from(SCALE) + u128::from(fraction);
        let size = Self::new((whole / divisor) as i128, (rest / divisor) as u64);
        size.negated_if(self.is_negative())
    }

    /// The nearest `f64`.
    #[inline]
    pub fn to_f64(self) -> f64 {
        const BILLION: u64 = POWERS[9];
        let (whole, fraction) = self.parts();
        let size = if fraction == 0 && whole < 1 << 63 {
            whole as i64 as f64
        } else if fraction.is_multiple_of(BILLION) && whole < 9_000_000 {
            // Both sides are under 2^53, so the division is the only rounding.
            (whole as u64 * BILLION + fraction / BILLION) as f64 / BILLION as f64
        } else {
            format!("{whole}.{fraction:018}")
                .parse()
                .unwrap_or_default()
        };
        if self.is_negative() { -size } else { size }
    }
}

/// The text of a number, with its sign taken off.
struct Signed<'a> {
    is_negative: bool,
    magnitude: &'a [u8],
}

fn split_sign(text: &[u8]) -> Signed<'_> {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => Signed {
            is_negative: *sign == b'-',
            magnitude: rest,
        },
        _ => Signed {
            is_negative: false,
            magnitude: text,
        },
    }
}

/// Returns the text before the first of `marks`, and the text after it if there is such a mark.
fn split_at_any<'a>(text: &'a [u8], marks: &[u8]) -> (&'a [u8], Option<&'a [u8]>) {
    match text.iter().position(|byte| marks.contains(byte)) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}

/// Reads an exponent. Its size is capped far beyond the length of any line, where every number is
/// already too large or rounds to zero.
fn parse_exponent(text: &[u8]) -> Result<i64, Unreadable> {
    let Signed {
        is_negative,
        magnitude: digits,
    } = split_sign(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(Unreadable::NotANumber);
    }
    let size = digits.iter().fold(0, |n, digit| {
        (n * 10 + i64::from(digit - b'0')).min(1 << 40)
    });
    Ok(if is_negative { -size } else { size })
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Self {
        Self::new(whole.into(), 0)
    }
}

impl Add for Decimal {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.fraction + other.fraction;
        // A branch on the carry would often be mispredicted.
        let (less, is_under) = sum.overflowing_sub(SCALE);
        let fraction = std::hint::select_unpredictable(is_under, sum, less);
        Self::new(self.whole + other.whole + i128::from(!is_under), fraction)
    }
}

impl AddAssign for Decimal {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        match self.fraction {
            0 => Self::new(-self.whole, 0),
            fraction => Self::new(-self.whole - 1, SCALE - fraction),
        }
    }
}

impl Sub for Decimal {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Sum for Decimal {
    fn sum<I: Iterator<Item = Self>>(numbers: I) -> Self {
        numbers
            .fold(RunningSum::default(), RunningSum::plus)
            .finish()
    }
}

/// A sum whose fractions are carried only once, at the end.
#[derive(Default)]
pub struct RunningSum {
    whole: i128,
    steps: i128,
}

impl RunningSum {
    #[inline(always)]
    pub fn plus(self, number: Decimal) -> Self {
        Self {
            whole: self.whole + number.whole,
            steps: self.steps + i128::from(number.fraction),
        }
    }

    pub fn finish(self) -> Decimal {
        Decimal::new(self.whole, 0) + Decimal::from_steps(self.steps)
    }
}

/// Prints exactly, with no trailing zeros.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (whole, fraction) = self.parts();
        write!(f, "{}{whole}", if self.is_negative() { "-" } else { "" })?;
        match self.places() {
            0 => Ok(()),
            places => write!(f, ".{:0places$}", fraction / POWERS[PLACES - places]),
        }
    }
}
