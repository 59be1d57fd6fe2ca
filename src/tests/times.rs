//! Tests `--every` against a plain model, which has a calendar of its own and reads no text: it is
//! told the moment that each line was written from.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::generate::pick;
use super::{counts, for_seeds};
use crate::notes::Note;
use crate::time::{Converter, Found, Stamp, TimeFormat, Zone};

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
const ENDS_OF_MONTHS: [&str; 12] = [
    "uary", "ruary", "ch", "il", "", "e", "y", "ust", "tember", "ober", "ember", "ember",
];
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The milliseconds that a clock has counted since it showed the start of 1970.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment(i64);

/// Months and days count from 1.
struct Date {
    year: i64,
    month: usize,
    day: i64,
}

fn month_lengths(year: i64) -> [i64; 12] {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let february = if is_leap { 29 } else { 28 };
    [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

impl Moment {
    fn start_of(year: i64, month: usize) -> Self {
        let earlier_years: i64 = (1970..year).flat_map(month_lengths).sum();
        let earlier_months: i64 = month_lengths(year)[..month - 1].iter().sum();
        Self((earlier_years + earlier_months) * DAY)
    }

    fn date(self) -> Date {
        let mut days = self.0 / DAY;
        for year in 1970.. {
            for (month, length) in (1..).zip(month_lengths(year)) {
                if days < length {
                    let day = days + 1;
                    return Date { year, month, day };
                }
                days -= length;
            }
        }
        unreachable!()
    }

    /// 1970 started on a Thursday.
    fn days_since_monday(self) -> i64 {
        (self.0 / DAY + 3) % 7
    }

    /// As in `2026-05-03T10:11:12.123`.
    fn iso(self) -> String {
        let Date { year, month, day } = self.date();
        let hour = self.0 % DAY / HOUR;
        let minute = self.0 % HOUR / MINUTE;
        let second = self.0 % MINUTE / SECOND;
        let millisecond = self.0 % SECOND;
        format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{millisecond:03}")
    }
}

/// A form of stamp. Its parts are given as the range of [`Moment::iso`] that they cover.
#[derive(Clone, Copy)]
struct Form {
    template: &'static str,
    start: usize,
    end: usize,
}

const FROM_YEAR: usize = 0;
const FROM_MONTH: usize = "2026-".len();
const FROM_HOUR: usize = "2026-05-03T".len();
const TO_DAY: usize = "2026-05-03".len();
const TO_MINUTE: usize = "2026-05-03T10:11".len();
const TO_SECOND: usize = "2026-05-03T10:11:12".len();
const TO_MILLISECOND: usize = "2026-05-03T10:11:12.123".len();

const fn form(template: &'static str, start: usize, end: usize) -> Form {
    Form {
        template,
        start,
        end,
    }
}

const FORMS: &[Form] = &[
    form("<Y>-<m>-<d>T<T>.<f><:z>", FROM_YEAR, TO_MILLISECOND),
    form("INFO <Y>-<m>-<d> <T>,<f>", FROM_YEAR, TO_MILLISECOND),
    form("<Y>/<m>/<d> <T>", FROM_YEAR, TO_SECOND),
    form("<Y>-<m>-<d>", FROM_YEAR, TO_DAY),
    form("10.0.0.1 - - [<d>/<b>/<Y>:<T> <z>]", FROM_YEAR, TO_SECOND),
    form("<b> <e> <T> host", FROM_MONTH, TO_SECOND),
    form("[<a> <b> <d> <T>.<f> <Y>]", FROM_YEAR, TO_MILLISECOND),
    form("<a> <b> <e> <T> UTC <Y>", FROM_YEAR, TO_SECOND),
    form("<a> <b> <e> <T> <Y> <z>", FROM_YEAR, TO_SECOND),
    form("Date: <a>, <e> <b> <Y> <T> <z>", FROM_YEAR, TO_SECOND),
    form("W<m><d> <T>.<f>456", FROM_MONTH, TO_MILLISECOND),
    form("<m>-<d> <T>.<f>", FROM_MONTH, TO_MILLISECOND),
    form("<s>", FROM_YEAR, TO_SECOND),
    form("<s>.<f>", FROM_YEAR, TO_MILLISECOND),
    form("due=1999-01-01 ts=<s><f>999", FROM_YEAR, TO_MILLISECOND),
    form(
        r#"{"due":"1999-01-01","time":<s><f>}"#,
        FROM_YEAR,
        TO_MILLISECOND,
    ),
    form(r#"{"@timestamp":"<Y>-<m>-<d>T<T>Z"}"#, FROM_YEAR, TO_SECOND),
    form("77 <T>.<f>", FROM_HOUR, TO_MILLISECOND),
];

/// The forms that give way to those above, unless they start the line and have a clock.
const RARE_FORMS: &[Form] = &[
    form("<d>-<b>-<Y> <T>.<f>", FROM_YEAR, TO_MILLISECOND),
    form("<b> <D>, <Y> <I> <p>", FROM_YEAR, TO_SECOND),
    form("<B> <D>, <Y>, <I>\u{202f}<p>", FROM_YEAR, TO_SECOND),
    form("<b> <D>, <Y> @ <T>.<f>", FROM_YEAR, TO_MILLISECOND),
    form("<d> <b> <T>.<f>", FROM_MONTH, TO_MILLISECOND),
    form("<Y>-<m>-<d>_<T>", FROM_YEAR, TO_SECOND),
    form("<D> <B> <Y>", FROM_YEAR, TO_DAY),
    form("<D>-<b>-<Y>", FROM_YEAR, TO_DAY),
    form("<B> <D>, <Y>", FROM_YEAR, TO_DAY),
];

/// More ways to write a time or to name its field.
const OTHER_FORMS: &[Form] = &[
    form("<Y>-<m>-<d> <I><p>", FROM_YEAR, TO_SECOND),
    form("<a>, <D> <b> <y> <T> <z>", FROM_YEAR, TO_SECOND),
    form("time=<T> n=1 date=<Y>-<m>-<d>", FROM_YEAR, TO_SECOND),
    form(r#"{"ts":<E>}"#, FROM_YEAR, TO_MILLISECOND),
];

const UNREADABLE_FORMS: &[Form] = &[
    form("<d>/<m>/<Y> <T>", FROM_YEAR, TO_SECOND),
    form("<d>/<b>/<y> <T>", FROM_YEAR, TO_SECOND),
    form("<m>/<D>/<y> <I> <p>", FROM_YEAR, TO_SECOND),
    form("<d>.<m>.<Y>, <T>", FROM_YEAR, TO_SECOND),
    form("<Y><m><d>-<T>:<f>", FROM_YEAR, TO_SECOND),
    form("<Y>-<m>-<d>-<.T>", FROM_YEAR, TO_SECOND),
];

fn offset_text(minutes: i64) -> String {
    let sign = if minutes < 0 { '-' } else { '+' };
    format!("{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
}

impl Form {
    fn write(self, moment: Moment, offset: i64) -> String {
        let iso = moment.iso();
        let date = moment.date();
        let hour = moment.0 % DAY / HOUR;
        let parts = [
            ("<y>", &iso[2..4]),
            ("<D>", &date.day.to_string()),
            (
                "<B>",
                &[MONTHS, ENDS_OF_MONTHS]
                    .map(|names| names[date.month - 1])
                    .concat(),
            ),
            ("<I>", &format!("{}{}", (hour + 11) % 12 + 1, &iso[13..19])),
            ("<p>", if hour < 12 { "AM" } else { "PM" }),
            ("<.T>", &iso[11..19].replace(':', ".")),
            ("<E>", &format!("{:.12e}", moment.0 as f64 / 1000.0)),
            ("<Y>", &iso[..4]),
            ("<m>", &iso[5..7]),
            ("<d>", &iso[8..10]),
            ("<T>", &iso[11..19]),
            ("<f>", &iso[20..]),
            ("<e>", &format!("{:2}", date.day)),
            ("<b>", MONTHS[date.month - 1]),
            ("<a>", WEEKDAYS[moment.days_since_monday() as usize]),
            ("<s>", &format!("{:010}", moment.0 / SECOND)),
            ("<:z>", &offset_text(offset)),
            ("<z>", &offset_text(offset).replace(':', "")),
        ];
        let fill = |text: String, (blank, part): (&str, &str)| text.replace(blank, part);
        parts.into_iter().fold(self.template.into(), fill)
    }
}

#[derive(Clone, Copy)]
struct Span {
    name: &'static str,
    /// No bucket is longer than this, and none is shorter than nine tenths of it.
    length: i64,
    /// The stamp must start here or earlier, and its label ends at `end`.
    start: usize,
    end: usize,
}

const fn span(name: &'static str, length: i64, start: usize, end: usize) -> Span {
    Span {
        name,
        length,
        start,
        end,
    }
}

const SPANS: &[Span] = &[
    span("250ms", 250, FROM_HOUR, TO_MILLISECOND),
    span("1s", SECOND, FROM_HOUR, TO_SECOND),
    span("90s", 90 * SECOND, FROM_HOUR, TO_SECOND),
    span("5m", 5 * MINUTE, FROM_HOUR, TO_MINUTE),
    span("8h", 8 * HOUR, FROM_HOUR, TO_MINUTE),
    span("1d", DAY, FROM_MONTH, TO_DAY),
    span("week", 7 * DAY, FROM_YEAR, TO_DAY),
    span("month", 31 * DAY, FROM_MONTH, "2026-05".len()),
    span("year", 366 * DAY, FROM_YEAR, "2026".len()),
];

impl Span {
    fn bucket_of(self, moment: Moment) -> Moment {
        match self.name {
            "year" => Moment::start_of(moment.date().year, 1),
            "month" => Moment::start_of(moment.date().year, moment.date().month),
            "week" => Moment((moment.0 / DAY - moment.days_since_monday()) * DAY),
            _ => Moment(moment.0 - moment.0 % self.length),
        }
    }

    fn label(self, bucket: Moment, form: Form, offset: i64) -> String {
        let zone = (offset != 0).then(|| offset_text(offset));
        bucket.iso()[form.start..self.end].to_owned() + &zone.unwrap_or_default()
    }

    fn suits(self, form: Form) -> bool {
        form.start <= self.start && form.end >= self.end
    }
}

/// The start of a random month, which is often one after a new year or a leap day.
fn random_month(rng: &mut Rng) -> Moment {
    let year = pick(rng, &[1999, 2000, 2024, 2026, 2027, 2100]);
    let any = rng.usize(1..=12);
    Moment::start_of(year, pick(rng, &[1, 3, any]))
}

/// The rows of a table, as their weights and keys.
fn rows_of(table: &[u8]) -> Vec<(i64, String)> {
    let row = |line: &str| {
        let (numbers, key) = line.split_once("): ").unwrap();
        let weight = numbers.split(['(', ')']).nth(2).unwrap();
        (weight.trim().parse().unwrap(), key.to_owned())
    };
    str::from_utf8(table)
        .unwrap()
        .lines()
        .skip(1)
        .map(row)
        .collect()
}

/// Where a row goes. Labels with a year come first, and bare times of day come last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    start: usize,
    time: String,
    label: String,
}

#[test]
fn lines_in_any_form_get_the_models_keys_weights_and_notes() {
    for_seeds(400, |rng| {
        let span = pick(rng, SPANS);
        let middle = random_month(rng);
        let forms = [(); 3].map(|()| pick(rng, FORMS));
        let offsets = [(); 2].map(|()| pick(rng, &[0, 0, 120, -210]));
        let mut input = String::new();
        let mut buckets = BTreeMap::<Place, BTreeMap<&str, i64>>::new();
        let mut counted_offsets = BTreeSet::new();
        let mut yearless_months = Vec::new();
        let mut timeless = 0;
        let mut partial = 0;
        for _ in 0..rng.usize(..30) {
            let key = pick(rng, &["a", "b", "c"]);
            let weight = rng.i64(1..9);
            if rng.u8(..12) == 0 {
                input += &format!("03/05/2026 10:11:12 k={key} n={weight}\n");
                timeless += 1;
                continue;
            }
            let moment = Moment(middle.0 + rng.i64(-3 * span.length..3 * span.length));
            let form = pick(rng, &forms);
            let offset = pick(rng, &offsets) * i64::from(form.template.contains("z>"));
            input += &format!("{} k={key} n={weight}\n", form.write(moment, offset));
            if !span.suits(form) {
                partial += 1;
                continue;
            }
            let bucket = span.bucket_of(moment);
            let in_utc = Moment(bucket.0 - offset * MINUTE * i64::from(span.end > TO_DAY));
            let place = Place {
                start: form.start,
                time: in_utc.iso()[form.start..].into(),
                label: span.label(bucket, form, offset),
            };
            *buckets.entry(place).or_default().entry(key).or_default() += weight;
            counted_offsets.insert(offset);
            yearless_months.extend((form.start == FROM_MONTH).then(|| moment.date().month));
        }

        let mut rows = Vec::new();
        for (place, keys) in &buckets {
            let mut keys: Vec<_> = keys.iter().collect();
            keys.sort_by_key(|&(_, &weight)| -weight);
            let row = |(key, &weight)| (weight, format!("{} {key}", place.label));
            rows.extend(keys.into_iter().map(row));
        }
        let decembers = yearless_months.iter().filter(|&&month| month == 12).count();
        let mut notes = vec![
            (Note::UnreadableTime, timeless),
            (Note::PartialTime, partial),
            (
                Note::YearlessDecember,
                decembers * usize::from(yearless_months.contains(&1)),
            ),
        ];
        notes.retain(|&(_, lines)| lines > 0);

        let args = ["--every", span.name, "-k", "k", "-i", "-W", "n"];
        let outcome = counts(&args, &[&input], rng);
        assert_eq!(rows_of(&outcome.out), rows, "{args:?} on\n{input}");
        let noted = outcome
            .notes_on_lines
            .iter()
            .map(|note| (note.note, note.lines));
        assert_eq!(noted.collect::<Vec<_>>(), notes, "{args:?} on\n{input}");
        let notes_on_offsets = usize::from(counted_offsets.len() > 1);
        assert_eq!(outcome.notes.len(), notes.len() + notes_on_offsets);
    });
}

#[test]
fn a_moment_among_other_numbers_and_dates_is_in_its_own_bucket_or_in_none() {
    const NUMBERS: &[&str] = &[
        "INFO",
        "pid 4242",
        "10.11.12.13:22",
        "v1.2.30",
        "(3/10)",
        "id=1500000000",
        "2005.11.09 x",
        "app-2017-01-01.log",
        "api.log.2017-01-01_00:00:00",
        "/a?ts=1500000000",
        "fe80::10:11:12 x",
    ];
    const LATER_STAMPS: &[&str] = &[
        "since 2017-01-01",
        "due 2017-01-01T01:01:01Z",
        "took 00:01:30",
        "elapsed time: 00:01:30",
        "on 01/01/2017 01:01",
        "until 1 January 2017",
        "2001:db8::1",
    ];
    for_seeds(1500, |rng| {
        let span = pick(rng, SPANS);
        let moment = Moment(rng.i64(Moment::start_of(2020, 1).0..Moment::start_of(2040, 1).0));
        let forms = pick(
            rng,
            &[FORMS, FORMS, RARE_FORMS, OTHER_FORMS, UNREADABLE_FORMS],
        );
        let form = pick(rng, forms);
        let is_among = |forms: &[Form]| forms.iter().any(|other| other.template == form.template);
        let offset = pick(rng, &[0, 120, -210]) * i64::from(form.template.contains("z>"));

        let mut words = vec![form.write(moment, offset)];
        let may_follow_words = !form.template.starts_with("<s>");
        for _ in 0..rng.usize(..3) * usize::from(may_follow_words) {
            words.insert(0, pick(rng, NUMBERS).into());
        }
        let may_give_way = is_among(RARE_FORMS) && (words.len() > 1 || form.end == TO_DAY);
        for _ in 0..rng.usize(..4) {
            let others = if may_give_way || rng.bool() {
                NUMBERS
            } else {
                LATER_STAMPS
            };
            words.push(pick(rng, others).into());
        }
        let line = words.join(" ");

        let outcome = counts(&["--every", span.name], &[&line], rng);
        let left_out = if is_among(UNREADABLE_FORMS) {
            Some(Note::UnreadableTime)
        } else {
            (!span.suits(form)).then_some(Note::PartialTime)
        };
        let row = || (1, span.label(span.bucket_of(moment), form, offset));
        let rows = Vec::from_iter(left_out.is_none().then(row));
        let noted = outcome.notes_on_lines.first().map(|note| note.note);
        assert_eq!(
            (rows_of(&outcome.out), noted),
            (rows, left_out),
            "{} on {line}",
            span.name
        );
    });
}

#[test]
fn a_converter_gives_the_same_whatever_it_has_seen_before() {
    let zones = [
        "Europe/Paris",
        "Australia/Lord_Howe",
        "Africa/Monrovia",
        "Pacific/Apia",
    ];
    let zones = zones.map(|name| Zone::parse(name).unwrap());
    for_seeds(40, |rng| {
        let zone = pick(rng, &zones);
        let mut converter = Converter::new(zone);
        // Each of these days is near a change in one of the zones.
        let days = [
            (2026, 3, 28),
            (2026, 10, 24),
            (2026, 4, 3),
            (2026, 10, 2),
            (1972, 1, 5),
            (2011, 12, 28),
        ];
        for _ in 0..300 {
            let (year, month, day) = pick(rng, &days);
            let moment =
                Moment(Moment::start_of(year, month).0 + (day - 1) * DAY + rng.i64(0..3 * DAY));
            let text = moment.iso() + pick(rng, &["", "", "Z", "-03:30"]);
            let convert = |converter: &mut Converter| {
                let mut found = Found::new(0, Stamp::read_at(text.as_bytes(), 0).unwrap());
                (converter.convert(&mut found), found.stamp)
            };
            assert_eq!(
                convert(&mut converter),
                convert(&mut Converter::new(zone)),
                "{text}"
            );
        }
    });
}

#[test]
fn without_a_database_only_the_name_of_a_zone_is_refused() {
    let none = jiff::tz::TimeZoneDatabase::none();
    let refusal = Zone::find("Europe/Paris", || &none).unwrap_err();
    assert!(refusal.contains("no database") && refusal.contains("tzdata"));
    for zone in ["UTC", "+02:00", "-05:00"] {
        assert!(Zone::find(zone, || &none).is_ok(), "{zone}");
    }
}

#[test]
fn a_timeline_is_the_models_whether_it_is_counted_or_loaded() {
    for_seeds(250, |rng| {
        let span = pick(rng, SPANS);
        let form = FORMS[0];
        let offset = pick(rng, &[0, -300]);
        let mut bucket = span.bucket_of(Moment(random_month(rng).0 - 3 * span.length));
        let next = |bucket: Moment| span.bucket_of(Moment(bucket.0 + span.length));
        let mut lines = Vec::new();
        let mut rows = Vec::new();
        for index in 0..rng.usize(..12) {
            let gap = match index {
                0 => 0,
                _ if rng.u8(..15) == 0 => rng.usize(99..103),
                _ => rng.usize(..3),
            };
            for _ in 0..gap {
                rows.extend((gap <= 100).then(|| (0, span.label(bucket, form, offset))));
                bucket = next(bucket);
            }
            rows.extend((gap > 100).then(|| (0, format!("[{gap} empty buckets]"))));
            let count = rng.i64(1..4);
            for _ in 0..count {
                let moment = Moment(rng.i64(bucket.0..next(bucket).0));
                lines.push(form.write(moment, offset) + "\n");
            }
            rows.push((count, span.label(bucket, form, offset)));
            bucket = next(bucket);
        }
        rng.shuffle(&mut lines);

        let mut args = vec![format!("--every={}", span.name)];
        let all = rows.clone();
        if rng.bool() {
            args.push("-r".into());
            rows.reverse();
        }
        if rng.u8(..3) == 0 {
            let least = rng.i64(0..2);
            let most = rng.i64(least..3);
            args.extend([format!("--min={least}"), format!("--max={most}")]);
            rows.retain(|(weight, _)| (least..=most).contains(weight));
        }
        if rng.bool() {
            let top = rng.usize(..12);
            args.push(format!("-n{top}"));
            rows.truncate(top);
        }
        let hidden = all.iter().filter(|row| row.0 > 0 && !rows.contains(row));
        let hidden: Vec<i64> = hidden.map(|row| row.0).collect();
        if !hidden.is_empty() {
            rows.push((hidden.iter().sum(), format!("[{} more]", hidden.len())));
        }

        let input = lines.concat();
        let outcome = counts(&args, &[&input], rng);
        assert_eq!(rows_of(&outcome.out), rows, "{args:?} on\n{input}");
        assert!(outcome.notes.is_empty());

        let saved_span = pick(rng, &["250ms", span.name]);
        let saved = counts(&["--every", saved_span, "--format=json"], &[&input], rng).out;
        args.push("--load".into());
        assert_eq!(counts(&args, &[saved], rng), outcome);
    });
}

#[test]
fn stamps_compare_as_precisely_as_the_value_is_written() {
    for_seeds(3000, |rng| {
        let form = pick(rng, FORMS);
        let moment = Moment(random_month(rng).0 + rng.i64(-DAY..DAY));
        let offset = pick(rng, &[0, 120, -210]) * i64::from(form.template.contains("z>"));
        let text = form.write(moment, offset);
        let Some(stamp) = Stamp::find(text.as_bytes())
            .ok()
            .map(|found| found.stamp)
            .filter(|_| !text.contains("due"))
        else {
            return assert!(text.contains("due"), "{text}");
        };
        let distance = pick(rng, &[1, SECOND, HOUR, DAY]);
        let other = Moment(moment.0 + rng.i64(-distance..=distance));
        let start = pick(rng, &[FROM_YEAR, FROM_YEAR, FROM_HOUR]);
        let ends = [
            "2026-05".len(),
            TO_DAY,
            TO_MINUTE,
            TO_SECOND,
            TO_MILLISECOND,
        ];
        let end = pick(rng, &ends[if start == FROM_HOUR { 2 } else { 0 }..]);
        let zone = rng.bool().then(|| pick(rng, &[0, 60, -300]));

        let written = Moment(moment.0 - i64::from(form.end == TO_SECOND) * (moment.0 % SECOND));
        let shifted = Moment(written.0 + zone.map_or(0, |zone| zone - offset) * MINUTE);
        let has_zone = ["z>", "Z", "UTC", "<s>"]
            .iter()
            .any(|mark| form.template.contains(mark));
        let has_parts = form.start <= start && form.end >= end.min(TO_SECOND);
        let expected = (has_parts && (has_zone || zone.is_none()))
            .then(|| shifted.iso()[start..end].cmp(&other.iso()[start..end]));

        let value = other.iso()[start..end].to_owned() + &zone.map(offset_text).unwrap_or_default();
        let parsed = Stamp::parse_iso(value.as_bytes()).unwrap();
        assert_eq!(stamp.compare_to(&parsed), expected, "{text} and {value}");
    });
}

/// A stamp with a few of its bytes changed, dropped or repeated.
fn garbage(rng: &mut Rng) -> Vec<u8> {
    let moment = Moment(rng.i64(0..100 * 365 * DAY));
    let forms = pick(rng, &[FORMS, RARE_FORMS, OTHER_FORMS, UNREADABLE_FORMS]);
    let mut text = pick(rng, forms).write(moment, 120).into_bytes();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..text.len());
        let byte = pick(rng, b"000999123-+:/.,TZ [\"\\={\xff");
        match rng.u8(..5) {
            0 => text.truncate(at + 1),
            1 => text.insert(at, byte),
            2 => text.extend_from_within(at..),
            _ => text[at] = byte,
        }
    }
    text
}

#[test]
fn garbage_is_either_counted_or_noted() {
    for_seeds(300, |rng| {
        let mut lines: Vec<_> = (0..20).map(|_| garbage(rng)).collect();
        lines.push(b"0001-01-01T00:00:00.000000000+23:59".into());
        lines.push(b"9999-12-31T23:59:60.999999999-23:59".into());
        let span = pick(rng, SPANS).name;
        let mut args = vec!["--raw", "--every", pick(rng, &[span, span, "1ns"])];
        match rng.u8(..6) {
            0 => args.push("--time-field=2"),
            1 => args.extend([
                "--time-format",
                pick(rng, &["%F %T%.f", "%s%.f", "%b %e %T %Y %z"]),
            ]),
            _ => {}
        }
        if rng.bool() {
            args.extend(["--time-zone", pick(rng, &["Europe/Paris", "-23:59"])]);
        }
        let outcome = counts(&args, &[lines.join(&b'\n')], rng);
        let counted: i64 = rows_of(&outcome.out).iter().map(|row| row.0).sum();
        let reasons = [
            Note::NoTime,
            Note::NoTimeOfItsOwn,
            Note::UnreadableTime,
            Note::PartialTime,
        ];
        let noted = outcome
            .notes_on_lines
            .iter()
            .filter(|note| reasons.contains(&note.note));
        let left_out: usize = noted.map(|note| note.lines).sum();
        assert_eq!(counted as usize + left_out, lines.len());
    });
}

#[test]
fn whatever_is_read_from_garbage_has_a_label_that_reads_back() {
    for_seeds(5000, |rng| {
        let text = garbage(rng);
        let codes: String = (0..rng.usize(1..7))
            .map(|_| {
                pick(
                    rng,
                    &[
                        "%", "%", "%F", "%T", "%Y", "%j", "%s", "%z", ".", "f", "-", ":", "9", " ",
                    ],
                )
            })
            .collect();
        let format = TimeFormat::parse(&codes).ok();
        let stamps = [
            Stamp::find(&text).ok().map(|found| found.stamp),
            Stamp::parse_iso(&text),
            Stamp::label_at_start(&text).map(|(label, _)| label),
            format.and_then(|format| Some(format.find(&text, 0..text.len())?.stamp)),
        ];
        for label in stamps.iter().flatten().map(Stamp::to_string) {
            let again = Stamp::parse_label(label.as_bytes());
            assert_eq!(again.map(|stamp| stamp.to_string()), Some(label));
        }
    });
}
