//! Numbers that a spreadsheet writes in a way that would be misread in silence: with points that
//! set off thousands, or negative with no minus in front.

use super::Rules;
use super::weight::{NumberStyle, Weight};
use crate::notes::{Note, NoteSet, Notes};

impl Rules {
    /// Of a weight whose field a separator cut.
    #[inline(always)]
    pub(super) fn doubts_of_cell(&self, cell: &[u8], weight: &Weight, notes: &Notes) -> NoteSet {
        let sign = Note::OddSign.when(matches!(cell, [b'(', .., b')'] | [.., b'0'..=b'9', b'-']));
        if notes.has(Note::CannotGroup) {
            sign
        } else {
            sign | self.doubts_of_points(cell, weight)
        }
    }

    /// `1.234` is in doubt if no weight shows that points are for fractions, and if either bare
    /// numbers under 1000 or the semicolons of a locale with decimal commas suggest otherwise.
    fn doubts_of_points(&self, cell: &[u8], weight: &Weight) -> NoteSet {
        let is_plain = self.weigher.as_ref().is_some_and(|weigher| {
            weigher.syntax.fractions && weigher.syntax.numbers == NumberStyle::Plain
        });
        let first = cell.iter().position(u8::is_ascii_digit).unwrap_or(0);
        let number = &cell[first
            ..cell
                .iter()
                .rposition(u8::is_ascii_digit)
                .map_or(first, |last| last + 1)];
        let has_semicolons = self
            .fields
            .as_ref()
            .and_then(|fields| fields.weight_separator())
            == Some(b";");
        match number.iter().position(|byte| !byte.is_ascii_digit()) {
            _ if !is_plain || weight.unit.is_some() || weight.notes.has(Note::HasUnit) => {
                Note::CannotGroup.into()
            }
            None if number.len() < 4 => Note::MayGroup.into(),
            Some(point @ 1..=3)
                if number[point] == b'.' && number[0] != b'0' && number.len() == point + 4 =>
            {
                Note::MayGroup.when(has_semicolons) | Note::PointGroups
            }
            // These have notes of their own.
            _ if weight.notes.has(Note::GroupTail) || weight.notes.has(Note::AfterSeparator) => {
                NoteSet::default()
            }
            _ => Note::CannotGroup.into(),
        }
    }
}
