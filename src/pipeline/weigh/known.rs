//! The tight loops that weigh. They have no rules of their own about numbers or notes.
//!
//! `12.50 ms` and `73.18 ms` have the same *form*: they differ only in their digits. So they have
//! their parts in the same places, and get the same notes. The loops take a number only if the careful
//! function has weighed one of its form and had no doubt.

use wide::bytemuck::cast;
use wide::u8x16;

use super::places::Places;
use super::{Carried, WeightPlan};
use crate::notes::{Note, NoteSet, Notes};
use crate::number::decimal::Decimal;
use crate::number::{
    Ending, LONGEST_PLAIN_NUMBER, Layout, NumberBytes, Symbol, WeightExtractor, is_set_apart,
};
use crate::pipeline::batch::{Batch, Column, Row, Selection};
use crate::pipeline::fields::FieldId;
use crate::pipeline::key::Erasure;
use crate::sys::cpu::window;
use crate::sys::vectors::Vectors;
use crate::text::scan::{Span, within};

#[derive(Clone, Copy)]
struct Form {
    /// The text, with every digit made 0.
    text: [u64; 2],
    /// Its length, what comes after it, and where its first digit other than 0 is. That last matters
    /// because `1.234` may be a thousand and more, and `0.234` cannot.
    rest: u64,
}

impl Form {
    /// The form of the weight at this one of the [`Places`].
    #[inline(always)]
    fn of(bytes: &NumberBytes, [start, end]: Span, after: u32) -> Option<Self> {
        /// The sixteen bytes from `16 - len` on are a mask for the first `len` bytes of a vector.
        static KEPT: NumberBytes = {
            let mut kept = [0; 2 * LONGEST_PLAIN_NUMBER];
            let mut at = 0;
            while at < LONGEST_PLAIN_NUMBER {
                kept[at] = u8::MAX;
                at += 1;
            }
            kept
        };
        let kept = KEPT[LONGEST_PLAIN_NUMBER.checked_sub(end - start)?..].first_chunk()?;
        let text = u8x16::from(*bytes.first_chunk()?) & u8x16::from(*kept);
        let nonzero = within(text, b'1', b'9').to_bitmask();
        let first_nonzero = nonzero & nonzero.wrapping_neg();
        Some(Self {
            text: cast(text & !(within(text, b'0', b'9') & u8x16::splat(0x0f))),
            rest: u64::from(after) << 32 | u64::from(first_nonzero) << 8 | (end - start) as u64,
        })
    }

    /// Comparing the words one by one keeps them in registers.
    #[inline(always)]
    fn is(&self, other: Self) -> bool {
        (self.text[0] ^ other.text[0]) | (self.text[1] ^ other.text[1]) | (self.rest ^ other.rest)
            == 0
    }

    #[inline(always)]
    fn slot(&self) -> u8 {
        let folded = (self.text[0] ^ self.text[1].rotate_left(29)).wrapping_add(self.rest);
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - u8::BITS)) as u8
    }
}

/// What the careful function made of a number of some form.
#[derive(Clone, Copy)]
struct Known {
    form: Form,
    layout: Layout,
    ending: Ending,
    facts: NoteSet,
    units: Carried,
}

impl Default for Known {
    /// No text has its form.
    fn default() -> Self {
        Self {
            form: Form {
                text: [0; 2],
                rest: u64::MAX,
            },
            layout: Layout::default(),
            ending: Ending::default(),
            facts: NoteSet::default(),
            units: Carried::default(),
        }
    }
}

#[derive(Default)]
pub struct KnownForms {
    /// A log seldom has more than a few dozen forms. A new one replaces the one in its slot.
    slots: Column<Known>,
    /// The facts of all that have been learnt.
    facts: NoteSet,
    places: Places,
    /// The slot of each row.
    found: Column<u8>,
}

/// Where the weights of one batch come from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a [u8],
    pub plan: &'a WeightPlan,
    pub key_fields: &'a [FieldId],
    pub vectors: Vectors,
}

impl KnownForms {
    /// Returns the rows that it leaves.
    #[inline(never)]
    pub fn weigh_all(
        &mut self,
        source: Source<'_>,
        batch: &mut Batch<'_>,
        extractor: &mut WeightExtractor,
        so_far: &Notes,
    ) -> Selection {
        let Source {
            text,
            plan,
            key_fields,
            vectors,
        } = source;
        let mut rows = self.places.find(source, batch, extractor);
        let left = match plan.field() {
            Some(_) => vectors.run(
                #[inline(always)]
                |_| self.read_all::<false>(text, batch, &rows),
            ),
            None => vectors.run(
                #[inline(always)]
                |_| self.read_all::<true>(text, batch, &rows),
            ),
        };
        rows = rows.without(&left);
        let may_follow = |&key: &FieldId| {
            let comes_first = |weighed| batch.fields.comes_before(key, weighed);
            batch.fields.is_by_position(key) && !plan.field().is_some_and(comes_first)
        };
        if key_fields.iter().any(may_follow) {
            rows.keep_taken(|row| {
                let start = self.places.spans[row][0];
                (!has_key_for_unit(batch, key_fields, row, start, self.known(row))).then_some(())
            });
        }
        if plan.unit.is_some() || plan.range.is_some() {
            rows.keep_taken(|row| {
                batch.weights[row] = convert(plan, batch.weights[row], self.known(row))?;
                Some(())
            });
        }
        // A fact need be recorded only once, but each unit is counted.
        if self.facts.has(Note::KeptUnit) || !so_far.has_all(self.facts) {
            for row in rows.iter() {
                batch.doubts[row] |= self.known(row).facts;
                batch.units[row] = self.known(row).units;
            }
        } else {
            batch.units.0.fill(Carried::default());
        }
        if plan.erases {
            self.erase_all(batch, &rows, plan.unit.is_some());
        }
        batch.selected.without(&rows)
    }

