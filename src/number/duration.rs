//! Reads a duration of several parts, working backwards from its last number.
//!
//! There are three forms: compound (`1m 30.5s`), ISO 8601 (`PT1M30.5S`) and clock (`1:30.5`).

use std::ops::Range;

use super::grammar::{Number, NumberSyntax, is_negative, sign_start, starts_word};
use super::spelling::{self, UnitSuffix};
use super::unit::{DAY, HOUR, MILLISECOND, MINUTE, SECOND, UnitScale};
use crate::number::decimal::Decimal;
use crate::text::scan::{before, byte_at, byte_set, run_end, run_start};

pub struct Duration {
    pub nanoseconds: Decimal,
    pub span: Range<usize>,
    pub form: DurationForm,
}

#[derive(Clone, Copy, PartialEq)]
pub enum DurationForm {
    /// Several numbers that each have a unit, as in `1m30s` or `PT1M30S`.
    SeveralParts,
    Clock,
    /// An ISO duration with one number, as in `PT5M`. The size is in nanoseconds.
    OnePart {
        unit_size: u64,
    },
}

/// The last number of the text, which would be the last part of the duration.
struct LastPart {
    number: Number,
    value: Decimal,
    unit: Option<TimeUnit>,
}

#[derive(Clone, Copy)]
struct TimeUnit {
    /// The size in nanoseconds.
    size: u64,
    /// Where its spelling ends in the text.
    end: usize,
}

/// The duration that ends in `number` and its unit. `syntax` must read fractions.
pub fn read(
    syntax: NumberSyntax,
    text: &[u8],
    number: &Number,
    suffix: Option<UnitSuffix>,
) -> Option<Duration> {
    let unit = suffix.and_then(|suffix| {
        Some(TimeUnit {
            size: suffix.unit.size_on(UnitScale::Time)?,
            end: number.end + usize::from(suffix.len),
        })
    });
    let last = LastPart {
        number: *number,
        value: syntax.value(text, number)?.value,
        unit,
    };
    let duration = read_iso(syntax, text, number)
        .or_else(|| read_clock(syntax, text, &last))
        .or_else(|| read_compound(syntax, text, &last))?;
    // `10:25 MB` is not a time.
    let has_size_unit = suffix.is_some() && unit.is_none();
    (duration.form != DurationForm::Clock || !has_size_unit).then_some(duration)
}

/// Whether a number and a unit of time come before the space that precedes `start`, as they do
/// before the `30s` of `1min 30s`.
#[inline]
pub fn follows_part_and_space(text: &[u8], start: usize) -> bool {
    // This runs for most weights with a unit, so the word's last letter is checked first. These
    // are the letters that days, hours and minutes can end in. Setting 0x20 makes a letter small.
    const LAST_LETTERS: [bool; 256] = byte_set(b"dhmnrsey,");
    LAST_LETTERS[usize::from(before(text, start, 2) | 0x20)] && part_before(text, start).is_some()
}

/// Whether `start` directly follows a number and a unit of time, as the `1m` of `30s1m` does.
pub fn touches_earlier_part(text: &[u8], start: usize) -> bool {
    part_before(text, start).is_some_and(|part| !part.has_space_after)
}

/// A number with a unit of time, which may be an earlier part of a compound duration.
struct EarlierPart {
    number_end: usize,
    unit_size: u64,
    has_space_after: bool,
}

#[inline]
fn part_before(text: &[u8], start: usize) -> Option<EarlierPart> {
    let head = &text[..start];
    let has_space_after = head.ends_with(b" ");
    let head = head.strip_suffix(b" ").unwrap_or(head);
    let has_comma = has_space_after && head.ends_with(b",");
    let unit_end = head.len() - usize::from(has_comma);
    let unit_start = run_start(head, unit_end, |byte| {
        byte.is_ascii_alphabetic() || !byte.is_ascii()
    });
    let number_end = unit_start - usize::from(head[..unit_start].ends_with(b" "));
    // `2 hours, 5 minutes` is one duration, but with short units, `5m, 30s` is a list.
    let is_list = has_comma && unit_end - unit_start < 3;
    if !before(head, number_end, 1).is_ascii_digit() || is_list {
        return None;
    }
    let found = spelling::unit_after_number(&head[number_end..unit_end])?;
    let unit_size = found.spelling.unit.size_on(UnitScale::Time)?;
    (number_end + found.len == unit_end).then_some(EarlierPart {
        number_end,
        unit_size,
        has_space_after,
    })
}

