//! Turns `--every` and its companions into a part of the plan, and into settings of the report.

use super::flags::Flags;
use crate::number::decimal::Decimal;
use crate::pipeline::{BucketPlan, FieldRequests, StampPlan};
use crate::report::{EmptyBuckets, Format};
use crate::time::StampSyntax;

impl Flags {
    pub(super) fn bucket_plan(
        &self,
        fields: &mut FieldRequests,
    ) -> Result<Option<BucketPlan>, &'static str> {
        let flags = &self.time;
        match flags.every {
            None if flags.time_field.is_some() => {
                Err("--time-field is only for --every. Add a span to count by, as in --every 1h")
            }
            None => Ok(None),
            Some(_) if self.distribution.hist.is_some() => Err(
                "--hist cannot be used with --every, because it makes one histogram of all lines. Use --stats in its place to see how the numbers change over time",
            ),
            Some(span) => Ok(Some(BucketPlan {
                span,
                stamps: StampPlan::new(
                    flags.time_field.as_ref(),
                    self.stamp_syntax(),
                    self.input.load,
                    fields,
                ),
            })),
        }
    }

    pub(super) fn stamp_syntax(&self) -> StampSyntax {
        StampSyntax {
            format: self.time.time_format.clone(),
            zone: self.time.time_zone,
        }
    }

    pub(super) fn is_in_time_order(&self) -> bool {
        self.time.every.is_some() && self.report.sort.is_none()
    }

    /// How the report shows empty buckets, if it does. Formats that are read back have none.
    pub(super) fn empty_buckets(&self) -> Option<EmptyBuckets> {
        let report = &self.report;
        let is_whole_key = self.leading_parts() == 1 && !self.has_usual_key();
        let is_plain = !self.distribution.has_stats() && !self.weights.has_rate() && !report.diff;
        let shows_zero = report.min.is_none_or(|min| min == Decimal::ZERO);
        let is_shown = matches!(
            report.format,
            Format::Table | Format::Markdown | Format::Csv
        );
        let span = self.time.every?;
        (self.is_in_time_order() && is_whole_key && is_plain && shows_zero && is_shown).then_some(
            EmptyBuckets {
                span,
                zone: self.time.time_zone,
                sums_up_long_runs: report.format != Format::Csv,
            },
        )
    }
}
