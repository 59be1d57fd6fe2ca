//! What a worker notices about its lines while it counts them.

use std::collections::BTreeSet;
use std::ops::Range;

use super::checks::conditions::ConditionsSeen;
use super::checks::mixed_units::UnitsSeen;
use super::checks::offsets::OffsetsSeen;
use super::checks::pairs::has_another_number;
use super::checks::rates::RatesSeen;
use super::checks::spreadsheet::doubts_of_cell;
use super::checks::total::Totals;
use super::phrase::Context;
use super::samples::{Message, Notes};
use super::set::NoteSet;
use super::stamps::HeaderSeen;
use super::table::Note;
use crate::decimal::Decimal;
use crate::line::field::{FieldFinder, FieldId};
use crate::line::weight::{NumberSyntax, Rate, Unit, Weight};
use crate::syntax::json::JsonFault;
use crate::syntax::value::FieldValue;
use crate::text::scan::PaddedText;

/// A line on its way along a route, with the doubts about it so far. A line that is not counted
/// cannot make the table wrong, so its doubts are not recorded until its fate is known.
pub struct SeenLine<'a> {
    pub text: &'a [u8],
    times: u64,
    pub doubts: NoteSet,
    /// The part of the line that was weighed.
    weighed: Range<usize>,
    /// The unit that its weight carried, unless `--unit` converted it.
    unit: Option<Unit>,
    rate: Option<Rate>,
    rival: Option<Rival<'a>>,
}

/// A pair that could have been meant in place of the one that was used. It keeps its own line,
/// because `-o` may replace the text that other notes quote.
struct Rival<'a> {
    line: &'a [u8],
    pair: Range<usize>,
}

impl<'a> SeenLine<'a> {
    #[inline]
    pub fn new(text: &'a [u8], times: u64) -> Self {
        Self {
            text,
            times,
            doubts: NoteSet::default(),
            weighed: 0..0,
            unit: None,
            rate: None,
            rival: None,
        }
    }

    /// Takes over what the weight extractor noticed about the number.
    #[inline]
    pub fn take_doubts_of(&mut self, weight: &Weight) {
        self.doubts |= weight.notes;
        self.unit = weight.unit;
        self.rate = weight.rate;
    }
}

/// What kind of field a weight was read from. That decides which doubts it can raise.
#[derive(Clone, Copy)]
pub enum WeighedField<'a> {
    /// A cell that this separator cut out of its row.
    Cell(&'a [u8]),
    /// A member or a pair.
    Named,
    /// Any other field, or none.
    Other,
}

impl<'a> WeighedField<'a> {
    #[inline]
    pub fn new(id: Option<FieldId>, fields: Option<&'a FieldFinder<'_>>) -> Self {
        match id.zip(fields) {
            Some((id, fields)) if fields.is_named(id) => Self::Named,
            Some((id, fields)) => fields.separator_of(id).map_or(Self::Other, Self::Cell),
            None => Self::Other,
        }
    }
}

/// Each worker has its own, and they are merged at the end.
#[derive(Clone, Default)]
pub struct Observations {
    pub notes: Notes,
    /// How many lines the worker has counted.
    pub lines: u64,
    pub totals: Totals,
    pub conditions: ConditionsSeen,
    pub offsets: OffsetsSeen,
    pub stamps_header: HeaderSeen,
    units: UnitsSeen,
    rates: RatesSeen,
    /// How many lines the filters dropped. It is exact only if `-g` matched none.
    pub lines_filtered_out: u64,
    /// The names that were found in lines which lacked others.
    names_found: BTreeSet<Vec<u8>>,
}

/// The checks on a line that is still on its way.
impl Observations {
    #[inline]
    pub fn check_fields<'a>(
        &mut self,
        seen: &mut SeenLine<'a>,
        line: PaddedText<'a>,
        fields: &FieldFinder<'_>,
    ) {
        self.record_names_found(fields);
        seen.doubts |= fields.doubts_of_row(line);
        if let Some(rival) = fields.names().rival() {
            seen.rival = Some(Rival {
                line: line.text(),
                pair: rival,
            });
        }
    }

    #[inline]
    pub fn record_names_found(&mut self, fields: &FieldFinder<'_>) {
        self.notes
            .add_fact(Note::HadNames.when(!fields.names().is_empty()));
    }

    /// `source` is the part of the line that was weighed.
    #[inline(always)]
    pub fn check_weight(
        &self,
        seen: &mut SeenLine<'_>,
        weight: &Weight,
        source: &FieldValue,
        field: WeighedField<'_>,
        syntax: NumberSyntax,
    ) {
        seen.take_doubts_of(weight);
        seen.weighed = source.span.clone();
        match field {
            WeighedField::Cell(separator) => {
                let cell = &seen.text[source.span.clone()];
                seen.doubts |= doubts_of_cell(cell, separator, weight, syntax, &self.notes);
            }
            WeighedField::Named => {
                seen.weighed = source.weighed_span(seen.text);
                let is_list = has_another_number(seen.text, seen.weighed.end);
                seen.doubts |= Note::SeveralNumbers.when(is_list);
            }
            WeighedField::Other => {}
        }
    }
}

