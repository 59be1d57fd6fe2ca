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
        let (mut hour, minute, second) = match self.three_pairs(b':') {
            Some([hour, minute, second]) => (hour, minute, Some(second)),
            None => self.attempt(Self::shorter_clock)?,
        };
        let fraction = second.and_then(|_| self.fraction(b".,"));
        if matches!(self.rest, [b'0'..=b'9', ..]) {
            return None;
        }
        if self.may_have_half_of_day() {
            hour = self.attempt(|rest| rest.half_of_day(hour)).unwrap_or(hour);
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

    /// Reads the hour, the minute and any second of `10:11` or `1:20:10`.
    fn shorter_clock(&mut self) -> Option<(u32, u32, Option<u32>)> {
        let hour = self.one_or_two_digits()?;
        self.one_of(b":")?;
        let minute = self.digits::<2>()?;
        let second = self.attempt(|cursor| {
            cursor.one_of(b":")?;
            cursor.digits::<2>()
        });
        Some((hour, minute, second))
    }

    /// Like [`Self::clock`], where the seconds must be written.
    #[inline(always)]
    pub fn clock_with_seconds(&mut self, day: Stamp) -> Option<Stamp> {
        self.clock(day).filter(Stamp::has_seconds)
    }

    /// Takes the seconds and the decimals of a clock that has been read only in part.
    #[inline]
    pub fn rest_of_clock(&mut self) {
        self.attempt(|cursor| cursor.one_of(b":").and_then(|_| cursor.digits::<2>()));
        self.fraction(b".,");
    }

    /// Whether it is worth trying [`Self::half_of_day`].
    #[inline(always)]
    pub fn may_have_half_of_day(&self) -> bool {
        matches!(
            self.rest,
            [b' ', b'A' | b'P' | b'a' | b'p', b'M' | b'm' | b'.', ..]
                | [b'A' | b'P' | b'a' | b'p' | 0xc2 | 0xe2, ..]
        )
    }

    /// Reads `AM`, `PM` or `p.m.`, after a space of any width or none. It gives the hour on a clock
    /// of 24.
    #[cold]
    pub fn half_of_day(&mut self, hour: u32) -> Option<u32> {
        // The kernel starts its messages on power management so.
        const NOT_AFTERNOON: [&str; 3] = ["PM: suspend", "PM: resume", "PM: hibernation"];
        let mut spaces = [" ", "\u{a0}", "\u{202f}"].iter();
        spaces.find_map(|space| self.literal(space.as_bytes()));
        if (NOT_AFTERNOON.iter()).any(|words| self.rest.starts_with(words.as_bytes())) {
            return None;
        }
        let is_afternoon = self.one_of(b"APap")?.eq_ignore_ascii_case(&b'p');
        let has_points = self.one_of(b".").is_some();
        self.one_of(b"Mm")?;
        if has_points {
            self.one_of(b".")?;
        }
        self.word_ends(b"-_.:=")?;
        (1..=12)
            .contains(&hour)
            .then_some(hour % 12 + 12 * u32::from(is_afternoon))
    }

    /// Takes one of the `points` and all the digits after it, and stays if there are none.
    #[inline(always)]
    pub fn fraction(&mut self, points: &[u8]) -> Option<Fraction> {
        self.attempt(|cursor| {
            cursor.one_of(points)?;
            let mut number = 0;
            let mut decimals = 0;
            while let Some(digit) = cursor.digits::<1>() {
                if decimals < 9 {
                    number = number * 10 + u64::from(digit);
                    decimals += 1;
                }
            }
            (decimals > 0).then(|| Fraction {
                nanoseconds: number * Precision::Decimals(decimals).step_of_clock(),
                decimals,
            })
        })
    }

    /// Reads a zone that touches the time: `Z`, `+02`, `+0200` or `+02:00`. It stays if there is none.
    #[inline(always)]
    pub fn attached_zone(&mut self) -> Option<i16> {
        match self.one_of(b"Zz") {
            Some(_) => Some(0),
            None if matches!(self.rest, [b'+' | b'-', ..]) => self.attempt(Self::offset),
            None => None,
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
        (has_minutes && is_real_offset(offset)).then_some(offset)
    }

    /// Reads any zone that gives an offset, even one as short as ` +02` or ` GMT+8`.
    #[inline]
    pub fn loose_offset(&mut self) -> Option<i16> {
        self.one_of(b" ");
        match self.rest {
            [b'+' | b'-', b'0'..=b'9', b'0'..=b'9', ..] => self.short_offset(),
            [b'U', b'T', b'C', rest @ ..] | [b'G', b'M', b'T', rest @ ..] | [b'Z', rest @ ..] => {
                self.rest = rest;
                self.word_ends(b"")?;
                Some(self.attempt(Self::short_offset).unwrap_or(0))
            }
            _ => None,
        }
    }

    /// Reads the offset of a real place, whose hour may have one digit: `+8`, `+5:30` or `+0200`.
    pub fn short_offset(&mut self) -> Option<i16> {
        let offset = self.attempt(Self::offset).or_else(|| {
            let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
            let hours = self.digits::<1>()?;
            let minutes = self.one_of(b":").and_then(|_| self.digits::<2>());
            self.word_ends(b":.")?;
            let minutes = Some(minutes.unwrap_or(0)).filter(|&minutes| minutes < 60)?;
            Some(sign * (hours * 60 + minutes) as i16)
        });
        offset.filter(|&offset| is_real_offset(offset))
    }

    /// Takes a name such as ` CEST`. Only a list can tell it from `POST` or `WARN`.
    #[inline]
    pub fn zone_name(&mut self) -> Option<()> {
        self.one_of(b" ");
        if !matches!(
            self.rest,
            [_, _, b'T' | b'K' | b'B', ..] | [_, _, _, b'T', ..]
        ) {
            return None;
        }
        #[rustfmt::skip]
        let is_name = matches!(
            self.letters(),
            b"ACDT" | b"ACST" | b"ADT" | b"AEDT" | b"AEST" | b"AKDT" | b"AKST" | b"ART" | b"AST"
            | b"AWST" | b"BRT" | b"BST" | b"CAT" | b"CDT" | b"CEST" | b"CET" | b"CLT" | b"COT"
            | b"CST" | b"EAT" | b"EDT" | b"EEST" | b"EET" | b"EST" | b"GST" | b"HDT" | b"HKT"
            | b"HST" | b"ICT" | b"IDT" | b"IRST" | b"IST" | b"JST" | b"KST" | b"MDT" | b"MEST"
            | b"MET" | b"MSK" | b"MST" | b"MYT" | b"NDT" | b"NPT" | b"NST" | b"NZDT" | b"NZST"
            | b"PDT" | b"PHT" | b"PKT" | b"PST" | b"SAST" | b"SGT" | b"SST" | b"TRT" | b"WAT"
            | b"WEST" | b"WET" | b"WIB" | b"WIT" | b"WITA"
        );
        self.word_ends(b"_").filter(|()| is_name)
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

fn is_real_offset(minutes: i16) -> bool {
    minutes % 15 == 0 && (-12 * 60..=14 * 60).contains(&minutes)
}
