//! Decompresses xz, with the reference library, which is compiled into the program.

use liblzma::stream::{Action, Error, Status, Stream};

use super::frames::{Codec, CodecProgress, FrameState};

/// The most memory that a stream may ask for. The widest dictionary that `xz` writes is 1.5 GiB.
const MOST_MEMORY_BYTES: u64 = 2 << 30;

/// The library does not say how much memory a stream needs, only whether that passes a limit. So the
/// limit starts at this, and is raised by a quarter at a time.
const FIRST_LIMIT_BYTES: u64 = 1 << 20;

/// The xz format, whose frames are called streams.
#[derive(Default)]
pub struct Xz {
    /// The decompressor of the current stream. There is none between streams.
    stream: Option<Stream>,
    limit_bytes: u64,
}

impl Codec for Xz {
    const NAME: &str = "xz";

    fn bytes(&self) -> usize {
        self.limit_bytes as usize
    }

    fn decompress(&mut self, input: &[u8], output: &mut [u8]) -> CodecProgress {
        self.limit_bytes = self.limit_bytes.max(FIRST_LIMIT_BYTES);
        let started = self.stream.take();
        let mut stream =
            match started.map_or_else(|| Stream::new_stream_decoder(self.limit_bytes, 0), Ok) {
                Ok(stream) => stream,
                Err(error) => return CodecProgress::failed(state_after(error)),
            };
        let read_before = stream.total_in();
        let written_before = stream.total_out();
        let state = loop {
            let unread = &input[(stream.total_in() - read_before) as usize..];
            let room = &mut output[(stream.total_out() - written_before) as usize..];
            match stream.process(unread, room, Action::Run) {
                Ok(Status::StreamEnd) => break FrameState::Finished,
                Ok(_) => break FrameState::Unfinished,
                Err(Error::MemLimit) if self.limit_bytes < MOST_MEMORY_BYTES => {
                    self.limit_bytes = MOST_MEMORY_BYTES.min(self.limit_bytes / 4 * 5);
                    // This fails for as long as the limit is still too low.
                    let _ = stream.set_memlimit(self.limit_bytes);
                }
                Err(error) => break state_after(error),
            }
        };
        let progress = CodecProgress {
            bytes_read: (stream.total_in() - read_before) as usize,
            bytes_written: (stream.total_out() - written_before) as usize,
            state,
        };
        self.stream = (progress.state == FrameState::Unfinished).then_some(stream);
        progress
    }
}

fn state_after(error: Error) -> FrameState {
    FrameState::Damaged(match error {
        Error::Mem => return FrameState::OutOfMemory,
        Error::MemLimit => format!(
            "it needs more memory than the limit of {} GiB",
            MOST_MEMORY_BYTES >> 30
        ),
        Error::Format => "it is followed by data that is not xz".into(),
        Error::Options => "it uses an unknown filter or option".into(),
        _ => "it is damaged".into(),
    })
}
