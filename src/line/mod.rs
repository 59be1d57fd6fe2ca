//! What becomes of one line: filter it, find its fields, weigh it, make its key.

mod advice;
mod cell;
pub mod field;
mod filter;
pub mod key;
mod key_rules;
mod noticed;
mod sheet;
mod units;
pub mod weight;

use std::ops::{Range, RangeInclusive};

use crate::decimal::Decimal;
use crate::line::field::{Erasure, FieldValue, Fields, Spelling};
use crate::line::weight::{Unweighed, Weight, WeightExtractor};
use crate::notes::{Note, NoteSet};
use crate::text::blanks::trim;
use crate::text::scan::PaddedText;
pub use filter::Filter;
pub use key_rules::KeyRules;
pub use noticed::Observations;

/// Each thread has a copy, with its own buffers.
#[derive(Clone)]
pub struct Rules {
    pub filter: Filter,
    pub fields: Option<Fields>,
    pub weigher: Option<WeightExtractor>,
    pub range: Option<RangeInclusive<Decimal>>,
    pub erase: bool,
    pub key: KeyRules,
}

/// A line that was seen `times` over, and where what comes of it goes.
struct Job<'a> {
    line: PaddedText<'a>,
    times: u64,
    /// A line that is not counted cannot make the table wrong, so these wait until it is.
    doubts: NoteSet,
    out: &'a mut Vec<u8>,
    noticed: &'a mut Observations,
}

impl Job<'_> {
    #[inline(always)]
    fn note(&mut self, notes: impl Into<NoteSet>) {
        self.noticed.notes.add(notes, self.line.text(), self.times);
    }
}

impl Rules {
    /// Whether every line is its own key, and weighs 1.
    pub fn are_plain(&self) -> bool {
        self.filter.passes_all()
            && self.fields.is_none()
            && self.weigher.is_none()
            && self.key.are_plain()
    }

    /// Appends the key of a line that was seen `times` over to `out`, and returns its weight.
    /// If the line is not counted, `out` may be left with part of a key.
    #[inline(always)]
    pub fn apply(
        &mut self,
        line: PaddedText<'_>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Observations,
    ) -> Option<Decimal> {
        let line = self.filter.apply(line)?;
        // What `-i`, `-f` and `-e` alone come to, kept apart so that it stays in registers.
        if self.fields.is_none()
            && self.range.is_none()
            && self.key.are_plain()
            && let Some(weigher) = &mut self.weigher
            && let Some(weight) = weigher.weigh_plain(line, 0..line.len)
        {
            let erasure = Erasure {
                span: weight.span,
                symbol: weight.symbol,
            };
            key_rules::cut(line, None, self.erase.then_some(&erasure), out).ok()?;
            noticed.notes.add(weight.notes, line.text(), times);
            if let Some(unit) = weight.unit {
                noticed.units.add(unit, line.text(), times);
            }
            return Some(weight.value);
        }
        self.apply_fully(line, times, out, noticed)
    }

    #[inline(never)]
    fn apply_fully(
        &mut self,
        line: PaddedText<'_>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Observations,
    ) -> Option<Decimal> {
        let mut job = Job {
            line,
            times,
            doubts: NoteSet::default(),
            out,
            noticed,
        };
        let mut field = None;
        if let Some(fields) = &mut self.fields {
            match fields.find(line) {
                Ok(doubts) => (job.doubts, field) = (doubts, fields.weight(line)),
                Err(notes) => {
                    job.noticed.saw_names(fields);
                    job.note(notes);
                    return None;
                }
            }
        }
        let Some(weigher) = &mut self.weigher else {
            return self.count(&mut job, None, 0..0).map(|()| Decimal::ONE);
        };
        let span = match field {
            Some(FieldValue {
                spelling: Spelling::Escaped,
                span,
            }) => return self.apply_escaped(job, span),
            Some(field) => field.span,
            None if weigher.has_field => return self.apply_extracted(job),
            None => 0..line.len,
        };
        // A field that `-k` names on its own is not a unit, so the weigher must not see it.
        let renumbers = self.erase && weigher.unit.is_some();
        let mut starts = self
            .fields
            .iter()
            .flat_map(|fields| fields.lone_key_starts(renumbers));
        if let Some(end) = starts.find_map(|at| weight::number_before_unit(line.text(), &span, at))
        {
            drop(starts);
            return match weigher.weigh(&line.text()[..end], span.start..end) {
                Ok(weight) => self.apply_weighed(job, weight, span),
                Err(cause) => self.apply_unweighed(job, cause),
            };
        }
        drop(starts);
        match weigher.weigh_plain(line, span.clone()) {
            Some(weight) => self.apply_weighed(job, weight, span),
            None => self.apply_closely(job, span),
        }
    }

    #[inline(never)]
    fn apply_closely(&mut self, job: Job<'_>, field: Range<usize>) -> Option<Decimal> {
        match self.weigher.as_ref()?.weigh(job.line.text(), field.clone()) {
            Ok(weight) => self.apply_weighed(job, weight, field),
            Err(cause) => self.apply_unweighed(job, cause),
        }
    }

