//! Turns the flags into the settings of the report.

use super::flags::Flags;
use super::values::Sort;
use crate::pipeline::PART_END;
use crate::report::{self, Format, Nesting, Order, RowSelection};
use crate::sys::parallel::Threads;
use crate::tally::distribution::{Percentile, Statistic};
use crate::terminal;
use crate::tuning::Tuning;

impl Flags {
    pub(super) fn report_settings(
        &self,
        threads: Threads,
        tuning: &'static Tuning,
    ) -> Result<report::Settings, String> {
        let flags = &self.report;
        if flags.format == Format::Uniq && self.is_distribution() {
            return Err("--format uniq has no columns for --stats or --hist. Choose another format, such as csv".into());
        }
        if matches!(flags.format, Format::Uniq | Format::Folded) && self.weights.has_rate() {
            return Err("the formats uniq and folded have no columns for --rate. Choose another format, such as csv".into());
        }
        let rate_tests: Vec<&str> = self.weights.rate.iter().map(|test| &*test.text).collect();
        Ok(report::Settings {
            rate_tests: self.weights.has_rate().then(|| rate_tests.join(" and ")),
            weighting: self.weighting(),
            distinct_field: self.weights.distinct().map(ToString::to_string),
            selection: self.row_selection()?,
            statistic: self.statistic_to_sort_by()?,
            chosen_percentiles: self.chosen_percentiles().map(Vec::from),
            nesting: self.nesting()?,
            empty_buckets: self.empty_buckets(),
            format: flags.format,
            precision: flags.precision,
            bars: flags.bars,
            screen: terminal::screen(flags.color),
            tuning,
            threads,
        })
    }

    fn row_selection(&self) -> Result<RowSelection, &'static str> {
        let flags = &self.report;
        if flags.min.zip(flags.max).is_some_and(|(min, max)| min > max) {
            return Err(
                "--min is greater than --max, so no row could be shown. Swap the two values",
            );
        }
        let order = match (flags.sort, self.distribution.hist) {
            _ if self.is_in_time_order() => Order::Time,
            (None | Some(Sort::Key), Some(_)) => Order::Given,
            (Some(Sort::Key), None) => Order::Key,
            (Some(Sort::Rate), _) => Order::Rate,
            (Some(Sort::Lines), _) if self.weights.has_rate() => Order::Lines,
            _ => Order::Weight,
        };
        Ok(RowSelection {
            min: flags.min,
            max: flags.max,
            order,
            zone: self.time.time_zone,
            reverse: flags.reverse,
            top: flags.top.as_ref().map(|tops| tops.0[0]),
        })
    }

    fn chosen_percentiles(&self) -> Option<&[Percentile]> {
        self.distribution
            .percentiles
            .as_ref()
            .map(|list| &list.0[..])
    }

    fn statistic_to_sort_by(&self) -> Result<Option<Statistic>, String> {
        let has_stats = self.distribution.has_stats();
        Ok(Some(match self.report.sort {
            // A diff of statistics goes by the cost of each change, unless the sum is asked for.
            Some(Sort::Weight) if self.report.diff && has_stats => Statistic::Sum,
            None | Some(Sort::Weight | Sort::Key) => return Ok(None),
            Some(Sort::Lines | Sort::Rate) if self.weights.has_rate() => return Ok(None),
            _ if self.weights.has_rate() => {
                return Err(
                    "--rate has no such column to sort by. Sort by rate, lines, weight or key"
                        .into(),
                );
            }
            Some(Sort::Rate) => {
                return Err("--sort rate sorts by a column of --rate. Add a test, as in --rate 'status>=500'".into());
            }
            Some(Sort::Percentile(wanted)) if !has_stats => {
                return Err(format!(
                    "--sort {} sorts by a column of --stats. Add --percentiles {}, or sort by weight or key",
                    wanted.name, wanted.percent
                ));
            }
            _ if !has_stats => {
                return Err("--sort by lines, mean or max sorts by a column of --stats. Add --stats, or sort by weight or key".into());
            }
            Some(Sort::Percentile(wanted)) => {
                Statistic::Percentile(self.place_of_percentile(wanted)?)
            }
            Some(Sort::Lines) => Statistic::Lines,
            Some(Sort::Mean) => Statistic::Mean,
            Some(Sort::Max) => Statistic::Max,
        }))
    }

    fn place_of_percentile(&self, wanted: Percentile) -> Result<usize, String> {
        let shown = self.chosen_percentiles().unwrap_or(Percentile::USUAL);
        shown.binary_search(&wanted).map_err(|place| {
            let mut list: Vec<_> = shown
                .iter()
                .map(|shown| shown.percent.to_string())
                .collect();
            list.insert(place, wanted.percent.to_string());
            format!(
                "--sort {} sorts by a column that is not shown. Give --percentiles {}",
                wanted.name,
                list.join(",")
            )
        })
    }

    /// How keys nest under `--tree`.
    fn nesting(&self) -> Result<Option<Nesting>, &'static str> {
        let keys = &self.keys;
        let tops = self.report.top.as_ref().map_or(&[][..], |tops| &tops.0);
        let by_parts = &[PART_END][..];
        let (separator, joiner) = match &self.report.tree {
            None if tops.len() > 1 => {
                return Err("-n takes a list only with --tree. Give one number, as in -n 20");
            }
            None => return Ok(None),
            Some(_) if self.is_distribution() => {
                return Err(
                    "--tree adds up weights, so it cannot show --stats or --hist. Leave one of them out",
                );
            }
            Some(_) if self.report.format == Format::Uniq => {
                return Err(
                    "--format uniq has no levels, so it cannot show --tree. Choose another format, such as table",
                );
            }
            Some(Some(separator)) => (separator.as_bytes(), None),
            Some(None) if self.input.load => {
                return Err(
                    "a saved key is not split into fields, so with --load the tree needs a separator. Write --tree=SEP, as in --tree=/",
                );
            }
            Some(None) if keys.extract.is_some() => (by_parts, Some(" ")),
            Some(None) if keys.fields().is_some() => {
                (by_parts, keys.delimiter.as_deref().or(Some(" ")))
            }
            Some(None) if self.leading_parts() > 0 => (by_parts, Some(" ")),
            Some(None) => {
                return Err(
                    "--tree needs levels to nest by. List several fields, as in -k 1,2, or groups of -o, or cut each key at a separator, as in --tree=/",
                );
            }
        };
        // A single number applies to every level.
        let deeper_tops = if tops.len() > 1 { &tops[1..] } else { tops };
        Ok(Some(Nesting {
            leading_levels: self.leading_parts(),
            separator: separator.into(),
            joiner: joiner.map(Into::into),
            deeper_tops: deeper_tops.into(),
        }))
    }
}
