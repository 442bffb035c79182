/* The interface of libcerf, by S. G. Johnson and J. Wuttke, served by voigt-gpu. */

#ifndef VOIGT_GPU_CERF_H
#define VOIGT_GPU_CERF_H

#include <voigt_gpu.h>

typedef voigt_gpu_complex _cerf_cmplx;

#ifdef __cplusplus
extern "C++" {
#include <type_traits>

/* C++ programs pass std::complex to libcerf 2 and 3, and C's complex numbers to libcerf 1. */
#define VOIGT_GPU_CERF(name, ours)                                                                 \
    inline _cerf_cmplx name(_cerf_cmplx z) { return ours(z); }                                     \
    template <class Z>                                                                             \
    typename std::enable_if<std::is_same<Z, voigt_gpu_c99_complex>::value, Z>::type name(Z z) {    \
        const _cerf_cmplx result = ours(_cerf_cmplx(__real__ z, __imag__ z));                      \
        __real__ z = result.real();                                                                \
        __imag__ z = result.imag();                                                                \
        return z;                                                                                  \
    }
__extension__ typedef double _Complex voigt_gpu_c99_complex;
#else
#include <complex.h>
#define VOIGT_GPU_CERF(name, ours) _cerf_cmplx name(_cerf_cmplx z);
#endif

VOIGT_GPU_CERF(w_of_z, voigt_gpu_w)
VOIGT_GPU_CERF(cerf, voigt_gpu_cerf)
VOIGT_GPU_CERF(cerfc, voigt_gpu_cerfc)
VOIGT_GPU_CERF(cerfcx, voigt_gpu_cerfcx)
VOIGT_GPU_CERF(cerfi, voigt_gpu_cerfi)
VOIGT_GPU_CERF(cdawson, voigt_gpu_cdawson)
#undef VOIGT_GPU_CERF

#ifdef __cplusplus
}
extern "C" {
#endif

double re_w_of_z(double x, double y);
double im_w_of_z(double x, double y);
double im_w_of_x(double x);
double erfcx(double x);
double erfi(double x);
double dawson(double x);

/* The derivatives of im_w_of_x and erfcx. */
double d_im_w_of_x(double x);
double d_erfcx(double x);

/* As in libcerf, the widths' signs are ignored. */
double voigt(double x, double sigma, double gamma);
double voigt_hwhm(double sigma, double gamma);

#ifdef __cplusplus
}
#endif

#endif
