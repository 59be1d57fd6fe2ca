//! The manual as slow, plain code: whole files, regexes, big integers and one `BTreeMap`.
//! It shares nothing with the program.

mod keys;
mod numbers;
mod table;
mod units;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use num_bigint::BigInt;
use regex::bytes::Regex;

pub use numbers::{exact, one};
pub use table::table;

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

    fn is_weighted(&self) -> bool {
        self.weights.is_some() || self.unit.is_some() || self.weight_field.is_some()
    }

    fn is_fractional(&self) -> bool {
        self.is_weighted() && (self.weights != Some("-i") || self.unit.is_some())
    }

    fn regex(&self, pattern: &str) -> Rc<Regex> {
        regex(&format!(
            "{}{pattern}",
            if self.ignore_case { "(?i)" } else { "" }
        ))
    }
}

fn regex(pattern: &str) -> Rc<Regex> {
    thread_local!(static COMPILED: RefCell<HashMap<String, Rc<Regex>>> = RefCell::default());
    COMPILED.with_borrow_mut(|compiled| {
        compiled
            .entry(pattern.into())
            .or_insert_with(|| Regex::new(pattern).unwrap().into())
            .clone()
    })
}

fn lines(input: &[u8], raw: bool) -> Vec<Vec<u8>> {
    let mut text = input.to_vec();
    if !raw && !text.contains(&b'\n') {
        text = regex("\r").replace_all(&text, b"\n").to_vec();
    }
    let line = |line: &[u8]| match line.strip_suffix(b"\n") {
        ended if raw => Some(ended.unwrap_or(line).to_vec()),
        Some(line) => Some(clean(line)),
        None => Some(clean(line)).filter(|clean| !clean.is_empty() || line.contains(&b'\r')),
    };
    text.split_inclusive(|&byte| byte == b'\n')
        .filter_map(line)
        .collect()
}

fn clean(line: &[u8]) -> Vec<u8> {
    let code = r"(?-u:\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\)|\(B|[78]))";
    let start = regex(&format!("^({code}|\u{feff}|\0{{16,}})*"));
    let line = start.replace(line, b"");
    let line = regex(&format!("{code}*(\r{code}*)?$")).replace(&line, b"");
    let moves = |codes: &regex::bytes::Captures| {
        let is_move = |code: regex::bytes::Match| {
            regex(r"^\x1b(\[[0-?]*[A-IZ`adefu]|8)$").is_match(code.as_bytes())
        };
        if regex(code).find_iter(&codes[0]).any(is_move) {
            " "
        } else {
            ""
        }
    };
    regex(&format!("{code}+"))
        .replace_all(&line, moves)
        .to_vec()
}

#[derive(Default)]
pub struct Counted {
    /// Each key's weights, in units of 10^-18; none for a line that has no number.
    pub weights: BTreeMap<Vec<u8>, Vec<Option<BigInt>>>,
    pub too_large: usize,
}

pub fn count(inputs: &[Vec<u8>], options: &Options) -> Counted {
    let mut counted = Counted::default();
    for line in inputs.iter().flat_map(|input| lines(input, options.raw)) {
        let Some(mut line) = keys::filter(line, options) else {
            continue;
        };
        let mut weight = None;
        if options.is_weighted() {
            match numbers::weigh(&line, options) {
                numbers::Weighed::Number(value, span, erased) => {
                    weight = Some(value);
                    if options.erase {
                        line.splice(span, erased.into_bytes());
                    }
                }
                numbers::Weighed::Nothing if options.weight_field.is_none() => {}
                left_out => {
                    counted.too_large += usize::from(left_out == numbers::Weighed::TooLarge);
                    continue;
                }
            }
        }
        if let Some(key) = keys::key(line, options) {
            counted.weights.entry(key).or_default().push(weight);
        }
    }
    counted
}
