//! Says what a line holds, for the notes on lines that lack a name.

use super::marks::{PairValue, is_name_byte, plain_name_start};
use super::outline::{Form, Outline};
use crate::syntax::json::{JsonFault, Visitor, walk_object};
use crate::syntax::value::FieldValue;
use crate::text::escape::quote;
use crate::text::scan::PaddedText;

/// A name that a line has.
struct Listed {
    name: Vec<u8>,
    /// A place in the line that puts it in order with the others.
    position: usize,
    /// Its value, if that is a string.
    string: Option<FieldValue>,
    /// Whether it is written `name: value`, as much ordinary prose is too.
    may_be_prose: bool,
}

/// The names that a field of this line could be asked for by.
pub fn names_in(line: PaddedText<'_>) -> Vec<Vec<u8>> {
    let mut names = Vec::new();
    for outer in list_names(line) {
        let mut text = Vec::new();
        if let Some(string) = &outer.string {
            string.write(line, &mut text);
        }
        names.push(outer.name.clone());
        let inner = list_names(PaddedText::unpadded(&text));
        let inner = inner.iter().filter(|inner| !inner.may_be_prose);
        names.extend(inner.map(|inner| [&outer.name[..], &inner.name].join(&b'.')));
    }
    names
}

/// The names of the line's members and pairs, in order.
fn list_names(line: PaddedText<'_>) -> Vec<Listed> {
    let text = line.text();
    let mut names = Vec::new();
    let mut outline = Outline::default();
    outline.read(line, |start| {
        // No field is taken from a broken object, so its names would mislead.
        let (members, end) = list_members(line, start).ok()?;
        names.extend(members);
        Some(end)
    });
    for pair in &outline.pairs {
        let name = match pair.form {
            Form::QuotedName => &text[pair.name.start + 1..pair.name.end - 1],
            _ => &text[plain_name_start(text, pair.name.end)..pair.name.end],
        };
        if (name.iter()).any(|&byte| !byte.is_ascii_digit() && is_name_byte(byte)) {
            names.push(Listed {
                name: name.into(),
                position: pair.name.end,
                string: match &pair.value {
                    PairValue::Quoted(value) => Some(value.clone()),
                    PairValue::Bare(_) => None,
                },
                may_be_prose: pair.form == Form::Colon,
            });
        }
    }
    names.sort_by_key(|listed| listed.position);
    names
}

/// Says where the line's first broken JSON object goes wrong.
pub fn describe_broken_json(line: PaddedText<'_>) -> Option<String> {
    let mut broken_at = None;
    Outline::default().read(line, |start| {
        let walked = list_members(line, start);
        if let Err(JsonFault::Broken(at)) = walked {
            broken_at.get_or_insert(at);
        }
        walked.ok().map(|(_, end)| end)
    });
    let at = broken_at?;
    if at >= line.len {
        return Some("The line ends before its object closes".into());
    }
    let rest = quote(&line.text()[at..]);
    Some(format!("It goes wrong at byte {}, before {rest}", at + 1))
}

/// The dotted name of each member that has no members of its own, and where the object ends.
fn list_members(line: PaddedText<'_>, start: usize) -> Result<(Vec<Listed>, usize), JsonFault> {
    let mut listing = Listing {
        text: line.text(),
        names: Vec::new(),
        path: Vec::new(),
    };
    let end = walk_object(line, start, 1, Some(0), &mut listing)?;
    Ok((listing.names, end))
}

struct Listing<'a> {
    text: &'a [u8],
    names: Vec<Listed>,
    /// The names of the members that the walk is inside.
    path: Vec<Vec<u8>>,
}

impl Visitor for Listing<'_> {
    /// How many names had been listed when the member was entered. It is `None` inside an array.
    type Context = Option<usize>;

    fn enter(&mut self, outer: Option<usize>, name: &[u8]) -> Option<usize> {
        self.path.push(name.into());
        outer.map(|_| self.names.len())
    }

    fn leave(&mut self, listed_before: Option<usize>, value: FieldValue, _: usize) {
        if listed_before == Some(self.names.len()) {
            self.names.push(Listed {
                name: self.path.join(&b'.'),
                position: value.span.start,
                string: (self.text[value.span.start - 1] == b'"').then_some(value),
                may_be_prose: false,
            });
        }
        self.path.pop();
    }
}
