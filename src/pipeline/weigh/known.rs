//! The tight loop that weighs. It has no rules of its own about numbers or notes.
//!
//! `12.50 ms` and `73.18 ms` have the same *form*: they differ only in their digits. So they have
//! their parts in the same places, and get the same notes. The loop takes a number only if the careful
//! function has weighed one of its form and had no doubt.

use wide::bytemuck::cast;
use wide::u8x16;

use super::{Carried, WeightPlan};
use crate::notes::NoteSet;
use crate::number::decimal::Decimal;
use crate::number::{
    Ending, LONGEST_PLAIN_NUMBER, Layout, NumberBytes, Symbol, WeightExtractor, has_another_number,
    is_set_apart,
};
use crate::pipeline::batch::{Batch, Column, MOST_ROWS, Row, Selection, line_at};
use crate::pipeline::fields::{FieldColumn, FieldId, FieldTable};
use crate::pipeline::key::Erasure;
use crate::sys::vectors::Vectors;
use crate::text::scan::{PaddedText, Span, equal, within};

/// A log seldom has more than a few dozen forms. A new one replaces the one in its slot.
const SLOT_BITS: u32 = 8;

/// The part of the batch's text that holds a weight: a short field, or else the line from its last
/// number on.
#[derive(Clone, Copy)]
struct Place {
    start: usize,
    len: usize,
    /// It is 0 if no later text matters. Otherwise the place ends with the number, and this stands
    /// for the [`Ending`].
    after: u32,
}

impl Place {
    /// It is too long to have a form.
    const NOWHERE: Self = Self {
        start: 0,
        len: usize::MAX,
        after: 0,
    };
}

#[derive(Clone, Copy, Default)]
struct Form {
    /// The text, with every digit made 0.
    text: [u64; 2],
    /// Its length, what comes after it, and whether its first digit or all of them were 0.
    rest: u64,
}

impl Form {
    #[inline(always)]
    fn of(bytes: &NumberBytes, Place { len, after, .. }: Place) -> Option<Self> {
        /// Sixteen bytes of this, from the right place, keep a text of any length.
        static KEPT: NumberBytes = {
            let mut kept = [0; 2 * LONGEST_PLAIN_NUMBER];
            let mut at = 0;
            while at < LONGEST_PLAIN_NUMBER {
                kept[at] = u8::MAX;
                at += 1;
            }
            kept
        };
        let kept = KEPT[LONGEST_PLAIN_NUMBER.checked_sub(len)?..].first_chunk()?;
        let text = u8x16::from(*bytes.first_chunk()?) & u8x16::from(*kept);
        let is_digit = within(text, b'0', b'9');
        let digits = is_digit.to_bitmask();
        let nonzero = digits & !equal(text, b'0').to_bitmask();
        let zeros =
            u64::from(nonzero & digits.wrapping_neg() & digits == 0) + u64::from(nonzero == 0);
        Some(Self {
            text: cast(text & !(is_digit & u8x16::splat(0x0f))),
            rest: u64::from(after) << 32 | zeros << 8 | len as u64,
        })
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let folded = (self.text[0] ^ self.text[1].rotate_left(29)).wrapping_add(self.rest);
        ((folded ^ folded >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
    }
}

/// What the careful function made of a number of some form.
#[derive(Clone, Copy, Default)]
struct Known {
    form: Form,
    layout: Layout,
    ending: Ending,
    facts: NoteSet,
    units: Carried,
}

/// An unused slot has the form of no text. These are allocated when the first is learnt.
#[derive(Default)]
pub struct KnownForms(Option<Box<[Known; 1 << SLOT_BITS]>>);

/// Where the weights of one batch come from.
pub struct Source<'p> {
    pub plan: &'p WeightPlan,
    pub key_fields: &'p [FieldId],
}

impl KnownForms {
    /// Remembers what the careful function has just made of this row, if its number is a plain one.
    pub fn learn(
        &mut self,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
        source: &Source<'_>,
        extractor: &mut WeightExtractor,
    ) -> Option<()> {
        let facts = Some(batch.doubts[row]).filter(|doubts| !doubts.has_worded())?;
        let (reader, line) = (source.reader(&batch.fields), batch.line(text, row));
        let place = reader.place_in(text, batch.lines[row], row, extractor)?;
        let start = place.start - batch.lines[row][0];
        let field = match reader.values {
            Some(_) => start..start + place.len,
            None => 0..line.len,
        };
        let (span, ending) = extractor.last_plain_number(line, field.clone())?;
        // What else is in a cell may be a sign or a currency.
        let is_cell = source
            .plan
            .field()
            .is_some_and(|id| batch.fields.separator_of(id).is_some());
        if reader.values.is_some() && (is_cell || place.after != 0) && span != field {
            return None;
        }
        let bytes = text.get(place.start..)?.first_chunk()?;
        let layout =
            extractor.layout_of(bytes, span.start.checked_sub(start)?..span.end - start)?;
        let known = Known {
            form: Form::of(bytes, place)?,
            layout,
            ending,
            facts,
            units: batch.units[row],
        };
        reader.weigh(text, batch.lines[row], row, place, bytes, &known)?;
        let slots = self
            .0
            .get_or_insert_with(|| Box::new([Known::default(); 1 << SLOT_BITS]));
        slots[known.form.slot()] = known;
        Some(())
    }

