//! Splits a line of JSON that lost its line end, such as `{"a":1}{"a":2}`, far from the start of an
//! input. It works on a chunk, so that all threads share the search.

use memchr::{memchr, memmem, memrchr};

/// Whether any objects in these lines may touch.
pub fn may_have_joined_objects(lines: &[u8]) -> bool {
    find_joint(lines).is_some()
}

/// Finds the first `}{"`. A search for all three bytes would look for the outer two first, and so
/// stop at every `},"`.
fn find_joint(text: &[u8]) -> Option<usize> {
    memmem::find_iter(text, b"}{").find(|&at| text.get(at + 2) == Some(&b'"'))
}

/// Returns these whole lines with a line end between the objects that touch, or `None` if none do.
/// Only a line that starts with an object is split.
pub fn split_joined_objects(lines: &[u8]) -> Option<Vec<u8>> {
    let mut split = Vec::new();
    let mut copied = 0;
    let mut from = 0;
    while let Some(len) = find_joint(&lines[from..]) {
        let joint = from + len;
        let mut start = memrchr(b'\n', &lines[..joint]).map_or(0, |at| at + 1);
        let end = memchr(b'\n', &lines[joint..]).map_or(lines.len(), |len| joint + len);
        while let Some(len) = object_len(&lines[start..end])
            && lines[start + len..end].starts_with(b"{")
        {
            start += len;
            split.extend_from_slice(&lines[copied..start]);
            split.push(b'\n');
            copied = start;
        }
        from = end;
    }
    (copied > 0).then(|| {
        split.extend_from_slice(&lines[copied..]);
        split
    })
}

/// The length of the object that the text starts with, if it starts with one that closes.
fn object_len(text: &[u8]) -> Option<usize> {
    let inside = text.trim_ascii_start().strip_prefix(b"{")?;
    if !matches!(inside.trim_ascii_start(), [b'"' | b'}', ..]) {
        return None;
    }
    let mut depth = 1usize;
    let mut is_in_string = false;
    let mut is_escaped = false;
    let closing_brace = inside.iter().position(|&byte| {
        match byte {
            b'"' if !is_escaped => is_in_string = !is_in_string,
            b'{' if !is_in_string => depth += 1,
            b'}' if !is_in_string => depth -= 1,
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
        depth == 0
    })?;
    Some(text.len() - inside.len() + closing_brace + 1)
}

#[test]
fn only_objects_that_touch_at_the_top_level_are_split() {
    let kept = r#"{"a":"\"}{"}
{"a":1} {"b":2}
at {"a":1}{"b":2}
{"a":{"b":1}{"c":2}
"#;
    assert_eq!(split_joined_objects(kept.as_bytes()), None);
    let joined = r#"{"a":"\\"}{}{"a":{"b":"}"}}{"a"#;
    let split = "{\"a\":\"\\\\\"}\n{}\n{\"a\":{\"b\":\"}\"}}\n{\"a";
    assert_eq!(
        split_joined_objects(format!("{kept}{joined}\n{kept}").as_bytes()),
        Some(format!("{kept}{split}\n{kept}").into())
    );
}
