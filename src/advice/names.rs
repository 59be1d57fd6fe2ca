//! Works out what to tell a user who asked for a field by a name that no line has.

use super::wrapper::unwrapping_advice;
use crate::notes::{GivenFlags, sentences};
use crate::syntax::names::names_in;
use crate::syntax::quotes::Quotes;
use crate::table::Columns;
use crate::text::blanks::trim;
use crate::text::escape::plain_list;
use crate::text::scan::PaddedText;
use crate::text::similar::did_you_mean;

pub const USE_HEADER: &str = "Use --header if the input starts with a line that names its columns";

/// What might help, judging by the first lines of the input.
pub fn unknown_names(unseen: &[&str], given: &GivenFlags, lines: &[PaddedText<'_>]) -> String {
    let unwrap = |line: &PaddedText<'_>| unwrapping_advice(line.text(), unseen, given);
    if let Some(advice) = lines.iter().find_map(unwrap) {
        return advice;
    }
    let may_suggest_header = !given.has("--header") && !given.has("--load");
    let names_a_column = |line: &PaddedText<'_>| {
        let has_name = |columns: &Columns| unseen.iter().any(|name| columns.find(name).is_some());
        let readings = Columns::readings(line.text(), None, Quotes::Ignored);
        names_in(*line).is_empty() && readings.iter().any(has_name)
    };
    if may_suggest_header && lines.iter().any(names_a_column) {
        return USE_HEADER.into();
    }
    if starts_indented_object(lines) {
        return "To count the outer objects, pipe the input through jq -c .".into();
    }

    let names: Vec<Vec<Vec<u8>>> = lines.iter().map(|line| names_in(*line)).collect();
    if let Some(place) = names.iter().position(|names| !names.is_empty()) {
        let line = if place == 0 {
            "The first line"
        } else {
            "The first line with names"
        };
        return sentences([
            did_you_mean(unseen, &names.concat()).unwrap_or_default(),
            format!("{line} has: {}", plain_list(&names[place])),
        ]);
    }
    match lines.first().and_then(|line| header_names(line.text())) {
        Some(columns) if may_suggest_header => sentences([
            did_you_mean(unseen, &columns).unwrap_or_default(),
            format!("Use --header if the first line names the columns: {}", plain_list(&columns)),
        ]),
        _ if lines.is_empty() => String::new(),
        _ => "The first lines have no JSON members or name=value pairs. Give the field's number in place of a name".into(),
    }
}

/// Whether an indented object was read as lines, because it looked like a wrapper.
fn starts_indented_object(lines: &[PaddedText<'_>]) -> bool {
    matches!(lines, [first, second, ..]
        if trim(first.text()) == b"{" && trim(second.text()).starts_with(b"\""))
}

/// The names in the line, if it has separators and no number between them.
fn header_names(line: &[u8]) -> Option<Vec<String>> {
    let is_number = |name: &String| name.starts_with(|c: char| c.is_ascii_digit());
    let columns = Columns::readings(line, None, Quotes::Ignored)
        .into_iter()
        .next()?;
    (columns.is_separated && !columns.names.iter().any(is_number)).then_some(columns.names)
}
