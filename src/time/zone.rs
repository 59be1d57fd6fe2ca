//! The zone of `--time-zone`: its offset at each moment, and the conversion of stamps to it.
//!
//! A *moment* here is a number of seconds since the start of 1970 in UTC.

use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::{self, AmbiguousOffset, TimeZone, TimeZoneDatabase};

use super::cursor::Cursor;
use super::search::Found;
use super::stamp::{Largest, Precision, Stamp};

/// How many periods a [`Converter`] remembers. A year has up to three.
const MOST_PERIODS: usize = 32;

#[derive(Debug)]
pub struct Zone(TimeZone);

impl Zone {
    /// The zone lasts as long as the run, so that every stage can refer to it.
    pub fn parse(text: &str) -> Result<&'static Self, String> {
        Ok(Box::leak(Box::new(Self::find(text, tz::db)?)))
    }

    /// The `database` is opened only for a name.
    pub(crate) fn find<'a>(
        text: &str,
        database: impl FnOnce() -> &'a TimeZoneDatabase,
    ) -> Result<Self, String> {
        const CHOICES: &str = "UTC or an offset such as +02:00";
        let zone = match text.to_ascii_lowercase().as_bytes() {
            b"utc" | b"gmt" | b"z" => TimeZone::UTC,
            b"local" => TimeZone::try_system().map_err(|_| {
                format!("this machine's time zone could not be found. Check the variable TZ, or use a name such as Europe/Paris, {CHOICES}")
            })?,
            rest @ [b'+' | b'-', ..] => {
                let mut cursor = Cursor { rest };
                let minutes = cursor.attempt(Cursor::offset).or_else(|| cursor.short_offset());
                let minutes = minutes.filter(|_| cursor.rest.is_empty());
                let offset = minutes.and_then(|n| tz::Offset::from_seconds(i32::from(n) * 60).ok());
                TimeZone::fixed(offset.ok_or("expected an offset such as +02:00 or -05:00")?)
            }
            _ => {
                let database = database();
                match database.get(text) {
                    Ok(zone) if !zone.is_unknown() => zone,
                    _ if database.is_definitively_empty() => return Err(format!(
                        "this machine has no database of time zones. Install the package tzdata, or use {CHOICES}"
                    )),
                    _ => return Err(format!(
                        "no time zone has that name. Use a name such as Europe/Paris, local, {CHOICES}"
                    )),
                }
            }
        };
        Ok(Self(zone))
    }

    /// The minutes east of UTC at this moment.
    pub(super) fn offset_at(&self, moment: i64) -> i16 {
        minutes_of(self.0.to_offset(timestamp(moment)))
    }

    /// The first moment after this one at which the offset changes.
    pub(super) fn next_change(&self, moment: i64) -> Option<i64> {
        let offset = self.offset_at(moment);
        let mut changes = self.0.following(timestamp(moment));
        let change = changes.find(|change| minutes_of(change.offset()) != offset)?;
        Some(change.timestamp().as_second())
    }

    /// The moment at which a bucket of this zone really starts, if it is shorter than a day. The
    /// second row of one that spans a change starts at that change, and not at the time in its label.
    pub(super) fn start_of(&self, bucket: Stamp) -> Option<i64> {
        let moment = bucket.is_convertible().then(|| bucket.moment())?;
        if self.offset_at(moment) == bucket.offset.unwrap_or(0) {
            return Some(moment);
        }
        self.next_change(moment)
    }

    /// The same as a stamp, if it is not the time in the label.
    pub fn true_start(&self, bucket: Stamp) -> Option<Stamp> {
        let start = self
            .start_of(bucket)
            .filter(|&start| start != bucket.moment())?;
        Some(bucket.at(start, bucket.offset.unwrap_or(0)))
    }

    /// Whether this zone could have given a bucket this label, which must then be left as it is.
    pub fn has_label(&self, label: Stamp) -> bool {
        let offset = label.offset.unwrap_or(0);
        label.precision == Precision::Minute
            && self.start_of(label).is_some_and(|start| {
                self.offset_at(start) == offset && label.at(start, offset).date == label.date
            })
    }

    fn period_around(&self, moment: i64) -> Period {
        let mut changes = self.0.preceding(timestamp(moment.saturating_add(1)));
        let start = changes.next().map(|change| change.timestamp().as_second());
        let end = self.next_change(moment).unwrap_or(i64::MAX);
        let offset = self.offset_at(moment);
        // The spare minutes allow for old offsets, which had seconds.
        let after_repeats = start.map_or(i64::MIN, |start| {
            start + 60 * i64::from((self.offset_at(start - 1) - offset).max(0) + 1)
        });
        Period {
            moments: start.unwrap_or(i64::MIN)..end,
            unrepeated: after_repeats..end - 60,
            offset,
        }
    }
}

