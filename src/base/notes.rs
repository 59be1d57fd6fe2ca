//! Notes on ambiguous input. A note is one entry in the table here, and the place that detects it.

use std::ops::{BitOr, BitOrAssign, Range};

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
    AfterSeparator => note("weighed by digits that follow a digit and a separator",
        "use --numbers grouped or comma if it is one number, or -W to pick a field"),
    GroupTail => note("weighed by only the last digits of a grouped number",
        "--numbers grouped or comma reads it whole, and -W picks another field"),
    PointGroups => note("with a point that may set off thousands", "it was read as a fraction; --numbers comma reads thousands")
        .beside(Note::MayGroup).unless(Note::CannotGroup),
    OddSign => note("with a weight in parentheses or before a minus", "it was read as positive; a minus must come first"),
    DurationTail => note("weighed by only the end of a duration", "--unit s reads it whole"),
    NameTail => note("weighed by the end of a date, time, version, address or id", "-W picks the field to weigh"),
    UnclearField => note("whose -W field is more than one number", "there the field is {field}, and its last number was taken"),
    BeforeNan => note("whose last value is nan or inf, so that an earlier number or 1 was taken", "-W picks the field to weigh"),
    Hex => note("weighed by a hex number while others have fractions",
        "-W picks the field to weigh, and -g the lines").beside(Note::HasFraction),
    Unitless => note("with no unit while others have one", "those were taken to be in {unit}").beside(Note::HasUnit),
    Clock => note("weighed by a clock form while others have units",
        "it was read as a duration; -g or -x can choose the lines").beside(Note::HasUnit),
    WholeUnit => note("with no number, and given a weight of 1 {unit}", "-g can choose the lines to weigh"),
    Blank => note("blank, and given weight 1", "--trim skips blank lines"),
    NotText => note("with NULs, or bytes that could not be decoded", "--encoding names the input's encoding"),
    NulSeparated => note("of names separated by NULs", r"pipe it through tr '\0' '\n'"),
    Hole => note("after a run of NULs that was dropped", "truncating a log while it is written leaves such a hole"),
    Vanished => note("with a weight that vanished", "weights are kept to 18 decimal places"),
    NoWeightField => note("left out for want of a number in the -W field", "{weight advice}"),
    NoNumber => note("left out for want of a number", "--stats and --hist need one"),
    Nan => note("left out for a value of nan or inf", "-W picks another field to weigh"),
    TimeOfDay => note("left out for a last number that is a time of day", "-W picks the field to weigh"),
    Unfinished => note("left out as unfinished", "its file changed size while it was read"),
    NoKeyField => note("left out for want of a -k field", "{key advice}"),
    NoName => note("left out for want of {names}, or of whole JSON", "{name advice}"),
    TooDeep => note("left out for JSON nested more than 128 deep", "-x can drop such lines"),
    OpenQuote => note("left out for a quote that never closes", "a quote within a value must be doubled"),
    ExtraColumns => note("with more columns than the header", "a value that holds the separator needs quotes"),
    NoRecordStart => note("joined because --records matched no line at all", "check its regex").unless(Note::RecordStarted),
    Total => note("last in its input that equals the sum of the others", "it was counted too; -x can drop such a total"),
    NoMatch => note("left out because -o matched no line at all", "check its regex").unless(Note::Matched),
    WrongUnit => note("left out for a unit of another kind than --unit", "-g or -x can choose the lines"),
    UnknownUnit => note("with what looks like a unit that --unit does not read", "--help lists the units"),
    TooLarge => note("left out for a weight of 2^64 or more", "did two prints run together?").error(),
    HasFraction => FACT,
    HasUnit => FACT,
    Matched => FACT,
    HadNames => FACT,
    RecordStarted => FACT,
    MayGroup => FACT,
    CannotGroup => FACT,
}

struct Wording {
    /// What befell the lines. Here and in `help`, `{field}` is the part of the quoted line that
    /// was weighed, and other words in braces are filled in by whoever asks for the messages.
    what: &'static str,
    help: &'static str,
    /// A fact that must hold of some line, and one that must hold of none.
    beside: Option<Note>,
    unless: Option<Note>,
    /// Whether it makes the exit status 1.
    is_error: bool,
}

/// What is never said, but decides whether something else is.
const FACT: Wording = note("", "");

