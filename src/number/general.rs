//! The general way to weigh a line, which handles every flag and every form of number.

use std::ops::Range;

use super::amount::CURRENCY_SYMBOLS;
use super::duration::{self, Duration, DurationForm};
use super::extractor::WeightExtractor;
use super::grammar::{Number, NumberStyle, ParsedValue, is_negative, sign_start, starts_word};
use super::hex::weigh_hex;
use super::misreading::{NumberInText, has_number, is_bare_hex, misreading};
use super::nan::ends_in_nan;
use super::neighbours::{self, Ending};
use super::outcome::{NoWeight, Symbol, Weight};
use super::plain::LONGEST_PLAIN_NUMBER;
use super::spelling::{self, UnitSuffix};
use super::time_of_day::is_time_of_day;
use super::unit::{Unit, UnitScale};
use crate::notes::{Note, NoteSet};
use crate::number::decimal::Decimal;
use crate::text::scan::{before, byte_at, run_end, run_start};

/// A field, and the last number in it.
struct Candidate<'a> {
    line: &'a [u8],
    /// Where the field is in `line`.
    field: Range<usize>,
    /// The text of the field. The positions in `number` count from its start.
    text: &'a [u8],
    number: Number,
}

impl WeightExtractor {
    /// Weighs a line by the last value in `field`.
    pub fn weigh(&self, line: &[u8], field: Range<usize>) -> Result<Weight, NoWeight> {
        if self.syntax.numbers == NumberStyle::Hex && !ends_json_number(line, field.end) {
            return weigh_hex(line, field);
        }
        let text = &line[field.clone()];
        let Some(number) = self.syntax.last_number(text) else {
            return Err(if ends_in_nan(text, 0) {
                NoWeight::Nan
            } else {
                NoWeight::NoNumber
            });
        };
        if self.syntax.numbers != NumberStyle::Plain
            && ends_json_number(line, field.start + number.end)
        {
            let mut plain = self.clone();
            plain.syntax.numbers = NumberStyle::Plain;
            return plain.weigh(line, field);
        }
        let parsed = self.syntax.value(text, &number).ok_or(Note::TooLarge)?;
        let candidate = Candidate {
            line,
            field,
            text,
            number,
        };

        // This is a shortcut: `weigh_in_context` would find nothing more around such a number.
        let may_be_hex = self.has_field && is_bare_hex(text);
        if self.reads_plain_numbers && parsed.is_exact && !may_be_hex {
            let ending = candidate.ending();
            if neighbours::is_set_apart(text, number.start, ending, self.has_field) {
                let weight = candidate.weight(parsed);
                return Ok(weight.with_unit(
                    line,
                    ending.unit,
                    ending.rate,
                    self.unit,
                    self.has_field,
                )?);
            }
        }
        Ok(self.weigh_in_context(&candidate, parsed)?)
    }

    /// Weighs a number together with all that surrounds it. An error leaves the line out.
    #[inline(never)]
    fn weigh_in_context(
        &self,
        candidate: &Candidate<'_>,
        parsed: ParsedValue,
    ) -> Result<Weight, Note> {
        let Candidate {
            line, text, number, ..
        } = *candidate;
        let suffix = candidate.unit_suffix();
        let mut weight = candidate.weight(parsed);

        // `-i` reads only the 3 of `41.3`, but it is the text around `41.3` that gives the context.
        let with_fractions = self.syntax.with_fractions();
        let full_number = with_fractions.last_number(text).unwrap_or(number);

        let mut warning = self.check_for_nan_or_time_of_day(candidate, suffix)?;
        if warning.is_none() {
            if let Some(duration) = duration::read(with_fractions, text, &full_number, suffix) {
                return match self.unit {
                    Some(wanted) => self.weigh_duration(candidate, duration, wanted),
                    None => Ok(note_unread_duration(
                        weight,
                        &duration,
                        &number,
                        &full_number,
                    )),
                };
            }
            warning = misreading(&NumberInText {
                text,
                span: number.span(),
                is_hex: number.is_hex(),
                full_start: full_number.start,
                full_has_fraction: full_number.has_fraction(),
                has_unit: suffix.is_some(),
                is_set_apart: parsed.is_exact
                    && candidate.is_set_apart(&full_number, self.has_field),
                is_in_chosen_field: self.has_field,
                spaces_group_digits: self.syntax.spaces,
                follows_separator: self.syntax.is_separator(before(text, number.start, 1)),
            });
        }
        if let Some(note) = warning {
            weight.notes |= note;
        } else if self.unit.is_some() && candidate.has_ignored_unit(suffix, &full_number) {
            weight.notes |= Note::UnknownUnit;
        }

        if let Some(currency) = signed_currency(text, number.start) {
            weight.span.start = candidate.field.start + currency.sign_start;
            weight.symbol = Symbol::new(currency.symbol.as_bytes());
            weight.value = weight
                .value
                .negated_if(is_negative(&text[currency.sign_start..]));
        }
        weight.with_unit(
            line,
            suffix,
            candidate.ending().rate,
            self.unit,
            self.has_field,
        )
    }

