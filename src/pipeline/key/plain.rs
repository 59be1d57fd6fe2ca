//! The tight loops for a key that is the line, or some single fields, as they stand.

use super::builder::KeySource;
use super::distinct::{DistinctPlan, short_length};
use super::erasure::{Erasure, PLACEHOLDER};
use super::write_leading_parts;
use crate::number::Symbol;
use crate::pipeline::batch::{Batch, Column, MOST_ROWS, Row, Selection, line_at};
use crate::pipeline::fields::{FieldColumn, FieldTable};
use crate::pipeline::plan::Plan;
use crate::text::scan::{PaddedText, Span};

/// A key of this many bytes is left to the careful function.
const KEY_BYTES: usize = 256;
/// A block may be copied to any place in a key.
const ROOM_BYTES: usize = KEY_BYTES + 64;

fn is_only_cut(plan: &Plan) -> bool {
    plan.key.leading.is_empty() && plan.distinct.is_none()
}

/// If every key of the batch is one unchanged part of its line, this records where, and copies nothing.
#[inline(never)]
pub fn point_at_keys(plan: &Plan, text: &[u8], batch: &mut Batch<'_>) -> bool {
    let erases = plan.weight.as_ref().is_some_and(|weight| weight.erases);
    match (&plan.key.source, plan.key.fields()) {
        _ if !is_only_cut(plan) => return false,
        // The column starts with empty keys.
        (KeySource::Nothing, _) => {}
        (KeySource::Line, _) if !erases => batch.keys.clone_from(&batch.lines),
        (KeySource::Fields(_), &[id]) => {
            let values = batch.fields.column(id);
            let is_changed = |row: Row| {
                let (erasure, line) = (&batch.erasures[row], batch.lines[row]);
                is_changed_by(erasure, values.span(row), text, line, &batch.fields)
            };
            match values.plain_spans(&batch.selected) {
                Some(spans) if !(erases && batch.selected.iter().any(is_changed)) => {
                    batch.keys.clone_from(spans);
                }
                _ => return false,
            }
        }
        _ => return false,
    }
    true
}

/// Writes each short key whose fields have no quotes or escapes, and are not changed by `-e`.
#[inline(never)]
pub fn copy_plain_keys(
    plan: &Plan,
    text: &[u8],
    batch: &mut Batch<'_>,
    out: &mut Vec<u8>,
) -> Selection {
    if matches!(plan.key.source, KeySource::Line) && is_only_cut(plan) {
        return erase_in_lines(text, batch, out);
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
    let distinct = plan.distinct.as_ref().map(DistinctPlan::plain_field);
    if matches!(plan.key.source, KeySource::Line) || matches!(distinct, Some(None)) {
        out.clear();
        return *selected;
    }
    let distinct = distinct.flatten().map(|id| fields.column(id));
    let erases = plan.weight.as_ref().is_some_and(|weight| weight.erases);
    let joiner = &plan.key.joiner;
    let columns = Vec::from_iter(plan.key.fields().iter().map(|&id| fields.column(id)));
    // Neighbouring rows are mostly in one bucket, and so start alike.
    let (mut start, mut start_len, mut bucket) = (Vec::new(), 0, None);
    write_keys(selected, keys, out, |row, key| {
        if bucket.replace(buckets[row]) != Some(buckets[row]) {
            start.clear();
            write_leading_parts(plan, labels, buckets[row], *input, &mut start);
            start_len = start.len();
            start.resize(start_len + 32, 0);
        }
        key.push::<32>(PaddedText {
            buffer: &start,
            len: start_len,
        })?;
        let plain = |values: &FieldColumn| Some(line_at(text, values.plain_span(row)?));
        for (place, values) in columns.iter().enumerate() {
            if erases && is_changed_by(&erasures[row], values.span(row), text, lines[row], fields) {
                return None;
            }
            if place > 0 {
                key.push::<1>(PaddedText::unpadded(joiner))?;
            }
            key.push::<32>(plain(values)?)?;
        }
        if let Some(values) = distinct {
            let value = plain(values)?;
            key.push::<32>(value)?;
            key.push::<1>(PaddedText::unpadded(&[short_length(value.len)?]))?;
        }
        Some(())
    })
}

/// Does `-e` for a key that is the whole line.
#[inline(never)]
fn erase_in_lines(text: &[u8], batch: &mut Batch<'_>, out: &mut Vec<u8>) -> Selection {
    write_keys(&batch.selected, &mut batch.keys, out, |row, key| {
        // A line with no weight, or with a currency sign to keep, needs more care.
        let Erasure { span, symbol } = batch.erasures[row].as_ref()?;
        (*symbol == Symbol::default()).then_some(())?;
        let line = line_at(text, batch.lines[row]);
        let (before, after) = (line.part(0..span.start), line.part(span.end..line.len));
        key.push::<64>(before)?;
        key.push::<3>(PaddedText::unpadded(PLACEHOLDER))?;
        key.push::<16>(after)
    })
}

/// Fields are numbered as they are after erasing, so `-e` can change one without touching it.
#[inline(always)]
fn is_changed_by(
    erasure: &Option<Erasure>,
    value: Option<Span>,
    text: &[u8],
    line: Span,
    fields: &FieldTable<'_>,
) -> bool {
    let (Some(erasure), Some([start, end])) = (erasure, value) else {
        return false;
    };
    erasure.touches(&(start - line[0]..end - line[0]))
        || fields.would_be_renumbered(line_at(text, line).part(erasure.span.clone()))
}

/// Writes the keys end to end, and returns the rows that `write` left or whose keys are too long.
#[inline(always)]
fn write_keys(
    rows: &Selection,
    keys: &mut Column<Span>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(Row, &mut KeyRoom<'_>) -> Option<()>,
) -> Selection {
    // What the last batch wrote stays, since clearing it would take as long as writing the keys.
    out.resize(MOST_ROWS * KEY_BYTES + ROOM_BYTES, 0);
    let all_room = &mut out[..MOST_ROWS * KEY_BYTES + ROOM_BYTES];
    let mut end = 0;
    rows.left_by(
        #[inline(always)]
        |row| {
            let bytes = all_room[end % (MOST_ROWS * KEY_BYTES)..].first_chunk_mut()?;
            let mut key = KeyRoom { bytes, len: 0 };
            write(row, &mut key).filter(|()| key.len < KEY_BYTES)?;
            keys[row] = [end, end + key.len];
            end += key.len;
            Some(())
        },
    )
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
