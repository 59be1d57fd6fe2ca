//! The short way, which most lines take: a decimal number that plainly stands by itself.

use std::ops::Range;

use super::unit::{self, Unit};
use super::{Weight, WeightExtractor, duration, shapes};
use crate::decimal::{Decimal, PLACES, POWERS};
use crate::notes::Note;
use crate::text::scan::{PaddedText, before, within};

/// The bytes that, just before a number, show that it is no part of anything longer.
const ENDS_A_VALUE: [bool; 256] = {
    let (mut table, bytes, mut i) = ([false; 256], b"\t!\"#%&()*;<=>?@[\\]^`{|}~", 0);
    while i < bytes.len() {
        table[bytes[i] as usize] = true;
        i += 1;
    }
    table
};

/// What follows a number.
#[derive(Clone, Copy, Default)]
pub struct Tail {
    /// Its unit, and how far that reaches.
    pub unit: Option<(Unit, u8)>,
    is_plain: bool,
}

impl Tail {
    /// Of the number that ends at `end`, in a field that ends at `field_end`.
    #[inline]
    pub fn of(line: &[u8], end: usize, field_end: usize) -> Self {
        match (unit::after(&line[end..]), &line[end..field_end]) {
            (Some((spelled, len)), _) => Self {
                unit: Some((spelled.unit, len as u8)),
                is_plain: !spelled.is_letter,
            },
            (None, [first, ..]) if first.is_ascii_alphabetic() => Self::default(),
            (None, rest) => Self {
                unit: None,
                is_plain: rest.len() < 4 || !shapes::ends_in_nan(&line[..field_end], end),
            },
        }
    }
}

/// Short ends of lines, by their bytes. A log has few, and one lookup here beats reading a word.
#[derive(Clone, Default)]
pub struct Tails([(u64, Tail); 16]);

impl Tails {
    #[inline(always)]
    fn get(&mut self, line: PaddedText<'_>, end: usize, field_end: usize) -> Tail {
        let len = line.len - end;
        // A separator follows the field, or the name of the next pair does.
        let next = |at: usize| line.text().get(at).copied().unwrap_or(0);
        let starts_pair = || next(line.seek(end + 1, |b| !within(b, b'a', b'z'))) == b'=';
        if end == field_end
            && (len == 0
                || next(end).is_ascii_punctuation()
                || (next(end) == b' ' && starts_pair()))
        {
            return Tail {
                unit: None,
                is_plain: true,
            };
        }
        let Some(bytes) = line.buffer[end..]
            .first_chunk()
            .filter(|_| len < 8 && field_end == line.len)
        else {
            return Tail::of(line.text(), end, field_end);
        };
        // The bit above the bytes tells their number, and keeps this from being 0.
        let key = u64::from_le_bytes(*bytes) & ((1 << (8 * len)) - 1) | 1 << (8 * len);
        let (known, tail) = &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60) as usize];
        if *known != key {
            (*known, *tail) = (key, Tail::of(line.text(), end, field_end));
        }
        *tail
    }
}

impl WeightExtractor {
    /// What [`Self::weigh`] would give, for a plain number of up to 16 bytes. Its edges are found
    /// in a mask and its digits read as words, so that its length is nothing to mispredict.
    #[inline(always)]
    pub fn weigh_plain(&mut self, line: PaddedText<'_>, field: Range<usize>) -> Option<Weight> {
        // A bit for each digit among the 16 bytes before `end`, and where those start.
        let digits_before = |end: usize| {
            let from = field.start.max(end.saturating_sub(16));
            let bits = within(
                (*line.buffer[from..].first_chunk::<16>()?).into(),
                b'0',
                b'9',
            )
            .to_bitmask();
            Some((from, bits & ((1 << (end - from)) - 1)))
        };
        let (mut from, mut digits) = digits_before(field.end)?;
        while digits == 0 && from > field.start {
            (from, digits) = digits_before(from)?;
        }
        let end = from + digits.checked_ilog2()? as usize + 1;
        if from > field.start && end < from + 12 {
            (from, digits) = digits_before(end)?;
        }
        let run_start =
            |end: usize| from + (!digits << 1 & ((2 << (end - from)) - 1) | 1).ilog2() as usize;

        let (text, last_run) = (line.text(), run_start(end));
        let has_point = last_run > from + 1
            && text[last_run - 1] == self.syntax.point()
            && digits >> (last_run - from - 2) & 1 == 1;
        let first_run = if has_point {
            run_start(last_run - 1)
        } else {
            last_run
        };
        let sign = if first_run > field.start {
            text[first_run - 1]
        } else {
            b' '
        };
        let start = first_run - usize::from(sign == b'-' || sign == b'+');
        let tail = self.tails.get(line, end, field.end);
        // Were the digits cut short by the mask, another would come before them: that is not plain.
        if !self.is_plain(&text[field.start..], start - field.start, tail) {
            return None;
        }

        let last = integer(line.buffer, last_run..end)?;
        let (size, start, notes) = match (has_point, self.syntax.fractions) {
            (false, _) => (last.into(), start, Default::default()),
            (true, true) => {
                let whole = integer(line.buffer, first_run..last_run - 1)?;
                (
                    Decimal::new(whole.into(), last * POWERS[PLACES - (end - last_run)]),
                    start,
                    Note::HasFraction.into(),
                )
            }
            (true, false) => (last.into(), last_run, Note::FractionTail.into()),
        };
        let value = size.negated_if(text[start] == b'-');
        self.with_unit(
            Weight {
                value,
                span: start..end,
                symbol: "",
                unit: None,
                notes,
            },
            text,
            tail.unit,
        )
        .ok()
    }

    /// Whether the bytes beside a number, which starts at `start` of its field, show that it needs
    /// no closer look.
    #[inline(always)]
    pub(super) fn is_plain(&self, field: &[u8], start: usize, tail: Tail) -> bool {
        let starts_plainly = match before(field, start, 1) {
            b' ' if tail.unit.is_some() => !duration::may_follow_part(field, start),
            // After a digit, a signed number may be a time zone.
            b' ' => field[start] >= b'0' || !before(field, start, 2).is_ascii_digit(),
            b':' | b',' => {
                !matches!(before(field, start, 2), b'0'..=b':' | b'a'..=b'f' | b'A'..=b'F' | b']')
            }
            byte => ENDS_A_VALUE[usize::from(byte)],
        };
        starts_plainly
            && tail.is_plain
            && !(self.has_field && field[..start].iter().any(u8::is_ascii_digit))
    }
}

/// The value of 1 to 16 digits, if whole words can be loaded where they are.
#[inline(always)]
fn integer(buffer: &[u8], digits: Range<usize>) -> Option<u64> {
    match digits.len() {
        len @ ..=8 => eight(buffer, digits.start, len),
        len => Some(
            eight(buffer, digits.start, len - 8)? * POWERS[8] + eight(buffer, digits.end - 8, 8)?,
        ),
    }
}

#[inline(always)]
fn eight(buffer: &[u8], start: usize, len: usize) -> Option<u64> {
    let word = u64::from_le_bytes(*buffer[start..].first_chunk()?) << (8 * (8 - len));
    // Neighbouring digits join into pairs, pairs into fours, and fours into one.
    let pairs = (word & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    Some((fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32)
}
