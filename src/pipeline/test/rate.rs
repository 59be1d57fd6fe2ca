//! The pass of `--rate`: a line weighs 1 if it passes every test, and otherwise 0.

use super::Tester;
use crate::notes::Note;
use crate::pipeline::batch::Batch;
use crate::pipeline::{Observations, Pass, Plan};

pub struct Rater(Tester);

impl Rater {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        Tester::new(&plan.rate_tests, false, plan).map(Self)
    }
}

impl Pass for Rater {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        // A line that lacks a field neither passes nor fails.
        for condition in &self.0.conditions {
            let values = batch.fields.column(condition.field);
            let lacking = batch.selected.left_by(|row| values.has(row).then_some(()));
            for row in lacking.iter() {
                observed.note(Note::NoRateField, text, batch, row);
            }
            batch.selected.keep_among(&lacking, |_| false);
        }
        let passes = self.0.test(text, batch, observed);
        for row in batch.selected.iter() {
            batch.weights[row] = u64::from(passes[row]).into();
        }
    }
}
