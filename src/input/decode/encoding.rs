//! Converts text in other encodings to UTF-8, and drops a byte-order mark.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::unmarked_utf16;
use crate::input::error::FatalError;
use crate::input::source::stream::Stream;

/// How many bytes of another encoding are read at a time. They and their UTF-8 stay in the cache.
const ENCODED_PIECE_BYTES: usize = 32 << 10;
/// How much UTF-8 one call to the decoder may write. The buffer is on the stack, so it is small.
const DECODED_PIECE_BYTES: usize = 4 << 10;

/// How far back from the last byte it took the decoder may report a malformed sequence.
const LOOK_BACK: usize = 6;

/// Converts a stream to UTF-8. A byte-order mark outranks the encoding that the user `named`, as in
/// the WHATWG standard. With neither, the text is taken to be UTF-8 unless it looks like UTF-16.
pub fn to_utf8<'a>(
    mut stream: Stream<'a>,
    named: Option<&'static Encoding>,
) -> io::Result<Stream<'a>> {
    if stream.starts_with(b"\xff\xfe\0\0") || stream.starts_with(b"\0\0\xfe\xff") {
        let cause = "UTF-32 is not read directly. Pipe it through `iconv -f utf-32 -t utf-8`";
        return Err(FatalError::Refused(cause.into()).into());
    }
    let encoding = take_byte_order_mark(&mut stream)
        .or(named)
        .or_else(|| unmarked_utf16::detect(&mut stream));
    Ok(match encoding {
        Some(encoding) if encoding != UTF_8 => {
            stream.wrap(|stream| Transcoder::new(stream, encoding))
        }
        _ => stream,
    })
}

fn take_byte_order_mark(stream: &mut Stream<'_>) -> Option<&'static Encoding> {
    if stream.skip_prefix(b"\xef\xbb\xbf") {
        Some(UTF_8)
    } else if stream.skip_prefix(b"\xff\xfe") {
        Some(UTF_16LE)
    } else if stream.skip_prefix(b"\xfe\xff") {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Reads a stream in another encoding as UTF-8, one piece at a time.
struct Transcoder<'a> {
    stream: Stream<'a>,
    decoder: Decoder,
    /// The last `LOOK_BACK` bytes of the previous piece, and then the current piece.
    encoded: Vec<u8>,
    /// The current piece as UTF-8. The first `consumed` bytes have been read.
    text: Vec<u8>,
    consumed: usize,
    /// The last few bytes of the text, as far back as they were copied without being decoded.
    undecoded_tail: Vec<u8>,
    has_ended: bool,
    /// Whether an odd number of bytes has come so far.
    has_odd_length: bool,
}

impl<'a> Transcoder<'a> {
    fn new(stream: Stream<'a>, encoding: &'static Encoding) -> Self {
        Self {
            stream,
            decoder: encoding.new_decoder_without_bom_handling(),
            encoded: vec![0; LOOK_BACK + ENCODED_PIECE_BYTES],
            text: Vec::new(),
            consumed: 0,
            undecoded_tail: Vec::new(),
            has_ended: false,
            has_odd_length: false,
        }
    }

    /// Reads once from the stream, and replaces `text` with what that decodes to.
    fn decode_piece(&mut self) -> io::Result<()> {
        let len = self.stream.read(&mut self.encoded[LOOK_BACK..])?;
        let encoding = self.decoder.encoding();
        self.has_odd_length ^= len % 2 == 1;
        if len == 0 && self.has_odd_length && (encoding == UTF_16LE || encoding == UTF_16BE) {
            return Err(io::Error::other(
                "the UTF-16 text is cut short in the middle of a character",
            ));
        }
        self.has_ended = len == 0;
        self.consumed = 0;
        self.text.clear();
        let mut at = LOOK_BACK;
        let mut decoded = [0; DECODED_PIECE_BYTES];
        loop {
            let encoded = &self.encoded[at..LOOK_BACK + len];
            let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(
                encoded,
                &mut decoded,
                self.has_ended,
            );
            at += read;
            self.text.extend_from_slice(&decoded[..written]);
            if written > 0 {
                self.undecoded_tail.clear();
            }
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(malformed_len, read_since) => {
                    let end = at - usize::from(read_since);
                    let malformed = &self.encoded[end - usize::from(malformed_len)..end];
                    push_malformed(
                        malformed,
                        encoding,
                        &mut self.undecoded_tail,
                        &mut self.text,
                    );
                }
            }
        }
        self.encoded.copy_within(len..len + LOOK_BACK, 0);
        Ok(())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.consumed == self.text.len() && !self.has_ended {
            self.decode_piece()?;
        }
        let len = (&self.text[self.consumed..]).read(buffer)?;
        self.consumed += len;
        Ok(len)
    }
}

/// Adds bytes that cannot be decoded to `text`, in a form that is not valid UTF-8. They then stay
/// distinct and get the note on lines that are not text. U+FFFD would silently merge distinct keys.
fn push_malformed(
    malformed: &[u8],
    encoding: &'static Encoding,
    undecoded_tail: &mut Vec<u8>,
    text: &mut Vec<u8>,
) {
    match *malformed {
        // A lone surrogate is not copied as it is, because one of its bytes may be a line feed.
        [low, high, ..] if encoding == UTF_16LE => {
            push_surrogate(u16::from_be_bytes([high, low]), text)
        }
        [high, low, ..] if encoding == UTF_16BE => {
            push_surrogate(u16::from_be_bytes([high, low]), text)
        }
        _ => {
            for &byte in malformed {
                push_malformed_byte(byte, undecoded_tail, text);
            }
        }
    }
}

/// Copies the byte, unless it would form valid UTF-8, alone or with those copied just before it.
/// Then it is written as a surrogate, in the way of Python's `surrogateescape`.
fn push_malformed_byte(byte: u8, undecoded_tail: &mut Vec<u8>, text: &mut Vec<u8>) {
    // A UTF-8 character has at most three bytes before its last.
    undecoded_tail.drain(..undecoded_tail.len().saturating_sub(3));
    undecoded_tail.push(byte);
    let last_run = undecoded_tail.utf8_chunks().last();
    if last_run.is_some_and(|run| run.invalid().is_empty()) {
        push_surrogate(0xdc00 | u16::from(byte), text);
        if byte == b'\n' {
            text.push(byte);
        }
        undecoded_tail.clear();
    } else {
        text.push(byte);
    }
}

/// Writes a surrogate in the three bytes that UTF-8 would use, if it allowed surrogates.
fn push_surrogate(unit: u16, text: &mut Vec<u8>) {
    text.extend([
        0xed,
        0x80 | (unit >> 6 & 0x3f) as u8,
        0x80 | (unit & 0x3f) as u8,
    ]);
}