/// The fates of a line.
impl Observations {
    #[inline(always)]
    pub fn record_counted(&mut self, seen: &SeenLine<'_>, weight: Decimal) {
        self.lines += seen.times;
        self.notes.add_with_field(
            seen.doubts | Note::Matched,
            seen.text,
            seen.weighed.clone(),
            seen.times,
        );
        if let Some(Rival { line, pair }) = &seen.rival {
            self.notes
                .add_with_field(Note::NameTwice.into(), line, pair.clone(), seen.times);
        }
        self.totals.add(weight, seen.times);
        if let Some(unit) = seen.unit {
            self.units.add(unit, seen.text, seen.times);
        }
        if let Some(rate) = seen.rate {
            self.rates.add(rate, seen.text, seen.times);
        }
    }

    #[inline]
    pub fn record_filtered_out(&mut self, times: u64) {
        self.lines_filtered_out += times;
    }

    /// These doubts count although the line will not.
    #[inline]
    pub fn record_doubts(&mut self, seen: &SeenLine<'_>, doubts: NoteSet) {
        self.notes.add(doubts, seen.text, seen.times);
    }

    /// `--where` has kept or dropped the line. Its doubts count either way.
    #[inline]
    pub fn record_tested(&mut self, seen: &SeenLine<'_>, is_kept: bool, doubts: NoteSet) {
        // Once a line has been kept, the note on dropping them all cannot be needed.
        let may_drop_all = !is_kept && !self.notes.has(Note::WhereKept);
        let notes =
            doubts | Note::WhereKept.when(is_kept) | Note::WhereDroppedAll.when(may_drop_all);
        self.notes.add(notes, seen.text, seen.times);
    }

    #[cold]
    pub fn record_missing_names(&mut self, seen: &SeenLine<'_>, fields: &FieldFinder<'_>) {
        let note = match fields.names().fault {
            Some(JsonFault::TooDeep) => Note::TooDeep,
            Some(JsonFault::Broken(_)) => Note::BrokenJson,
            None => Note::NoName,
        };
        self.notes.add(note, seen.text, seen.times);
        for name in fields.names().found() {
            if !self.notes.has(Note::HadNames) && !self.names_found.contains(name) {
                self.names_found.insert(name.into());
            }
        }
    }

    /// The line lacks a field of the key, or `-o` does not match it.
    #[inline]
    pub fn record_no_key(&mut self, seen: &SeenLine<'_>, note: Note) {
        self.notes.add(note, seen.text, seen.times);
    }

    /// Nobody misses a line that `-o` would have dropped in any case, so such a line gets no note
    /// on its weight. A weight that is too large is an error all the same.
    #[inline]
    pub fn record_no_weight(
        &mut self,
        seen: &SeenLine<'_>,
        note: Note,
        is_unmatched: impl FnOnce() -> bool,
    ) {
        if note != Note::TooLarge && is_unmatched() {
            self.record_no_key(seen, Note::NoMatch);
        } else {
            self.notes
                .add(seen.doubts | note | Note::Matched, seen.text, seen.times);
        }
    }

    /// The user asked for the line to be dropped, but it may show that the regex of `-o` is no mistake.
    #[inline]
    pub fn record_out_of_range(&mut self, is_unmatched: impl FnOnce() -> bool) {
        if !self.notes.has(Note::Matched) && !is_unmatched() {
            self.notes.add_fact(Note::Matched);
        }
    }
}

/// The end of the count.
impl Observations {
    pub fn merge(&mut self, other: &Self) {
        self.lines += other.lines;
        self.notes.merge(&other.notes);
        self.units.merge(&other.units);
        self.rates.merge(&other.rates);
        self.offsets.merge(&other.offsets);
        self.stamps_header.merge(&other.stamps_header);
        self.lines_filtered_out += other.lines_filtered_out;
        self.totals.merge(&other.totals);
        self.conditions.merge(&other.conditions);
        self.names_found.extend(other.names_found.iter().cloned());
    }

    /// Runs the checks that need whole inputs. Every worker of those inputs must have been merged.
    pub fn finish_inputs(&mut self) {
        self.totals.note_totals(&mut self.notes);
    }

    /// Whether any line had a member or pair with this name.
    pub fn has_seen_name(&self, name: &[u8]) -> bool {
        self.notes.has(Note::HadNames) || self.names_found.contains(name)
    }

    /// The notes, worded for this run.
    pub fn notes(&self, context: &Context<'_>) -> impl Iterator<Item = Message> {
        self.notes
            .messages(false, context)
            .chain(self.units.message())
            .chain(self.rates.message(context.given))
            .chain(self.offsets.message())
    }

    /// The messages on lines that make the exit status 1.
    pub fn errors(&self, context: &Context<'_>) -> impl Iterator<Item = Message> {
        self.notes.messages(true, context)
    }
}
