//! Works out the advice in the notes, once everything has been counted. The flags, the quoted line
//! and the first lines of the input show the likely cause.
//!
//! `names` and `positions` are for missing fields, `weight_field` for the choice of `-W`, and `stamps`
//! for time stamps. `total_regex` and `wrapper` write flags to copy. `grep` and `mixtures` word the
//! notes that are about the run as a whole.

mod grep;
mod mixtures;
mod names;
mod positions;
mod stamps;
mod total_regex;
mod weight_field;
mod wrapper;

pub use grep::nothing_matched;
pub use mixtures::notes_on_mixtures;
pub use wrapper::only_wrapper_was_counted;

use crate::notes::{Context, GivenFlags, Note, is_blank_line, sentences, tip};
use crate::pipeline::{FieldId, FieldTable, Filter, Observations, Plan, WeightPlan};
use crate::syntax::names::describe_broken_json;
use crate::text::blanks::trim;
use crate::text::escape::{plain_list, quote};
use crate::text::scan::PaddedText;
use names::{USE_HEADER, unknown_names};
use positions::{separator_tip, too_few_fields, value_of};
use stamps::stamp_advice;
use total_regex::regex_for_total;
use weight_field::{ABOUT_LAST_NUMBER, FieldTrials};
use wrapper::other_arrays;

/// How many lines may come before a header and still be taken for its title.
const MOST_TITLES: usize = 5;

