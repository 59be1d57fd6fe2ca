//! Shortcuts for the simplest plans, and the choice between them and the general route.

use super::filter::FilterPlan;
use super::general_route::{self, Steps, WeighedKeys, Weighing};
use super::key::{KeyPlan, KeySource, write_whole_line};
use super::plan::Plan;
use super::weigh::{WeightPlan, WeightSource};
use crate::notes::{Observations, SeenLine};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Tuning};

#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// Every line is its own key, and weighs 1. The tally takes the lines just as they are.
    WholeLines,
    /// The key is the whole line, and the weight is its last number: `-i`, `-f` and `-e`, perhaps
    /// with a filter or a unit. A histogram, which has no keys, takes this route too.
    WeightsOnly,
    /// The key is some single fields: `-k`, perhaps with a weight, `--distinct`, `-g` or `-x`.
    PlainFields,
    General,
}

impl Route {
    /// The fastest route that handles everything in the plan.
    ///
    /// The patterns here have no `..`. So a new part of the plan does not compile until it is named
    /// here, and a fast route cannot skip it by accident.
    pub fn choose(plan: &Plan) -> Self {
        let Plan {
            filter,
            fields,
            conditions,
            bucket,
            weight,
            file_names,
            key,
            distinct,
            tuning,
        } = plan;
        // The last two only say how the parts of a key are joined and rewritten.
        let KeyPlan {
            leading,
            source,
            extract,
            rewrites,
            joiner: _,
            is_nested: _,
        } = key;
        let changes_key = !leading.is_empty() || extract.is_some() || !rewrites.is_empty();
        let has_other_steps = !conditions.is_empty() || bucket.is_some() || file_names.is_some();
        if changes_key || has_other_steps {
            return Self::General;
        }
        match source {
            KeySource::Line if fields.is_empty() && distinct.is_none() => {
                Self::for_whole_lines(filter, weight, tuning)
            }
            KeySource::Nothing if fields.is_empty() && weight.is_some() => {
                Self::for_whole_lines(filter, weight, tuning)
            }
            KeySource::Fields(ids) if ids.iter().all(|&id| fields.field(id).is_single()) => {
                Self::for_single_fields(filter, weight, tuning)
            }
            KeySource::Line | KeySource::Fields(_) | KeySource::Nothing => Self::General,
        }
    }

    fn for_single_fields(
        filter: &FilterPlan,
        weight: &Option<WeightPlan>,
        tuning: &Tuning,
    ) -> Self {
        let has_plain_weight = matches!(
            weight,
            None | Some(WeightPlan {
                source: WeightSource::Field(_) | WeightSource::Line,
                range: None,
                unit: _,
                erases: _,
                syntax: _,
                needs_number: _,
            })
        );
        if has_plain_weight && !filter.trim && tuning.uses(FastPath::PlainFields) {
            Self::PlainFields
        } else {
            Self::General
        }
    }

    fn for_whole_lines(filter: &FilterPlan, weight: &Option<WeightPlan>, tuning: &Tuning) -> Self {
        match weight {
            None if filter.keeps_everything() && tuning.uses(FastPath::WholeLines) => {
                Self::WholeLines
            }
            // The extractor sees to the syntax, the unit and the need for a number.
            Some(WeightPlan {
                source: WeightSource::Line,
                range: None,
                erases: _,
                syntax: _,
                unit: _,
                needs_number: _,
            }) if tuning.uses(FastPath::WeightsOnly) => Self::WeightsOnly,
            _ => Self::General,
        }
    }
}

/// The route [`Route::WeightsOnly`]. A line whose number is not a simple one takes the general route.
#[inline(never)]
pub fn count_weights_only<'a>(
    steps: &mut Steps<'_>,
    lines: impl Iterator<Item = (PaddedText<'a>, u64)>,
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) {
    Vectors::new(steps.plan.tuning).run(
        #[inline(always)]
        |_| weigh_lines(steps, lines, keys, observed),
    )
}

#[inline(always)]
fn weigh_lines<'a>(
    steps: &mut Steps<'_>,
    lines: impl Iterator<Item = (PaddedText<'a>, u64)>,
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) {
    let has_keys = !matches!(steps.plan.key.source, KeySource::Nothing);
    for (line, times) in lines {
        let Some(line) = steps.filter.keep(line) else {
            observed.record_filtered_out(times);
            continue;
        };
        if let Some(weigher) = &mut steps.weigher
            && let Some(weight) = weigher.extractor.weigh_simple_number(line, 0..line.len)
        {
            if has_keys {
                write_whole_line(line, weigher.plan.erasure(&weight).as_ref(), &mut keys.text);
            }
            keys.finish_key(Weighing {
                weight: weight.value,
                times,
            });
            let mut seen = SeenLine::new(line.text(), times);
            seen.take_doubts_of(&weight);
            observed.record_counted(&seen, weight.value);
        } else {
            general_route::count_line(steps, line, times, keys, observed);
        }
    }
}
