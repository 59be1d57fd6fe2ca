//! Notes on ambiguous input. A note is one entry in the table here, and the place that detects it.

use crate::base::escape::quote;

/// Declares [`Note`] and its wording from one list, which is also the order that notes print in.
macro_rules! notes {
    ($($name:ident => $wording:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Note { $($name,)* }
        const TABLE: &[(Note, Wording)] = &[$((Note::$name, $wording),)*];
    };
}

notes! {
    FractionTail => note("weighed by only the tail of a fraction or exponent", "-f reads the whole number"),
    AfterSeparator => note("weighed by digits that follow a digit and a separator", "use --numbers grouped or comma if it is one number, or -W to pick a field"),
    Blank => note("blank, and given weight 1", "--trim skips blank lines"),
    NotText => note("with a key that is not UTF-8 or holds NUL bytes", "--encoding reads other encodings"),
    Vanished => note("with a weight that vanished", "weights are kept to 18 decimal places"),
    NoWeightField => note("left out for want of a number in the -W field", "-d sets what separates fields"),
    NoNumber => note("left out for want of a number", "--stats and --hist need one"),
    NoKeyField => note("left out for want of a -k field", "-d sets what separates fields"),
    WrongUnit => note("left out for a unit of another kind than --unit", "-g or -x can choose the lines"),
    UnknownUnit => note("with what looks like a unit that --unit does not read", "--help lists the units"),
    TooLarge => note("left out for a weight of 2^64 or more", "did two prints run together?").error(),
}

struct Wording {
    /// What befell the lines.
    what: &'static str,
    help: &'static str,
    /// Whether it makes the exit status 1.
    is_error: bool,
}

const fn note(what: &'static str, help: &'static str) -> Wording {
    Wording {
        what,
        help,
        is_error: false,
    }
}

impl Wording {
    const fn error(self) -> Self {
        Self {
            is_error: true,
            ..self
        }
    }
}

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
pub struct Notes([Sample; TABLE.len()]);

impl Notes {
    #[cold]
    pub fn add(&mut self, note: Note, line: &[u8], times: u64) {
        self.0[note as usize].add(line, times);
    }

    pub fn merge(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// The messages that are errors, or else those that leave the exit status alone.
    pub fn messages(&self, errors: bool) -> impl Iterator<Item = String> {
        TABLE.iter().filter_map(move |(note, wording)| {
            let sample = &self.0[*note as usize];
            (sample.lines > 0 && wording.is_error == errors)
                .then(|| format!("{}; {}", sample.describe(wording.what), wording.help))
        })
    }
}
