//! Finds members in a JSON object, and checks that it is whole.
//!
//! `serde_json` takes longer just to skip a line than a whole run takes to count it. Unlike it, this lets
//! strings hold any bytes and numbers be any word, such as Python's `NaN`.

use std::ops::Range;

use super::named::Wanted;
use super::shape::Kind;
use super::value::{Spelling, Value, string_end, unescape};
use crate::base::scan::{Padded, equal, within};

/// The recursion is bounded, so that no line can overflow the stack.
pub const DEEPEST: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    Broken,
    TooDeep,
}

/// Names as a tree: `a.b` is both the member `a.b`, and `b` in the member `a`.
#[derive(Clone, Default)]
pub struct Paths {
    steps: Vec<Step>,
    /// A bit for the length of each step's name, which rules out most members at once.
    lengths: u64,
}

#[derive(Clone)]
struct Step {
    name: Vec<u8>,
    /// The wanted name that this ends, if any.
    ends: Option<usize>,
    inner: Paths,
}

impl Paths {
    pub fn add(&mut self, name: &[u8], number: usize) {
        // Each dot doubles the ways to read a name, so only the first few may be a member's own.
        self.add_within(name, number, 8);
    }

    fn add_within(&mut self, name: &[u8], number: usize, choices: usize) {
        self.step(name).ends = Some(number);
        for (dot, choices) in memchr::memchr_iter(b'.', name).zip((0..choices.max(1)).rev()) {
            self.step(&name[..dot])
                .inner
                .add_within(&name[dot + 1..], number, choices);
        }
    }

    fn step(&mut self, name: &[u8]) -> &mut Step {
        let place = self
            .steps
            .iter()
            .position(|step| step.name == name)
            .unwrap_or_else(|| {
                self.steps.push(Step {
                    name: name.into(),
                    ends: None,
                    inner: Self::default(),
                });
                self.steps.len() - 1
            });
        self.lengths |= 1 << (name.len() % 64);
        &mut self.steps[place]
    }

    #[inline(always)]
    fn get(&self, name: &[u8]) -> Option<&Step> {
        if self.lengths >> (name.len() % 64) & 1 == 0 {
            return None;
        }
        // Names are too short to be worth a call to `memcmp`.
        let is_same = |step: &&Step| {
            step.name.len() == name.len() && step.name.iter().zip(name).all(|(a, b)| a == b)
        };
        self.steps.iter().find(is_same)
    }
}

/// Whether an object with a member starts at `at`, where there is a brace. Rust's `Debug` has
/// braces too.
#[inline(always)]
pub fn starts_object(line: Padded<'_>, at: usize) -> bool {
    let (quote, first) = next(line.text(), at + 1);
    first == b'"'
        && string_end(line, quote + 1, b'"')
            .is_none_or(|(end, _)| matches!(next(line.text(), end + 1).1, b':' | 0))
}

/// Where the next byte that is not white space is, and that byte; 0 at the end.
#[inline(always)]
fn next(text: &[u8], mut at: usize) -> (usize, u8) {
    loop {
        match text.get(at) {
            Some(&byte @ b'!'..) => return (at, byte),
            Some(b' ' | b'\t' | b'\r') => at += 1,
            _ => return (at, 0),
        }
    }
}

/// Hears of each member.
pub trait Visitor {
    /// What the visitor knows of the object that it is in.
    type Place: Copy;

    /// The place inside the member with this name.
    fn enter(&mut self, place: Self::Place, name: &[u8]) -> Self::Place;
    /// That member's value, and how deep its object lies.
    fn leave(&mut self, inner: Self::Place, value: Value, depth: usize);
    /// The place inside an array.
    fn nowhere() -> Self::Place;
}

/// Walks the object that opens at `at`, and returns where it ends.
pub fn object<V: Visitor>(
    line: Padded<'_>,
    at: usize,
    depth: usize,
    place: V::Place,
    visitor: &mut V,
) -> Result<usize, Fault> {
    let text = line.text();
    let (mut at, mut byte) = next(text, at + 1);
    if byte == b'}' {
        return Ok(at + 1);
    }
    while byte == b'"' {
        let (end, spelling) = string_end(line, at + 1, b'"').ok_or(Fault::Broken)?;
        let inner = if spelling == Spelling::Plain {
            visitor.enter(place, &text[at + 1..end])
        } else {
            let mut name = Vec::new();
            unescape(&text[at + 1..end], &mut name);
            visitor.enter(place, &name)
        };
        let (colon, b':') = next(text, end + 1) else {
            break;
        };
        let (value, end) = value(line, colon + 1, depth, inner, visitor)?;
        visitor.leave(inner, value, depth);
        (at, byte) = match next(text, end) {
            (comma, b',') => next(text, comma + 1),
            (brace, b'}') => return Ok(brace + 1),
            _ => break,
        };
    }
    Err(Fault::Broken)
}

