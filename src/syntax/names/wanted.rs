//! The names that are being looked for, and the best value found for each in the current line.

use crate::syntax::json::DEEPEST;
use crate::syntax::value::FieldValue;

/// The number of a wanted name.
#[derive(Clone, Copy)]
pub struct NameId(pub(super) usize);

impl NameId {
    pub fn index(self) -> usize {
        self.0
    }
}

/// How well a value answers to a name. The lowest wins, and the first of several that are equal.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Precedence(usize);

impl Precedence {
    pub const BEST: Self = Self(0);
    /// A pair that stands by itself, as in `page=2`.
    pub const PAIR: Self = Self::pair(0, Standing::Alone);
    /// A pair within a word, as in `/search?page=2`.
    pub const PAIR_IN_WORD: Self = Self(usize::MAX - 1);
    pub const NOT_FOUND: Self = Self(usize::MAX);

    /// A JSON member beats any pair, and the member `a.b` beats `b` inside `a`.
    pub fn member(depth: usize) -> Self {
        Self(depth)
    }

    /// A pair that lies inside the values of `depth` others.
    pub const fn pair(depth: usize, standing: Standing) -> Self {
        let standings = Standing::AfterLabel as usize + 1;
        Self(DEEPEST + 1 + depth * standings + standing as usize)
    }
}

/// How surely some text is a pair with the wanted name, from the most sure to the least.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    /// `a=1`, `a = 1` or `a: 1`, after a blank or a separator.
    Alone,
    /// `{'a': 1}` or `{a:1}`.
    InBraces,
    /// `INFO:root:a=1`.
    AfterLabel,
}

/// A value that a name could mean.
#[derive(Clone)]
pub struct Candidate {
    pub value: FieldValue,
    pub precedence: Precedence,
}

pub struct WantedName {
    pub name: Vec<u8>,
    pub is_required: bool,
    pub best: Candidate,
    /// The best before the current JSON object, which may yet prove to be broken.
    pub before_object: Candidate,
    /// The `=` or `:` of the best pair in a flat line.
    pub sign: u8,
}

impl WantedName {
    pub fn new(name: &[u8]) -> Self {
        let none = Candidate {
            value: FieldValue::plain(0..0),
            precedence: Precedence::NOT_FOUND,
        };
        Self {
            name: name.into(),
            is_required: false,
            best: none.clone(),
            before_object: none,
            sign: b'=',
        }
    }

    #[inline]
    pub fn offer(&mut self, value: FieldValue, precedence: Precedence) {
        if precedence < self.best.precedence {
            self.best = Candidate { value, precedence };
        }
    }

    #[inline]
    pub fn is_found(&self) -> bool {
        self.best.precedence != Precedence::NOT_FOUND
    }
}
