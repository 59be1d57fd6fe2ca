//! Reads one saved tally, a row at a time, and checks that it is whole.
//!
//! Members may come in any order, as `jq -S` leaves them, and unknown ones are ignored. Those are
//! read as `Value`s, whose depth `serde_json` limits.

use std::fmt;

use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor,
};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::FORMAT;
use crate::decimal::Decimal;
use crate::line::weight::{Unit, WeightKind, Weighting};
use crate::text::escape::quote;

/// Takes a row's key and weight.
pub trait AddRow: FnMut(&[u8], Decimal) -> Result<(), &'static str> {}

impl<F: FnMut(&[u8], Decimal) -> Result<(), &'static str>> AddRow for F {}

/// Gives the document's weighting, or the reason to refuse it although it is good JSON.
pub struct Document<F>(pub F);

/// What the rows turned out to hold.
#[derive(Default)]
struct Contents {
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
        let (mut members, mut total, mut contents) = (Map::new(), None, None);
        while let Some(name) = map.next_key::<String>()? {
            let is_repeated = match name.as_str() {
                "rows" => contents
                    .replace(map.next_value_seed(Rows(&mut self.0))?)
                    .is_some(),
                "total" => total.replace(map.next_value::<Exact>()?.0).is_some(),
                _ => members.insert(name.clone(), map.next_value()?).is_some(),
            };
            if is_repeated {
                return Err(Error::custom(format!("`{name}` is there twice")));
            }
            // As early as can be, since the rest of such a document may look like anything.
            check_identity(&members).map_err(Error::custom)?;
        }
        Ok(check(&members, total, contents))
    }
}

fn check_identity(members: &Map<String, Value>) -> Result<(), String> {
    match (members.get("format"), members.get("kind")) {
        (Some(format), _) if format.as_u64().is_some_and(|format| format > FORMAT) => Err(format!(
            "its `format` is {format}, from a later release; this one reads {FORMAT}"
        )),
        (Some(format), _) if *format != FORMAT => {
            Err(format!("its `format` is {format}, not {FORMAT}"))
        }
        (_, Some(kind)) if kind != "tally" => Err(format!("its `kind` is {kind}, not \"tally\"")),
        _ => Ok(()),
    }
}

fn check(
    members: &Map<String, Value>,
    total: Option<Decimal>,
    contents: Option<Contents>,
) -> Result<Weighting, String> {
    let missing = |name: &str| format!("not a whole saved tally: `{name}` is missing or wrong");
    let member = |name: &str| members.get(name).ok_or_else(|| missing(name));
    member("format").and(member("kind"))?;
    let name = member("weights")?;
    let weights = WeightKind::ALL
        .into_iter()
        .find(|weights| name == weights.name());
    let weights = weights.ok_or_else(|| missing("weights"))?;
    let erased = member("erased")?
        .as_bool()
        .ok_or_else(|| missing("erased"))?;
    let unit = match member("unit")? {
        Value::Null => None,
        name => Some(Unit::parse(name.as_str().unwrap_or("")).map_err(|_| missing("unit"))?),
    };
    if !member("rest")?.is_null() {
        return Err(
            "it has a `rest`: rows were left out by -n, --min or --max when it was saved".into(),
        );
    }
    let rows = contents.ok_or_else(|| missing("rows"))?;
    let (total, distinct) = (total.ok_or_else(|| missing("total"))?, member("distinct")?);
    if *distinct != rows.distinct {
        return Err(format!(
            "damaged: `distinct` is {distinct}, but there are {} rows",
            rows.distinct
        ));
    }
    if total != rows.total {
        return Err(format!(
            "damaged: `total` is {total}, but the rows add up to {}",
            rows.total
        ));
    }
    if (rows.has_fractions && weights != WeightKind::Fractional)
        || (rows.has_negatives && weights == WeightKind::Lines)
    {
        return Err(format!(
            "damaged: `weights` is {name}, but a row's weight is not of that sort"
        ));
    }
    Ok(Weighting {
        weights,
        erased,
        unit,
    })
}

struct Rows<'f, F>(&'f mut F);

impl<'de, F: AddRow> DeserializeSeed<'de> for Rows<'_, F> {
    type Value = Contents;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Contents, D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de, F: AddRow> Visitor<'de> for Rows<'_, F> {
    type Value = Contents;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<Contents, A::Error> {
        let mut contents = Contents::default();
        while let Some((key, weight)) = rows.next_element_seed(Row)? {
            self.0(&key, weight).map_err(Error::custom)?;
            contents.distinct += 1;
            contents.total += weight;
            contents.has_fractions |= weight.places() > 0;
            contents.has_negatives |= weight.is_negative();
        }
        Ok(contents)
    }
}

struct Row;

impl<'de> DeserializeSeed<'de> for Row {
    type Value = (Vec<u8>, Decimal);

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Row {
    type Value = (Vec<u8>, Decimal);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a row with a key and a weight")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut key, mut hex, mut weight) = (None::<String>, None::<String>, None::<Exact>);
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "key" => key = map.next_value()?,
                "key_hex" => hex = map.next_value()?,
                "weight" => weight = Some(map.next_value()?),
                _ => drop(map.next_value::<Value>()?),
            }
        }
        let key = match (hex, key) {
            (Some(hex), _) => {
                from_hex(&hex).ok_or_else(|| Error::custom("a `key_hex` is not hex"))?
            }
            (None, key) => key.ok_or_else(|| Error::missing_field("key"))?.into_bytes(),
        };
        Ok((key, weight.ok_or_else(|| Error::missing_field("weight"))?.0))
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

/// A number read from its digits, never by way of `f64`.
struct Exact(Decimal);

impl<'de> Deserialize<'de> for Exact {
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
