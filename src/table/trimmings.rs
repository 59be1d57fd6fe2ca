//! Recognises the lines of a table that are not rows: rules, footers, comments and titles.

use crate::text::blanks::{is_blank, trim};

/// How the header of Zeek's logs and of the W3C's log format starts, in any case.
pub const FIELDS_MARKER: &str = "#fields";

/// What follows the marker, if the line starts with [`FIELDS_MARKER`].
pub fn after_fields_marker(line: &[u8]) -> Option<&[u8]> {
    let (marker, rest) = line.split_at_checked(FIELDS_MARKER.len())?;
    let is_marker = marker.eq_ignore_ascii_case(FIELDS_MARKER.as_bytes())
        && matches!(rest, [b':' | b' ' | b'\t', ..]);
    is_marker.then(|| rest[1..].trim_ascii_start())
}

/// The length of the longest stroke in the line, if it is nothing but strokes and their joints.
fn longest_stroke(line: &[u8]) -> Option<usize> {
    let mut longest = 0;
    let mut stroke = 0;
    let mut rest = line;
    while !rest.is_empty() {
        (stroke, rest) = match rest {
            [b'-' | b'=', rest @ ..] => (stroke + 1, rest),
            [b' ' | b'+' | b'|' | b':', rest @ ..] => (0, rest),
            // These are `│`, `┃` and `║`, and then the other characters for drawing boxes.
            [0xe2, 0x94, 0x82 | 0x83, rest @ ..] | [0xe2, 0x95, 0x91, rest @ ..] => (0, rest),
            [0xe2, 0x94 | 0x95, _, rest @ ..] => (stroke + 1, rest),
            _ => return None,
        };
        longest = longest.max(stroke);
    }
    Some(longest)
}

/// Whether it is a line such as `----+----`. Shorter strokes may be cells that stand for nothing.
pub fn is_rule(line: &[u8]) -> bool {
    longest_stroke(line).is_some_and(|len| len >= 3)
}

/// Whether the line that follows a header is a rule. There, Markdown's `|-|-|` is one too, and so
/// is the `--  --` under short names.
pub fn is_rule_under(header: &[u8], line: &[u8]) -> bool {
    let underlines = |(name, stroke): (&u8, &u8)| is_blank(name) == is_blank(stroke);
    match longest_stroke(line) {
        None | Some(0) => false,
        Some(1 | 2) => {
            let is_padded = header.windows(2).any(|pair| pair == b"  ");
            line.starts_with(b"|")
                || (line.contains(&b'+') && header.contains(&b'|'))
                || (is_padded && header.iter().zip(line).all(underlines))
        }
        Some(_) => true,
    }
}

/// Whether it is the `(3 rows)` of `psql`, or the `3 rows in set (0.00 sec)` of `mysql`.
fn is_footer(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let count = line.strip_prefix(b"(").unwrap_or(line);
    let digits = count
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let Some(rest) = count[digits..].strip_prefix(b" row").filter(|_| digits > 0) else {
        return false;
    };
    let rest = rest.strip_prefix(b"s").unwrap_or(rest);
    if line.starts_with(b"(") {
        rest == b")"
    } else {
        rest == b" in set" || (rest.starts_with(b" in set") && rest.ends_with(b" sec)"))
    }
}

/// The lines that one table skips.
#[derive(Clone, Default)]
pub struct Trimmings {
    pub has_rules_and_footers: bool,
    /// Whether the header had a marker, so that lines that start with `#` are comments.
    pub has_comments: bool,
    /// Lines from around the header, without their white space, that are skipped if they come again.
    pub titles: Vec<Vec<u8>>,
    /// Titles that may come again with other numbers in them, as those of `top` do.
    pub changing_titles: Vec<Vec<u8>>,
}

impl Trimmings {
    pub fn include(&self, line: &[u8]) -> bool {
        (self.has_comments && line.starts_with(b"#"))
            || (self.has_rules_and_footers && (is_rule(line) || is_footer(line)))
            || self.titles.iter().any(|title| title == trim(line))
            || (self.changing_titles.iter()).any(|title| letters(title).eq(letters(line)))
    }

    /// The first letters of the titles, and the other bytes that they may start with.
    pub fn first_bytes(&self) -> impl Iterator<Item = u8> {
        let titles = self.titles.iter().chain(&self.changing_titles);
        let of_titles = titles.filter_map(|title| title.iter().find(|&&byte| byte != b'"'));
        of_titles.copied()
    }
}

fn letters(line: &[u8]) -> impl Iterator<Item = &u8> {
    line.iter().filter(|byte| byte.is_ascii_alphabetic())
}
