//! The route [`PlainFields`](super::fast_routes::Route::PlainFields): the key is one field or a few,
//! and nothing is done to them.
//!
//! It makes two passes over the lines. The first finds their fields, and the second makes their keys
//! and weights. A line that either pass cannot deal with is a *misfit*, and takes the general route.

use super::field::{FieldFinder, FieldId};
use super::general_route::{Steps, WeighedKeys, Weighing, count_line};
use super::plan::Plan;
use super::weigh::Weigher;
use super::weight::Weight;
use crate::decimal::Decimal;
use crate::notes::{Observations, SeenLine, WeighedField};
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::line::PASSES_AFTER_MISFITS;

/// One worker's state for this route.
#[derive(Default)]
pub struct PlainFieldsRoute {
    /// This is empty between passes. It is kept because allocating it anew is slow under musl.
    spare_rows: Vec<Row<'static>>,
    /// The value of every requested field, for one line after another.
    values: Vec<FieldValue>,
    /// How many more passes are to go straight to the general route.
    pause: usize,
}

/// A line on its way through the passes.
struct Row<'a> {
    line: PaddedText<'a>,
    times: u64,
    fits: bool,
}

impl PlainFieldsRoute {
    pub fn count<'a>(
        &mut self,
        steps: &mut Steps<'_>,
        lines: impl Iterator<Item = (PaddedText<'a>, u64)>,
        keys: &mut WeighedKeys,
        observed: &mut Observations,
    ) {
        let as_row = |(line, times)| Row {
            line,
            times,
            fits: false,
        };
        let mut rows = std::mem::take(&mut self.spare_rows);
        rows.extend(lines.map(as_row));
        self.count_rows(steps, &mut rows, keys, observed);
        // Collecting nothing ends the borrow of the lines, and reuses the vector's memory.
        self.spare_rows = rows.into_iter().map_while(|_| None).collect();
    }

    fn count_rows(
        &mut self,
        steps: &mut Steps<'_>,
        rows: &mut Vec<Row<'_>>,
        keys: &mut WeighedKeys,
        observed: &mut Observations,
    ) {
        let plan = steps.plan;
        if !plan.filter.keeps_everything() {
            rows.retain(|row| {
                let is_kept = steps.filter.keep(row.line).is_some();
                observed.record_filtered_out(if is_kept { 0 } else { row.times });
                is_kept
            });
        }
        if self.pause > 0 {
            self.pause -= 1;
        } else if let Some(fields) = &mut steps.fields
            && !erasing_may_renumber(plan, fields)
        {
            let len = rows.len() * plan.fields.len();
            self.values.resize(len, FieldValue::plain(0..0));
            find_values(plan, fields, rows, &mut self.values);
            let weigher = steps.weigher.as_mut();
            make_keys(plan, fields, weigher, rows, &self.values, keys, observed);

            let misfits = rows.iter().filter(|row| !row.fits).count();
            if misfits < rows.len() {
                observed.record_names_found(fields);
            }
            // A misfit is searched twice, so this route is a loss where there are many.
            if misfits > rows.len() / 2 {
                self.pause = PASSES_AFTER_MISFITS;
            }
        }
        for row in rows.iter().filter(|row| !row.fits) {
            count_line(steps, row.line, row.times, keys, observed);
        }
    }
}

/// Whether erasing a weight could change which text a field of the key is, even where the weight is
/// a bare number or comes after the key.
fn erasing_may_renumber(plan: &Plan, fields: &FieldFinder<'_>) -> bool {
    let Some(weight) = plan.weight.as_ref().filter(|weight| weight.erases) else {
        return false;
    };
    let is_counted_from_end = |&id: &FieldId| plan.fields.field(id).is_counted_from_end();
    fields.would_be_renumbered(b"+-0123456789")
        || fields.would_be_renumbered(&[weight.syntax.point()])
        || plan.key.fields().iter().any(is_counted_from_end)
}

