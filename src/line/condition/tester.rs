//! Runs every test of `--where` on a line.

use super::test::{Test, Verdict};
use crate::line::field::{FieldFinder, FieldId};
use crate::notes::{Note, NoteSet, Observations, SeenLine};
use crate::syntax::value::Spelling;
use crate::text::scan::PaddedText;

/// One `--where` in the plan.
pub struct Condition {
    pub field: FieldId,
    pub test: Test,
}

/// One worker's state for testing lines.
pub struct Tester {
    conditions: Vec<Condition>,
    /// A field that has quotes or escapes is decoded into this.
    decoded: Vec<u8>,
}

impl Tester {
    pub fn new(conditions: &[Condition]) -> Self {
        let copy = |Condition { field, test }: &Condition| Condition {
            field: *field,
            test: test.clone(),
        };
        Self {
            conditions: conditions.iter().map(copy).collect(),
            decoded: Vec::new(),
        }
    }

    /// Whether the line passes every test.
    ///
    /// All the tests are run even after one fails. A line that plainly fails one was not wanted, so
    /// it gets no note for another, whichever order they were given in.
    #[inline(never)]
    pub fn keeps(
        &mut self,
        line: PaddedText<'_>,
        fields: &FieldFinder<'_>,
        seen: &mut SeenLine<'_>,
        observed: &mut Observations,
    ) -> bool {
        let mut passes_all = true;
        let mut plainly_fails = false;
        let mut doubts = NoteSet::default();
        let mut doubts_of_amounts = NoteSet::default();
        for (number, Condition { field, test }) in self.conditions.iter_mut().enumerate() {
            let Some(value) = fields.value(*field, line) else {
                passes_all = false;
                // The field may well be in the line's JSON, if that could not be read.
                if fields.names().fault.is_some() && !fields.is_by_position(*field) {
                    observed.record_missing_names(seen, fields);
                    return false;
                }
                plainly_fails |= !test.operator.is_negated();
                doubts |= Note::LacksNegatedField;
                continue;
            };
            observed.conditions.saw_field(number);
            let (text, span) = if value.spelling == Spelling::Plain {
                (line, value.span)
            } else {
                self.decoded.clear();
                value.write(line, &mut self.decoded);
                (PaddedText::unpadded(&self.decoded), 0..self.decoded.len())
            };
            let (Verdict { passes, doubt }, of_amount) = match fields.amount_reader() {
                Some(amounts) => test.run_on_cell(text, span, amounts),
                None => (test.run(text, span), NoteSet::default()),
            };
            doubts_of_amounts |= of_amount;
            passes_all &= passes;
            plainly_fails |= !passes && doubt.is_none();
            if let Some(note) = doubt {
                doubts |= note;
            }
        }
        // A kept line takes these along, since its weight may raise the same doubts.
        if passes_all {
            seen.doubts |= doubts_of_amounts;
        } else {
            observed.record_doubts(seen, doubts_of_amounts);
        }
        observed.record_tested(
            seen,
            passes_all,
            if plainly_fails {
                NoteSet::default()
            } else {
                doubts
            },
        );
        passes_all
    }
}
