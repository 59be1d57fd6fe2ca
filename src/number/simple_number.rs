//! The fast path that most lines take: a decimal number of up to 16 bytes that is set apart from
//! its neighbours.
//!
//! The number's edges are found in a bit mask, and its digits are converted eight at a time. A loop
//! over the digits would end at a different place on each line, which the processor mispredicts.

use std::ops::Range;

use super::extractor::WeightExtractor;
use super::neighbours::{self};
use super::outcome::Weight;
use crate::notes::{Note, NoteSet};
use crate::number::decimal::{Decimal, PLACES, POWERS};
use crate::text::scan::{PaddedText, within};

/// How many bytes one vector holds.
const WINDOW_BYTES: usize = 16;
/// The most bytes that a number may have here, without its sign.
pub const LONGEST_SIMPLE_NUMBER: usize = WINDOW_BYTES;
/// If a number ends fewer bytes than this into its window, it may well start before the window.
const ROOM_FOR_NUMBER: usize = 12;

impl WeightExtractor {
    /// Gives what [`Self::weigh`] would give, or nothing if the line needs that method.
    #[inline(always)]
    pub fn weigh_simple_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<Weight> {
        if !self.reads_plain_numbers {
            return None;
        }
        let text = line.text();
        let number = SimpleNumber::last_in(line, &field, self.syntax.point())?;
        let ending = self.endings.get(line, number.end, field.end);
        // If the window cut the number short, a digit or point comes before it, and this refuses it.
        let start_in_field = number.start - field.start;
        if !neighbours::is_set_apart(&text[field.start..], start_in_field, ending, self.has_field) {
            return None;
        }
        let weight = number.weight(line, self.syntax.fractions)?;
        weight
            .with_unit(text, ending.unit, ending.rate, self.unit, self.has_field)
            .ok()
    }

    /// Gives what [`Self::weigh`] would give for a field that is only a number, whatever follows it.
    /// For any other field it gives nothing.
    #[inline(always)]
    pub fn weigh_bare_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<Weight> {
        if !self.reads_plain_numbers {
            return None;
        }
        let number = SimpleNumber::filling(line, &field, self.syntax.point())?;
        let ending = self.endings.get(line, field.end, field.end);
        let weight = number
            .weight(line, self.syntax.fractions)
            .filter(|_| ending.is_unambiguous)?;
        weight
            .with_unit(line.text(), ending.unit, ending.rate, self.unit, true)
            .ok()
    }
}

/// Where the parts of a number such as `-12.5` are in the line.
struct SimpleNumber {
    /// Where the sign is, or else the first digit.
    start: usize,
    first_digit: usize,
    has_point: bool,
    /// Where the digits after the point start. Without a point, this equals `first_digit`.
    last_run: usize,
    end: usize,
}

impl SimpleNumber {
    /// Finds the last number in `field`, if the buffer has room for the vector loads.
    #[inline(always)]
    fn last_in(line: PaddedText<'_>, field: &Range<usize>, point: u8) -> Option<Self> {
        let mut window = DigitWindow::ending_at(line, field, field.end)?;
        while window.digits == 0 && window.start > field.start {
            window = DigitWindow::ending_at(line, field, window.start)?;
        }
        let end = window.start + window.digits.checked_ilog2()? as usize + 1;
        if window.start > field.start && end < window.start + ROOM_FOR_NUMBER {
            window = DigitWindow::ending_at(line, field, end)?;
        }

        let text = line.text();
        let last_run = window.run_start(end);
        let has_point = last_run > window.start + 1
            && text[last_run - 1] == point
            && window.is_digit(last_run - 2);
        let first_digit = if has_point {
            window.run_start(last_run - 1)
        } else {
            last_run
        };
        let previous = if first_digit > field.start {
            text[first_digit - 1]
        } else {
            b' '
        };
        let start = first_digit - usize::from(previous == b'-' || previous == b'+');
        Some(Self {
            start,
            first_digit,
            has_point,
            last_run,
            end,
        })
    }

