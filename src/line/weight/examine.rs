//! Numbers that are not plain: what surrounds one may make it part of a longer value, or no value.

use std::ops::Range;

use super::duration::{self, Duration, Form, Last};
use super::find::{Number, NumberSyntax, is_negative, signed, stands_alone};
use super::unit::{self, Unit, UnitScale};
use super::{Unweighed, Weight, WeightExtractor, shapes};
use crate::decimal::Decimal;
use crate::notes::{Note, NoteSet};
use crate::text::scan::{before, byte_at, run_start};

const CURRENCIES: [&str; 4] = ["$", "€", "£", "¥"];

impl WeightExtractor {
    /// Weighs a line whose `field` has a number.
    #[inline(never)]
    pub(super) fn examine(&self, line: &[u8], field: Range<usize>) -> Result<Weight, Unweighed> {
        let (text, in_line) = (&line[field.clone()], |span: Range<usize>| {
            field.start + span.start..field.start + span.end
        });
        let number = self.syntax.last_number(text).ok_or(Unweighed::NoNumber)?;
        let rest = &line[field.start + number.end..];
        let spelled = unit::after(rest);
        let after = spelled
            .filter(|&(spelled, len)| !spelled.is_letter || is_unit_letter(text, &number, len));
        let after = after.map(|(spelled, len)| (spelled.unit, len));

        let doubt = if after.is_none() && shapes::ends_in_nan(text, number.end) {
            if self.is_strict() {
                return Err(Note::Nan.into());
            }
            Some(Note::BeforeNan)
        } else if !self.has_field && shapes::is_time_of_day(text, number.end) {
            if self.unit.is_some() {
                return Err(Note::TimeOfDay.into());
            }
            Some(Note::NameTail)
        } else {
            None
        };

        let (value, exact) = self.syntax.value(text, &number).ok_or(Note::TooLarge)?;
        let vanished = Note::Vanished.when(!exact && value == Decimal::ZERO);
        let mut weight = Weight {
            value,
            span: in_line(number.start..number.end),
            symbol: "",
            unit: None,
            notes: vanished
                | Note::HasFraction.when(number.has_fraction())
                | Note::Hex.when(number.is_hex()),
        };
        // Under `-i`, the number may be the tail of a longer one, whose surroundings tell more.
        let fractional = NumberSyntax {
            fractions: true,
            ..self.syntax
        };
        let whole = fractional.last_number(text).unwrap_or(number);
        let duration = doubt
            .is_none()
            .then(|| read_duration(fractional, text, &whole, after));

        let doubt = match (duration.flatten(), self.unit) {
            (
                Some(Duration {
                    nanoseconds,
                    span,
                    form,
                }),
                Some(wanted),
            ) => {
                let value = wanted.measure(nanoseconds, UnitScale::Time)?;
                let notes = Note::Vanished
                    .when(value == Decimal::ZERO && nanoseconds != Decimal::ZERO)
                    | if form == Form::Clock {
                        Note::Clock
                    } else {
                        Note::HasUnit
                    }
                    | Note::UnclearField.when(self.has_field && has_number(&text[..span.start]));
                return Ok(Weight {
                    value,
                    span: in_line(span),
                    notes,
                    ..weight
                });
            }
            (
                Some(Duration {
                    form: Form::Single(size),
                    ..
                }),
                None,
            ) => {
                weight.notes |= Note::FractionTail.when(whole.start < number.start);
                return Ok(Weight {
                    unit: Unit::of_size(size, UnitScale::Time),
                    ..weight
                });
            }
            (Some(_), None) => {
                weight.notes |= Note::DurationTail;
                return Ok(weight);
            }
            (None, _) => doubt.or_else(|| self.doubt(text, &number, &whole, after.is_some())),
        };
        weight.notes |= doubt.map_or(NoteSet::default(), NoteSet::from);
        if let Some((sign, symbol)) = signed_currency(text, number.start) {
            (weight.span.start, weight.symbol) = (field.start + sign, symbol);
            weight.value = value.negated_if(is_negative(&text[sign..]));
        }
        let is_unread = (spelled.is_some() && after.is_none() && unit::gap(rest) > 0)
            || duration::is_attached(text, whole.start);
        weight.notes |= Note::UnknownUnit.when(self.unit.is_some() && is_unread && doubt.is_none());
        Ok(self.with_unit(weight, line, after.map(|(unit, len)| (unit, len as u8)))?)
    }

