//! Keeps users' text from being read as Markdown.

use crate::text::escape::escape;

/// Returns Markdown that renders as the key itself. This is usually a code span, which also keeps
/// `@name` and `#12` from becoming mentions and links.
pub fn code_span(key: &[u8]) -> String {
    // A tab may stay, but no other control would survive being rendered.
    let key = key
        .split(|&byte| byte == b'\t')
        .map(escape)
        .collect::<Vec<_>>()
        .join("\t");
    if key.is_empty() || key.contains("\\|") {
        // Parsers disagree on a backslash before a pipe in a code span, but not on entities.
        let entity = |c: char| {
            if c.is_alphanumeric() {
                c.into()
            } else {
                format!("&#{};", u32::from(c))
            }
        };
        return key.chars().map(entity).collect();
    }
    let longest_run = key.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    // A parser drops one space from each end, unless the span is all spaces.
    let needs_pad = key.starts_with(['`', ' ']) || key.ends_with(['`', ' ']);
    let pad = if needs_pad && key.contains(|c| c != ' ') {
        " "
    } else {
        ""
    };
    format!("{fence}{pad}{}{pad}{fence}", key.replace('|', "\\|"))
}
