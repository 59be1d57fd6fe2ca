//! What ends in digits and yet is no number: dates, times of day, versions, addresses and ids.
//!
//! Each regex is tied to the end of its text, so it reads backwards and stops early. They are
//! compiled when first needed, which an ordinary log never makes them.

use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use super::unit;
use crate::text::scan::{run_end, run_start};

const ALONE: &str = r"(^|[^\w.])";
const TIME: &str = r"[0-2]?\d:[0-5]\d(:[0-6]\d([.,]\d{1,9})?)?";
const MONTH: &str = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)";
/// No shape is told from more than this many bytes.
const REACH: usize = 80;
const LONGEST_AFTER_COLON: usize = ":12.123456789 +0200".len();

type Shape = LazyLock<Regex>;

fn ends(shape: &Shape, text: &[u8]) -> bool {
    shape.is_match(&text[text.len().saturating_sub(REACH)..])
}

fn any_of(patterns: &[String]) -> Regex {
    let pattern = format!("({})$", patterns.join("|"));
    let regex = RegexBuilder::new(&pattern).unicode(false).build();
    regex.expect("the tests compile every shape")
}

fn date() -> String {
    let (day, month) = (r"[0-3]?\d", r"[01]?\d");
    let forms = [
        format!(r"[12]\d{{3}}[-/.]{month}[-/.]{day}"),
        format!(r"{day}[-/.]{day}[-/.][12]\d{{3}}"),
        r"[0-3]\d/[0-3]\d/\d\d".into(),
        format!(r"{day}[-/]{MONTH}[-/](\d\d){{1,2}}"),
    ];
    format!("{ALONE}({})", forms.join("|"))
}

static STAMP: Shape = Shape::new(|| {
    let named = format!(r"{ALONE}({MONTH}[a-z]*\.?  ?\d\d?|\d\d? {MONTH}[a-z]*)(,? \d{{4}})?");
    let short = format!(r"{ALONE}([01]\d[-/][0-3]\d|[IWEF][01]\d[0-3]\d)");
    any_of(&[
        format!(r"({}|{named}|{short})([T_:-]|,? +| at ){TIME}", date()),
        format!(r"{TIME} ?[+-][01]\d:?(00|30|45)"),
        format!(r"{}[T ]{TIME}[+-][01]\d", date()),
    ])
});
static OPENING_TIME: Shape = Shape::new(|| any_of(&[format!(r"^[\s\[(<]*{TIME}")]));
static ANY_TIME: Shape = Shape::new(|| any_of(&[format!("{ALONE}{TIME}")]));

static GROUPED: Shape = Shape::new(|| {
    any_of(&[
        format!(r"{ALONE}\d{{1,3}}(([_']|\xc2\xa0|\xe2\x80[\x89\x99\xaf])\d{{3}})+([.,]\d+)?"),
        format!(r"{ALONE}[1-9]\d{{0,2}}(\.\d{{3}}){{2}}"),
    ])
});
static SPACE_GROUPED: Shape =
    Shape::new(|| any_of(&[r"(^|[^\w.,])\d{1,3}( \d{3})+([.,]\d+)?".into()]));

static NAME: Shape = Shape::new(|| {
    any_of(&[
        date(),
        // Versions and IPv4 addresses, with a revision or a port.
        r"\d\.\d+\.\d[\w.+~:-]*".into(),
        format!(r"{ALONE}\d[\w.:]*[+~-][\w.+~-]*"),
        format!(r"([[:alpha:]]{{2}}/|{ALONE}v)\d+\.\d+"),
        // MAC and IPv6 addresses, and UUIDs.
        r"([[:xdigit:]]{1,4}:){3}[[:xdigit:]]{1,4}".into(),
        r"(^|[^\w:])([[:xdigit:]]{1,4}:)*[[:xdigit:]]{0,4}::[[:xdigit:]:]*(\]:\d+)?".into(),
        r"([[:xdigit:]]{2,8}-){4}[[:xdigit:]]+".into(),
    ])
});

/// Whether the digits that end at `end` are those of a time of day.
pub fn is_time_of_day(text: &[u8], end: usize) -> bool {
    let (head, rest) = text.split_at(end);
    let word = rest[unit::gap(rest)..]
        .split(|byte| !byte.is_ascii_alphanumeric())
        .next();
    let is_marked = matches!(
        word,
        Some(b"AM" | b"PM" | b"am" | b"pm" | b"Z" | b"UTC" | b"GMT")
    );
    let goes_on = || {
        unit::after(rest).is_none()
            && rest
                .iter()
                .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    };
    head[end.saturating_sub(LONGEST_AFTER_COLON)..].contains(&b':')
        && (ends(&STAMP, head)
            || (is_marked && ends(&ANY_TIME, head))
            || (end <= REACH && goes_on() && ends(&OPENING_TIME, head)))
}

/// Whether the text ends in grouped digits. A plain space groups them only if `spaces` says so.
pub fn is_grouped(text: &[u8], spaces: bool) -> bool {
    ends(&GROUPED, text) || (spaces && ends(&SPACE_GROUPED, text))
}

/// Whether the text ends in a date, a version, an address or a UUID.
pub fn is_name(text: &[u8]) -> bool {
    ends(&NAME, text)
}

/// Whether the digits that end at `end` lie in a hash: eight or more hex digits, letters among them.
pub fn is_hash(text: &[u8], end: usize) -> bool {
    let word = &text[run_start(text, end, u8::is_ascii_alphanumeric)
        ..run_end(text, end, u8::is_ascii_alphanumeric)];
    word.len() >= 8
        && word.iter().all(u8::is_ascii_hexdigit)
        && !word.iter().all(u8::is_ascii_digit)
}

/// Whether the last word of `text`, but for a unit, is `nan` or `inf`. Only a word that starts
/// from `from` on counts.
pub fn ends_in_nan(text: &[u8], from: usize) -> bool {
    let last_word = |end: usize| {
        let end = run_start(text, end, |byte| !byte.is_ascii_alphabetic());
        run_start(text, end, u8::is_ascii_alphabetic)..end
    };
    let mut word = last_word(text.len());
    if word.start > from
        && text[word.start - 1] == b' '
        && unit::after(&text[word.clone()]).is_some()
    {
        word = last_word(word.start);
    }
    let is_nan = |name: &&str| text[word.clone()].eq_ignore_ascii_case(name.as_bytes());
    if word.start < from || !["nan", "inf", "infinity"].iter().any(is_nan) {
        return false;
    }
    // `META-INF`, `setup.inf` and `/dev/nan` are names.
    let is_of_a_name =
        |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_/".contains(byte);
    let head = &text[..super::find::signed(text, word.start)];
    !head
        .last()
        .is_some_and(|byte| is_of_a_name(byte) || *byte == b'.')
        && !text.get(word.end).is_some_and(is_of_a_name)
}
