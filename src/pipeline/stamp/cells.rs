//! Finds the first stamp of a line that may be made of cells or members. One of those that holds
//! nothing but a stamp is likely to be the line's time, wherever it stands.

use std::ops::Range;

use memchr::memmem;

use crate::pipeline::fields::LineFields;
use crate::syntax::json::for_each_top_level_value;
use crate::sys::vectors::set_bits;
use crate::text::scan::{before, byte_at, equal, within};
use crate::time::{Found, Largest, Miss, Search, StampSyntax};

/// Whether the line is one JSON object, judging by its two ends.
#[inline]
pub fn is_json(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'{', inside @ ..]
        if inside.trim_ascii_start().starts_with(b"\"") && inside.trim_ascii_end().ends_with(b"}"))
}

/// The first stamp that stands alone in the line.
#[inline(always)]
pub fn first_stamp(syntax: &StampSyntax, line: LineFields<'_>) -> Search {
    let mut found = match syntax.find(line.bytes()) {
        Err(Miss::Unreadable(span)) => pass_over(span, syntax, line)?,
        search => search?,
    };
    if line.table.columns.is_some() {
        check_in_row(&mut found, syntax, line);
    } else if is_json(line.bytes()) {
        found.has_rival |= has_rival_member(&found, syntax, line);
    }
    Ok(found)
}

/// The next stamp after an unreadable one, but only if a later cell or member is wholly a stamp.
#[cold]
pub fn pass_over(unreadable: Range<usize>, syntax: &StampSyntax, line: LineFields<'_>) -> Search {
    let text = line.bytes();
    let is_in_json = memmem::find(&text[..unreadable.start], b"{\"").is_some();
    // Without a header, cells are known only by the separator after the unreadable one.
    let after_cell = |end: usize| byte_at(text, end + usize::from(byte_at(text, end) == b'"'));
    let separator = Some(after_cell(unreadable.end)).filter(|byte| b",;|\t".contains(byte));
    let is_whole = |Range { start, end }: Range<usize>| {
        let is_quoted = before(text, start, 1) == b'"' && byte_at(text, end) == b'"';
        let head = &text[..start - usize::from(is_quoted)];
        if line.table.columns.is_some() {
            cells(line).any(|cell| fills(&(start..end), &cell))
        } else if is_in_json {
            is_quoted && head.trim_ascii_end().ends_with(b":")
        } else {
            let ends_cell =
                Some(after_cell(end)) == separator || end + usize::from(is_quoted) == text.len();
            head.last().copied() == separator && ends_cell
        }
    };
    let mut next = None;
    let mut from = unreadable.end;
    loop {
        match syntax.find_from(text, from) {
            Ok(found) if found.stamp.largest != Largest::Hour && is_whole(found.span.clone()) => {
                return Ok(next.unwrap_or(found));
            }
            Ok(found) => {
                from = found.span.end;
                next.get_or_insert(found);
            }
            Err(Miss::Unreadable(span)) => from = span.end,
            Err(Miss::NoStamp) => return Err(Miss::Unreadable(unreadable)),
        }
    }
}

/// The span of each cell of a table's row, without any quotes.
fn cells(line: LineFields<'_>) -> impl Iterator<Item = Range<usize>> {
    line.values().map(move |value| {
        let is_quoted = matches!(line.bytes()[value.span.clone()], [b'"', .., b'"']);
        value.span.start + usize::from(is_quoted)..value.span.end - usize::from(is_quoted)
    })
}

/// Whether a cell holds nothing but this stamp, which may run on into the next.
fn fills(stamp: &Range<usize>, cell: &Range<usize>) -> bool {
    stamp.start == cell.start && stamp.end >= cell.end
}

/// Whether a value after the stamp that was `used` holds nothing but a stamp with a date. A Unix
/// time does not count, because any id may look like one.
#[inline]
fn is_rival(value: Range<usize>, used: &Found, syntax: &StampSyntax, line: &[u8]) -> bool {
    value.start >= used.span.end && syntax.is_date(line, value)
}

/// Keeps the stamp from running on past a comma, since the number in the next column is not the
/// decimals of a second. It has a rival if it lies inside some text, and a later cell is wholly a stamp.
#[inline(never)]
fn check_in_row(used: &mut Found, syntax: &StampSyntax, line: LineFields<'_>) {
    let text = line.bytes();
    let mut cells = cells(line);
    let Some(own) = cells.find(|cell| cell.end > used.span.start) else {
        return;
    };
    if used.span.end > own.end
        && text[own.end] == b','
        && syntax.format.is_none()
        && let Ok(cut) = syntax.find_in_field(&text[..own.end], used.span.start..own.end)
    {
        *used = cut;
    }
    used.has_rival |=
        !fills(&used.span, &own) && cells.any(|cell| is_rival(cell, used, syntax, text));
}

/// Whether the stamp lies inside some text or a nested object, and a later member is wholly a stamp.
#[inline(never)]
fn has_rival_member(used: &Found, syntax: &StampSyntax, line: LineFields<'_>) -> bool {
    let text = line.bytes();
    let Range { start, end } = used.span;
    let is_string = before(text, start, 1) == b'"'
        && before(text, start, 2) != b'\\'
        && byte_at(text, end) == b'"';
    let may_be_nested = || {
        line.line
            .part(0..start)
            .seek(1, |b| equal(b, b'{') | equal(b, b'['))
            < start
    };
    if (is_string && !may_be_nested()) || !may_have_later_date(end, syntax, line) {
        return false;
    }
    let mut is_whole = false;
    let mut has_rival = false;
    for_each_top_level_value(line.line, |value| {
        is_whole |= value == used.span;
        has_rival |= is_rival(value, used, syntax, text);
    });
    has_rival && !is_whole
}

/// Whether some string after this place starts with a date. Most lines have none, and need no walk.
#[inline]
fn may_have_later_date(from: usize, syntax: &StampSyntax, line: LineFields<'_>) -> bool {
    // A mask has 64 bits, and the last is only the byte after a quote.
    syntax.format.is_some()
        || (from..line.line.len).step_by(63).any(|from| {
            let quotes = line.line.mask(from, |b| equal(b, b'"'));
            let may_start = line
                .line
                .mask(from, |b| within(b, b'0', b'9') | within(b, b'A', b'W'));
            let starts = set_bits((quotes << 1) & may_start & !(quotes >> 1));
            (starts.map(|at| from + at)).any(|start| syntax.is_date(line.bytes(), start..start + 1))
        })
}
