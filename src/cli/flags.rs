//! The flags. Each one's first line is its entry in `-h`, and the rest goes to `--help`.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{ArgAction, ArgGroup, Args, Parser, ValueEnum};
use encoding_rs::Encoding;

use super::values::{self, Bins, Percentiles, Sort, Tops};
use crate::number::decimal::Decimal;
use crate::number::{NumberStyle, Unit};
use crate::pipeline::WrittenCondition;
use crate::report::Format;
use crate::syntax::field_list::{Field, FieldList, FieldOrList};
use crate::terminal::Colour;
use crate::time::{BucketSpan, TimeFormat, Zone};

const BRIEF_EXAMPLE: &str = "\
Examples:
  my-prog 2>&1 | counts                        # the commonest lines
  my-prog 2>&1 | counts -i -e                  # add up each line's last integer
  counts -m -n 20 access.log                   # the top 20, with numbers masked
  counts -k req.route -W ms --stats app.jsonl  # mean and p99 by a named field

Run counts --help for more flags, details and examples.";

const EXAMPLES: &str = "\
Examples:
  my-prog 2>&1 | counts
      Which lines are printed most?
  grep small alloc.log | counts -i -e
      Add up each line's last integer.
  counts -e --unit ms passes.log
      Add up times, whatever their units.
  counts -k 7 -n 10 -b access.log
      The ten commonest values of field 7, with bars.
  counts -k req.route -W ms --stats app.jsonl
      Statistics by named fields, in JSON lines, logfmt or Debug output.
  counts --header -k city -W amount sales.csv
      Add up one column of a CSV file by another.
  kubectl get pods -o json | counts --each items -k status.phase
      Count the objects in a list inside JSON.
  counts --records ^Traceback crashes.log
      Which backtraces are commonest?
  counts -m access.log
      Group lines that differ only in numbers and ids.
  counts --every 1m -b access.log
      A timeline of the lines in each minute.
  counts --every 1h --where 'status>=500' web1.log web2.log
      How many requests failed in each hour?
  counts -k path --rate 'status>=500' --sort rate web1.log
      Which paths fail most often, for their traffic?
  counts --where 'ms>10' -k req.route app.jsonl
      Which routes have requests that took over 10 ms?
  counts -k path --distinct user web1.log
      How many different users asked for each path?
  counts --by-file -k status web1.log web2.log
      Count the statuses of each file by itself.
  counts -M -n 10 web1.log
      The ten commonest kinds of line in a raw log.
  counts --stats passes.log --unit ms
      The mean, median and tail of each key's numbers.
  counts -k req.route -W ms --percentiles 50,95 --sort p95 app.jsonl
      Which routes have the slowest 95th percentile?
  counts --hist log2 -b alloc.log
      How are the numbers spread?
  counts --diff before.log after.log
      What changed between two runs?
  counts --stats --diff -k 1 --unit ms passes.log passes-after.log
      Did it get slower?
  counts -k 9,7 --tree -n 9,3 access.log
      The top three paths for each status.
  counts --memory 2G -n 20 access.log
      Keep keys that outgrow 2 GiB in temporary files.";

/// Tally lines and rank them, for ad hoc profiling with print statements
#[derive(Parser, Debug)]
#[command(
    name = "counts",
    version,
    args_override_self = true,
    max_term_width = 100
)]
#[command(disable_help_flag = true, disable_version_flag = true)]
#[command(after_help = BRIEF_EXAMPLE, after_long_help = EXAMPLES)]
pub struct Flags {
    /// Logs to read, plain or compressed; none, or -, is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Weights")]
    pub weights: WeightFlags,
    #[command(flatten, next_help_heading = "Lines and keys")]
    pub keys: KeyFlags,
    #[command(flatten, next_help_heading = "Time")]
    pub time: TimeFlags,
    #[command(flatten, next_help_heading = "Report")]
    pub report: ReportFlags,
    #[command(flatten, next_help_heading = "Distributions")]
    pub distribution: DistributionFlags,
    #[command(flatten, next_help_heading = "Input")]
    pub input: InputFlags,
    #[command(flatten, next_help_heading = "Other")]
    pub other: OtherFlags,
}

