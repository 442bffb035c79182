//! `thermite-complex` on AVX2 vectors, with the signature of `cpu::w_points`.

use voigt_gpu::Complex;

#[derive(Clone, Copy, Debug)]
pub enum Setting {
    Performance,
    Precision,
}

pub trait Thermite: Sized {
    /// Fills `out`, whose length is a multiple of 8. False if the machine has no AVX2.
    fn w_points(policy: Setting, x: &[Self], y: &[Self], out: &mut [Complex<Self>]) -> bool;
}

macro_rules! on_vectors {
    ($type:ty, $vector:ident, $lanes:literal) => {
        impl Thermite for $type {
            #[cfg(not(target_arch = "x86_64"))]
            fn w_points(_: Setting, _: &[Self], _: &[Self], _: &mut [Complex<Self>]) -> bool {
                false
            }

            #[cfg(target_arch = "x86_64")]
            fn w_points(
                policy: Setting,
                x: &[Self],
                y: &[Self],
                out: &mut [Complex<Self>],
            ) -> bool {
                use thermite::backend::x86_v3::prelude::*;
                use thermite::math::policy::policies;
                use thermite_complex::prelude::ComplexSpecialMathWithPolicy;

                #[inline(always)]
                fn fill<P: Policy>(x: &[$type], y: &[$type], out: &mut [$type]) {
                    let inputs = x.chunks_exact($lanes).zip(y.chunks_exact($lanes));
                    for ((x, y), out) in inputs.zip(out.chunks_exact_mut(2 * $lanes)) {
                        let (x, y) = ($vector::from_slice(x), $vector::from_slice(y));
                        let w = thermite_complex::Complex::new(x, y).faddeeva_w_p::<P>();
                        let (first, second) = w.re.interleave(w.im);
                        first.copy_to_slice(&mut out[..$lanes]);
                        second.copy_to_slice(&mut out[$lanes..]);
                    }
                }

                let Some(avx2) = fearless_simd::Level::new().as_avx2() else { return false };
                let out = bytemuck::cast_slice_mut(out);
                fearless_simd::Simd::vectorize(
                    avx2,
                    #[inline(always)]
                    || match policy {
                        Setting::Performance => fill::<policies::Performance>(x, y, out),
                        Setting::Precision => fill::<policies::Precision>(x, y, out),
                    },
                );
                true
            }
        }
    };
}

on_vectors!(f32, f32x8, 8);
on_vectors!(f64, f64x4, 4);
