//! `--sub`: replaces every match of a regex in the key.

use crate::text::pattern::{Matcher, Pattern};

/// A regex and its replacement.
pub struct Substitution {
    pub pattern: Pattern,
    /// The text of the replacement before its first group.
    start: String,
    /// Each group that the replacement names, with the text that follows it.
    groups: Vec<(usize, String)>,
}

impl Substitution {
    /// The replacement is read here, because the regex crate takes `$1_ms` for a group named
    /// `1_ms`, and silently replaces an unknown group with nothing.
    pub fn new(pattern: Pattern, replacement: &str) -> Result<Self, String> {
        let mut start = String::new();
        let mut groups = Vec::<(usize, String)>::new();
        let mut rest = replacement;
        while let Some(first) = rest.chars().next() {
            if let Some((name, after)) = rest.strip_prefix('$').and_then(split_group_name) {
                let group = match name.parse() {
                    Ok(number) => Some(number).filter(|&number| number < pattern.group_count()),
                    Err(_) => pattern.group_named(name),
                };
                let missing = || {
                    format!(
                        "the regex has no group {name}. To put a dollar sign in the text, write $$"
                    )
                };
                groups.push((group.ok_or_else(missing)?, String::new()));
                rest = after;
            } else {
                groups
                    .last_mut()
                    .map_or(&mut start, |(_, text)| text)
                    .push(first);
                rest = rest.strip_prefix("$$").unwrap_or(&rest[first.len_utf8()..]);
            }
        }
        Ok(Self {
            pattern,
            start,
            groups,
        })
    }

    /// Appends the text with every match replaced. `matcher` must be one for this pattern.
    pub fn write(&self, matcher: &mut Matcher, text: &[u8], out: &mut Vec<u8>) {
        let mut copied = 0;
        matcher.for_each(text, !self.groups.is_empty(), |found| {
            let span = |group: usize| found.group(group).unwrap_or_default();
            out.extend_from_slice(&text[copied..span(0).start]);
            out.extend_from_slice(self.start.as_bytes());
            for (group, after) in &self.groups {
                out.extend_from_slice(&text[span(*group)]);
                out.extend_from_slice(after.as_bytes());
            }
            copied = span(0).end;
        });
        out.extend_from_slice(&text[copied..]);
    }
}

/// Splits what follows a `$` into a group's number or name, and the rest.
fn split_group_name(text: &str) -> Option<(&str, &str)> {
    if let Some(braced) = text.strip_prefix('{') {
        return braced.split_once('}');
    }
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |c: char| c.is_ascii_digit() || (!is_number && (c.is_alphabetic() || c == '_'));
    let len = text.find(|c| !belongs(c)).unwrap_or(text.len());
    (len > 0).then(|| text.split_at(len))
}
