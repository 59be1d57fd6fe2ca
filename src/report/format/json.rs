//! JSON, one row a line. A tally's is also its saved form, which every later release must load.

use std::io::Write;

use super::Drawing;
use crate::base::escape::is_control;
use crate::base::scan::{self, equal};
use crate::report::digits::Digits;
use crate::report::rank::Sums;
use crate::report::row::{Cell, Row};
use crate::report::{Kind, Report};
use crate::saved::FORMAT;

pub struct Json<'a>(pub &'a Report<'a>);

// Writes to a `Vec` cannot fail, so their results are dropped.
impl Drawing for Json<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        let (weighting, all) = (self.0.settings.weighting, &self.0.all);
        let kind = match self.0.kind {
            Kind::Tally | Kind::Stats => "tally",
            Kind::Diff => "diff",
            Kind::Histogram => "histogram",
        };
        let (weights, erased) = (weighting.weights.name(), weighting.erased);
        let unit = weighting
            .unit
            .map_or("null".into(), |unit| format!("\"{}\"", unit.name()));
        let _ = write!(
            out,
            r#"{{"format":{FORMAT},"kind":"{kind}","weights":"{weights}","#
        );
        let _ = write!(
            out,
            r#""erased":{erased},"unit":{unit},"total":{}"#,
            all.weight
        );
        let _ = writeln!(
            out,
            r#"{},"distinct":{},"rows":["#,
            self.sides(all),
            all.distinct
        );
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        out.extend_from_slice(br#"{"key":"#);
        self.key(row.key, out);
        let mut names = self.0.kind.columns().iter();
        row.cells(|cell| {
            out.extend_from_slice(b",\"");
            out.extend_from_slice(names.next().unwrap_or(&"").as_bytes());
            out.extend_from_slice(b"\":");
            let mut digits = Digits::new("");
            match (cell, self.0.settings.precision) {
                (Cell::Percent(Some(percent)), Some(decimals)) => digits.float(percent, decimals),
                (Cell::Percent(percent), _) => {
                    return drop(serde_json::to_writer(&mut *out, &percent));
                }
                (Cell::Weight(number) | Cell::Value(number) | Cell::Mean(number), _) => {
                    digits.exact(number)
                }
                (Cell::Count(count), _) => digits.integer(count.into()),
                (Cell::Edge(edge), _) => digits.text(edge),
            }
            .write(0, out);
        });
        out.extend_from_slice(if row.rank == Some(self.0.rows.len()) {
            b"}\n"
        } else {
            b"},\n"
        });
    }

    fn foot(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        let rest = remainder.map_or("null".into(), |_| {
            let Sums {
                distinct, weight, ..
            } = self.0.rest;
            format!(
                r#"{{"distinct":{distinct},"weight":{weight}{}}}"#,
                self.sides(&self.0.rest)
            )
        });
        let _ = writeln!(out, r#"],"rest":{rest}}}"#);
    }
}

impl Json<'_> {
    fn sides(&self, sums: &Sums) -> String {
        match self.0.kind {
            Kind::Diff => format!(
                r#","before":{},"after":{}"#,
                sums.before,
                sums.before + sums.weight
            ),
            _ => String::new(),
        }
    }

    #[inline]
    fn key(&self, key: &[u8], out: &mut Vec<u8>) {
        if !scan::any(key, |b| {
            !scan::within(b, b' ', b'~') | equal(b, b'"') | equal(b, b'\\')
        }) {
            out.push(b'"');
            out.extend_from_slice(key);
            return out.push(b'"');
        }
        // JSON lets some controls stand bare, which a terminal would obey.
        let string = serde_json::Value::from(String::from_utf8_lossy(key)).to_string();
        for c in string.chars() {
            let _ = if is_control(c) {
                write!(out, "\\u{:04x}", u32::from(c))
            } else {
                write!(out, "{c}")
            };
        }
        if str::from_utf8(key).is_err() {
            out.extend_from_slice(br#","key_hex":""#);
            key.iter().for_each(|byte| drop(write!(out, "{byte:02x}")));
            out.push(b'"');
        }
    }
}
