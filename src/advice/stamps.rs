//! Works out the advice on time stamps. Each flag that it suggests has been tried on the quoted line.

use std::sync::Arc;

use regex::bytes::Regex;

use crate::notes::{GivenFlags, Note};
use crate::pipeline::{
    BucketPlan, FieldRequests, FieldTable, Observations, Plan, StampFinder, StampPlan, is_json,
};
use crate::syntax::field_list::FieldOrList;
use crate::syntax::names::names_in;
use crate::table::Columns;
use crate::text::scan::PaddedText;
use crate::time::{Found, Largest, formats_for};

/// How many fields of a line are tried. It bounds the work on a very long one.
const MOST_FIELDS: usize = 100;
/// The regexes that may find the start of an entry. The last fits any line with a clock.
const ENTRY_STARTS: [&str; 5] = [
    "^[0-9]",
    r"^\[",
    "^[A-Z][a-z]{2},? +[0-9A-Z]",
    "[0-9]{4}-[0-9]{2}-[0-9]{2}",
    "[0-9]:[0-9]{2}:[0-9]{2}",
];

/// The text for each blank in the notes on time stamps.
pub fn stamp_advice(
    plan: &Plan,
    given: &GivenFlags,
    observed: &Observations,
    first_lines: &[PaddedText<'_>],
) -> Vec<(&'static str, String)> {
    let Some(bucket) = &plan.bucket else {
        return Vec::new();
    };
    let Observations {
        notes,
        headers_of_stamps: headers,
        ..
    } = observed;
    let blanks = [
        ("no time advice", Note::NoTime),
        ("no time of its own advice", Note::NoTimeOfItsOwn),
        ("unreadable time advice", Note::UnreadableTime),
        ("partial time advice", Note::PartialTime),
        ("rival time advice", Note::RivalTime),
    ];
    let advise = |(blank, note)| {
        let line = notes.example(note);
        let example = Example {
            plan,
            bucket,
            given,
            headers,
            line,
        };
        let advice = match note {
            Note::NoTime => match example.field_tip(true) {
                Some(tip) if example.is_structured() || given.has("--time-format") => tip,
                Some(tip) => {
                    tip + ". If that is not its time, describe the stamp with --time-format"
                }
                None => example.format_tip(),
            },
            // In other text, a whole number like a Unix time is too likely to be an id.
            Note::NoTimeOfItsOwn => (example.is_structured()
                || example.has_unix_decimals()
                || given.has("--time-field"))
            .then(|| example.field_tip(true))
            .flatten()
            .unwrap_or_else(|| example.records_tip(first_lines)),
            Note::UnreadableTime => example.format_tip(),
            Note::PartialTime => example
                .field_tip(false)
                .unwrap_or_else(|| "Choose a span that the stamp can tell apart".into()),
            _ => example.field_tip(false).unwrap_or_else(|| {
                "If the other one is meant, name its field with --time-field".into()
            }),
        };
        (blank, advice)
    };
    let is_needed = |&(_, note): &(_, Note)| notes.lines(note) > 0;
    blanks.into_iter().filter(is_needed).map(advise).collect()
}

/// The line that a note quotes.
struct Example<'a> {
    plan: &'a Plan,
    bucket: &'a BucketPlan,
    given: &'a GivenFlags,
    /// If there are several, the line could be under any of them.
    headers: &'a [Arc<Columns>],
    line: &'a [u8],
}

/// What one value of `--time-field` gives for the example.
struct Trial {
    field: String,
    found: Found,
}

