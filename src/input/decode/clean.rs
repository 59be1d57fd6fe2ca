//! Drops what a terminal or a file system put among the text: terminal codes, the CR of CRLF,
//! and the byte-order marks and holes that may start a line.
//!
//! A hole is a run of NULs. One appears when a log is truncated while its writer has it open.

use crate::syntax::codes::{ESCAPE, skip_codes};
use crate::text::scan::{equal, seek};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// The fewest NULs that are a hole in the file and not a part of the line.
pub const SHORTEST_HOLE: usize = 16;

/// Cleans whole lines in place, and returns their new length. The new start of each line that
/// followed a hole is added to `lines_after_holes`.
pub fn clean(text: &mut [u8], lines_after_holes: &mut Vec<usize>) -> usize {
    // The clean text so far is `text[..kept]`, and `text[from..]` is still to be cleaned.
    let mut kept = 0;
    let mut from = 0;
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
                let codes = skip_codes(text, next);
                if codes.moves_cursor && !starts_line && !ends_line(text, codes.end) {
                    // Without a space, the numbers on the two sides would become one.
                    text[kept] = b' ';
                    kept += 1;
                }
                codes.end
            }
            b'\r' if ends_line(text, next) => next + 1,
            0xef if starts_line && text[next..].starts_with(BYTE_ORDER_MARK) => {
                next + BYTE_ORDER_MARK.len()
            }
            0 if starts_line && text[next..].starts_with(&[0; SHORTEST_HOLE]) => {
                if lines_after_holes.last() != Some(&kept) {
                    lines_after_holes.push(kept);
                }
                seek(text, next, |b| !equal(b, 0))
            }
            _ => next,
        };
        if from == next {
            // Nothing was dropped, so the byte is ordinary text.
            text[kept] = text[next];
            from += 1;
            kept += 1;
        }
    }
}

/// Copies one line without its line end, and cleans the copy unless `raw` is set. This is for code
/// that must look at a line before its chunk has been cleaned.
pub fn copy_line(line: &[u8], raw: bool, copy: &mut Vec<u8>) {
    line.clone_into(copy);
    let len = if raw {
        line.len()
    } else {
        clean(copy, &mut Vec::new())
    };
    copy.truncate(len - 1);
}

/// Whether the line ends at `at`, with an LF or a CRLF. Terminal codes may come between the CR
/// and the LF.
fn ends_line(text: &[u8], at: usize) -> bool {
    let at = if text[at] == b'\r' {
        skip_codes(text, at + 1).end
    } else {
        at
    };
    text[at] == b'\n'
}
