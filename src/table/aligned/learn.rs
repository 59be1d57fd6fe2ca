//! Works out the layout of an aligned table from its header and its first rows.
//!
//! At first each word of the header is taken for a column, and the rows are matched to those. That
//! shows which neighbouring words have no values of their own, and so are one name. The rows are
//! then matched again, to find the habits of each column.

use std::ops::Range;

use super::fit::{CLOSE_COST, Fit, may_be_number};
use super::layout::{Alignment, Habits, Layout};
use super::matcher::{RowMatcher, Study, without_mark};
use super::measure::Measure;
use crate::text::scan::Span;

/// A header with more words than this is not aligned, since even a short row visits every column.
const MOST_ALIGNED_COLUMNS: usize = 512;

/// A line of the input, and where its words are.
pub struct SplitLine<'a> {
    pub text: &'a [u8],
    pub words: Vec<Span>,
}

impl SplitLine<'_> {
    fn word(&self, index: usize) -> &[u8] {
        let [start, end] = self.words[index];
        &self.text[start..end]
    }

    /// Whether any of the first `count` words has more space before it than it needs.
    fn is_padded(&self, count: usize) -> bool {
        let words = &self.words[..count.min(self.words.len())];
        words.first().is_some_and(|first| first[0] > 0)
            || words.windows(2).any(|pair| pair[1][0] - pair[0][1] > 1)
    }
}

/// The start of a table whose columns are parted by blanks.
pub struct Sample<'a> {
    pub header: SplitLine<'a>,
    /// The line of dashes under the header, if there is one.
    pub rule: Option<SplitLine<'a>>,
    pub rows: Vec<SplitLine<'a>>,
    /// The runs of the header's words that the flags use as names.
    pub asked_for: Vec<Range<usize>>,
}

/// One of the first rows, and how it was matched to the columns.
struct StudiedRow<'a> {
    text: &'a [u8],
    words: &'a [Span],
    study: Study,
}

impl StudiedRow<'_> {
    fn cell_text(&self, column: usize) -> Option<&[u8]> {
        let words = &self.words[self.study.cells[column].words.clone()];
        Some(&self.text[words.first()?[0]..words.last()?[1]])
    }

    fn cell_place(&self, column: usize) -> Option<Range<isize>> {
        let places = &self.study.places[self.study.cells[column].words.clone()];
        Some(places.first()?[0] as isize..places.last()?[1] as isize)
    }

    /// Whether splitting at blanks gives the same cells.
    fn is_plain(&self) -> bool {
        let mut cells = self.study.cells.iter().rev();
        cells.next().is_some_and(|last| !last.words.is_empty())
            && cells.all(|cell| cell.words.len() == 1)
    }
}

/// The layout of the table, or `None` if it is not aligned and its rows should be split at blanks.
pub fn learn_layout(sample: &Sample<'_>) -> Option<Layout> {
    let Sample { header, rows, .. } = sample;
    let count = header.words.len();
    if !(1..=MOST_ALIGNED_COLUMNS).contains(&count) {
        return None;
    }
    let is_header_padded = header.is_padded(count);
    if !is_header_padded && !rows.iter().any(|row| row.is_padded(count)) {
        return None;
    }

    let unnamed = has_unnamed_column(sample).then_some(0..0);
    let each_word = (0..count).map(|word| word..word + 1);
    let by_word = unnamed.into_iter().chain(each_word).collect();
    let by_word = layout_of(sample, by_word);
    let names = group_words(sample, &by_word);
    let mut layout = layout_of(sample, names);
    // The habits that the first round finds let the second understand more of the rows.
    let mut understood = 0;
    for _ in 0..2 {
        let studied = study(sample, &layout);
        for column in 0..layout.name_words.len() {
            layout.set_habits(column, habits_of(&studied, column));
        }
        let is_astray = |row: &&StudiedRow<'_>| {
            let mut cells = row.study.cells.iter();
            cells.any(|cell| cell.fit == Fit::Astray)
        };
        understood = studied.len() - studied.iter().filter(is_astray).count();
    }
    let has_enough_words = rows.iter().all(|row| row.words.len() >= count);
    let is_unaligned = 2 * understood < rows.len() && (has_enough_words || !is_header_padded);
    (!is_unaligned && layout.name_words.len() > 1).then_some(layout)
}

/// A layout with these names, and with only the measures that suit the rows best.
fn layout_of(sample: &Sample<'_>, names: Vec<Range<usize>>) -> Layout {
    let Sample { header, rows, .. } = sample;
    let mut layout = Layout::new(header.text, &header.words, names);
    if let Some(rule) = &sample.rule {
        let mut pieces = Vec::new();
        Measure::Width.place(rule.text, &rule.words, 0, &mut pieces);
        layout.widen_to(&pieces);
    }
    if rows.iter().chain([header]).all(|line| line.text.is_ascii()) {
        return layout;
    }
    let mut matcher = RowMatcher::default();
    let costs = Measure::ALL.map(|measure| {
        layout.measures = vec![measure];
        let cost = |row: &SplitLine<'_>| {
            let words = without_mark(&layout, row.text, &row.words, 0);
            matcher.study(&layout, row.text, words).cost
        };
        rows.iter().map(cost).sum::<u32>()
    });
    let is_close = |measure: &Measure| {
        costs
            .iter()
            .all(|cost| costs[*measure as usize] <= cost + CLOSE_COST)
    };
    layout.measures = Measure::ALL.into_iter().filter(is_close).collect();
    layout
}

