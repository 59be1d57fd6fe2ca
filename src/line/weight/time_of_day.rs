//! Tells a time of day from a duration, since `12:30:45` could be either.

use super::end_pattern::{EndPattern, MONTH_NAME, VISIBLE_BYTES, WORD_START, date_pattern};
use super::spelling;

const TIME: &str = r"[0-2]?\d:[0-5]\d(:[0-6]\d([.,]\d{1,9})?)?";
/// Every time has a colon this close to its end. Looking for it spares most lines the regexes.
const LONGEST_AFTER_COLON: usize = ":12.123456789 +0200".len();

/// A time that follows a date, or has an offset from UTC.
static TIMESTAMP: EndPattern = EndPattern::new(|| {
    let date = date_pattern();
    // `Dec 31` or `31 December 2024`.
    let date_in_words = format!(
        r"{WORD_START}({MONTH_NAME}[a-z]*\.?  ?\d\d?|\d\d? {MONTH_NAME}[a-z]*)(,? \d{{4}})?"
    );
    // `12-31`, or `I1231` as glog writes it.
    let date_without_year = format!(r"{WORD_START}([01]\d[-/][0-3]\d|[IWEF][01]\d[0-3]\d)");
    vec![
        format!(r"({date}|{date_in_words}|{date_without_year})([T_:-]|,? +| at ){TIME}"),
        format!(r"{TIME} ?[+-][01]\d:?(00|30|45)"),
        format!(r"{date}[T ]{TIME}[+-][01]\d"),
    ]
});
static TIME_AT_LINE_START: EndPattern = EndPattern::new(|| vec![format!(r"^[\s\[(<]*{TIME}")]);
static ANY_TIME: EndPattern = EndPattern::new(|| vec![format!("{WORD_START}{TIME}")]);

/// Whether the digits that end at `end` belong to a time of day. They do if the time follows a
/// date, has a zone or AM or PM, or starts a line that goes on with a message.
pub fn is_time_of_day(text: &[u8], end: usize) -> bool {
    let (head, rest) = text.split_at(end);
    head[end.saturating_sub(LONGEST_AFTER_COLON)..].contains(&b':')
        && (TIMESTAMP.ends(head)
            || (starts_with_zone_or_am_pm(rest) && ANY_TIME.ends(head))
            || (end <= VISIBLE_BYTES && is_message(rest) && TIME_AT_LINE_START.ends(head)))
}

fn starts_with_zone_or_am_pm(rest: &[u8]) -> bool {
    let mut words = rest[spelling::space_len(rest)..].split(|byte| !byte.is_ascii_alphanumeric());
    matches!(
        words.next(),
        Some(b"AM" | b"PM" | b"am" | b"pm" | b"Z" | b"UTC" | b"GMT")
    )
}

/// Whether the text after a number has words, and does not start with a unit.
fn is_message(rest: &[u8]) -> bool {
    spelling::unit_after_number(rest).is_none()
        && rest
            .iter()
            .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}
