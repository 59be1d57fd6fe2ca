//! Compares a field with a number that may have a unit, such as `500`, `1.5s` or `10MB`.
//!
//! Both sides are read by the weight extractor, so they may be written in any way that a weight may.
//! Unlike a weight, the number must be the whole field.

use std::cmp::Ordering;
use std::ops::Range;

use crate::notes::Note;
use crate::number::decimal::Decimal;
use crate::number::{
    NoWeight, NumberStyle, NumberSyntax, Unit, UnitScale, WeightExtractor, unit_after_number,
};
use crate::text::scan::{PaddedText, Span};
use crate::tuning::Tuning;

/// The value of a numeric test. Each thread has a copy, because the extractors hold caches.
#[derive(Clone)]
pub struct Quantity {
    /// Reads a number just as it is written.
    extractor: WeightExtractor,
    /// The value's own number, without its unit.
    as_written: Decimal,
    /// If the value has a unit, what it comes to in the smallest unit of its kind. `5m` has two
    /// such readings, as a time and as a size.
    conversions: Vec<Conversion>,
}

#[derive(Clone)]
struct Conversion {
    /// Reads a number and converts it.
    extractor: WeightExtractor,
    value: Decimal,
}

pub struct Comparison {
    pub order: Ordering,
    /// Whether only one side had a unit, so that the numbers were compared as they are written.
    pub ignored_unit: bool,
}

/// A field that is one number, and perhaps a unit.
struct WrittenNumber {
    value: Decimal,
    has_unit: bool,
}

impl Quantity {
    /// Returns `None` if the text is not a number.
    pub fn parse(text: &str, numbers: NumberStyle, tuning: &Tuning) -> Option<Self> {
        let syntax = NumberSyntax {
            fractions: true,
            numbers,
            spaces: false,
        };
        let extractor_for =
            |unit: Option<Unit>| WeightExtractor::new(syntax, unit, true, true, tuning);
        let text = PaddedText::unpadded(text.as_bytes());
        let mut extractor = extractor_for(None);
        let last_digit = text.text().iter().rposition(u8::is_ascii_digit)?;
        let last_unit =
            unit_after_number(&text.text()[last_digit + 1..]).map(|found| found.spelling.unit);

        // A lone `K` in a field is in thousands only if the value's unit is.
        let is_in_thousands = last_unit.and_then(Unit::scale) == Some(UnitScale::Thousands);
        let size = if is_in_thousands {
            Unit::of_size(1000, UnitScale::Thousands)
        } else {
            Unit::of_size(1, UnitScale::Binary)
        };
        let conversion = |unit: Option<Unit>| {
            let mut extractor = extractor_for(unit);
            let value = convert(&mut extractor, text, 0..text.len)?;
            Some(Conversion { extractor, value })
        };
        let conversions: Vec<_> = [Unit::of_size(1, UnitScale::Time), size]
            .into_iter()
            .filter_map(conversion)
            .collect();

        let as_written = match read_as_written(&mut extractor, text, 0..text.len) {
            Some(number) => number.value,
            // A duration of several parts, such as `1m30s`, is taken to be written in its last unit.
            None => conversions
                .first()?
                .value
                .divided_by(last_unit?.size_on(UnitScale::Time)?),
        };
        Some(Self {
            extractor,
            as_written,
            conversions,
        })
    }

    /// The number that fills a field, if it is a plain one and neither side has a unit.
    #[inline(always)]
    pub fn plain_number(
        &mut self,
        text: &[u8],
        line: &Span,
        field: Span,
    ) -> Option<(Decimal, bool)> {
        (self.extractor.reads_plain_numbers && self.conversions.is_empty()).then_some(())?;
        self.extractor.bare_plain_number(text, line, field)
    }

    pub fn has_decimal_comma(&self) -> bool {
        self.extractor.syntax.numbers == NumberStyle::Comma
    }

    /// Compares a number that has no unit.
    #[inline]
    pub fn compare_number(&self, number: Decimal) -> Comparison {
        Comparison {
            order: number.cmp(&self.as_written),
            ignored_unit: !self.conversions.is_empty(),
        }
    }

    /// Returns `None` if the field is not a number, or has a unit of another kind.
    #[inline]
    pub fn compare(&mut self, line: PaddedText<'_>, field: Range<usize>) -> Option<Comparison> {
        if let Some((number, _)) =
            self.plain_number(line.buffer, &[0, line.len], [field.start, field.end])
        {
            return Some(self.compare_number(number));
        }
        for Conversion { extractor, value } in &mut self.conversions {
            if let Some(converted) = convert(extractor, line, field.clone()) {
                return Some(Comparison {
                    order: converted.cmp(value),
                    ignored_unit: false,
                });
            }
        }
        let number = read_as_written(&mut self.extractor, line, field.clone())?;
        let value_has_unit = !self.conversions.is_empty();
        if number.has_unit && value_has_unit {
            return None;
        }
        let order = number
            .value
            .cmp(&self.as_written)
            .then_with(|| order_of_lost_digits(&line.text()[field]));
        Some(Comparison {
            order,
            ignored_unit: number.has_unit || value_has_unit,
        })
    }
}

/// The field in the extractor's unit, if all of it is a number with a unit of that kind. As for a
/// weight, the unit may be the word after the field.
fn convert(
    extractor: &mut WeightExtractor,
    line: PaddedText<'_>,
    field: Range<usize>,
) -> Option<Decimal> {
    let weight = extractor.weigh_padded(line, field.clone()).ok()?;
    let has_unit = weight.notes.has(Note::HasUnit) || weight.notes.has(Note::Clock);
    (has_unit && weight.span.start == field.start && weight.span.end >= field.end)
        .then_some(weight.value)
}

/// Reads a field that is one number. It may end in a unit, or in the `%` of a column such as `Use%`.
#[inline]
fn read_as_written(
    extractor: &mut WeightExtractor,
    line: PaddedText<'_>,
    field: Range<usize>,
) -> Option<WrittenNumber> {
    let text = line.text();
    let weight = match extractor.weigh_padded(line, field.clone()) {
        Ok(weight) => weight,
        // An id may be too large for a weight, and yet be compared.
        Err(NoWeight::LeftOut(Note::TooLarge)) => {
            let (value, _) = Decimal::parse(&text[field]).ok()?;
            return Some(WrittenNumber {
                value,
                has_unit: false,
            });
        }
        Err(_) => return None,
    };
    let has_unit = match &text[weight.span.end..field.end] {
        _ if weight.span.start != field.start => return None,
        [] | [b'%'] => false,
        rest => unit_after_number(rest)
            .filter(|found| found.len == rest.len())
            .is_some()
            .then_some(true)?,
    };
    Some(WrittenNumber {
        value: weight.value,
        has_unit,
    })
}

/// A number keeps 18 decimals. This says how it compares with what was kept of it, so that `1e-20`
/// is greater than 0.
#[inline]
fn order_of_lost_digits(number: &[u8]) -> Ordering {
    let may_have_lost_some = number.len() > 18 || number.iter().any(|byte| byte | 0x20 == b'e');
    match may_have_lost_some.then(|| Decimal::parse(number)) {
        Some(Ok((_, false))) if number.starts_with(b"-") => Ordering::Less,
        Some(Ok((_, false))) => Ordering::Greater,
        _ => Ordering::Equal,
    }
}
