//! What comes of weighing a line: its weight, or the reason why it has none.

use std::ops::Range;

use super::rate::Rate;
use super::spelling::{self, UnitSuffix};
use super::unit::Unit;
use super::unit_doubts::{doubts_of_conversion, doubts_without_conversion};
use crate::notes::{Note, NoteSet};
use crate::number::decimal::Decimal;
use crate::text::scan::run_end;

/// The weight of one line, and where it was found.
#[derive(Debug, PartialEq)]
pub struct Weight {
    pub value: Decimal,
    /// The part of the line that `-e` erases.
    pub span: Range<usize>,
    /// The currency symbol inside `span`, as in `-$40`, which `-e` keeps. It is usually empty.
    pub symbol: Symbol,
    /// The unit that followed the number. There is none once `--unit` has converted the value.
    pub unit: Option<Unit>,
    /// The rate that followed the number, such as `MB/s`.
    pub rate: Option<Rate>,
    pub notes: NoteSet,
}

/// A currency as it is written, such as `$` or `CHF `. Zeros fill the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Symbol([u8; 8]);

impl Symbol {
    /// The longest is two capitals, a `€` and a thin space.
    pub fn new(text: &[u8]) -> Self {
        Self(std::array::from_fn(|at| text.get(at).copied().unwrap_or(0)))
    }

    pub fn text(&self) -> &[u8] {
        &self.0[..run_end(&self.0, 0, |&byte| byte != 0)]
    }
}

impl Weight {
    /// A weight whose unit and currency symbol have not been looked at yet.
    #[inline]
    pub(super) fn new(value: Decimal, span: Range<usize>, notes: NoteSet) -> Self {
        Self {
            value,
            span,
            symbol: Symbol::default(),
            unit: None,
            rate: None,
            notes,
        }
    }

    /// Converts the weight from the unit that follows it to the one that `--unit` wants. Without
    /// `--unit`, the unit is only recorded, so that a note can warn of mixed units.
    #[inline(always)]
    pub fn with_unit(
        mut self,
        line: &[u8],
        suffix: Option<UnitSuffix>,
        rate: Option<Rate>,
        wanted: Option<Unit>,
        is_chosen_field: bool,
    ) -> Result<Self, Note> {
        self.rate = rate;
        if let Some(wanted) = wanted {
            let before = if is_chosen_field {
                &[]
            } else {
                &line[..self.span.start]
            };
            self.notes |= doubts_of_conversion(wanted, suffix.is_some(), rate, before);
        }
        match (wanted, suffix) {
            (None, _) => {
                self.unit = suffix.map(|suffix| suffix.unit);
                self.notes |= doubts_without_conversion(suffix, self.value == Decimal::ZERO);
            }
            (Some(wanted), Some(suffix)) => {
                let value = wanted.convert(self.value, suffix.unit)?;
                let vanished = value == Decimal::ZERO && self.value != Decimal::ZERO;
                self.notes |= Note::Vanished.when(vanished) | Note::HasUnit;
                self.value = value;
                self.span.end += usize::from(suffix.len);
            }
            (Some(_), None) if spelling::starts_with_unsupported_unit(&line[self.span.end..]) => {
                self.notes |= Note::UnknownUnit
            }
            // Zero is the same in every unit, so it needs no note.
            (Some(_), None) => self.notes |= Note::Unitless.when(self.value != Decimal::ZERO),
        }
        Ok(self)
    }
}

/// Why a line has no weight.
#[derive(Debug, PartialEq)]
pub enum NoWeight {
    NoNumber,
    /// The line has no number, and ends in `nan` or `inf`.
    Nan,
    /// The line must not be counted, and this note says why.
    LeftOut(Note),
}

impl From<Note> for NoWeight {
    fn from(note: Note) -> Self {
        Self::LeftOut(note)
    }
}
