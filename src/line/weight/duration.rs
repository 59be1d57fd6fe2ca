//! Durations of several parts: `1m 30.5s`, `PT1M30.5S` and `1:30.5`.

use std::ops::Range;

use super::find::{Number, NumberSyntax, is_negative, signed, stands_alone};
use super::unit::{self, DAY, HOUR, MINUTE, SECOND, UnitScale};
use crate::decimal::Decimal;
use crate::text::scan::{before, byte_at, run_end, run_start};

pub struct Duration {
    pub nanoseconds: Decimal,
    pub span: Range<usize>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Compound,
    Clock,
    /// One number with a unit of this size, as in `PT5M`.
    Single(u64),
}

/// A line's last number, and the time unit after it with where that ends.
pub struct Last<'a> {
    pub number: &'a Number,
    pub value: Decimal,
    pub unit: Option<(u64, usize)>,
}

/// The duration that ends in the last number of `text`. `syntax` must read fractions.
pub fn read(syntax: NumberSyntax, text: &[u8], last: &Last<'_>) -> Option<Duration> {
    iso(syntax, text, last.number)
        .or_else(|| clock(syntax, text, last))
        .or_else(|| compound(syntax, text, last))
}

/// Whether a number and a word come right before the space that precedes `start`. This runs for
/// most weights with a unit, so it first rules out words that no days, hours or minutes end as.
#[inline(always)]
pub fn may_follow_part(text: &[u8], start: usize) -> bool {
    matches!(
        before(text, start, 2) | 0x20,
        b'd' | b'h' | b'm' | b'n' | b'r' | b's' | b'e' | b'y' | b','
    ) && part_before(text, start).is_some()
}

/// Whether `start` comes directly after a number and its unit, as the end of `30s1m` does.
pub fn is_attached(text: &[u8], start: usize) -> bool {
    part_before(text, start).is_some_and(|part| !part.is_spaced)
}

/// A number's unit, as the start of a longer duration.
struct Part {
    number_end: usize,
    size: u64,
    is_spaced: bool,
}

#[inline]
fn part_before(text: &[u8], start: usize) -> Option<Part> {
    let head = &text[..start];
    let (head, is_spaced) = head
        .strip_suffix(b" ")
        .map_or((head, false), |head| (head, true));
    let end = head.len() - usize::from(is_spaced && head.ends_with(b","));
    let word = run_start(head, end, |byte| {
        byte.is_ascii_alphabetic() || !byte.is_ascii()
    });
    let number_end = word - usize::from(head[..word].ends_with(b" "));
    // `2 hours, 5 minutes` is one duration, and `5m, 30s` is a list.
    if !before(head, number_end, 1).is_ascii_digit() || (end < head.len() && end - word < 3) {
        return None;
    }
    let (spelled, len) = unit::after(&head[number_end..end])?;
    let size = spelled
        .unit
        .size_on(UnitScale::Time)
        .filter(|_| number_end + len == end)?;
    Some(Part {
        number_end,
        size,
        is_spaced,
    })
}

/// The longest run of parts with falling units that stands alone.
fn compound(syntax: NumberSyntax, text: &[u8], last: &Last<'_>) -> Option<Duration> {
    let (mut size, end) = last.unit?;
    let (mut start, mut sum) = (last.number.start, last.value.times(size));
    let (mut found, mut is_spaced) = (None, false);
    while text[start].is_ascii_digit()
        && let Some(part) = part_before(text, start)
    {
        // Two values may well stand side by side, so a space needs neighbouring units.
        let follows = match (part.size, size) {
            (DAY, HOUR) | (HOUR, MINUTE) | (MINUTE, SECOND) => true,
            (MINUTE, 1_000_000) if text[..start].ends_with(b"min ") => true,
            _ => !part.is_spaced && part.size > size,
        };
        let number = syntax
            .last_number(&text[..part.number_end])
            .filter(|_| follows);
        let Some((number, (value, _))) =
            number.and_then(|n| syntax.value(text, &n).map(|v| (n, v)))
        else {
            break;
        };
        (start, size) = (number.start, part.size);
        sum += value.abs().times(size);
        is_spaced |= part.is_spaced;
        let digits = run_end(text, start, |byte| !byte.is_ascii_digit() && *byte != b'.');
        if stands_alone(text, digits) && (!is_spaced || is_no_name(text, start)) {
            let nanoseconds = sum.negated_if(is_negative(&text[start..]));
            found = Some(Duration {
                nanoseconds,
                span: start..end,
                form: Form::Compound,
            });
        }
    }
    found
}

/// Whether what starts here, sign included, is more than the end of a name or a path.
fn is_no_name(text: &[u8], start: usize) -> bool {
    stands_alone(text, start) && before(text, start, 1) != b'/'
}

