//! Weighing: finds a line's number and reads its exact value.

mod find;
mod unit;

use std::ops::Range;

use crate::base::decimal::Decimal;
use crate::base::notes::{Note, Notes};
use crate::base::scan::before;
pub use find::{Numbers, Syntax};
pub use unit::{Unit, UnitsSeen};

/// How lines are weighed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weights {
    Lines,
    Integral,
    Fractional,
}

impl Weights {
    pub const ALL: [Self; 3] = [Self::Lines, Self::Integral, Self::Fractional];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lines => "lines",
            Self::Integral => "integral",
            Self::Fractional => "fractional",
        }
    }
}

/// What the weights of a tally mean. Only tallies that agree on this can be added up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weighting {
    pub weights: Weights,
    pub erased: bool,
    pub unit: Option<Unit>,
}

/// What a line turned out to weigh.
pub enum Weighed {
    /// The weight, and the part of the line that `-e` erases.
    Number(Decimal, Range<usize>),
    NoNumber,
    /// The line cannot be counted, and a note says why.
    LeftOut,
}

#[derive(Clone)]
pub struct Weigher {
    syntax: Syntax,
    unit: Option<Unit>,
}

impl Weigher {
    pub fn new(syntax: Syntax, unit: Option<Unit>) -> Self {
        Self { syntax, unit }
    }

    /// Weighs a line, seen `times` over, by the last number in `field`.
    #[inline(always)]
    pub fn weigh(
        &self,
        line: &[u8],
        field: Range<usize>,
        times: u64,
        notes: &mut Notes,
        units: &mut UnitsSeen,
    ) -> Weighed {
        let mut note = |kind: Note| notes.add(kind, line, times);
        let text = &line[field.clone()];
        let Some(number) = self.syntax.last_number(text) else {
            return Weighed::NoNumber;
        };
        let Some((mut weight, exact)) = self.syntax.value(text, &number) else {
            note(Note::TooLarge);
            return Weighed::LeftOut;
        };
        if self.syntax.is_fraction_tail(text, &number) {
            note(Note::FractionTail);
        } else if self.syntax.separates(before(text, number.start, 1))
            && before(text, number.start, 2).is_ascii_digit()
            && text[number.start].is_ascii_digit()
        {
            note(Note::AfterSeparator);
        }
        let was_nonzero = !exact || weight != Decimal::ZERO;
        let mut span = field.start + number.start..field.start + number.end;
        match (self.unit, Unit::after(&line[span.end..])) {
            (None, None) => {}
            (None, Some((unit, _))) => units.add(unit, line, times),
            (Some(wanted), found) => {
                if unit::is_unread(line, &span, found.is_some(), wanted) {
                    note(Note::UnknownUnit);
                }
                let (unit, len) = found.unwrap_or((wanted, 0));
                span.end += len;
                weight = match unit.convert(weight, wanted) {
                    Ok(converted) => converted,
                    Err(kind) => {
                        note(kind);
                        return Weighed::LeftOut;
                    }
                };
            }
        }
        if was_nonzero && weight == Decimal::ZERO {
            note(Note::Vanished);
        }
        Weighed::Number(weight, span)
    }
}

/// The value of a text that is one number and nothing else.
pub fn whole_number(text: &[u8]) -> Option<Decimal> {
    let syntax = Syntax {
        fractions: true,
        numbers: Numbers::Plain,
    };
    if !matches!(text.first()?, b'0'..=b'9' | b'+' | b'-' | b'.') {
        return None;
    }
    let number = syntax
        .last_number(text)
        .filter(|n| n.start == 0 && n.end == text.len())?;
    let parsed = Decimal::parse(text)
        .ok()
        .or_else(|| syntax.value(text, &number));
    parsed.map(|(value, _)| value)
}
