//! Checks for lines that are not ordinary text: bytes that are not UTF-8, NULs, and holes.

use crate::notes::{Note, Notes};
use crate::text::scan::is_text;

/// Notes each line that followed a run of NULs. `starts` are their positions in the cleaned `text`.
pub fn note_holes(text: &[u8], starts: &[usize], notes: &mut Notes) {
    for &start in starts {
        let rest = &text[start..];
        let line = rest.split(|&byte| byte == b'\n').next().unwrap_or(rest);
        notes.add(Note::Hole, line, 1);
    }
}

/// Notes each line that holds a NUL or is not UTF-8. `lacks_line_end` says that the input ended
/// without a line end, as the output of `find -print0` does.
pub fn note_lines_that_are_not_text<'a>(
    lines: impl Iterator<Item = &'a [u8]>,
    lacks_line_end: bool,
    notes: &mut Notes,
) {
    for line in lines.filter(|line| !is_text(line)) {
        let note = if is_nul_separated_list(line, lacks_line_end) {
            Note::NulSeparated
        } else {
            Note::NotText
        };
        notes.add(note, line, 1);
    }
}

/// Whether a line looks like names separated by NULs, and not like UTF-16 or binary data.
fn is_nul_separated_list(line: &[u8], lacks_line_end: bool) -> bool {
    // In UTF-16 most NULs are one letter apart, so only longer pieces count as names.
    let names = line.split(|&byte| byte == 0).filter(|name| name.len() > 1);
    let is_list = lacks_line_end || (line.ends_with(b"\0") && names.count() > 1);
    is_list && !line.starts_with(b"\0") && line.contains(&0)
}