/// ISO 8601, with days at most. Java gives each part a sign of its own.
fn iso(syntax: NumberSyntax, text: &[u8], last: &Number) -> Option<Duration> {
    let (mut number, mut sum, mut sizes) = (*last, Decimal::ZERO, Vec::new());
    let start = loop {
        let size = match byte_at(text, number.end) {
            b'S' => SECOND,
            b'M' => MINUTE,
            b'H' => HOUR,
            b'D' => DAY,
            _ => return None,
        };
        let has_mark = before(text, number.start, 1) == b'T';
        let head = &text[..number.start - usize::from(has_mark)];
        // A `T` comes between the days and the time. Without it, `M` would be months.
        let is_marked_rightly = if size == DAY {
            !has_mark
        } else {
            has_mark == (head.ends_with(b"P") || head.ends_with(b"D"))
        };
        if !is_marked_rightly || sizes.last().is_some_and(|&later| later >= size) {
            return None;
        }
        sizes.push(size);
        sum += syntax.value(text, &number)?.0.times(size);
        match head {
            [.., b'P'] => break head.len() - 1,
            [.., b'0'..=b'9', _] => number = syntax.last_number(head)?,
            _ => return None,
        }
    };
    let (span, end) = (
        signed(text, start)..last.end + 1,
        byte_at(text, last.end + 1),
    );
    (stands_alone(text, start) && !end.is_ascii_alphanumeric() && end != b'_').then(|| Duration {
        nanoseconds: sum.negated_if(is_negative(&text[span.start..])),
        span,
        form: if let [size] = sizes[..] {
            Form::Single(size)
        } else {
            Form::Compound
        },
    })
}

/// `M:SS` or `H:MM:SS`, the latter perhaps after days as `ps` or Python prints them.
fn clock(syntax: NumberSyntax, text: &[u8], last: &Last<'_>) -> Option<Duration> {
    let (mut start, mut end) = (last.number.start, last.number.end);
    let is_sixtieth = |at: usize| {
        matches!(text[at..], [b'0'..=b'5', b'0'..=b'9', ..])
            && !byte_at(text, at + 2).is_ascii_digit()
            && before(text, at, 1) == b':'
            && before(text, at, 2).is_ascii_digit()
    };
    // The digits that end `gap` bytes before `at`: where they start, and their value.
    let integer = |at: usize, gap: usize| {
        let start = run_start(text, at - gap, u8::is_ascii_digit);
        let value: u32 = str::from_utf8(&text[start..at - gap]).ok()?.parse().ok()?;
        Some((start, Decimal::from(u64::from(value))))
    };
    let has_fraction = end > start + 2;
    if !is_sixtieth(start) || (has_fraction && text[start + 2] != syntax.point()) {
        return None;
    }
    let (mut seconds, mut parts) = (last.value, 1);
    while parts < 3 && is_sixtieth(start) {
        let (first, value) = integer(start, 1)?;
        (start, seconds, parts) = (first, seconds + value.times(60u64.pow(parts)), parts + 1);
    }
    let mut nanoseconds = seconds.times(SECOND);
    match last.unit {
        // In `thread 3:45ms`, the unit is that of the last number alone.
        Some((size, _)) if !(SECOND..=HOUR).contains(&size) || (size == SECOND && parts == 2) => {
            return None;
        }
        Some((size, unit_end)) => {
            end = unit_end;
            if size == HOUR && parts == 2 {
                nanoseconds = nanoseconds.times(60);
            }
        }
        // GNU time writes `0:01.23elapsed`. Without a fraction, what goes on is an address.
        None if has_fraction => {}
        None => {
            let next = |ahead: usize| byte_at(text, end + ahead);
            if next(0).is_ascii_alphabetic()
                || (next(0) == b':' && (next(1).is_ascii_hexdigit() || next(1) == b':'))
            {
                return None;
            }
        }
    }
    let days = ["-", " day, ", " days, "]
        .into_iter()
        .find(|mark| parts == 3 && text[..start].ends_with(mark.as_bytes()));
    let days = days.and_then(|mark| Some((mark, integer(start, mark.len())?)));
    start = days.map_or(start, |(_, (first, _))| first);
    let (is_labelled, start) = (
        (has_fraction || parts == 3) && follows_label(text, start),
        signed(text, start),
    );
    let sign = |size: Decimal| size.negated_if(is_negative(&text[start..]));
    nanoseconds = match days {
        Some(("-", (_, days))) => sign(days.times(DAY) + nanoseconds),
        // In Python, only the days are ever negative.
        Some((_, (_, days))) => sign(days.times(DAY)) + nanoseconds,
        None => sign(nanoseconds),
    };
    (is_no_name(text, start) && (before(text, start, 1) != b':' || is_labelled)).then_some(
        Duration {
            nanoseconds,
            span: start..end,
            form: Form::Clock,
        },
    )
}

/// Whether a plain word and a colon come before: no file's name, and no group of an address.
fn follows_label(text: &[u8], start: usize) -> bool {
    let Some(head) = text[..start].strip_suffix(b":") else {
        return false;
    };
    let word = run_start(head, head.len(), u8::is_ascii_alphabetic);
    is_no_name(head, word) && !head[word..].iter().all(u8::is_ascii_hexdigit)
}
