//! The grammar of numbers, matched backwards from a line's last digit. A regex would have to try
//! every number on the line.

use crate::decimal::{Decimal, PLACES, POWERS};
use crate::text::scan::{before, byte_at, run_end, run_start};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberStyle {
    Plain,
    Grouped,
    Comma,
}

#[derive(Clone, Copy)]
pub struct NumberSyntax {
    pub fractions: bool,
    pub numbers: NumberStyle,
    /// Whether a plain space may group digits, as it may in a field that a separator cut.
    pub spaces: bool,
}

const MINUS: &str = "\u{2212}";
/// Marks that group digits in any style: apostrophes, and no-break or thin spaces.
const GROUP_MARKS: [&str; 5] = ["'", "\u{2019}", "\u{a0}", "\u{202f}", "\u{2009}"];

/// Where a number stands in its text, sign included.
#[derive(Clone, Copy)]
pub struct Number {
    pub start: usize,
    pub end: usize,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// Bare digits from `digits` to `point`, and after it if the number goes on.
    Simple { digits: usize, point: usize },
    /// Hex digits from `digits` on.
    Hex { digits: usize },
    /// With groups or an exponent.
    Elaborate,
}

impl Number {
    #[inline(always)]
    pub fn is_hex(&self) -> bool {
        matches!(self.form, Form::Hex { .. })
    }

    #[inline(always)]
    pub fn has_fraction(&self) -> bool {
        matches!(self.form, Form::Simple { point, .. } if point < self.end)
    }
}

impl NumberSyntax {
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
        Some((size.negated_if(is_negative(&text[number.start..])), true))
    }

    /// Whether this byte, between digits, may mean that they are one number.
    #[inline]
    pub fn separates(self, byte: u8) -> bool {
        byte == b',' || (byte == b'.' && self.numbers == NumberStyle::Comma)
    }

    pub fn point(self) -> u8 {
        if self.numbers == NumberStyle::Comma {
            b','
        } else {
            b'.'
        }
    }

    /// Where the digits before a group mark end, if there is such a mark before `start`. Also says
    /// whether the mark is the style's own.
    fn group_mark(self, text: &[u8], start: usize) -> Option<(usize, bool)> {
        match (self.numbers, before(text, start, 1)) {
            (NumberStyle::Grouped, b',' | b'_') | (NumberStyle::Comma, b'.') => {
                Some((start - 1, true))
            }
            (_, b' ') => (self.spaces && start > 0).then(|| (start - 1, false)),
            _ => GROUP_MARKS
                .iter()
                .find_map(|mark| Some((text[..start].strip_suffix(mark.as_bytes())?.len(), false))),
        }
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
        if self.numbers != NumberStyle::Plain {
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
        while end - start == 3
            && let Some((mark, is_own)) = self.group_mark(text, start)
        {
            let group = run_start(text, mark, u8::is_ascii_digit);
            // The other marks also stand between values, as in `id1 234` and `0.5 100`.
            let is_alone = stands_alone(text, group) && before(text, group, 1) != b',';
            if !(1..=3).contains(&(mark - group)) || !(is_own || is_alone) {
                break;
            }
            (start, end) = (group, mark);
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
        let parsed = if self.numbers == NumberStyle::Plain && number.is_ascii() {
            Decimal::parse(number)
        } else {
            let number = String::from_utf8_lossy(number).replace(MINUS, "-");
            let plain = number.bytes().filter_map(|byte| match byte {
                _ if byte == self.point() => Some(b'.'),
                b'0'..=b'9' | b'+' | b'-' | b'e' | b'E' => Some(byte),
                _ => None,
            });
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

pub fn stands_alone(text: &[u8], start: usize) -> bool {
    let previous = before(text, start, 1);
    !previous.is_ascii_alphanumeric() && previous != b'_' && previous != b'.'
}

/// Extends a number that starts at `start` over its sign.
#[inline(always)]
pub fn signed(text: &[u8], start: usize) -> usize {
    match before(text, start, 1) {
        b'+' | b'-' => start - 1,
        0x92 if text[..start].ends_with(MINUS.as_bytes()) => start - MINUS.len(),
        _ => start,
    }
}

/// Of text that starts where [`signed`] says, where only U+2212 is not ASCII.
#[inline(always)]
pub fn is_negative(signed: &[u8]) -> bool {
    matches!(signed, [b'-' | 0xe2, ..])
}

/// At most 19 digits.
#[inline(always)]
fn decimal(digits: &[u8]) -> u64 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u64::from(digit - b'0'))
}
