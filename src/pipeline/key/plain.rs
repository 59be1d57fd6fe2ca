//! The tight loops for a key that is the line, or some single fields, as they stand.

use super::builder::KeySource;
use super::distinct::{DistinctPlan, short_length};
use super::erasure::{Erasure, PLACEHOLDER};
use super::write_leading_parts;
use crate::number::Symbol;
use crate::pipeline::batch::{Batch, Column, Row, Selection, line_at, longest_of};
use crate::pipeline::fields::FieldTable;
use crate::pipeline::plan::Plan;
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::scan::{PaddedText, Span};

/// How many bytes are copied at once.
const BLOCK: usize = 48;
/// Every row gets room for the longest key that the batch might have, so there must be a limit.
const LONGEST_KEY: usize = 4 << 10;

fn is_only_cut(plan: &Plan) -> bool {
    plan.key.leading.is_empty() && plan.distinct.is_none()
}

/// If every key of the batch is one unchanged part of its line, this records where, and copies nothing.
#[inline(never)]
pub fn point_at_keys(plan: &Plan, text: &[u8], batch: &mut Batch<'_>) -> bool {
    let erases = plan.weight.as_ref().is_some_and(|weight| weight.erases);
    let Batch {
        selected,
        lines,
        keys,
        fields,
        erasures,
        ..
    } = batch;
    match (&plan.key.source, plan.key.fields()) {
        _ if !is_only_cut(plan) => return false,
        // The column starts with empty keys.
        (KeySource::Nothing, _) => {}
        (KeySource::Line, _) if !erases => keys.clone_from(lines),
        (KeySource::Fields(_), &[id]) => {
            let values = fields.column(id);
            let is_changed = |row: Row| {
                is_changed_by(
                    &erasures[row],
                    &values[row],
                    line_at(text, lines[row]),
                    fields,
                )
            };
            if erases && selected.iter().any(is_changed) {
                return false;
            }
            for row in selected.iter() {
                let Some(FieldValue {
                    span,
                    spelling: Spelling::Plain,
                }) = &values[row]
                else {
                    return false;
                };
                keys[row] = [span.start, span.end].map(|edge| lines[row][0] + edge);
            }
        }
        _ => return false,
    }
    true
}

/// Writes each key whose fields have no quotes or escapes, and are not changed by `-e`. It writes one
/// part of every key before the next part.
#[inline(never)]
pub fn copy_plain_keys(
    plan: &Plan,
    text: &[u8],
    batch: &mut Batch<'_>,
    out: &mut Vec<u8>,
) -> Selection {
    let Batch {
        selected,
        lines,
        keys,
        fields,
        erasures,
        labels,
        buckets,
        input,
        ..
    } = batch;
    let erases = plan.weight.as_ref().is_some_and(|weight| weight.erases);
    let distinct = plan.distinct.as_ref().map(DistinctPlan::plain_field);
    let mut after_label = Vec::new();
    write_leading_parts(plan, PaddedText::unpadded(&[]), *input, &mut after_label);

    let longest_line = longest_of(selected, lines);
    let longest_label = labels.iter().map(|(label, _)| label.len).max().unwrap_or(0);
    let longest_field = longest_line + plan.key.joiner.len() + PLACEHOLDER.len();
    let field_count = plan.key.fields().len().max(1) + usize::from(distinct.is_some());
    let longest_key = longest_label + after_label.len() + field_count * longest_field;
    if longest_key > LONGEST_KEY || matches!(distinct, Some(None)) {
        out.clear();
        return *selected;
    }
    let mut room = KeyRoom::new(selected, keys, longest_key, out);
    let line = |row: Row| line_at(text, lines[row]);
    let plain_value = |values: &Column<Option<FieldValue>>, row: Row| {
        let value = values[row]
            .as_ref()
            .filter(|value| value.spelling == Spelling::Plain)?;
        Some(line(row).part(value.span.clone()))
    };

    if plan.bucket.is_some() {
        room.append(|row| Some(labels.padded_key(buckets[row].into())));
    }
    room.append_to_all(&after_label);
    if matches!(plan.key.source, KeySource::Line) {
        // A line with no weight, or with a currency sign to keep, needs more care.
        let erased = |row: Row| {
            let erasure = erasures[row].as_ref();
            Some(
                &erasure
                    .filter(|erasure| erasure.symbol == Symbol::default())?
                    .span,
            )
        };
        room.append(|row| Some(line(row).part(0..erased(row)?.start)));
        room.append_to_all(PLACEHOLDER);
        room.append(|row| Some(line(row).part(erased(row)?.end..line(row).len)));
    }
    for (place, &id) in plan.key.fields().iter().enumerate() {
        if place > 0 {
            room.append_to_all(&plan.key.joiner);
        }
        let values = fields.column(id);
        let is_changed = |row: Row| is_changed_by(&erasures[row], &values[row], line(row), fields);
        room.append(|row| plain_value(values, row).filter(|_| !(erases && is_changed(row))));
    }
    if let Some(Some(id)) = distinct {
        let values = fields.column(id);
        room.append(|row| plain_value(values, row));
        room.append(|row| short_length(plain_value(values, row)?.len));
    }
    selected.filter(|row| room.is_left[row])
}