/// The first pass. A row fits if it has every field, and raises no doubt.
#[inline(never)]
fn find_values(
    plan: &Plan,
    fields: &mut FieldFinder<'_>,
    rows: &mut [Row<'_>],
    values: &mut [FieldValue],
) {
    let rows = rows
        .iter_mut()
        .zip(values.chunks_exact_mut(plan.fields.len()));
    let Some(mut masks) = fields.masks() else {
        return rows.for_each(|(row, values)| row.fits = fields.find_if_plain(row.line, values));
    };
    Vectors::new(plan.tuning).run(
        #[inline(always)]
        |vectors| {
            for (row, values) in rows {
                row.fits = fields.find_by_masks(row.line, &mut masks, values, vectors)
                    || fields.find_if_plain(row.line, values);
            }
        },
    )
}

/// The second pass. For each row that still fits, it does what [`count_line`] would.
#[inline(never)]
fn make_keys(
    plan: &Plan,
    fields: &FieldFinder<'_>,
    mut weigher: Option<&mut Weigher<'_>>,
    rows: &mut [Row<'_>],
    values: &[FieldValue],
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) {
    let key_fields = plan.key.fields();
    let is_key_by_position = key_fields.iter().any(|&id| fields.is_by_position(id));
    let weight_field = plan.weight.as_ref().and_then(|weight| weight.field());
    let weighed_field = WeighedField::new(weight_field, Some(fields));
    let rows = rows.iter_mut().zip(values.chunks_exact(plan.fields.len()));
    Vectors::new(plan.tuning).run(
        #[inline(always)]
        |_| {
            for (row, values) in rows.filter(|(row, _)| row.fits) {
                let Row { line, times, .. } = *row;
                let key_values = key_fields.iter().map(|id| &values[id.index()]);
                let mut seen = SeenLine::new(line.text(), times);

                let mut weight = Decimal::ONE;
                if let Some(weigher) = &mut weigher {
                    let field = weight_field.map(|id| &values[id.index()]);
                    let key = key_values.clone();
                    let Some(found) = weigh(weigher, line, field, key, is_key_by_position) else {
                        row.fits = false;
                        continue;
                    };
                    let source = field.cloned().unwrap_or(FieldValue::plain(0..line.len));
                    let syntax = weigher.plan.syntax;
                    observed.check_weight(&mut seen, &found, &source, weighed_field, syntax);
                    weight = found.value;
                }

                for (place, value) in key_values.enumerate() {
                    if place > 0 {
                        keys.text.extend_from_slice(&plan.key.joiner);
                    }
                    value.write(line, &mut keys.text);
                }
                if let Some(distinct) = &plan.distinct {
                    distinct.append_value(line, &values[distinct.field.index()], &mut keys.text);
                }
                keys.finish_key(Weighing { weight, times });
                observed.record_counted(&seen, weight);
            }
        },
    )
}

/// Weighs the field, or else the line. It returns `None` if there is no weight, or if the weight and
/// the key could have a bearing on each other.
#[inline(always)]
fn weigh<'v>(
    weigher: &mut Weigher<'_>,
    line: PaddedText<'_>,
    field: Option<&FieldValue>,
    mut key: impl Iterator<Item = &'v FieldValue>,
    is_key_by_position: bool,
) -> Option<Weight> {
    let erases = weigher.plan.erases;
    let is_apart = |value: &FieldValue, weight: &Weight| {
        value.span.end <= weight.span.start || weight.span.end <= value.span.start
    };
    if let Some(field) = field.filter(|field| field.spelling == Spelling::Plain)
        && weigher.plan.unit.is_none()
        && let Some(weight) = weigher
            .extractor
            .weigh_bare_number(line, field.span.clone())
    {
        return (!erases || key.all(|value| is_apart(value, &weight))).then_some(weight);
    }
    let whole_line = FieldValue::plain(0..line.len);
    let weight = weigher.weigh(line, field.unwrap_or(&whole_line)).ok()?;
    // A later field might be the weight's unit, or be given another number when the weight is erased.
    let fits = if is_key_by_position {
        key.all(|value| value.span.end < weight.span.start)
    } else {
        key.all(|value| is_apart(value, &weight))
    };
    fits.then_some(weight)
}