const fn note(what: &'static str, help: &'static str) -> Wording {
    Wording {
        what,
        help,
        beside: None,
        unless: None,
        is_error: false,
    }
}

impl Wording {
    const fn beside(self, fact: Note) -> Self {
        Self {
            beside: Some(fact),
            ..self
        }
    }

    const fn unless(self, fact: Note) -> Self {
        Self {
            unless: Some(fact),
            ..self
        }
    }

    const fn error(self) -> Self {
        Self {
            is_error: true,
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NoteSet(u64);

impl NoteSet {
    const WORDED: u64 = {
        let (mut bits, mut place) = (0, 0);
        while place < TABLE.len() {
            bits |= (!TABLE[place].1.what.is_empty() as u64) << place;
            place += 1;
        }
        bits
    };

    pub fn has(self, note: Note) -> bool {
        self.0 >> note as u8 & 1 == 1
    }
}

impl Note {
    /// A set of this note alone, or else an empty one.
    #[inline(always)]
    pub fn when(self, holds: bool) -> NoteSet {
        NoteSet(u64::from(holds) << self as u8)
    }
}

impl From<Note> for NoteSet {
    #[inline(always)]
    fn from(note: Note) -> Self {
        note.when(true)
    }
}

impl<T: Into<Self>> BitOr<T> for NoteSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitOrAssign<T> for NoteSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

/// The lines that one note touched.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub lines: u64,
    /// The shortest line, and the first of those in byte order: the same whatever thread saw it.
    example: Vec<u8>,
    field: Range<usize>,
}

impl Sample {
    #[inline]
    pub fn add(&mut self, line: &[u8], field: Range<usize>, times: u64) {
        if self.lines == 0 || (line.len(), line) < (self.example.len(), &self.example) {
            line.clone_into(&mut self.example);
            self.field = field;
        }
        self.lines += times;
    }

    pub fn merge(&mut self, other: &Self) {
        if other.lines > 0 {
            self.add(&other.example, other.field.clone(), other.lines);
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

#[derive(Clone, Debug)]
pub struct Notes {
    seen: NoteSet,
    samples: Vec<Sample>,
}

impl Default for Notes {
    fn default() -> Self {
        Self {
            seen: NoteSet::default(),
            samples: vec![Sample::default(); TABLE.len()],
        }
    }
}

impl Notes {
    /// Notes a line that was seen `times` over.
    #[inline(always)]
    pub fn add(&mut self, notes: impl Into<NoteSet>, line: &[u8], times: u64) {
        self.add_with_field(notes.into(), line, 0..0, times);
    }

    #[inline(always)]
    pub fn add_with_field(&mut self, notes: NoteSet, line: &[u8], field: Range<usize>, times: u64) {
        self.seen |= notes;
        if notes.0 & NoteSet::WORDED != 0 {
            self.sample(notes.0 & NoteSet::WORDED, line, field, times);
        }
    }

    #[cold]
    fn sample(&mut self, mut bits: u64, line: &[u8], field: Range<usize>, times: u64) {
        while bits != 0 {
            self.samples[bits.trailing_zeros() as usize].add(line, field.clone(), times);
            bits &= bits - 1;
        }
    }

    /// Whether it holds of any line so far.
    #[inline(always)]
    pub fn has(&self, note: Note) -> bool {
        self.seen.has(note)
    }

    pub fn merge(&mut self, other: &Self) {
        self.seen |= other.seen;
        let pairs = self.samples.iter_mut().zip(&other.samples);
        pairs.for_each(|(ours, theirs)| ours.merge(theirs));
    }

    /// The messages that are errors, or else those that leave the exit status alone.
    pub fn messages(&self, errors: bool, words: &[(&str, String)]) -> impl Iterator<Item = String> {
        TABLE.iter().filter_map(move |(note, wording)| {
            let sample = &self.samples[*note as usize];
            let applies = wording.beside.is_none_or(|fact| self.has(fact))
                && !wording.unless.is_some_and(|fact| self.has(fact));
            (sample.lines > 0 && applies && wording.is_error == errors).then(|| {
                let field = quote(&sample.example[sample.field.clone()]);
                let [what, help] = [wording.what, wording.help].map(|text| {
                    let fill = |text: String, (blank, filling): &(&str, String)| {
                        text.replace(blank, filling)
                    };
                    words.iter().fold(text.replace("{field}", &field), fill)
                });
                format!("{}; {help}", sample.describe(&what))
            })
        })
    }
}