#[derive(Args, Debug)]
pub struct WeightFlags {
    /// Add up the last integer of each line
    ///
    /// That number is the line's weight. A line with no integer weighs 1. A sign directly before the digits belongs to the number, and
    /// 0x1f is hex. -w is another name for -i.
    #[arg(short, long, short_alias = 'w', overrides_with = "fractional")]
    pub integral: bool,
    /// Add up the last number of each line, with its fraction
    ///
    /// A line with no number weighs 1. Sums are exact to 18 decimal places. Of -i and -f, the last given
    /// wins.
    #[arg(short, long)]
    pub fractional: bool,
    /// Replace the weight with NNN, so that lines add up
    ///
    /// "read 5" and "read 7" then share the row "read NNN". It needs a weight, as from -i or -f.
    #[arg(short, long)]
    pub erase: bool,
    /// Take the weight from field F: 3 or -1 or a name
    ///
    /// F is a field as in -k, or the name of a group in the regex of -o. Implies -f unless -i is given. A line with no number
    /// there is left out.
    #[arg(short = 'W', long, value_name = "F")]
    #[arg(allow_negative_numbers = true, value_parser = Field::parse_one)]
    weight_field: Vec<Field>,
    /// Convert numbers that have units to UNIT: ms, ...
    ///
    /// The units are ns, us, ms, s, min, h and day; and B, kB, MB, GB, TB, PB, KiB, MiB, GiB, TiB
    /// and PiB. Logs may also have 5 seconds, 1m30s, PT1M30S, 1:30.5 or 1.5G. Implies -f. A number
    /// with no unit is taken to be in UNIT.
    #[arg(long, value_parser = Unit::parse)]
    pub unit: Option<Unit>,
    /// Count each key's different values of these fields
    ///
    /// LIST is as in -k, so ip,agent counts different pairs. The count is exact. With no -k, -o, -s
    /// or mask, all lines share one row.
    #[arg(long, value_name = "LIST")]
    #[arg(allow_hyphen_values = true, value_parser = FieldOrList::parse_with_ranges)]
    #[arg(conflicts_with_all = ["integral", "fractional", "erase", "weight_field", "unit", "stats", "percentiles", "hist", "tree"])]
    distinct: Vec<FieldOrList>,
    /// How often each key's lines pass a test: 'status>=500'
    ///
    /// TEST is as in --where. Each row gains the number of all its lines, and the percentage that
    /// passed. If repeated, every test must hold. With no -k, -o, -s or mask, all lines share one row.
    #[arg(long, value_name = "TEST", allow_hyphen_values = true, value_parser = WrittenCondition::parse)]
    #[arg(conflicts_with_all = ["integral", "fractional", "erase", "weight_field", "unit", "distinct"])]
    #[arg(conflicts_with_all = ["stats", "percentiles", "hist", "tree", "diff"])]
    pub rate: Vec<WrittenCondition>,
    /// plain, grouped (1,234.5), comma (1.234,5) or hex
    ///
    /// This says how the log writes its numbers. grouped also reads 1_234, and both read 1'234.
    /// hex is for the field of -W, with or without 0x, as nm -S prints it.
    #[arg(long, value_name = "STYLE", hide_possible_values = true)]
    #[arg(value_parser = values::one_of(values::NUMBERS))]
    pub numbers: Option<NumberStyle>,
}