/// Matches the rows to the columns. If only a few do not look like rows, those are left out.
fn study<'a>(sample: &'a Sample<'_>, layout: &Layout) -> Vec<StudiedRow<'a>> {
    let mut matcher = RowMatcher::default();
    let study = |row: &'a SplitLine<'_>| {
        let words = without_mark(layout, row.text, &row.words, 0);
        StudiedRow {
            text: row.text,
            words,
            study: matcher.study(layout, row.text, words),
        }
    };
    let mut rows: Vec<StudiedRow<'_>> = sample.rows.iter().map(study).collect();
    if 2 * rows.iter().filter(|row| row.study.is_stray).count() <= rows.len() {
        rows.retain(|row| !row.study.is_stray);
    }
    rows
}

/// Whether the rows start with a label that is left of the first name, as in `free`.
fn has_unnamed_column(sample: &Sample<'_>) -> bool {
    let places_in = |line: &SplitLine<'_>| {
        let mut places = Vec::new();
        Measure::Width.place(line.text, &line.words, 0, &mut places);
        places
    };
    let [name_start, name_end] = places_in(&sample.header)[0];
    // A rule with a piece for each column shows that the first name is only centred.
    let pieces = sample.rule.as_ref().map(places_in).unwrap_or_default();
    if matches!(pieces[..], [[0, end], _, ..] if end >= name_end) {
        return false;
    }
    let mut labelled = 0;
    let mut set_apart = 0;
    for row in &sample.rows {
        let places = places_in(row);
        let label_words = places.partition_point(|word| word[1] < name_start);
        if label_words > 0
            && let Some(&[start, _]) = places.get(label_words)
            && start < name_end
        {
            labelled += 1;
            set_apart += usize::from(start - places[label_words - 1][1] > 1 || start == name_start);
        }
    }
    // Otherwise the labels could be the first words of cells that are aligned right.
    let all_start_the_line = sample.rows.len() > 1
        && labelled == sample.rows.len()
        && (sample.rows.iter())
            .all(|row| row.words[0][0] == 0 && row.words.len() == sample.header.words.len() + 1);
    2 * set_apart > sample.rows.len() || all_start_the_line
}

/// What the rows say about two neighbouring words of the header.
#[derive(Default)]
struct Neighbours {
    /// Whether any row has a value under the first word, or under an earlier word of its name.
    is_first_filled: bool,
    is_second_filled: bool,
    /// How many rows have a value that lines up with the space between them, and so show two columns.
    apart: usize,
    /// How many rows have one value that runs across the space between them.
    across: usize,
    /// Whether every value under the first word is a whole number.
    has_counts_first: bool,
    /// Whether the values under the second word seldom share an edge with it.
    is_second_loose: bool,
}

