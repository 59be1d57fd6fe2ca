//! The tight loop that weighs. It has no rules of its own about notes.
//!
//! Plain numbers that are alike, in their shape and their unit, get the same notes. So the loop takes
//! a number only if the careful function has weighed one like it and had no doubt, and it repeats the
//! facts that were recorded then.

use std::ops::Range;

use super::{Carried, WeightPlan};
use crate::notes::NoteSet;
use crate::number::decimal::Decimal;
use crate::number::{PlainNumber, Symbol, WeightExtractor, has_another_number};
use crate::pipeline::batch::{Batch, Column, Row, Selection, line_at};
use crate::pipeline::fields::{FieldId, FieldTable};
use crate::pipeline::key::Erasure;
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;

/// A log seldom has more than a few kinds of number. A new one replaces the one in its slot.
const SLOT_BITS: u32 = 6;

pub struct KnownNumbers([Known; 1 << SLOT_BITS]);

#[derive(Clone, Copy, Default)]
struct Known {
    likeness: u64,
    facts: NoteSet,
    units: Carried,
}

impl Default for KnownNumbers {
    fn default() -> Self {
        Self([Known::default(); 1 << SLOT_BITS])
    }
}

#[inline(always)]
fn slot_of(likeness: u64) -> usize {
    (likeness.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
}

impl KnownNumbers {
    /// Remembers what the careful function has just made of this row.
    pub fn learn(
        &mut self,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
        source: &Source<'_>,
        extractor: &mut WeightExtractor,
    ) {
        if !batch.doubts[row].has_worded()
            && let Some(found) =
                source
                    .finder(&batch.fields)
                    .find(batch.line(text, row), row, extractor)
        {
            self.0[slot_of(found.likeness)] = Known {
                likeness: found.likeness,
                facts: batch.doubts[row],
                units: batch.units[row],
            };
        }
    }

    #[inline(never)]
    pub fn weigh_all(
        &self,
        text: &[u8],
        batch: &mut Batch<'_>,
        source: &Source<'_>,
        extractor: &mut WeightExtractor,
        vectors: Vectors,
    ) -> Selection {
        let finder = source.finder(&batch.fields);
        vectors.run(
            #[inline(always)]
            |_| {
                finder.specialise(
                    #[inline(always)]
                    |finder| {
                        batch.selected.left_by(
                            #[inline(always)]
                            |row| {
                                let found =
                                    finder.find(line_at(text, batch.lines[row]), row, extractor)?;
                                let known = &self.0[slot_of(found.likeness)];
                                if known.likeness != found.likeness {
                                    return None;
                                }
                                batch.doubts[row] |= known.facts;
                                batch.units[row] = known.units;
                                batch.weights[row] = found.weight;
                                if finder.erases {
                                    batch.erasures[row] = Some(Erasure {
                                        span: found.span,
                                        symbol: Symbol::default(),
                                    });
                                }
                                Some(())
                            },
                        )
                    },
                )
            },
        )
    }
}

/// Where the weights of one batch come from.
pub struct Source<'p> {
    pub plan: &'p WeightPlan,
    pub key_fields: &'p [FieldId],
}

/// Finds the weights that are plain numbers, and whose notes depend on nothing else.
#[derive(Clone, Copy)]
struct NumberFinder<'a> {
    /// The field that is weighed, if it is not the whole line.
    values: Option<&'a Column<Option<FieldValue>>>,
    is_cell: bool,
    is_named: bool,
    erases: bool,
    /// This is set if it converts weights or limits their range.
    plan: Option<&'a WeightPlan>,
    /// These are set if one could be the word after the weight.
    key_fields: Option<(&'a [FieldId], &'a FieldTable<'a>)>,
}

struct Found {
    weight: Decimal,
    span: Range<usize>,
    likeness: u64,
}

impl Source<'_> {
    fn finder<'a>(&'a self, fields: &'a FieldTable<'_>) -> NumberFinder<'a> {
        let Self { plan, key_fields } = *self;
        let field = plan.field();
        let may_follow = |&key: &FieldId| {
            fields.is_by_position(key)
                && !field.is_some_and(|weighed| fields.comes_before(key, weighed))
        };
        NumberFinder {
            values: field.map(|id| fields.column(id)),
            is_cell: field.is_some_and(|id| fields.separator_of(id).is_some()),
            is_named: field.is_some_and(|id| fields.is_named(id)),
            erases: plan.erases,
            plan: Some(plan).filter(|plan| plan.unit.is_some() || plan.range.is_some()),
            key_fields: key_fields
                .iter()
                .any(may_follow)
                .then_some((key_fields, fields)),
        }
    }
}

impl NumberFinder<'_> {
    /// Runs `work` as compiled for the commonest kinds alone, so that they do not ask about the rest.
    #[inline(always)]
    fn specialise<T>(self, mut work: impl FnMut(Self) -> T) -> T {
        let Self {
            values,
            erases,
            plan,
            key_fields,
            ..
        } = self;
        match (values, plan, key_fields) {
            (None, None, None) => work(Self {
                values: None,
                plan: None,
                key_fields: None,
                ..self
            }),
            (Some(values), None, _) if !erases => work(Self {
                values: Some(values),
                plan: None,
                erases: false,
                ..self
            }),
            _ => work(self),
        }
    }

    #[inline(always)]
    fn find(
        self,
        line: PaddedText<'_>,
        row: Row,
        extractor: &mut WeightExtractor,
    ) -> Option<Found> {
        let number = match self.values.map(|values| &values[row]) {
            None => extractor.last_plain_number(line, 0..line.len)?,
            Some(Some(FieldValue {
                span,
                spelling: Spelling::Plain,
            })) => {
                if self.is_named && has_another_number(line.text(), span.end) {
                    return None;
                }
                match extractor.bare_plain_number(line, span.clone()) {
                    Some(number) => number,
                    // What else is in a cell may be a sign or a currency.
                    None if self.is_cell => return None,
                    None => extractor.last_plain_number(line, span.clone())?,
                }
            }
            Some(_) => return None,
        };
        let likeness = number.likeness();
        let PlainNumber {
            value: mut weight,
            mut span,
            ending,
            ..
        } = number;
        // What looks like a unit may be a field of the key.
        if ending.code != 0
            && let Some((ids, fields)) = self.key_fields
        {
            let start_of = |&id: &FieldId| Some(fields.column(id)[row].as_ref()?.span.start);
            if ids.iter().any(|id| start_of(id) == Some(span.end + 1)) {
                return None;
            }
        }
        if let Some(wanted) = self.plan.and_then(|plan| plan.unit) {
            let suffix = ending.unit?;
            let converted = wanted.convert(weight, suffix.unit).ok()?;
            if converted == Decimal::ZERO && weight != Decimal::ZERO {
                return None;
            }
            weight = converted;
            span.end += usize::from(suffix.len);
        }
        self.plan
            .is_none_or(|plan| plan.is_in_range(weight))
            .then_some(Found {
                weight,
                span,
                likeness,
            })
    }
}
