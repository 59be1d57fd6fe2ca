//! Reads a time of day and a zone, which most forms of stamp write alike.

use super::cursor::Cursor;
use super::stamp::{HOUR, MINUTE, Precision, SECOND, Stamp};

/// The decimals of a second.
pub struct Fraction {
    pub nanoseconds: u64,
    /// How many decimals were written, up to the nine that are kept.
    pub decimals: u8,
}

impl Cursor<'_> {
    /// Reads `10:11`, `10:11:12` or `10:11:12.5`, with any `AM` or `PM`, as the time on `day`.
    #[inline(always)]
    pub fn clock(&mut self, day: Stamp) -> Option<Stamp> {
        let mut hour = self.one_or_two_digits()?;
        self.one_of(b":")?;
        let minute = self.digits::<2>()?;
        let second = self.attempt(|cursor| {
            cursor.one_of(b":")?;
            cursor.digits::<2>()
        });
        let fraction = second.and_then(|_| self.fraction(b".,"));
        match self.rest {
            [b'0'..=b'9', ..] => return None,
            [b' ', b'A' | b'P' | b'a' | b'p', b'M' | b'm', ..] => {
                hour = self.attempt(|rest| rest.half_of_day(hour)).unwrap_or(hour);
            }
            _ => {}
        }
        if hour > 23 || minute > 59 || second > Some(60) {
            return None;
        }
        // A leap second goes with the second before it, so that it stays in its minute.
        let whole_seconds = u64::from(second.unwrap_or(0).min(59));
        let clock = u64::from(hour) * HOUR + u64::from(minute) * MINUTE + whole_seconds * SECOND;
        let (nanoseconds, precision) = match (second, fraction) {
            (None, _) => (0, Precision::Minute),
            (_, None) => (0, Precision::Second),
            (_, Some(fraction)) => (fraction.nanoseconds, Precision::Decimals(fraction.decimals)),
        };
        Some(Stamp {
            clock: clock + nanoseconds,
            precision,
            ..day
        })
    }

    /// The same, where the seconds must be written.
    pub fn clock_with_seconds(&mut self, day: Stamp) -> Option<Stamp> {
        self.clock(day)
            .filter(|stamp| stamp.precision >= Precision::Second)
    }

    /// Reads ` AM` or ` PM`, and gives the hour on a clock of 24.
    #[cold]
    fn half_of_day(&mut self, hour: u32) -> Option<u32> {
        self.one_of(b" ")?;
        let is_afternoon = self.one_of(b"APap")?.eq_ignore_ascii_case(&b'p');
        self.one_of(b"Mm")?;
        self.word_ends(b"-_.:=")?;
        (1..=12)
            .contains(&hour)
            .then_some(hour % 12 + 12 * u32::from(is_afternoon))
    }

    /// Takes one of the `points` and all the digits after it, and stays if there are none.
    #[inline(always)]
    pub fn fraction(&mut self, points: &[u8]) -> Option<Fraction> {
        const WORTH: [u32; 9] = [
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
        self.attempt(|cursor| {
            cursor.one_of(points)?;
            let mut nanoseconds = 0;
            let mut decimals = 0;
            while let Some(digit) = cursor.digits::<1>() {
                if let Some(worth) = WORTH.get(usize::from(decimals)) {
                    nanoseconds += u64::from(digit * worth);
                    decimals += 1;
                }
            }
            (decimals > 0).then_some(Fraction {
                nanoseconds,
                decimals,
            })
        })
    }

    /// Reads a zone that touches the time: `Z`, `+02`, `+0200` or `+02:00`. It stays if there is none.
    #[inline(always)]
    pub fn attached_zone(&mut self) -> Option<i16> {
        match self.one_of(b"Zz") {
            Some(_) => Some(0),
            None => self.attempt(Self::offset),
        }
    }

    /// Reads a zone that touches the time, or else ` +0200`, ` +02:00`, ` UTC` or ` GMT+0200`. It
    /// stays if there is none.
    #[inline(always)]
    pub fn zone(&mut self) -> Option<i16> {
        match self.rest {
            [b' ', b'+' | b'-' | b'U' | b'G', ..] | [b'U' | b'G', ..] => {
                self.attempt(Self::zone_as_word)
            }
            _ => self.attached_zone(),
        }
    }

    fn zone_as_word(&mut self) -> Option<i16> {
        self.one_of(b" ");
        if self
            .literal(b"UTC")
            .or_else(|| self.literal(b"GMT"))
            .is_some()
        {
            let offset = self.attempt(Self::offset);
            return self.word_ends(b"").map(|()| offset.unwrap_or(0));
        }
        // This could be any signed number, so it must look like the offset of a real place.
        let before = self.rest.len();
        let offset = self.offset()?;
        let has_minutes = before - self.rest.len() > "+02".len();
        (has_minutes && offset % 15 == 0 && (-12 * 60..=14 * 60).contains(&offset))
            .then_some(offset)
    }

    /// Reads `+02`, `+0200` or `+02:00` as minutes.
    #[inline]
    pub fn offset(&mut self) -> Option<i16> {
        let sign = self.one_of(b"+-")?;
        let hours = self.digits::<2>()?;
        let minutes = self.attempt(|cursor| {
            cursor.one_of(b":");
            cursor.digits::<2>()
        });
        let minutes = minutes.unwrap_or(0);
        // The second time in `10:11:12-10:11:15` is no offset.
        let goes_on = matches!(self.rest, [b':' | b'.', b'0'..=b'9', ..]);
        self.word_ends(b"")?;
        let size = (hours * 60 + minutes) as i16;
        (hours < 24 && minutes < 60 && !goes_on).then_some(if sign == b'-' { -size } else { size })
    }
}
