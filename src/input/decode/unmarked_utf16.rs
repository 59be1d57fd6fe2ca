//! Knows UTF-16 that has no byte-order mark, by its first line.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::input::Stream;

const WINDOW: usize = 512;
/// With no line end to go by, fewer letters than this could as well be names separated by NULs.
const FEWEST_UNENDED: usize = 16;

type ByteOrder = fn([u8; 2]) -> u16;

pub fn utf16(stream: &mut Stream<'_>) -> Option<&'static Encoding> {
    let orders: [(_, ByteOrder); 2] = [
        (UTF_16LE, u16::from_le_bytes),
        (UTF_16BE, u16::from_be_bytes),
    ];
    let is_decided = |head: &[u8]| orders.iter().all(|(_, unit)| first_line(head, *unit).1);
    let head =
        stream.peek(|head| head.len() >= WINDOW || starts_as_bytes(head) || is_decided(head));
    let head = Some(&head[..head.len().min(WINDOW)]).filter(|head| !starts_as_bytes(head))?;
    let (encoding, _) = orders.into_iter().find(|(_, unit)| {
        let (line, is_ended) = first_line(head, *unit);
        let is_text = |unit: &u16| *unit >= 0x20 || matches!(unit, 0x09 | 0x0a | 0x0d | 0x1b);
        let letters = line.iter().filter(|&&unit| !is_line_end(unit));
        let (all, narrow) = (
            letters.clone().count(),
            letters.filter(|&&unit| unit < 0x900).count(),
        );
        let is_likely = if is_ended {
            2 * narrow >= all
        } else {
            all >= FEWEST_UNENDED && 4 * narrow >= 3 * all
        };
        is_likely && line.iter().all(is_text)
    })?;
    Some(encoding)
}

/// Whether a line ends before any byte under 9. In UTF-16, every letter of the Latin, Greek,
/// Cyrillic, Hebrew and Arabic scripts has one. Deciding here keeps a slow writer's line from waiting.
fn starts_as_bytes(head: &[u8]) -> bool {
    let mut telling = head
        .iter()
        .enumerate()
        .filter(|&(at, &byte)| byte < 9 || (byte == b'\n' && at > 0));
    telling.next().is_some_and(|(_, &byte)| byte == b'\n')
}

/// The units before the end of the first line that is not empty, and whether it has an end.
fn first_line(head: &[u8], unit: ByteOrder) -> (Vec<u16>, bool) {
    let mut units: Vec<u16> = head
        .as_chunks()
        .0
        .iter()
        .take(WINDOW / 2)
        .copied()
        .map(unit)
        .collect();
    let end = (1..units.len()).find(|&at| is_line_end(units[at]) && !is_line_end(units[at - 1]));
    units.truncate(end.unwrap_or(units.len()));
    (units, end.is_some())
}

fn is_line_end(unit: u16) -> bool {
    matches!(unit, 0x0a | 0x0d)
}
