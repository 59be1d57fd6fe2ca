//! Every note, and its wording. To add one, add a row here and a check that finds its lines.
//!
//! The last rows are facts. A fact is never printed, but decides whether some note is.

/// Declares [`Note`] and its wording from one list, which is also the order that notes print in.
macro_rules! notes {
    ($($name:ident => $wording:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Note { $($name,)* }
        pub const TABLE: &[(Note, Wording)] = &[$((Note::$name, $wording),)*];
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
    UnclearField => note("whose -W field is more than just a number", "there the field is {field}, and its last number was taken"),
    BeforeNan => note("whose last value is nan or inf, so that an earlier number or 1 was taken", "-W picks the field to weigh"),
    Hex => note("weighed by a hex number while others have fractions",
        "-W picks the field to weigh, and -g the lines").beside(Note::HasFraction),
    Unitless => note("with no unit while others have one", "those were taken to be in {unit}").beside(Note::HasUnit),
    Suffix => note("weighed by a number that ends in a letter such as K or m, while others are bare numbers",
        "the letter was ignored; --unit B reads K, M and G as sizes, and --unit s reads m as minutes").beside(Note::HasBareNumber),
    MayBeBits => note("weighed by what may be a rate in bits", "it was read as if it were in bytes; if it is in bits, leave out --unit"),
    EarlierUnit => note("weighed by a last number with no unit, while an earlier number has one",
        "use -W to pick the field with the unit").unless(Note::HasUnit),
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
    NoTime => note("left out with no time stamp that could be read",
        "--time-format reads other forms, such as '%d/%m/%Y %H:%M:%S'").unless(Note::HadTime),
    NoTimeOfItsOwn => note("left out with no time stamp, while others have one",
        "--records can join such a line to the one before it").beside(Note::HadTime),
    PartialTime => note("left out with a time stamp that lacks a part which --every needs",
        "use a span that the stamp can tell, or choose another stamp with --time-field"),
    YearlessDecember => note("from December with no year, while others are from January",
        "their order is unknown, and January was put first").beside(Note::YearlessJanuary),
    NoKeyField => note("left out for want of a -k field", "{key advice}"),
    NoDistinctField => note("left out for want of the --distinct field", "{key advice}"),
    WhereDroppedAll => note("dropped by --where, which kept none", "{where advice}").unless(Note::WhereKept),
    LacksNegatedField => note("dropped because --where tests a missing field with != or !~",
        "to keep such lines, use -x to drop the others").beside(Note::WhereKept),
    OtherKindOfValue => note("dropped because --where compares a field with a value of another kind",
        "only a number can be compared with a number, and a time with a time; put the value in double quotes to compare text"),
    OneSidedUnit => note("where --where compared a number that has a unit with one that has none",
        "the numbers were compared as they are written; give the value a unit only if the field has one"),
    IncompleteTime => note("whose time lacks a part, such as a year or a zone, that the value of --where has",
        "the two could not be compared; leave that part out of the value"),
    NoName => note("left out for want of {names}", "{name advice}"),
    BrokenJson => note("left out for broken JSON", "{json fault}"),
    TooDeep => note("left out for JSON nested more than 128 deep", "-x can drop such lines"),
    OpenQuote => note("left out for a quote that never closes", "a quote within a value must be doubled"),
    ExtraColumns => note("with more columns than the header", "a value that holds the separator needs quotes"),
    AmbiguousRow => note("that can be matched to the header's columns in more than one way",
        "the likeliest reading was counted; output with separators, such as CSV or JSON, would leave no doubt"),
    NameTwice => note("with both `name: value` and `name=value` for a name that was asked for",
        "the first was used, but the line also has {field}; -o can pick the one that you mean"),
    SeveralNumbers => note("whose -W field holds several numbers", "the first was used; -o can pick another"),
    NoRecordStart => note("joined because --records matched no line at all", "check its regex").unless(Note::RecordStarted),
    Total => note("last in its input that equals the sum of the others", "it was counted too; -x can drop such a total"),
    NoMatch => note("left out because -o matched no line at all", "check its regex").unless(Note::Matched),
    WrongUnit => note("left out for a unit of another kind than --unit", "-g or -x can choose the lines"),
    UnknownUnit => note("with what looks like a unit that --unit does not read", "--help lists the units"),
    TooLarge => note("left out for a weight of 2^64 or more", "did two prints run together?").error(),
    // These two are worded by their checks, which know the units.
    MixedUnits => FACT,
    MixedRates => FACT,
    HasBareNumber => FACT,
    GrepMatched => FACT,
    WhereKept => FACT,
    HasFraction => FACT,
    HasUnit => FACT,
    Matched => FACT,
    HadNames => FACT,
    HadTime => FACT,
    YearlessJanuary => FACT,
    RecordStarted => FACT,
    MayGroup => FACT,
    CannotGroup => FACT,
}

pub struct Wording {
    /// What happened to the lines. Here and in `help`, `{field}` is the part of the quoted line that
    /// was weighed, and other words in braces are filled in by whoever asks for the messages.
    pub what: &'static str,
    pub help: &'static str,
    /// A fact that must hold of some line, and one that must hold of none.
    pub beside: Option<Note>,
    pub unless: Option<Note>,
    /// Whether it makes the exit status 1.
    pub is_error: bool,
}

/// A fact has no wording.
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
