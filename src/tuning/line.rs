//! Sizes and thresholds for the work on each line.

/// How many lines under a header decide the layout of its table. Each is matched to the columns
/// three times before counting starts, and more would seldom show anything new.
pub const LAYOUT_LINES: usize = 200;
/// How many lines above a header are remembered as its titles. A row may be compared with each.
pub const MOST_TITLES: usize = 12;
/// A header with more words than this is not aligned, since even a short row visits every column.
pub const MOST_ALIGNED_COLUMNS: usize = 512;
/// The most words in an aligned cell other than the last. It bounds the search of a long row.
pub const MOST_CELL_WORDS: usize = 256;
/// How many readings of an aligned row are carried from one column to the next.
pub const MOST_READINGS: usize = 12;
/// A reading that costs this much more than the best so far is dropped, as it seldom catches up.
pub const READING_COST_RANGE: u32 = 6;
/// How many names a line must be seen to hold before it is read as a possible repeat of the header.
/// Each takes a search of the line, and hardly any row holds this many.
pub const MOST_WORDS_OF_REPEAT: usize = 8;
/// How many shapes of aligned rows a thread remembers. They take under a megabyte, and so few cannot
/// be made to collide at much cost.
pub const MOST_ROW_SHAPES: usize = 3500;
