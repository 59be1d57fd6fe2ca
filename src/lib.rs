//! `counts` tallies lines and ranks them. This page explains its design.
//!
//! The library exists only to organise the binary and to let the tests and the benchmark run it.
//! **It is not a stable API.** What is promised is the command line and the saved form of a tally.
//!
//! # The stages
//!
//! `main.rs` parses the flags, streams the lines into `FxHashMap`s, ranks the keys and prints them.
//! On the way, the lines go through a weight extractor if the flags ask for weights. The arrows show
//! where the data goes; the threads that move it along belong to `tally`.
//!
//! ```text
//! cli ──► input ──► pipeline ──► tally ──► report
//! flags   chunks    keys and     the sum   ranked rows
//!         of lines  weights      of each   in a format
//!                      │         key
//!                      ▼
//!                    notes ──► advice
//! ```
//!
//! # The layers
//!
//! A part may import only those that come after it in this table. `tests/cli/layers.rs` checks that.
//!
//! | part | its job |
//! | :-- | :-- |
//! | `program`, `run`, `counted` | the steps of `main.rs`, which connect the stages |
//! | `cli` | turns the flags into settings |
//! | `terminal` | Ctrl-C, the progress bar and the live view |
//! | `saved` | stands in for `input` under `--load` |
//! | `report` | ranks and prints |
//! | `advice` | works out which flags a note should suggest |
//! | `tally` | threads, caches, partitions of `FxHashMap`s and spilling |
//! | `pipeline` | the batch, and a file or a folder for each pass |
//! | `input` | sources, decoding and chunks |
//! | `table` | headers and aligned columns |
//! | `syntax` | separators and quotes, JSON, pairs and terminal codes |
//! | `number`, `time` | the weight extractor, units and exact decimals; stamps, zones and buckets |
//! | `notes` | which doubts were seen, a sample of each, and their wording |
//! | `failure`, `text` | errors; scanning, patterns and lists of keys |
//! | `sys` | the processor and the operating system; the only place with `unsafe` |
//! | `tuning` | the sizes and the fast paths that the tests vary |
//!
//! # One command, from flags to a printed row
//!
//! Take `counts -k route -W ms app.jsonl`, and the line `{"route":"/a","ms":12.5}`.
//!
//! 1. `main.rs` asks for a `Job`, whose `Settings` come from `cli::parse`. The part that concerns single
//!    lines is the `Plan`. It has requested two fields, `route` for the key and `ms` for the
//!    weight, and holds a `FieldId` for each.
//! 2. `Run::count` sees that weights are to be added up. It starts a `ParallelCount` with the measure
//!    `WeightSum`.
//! 3. Each thread asks the `Reader` for a `Chunk` of whole lines, and gives it to its `ChunkCounter`.
//!    That hands the lines to the thread's `Pipeline`, 256 at a time. If many lines are equal, they are
//!    counted first, and only one of each goes on.
//! 4. The pipeline takes that `Batch` through the passes that the plan needs. `names` finds both
//!    members in every line, `weigh` reads 12.5 from one, and `key` points at `/a` in the other. Last,
//!    `record` adds anything doubtful to the thread's `Observations`.
//! 5. The `KeyCounter` hands the keys and weights to the thread's `Inlet`, which adds 12.5 to `/a` in its
//!    `SmallCache`. In the end that is emptied through the `Outbox` into one `Partition` of the `Tally`,
//!    whose `Table` has the `FxHashMap`.
//! 6. `Printer::tally` ranks the keys in `report::rank`, and `report::format::table` draws each `Row`.
//! 7. `Run::finish` words the notes, and `program` prints them and chooses the exit status.
//!
//! `docs/development.md` says which files to change for a new flag, step, note or format.
//!
//! # Rules of the design
//!
//! - **Settings never change.** Buffers and caches belong to the thread that uses them.
//! - **Work is done in passes.** One step is done for many lines before the next step starts, so a
//!   flag that is off costs nothing, and an odd value costs only the pass that reads it.
//! - **There is always a general way.** Every shortcut is a [`FastPath`] that can be switched off, and
//!   the property tests check that the result is the same.
//! - **The order of the lines does not matter,** and so neither does the number of threads. Only an
//!   input's layout, such as its header, is decided from its start.
//! - **A guess gets a note.** A table is right, or else standard error says why it may not be.
//!
//! # Glossary
//!
//! | term | meaning |
//! | :-- | :-- |
//! | chunk | about 256 KiB of whole lines, which one thread reads and counts |
//! | record | several lines that `--records` joins into one; also a key and a value, in a page or a temporary file |
//! | field | a part of a line, found by its position, its column or its name |
//! | member, pair | the two kinds of named field: `"ms":12` in JSON, and `ms=12` in other text |
//! | key | the text that a line is counted under; by default, the whole line |
//! | stamp | a date or a time of day in a line, with only the parts that were written |
//! | bucket | the stretch of time that `--every` counts a line in; its *label* shows its start |
//! | leading part | a part of the key that comes before what is taken from the line, such as a bucket |
//! | weight | how much a line adds to its key: 1, or a number in the line |
//! | erase | to replace the weight with `NNN` in the key, so that lines add up |
//! | plan | what is to be done to each line, as worked out from the flags |
//! | batch | up to 256 lines, with a *column* for each thing that the passes find out about them |
//! | row | a line's place in its batch; also a line of a table, or of the report |
//! | selection | the rows of a batch that no pass has dropped |
//! | pass | one step of the plan, done for a whole batch |
//! | tight loop | the half of a pass that takes plain values quickly, and leaves the others |
//! | careful function | the half that takes any value, and that alone raises notes |
//! | condition | one test of `--where` or `--rate` |
//! | aggregation | what the flags ask to be found out about each key: its lines, its sum, its percentiles and so on |
//! | measure | what a line adds to its key: 1, its weight, or one more value for a list |
//! | contribution | what some lines add to one key, on its way to the tally |
//! | inlet | one thread's cache and outbox for adding to the tally |
//! | small cache | a thread's own totals for its most frequent lines or keys, which need no lock |
//! | outbox | the keys that a thread has collected for each partition |
//! | trial | the count of misses by which a cache or a tight loop is judged, and perhaps paused |
//! | tally | every key and its value |
//! | partition | the keys of the tally whose hashes lie in one range, with a lock and a table of their own |
//! | page | about 16 KiB of keys and contributions, which are counted together |
//! | spill | to move keys to a temporary file, because they have outgrown `--memory` |
//! | sorted run | rows in a temporary file that were ranked together, and are merged with the others |
//! | report | the rows that are printed: a kind, such as a diff, in a format, such as CSV |
//! | note | a message about doubtful input, which leaves the exit status at 0 |
//! | fact | something true of some line, which is not printed but decides whether a note is |
//! | padded text | text with spare bytes after it, so that a vector load may run past its end |

mod advice;
mod cli;
mod counted;
mod failure;
mod input;
mod notes;
mod number;
mod pipeline;
mod program;
mod report;
mod run;
mod saved;
mod syntax;
mod sys;
mod table;
mod tally;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod tuning;

pub use program::Job;
pub use tuning::{FastPath, FastPaths, Tuning};
