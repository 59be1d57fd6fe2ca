//! Fields by name: the members of a line's JSON object, and the pairs in its text.

use std::ops::Range;

use super::json::{self, DEEPEST, Fault};
use super::marks::{Mark, PairValue, brackets_end, next_mark};
use super::members::{Listing, Paths, Scalars, Search};
use super::shape::{Kind, LineTemplate};
use super::value::FieldValue;
use crate::text::scan::{PaddedText, before, equal, run_start};

/// How well a value answers to a name; the least wins. A member's rank is its depth.
const PAIR: usize = DEEPEST + 1;
/// A pair within a word, as in a URL's query.
const INNER_PAIR: usize = PAIR + 1;
const MISSING: usize = usize::MAX;
/// Learning a shape is slow, so a log of many shapes must do it seldom.
const RELEARN: usize = if cfg!(test) { 2 } else { 256 };

#[derive(Clone)]
pub struct Wanted {
    name: Vec<u8>,
    value: FieldValue,
    rank: usize,
    /// The value and its rank before the current object, which may yet prove to be broken.
    earlier: (FieldValue, usize),
}

impl Wanted {
    #[inline(always)]
    pub fn offer(&mut self, value: FieldValue, rank: usize) {
        if rank < self.rank {
            (self.value, self.rank) = (value, rank);
        }
    }
}

#[derive(Clone, Default)]
pub struct Named {
    wanted: Vec<Wanted>,
    paths: Paths,
    /// A bit for the last byte of each name, which rules out most pairs at once.
    last_bytes: u64,
    shape: Option<LineTemplate>,
    /// How many lines had all the names, but not that shape.
    parsed: usize,
    /// What was wrong with the last line's object, if anything.
    pub fault: Option<Fault>,
}

impl Named {
    /// Returns the name's number.
    pub fn add(&mut self, name: &str) -> usize {
        let name = name.as_bytes();
        self.wanted
            .iter()
            .position(|wanted| wanted.name == name)
            .unwrap_or_else(|| {
                self.paths.add(name, self.wanted.len());
                self.last_bytes |= 1 << (name.last().unwrap_or(&0) % 64);
                self.wanted.push(Wanted {
                    name: name.into(),
                    value: FieldValue::plain(0..0),
                    rank: MISSING,
                    earlier: (FieldValue::plain(0..0), MISSING),
                });
                self.wanted.len() - 1
            })
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.wanted.iter().map(|wanted| &wanted.name[..])
    }

    /// In the last line searched.
    #[inline(always)]
    pub fn value(&self, number: usize) -> Option<&FieldValue> {
        Some(&self.wanted[number])
            .filter(|wanted| wanted.rank != MISSING)
            .map(|wanted| &wanted.value)
    }

    /// Says whether the line has all the names.
    #[inline(never)]
    pub fn search(&mut self, line: PaddedText<'_>) -> bool {
        let take = |number: usize, value: FieldValue| {
            (self.wanted[number].value, self.wanted[number].rank) = (value, 0)
        };
        if self
            .shape
            .as_ref()
            .is_some_and(|shape| shape.read(line, take))
        {
            return true;
        }
        let has_all = self.parse(line);
        if has_all && self.parsed.is_multiple_of(RELEARN) {
            self.shape = self.shape_of(line);
        }
        self.parsed += usize::from(has_all);
        has_all
    }

    /// The shape of a line that has just been parsed.
    #[cold]
    fn shape_of(&self, line: PaddedText<'_>) -> Option<LineTemplate> {
        let (text, mut from) = (line.text(), 0);
        let mut scalars = Scalars {
            text,
            values: Vec::new(),
        };
        // Whether `{"` starts an object depends on the text after it, values included. So the only
        // such braces that a shape may have are those that did start one.
        let opens_with_quote = |span: Range<usize>| {
            memchr::memchr_iter(b'{', &text[span.clone()]).any(|at| {
                text[span.start + at + 1..]
                    .trim_ascii_start()
                    .starts_with(b"\"")
            })
        };
        loop {
            let searched_from = from;
            let mark = next_mark(line, &mut from);
            let searched_to = match &mark {
                Some(Mark::Object(at)) => *at,
                Some(Mark::Pair { name_end, .. }) => *name_end,
                None => text.len(),
            };
            if searched_from < searched_to && opens_with_quote(searched_from..searched_to) {
                return None;
            }
            let Some(mark) = mark else { break };
            let previous = scalars.values.last().map_or(0, |(span, _)| span.end);
            match mark {
                Mark::Object(at) => from = json::object(line, at, 1, (), &mut scalars).ok()?,
                // In `a=b = c`, a value is also a name.
                Mark::Pair { name_end, .. } if name_end <= previous => return None,
                Mark::Pair { value, .. } => scalars.values.push(match &value {
                    PairValue::Quoted(FieldValue { span, .. }) => {
                        (span.clone(), Kind::String(text[span.end]))
                    }
                    PairValue::Bare(_) => (value.read(line).span, Kind::Bare),
                }),
            }
        }
        // A name with a space or a quote in it could reach back into a value.
        let is_one_word = |wanted: &Wanted| !wanted.name.iter().any(|byte| b" \"'".contains(byte));
        let wanted: Vec<_> = self
            .wanted
            .iter()
            .map(|wanted| wanted.value.span.clone())
            .collect();
        LineTemplate::of(line, &scalars.values, &wanted)
            .filter(|_| self.wanted.iter().all(is_one_word))
    }