    /// Finds out whether the field's last value is no amount at all. That is an error if the flags
    /// leave such a line out, and otherwise a note.
    fn check_for_nan_or_time_of_day(
        &self,
        candidate: &Candidate<'_>,
        suffix: Option<UnitSuffix>,
    ) -> Result<Option<Note>, Note> {
        let Candidate { text, number, .. } = *candidate;
        if suffix.is_none() && ends_in_nan(text, number.end) {
            if self.leaves_out_nan() {
                return Err(Note::Nan);
            }
            return Ok(Some(Note::BeforeNan));
        }
        if !self.has_field && is_time_of_day(text, number.end) {
            if self.unit.is_some() {
                return Err(Note::TimeOfDay);
            }
            return Ok(Some(Note::NameTail));
        }
        Ok(None)
    }

    /// The weight of a whole duration, in the unit that `--unit` wants.
    fn weigh_duration(
        &self,
        candidate: &Candidate<'_>,
        duration: Duration,
        wanted: Unit,
    ) -> Result<Weight, Note> {
        let value = wanted.express(duration.nanoseconds, UnitScale::Time)?;
        let vanished = value == Decimal::ZERO && duration.nanoseconds != Decimal::ZERO;
        let has_other_number = self.has_field && has_number(&candidate.text[..duration.span.start]);
        let form = match duration.form {
            DurationForm::Clock => Note::Clock,
            _ => Note::HasUnit,
        };
        let notes =
            Note::Vanished.when(vanished) | Note::UnclearField.when(has_other_number) | form;
        Ok(Weight::new(
            value,
            candidate.span_in_line(duration.span),
            notes,
        ))
    }
}

/// Whether the digits that end here are those of a member's value with no quotes, as in
/// `{"n":1.234}`. JSON has one style of number, whatever the log's text has.
fn ends_json_number(line: &[u8], end: usize) -> bool {
    let is_in_number = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E');
    let start = run_start(line, end, is_in_number);
    let before_value = line[..start].trim_ascii_end().strip_suffix(b":");
    before_value.is_some_and(|name| matches!(name.trim_ascii_end(), [.., b'"' | b'\'']))
        && matches!(line[end..].trim_ascii_start(), [b',' | b'}', ..])
}

/// Without `--unit`, a duration weighs only its last number. This adds the note which says so.
fn note_unread_duration(
    mut weight: Weight,
    duration: &Duration,
    number: &Number,
    full_number: &Number,
) -> Weight {
    match duration.form {
        // `PT5M` has no other part to miss, so it is like `5min`.
        DurationForm::OnePart { unit_size } => {
            weight.unit = Unit::of_size(unit_size, UnitScale::Time);
            weight.notes |= Note::FractionTail.when(full_number.start < number.start);
        }
        _ => weight.notes |= Note::DurationTail,
    }
    weight
}

