//! Works out what to tell a user whose lines lack a field. The first lines of the input show the
//! likely cause.

use super::observations::Observations;
use super::table::Note;
use super::wrapper::unwrapping_command;
use crate::line::field::{Columns, FieldFinder, FieldId, Quotes, describe_broken_json, names_in};
use crate::line::filter::Filter;
use crate::line::plan::Plan;
use crate::line::weigh::WeightPlan;
use crate::text::blanks::trim;
use crate::text::escape::list;
use crate::text::scan::PaddedText;

/// How many lines may come before a header and still be taken for its title.
const MOST_TITLES: usize = 5;

const USE_HEADER: &str = "--header reads a line that names the columns";
const USE_EXCLUDE: &str = "-x can drop such lines";
const USE_DELIMITER: &str = "-d sets what separates fields";

/// The text for each blank in the wording of the notes.
pub fn advice<'a>(
    plan: &Plan,
    observed: &Observations,
    first_lines: impl Iterator<Item = PaddedText<'a>>,
) -> Vec<(&'static str, String)> {
    // Lines that a filter drops must not shape the advice, since `-g` may skip them unseen.
    let mut filter = Filter::new(&plan.filter);
    let first_lines: Vec<PaddedText<'_>> = first_lines
        .filter_map(|line| filter.keep(line))
        .filter(|line| !trim(line.text()).is_empty())
        .take(MOST_TITLES + 1)
        .collect();

    let mut names: Vec<&str> = Vec::new();
    for name in plan.fields.names() {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let unit = plan.weight.as_ref().and_then(|weight| weight.unit);
    let broken_line = PaddedText::unpadded(observed.notes.example(Note::BrokenJson));
    let key_advice = if plan.fields.has_header {
        USE_EXCLUDE
    } else {
        USE_DELIMITER
    };
    vec![
        ("{unit}", unit.map_or("", |unit| unit.name()).into()),
        (
            "{json fault}",
            describe_broken_json(broken_line).unwrap_or_default(),
        ),
        ("{weight advice}", weight_advice(plan, &first_lines).into()),
        (
            "{where advice}",
            observed.conditions.advice(plan, &first_lines),
        ),
        ("{key advice}", key_advice.into()),
        ("{names}", list(names.iter().map(|name| name.as_bytes()))),
        ("{name advice}", name_advice(&names, observed, &first_lines)),
    ]
}

/// What might help when the `-W` field has no number.
fn weight_advice(plan: &Plan, first_lines: &[PaddedText<'_>]) -> &'static str {
    let field = plan.weight.as_ref().and_then(WeightPlan::field);
    match field.filter(|&id| !plan.fields.has_header && plan.fields.name_of(id).is_none()) {
        Some(id) if starts_with_header(plan, id, first_lines) => USE_HEADER,
        Some(_) => USE_DELIMITER,
        None => USE_EXCLUDE,
    }
}

/// Whether this field has a word in some line before it has a number in any.
fn starts_with_header(plan: &Plan, id: FieldId, lines: &[PaddedText<'_>]) -> bool {
    let mut fields = FieldFinder::new(&plan.fields, plan.tuning);
    let values = lines.iter().filter_map(|&line| {
        fields.find(line);
        let value = fields.value(id, line).filter(|_| fields.has_all_names())?;
        Some(&line.text()[value.span])
    });
    values
        .take_while(|value| !value.iter().any(u8::is_ascii_digit))
        .flatten()
        .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

/// What might help when lines lack a member or a pair.
fn name_advice(names: &[&str], observed: &Observations, first_lines: &[PaddedText<'_>]) -> String {
    let unseen: Vec<&[u8]> = names
        .iter()
        .map(|name| name.as_bytes())
        .filter(|name| !observed.has_seen_name(name))
        .collect();
    if unseen.is_empty() {
        return "-g can choose the lines".into();
    }
    let missing = format!("no line has {}", list(unseen.iter().copied()));
    let unwrap = |line: &PaddedText<'_>| unwrapping_command(line.text(), &unseen);
    if let Some(command) = first_lines.iter().find_map(unwrap) {
        return format!("{missing}; to count the objects inside, pipe the input through {command}");
    }

    let names_a_column = |line: &PaddedText<'_>| {
        let has_name = |columns: &Columns| names.iter().any(|name| columns.find(name).is_some());
        names_in(*line).is_empty()
            && Columns::readings(line.text(), None, Quotes::Ignored)
                .iter()
                .any(has_name)
    };
    let present = first_lines
        .iter()
        .map(|line| names_in(*line))
        .find(|present| !present.is_empty());
    match present {
        _ if first_lines.iter().any(names_a_column) => format!("{missing}; {USE_HEADER}"),
        _ if starts_indented_object(first_lines) => {
            format!("{missing}; to count the outer objects, pipe the input through jq -c .")
        }
        Some(present) => format!(
            "{missing}; the first has {}",
            list(present.iter().map(Vec::as_slice))
        ),
        None if first_lines
            .first()
            .is_some_and(|line| looks_like_header(line.text())) =>
        {
            format!("{missing}; {USE_HEADER}")
        }
        None => format!("{missing} as a JSON member or a name=value pair"),
    }
}

/// Whether an indented object was read as lines, because it looked like a wrapper.
fn starts_indented_object(lines: &[PaddedText<'_>]) -> bool {
    matches!(lines, [first, second, ..]
        if trim(first.text()) == b"{" && trim(second.text()).starts_with(b"\""))
}

/// Whether the line has separators, and no number between them.
fn looks_like_header(line: &[u8]) -> bool {
    let is_number = |name: &String| name.starts_with(|c: char| c.is_ascii_digit());
    let readings = Columns::readings(line, None, Quotes::Ignored);
    readings
        .first()
        .is_some_and(|columns| columns.is_separated && !columns.names.iter().any(is_number))
}
