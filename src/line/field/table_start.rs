//! Settles how a table is read, from the lines around its header.

use std::ops::Range;

use super::aligned::{Sample, SplitLine, learn_layout};
use super::columns::Columns;
use super::split::Splitter;
use super::trimmings::{is_rule, is_rule_under};
use crate::text::blanks::trim;
use crate::text::scan::PaddedText;

/// The clean lines at the start of a table.
pub struct TableStart<'a> {
    /// The lines above the header.
    pub titles: &'a [Vec<u8>],
    pub header: &'a [u8],
    /// The first lines under the header. None is blank.
    pub below: &'a [Vec<u8>],
}

impl TableStart<'_> {
    /// How many lines under a header can change how its table is read, if `most` may be waited for.
    pub fn lines_needed(columns: &Columns, most: usize) -> usize {
        match columns.separator() {
            None => most,
            Some(_) if columns.names[0] == "#" => most,
            Some(b"|") => 1,
            Some(_) => usize::from(!columns.is_separated),
        }
    }

    /// Completes the `columns` that were read from the header alone. `names` are those in the flags.
    pub fn settle(&self, mut columns: Columns, names: &[String]) -> Columns {
        let mut header = self.header.to_vec();
        let has_fields_marker = columns.trimmings.has_comments;
        if self.has_lone_marker(&columns) && !names.iter().any(|name| name == "#") {
            columns.drop_lone_marker();
            if let Some(marker) = header.iter_mut().find(|byte| **byte == b'#') {
                *marker = b' ';
            }
        }
        let rule = self
            .below
            .first()
            .filter(|line| is_rule_under(&header, line));
        let trimmings = &mut columns.trimmings;
        // In a lone column, a line of dashes is likelier to be a value.
        trimmings.has_rules_and_footers = columns.names.len() > 1 || rule.is_some();
        let short_rule = rule.filter(|rule| !is_rule(rule));
        trimmings
            .titles
            .extend(short_rule.map(|rule| trim(rule).to_vec()));
        self.add_titles(&mut columns);

        if columns.separator().is_none() && !has_fields_marker {
            let mut splitter = columns.splitter.clone();
            let rows = (self.below.iter())
                .take_while(|line| !columns.has_same_words(line))
                .filter(|line| !columns.trimmings.include(line));
            let sample = Sample {
                header: split(&mut splitter, &header),
                rule: rule.map(|rule| split(&mut splitter, rule)),
                rows: rows.map(|row| split(&mut splitter, row)).collect(),
                asked_for: asked_for(&columns, names),
            };
            // A marker moves the names, so their places are not trusted unless they are needed.
            let is_plain = columns.trimmings.has_comments
                && sample
                    .rows
                    .iter()
                    .all(|row| row.words.len() == columns.names.len());
            if !is_plain && let Some(layout) = learn_layout(&sample) {
                columns.set_layout(layout);
            }
        }
        columns.note_first_bytes();
        columns
    }

    /// Whether the header starts with a `#` that has no column under it.
    fn has_lone_marker(&self, columns: &Columns) -> bool {
        if columns.names.len() < 2 || columns.names[0] != "#" || columns.trimmings.has_comments {
            return false;
        }
        let mut splitter = columns.splitter.clone();
        let counts: Vec<usize> = (self.below.iter())
            .filter(|line| !line.starts_with(b"#") && !is_rule(line))
            .map(|line| split(&mut splitter, line).words.len())
            .collect();
        let one_fewer = counts
            .iter()
            .filter(|&&count| count + 1 == columns.names.len());
        2 * one_fewer.count() > counts.len()
    }

    /// Lets the lines above the header be skipped when they come again, unless they could be rows.
    fn add_titles(&self, columns: &mut Columns) {
        let mut splitter = columns.splitter.clone();
        let count = columns.names.len();
        let row_lens: Vec<usize> = (self.below.iter().take(1))
            .map(|row| split(&mut splitter, row).words.len())
            .collect();
        for title in self.titles.iter().filter(|_| count > 1) {
            let cells = split(&mut splitter, title).words;
            let texts = cells.iter().map(|&[start, end]| trim(&title[start..end]));
            let trimmings = &mut columns.trimmings;
            if splitter.delimiter().is_some() {
                if cells.len() < count || texts.filter(|text| !text.is_empty()).count() == 1 {
                    trimmings.titles.push(trim(title).to_vec());
                }
                continue;
            }
            let with_letters = texts.filter(|text| text.iter().any(u8::is_ascii_alphabetic));
            let has_many_words = with_letters.count() > 3;
            let has_length_of_row = cells.len() == count || row_lens.contains(&cells.len());
            if has_many_words && (!has_length_of_row || title.contains(&b':')) {
                trimmings.changing_titles.push(trim(title).to_vec());
            } else if !has_length_of_row || !title.iter().any(u8::is_ascii_digit) {
                trimmings.titles.push(trim(title).to_vec());
            }
        }
    }
}

/// Which words of the header each of these names is.
fn asked_for(columns: &Columns, names: &[String]) -> Vec<Range<usize>> {
    let runs = names.iter().filter_map(|name| columns.run_of_words(name));
    runs.collect()
}

fn split<'a>(splitter: &mut Splitter, text: &'a [u8]) -> SplitLine<'a> {
    splitter.split(PaddedText::unpadded(text), usize::MAX);
    SplitLine {
        text,
        words: splitter.spans().to_vec(),
    }
}