    /// The number that takes up all of `field`, if there is one.
    #[inline(always)]
    fn filling(line: PaddedText<'_>, field: &Range<usize>, point: u8) -> Option<Self> {
        let bytes = line.buffer[field.start..].first_chunk::<WINDOW_BYTES>()?;
        let sign_len = usize::from(bytes[0] == b'-');
        let len = field.len();
        if len <= sign_len || len > WINDOW_BYTES {
            return None;
        }
        let after_sign = (1 << len) - (1 << sign_len);
        let others = !within((*bytes).into(), b'0', b'9').to_bitmask() & after_sign;
        let at = others.trailing_zeros() as usize;
        let has_point = others != 0;
        let is_between_digits = || others == 1 << at && at > sign_len && at + 1 < len;
        if has_point && !(is_between_digits() && bytes[at] == point) {
            return None;
        }
        Some(Self {
            start: field.start,
            first_digit: field.start + sign_len,
            has_point,
            last_run: field.start + if has_point { at + 1 } else { sign_len },
            end: field.end,
        })
    }

    /// Converts the digits. Unless `reads_fractions`, only those after the point are the weight.
    #[inline(always)]
    fn weight(&self, line: PaddedText<'_>, reads_fractions: bool) -> Option<Weight> {
        let last_run = parse_digits(line.buffer, self.last_run..self.end)?;
        let mut weight = Weight::new(last_run.into(), self.start..self.end, NoteSet::default());
        if self.has_point && reads_fractions {
            let whole = parse_digits(line.buffer, self.first_digit..self.last_run - 1)?;
            let fraction = last_run * POWERS[PLACES - (self.end - self.last_run)];
            weight.value = Decimal::new(whole.into(), fraction);
            weight.notes = Note::HasFraction.into();
        } else if self.has_point {
            weight.span.start = self.last_run;
            weight.notes = Note::FractionTail.into();
        }
        weight.value = weight
            .value
            .negated_if(line.text()[weight.span.start] == b'-');
        Some(weight)
    }
}

/// Says which of up to 16 consecutive bytes are digits.
#[derive(Clone, Copy)]
struct DigitWindow {
    start: usize,
    /// Bit `i` is set if the byte at `start + i` is a digit.
    digits: u32,
}

impl DigitWindow {
    /// The window over the bytes of `field` that come just before `end`.
    #[inline]
    fn ending_at(line: PaddedText<'_>, field: &Range<usize>, end: usize) -> Option<Self> {
        let start = field.start.max(end.saturating_sub(WINDOW_BYTES));
        let bytes = *line.buffer[start..].first_chunk::<WINDOW_BYTES>()?;
        let digits = within(bytes.into(), b'0', b'9').to_bitmask();
        let before_end = (1 << (end - start)) - 1;
        Some(Self {
            start,
            digits: digits & before_end,
        })
    }

    #[inline]
    fn is_digit(self, at: usize) -> bool {
        self.digits >> (at - self.start) & 1 == 1
    }

    /// Where the digits that end at `end` start, or the window's start if they reach that far.
    #[inline]
    fn run_start(self, end: usize) -> usize {
        // A run can start after any byte that is not a digit. The final `| 1` adds the window's start.
        let possible_starts = !self.digits << 1;
        let up_to_end = (2 << (end - self.start)) - 1;
        self.start + (possible_starts & up_to_end | 1).ilog2() as usize
    }
}

/// The value of 1 to 16 digits, if the buffer has room to load eight bytes at a time.
#[inline(always)]
fn parse_digits(buffer: &[u8], digits: Range<usize>) -> Option<u64> {
    let len = digits.len();
    if len <= 8 {
        return parse_up_to_eight_digits(buffer, digits.start, len);
    }
    let high = parse_up_to_eight_digits(buffer, digits.start, len - 8)?;
    let low = parse_up_to_eight_digits(buffer, digits.end - 8, 8)?;
    Some(high * POWERS[8] + low)
}

#[inline(always)]
fn parse_up_to_eight_digits(buffer: &[u8], start: usize, len: usize) -> Option<u64> {
    // The shift drops the bytes after the digits, and puts leading zeros in their place.
    let word = u64::from_le_bytes(*buffer[start..].first_chunk()?) << (8 * (8 - len));
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and fours into one.
    let pairs = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    Some((fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32)
}
