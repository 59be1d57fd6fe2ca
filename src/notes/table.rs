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

const PICK_FIELD: Tip = tip("-W", "{pick field}").or("Check that -W names the right field");
const CHOOSE_LINES: Tip = tip("-g", "Use -g REGEX to count only the lines that you mean")
    .or("Narrow the regex of -g if you did not mean to count such lines");
const READ_GROUPS: Tip = tip(
    "--numbers",
    "Use --numbers grouped to read 1,234.5 as one number, or --numbers comma for 1.234,5",
)
.or("Check the style of --numbers: grouped reads 1,234.5, and comma reads 1.234,5");
const CHECK_REGEX: Tip = say("Check the spelling and the case of the regex");
const WHY_NOT_CONVERTED: Tip = say(
    "That takes a date with a year, and an offset in place of a name such as CEST. The time was used as it is written, so check that the log is in that zone",
);

notes! {
    FractionTail => note("read only the last digits of a fraction or exponent in {lines}{example}",
        &[tip("-f", "Use -f in place of -i to read the whole number")]),
    AfterSeparator => note("read only the digits after a separator in {lines}{example}", &[
        READ_GROUPS,
        say("{split tip}"),
    ]),
    GroupTail => note("read only the last digits of a grouped number in {lines}{example}", &[READ_GROUPS]),
    PointGroups => note("read a point as a decimal point, though it may separate thousands, in {lines}{example}",
        &[tip("--numbers", "Use --numbers comma to read 1.234 as 1234").or("The style named comma reads 1.234 as 1234")])
        .beside(Note::MayGroup).unless(Note::CannotGroup),
    DecimalComma => note("read the point of a number such as 1.300 as a decimal point, though the decimal mark is a comma in {lines}{example}",
        &[say("Use --numbers comma to read 1.300 as 1300")]).beside(Note::HasLonePoint).beside(Note::CannotGroup),
    CommaAsGroup => note("read a comma as setting off thousands, though other cells have a decimal comma, in {lines}{example}",
        &[say("Use --numbers comma to read 1,300 as 1.3")]).beside(Note::DecimalComma),
    CommaAsPoint => note("read a comma as a decimal comma, though other cells have a decimal point, in {lines}{example}",
        &[say("Use --numbers grouped to read 1,300 as 1300")]).beside(Note::HasDecimalPoint),
    CommaInDoubt => note("read a comma as setting off thousands, though it may be a decimal comma, in {lines}{example}",
        &[say("Use --numbers comma to read 1,300 as 1.3, or --numbers grouped if 1300 is right")]),
    OddSign => note("read an amount in parentheses, or with a minus after it, as positive in {lines}{example}",
        &[say("If it is negative, write it with the minus first, as in -40")]),
    DurationTail => note("read only the last part of a duration in {lines}{example}",
        &[tip("--unit", "Use --unit s to read all of it, in seconds")]),
    NameTail => note("took the weight from the end of a date, time, version, address or id in {lines}{example}", &[PICK_FIELD]),
    UnclearField => note("the -W field holds more than a number in {lines}{example}",
        &[say("There the field is {field}, and its last number was used"), PICK_FIELD]),
    BareHex => note("the -W field looks like hex, but was read as decimal, in {lines}{example}",
        &[tip("--numbers", "Use --numbers hex to read it as hex").or("The style named hex reads it as hex")]),
    BeforeNan => note("{lines} {ends|end} in nan or inf, so an earlier number, or else 1, was used as the weight{example}", &[PICK_FIELD]),
    Hex => note("took a hex number, which may be an address, as the weight of {lines}{example}. Other weights have fractions",
        &[PICK_FIELD, CHOOSE_LINES]).beside(Note::HasFraction),
    Unitless => note("assumed that a number with no unit is in {unit} in {lines}{example}",
        &[say("Other lines have units, so check that {unit} is right")]).beside(Note::HasUnit),
    Suffix => note("ignored a letter such as K or m after the number in {lines}{example}",
        &[tip("--unit", "Use --unit B to read K, M and G as sizes, or --unit s to read m as minutes")]).beside(Note::HasBareNumber),
    MayBeBits => note("read a rate as bytes, though it may be in bits, in {lines}{example}",
        &[say("If it is in bits, leave out --unit")]),
    EarlierUnit => note("used a number with no unit, though an earlier number has one, in {lines}{example}", &[PICK_FIELD])
        .unless(Note::HasUnit),
    Clock => note("read a number with colons as a duration, so that 1:30 is 1 min 30 s, in {lines}{example}",
        &[say("It may be a time on the clock, since other lines have units"), CHOOSE_LINES]).beside(Note::HasUnit),
    WholeUnit => note("{lines} {has|have} no number, and {was|were each} counted as 1 {unit}{example}", &[CHOOSE_LINES]),
    Blank => note("{lines} {is|are} empty, and {was|were each} given a weight of 1",
        &[tip("--trim", "Use --trim to skip empty lines")]),
    NotText => note("{lines} {holds|hold} NULs, or bytes that are not valid text{example}",
        &[tip("--encoding", "Use --encoding to name the input's encoding, as in --encoding latin1")
            .or("Check that --encoding names the right encoding")]),
    NulSeparated => note("{lines} {looks|look} like a list of names separated by NULs{example}",
        &[say(r"To count each name, pipe the input through tr '\0' '\n'")]),
    Hole => note("ignored a run of NULs at the start of {lines}{example}",
        &[say("This happens when a log is truncated while it is written. To avoid it, write the log with >> and not >")]),
    Vanished => note("a weight is too small to keep, and became 0, in {lines}{example}",
        &[say("Weights have 18 decimal places, so use a smaller unit")]),
    NoWeightField => note("skipped {lines} that {has|have} no number in the -W field{example}", &[say("{weight advice}")]),
    NoNumber => note("skipped {lines} that {has|have} no number{example}",
        &[say("{distribution flag} needs a number in each line")]),
    Nan => note("skipped {lines} whose value is nan or inf{example}", &[PICK_FIELD]),
    TimeOfDay => note("skipped {lines} whose last number is a time of day{example}", &[PICK_FIELD]),
    Unfinished => note("skipped {lines} that {was|were} still being written{example}",
        &[say("The file changed size while it was read. Run counts again when it is complete")]),
    NoTime => note("skipped {lines} with no time stamp that could be read{example}", &[say("{no time advice}")]).unless(Note::HadTime),
    NoTimeOfItsOwn => note("skipped {lines} that {has|have} no time stamp, though others have one{example}",
        &[say("{no time of its own advice}")]).beside(Note::HadTime),
    UnreadableTime => note("skipped {lines} with no time stamp in a form that could be read{example}", &[say("{unreadable time advice}")]),
    PartialTime => note("skipped {lines} whose time stamp lacks a part that --every needs, such as the date or the hour{example}",
        &[say("{partial time advice}")]),
    RivalTime => note("{lines} {has|have} another time stamp that is more likely the line's own than the one that was used{example}",
        &[say("{rival time advice}")]),
    NotConverted => note("the time was not converted by --time-zone in {lines}{example}", &[WHY_NOT_CONVERTED]),
    SkippedClock => note("{lines} {has|have} a clock time that the time zone skips{example}",
        &[say("It was moved forward as the clocks were. A stamp with no offset is taken to be in that zone already, so check that the log is")]),
    YearlessDecember => note("{lines} {is|are} from December and {has|have} no year{example}",
        &[say("Others are from January, so their order is unknown, and January was put first. Count each year by itself to keep them apart")])
        .beside(Note::YearlessJanuary),
    NoKeyField => note("skipped {lines} that {has|have} too few fields for -k{example}", &[say("{key advice}")]),
    NoDistinctField => note("skipped {lines} that {has|have} too few fields for --distinct{example}", &[say("{distinct advice}")]),
    NoRateField => note("skipped {lines} that {has|have} too few fields for --rate{example}", &[say("{rate advice}")]),
    WhereDroppedAll => note("--where kept nothing, and dropped {lines}{example}", &[say("{where advice}")]).unless(Note::WhereKept),
    LacksNegatedField => note("--where dropped {lines} that {lacks|lack} the field which it tests with != or !~{example}",
        &[tip("-x", "To keep such lines, replace that test with -x and a regex for the lines to drop")
            .or("To keep such lines, replace that test with one more regex to exclude")]).beside(Note::WhereKept),
    OtherKindOfValue => note("{test flag} {dropped} {lines} whose field holds another kind of value than the test does{example}",
        &[say("A number can be compared only with a number, and a time with a time. To compare text, put the value in double quotes, as in 'id=\"7\"'")]),
    OrderedAsText => note("{test flag} compared a number or a time as text, byte by byte, in {lines}{example}",
        &[say("The value in the test is neither. Write a number with no separators, as in 1000, and a date as in 2026-05-01. If you do mean text, put it in double quotes")]),
    OneSidedUnit => note("{test flag} compared a number that has a unit with one that has none in {lines}{example}",
        &[say("There the unit was ignored, which would make 900 more than 1.5s. If the log's numbers have units, write one after the number in your test too, such as ms"),
            say("If it is the log that has no units, the result is right only if its numbers are in the unit of your test")]),
    IncompleteTime => note("{test flag} could not compare the time in {lines}{example}",
        &[say("The test has a part that the line lacks, such as a year or a zone. Leave that part out of the test")]),
    WhereNotConverted => note("{test flag} compared a time that --time-zone did not convert in {lines}{example}", &[WHY_NOT_CONVERTED]),
    NoName => note("skipped {lines} that {has|have} {no field}{example}", &[say("{name advice}")]),
    BrokenJson => note("skipped {lines} with broken JSON{example}",
        &[say("{json fault}"), say("Check whether the line was cut short, or mixed with other output")]),
    NoArray => note("skipped {objects} that {has|have} no array at the path of --each{example}", &[say("{other arrays}")]),
    NotAnObject => note("skipped {lines} in which --each found no JSON object{example}", &[]),
    BrokenWrapper => note("skipped the rest of {objects} with broken JSON{example}",
        &[say("It goes wrong near the end of what is quoted, and the elements before there were counted"),
            say("Check whether it was cut short, or mixed with other output")]),
    TooDeep => note("skipped {lines} with JSON that is nested more than 128 deep{example}",
        &[say("Take out the members that you need with jq -c first")]),
    OpenQuote => note("skipped {lines} with a quote that never closes{example}",
        &[say("Close it, and write a quote inside a value as two quotes")]),
    ExtraColumns => note("{lines} {has|have} more columns than the header, so the wrong one may have been read{example}",
        &[say("Put double quotes around a value that holds the separator")]),
    AmbiguousRow => note("{lines} {fits|fit} the header's columns in more than one way{example}",
        &[say("The likeliest reading was counted. To be sure, have the program print CSV or JSON")]),
    NoColumn => note("skipped {lines} under a later header that lacks a column which you asked for{example}", &[]),
    RowAsHeader => note("took {lines} for a new header, though {it|each} could be a row{example}",
        &[say("If it is a row, leave out --header and give the columns by number")]),
    HeaderAsRow => note("counted {lines} as {a row|rows}, though {it|each} could be the header of another table{example}",
        &[say("If it is a header, count each table by itself")]),
    NameTwice => note("{lines} {has|have} the same name both as `name: value` and as `name=value`{example}",
        &[say("The first was used, but that line also has {field}"),
            tip("-o", r"Use -o to pick the one that you mean, as in -o 'name=(\S+)'")]),
    SeveralNumbers => note("the -W field holds several numbers in {lines}{example}",
        &[say("The first was used"), tip("-o", "To pick another, use -o with a named group, as in (?<n>[0-9.]+), and make n the weight field")]),
    NoRecordStart => note("--records matched no line, so it found no start of a record in {lines}{example}", &[CHECK_REGEX])
        .unless(Note::RecordStarted),
    Total => note("{totals}{example}",
        &[tip("-x", "Use -x {total regex} to leave {it|that one} out").or("Exclude {total regex} as well to leave {it|that one} out")]),
    NoMatch => note("-o matched no line, and so skipped {lines}{example}", &[CHECK_REGEX]).unless(Note::Matched),
    WrongUnit => note("skipped {lines} whose unit cannot be converted to {unit}{example}",
        &[say("--unit cannot mix times with sizes"), CHOOSE_LINES]),
    UnknownUnit => note("--unit does not know the unit after the number in {lines}{example}",
        &[say("See counts --help for the units that it reads")]),
    TooLarge => note("skipped {lines} whose weight is too large, at 2^64 or more{example}",
        &[say("Check whether the number is an id, or two numbers that ran together")]).error(),
    // These are worded from their details, which are units, rates and offsets from UTC.
    MixedUnits => FACT,
    MixedRates => FACT,
    MixedOffsets => FACT,
    // The details of these are the fields that some line had.
    HadField => FACT,
    HadTestedField => FACT,
    KeptUnit => FACT,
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
    HasDecimalPoint => FACT,
    HasLonePoint => FACT,
}

