//! The steps that use a regex: `--extract` and `--sub`.

use regex::bytes::{CaptureLocations, Regex, RegexBuilder};

/// Compiles a pattern, or says what is wrong with it.
pub fn compile(pattern: &str, ignore_case: bool) -> Result<Regex, String> {
    RegexBuilder::new(pattern)
        .case_insensitive(ignore_case)
        .build()
        .map_err(|e| e.to_string())
}

#[derive(Clone)]
pub struct Extract {
    regex: Regex,
    groups: CaptureLocations,
}

impl Extract {
    pub fn new(regex: Regex) -> Self {
        Self {
            groups: regex.capture_locations(),
            regex,
        }
    }

    /// Appends the first match, or those of its groups that took part in it.
    pub(super) fn write(&mut self, text: &[u8], out: &mut Vec<u8>) -> Option<()> {
        if self.groups.len() == 1 {
            out.extend_from_slice(self.regex.find(text)?.as_bytes());
            return Some(());
        }
        self.regex.captures_read(&mut self.groups, text)?;
        let matched = (1..self.groups.len()).filter_map(|group| self.groups.get(group));
        for (i, (start, end)) in matched.enumerate() {
            out.extend((i > 0).then_some(b' '));
            out.extend_from_slice(&text[start..end]);
        }
        Some(())
    }
}

#[derive(Clone)]
pub struct Substitute {
    regex: Regex,
    groups: CaptureLocations,
    /// The replacement: `head`, then each group with the text that follows it.
    head: String,
    tail: Vec<(usize, String)>,
}

impl Substitute {
    /// Reads the replacement here, because the regex crate takes `$1_ms` for a group named
    /// `1_ms`, and silently replaces an unknown group with nothing.
    pub fn new(regex: Regex, replacement: &str) -> Result<Self, String> {
        let (mut head, mut tail) = (String::new(), Vec::<(usize, String)>::new());
        let mut rest = replacement;
        while let Some(first) = rest.chars().next() {
            if let Some((name, after)) = rest.strip_prefix('$').and_then(group_name) {
                let group = match name.parse() {
                    Ok(number) => Some(number).filter(|&number| number < regex.captures_len()),
                    Err(_) => regex.capture_names().position(|known| known == Some(name)),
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
            groups: regex.capture_locations(),
            regex,
            head,
            tail,
        })
    }

    pub(super) fn write(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let mut copied = 0;
        for found in self.regex.find_iter(text) {
            out.extend_from_slice(&text[copied..found.start()]);
            out.extend_from_slice(self.head.as_bytes());
            if !self.tail.is_empty() {
                self.regex
                    .captures_read_at(&mut self.groups, text, found.start());
            }
            for (group, after) in &self.tail {
                let (start, end) = self.groups.get(*group).unwrap_or_default();
                out.extend_from_slice(&text[start..end]);
                out.extend_from_slice(after.as_bytes());
            }
            copied = found.end();
        }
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
