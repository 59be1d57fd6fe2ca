//! Makes the histogram of `--hist blocks`, whose edges are chosen from the data by Bayesian Blocks
//! for event data (Scargle et al. 2013).
//!
//! Each line is an *event*. Each distinct value is a *cell*, with edges midway to its neighbours. A
//! *block* is a range of cells, and becomes a bin. A block that holds n events in a width T scores
//! n·ln(n/T), less a fixed cost. The partition into blocks with the best total score is wanted.

use std::ops::Range;

use super::bins::Bin;
use super::value_list::{SortedValues, ValueList};
use crate::number::decimal::Decimal;
use crate::sys::parallel::Threads;
use crate::tally::Tally;

/// The search is quadratic in the cells, so beyond this many, neighbours are merged.
const MOST_CELLS: usize = 10_000;

/// Makes the bins for a tally whose lines all have the same key.
///
/// `p0` is the accepted chance of an edge that is only noise. With `sums_values`, a bin adds up
/// its values in place of counting its lines. `progress` is told how many cells are done, and how
/// many there are.
pub fn blocks(
    mut tally: Tally<'_, ValueList>,
    p0: f64,
    sums_values: bool,
    progress: impl Fn(u64, u64),
) -> Vec<Bin> {
    let Some(values) = tally.collect(Threads::ONE, |_, values| values).pop() else {
        return Vec::new();
    };
    let cells = Cells::new(&values.into_sorted(), sums_values);
    // This is the paper's empirical formula for the cost that gives a false edge with chance `p0`.
    let block_cost = 4.0 - (73.53 * p0 * (cells.0.len() as f64).powf(-0.478)).ln();
    best_partition(&cells, block_cost, progress)
        .windows(2)
        .map(|edges| cells.bin(edges[0]..edges[1]))
        .collect()
}

/// One distinct value, or several neighbouring ones.
struct Cell {
    /// Its least and greatest value, as [`Decimal::steps`] gives them.
    least: i128,
    greatest: i128,
    lines: u64,
    /// What it adds to its bin.
    weight: Decimal,
}

/// The distinct values in ascending order, divided evenly among the cells.
struct Cells(Vec<Cell>);

impl Cells {
    fn new(values: &SortedValues, sums_values: bool) -> Self {
        let distinct = values.ascending().count();
        let count = distinct.min(MOST_CELLS);
        let mut cells: Vec<Cell> = Vec::with_capacity(count);
        let mut next_cell_at = 0;
        for (index, value) in values.ascending().enumerate() {
            if index == next_cell_at {
                cells.push(Cell {
                    least: value.steps,
                    greatest: 0,
                    lines: 0,
                    weight: Decimal::ZERO,
                });
                next_cell_at = (cells.len() as u64 * distinct as u64 / count as u64) as usize;
            }
            if let Some(cell) = cells.last_mut() {
                cell.greatest = value.steps;
                cell.lines += value.lines;
                cell.weight += match sums_values {
                    true => Decimal::from_steps(value.steps).times(value.lines),
                    false => value.lines.into(),
                };
            }
        }
        Self(cells)
    }

    /// Twice the lower edge of the cell, in steps. Doubling keeps a midpoint exact.
    fn doubled_edge(&self, cell: usize) -> i128 {
        match (self.0[..cell].last(), self.0.get(cell)) {
            (Some(below), Some(above)) => below.greatest + above.least,
            (Some(last), None) => 2 * last.greatest,
            (None, first) => first.map_or(0, |first| 2 * first.least),
        }
    }

    fn width(&self, cells: &Range<usize>) -> f64 {
        let doubled = self.doubled_edge(cells.end) - self.doubled_edge(cells.start);
        Decimal::from_steps(doubled).to_f64() / 2.0
    }

    fn bin(&self, block: Range<usize>) -> Bin {
        // Rounding up keeps each value on its own side of the edge.
        let edge = |cell| Decimal::from_steps((self.doubled_edge(cell) + 1) >> 1).to_string();
        let weight = self.0[block.clone()].iter().map(|cell| cell.weight).sum();
        let brackets = ['[', if block.end == self.0.len() { ']' } else { ')' }];
        let mut bin = Bin::new(brackets, edge(block.start), edge(block.end), weight);
        // A single value has no width to divide by.
        if self.0.len() > 1 {
            bin.bar_divisor = self.width(&block);
        }
        bin
    }
}

/// A block that ends at the current cell, and might be the last one of the best partition so far.
struct Candidate {
    first_cell: usize,
    /// The score of the best partition of the cells before the block.
    score_before: f64,
    events: f64,
    width: f64,
    /// The score of that partition and this block together, before this block's cost is taken off.
    score: f64,
}

/// Returns the first cell of each block, and then the number of cells.
///
/// This is dynamic programming: the best partition up to a cell is some last block, added to the
/// best partition of the cells before that block.
fn best_partition(cells: &Cells, block_cost: f64, progress: impl Fn(u64, u64)) -> Vec<usize> {
    let mut candidates: Vec<Candidate> = Vec::new();
    // For each cell, this says where the last block starts in the best partition that ends there.
    let mut last_block_starts = Vec::new();
    let mut best_score = 0.0;
    for cell in 0..cells.0.len() {
        let events = cells.0[cell].lines as f64;
        let width = cells.width(&(cell..cell + 1));
        candidates.push(Candidate {
            first_cell: cell,
            score_before: best_score,
            events: 0.0,
            width: 0.0,
            score: 0.0,
        });
        let mut winning_start = cell;
        let mut winning_score = f64::NEG_INFINITY;
        for block in &mut candidates {
            block.events += events;
            block.width += width;
            block.score = block.score_before + block.events * (block.events / block.width).ln();
            if block.score > winning_score {
                winning_start = block.first_cell;
                winning_score = block.score;
            }
        }
        last_block_starts.push(winning_start);
        best_score = winning_score - block_cost;
        // Splitting a block never lowers its score, so a candidate that trails by more than the
        // cost of a block can never win later. The margin allows for rounding errors.
        candidates.retain(|block| block.score >= best_score - 1e-9 * best_score.abs());
        progress(cell as u64 + 1, cells.0.len() as u64);
    }
    let previous = |&end: &usize| end.checked_sub(1).map(|last| last_block_starts[last]);
    let mut edges: Vec<usize> = std::iter::successors(Some(cells.0.len()), previous).collect();
    edges.reverse();
    edges
}
