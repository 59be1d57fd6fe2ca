//! The names that are being looked for, and the best value found for each in the current line.

use super::json::DEEPEST;
use crate::line::field::value::FieldValue;

/// The number of a wanted name.
#[derive(Clone, Copy)]
pub struct NameId(pub(super) usize);

/// How well a value answers to a name. The lowest wins, and the first of several that are equal.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Precedence(usize);

impl Precedence {
    pub const BEST: Self = Self(0);
    /// A pair that stands by itself, as in `page=2`.
    pub const PAIR: Self = Self(DEEPEST + 1);
    /// A pair within a word, as in `/search?page=2`.
    pub const PAIR_IN_WORD: Self = Self(DEEPEST + 2);
    pub const NOT_FOUND: Self = Self(usize::MAX);

    /// A JSON member beats any pair, and the member `a.b` beats `b` inside `a`.
    pub fn member(depth: usize) -> Self {
        Self(depth)
    }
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
