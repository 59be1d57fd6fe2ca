//! Recognises and trims white space in bytes that need not be UTF-8.

use std::ops::Range;

/// Whether it is a space or a tab, which are what separate fields by default.
pub fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// The runs of text between blanks.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|word| !word.is_empty())
}

/// Drops Unicode's white space at both ends, and U+FEFF, the no-break space of no width.
pub fn trim(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    // Most lines now start and end in visible ASCII, and need no decoding.
    if matches!(line, [b'!'..=b'~', .., b'!'..=b'~']) {
        return line;
    }
    let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
    let valid_start = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let line = &line[valid_start.len() - valid_start.trim_start_matches(is_space).len()..];
    let last_run = line
        .utf8_chunks()
        .last()
        .filter(|chunk| chunk.invalid().is_empty());
    let valid_end = last_run.map_or("", |chunk| chunk.valid());
    &line[..line.len() - (valid_end.len() - valid_end.trim_end_matches(is_space).len())]
}

/// The range of `text` that [`trim`] keeps.
pub fn trimmed(text: &[u8]) -> Range<usize> {
    let kept = trim(text);
    let start = kept.as_ptr().addr() - text.as_ptr().addr();
    start..start + kept.len()
}
