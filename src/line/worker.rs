//! One thread's state for carrying out the plan.

use std::sync::Arc;

use super::fast_routes::{Route, count_weights_only};
use super::field::{Columns, LineKind};
use super::general_route::{Steps, WeighedKeys, count_line};
use super::plain_fields_route::PlainFieldsRoute;
use super::plan::Plan;
use crate::notes::checks::total::{LastRow, possible_total};
use crate::notes::{Note, Observations};
use crate::text::scan::PaddedText;

/// Turns lines into keys and weights. It borrows the plan, and owns the buffers, caches and notes.
pub struct Worker<'p> {
    route: Route,
    steps: Steps<'p>,
    plain_fields: PlainFieldsRoute,
    /// The number of the input that the lines come from. Inputs count from 1.
    input: usize,
    pub observed: Observations,
}

impl<'p> Worker<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            route: Route::choose(plan),
            steps: Steps::new(plan),
            plain_fields: PlainFieldsRoute::default(),
            input: 0,
            observed: Observations::default(),
        }
    }

    /// Whether each line is its own key and weighs 1, so that this worker need not see it.
    pub fn has_nothing_to_do(&self) -> bool {
        self.route == Route::WholeLines
    }

    /// Adds the key and weight of each line that is counted to `keys`. Each line comes with the
    /// number of times that it was seen.
    pub fn count<'a>(
        &mut self,
        lines: impl Iterator<Item = (PaddedText<'a>, u64)>,
        keys: &mut WeighedKeys,
    ) {
        match self.route {
            Route::WeightsOnly => {
                count_weights_only(&mut self.steps, lines, keys, &mut self.observed)
            }
            Route::PlainFields => {
                self.plain_fields
                    .count(&mut self.steps, lines, keys, &mut self.observed)
            }
            Route::WholeLines | Route::General => {
                for (line, times) in lines {
                    count_line(&mut self.steps, line, times, keys, &mut self.observed);
                }
            }
        }
        self.observed
            .notes
            .add_fact(Note::GrepMatched.when(self.steps.filter.has_matched));
    }

    /// Whether the lines of this input, under these columns, may be read otherwise than those so
    /// far. If so, all those must be counted before [`Self::start_input`] is called.
    pub fn is_new_input(&self, input: usize, columns: Option<&Arc<Columns>>) -> bool {
        match &self.steps.fields {
            Some(fields) => input != self.input || !fields.has_columns(columns),
            None => input != self.input && self.steps.plan.file_names.is_some(),
        }
    }

    pub fn start_input(&mut self, input: usize, columns: Option<&Arc<Columns>>) {
        self.input = input;
        let file_names = self.steps.plan.file_names.as_ref();
        self.steps.file_name = file_names.map(|names| &names[input - 1][..]);
        let Some(fields) = &mut self.steps.fields else {
            return;
        };
        if let Some(columns) = columns {
            fields.use_columns(columns);
        }
        if let Some(weigher) = self
            .steps
            .weigher
            .as_mut()
            .filter(|weigher| weigher.extractor.has_field)
        {
            // Only in a field that a separator cut can a space group digits, as in `1 234`.
            let separator = weigher.plan.field().and_then(|id| fields.separator_of(id));
            weigher.extractor.syntax.spaces = separator.is_some();
            weigher.amounts = fields.amount_reader().filter(|_| separator.is_some());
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
        let has_header = self.steps.plan.fields.has_header;
        // A footer may follow the total.
        let rows = lines_backwards.filter(|line| match &mut self.steps.fields {
            Some(fields) if has_header => fields.find(PaddedText::unpadded(line)) == LineKind::Data,
            _ => true,
        });
        let Some((row, may_be_total)) = possible_total(rows, has_header) else {
            return;
        };
        let mut keys = WeighedKeys::default();
        if may_be_total {
            // This is only a trial, so what is observed is thrown away.
            count_line(
                &mut self.steps,
                PaddedText::unpadded(row),
                1,
                &mut keys,
                &mut Observations::default(),
            );
        }
        let weighed = keys
            .iter()
            .next()
            .map(|(_, weighing)| (row.into(), weighing.weight));
        self.observed
            .totals
            .set_last_row(LastRow { offset, weighed });
    }
}
