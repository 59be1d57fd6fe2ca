//! The length of a bucket under `--every`, and the arithmetic of buckets.
//!
//! A bucket is a [`Stamp`] of its start, with only the parts that its label shows.

use jiff::civil::Date;
use jiff::{SignedDuration, SpanRelativeTo, ToSpan};

use super::stamp::{DAY, Largest, Precision, SECOND, Stamp};
use super::zone::Zone;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BucketSpan {
    /// A part of a day that divides it evenly. `precision` is the least that can show every start.
    Clock {
        nanoseconds: u64,
        precision: Precision,
    },
    Day,
    /// From a Monday to a Sunday.
    Week,
    Month,
    Year,
}

impl BucketSpan {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text {
            "week" => return Ok(Self::Week),
            "month" => return Ok(Self::Month),
            "year" => return Ok(Self::Year),
            _ => {}
        }
        let to_duration = |span: jiff::Span| span.to_duration(SpanRelativeTo::days_are_24_hours());
        let duration = text.parse().and_then(to_duration).ok();
        let nanoseconds = duration.and_then(|duration| u64::try_from(duration.as_nanos()).ok());
        match nanoseconds {
            Some(DAY) => Ok(Self::Day),
            Some(nanoseconds) if DAY.is_multiple_of(nanoseconds) => {
                let coarse = [
                    Precision::Hour,
                    Precision::Minute,
                    Precision::Second,
                    Precision::Decimals(3),
                    Precision::Decimals(6),
                ];
                let fits = |part: &Precision| nanoseconds.is_multiple_of(part.step_of_clock());
                Ok(Self::Clock {
                    nanoseconds,
                    precision: coarse
                        .into_iter()
                        .find(fits)
                        .unwrap_or(Precision::Decimals(9)),
                })
            }
            _ => Err(
                "expected a duration that divides a day, such as 100ms, 10s, 5m, 1h or 1d; \
                 or week, month or year",
            ),
        }
    }

    /// The bucket that a stamp falls in, unless the stamp lacks a part that decides which.
    #[inline]
    pub fn bucket_of(self, stamp: Stamp) -> Option<Stamp> {
        // The part that the stamp must start from, and the one that it must reach.
        let (largest, precision) = match self {
            Self::Clock { precision, .. } => (Largest::Hour, precision),
            Self::Day => (Largest::Month, Precision::Day),
            Self::Week => (Largest::Year, Precision::Day),
            Self::Month => (Largest::Month, Precision::Month),
            Self::Year => (Largest::Year, Precision::Year),
        };
        // Many programs drop the zeros at the end of a fraction, so `.5` has milliseconds.
        let written = match stamp.precision {
            Precision::Decimals(decimals) => Precision::Decimals(decimals.next_multiple_of(3)),
            whole => whole,
        };
        if stamp.largest > largest || written < precision {
            return None;
        }
        let start = match self {
            Self::Clock { nanoseconds, .. } => Stamp {
                clock: stamp.clock - stamp.clock % nanoseconds,
                precision: precision.max(Precision::Minute),
                ..stamp
            },
            Self::Week => {
                let since_monday = stamp.date.weekday().to_monday_zero_offset();
                Stamp {
                    date: days_after(stamp.date, (-since_monday).into())?,
                    ..stamp.truncated(precision)
                }
            }
            Self::Day | Self::Month | Self::Year => stamp.truncated(precision),
        };
        Some(Stamp {
            offset: stamp.offset.filter(|&offset| offset != 0),
            ..start
        })
    }

    /// The bucket that comes after this one. Without a zone, it has the same offset.
    pub fn next(self, bucket: Stamp, zone: Option<&Zone>) -> Option<Stamp> {
        let next = self.next_on_same_clock(bucket)?;
        match zone.and_then(|zone| self.around_next_change(bucket, zone)) {
            Some([last, first]) if last == bucket => Some(first),
            _ => Some(next),
        }
    }

    /// The buckets on either side of the zone's first change of offset after `bucket` starts.
    fn around_next_change(self, bucket: Stamp, zone: &Zone) -> Option<[Stamp; 2]> {
        let change = zone.next_change(zone.start_of(bucket)?)?;
        let at = |moment| Stamp {
            precision: Precision::Decimals(9),
            ..bucket.at(moment, zone.offset_at(moment))
        };
        let mut last = at(change - 1);
        last.clock += SECOND - 1;
        Some([self.bucket_of(last)?, self.bucket_of(at(change))?])
    }

    fn next_on_same_clock(self, bucket: Stamp) -> Option<Stamp> {
        let mut next = bucket;
        next.date = match self {
            Self::Clock { nanoseconds, .. } => {
                next.clock = (bucket.clock + nanoseconds) % DAY;
                days_after(bucket.date, (next.clock == 0).into())?
            }
            Self::Day => days_after(bucket.date, 1)?,
            Self::Week => days_after(bucket.date, 7)?,
            Self::Month => bucket.date.checked_add(1.month()).ok()?,
            Self::Year => bucket.date.checked_add(1.year()).ok()?,
        };
        Some(next)
    }

    /// How many whole buckets fit after the end of `earlier` and before the start of `later`.
    pub fn buckets_between(self, mut earlier: Stamp, later: Stamp, zone: Option<&Zone>) -> u128 {
        let mut steps = 0;
        while let Some(zone) = zone
            && let Some([last, first]) = self.around_next_change(earlier, zone)
            && zone.start_of(first) <= zone.start_of(later)
            && zone.start_of(first) > zone.start_of(earlier)
        {
            steps += self.steps(earlier, last) + 1;
            earlier = first;
        }
        u128::try_from(steps + self.steps(earlier, later) - 1).unwrap_or(0)
    }

    /// How many buckets after the start of `earlier` it is that `later` starts.
    fn steps(self, earlier: Stamp, later: Stamp) -> i128 {
        let nanoseconds = later.place_in_time() - earlier.place_in_time();
        let years = i128::from(later.date.year() - earlier.date.year());
        match self {
            Self::Clock {
                nanoseconds: step, ..
            } => nanoseconds / i128::from(step),
            Self::Day => nanoseconds / i128::from(DAY),
            Self::Week => nanoseconds / i128::from(7 * DAY),
            Self::Month => 12 * years + i128::from(later.date.month() - earlier.date.month()),
            Self::Year => years,
        }
    }
}

fn days_after(date: Date, days: i64) -> Option<Date> {
    let duration = SignedDuration::from_nanos(days * DAY as i64);
    date.checked_add(duration).ok()
}
