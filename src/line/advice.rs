//! What to tell a user whose lines lack a field. The first lines of the input show the likely cause.

use super::field::{Columns, Fields, Quotes, describe_broken_json, names_in};
use super::{Observations, Rules};
use crate::input::Chunk;
use crate::notes::Note;
use crate::text::blanks::trim;
use crate::text::escape::list;
use crate::text::scan::PaddedText;

/// How many lines may come before a header and still be taken for its title.
const MOST_TITLES: usize = 5;
const HEADER: &str = "--header reads a line that names the columns";

impl Rules {
    /// The words for the blanks in the notes. `head` is the start of the input, if there was any.
    pub fn advice(
        &self,
        noticed: &Observations,
        head: Option<&Chunk>,
        has_header: bool,
    ) -> Vec<(&'static str, String)> {
        let unit = self.weigher.as_ref().and_then(|weigher| weigher.unit);
        let mut words = vec![("{unit}", unit.map_or("", |unit| unit.name()).into())];
        let broken = PaddedText::bare(noticed.notes.example(Note::BrokenJson));
        words.push((
            "{json fault}",
            describe_broken_json(broken).unwrap_or_default(),
        ));
        // Lines that a filter drops must not shape the advice, since `-g` may skip them unseen.
        let mut filter = self.filter.clone();
        let lines = head
            .iter()
            .flat_map(|head| head.lines())
            .filter_map(|line| filter.apply(line))
            .filter(|line| !trim(line.text()).is_empty());
        let first_lines: Vec<PaddedText<'_>> = lines.take(MOST_TITLES + 1).collect();

        let (filter, delimiter) = ("-x can drop such lines", "-d sets what separates fields");
        let is_positional = !has_header
            && self
                .fields
                .as_ref()
                .is_some_and(|fields| !fields.weight_is_named());
        let weight_advice = match &self.fields {
            Some(fields) if is_positional && starts_with_header(fields.clone(), &first_lines) => {
                HEADER
            }
            _ if is_positional
                && !self
                    .key
                    .extract
                    .as_ref()
                    .is_some_and(|extract| extract.has_weight()) =>
            {
                delimiter
            }
            _ => filter,
        };
        words.push(("{weight advice}", weight_advice.into()));
        words.push((
            "{key advice}",
            if has_header { filter } else { delimiter }.into(),
        ));

        let names: Vec<&[u8]> = self
            .fields
            .iter()
            .flat_map(Fields::names)
            .map(|(name, _)| name)
            .collect();
        let is_unseen =
            |name: &&[u8]| !noticed.notes.has(Note::HadNames) && !noticed.names.contains(*name);
        let unseen: Vec<&[u8]> = names.iter().copied().filter(is_unseen).collect();
        let known = first_lines
            .iter()
            .map(|line| names_in(*line))
            .find(|known| !known.is_empty());
        let has_column = |line: &PaddedText<'_>| {
            let is_named = |columns: &Columns| {
                names
                    .iter()
                    .any(|name| columns.find(&String::from_utf8_lossy(name)).is_some())
            };
            names_in(*line).is_empty()
                && Columns::readings(line.text(), None, Quotes::Ignored)
                    .iter()
                    .any(is_named)
        };
        let missing = format!("no line has {}", list(unseen.iter().copied()));
        let name_advice = match known {
            _ if unseen.is_empty() => "-g can choose the lines".into(),
            _ if first_lines.iter().any(has_column) => format!("{missing}; {HEADER}"),
            Some(known) => format!(
                "{missing}; the first has {}",
                list(known.iter().map(Vec::as_slice))
            ),
            None if first_lines
                .first()
                .is_some_and(|line| is_words(line.text())) =>
            {
                format!("{missing}; {HEADER}")
            }
            None => format!("{missing} as a JSON member or a name=value pair"),
        };
        words.extend([
            ("{names}", list(names.into_iter())),
            ("{name advice}", name_advice),
        ]);
        words
    }
}

/// Whether the `-W` field has a word in some line, before it has a number in any.
fn starts_with_header(mut fields: Fields, lines: &[PaddedText<'_>]) -> bool {
    let mut texts = lines.iter().filter_map(|&line| {
        Some(&line.text()[fields.find(line).ok().and(fields.weight(line))?.span])
    });
    let has_digits = |text: &&[u8]| text.iter().any(u8::is_ascii_digit);
    texts
        .by_ref()
        .take_while(|text| !has_digits(text))
        .any(|text| {
            text.iter()
                .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        })
}

/// Whether it has separators, and no number between them.
fn is_words(line: &[u8]) -> bool {
    let is_number = |name: &String| name.starts_with(|c: char| c.is_ascii_digit());
    let readings = Columns::readings(line, None, Quotes::Ignored);
    readings
        .first()
        .is_some_and(|columns| columns.is_separated && !columns.names.iter().any(is_number))
}
