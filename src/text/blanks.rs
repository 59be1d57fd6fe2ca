//! White space.

use std::ops::Range;

pub fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Drops Unicode's white space at both ends, and U+FEFF, the no-break space of no width.
pub fn trim(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    if matches!(line, [b'!'..=b'~', .., b'!'..=b'~']) {
        return line;
    }
    let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
    let first = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let line = &line[first.len() - first.trim_start_matches(is_space).len()..];
    let last = line
        .utf8_chunks()
        .last()
        .filter(|chunk| chunk.invalid().is_empty());
    let last = last.map_or("", |chunk| chunk.valid());
    &line[..line.len() - (last.len() - last.trim_end_matches(is_space).len())]
}

/// Where [`trim`] would cut.
pub fn trimmed(text: &[u8]) -> Range<usize> {
    let kept = trim(text);
    let start = kept.as_ptr().addr() - text.as_ptr().addr();
    start..start + kept.len()
}
