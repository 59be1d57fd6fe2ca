//! Lays out one column of numbers in the table.

use super::colours::{DIM, RESET};
use super::reverse_text::ShortText;
use crate::report::column::{Cell, Column, TableStyle};
use crate::report::row::Row;

/// A column with its layout in this table.
#[derive(Clone)]
pub struct TableColumn<'a> {
    pub column: &'a Column,
    pub title: &'static str,
    /// The text before the number.
    pub prefix: Decoration,
    /// The text after the number.
    pub suffix: Decoration,
    /// The number is padded to this width.
    pub width: usize,
}

/// The part of a column's template on one side of its number.
#[derive(Clone)]
pub struct Decoration {
    /// This includes any colour codes.
    pub text: ShortText,
    screen_width: usize,
}

impl Decoration {
    fn new(template: &str, has_colour: bool) -> Self {
        let plain = template.replace(['{', '}'], "");
        Self {
            screen_width: plain.len(),
            text: ShortText::new(&if has_colour {
                template.replace('{', DIM).replace('}', RESET)
            } else {
                plain
            }),
        }
    }

    fn blanked(&self) -> Self {
        Self::new(&" ".repeat(self.screen_width), false)
    }
}

impl<'a> TableColumn<'a> {
    /// Returns `None` for a column that is not in the table.
    pub fn new(column: &'a Column, has_colour: bool) -> Option<Self> {
        let TableStyle {
            template,
            width,
            title,
        } = column.table_style?;
        let (prefix, suffix) = template.split_once('#')?;
        Some(Self {
            column,
            title,
            prefix: Decoration::new(prefix, has_colour),
            suffix: Decoration::new(suffix, has_colour),
            width,
        })
    }

    pub fn screen_width(&self) -> usize {
        self.prefix.screen_width + self.width + self.suffix.screen_width
    }

    /// The column as this row shows it on a terminal, where an empty cell has no arrow beside it.
    pub fn blanked_if_empty(&self, row: &Row<'_>) -> Self {
        match self.column.cell(row) {
            Cell::Blank => Self {
                prefix: self.prefix.blanked(),
                suffix: self.suffix.blanked(),
                ..*self
            },
            _ => self.clone(),
        }
    }

    /// What a note calls the column. Those that are shown as a pair share one name.
    pub fn name(&self) -> &'static str {
        match self.column.name {
            "percent" | "cumulative" => "percentages",
            name => name,
        }
    }

    /// The title, aligned with the right edge of the numbers.
    pub fn padded_title(&self) -> String {
        let width = self.prefix.screen_width + self.width;
        format!("{:>width$}", self.title) + &" ".repeat(self.suffix.screen_width)
    }
}
