//! Drops what a terminal or a file system put among the text: control sequences, the CR of CRLF,
//! and the byte-order marks and holes that may start a line.

use crate::text::scan::{equal, run_end, seek};

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// The fewest NULs that are a hole in the file and not a part of the line.
pub const HOLE: usize = 16;

/// Cleans whole lines in place, and returns their new length. `holes` gets the new start of each
/// line that followed one.
pub fn clean(text: &mut [u8], holes: &mut Vec<usize>) -> usize {
    let (mut from, mut kept) = (0, 0);
    loop {
        let next = seek(text, from, |b| {
            equal(b, ESCAPE) | equal(b, b'\r') | equal(b, 0xef) | equal(b, 0)
        });
        if kept != from {
            text.copy_within(from..next, kept);
        }
        kept += next - from;
        if next == text.len() {
            return kept;
        }
        let starts_line = kept == 0 || text[kept - 1] == b'\n';
        from = match text[next] {
            ESCAPE => {
                let (end, moves_cursor) = skip_sequences(text, next);
                if moves_cursor && !starts_line && !ends_line(text, end) {
                    // Or the numbers on its two sides would become one.
                    (text[kept], kept) = (b' ', kept + 1);
                }
                end
            }
            b'\r' if ends_line(text, next) => next + 1,
            0xef if starts_line && text[next..].starts_with(BYTE_ORDER_MARK) => {
                next + BYTE_ORDER_MARK.len()
            }
            0 if starts_line && text[next..].starts_with(&[0; HOLE]) => {
                holes.extend((holes.last() != Some(&kept)).then_some(kept));
                seek(text, next, |b| !equal(b, 0))
            }
            _ => next,
        };
        if from == next {
            text[kept] = text[next];
            (from, kept) = (from + 1, kept + 1);
        }
    }
}

/// Cleans a copy of one line, unless `raw`, and drops its line end. For a look at it ahead of its
/// chunk's turn.
pub fn copy_line(line: &[u8], raw: bool, copy: &mut Vec<u8>) {
    line.clone_into(copy);
    let len = if raw {
        line.len()
    } else {
        clean(copy, &mut Vec::new())
    };
    copy.truncate(len - 1);
}

fn ends_line(text: &[u8], at: usize) -> bool {
    let at = if text[at] == b'\r' {
        skip_sequences(text, at + 1).0
    } else {
        at
    };
    text[at] == b'\n'
}

/// Where the control sequences that start at `at` end, and whether any moves the cursor. The
/// grammar is that of ECMA-48. A sequence that its line leaves unfinished stays as text.
fn skip_sequences(text: &[u8], mut at: usize) -> (usize, bool) {
    let mut moves_cursor = false;
    loop {
        at = match text[at..] {
            [ESCAPE, b'[', ..] => {
                let parameters = run_end(text, at + 2, |byte| matches!(byte, b'0'..=b'?'));
                let last = run_end(text, parameters, |byte| matches!(byte, b' '..=b'/'));
                if !matches!(text[last], b'@'..=b'~') {
                    return (at, moves_cursor);
                }
                moves_cursor |= last == parameters && b"ABCDEFGHIZ`adefu".contains(&text[last]);
                last + 1
            }
            [ESCAPE, b']', ..] => {
                let end = run_end(text, at + 2, |byte| !matches!(*byte, BELL | ESCAPE | b'\n'));
                match text[end..] {
                    [BELL, ..] => end + 1,
                    [ESCAPE, b'\\', ..] => end + 2,
                    _ => return (at, moves_cursor),
                }
            }
            // `tput sgr0` starts with "use ASCII", and progress bars save and restore the cursor.
            [ESCAPE, b'(', b'B', ..] => at + 3,
            [ESCAPE, b'7', ..] => at + 2,
            [ESCAPE, b'8', ..] => {
                moves_cursor = true;
                at + 2
            }
            _ => return (at, moves_cursor),
        };
    }
}
