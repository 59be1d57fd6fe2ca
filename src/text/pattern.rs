//! Regexes over text that may not all be UTF-8.
//!
//! The regex crate's `.` does not match a stray byte, so `-o 'user=(.*)'` would stop short in a line
//! with one. Each such byte is therefore shown to the regex as U+FFFD, and the places that it finds
//! are mapped back to the original text.

use std::ops::Range;

use regex::bytes::{CaptureLocations, Regex, RegexBuilder};

use crate::text::scan::{any, within};

const STAND_IN: &[u8] = "\u{fffd}".as_bytes();

/// A compiled regex. To use it, a thread makes its own [`Matcher`].
#[derive(Clone)]
pub struct Pattern {
    regex: Regex,
    /// Whether stray bytes get stand-ins. If not, the regex sees the bytes as they are.
    sees_characters: bool,
}

impl Pattern {
    /// Compiles a pattern, or says what is wrong with it. One that names bytes which are not
    /// UTF-8, such as `(?-u:\xff)`, sees the bytes as they are; and so does any if `raw`.
    pub fn new(pattern: &str, ignore_case: bool, raw: bool) -> Result<Self, String> {
        let regex = RegexBuilder::new(pattern)
            .case_insensitive(ignore_case)
            .build();
        let regex = regex.map_err(|error| error.to_string())?;
        // By default, this parser refuses just those patterns.
        let names_bytes = pattern.contains("(?") && regex_syntax::parse(pattern).is_err();
        Ok(Self {
            regex,
            sees_characters: !raw && !names_bytes,
        })
    }

    /// Whether a match can depend on the text around it, as with `^`, `$` and `\b`.
    pub fn looks_around(&self) -> bool {
        let parsed = regex_syntax::ParserBuilder::new()
            .utf8(false)
            .build()
            .parse(self.regex.as_str());
        !parsed.is_ok_and(|parsed| parsed.properties().look_set().is_empty())
    }

    /// How many groups there are. The whole match is one of them.
    pub fn group_count(&self) -> usize {
        self.regex.captures_len()
    }

    pub fn group_named(&self, name: &str) -> Option<usize> {
        self.regex
            .capture_names()
            .position(|known| known == Some(name))
    }
}

/// One thread's state for searching with a pattern.
#[derive(Clone)]
pub struct Matcher {
    /// A copy of a regex shares its compiled form, but has a cache of its own that needs no lock.
    pattern: Pattern,
    groups: CaptureLocations,
    view: View,
}

impl Matcher {
    pub fn new(pattern: &Pattern) -> Self {
        Self {
            pattern: pattern.clone(),
            groups: pattern.regex.capture_locations(),
            view: View::default(),
        }
    }

    #[inline]
    pub fn is_match(&mut self, text: &[u8]) -> bool {
        let (seen, _) = self.view.of(text, self.pattern.sees_characters);
        self.pattern.regex.is_match(seen)
    }

    pub fn first<'a>(&'a mut self, text: &'a [u8]) -> Option<Found<'a>> {
        let (seen, stand_ins) = self.view.of(text, self.pattern.sees_characters);
        let whole = match self.groups.len() {
            1 => self.pattern.regex.find(seen)?,
            _ => self.pattern.regex.captures_read(&mut self.groups, seen)?,
        };
        Some(Found {
            whole: whole.range(),
            groups: &self.groups,
            stand_ins,
        })
    }

    /// Where the first match is. That is found several times as fast as its groups are.
    #[inline]
    pub fn find(&mut self, text: &[u8]) -> Option<Range<usize>> {
        let (seen, stand_ins) = self.view.of(text, self.pattern.sees_characters);
        let whole = self.pattern.regex.find(seen)?.range();
        Found {
            whole,
            groups: &self.groups,
            stand_ins,
        }
        .group(0)
    }

    /// Visits every match. Finding its groups takes a second search, so that is optional.
    pub fn for_each(&mut self, text: &[u8], with_groups: bool, mut visit: impl FnMut(Found<'_>)) {
        let Pattern {
            regex,
            sees_characters,
        } = &self.pattern;
        let (seen, stand_ins) = self.view.of(text, *sees_characters);
        for whole in regex.find_iter(seen).map(|found| found.range()) {
            // Only an empty match can start within a character.
            if *sees_characters
                && seen
                    .get(whole.start)
                    .is_some_and(|byte| byte & 0xc0 == 0x80)
            {
                continue;
            }
            if with_groups {
                regex.captures_read_at(&mut self.groups, seen, whole.start);
            }
            visit(Found {
                whole,
                groups: &self.groups,
                stand_ins,
            });
        }
    }
}

/// One match.
pub struct Found<'a> {
    whole: Range<usize>,
    groups: &'a CaptureLocations,
    stand_ins: &'a [usize],
}

impl Found<'_> {
    /// Where a group is in the original text, if it took part. Group 0 is the whole match.
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        let (start, end) = match number {
            0 => (self.whole.start, self.whole.end),
            _ => self.groups.get(number)?,
        };
        let in_original = |at: usize| {
            at - (STAND_IN.len() - 1) * self.stand_ins.partition_point(|&start| start < at)
        };
        Some(in_original(start)..in_original(end))
    }
}

/// A buffer for text with stand-ins.
#[derive(Clone, Default)]
struct View {
    text: Vec<u8>,
    stand_ins: Vec<usize>,
}

impl View {
    /// The text as the regex is to see it, and where its stand-ins are.
    #[inline]
    fn of<'a>(&'a mut self, text: &'a [u8], sees_characters: bool) -> (&'a [u8], &'a [usize]) {
        // This test of a whole line is several times as fast as the standard library's.
        let is_ascii = || !any(text, |bytes| within(bytes, 0x80, 0xff));
        if !sees_characters || is_ascii() || str::from_utf8(text).is_ok() {
            return (text, &[]);
        }
        self.with_stand_ins(text)
    }

    #[cold]
    fn with_stand_ins(&mut self, text: &[u8]) -> (&[u8], &[usize]) {
        self.text.clear();
        self.stand_ins.clear();
        for chunk in text.utf8_chunks() {
            self.text.extend_from_slice(chunk.valid().as_bytes());
            for _ in chunk.invalid() {
                self.stand_ins.push(self.text.len());
                self.text.extend_from_slice(STAND_IN);
            }
        }
        (&self.text, &self.stand_ins)
    }
}
