//! Reads a table's cell that holds nothing but an amount, as a spreadsheet shows one: `1.300,50 €`,
//! or `-CHF 5.00`.
//!
//! In a line of a log, `1,300` may be two numbers. In a cell of its own it is one, and its marks
//! nearly always show which style it is written in.

use std::ops::Range;

use super::grammar::{NumberStyle, NumberSyntax, is_negative};
use super::outcome::{Symbol, Weight};
use super::spelling::unit_after_number;
use crate::notes::{Note, NoteSet};

pub const CURRENCY_SYMBOLS: [&str; 4] = ["$", "€", "£", "¥"];
const SIGNS: [&str; 3] = ["-", "+", "\u{2212}"];
const SPACES: [&str; 4] = [" ", "\u{a0}", "\u{202f}", "\u{2009}"];
const APOSTROPHES: [&str; 2] = ["'", "\u{2019}"];

/// How the amounts in one table are read.
#[derive(Clone, Copy)]
pub struct AmountReader {
    /// The style that `--numbers` gave, if it was given.
    given: Option<NumberStyle>,
    /// The first byte of the table's separator. It hints at what `1,300` means.
    separator: u8,
}

/// What the marks between a number's digits show.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    /// `1300` or `1 300`, which every style reads alike.
    Neutral,
    /// `12.5` or `1,300,000`.
    DecimalPoint,
    /// `12,5` or `1.300.000`.
    DecimalComma,
    /// `1.300` and `1,300`, which each have two readings.
    LonePoint,
    LoneComma,
}

/// What stands around the digits of an amount.
#[derive(Default)]
struct Frame {
    sign: Option<usize>,
    currency: Option<Range<usize>>,
    /// Whether it is in parentheses, or has a minus after it.
    has_odd_sign: bool,
}

impl AmountReader {
    pub fn new(given: Option<NumberStyle>, separator: &[u8]) -> Self {
        let separator = separator.first().copied().unwrap_or_default();
        Self { given, separator }
    }

    /// The weight of a cell, if it is an amount and not a plain number. Unless `reads_fractions`, it
    /// must be a whole one.
    #[inline(never)]
    pub fn read(self, line: &[u8], cell: Range<usize>, reads_fractions: bool) -> Option<Weight> {
        let text = Some(&line[cell.clone()]).filter(|text| !is_plain_number(text))?;
        let first_digit = text.iter().position(u8::is_ascii_digit)?;
        let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
        let start = first_digit - usize::from(text[..first_digit].ends_with(b"."));
        let digits = &text[start..end];
        let frame = Frame::around(text, start..end)?;
        let (numbers, doubts) = match self.given {
            Some(style) => (style, NoteSet::default()),
            None => self.choose_style(Marks::of(digits)?),
        };
        let syntax = NumberSyntax {
            fractions: reads_fractions,
            numbers,
            spaces: true,
        };
        let number = syntax
            .last_number(digits)
            .filter(|number| number.start == 0)?;
        let parsed = syntax
            .value(digits, &number)
            .filter(|parsed| parsed.is_exact)?;

        let is_negative = frame.sign.is_some_and(|sign| is_negative(&text[sign..]));
        let notes = doubts
            | Note::OddSign.when(frame.has_odd_sign)
            | Note::HasFraction.when(digits.contains(&syntax.point()));
        let span = cell.start + frame.sign.unwrap_or(start)..cell.start + end;
        let mut weight = Weight::new(parsed.value.negated_if(is_negative), span, notes);
        if let (Some(sign), Some(currency)) = (frame.sign, frame.currency)
            && (sign..start).contains(&currency.start)
        {
            let space_len = len_of_any(&text[currency.end..], &SPACES).unwrap_or(0);
            weight.symbol = Symbol::new(&text[currency.start..currency.end + space_len]);
        }
        Some(weight)
    }

    /// The style to read a number in, and what that means for the notes.
    fn choose_style(self, marks: Marks) -> (NumberStyle, NoteSet) {
        let (style, note) = match (marks, self.separator) {
            (Marks::Neutral, _) => return (NumberStyle::Grouped, NoteSet::default()),
            (Marks::DecimalPoint, _) => (NumberStyle::Grouped, Note::HasDecimalPoint),
            (Marks::DecimalComma, _) => {
                return (
                    NumberStyle::Comma,
                    NoteSet::from(Note::DecimalComma) | Note::MayGroup,
                );
            }
            (Marks::LonePoint, _) => (NumberStyle::Plain, Note::HasLonePoint),
            (Marks::LoneComma, b',') => (NumberStyle::Grouped, Note::CommaAsGroup),
            (Marks::LoneComma, b';') => (NumberStyle::Comma, Note::CommaAsPoint),
            (Marks::LoneComma, _) => (NumberStyle::Grouped, Note::CommaInDoubt),
        };
        (style, note.into())
    }
}

/// Whether a cell is a number such as `-12.5`, which is read as it would be anywhere else.
#[inline]
pub fn is_plain_number(cell: &[u8]) -> bool {
    let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
    let mut marks = unsigned.iter().filter(|byte| !byte.is_ascii_digit());
    matches!((marks.next(), marks.next()), (None | Some(b'.'), None))
}

