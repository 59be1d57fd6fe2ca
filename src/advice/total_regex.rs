//! Writes the regex that a note suggests for leaving out a total.

use std::fmt::Write;

/// A regex is cut after this many characters of the line, since it would be too long to read.
const LONGEST: usize = 60;

/// A regex in single quotes that matches this line. It holds nothing that could end the quotes.
pub fn regex_for_total(line: &[u8]) -> String {
    let text = line.trim_ascii_start();
    let indent = if text.len() < line.len() { r"\s*" } else { "" };
    let word_len = text.iter().take_while(|byte| byte.is_ascii_alphabetic());
    let word = &text[..word_len.count()];
    let label_len = text.iter().take_while(|byte| !byte.is_ascii_digit());
    let label = &text[..label_len.count()];
    // The label alone will still match when the total has changed.
    let start = if word.eq_ignore_ascii_case(b"total") {
        word
    } else if label.iter().any(u8::is_ascii_alphabetic) {
        label
    } else {
        text.trim_ascii_end()
    };
    let mut pieces = escaped_characters(start);
    let literal: String = pieces.by_ref().take(LONGEST).collect();
    let is_whole = start == text.trim_ascii_end() && pieces.next().is_none();
    let end = if is_whole { r"\s*$" } else { "" };
    format!("'^{indent}{literal}{end}'")
}

fn escaped_characters(text: &[u8]) -> impl Iterator<Item = String> {
    text.utf8_chunks().flat_map(|chunk| {
        let bytes = chunk.invalid().iter();
        (chunk.valid().chars().map(escaped)).chain(bytes.map(|byte| format!(r"(?-u:\x{byte:02x})")))
    })
}

fn escaped(c: char) -> String {
    let mut text = String::new();
    let _ = match c {
        _ if ".+*?()|[]{}^$".contains(c) => write!(text, r"\{c}"),
        _ if c.is_alphanumeric() || " ,;:=/_-@%#&<>\"".contains(c) => text.write_char(c),
        _ => write!(text, r"\x{{{:x}}}", u32::from(c)),
    };
    text
}