#[derive(Args, Debug)]
pub struct KeyFlags {
    /// Count these fields only: 7 or 3,1 or 2- or names
    ///
    /// Fields count from 1, or from -1 at the end, and 2-4 is a range. A name is a column under
    /// --header, or else a JSON member such as req.route, or a pair such as name=value or
    /// name: value. A line that lacks one is left out. The weight still comes from the whole line.
    #[arg(short = 'k', long, value_name = "LIST")]
    #[arg(allow_hyphen_values = true, value_parser = FieldList::parse)]
    fields: Vec<FieldList>,
    /// What separates fields, instead of runs of blanks
    ///
    /// \t is a tab.
    #[arg(short, long, value_name = "STRING")]
    #[arg(allow_hyphen_values = true, value_parser = values::delimiter)]
    pub delimiter: Option<String>,
    /// Keep lines that match
    ///
    /// If repeated, lines that match any are kept. The syntax is that of Rust's regex crate.
    #[arg(short, long, value_name = "REGEX", allow_hyphen_values = true)]
    pub grep: Vec<String>,
    /// Drop lines that match
    ///
    /// May be repeated.
    #[arg(short = 'x', long, value_name = "REGEX", allow_hyphen_values = true)]
    pub exclude: Vec<String>,
    /// Keep lines whose field passes a test: 'status>=500'
    ///
    /// TEST is a field, an operator and a value. The operators =, !=, <, <=, > and >= compare numbers,
    /// which may have units (took>1.5s), or ISO times, or else text. ~ and !~ take a regex. A value in
    /// double quotes is always text. If repeated, every test must hold. A line that lacks the field is dropped.
    #[arg(long = "where", value_name = "TEST", allow_hyphen_values = true, value_parser = WrittenCondition::parse)]
    pub conditions: Vec<WrittenCondition>,
    /// Turn numbers and ids into NNN; -mm: whole words
    ///
    /// -m masks integers, decimals, hex, UUIDs, addresses, dates and times; digits that follow a
    /// letter stay. -mm masks every word that holds a digit.
    #[arg(short, long, action = ArgAction::Count)]
    pub mask: u8,
    /// Like -mm, and also mask date names and padding
    ///
    /// The names of months and weekdays are masked where they are part of a date, and each run of
    /// blanks becomes one space. Use it to group the lines of a raw log.
    #[arg(short = 'M', long)]
    pub mask_all: bool,
    /// Count only the part of a line that matches
    ///
    /// The first match is used. If the regex has groups, they are used instead, joined by a space. Lines with no match are dropped.
    #[arg(short = 'o', long, value_name = "REGEX", allow_hyphen_values = true)]
    pub extract: Option<String>,
    /// Replace every match with TEXT
    ///
    /// In TEXT, $1 and ${name} are groups and $$ is a dollar sign. May be repeated.
    #[arg(short, long, num_args = 2, value_names = ["REGEX", "TEXT"], allow_hyphen_values = true)]
    pub sub: Vec<String>,
    /// Fold keys to lower case, and ignore case in regexes
    #[arg(short = 'I', long)]
    pub ignore_case: bool,
    /// Put all lines in one row, as for overall --stats
    ///
    /// Under --every or --by-file, the bucket or the file is still the key.
    #[arg(long, conflicts_with_all = ["fields", "extract", "sub", "mask", "mask_all"])]
    pub all: bool,
    /// Count by file
    ///
    /// Each file gets a row. With -k, -o, -s or -m, each key gets a row for each file.
    /// Standard input is named -.
    #[arg(long)]
    pub by_file: bool,
    /// Drop white space at both ends, and skip blank lines
    #[arg(long)]
    pub trim: bool,
    /// Let a field in double quotes hold the delimiter
    ///
    /// The quotes are dropped, and "" is one quote.
    #[arg(long)]
    #[arg(hide_short_help = true)]
    pub quoted: bool,
}

#[derive(Args, Debug)]
pub struct TimeFlags {
    /// Count by time: 10s, 5m, 1h, 1d, week, month, year
    ///
    /// SPAN is a duration that divides a day, or week, month or year. Each span gets a row, in
    /// time order. With -k, -o, -s or -m, each key gets a row in each span.
    /// ISO 8601, web server, syslog, mail, klog and Unix
    /// times need no flag.
    #[arg(long, value_name = "SPAN", value_parser = BucketSpan::parse)]
    pub every: Option<BucketSpan>,
    /// Take the time from field F, or a list of fields
    ///
    /// The stamp starts in that field, and may run on into the next. The fields of a list are read as
    /// one stamp. By default it is the one in a field named time, ts, timestamp or @timestamp, or
    /// else the first in the line.
    #[arg(long, value_name = "F")]
    #[arg(allow_hyphen_values = true, value_parser = FieldOrList::parse)]
    pub time_field: Option<FieldOrList>,
    /// Read times in this form, such as '%d/%m/%Y %T'
    ///
    /// FORMAT has the codes of strptime. A date such as 03/05/2026 is never read without it.
    #[arg(long, value_name = "FORMAT", value_parser = TimeFormat::parse)]
    pub time_format: Option<TimeFormat>,
    /// Convert times: UTC, +02:00, Asia/Tokyo, local
    ///
    /// It applies to --every and to --where. A stamp with no offset is taken to be in ZONE already.
    /// A name is looked up in the system's database of zones.
    #[arg(long, value_name = "ZONE")]
    #[arg(allow_hyphen_values = true, value_parser = Zone::parse)]
    pub time_zone: Option<&'static Zone>,
}

