//! The first step of the tight loops that weigh: it finds the text whose form is looked up.

use super::known::Source;
use crate::number::{LONGEST_PLAIN_NUMBER, WeightExtractor, has_another_number};
use crate::pipeline::batch::{Batch, Column, Row, Selection};
use crate::pipeline::fields::FieldId;
use crate::text::scan::{Span, byte_set};

/// No unit, rate or longer number can go on after one of these.
const ENDS_VALUE: [bool; 256] = byte_set(b",\"}\t");

/// The *place* of a weight is its field, or else the line from its last number on.
#[derive(Default)]
pub struct Places {
    /// The rows that have one.
    rows: Selection,
    pub spans: Column<Span>,
    /// What follows each place. It is 0 if no later text matters. Otherwise it is one more than the code
    /// of the unit and the rate that follow, so 1 means that there is neither.
    pub afters: Column<u32>,
}

impl Places {
    pub fn of(&self, row: Row) -> Option<(Span, u32)> {
        self.rows.rows().binary_search(&row).ok()?;
        Some((self.spans[row], self.afters[row]))
    }

    /// Finds those of the selected rows, and returns the rows that have one.
    #[inline(always)]
    pub fn find(
        &mut self,
        source: Source<'_>,
        batch: &Batch<'_>,
        extractor: &mut WeightExtractor,
    ) -> Selection {
        let Source {
            text,
            plan,
            vectors,
            ..
        } = source;
        self.rows = batch.selected;
        self.afters.0.fill(0);
        let in_doubt = vectors.run(
            #[inline(always)]
            |_| match plan.field() {
                Some(id) => {
                    let with_more = self.find_in_field(text, batch, id);
                    self.read_endings::<false>(text, &batch.lines, &with_more, extractor)
                }
                None => {
                    let with_more = self.find_in_lines(text, &batch.lines, extractor);
                    self.read_endings::<true>(text, &batch.lines, &with_more, extractor)
                }
            },
        );
        self.rows = self.rows.without(&in_doubt);
        self.rows
    }

    /// Returns the rows in which the text after the field may matter.
    #[inline(never)]
    fn find_in_field(&mut self, text: &[u8], batch: &Batch<'_>, id: FieldId) -> Selection {
        let values = batch.fields.column(id);
        let (spans, lines) = (values.spans(), &batch.lines);
        self.spans.0 = spans.0;
        self.rows = self.rows.without(&values.misfits(&self.rows));
        if batch.fields.is_named(id) {
            let is_list = |row: Row| has_another_number(&text[..lines[row][1]], spans[row][1]);
            self.rows.keep_taken(|row| (!is_list(row)).then_some(()));
        }
        self.rows.left_by(|row| {
            let end = spans[row][1];
            (end == lines[row][1] || ENDS_VALUE[usize::from(*text.get(end)?)]).then_some(())
        })
    }

    /// Returns the rows in which the rest of the line is too long to be part of the place.
    #[inline(always)]
    fn find_in_lines(
        &mut self,
        text: &[u8],
        lines: &Column<Span>,
        extractor: &WeightExtractor,
    ) -> Selection {
        let mut with_more = Selection::default();
        self.rows.keep_taken(
            #[inline(always)]
            |row| {
                let [line_start, line_end] = lines[row];
                let number = extractor.find_plain_number(text, line_start..line_end)?;
                self.spans[row] = [number.start, line_end];
                if line_end - number.start > LONGEST_PLAIN_NUMBER {
                    self.spans[row][1] = number.end;
                    with_more.push(row);
                }
                Some(())
            },
        );
        with_more
    }

    /// Finds what follows the places of these rows, and returns those for which that is in doubt.
    #[inline(always)]
    fn read_endings<const IS_WHOLE_LINE: bool>(
        &mut self,
        text: &[u8],
        lines: &Column<Span>,
        rows: &Selection,
        extractor: &mut WeightExtractor,
    ) -> Selection {
        rows.left_by(
            #[inline(always)]
            |row| {
                let end = self.spans[row][1];
                let field_end = if IS_WHOLE_LINE { lines[row][1] } else { end };
                let ending = extractor.endings.get(text, &lines[row], end, field_end);
                // In `5ms done` the next word does not matter. In `5ms/s` or `5 ms` what follows does.
                let matters = ending.code != 0 || IS_WHOLE_LINE || text.get(end) != Some(&b' ');
                self.afters[row] = ending.code + u32::from(matters);
                ending.is_unambiguous.then_some(())
            },
        )
    }
}
