//! Turns lines into keys and weights, in passes over a [`Batch`] of them.
//!
//! A pass does one step for every line of the batch before the next pass starts, and leaves its
//! results in a column. [`passes_for`] lists the passes in order, and each has a file or a folder
//! here. The fields that `split` and `names` find are kept in `fields`.
//!
//! Most passes have two halves. A *tight loop* takes the plain values, and a *careful function* takes
//! each value that the loop left. The careful function handles everything, and only it raises notes.
//! The property tests switch the loops off, and check that nothing changes.

mod batch;
mod fields;
mod filter;
mod key;
mod names;
mod observations;
mod plan;
mod record;
mod split;
mod stamp;
mod test;
mod total;
mod weigh;

pub use batch::{MOST_ROWS, WeighedKeys, Weighing};
pub use fields::{FieldId, FieldRequests, FieldTable};
pub use filter::{Filter, FilterPlan};
pub use key::{
    DistinctPlan, ExtractPlan, KeyPlan, KeySource, LeadingParts, PART_END, Rewrite, Substitution,
    key_of_pair, name_in_key,
};
pub use observations::Observations;
pub use plan::Plan;
pub use stamp::{BucketPlan, StampFinder, StampPlan, is_json};
pub use test::{Condition, Test, TestOptions, WrittenCondition};
pub use weigh::{WeightPlan, WeightSource};

use std::iter::once;
use std::sync::Arc;

use crate::number::decimal::Decimal;
use crate::table::Columns;
use crate::text::scan::Span;
use batch::Batch;
use total::{LastRow, possible_total};

/// One step of the pipeline, with the buffers and caches that one thread needs for it.
trait Pass: Send {
    /// Does the step for the selected lines, which lie in `text`, and drops those that fail it.
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations);
}

/// The passes that the plan needs, in order. A flag that is off has none, and so costs nothing.
fn passes_for<'p>(plan: &'p Plan) -> Vec<Box<dyn Pass + 'p>> {
    fn boxed<'p>(pass: Option<impl Pass + 'p>) -> Option<Box<dyn Pass + 'p>> {
        Some(Box::new(pass?))
    }
    let passes = [
        boxed(filter::Filter::for_plan(plan)),
        boxed(split::Split::for_plan(plan)),
        boxed(names::FindNames::for_plan(plan)),
        boxed(test::Tester::for_plan(plan)),
        boxed(names::RequireNames::for_plan(plan)),
        boxed(test::Rater::for_plan(plan)),
        boxed(stamp::Bucketer::for_plan(plan)),
        boxed(weigh::Weigher::for_plan(plan)),
        boxed(key::MakeKeys::for_plan(plan)),
        boxed(Some(record::Record)),
    ];
    passes.into_iter().flatten().collect()
}

/// One thread's passes, and its batch.
pub struct Pipeline<'p> {
    plan: &'p Plan,
    passes: Vec<Box<dyn Pass + 'p>>,
    batch: Box<Batch<'p>>,
    pub observed: Observations,
}

impl<'p> Pipeline<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            passes: passes_for(plan),
            batch: Box::new(Batch::new(plan)),
            observed: Observations::default(),
        }
    }

    /// Takes up to [`MOST_ROWS`] of these lines of `text` through every pass. Each comes with the
    /// number of times that it was seen.
    #[inline]
    pub fn run<'a>(
        &'a mut self,
        text: &'a [u8],
        lines: &mut impl Iterator<Item = (Span, u64)>,
    ) -> WeighedKeys<'a> {
        self.batch.load(lines);
        for pass in &mut self.passes {
            pass.run(text, &mut self.batch, &mut self.observed);
        }
        self.batch.weighed_keys(text)
    }

    /// Gives the lines of the next batch these weights. It is for a plan that does not weigh them.
    pub fn set_weights(&mut self, weights: impl Iterator<Item = Decimal>) {
        for (place, weight) in self.batch.weights.0.iter_mut().zip(weights) {
            *place = weight;
        }
    }

    /// Whether the lines of this input, under these columns, may be read otherwise than those so
    /// far. If so, all those must be counted before [`Self::start_input`] is called.
    pub fn is_new_input(&self, input: usize, columns: Option<&Arc<Columns>>) -> bool {
        let tells_inputs_apart = !self.plan.fields.is_empty() || self.plan.file_names.is_some();
        let current = self.batch.fields.columns.as_ref();
        (tells_inputs_apart && input != self.batch.input)
            || current.map(Arc::as_ptr) != columns.map(Arc::as_ptr)
    }

    pub fn start_input(&mut self, input: usize, columns: Option<&Arc<Columns>>) {
        self.batch.input = input;
        if let Some(columns) = columns {
            self.batch.fields.use_columns(columns);
        }
        let weighs_part = self
            .plan
            .weight
            .as_ref()
            .is_some_and(|weight| weight.has_field());
        if weighs_part && !self.plan.fields.is_empty() {
            self.observed.totals.start_input(input);
        }
    }

    /// Remembers the last row of the chunk at `offset`, in case it ends the input and is a total.
    pub fn look_for_total<'a>(
        &mut self,
        offset: u64,
        lines_backwards: impl Iterator<Item = &'a [u8]>,
    ) {
        if !self.observed.totals.is_watching() {
            return;
        }
        // A footer may follow the total.
        let columns = self.batch.fields.columns.as_ref();
        let rows =
            lines_backwards.filter(|line| columns.is_none_or(|columns| columns.is_row(line)));
        let Some((row, may_be_total)) = possible_total(rows, self.plan.fields.has_header) else {
            return;
        };
        let weight = may_be_total.then(|| self.weigh_as_trial(row)).flatten();
        let weighed = weight.map(|weight| (row.into(), weight));
        self.observed
            .totals
            .set_last_row(LastRow { offset, weighed });
    }

    /// The weight that a line would be counted with. What is observed on the way is thrown away.
    fn weigh_as_trial(&mut self, line: &[u8]) -> Option<Decimal> {
        let observed = std::mem::take(&mut self.observed);
        let keys = self.run(line, &mut once(([0, line.len()], 1)));
        let weight = keys.iter().next().map(|(_, line)| line.weight);
        self.observed = observed;
        weight
    }
}
