//! Follows the strings and brackets of JSON that may be broken or cut short, which the walk refuses.

use super::strings::string_end;
use crate::text::scan::PaddedText;

/// What gives JSON its structure.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    OpenObject,
    OpenArray,
    Close,
    Colon,
    /// A string as it is written, in its quotes.
    String(&'a [u8]),
}

/// Shows `is_wanted` each piece from `at` on, and returns the position of the last byte of the first
/// that it wants. A string that does not close ends the search.
#[inline(always)]
pub fn find_piece<'a>(
    line: PaddedText<'a>,
    mut at: usize,
    mut is_wanted: impl FnMut(Piece<'a>) -> bool,
) -> Option<usize> {
    let text = line.text();
    loop {
        let is_found = match text.get(at)? {
            b'{' => is_wanted(Piece::OpenObject),
            b'[' => is_wanted(Piece::OpenArray),
            b'}' | b']' => is_wanted(Piece::Close),
            b':' => is_wanted(Piece::Colon),
            b'"' => {
                let start = at;
                at = string_end(line, at + 1, b'"')?.0;
                // Indexing would keep its check of the bounds even where the string is not used.
                is_wanted(Piece::String(text.get(start..at + 1).unwrap_or_default()))
            }
            _ => false,
        };
        if is_found {
            return Some(at);
        }
        at += 1;
    }
}

/// The position of the bracket that matches the one at `at`.
pub fn closing_bracket(line: PaddedText<'_>, at: usize) -> Option<usize> {
    let mut open = 0usize;
    find_piece(line, at, |piece| {
        match piece {
            Piece::OpenObject | Piece::OpenArray => open += 1,
            Piece::Close if open == 1 => return true,
            Piece::Close => open -= 1,
            Piece::Colon | Piece::String(_) => {}
        }
        false
    })
}