    fn parse(&mut self, line: PaddedText<'_>) -> bool {
        let Self {
            wanted,
            paths,
            last_bytes,
            fault,
            ..
        } = self;
        wanted.iter_mut().for_each(|wanted| wanted.rank = MISSING);
        *fault = None;
        let (text, mut from) = (line.text(), 0);
        while let Some(mark) = next_mark(line, &mut from) {
            match mark {
                Mark::Object(at) => {
                    for wanted in wanted.iter_mut() {
                        wanted.earlier = (wanted.value.clone(), wanted.rank);
                    }
                    match json::object(line, at, 1, (Some(&*paths), None), &mut Search(wanted)) {
                        Ok(end) => from = end,
                        Err(cause) => {
                            // What was found in it may be cut short, or belong to another line.
                            for wanted in wanted.iter_mut() {
                                (wanted.value, wanted.rank) = wanted.earlier.clone();
                            }
                            (from, *fault) = (brackets_end(line, at), Some(cause));
                        }
                    }
                }
                Mark::Pair { name_end, value }
                    if *last_bytes >> (text[name_end - 1] % 64) & 1 == 1 =>
                {
                    for wanted in wanted.iter_mut().filter(|wanted| wanted.rank > PAIR) {
                        if let Some(rank) = rank_of(&wanted.name, &text[..name_end]) {
                            wanted.offer(value.read(line), rank);
                        }
                    }
                    // Only a member could outrank these.
                    if wanted.iter().all(|wanted| wanted.rank <= PAIR)
                        && line.seek(from, |b| equal(b, b'{')) == line.len
                    {
                        return true;
                    }
                }
                Mark::Pair { .. } => {}
            }
        }
        wanted.iter().all(|wanted| wanted.rank != MISSING)
    }
}

/// Says where the line's first broken JSON object goes wrong, for a message.
pub fn describe_broken_json(line: PaddedText<'_>) -> Option<String> {
    let mut from = 0;
    while let Some(mark) = next_mark(line, &mut from) {
        let Mark::Object(start) = mark else { continue };
        from = match json::object(line, start, 1, Some(0), &mut Listing::default()) {
            Ok(end) => end,
            Err(Fault::TooDeep) => brackets_end(line, start),
            Err(Fault::Broken(at)) if at >= line.len => {
                return Some("the line ends before its object closes".into());
            }
            Err(Fault::Broken(at)) => {
                let rest = crate::text::escape::quote(&line.text()[at..]);
                return Some(format!("it goes wrong at byte {}, before {rest}", at + 1));
            }
        };
    }
    None
}

/// The names that a line has, for a message.
pub fn names_in(line: PaddedText<'_>) -> Vec<Vec<u8>> {
    let (text, mut from, mut listing) = (line.text(), 0, Listing::default());
    while let Some(mark) = next_mark(line, &mut from) {
        match mark {
            Mark::Object(at) => {
                let known = listing.names.len();
                from = json::object(line, at, 1, Some(0), &mut listing).unwrap_or_else(|_| {
                    // No field is taken from a broken object, so its names would mislead.
                    listing.forget_after(known);
                    brackets_end(line, at)
                })
            }
            Mark::Pair { name_end, .. } => {
                let name =
                    &text[run_start(text, name_end, |byte| is_of_a_name(*byte) || *byte == b'-')
                        ..name_end];
                listing.names.extend(
                    name.iter()
                        .any(|byte| !byte.is_ascii_digit() && is_of_a_name(*byte))
                        .then(|| name.into()),
                );
            }
        }
    }
    listing.names
}

/// Whether `head` ends in the name, standing alone, and how well.
#[inline(always)]
fn rank_of(name: &[u8], head: &[u8]) -> Option<usize> {
    let start = head.len().checked_sub(name.len())?;
    if !head[start..].iter().zip(name).all(|(a, b)| a == b) {
        return None;
    }
    match before(head, start, 1) {
        b' ' | b'\t' | b'{' | b'(' | b'[' | b',' | b';' | b'|' => Some(PAIR),
        b'-' if is_of_a_name(before(head, start, 2)) => None,
        previous => (!is_of_a_name(previous)).then_some(INNER_PAIR),
    }
}

fn is_of_a_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || byte == b'_' || byte == b'.'
}
