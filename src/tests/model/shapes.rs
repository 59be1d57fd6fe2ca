//! Recognises what ends a line and yet is no plain number: `nan`, a time of day, or a name.

use super::regexes::fixed;
use super::units::{self, GAP};

const ALONE: &str = r"(?:^|[^\w.])";
const TIME: &str = r"[0-2]?\d:[0-5]\d(:[0-6]\d([.,]\d{1,9})?)?";
/// May is the only month that the generated logs name.
const DATE: &str = concat!(
    r"[12]\d{3}[-/.][01]?\d[-/.][0-3]?\d|[0-3]?\d[-/.][0-3]?\d[-/.][12]\d{3}",
    r"|[0-3]\d/[0-3]\d/\d\d|[0-3]?\d[-/]May[-/](\d\d){1,2}",
);
/// These are dates only where a time follows.
const SHORT_DATE: &str = concat!(
    r"[01]\d[-/][0-3]\d|(E|(19|20)\d\d)[01]\d[0-3]\d|\d\d?/\d\d?/\d\d",
    r"|(May  ?\d\d?|\d\d? May)(,? \d{4})?",
);

/// Whether the digits that end at `end` are those of a time of day.
pub fn is_time_of_day(text: &[u8], end: usize) -> bool {
    let (head, rest) = text.split_at(end);
    if !head.contains(&b':') {
        return false;
    }
    let has_unit = || {
        units::after(text, &(0..text.len()), &(end..end)).is_some()
            || fixed!(r"^{GAP}?[bdkmgtKMGTP](?-u:\b)").is_match(rest)
    };
    let has_date =
        fixed!(r"(?-u){ALONE}({DATE}|{SHORT_DATE})([T_:-]|,?[ \t]+){TIME}$").is_match(head);
    let has_zone =
        fixed!(r"(?-u)({TIME} ?[+-][01]\d:?(00|30|45)|{ALONE}({DATE})[T ]{TIME}[+-][01]\d)$")
            .is_match(head);
    let starts_line = fixed!(r"(?-u)^[\s\[(<]*{TIME}$").is_match(head);
    let goes_on = || fixed!(r"(?-u)[a-zA-Z\x80-\xff]").is_match(rest) && !has_unit();
    has_date || has_zone || (starts_line && goes_on())
}

/// Finds the start of the date, version, address or UUID that a text ends in.
pub fn name_start(text: &[u8]) -> Option<usize> {
    const HEX: &str = "[[:xdigit:]]";
    let shapes = [
        fixed!(r"(?-u){ALONE}({DATE})$"),
        // These are versions and IPv4 addresses, such as `1.2.3`, `2-rc1`, `v1.2` and `HTTP/1.1`.
        fixed!(r"(?-u)(\d\.\d+\.\d[\w.+~:-]*)$"),
        fixed!(r"(?-u){ALONE}(\d[\w.:]*[+~-][\w.+~-]*|v\d+\.\d+)$"),
        fixed!(r"(?-u)([a-zA-Z]{{2}}/\d+\.\d+)$"),
        // These are MAC addresses, IPv6 addresses and UUIDs.
        fixed!(r"(?-u)(({HEX}{{1,4}}:){{3}}{HEX}{{1,4}}|({HEX}{{2,8}}-){{4}}{HEX}+)$"),
        fixed!(r"(?-u)(?:^|[^\w:])(({HEX}{{1,4}}:)*{HEX}{{0,4}}::({HEX}|:)*(\]:\d+)?)$"),
    ];
    let starts = shapes
        .iter()
        .filter_map(|shape| shape.captures(text)?.get(1));
    starts.map(|name| name.start()).min()
}

/// Whether the last word, not counting a unit, is `nan` or `inf` and starts at `from` or later.
pub fn ends_in_nan(text: &[u8], from: usize) -> bool {
    let last_word = fixed!("(?-u) ([a-zA-Z]+)[^a-zA-Z]*$")
        .captures(text)
        .filter(|found| {
            let word = str::from_utf8(&found[1]).unwrap();
            units::time(word).or(units::size(word, "B")).is_some()
        });
    let end = last_word.map_or(text.len(), |found| found.get_match().start());
    let nan = fixed!("(?i-u)(nan|inf|infinity)([^\\w/\\x80-\\xff][^a-z]*)?$").find(&text[..end]);
    nan.is_some_and(|nan| {
        let head = fixed!("[-+\u{2212}]$").replace(&text[..nan.start()], b"");
        nan.start() >= from && !fixed!(r"(?-u)[\w./\x80-\xff]$").is_match(&head)
    })
}
