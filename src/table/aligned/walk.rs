//! Reads an ordinary row of an aligned table in one pass.
//!
//! A row is ordinary if each cell stands where it should, or was plainly pushed, and is empty or has
//! spaces only in a column where the first rows showed that. Such a row leaves no doubt.

use super::fit::{Fit, Progress, may_be_number, place};
use super::layout::{Alignment, Column};
use crate::text::scan::Span;

/// A row that has been split at its blanks.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub text: &'a [u8],
    /// Where each word is in `text`.
    pub words: &'a [Span],
    /// Where each word stands, in the same measure as the columns.
    pub places: &'a [Span],
}

impl Row<'_> {
    #[inline]
    pub fn may_be_number(&self, word: usize) -> bool {
        may_be_number(self.text[self.words[word][0]])
    }

    /// How many spaces come before a word other than the first. The end of the row counts as many.
    #[inline]
    pub fn gap_before(&self, word: usize) -> usize {
        self.places
            .get(word)
            .map_or(usize::MAX, |place| place[0] - self.places[word - 1][1])
    }
}

/// How an ordinary row stands.
#[derive(PartialEq)]
pub enum Standing {
    InPlace,
    Pushed,
}

/// If the row is ordinary, replaces `ends` with how many words there are up to the end of each cell.
#[inline]
pub fn walk(
    columns: &[Column],
    gap: isize,
    row: Row<'_>,
    ends: &mut Vec<usize>,
) -> Option<Standing> {
    ends.clear();
    let mut progress = Progress::START;
    let mut standing = Standing::InPlace;
    let mut word = 0;
    // Whether the last cell could have gone on into the next word.
    let mut may_run_on = false;
    for (index, column) in columns.iter().enumerate() {
        let habits = column.habits;
        let is_clear = progress.end < column.start && progress.shift() == 0;
        let Some(&[start, mut end]) = row
            .places
            .get(word)
            .filter(|place| !is_clear || (place[0] as isize) < column.end)
        else {
            if !habits.was_empty || standing == Standing::Pushed {
                return None;
            }
            ends.push(word);
            continue;
        };
        if habits.had_only_numbers && !row.may_be_number(word) {
            return None;
        }
        let first_word = word;
        word += 1;
        match columns.get(index + 1) {
            Some(next) if habits.had_spaces => {
                let room = next.start + progress.shift();
                while row.gap_before(word) == 1 && (row.places[word][1] as isize) < room {
                    end = row.places[word][1];
                    word += 1;
                }
            }
            Some(_) => {}
            None if word < row.places.len() => {
                if standing == Standing::Pushed && !habits.had_spaces {
                    return None;
                }
                word = row.places.len();
                if habits.alignment == Alignment::Right {
                    // Only the last word shows where such a cell stands. The others may be the end
                    // of the cell before it, if they touch that or padding parts them from the last.
                    let is_padded = (first_word + 1..word).any(|word| row.gap_before(word) > 1);
                    if is_padded || start as isize - progress.end == 1 {
                        return None;
                    }
                    end = row.places[word - 1][1];
                }
            }
            None => {}
        }

        let placement = place(&columns[index..], [start, end], &progress, gap);
        let touches_last = start as isize - progress.end == 1;
        let has_spaces = word - first_word > 1;
        match placement.fit {
            Fit::Left | Fit::Both => {}
            // The words around one space could belong to either side.
            _ if touches_last && (may_run_on || (has_spaces && index + 1 < columns.len())) => {
                return None;
            }
            Fit::Right => {}
            Fit::Pushed if placement.cost == 1 => standing = Standing::Pushed,
            Fit::Near if placement.cost == 0 => {}
            Fit::Near if is_clear && !touches_last && row.gap_before(word) > 1 => {}
            _ => return None,
        }
        may_run_on = habits.had_spaces && placement.fit != Fit::Right;
        progress = placement.progress;
        ends.push(word);
    }
    (word == row.places.len()).then_some(standing)
}
