//! Finds the last number in a text, and reads its value.
//!
//! The grammar is matched backwards from the last digit, because a regex would have to try every
//! number on the line. `docs/weights.md` says what counts as a number.

use std::ops::Range;

use crate::number::decimal::{Decimal, PLACES, POWERS};
use crate::text::scan::{before, byte_at, run_end, run_start};

/// How digits are grouped and fractions are marked, as `--numbers` says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberStyle {
    /// `1234.5`
    Plain,
    /// `1,234.5` or `1_234.5`
    Grouped,
    /// `1.234,5`
    Comma,
    /// `4d2`, which is only for the `-W` field and has a grammar of its own, in `hex`
    Hex,
}

/// Which forms of number are read.
#[derive(Clone, Copy, Debug)]
pub struct NumberSyntax {
    /// Whether fractions and exponents are read. Under `-i` they are not.
    pub fractions: bool,
    pub numbers: NumberStyle,
    /// Whether a plain space may group digits, as it may in a field that a separator cut.
    pub spaces: bool,
}

const UNICODE_MINUS: &str = "\u{2212}";
/// The marks that group digits in both styles that have groups: apostrophes, and no-break or thin
/// spaces.
const SHARED_GROUP_MARKS: [&str; 5] = ["'", "\u{2019}", "\u{a0}", "\u{202f}", "\u{2009}"];

/// Where a number is in its text, sign included.
#[derive(Clone, Copy)]
pub struct Number {
    pub start: usize,
    pub end: usize,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    /// Digits with at most a point among them. Without a point, `point` is the number's end.
    Simple {
        first_digit: usize,
        point: usize,
    },
    /// Hex digits, which start after the `0x`.
    Hex {
        first_digit: usize,
    },
    GroupedOrExponent,
}

/// The value of a number.
#[derive(Clone, Copy)]
pub struct ParsedValue {
    pub value: Decimal,
    /// This is false if digits after the 18th decimal place were dropped.
    pub is_exact: bool,
}

/// A mark between two groups of digits.
struct GroupMark {
    start: usize,
    /// Whether it is the style's own comma, point or underscore, and not a space or an apostrophe.
    belongs_to_style: bool,
}

impl Number {
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    #[inline]
    pub fn is_hex(&self) -> bool {
        matches!(self.form, Form::Hex { .. })
    }

    #[inline]
    pub fn has_fraction(&self) -> bool {
        matches!(self.form, Form::Simple { point, .. } if point < self.end)
    }
}

impl NumberSyntax {
    /// The same syntax, as `-f` would read it.
    pub(super) fn with_fractions(self) -> Self {
        Self {
            fractions: true,
            ..self
        }
    }

    #[inline]
    pub fn last_number(self, text: &[u8]) -> Option<Number> {
        let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
        let last_run = run_start(text, end, u8::is_ascii_digit);
        // Hex and exponents both put a letter next to the last digits, or just before their sign.
        // Setting 0x20 makes a letter small.
        let mut number = None;
        if before(text, last_run, 1).is_ascii_alphabetic() || byte_at(text, end) | 0x20 == b'x' {
            number = hex_number(text, last_run, end);
        }
        if self.fractions && number.is_none() {
            let exponent_start = sign_start(text, last_run);
            if before(text, exponent_start, 1) | 0x20 == b'e' {
                number = self.number_with_exponent(text, exponent_start - 1, end);
            }
        }
        let unsigned = number.unwrap_or_else(|| self.decimal_number(text, last_run, end));
        Some(Number {
            start: sign_start(text, unsigned.start),
            ..unsigned
        })
    }

    /// The number's value, or nothing if it is too large for a weight.
    #[inline]
    pub fn value(self, text: &[u8], number: &Number) -> Option<ParsedValue> {
        let magnitude = match number.form {
            // Up to 19 digits fit a `u64`, and up to 18 after the point are kept exactly.
            Form::Simple { first_digit, point }
                if point - first_digit < 20 && number.end - point < 20 =>
            {
                let digits = text.get(point + 1..number.end).unwrap_or_default();
                let fraction = parse_digits(digits) * POWERS[PLACES - digits.len()];
                Decimal::new(parse_digits(&text[first_digit..point]).into(), fraction)
            }
            Form::Hex { first_digit } => {
                let digits = str::from_utf8(&text[first_digit..number.end]).ok()?;
                u64::from_str_radix(digits, 16).ok()?.into()
            }
            _ => return self.parse_any_decimal(&text[number.span()]),
        };
        Some(ParsedValue {
            value: magnitude.negated_if(is_negative(&text[number.start..])),
            is_exact: true,
        })
    }

    /// Whether this byte, between two digits, may mean that they belong to one number.
    #[inline]
    pub fn is_separator(self, byte: u8) -> bool {
        byte == b',' || (byte == b'.' && self.numbers == NumberStyle::Comma)
    }

    /// The byte that comes before a fraction.
    pub fn point(self) -> u8 {
        if self.numbers == NumberStyle::Comma {
            b','
        } else {
            b'.'
        }
    }

    /// The unsigned number, without an exponent, whose last digits are `last_run..end`.
    #[inline]
    fn decimal_number(self, text: &[u8], last_run: usize, end: usize) -> Number {
        let mut first_digit = last_run;
        let mut point = end;
        if self.fractions && before(text, last_run, 1) == self.point() {
            let whole_start = run_start(text, last_run - 1, u8::is_ascii_digit);
            let has_whole_part = whole_start < last_run - 1;
            // `.5` is a fraction, but `file.5` and `,5` are not.
            if has_whole_part || (self.point() == b'.' && starts_word(text, whole_start)) {
                first_digit = whole_start;
                point = last_run - 1;
            }
        }
        let mut start = first_digit;
        if self.numbers != NumberStyle::Plain {
            start = self.first_group_start(text, first_digit..point);
        }
        let form = if start == first_digit {
            Form::Simple { first_digit, point }
        } else {
            Form::GroupedOrExponent
        };
        Number { start, end, form }
    }