impl Neighbours {
    /// Looks at the column `second` and the one before it.
    fn new(rows: &[StudiedRow<'_>], layout: &Layout, second: usize) -> Self {
        let mut found = Self::default();
        let mut loose = 0;
        let mut seconds = 0;
        for row in rows {
            let name = layout.columns(row.study.measure)[second];
            let first = layout.columns(row.study.measure)[second - 1];
            let cells = [row.cell_place(second - 1), row.cell_place(second)];
            seconds += usize::from(cells[1].is_some());
            let shares_edge =
                |cell: &Range<isize>| cell.start == name.start || cell.end == name.end;
            loose += usize::from(cells[1].as_ref().is_some_and(|cell| !shares_edge(cell)));
            match cells {
                [Some(one), Some(other)] => {
                    let is_in_place = one.end < name.start && shares_edge(&other);
                    found.apart += usize::from(is_in_place || row.is_plain());
                }
                [None, Some(cell)] if cell.start == name.start => found.apart += 1,
                [Some(cell), None] if cell.end == first.end && cell.start != first.start => {
                    found.apart += 1
                }
                [Some(cell), None] | [None, Some(cell)] => {
                    found.across += usize::from(cell.contains(&(name.start - 1)));
                }
                [None, None] => {}
            }
        }
        let mut first_cells = rows.iter().filter_map(|row| row.cell_text(second - 1));
        found.has_counts_first = first_cells.clone().next().is_some()
            && first_cells.all(|cell| cell.iter().all(u8::is_ascii_digit));
        found.is_second_filled = seconds > 0;
        found.is_second_loose = 2 * loose > seconds;
        found
    }

    fn are_apart(&self) -> bool {
        self.apart > self.across
    }
}

/// Groups the columns of `by_word`, which has one for each word of the header, into names.
fn group_words(sample: &Sample<'_>, by_word: &Layout) -> Vec<Range<usize>> {
    let rows = study(sample, by_word);
    let columns = by_word.columns(Measure::Bytes);
    // This has an entry for each column that is one space from the name before it.
    let neighbours: Vec<Option<Neighbours>> = (0..columns.len())
        .map(|second| {
            let is_close = by_word.name_words[second].start > 0
                && columns[second].start - columns[second - 1].end == 1;
            is_close.then(|| Neighbours::new(&rows, by_word, second))
        })
        .collect();
    // Many programs put at least two spaces between columns, so that one space is within a name.
    let has_wide_gaps = !rows.is_empty() && !neighbours.iter().flatten().any(Neighbours::are_apart);

    let mut names: Vec<Range<usize>> = Vec::new();
    // Whether any row has a value under the last of `names`.
    let mut is_name_filled = false;
    for (column, neighbours) in neighbours.into_iter().enumerate() {
        let words = &by_word.name_words[column];
        let word = words.start;
        let neighbours = neighbours.map(|neighbours| Neighbours {
            is_first_filled: is_name_filled,
            ..neighbours
        });
        let is_asked_for = |name: &Range<usize>| name.start < word && word < name.end;
        let is_bounded =
            |name: &Range<usize>| name.len() > 1 && (name.start == word || name.end == word);
        let continues_name = sample.asked_for.iter().any(is_asked_for)
            || neighbours
                .as_ref()
                .filter(|_| !sample.asked_for.iter().any(is_bounded))
                .is_some_and(|neighbours| {
                    is_one_name_by_rule(sample, word).unwrap_or_else(|| {
                        is_one_name_by_rows(sample, word, neighbours, rows.len(), has_wide_gaps)
                    })
                });
        let is_filled = rows.iter().any(|row| row.cell_text(column).is_some());
        is_name_filled = is_filled || (is_name_filled && continues_name);
        match names.last_mut() {
            Some(name) if continues_name => name.end = words.end,
            _ => names.push(words.clone()),
        }
    }
    names
}

/// Whether a rule with a piece for each column runs on under the space before this word.
fn is_one_name_by_rule(sample: &Sample<'_>, word: usize) -> Option<bool> {
    let rule = sample.rule.as_ref().filter(|rule| rule.words.len() > 1)?;
    let header = &sample.header;
    let mut places = Vec::new();
    Measure::Width.place(header.text, &header.words, 0, &mut places);
    let space = places[word][0] - 1;
    Measure::Width.place(rule.text, &rule.words, 0, &mut places);
    Some(
        places
            .iter()
            .any(|&[start, end]| (start..end).contains(&space)),
    )
}

/// Whether this word of the header and the one before it are parts of one name.
fn is_one_name_by_rows(
    sample: &Sample<'_>,
    word: usize,
    neighbours: &Neighbours,
    row_count: usize,
    has_wide_gaps: bool,
) -> bool {
    if neighbours.across > 0 && !neighbours.are_apart() {
        return true;
    }
    // A count that is followed by a list, as under the `Used by` of `lsmod`, is two columns.
    if neighbours.has_counts_first && word + 1 == sample.header.words.len() {
        return false;
    }
    let reads_as_phrase = sample.header.word(word - 1)[0].is_ascii_uppercase()
        && sample.header.word(word).iter().all(u8::is_ascii_lowercase);
    if reads_as_phrase && !neighbours.has_counts_first && 2 * neighbours.apart <= row_count {
        return true;
    }
    // A word that the flags use by itself may be a column that the first rows leave empty.
    let is_asked_for_alone = |word: usize| sample.asked_for.contains(&(word..word + 1));
    // A value that is aligned right may stand under only the end of a name such as `Peer Address`.
    let is_capitalised =
        |word: usize| matches!(sample.header.word(word), [b'A'..=b'Z', b'a'..=b'z', ..]);
    let reads_as_title = is_capitalised(word - 1) && is_capitalised(word);
    let is_only_second_filled = neighbours.is_second_filled && !neighbours.is_first_filled;
    if is_only_second_filled && (neighbours.is_second_loose || reads_as_title) {
        return true;
    }
    has_wide_gaps
        && !neighbours.are_apart()
        && (neighbours.is_first_filled || !is_asked_for_alone(word - 1))
        && (neighbours.is_second_filled || !is_asked_for_alone(word))
}

fn habits_of(rows: &[StudiedRow<'_>], column: usize) -> Habits {
    let cells = || rows.iter().map(|row| &row.study.cells[column]);
    let count = |fit: Fit| cells().filter(|cell| cell.fit == fit).count();
    let filled = cells().filter(|cell| !cell.words.is_empty()).count();
    let left = count(Fit::Left);
    let right = count(Fit::Right);
    let alignment = if 4 * (count(Fit::Near) + count(Fit::Astray) + left.min(right)) > filled {
        Alignment::Loose
    } else if left > 4 * right {
        Alignment::Left
    } else if right > 4 * left {
        Alignment::Right
    } else {
        Alignment::Unknown
    };
    let mut texts = rows.iter().filter_map(|row| row.cell_text(column));
    Habits {
        alignment,
        was_filled: filled > 0,
        was_empty: filled < rows.len(),
        had_spaces: cells().any(|cell| cell.words.len() > 1),
        had_only_numbers: filled > 0 && texts.all(|text| may_be_number(text[0])),
    }
}
