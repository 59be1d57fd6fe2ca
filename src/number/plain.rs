//! Reads the kind of number that most lines have: a decimal of up to 16 bytes that is set apart from
//! its neighbours.
//!
//! Its edges are found in a bit mask, and its digits are converted eight at a time. A loop over the
//! digits would end at a different place on each line, which the processor mispredicts.

use std::ops::Range;

use wide::bytemuck::cast;
use wide::{i16x8, u8x16, u16x8};

use super::decimal::{Decimal, PLACES, POWERS};
use super::extractor::WeightExtractor;
use super::neighbours::{Ending, is_set_apart};
use super::outcome::{NoWeight, Weight};
use crate::notes::Note;
use crate::sys::cpu::window;
use crate::text::scan::{PaddedText, Span, within};

/// The most bytes that a plain number may have. One vector holds that many.
pub const LONGEST_PLAIN_NUMBER: usize = 16;

/// Where the parts of a number such as `-12.5` are, counted from some place before it.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// Where it starts, with any sign, and where it ends. Under `-i`, it is the digits after any point.
    pub span: [u8; 2],
    whole: Digits,
    decimals: Digits,
    /// What the last decimal stands for, in steps. It is 0 if there are none.
    step: u64,
    is_negative: bool,
    /// Whether it is not negative, and one word holds each of its two parts.
    is_usual: bool,
    pub has_point: bool,
}

/// Where up to 16 digits are. The last eight or fewer are loaded as one word.
#[derive(Clone, Copy, Default)]
struct Digits {
    /// How many come before that word.
    earlier: u8,
    start: u8,
    /// It drops the bytes after the digits, and puts leading zeros in their place.
    shift: u8,
}

impl Digits {
    #[inline(always)]
    fn new(start: usize, len: usize) -> Self {
        let earlier = len.saturating_sub(8);
        Self {
            earlier: earlier as u8,
            start: (start + earlier) as u8,
            shift: 8 * (8 + earlier - len) as u8,
        }
    }

    #[inline(always)]
    fn word(&self, bytes: &NumberBytes) -> u64 {
        let word = bytes[usize::from(self.start % 16)..].first_chunk().copied();
        u64::from_le_bytes(word.unwrap_or_default()).wrapping_shl(self.shift.into())
    }

    #[inline(always)]
    fn earlier_word(&self, bytes: &NumberBytes) -> u64 {
        match self.earlier {
            0 => 0,
            len => Self::new((self.start - len).into(), len.into()).word(bytes),
        }
    }
}

/// The bytes from that place on. Loads may run past the number.
pub type NumberBytes = [u8; 2 * LONGEST_PLAIN_NUMBER];

impl Layout {
    /// The value of any number that has this layout.
    #[inline(always)]
    pub fn read(&self, bytes: &NumberBytes) -> Decimal {
        let words = [self.whole.word(bytes), self.decimals.word(bytes)];
        let [whole, decimals] = parse_words(words);
        if self.is_usual {
            return Decimal::new(whole.into(), decimals * self.step);
        }
        let earlier = parse_words([
            self.whole.earlier_word(bytes),
            self.decimals.earlier_word(bytes),
        ]);
        let [whole, decimals] = [
            earlier[0] * POWERS[8] + whole,
            earlier[1] * POWERS[8] + decimals,
        ];
        Decimal::new(whole.into(), decimals * self.step).negated_if(self.is_negative)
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
        let bytes = window(line.buffer, span.start)?;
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

    /// The value of the number that takes up all of a field, if it is a plain one with no unit after
    /// it, and whether it has a point. Both spans are in `text`.
    #[inline(always)]
    pub fn bare_plain_number(
        &mut self,
        text: &[u8],
        line: &Span,
        [start, end]: Span,
    ) -> Option<(Decimal, bool)> {
        let ending = self.endings.get(text, line, end, end);
        (ending.is_unambiguous && ending.unit.is_none()).then_some(())?;
        let bytes = window(text, start)?;
        let layout = self.layout_of(bytes, 0..end - start)?;
        Some((layout.read(bytes), layout.has_point))
    }

    /// Where the last number in `field` is and what follows it, if it stands by itself.
    #[inline(always)]
    pub fn last_plain_number(
        &mut self,
        line: PaddedText<'_>,
        field: Range<usize>,
    ) -> Option<(Range<usize>, Ending)> {
        let span = self.find_plain_number(line.buffer, field.clone())?;
        let ending = *self
            .endings
            .get(line.buffer, &[0, line.len], span.end, field.end);
        let text = &line.text()[field.start..];
        is_set_apart(text, span.start - field.start, ending, self.has_field)
            .then_some((span, ending))
    }

    /// The last digits and points in `field`, with any sign.
    #[inline(always)]
    pub fn find_plain_number(&self, text: &[u8], field: Range<usize>) -> Option<Range<usize>> {
        let mut window_end = field.end;
        loop {
            let base = window_end - LONGEST_PLAIN_NUMBER.min(window_end - field.start);
            let bytes = u8x16::from(*window(text, base)?);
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
            let has_sign = start > field.start && matches!(text[start - 1], b'-' | b'+');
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
        let places = end.saturating_sub(point + 1);
        Some(Layout {
            span: [start as u8, end as u8],
            whole: Digits::new(first, point - first),
            decimals: Digits::new(point + 1, places),
            step: if places > 0 {
                POWERS[PLACES - places]
            } else {
                0
            },
            is_negative: bytes[start] == b'-',
            is_usual: bytes[start] != b'-' && places.max(point - first) <= 8,
            has_point,
        })
    }
}

/// The values of two words of eight digits each.
#[inline(always)]
fn parse_words(words: [u64; 2]) -> [u64; 2] {
    // Each multiplication joins neighbours: digits into pairs, pairs into fours, and fours into one.
    let join = |parts: i16x8, scale: u32| parts.dot(cast([1 << 16 | scale; 4]));
    let digits = cast::<_, u16x8>(words) & u16x8::splat(0x0f0f);
    let fours = join(cast((digits * u16x8::splat(10 << 8 | 1)) >> 8), 100);
    let [first, second, ..] = join(i16x8::from_i32x8_saturate(cast([fours; 2])), 10_000).to_array();
    [u64::from(first as u32), u64::from(second as u32)]
}
