//! The global allocator. It gives large tables huge pages on Linux, and when memory runs out it
//! prints advice instead of aborting.

#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod mappings;
#[cfg(target_os = "linux")]
mod pool;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(any(target_os = "linux", test))]
use crate::tuning::PAGE_BYTES;

/// How much memory must be available before a thread is started. It covers the thread's stack and
/// its first buffers.
const THREAD_HEADROOM_BYTES: usize = 8 << 20;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

// SAFETY: a layout alone decides whether `pool`, `mappings` or `System` serves it, so every block
// goes back to where it came from. None of them unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        exit_if_null(match Source::of(layout.size(), layout) {
            Source::System => unsafe { System.alloc(layout) },
            #[cfg(target_os = "linux")]
            Source::Mapping => mappings::allocate(layout.size()),
            #[cfg(target_os = "linux")]
            Source::Pool => pool::allocate(),
        })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match Source::of(layout.size(), layout) {
            Source::System => exit_if_null(unsafe { System.alloc_zeroed(layout) }),
            #[cfg(target_os = "linux")]
            Source::Mapping => unsafe { self.alloc(layout) },
            #[cfg(target_os = "linux")]
            Source::Pool => unsafe {
                let block = self.alloc(layout);
                block.write_bytes(0, layout.size());
                block
            },
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match Source::of(layout.size(), layout) {
            Source::System => unsafe { System.dealloc(block, layout) },
            #[cfg(target_os = "linux")]
            Source::Mapping => unsafe { mappings::free(block, layout.size()) },
            #[cfg(target_os = "linux")]
            Source::Pool => unsafe { pool::free(block) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let resized = match [layout.size(), size].map(|size| Source::of(size, layout)) {
            [Source::System, Source::System] => {
                Some(exit_if_null(unsafe { System.realloc(block, layout, size) }))
            }
            #[cfg(target_os = "linux")]
            [Source::Mapping, Source::Mapping] => unsafe {
                mappings::remap(block, layout.size(), size)
            },
            #[cfg(target_os = "linux")]
            _ => None,
        };
        resized.unwrap_or_else(|| unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            self.dealloc(block, layout);
            moved
        })
    }
}

/// Where a block comes from.
enum Source {
    System,
    #[cfg(target_os = "linux")]
    Mapping,
    #[cfg(target_os = "linux")]
    Pool,
}

impl Source {
    /// The source of a block of this size, with the alignment of `layout`.
    #[inline]
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    fn of(size: usize, layout: Layout) -> Self {
        #[cfg(target_os = "linux")]
        if size == PAGE_BYTES && layout.align() == 1 {
            return Self::Pool;
        } else if mappings::should_map(size, layout) {
            return Self::Mapping;
        }
        Self::System
    }
}

/// Gives the pool's memory back to the system, if none of its blocks is in use.
pub fn release_pool() {
    #[cfg(target_os = "linux")]
    pool::release();
}

/// Whether there is enough memory to start a thread. One that starts without it aborts the process.
pub fn has_room_for_thread() -> bool {
    let layout = Layout::new::<[u8; THREAD_HEADROOM_BYTES]>();
    // SAFETY: the layout is not empty, and the block is freed with it.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        if !block.is_null() {
            System.dealloc(block, layout);
        }
        !block.is_null()
    }
}

/// How much memory a vector takes, including what the allocator adds by rounding up.
pub fn footprint<T>(vector: &Vec<T>) -> usize {
    let size = vector.capacity() * size_of::<T>();
    #[cfg(target_os = "linux")]
    if mappings::should_map(size, Layout::new::<T>()) {
        return mappings::mapped_size(size);
    }
    size
}

fn exit_if_null(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory()
    } else {
        block
    }
}

/// Prints advice and exits. It allocates nothing and runs no exit handlers, because other threads
/// are still at work.
#[cold]
fn out_of_memory() -> ! {
    static HAS_REPORTED: AtomicBool = AtomicBool::new(false);
    let mut stderr = io::stderr().lock();
    if !HAS_REPORTED.swap(true, Ordering::Relaxed) {
        let _ = stderr.write_all(
            b"counts: out of memory. Count coarser keys, such as a single field, or lower the limit of --memory. \
            That limit does not help --hist blocks, --tree or --live, which keep every key in memory\n",
        );
    }
    signal_hook::low_level::exit(1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn contents_survive_moves_between_small_and_large_blocks() {
        let pattern = |i: usize| (i % 251) as u8;
        let mut block: Vec<u8> = Vec::new();
        for size in [
            100,
            super::PAGE_BYTES,
            1 << 20,
            5 << 20,
            (2 << 20) + 1,
            (1 << 20) - 1,
            3 << 20,
            super::PAGE_BYTES,
            7,
        ] {
            block.truncate(size);
            block.shrink_to_fit();
            block.extend((block.len()..size).map(pattern));
            assert!(
                block.iter().copied().eq((0..size).map(pattern)),
                "at size {size}"
            );
        }
        for size in [3 << 20, super::PAGE_BYTES] {
            assert!(vec![0u8; size].iter().all(|&byte| byte == 0));
        }
    }
}
