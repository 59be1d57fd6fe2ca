//! Splits an input into lines, and drops what a terminal or a file system put among the text.

use super::regexes::fixed;

/// A terminal code.
const CODE: &str = r"(?-u:\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|\(B|[78]))";

pub struct Line {
    pub text: Vec<u8>,
    /// Whether a line end followed it. Only the last line of an input can lack one.
    pub is_ended: bool,
    /// Whether a run of NULs was dropped from its start.
    pub follows_hole: bool,
    /// Whether it is an unended last line of which cleaning left nothing, and so is not counted.
    pub is_leftover: bool,
}

pub fn lines(input: &[u8], raw: bool) -> Vec<Line> {
    let mut input = input.to_vec();
    if !raw && !input.contains(&b'\n') {
        input = fixed!("\r").replace_all(&input, b"\n").to_vec();
    }
    let line = |written: &[u8]| {
        let is_ended = written.ends_with(b"\n");
        let written = written.strip_suffix(b"\n").unwrap_or(written);
        let has_nothing_to_clean = !fixed!("[\0\r\x1b\u{feff}]").is_match(written);
        if raw || has_nothing_to_clean {
            return Line {
                text: written.into(),
                is_ended,
                follows_hole: false,
                is_leftover: false,
            };
        }
        let start = fixed!("^(?:{CODE}|\u{feff}|(\0{{16,}}))*")
            .captures(written)
            .unwrap();
        let text = clean(&written[start[0].len()..]);
        Line {
            is_ended,
            follows_hole: start.get(1).is_some(),
            is_leftover: !is_ended && text.is_empty() && !written.contains(&b'\r'),
            text,
        }
    };
    input
        .split_inclusive(|&byte| byte == b'\n')
        .map(line)
        .collect()
}

/// Drops a closing CR and all terminal codes. A cursor movement within the text leaves a space.
fn clean(line: &[u8]) -> Vec<u8> {
    let line = fixed!("{CODE}*(\r{CODE}*)?$").replace(line, b"");
    let replacement = |codes: &regex::bytes::Captures| {
        let is_move = |code: regex::bytes::Match| {
            fixed!(r"^\x1b(\[[0-?]*[A-IZ`adefu]|8)$").is_match(code.as_bytes())
        };
        if fixed!("{CODE}").find_iter(&codes[0]).any(is_move) {
            " "
        } else {
            ""
        }
    };
    fixed!("{CODE}+").replace_all(&line, replacement).to_vec()
}
