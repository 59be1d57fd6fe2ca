//! The list of fast paths, and a way to switch them off.
//!
//! A fast path is a shortcut for a common case. It must give exactly what the general code gives,
//! and the property tests check that by running every input both ways. `docs/development.md` says
//! when each one applies and what it gains.

/// Declares the enum and the list of its cases together, so that neither can lack one.
macro_rules! fast_paths {
    ($($(#[$comment:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum FastPath { $($(#[$comment])* $name,)* }

        impl FastPath {
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

fast_paths! {
    /// Threads decode different compressed files at the same time.
    ParallelDecoding,
    /// A whole chunk is searched for the words that `-g` needs, before it is split into lines.
    GrepPrefilter,
    /// A chunk of printable ASCII is not searched for terminal codes or bad bytes.
    SkipCleaning,
    /// Lines that all end in CRLF are counted where they lie, and not moved up over each CR.
    CrlfLines,
    /// Colour codes are found with bit masks, 64 bytes at a time.
    ColourCodes,
    /// Bit masks show that no row of some CSV has a line end between its quotes.
    QuoteMasks,
    /// The hottest scans use AVX2, if the processor has it.
    WideScans,

    /// With no flags that look at a line, the line itself is the key.
    WholeLines,
    /// The fields of a line are found with bit masks.
    FieldMasks,
    /// A field near the start of its line is picked out of those masks, with no look at the others.
    LineMarks,
    /// An aligned row has the cells of an earlier one whose words stood in the same places.
    RowShapes,
    /// `--where` tests a column of plain values in one loop.
    PlainTests,
    /// A stamp that differs from the last one only in its seconds is not read.
    StampTemplate,
    /// A decimal number that stands by itself is not checked for being part of a date or a duration,
    /// and is read as an earlier one of its form was.
    PlainNumbers,
    /// A key that is the line, or some single fields, is copied as it stands.
    PlainKeys,
    /// A line is compared with the text between the values of an earlier line, and not parsed.
    LineTemplate,
    /// The top-level members of a plain JSON object are found with bit masks.
    MemberMasks,
    /// A line with no pairs in brackets is read in one pass, without an outline of its brackets.
    FlatLines,
    /// The groups of `-o` are looked up by the text of the match, if that has been seen before.
    GroupCache,
    /// Equal lines are counted first, so that each is weighed only once.
    RepeatedLines,
    /// A larger cache does the same where too many short lines repeat for the small one.
    ManyRepeatedLines,
    /// A thread adds up its frequent keys by itself, with no lock.
    FrequentKeys,

    /// A value that occurs once is kept in 8 bytes, and percentiles are selected without sorting.
    CompactValues,

    /// The branches of a tree are walked apart from its trunk, so that all threads share them.
    TreeBranches,
    /// Keys are sorted by copies of eight of their bytes at a time.
    PrefixSort,
    /// Percentages are rounded with integers, and not by the standard library.
    IntegerRounding,
    /// A key with nothing to escape is copied straight into JSON or CSV.
    UnescapedKeys,
}

/// A set of fast paths.
#[derive(Clone, Copy)]
pub struct FastPaths(u64);

impl FastPaths {
    pub const ALL: Self = Self(u64::MAX);
    pub const NONE: Self = Self(0);

    pub fn without(self, path: FastPath) -> Self {
        Self(self.0 & !(1 << path as u8))
    }

    pub fn contains(self, path: FastPath) -> bool {
        self.0 >> path as u8 & 1 == 1
    }
}
