//! Remarks on ambiguous input: how many lines each touched, and one of them to quote.

use crate::base::escape::quote;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    FractionTail,
    AfterSeparator,
    Blank,
    NotText,
    Vanished,
    NoWeightField,
    NoNumber,
    NoKeyField,
    WrongUnit,
    UnknownUnit,
    TooLarge,
}

/// What befell the lines, and what helps, in the order of [`Kind`].
const WORDS: [(&str, &str); Kind::TooLarge as usize + 1] = [
    (
        "weighed by only the tail of a fraction or exponent",
        "-f reads the whole number",
    ),
    (
        "weighed by digits that follow a digit and a separator",
        "use --numbers grouped or comma if it is one number, or -W to pick a field",
    ),
    ("blank, and given weight 1", "--trim skips blank lines"),
    (
        "with a key that is not UTF-8 or holds NUL bytes",
        "--encoding reads other encodings",
    ),
    (
        "with a weight that vanished",
        "weights are kept to 18 decimal places",
    ),
    (
        "left out for want of a number in the -W field",
        "-d sets what separates fields",
    ),
    (
        "left out for want of a number",
        "--stats and --hist need one",
    ),
    (
        "left out for want of a -k field",
        "-d sets what separates fields",
    ),
    (
        "left out for a unit of another kind than --unit",
        "-g or -x can choose the lines",
    ),
    (
        "with what looks like a unit that --unit does not read",
        "--help lists the units",
    ),
    (
        "left out for a weight of 2^64 or more",
        "did two prints run together?",
    ),
];

/// The lines that one remark touched.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub lines: u64,
    /// The shortest line, and the first of those in byte order: the same whatever thread saw it.
    example: Vec<u8>,
}

impl Sample {
    #[inline]
    pub fn add(&mut self, line: &[u8], times: u64) {
        if self.lines == 0 || (line.len(), line) < (self.example.len(), &self.example) {
            line.clone_into(&mut self.example);
        }
        self.lines += times;
    }

    pub fn merge(&mut self, other: &Self) {
        if other.lines > 0 {
            self.add(&other.example, other.lines);
        }
    }

    pub fn describe(&self, what: &str) -> String {
        let plural = if self.lines == 1 { "" } else { "s" };
        format!(
            "{} line{plural} {what}, such as {}",
            self.lines,
            quote(&self.example)
        )
    }
}

#[derive(Clone, Debug, Default)]
pub struct Notes([Sample; WORDS.len()]);

impl Notes {
    #[cold]
    pub fn add(&mut self, kind: Kind, line: &[u8], times: u64) {
        self.0[kind as usize].add(line, times);
    }

    pub fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// The remarks that leave the exit status alone.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        (0..Kind::TooLarge as usize).filter_map(|kind| self.message(kind))
    }

    /// The one remark that is an error.
    pub fn error(&self) -> Option<String> {
        self.message(Kind::TooLarge as usize)
    }

    fn message(&self, kind: usize) -> Option<String> {
        let (sample, (what, help)) = (&self.0[kind], WORDS[kind]);
        (sample.lines > 0).then(|| format!("{}; {help}", sample.describe(what)))
    }
}