impl Example<'_> {
    fn is_structured(&self) -> bool {
        !self.headers.is_empty() || is_json(self.line)
    }

    fn has_unix_decimals(&self) -> bool {
        Regex::new(r"[0-9]{10}\.[0-9]").is_ok_and(|regex| regex.is_match(self.line))
    }

    /// Looks for the example's stamp as this plan would. It also gives any text that was joined.
    fn search(&self, stamps: &StampPlan, requests: &FieldRequests) -> (Option<Found>, Vec<u8>) {
        let line = PaddedText::unpadded(self.line);
        let mut fields = FieldTable::new(requests, self.plan.tuning);
        if let Some(columns) = self.headers.first() {
            fields.use_columns(columns);
        }
        let mut finder = StampFinder::new(stamps);
        (
            finder.find(fields.of_lone_line(line)).ok(),
            finder.joined_text().into(),
        )
    }

    fn try_field(&self, field: String) -> Option<Trial> {
        let FieldRequests {
            delimiter,
            quotes,
            has_header,
            ..
        } = &self.plan.fields;
        let mut requests = FieldRequests::new(delimiter.as_deref(), *quotes, *has_header);
        let chosen = FieldOrList::parse(&field).ok()?;
        let syntax = self.bucket.stamps.syntax.clone();
        let stamps = StampPlan::new(Some(&chosen), syntax, false, &mut requests);
        let found = self.search(&stamps, &requests).0?;
        Some(Trial { field, found })
    }

    /// The names of the example's fields, and then their numbers unless it is JSON.
    fn fields(&self) -> impl Iterator<Item = String> {
        let names = match self.headers.first() {
            Some(columns) => columns.names.clone(),
            None => (names_in(PaddedText::unpadded(self.line)).into_iter())
                .filter_map(|name| String::from_utf8(name).ok())
                .collect(),
        };
        let can_be_quoted = |name: &String| !name.contains(|c: char| c == '\'' || c.is_control());
        let numbers = (1..=MOST_FIELDS).filter(|_| !is_json(self.line));
        let names = names.into_iter().filter(can_be_quoted).take(MOST_FIELDS);
        names.chain(numbers.map(|number| number.to_string()))
    }

    /// The best `--time-field` that puts the example in a bucket. A lone clock is worth suggesting
    /// only if the example `had_none`.
    fn field_tip(&self, had_none: bool) -> Option<String> {
        if self.headers.len() > 1 {
            return None;
        }
        let mut trials: Vec<_> = self
            .fields()
            .filter_map(|field| self.try_field(field))
            .collect();
        let is_clock = |trial: &&Trial| trial.found.stamp.largest == Largest::Hour;
        let is_date = |trial: &&Trial| !is_clock(trial) && !trial.found.stamp.is_full();
        if let Some((date, clock)) = trials
            .iter()
            .find(is_date)
            .zip(trials.iter().find(is_clock))
        {
            trials.extend(self.try_field(format!("{},{}", date.field, clock.field)));
        }
        let used = self.search(&self.bucket.stamps, &self.plan.fields).0;
        trials.retain(|trial| {
            let is_new = (used.as_ref()).is_none_or(|used| used.stamp != trial.found.stamp);
            let is_of_use = had_none || !is_clock(&trial);
            is_new && is_of_use && self.bucket.span.bucket_of(trial.found.stamp).is_some()
        });
        let best = trials.iter().min_by_key(|Trial { field, found }| {
            let span = &found.span;
            let is_bounded = |byte: Option<&u8>| byte.is_none_or(|byte| b"\",;|\t".contains(byte));
            let is_whole = is_bounded(self.line.get(span.start.wrapping_sub(1)))
                && is_bounded(self.line.get(span.end));
            let is_in_text = self.is_structured() && !is_whole;
            (is_in_text, field.contains('.'), !found.stamp.is_full())
        })?;
        let is_plain = |c: char| c.is_alphanumeric() || "_-.,@".contains(c);
        let quote = if best.field.chars().all(is_plain) {
            ""
        } else {
            "'"
        };
        let verb = if self.given.has("--time-field") {
            "Change the flag to"
        } else {
            "Use"
        };
        Some(format!(
            "{verb} --time-field {quote}{}{quote} to read the time as {}",
            best.field, best.found.stamp
        ))
    }

    fn format_tip(&self) -> String {
        if self.given.has("--time-format") {
            return "Check that the codes of --time-format match the stamp".into();
        }
        let joined = match self.headers.len() > 1 {
            true => Vec::new(),
            false => self.search(&self.bucket.stamps, &self.plan.fields).1,
        };
        let mut formats = formats_for(&joined);
        if formats.is_empty() {
            formats = formats_for(self.line);
        }
        formats.retain(|(codes, _)| {
            !codes.contains(|c: char| c == '\'' || (c.is_control() && c != '\t'))
        });
        let choice = |(codes, first): &(String, &str)| {
            let codes = codes.replace('\t', " ");
            match formats.len() {
                1 => format!("--time-format '{codes}'"),
                _ => format!("--time-format '{codes}' if the {first} comes first"),
            }
        };
        match formats.iter().map(choice).collect::<Vec<_>>().join(", or ") {
            choices if choices.is_empty() => "Use --time-format to describe the stamp, with a code such as %Y, %m, %d or %H in place of each part".into(),
            choices => format!("Use {choices}"),
        }
    }

    fn records_tip(&self, first_lines: &[PaddedText<'_>]) -> String {
        if self.given.has("--records") {
            return "Check that the regex of --records matches only lines with a stamp".into();
        }
        let has_stamp = |line: &&[u8]| self.bucket.stamps.syntax.find(line).is_ok();
        let entry = first_lines.iter().map(|line| line.text()).find(has_stamp);
        let tells_apart = |start: &&str| {
            let is_apart = |regex: Regex| {
                entry.is_some_and(|entry| regex.is_match(entry)) && !regex.is_match(self.line)
            };
            Regex::new(start).is_ok_and(is_apart)
        };
        let start = ENTRY_STARTS
            .into_iter()
            .find(tells_apart)
            .unwrap_or(ENTRY_STARTS[0]);
        format!(
            "To join such a line to the one before it, use --records with a regex for the start of an entry, as in --records '{start}'"
        )
    }
}