/// Fields are numbered as they are after erasing, so `-e` can change one without touching it.
#[inline(always)]
fn is_changed_by(
    erasure: &Option<Erasure>,
    value: &Option<FieldValue>,
    line: PaddedText<'_>,
    fields: &FieldTable<'_>,
) -> bool {
    let (Some(erasure), Some(value)) = (erasure, value) else {
        return false;
    };
    erasure.touches(&value.span) || fields.would_be_renumbered(line.part(erasure.span.clone()))
}

/// A stretch of the same size for the key of each row.
struct KeyRoom<'a> {
    rows: &'a Selection,
    keys: &'a mut Column<Span>,
    text: &'a mut [u8],
    is_left: Column<bool>,
}

impl<'a> KeyRoom<'a> {
    fn new(
        rows: &'a Selection,
        keys: &'a mut Column<Span>,
        longest_key: usize,
        text: &'a mut Vec<u8>,
    ) -> Self {
        let stretch = longest_key + BLOCK;
        // What the last batch wrote stays, since clearing it would take as long as writing the keys.
        text.resize(rows.rows().len() * stretch, 0);
        for (place, row) in rows.iter().enumerate() {
            keys[row] = [place * stretch; 2];
        }
        Self {
            rows,
            keys,
            text,
            is_left: Column::default(),
        }
    }

    /// Appends each row's part to its key. A row that has none is left for the careful function.
    #[inline(always)]
    fn append<'t>(&mut self, part_of: impl Fn(Row) -> Option<PaddedText<'t>>) {
        let (keys, text) = (&mut *self.keys, &mut *self.text);
        for row in self.rows.iter() {
            let Some(part) = part_of(row) else {
                self.is_left[row] = true;
                continue;
            };
            let room = &mut text[keys[row][1]..];
            keys[row][1] += part.len;
            // A copy of a fixed size needs no call.
            match (part.buffer.first_chunk::<BLOCK>(), room.first_chunk_mut()) {
                (Some(block), Some(room)) if part.len <= BLOCK => *room = *block,
                _ => room[..part.len].copy_from_slice(part.text()),
            }
        }
    }

    #[inline(never)]
    fn append_to_all(&mut self, part: &[u8]) {
        let (keys, text) = (&mut *self.keys, &mut *self.text);
        for piece in part.chunks(size_of::<u64>()) {
            let mut word = [0; size_of::<u64>()];
            word[..piece.len()].copy_from_slice(piece);
            for row in self.rows.iter() {
                text[keys[row][1]..][..word.len()].copy_from_slice(&word);
                keys[row][1] += piece.len();
            }
        }
    }
}