    /// Walks left from `group` over groups of three digits, and says where the first one starts.
    fn first_group_start(self, text: &[u8], mut group: Range<usize>) -> usize {
        while group.len() == 3
            && let Some(mark) = self.group_mark_before(text, group.start)
        {
            let previous = run_start(text, mark.start, u8::is_ascii_digit)..mark.start;
            // Spaces and apostrophes also stand between values, as in `id1 234` and `0.5 100`.
            let starts_value =
                starts_word(text, previous.start) && before(text, previous.start, 1) != b',';
            if !(1..=3).contains(&previous.len()) || !(mark.belongs_to_style || starts_value) {
                break;
            }
            group = previous;
        }
        group.start
    }

    fn group_mark_before(self, text: &[u8], group_start: usize) -> Option<GroupMark> {
        let head = &text[..group_start];
        let belongs_to_style = matches!(
            (self.numbers, head.last()?),
            (NumberStyle::Grouped, b',' | b'_') | (NumberStyle::Comma, b'.')
        );
        let len = if belongs_to_style || (self.spaces && head.ends_with(b" ")) {
            1
        } else {
            SHARED_GROUP_MARKS
                .iter()
                .find(|mark| head.ends_with(mark.as_bytes()))?
                .len()
        };
        Some(GroupMark {
            start: group_start - len,
            belongs_to_style,
        })
    }

    /// The unsigned number whose exponent runs from the `e` at `letter` to `end`. It must start a
    /// word, or else an id such as `ab12e5` would be read as one.
    fn number_with_exponent(self, text: &[u8], letter: usize, end: usize) -> Option<Number> {
        let last_run = run_start(text, letter, u8::is_ascii_digit);
        let start =
            (last_run < letter).then(|| self.decimal_number(text, last_run, letter).start)?;
        starts_word(text, start).then_some(Number {
            start,
            end,
            form: Form::GroupedOrExponent,
        })
    }

    /// The slower way to read a value, which handles groups, exponents and any number of digits.
    fn parse_any_decimal(self, number: &[u8]) -> Option<ParsedValue> {
        let parsed = if self.numbers == NumberStyle::Plain && number.is_ascii() {
            Decimal::parse(number)
        } else {
            let number = String::from_utf8_lossy(number).replace(UNICODE_MINUS, "-");
            let without_marks = number.bytes().filter_map(|byte| match byte {
                _ if byte == self.point() => Some(b'.'),
                b'0'..=b'9' | b'+' | b'-' | b'e' | b'E' => Some(byte),
                _ => None,
            });
            Decimal::parse(&without_marks.collect::<Vec<u8>>())
        };
        let (value, is_exact) = parsed.ok()?;
        value.is_weight().then_some(ParsedValue { value, is_exact })
    }
}

/// The value of a text that is one number and nothing else.
pub fn parse_number(text: &[u8]) -> Option<Decimal> {
    let syntax = NumberSyntax {
        fractions: true,
        numbers: NumberStyle::Plain,
        spaces: false,
    };
    if !matches!(text.first()?, b'0'..=b'9' | b'+' | b'-' | b'.') || !text.is_ascii() {
        return None;
    }
    let number = syntax
        .last_number(text)
        .filter(|number| number.span() == (0..text.len()))?;
    // `Decimal::parse` comes first because it accepts values that are too large for a weight.
    match Decimal::parse(text) {
        Ok((value, _)) => Some(value),
        Err(_) => Some(syntax.value(text, &number)?.value),
    }
}

/// The hex number that holds the digits `last_run..last_run_end`. They are either among its hex digits,
/// as in `0x1f`, or its leading zero, as in `0xff`.
fn hex_number(text: &[u8], last_run: usize, last_run_end: usize) -> Option<Number> {
    let first_digit = match byte_at(text, last_run_end) {
        b'x' | b'X' => last_run_end + 1,
        _ => run_start(text, last_run, u8::is_ascii_hexdigit),
    };
    let start = first_digit.checked_sub("0x".len())?;
    let end = run_end(text, first_digit, u8::is_ascii_hexdigit);
    let is_hex = text[start..first_digit].eq_ignore_ascii_case(b"0x")
        && first_digit < end
        && starts_word(text, start)
        && !byte_at(text, end).is_ascii_alphabetic();
    is_hex.then_some(Number {
        start,
        end,
        form: Form::Hex { first_digit },
    })
}

/// Whether no letter, digit, underscore or point comes directly before `start`.
pub fn starts_word(text: &[u8], start: usize) -> bool {
    let previous = before(text, start, 1);
    !previous.is_ascii_alphanumeric() && previous != b'_' && previous != b'.'
}

/// Where the sign directly before `start` is, or `start` itself if there is no sign.
#[inline]
pub fn sign_start(text: &[u8], start: usize) -> usize {
    match before(text, start, 1) {
        b'+' | b'-' => start - 1,
        // This is the last byte of U+2212.
        0x92 if text[..start].ends_with(UNICODE_MINUS.as_bytes()) => start - UNICODE_MINUS.len(),
        _ => start,
    }
}

/// Whether a number, starting at its sign if it has one, is negative. Only U+2212 can start a
/// number with the byte 0xe2.
#[inline]
pub fn is_negative(number: &[u8]) -> bool {
    matches!(number, [b'-' | 0xe2, ..])
}

/// The value of at most 19 digits.
#[inline]
fn parse_digits(digits: &[u8]) -> u64 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u64::from(digit - b'0'))
}
