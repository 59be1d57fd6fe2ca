//! A regex over text that may not all be UTF-8.

use std::ops::Range;

use regex::bytes::{CaptureLocations, Regex, RegexBuilder};

const STAND_IN: &[u8] = "\u{fffd}".as_bytes();

#[derive(Clone)]
pub struct Pattern {
    regex: Regex,
    groups: CaptureLocations,
    /// Whether it sees characters, with U+FFFD for each byte that is no part of one.
    sees_characters: bool,
    view: View,
}

/// The last text that was not UTF-8, as the regex sees it.
#[derive(Clone, Default)]
struct View {
    text: Vec<u8>,
    /// Where each stand-in is. There are none if the last text could be seen as it was.
    stand_ins: Vec<usize>,
}

impl View {
    #[inline(always)]
    fn of<'a>(&'a mut self, text: &'a [u8], sees_characters: bool) -> (&'a [u8], &'a [usize]) {
        self.stand_ins.clear();
        if !sees_characters || text.is_ascii() || str::from_utf8(text).is_ok() {
            return (text, &[]);
        }
        self.text.clear();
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

/// The groups of one match, as places in the text that was given.
pub struct Found<'a> {
    whole: Range<usize>,
    groups: &'a CaptureLocations,
    stand_ins: &'a [usize],
}

impl Found<'_> {
    /// Group 0 is the whole match.
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        let (start, end) = match number {
            0 => (self.whole.start, self.whole.end),
            _ => self.groups.get(number)?,
        };
        let place = |at: usize| {
            at - (STAND_IN.len() - 1) * self.stand_ins.partition_point(|&start| start < at)
        };
        Some(place(start)..place(end))
    }
}

impl Pattern {
    /// Compiles a pattern, or says what is wrong with it. One that names bytes which are not
    /// UTF-8, such as `(?-u:\xff)`, sees the bytes as they are; and so does any if `raw`.
    pub fn new(pattern: &str, ignore_case: bool, raw: bool) -> Result<Self, String> {
        let regex = RegexBuilder::new(pattern)
            .case_insensitive(ignore_case)
            .build();
        let regex = regex.map_err(|e| e.to_string())?;
        // By default, this parser refuses just those patterns.
        let names_bytes = pattern.contains("(?") && regex_syntax::parse(pattern).is_err();
        Ok(Self {
            groups: regex.capture_locations(),
            regex,
            sees_characters: !raw && !names_bytes,
            view: View::default(),
        })
    }

    /// How many groups there are, the whole match among them.
    pub fn groups(&self) -> usize {
        self.groups.len()
    }

    pub fn group_named(&self, name: &str) -> Option<usize> {
        self.regex
            .capture_names()
            .position(|known| known == Some(name))
    }

    #[inline]
    pub fn is_match(&mut self, text: &[u8]) -> bool {
        self.regex
            .is_match(self.view.of(text, self.sees_characters).0)
    }

    pub fn first<'a>(&'a mut self, text: &'a [u8]) -> Option<Found<'a>> {
        let (seen, stand_ins) = self.view.of(text, self.sees_characters);
        let whole = match self.groups.len() {
            1 => self.regex.find(seen)?,
            _ => self.regex.captures_read(&mut self.groups, seen)?,
        };
        Some(Found {
            whole: whole.range(),
            groups: &self.groups,
            stand_ins,
        })
    }

    /// Visits every match. Finding its groups takes a second search, so that is optional.
    pub fn for_each(&mut self, text: &[u8], with_groups: bool, mut visit: impl FnMut(Found<'_>)) {
        let (seen, stand_ins) = self.view.of(text, self.sees_characters);
        for whole in self.regex.find_iter(seen).map(|found| found.range()) {
            // Only an empty match can start within a character.
            if self.sees_characters
                && seen
                    .get(whole.start)
                    .is_some_and(|byte| byte & 0xc0 == 0x80)
            {
                continue;
            }
            if with_groups {
                self.regex
                    .captures_read_at(&mut self.groups, seen, whole.start);
            }
            visit(Found {
                whole,
                groups: &self.groups,
                stand_ins,
            });
        }
    }
}
