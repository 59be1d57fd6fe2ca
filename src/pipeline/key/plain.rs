//! The tight loops for a key that is the line, or some single fields, as they stand.

use super::builder::KeySource;
use super::distinct::{DistinctPlan, short_length};
use super::erasure::{Erasure, PLACEHOLDER};
use super::write_leading_parts;
use crate::number::Symbol;
use crate::pipeline::batch::{Batch, Column, KeyPlace, MOST_ROWS, Row, Selection, line_at};
use crate::pipeline::fields::{FieldId, FieldTable};
use crate::pipeline::plan::Plan;
use crate::sys::vectors::Vectors;
use crate::text::key_list::KEY_PADDING;
use crate::text::scan::{PaddedText, Span};

/// A key of this many bytes is left to the careful function.
const KEY_BYTES: usize = 256;
/// A block may be copied to any place in a key.
const ROOM_BYTES: usize = KEY_BYTES + 64;
const ALL_ROOM_BYTES: usize = MOST_ROWS * KEY_BYTES + ROOM_BYTES;

fn is_only_cut(plan: &Plan) -> bool {
    plan.key.leading.is_empty() && plan.distinct.is_none()
}

/// Where the keys are, if each is the same unchanged part of its line.
#[inline(never)]
pub fn place_of_keys(plan: &Plan, text: &[u8], batch: &Batch<'_>) -> Option<KeyPlace> {
    let erases = plan.weight.as_ref().is_some_and(|weight| weight.erases);
    match (&plan.key.source, plan.key.fields()) {
        _ if !is_only_cut(plan) => None,
        // The column starts with empty keys.
        (KeySource::Nothing, _) => Some(KeyPlace::Written),
        (KeySource::Line, _) if !erases => Some(KeyPlace::Line),
        (KeySource::Fields(_), &[id]) => {
            let Batch {
                selected,
                lines,
                fields,
                erasures,
                ..
            } = batch;
            let values = fields.column(id);
            let is_changed = |row: Row| {
                is_changed_by(
                    &erasures[row],
                    values.spans()[row],
                    text,
                    lines[row],
                    fields,
                )
            };
            let are_unchanged =
                values.misfits(selected).is_empty() && !(erases && selected.iter().any(is_changed));
            are_unchanged.then_some(KeyPlace::Field(id))
        }
        _ => None,
    }
}

/// Writes each short key whose fields have no quotes or escapes, and are not changed by `-e`.
#[inline(never)]
pub fn copy_plain_keys(
    plan: &Plan,
    text: &[u8],
    batch: &mut Batch<'_>,
    out: &mut Vec<u8>,
    vectors: Vectors,
) -> Selection {
    let is_line = matches!(plan.key.source, KeySource::Line);
    let distinct = plan.distinct.as_ref().map(DistinctPlan::plain_field);
    if (is_line && !is_only_cut(plan)) || matches!(distinct, Some(None)) {
        out.clear();
        return batch.selected;
    }
    // What the last batch wrote stays, since clearing it would take as long as writing the keys.
    out.resize(ALL_ROOM_BYTES, 0);
    let Some(bytes) = out.first_chunk_mut() else {
        return batch.selected;
    };
    let mut room = AllRoom {
        bytes,
        end: 0,
        left: Selection::default(),
    };
    if is_line {
        vectors.run(
            #[inline(always)]
            |_| erase_in_lines(text, batch, &mut room),
        );
        return room.left;
    }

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
    let mut rows = *selected;
    let mut spans_of = |id: FieldId| {
        rows = rows.without(&fields.column(id).misfits(&rows));
        fields.column(id).spans()
    };
    let columns = Vec::from_iter(plan.key.fields().iter().map(|&id| spans_of(id)));
    let distinct = distinct.flatten().map(spans_of);
    if plan.weight.as_ref().is_some_and(|weight| weight.erases) {
        for spans in &columns {
            rows = rows
                .filter(|row| !is_changed_by(&erasures[row], spans[row], text, lines[row], fields));
        }
    }
    let joiner = PaddedText::unpadded(&plan.key.joiner);
    let mut start = Vec::new();
    // Neighbouring rows are mostly in one bucket, and so start alike.
    for rows in rows.rows().chunk_by(|&a, &b| buckets[a] == buckets[b]) {
        start.clear();
        write_leading_parts(plan, labels, buckets[rows[0]], *input, &mut start);
        let len = start.len();
        start.extend_from_slice(&KEY_PADDING);
        let start = PaddedText {
            buffer: &start,
            len,
        };
        vectors.run(
            #[inline(always)]
            |_| match (&columns[..], distinct) {
                (&[spans], None) => room.write_keys(
                    rows,
                    keys,
                    #[inline(always)]
                    |row, key| {
                        key.push::<32>(start)?;
                        key.push::<32>(line_at(text, spans[row]))
                    },
                ),
                _ => room.write_keys(
                    rows,
                    keys,
                    #[inline(always)]
                    |row, key| {
                        key.push::<32>(start)?;
                        for (place, spans) in columns.iter().enumerate() {
                            if place > 0 {
                                key.push::<1>(joiner)?;
                            }
                            key.push::<32>(line_at(text, spans[row]))?;
                        }
                        if let Some(spans) = distinct {
                            let value = line_at(text, spans[row]);
                            key.push::<32>(value)?;
                            key.push::<1>(PaddedText::unpadded(&[short_length(value.len)?]))?;
                        }
                        Some(())
                    },
                ),
            },
        );
    }
    selected.without(&rows.without(&room.left))
}