impl Candidate<'_> {
    /// Turns a span of the field into a span of the line.
    fn span_in_line(&self, span: Range<usize>) -> Range<usize> {
        self.field.start + span.start..self.field.start + span.end
    }

    /// The line after the number. A unit may lie there even if it is outside the field.
    fn rest_of_line(&self) -> &[u8] {
        &self.line[self.field.start + self.number.end..]
    }

    fn ending(&self) -> Ending {
        Ending::read(
            self.line,
            self.field.start + self.number.end,
            self.field.end,
        )
    }

    /// Whether the number is set apart from its neighbours. Where `-i` took the `3` of a short
    /// decimal such as `41.3`, the neighbours of `41.3` count, as they do in `weigh_plain_number`.
    fn is_set_apart(&self, full_number: &Number, is_chosen_field: bool) -> bool {
        let first_digit = run_end(self.text, full_number.start, |byte| !byte.is_ascii_digit());
        let is_short_decimal = full_number.has_fraction()
            && first_digit < self.number.start
            && full_number.end - first_digit <= LONGEST_PLAIN_NUMBER;
        let start = if is_short_decimal {
            full_number.start
        } else {
            self.number.start
        };
        neighbours::is_set_apart(self.text, start, self.ending(), is_chosen_field)
    }

    /// The weight that the number has by itself.
    fn weight(&self, parsed: ParsedValue) -> Weight {
        let vanished = !parsed.is_exact && parsed.value == Decimal::ZERO;
        let notes: NoteSet = Note::Vanished.when(vanished)
            | Note::HasFraction.when(self.number.has_fraction())
            | Note::Hex.when(self.number.is_hex());
        Weight::new(parsed.value, self.span_in_line(self.number.span()), notes)
    }

    /// The unit that follows the number.
    fn unit_suffix(&self) -> Option<UnitSuffix> {
        let found = spelling::unit_after_number(self.rest_of_line())?;
        let is_unit = !found.spelling.is_lone_letter || self.is_letter_a_unit(found.len);
        is_unit.then(|| found.suffix())
    }

    /// Whether the lone letter that ends `len` bytes after the number is its unit. The letter must
    /// lie in the field, and must neither start a name (`5 m.txt`) nor end an id (`9f3d`).
    fn is_letter_a_unit(&self, len: usize) -> bool {
        let Self { text, number, .. } = *self;
        let letter_end = number.end + len;
        let follows_space = len > 1;
        let starts_name = follows_space
            && matches!(byte_at(text, letter_end), b'.' | b'-' | b'/')
            && byte_at(text, letter_end + 1).is_ascii_alphanumeric();
        let prefix = &text[run_start(text, number.start, u8::is_ascii_alphanumeric)..number.start];
        let ends_id = !follows_space
            && !prefix.is_empty()
            && !duration::touches_earlier_part(text, number.start)
            && (before(text, letter_end, 1).is_ascii_hexdigit()
                || prefix.iter().any(u8::is_ascii_digit));
        letter_end <= text.len() && !starts_name && !ends_id
    }

    /// Whether something beside the number looks like a unit but was not used: the `m` of
    /// `5 m.txt`, or the `s` of `30s1m`, whose parts are in the wrong order for a duration.
    fn has_ignored_unit(&self, suffix: Option<UnitSuffix>, full_number: &Number) -> bool {
        let rest = self.rest_of_line();
        let has_ignored_letter = suffix.is_none()
            && spelling::space_len(rest) > 0
            && spelling::unit_after_number(rest).is_some();
        has_ignored_letter || duration::touches_earlier_part(self.text, full_number.start)
    }
}

/// The `-$` of `-$40`.
struct SignedCurrency {
    sign_start: usize,
    symbol: &'static str,
}

/// The sign and currency symbol before a number. The dash of `$10-$20` is not a sign.
fn signed_currency(text: &[u8], number_start: usize) -> Option<SignedCurrency> {
    let symbol = CURRENCY_SYMBOLS
        .into_iter()
        .find(|symbol| text[..number_start].ends_with(symbol.as_bytes()))?;
    let symbol_start = number_start - symbol.len();
    let sign_start = sign_start(text, symbol_start);
    let number_is_unsigned = matches!(text[number_start], b'0'..=b'9' | b'.');
    (number_is_unsigned && sign_start < symbol_start && starts_word(text, sign_start))
        .then_some(SignedCurrency { sign_start, symbol })
}
