//! Makes any bytes safe to show, so that a log cannot drive the terminal.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether it is a control character, or a mark that reorders or breaks the text around it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out control characters and bytes that are not UTF-8.
pub fn escape(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes)
        && !text.contains(is_control)
    {
        return Cow::Borrowed(text);
    }
    let mut out = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            let _ = match c {
                '\t' | '\n' | '\r' => write!(out, "{}", c.escape_default()),
                _ if c.is_ascii_control() => write!(out, "\\x{:02x}", u32::from(c)),
                _ if is_control(c) => write!(out, "{}", c.escape_unicode()),
                _ => out.write_char(c),
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(out, "\\x{byte:02x}");
        }
    }
    Cow::Owned(out)
}

/// Quotes a line for a message. A long line loses its middle and not its end, because that is
/// usually where its weight is.
pub fn quote(line: &[u8]) -> String {
    const KEPT_AT_EACH_END: usize = 40;
    if line.len() <= 2 * KEPT_AT_EACH_END + "...".len() {
        return format!("\"{}\"", escape(line));
    }
    // Steps back over UTF-8 continuation bytes, so that no character is cut in two.
    let char_start = |at: usize| {
        (at - 3..=at)
            .rfind(|&i| line[i] & 0xc0 != 0x80)
            .unwrap_or(at)
    };
    let head = &line[..char_start(KEPT_AT_EACH_END)];
    let tail = &line[char_start(line.len() - KEPT_AT_EACH_END)..];
    format!("\"{}...{}\"", escape(head), escape(tail))
}

/// Lists names for a message. Only those that could be misread without quotes get them.
pub fn plain_list(names: &[impl AsRef<[u8]>]) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "._-@".contains(c);
    join_names(names.iter().map(|name| {
        let quoted = quote(name.as_ref());
        let bare = &quoted[1..quoted.len() - 1];
        if !bare.is_empty() && bare.chars().all(is_plain) {
            bare.into()
        } else {
            quoted
        }
    }))
}

/// Quotes names for a message, with commas between them.
pub fn list<'a>(names: impl Iterator<Item = &'a [u8]>) -> String {
    join_names(names.map(quote))
}

/// A very long list is cut short.
fn join_names(names: impl Iterator<Item = String>) -> String {
    const MOST_NAMES: usize = 40;
    let mut quoted: Vec<String> = names.take(MOST_NAMES + 1).collect();
    if let Some(excess) = quoted.get_mut(MOST_NAMES) {
        *excess = "...".into();
    }
    quoted.join(", ")
}
