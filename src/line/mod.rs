//! What becomes of one line: filter it, weigh it, make its key.

mod noticed;

use std::ops::{Range, RangeInclusive};

use crate::base::decimal::Decimal;
use crate::base::notes::Note;
use crate::base::scan::is_text;
use crate::key::{Dropped, Field, Filter, Keyer, PLACEHOLDER, Splitter, trim};
use crate::weight::{Weighed, Weigher};
pub use noticed::Noticed;

/// Each thread has a copy, with its own buffers.
#[derive(Clone)]
pub struct Rules {
    pub filter: Filter,
    pub weigher: Option<Weigher>,
    pub weight_field: Option<(Splitter, Field)>,
    /// Whether a line with no number is left out, rather than given weight 1.
    pub needs_number: bool,
    pub range: Option<RangeInclusive<Decimal>>,
    pub erase: bool,
    /// None if all lines share the empty key.
    pub keyer: Option<Keyer>,
    /// Set once there is a reason to look at whether keys are text.
    pub checks_text: bool,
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
        line: &[u8],
        times: u64,
        out: &mut Vec<u8>,
        noticed: &mut Noticed,
    ) -> Option<Decimal> {
        let line = self.filter.apply(line)?;
        let (weight, number) = self.weigh(line, times, noticed)?;
        let Some(keyer) = &mut self.keyer else {
            return Some(weight);
        };
        let start = out.len();
        let written = match number.filter(|_| self.erase) {
            None => keyer.write(line, out),
            Some(number) if keyer.keeps_lines() => {
                erase(line, number, out);
                Ok(())
            }
            Some(number) => {
                self.erased.clear();
                erase(line, number, &mut self.erased);
                keyer.write(&self.erased, out)
            }
        };
        if written == Err(Dropped::NoField) {
            noticed.notes.add(Note::NoKeyField, line, times);
        }
        written.ok()?;
        if self.checks_text && !is_text(&out[start..]) {
            noticed.notes.add(Note::NotText, line, times);
        }
        Some(weight)
    }

    /// The line's weight and where it stands, unless the line is left out.
    #[inline(always)]
    fn weigh(
        &mut self,
        line: &[u8],
        times: u64,
        noticed: &mut Noticed,
    ) -> Option<(Decimal, Option<Range<usize>>)> {
        let Some(weigher) = &self.weigher else {
            return Some((Decimal::ONE, None));
        };
        let Noticed { notes, units } = noticed;
        let field = match &mut self.weight_field {
            Some((splitter, field)) => splitter.find(line, *field).unwrap_or_default(),
            None => 0..line.len(),
        };
        match weigher.weigh(line, field, times, notes, units) {
            Weighed::Number(weight, span) => {
                let in_range = self
                    .range
                    .as_ref()
                    .is_none_or(|range| range.contains(&weight));
                return in_range.then_some((weight, Some(span)));
            }
            Weighed::LeftOut => {}
            Weighed::NoNumber if self.weight_field.is_some() => {
                notes.add(Note::NoWeightField, line, times);
            }
            Weighed::NoNumber if self.needs_number => notes.add(Note::NoNumber, line, times),
            Weighed::NoNumber => {
                if trim(line).is_empty() {
                    notes.add(Note::Blank, line, times);
                }
                return Some((Decimal::ONE, None));
            }
        }
        None
    }
}

#[inline(always)]
fn erase(line: &[u8], number: Range<usize>, out: &mut Vec<u8>) {
    out.extend_from_slice(&line[..number.start]);
    out.extend_from_slice(PLACEHOLDER);
    out.extend_from_slice(&line[number.end..]);
}