/// Works out the text for each blank in the wording of the notes.
pub fn advice<'a, 'g>(
    plan: &Plan,
    given: &'g GivenFlags,
    observed: &Observations,
    first_lines: impl Iterator<Item = PaddedText<'a>>,
) -> Context<'g> {
    // Lines that a filter drops must not shape the advice, since `-g` may skip them unseen.
    let mut filter = Filter::new(&plan.filter);
    let first_lines: Vec<PaddedText<'_>> = first_lines
        .filter_map(|line| Some(line.part(filter.kept_part(line.text())?)))
        .filter(|line| !trim(line.text()).is_empty())
        .take(MOST_TITLES + 1)
        .collect();

    let mut names: Vec<&str> = Vec::new();
    for name in plan.fields.names() {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let seen = plan
        .fields
        .ids()
        .filter(|&id| had_field(observed, Note::HadField, id));
    let seen: Vec<&str> = seen.filter_map(|id| plan.fields.name_of(id)).collect();
    let is_unseen = |name: &&str| !observed.notes.has(Note::HadNames) && !seen.contains(name);
    let unseen: Vec<&str> = names.iter().copied().filter(is_unseen).collect();
    let no_field = |name: &&str| format!("no field {}", quote(name.as_bytes()));
    let (missing, name_advice) = if unseen.is_empty() {
        let missing: Vec<String> = names.iter().map(no_field).collect();
        // The bracket of an array is left over as a line only if nothing closes it.
        let advice = if observed.notes.example(Note::NoName).trim_ascii() == b"[" {
            "That bracket may open a JSON array that is never closed. If so, the objects after it were counted, but check whether the input was cut short"
        } else {
            "Other lines do have what you asked for. If these should have it too, check how they write it"
        };
        (missing.join(" or "), advice.into())
    } else {
        let missing: Vec<String> = unseen.iter().map(no_field).collect();
        let is_group = |name: &&str| {
            let extract = plan.key.extract.as_ref();
            extract.is_some_and(|extract| extract.pattern.group_named(name).is_some())
        };
        let advice = if unseen.iter().any(is_group) {
            "Only -W can name a group of -o. Give the field's number".into()
        } else {
            unknown_names(&unseen, given, &first_lines)
        };
        (missing.join(" and "), advice)
    };

    let example = |note| observed.notes.example(note);
    let unit = plan.weight.as_ref().and_then(|weight| weight.unit);
    let broken_line = PaddedText::unpadded(example(Note::BrokenJson));
    let distribution_flag = if given.has("--hist") {
        "--hist"
    } else {
        "--stats"
    };
    let totals = match observed.notes.lines(Note::Total) {
        1 => "the last line looks like a total, and was counted too".into(),
        lines => {
            format!("{lines} lines that end their inputs look like totals, and were counted too")
        }
    };
    let weight_advice = weight_advice(plan, given, example(Note::NoWeightField), &first_lines);
    let is_header_advised = weight_advice == USE_HEADER;
    let (test_flag, dropped) = match [&plan.conditions, &plan.rate_tests].map(Vec::is_empty) {
        [_, true] => ("--where", "dropped"),
        [true, false] => ("--rate", "did not pass"),
        [false, false] => ("--where or --rate", "did not pass"),
    };
    let rate_fields: Vec<FieldId> = plan.rate_tests.iter().map(|test| test.field).collect();
    let mut words = vec![
        ("test flag", test_flag.into()),
        ("dropped", dropped.into()),
        (
            "rate advice",
            too_few_fields(plan, given, &rate_fields, example(Note::NoRateField)),
        ),
        ("unit", unit.map_or("", |unit| unit.name()).into()),
        ("distribution flag", distribution_flag.into()),
        (
            "json fault",
            describe_broken_json(broken_line).unwrap_or_default(),
        ),
        ("weight advice", weight_advice),
        (
            "where advice",
            where_advice(plan, given, observed, &first_lines),
        ),
        (
            "key advice",
            too_few_fields(plan, given, plan.key.fields(), example(Note::NoKeyField)),
        ),
        (
            "distinct advice",
            distinct_advice(plan, given, example(Note::NoDistinctField), &first_lines),
        ),
        ("no field", missing),
        ("name advice", name_advice),
        ("other arrays", other_arrays(example(Note::NoArray), given)),
        (
            "pick field",
            "If another field holds the amount, pick it with -W".into(),
        ),
        (
            "split tip",
            tip("-d", "Use -d if the separator stands between fields")
                .text(given)
                .into(),
        ),
        ("totals", totals),
        ("total regex", regex_for_total(example(Note::Total))),
    ];
    words.extend(stamp_advice(plan, given, observed, &first_lines));
    let mut context = Context {
        given,
        words,
        words_of_notes: Vec::new(),
        better_advice: Vec::new(),
    };
    suggest_weight_fields(plan, observed, &first_lines, &mut context);
    // In a mixed log, some lines lack a field although the flags are right.
    for note in [
        Note::NoName,
        Note::NoKeyField,
        Note::NoDistinctField,
        Note::NoRateField,
        Note::NoWeightField,
    ] {
        let may_be_header = note == Note::NoWeightField && is_header_advised;
        let is_other_kind = !matches!(example(note).trim_ascii(), b"" | b"[") && !may_be_header;
        if observed.lines > observed.notes.lines(note) && is_other_kind {
            let advice = "Most lines do have what you asked for";
            context.better_advice.push((note, advice.into()));
        }
    }
    context
}

