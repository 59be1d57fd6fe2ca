//! What becomes of one line: filter it, weigh it, make its key.

mod noticed;
mod units;

use std::ops::{Range, RangeInclusive};

use crate::base::decimal::Decimal;
use crate::base::notes::{Note, NoteSet};
use crate::base::scan::Padded;
use crate::base::text::trim;
use crate::field::{Field, Splitter};
use crate::key::{Dropped, Filter, Keyer, PLACEHOLDER};
use crate::weight::{Unweighed, Weigher, Weight};
pub use noticed::Noticed;

/// Each thread has a copy, with its own buffers.
#[derive(Clone)]
pub struct Rules {
    pub filter: Filter,
    pub weigher: Option<Weigher>,
    pub weight_field: Option<(Splitter, Field)>,
    pub range: Option<RangeInclusive<Decimal>>,
    pub erase: bool,
    /// None if all lines share the empty key.
    pub keyer: Option<Keyer>,
    /// The line with its weight erased, on the way to its key.
    pub erased: Vec<u8>,
}

impl Rules {
    /// Whether every line is its own key, and weighs 1.
    pub fn are_plain(&self) -> bool {
        self.filter.passes_all()
            && self.weigher.is_none()
            && self.keyer.as_ref().is_some_and(Keyer::keeps_lines)
    }

    /// Appends the key of a line that was seen `times` over to `out`, and returns its weight.
    /// If the line is not counted, `out` may be left with part of a key.
    #[inline(always)]
    pub fn apply(
        &mut self,
        line: Padded<'_>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<Decimal> {
        let line = self.filter.apply(line)?;
        let Some(weigher) = &mut self.weigher else {
            self.write_key(line, None, times, out, noticed)?;
            return Some(Decimal::ONE);
        };
        let field = match &mut self.weight_field {
            Some((splitter, field)) => splitter.find(line.text(), *field).unwrap_or_default(),
            None => 0..line.len,
        };
        match weigher.weigh_plain(line, field.clone()) {
            Some(weight) => self.apply_weighed(weight, line, field, times, out, noticed),
            None => self.apply_closely(line, field, times, out, noticed),
        }
    }

    #[inline(never)]
    fn apply_closely(
        &mut self,
        line: Padded<'_>,
        field: Range<usize>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<Decimal> {
        match self.weigher.as_ref()?.weigh(line.text(), field.clone()) {
            Ok(weight) => self.apply_weighed(weight, line, field, times, out, noticed),
            Err(cause) => self.apply_unweighed(cause, line, times, out, noticed),
        }
    }

    #[inline(always)]
    fn apply_weighed(
        &mut self,
        weight: Weight,
        line: Padded<'_>,
        field: Range<usize>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<Decimal> {
        if self
            .range
            .as_ref()
            .is_some_and(|range| !range.contains(&weight.value))
        {
            return None;
        }
        // A line that is not counted cannot make the table wrong, so only now are doubts noted.
        self.write_key(line, self.erase.then_some(&weight), times, out, noticed)?;
        noticed
            .notes
            .add_with_field(weight.notes, line.text(), field, times);
        if let Some(unit) = weight.unit {
            noticed.units.add(unit, line.text(), times);
        }
        Some(weight.value)
    }

    /// A line that has no weight of its own weighs 1, or is left out.
    fn apply_unweighed(
        &mut self,
        cause: Unweighed,
        line: Padded<'_>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<Decimal> {
        let weigher = self.weigher.as_ref()?;
        let doubt: Result<NoteSet, Note> = match cause {
            Unweighed::LeftOut(note) => Err(note),
            Unweighed::Nan if weigher.is_strict() || weigher.has_field => Err(Note::Nan),
            Unweighed::Nan => Ok(Note::BeforeNan.into()),
            Unweighed::NoNumber if weigher.has_field => Err(Note::NoWeightField),
            Unweighed::NoNumber if weigher.needs_number => Err(Note::NoNumber),
            Unweighed::NoNumber if trim(line.text()).is_empty() => Ok(Note::Blank.into()),
            Unweighed::NoNumber => Ok(Note::WholeUnit.when(weigher.unit.is_some())),
        };
        match doubt {
            Ok(notes) => {
                self.write_key(line, None, times, out, noticed)?;
                noticed.notes.add(notes, line.text(), times);
                Some(Decimal::ONE)
            }
            Err(note) => {
                // Nobody misses a line that `-o` would have dropped in any case.
                let keyer = self
                    .keyer
                    .as_mut()
                    .filter(|keyer| keyer.extracts() && note != Note::TooLarge);
                let notes = match keyer.map(|keyer| keyer.write(line.text(), out)) {
                    Some(Err(Dropped::NoMatch)) => Note::NoMatch.into(),
                    _ => NoteSet::from(note) | Note::Matched,
                };
                noticed.notes.add(notes, line.text(), times);
                None
            }
        }
    }

    /// Appends the line's key to `out`, with this weight erased, unless it has none.
    #[inline(always)]
    fn write_key(
        &mut self,
        line: Padded<'_>,
        erased: Option<&Weight>,
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<()> {
        let Some(keyer) = &mut self.keyer else {
            return Some(());
        };
        if keyer.keeps_lines() {
            match erased {
                Some(weight) => erase(line, weight, out),
                None => line.append_to(out),
            }
        } else {
            let text = erased.map_or(line.text(), |weight| {
                self.erased.clear();
                erase(line, weight, &mut self.erased);
                &self.erased
            });
            let written = keyer.write(text, out);
            let note = match written {
                Ok(()) => Note::Matched,
                Err(Dropped::NoField) => Note::NoKeyField,
                Err(Dropped::NoMatch) => Note::NoMatch,
            };
            noticed.notes.add(note, line.text(), times);
            written.ok()?;
        }
        Some(())
    }
}

#[inline(always)]
fn erase(line: Padded<'_>, weight: &Weight, out: &mut Vec<u8>) {
    line.part(0..weight.span.start).append_to(out);
    if !weight.symbol.is_empty() {
        out.extend_from_slice(weight.symbol.as_bytes());
    }
    out.extend_from_slice(PLACEHOLDER);
    line.part(weight.span.end..line.len).append_to(out);
}
