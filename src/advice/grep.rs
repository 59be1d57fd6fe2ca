//! Notices when `-g` dropped every line, which is more often a misspelt regex than a true answer.

use crate::notes::Note;
use crate::pipeline::{FilterPlan, Observations};
use crate::text::blanks::trim;
use crate::text::escape::quote;
use crate::text::scan::PaddedText;

/// The note, if there were lines and `-g` matched none. It quotes the first line and not the
/// shortest, because `-g` drops most lines without looking at them one by one.
pub fn nothing_matched<'a>(
    filter: &FilterPlan,
    observed: &Observations,
    mut first_lines: impl Iterator<Item = PaddedText<'a>>,
) -> Option<String> {
    let count = observed.lines_filtered_out;
    if filter.grep.is_empty() || count == 0 || observed.notes.has(Note::GrepMatched) {
        return None;
    }
    let lines = if count == 1 {
        "the only line".into()
    } else {
        format!("all {count} lines")
    };
    let first = first_lines.find(|line| !trim(line.text()).is_empty());
    let example = first.map_or(String::new(), |line| {
        format!(", such as {}", quote(line.text()))
    });
    Some(format!(
        "-g dropped {lines}{example}. Check the spelling and the case of its regex"
    ))
}