    #[inline(always)]
    fn known(&self, row: Row) -> &Known {
        &self.slots[self.found[row]]
    }

    /// Looks up the form of each row and reads its number, or else leaves it.
    #[inline(always)]
    fn read_all<const IS_WHOLE_LINE: bool>(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        rows: &Selection,
    ) -> Selection {
        rows.left_by(
            #[inline(always)]
            |row| {
                let place = self.places.spans[row];
                let bytes = window(text, place[0])?;
                let form = Form::of(bytes, place, self.places.afters[row])?;
                self.found[row] = form.slot();
                let known = &self.slots[form.slot()];
                known.form.is(form).then_some(())?;
                if IS_WHOLE_LINE {
                    let line_start = batch.lines[row][0];
                    is_set_apart(
                        text.get(line_start..)?,
                        place[0] - line_start,
                        known.ending,
                        false,
                    )
                    .then_some(())?;
                }
                batch.weights[row] = known.layout.read(bytes);
                Some(())
            },
        )
    }

    /// A unit that was converted is erased together with its number.
    #[inline(never)]
    fn erase_all(&self, batch: &mut Batch<'_>, rows: &Selection, converts: bool) {
        for row in rows.iter() {
            let Known { layout, ending, .. } = self.known(row);
            let place = self.places.spans[row][0] - batch.lines[row][0];
            let unit_len = ending.unit.filter(|_| converts).map_or(0, |unit| unit.len);
            batch.erasures[row] = Some(Erasure {
                span: place + usize::from(layout.span[0])
                    ..place + usize::from(layout.span[1] + unit_len),
                symbol: Symbol::default(),
            });
        }
    }

    /// Remembers what the careful function has just made of this row, if its number is a plain one.
    pub fn learn(
        &mut self,
        source: Source<'_>,
        batch: &Batch<'_>,
        row: Row,
        extractor: &mut WeightExtractor,
    ) -> Option<()> {
        let Source {
            text,
            plan,
            key_fields,
            ..
        } = source;
        let facts = Some(batch.doubts[row]).filter(|doubts| !doubts.has_worded())?;
        let (place, after) = self.places.of(row)?;
        let line = batch.line(text, row);
        let [start, end] = place.map(|edge| edge - batch.lines[row][0]);
        let field = plan.field().map_or(0..line.len, |_| start..end);
        let (span, ending) = extractor.last_plain_number(line, field.clone())?;
        if let Some(id) = plan.field() {
            // What else is in a cell may be a sign or a currency.
            let is_cell = batch.fields.separator_of(id).is_some();
            (span == field || (!is_cell && after == 0)).then_some(())?;
        }
        let bytes = window(text, place[0])?;
        let known = Known {
            form: Form::of(bytes, place, after)?,
            layout: extractor.layout_of(bytes, span.start.checked_sub(start)?..span.end - start)?,
            ending,
            facts,
            units: batch.units[row],
        };
        (!has_key_for_unit(batch, key_fields, row, place[0], &known)).then_some(())?;
        convert(plan, known.layout.read(bytes), &known)?;
        self.slots[known.form.slot()] = known;
        self.facts |= facts;
        Some(())
    }
}

/// Whether what looks like the weight's unit is a field of the key.
#[inline(always)]
fn has_key_for_unit(
    batch: &Batch<'_>,
    key_fields: &[FieldId],
    row: Row,
    start: usize,
    known: &Known,
) -> bool {
    let unit_start = start + usize::from(known.layout.span[1]) + 1;
    let is_unit = |&id: &FieldId| {
        batch
            .fields
            .column(id)
            .span(row)
            .is_some_and(|span| span[0] == unit_start)
    };
    known.ending.code != 0 && key_fields.iter().any(is_unit)
}

/// The number in the plan's unit, if that raises no doubt and is in the plan's range.
#[inline(always)]
fn convert(plan: &WeightPlan, number: Decimal, known: &Known) -> Option<Decimal> {
    let weight = match plan.unit {
        None => number,
        Some(wanted) => wanted.convert(number, known.ending.unit?.unit).ok()?,
    };
    let has_vanished = weight == Decimal::ZERO && number != Decimal::ZERO;
    (plan.is_in_range(weight) && !has_vanished).then_some(weight)
}
