//! Runs the hottest scans with AVX2, on the processors that have it.
//!
//! The default build may assume only the 16-byte vectors that every x86-64 and ARM64 has. So a scan is
//! written once, in terms of those, and [`Vectors::run`] compiles it twice.

#![allow(unsafe_code)]

use wide::bytemuck::cast;
use wide::u8x16;

use crate::tuning::{FastPath, Tuning};

/// How many bytes one mask covers.
pub const BLOCK: usize = 64;

/// The vector instructions that may be used. The default is those that every processor has.
#[derive(Clone, Copy, Default)]
pub struct Vectors {
    /// This is true only if the processor has all that `compiled_for_avx2` enables.
    has_avx2: bool,
}

impl Vectors {
    /// The best that the processor has and the tuning allows.
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            has_avx2: tuning.uses(FastPath::WideScans) && processor_has_avx2(),
        }
    }

    /// Runs `work` as compiled for these instructions. It and all that it calls must be inlined, or
    /// they will not be compiled to use them.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce(Self) -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,pclmulqdq,popcnt")]
            fn compiled_for_avx2<T>(work: impl FnOnce(Vectors) -> T) -> T {
                work(Vectors { has_avx2: true })
            }
            // SAFETY: the processor has said that it has these.
            return unsafe { compiled_for_avx2(work) };
        }
        // Each copy is given a constant, so that the tests of it below cost nothing.
        work(Self::default())
    }

    /// Returns a bit for each byte of the block, set where `test` holds. The lowest bit is for the
    /// first byte.
    #[inline(always)]
    pub fn mask(self, block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u64 {
        let [a, b, c, d]: [u8x16; 4] = cast(*block);
        let low = self.bits([test(a), test(b)]);
        let high = self.bits([test(c), test(d)]);
        u64::from(low) | u64::from(high) << 32
    }

    /// The masks of the block's halves, laid over each other. It is the quickest way to see whether
    /// `test` holds for any byte.
    #[inline(always)]
    pub fn overlay(self, block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u32 {
        let [a, b, c, d]: [u8x16; 4] = cast(*block);
        if self.has_avx2 {
            self.bits([test(a) | test(c), test(b) | test(d)])
        } else {
            (test(a) | test(b) | test(c) | test(d)).to_bitmask()
        }
    }

    /// Returns a bit for each byte of two results of a test. With AVX2, the compiler then does the
    /// test itself on both halves at once.
    #[inline(always)]
    pub fn bits(self, halves: [u8x16; 2]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { std::arch::x86_64::_mm256_movemask_epi8(cast(halves)) } as u32;
        }
        halves[0].to_bitmask() | halves[1].to_bitmask() << 16
    }

    /// Keeps some of the set bits of `marks`: the lowest if bit 0 of `wanted` is set, the next if bit 1
    /// is, and so on.
    #[inline(always)]
    pub fn choose_bits(self, marks: u64, wanted: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has this instruction too.
            return unsafe { std::arch::x86_64::_pdep_u64(wanted, marks) };
        }
        (set_bits(marks).enumerate()).fold(0, |kept, (nth, at)| kept | (wanted >> nth & 1) << at)
    }

    /// Whether [`Self::choose_bits`] takes only a moment. AMD's processors before Zen 3 take a step for
    /// each bit. They are the ones that have SSE4a, which only AMD's do, and lack VAES.
    pub fn finds_bits_quickly(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            self.has_avx2 && (has!("vaes") || !has!("sse4a"))
        }
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Sets each bit that has an odd number of set bits at or below it. Given the quotes of a block,
    /// that marks each opening quote and the text after it, up to the closing one.
    #[inline(always)]
    pub fn running_parity(self, mut bits: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            use std::arch::x86_64::_mm_clmulepi64_si128 as multiply_without_carries;
            // SAFETY: the processor has this instruction too.
            let product =
                unsafe { multiply_without_carries::<0>(cast([bits, 0]), cast([u64::MAX, 0])) };
            return cast::<_, [u64; 2]>(product)[0];
        }
        for shift in [1, 2, 4, 8, 16, 32] {
            bits ^= bits << shift;
        }
        bits
    }
}

#[cfg(target_arch = "x86_64")]
fn processor_has_avx2() -> bool {
    use std::arch::is_x86_feature_detected as has;
    let has_bit_instructions = has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
    has!("avx2") && has!("pclmulqdq") && has_bit_instructions
}

#[cfg(not(target_arch = "x86_64"))]
fn processor_has_avx2() -> bool {
    false
}

/// A closure may have an attribute only where it is an argument.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
    closure
}

/// The mask of the first `len` bytes of a block, or of all if it has no more.
#[inline(always)]
pub fn first_bits(len: usize) -> u64 {
    if len < BLOCK {
        (1 << len) - 1
    } else {
        u64::MAX
    }
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = std::num::NonZero::new(word)?.trailing_zeros();
        word &= word - 1;
        Some(lowest as usize)
    })
}

#[test]
fn both_kinds_of_vector_agree_with_a_loop_over_the_bytes() {
    let mut rng = fastrand::Rng::with_seed(1);
    for vectors in [Vectors::default(), Vectors::new(&Tuning::DEFAULT)] {
        for _ in 0..1000 {
            let block: [u8; BLOCK] = std::array::from_fn(|_| rng.u8(..40));
            let is_zero = |bytes: u8x16| bytes.simd_eq(u8x16::splat(0));
            let mask = vectors.mask(&block, is_zero);
            let parity = vectors.running_parity(mask);
            assert_eq!(vectors.overlay(&block, is_zero) != 0, block.contains(&0));
            for at in 0..BLOCK {
                let zeros = block[..=at].iter().filter(|&&byte| byte == 0).count();
                assert_eq!(mask >> at & 1 == 1, block[at] == 0);
                if block[at] == 0 {
                    assert_eq!(vectors.choose_bits(mask, 1 << (zeros - 1)), 1 << at);
                }
                assert_eq!(parity >> at & 1, zeros as u64 % 2);
            }
        }
    }
}
