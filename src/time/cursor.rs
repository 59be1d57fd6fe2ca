//! Reads the smallest pieces of a stamp: digits, punctuation, and the names of months and days.

use super::names;

/// Whether a byte is a letter or a digit. A search asks that of every byte, so it is looked up.
#[inline(always)]
pub fn is_in_word(byte: &u8) -> bool {
    const IS_IN_WORD: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = (byte as u8).is_ascii_alphanumeric();
            byte += 1;
        }
        table
    };
    IS_IN_WORD[usize::from(*byte)]
}

/// A place in a text. A method that fails may leave it anywhere, so a piece that may be absent is
/// read through [`Self::attempt`].
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The text from this place on.
    pub rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    /// Runs `read`, and moves on only if it succeeds.
    #[inline(always)]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    /// Takes the next byte if it is one of these, and otherwise stays.
    #[inline(always)]
    pub fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&next, rest) = self.rest.split_first()?;
        bytes.iter().find(|&&byte| byte == next)?;
        self.rest = rest;
        Some(next)
    }

    /// Takes this text if it comes next, and otherwise stays.
    #[inline(always)]
    pub fn literal(&mut self, text: &[u8]) -> Option<()> {
        self.rest = self.rest.strip_prefix(text)?;
        Some(())
    }

    /// Takes the gap between two parts, which is wider where the second is padded.
    #[inline(always)]
    pub fn gap(&mut self) -> Option<()> {
        self.one_of(b" \t")?;
        self.one_of(b" ");
        Some(())
    }

    /// Takes exactly `N` digits if they come next, and otherwise stays.
    #[inline(always)]
    pub fn digits<const N: usize>(&mut self) -> Option<u32> {
        let (digits, rest) = self.rest.split_first_chunk::<N>()?;
        let mut number = 0;
        for digit in digits {
            number = number * 10 + char::from(*digit).to_digit(10)?;
        }
        self.rest = rest;
        Some(number)
    }

    /// Takes three pairs of digits with this `mark` between them, as in `10:11:12`, and otherwise
    /// stays. All eight bytes are checked at once.
    #[inline(always)]
    pub fn three_pairs(&mut self, mark: u8) -> Option<[u32; 3]> {
        let (bytes, rest) = self.rest.split_first_chunk()?;
        let zeros = [b'0', b'0', mark, b'0', b'0', mark, b'0', b'0'];
        // This leaves each digit's value, and 0 for each mark.
        let values = u64::from_le_bytes(*bytes) ^ u64::from_le_bytes(zeros);
        // Adding these sets the top bit of a byte that is above 9, or above 0.
        let room = u64::from_le_bytes([118, 118, 127, 118, 118, 127, 118, 118]);
        if (values | values.wrapping_add(room)) & u64::from_le_bytes([0x80; 8]) != 0 {
            return None;
        }
        self.rest = rest;
        let [first, _, _, second, _, _, third, _] = (values * 10 + (values >> 8)).to_le_bytes();
        Some([first, second, third].map(u32::from))
    }

    #[inline(always)]
    pub fn one_or_two_digits(&mut self) -> Option<u32> {
        self.digits::<2>().or_else(|| self.digits::<1>())
    }

    /// Takes `Jan` to `Dec`, and gives the month's number.
    pub fn month(&mut self) -> Option<u32> {
        let (letters, rest) = self.rest.split_first_chunk()?;
        let month = names::short_month(*letters)?;
        self.rest = rest;
        Some(month)
    }

    /// Takes `Mon` to `Sun` if that comes next, and otherwise stays.
    pub fn weekday(&mut self) -> Option<()> {
        let (letters, rest) = self.rest.split_first_chunk()?;
        names::is_short_weekday(*letters).then(|| self.rest = rest)
    }

    /// Takes all the letters that come next.
    #[inline]
    pub fn letters(&mut self) -> &'a [u8] {
        let len = self.rest.iter().take_while(|c| c.is_ascii_alphabetic());
        let (letters, rest) = self.rest.split_at(len.count());
        self.rest = rest;
        letters
    }

    /// Succeeds if no word goes on here, either directly or after one of the `joiners`.
    #[inline(always)]
    pub fn word_ends(&self, joiners: &[u8]) -> Option<()> {
        let goes_on = match self.rest {
            [joiner, next, ..] if joiners.contains(joiner) => next.is_ascii_alphanumeric(),
            [next, ..] => next.is_ascii_alphanumeric(),
            [] => false,
        };
        (!goes_on).then_some(())
    }
}
