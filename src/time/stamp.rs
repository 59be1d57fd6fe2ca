//! A time stamp as it was written, and how two of them compare.

use std::cmp::Ordering;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

pub const SECOND: u64 = 1_000_000_000;
pub const MINUTE: u64 = 60 * SECOND;
pub const HOUR: u64 = 60 * MINUTE;
pub const DAY: u64 = 24 * HOUR;

/// Stands in for a year that was not written. It is a leap year, so that 29 February is a date.
const ANY_YEAR: i16 = 2000;
/// Stands in for a date that was not written.
const ANY_DATE: Date = Date::constant(ANY_YEAR, 1, 1);

const START_OF_1970: Date = Date::constant(1970, 1, 1);

/// The largest part that a stamp has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Largest {
    Year,
    /// It has no year, as in syslog.
    Month,
    /// It is only a time of day.
    Hour,
}

/// The smallest part that a stamp has. A greater value is more precise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    /// From one to nine decimals of a second.
    Decimals(u8),
}

/// A date, a time of day, or both. The parts outside `largest` and `precision` were not written,
/// and hold fixed values that stand in for them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub date: Date,
    /// The nanoseconds since midnight.
    pub clock: u64,
    pub largest: Largest,
    pub precision: Precision,
    /// The minutes east of UTC, if a zone was written.
    pub offset: Option<i16>,
}

impl Stamp {
    /// A stamp of a whole day, if the calendar has that day.
    #[inline]
    pub(super) fn of_date(year: Option<u32>, month: u32, day: u32) -> Option<Self> {
        let (year, largest) = match year {
            Some(0) => return None,
            Some(year) => (i16::try_from(year).ok()?, Largest::Year),
            None => (ANY_YEAR, Largest::Month),
        };
        Some(Self {
            date: Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?,
            clock: 0,
            largest,
            precision: Precision::Day,
            offset: None,
        })
    }

    /// A stamp with no date, which is still to be given its time of day.
    pub(super) const DATELESS: Self = Self {
        date: ANY_DATE,
        clock: 0,
        largest: Largest::Hour,
        precision: Precision::Hour,
        offset: None,
    };

    /// The stamp in UTC that is so many nanoseconds after the start of 1970.
    #[inline]
    pub(super) fn of_unix_time(nanoseconds: u64, precision: Precision) -> Option<Self> {
        let days = SignedDuration::from_hours((nanoseconds / DAY * 24) as i64);
        Some(Self {
            date: START_OF_1970.checked_add(days).ok()?,
            clock: nanoseconds % DAY,
            largest: Largest::Year,
            precision,
            offset: Some(0),
        })
    }