#[derive(Args, Debug)]
pub struct ReportFlags {
    /// Show the first N rows
    ///
    /// The others are added up in one last row. Percentages are always of the whole total. Under --tree,
    /// a list such as 20,3 has a number for each level, and the last repeats. End the list with 0 to
    /// stop at that depth.
    #[arg(short = 'n', long, value_name = "N", allow_negative_numbers = true, value_parser = values::tops)]
    pub top: Option<Tops>,
    /// Draw a bar in each row
    ///
    /// In the table and in Markdown. Negative weights are shaded.
    #[arg(short, long)]
    pub bars: bool,
    /// weight, key, or a column: lines, mean, p95, max, rate
    ///
    /// A column must be one that is shown, as by --stats, --percentiles or --rate.
    /// Keys go in natural order: L2 before L10, and numbers by value. Under --every, rows are in
    /// time order unless this is given.
    #[arg(long, value_name = "ORDER", hide_possible_values = true, value_parser = values::SortParser)]
    pub sort: Option<Sort>,
    /// Reverse the order
    #[arg(short, long)]
    pub reverse: bool,
    /// table, csv, json, markdown, uniq or folded
    ///
    /// json is also the saved form that --load reads. uniq looks like `uniq -c`. folded is what
    /// flame graph tools read.
    #[arg(long, hide_possible_values = true, value_parser = values::one_of(values::FORMATS))]
    #[arg(default_value = "table", hide_default_value = true)]
    pub format: Format,
    /// Show the second input's tally minus the first's
    ///
    /// With --stats, show each key's lines, mean and p99 before and after.
    #[arg(long, conflicts_with_all = ["hist", "live"])]
    pub diff: bool,
    /// Nest rows by fields or groups, or by cutting at SEP
    ///
    /// --tree nests by the fields of -k or the groups of -o. --tree=SEP cuts each key: at / for
    /// paths, :: for modules, ; for stacks. A row shows the total of all the rows under it.
    #[arg(long, value_name = "SEP", require_equals = true, value_parser = values::delimiter)]
    pub tree: Option<Option<String>>,
    /// Redraw the top rows while input arrives
    ///
    /// The usual report follows at the end. If the output is not a terminal, only that report is printed.
    #[arg(long)]
    pub live: bool,
    /// Show rows whose absolute weight is at least W
    #[arg(long, value_name = "W", allow_negative_numbers = true, value_parser = values::threshold)]
    pub min: Option<Decimal>,
    /// Show rows whose absolute weight is at most W
    #[arg(long, value_name = "W", allow_negative_numbers = true, value_parser = values::threshold)]
    pub max: Option<Decimal>,
    /// Decimals for percentages and fractional weights
    #[arg(short, long, value_name = "N")]
    #[arg(allow_negative_numbers = true, value_parser = values::precision)]
    pub precision: Option<usize>,
    /// auto, always or never
    ///
    /// On a terminal, auto dims ranks and percentages and colours bars, unless NO_COLOR is set.
    #[arg(long, value_name = "WHEN", hide_possible_values = true)]
    #[arg(value_parser = values::one_of(values::COLOURS))]
    #[arg(default_value = "auto", hide_default_value = true)]
    #[arg(hide_short_help = true)]
    pub color: Colour,
}

#[derive(Args, Debug)]
#[command(group = ArgGroup::new("distribution").multiple(true))]
pub struct DistributionFlags {
    /// Add each key's lines, mean, min, p50, p99 and max
    ///
    /// Implies -e, and -f unless -i is given. Percentiles are exact, and each is a value that
    /// occurred, never the mean of two. Lines with no number are left out.
    #[arg(long, group = "distribution")]
    stats: bool,
    /// --stats with other percentiles: 95 or 50,95,99.9
    ///
    /// They take the place of p50 and p99. LIST has up to 20 numbers above 0 and up to 100.
    #[arg(long, value_name = "LIST", group = "distribution")]
    #[arg(allow_hyphen_values = true, value_parser = values::percentiles)]
    pub percentiles: Option<Percentiles>,
    /// A histogram: log2, blocks, or a width such as 10
    ///
    /// A bin holds its count of lines, or under -i or -f the sum of its numbers. blocks chooses the
    /// edges from the data, by Bayesian Blocks.
    #[arg(long, value_name = "BINS", group = "distribution")]
    #[arg(allow_negative_numbers = true, value_parser = values::bins)]
    #[arg(conflicts_with_all = ["stats", "percentiles", "fields", "sub", "mask", "mask_all"])]
    pub hist: Option<Bins>,
    /// Keep numbers from LO to HI, inclusive
    ///
    /// For --hist and --stats. With a width, every bin in the range prints.
    #[arg(long, value_name = "LO..HI", requires = "distribution")]
    #[arg(allow_hyphen_values = true, value_parser = values::range)]
    #[arg(hide_short_help = true)]
    pub range: Option<RangeInclusive<Decimal>>,
    /// The chance of a false edge in --hist blocks (0.05)
    #[arg(long, value_name = "P")]
    #[arg(allow_negative_numbers = true, value_parser = values::probability)]
    #[arg(hide_short_help = true)]
    pub p0: Option<f64>,
}

