//! Reads one saved tally and checks that it is complete.
//!
//! The document and its list of rows have visitors of their own, so that each row is passed on as it
//! is read, and the document is never in memory as a whole. Members may come in any order, since a
//! tool such as `jq -S` may have sorted them. Unknown members are ignored, but are read as values so
//! that `serde_json` limits their depth.

use std::fmt;

use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::number::decimal::Decimal;
use crate::number::{Unit, WeightKind, Weighting};
use crate::report::SAVED_FORMAT_VERSION;
use crate::text::escape::quote;

/// A function that takes a row's key and weight. It may stop the reading by returning a reason.
pub trait AddRow: FnMut(&[u8], Decimal) -> Result<(), &'static str> {}

impl<F: FnMut(&[u8], Decimal) -> Result<(), &'static str>> AddRow for F {}

/// Reads a document, and passes each row to the function that it holds. The result is the
/// document's weighting, or the reason to refuse it although it is valid JSON.
pub struct Document<F>(pub F);

/// What the rows turned out to hold, for comparison with what the document says about them.
#[derive(Default)]
struct RowSummary {
    distinct: u64,
    total: Decimal,
    has_fractions: bool,
    has_negatives: bool,
}

impl<'de, F: AddRow> DeserializeSeed<'de> for Document<F> {
    type Value = Result<Weighting, String>;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de, F: AddRow> Visitor<'de> for Document<F> {
    type Value = Result<Weighting, String>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tally saved with --format json")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Map::new();
        let mut total = None;
        let mut summary = None;
        while let Some(name) = map.next_key::<String>()? {
            let is_repeated = match name.as_str() {
                "rows" => summary
                    .replace(map.next_value_seed(RowListReader(&mut self.0))?)
                    .is_some(),
                "total" => total.replace(map.next_value::<ExactNumber>()?.0).is_some(),
                _ => members.insert(name.clone(), map.next_value()?).is_some(),
            };
            if is_repeated {
                return Err(Error::custom(format!("`{name}` is there twice")));
            }
            // This is checked after every member, because the rest of a document of another version
            // or kind could fail with a less helpful message.
            check_version_and_kind(&members).map_err(Error::custom)?;
        }
        Ok(check_document(&members, total, summary))
    }
}

fn check_version_and_kind(members: &Map<String, Value>) -> Result<(), String> {
    match (members.get("format"), members.get("kind")) {
        (Some(format), _)
            if format
                .as_u64()
                .is_some_and(|format| format > SAVED_FORMAT_VERSION) =>
        {
            Err(format!(
                "its `format` is {format}, from a later release, and this one reads {SAVED_FORMAT_VERSION}. Upgrade counts to load it"
            ))
        }
        (Some(format), _) if *format != SAVED_FORMAT_VERSION => Err(damaged(format!(
            "its `format` is {format}, not {SAVED_FORMAT_VERSION}"
        ))),
        (_, Some(kind)) if kind != "tally" => Err(format!(
            "its `kind` is {kind}, not \"tally\". Only a tally can be loaded, so save one without --hist, --diff, --tree, --distinct or --rate"
        )),
        _ => Ok(()),
    }
}

fn missing(name: &str) -> String {
    damaged(format!("`{name}` is missing or wrong"))
}

/// The message for a document that has been changed since it was saved.
fn damaged(cause: impl fmt::Display) -> String {
    format!("the saved tally is damaged: {cause}. Save it again with --format json")
}

fn required<'m>(members: &'m Map<String, Value>, name: &str) -> Result<&'m Value, String> {
    members.get(name).ok_or_else(|| missing(name))
}

fn read_weighting(members: &Map<String, Value>) -> Result<Weighting, String> {
    let name = required(members, "weights")?;
    let weights = WeightKind::ALL
        .into_iter()
        .find(|weights| name == weights.name());
    let weights = weights.ok_or_else(|| missing("weights"))?;
    let erased = required(members, "erased")?
        .as_bool()
        .ok_or_else(|| missing("erased"))?;
    let unit = match required(members, "unit")? {
        Value::Null => None,
        name => Some(Unit::parse(name.as_str().unwrap_or("")).map_err(|_| missing("unit"))?),
    };
    Ok(Weighting {
        weights,
        erased,
        unit,
    })
}

