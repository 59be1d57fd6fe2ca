//! The flags that the model understands.

use regex::bytes::Regex;

use super::regexes::regex;

/// One command line, which the model reads directly and the program reads through [`Self::args`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub raw: bool,
    pub weights: Option<&'static str>,
    pub erase: bool,
    pub stats: bool,
    pub weight_field: Option<isize>,
    pub numbers: Option<&'static str>,
    pub unit: Option<&'static str>,
    pub trim: bool,
    pub grep: Option<&'static str>,
    pub exclude: Option<&'static str>,
    pub fields: Option<&'static str>,
    pub delimiter: Option<&'static str>,
    pub quoted: bool,
    pub extract: Option<&'static str>,
    pub sub: Option<(&'static str, &'static str)>,
    pub mask: Option<&'static str>,
    pub ignore_case: bool,
    pub min: Option<u32>,
    pub max: Option<u32>,
    pub by_key: bool,
    pub reverse: bool,
    pub top: Option<usize>,
    pub precision: Option<usize>,
}

impl Options {
    /// Spells the options as arguments for the program.
    pub fn args(&self) -> Vec<String> {
        fn valued(flag: &str, value: Option<impl ToString>) -> Vec<String> {
            value.map_or(vec![], |value| vec![flag.into(), value.to_string()])
        }
        let switches = [
            (self.raw, "--raw"),
            (self.erase, "-e"),
            (self.stats, "--stats"),
            (self.trim, "--trim"),
            (self.quoted, "--quoted"),
            (self.ignore_case, "-I"),
            (self.by_key, "--sort=key"),
            (self.reverse, "-r"),
        ];
        let switches = switches
            .into_iter()
            .filter_map(|(is_on, flag)| is_on.then_some(flag));
        let sub = self
            .sub
            .into_iter()
            .flat_map(|(regex, text)| ["-s", regex, text]);
        [
            switches
                .chain(self.mask)
                .chain(sub)
                .chain(self.weights)
                .map(String::from)
                .collect(),
            valued("-W", self.weight_field),
            valued("--numbers", self.numbers),
            valued("--unit", self.unit),
            valued("-g", self.grep),
            valued("-x", self.exclude),
            valued("-k", self.fields),
            valued("-d", self.delimiter),
            valued("-o", self.extract),
            valued("--min", self.min),
            valued("--max", self.max),
            valued("-n", self.top),
            valued("-p", self.precision),
        ]
        .concat()
    }

    pub fn is_weighted(&self) -> bool {
        self.weights.is_some() || self.unit.is_some() || self.weight_field.is_some()
    }

    pub fn is_fractional(&self) -> bool {
        self.is_weighted() && (self.weights != Some("-i") || self.unit.is_some())
    }

    /// Whether the weight's field was cut by a separator, as a cell of a spreadsheet is.
    pub fn weighs_cells(&self) -> bool {
        self.weight_field.is_some() && self.delimiter.is_some()
    }

    /// Compiles a regex that was given on the command line.
    pub fn regex(&self, pattern: &str) -> &'static Regex {
        if self.ignore_case {
            regex(&format!("(?i){pattern}"))
        } else {
            regex(pattern)
        }
    }
}
