//! Splits a line of JSON that holds several objects, such as `{"a":1}{"a":2}`, far from the start of
//! an input. It works on a chunk, so that all threads share the search.

use memchr::{memchr, memrchr};

use crate::syntax::json::{closing_bracket, value_end};
use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::scan::{PaddedText, equal, run_end};

/// Returns these whole lines with a line end between the objects that share one, or `None` if none
/// do. Only a line that starts with an object is split.
pub fn split_joined_objects(lines: &[u8], vectors: Vectors) -> Option<Vec<u8>> {
    let mut split = Vec::new();
    let mut copied = 0;
    let mut from = 0;
    while let Some(len) = find_joint(&lines[from..], vectors) {
        let joint = from + len;
        let mut start = memrchr(b'\n', &lines[..joint]).map_or(0, |at| at + 1);
        let end = memchr(b'\n', &lines[joint..]).map_or(lines.len(), |len| joint + len);
        // Most joints lie within an array, and walking each of their lines would be slow.
        let may_be_split = |joint: usize| is_separate(&lines[start..end], joint - start);
        let mut joints = std::iter::successors(Some(joint), |&at| {
            Some(at + find_joint(&lines[at..end], vectors)?)
        });
        if joints.any(may_be_split) {
            while let Some((len, next)) = first_of_several(&lines[start..end]) {
                split.extend_from_slice(&lines[copied..start + len]);
                split.push(b'\n');
                start += next;
                copied = start;
            }
        }
        from = end;
    }
    (copied > 0).then(|| {
        split.extend_from_slice(&lines[copied..]);
        split
    })
}

/// Finds the first `{` that follows a `}`, with at most blanks and commas between them.
pub fn find_joint(text: &[u8], vectors: Vectors) -> Option<usize> {
    let (blocks, tail) = text.as_chunks::<BLOCK>();
    let mut last_block = [0; BLOCK];
    last_block[..tail.len()].copy_from_slice(tail);
    vectors.run(
        #[inline(always)]
        |vectors| {
            let mut carried = 0;
            for (number, block) in blocks.iter().chain([&last_block]).enumerate() {
                let closers = vectors.mask(block, |b| equal(b, b'}'));
                let gaps =
                    vectors.mask(block, |b| equal(b, b' ') | equal(b, b',') | equal(b, b'\t'));
                // Adding a bit at the start of a gap carries it to the byte after the gap.
                let (after_gaps, runs_on) = gaps.overflowing_add(closers << 1 | carried);
                let joints = after_gaps & vectors.mask(block, |b| equal(b, b'{'));
                if joints != 0 {
                    return Some(BLOCK * number + joints.trailing_zeros() as usize);
                }
                carried = u64::from(runs_on) | closers >> (BLOCK - 1);
            }
            None
        },
    )
}

/// If the line starts with an object and a separate one follows, where the first ends and the
/// second starts.
fn first_of_several(line: &[u8]) -> Option<(usize, usize)> {
    first_name(line)?;
    let end = closing_bracket(PaddedText::unpadded(line), 0)? + 1;
    let next = run_end(line, end, |byte| matches!(byte, b' ' | b'\t' | b','));
    is_separate(line, next).then_some((end, next))
}

/// Whether an object starts at `at` that is no part of what the line starts with. With a gap before
/// it, it could be another part of one line of a log, so its first name must be the same.
fn is_separate(line: &[u8], at: usize) -> bool {
    line[at..].starts_with(b"{")
        && (line[at - 1] == b'}'
            || first_name(line).is_some_and(|name| Some(name) == first_name(&line[at..])))
}

/// The first name of the object that the text starts with, in its quotes. If the object has no
/// members, that is empty.
fn first_name(text: &[u8]) -> Option<&[u8]> {
    let inside = text
        .trim_ascii_start()
        .strip_prefix(b"{")?
        .trim_ascii_start();
    match inside.first()? {
        b'}' => Some(&[]),
        b'"' => Some(&inside[..value_end(PaddedText::unpadded(inside)).ok()?]),
        _ => None,
    }
}

#[test]
fn only_separate_objects_at_the_top_level_are_split() {
    let split = |text: &str| split_joined_objects(text.as_bytes(), Vectors::default());
    let kept = r#"{"a":"\"}{"}
{"a":1} {"b":2}
{"a":[{"a":1},{"a":2}]}
at {"a":1}{"b":2}
{"a":{"b":1}{"c":2}
"#;
    assert_eq!(split(kept), None);
    let joined = r#"{"a":"\\"}{}{"a":{"b":"}"}} {"a":[{},{}]}, {"a":1}{"a"#;
    let apart = r#"{"a":"\\"}
{}
{"a":{"b":"}"}}
{"a":[{},{}]}
{"a":1}
{"a"#;
    assert_eq!(
        split(&format!("{kept}{joined}\n{kept}")),
        Some(format!("{kept}{apart}\n{kept}").into())
    );
}
