//! Adds the empty buckets of `--every` between the ranked rows.
//!
//! They are made as the rows are read, and never stored. So they take no memory, and it does not
//! matter whether the rows come from a list or from a temporary file.

use super::batch::{Batch, Position, Rows, in_lists, rows_from};
use super::rank::{RowSelection, Totals};
use super::row::Row;
use crate::number::decimal::Decimal;
use crate::time::{BucketSpan, Stamp, Zone};

/// A longer run of empty buckets is not listed.
const LONGEST_LISTED_RUN: u128 = 100;

/// How empty buckets are shown.
#[derive(Clone, Copy)]
pub struct EmptyBuckets {
    pub span: BucketSpan,
    pub zone: Option<&'static Zone>,
    /// Whether a run that is too long to list gets one row, or none.
    pub sums_up_long_runs: bool,
}

impl EmptyBuckets {
    /// What is left for the ranking to select. A bucket that `--max` hides must not be taken for
    /// an empty one, so the [`Timeline`] has to see it.
    pub(super) fn selection_for_ranking(selection: RowSelection) -> RowSelection {
        RowSelection {
            max: None,
            top: selection.top.filter(|_| selection.max.is_none()),
            ..selection
        }
    }

    /// The labels of the rows between two neighbouring buckets, in time order.
    fn between(self, earlier: Stamp, later: Stamp) -> Vec<String> {
        if earlier.largest != later.largest {
            return Vec::new();
        }
        let [earlier, later] = Stamp::without_guessed_leap_day([earlier, later]);
        match self.span.buckets_between(earlier, later, self.zone) {
            count @ ..=LONGEST_LISTED_RUN => {
                let next = |bucket: &Stamp| self.span.next(*bucket, self.zone);
                let run = std::iter::successors(Some(earlier), next).skip(1);
                run.take(count as usize)
                    .map(|bucket| bucket.to_string())
                    .collect()
            }
            count if self.sums_up_long_runs => vec![format!("[{count} empty buckets]")],
            _ => Vec::new(),
        }
    }
}

/// Rows whose whole keys are buckets in time order, with the empty buckets among them.
pub(super) struct Timeline<'a> {
    ranked: &'a dyn Rows,
    empty_buckets: EmptyBuckets,
    selection: RowSelection,
    rows_per_batch: usize,
    len: usize,
    pub totals: Totals,
}

struct TimelineRow {
    label: Vec<u8>,
    /// An empty bucket has none, whereas the weights in another may add up to 0.
    weight: Option<Decimal>,
}

impl TimelineRow {
    fn weight(&self) -> Decimal {
        self.weight.unwrap_or_default()
    }
}

impl<'a> Timeline<'a> {
    /// Empty buckets count towards `--top`, so some ranked rows may move to the remainder.
    pub fn new(
        ranked: &'a dyn Rows,
        mut totals: Totals,
        empty_buckets: EmptyBuckets,
        selection: RowSelection,
        rows_per_batch: usize,
    ) -> Self {
        let mut timeline = Self {
            ranked,
            empty_buckets,
            selection,
            rows_per_batch,
            len: 0,
            totals,
        };
        let mut len = 0;
        for row in timeline.all_rows() {
            if timeline.admits(&row) && selection.top.is_none_or(|top| len < top) {
                len += 1;
            } else if let Some(weight) = row.weight {
                totals.rest.add_key(&weight);
            }
        }
        timeline.len = len;
        timeline.totals = totals;
        timeline
    }

    pub fn rows(&self) -> impl Rows {
        /// The detail of a row of a tree. A bucket that is the whole key has nothing under it.
        const CHILDREN: u32 = 0;
        let split = |most_rows| {
            let admitted = self.all_rows().filter(|row| self.admits(row));
            in_lists(admitted.take(self.len), most_rows)
        };
        rows_from(self.len, split, |buckets, pass| {
            for bucket in buckets {
                let weight = bucket.weight();
                let mut row = pass.next_row(&bucket.label, &weight);
                row.detail = &CHILDREN;
                pass.show(|_, _| row);
            }
        })
    }

    fn admits(&self, row: &TimelineRow) -> bool {
        self.selection.admits(row.weight().abs())
    }

    /// Every ranked row, each after the empty buckets that lead up to it.
    fn all_rows(&self) -> impl Iterator<Item = TimelineRow> + Send {
        let batches = self.ranked.batches(self.rows_per_batch);
        let mut previous = None;
        batches.flat_map(copy_rows).flat_map(move |row| {
            let bucket = Stamp::parse_label(&row.label);
            let labels = match std::mem::replace(&mut previous, bucket).zip(bucket) {
                Some((later, earlier)) if self.selection.reverse => {
                    let labels = self.empty_buckets.between(earlier, later);
                    labels.into_iter().rev().collect()
                }
                Some((earlier, later)) => self.empty_buckets.between(earlier, later),
                None => Vec::new(),
            };
            let empty_rows = labels.into_iter().map(|label| TimelineRow {
                label: label.into(),
                weight: None,
            });
            empty_rows.chain([row])
        })
    }
}

fn copy_rows(batch: Batch<'_>) -> Vec<TimelineRow> {
    let mut rows = Vec::new();
    let mut copy = |row: &Row<'_>| {
        rows.push(TimelineRow {
            label: row.key.into(),
            weight: Some(row.weight),
        });
    };
    Position::first(Decimal::ZERO).go_through(&batch, Some(&mut copy));
    rows
}