    /// Whether it has both a date and a clock.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.largest != Largest::Hour && self.precision > Precision::Day
    }

    #[inline]
    pub fn has_seconds(&self) -> bool {
        self.precision >= Precision::Second
    }

    /// Whether it has the year and the clock that it takes to move it to another zone.
    #[inline]
    pub(super) fn is_convertible(&self) -> bool {
        self.largest == Largest::Year && self.precision > Precision::Day
    }

    /// The whole seconds since the start of 1970 in UTC. With no offset, it is taken to be in UTC.
    #[inline]
    pub(super) fn moment(&self) -> i64 {
        let midnight = self.date.duration_since(START_OF_1970).as_secs();
        midnight + (self.clock / SECOND) as i64 - 60 * i64::from(self.offset.unwrap_or(0))
    }

    /// How many digits it has as a Unix time.
    pub(super) fn unix_digits(&self) -> u32 {
        self.moment().checked_ilog10().map_or(1, |power| power + 1)
    }

    /// A stamp with the same parts as this one, for another moment and offset.
    pub(super) fn at(&self, moment: i64, offset: i16) -> Self {
        let seconds = moment + 60 * i64::from(offset);
        let since_1970 = SignedDuration::from_secs(seconds);
        let time = DateTime::from(START_OF_1970).saturating_add(since_1970);
        Self {
            date: time.date(),
            clock: seconds.rem_euclid((DAY / SECOND) as i64) as u64 * SECOND,
            offset: Some(offset),
            ..*self
        }
    }

    pub(super) fn date_time(&self) -> DateTime {
        let since_midnight = SignedDuration::from_nanos(self.clock as i64);
        DateTime::from_parts(self.date, Time::midnight()).saturating_add(since_midnight)
    }

    /// Compares this stamp with `value`, only as precisely as `value` is written. If `value` has
    /// no zone, the clock times are compared as they are written.
    ///
    /// It is `None` if this stamp lacks a part that `value` has, and a zone is such a part.
    /// Decimals that it lacks are zeros.
    pub fn compare_to(&self, value: &Self) -> Option<Ordering> {
        if self.largest > value.largest || self.precision < value.precision.min(Precision::Second) {
            return None;
        }
        let mut ours = match value.offset {
            Some(offset) => self.shifted(self.offset?, offset),
            None => *self,
        };
        ours.date = match value.largest {
            Largest::Year => ours.date,
            Largest::Month => ours.date.with().year(ANY_YEAR).build().ok()?,
            Largest::Hour => ANY_DATE,
        };
        let ours = ours.truncated(value.precision);
        Some((ours.date, ours.clock).cmp(&(value.date, value.clock)))
    }

    /// The nanoseconds since a fixed day before the year 1, which put buckets in order. A date
    /// with no time of day is placed as it is written, whatever its offset.
    pub fn place_in_time(&self) -> i128 {
        let offset = self.offset.filter(|_| self.precision > Precision::Day);
        let midnight = self.date.duration_since(Date::constant(0, 1, 1));
        let midnight = midnight - SignedDuration::from_mins(offset.unwrap_or(0).into());
        midnight.as_nanos() + i128::from(self.clock)
    }

    /// Moves two stamps with no year to a common year, unless one of them is on 29 February. That
    /// day is then not counted among those between them.
    pub fn without_guessed_leap_day(stamps: [Self; 2]) -> [Self; 2] {
        let moved = stamps.map(|stamp| {
            let date = Date::new(ANY_YEAR + 1, stamp.date.month(), stamp.date.day()).ok()?;
            (stamp.largest == Largest::Month).then_some(Self { date, ..stamp })
        });
        match moved {
            [Some(first), Some(second)] => [first, second],
            _ => stamps,
        }
    }

    /// The same moment, moved from the clocks of one offset to those of another. It stays as it is
    /// if that would take it off the calendar.
    #[inline]
    pub(super) fn shifted(&self, from: i16, to: i16) -> Self {
        let mut clock = self.clock as i64 + i64::from(to - from) * MINUTE as i64;
        let mut date = self.date;
        while !(0..DAY as i64).contains(&clock) {
            let next = if clock < 0 {
                date.yesterday()
            } else {
                date.tomorrow()
            };
            match next {
                Ok(next) if next.year() > 0 => date = next,
                _ => return *self,
            }
            clock -= clock.signum() * DAY as i64;
        }
        Self {
            date,
            clock: clock as u64,
            offset: Some(to),
            ..*self
        }
    }

    /// This stamp without the parts that are smaller than `precision`.
    pub(super) fn truncated(self, precision: Precision) -> Self {
        let date = match precision {
            Precision::Year => self.date.first_of_year(),
            Precision::Month => self.date.first_of_month(),
            _ => self.date,
        };
        Self {
            date,
            clock: self.clock - self.clock % precision.step_of_clock(),
            precision,
            ..self
        }
    }
}

impl Precision {
    /// The nanoseconds from one clock time that can be written to the next.
    #[inline]
    pub(super) fn step_of_clock(self) -> u64 {
        const STEPS: [u64; 10] = [
            SECOND,
            100_000_000,
            10_000_000,
            1_000_000,
            100_000,
            10_000,
            1_000,
            100,
            10,
            1,
        ];
        match self {
            Self::Year | Self::Month | Self::Day => DAY,
            Self::Hour => HOUR,
            Self::Minute => MINUTE,
            Self::Second => SECOND,
            Self::Decimals(decimals) => STEPS[usize::from(decimals.min(9))],
        }
    }
}
