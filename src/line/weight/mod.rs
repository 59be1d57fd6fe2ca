//! Weighing: finds a line's number and reads its exact value.

mod duration;
mod examine;
mod find;
mod plain;
mod shapes;
mod unit;

use std::ops::Range;

use crate::decimal::Decimal;
use crate::notes::{Note, NoteSet};
use crate::tuning::Tuning;
pub use find::{NumberStyle, NumberSyntax};
use plain::{Tail, Tails};
pub use unit::{Unit, UnitScale, bytes_in};

/// How lines are weighed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightKind {
    Lines,
    Integral,
    Fractional,
}

impl WeightKind {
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
    pub weights: WeightKind,
    pub erased: bool,
    pub unit: Option<Unit>,
}

pub struct Weight {
    pub value: Decimal,
    /// The part of the line that `-e` erases, but for a currency `symbol` within it.
    pub span: Range<usize>,
    pub symbol: &'static str,
    /// The unit that it is in, unless it was converted.
    pub unit: Option<Unit>,
    pub notes: NoteSet,
}

/// Why a line has no weight.
pub enum Unweighed {
    NoNumber,
    /// It has no number, and ends in `nan` or `inf`.
    Nan,
    /// It cannot be counted, for this reason.
    LeftOut(Note),
}

#[derive(Clone)]
pub struct WeightExtractor {
    pub syntax: NumberSyntax,
    pub unit: Option<Unit>,
    /// Whether the weight comes from a field that the user picked.
    pub has_field: bool,
    /// Whether the result is a distribution, in which a line needs a number of its own.
    pub needs_number: bool,
    pub tails: Tails,
}

impl WeightExtractor {
    pub fn new(
        syntax: NumberSyntax,
        unit: Option<Unit>,
        has_field: bool,
        needs_number: bool,
        _tuning: &Tuning,
    ) -> Self {
        Self {
            syntax,
            unit,
            has_field,
            needs_number,
            tails: Tails::default(),
        }
    }

    /// Weighs a line by the last value in `field`.
    pub fn weigh(&self, line: &[u8], field: Range<usize>) -> Result<Weight, Unweighed> {
        let text = &line[field.clone()];
        let Some(number) = self.syntax.last_number(text) else {
            let is_nan = shapes::ends_in_nan(text, 0);
            return Err(if is_nan {
                Unweighed::Nan
            } else {
                Unweighed::NoNumber
            });
        };
        let span = field.start + number.start..field.start + number.end;
        let tail = Tail::of(line, span.end, field.end);
        let (value, exact) = self.syntax.value(text, &number).ok_or(Note::TooLarge)?;
        let weight = Weight {
            value,
            span,
            symbol: "",
            unit: None,
            notes: Note::HasFraction.when(number.has_fraction()) | Note::Hex.when(number.is_hex()),
        };
        if exact && self.is_plain(text, number.start, tail) {
            Ok(self.with_unit(weight, line, tail.unit)?)
        } else {
            self.examine(line, field)
        }
    }

    /// Takes account of the unit that follows a weight, and of its length.
    #[inline(always)]
    fn with_unit(
        &self,
        mut weight: Weight,
        line: &[u8],
        after: Option<(Unit, u8)>,
    ) -> Result<Weight, Note> {
        match (self.unit, after) {
            (None, _) => weight.unit = after.map(|(unit, _)| unit),
            (Some(wanted), Some((unit, len))) => {
                let value = wanted.convert(weight.value, unit)?;
                let vanished = value == Decimal::ZERO && weight.value != Decimal::ZERO;
                weight.notes |= Note::Vanished.when(vanished) | Note::HasUnit;
                (weight.value, weight.span.end) = (value, weight.span.end + usize::from(len));
            }
            (Some(_), None) if unit::is_unread(&line[weight.span.end..]) => {
                weight.notes |= Note::UnknownUnit
            }
            (Some(_), None) => weight.notes |= Note::Unitless.when(weight.value != Decimal::ZERO),
        }
        Ok(weight)
    }

    /// Whether a value that is no number leaves its line out. Plain `-i` and `-f` must give the
    /// original's answer instead.
    pub fn is_strict(&self) -> bool {
        self.needs_number || self.unit.is_some()
    }
}

impl From<Note> for Unweighed {
    fn from(note: Note) -> Self {
        Self::LeftOut(note)
    }
}

/// Where the last number in `field` ends, if the word at `word` would be read as its unit.
#[inline(always)]
pub fn number_before_unit(line: &[u8], field: &Range<usize>, word: usize) -> Option<usize> {
    let end = word
        .checked_sub(1)
        .filter(|&end| field.start < end && end <= field.end)?;
    let is_unit = line[end] == b' '
        && line[end - 1].is_ascii_digit()
        && (unit::after(&line[end..]).is_some() || unit::is_unread(&line[end..]))
        && !line[end..field.end].iter().any(u8::is_ascii_digit);
    is_unit.then_some(end)
}

/// The value of a text that is one number and nothing else.
pub fn whole_number(text: &[u8]) -> Option<Decimal> {
    let syntax = NumberSyntax {
        fractions: true,
        numbers: NumberStyle::Plain,
        spaces: false,
    };
    if !matches!(text.first()?, b'0'..=b'9' | b'+' | b'-' | b'.') || !text.is_ascii() {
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