fn array<V: Visitor>(
    line: Padded<'_>,
    mut at: usize,
    depth: usize,
    visitor: &mut V,
) -> Result<usize, Fault> {
    if let (bracket, b']') = next(line.text(), at + 1) {
        return Ok(bracket + 1);
    }
    loop {
        let (_, end) = value(line, at + 1, depth, V::nowhere(), visitor)?;
        at = match next(line.text(), end) {
            (comma, b',') => comma,
            (bracket, b']') => return Ok(bracket + 1),
            _ => return Err(Fault::Broken),
        };
    }
}

/// The value that comes next from `from` on, and where it ends.
#[inline(always)]
fn value<V: Visitor>(
    line: Padded<'_>,
    from: usize,
    depth: usize,
    place: V::Place,
    visitor: &mut V,
) -> Result<(Value, usize), Fault> {
    let (start, first) = next(line.text(), from);
    let end = match first {
        b'"' => {
            let (end, spelling) = string_end(line, start + 1, b'"').ok_or(Fault::Broken)?;
            return Ok((
                Value {
                    span: start + 1..end,
                    spelling,
                },
                end + 1,
            ));
        }
        b'{' | b'[' if depth == DEEPEST => return Err(Fault::TooDeep),
        b'{' => object(line, start, depth + 1, place, visitor)?,
        b'[' => array(line, start, depth + 1, visitor)?,
        _ => word_end(line, start).ok_or(Fault::Broken)?,
    };
    Ok((Value::plain(start..end), end))
}

/// The end of the number or constant that starts here, if one does.
#[inline(always)]
pub fn word_end(line: Padded<'_>, start: usize) -> Option<usize> {
    matches!(
        line.text().get(start)?,
        b'-' | b'0'..=b'9' | b't' | b'f' | b'n' | b'N' | b'I'
    )
    .then(|| {
        line.seek(start, |b| {
            let letters = within(b | wide::u8x16::splat(0x20), b'a', b'z');
            !(letters | within(b, b'0', b'9') | within(b, b'-', b'.') | equal(b, b'+'))
        })
    })
}

/// Collects the members' strings, numbers and constants.
pub struct Scalars<'a> {
    pub text: &'a [u8],
    pub values: Vec<(Range<usize>, Kind)>,
}

impl Visitor for Scalars<'_> {
    type Place = ();

    fn enter(&mut self, (): (), _: &[u8]) {}

    fn leave(&mut self, (): (), Value { span, .. }: Value, _: usize) {
        match self.text[span.start - 1..] {
            [b'"', ..] => self.values.push((span, Kind::String(b'"'))),
            [_, b'{' | b'[', ..] => {}
            _ => self.values.push((span, Kind::Word)),
        }
    }

    fn nowhere() {}
}

/// Offers each wanted name the members that it could mean.
pub struct Search<'a>(pub &'a mut [Wanted]);

impl<'a> Visitor for Search<'a> {
    /// The paths that go on from here, and the name that ends here.
    type Place = (Option<&'a Paths>, Option<usize>);

    #[inline(always)]
    fn enter(&mut self, (paths, _): Self::Place, name: &[u8]) -> Self::Place {
        let step = paths.and_then(|paths| paths.get(name));
        step.map_or((None, None), |step| (Some(&step.inner), step.ends))
    }

    #[inline(always)]
    fn leave(&mut self, (_, ends): Self::Place, value: Value, depth: usize) {
        if let Some(number) = ends {
            self.0[number].offer(value, depth);
        }
    }

    fn nowhere() -> Self::Place {
        (None, None)
    }
}

/// Lists the path of every member that is no object, for a message.
#[derive(Default)]
pub struct Listing {
    pub names: Vec<Vec<u8>>,
    path: Vec<Vec<u8>>,
}

impl Visitor for Listing {
    /// How many names there were on entering; none inside an array.
    type Place = Option<usize>;

    fn enter(&mut self, place: Self::Place, name: &[u8]) -> Self::Place {
        self.path.push(name.into());
        place.map(|_| self.names.len())
    }

    fn leave(&mut self, inner: Self::Place, _: Value, _: usize) {
        if inner == Some(self.names.len()) {
            self.names.push(self.path.join(&b'.'));
        }
        self.path.pop();
    }

    fn nowhere() -> Self::Place {
        None
    }
}
