//! What an outline is made of.

use std::ops::Range;

use crate::syntax::names::marks::PairValue;

/// The pairs and brackets of one line. It is kept from line to line for the sake of its buffers.
#[derive(Default)]
pub struct Outline {
    /// In the order of the line.
    pub pairs: Vec<Pair>,
    /// The first is the whole line. The others are in the order in which they open.
    pub(super) groups: Vec<Group>,
    /// The groups that are open at this point of the scan, from the outermost in.
    pub(super) open_groups: Vec<usize>,
}

/// The number of the group that is the whole line.
pub(super) const WHOLE_LINE: usize = 0;

/// How a pair is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// `a=1` or `a = 1`.
    Equals,
    /// `a: 1`.
    Colon,
    /// `'a': 1` in braces, as Python prints a dict.
    QuotedName,
    /// `a:1` in braces, as Go prints a struct.
    TightColon,
}

impl Form {
    pub fn has_same_sign(self, other: Self) -> bool {
        (self == Self::Equals) == (other == Self::Equals)
    }
}

/// What comes before a pair's name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// The opening bracket, and perhaps blanks.
    Opener,
    Comma,
    CommaAndBlank,
    Blank,
    Other,
}

pub struct Pair {
    /// It reaches back to the nearest blank or separator, and includes any quotes.
    pub name: Range<usize>,
    pub form: Form,
    pub value: PairValue,
    /// Whether any bracket is open where it stands, even one that never closes.
    pub(super) is_after_opener: bool,
    pub(super) separator: Separator,
    pub(super) group: usize,
    /// Whether it only seems to be a pair, so that it says nothing about its neighbours. One in the
    /// string of `Err("code=5")` is such a stray.
    pub(super) is_stray: bool,
    /// The next pair of the same group.
    pub(super) next: Option<usize>,
    /// Where the first word of its value ends.
    pub(super) word_end: usize,
    /// Whether it starts in the first word of an earlier value, as `b` does in `a=1;b=2`.
    pub(super) is_in_word: bool,
    /// Whether only blanks part it from the one-word value of a like pair, as in `a=1 b=2`.
    pub(super) follows_word: bool,
    /// Whether it is a `Name: ` with no value, which is how Go prints an empty string.
    pub(super) is_empty: bool,
    /// The comma that ends its value, if it is in a word such as `a=1,b=2,c=3`.
    pub(super) joining_comma: Option<usize>,
}

impl Pair {
    /// Whether commas and quotes within its value could change how other pairs are read.
    pub fn is_among_punctuation(&self) -> bool {
        self.is_after_opener || self.is_in_word || self.separator == Separator::Comma
    }

    pub(super) fn bare_start(&self) -> Option<usize> {
        match self.value {
            PairValue::Bare(start) => Some(start),
            PairValue::Quoted(_) => None,
        }
    }
}

/// A pair of brackets, and what is known about the pairs directly inside them.
#[derive(Default)]
pub(super) struct Group {
    pub open: usize,
    /// It is `None` if the bracket never closes. The group's pairs then belong to its parent.
    pub close: Option<usize>,
    pub parent: usize,
    /// Whether it is in braces that close, or is such braces itself.
    pub is_in_braces: bool,
    /// Whether it is in the first word of a pair's value, or follows the type's name there.
    pub starts_value: bool,
    /// Whether a pair of the parent comes before it.
    pub follows_pair: bool,
    /// How many values of other pairs it lies inside.
    pub depth: usize,

    pub first_pair: Option<usize>,
    pub last_pair: Option<usize>,
    /// Where the first word of the latest value without quotes ends.
    pub word_end: usize,
    /// How many pairs after the first have each kind of separator.
    pub after_comma: usize,
    pub after_comma_and_blank: usize,
    pub after_word: usize,
    /// Whether a later pair has the sign of the first, and no comma before it.
    pub has_pair_without_comma: bool,
    /// What separates its pairs, if commas do.
    pub list_separator: Option<Separator>,
}