/// Reads the longest run of parts that starts a word, and in which each part has a smaller unit
/// than the one before it.
fn read_compound(syntax: NumberSyntax, text: &[u8], last: &LastPart) -> Option<Duration> {
    let last_unit = last.unit?;
    let mut start = last.number.start;
    let mut unit_size = last_unit.size;
    let mut sum = last.value.times(unit_size);
    let mut has_spaces = false;
    let mut longest = None;
    // Only the first part may have a sign, so a sign ends the search.
    while text[start].is_ascii_digit()
        && let Some(part) = part_before(text, start)
        && may_precede(&part, unit_size, &text[..start])
        && let Some(number) = syntax.last_number(&text[..part.number_end])
        && let Some(parsed) = syntax.value(text, &number)
    {
        start = number.start;
        unit_size = part.unit_size;
        sum += parsed.value.abs().times(unit_size);
        has_spaces |= part.has_space_after;
        let after_sign = run_end(text, start, |byte| !byte.is_ascii_digit() && *byte != b'.');
        if starts_word(text, after_sign) && (!has_spaces || starts_word_outside_path(text, start)) {
            longest = Some(Duration {
                nanoseconds: sum.negated_if(is_negative(&text[start..])),
                span: start..last_unit.end,
                form: DurationForm::SeveralParts,
            });
        }
    }
    longest
}

/// Whether `part`, which ends `head`, belongs with a later part whose unit has `next_size`. Two
/// separate values often have just a space between them, so a space needs neighbouring units.
fn may_precede(part: &EarlierPart, next_size: u64, head: &[u8]) -> bool {
    match (part.unit_size, next_size) {
        (DAY, HOUR) | (HOUR, MINUTE) | (MINUTE, SECOND) => true,
        (MINUTE, MILLISECOND) if head.ends_with(b"min ") => true,
        _ => !part.has_space_after && part.unit_size > next_size,
    }
}

/// Whether what starts here is more than the end of a name or a path.
fn starts_word_outside_path(text: &[u8], start: usize) -> bool {
    starts_word(text, start) && before(text, start, 1) != b'/'
}

/// Reads ISO 8601, in units of days at most. Each part may have a sign, as Java writes them.
fn read_iso(syntax: NumberSyntax, text: &[u8], last: &Number) -> Option<Duration> {
    let last_size = iso_unit_size(byte_at(text, last.end))?;
    let mut number = *last;
    let mut unit_size = last_size;
    let mut sum = Decimal::ZERO;
    let letter_p = loop {
        let follows_t = before(text, number.start, 1) == b'T';
        let head = &text[..number.start - usize::from(follows_t)];
        // A `T` comes before the first part that is not days. Without it, `M` would be months.
        let needs_t = unit_size != DAY && (head.ends_with(b"P") || head.ends_with(b"D"));
        if follows_t != needs_t {
            return None;
        }
        sum += syntax.value(text, &number)?.value.times(unit_size);
        match head {
            [.., b'P'] => break head.len() - 1,
            [.., b'0'..=b'9', _] => number = syntax.last_number(head)?,
            _ => return None,
        }
        unit_size = iso_unit_size(byte_at(text, number.end)).filter(|&size| size > unit_size)?;
    };

    let span = sign_start(text, letter_p)..last.end + 1;
    let next = byte_at(text, span.end);
    if !starts_word(text, letter_p) || next.is_ascii_alphanumeric() || next == b'_' {
        return None;
    }
    let form = if unit_size == last_size {
        DurationForm::OnePart { unit_size }
    } else {
        DurationForm::SeveralParts
    };
    Some(Duration {
        nanoseconds: sum.negated_if(is_negative(&text[span.start..])),
        span,
        form,
    })
}

fn iso_unit_size(letter: u8) -> Option<u64> {
    match letter {
        b'S' => Some(SECOND),
        b'M' => Some(MINUTE),
        b'H' => Some(HOUR),
        b'D' => Some(DAY),
        _ => None,
    }
}