/// What a note says, and when.
pub struct Wording {
    /// What happened. Here and in the tips, `{lines}` is the count of lines, `{example}` shows one,
    /// and `{field}` is the part of it that was weighed. `{has|have}` agrees with the count. Other
    /// words in braces are filled in by `advice`.
    pub what: &'static str,
    pub tips: &'static [Tip],
    /// The facts that must each hold of some line, and one that must hold of none.
    pub beside: [Option<Note>; 2],
    pub unless: Option<Note>,
    /// Whether it makes the exit status 1.
    pub is_error: bool,
}

/// A sentence of advice.
pub struct Tip {
    /// The flag that it suggests, if any.
    pub flag: Option<&'static str>,
    pub suggestion: &'static str,
    /// What is said in its place if that flag was given already. It may be empty.
    pub if_given: &'static str,
}

pub const fn tip(flag: &'static str, suggestion: &'static str) -> Tip {
    Tip {
        flag: Some(flag),
        suggestion,
        if_given: "",
    }
}

/// A tip that suggests no flag.
const fn say(suggestion: &'static str) -> Tip {
    Tip {
        flag: None,
        suggestion,
        if_given: "",
    }
}

impl Tip {
    pub const fn or(self, if_given: &'static str) -> Self {
        Self { if_given, ..self }
    }
}

/// A fact has no wording.
const FACT: Wording = note("", &[]);

const fn note(what: &'static str, tips: &'static [Tip]) -> Wording {
    Wording {
        what,
        tips,
        beside: [None; 2],
        unless: None,
        is_error: false,
    }
}

impl Wording {
    const fn beside(self, fact: Note) -> Self {
        Self {
            beside: [Some(fact), self.beside[0]],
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