/// Does `-e` for a key that is the whole line.
#[inline(always)]
fn erase_in_lines(text: &[u8], batch: &mut Batch<'_>, room: &mut AllRoom<'_>) {
    room.write_keys(
        batch.selected.rows(),
        &mut batch.keys,
        #[inline(always)]
        |row, key| {
            // A line with no weight, or with a currency sign to keep, needs more care.
            let Erasure { span, symbol } = batch.erasures[row].as_ref()?;
            (*symbol == Symbol::default()).then_some(())?;
            let [start, end] = batch.lines[row];
            key.push::<64>(line_at(text, [start, start + span.start]))?;
            key.push::<3>(PaddedText::unpadded(PLACEHOLDER))?;
            key.push::<16>(line_at(text, [start + span.end, end]))
        },
    );
}

/// Fields are numbered as they are after erasing, so `-e` can change one without touching it.
#[inline(always)]
fn is_changed_by(
    erasure: &Option<Erasure>,
    [start, end]: Span,
    text: &[u8],
    line: Span,
    fields: &FieldTable<'_>,
) -> bool {
    let Some(erasure) = erasure else { return false };
    erasure.touches(&(start - line[0]..end - line[0]))
        || fields.would_be_renumbered(line_at(text, line).part(erasure.span.clone()))
}

/// Room for the keys of a whole batch, end to end.
struct AllRoom<'a> {
    bytes: &'a mut [u8; ALL_ROOM_BYTES],
    end: usize,
    /// The rows whose keys were not written.
    left: Selection,
}

impl AllRoom<'_> {
    /// It leaves the rows that `write` leaves, and those whose keys are too long.
    #[inline(always)]
    fn write_keys(
        &mut self,
        rows: &[Row],
        keys: &mut Column<Span>,
        write: impl Fn(Row, &mut KeyRoom<'_>) -> Option<()>,
    ) {
        let (all, mut end) = (&mut *self.bytes, self.end);
        for &row in rows {
            let len = all[end % (MOST_ROWS * KEY_BYTES)..]
                .first_chunk_mut()
                .and_then(
                    #[inline(always)]
                    |bytes| {
                        let mut key = KeyRoom { bytes, len: 0 };
                        write(row, &mut key).map(|()| key.len)
                    },
                );
            match len {
                Some(len @ ..KEY_BYTES) => {
                    keys[row] = [end, end + len];
                    end += len;
                }
                _ => self.left.push(row),
            }
        }
        self.end = end;
    }
}

/// Room of a known size for one key, so that no write needs its bounds checked.
struct KeyRoom<'a> {
    bytes: &'a mut [u8; ROOM_BYTES],
    len: usize,
}

impl KeyRoom<'_> {
    /// A part of up to `USUAL` bytes is copied as one block, which needs no call. A key that is too
    /// long wraps around, and is then thrown away.
    #[inline(always)]
    fn push<const USUAL: usize>(&mut self, part: PaddedText<'_>) -> Option<()> {
        let room = &mut self.bytes[self.len % KEY_BYTES..];
        match part.buffer.first_chunk::<USUAL>() {
            Some(block) if part.len <= USUAL => *room.first_chunk_mut()? = *block,
            _ => copy_long_part(part.text(), room)?,
        }
        self.len += part.len;
        Some(())
    }
}

/// This is out of line, or else the compiler would turn the copy of a block into the same call.
#[cold]
#[inline(never)]
fn copy_long_part(part: &[u8], room: &mut [u8]) -> Option<()> {
    room.get_mut(..part.len())?.copy_from_slice(part);
    Some(())
}
