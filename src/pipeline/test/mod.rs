//! The pass of `--where`: it keeps the lines that pass every test, such as `status>=500`.
//!
//! `written` splits the argument into its field, operator and value. `comparison` compares one field
//! with that value, and `quantity` does so for numbers, which may have units. `rate` runs the same
//! tests for `--rate`.

mod comparison;
mod quantity;
mod rate;
mod written;

pub use comparison::{Test, TestOptions};
pub use rate::Rater;
pub use written::WrittenCondition;

use super::Pass;
use super::batch::{Batch, Column, MOST_ROWS, Row, Selection, TightLoop};
use super::fields::FieldId;
use super::names::note_missing_names;
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::{Note, NoteSet};
use crate::syntax::value::Spelling;
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use comparison::Verdict;

/// One `--where` or `--rate` in the plan.
#[derive(Clone)]
pub struct Condition {
    pub field: FieldId,
    pub test: Test,
}

pub struct Tester {
    conditions: Vec<Condition>,
    /// Whether a line that fails is dropped, which may call for a note of its own.
    drops_lines: bool,
    tight_loop: TightLoop,
    /// A field that has quotes or escapes is decoded into this.
    decoded: Vec<u8>,
    vectors: Vectors,
}

impl Pass for Tester {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let passes = self.test(text, batch, observed);
        batch.selected = batch.selected.filter(|row| passes[row]);
    }
}

impl Tester {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        Self::new(&plan.conditions, true, plan)
    }

    fn new(conditions: &[Condition], drops_lines: bool, plan: &Plan) -> Option<Self> {
        (!conditions.is_empty()).then(|| Self {
            conditions: conditions.into(),
            drops_lines,
            tight_loop: TightLoop::new(FastPath::PlainTests, plan.tuning),
            decoded: Vec::new(),
            vectors: Vectors::new(plan.tuning),
        })
    }

    /// Says of each selected line whether it passes every test.
    fn test(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        observed: &mut Observations,
    ) -> Column<bool> {
        let mut passes = Column([true; MOST_ROWS]);
        let left = if self.may_drop_all(observed) {
            batch.selected
        } else {
            let work = || {
                Self::test_plain_values(
                    &mut self.conditions,
                    text,
                    batch,
                    &mut passes,
                    observed,
                    self.vectors,
                )
            };
            self.tight_loop.run(&batch.selected, work)
        };
        for row in left.iter() {
            passes[row] = self.test_carefully(text, batch, row, observed);
        }
        passes
    }

    /// Until a line has been kept, any of them may have to be quoted in the note on dropping them all.
    fn may_drop_all(&self, observed: &Observations) -> bool {
        self.drops_lines && !observed.notes.has(Note::WhereKept)
    }

    /// The tight loop, which runs one test at a time. It returns the rows that some test left.
    #[inline(never)]
    fn test_plain_values(
        conditions: &mut [Condition],
        text: &[u8],
        batch: &Batch<'_>,
        passes: &mut Column<bool>,
        observed: &mut Observations,
        vectors: Vectors,
    ) -> Selection {
        let mut is_left = Column([false; MOST_ROWS]);
        let mut facts = NoteSet::default();
        for Condition { field, test } in conditions {
            let values = batch.fields.column(*field);
            let left = vectors.run(
                #[inline(always)]
                |_| test.run_on_plain_values(text, batch, values, passes, &mut facts),
            );
            left.iter().for_each(|row| is_left[row] = true);
        }
        observed.notes.add_fact(facts);
        batch.selected.filter(|row| is_left[row])
    }

    /// The careful function. It says whether the line passes every test.
    ///
    /// All the tests are run even after one fails. A line that plainly fails one was not wanted, so
    /// it gets no note for another, whichever order they were given in.
    fn test_carefully(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        row: Row,
        observed: &mut Observations,
    ) -> bool {
        let fields = batch.fields_of(text, row);
        let may_drop_all = self.may_drop_all(observed);
        let mut passes_all = true;
        let mut plainly_fails = false;
        let mut doubts = NoteSet::default();
        let mut doubts_of_amounts = NoteSet::default();
        for Condition { field, test } in &mut self.conditions {
            let Some(value) = fields.value(*field) else {
                // The field may well be in the line's JSON, if that could not be read.
                if let Some(note) = batch
                    .fields
                    .fault_of(row)
                    .filter(|_| batch.fields.is_named(*field))
                {
                    note_missing_names(note, text, batch, row, observed);
                    return false;
                }
                passes_all = false;
                plainly_fails |= !test.operator.is_negated();
                doubts |= Note::LacksNegatedField;
                continue;
            };
            if may_drop_all {
                observed
                    .notes
                    .add_detail(Note::HadTestedField, field.index() as i32);
            }
            let (line, span) = if value.spelling == Spelling::Plain {
                (fields.line, value.span)
            } else {
                self.decoded.clear();
                value.write(fields.line, &mut self.decoded);
                (PaddedText::unpadded(&self.decoded), 0..self.decoded.len())
            };
            let (Verdict { passes, doubt }, of_amount) = match batch.fields.amount_reader() {
                Some(amounts) => test.run_on_cell(line, span, amounts),
                None => (test.run(line, span), NoteSet::default()),
            };
            doubts_of_amounts |= of_amount;
            passes_all &= passes;
            plainly_fails |= !passes && doubt.is_none();
            if let Some(note) = doubt {
                doubts |= note;
            }
        }
        if plainly_fails {
            doubts = NoteSet::default();
        }
        if passes_all {
            // A kept line takes these along, since its weight may raise the same doubts.
            batch.doubts[row] |= doubts_of_amounts;
            doubts |= doubts_of_amounts.facts() | Note::WhereKept.when(self.drops_lines);
        } else {
            doubts |= doubts_of_amounts | Note::WhereDroppedAll.when(may_drop_all);
        }
        observed.note(doubts, text, batch, row);
        passes_all
    }
}
