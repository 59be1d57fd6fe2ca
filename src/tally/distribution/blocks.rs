//! `--hist blocks`: Bayesian Blocks for event data (Scargle et al. 2013).
//!
//! The distinct values are cells, with edges midway between them. A block of cells that holds n
//! events in a width T scores n·ln(n/T), less a fixed cost, and the best partition is wanted.

use super::{Bin, bin_weight, split_number};
use crate::decimal::Decimal;
use crate::tally::Tally;

/// The search is quadratic in the cells, so beyond this many, neighbours are merged.
const MOST_CELLS: usize = 10_000;

/// Bins a tally of [`Values`](super::Values). `progress` hears of cells done, and of how many.
pub fn blocks(
    tally: &mut Tally<'_, u64>,
    p0: f64,
    sums: bool,
    progress: impl Fn(u64, u64),
) -> Vec<Bin> {
    let mut values: Vec<(i128, u64)> = tally
        .take_entries()
        .map(|(key, lines)| (split_number(key).1, lines))
        .collect();
    values.sort_unstable();
    let cells = values.len().min(MOST_CELLS);
    let first_value = |cell: usize| (cell as u64 * values.len() as u64 / cells as u64) as usize;
    let members = |from: usize, to: usize| &values[first_value(from)..first_value(to)];
    // Doubled, so that midpoints are exact.
    let edge = |cell: usize| {
        let first = first_value(cell);
        values[first.saturating_sub(1)].0 + values[first.min(values.len() - 1)].0
    };
    let width = |from: usize, to: usize| Decimal::from_steps(edge(to) - edge(from)).to_f64() / 2.0;
    let events = |cell: usize| {
        members(cell, cell + 1)
            .iter()
            .map(|&(_, lines)| lines)
            .sum::<u64>()
    };

    let sizes: Vec<_> = (0..cells)
        .map(|cell| (events(cell) as f64, width(cell, cell + 1)))
        .collect();
    let cost = 4.0 - (73.53 * p0 * (cells as f64).powf(-0.478)).ln();
    let bin = |edges: &[usize]| {
        let (from, to) = (edges[0], edges[1]);
        // Rounding up keeps each value on its own side of the edge.
        let [lo, hi] =
            [from, to].map(|cell| Decimal::from_steps((edge(cell) + 1) >> 1).to_string());
        let weight =
            |&(steps, lines): &(i128, u64)| bin_weight(Decimal::from_steps(steps), lines, sums);
        let brackets = ['[', if to == cells { ']' } else { ')' }];
        let bin = Bin::new(brackets, lo, hi, members(from, to).iter().map(weight).sum());
        if cells == 1 {
            bin
        } else {
            Bin {
                bar_divisor: width(from, to),
                ..bin
            }
        }
    };
    best_partition(&sizes, cost, progress)
        .windows(2)
        .map(bin)
        .collect()
}

/// A cell at which the last block might start.
struct Start {
    cell: usize,
    /// The best score of the cells before it.
    before: f64,
    events: f64,
    width: f64,
    score: f64,
}

/// The first cell of each block, then the number of cells. Each cell is its events and its width.
fn best_partition(cells: &[(f64, f64)], cost: f64, progress: impl Fn(u64, u64)) -> Vec<usize> {
    let (mut starts, mut last_start, mut best) = (Vec::<Start>::new(), Vec::new(), 0.0);
    for (cell, (events, width)) in cells.iter().enumerate() {
        starts.push(Start {
            cell,
            before: best,
            events: 0.0,
            width: 0.0,
            score: 0.0,
        });
        let mut winner = (cell, f64::NEG_INFINITY);
        for start in &mut starts {
            start.events += events;
            start.width += width;
            start.score = start.before + start.events * (start.events / start.width).ln();
            if start.score > winner.1 {
                winner = (start.cell, start.score);
            }
        }
        last_start.push(winner.0);
        best = winner.1 - cost;
        // Splitting a block never lowers its score, so a start that trails by more than the cost
        // of a block can never win later. The margin is for rounding.
        starts.retain(|start| start.score >= best - 1e-9 * best.abs());
        progress(cell as u64 + 1, cells.len() as u64);
    }
    let previous = |&end: &usize| end.checked_sub(1).map(|last| last_start[last]);
    let mut edges: Vec<usize> = std::iter::successors(Some(cells.len()), previous).collect();
    edges.reverse();
    edges
}
