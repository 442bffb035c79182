//! The choice of instruction set at run time.
//!
//! The kernels are compiled once for each set, which is most of the time that this crate takes to
//! build. So on x86-64 a debug build makes do with two of the four: AVX2, whose bits are those of
//! AVX-512, and SSE2, whose bits are those of SSE4.2. The unit tests have all four.

#[cfg(not(all(debug_build, target_arch = "x86_64", not(test))))]
pub(crate) use fearless_simd::dispatch;

#[cfg(all(debug_build, target_arch = "x86_64", not(test)))]
macro_rules! avx2_or_sse2 {
    ($level:expr, $simd:pat => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        match level.as_avx2() {
            Some(avx2) => $crate::cpu::lanes::dispatch!(@with avx2, $simd => $work),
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
#[cfg(all(debug_build, target_arch = "x86_64", not(test)))]
pub(crate) use avx2_or_sse2 as dispatch;
