//! The route [`PlainFields`](super::fast_routes::Route::PlainFields): the key is one field or a few,
//! and the weight, if there is one, is a field that holds nothing but a number.

use super::field::Spelling;
use super::general_route::{Steps, WeighedKeys, Weighing, count_line};
use crate::decimal::Decimal;
use crate::notes::{Observations, SeenLine};
use crate::sys::vectors::Vectors;
use crate::text::scan::PaddedText;
use crate::tuning::line::MOST_MISFITS_PER_PASS;

/// A line that does not fit takes the general route, which searches it again. So if many do not fit,
/// the rest of the pass goes there at once.
#[inline(never)]
pub fn count_plain_fields<'a>(
    steps: &mut Steps<'_>,
    mut lines: impl Iterator<Item = (PaddedText<'a>, u64)>,
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) {
    Vectors::new(steps.plan.tuning).run(
        #[inline(always)]
        |_| {
            let mut misfits = 0;
            for (line, times) in lines.by_ref() {
                if try_plain_line(steps, line, times, keys, observed).is_none() {
                    keys.abandon_key();
                    count_line(steps, line, times, keys, observed);
                    misfits += 1;
                    if misfits == MOST_MISFITS_PER_PASS {
                        break;
                    }
                }
            }
        },
    );
    for (line, times) in lines {
        count_line(steps, line, times, keys, observed);
    }
}

/// Does what [`count_line`] would, or else returns `None` with only a part of a key written.
#[inline(always)]
fn try_plain_line(
    steps: &mut Steps<'_>,
    line: PaddedText<'_>,
    times: u64,
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) -> Option<()> {
    let fields = steps.fields.as_mut()?;
    let found = fields.find_if_plain(line)?;
    let mut seen = SeenLine::new(line.text(), times);

    let mut weight = Decimal::ONE;
    let mut erased = 0..0;
    if let Some(weigher) = &mut steps.weigher {
        let field = fields.value_from_found(found, weigher.plan.field()?, line)?;
        if field.spelling != Spelling::Plain {
            return None;
        }
        let number = weigher
            .extractor
            .weigh_bare_number(line, field.span.clone())?;
        if weigher.plan.erases {
            if fields.would_be_renumbered(&line.text()[field.span.clone()]) {
                return None;
            }
            erased = field.span.clone();
        }
        observed.check_weight(&mut seen, &number, field.span, weigher, Some(fields));
        weight = number.value;
    }

    let plan = &steps.plan.key;
    for (place, &id) in plan.fields().iter().enumerate() {
        let field = fields.value_from_found(found, id, line)?;
        if field.span.start < erased.end && erased.start < field.span.end {
            return None;
        }
        if place > 0 {
            keys.text.extend_from_slice(&plan.joiner);
        }
        field.write(line, None, &mut keys.text);
    }

    if let Some(distinct) = &steps.plan.distinct {
        let value = fields.value_from_found(found, distinct.field, line)?;
        distinct.append_value(line, &value, &mut keys.text);
    }

    keys.finish_key(Weighing { weight, times });
    observed.record_names_found(fields);
    observed.record_counted(&seen, weight);
    Some(())
}
