//! The grammar of numbers, matched backwards from a line's last digit. A regex would have to try
//! every number on the line.

use clap::ValueEnum;

use crate::base::decimal::{Decimal, PLACES, POWERS};
use crate::base::scan::{before, byte_at, run_end, run_start};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Numbers {
    Plain,
    Grouped,
    Comma,
}

#[derive(Clone, Copy)]
pub struct Syntax {
    pub fractions: bool,
    pub numbers: Numbers,
}

/// Where a number stands in its text, sign included.
pub struct Number {
    pub start: usize,
    pub end: usize,
    form: Form,
}

enum Form {
    /// Bare digits from `digits` to `point`, and after it if the number goes on.
    Simple { digits: usize, point: usize },
    /// Hex digits from `digits` on.
    Hex { digits: usize },
    /// With groups or an exponent.
    Elaborate,
}

impl Syntax {
    #[inline(always)]
    pub fn last_number(self, text: &[u8]) -> Option<Number> {
        let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
        let run = run_start(text, end, u8::is_ascii_digit);
        // Hex and exponents both put a letter next to the last digits, or just before their sign.
        let mut number = None;
        if before(text, run, 1).is_ascii_alphabetic() || byte_at(text, end) | 0x20 == b'x' {
            number = hex(text, run, end);
        }
        if self.fractions && number.is_none() && before(text, signed(text, run), 1) | 0x20 == b'e' {
            number = self.with_exponent(text, signed(text, run) - 1, end);
        }
        let number = number.unwrap_or_else(|| self.mantissa(text, run, end));
        Some(Number {
            start: signed(text, number.start),
            ..number
        })
    }

    /// The value, and whether every digit was kept; or nothing if it is too large for a weight.
    #[inline(always)]
    pub fn value(self, text: &[u8], number: &Number) -> Option<(Decimal, bool)> {
        let size = match number.form {
            Form::Simple { digits, point } if point - digits < 20 && number.end - point < 20 => {
                let fraction = text.get(point + 1..number.end).unwrap_or_default();
                let steps = decimal(fraction) * POWERS[PLACES - fraction.len()];
                Decimal::new(decimal(&text[digits..point]).into(), steps)
            }
            Form::Hex { digits } => {
                let digits = str::from_utf8(&text[digits..number.end]).ok()?;
                u64::from_str_radix(digits, 16).ok()?.into()
            }
            _ => return self.elaborate_value(&text[number.start..number.end]),
        };
        Some((
            if text[number.start] == b'-' {
                -size
            } else {
                size
            },
            true,
        ))
    }

    /// Whether this is an integer that `-f` would read as the end of something longer. A version
    /// or an address (`1.2.3`) is no fraction, so `-f` would not help there.
    #[inline(always)]
    pub fn is_fraction_tail(self, text: &[u8], number: &Number) -> bool {
        let previous = before(text, number.start, 1);
        if self.fractions || (previous != self.point() && previous | 0x20 != b'e') {
            return false;
        }
        let longer = Self {
            fractions: true,
            ..self
        }
        .last_number(text);
        longer.is_some_and(|longer| {
            let dotted = before(text, longer.start, 1) == b'.'
                && before(text, longer.start, 2).is_ascii_digit();
            longer.start < number.start && !dotted
        })
    }

    /// Whether this byte, between digits, may mean that they are one number.
    #[inline]
    pub fn separates(self, byte: u8) -> bool {
        byte == b',' || (byte == b'.' && self.numbers == Numbers::Comma)
    }

    fn point(self) -> u8 {
        if self.numbers == Numbers::Comma {
            b','
        } else {
            b'.'
        }
    }

    fn is_group_mark(self, byte: u8) -> bool {
        matches!(
            (self.numbers, byte),
            (Numbers::Grouped, b',' | b'_') | (Numbers::Comma, b'.')
        )
    }

    /// The unsigned number, without an exponent, whose last digits are `run..end`.
    #[inline(always)]
    fn mantissa(self, text: &[u8], run: usize, end: usize) -> Number {
        let (mut digits, mut point) = (run, end);
        if self.fractions && before(text, run, 1) == self.point() {
            let whole = run_start(text, run - 1, u8::is_ascii_digit);
            if whole < run - 1 || (self.point() == b'.' && stands_alone(text, whole)) {
                (digits, point) = (whole, run - 1);
            }
        }
        let mut start = digits;
        if self.numbers != Numbers::Plain {
            start = self.first_group(text, digits, point);
        }
        let form = if start == digits {
            Form::Simple { digits, point }
        } else {
            Form::Elaborate
        };
        Number { start, end, form }
    }

    /// Extends the digits `start..end` leftwards over groups of three.
    fn first_group(self, text: &[u8], mut start: usize, mut end: usize) -> usize {
        while end - start == 3 && self.is_group_mark(before(text, start, 1)) {
            let group = run_start(text, start - 1, u8::is_ascii_digit);
            if !(1..=3).contains(&(start - 1 - group)) {
                break;
            }
            (start, end) = (group, start - 1);
        }
        start
    }

    fn with_exponent(self, text: &[u8], letter: usize, end: usize) -> Option<Number> {
        let run = run_start(text, letter, u8::is_ascii_digit);
        let start = (run < letter).then(|| self.mantissa(text, run, letter).start)?;
        stands_alone(text, start).then_some(Number {
            start,
            end,
            form: Form::Elaborate,
        })
    }

    fn elaborate_value(self, number: &[u8]) -> Option<(Decimal, bool)> {
        let parsed = if self.numbers == Numbers::Plain {
            Decimal::parse(number)
        } else {
            let ungrouped = number.iter().filter(|&&byte| !self.is_group_mark(byte));
            let plain = ungrouped.map(|&byte| if byte == b',' { b'.' } else { byte });
            Decimal::parse(&plain.collect::<Vec<u8>>())
        };
        parsed.ok().filter(|(value, _)| value.is_weight())
    }
}

/// The hex number that holds the digits `run..end`, among its own digits or as its leading 0.
fn hex(text: &[u8], run: usize, end: usize) -> Option<Number> {
    let digits = match byte_at(text, end) {
        b'x' | b'X' => end + 1,
        _ => run_start(text, run, u8::is_ascii_hexdigit),
    };
    let (start, end) = (
        digits.checked_sub(2)?,
        run_end(text, digits, u8::is_ascii_hexdigit),
    );
    let is_hex = text[start..digits].eq_ignore_ascii_case(b"0x")
        && digits < end
        && stands_alone(text, start)
        && !byte_at(text, end).is_ascii_alphabetic();
    is_hex.then_some(Number {
        start,
        end,
        form: Form::Hex { digits },
    })
}

fn stands_alone(text: &[u8], start: usize) -> bool {
    let previous = before(text, start, 1);
    !previous.is_ascii_alphanumeric() && previous != b'_' && previous != b'.'
}

/// Extends a number that starts at `start` over its sign.
#[inline(always)]
fn signed(text: &[u8], start: usize) -> usize {
    start - usize::from(matches!(before(text, start, 1), b'+' | b'-'))
}

/// At most 19 digits.
#[inline(always)]
fn decimal(digits: &[u8]) -> u64 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u64::from(digit - b'0'))
}