    /// Returns the rows that it leaves.
    #[inline(never)]
    pub fn weigh_all(
        &self,
        text: &[u8],
        batch: &mut Batch<'_>,
        source: &Source<'_>,
        extractor: &mut WeightExtractor,
        vectors: Vectors,
    ) -> Selection {
        let Some(slots) = self.0.as_deref() else {
            return batch.selected;
        };
        let Batch {
            selected,
            lines,
            fields,
            doubts,
            units,
            weights,
            erasures,
            ..
        } = batch;
        let reader = source.reader(fields);
        let mut places = Column([Place::NOWHERE; MOST_ROWS]);
        vectors.run(
            #[inline(always)]
            |_| {
                reader.specialise(
                    #[inline(always)]
                    |reader| {
                        // Each step waits on the one before. With the search in a loop of its own, the
                        // processor works on more lines at once.
                        if reader.values.is_none() {
                            for row in selected.iter() {
                                let place = reader.place_in(text, lines[row], row, extractor);
                                places[row] = place.unwrap_or(Place::NOWHERE);
                            }
                        }
                        selected.left_by(
                            #[inline(always)]
                            |row| {
                                let line = lines[row];
                                let place = match reader.values {
                                    None => places[row],
                                    Some(_) => reader.place_in(text, line, row, extractor)?,
                                };
                                let bytes = text.get(place.start..)?.first_chunk()?;
                                let form = Form::of(bytes, place)?;
                                let known = &slots[form.slot()];
                                // Comparing the words one by one keeps them in registers.
                                let Form {
                                    text: [first, second],
                                    rest,
                                } = known.form;
                                if (first ^ form.text[0])
                                    | (second ^ form.text[1])
                                    | (rest ^ form.rest)
                                    != 0
                                {
                                    return None;
                                }
                                let (weight, unit_len) =
                                    reader.weigh(text, line, row, place, bytes, known)?;
                                doubts[row] |= known.facts;
                                units[row] = known.units;
                                weights[row] = weight;
                                if reader.erases {
                                    let [start, end] = known
                                        .layout
                                        .span
                                        .map(|edge| place.start - line[0] + usize::from(edge));
                                    erasures[row] = Some(Erasure {
                                        span: start..end + unit_len,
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

/// The checks that depend on more than a number's form.
#[derive(Clone, Copy)]
struct Reader<'a> {
    /// The field that is weighed, if it is not the whole line.
    values: Option<&'a FieldColumn>,
    is_named: bool,
    erases: bool,
    /// This is set if it converts weights or limits their range.
    plan: Option<&'a WeightPlan>,
    /// These are set if one could be the word after the weight.
    key_fields: Option<(&'a [FieldId], &'a FieldTable<'a>)>,
}

impl Source<'_> {
    fn reader<'a>(&'a self, fields: &'a FieldTable<'_>) -> Reader<'a> {
        let Self { plan, key_fields } = *self;
        let field = plan.field();
        let may_follow = |&key: &FieldId| {
            fields.is_by_position(key)
                && !field.is_some_and(|weighed| fields.comes_before(key, weighed))
        };
        Reader {
            values: field.map(|id| fields.column(id)),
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

impl Reader<'_> {
    /// Runs `work` as compiled for the commonest kinds alone, so that they do not ask about the rest.
    #[inline(always)]
    fn specialise<T>(self, mut work: impl FnMut(Self) -> T) -> T {
        let plain = Self {
            plan: None,
            key_fields: None,
            ..self
        };
        match (self.values, self.plan, self.key_fields) {
            (None, None, None) => work(Self {
                values: None,
                ..plain
            }),
            (Some(values), None, None) if !self.erases => work(Self {
                values: Some(values),
                erases: false,
                ..plain
            }),
            _ => work(self),
        }
    }

    #[inline(always)]
    fn place_in(
        self,
        text: &[u8],
        [line_start, line_end]: Span,
        row: Row,
        extractor: &mut WeightExtractor,
    ) -> Option<Place> {
        let up_to = |start: usize, end: usize| Place {
            start,
            len: end - start,
            after: 0,
        };
        let (span, field_end) = match self.values {
            None => {
                let span = extractor
                    .find_plain_number(PaddedText::unpadded(text), line_start..line_end)?;
                if line_end - span.start <= LONGEST_PLAIN_NUMBER {
                    return Some(up_to(span.start, line_end));
                }
                (span, line_end)
            }
            Some(values) => {
                let [start, end] = values.plain_span(row).filter(|[start, end]| start < end)?;
                if self.is_named && has_another_number(&text[..line_end], end) {
                    return None;
                }
                if end == line_end || matches!(text.get(end)?, b',' | b'"' | b'}' | b'\t') {
                    return Some(up_to(start, end));
                }
                (start..end, end)
            }
        };
        let line = line_at(text, [line_start, line_end]);
        let Ending {
            code,
            is_unambiguous,
            ..
        } = extractor.ending_after(line, span.end - line_start, field_end - line_start);
        // After a field, a space and a word that is no unit cannot change a unit inside it.
        let ends_field = span.end == field_end && text.get(span.end) == Some(&b' ');
        let matters = code != 0 || !ends_field;
        is_unambiguous.then_some(Place {
            start: span.start,
            len: span.len(),
            after: code + u32::from(matters),
        })
    }

    /// The weight, and the length of any unit that was converted.
    #[inline(always)]
    fn weigh(
        self,
        text: &[u8],
        [line_start, line_end]: Span,
        row: Row,
        place: Place,
        bytes: &NumberBytes,
        known: &Known,
    ) -> Option<(Decimal, usize)> {
        if self.values.is_none()
            && !is_set_apart(
                &text[line_start..line_end],
                place.start - line_start,
                known.ending,
                false,
            )
        {
            return None;
        }
        // What looks like a unit may be a field of the key.
        if let Some((ids, fields)) = self.key_fields
            && known.ending.code != 0
        {
            let unit_start = place.start + usize::from(known.layout.span[1]) + 1;
            let start_of = |&id: &FieldId| Some(fields.column(id).span(row)?[0]);
            if ids.iter().any(|id| start_of(id) == Some(unit_start)) {
                return None;
            }
        }
        let number = known.layout.read(bytes);
        let Some(plan) = self.plan else {
            return Some((number, 0));
        };
        let (weight, unit_len) = match (plan.unit, known.ending.unit) {
            (None, _) => (number, 0),
            (Some(wanted), Some(suffix)) => {
                (wanted.convert(number, suffix.unit).ok()?, suffix.len.into())
            }
            (Some(_), None) => return None,
        };
        let has_vanished = weight == Decimal::ZERO && number != Decimal::ZERO;
        (plan.is_in_range(weight) && !has_vanished).then_some((weight, unit_len))
    }
}
