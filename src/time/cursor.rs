//! Reads the smallest pieces of a stamp: digits, punctuation, and the names of months and days.

const MONTHS: [&[u8; 3]; 12] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec",
];
const WEEKDAYS: [&[u8; 3]; 7] = [b"Mon", b"Tue", b"Wed", b"Thu", b"Fri", b"Sat", b"Sun"];

/// A place in a text. A method that fails may leave it anywhere, so a piece that may be absent is
/// read through [`Self::attempt`].
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    /// The text from this place on.
    pub rest: &'a [u8],
}

impl Cursor<'_> {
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

    #[inline(always)]
    pub fn one_or_two_digits(&mut self) -> Option<u32> {
        self.digits::<2>().or_else(|| self.digits::<1>())
    }

    /// Takes `Jan` to `Dec`, and gives the month's number.
    pub fn month(&mut self) -> Option<u32> {
        self.name(&MONTHS).map(|index| index as u32 + 1)
    }

    pub fn weekday(&mut self) -> Option<()> {
        self.name(&WEEKDAYS).map(drop)
    }

    fn name(&mut self, names: &[&[u8; 3]]) -> Option<usize> {
        let (word, rest) = self.rest.split_first_chunk::<3>()?;
        let index = names.iter().position(|name| *name == word)?;
        self.rest = rest;
        Some(index)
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

/// Whether a word is the name of a month or the start of one, in any case.
pub fn names_a_month(word: &[u8]) -> bool {
    const NAMES: &str =
        "january february march april may june july august september october november december";
    let starts_with_word = |name: &str| {
        let start = name.as_bytes().get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    word.len() >= 3 && word[0].is_ascii_alphabetic() && NAMES.split(' ').any(starts_with_word)
}