/// What such a number shows about the style of its table, if it has a point.
#[inline(always)]
pub fn style_of_plain_fraction(cell: &[u8]) -> Note {
    match cell.strip_prefix(b"-").unwrap_or(cell) {
        [b'1'..=b'9', b'.', _, _, _]
        | [b'1'..=b'9', _, b'.', _, _, _]
        | [b'1'..=b'9', _, _, b'.', _, _, _] => Note::HasLonePoint,
        _ => Note::HasDecimalPoint,
    }
}

impl Marks {
    /// Returns `None` if no style has such marks. Whether the groups are whole is checked later,
    /// by the grammar of numbers.
    fn of(number: &[u8]) -> Option<Self> {
        let mantissa = number.split(|byte| matches!(byte, b'e' | b'E')).next()?;
        let mut marks = mantissa
            .split(u8::is_ascii_digit)
            .filter(|mark| !mark.is_empty());
        let Some(last) = marks.next_back() else {
            return Some(Self::Neutral);
        };
        let is_neutral =
            |mark: &[u8]| (SPACES.iter().chain(&APOSTROPHES)).any(|known| known.as_bytes() == mark);
        let may_group = matches!(number[0], b'1'..=b'9');
        let Some(first) = marks.next() else {
            let is_in_doubt = may_group && matches!(number, [_, .., b',' | b'.', _, _, _]);
            return match (
                last,
                is_in_doubt && number.len() <= "999,999".len() && mantissa == number,
            ) {
                (b".", true) => Some(Self::LonePoint),
                (b",", true) => Some(Self::LoneComma),
                (b".", false) => Some(Self::DecimalPoint),
                (b",", false) => Some(Self::DecimalComma),
                _ => (may_group && is_neutral(last)).then_some(Self::Neutral),
            };
        };
        if !may_group || marks.any(|mark| mark != first) || may_be_address(number) {
            return None;
        }
        match (first, last) {
            (b",", b"," | b".") => Some(Self::DecimalPoint),
            (b".", b"." | b",") => Some(Self::DecimalComma),
            _ if !is_neutral(first) => None,
            (_, b".") => Some(Self::DecimalPoint),
            (_, b",") => Some(Self::DecimalComma),
            _ => (first == last).then_some(Self::Neutral),
        }
    }
}

/// Whether it could be an IPv4 address, even one that is padded with zeros.
fn may_be_address(number: &[u8]) -> bool {
    let parts = || number.split(|&byte| byte == b'.');
    let is_byte = |part: &[u8]| str::from_utf8(part).is_ok_and(|part| part.parse::<u8>().is_ok());
    parts().count() == 4 && parts().all(is_byte)
}

impl Frame {
    /// Returns `None` if there is more around the digits than one sign and one currency.
    fn around(text: &[u8], digits: Range<usize>) -> Option<Self> {
        let mut frame = Self::default();
        let mut is_in_parentheses = false;
        let mut at = 0;
        while at < text.len() {
            let rest = &text[at..];
            let has_sign = frame.sign.is_some() || frame.has_odd_sign;
            at += if at == digits.start {
                digits.len()
            } else if let Some(len) = len_of_any(rest, &SPACES) {
                len
            } else if let Some(len) = currency_len(rest).filter(|_| frame.currency.is_none()) {
                frame.currency = Some(at..at + len);
                len
            } else if at < digits.start
                && let Some(len) = len_of_any(rest, &SIGNS).filter(|_| !has_sign)
            {
                frame.sign = Some(at);
                len
            } else {
                match (rest[0], at < digits.start) {
                    (b'(', true) if !has_sign => is_in_parentheses = true,
                    (b')', false) if is_in_parentheses => is_in_parentheses = false,
                    (b'-', false) if !has_sign && at == digits.end => {}
                    _ => return None,
                }
                frame.has_odd_sign = true;
                1
            };
        }
        (!is_in_parentheses && !frame.may_be_other_text(text, digits)).then_some(frame)
    }

    /// `- 5` may be an item of a list, `ABC123` and `ABC-123` are ids, and `5 MIN` has a unit.
    fn may_be_other_text(&self, text: &[u8], digits: Range<usize>) -> bool {
        let has_space = |part: Range<usize>| {
            part.into_iter()
                .any(|at| len_of_any(&text[at..], &SPACES).is_some())
        };
        let Some(currency) = &self.currency else {
            return self.sign.is_some_and(|sign| has_space(sign..digits.start));
        };
        let is_one_word = !has_space(0..text.len()) && text[0].is_ascii_alphanumeric();
        let is_integer = text[digits.clone()].iter().all(u8::is_ascii_digit);
        text[currency.clone()].iter().all(u8::is_ascii_uppercase)
            && ((is_one_word && is_integer) || unit_after_number(&text[digits.end..]).is_some())
    }
}

/// The length of the currency that the text starts with: a symbol with up to two capitals before
/// it, or three capitals.
fn currency_len(text: &[u8]) -> Option<usize> {
    match text
        .iter()
        .take_while(|byte| byte.is_ascii_uppercase())
        .count()
    {
        capitals @ 0..=2 => Some(capitals + len_of_any(&text[capitals..], &CURRENCY_SYMBOLS)?),
        capitals => (capitals == 3).then_some(capitals),
    }
}

/// The length of whichever of these the text starts with.
fn len_of_any(text: &[u8], starts: &[&str]) -> Option<usize> {
    let found = starts
        .iter()
        .find(|start| text.starts_with(start.as_bytes()));
    found.map(|start| start.len())
}
