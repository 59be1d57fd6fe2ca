//! The general route from a line to its key and weight. It handles every flag.

use super::bucket::Bucketer;
use super::condition::Tester;
use super::field::{FieldFinder, LineKind};
use super::filter::Filter;
use super::key::KeyBuilder;
use super::plan::Plan;
use super::weigh::{Fallback, Weigher, WeightSource};
use super::weight::{NoWeight, Weight};
use crate::decimal::Decimal;
use crate::notes::{Note, Observations, SeenLine, WeighedField};
use crate::syntax::value::FieldValue;
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;

/// What a route makes of some lines: the key of each that is counted, and its weight.
pub type WeighedKeys = KeyList<Weighing>;

#[derive(Clone, Copy, Default)]
pub struct Weighing {
    /// The weight of one line.
    pub weight: Decimal,
    /// How many such lines there were.
    pub times: u64,
}

/// One worker's state for each step of the plan. A step that the plan lacks is `None`.
pub struct Steps<'p> {
    pub plan: &'p Plan,
    pub filter: Filter,
    pub fields: Option<FieldFinder<'p>>,
    tester: Option<Tester>,
    pub bucketer: Option<Bucketer<'p>>,
    pub weigher: Option<Weigher<'p>>,
    /// Under `--by-file`, the name of the input that the lines come from.
    pub file_name: Option<&'p [u8]>,
    pub key: KeyBuilder<'p>,
    /// The text that `-o` searches, where it runs before the weight is known.
    searched: Vec<u8>,
}

impl<'p> Steps<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            filter: Filter::new(&plan.filter),
            fields: (!plan.fields.is_empty()).then(|| FieldFinder::new(&plan.fields, plan.tuning)),
            tester: (!plan.conditions.is_empty()).then(|| Tester::new(&plan.conditions)),
            bucketer: plan.bucket.as_ref().map(Bucketer::new),
            weigher: plan
                .weight
                .as_ref()
                .map(|weight| Weigher::new(weight, plan.tuning)),
            file_name: None,
            key: KeyBuilder::new(&plan.key, plan.tuning),
            searched: Vec::new(),
        }
    }
}

/// Takes a line that was seen `times` over through every step. If it is counted, its key and weight
/// are added to `keys`.
#[inline(never)]
pub fn count_line(
    steps: &mut Steps<'_>,
    line: PaddedText<'_>,
    times: u64,
    keys: &mut WeighedKeys,
    observed: &mut Observations,
) {
    let Steps {
        plan,
        filter,
        fields,
        tester,
        bucketer,
        weigher,
        file_name,
        key,
        searched,
    } = steps;

    // Filter.
    let Some(kept) = filter.kept_span(line) else {
        return observed.record_filtered_out(times);
    };
    let untrimmed = line;
    let mut line = untrimmed.part(kept.clone());
    let mut seen = SeenLine::new(line.text(), times);

    // Find the fields, and test them.
    if let Some(fields) = fields {
        if fields.find_in_part(untrimmed, kept) == LineKind::NotARow {
            return;
        }
        if fields.lacks_column {
            return observed.record_no_key(&seen, Note::NoColumn);
        }
        if tester
            .as_mut()
            .is_some_and(|tester| !tester.keeps(line, fields, &mut seen, observed))
        {
            return;
        }
        if !fields.has_all_names() {
            return observed.record_missing_names(&seen, fields);
        }
        observed.check_fields(&mut seen, line, fields);
    }

    // Find the time bucket.
    if let Some(bucketer) = bucketer
        && let Err(notes) = bucketer.place(line, fields.as_ref(), observed)
    {
        if key.is_unmatched_before_weighing(line, fields.as_mut(), searched) {
            return observed.record_no_key(&seen, Note::NoMatch);
        }
        return observed.notes.add(notes | Note::Matched, seen.text, times);
    }

    // Weigh.
    let mut weight = Decimal::ONE;
    let mut erasure = None;
    if let Some(weigher) = weigher {
        let source = match weigher.plan.source {
            WeightSource::Line => FieldValue::plain(0..line.len),
            WeightSource::Field(id) => {
                let value = fields.as_ref().and_then(|fields| fields.value(id, line));
                value.unwrap_or(FieldValue::plain(0..0))
            }
            WeightSource::Group => {
                let Some(text) = key.text_to_search(line, fields.as_mut(), searched) else {
                    return observed.record_no_key(&seen, Note::NoKeyField);
                };
                let Some(group) = key.find_weight_group(text) else {
                    return observed.record_no_key(&seen, Note::NoMatch);
                };
                // The weight and the key both come from this text now, so notes quote it too.
                line = text;
                seen.text = text.text();
                FieldValue::plain(group)
            }
        };
        match read_weight(weigher, line, &source, fields.as_ref(), plan) {
            Ok(found) if weigher.plan.is_in_range(&found) => {
                let field = WeighedField::new(weigher.plan.field(), fields.as_ref());
                observed.check_weight(&mut seen, &found, &source, field, weigher.plan.syntax);
                weight = found.value;
                erasure = weigher.plan.erasure(&found);
            }
            Ok(_) => {
                return observed.record_out_of_range(|| key.is_unmatched(line, fields.as_mut()));
            }
            Err(cause) => match weigher.fallback(cause, line) {
                Fallback::WeighsOne(doubts) => seen.doubts |= doubts,
                Fallback::LeftOut(note) => {
                    return observed
                        .record_no_weight(&seen, note, || key.is_unmatched(line, fields.as_mut()));
                }
            },
        }
    }

    // Build the key.
    if let Some(bucketer) = bucketer {
        plan.key.leading.write(0, bucketer.label(), &mut keys.text);
    }
    if let Some(name) = file_name {
        let place = usize::from(bucketer.is_some());
        plan.key.leading.write(place, name, &mut keys.text);
    }
    if let Err(note) = key.write(line, fields.as_mut(), erasure.as_ref(), &mut keys.text) {
        keys.abandon_key();
        return observed.record_no_key(&seen, note);
    }

    if let (Some(distinct), Some(fields)) = (&plan.distinct, fields) {
        let Some(value) = fields.value(distinct.field, line) else {
            keys.abandon_key();
            return observed.record_no_key(&seen, Note::NoDistinctField);
        };
        distinct.append_value(line, &value, &mut keys.text);
    }

    // Count.
    if let Some(bucketer) = bucketer {
        seen.doubts |= bucketer.doubts;
        observed.offsets.add(bucketer.offset());
    }
    keys.finish_key(Weighing { weight, times });
    observed.record_counted(&seen, weight);
}

/// Weighs `source`, and keeps a field of the key from being read as its unit.
#[inline]
fn read_weight(
    weigher: &mut Weigher<'_>,
    line: PaddedText<'_>,
    source: &FieldValue,
    fields: Option<&FieldFinder<'_>>,
    plan: &Plan,
) -> Result<Weight, NoWeight> {
    // A group of `-o` lies in other text than the line that was split.
    let fields = fields.filter(|_| !matches!(weigher.plan.source, WeightSource::Group));
    let end = fields.and_then(|fields| {
        weigher.number_before_key(line, &source.span, plan.key.fields(), fields)
    });
    match end {
        Some(end) => weigher
            .extractor
            .weigh(&line.text()[..end], source.span.start..end),
        None => weigher.weigh(line, source),
    }
}
