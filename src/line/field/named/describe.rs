//! Says what a line holds, for the notes on lines that lack a name.

use super::json::{self, JsonFault, Visitor};
use super::marks::{Mark, brackets_end, is_name_byte, next_mark};
use crate::line::field::value::FieldValue;
use crate::text::escape::quote;
use crate::text::scan::{PaddedText, run_start};

/// The names that a field of this line could be asked for by.
pub fn names_in(line: PaddedText<'_>) -> Vec<Vec<u8>> {
    let text = line.text();
    let mut names = Vec::new();
    let mut from = 0;
    while let Some(mark) = next_mark(line, &mut from) {
        match mark {
            Mark::Object(start) => match list_members(line, start) {
                Ok((members, end)) => {
                    names.extend(members);
                    from = end;
                }
                // No field is taken from a broken object, so its names would mislead.
                Err(_) => from = brackets_end(line, start),
            },
            Mark::Pair { name_end, .. } => {
                let start = run_start(text, name_end, |&byte| is_name_byte(byte) || byte == b'-');
                let name = &text[start..name_end];
                if name
                    .iter()
                    .any(|&byte| !byte.is_ascii_digit() && is_name_byte(byte))
                {
                    names.push(name.into());
                }
            }
        }
    }
    names
}

/// Says where the line's first broken JSON object goes wrong.
pub fn describe_broken_json(line: PaddedText<'_>) -> Option<String> {
    let mut from = 0;
    while let Some(mark) = next_mark(line, &mut from) {
        let Mark::Object(start) = mark else { continue };
        from = match list_members(line, start) {
            Ok((_, end)) => end,
            Err(JsonFault::TooDeep) => brackets_end(line, start),
            Err(JsonFault::Broken(at)) if at >= line.len => {
                return Some("the line ends before its object closes".into());
            }
            Err(JsonFault::Broken(at)) => {
                let rest = quote(&line.text()[at..]);
                return Some(format!("it goes wrong at byte {}, before {rest}", at + 1));
            }
        };
    }
    None
}

/// The dotted name of each member that has no members of its own, and where the object ends.
fn list_members(line: PaddedText<'_>, start: usize) -> Result<(Vec<Vec<u8>>, usize), JsonFault> {
    let mut listing = Listing::default();
    let end = json::walk_object(line, start, 1, Some(0), &mut listing)?;
    Ok((listing.names, end))
}

#[derive(Default)]
struct Listing {
    names: Vec<Vec<u8>>,
    /// The names of the members that the walk is inside.
    path: Vec<Vec<u8>>,
}

impl Visitor for Listing {
    /// How many names had been listed when the member was entered. It is `None` inside an array.
    type Context = Option<usize>;

    fn enter(&mut self, outer: Option<usize>, name: &[u8]) -> Option<usize> {
        self.path.push(name.into());
        outer.map(|_| self.names.len())
    }

    fn leave(&mut self, listed_before: Option<usize>, _: FieldValue, _: usize) {
        if listed_before == Some(self.names.len()) {
            self.names.push(self.path.join(&b'.'));
        }
        self.path.pop();
    }
}
