//! Reads the kind of number that most lines have: a decimal of up to 16 bytes that is set apart from
//! its neighbours.
//!
//! Its edges are found in a bit mask, and its digits are converted eight at a time. A loop over the
//! digits would end at a different place on each line, which the processor mispredicts.

use std::ops::Range;

use super::decimal::{Decimal, PLACES, POWERS};
use super::extractor::WeightExtractor;
use super::neighbours::{self, Ending};
use super::outcome::Weight;
use crate::notes::{Note, NoteSet};
use crate::text::scan::{PaddedText, before, equal, within};

/// The most bytes that a plain number may have. One vector holds that many.
pub const LONGEST_PLAIN_NUMBER: usize = 16;

/// A number such as `-12.5`, and what follows it.
pub struct PlainNumber {
    /// Under `-i`, these are of the digits after any point.
    pub value: Decimal,
    pub span: Range<usize>,
    pub ending: Ending,
    /// A bit for each fact about the digits that a note can depend on. The lowest is for a point.
    shape: u8,
}

impl PlainNumber {
    pub fn has_point(&self) -> bool {
        self.shape & 1 == 1
    }

    /// Plain numbers for which this is the same get the same notes. It is never 0.
    #[inline(always)]
    pub fn likeness(&self) -> u64 {
        u64::from(self.ending.code) << 8 | 0x80 | u64::from(self.shape)
    }
}

impl WeightExtractor {
    /// Gives what [`Self::weigh`] would give, or nothing if the line needs that method.
    #[inline]
    pub fn weigh_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<Weight> {
        let number = self
            .reads_plain_numbers
            .then(|| self.last_plain_number(line, field))??;
        let note = if self.syntax.fractions {
            Note::HasFraction
        } else {
            Note::FractionTail
        };
        let notes: NoteSet = note.when(number.has_point());
        let Ending { unit, rate, .. } = number.ending;
        let weight = Weight::new(number.value, number.span, notes);
        weight
            .with_unit(line.text(), unit, rate, self.unit, self.has_field)
            .ok()
    }

    /// The number that takes up all of `field`, if it is a plain one.
    #[inline(always)]
    pub fn bare_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<PlainNumber> {
        self.read_plain(line, field.clone(), field.end)
            .filter(|number| number.ending.is_unambiguous)
    }

    /// The last number in `field`, if it is a plain one.
    #[inline(always)]
    pub fn last_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<PlainNumber> {
        // This gives a bit for each of the field's last bytes before `end`, and where those start.
        let window = |end: usize| {
            let start = field.start.max(end.saturating_sub(LONGEST_PLAIN_NUMBER));
            let bytes = *line
                .buffer
                .get(start..)?
                .first_chunk::<LONGEST_PLAIN_NUMBER>()?;
            Some((bytes.into(), start, (1u32 << (end - start)) - 1))
        };
        let mut end = field.end;
        loop {
            let (bytes, start, in_field) = window(end)?;
            let digits = within(bytes, b'0', b'9').to_bitmask() & in_field;
            if digits != 0 {
                end = start + digits.ilog2() as usize + 1;
                break;
            }
            end = Some(start).filter(|&start| start > field.start)?;
        }
        let (bytes, start, in_field) = window(end)?;
        let others = !(within(bytes, b'0', b'9') | equal(bytes, self.syntax.point())).to_bitmask()
            & in_field;
        let first_digit = start + (others << 1 | 1).ilog2() as usize;
        let text = &line.text()[field.start..];
        let start = first_digit
            - usize::from(matches!(
                before(text, first_digit - field.start, 1),
                b'-' | b'+'
            ));
        let number = self.read_plain(line, start..end, field.end)?;
        // If the window cut the number short, a digit or a point comes before it, and this refuses it.
        neighbours::is_set_apart(text, start - field.start, number.ending, self.has_field)
            .then_some(number)
    }

    #[inline(always)]
    fn read_plain(
        &mut self,
        line: PaddedText<'_>,
        span: Range<usize>,
        field_end: usize,
    ) -> Option<PlainNumber> {
        let bytes: &[u8; 32] = line.buffer.get(span.start..)?.first_chunk()?;
        let len = span.end - span.start;
        if len > LONGEST_PLAIN_NUMBER {
            return None;
        }
        let sign_len = usize::from(matches!(bytes[0], b'-' | b'+'));
        let digits =
            within((*bytes.first_chunk()?).into(), b'0', b'9').to_bitmask() | sign_len as u32;
        let others = !digits & ((1 << len) - 1);
        let point = (others | 1 << len).trailing_zeros() as usize;
        if point <= sign_len {
            return None;
        }
        let whole = parse_digits(bytes, sign_len..point);
        let is_negative = bytes[0] == b'-';
        let mut shape = u8::from(point - sign_len < 4) << 1
            | u8::from(bytes[sign_len] == b'0') << 2
            | u8::from(bytes[0] == b'+') << 3;
        let mut start = span.start;
        let value = if others == 0 {
            Decimal::new(whole.into(), 0).negated_if(is_negative)
        } else if others == 1 << point
            && point + 1 < len
            && bytes[point % 32] == self.syntax.point()
        {
            let places = len - point - 1;
            let decimals = parse_digits(bytes, point + 1..len);
            shape |= 1 | u8::from(places == 3) << 4;
            if self.syntax.fractions {
                Decimal::new(whole.into(), decimals * POWERS[PLACES - places])
                    .negated_if(is_negative)
            } else {
                start += point + 1;
                decimals.into()
            }
        } else {
            return None;
        };
        shape |= u8::from(value == Decimal::ZERO) << 5;
        let ending = self.endings.get(line, span.end, field_end);
        Some(PlainNumber {
            value,
            span: start..span.end,
            ending,
            shape,
        })
    }
}

/// The value of 1 to 16 digits.
#[inline(always)]
fn parse_digits(bytes: &[u8; 32], digits: Range<usize>) -> u64 {
    let len = digits.end - digits.start;
    if len <= 8 {
        return parse_up_to_eight_digits(bytes, digits.start, len);
    }
    let high = parse_up_to_eight_digits(bytes, digits.start, len - 8);
    high * POWERS[8] + parse_up_to_eight_digits(bytes, digits.end - 8, 8)
}

#[inline(always)]
fn parse_up_to_eight_digits(bytes: &[u8; 32], start: usize, len: usize) -> u64 {
    let word = bytes[start % 16..]
        .first_chunk()
        .copied()
        .unwrap_or_default();
    // The shift drops the bytes after the digits, and puts leading zeros in their place.
    let word = u64::from_le_bytes(word) << (8 * (8 - len));
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and fours into one.
    let pairs = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32
}
