//! What the model can observe about one line.

use crate::notes::Note;

#[derive(Clone, PartialEq)]
pub enum Mark {
    Note(Note),
    Fact(Fact),
    /// The weight has this unit, and was not converted.
    Unit(String),
    /// The weight is a rate: its prefix if it is in bits, and the nanoseconds that it is per.
    Rate(Option<String>, u64),
}

/// Something that is never printed, but decides whether a note on other lines is.
#[derive(Clone, Copy, PartialEq)]
pub enum Fact {
    /// The line got past `-o`, if there is one.
    Matched,
    /// The weight is a plain number with a fraction.
    HasFraction,
    /// The weight was converted from a unit of its own.
    HasUnit,
    /// The weight is not zero, and has no unit.
    HasBareNumber,
    /// The cell suggests that points may set off thousands.
    MayGroup,
    /// The cell shows that they do not.
    CannotGroup,
}

impl From<Note> for Mark {
    fn from(note: Note) -> Self {
        Self::Note(note)
    }
}

impl From<Fact> for Mark {
    fn from(fact: Fact) -> Self {
        Self::Fact(fact)
    }
}