    /// What the number may be only the end of. `whole` is the number as `-f` reads it.
    fn doubt(&self, text: &[u8], number: &Number, whole: &Number, has_unit: bool) -> Option<Note> {
        let previous = before(text, number.start, 1);
        let follows_digits = |number: &Number| {
            before(text, number.start, 2).is_ascii_digit() && text[number.start].is_ascii_digit()
        };
        // The shapes are slow to try, so they are kept from words with nothing in them but a name
        // and an integer, such as `size:24`.
        let word = &text[run_start(text, whole.start, |byte| {
            !matches!(byte, b' ' | b'\t' | b'=')
        })..whole.start];
        let has_shape = word
            .iter()
            .filter(|byte| !byte.is_ascii_alphabetic())
            .count()
            > 1
            || word.iter().any(u8::is_ascii_digit)
            || (whole.has_fraction() && !word.is_empty());
        let is_group_tail = (has_shape || (self.syntax.spaces && follows_digits(whole)))
            && shapes::is_grouped(&text[..number.end], self.syntax.spaces)
            && has_number(&text[whole.start.saturating_sub(6)..whole.start]);

        if is_group_tail && !self.syntax.separates(previous) {
            Some(Note::GroupTail)
        } else if has_shape && !self.has_field && !has_unit && shapes::is_name(&text[..number.end])
        {
            Some(Note::NameTail)
        } else if whole.start < number.start && !(follows_digits(whole) && word.ends_with(b".")) {
            Some(Note::FractionTail)
        } else if self.syntax.separates(previous) && follows_digits(number) {
            Some(Note::AfterSeparator)
        } else if self.has_field {
            let is_unclear = has_number(&text[..number.start])
                || previous.is_ascii_alphabetic()
                || previous == b'_';
            is_unclear.then_some(Note::UnclearField)
        } else {
            let is_hash = !number.is_hex() && shapes::is_hash(text, number.end);
            (is_hash && whole.start == number.start).then_some(Note::NameTail)
        }
    }
}

fn read_duration(
    syntax: NumberSyntax,
    text: &[u8],
    number: &Number,
    after: Option<(Unit, usize)>,
) -> Option<Duration> {
    let unit = match after {
        Some((unit, len)) => unit
            .size_on(UnitScale::Time)
            .map(|size| (size, number.end + len)),
        None => None,
    };
    let (value, _) = syntax.value(text, number)?;
    let duration = duration::read(
        syntax,
        text,
        &Last {
            number,
            value,
            unit,
        },
    )?;
    // `10:25 MB` is no time.
    (duration.form != Form::Clock || unit.is_some() == after.is_some()).then_some(duration)
}

/// Whether a lone letter, which ends `len` bytes after a number, is its unit. It must lie in the
/// field, start no name (`5 m.txt`) and end no id (`9f3d`).
fn is_unit_letter(text: &[u8], number: &Number, len: usize) -> bool {
    let end = number.end + len;
    let starts_name = len > 1
        && matches!(byte_at(text, end), b'.' | b'-' | b'/')
        && byte_at(text, end + 1).is_ascii_alphanumeric();
    let word = &text[run_start(text, number.start, u8::is_ascii_alphanumeric)..number.start];
    let is_id = len == 1
        && !word.is_empty()
        && !duration::is_attached(text, number.start)
        && (before(text, end, 1).is_ascii_hexdigit() || word.iter().any(u8::is_ascii_digit));
    end <= text.len() && !starts_name && !is_id
}

/// Where the sign of `-$40` is, and the symbol. The dash of `$10-$20` is no sign.
fn signed_currency(text: &[u8], digits: usize) -> Option<(usize, &'static str)> {
    let symbol = CURRENCIES
        .into_iter()
        .find(|symbol| text[..digits].ends_with(symbol.as_bytes()))?;
    let (start, is_unsigned) = (
        digits - symbol.len(),
        matches!(text[digits], b'0'..=b'9' | b'.'),
    );
    let sign = signed(text, start);
    (is_unsigned && sign < start && stands_alone(text, sign)).then_some((sign, symbol))
}

/// Whether there are digits that are more than the end of a name, such as `p99`.
fn has_number(text: &[u8]) -> bool {
    let starts_number = |at: usize| {
        let previous = before(text, at, 1);
        text[at].is_ascii_digit() && !previous.is_ascii_alphanumeric() && previous != b'_'
    };
    (0..text.len()).any(starts_number)
}