/// Reads `M:SS` or `H:MM:SS`. The latter may follow days, as `ps` and Python print them.
fn read_clock(syntax: NumberSyntax, text: &[u8], last: &LastPart) -> Option<Duration> {
    let clock = Clock::read(syntax, text, last)?;
    let mut time = clock.seconds.times(SECOND);
    let mut end = last.number.end;
    match last.unit {
        Some(unit) => {
            time = time.times(clock.factor_for_unit(unit.size)?);
            end = unit.end;
        }
        // A fraction rules out an address, and GNU time does write `0:01.23elapsed`.
        None if !clock.has_fraction && continues_as_address(text, end) => return None,
        None => {}
    }

    let days = clock.days_before(text);
    let first_digit = days.as_ref().map_or(clock.start, |days| days.count.start);
    let start = sign_start(text, first_digit);
    // After a colon, `real:1:30.5` is a duration, but `main.rs:10:25` is not.
    let is_labelled =
        (clock.has_fraction || clock.has_three_parts) && follows_label(text, first_digit);
    if !starts_word_outside_path(text, start) || (before(text, start, 1) == b':' && !is_labelled) {
        return None;
    }

    let with_sign = |amount: Decimal| amount.negated_if(is_negative(&text[start..]));
    let nanoseconds = match days {
        // In Python's `-1 day, 23:00:00`, only the days are negative.
        Some(days) if days.is_in_words => with_sign(days.count.value.times(DAY)) + time,
        Some(days) => with_sign(days.count.value.times(DAY) + time),
        None => with_sign(time),
    };
    Some(Duration {
        nanoseconds,
        span: start..end,
        form: DurationForm::Clock,
    })
}

/// Two or three numbers with colons between them.
struct Clock {
    start: usize,
    /// The total, if the last part is seconds.
    seconds: Decimal,
    has_three_parts: bool,
    has_fraction: bool,
}

/// The days before a clock form: `1-02:03:04`, or in words, `1 day, 2:03:04`.
struct Days {
    count: Integer,
    is_in_words: bool,
}

impl Clock {
    fn read(syntax: NumberSyntax, text: &[u8], last: &LastPart) -> Option<Self> {
        let last_start = last.number.start;
        let has_fraction = last.number.end > last_start + 2;
        if !is_later_clock_part(text, last_start)
            || (has_fraction && text[last_start + 2] != syntax.point())
        {
            return None;
        }
        let minutes = Integer::ending_at(text, last_start - 1)?;
        let mut clock = Self {
            start: minutes.start,
            seconds: last.value + minutes.value.times(60),
            has_three_parts: is_later_clock_part(text, minutes.start),
            has_fraction,
        };
        if clock.has_three_parts {
            let hours = Integer::ending_at(text, minutes.start - 1)?;
            clock.start = hours.start;
            clock.seconds += hours.value.times(60 * 60);
        }
        Some(clock)
    }

    /// What the total must be multiplied by if a unit of this size follows: `1:30h` is hours and
    /// minutes. There is none if the unit belongs to the last number alone, as in `thread 3:45ms`.
    fn factor_for_unit(&self, unit_size: u64) -> Option<u64> {
        match unit_size {
            SECOND | MINUTE | HOUR if self.has_three_parts => Some(1),
            MINUTE => Some(1),
            HOUR => Some(60),
            _ => None,
        }
    }

    fn days_before(&self, text: &[u8]) -> Option<Days> {
        let mark = ["-", " day, ", " days, "]
            .into_iter()
            .find(|mark| self.has_three_parts && text[..self.start].ends_with(mark.as_bytes()))?;
        Some(Days {
            count: Integer::ending_at(text, self.start - mark.len())?,
            is_in_words: mark != "-",
        })
    }
}

/// A run of digits that fits in 32 bits.
struct Integer {
    start: usize,
    value: Decimal,
}

impl Integer {
    fn ending_at(text: &[u8], end: usize) -> Option<Self> {
        let start = run_start(text, end, u8::is_ascii_digit);
        let value: u32 = str::from_utf8(&text[start..end]).ok()?.parse().ok()?;
        Some(Self {
            start,
            value: u64::from(value).into(),
        })
    }
}

/// Whether exactly two digits under 60 start at `at`, with a digit and a colon before them.
fn is_later_clock_part(text: &[u8], at: usize) -> bool {
    matches!(text[at..], [b'0'..=b'5', b'0'..=b'9', ..])
        && !byte_at(text, at + 2).is_ascii_digit()
        && before(text, at, 1) == b':'
        && before(text, at, 2).is_ascii_digit()
}

/// Whether the text goes on at `end` as a MAC or IPv6 address would, as in `00:15:ab`.
fn continues_as_address(text: &[u8], end: usize) -> bool {
    let next = byte_at(text, end);
    let after_next = byte_at(text, end + 1);
    next.is_ascii_alphabetic()
        || (next == b':' && (after_next.is_ascii_hexdigit() || after_next == b':'))
}

/// Whether a word and a colon come before `start`. The end of a file's name does not count, nor
/// does a group of an address.
fn follows_label(text: &[u8], start: usize) -> bool {
    let Some(head) = text[..start].strip_suffix(b":") else {
        return false;
    };
    let word_start = run_start(head, head.len(), u8::is_ascii_alphabetic);
    starts_word_outside_path(head, word_start)
        && !head[word_start..].iter().all(u8::is_ascii_hexdigit)
}