/// Checks that no member is missing and that the rows agree with the totals. Returns the weighting.
fn check_document(
    members: &Map<String, Value>,
    total: Option<Decimal>,
    summary: Option<RowSummary>,
) -> Result<Weighting, String> {
    required(members, "format")?;
    required(members, "kind")?;
    let weighting = read_weighting(members)?;
    if !required(members, "rest")?.is_null() {
        return Err(
            "it has a `rest`, which means that -n, --min or --max left rows out when it was saved. Save it again without those flags".into(),
        );
    }
    let rows = summary.ok_or_else(|| missing("rows"))?;
    let total = total.ok_or_else(|| missing("total"))?;
    let distinct = required(members, "distinct")?;
    if *distinct != rows.distinct {
        return Err(damaged(format!(
            "`distinct` is {distinct}, but there are {} rows",
            rows.distinct
        )));
    }
    if total != rows.total {
        return Err(damaged(format!(
            "`total` is {total}, but the rows add up to {}",
            rows.total
        )));
    }
    if (rows.has_fractions && weighting.weights != WeightKind::Fractional)
        || (rows.has_negatives && weighting.weights == WeightKind::Lines)
    {
        let name = required(members, "weights")?;
        return Err(damaged(format!(
            "`weights` is {name}, but a row's weight is another kind of number"
        )));
    }
    Ok(weighting)
}

/// Reads the list of rows, and passes each to the function that it holds.
struct RowListReader<'f, F>(&'f mut F);

impl<'de, F: AddRow> DeserializeSeed<'de> for RowListReader<'_, F> {
    type Value = RowSummary;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<RowSummary, D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de, F: AddRow> Visitor<'de> for RowListReader<'_, F> {
    type Value = RowSummary;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<RowSummary, A::Error> {
        let mut summary = RowSummary::default();
        while let Some(row) = rows.next_element::<WrittenRow>()? {
            let ExactNumber(weight) = row.weight;
            let key = row.into_key()?;
            self.0(&key, weight).map_err(Error::custom)?;
            summary.distinct += 1;
            summary.total += weight;
            summary.has_fractions |= weight.places() > 0;
            summary.has_negatives |= weight.is_negative();
        }
        Ok(summary)
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a row with a key and a weight")]
struct WrittenRow {
    key: Option<String>,
    key_hex: Option<String>,
    weight: ExactNumber,
    /// Without this, a list of three values would pass for a row too.
    #[serde(flatten)]
    _other_members: IgnoredAny,
}

impl WrittenRow {
    /// A key that is not UTF-8 is taken from `key_hex`, since `key` cannot hold it.
    fn into_key<E: Error>(self) -> Result<Vec<u8>, E> {
        match (self.key_hex, self.key) {
            (Some(hex), _) => from_hex(&hex).ok_or_else(|| E::custom("a `key_hex` is not hex")),
            (None, Some(key)) => Ok(key.into_bytes()),
            (None, None) => Err(E::missing_field("key")),
        }
    }
}

fn from_hex(hex: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let (pairs, []) = hex.as_bytes().as_chunks() else {
        return None;
    };
    pairs
        .iter()
        .map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8))
        .collect()
}

/// A number that is read from its digits, because going through `f64` would round it.
struct ExactNumber(Decimal);

impl<'de> Deserialize<'de> for ExactNumber {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(json)?;
        match Decimal::parse(raw.get().as_bytes()) {
            Ok((number, true)) => Ok(Self(number)),
            _ => Err(Error::custom(format!(
                "the weight {} is not a number under 10^36 with at most 18 decimals",
                quote(raw.get().as_bytes())
            ))),
        }
    }
}
