//! Draws the guide lines that join the rows of a tree to their parents on a terminal.

use crate::report::contents::Report;
use crate::report::row::Row;

/// How many screen columns each level takes.
pub const LEVEL_WIDTH: usize = 3;

/// The shape of a tree as it is printed. Rows are drawn on several threads, and a row's lines depend
/// on the rows after it, so the shape is found first.
pub struct Guides {
    /// One for each row, remainders included, in the order of [`Row::index`].
    links: Vec<Link>,
}

/// How a row is joined to the rows around it.
struct Link {
    /// The index of the parent's row. The top level has none.
    parent: Option<usize>,
    has_later_sibling: bool,
}

/// The text before a row's key.
#[derive(Default)]
pub struct Guide {
    pub first_line: String,
    /// For the other lines of a key that wraps. It is as wide as the first.
    pub later_lines: String,
}

impl Guides {
    pub fn new(report: &Report<'_>) -> Self {
        let mut links: Vec<Link> = Vec::new();
        // The indexes of the latest row and of all the rows that it is nested under.
        let mut path: Vec<usize> = Vec::new();
        report.for_each_row(|row| {
            if let Some(&sibling) = path.get(row.depth) {
                links[sibling].has_later_sibling = true;
            }
            path.truncate(row.depth);
            let parent = path.last().copied();
            path.push(links.len());
            links.push(Link {
                parent,
                has_later_sibling: false,
            });
        });
        Self { links }
    }

    /// A row that is nested more than `most_levels` deep shows the number of its level in place of
    /// the inner lines, so that its key still has room.
    pub fn of(&self, row: &Row<'_>, most_levels: usize) -> Guide {
        let link_at = |index: Option<usize>| self.links.get(index?);
        // For each level from the row's own outwards, whether its line goes on below this row.
        let mut goes_on: Vec<bool> =
            std::iter::successors(link_at(Some(row.index)), |link| link_at(link.parent))
                .take(row.depth)
                .map(|link| link.has_later_sibling)
                .collect();
        goes_on.reverse();
        let Some((&own, outer)) = goes_on.split_last() else {
            return Guide::default();
        };
        let line = |&goes_on: &bool| if goes_on { "│  " } else { "   " };
        let outer: String = outer.iter().take(most_levels - 1).map(line).collect();
        if row.depth > most_levels {
            let level = format!("[{}] ", row.depth + 1);
            return Guide {
                later_lines: outer.clone() + &" ".repeat(level.len()),
                first_line: outer + &level,
            };
        }
        Guide {
            later_lines: outer.clone() + line(&own),
            first_line: outer + if own { "├─ " } else { "└─ " },
        }
    }
}
