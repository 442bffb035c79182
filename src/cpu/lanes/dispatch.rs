//! The choice of instruction set at run time, and of the lanes that a kernel is compiled for.
//!
//! Each copy of the kernels adds much to the time that this crate takes to build. So on x86-64 a
//! debug build makes do with single vectors, and with two instruction sets of the four: AVX2, whose
//! bits are those of AVX-512, and SSE2, whose bits are those of SSE4.2. In this checkout it has only
//! the one that the machine will use. The unit tests have it all.

#[cfg(not(all(debug_build, target_arch = "x86_64", not(test))))]
mod chosen {
    use crate::cpu::lanes::{Lanes, Pair};

    pub(crate) use fearless_simd::dispatch;

    /// The lanes that keep the processor busiest.
    #[inline(always)]
    pub(crate) fn busiest<L: Lanes>(vector: L) -> Pair<L> {
        Pair(vector, vector)
    }
}

#[cfg(all(debug_build, target_arch = "x86_64", not(test)))]
mod chosen {
    macro_rules! avx2_or_sse2 {
        ($level:expr, $simd:pat => $work:expr) => {{
            let level: fearless_simd::Level = $level;
            match level.as_avx2() {
                Some(avx2) => $crate::cpu::lanes::dispatch!(@with avx2, $simd => $work),
                #[cfg(avx2_only)]
                None => panic!("this debug build serves only the machine that made it"),
                #[cfg(not(avx2_only))]
                None => {
                    let sse2 = level.as_sse2().expect("x86-64 has SSE2");
                    $crate::cpu::lanes::dispatch!(@with sse2, $simd => $work)
                }
            }
        }};
        (@with $token:ident, $simd:pat => $work:expr) => {{
            let $simd = $token;
            fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
        }};
    }
    pub(crate) use avx2_or_sse2 as dispatch;

    #[inline(always)]
    pub(crate) fn busiest<L>(vector: L) -> L {
        vector
    }
}

pub(crate) use chosen::{busiest, dispatch};