    /// A string's escapes have digits of their own, as in `1.5\u00b5s`. It is erased whole.
    #[cold]
    fn apply_escaped(&mut self, job: Job<'_>, span: Range<usize>) -> Option<Decimal> {
        let mut text = Vec::new();
        FieldValue {
            span: span.clone(),
            spelling: Spelling::Escaped,
        }
        .write(job.line, None, &mut text);
        match self.weigher.as_ref()?.weigh(&text, 0..text.len()) {
            Ok(weight) => self.apply_weighed(
                job,
                Weight {
                    span: span.clone(),
                    ..weight
                },
                span,
            ),
            Err(cause) => self.apply_unweighed(job, cause),
        }
    }

    /// The weight is a group of `-o`, which sees the `-k` fields if there are any.
    #[inline(never)]
    fn apply_extracted(&mut self, mut job: Job<'_>) -> Option<Decimal> {
        let (mut cut, mut line) = (Vec::new(), job.line);
        if let Some(fields) = self.fields.as_mut().filter(|fields| fields.has_key()) {
            key_rules::cut(line, Some(fields), None, &mut cut)
                .map_err(|note| job.note(note))
                .ok()?;
            line = PaddedText::bare(&cut);
        }
        let Some(group) = self.key.extract.as_mut()?.find(line.text()) else {
            job.note(Note::NoMatch);
            return None;
        };
        self.apply_closely(Job { line, ..job }, group)
    }

    #[inline(always)]
    fn apply_weighed(
        &mut self,
        mut job: Job<'_>,
        weight: Weight,
        field: Range<usize>,
    ) -> Option<Decimal> {
        if self
            .range
            .as_ref()
            .is_some_and(|range| !range.contains(&weight.value))
        {
            // Though left out, the line may show that the regex of `-o` is no mistake.
            if !job.noticed.notes.has(Note::Matched) && !self.is_unmatched(&mut job) {
                job.note(Note::Matched);
            }
            return None;
        }
        job.doubts |= weight.notes;
        let is_cell = self
            .fields
            .as_ref()
            .is_some_and(|fields| fields.weight_separator().is_some());
        if is_cell {
            job.doubts |=
                self.doubts_of_cell(&job.line.text()[field.clone()], &weight, &job.noticed.notes);
        }
        let erasure = Erasure {
            span: weight.span,
            symbol: weight.symbol,
        };
        self.count(&mut job, self.erase.then_some(&erasure), field)?;
        if self.fields.is_some() {
            job.noticed.sheets.add(weight.value, job.times);
        }
        if let Some(unit) = weight.unit {
            job.noticed.units.add(unit, job.line.text(), job.times);
        }
        Some(weight.value)
    }

    /// A line that has no weight of its own weighs 1, or is left out.
    fn apply_unweighed(&mut self, mut job: Job<'_>, cause: Unweighed) -> Option<Decimal> {
        let weigher = self.weigher.as_ref()?;
        let doubt: Result<NoteSet, Note> = match cause {
            Unweighed::LeftOut(note) => Err(note),
            Unweighed::Nan if weigher.is_strict() || weigher.has_field => Err(Note::Nan),
            Unweighed::Nan => Ok(Note::BeforeNan.into()),
            Unweighed::NoNumber if weigher.has_field => Err(Note::NoWeightField),
            Unweighed::NoNumber if weigher.needs_number => Err(Note::NoNumber),
            Unweighed::NoNumber if trim(job.line.text()).is_empty() => Ok(Note::Blank.into()),
            Unweighed::NoNumber => Ok(Note::WholeUnit.when(weigher.unit.is_some())),
        };
        match doubt {
            Ok(notes) => {
                job.doubts |= notes;
                self.count(&mut job, None, 0..0).map(|()| Decimal::ONE)
            }
            Err(note) => {
                // Nobody misses a line that `-o` would have dropped in any case.
                let is_unmatched = note != Note::TooLarge && self.is_unmatched(&mut job);
                job.note(if is_unmatched {
                    Note::NoMatch.into()
                } else {
                    job.doubts | note | Note::Matched
                });
                None
            }
        }
    }

    /// Whether `-o` finds nothing in a line that is being left out for another cause.
    fn is_unmatched(&mut self, job: &mut Job<'_>) -> bool {
        let (key, fields) = (&mut self.key, self.fields.as_mut());
        key.extract.is_some() && key.write(job.line, fields, None, job.out) == Err(Note::NoMatch)
    }

    /// Appends the line's key, unless it has none. Its weight came from `field`.
    #[inline(always)]
    fn count(
        &mut self,
        job: &mut Job<'_>,
        erasure: Option<&Erasure>,
        field: Range<usize>,
    ) -> Option<()> {
        let written = self
            .key
            .write(job.line, self.fields.as_mut(), erasure, job.out);
        written
            .map_err(|note| job.note(Note::HadNames.when(job.doubts.has(Note::HadNames)) | note))
            .ok()?;
        job.noticed.notes.add_with_field(
            job.doubts | Note::Matched,
            job.line.text(),
            field,
            job.times,
        );
        Some(())
    }
}
