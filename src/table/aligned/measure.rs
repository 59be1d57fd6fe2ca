//! Finds how far along a line each word stands. Programs count that in three different ways.

use crate::text::scan::Span;
use unicode_width::UnicodeWidthStr;

const TAB_STOP: usize = 8;

/// What a program counts when it pads a cell.
#[derive(Clone, Copy)]
pub enum Measure {
    /// Places on a terminal, where `漢` takes two.
    Width,
    Bytes,
    Characters,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Width, Self::Bytes, Self::Characters];

    /// Replaces `places` with where these words stand, if the text starts at `indent`.
    pub fn place(self, text: &[u8], words: &[Span], indent: usize, places: &mut Vec<Span>) {
        places.clear();
        let mut place = indent;
        let mut measured = 0;
        for &[start, end] in words {
            let first = text[measured..start].iter().fold(place, after_blank);
            place = first + self.of(&text[start..end]);
            places.push([first, place]);
            measured = end;
        }
    }

    fn of(self, word: &[u8]) -> usize {
        let pieces = word.utf8_chunks();
        match self {
            _ if word.is_ascii() => word.len(),
            Self::Bytes => word.len(),
            Self::Width => pieces
                .map(|piece| piece.valid().width() + piece.invalid().len())
                .sum(),
            Self::Characters => pieces
                .map(|piece| piece.valid().chars().count() + piece.invalid().len())
                .sum(),
        }
    }
}

fn after_blank(place: usize, blank: &u8) -> usize {
    match blank {
        b'\t' => (place + 1).next_multiple_of(TAB_STOP),
        _ => place + 1,
    }
}