/// Adds the advice for each note that a `-W` could mend.
fn suggest_weight_fields(
    plan: &Plan,
    observed: &Observations,
    first_lines: &[PaddedText<'_>],
    context: &mut Context<'_>,
) {
    let is_needed = |&note: &Note| observed.notes.lines(note) > 0;
    for note in ABOUT_LAST_NUMBER.into_iter().filter(is_needed) {
        let Some(trials) = FieldTrials::new(plan, context.given, first_lines) else {
            return;
        };
        let line = observed.notes.example(note);
        let (blank, tip) = match note {
            Note::AfterSeparator => ("split tip", trials.split_tip(line)),
            _ => ("pick field", trials.pick_field_tip(note, line)),
        };
        context
            .words_of_notes
            .extend(tip.map(|tip| (note, blank, tip)));
        context
            .better_advice
            .extend(trials.usual_field_tip(line).map(|tip| (note, tip)));
    }
}

/// What might help when the `-W` field of this line has no number.
fn weight_advice(
    plan: &Plan,
    given: &GivenFlags,
    line: &[u8],
    first_lines: &[PaddedText<'_>],
) -> String {
    const CHECK: &str = "Check that -W names the right field";
    let field = plan.weight.as_ref().and_then(WeightPlan::field);
    let Some(id) = field.filter(|_| !plan.fields.has_header) else {
        return CHECK.into();
    };
    let is_by_number = plan.fields.name_of(id).is_none();
    if is_by_number && !given.has("--load") && starts_with_header(plan, id, first_lines) {
        return USE_HEADER.into();
    }
    let delimiter = plan.fields.delimiter.as_deref();
    let value = value_of(plan, delimiter, plan.fields.field(id), line);
    match value.filter(|_| !is_blank_line(line)) {
        Some(value) => {
            let tip = separator_tip(plan, &[id], line, has_digit).filter(|_| is_by_number);
            let found = format!("There the field is {}", quote(value));
            sentences([found, tip.unwrap_or_else(|| CHECK.into())])
        }
        None if is_by_number => too_few_fields(plan, given, &[id], line),
        None => CHECK.into(),
    }
}

/// What might help when this line lacks a field of `--distinct`. The names in a list are optional,
/// so no other note has dealt with them.
fn distinct_advice(
    plan: &Plan,
    given: &GivenFlags,
    line: &[u8],
    first_lines: &[PaddedText<'_>],
) -> String {
    let Some(distinct) = &plan.distinct else {
        return String::new();
    };
    let mut table = FieldTable::new(&plan.fields, plan.tuning);
    let fields = table.of_lone_line(PaddedText::unpadded(line));
    let lacking = distinct
        .fields
        .iter()
        .filter(|&&id| fields.value(id).is_none());
    let names: Vec<&str> = lacking.filter_map(|&id| plan.fields.name_of(id)).collect();
    if names.is_empty() || plan.fields.has_header {
        return too_few_fields(plan, given, &distinct.fields, line);
    }
    sentences([
        format!("That line lacks {}", plain_list(&names)),
        unknown_names(&names, given, first_lines),
    ])
}

fn had_field(observed: &Observations, fact: Note, id: FieldId) -> bool {
    observed
        .notes
        .details(fact)
        .any(|(index, _)| index as usize == id.index())
}

fn has_digit(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
}

/// Whether this field has a word in some line, and its first number in a later one.
fn starts_with_header(plan: &Plan, id: FieldId, lines: &[PaddedText<'_>]) -> bool {
    let delimiter = plan.fields.delimiter.as_deref();
    let values: Vec<&[u8]> = lines
        .iter()
        .filter_map(|line| value_of(plan, delimiter, plan.fields.field(id), line.text()))
        .collect();
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    let first_number = values.iter().position(|value| has_digit(value));
    first_number.is_some_and(|first| values[..first].concat().iter().any(is_letter))
}

/// What might help when `--where` kept no line.
fn where_advice(
    plan: &Plan,
    given: &GivenFlags,
    observed: &Observations,
    first_lines: &[PaddedText<'_>],
) -> String {
    let mut tested = plan.conditions.iter().map(|condition| condition.field);
    let Some(id) = tested.find(|&id| !had_field(observed, Note::HadTestedField, id)) else {
        return "Check the spelling and the case of the value in the test".into();
    };
    let example = observed.notes.example(Note::WhereDroppedAll);
    sentences(
        match plan.fields.name_of(id).filter(|_| !plan.fields.has_header) {
            Some(name) => [
                format!("No line has a field {}", quote(name.as_bytes())),
                unknown_names(&[name], given, first_lines),
            ],
            None => [
                format!("No line has field {}", plan.fields.field(id)),
                too_few_fields(plan, given, &[id], example),
            ],
        },
    )
}