fn timestamp(moment: i64) -> Timestamp {
    let limit = if moment < 0 {
        Timestamp::MIN
    } else {
        Timestamp::MAX
    };
    Timestamp::from_second(moment).unwrap_or(limit)
}

fn minutes_of(offset: tz::Offset) -> i16 {
    (offset.seconds() / 60) as i16
}

/// A stretch of time in which the zone has one offset.
#[derive(Clone)]
struct Period {
    moments: Range<i64>,
    /// The moments whose clock times the period before did not have too.
    unrepeated: Range<i64>,
    offset: i16,
}

/// Why a stamp may not be right for the zone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ZoneDoubt {
    /// It has the name of a zone, or lacks its date or its year.
    NotConverted,
    /// It has no offset, and the zone's clocks jumped over it.
    SkippedClock,
}

/// One thread's state for converting stamps. It keeps the periods that it has met.
#[derive(Clone)]
pub struct Converter {
    zone: &'static Zone,
    /// The newest is first.
    periods: Vec<Period>,
}

impl Converter {
    pub fn new(zone: &'static Zone) -> Self {
        Self {
            zone,
            periods: Vec::new(),
        }
    }

    /// Moves the stamp to the zone's clock, and gives it the zone's offset at that moment.
    #[inline]
    pub fn convert(&mut self, found: &mut Found) -> Option<ZoneDoubt> {
        let stamp = &mut found.stamp;
        if !stamp.is_convertible() || found.is_in_zone {
            return (stamp.largest != Largest::Year).then_some(ZoneDoubt::NotConverted);
        }
        let doubt = found.has_zone_name.then_some(ZoneDoubt::NotConverted);
        // With no offset, this takes the clock for one in UTC.
        let moment = stamp.moment();
        let Some(written) = stamp.offset else {
            let has_clock = |period: &&Period| {
                (period.unrepeated).contains(&(moment - 60 * i64::from(period.offset)))
            };
            return match self.periods.iter().find(has_clock) {
                Some(period) => {
                    stamp.offset = Some(period.offset);
                    doubt
                }
                None => doubt.or(self.look_up_clock(stamp)),
            };
        };
        *stamp = stamp.shifted(written, self.offset_at(moment));
        doubt
    }

    /// Gives its offset to a stamp that has none. A clock time that repeats is the earlier one, and
    /// one that was skipped is taken to be from a clock that had not been put forward yet.
    #[cold]
    fn look_up_clock(&mut self, stamp: &mut Stamp) -> Option<ZoneDoubt> {
        let (offset, doubt) = match self
            .zone
            .0
            .to_ambiguous_timestamp(stamp.date_time())
            .offset()
        {
            AmbiguousOffset::Unambiguous { offset } => (offset, None),
            AmbiguousOffset::Fold { before, .. } => (before, None),
            AmbiguousOffset::Gap { before, .. } => (before, Some(ZoneDoubt::SkippedClock)),
        };
        let written = minutes_of(offset);
        stamp.offset = Some(written);
        *stamp = stamp.shifted(written, self.offset_at(stamp.moment()));
        doubt
    }

    #[inline]
    fn offset_at(&mut self, moment: i64) -> i16 {
        let mut periods = self.periods.iter();
        match periods.find(|period| period.moments.contains(&moment)) {
            Some(period) => period.offset,
            None => {
                self.periods.truncate(MOST_PERIODS - 1);
                self.periods.insert(0, self.zone.period_around(moment));
                self.periods[0].offset
            }
        }
    }
}
