//! Splits the argument of `--where` or `--rate` into `FIELD OP VALUE`.

use std::cmp::Ordering;

use crate::syntax::field_list::Field;
use crate::text::escape::quote;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Matches,
    DoesNotMatch,
}

/// A spelling comes before any that is only the start of it.
const OPERATORS: [(&str, Operator); 9] = [
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("<=", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("!~", Operator::DoesNotMatch),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("~", Operator::Matches),
];

const KNOWN_OPERATORS: &str = "The operators are =, !=, <, <=, >, >=, ~ and !~";

impl Operator {
    pub fn takes_regex(self) -> bool {
        matches!(self, Self::Matches | Self::DoesNotMatch)
    }

    pub fn is_negated(self) -> bool {
        matches!(self, Self::NotEqual | Self::DoesNotMatch)
    }

    /// Whether it asks which of two values is greater.
    pub fn needs_order(self) -> bool {
        !self.takes_regex() && !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// Whether a field that compares so with the value passes. For a regex, a match is `Equal`.
    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal | Self::Matches => order.is_eq(),
            Self::NotEqual | Self::DoesNotMatch => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// The three parts of an argument. What the value means depends on other flags, so it is still text.
#[derive(Clone, Debug)]
pub struct WrittenCondition {
    /// The whole argument.
    pub text: String,
    pub field: Field,
    pub operator: Operator,
    pub value: String,
    /// Whether the value was in double quotes, which makes it text whatever it looks like.
    pub is_quoted: bool,
}

impl WrittenCondition {
    /// A note, if the value is unlikely to mean what was written.
    pub fn remark(&self, flag: &str) -> Option<String> {
        let value = quote(self.value.as_bytes());
        if self.is_several_tests() {
            let kind = if self.operator.takes_regex() {
                "one regex"
            } else {
                "text"
            };
            return Some(format!(
                "{flag} takes one test, so all of {value} was compared as {kind}. For \"and\", repeat {flag}. For \"or\", use ~ and a regex, as in 'level~^(warn|error)$'"
            ));
        }
        let inside = self.value.strip_prefix('\'')?.strip_suffix('\'')?;
        (!self.is_quoted).then(|| format!(
            "the single quotes in {value} are part of the value that {flag} compares. Leave them out, or use double quotes, as in {}",
            quote(inside.as_bytes())
        ))
    }

    /// Whether the value goes on to another test, as `400 and status<500` does.
    pub fn is_several_tests(&self) -> bool {
        let value = self.value.to_ascii_lowercase();
        let has_operator = |text: &str| {
            OPERATORS
                .iter()
                .any(|(spelling, _)| text.contains(spelling))
        };
        let joins_tests = |joiner: &str| {
            value.split_once(joiner).is_some_and(|(first, rest)| {
                // Words are common in text, as in `msg=stop and go`.
                let is_unlike_text =
                    !joiner.starts_with(' ') || first.trim().parse::<f64>().is_ok();
                has_operator(rest)
                    || (is_unlike_text && !self.is_quoted && !self.operator.takes_regex())
            })
        };
        // The quotes around `"a" or b="c"` belong to two values.
        (!self.is_quoted || value.contains('"'))
            && [" and ", " or ", "&&", "||"].into_iter().any(joins_tests)
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let operator_at = |at: usize| {
            let (spelling, operator) = OPERATORS
                .into_iter()
                .find(|(spelling, _)| text[at..].starts_with(spelling))?;
            Some((&text[..at], operator, &text[at + spelling.len()..]))
        };
        let Some((field, operator, rest)) = text.char_indices().find_map(|(at, _)| operator_at(at))
        else {
            return Err(
                "it has no operator. Put quotes around it, as in 'status>=500', because \
                the shell takes > and < for redirections"
                    .into(),
            );
        };
        if field.trim().is_empty() {
            return Err("a field must come before the operator, as in 'status>=500'".into());
        }
        // `<none>` is a value that programs print, but `=>5` and `<>5` are mistakes.
        let continues_operator = match rest.as_bytes() {
            [b'<', next, ..] => !next.is_ascii_alphabetic(),
            [first, ..] => b"=<>~".contains(first),
            [] => false,
        };
        if continues_operator && !operator.takes_regex() {
            return Err(format!(
                "that is not an operator. {KNOWN_OPERATORS}. To start a value with such a sign, put it in double quotes"
            ));
        }
        // A blank at the end of a regex is a part of it.
        let value = if operator.takes_regex() {
            rest.trim_start()
        } else {
            rest.trim()
        };
        if value.is_empty() && operator.needs_order() {
            return Err("a value must come after the operator, as in 'status>=500'".into());
        }
        let unquoted = value
            .strip_prefix('"')
            .and_then(|value| value.strip_suffix('"'));
        Ok(Self {
            text: text.into(),
            field: Field::parse_one(field)?,
            operator,
            value: unquoted.unwrap_or(value).into(),
            is_quoted: unquoted.is_some(),
        })
    }
}
