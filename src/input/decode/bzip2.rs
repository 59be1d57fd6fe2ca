//! Decompresses bzip2, one checked block at a time.
//!
//! Damage anywhere in a block scrambles all of its text, and only the checksum at its end shows
//! that. So a block is held back until it has passed. It is usually 900 kB, and at most 46 MB.

use std::io::Read;

use ::bzip2::{Decompress, Error, Status};

use super::frames::{Codec, CodecProgress, FrameState};

/// How many bytes the decompressor is given at a time. With eight or more it reads ahead. It could
/// then meet damage after a good block in the same call that checks that block, and the two kinds of
/// failure look the same.
const BYTES_PER_CALL: usize = 7;
/// The least room that is offered for the text of a block.
const ROOM_BYTES: usize = 64 << 10;

/// The bzip2 format, whose frames are called streams.
#[derive(Default)]
pub struct Bzip2 {
    /// The decompressor of the current stream. There is none between streams.
    stream: Option<Decompress>,
    /// The text of the last block. The first `consumed` bytes have been handed out.
    block: Vec<u8>,
    consumed: usize,
}

impl Bzip2 {
    /// Takes input until a block is whole, the stream ends or the input runs out.
    fn decode_block(&mut self, input: &mut &[u8]) -> Result<Status, Error> {
        let stream = self.stream.get_or_insert_with(|| Decompress::new(false));
        self.block.clear();
        self.consumed = 0;
        while !input.is_empty() {
            // With no room for output, it stops taking input at the end of a block.
            let offered = input.len().min(BYTES_PER_CALL);
            let read_before = stream.total_in();
            let status = stream.decompress(&input[..offered], &mut [])?;
            let read = (stream.total_in() - read_before) as usize;
            *input = &input[read..];
            if status != Status::Ok {
                return Ok(status);
            }
            if read < offered {
                break;
            }
        }
        // With no input, it writes and checks the block if it has a whole one, and goes no further.
        loop {
            self.block.reserve(ROOM_BYTES);
            let status = stream.decompress_vec(&[], &mut self.block)?;
            if self.block.len() < self.block.capacity() {
                return Ok(status);
            }
        }
    }
}

impl Codec for Bzip2 {
    const NAME: &str = "bzip2";

    fn bytes(&self) -> usize {
        // Its manual gives 3,700 kB for the largest blocks.
        3_700_000 + self.block.capacity()
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        let mut unread = input;
        let mut state = FrameState::Unfinished;
        if self.consumed == self.block.len() {
            match self.decode_block(&mut unread) {
                Ok(Status::StreamEnd) => {
                    self.stream = None;
                    state = FrameState::Finished;
                }
                Ok(Status::MemNeeded) => return CodecProgress::failed(FrameState::OutOfMemory),
                Ok(_) => {}
                Err(Error::DataMagic) => {
                    return CodecProgress::damaged("it is followed by data that is not bzip2");
                }
                Err(_) => return CodecProgress::damaged("it is damaged"),
            }
        }
        let bytes_written = (&self.block[self.consumed..]).read(output).unwrap_or(0);
        self.consumed += bytes_written;
        CodecProgress {
            bytes_read: input.len() - unread.len(),
            bytes_written,
            state,
        }
    }
}
