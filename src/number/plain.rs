//! Reads the kind of number that most lines have: a decimal of up to 16 bytes that is set apart from
//! its neighbours.
//!
//! Its edges are found in a bit mask, and its digits are converted eight at a time. A loop over the
//! digits would end at a different place on each line, which the processor mispredicts.

use std::ops::Range;
use wide::u8x16;

use super::decimal::{Decimal, PLACES, POWERS};
use super::extractor::WeightExtractor;
use super::neighbours::{Ending, is_set_apart};
use super::outcome::{NoWeight, Weight};
use crate::notes::Note;
use crate::text::scan::{PaddedText, within};

/// The most bytes that a plain number may have. One vector holds that many.
pub const LONGEST_PLAIN_NUMBER: usize = 16;

/// Where the parts of a number such as `-12.5` are, counted from some place before it.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// Where it starts, with any sign, and where it ends. Under `-i`, it is the digits after any point.
    pub span: [u8; 2],
    /// Where its whole digits start, how many they are, and how many decimals follow the point.
    first_digit: u8,
    digits: u8,
    places: u8,
    is_negative: bool,
    pub has_point: bool,
}

/// The bytes from that place on. Loads may run past the number.
pub type NumberBytes = [u8; 2 * LONGEST_PLAIN_NUMBER];

impl Layout {
    /// The value of any number that has this layout.
    #[inline(always)]
    pub fn read(&self, bytes: &NumberBytes) -> Decimal {
        let [first, digits, places] = [self.first_digit, self.digits, self.places].map(usize::from);
        let whole = parse_digits(bytes, first, digits);
        let fraction = match places {
            0 => 0,
            _ => parse_digits(bytes, first + digits + 1, places) * POWERS[PLACES - places % 16],
        };
        let value = Decimal::new(whole.into(), fraction);
        if self.is_negative {
            value.negated_if(true)
        } else {
            value
        }
    }
}

impl WeightExtractor {
    /// Gives what [`Self::weigh`] gives, and does so quickly if the number is a plain one.
    #[inline]
    pub fn weigh_padded(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Result<Weight, NoWeight> {
        match self.weigh_plain_number(line, field.clone()) {
            Some(weight) => Ok(weight),
            None => self.weigh(line.text(), field),
        }
    }

    /// Gives what [`Self::weigh`] would give, or nothing if the line needs that method.
    #[inline]
    pub(super) fn weigh_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<Weight> {
        self.reads_plain_numbers.then_some(())?;
        let (span, Ending { unit, rate, .. }) = self.last_plain_number(line, field)?;
        let bytes = line.buffer.get(span.start..)?.first_chunk()?;
        let layout = self.layout_of(bytes, 0..span.len())?;
        let note = if self.syntax.fractions {
            Note::HasFraction
        } else {
            Note::FractionTail
        };
        let [start, end] = layout.span.map(|edge| span.start + usize::from(edge));
        let weight = Weight::new(layout.read(bytes), start..end, note.when(layout.has_point));
        weight
            .with_unit(line.text(), unit, rate, self.unit, self.has_field)
            .ok()
    }

    /// The value of the number that takes up all of `field`, if it is a plain one with no unit after
    /// it, and whether it has a point.
    #[inline(always)]
    pub fn bare_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<(Decimal, bool)> {
        let ending = self.ending_after(line, field.end, field.end);
        let bytes = line.buffer.get(field.start..)?.first_chunk()?;
        let layout = self.layout_of(bytes, 0..field.len())?;
        (ending.is_unambiguous && ending.unit.is_none())
            .then(|| (layout.read(bytes), layout.has_point))
    }

    #[inline(always)]
    pub fn ending_after(
        &mut self,
        line: PaddedText<'_>,
        number_end: usize,
        field_end: usize,
    ) -> Ending {
        self.endings.get(line, number_end, field_end)
    }

    /// Where the last number in `field` is and what follows it, if it stands by itself.
    #[inline(always)]
    pub fn last_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<(Range<usize>, Ending)> {
        let span = self.find_plain_number(line, field.clone())?;
        let ending = self.ending_after(line, span.end, field.end);
        let text = &line.text()[field.start..];
        is_set_apart(text, span.start - field.start, ending, self.has_field)
            .then_some((span, ending))
    }

    /// The last digits and points in `field`, with any sign.
    #[inline(always)]
    pub fn find_plain_number(
        &self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<Range<usize>> {
        let mut window_end = field.end;
        loop {
            let base = field
                .start
                .max(window_end.saturating_sub(LONGEST_PLAIN_NUMBER));
            let bytes: u8x16 = (*line
                .buffer
                .get(base..)?
                .first_chunk::<LONGEST_PLAIN_NUMBER>()?)
            .into();
            let in_window = (1u32 << (window_end - base)) - 1;
            let digits = within(bytes, b'0', b'9').to_bitmask() & in_window;
            if digits == 0 {
                window_end = Some(base).filter(|&base| base > field.start)?;
                continue;
            }
            let last = digits.ilog2();
            let end = base + last as usize + 1;
            let others = !(digits | bytes.simd_eq(self.points).to_bitmask()) & ((1 << last) - 1);
            // The number may start before the window. If it is too long for any, a digit or a point
            // comes before what is found, so that it is not set apart.
            // `black_box` keeps the rare test first. The second cannot be predicted in short lines.
            if others == 0 && std::hint::black_box(base) > field.start && end < window_end {
                window_end = end;
                continue;
            }
            let start = base + (others << 1 | 1).ilog2() as usize;
            let has_sign = start > field.start && matches!(line.buffer[start - 1], b'-' | b'+');
            return Some(start - usize::from(has_sign)..end);
        }
    }

    /// The layout of the text at `span`, if all of it is a plain number.
    #[inline(always)]
    pub fn layout_of(&self, bytes: &NumberBytes, span: Range<usize>) -> Option<Layout> {
        let Range { start, end } =
            Some(span).filter(|span| span.start < span.end && span.end <= LONGEST_PLAIN_NUMBER)?;
        let first = start + usize::from(matches!(bytes[start], b'-' | b'+'));
        let digits = within((*bytes.first_chunk()?).into(), b'0', b'9').to_bitmask();
        let others = !digits & ((1 << end) - (1 << first));
        let point = (others | 1 << end).trailing_zeros() as usize;
        let has_point = others != 0;
        let is_fraction =
            others == 1 << point && point + 1 < end && bytes[point] == self.syntax.point();
        if point == first || (has_point && !is_fraction) {
            return None;
        }
        let (start, first, point) = match has_point && !self.syntax.fractions {
            true => (point + 1, point + 1, end),
            false => (start, first, point),
        };
        Some(Layout {
            span: [start as u8, end as u8],
            first_digit: first as u8,
            digits: (point - first) as u8,
            places: end.saturating_sub(point + 1) as u8,
            is_negative: bytes[start] == b'-',
            has_point,
        })
    }
}

/// The value of 1 to 16 digits.
#[inline(always)]
fn parse_digits(bytes: &NumberBytes, start: usize, len: usize) -> u64 {
    if len <= 8 {
        return parse_up_to_eight_digits(bytes, start, len);
    }
    let high = parse_up_to_eight_digits(bytes, start, len - 8);
    high * POWERS[8] + parse_up_to_eight_digits(bytes, start + len - 8, 8)
}

#[inline(always)]
fn parse_up_to_eight_digits(bytes: &NumberBytes, start: usize, len: usize) -> u64 {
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