#[derive(Args, Debug)]
pub struct InputFlags {
    /// Name the columns by each input's header line
    ///
    /// The header is the first line that has all the names given to -k and -W, in upper or lower case.
    /// The separator is found from it: a tab, a comma, a semicolon, a bar or blanks. Quoting is that of CSV.
    #[arg(long)]
    pub header: bool,
    /// Count the elements of a JSON array: items, log.entries
    ///
    /// Each element of the array at PATH is a line, for every object of the input. A string is a line
    /// of its text. A path that meets an array on its way goes into every element.
    #[arg(long, value_name = "PATH", value_parser = values::array_path)]
    #[arg(conflicts_with_all = ["header", "records", "raw", "load"])]
    pub each: Option<String>,
    /// Join lines into records that start at each match
    ///
    /// The lines of a record are trimmed and joined by a space, and then count as one line.
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pub records: Option<String>,
    /// Add up tallies that were saved with --format json
    ///
    /// Each input may hold any number of them. Filters, key options and --diff work on their keys.
    /// If they were saved without weights, then -i, -f, --stats and --hist work on their keys too.
    #[arg(long, conflicts_with_all = ["live", "header", "records"])]
    pub load: bool,
    /// Decode from latin1, shift_jis, utf-16le and so on
    ///
    /// Any label of the WHATWG Encoding Standard. If the input starts with a byte-order mark, that decides instead.
    #[arg(long, value_name = "LABEL", value_parser = values::encoding)]
    #[arg(hide_short_help = true)]
    pub encoding: Option<&'static Encoding>,
    /// Split at LF and keep every other byte
    ///
    /// Otherwise compressed input is decompressed, UTF-16 is decoded, CRLF and CR end lines, and
    /// byte-order marks, terminal codes and runs of NULs before a line are dropped.
    #[arg(long, conflicts_with = "encoding")]
    #[arg(hide_short_help = true)]
    pub raw: bool,
}

#[derive(Args, Debug)]
pub struct OtherFlags {
    /// Print no notes and no progress
    ///
    /// Errors still print.
    #[arg(short, long)]
    pub quiet: bool,
    /// Use at most N threads, instead of one for each core
    #[arg(short = 'j', long, value_name = "N", allow_negative_numbers = true)]
    #[arg(hide_short_help = true)]
    pub threads: Option<NonZero<usize>>,
    /// Put keys past SIZE, such as 2G, in temporary files
    ///
    /// The default is half of what the process may use. The files are in TMPDIR.
    /// --hist blocks, --tree and --live keep every key in memory, so they fail if you give a SIZE and they need more.
    #[arg(long, value_name = "SIZE", allow_negative_numbers = true, value_parser = values::memory)]
    pub memory: Option<usize>,
    /// Print bash, zsh, fish or powershell completions, or man
    #[arg(long, value_name = "WHAT", hide_possible_values = true)]
    #[arg(hide_short_help = true)]
    pub generate: Option<Generate>,
    /// Print help: -h for a summary, --help for all of it
    #[arg(short, long, action = ArgAction::Help)]
    help: Option<bool>,
    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version)]
    version: Option<bool>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Generate {
    Bash,
    Zsh,
    Fish,
    Powershell,
    Man,
}

// Only the last `-k`, `-W` or `--distinct` is used. The others are kept so that a note can say so.
impl WeightFlags {
    pub fn field(&self) -> Option<&Field> {
        self.weight_field.last()
    }

    pub fn is_field_repeated(&self) -> bool {
        self.weight_field.len() > 1
    }

    pub fn distinct(&self) -> Option<&FieldOrList> {
        self.distinct.last()
    }

    pub fn has_rate(&self) -> bool {
        !self.rate.is_empty()
    }

    pub fn is_distinct_repeated(&self) -> bool {
        self.distinct.len() > 1
    }
}

impl DistributionFlags {
    pub fn has_stats(&self) -> bool {
        self.stats || self.percentiles.is_some()
    }
}

impl KeyFlags {
    pub fn fields(&self) -> Option<&FieldList> {
        self.fields.last()
    }

    pub fn are_fields_repeated(&self) -> bool {
        self.fields.len() > 1
    }
}
