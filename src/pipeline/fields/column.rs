//! The values that one field has in the lines of a batch.

use crate::pipeline::batch::{Column, Row, Selection};
use crate::syntax::split::Splitter;
use crate::syntax::value::{FieldValue, Spelling};
use crate::text::scan::{PaddedText, Span};

/// Its spans count from the start of the batch's text, so a tight loop need not look at the lines.
#[derive(Clone, Default)]
pub struct FieldColumn {
    spans: Column<Span>,
    /// This is `None` where the line lacks the field.
    spellings: Column<Option<Spelling>>,
}

impl FieldColumn {
    #[inline(always)]
    pub fn has(&self, row: Row) -> bool {
        self.spellings[row].is_some()
    }

    /// Where the value is, if the line has one.
    #[inline(always)]
    pub fn span(&self, row: Row) -> Option<Span> {
        self.has(row).then_some(self.spans[row])
    }

    /// The same, if the value has no quotes or escapes to undo.
    #[inline(always)]
    pub fn plain_span(&self, row: Row) -> Option<Span> {
        is_plain(self.spellings[row]).then_some(self.spans[row])
    }

    /// The span of the value in each row. It means nothing where the line lacks the field.
    #[inline(always)]
    pub fn spans(&self) -> &Column<Span> {
        &self.spans
    }

    /// Those of the rows that have no [`Self::plain_span`].
    #[inline(always)]
    pub fn misfits(&self, rows: &Selection) -> Selection {
        match rows.fold(&self.spellings, true, |all, one| all & is_plain(one)) {
            true => Selection::default(),
            false => rows.filter(|row| !is_plain(self.spellings[row])),
        }
    }

    /// The value, with a span that counts from `line_start`.
    #[inline(always)]
    pub fn get(&self, row: Row, line_start: usize) -> Option<FieldValue> {
        let spelling = self.spellings[row]?;
        let [start, end] = self.spans[row];
        let span = start - line_start..end - line_start;
        Some(FieldValue { span, spelling })
    }

    /// Takes a value whose span counts from `line_start`.
    #[inline(always)]
    pub fn set(&mut self, row: Row, line_start: usize, value: Option<FieldValue>) {
        self.spellings[row] = value.as_ref().map(|value| value.spelling);
        if let Some(FieldValue { span, .. }) = value {
            self.spans[row] = [line_start + span.start, line_start + span.end];
        }
    }

    /// Takes a field that `splitter` cut out of `text`. It may still have its quotes and padding.
    #[inline(always)]
    pub fn set_field(&mut self, row: Row, text: &[u8], span: Option<Span>, splitter: &Splitter) {
        match span {
            None => self.set(row, 0, None),
            Some([start, end]) if splitter.is_plain(PaddedText::unpadded(text), [start, end]) => {
                self.set(row, 0, Some(FieldValue::plain(start..end)));
            }
            Some([start, end]) => self.set_field_carefully(row, text, start, end, splitter),
        }
    }

    /// The same for many rows. `span_of` finds the field in each.
    #[inline(always)]
    pub fn set_fields(
        &mut self,
        text: &[u8],
        rows: &Selection,
        splitter: &Splitter,
        span_of: impl Fn(Row) -> Option<Span>,
    ) {
        let lacking = rows.left_by(
            #[inline(always)]
            |row| {
                self.spans[row] = span_of(row)?;
                self.spellings[row] = Some(Spelling::Plain);
                Some(())
            },
        );
        lacking.iter().for_each(|row| self.spellings[row] = None);
        if !splitter.has_only_plain_fields() {
            let is_plain = |row| splitter.is_plain(PaddedText::unpadded(text), self.spans[row]);
            for row in rows
                .without(&lacking)
                .left_by(|row| is_plain(row).then_some(()))
                .iter()
            {
                let [start, end] = self.spans[row];
                self.set_field_carefully(row, text, start, end, splitter);
            }
        }
    }

    /// This is out of line, or else every value would be built in memory and then copied, which stalls.
    #[inline(never)]
    fn set_field_carefully(
        &mut self,
        row: Row,
        text: &[u8],
        start: usize,
        end: usize,
        splitter: &Splitter,
    ) {
        let value = splitter.value_in(PaddedText::unpadded(text), [start, end]);
        self.set(row, 0, Some(value));
    }

    /// Makes every line lack the field.
    pub fn clear(&mut self) {
        self.spellings.0.fill(None);
    }
}

#[inline(always)]
fn is_plain(spelling: Option<Spelling>) -> bool {
    matches!(spelling, Some(Spelling::Plain))
}
