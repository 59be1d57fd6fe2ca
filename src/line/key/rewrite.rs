//! The steps that use a regex: `--extract` and `--sub`.

use std::ops::Range;

use crate::line::field::{Erasure, FieldValue};
use crate::text::pattern::Pattern;
use crate::text::scan::PaddedText;

#[derive(Clone)]
pub struct Extract {
    pattern: Pattern,
    /// The group that is the weight, and so no part of the key.
    weight_group: Option<usize>,
    /// The parts of the key in the last match.
    parts: Vec<Range<usize>>,
    joiner: u8,
}

impl Extract {
    pub fn new(pattern: Pattern, weight_group: Option<usize>, joiner: u8) -> Self {
        Self {
            pattern,
            weight_group,
            parts: Vec::new(),
            joiner,
        }
    }

    pub fn has_weight(&self) -> bool {
        self.weight_group.is_some()
    }

    /// Finds the first match, and returns where its weight is: nowhere, if it has none.
    pub fn find(&mut self, text: &[u8]) -> Option<Range<usize>> {
        let first = usize::from(self.pattern.groups() > 1 + usize::from(self.has_weight()));
        let groups =
            (first..self.pattern.groups()).filter(|&group| Some(group) != self.weight_group);
        let found = self.pattern.first(text)?;
        self.parts.clear();
        self.parts
            .extend(groups.filter_map(|group| found.group(group)));
        Some(
            self.weight_group
                .and_then(|group| found.group(group))
                .unwrap_or_default(),
        )
    }

    /// Appends the match that was last found, or those of its groups that took part in it.
    pub fn write(&self, text: PaddedText<'_>, erasure: Option<&Erasure>, out: &mut Vec<u8>) {
        for (i, span) in self.parts.iter().enumerate() {
            out.extend((i > 0).then_some(self.joiner));
            FieldValue::plain(span.clone()).write(text, erasure, out);
        }
    }
}

#[derive(Clone)]
pub struct Substitute {
    pattern: Pattern,
    /// The replacement: `head`, then each group with the text that follows it.
    head: String,
    tail: Vec<(usize, String)>,
}

impl Substitute {
    /// Reads the replacement here, because the regex crate takes `$1_ms` for a group named
    /// `1_ms`, and silently replaces an unknown group with nothing.
    pub fn new(pattern: Pattern, replacement: &str) -> Result<Self, String> {
        let (mut head, mut tail) = (String::new(), Vec::<(usize, String)>::new());
        let mut rest = replacement;
        while let Some(first) = rest.chars().next() {
            if let Some((name, after)) = rest.strip_prefix('$').and_then(group_name) {
                let group = match name.parse() {
                    Ok(number) => Some(number).filter(|&number| number < pattern.groups()),
                    Err(_) => pattern.group_named(name),
                };
                let missing = || format!("the regex has no group {name}; $$ is a dollar sign");
                tail.push((group.ok_or_else(missing)?, String::new()));
                rest = after;
            } else {
                tail.last_mut()
                    .map_or(&mut head, |(_, text)| text)
                    .push(first);
                rest = rest.strip_prefix("$$").unwrap_or(&rest[first.len_utf8()..]);
            }
        }
        Ok(Self {
            pattern,
            head,
            tail,
        })
    }

    pub(super) fn write(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let mut copied = 0;
        self.pattern.for_each(text, !self.tail.is_empty(), |found| {
            let span = |group: usize| found.group(group).unwrap_or_default();
            out.extend_from_slice(&text[copied..span(0).start]);
            out.extend_from_slice(self.head.as_bytes());
            for (group, after) in &self.tail {
                out.extend_from_slice(&text[span(*group)]);
                out.extend_from_slice(after.as_bytes());
            }
            copied = span(0).end;
        });
        out.extend_from_slice(&text[copied..]);
    }
}

/// Splits what follows a `$` into a group's number or name, and the rest.
fn group_name(text: &str) -> Option<(&str, &str)> {
    if let Some(braced) = text.strip_prefix('{') {
        return braced.split_once('}');
    }
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |c: char| c.is_ascii_digit() || (!is_number && (c.is_alphabetic() || c == '_'));
    let len = text.find(|c| !belongs(c)).unwrap_or(text.len());
    (len > 0).then(|| text.split_at(len))
}
