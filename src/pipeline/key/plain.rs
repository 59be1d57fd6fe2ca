//! The tight loops for a key that is the line, or some single fields, as they stand.

use super::builder::KeySource;
use super::cut::write_whole_line;
use super::erasure::{Erasure, PLACEHOLDER};
use super::{append_distinct_value, write_leading_parts};
use crate::number::Symbol;
use crate::pipeline::batch::{Batch, Row, Selection, line_at};
use crate::pipeline::plan::Plan;
use crate::syntax::value::{FieldValue, Spelling};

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
                let (Some(erasure), Some(value)) = (&erasures[row], &values[row]) else {
                    return false;
                };
                let erased = line_at(text, lines[row]).part(erasure.span.clone());
                erasure.touches(&value.span) || fields.would_be_renumbered(erased)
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

/// Writes each key whose fields have no quotes or escapes, and are not changed by `-e`.
#[inline(never)]
pub fn copy_plain_keys(
    plan: &Plan,
    text: &[u8],
    batch: &mut Batch<'_>,
    out: &mut Vec<u8>,
) -> Selection {
    let is_line = matches!(plan.key.source, KeySource::Line);
    if is_line && is_only_cut(plan) {
        return erase_in_short_lines(text, batch, out).left_by(|row| {
            let start = out.len();
            write_whole_line(
                line_at(text, batch.lines[row]),
                batch.erasures[row].as_ref(),
                out,
            );
            batch.keys[row] = [start, out.len()];
            Some(())
        });
    }
    let selected = batch.selected;
    if is_line {
        return selected;
    }
    let columns: Vec<usize> = plan
        .key
        .fields()
        .iter()
        .map(|&id| batch.fields.place_of(id))
        .collect();
    selected.left_by(|row| {
        let (line, start) = (batch.line(text, row), out.len());
        let erasure = batch.erasures[row].as_ref();
        // Fields are numbered as they are after erasing.
        if erasure.is_some_and(|erasure| {
            batch
                .fields
                .would_be_renumbered(line.part(erasure.span.clone()))
        }) {
            return None;
        }
        write_leading_parts(plan, batch, row, out);
        let mut write = || {
            for (place, &column) in columns.iter().enumerate() {
                let value = batch.fields.values[column][row].as_ref()?;
                if value.spelling != Spelling::Plain
                    || erasure.is_some_and(|erasure| erasure.touches(&value.span))
                {
                    return None;
                }
                if place > 0 {
                    out.extend_from_slice(&plan.key.joiner);
                }
                line.part(value.span.clone()).append_to(out);
            }
            append_distinct_value(plan, text, batch, row, out)
        };
        if write().is_none() {
            out.truncate(start);
            return None;
        }
        batch.keys[row] = [start, out.len()];
        Some(())
    })
}

/// The most bytes before and after a weight that are copied as one block each.
const BEFORE: usize = 64;
const AFTER: usize = 16;
const LONGEST_SHORT_KEY: usize = BEFORE + PLACEHOLDER.len() + AFTER;

/// Does `-e` for the usual line, which is short and has its weight near its end.
#[inline(never)]
fn erase_in_short_lines(text: &[u8], batch: &mut Batch<'_>, out: &mut Vec<u8>) -> Selection {
    let mut len = out.len();
    out.resize(len + batch.selected.rows().len() * LONGEST_SHORT_KEY, 0);
    let all_room = &mut out[..];
    let left = batch.selected.left_by(|row| {
        let [start, end] = batch.lines[row];
        let Erasure { span, symbol } = batch.erasures[row].as_ref()?;
        let after_len = (end - start).checked_sub(span.end)?;
        if span.start > BEFORE || after_len > AFTER || *symbol != Symbol::default() {
            return None;
        }
        let before: &[u8; BEFORE] = text.get(start..)?.first_chunk()?;
        let after: &[u8; AFTER] = text.get(start + span.end..)?.first_chunk()?;
        let room: &mut [u8; LONGEST_SHORT_KEY] = all_room.get_mut(len..)?.first_chunk_mut()?;
        *room.first_chunk_mut()? = *before;
        *room[span.start..].first_chunk_mut()? = *PLACEHOLDER;
        *room[span.start + PLACEHOLDER.len()..].first_chunk_mut()? = *after;
        let key_start = len;
        len += span.start + PLACEHOLDER.len() + after_len;
        batch.keys[row] = [key_start, len];
        Some(())
    });
    out.truncate(len);
    left
}
