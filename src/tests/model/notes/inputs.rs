//! The notes on an input's bytes, and on a total at its end.

use num_bigint::BigInt;

use crate::notes::Note;
use crate::tests::model::lines::Line;
use crate::tests::model::options::Options;
use crate::tests::model::regexes::fixed;

/// The notes that a line gets whether or not it is counted.
pub fn on_input(line: &Line) -> impl Iterator<Item = Note> {
    let text = &line.text;
    // `find -print0` writes no line end. If one was added, there must be two names of some length.
    let is_list = fixed!(r"(?-u)^[^\x00]+\x00").is_match(text)
        && (!line.is_ended
            || fixed!(r"(?s-u)[^\x00]{{2}}\x00.*[^\x00]{{2}}.*\x00$").is_match(text));
    let is_text = fixed!(r"^[^\x00]*$").is_match(text);
    let bytes = if is_list {
        Note::NulSeparated
    } else {
        Note::NotText
    };
    let notes = [
        line.follows_hole.then_some(Note::Hole),
        (!is_text).then_some(bytes),
    ];
    notes.into_iter().flatten()
}

/// A line of an input, with its weight if it was counted by a number.
pub struct Row {
    pub text: Vec<u8>,
    pub weight: Option<BigInt>,
}

/// Finds a last line that calls itself a total, and whose `-W` field is the sum of the others.
/// Lines with no letter or digit, such as a closing rule, may come after it.
pub fn closing_total<'a>(rows: &'a [Row], options: &Options) -> Option<&'a [u8]> {
    options.weight_field?;
    let last = rows
        .iter()
        .rposition(|row| fixed!("[[:alnum:]]").is_match(&row.text))?;
    let text = &rows[last].text;
    let total = rows[last].weight.as_ref()?;
    let others = rows[..last].iter().filter_map(|row| row.weight.as_ref());
    let is_total = fixed!("(?i-u)(^|[^a-z])(total|sum|gesamt)").is_match(text)
        && others.clone().count() >= 2
        && *total != BigInt::ZERO
        && *total == others.sum::<BigInt>();
    is_total.then_some(text)
}
