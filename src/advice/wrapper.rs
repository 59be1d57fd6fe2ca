//! Finds the `jq` command that takes objects out of a wrapper, such as `{"items":[…]}`.

use std::fmt::Write;

use crate::notes::Note;
use crate::pipeline::{Observations, Plan};
use crate::syntax::json::{Piece, find_piece};
use crate::text::scan::PaddedText;

/// A wrapper is not followed further than this, since its command would be too long to read.
const DEEPEST: usize = 16;

/// One step of the way from the top of a document to a value.
#[derive(Clone, Copy, PartialEq)]
enum Step<'a> {
    /// A member, with its name as written, in quotes.
    Member(&'a [u8]),
    Element,
}

/// A note, if the input is one object that has the names itself but also wraps objects that have
/// them, as the list of `kubectl get -o json` has a `kind`. Only the outer object was counted.
pub fn only_wrapper_was_counted<'a>(
    plan: &Plan,
    observed: &Observations,
    first_lines: impl Iterator<Item = PaddedText<'a>>,
) -> Option<String> {
    let lines = first_lines.map(PaddedText::text);
    let lines: Vec<_> = lines
        .filter(|line| !line.trim_ascii().is_empty())
        .take(2)
        .collect();
    let ([line], 1) = (&lines[..], observed.lines) else {
        return None;
    };
    // Other lines may have come after the first few, and been skipped.
    if observed.notes.has(Note::NoName) || observed.notes.has(Note::BrokenJson) {
        return None;
    }
    let names: Vec<_> = plan.fields.names().map(str::as_bytes).collect();
    let command = unwrapping_command(line, &names)?;
    Some(format!(
        "counted one JSON object, but the objects inside it have that field too. To count those, pipe the input through {command}"
    ))
}

/// The command that prints the objects of an array or a map in this line, if they have one of the
/// names. The one nearest the top wins. Only the start of a long line is kept, so it need not be whole.
pub fn unwrapping_command(line: &[u8], names: &[&[u8]]) -> Option<String> {
    if !matches!(line.trim_ascii_start(), [b'{' | b'[', ..]) {
        return None;
    }
    let mut path = Vec::new();
    let mut best: Option<Vec<Step<'_>>> = None;
    let mut siblings = Siblings::default();
    let mut last_string: &[u8] = &[];
    find_piece(PaddedText::unpadded(line), 0, |piece| {
        match piece {
            Piece::OpenObject => path.push(Step::Member(&[])),
            Piece::OpenArray => path.push(Step::Element),
            Piece::Close => drop(path.pop()),
            Piece::Colon => {
                if let [outer @ .., Step::Member(member)] = &mut path[..] {
                    *member = last_string;
                    if let [parent @ .., last] = &*outer
                        && outer.len() < best.as_ref().map_or(DEEPEST, Vec::len)
                        && starts_a_name(last_string, names)
                        && (*last == Step::Element || siblings.make_a_map(parent, *last))
                    {
                        best = Some([parent, &[Step::Element]].concat());
                    }
                }
            }
            Piece::String(string) => last_string = string,
        }
        false
    });
    Some(format!("jq -c '{}'", jq_filter(&best?)?))
}

/// The members of one object whose values have a wanted name.
#[derive(Default)]
struct Siblings<'a> {
    parent: Vec<Step<'a>>,
    members: Vec<Step<'a>>,
}

impl<'a> Siblings<'a> {
    /// Adds a member, and says whether there are now enough to take their object for a map. At the
    /// top, two are more likely to be parts of one record, such as a request and its response.
    fn make_a_map(&mut self, parent: &[Step<'a>], member: Step<'a>) -> bool {
        if self.parent != parent {
            self.parent = parent.to_vec();
            self.members.clear();
        }
        if !self.members.contains(&member) {
            self.members.push(member);
        }
        self.members.len() >= if parent.is_empty() { 3 } else { 2 }
    }
}

/// Whether this quoted member is one of the names, or the part of one before a dot.
fn starts_a_name(member: &[u8], names: &[&[u8]]) -> bool {
    serde_json::from_slice::<String>(member).is_ok_and(|member| {
        let rests = names
            .iter()
            .map(|name| name.strip_prefix(member.as_bytes()));
        rests.flatten().any(|rest| matches!(rest, [] | [b'.', ..]))
    })
}

/// Spells the path for jq, with nothing in it that could end single quotes or drive a terminal.
fn jq_filter(path: &[Step<'_>]) -> Option<String> {
    let mut filter = String::new();
    let mut is_in_array = false;
    for step in path {
        match step {
            Step::Member(name) => {
                push_member(&serde_json::from_slice::<String>(name).ok()?, &mut filter)
            }
            // Some elements of an outer array may lack the inner one, which would stop jq.
            Step::Element if is_in_array => filter += "[]?",
            Step::Element => filter += "[]",
        }
        is_in_array |= matches!(step, Step::Element);
    }
    if !filter.starts_with('.') {
        filter.insert(0, '.');
    }
    Some(filter)
}

fn push_member(name: &str, filter: &mut String) {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_plain) {
        let _ = write!(filter, ".{name}");
        return;
    }
    *filter += "[\"";
    for unit in name.encode_utf16() {
        let _ = match char::from_u32(unit.into()) {
            Some(c) if is_plain(c) || " -./:@".contains(c) => filter.write_char(c),
            _ => write!(filter, "\\u{unit:04x}"),
        };
    }
    *filter += "\"]";
}
