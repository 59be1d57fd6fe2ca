//! Drops colour codes and the CR of CRLF.

use memchr::memchr2;

use crate::base::scan::run_end;

const ESCAPE: u8 = 0x1b;

/// Cleans whole lines in place, and returns their new length.
pub fn clean(text: &mut [u8]) -> usize {
    let (mut from, mut kept) = (0, 0);
    loop {
        let next = memchr2(ESCAPE, b'\r', &text[from..]).map_or(text.len(), |len| from + len);
        if kept != from {
            text.copy_within(from..next, kept);
        }
        kept += next - from;
        if next == text.len() {
            return kept;
        }
        from = match text[next] {
            ESCAPE => skip_colours(text, next),
            _ if text.get(skip_colours(text, next + 1)) == Some(&b'\n') => next + 1,
            _ => next,
        };
        if from == next {
            text[kept] = text[next];
            (from, kept) = (from + 1, kept + 1);
        }
    }
}

/// Where the colour codes that start at `at` end. `grep` and `gcc` follow each with "erase to the
/// end of the line", and `tput sgr0` starts with "use ASCII", so those count as colour.
pub fn skip_colours(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match text[at..] {
            [ESCAPE, b'[', b'K', ..] | [ESCAPE, b'(', b'B', ..] => at + 3,
            [ESCAPE, b'[', b'0', b'K', ..] => at + 4,
            [ESCAPE, b'[', ..] => {
                let end = run_end(text, at + 2, |byte| matches!(byte, b'0'..=b';'));
                if text.get(end) != Some(&b'm') {
                    return at;
                }
                end + 1
            }
            _ => return at,
        };
    }
}
